"""Short vectors for numba, as LLVM's own vector type.

Only generic LLVM operations are used, so the same code compiles for AVX-512, AVX2, SSE2 and NEON.
Integers wrap, and are signed if their array's are. A scalar is repeated in every lane.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic as _intrinsic
from numba.extending import models, overload, register_model
from numpy.typing import DTypeLike, NDArray

Vector = Any
_HUGE_PAGE = 2 << 20
_INLINED: dict[str, Any] = {"forceinline": True, "error_model": "numpy", "_nrt": False}
_CHOSEN_FEATURES = getattr(numba.config, "CPU_FEATURES", None)
CPU_FEATURES = str(get_host_cpu_features() if _CHOSEN_FEATURES is None else _CHOSEN_FEATURES)


class VectorType(types.Type):
    def __init__(self, element: Any, count: int) -> None:
        self.element, self.count = element, count
        super().__init__(f"Vector({element}, {count})")

    @property
    def llvm(self) -> Any:
        if isinstance(self.element, types.Float):
            return ir.VectorType(ir.DoubleType(), self.count)
        return ir.VectorType(ir.IntType(getattr(self.element, "bitwidth", 1)), self.count)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)  # type: ignore[no-untyped-call]


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], _intrinsic(prefer_literal=True)(definition))


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a helper that LLVM then inlines; it is cached as part of its callers.

    It cannot allocate, and in return does not count references to the arrays that it is given.
    """
    return cast(Callable[..., Any], numba.njit(**_INLINED)(function))


def aligned_zeros(*arrays: tuple[int, int, DTypeLike]) -> list[NDArray[Any]]:
    """Arrays of the given rows, columns and types, side by side and each from a cache line.

    They begin on a huge page. Scattered over small ones, they would crowd some sets of the cache.
    """
    sizes = [rows * columns * np.dtype(dtype).itemsize for rows, columns, dtype in arrays]
    # NumPy asks the system for huge pages from 4 MiB on.
    raw = np.zeros(sum(sizes) + 64 * len(sizes) + 2 * _HUGE_PAGE, np.uint8)
    start, views = -raw.ctypes.data % _HUGE_PAGE, []
    for size, (rows, columns, dtype) in zip(sizes, arrays, strict=True):
        views.append(raw[start : start + size].view(dtype).reshape(rows, columns))
        start += size + -size % 64
    return views


def call_llvm(builder: Any, name: str, result: Any, *values: Any) -> Any:
    shape = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), values)


def shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks)
    return builder.shuffle_vector(first, second, mask)


def _as_vector(context: Any, builder: Any, value: Any, kind: Any, vector: VectorType) -> Any:
    if isinstance(kind, VectorType):
        return value
    scalar = context.cast(builder, value, kind, vector.element)
    one = builder.insert_element(ir.Constant(vector.llvm, None), scalar, ir.IntType(32)(0))
    return shuffle(builder, one, one, [0] * vector.count)


def _as_integer(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(mask.type.count)), ir.IntType(64))


def _row_address(context: Any, builder: Any, signature: Any, values: Any, vector: Any) -> Any:
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    offset = builder.mul(row, row.type(vector.count))
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [offset]), vector.llvm.as_pointer())


