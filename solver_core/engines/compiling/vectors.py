"""Fixed-width vectors as values inside kernels, with the usual operators lane by lane.

They are plain LLVM vectors, which LLVM maps to whatever registers the processor has, so one source serves AVX-512,
SSE2 and NEON. Wide ones are held in parts, because LLVM takes a width such as 48 apart lane by lane in every loop.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

_CACHE_LINE = 64
_PART_LANES = 16
_FAST = ("reassoc", "contract", "nsz", "arcp")
_INT32, _INT64 = ir.IntType(32), ir.IntType(64)

Emit = Callable[..., Any]  # Takes a builder and a part of each operand, and makes a part of the result.


def aligned_zeros(rows: int, width: int, dtype: type) -> np.ndarray:
    """A table that starts on a cache line and shares none with another."""
    size = rows * width * np.dtype(dtype).itemsize
    memory = np.zeros(size + 2 * _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(rows, width)


class Vector(types.Type):
    """The width is a power of two up to 16, or a multiple of 16."""

    def __init__(self, element: Any, width: int) -> None:
        self.element, self.width = element, width
        self.lanes = min(width, _PART_LANES)
        self.part_count = width // self.lanes
        super().__init__(f"Vector({element}, {width})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        part = ir.VectorType(manager.lookup(vector.element).get_value_type(), vector.lanes)
        super().__init__(manager, vector, ir.ArrayType(part, vector.part_count))


def _shuffled(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT32, len(lanes)), lanes))


def _parts(context: Any, builder: Any, value: Any, kind: Any, vector: Vector) -> list[Any]:
    """Of a vector, or of a number spread over one."""
    if isinstance(kind, Vector):
        return cgutils.unpack_tuple(builder, value, kind.part_count)
    empty = ir.Constant(context.get_value_type(vector).element, None)
    first = builder.insert_element(empty, context.cast(builder, value, kind, vector.element), _INT32(0))
    return [_shuffled(builder, first, empty, [0] * vector.lanes)] * vector.part_count


def _part_by_part(emit: Emit) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        operands = zip(*(_parts(context, builder, *pair, signature.return_type) for pair in pairs), strict=True)
        return cgutils.pack_array(builder, [emit(builder, *parts) for parts in operands])

    return generate


def _call(builder: Any, name: str, result: Any, *arguments: Any, **options: Any) -> Any:
    part = arguments[-1].type
    element = "f32" if _holds_floats(arguments[-1]) else str(part.element)
    signature = ir.FunctionType(result, [each.type for each in arguments])
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{part.count}{element}")
    return builder.call(function, arguments, **options)


def _holds_floats(part: Any) -> bool:
    return isinstance(part.type.element, ir.FloatType)


def _pointers(context: Any, builder: Any, signature: Any, arguments: Any, vector: Vector) -> list[Any]:
    """To the parts of a row, given a C-ordered table of the vector's width and the row's number."""
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, row, builder.extract_value(table.shape, 0))
    first = builder.gep(table.data, [builder.mul(row, row.type(vector.width))])
    pointer = context.get_value_type(vector).element.as_pointer()
    return [
        builder.bitcast(builder.gep(first, [_INT32(lane)]), pointer) for lane in range(0, vector.width, vector.lanes)
    ]


def loader(width: int) -> Any:
    """Make `load(table, row)` for tables of this width."""

    @intrinsic
    def load(typing: Any, table: Any, row: Any) -> Any:
        vector = Vector(table.dtype, width)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pointers = _pointers(context, builder, signature, arguments, vector)
            return cgutils.pack_array(builder, [builder.load(pointer, align=4) for pointer in pointers])

        return vector(table, row), generate

    return load


@intrinsic
def store(typing: Any, table: Any, row: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        for index, pointer in enumerate(_pointers(context, builder, signature, arguments, vector)):
            builder.store(builder.extract_value(arguments[2], index), pointer, align=4)

    return types.void(table, row, vector), generate


def shuffler(lanes: Sequence[int | None]) -> Any:
    """Make a function whose result holds these lanes of its argument, with zero for None.

    Each 16 lanes of the result may draw on two parts of the argument, or on one part and zero.
    """

    @intrinsic
    def shuffle(typing: Any, vector: Any) -> Any:
        result = Vector(vector.element, len(lanes))
        picks = [(vector.part_count, 0) if lane is None else divmod(lane, vector.lanes) for lane in lanes]

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            sources = [*cgutils.unpack_tuple(builder, arguments[0]), ir.Constant(arguments[0].type.element, None)]
            parts = []
            for start in range(0, result.width, result.lanes):
                own = picks[start : start + result.lanes]
                pair = [min(own)[0], max(own)[0]]
                indices = [pair.index(part) * vector.lanes + lane for part, lane in own]
                parts.append(_shuffled(builder, sources[pair[0]], sources[pair[1]], indices))
            return cgutils.pack_array(builder, parts)

        return result(vector), generate

    return shuffle


def _arithmetic(name: str) -> Emit:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        if _holds_floats(left):
            return getattr(builder, f"f{name}")(left, right, flags=_FAST)
        return getattr(builder, name)(left, right)

    return emit


def _is_less(builder: Any, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if _holds_floats(left) else builder.icmp_signed)("<", left, right)


def _lesser(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(_is_less(builder, left, right), left, right)


def _greater(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(_is_less(builder, left, right), right, left)


def _define(operations: Iterable[Any], emit: Emit) -> None:
    """Give meaning to operators on two vectors, or on a vector and a number."""
    for operation in operations:
        type_callable(operation)(
            lambda typing: lambda left, right: next((each for each in (left, right) if isinstance(each, Vector)), None)
        )
        for operands in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
            lower_builtin(operation, *operands)(_part_by_part(emit))


_define((operator.add, operator.iadd), _arithmetic("add"))
_define((operator.sub, operator.isub), _arithmetic("sub"))
_define((operator.mul, operator.imul), _arithmetic("mul"))
_define((operator.truediv,), _arithmetic("div"))
_define((operator.and_, operator.iand), ir.IRBuilder.and_)
_define((operator.or_, operator.ior), ir.IRBuilder.or_)
_define((operator.xor, operator.ixor), ir.IRBuilder.xor)


@intrinsic
def lesser(typing: Any, left: Any, right: Any) -> Any:
    """The lane-by-lane minimum of two vectors of floats or signed integers."""
    return left(left, right), _part_by_part(_lesser)


@intrinsic
def greater(typing: Any, left: Any, right: Any) -> Any:
    return left(left, right), _part_by_part(_greater)


@intrinsic
def widened(typing: Any, vector: Any) -> Any:
    """Signed bytes as 16-bit integers."""
    wide = ir.VectorType(ir.IntType(16), vector.lanes)
    return Vector(types.int16, vector.width)(vector), _part_by_part(lambda builder, part: builder.sext(part, wide))


@intrinsic
def filled(typing: Any, like: Any, number: Any) -> Any:
    """A vector of the same type as `like`, with `number` in every lane."""
    return like(like, number), _part_by_part(lambda builder, _, spread: spread)


@intrinsic
def bit_counts(typing: Any, vector: Any) -> Any:
    return vector(vector), _part_by_part(lambda builder, part: _call(builder, "ctpop", part.type, part))


@intrinsic
def magnitude(typing: Any, vector: Any) -> Any:
    return vector(vector), _part_by_part(lambda builder, part: _call(builder, "fabs", part.type, part))


@intrinsic
def square_root(typing: Any, vector: Any) -> Any:
    return vector(vector), _part_by_part(lambda builder, part: _call(builder, "sqrt", part.type, part))


@intrinsic
def exp_minus(typing: Any, vector: Any) -> Any:
    """exp(−x) for x ≥ 0, within 1e-5 of itself. Under 2⁻²⁴ it is zero, which keeps slow denormals out of products."""

    def emit(builder: Any, part: Any) -> Any:
        floats, integers = part.type, ir.VectorType(_INT32, vector.lanes)

        def constant(value: float, kind: Any = floats) -> Any:
            return ir.Constant(kind, [value] * vector.lanes)

        halvings = builder.fmul(part, constant(1 / np.log(2)))
        whole = builder.fptosi(builder.fadd(_lesser(builder, halvings, constant(24)), constant(0.5)), integers)
        rest = builder.fmul(builder.fsub(builder.sitofp(whole, floats), halvings), constant(np.log(2)))
        series = constant(1 / 120)
        for coefficient in (1 / 24, 1 / 6, 1 / 2, 1, 1):
            series = builder.fadd(builder.fmul(series, rest, flags=_FAST), constant(coefficient), flags=_FAST)
        scale = builder.shl(builder.sub(constant(127, integers), whole), constant(23, integers))
        power = builder.fmul(series, builder.bitcast(scale, floats))
        return builder.select(builder.fcmp_ordered("<", halvings, constant(24)), power, constant(0))

    return vector(vector), _part_by_part(emit)


def _folded(builder: Any, emit: Emit, value: Any) -> Any:
    return reduce(lambda left, right: emit(builder, left, right), cgutils.unpack_tuple(builder, value))


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        part = _folded(builder, _arithmetic("add"), arguments[0])
        element = part.type.element
        if _holds_floats(part):
            return _call(builder, "vector.reduce.fadd", element, element(0), part, fastmath=_FAST)
        return _call(builder, "vector.reduce.add", element, part)

    return vector.element(vector), generate


@intrinsic
def least(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        part = _folded(builder, _lesser, arguments[0])
        return _call(builder, "vector.reduce.fmin", ir.FloatType(), part, fastmath=("nnan", "nsz"))

    return types.float32(vector), generate


@intrinsic
def where_set(typing: Any, like: Any, bits: Any, number: Any) -> Any:
    """A vector like `like`, of one part, with `number` in the lanes whose bits are set and zero in the rest."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = builder.bitcast(arguments[1], ir.VectorType(ir.IntType(1), like.lanes))
        part = _parts(context, builder, arguments[2], number, like)[0]
        return cgutils.pack_array(builder, [builder.select(chosen, part, ir.Constant(part.type, None))])

    return like(like, bits, number), generate


@intrinsic
def lanes_below(typing: Any, vector: Any, bound: Any) -> Any:
    """A mask with a bit for each lane of an integer vector that is less than `bound`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask, bounds = _INT64(0), _parts(context, builder, arguments[1], bound, vector)[0]
        for index, part in enumerate(cgutils.unpack_tuple(builder, arguments[0])):
            bits = builder.bitcast(builder.icmp_signed("<", part, bounds), ir.IntType(vector.lanes))
            mask = builder.or_(mask, builder.shl(builder.zext(bits, _INT64), _INT64(index * vector.lanes)))
        return mask

    return types.int64(vector, bound), generate
