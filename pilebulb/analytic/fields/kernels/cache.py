"""Kernels that are compiled once for each machine, and afterwards run without loading numba.

numba takes longer to start than one pile takes to calculate, and its own cache does not notice a
change in a kernel that another calls. So a `Kernel` looks for its machine code in the store, under
a `fingerprint` of all that went into it, and has `linking` make a function of that. Only when the
code is not there does `compiling` import numba.
"""

import inspect
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, update_wrapper
from typing import Any

from pilebulb.analytic.fields.kernels.fingerprint import Source, fingerprint, kinds_of, toolchain
from pilebulb.model import store
from pilebulb.model.lazy import collecting_later

_ONE_AT_A_TIME = threading.RLock()


class Kernel(Source):
    """A function for numba. `py_func` and `targetoptions` are named as numba's inliner needs."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self.py_func, self.targetoptions = function, options
        self._count = function.__code__.co_argcount
        self._ready: dict[Hashable, Callable[..., Any]] = {}

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != self._count:
            given = inspect.signature(self.py_func).bind(*arguments, **named)
            given.apply_defaults()
            arguments = given.args
        kinds = kinds_of(arguments)
        if function := self._ready.get(kinds):
            return function(*arguments)
        function = self._prepare(kinds, arguments)
        if threading.current_thread() is not threading.main_thread():
            return function(*arguments)
        # Linked code calls back into Python for its constants, once. Ctrl-C, which only the main
        # thread hears, would be raised in that call and leave the code with a stray pointer.
        with ThreadPoolExecutor(1) as aside:
            return aside.submit(function, *arguments).result()

    def _prepare(self, kinds: Hashable, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        with _ONE_AT_A_TIME, collecting_later():
            if kinds not in self._ready:
                source = (fingerprint(self), kinds, toolchain())
                name = store.file_name(self.py_func.__name__, source)
                self._ready[kinds] = self._loaded(name) or self._compiled(name, arguments)
            return self._ready[kinds]

    def _loaded(self, name: str) -> Callable[..., Any] | None:
        from pilebulb.analytic.fields.kernels.linking import linked

        if (code := store.read(name)) is None:
            return None
        if function := linked(code):
            return function
        from pilebulb.analytic.fields.kernels.compiling import rebuilt

        return rebuilt(code)

    def _compiled(self, name: str, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        from pilebulb.analytic.fields.kernels.compiling import compile_for

        function, code = compile_for(self.py_func, self.targetoptions, arguments)
        if code:
            store.write(name, code)
        return function

    @cached_property
    def _numba_type_(self) -> Any:
        """What numba takes this for when another kernel calls it."""
        from pilebulb.analytic.fields.kernels.compiling import type_of_callee

        return type_of_callee(self.py_func, self.targetoptions)


class Intrinsic(Source):
    """`numba.extending.intrinsic`, put off until a kernel that calls it is compiled."""

    def __init__(self, definition: Callable[..., Any]) -> None:
        self.py_func, self.targetoptions = definition, {}

    @cached_property
    def _numba_type_(self) -> Any:
        from pilebulb.analytic.fields.kernels.compiling import type_of_intrinsic

        return type_of_intrinsic(self.py_func)
