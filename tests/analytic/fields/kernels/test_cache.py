"""Stored machine code is never out of date, and a store that fails costs only time."""

import inspect
import logging
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from full_disk import room_for

from pilebulb.analytic.fields.kernels import linking
from pilebulb.analytic.fields.kernels.jit import compiled, intrinsic
from pilebulb.model import store

KERNELS = """
import numpy as np
from pilebulb.analytic.fields.kernels.jit import compiled, inlined
TABLE = np.array([{table}])
@inlined
def scaled(x): return {factor} * x
@compiled
def f(x): return scaled(x) + TABLE[0]
"""


@pytest.fixture
def anew(tmp_path, monkeypatch, caplog):
    """Call a kernel as a new process would. Gives its result, and whether it was in the store."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    caplog.set_level(logging.INFO, "pilebulb.compiling")

    def call(kernel, *arguments):
        caplog.clear()
        return compiled(kernel)(*arguments), not caplog.records

    return call


@pytest.fixture
def fresh(anew):
    def call(table=1, factor=1):
        exec(KERNELS.format(table=table, factor=factor), names := {"__name__": __name__})
        return anew(names["f"].py_func, 1)

    return call


def test_a_change_in_a_constant_or_in_a_kernel_that_is_called_is_noticed(fresh):
    assert [fresh(), fresh()] == [(2, False), (2, True)]
    assert [fresh(table=10), fresh(factor=5), fresh()] == [(11, False), (6, False), (2, True)]


def test_no_room_for_new_code_does_not_bring_back_the_old(fresh, tmp_path):
    fresh()
    with room_for(2000):
        assert fresh(10) == (11, False)
    assert len(list(tmp_path.glob("pilebulb/*"))) == 1
    assert fresh(10) == (11, False)


@pytest.mark.parametrize("damage", ["empty", "half", "zeros"])
def test_a_damaged_cache_is_made_anew(fresh, tmp_path, damage):
    fresh()
    (path,) = tmp_path.glob("pilebulb/*")
    data = path.read_bytes()
    third = len(data) // 3
    holed = data[:third] + bytes(third) + data[2 * third :]
    path.write_bytes({"empty": b"", "half": data[: len(data) // 2], "zeros": holed}[damage])
    assert [fresh(), fresh()] == [(2, False), (2, True)]


def test_without_a_place_to_write_the_user_is_told_the_mend(fresh, tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()
    monkeypatch.setattr(store, "_places", lambda: [tmp_path / "file" / "folder"])
    assert [fresh(), fresh()] == [(2, False), (2, False)]
    assert "every run waits: set NUMBA_CACHE_DIR" in caplog.text


def test_each_type_and_layout_of_argument_has_its_own_code():
    corner = compiled(lambda pair, row=1: pair[0][row, 0] * pair[1])
    grid = np.arange(12.0).reshape(3, 4)
    for array in (grid, grid.T, grid[:, 1::2], grid.astype(np.int32)):
        assert corner((array, 2)) == 2 * array[1, 0]
    assert corner((grid, 0.5), row=2) == 4


def doubled(values):
    if not len(values):
        raise ValueError("nothing to double")
    out = np.empty(len(values))
    for i in range(len(values)):
        out[i] = 2 * values[i]
    return out


def test_stored_code_runs_without_numba_and_then_beside_it():
    compiled(doubled)(np.ones(2))
    program = f"""
import sys, numpy as np
from pilebulb.analytic.fields.kernels.jit import compiled
{inspect.getsource(doubled)}
kernel = compiled(doubled)
first = kernel(np.arange(3.0))
try:
    kernel(np.ones(0))
except ValueError as error:
    print(first, error, "numba" in sys.modules)
import numba
print(numba.njit(lambda values: values[1:])(kernel(first)))
"""
    root = Path(store.__file__).parents[2]
    out = subprocess.check_output([sys.executable, "-c", program], text=True, cwd=root)
    is_untried = linking.llvm.get_process_triple() not in linking._TRIED_ON
    assert out.splitlines() == [f"[0. 2. 4.] nothing to double {is_untried}", "[4. 8.]"]


def test_numba_loads_the_code_where_it_cannot_be_linked(anew, monkeypatch):
    anew(doubled, np.ones(2))
    monkeypatch.setattr(linking, "_helpers", dict)  # so that symbols are missing
    values, stored = anew(doubled, np.arange(3.0))
    assert stored and values.tolist() == [0, 2, 4]


def after_ctrl_c(pid):
    """As a long kernel meets it: the signal comes while it runs, and Python has yet to act."""
    send(pid, 2)
    return np.ones(1)


@intrinsic
def send(_typing, pid, number):
    from llvmlite import ir
    from numba import types

    def generate(_context, builder, _signature, arguments):
        whole = ir.IntType(32)
        kill = ir.Function(builder.module, ir.FunctionType(whole, [whole, whole]), "kill")
        return builder.call(kill, [builder.trunc(value, whole) for value in arguments])

    return types.int32(types.int64, types.int64), generate


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere numba loads the code")
def test_ctrl_c_during_the_first_call_of_stored_code_is_no_crash(tmp_path):
    program = f"""
import os, signal, time, numpy as np
from pilebulb.analytic.fields.kernels.jit import compiled, intrinsic
{inspect.getsource(send.py_func)}
{inspect.getsource(after_ctrl_c)}
signal.signal(signal.SIGINT, signal.SIG_IGN)
compiled(after_ctrl_c)(os.getpid())  # which stores it
signal.signal(signal.SIGINT, signal.default_int_handler)
kernel = compiled(after_ctrl_c)
for _ in range(2):
    try:
        kernel(os.getpid())
        time.sleep(10)
    except KeyboardInterrupt:
        print("stopped")
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    root = Path(store.__file__).parents[2]
    out = subprocess.check_output(
        [sys.executable, "-c", program], text=True, cwd=root, env=environment
    )
    assert out.split() == ["stopped", "stopped"]
