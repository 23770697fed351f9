"""A run of takts held in one SIMD register, for Numba's kernels.

A move touches about 20 takts, and LLVM's vectoriser spends longer entering and leaving so short a
loop than in it. So these four operations are written as LLVM vectors, which any processor runs.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 32
_INDEX = ir.IntType(32)


class Vector(types.Type):
    """`LANES` unsigned integers or floats."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, LANES))


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """`array[start : start + LANES]`, unchecked."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, *args), align=1)

    return Vector(array.dtype)(array, types.intp), build


@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """`array[start : start + LANES] = vector`, unchecked."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, *args[:2]), align=1)

    return types.void(array, types.intp, vector), build


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Any:
    """The larger of the two in each lane."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        compare = builder.fcmp_ordered if left.dtype == types.float64 else builder.icmp_unsigned
        return builder.select(compare(">", *args), *args)

    return left(left, right), build


@intrinsic
def total(_: Any, vector: Any, count: Any) -> Any:
    """The sum of the first `count` lanes, by halves: in the same order on every processor."""
    fractional = vector.dtype == types.float64

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes, count = args
        counts = builder.insert_element(_indices(range(LANES)), count, _INDEX(0))
        counts = builder.shuffle_vector(counts, counts, _indices([0] * LANES))
        wanted = builder.icmp_signed("<", _indices(range(LANES)), counts)
        lanes = builder.select(wanted, lanes, lanes.type(None))
        if not fractional:
            lanes = builder.zext(lanes, ir.VectorType(_INDEX, LANES))
            name = f"llvm.vector.reduce.add.v{LANES}i32"
            reduce = ir.FunctionType(_INDEX, [lanes.type])
            return builder.call(
                cgutils.get_or_insert_function(builder.module, reduce, name), [lanes]
            )
        while half := lanes.type.count // 2:
            low = builder.shuffle_vector(lanes, lanes, _indices(range(half)))
            high = builder.shuffle_vector(lanes, lanes, _indices(range(half, 2 * half)))
            lanes = builder.fadd(low, high)
        return builder.extract_element(lanes, _INDEX(0))

    return (types.float64 if fractional else types.int32)(vector, types.int32), build


def _address(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    vector = context.get_value_type(Vector(kind.dtype))
    return builder.bitcast(builder.gep(data, [start]), vector.as_pointer())


def _indices(values: Any) -> Any:
    return ir.VectorType(_INDEX, len(values))(list(values))
