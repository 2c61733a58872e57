"""Eight numbers that a kernel holds in vector registers, and adds or multiplies as one.

numba vectorises only simple loops, and complex arithmetic hardly at all. A value from `load` takes
+, − and * with another of its kind or with a real number, and is written as plain arithmetic. LLVM
makes of that whatever instructions the processor has. Arrays are C-ordered, are indexed as if flat,
and are not checked for bounds.
"""

import math
import operator
from functools import cache
from typing import Any, cast

import numpy as np
from llvmlite import ir

from pilebulb.analytic.fields.kernels.jit import intrinsic

WIDTH = 8
Lanes = Any
"""Eight float32, float64 or complex128, inside a kernel."""
ZERO = cast(int, np.intp(0))
"""For a kernel to pass on or count from: numba would compile a callee anew for a literal 0."""

_FUSED = ("contract",)  # a product and a sum may be rounded once, but are never reordered
_LINE = 64  # bytes
_INDEX = ir.IntType(32)


def aligned(*shape: int, dtype: type = np.float64, make: Any = np.empty) -> Any:
    """A new array whose lanes do not straddle lines of the cache, which would halve their speed."""
    spare = make((size := math.prod(shape)) + _LINE, dtype)
    start = -spare.__array_interface__["data"][0] % _LINE // spare.itemsize
    return spare[start : start + size].reshape(shape)


@cache
def _lanes() -> Any:
    """numba's type for them, by the bits of a real part and the number of parts."""
    from numba import types
    from numba.core.registry import cpu_target
    from numba.extending import lower_builtin, models, register_model, type_callable

    class Type(types.Type):  # type: ignore[misc]
        def __init__(self, bits: int, parts: int) -> None:
            self.bits, self.parts = bits, parts
            self.real = types.float32 if bits == 32 else types.float64
            self.vector = ir.VectorType(ir.FloatType() if bits == 32 else ir.DoubleType(), WIDTH)
            super().__init__(f"lanes{parts}x{bits}")

    @register_model(Type)
    class Model(models.PrimitiveModel):  # type: ignore[misc]
        def __init__(self, manager: Any, kind: Type) -> None:
            super().__init__(manager, kind, ir.LiteralStructType([kind.vector] * kind.parts))

    def typer(left: Any, right: Any) -> Any:
        lanes, other = (left, right) if isinstance(left, Type) else (right, left)
        fits = other == lanes or isinstance(other, types.Float | types.Integer)
        return lanes if isinstance(lanes, Type) and fits else None

    for name in ("add", "sub", "mul"):

        def lower(context: Any, builder: Any, call: Any, values: Any, name: str = name) -> Any:
            left, right = (
                _parts(context, builder, value, kind, call.return_type)
                for value, kind in zip(values, call.args, strict=True)
            )
            return _packed(builder, _operate(builder, name, left, right))

        for function in (getattr(operator, name), getattr(operator, f"i{name}")):
            type_callable(function)(lambda context: typer)
            for pair in ((Type, Type), (Type, types.Number), (types.Number, Type)):
                lower_builtin(function, *pair)(lower)
    cpu_target.typing_context.refresh()
    cpu_target.target_context.refresh()
    return Type


def _operate(builder: Any, name: str, left: list[Any], right: list[Any]) -> list[Any]:
    """Each side is its real part, and perhaps its imaginary part."""

    def do(name: str, a: Any, b: Any) -> Any:
        return getattr(builder, f"f{name}")(a, b, flags=_FUSED)

    if name != "mul":
        rest = [builder.fneg(b) if name == "sub" else b for b in right[len(left) :]]
        both = [do(name, a, b) for a, b in zip(left, right, strict=False)]
        return both + left[len(right) :] + rest
    each = [do("mul", a, b) for a in left for b in right]
    return [do("sub", each[0], each[3]), do("add", each[1], each[2])] if len(each) == 4 else each


def _parts(context: Any, builder: Any, value: Any, kind: Any, lanes: Any) -> list[Any]:
    """The vectors of a value. A number is put in every lane."""
    if kind == lanes:
        return [builder.extract_value(value, i) for i in range(lanes.parts)]
    number = context.cast(builder, value, kind, lanes.real)
    one = builder.insert_element(lanes.vector(ir.Undefined), number, _INDEX(0))
    return [_shuffled(builder, one, one, [0] * WIDTH)]


def _packed(builder: Any, parts: list[Any]) -> Any:
    value = ir.LiteralStructType([part.type for part in parts])(ir.Undefined)
    for i, part in enumerate(parts):
        value = builder.insert_value(value, part, i)
    return value


def _shuffled(builder: Any, first: Any, second: Any, order: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, WIDTH)(list(order)))


def _addresses(context: Any, builder: Any, call: Any, values: Any, lanes: Any) -> list[Any]:
    """Of each vector, from an array and an index that are a call's first two arguments."""
    data = context.make_array(call.args[0])(context, builder, values[0]).data
    start = builder.bitcast(builder.gep(data, [values[1]]), lanes.vector.as_pointer())
    return [builder.gep(start, [_INDEX(i)]) for i in range(lanes.parts)]


def _reader(array: Any, parts: int) -> Any:
    """A complex array has its parts side by side. A real one has eight of each in turn."""
    from numba import types

    if array.layout != "C":
        return None
    is_complex = array.dtype == types.complex128
    lanes = _lanes()(64, 2) if is_complex else _lanes()(array.dtype.bitwidth, parts)

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        found = _addresses(context, builder, call, values, lanes)
        found = [builder.load(at, align=4, typ=lanes.vector) for at in found]
        if is_complex:
            found = [_shuffled(builder, found[0], found[1], range(i, 2 * WIDTH, 2)) for i in (0, 1)]
        return _packed(builder, found)

    return lanes(array, types.intp), generate


@intrinsic
def load(context: Any, array: Any, at: Any) -> Any:
    """array.flat[at:at + 8]."""
    return _reader(array, 1)


@intrinsic
def load_complex(context: Any, array: Any, at: Any) -> Any:
    """Complex lanes that `store` has put in an array of floats."""
    return _reader(array, 2)


@intrinsic
def store(context: Any, array: Any, at: Any, lanes: Any) -> Any:
    """Write lanes from array.flat[at] on: eight real parts, then any eight imaginary parts."""
    from numba import types

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        for i, address in enumerate(_addresses(context, builder, call, values, lanes)):
            builder.store(builder.extract_value(values[2], i), address, align=4)
        return context.get_dummy_value()

    fits = array.layout == "C" and array.dtype == lanes.real
    return (types.none(array, types.intp, lanes), generate) if fits else None


@intrinsic
def zero(context: Any, lanes: Any) -> Any:
    """Zeros of the same kind as these lanes."""

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        return _packed(builder, [lanes.vector(None)] * lanes.parts)

    return lanes(lanes), generate


@intrinsic
def total(context: Any, lanes: Any) -> Any:
    """The sum of the real parts."""

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        sums = builder.extract_value(values[0], 0)
        for step in (4, 2, 1):
            others = _shuffled(builder, sums, sums, (i ^ step for i in range(WIDTH)))
            sums = builder.fadd(sums, others)
        return builder.extract_element(sums, _INDEX(0))

    return lanes.real(lanes), generate
