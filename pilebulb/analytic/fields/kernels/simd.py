"""The one operation that numba will not vectorise by itself: an 8 × 8 bilinear form."""

from typing import Any

from llvmlite import ir

from pilebulb.analytic.fields.kernels.jit import intrinsic

_VECTOR = ir.VectorType(ir.DoubleType(), 8)
_FLAGS = ("reassoc", "contract")


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, at, stride, left, right = arguments
    data = context.make_array(signature.args[0])(context, builder, array).data

    def lanes(values: list[Any]) -> Any:
        vector = ir.Constant(_VECTOR, ir.Undefined)
        for lane, value in enumerate(values):
            vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
        return vector

    total = None
    for i in range(8):
        start = builder.gep(data, [builder.add(at, builder.mul(stride, stride.type(i)))])
        row = builder.load(builder.bitcast(start, _VECTOR.as_pointer()), align=8, typ=_VECTOR)
        term = builder.fmul(row, lanes([builder.extract_value(left, i)] * 8), flags=_FLAGS)
        total = term if total is None else builder.fadd(total, term, flags=_FLAGS)
    total = builder.fmul(total, lanes([builder.extract_value(right, j) for j in range(8)]))
    for width in (4, 2, 1):
        mask = ir.Constant(ir.VectorType(ir.IntType(32), 8), [j ^ width for j in range(8)])
        total = builder.fadd(total, builder.shuffle_vector(total, total, mask))
    return builder.extract_element(total, ir.IntType(32)(0))


def _bilinear(context: Any, array: Any, at: Any, stride: Any, left: Any, right: Any) -> Any:
    """Σ left[i]·right[j]·array.flat[at + i·stride + j], for two tuples of eight floats."""
    from numba import types

    if array.layout != "C" or array.dtype != types.float64:
        return None
    eight = types.UniTuple(types.float64, 8)
    return types.float64(array, types.intp, types.intp, eight, eight), _generate


bilinear = intrinsic(_bilinear)
