"""All that a kernel's machine code depends on: its source, its arguments' types and the tools."""

import hashlib
import os
import sys
from collections.abc import Callable, Hashable, Iterator
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_C_ORDER, _FORTRAN_ORDER, _WRITEABLE = 0x1, 0x2, 0x400  # bits of an array's flags
_FLAGS = _C_ORDER | _FORTRAN_ORDER | _WRITEABLE
# numba takes an array that is in both orders as in C's.
_LAYOUTS = {
    bits: bits & ~_FORTRAN_ORDER if bits & _C_ORDER else bits
    for bits in range(_FLAGS + 1)
    if bits & _FLAGS == bits
}
_NUMBERS: dict[type, str] = {dtype.type: dtype.name for dtype in map(np.dtype, "?bhilqBHILQfdFD")}
_NUMBERS |= {bool: "bool", int: "int64", float: "float64", complex: "complex128"}
_NO_EFFECT_ON_CODE = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
_LIBRARIES = {"numpy", "numba", "llvmlite", *sys.stdlib_module_names}  # known by their versions


class Source:
    """A function that numba is to compile, and the options for that."""

    py_func: Callable[..., Any]
    targetoptions: dict[str, Any]


def kinds_of(values: tuple[Any, ...]) -> Hashable:
    """Equal for two calls only if numba gives their arguments the same types.

    This runs on every call of a kernel, so the usual cases come first.
    """
    return tuple(
        [
            (value.dtype, value.ndim, _LAYOUTS[value.flags.num & _FLAGS])
            if type(value) is np.ndarray
            else _NUMBERS.get(type(value)) or _rarer_kind(value)
            for value in values
        ]
    )


def _rarer_kind(value: Any) -> Hashable:
    if type(value) is tuple:
        return kinds_of(value)
    if isinstance(value, tuple):
        return repr(type(value)), getattr(value, "_fields", ()), kinds_of(value)
    if isinstance(value, np.ndarray):
        return repr(type(value)), kinds_of((np.asarray(value),))
    if isinstance(value, Source):
        return fingerprint(value)
    if value is None:
        return None
    import numba

    return str(numba.typeof(value))


@cache
def fingerprint(function: Source | Callable[..., Any]) -> str:
    """A digest of its code and of the constants and functions that this names, however deep."""
    return hashlib.sha256(repr(_described(function, {})).encode()).hexdigest()


def _described(value: Any, seen: dict[int, int], names: tuple[str, ...] = ()) -> Any:
    """Nested lists whose `repr` is the same in every process. `names` may be its attributes."""
    each = partial(_described, seen=seen, names=names)
    if isinstance(value, FunctionType | ModuleType) and (where := _library_name(value)):
        return where
    match value:
        case Source():
            return [each(value.targetoptions), each(value.py_func)]
        case FunctionType() if id(value) in seen:
            return ["again", seen[id(value)]]
        case FunctionType():
            seen[id(value)] = len(seen)
            names = tuple(dict.fromkeys(_names(value.__code__)))
            used = {name: value.__globals__[name] for name in names if name in value.__globals__}
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            return _described([value.__code__, value.__defaults__, used, cells], seen, names)
        case CodeType():
            arguments = value.co_varnames[: value.co_argcount]
            return [value.co_code, value.co_names, arguments, each(value.co_consts)]
        case ModuleType():
            found = {name: vars(value)[name] for name in names if name in vars(value)}
            return _described(found, seen, tuple(name for name in names if name not in found))
        case np.ndarray():
            return [value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()]
        case dict():
            return [[name, each(item)] for name, item in value.items()]
        case set() | frozenset():
            return sorted(repr(each(item)) for item in value)
        case tuple() | list():
            return [each(type(value)), *map(each, value)]
        case type():
            return [value, getattr(value, "_fields", ())]
    if type(value).__module__.startswith("llvmlite."):  # a type or constant, for an intrinsic
        return str(value)
    if hasattr(value, "__wrapped__"):  # as numba's own decorators give
        return [type(value), each(value.__wrapped__)]
    # One whose `repr` holds an address is compiled in every run, which is slow but never wrong.
    return [type(value), value]


def _library_name(value: FunctionType | ModuleType) -> str:
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
    return f"{module}:{value.__name__}" if module.partition(".")[0] in _LIBRARIES else ""


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


@cache
def numba_folder() -> Path:
    if (spec := find_spec("numba")) is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'numba'", name="numba")
    return Path(spec.origin).parent


@cache
def toolchain() -> str:
    """The processor, the versions of what compiles for it, and the user's settings of numba."""
    import llvmlite
    from llvmlite import binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on some systems, and numba then uses none
        features = ""
    processor = llvm.get_process_triple(), llvm.get_host_cpu_name(), features
    versions = sys.version, np.__version__, llvmlite.__version__
    files = (numba_folder() / "_version.py", Path(__file__).with_name("compiling.py"))
    settings = sorted(
        (name, value)
        for name, value in os.environ.items()
        if name.startswith("NUMBA_") and name not in _NO_EFFECT_ON_CODE
    )
    tools = processor, versions, [file.read_bytes() for file in files], settings
    return hashlib.sha256(repr(tools).encode()).hexdigest()
