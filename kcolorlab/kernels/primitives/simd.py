"""Vectors of 32 bytes and bit counts, as LLVM operations that every processor supports.

A vector's lanes have the type of the array that it was loaded from. Positions count elements
from the start of a C-contiguous array, whatever its shape. The operators + - & | ~ work by lanes.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

VECTOR_BYTES = 32


class Vector(types.Type):
    def __init__(self, lane: Any) -> None:
        self.lane = lane
        self.lanes = 8 * VECTOR_BYTES // lane.bitwidth
        self.llvm = ir.VectorType(ir.IntType(lane.bitwidth), self.lanes)
        super().__init__(name=f"Vector({lane})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array_type, position_type = signature.args[:2]
    vector = Vector(array_type.dtype)
    array = context.make_array(array_type)(context, builder, args[0])
    position = context.cast(builder, args[1], position_type, types.intp)
    if numba.config.BOUNDSCHECK:
        for end in (position, builder.add(position, position.type(vector.lanes - 1))):
            _check_bounds(context, builder, end, array)
    return builder.bitcast(builder.gep(array.data, [position]), vector.llvm.as_pointer())


def _check_bounds(context: Any, builder: Any, position: Any, array: Any) -> None:
    from numba.core.cgutils import do_boundscheck  # Internal to numba, so only on demand.

    do_boundscheck(context, builder, position, array.nitems)


def _call(builder: Any, name: str, returns: Any, *args: Any) -> Any:
    name = f"{name}.v{args[0].type.count}{args[0].type.element}"
    signature = ir.FunctionType(returns, [arg.type for arg in args])
    return builder.call(builder.module.declare_intrinsic(name, fnty=signature), args)


@intrinsic
def load(_: Any, array: Any, position: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        return builder.load(address, align=1, typ=signature.return_type.llvm)

    return Vector(array.dtype)(array, position), build


@intrinsic
def store(_: Any, array: Any, position: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=1)
        return context.get_dummy_value()

    return types.void(array, position, Vector(array.dtype)), build


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """Return a vector for the array `like`, with `value` in every lane."""
    vector = Vector(like.dtype)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lane = context.cast(builder, args[1], signature.args[1], vector.lane)
        first = builder.insert_element(vector.llvm(None), lane, ir.IntType(32)(0))
        from_first = ir.VectorType(ir.IntType(32), vector.lanes)(None)
        return builder.shuffle_vector(first, first, from_first)

    return vector(like, value), build


@intrinsic
def lanes_of(_: Any, like: Any) -> Any:
    """Return the number of lanes in a vector for the array `like`."""
    return types.int64(like), lambda *_: ir.IntType(64)(Vector(like.dtype).lanes)


@intrinsic
def spread(_: Any, like: Any, bits: Any, position: Any) -> Any:
    """Return a vector for the array `like`, each lane all ones or all zeros as a bit is.

    The bits start at `position`, counted in bits: a multiple of the number of lanes.
    """
    vector = Vector(like.dtype)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        words = context.make_array(bits)(context, builder, args[1])
        first = context.cast(builder, args[2], position, types.intp)
        if numba.config.BOUNDSCHECK:
            _check_bounds(context, builder, builder.ashr(first, first.type(6)), words)
        octets = builder.bitcast(words.data, ir.IntType(8).as_pointer())
        address = builder.gep(octets, [builder.lshr(first, first.type(3))])
        field = ir.IntType(vector.lanes)
        mask = builder.load(builder.bitcast(address, field.as_pointer()), align=1, typ=field)
        flags = builder.bitcast(mask, ir.VectorType(ir.IntType(1), vector.lanes))
        return builder.sext(flags, vector.llvm)

    return vector(like, bits, position), build


def _define(symbol: Callable[..., Any], instruction: str, *operands: Any) -> None:
    """Let an operator of Python's stand for an instruction on vectors of one type."""

    def result(left: Any, right: Any = None) -> Any:
        return left if isinstance(left, Vector) and right in (None, left) else None

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args)

    type_callable(symbol)(lambda _: result)
    lower_builtin(symbol, *operands)(build)


_define(operator.add, "add", Vector, Vector)
_define(operator.sub, "sub", Vector, Vector)
_define(operator.and_, "and_", Vector, Vector)
_define(operator.or_, "or_", Vector, Vector)
_define(operator.invert, "not_", Vector)


def _lanewise(emit: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        return left(left, left), lambda context, builder, signature, args: emit(builder, *args)

    return apply


minimum = _lanewise(lambda builder, a, b: builder.select(builder.icmp_unsigned("<", a, b), a, b))
capped_sum = _lanewise(  # A lane that would overflow holds its highest value.
    lambda builder, a, b: _call(builder, "llvm.uadd.sat", a.type, a, b)
)


@intrinsic
def smallest_lane(_: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lane = _call(builder, "llvm.vector.reduce.umin", vector.llvm.element, *args)
        return builder.zext(lane, ir.IntType(64))

    return types.int64(vector), build


@intrinsic
def equal_lanes(_: Any, left: Any, right: Any) -> Any:
    """Return a word with bit i set where lane i of the two vectors is the same."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        mask = builder.bitcast(builder.icmp_unsigned("==", *args), ir.IntType(left.lanes))
        return builder.zext(mask, ir.IntType(64))

    return types.uint64(left, left), build


def _of_word(emit: Callable[[Any, Any], Any]) -> Any:
    @intrinsic
    def apply(_: Any, word: Any) -> Any:
        return types.int64(types.uint64), lambda context, builder, _, args: emit(builder, *args)

    return apply


_ZERO_IS_POISON = ir.IntType(1)(0)  # It is not: an empty word's lowest one is 64, its highest -1.
count_ones = _of_word(lambda builder, word: builder.ctpop(word))
lowest_one = _of_word(lambda builder, word: builder.cttz(word, _ZERO_IS_POISON))
highest_one = _of_word(
    lambda builder, word: builder.sub(word.type(63), builder.ctlz(word, _ZERO_IS_POISON))
)