@intrinsic
def load(typing: Any, array: Any, row: Any, count: Any) -> Any:
    """Row `row` of a contiguous array, taken as rows of `count` elements."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    vector = VectorType(array.dtype, count.literal_value)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_address(context, builder, signature, values, vector), align=1)

    return vector(array, row, count), generate


def _searched_by_permuting(builder: Any, bounds: list[Any], vector: Any) -> list[Any]:
    """`search` with 32 lanes and outcomes: one instruction fetches each lane's next bound."""
    kind, planes = vector.type, list[Any]()
    table = bounds[0]
    for lane, bound in enumerate(bounds, 1):
        table = shuffle(builder, table, bound, [32 + i if i == lane else i for i in range(32)])
    name, place = "llvm.x86.avx512.permvar.hi.512", ir.Constant(kind, None)

    def bound_at(step: int) -> Any:
        rotated = shuffle(builder, table, table, [(lane + step) % 32 for lane in range(32)])
        return call_llvm(builder, name, kind, rotated, place)

    bound = bound_at(16)
    for step in (16, 8, 4, 2, 1):
        upper = builder.icmp_unsigned(">=", vector, bound)
        planes.insert(0, _as_integer(builder, upper))
        # Both candidates are fetched while the comparison runs.
        bound = builder.select(upper, bound_at(step + step // 2), bound_at(step // 2))
        place = builder.select(upper, builder.or_(place, ir.Constant(kind, [step] * 32)), place)
    return planes


@intrinsic
def search(typing: Any, bounds: Any, vector: Any) -> Any:
    """How many of the rising `bounds`, a tuple of 2^k - 1, each unsigned lane reaches.

    The counts come as k integers: the lanes' lowest bits, then the next ones.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        scalars = cgutils.unpack_tuple(builder, values[0])
        options = [_as_vector(context, builder, bound, bounds.dtype, vector) for bound in scalars]
        planes: list[Any] = []
        if len(options) == 31 and "+avx512bw" in CPU_FEATURES:
            planes, options = _searched_by_permuting(builder, options, values[1]), []
        while options:
            half = len(options) // 2
            upper = builder.icmp_unsigned(">=", values[1], options[half])
            planes.insert(0, _as_integer(builder, upper))
            pairs = zip(options[half + 1 :], options[:half], strict=True)
            options = [builder.select(upper, *pair) for pair in pairs]
        return context.make_tuple(builder, signature.return_type, planes)

    return types.UniTuple(types.int64, len(bounds).bit_length())(bounds, vector), generate


@intrinsic
def store(typing: Any, array: Any, row: Any, vector: Any) -> Any:
    if vector.element != array.dtype:
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _row_address(context, builder, signature, values, vector), align=1)

    return types.none(array, row, vector), generate


@intrinsic
def filled(typing: Any, like: Any, value: Any) -> Any:
    """A vector of the type of `like`, with `value` in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _as_vector(context, builder, values[1], value, like)

    return like(like, value), generate


@intrinsic
def where(typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    vector = chosen if isinstance(chosen, VectorType) else otherwise

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sides = (_as_vector(context, builder, values[i], signature.args[i], vector) for i in (1, 2))
        return builder.select(values[0], *sides)

    return vector(mask, chosen, otherwise), generate


@intrinsic
def reinterpret(typing: Any, vector: Any, array: Any) -> Any:
    """The same bits, as elements of the type of `array`."""
    result = VectorType(array.dtype, vector.count * vector.element.bitwidth // array.dtype.bitwidth)
    return result(vector, array), lambda _, builder, __, v: builder.bitcast(v[0], result.llvm)


@intrinsic
def bits_of(typing: Any, mask: Any) -> Any:
    """A mask as an integer, lane 0 lowest."""
    return types.int64(mask), lambda _, builder, __, values: _as_integer(builder, values[0])


@intrinsic
def mask_of(typing: Any, bits: Any, count: Any) -> Any:
    """The mask of the lowest `count` bits of an integer."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    mask = VectorType(types.boolean, count.literal_value)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.trunc(values[0], ir.IntType(mask.count)), mask.llvm)

    return mask(bits, count), generate


def _binary(emit: Callable[[Any, Any, Any, Any], Any], *, compares: bool = False) -> Any:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        vector = left if isinstance(left, VectorType) else right
        if isinstance(right, VectorType) and right != vector:
            return None

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, signature.args, strict=True)
            sides = (_as_vector(context, builder, *pair, vector) for pair in pairs)
            return emit(builder, vector.element, *sides)

        result = VectorType(types.boolean, vector.count) if compares else vector
        return result(left, right), generate

    return apply


def _instruction(for_integers: str, for_floats: str = "") -> Any:
    def emit(builder: Any, element: Any, left: Any, right: Any) -> Any:
        name = for_floats if isinstance(element, types.Float) else for_integers
        return getattr(builder, name)(left, right)

    return _binary(emit)


def _compare(symbol: str, builder: Any, element: Any, left: Any, right: Any) -> Any:
    if isinstance(element, types.Float):
        return builder.fcmp_ordered(symbol, left, right)
    if getattr(element, "signed", False):
        return builder.icmp_signed(symbol, left, right)
    return builder.icmp_unsigned(symbol, left, right)


def _extreme(symbol: str) -> Any:
    return _binary(lambda b, kind, x, y: b.select(_compare(symbol, b, kind, x, y), x, y))


minimum, maximum = _extreme("<"), _extreme(">")


def _overload_operators(implementation: Any, *functions: Any) -> None:
    def choose(left: Any, right: Any) -> Any:
        def call(left: Any, right: Any) -> Any:
            return implementation(left, right)

        return call if isinstance(left, VectorType) or isinstance(right, VectorType) else None

    for function in functions:
        overload(function, jit_options={"forceinline": True})(choose)


_overload_operators(_instruction("add", "fadd"), operator.add)
_overload_operators(_instruction("sub", "fsub"), operator.sub)
_overload_operators(_instruction("", "fmul"), operator.mul, operator.imul)
_overload_operators(_instruction("", "fdiv"), operator.truediv)
_overload_operators(_instruction("and_"), operator.and_)
_overload_operators(_instruction("or_"), operator.or_, operator.ior)
_overload_operators(_instruction("xor"), operator.xor, operator.ixor)
_overload_operators(_instruction("shl"), operator.lshift)
_overload_operators(_instruction("lshr"), operator.rshift)
_overload_operators(_binary(partial(_compare, "<"), compares=True), operator.lt)
_overload_operators(_binary(partial(_compare, ">"), compares=True), operator.gt)
