"""Making a Python function of stored machine code, without importing numba.

The code is numba's own, with the wrapper that unpacks its arguments and raises its exceptions. It
needs only LLVM's linker and three of numba's C extensions, which load in a few milliseconds. Where
that fails or is untried, the caller lets numba load the same code.
"""

import ctypes
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from itertools import count
from typing import Any, NamedTuple

from llvmlite import binding as llvm

from pilebulb.analytic.fields.kernels.fingerprint import numba_folder

_TRIED_ON = ("x86_64-unknown-linux-gnu", "x86_64-pc-linux-gnu", "x86_64-conda-linux-gnu")
_NUMBERS = count()  # each piece of code is a library of its own, so that no names clash


class MachineCode(NamedTuple):
    """One kernel for one set of argument types, with the kernels that it calls."""

    image: bytes
    """The object file."""
    entry: str
    """The symbol of the function that Python calls."""
    environment: str
    """The symbol of a pointer, to be set to an object that holds the `constants`."""
    constants: bytes
    """A pickled list, such as the dtypes of the arrays that it returns."""
    needs: list[str]
    """The functions that it calls and does not hold."""
    for_numba: bytes
    """All of it, in the form of numba's cache."""


def linked(code: MachineCode) -> Callable[..., Any] | None:
    if llvm.get_process_triple() not in _TRIED_ON:
        return None
    try:
        return _linked(code)
    except (AttributeError, ImportError, KeyError, RuntimeError, TypeError):
        return None  # a symbol is missing, or this numba is laid out otherwise


def _linked(code: MachineCode) -> Callable[..., Any]:
    helpers, dynfunc = _helpers(), _extension("numba._dynfunc")
    builder = llvm.JITLibraryBuilder().add_object_img(code.image).add_current_process()
    for name in helpers.keys() & code.needs:
        builder.import_symbol(name, helpers[name])
    builder.export_symbol(code.entry).export_symbol(code.environment)
    library = builder.link(_linker(), f"kernel{next(_NUMBERS)}")
    library.detach()  # never unloaded: an array that it made may call its code when freed
    environment = dynfunc.Environment({})
    environment.consts.extend(pickle.loads(code.constants))
    ctypes.c_void_p.from_address(library[code.environment]).value = id(environment)
    function: Callable[..., Any] = dynfunc.make_function(
        sys.modules[__name__], "kernel", "", library[code.entry], environment, ()
    )
    return function


@cache
def _linker() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    linker = llvm.create_lljit_compiler(suppress_errors=True)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(linker))  # nor is this, even as Python exits
    return linker


@cache
def _helpers() -> dict[str, Any]:
    """The addresses of numba's C functions, by the names that `numba.core` gives them."""
    memory = _extension("numba.core.runtime._nrt_python")
    memory.memsys_use_cpython_allocator()
    general = _extension("numba._helperlib").c_helpers | _extension("numba._dynfunc").c_helpers
    return {
        **{f"numba_{name}": at for name, at in general.items()},
        **{name if name[0] == "_" else f"NRT_{name}": at for name, at in memory.c_helpers.items()},
        "numba_unpickle": ctypes.cast(_UNPICKLE, ctypes.c_void_p).value,
    }


@cache
def _unpickle(address: int, size: int, digest: int) -> Any:
    """A constant in the code, such as the class of its result. numba's version imports numba."""
    return pickle.loads(ctypes.string_at(address, size))


_SIGNATURE = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)
_UNPICKLE = _SIGNATURE(_unpickle)


@cache
def _extension(name: str) -> Any:
    """One of numba's C modules, without its packages. A later import of numba shares its state."""
    if name in sys.modules:
        return sys.modules[name]
    folder = numba_folder().joinpath(*name.split(".")[1:-1])
    if (spec := PathFinder.find_spec(name, [os.fspath(folder)])) is None or spec.loader is None:
        raise ImportError(name)
    spec.loader.exec_module(module := module_from_spec(spec))
    sys.modules.pop(name, None)  # or its package would not get it as an attribute
    return module
