"""The work that needs numba itself. A run whose kernels are all in the store never imports this."""

import pickle
from collections.abc import Callable
from typing import Any

import numba
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from pilebulb.analytic.fields.kernels.linking import MachineCode
from pilebulb.model import progress

Function = Callable[..., Any]

_CALLEES: list[Any] = []  # numba's types hold them only weakly


def compile_for(
    function: Function, options: dict[str, Any], arguments: tuple[Any, ...]
) -> tuple[Function, MachineCode | None]:
    """The compiled function, and its code unless that holds addresses of this process."""
    if numba.config.DISABLE_JIT:
        return function, None
    progress.compiling()
    dispatcher = numba.njit(no_cfunc_wrapper=True, **options)(function)
    types = tuple(map(dispatcher.typeof_pyval, arguments))
    with global_compiler_lock:
        dispatcher.compile(types)
        result = dispatcher.overloads[types]
        is_portable = not (result.lifted or result.library.has_dynamic_globals)
        return result.entry_point, _machine_code(result) if is_portable else None


def _machine_code(result: Any) -> MachineCode:
    parts = result._reduce()
    _, _, (image, _) = parts[0]
    return MachineCode(
        image=image,
        entry=result.fndesc.llvm_cpython_wrapper_name,
        environment=result.fndesc.env_name,
        constants=serialize.dumps(result.environment.consts),
        needs=[f.name for f in result.library._final_module.functions if f.is_declaration],
        for_numba=serialize.dumps(parts),
    )


def rebuilt(code: MachineCode) -> Function:
    """Stored code, loaded as numba's own cache would load it."""
    with global_compiler_lock:
        (context := cpu_target.target_context).refresh()
        function: Function = CompileResult._rebuild(
            context, *pickle.loads(code.for_numba)
        ).entry_point
    return function


def type_of_callee(function: Function, options: dict[str, Any]) -> Any:
    """Kernels call each other directly, which spares compiling the wrappers for Python and C."""
    bare = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)
    _CALLEES.append(bare(function))
    return numba.typeof(_CALLEES[-1])


def type_of_intrinsic(definition: Function) -> Any:
    _CALLEES.append(intrinsic(definition))
    (context := cpu_target.typing_context).refresh()
    return context.resolve_value_type(_CALLEES[-1])
