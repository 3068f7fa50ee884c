"""Bit planes for numba: a vector register holds one bit of each of `LANES` frames.

A `circuit` is a plain Python function of planes. It runs while numba compiles its caller, and each
gate that it uses becomes a vector instruction.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import update_wrapper
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types

from .vectors import CPU_FEATURES, VectorType, call_llvm, intrinsic, shuffle

_HAS_AVX512 = "+avx512f" in CPU_FEATURES
# Frames decoded side by side, and the 64-bit words of a plane. Results do not depend on them.
LANES = 512 if _HAS_AVX512 else 256
WORDS = LANES // 64
_PLANE = VectorType(types.uint64, WORDS)
_INDEX, _INT = ir.IntType(64), ir.IntType(32)


@dataclass(frozen=True)
class Plane:
    builder: Any
    value: Any

    def _with(self, instruction: str, other: "Plane") -> "Plane":
        return Plane(self.builder, getattr(self.builder, instruction)(self.value, other.value))

    def __and__(self, other: "Plane") -> "Plane":
        return self._with("and_", other)

    def __or__(self, other: "Plane") -> "Plane":
        return self._with("or_", other)

    def __xor__(self, other: "Plane") -> "Plane":
        return self._with("xor", other)

    def __invert__(self) -> "Plane":
        return self ^ self.constant(-1)

    def constant(self, word: int) -> "Plane":
        """A plane with `word` in each of its words."""
        return Plane(self.builder, ir.Constant(_PLANE.llvm, [word] * WORDS))

    def exchanged(self, other: "Plane", step: int) -> tuple["Plane", "Plane"]:
        """Both, with this one's odd runs of `step` lanes swapped for the other's even ones."""
        if step < 64:
            odd = self.constant(sum(1 << lane for lane in range(64) if lane & step))
            up = other._with("shl", self.constant(step))
            down = self._with("lshr", self.constant(step))
            return select(odd, up, self), select(odd, other, down)
        run = step // 64
        picks = [word + WORDS - run if word & run else word for word in range(WORDS)]
        low, high = (
            Plane(self.builder, shuffle(self.builder, self.value, other.value, side))
            for side in (picks, [pick + run for pick in picks])
        )
        return low, high


# Lowest bit first.
Number = list[Plane]
Gate = Callable[[Plane, Plane, Plane], Plane]


def gate(function: Callable[[Any, Any, Any], Any]) -> Gate:
    """Any function of three planes is one instruction of AVX-512, which LLVM seldom finds."""
    if not _HAS_AVX512:
        return function
    truth_table = _INT(function(0xF0, 0xCC, 0xAA) & 0xFF)

    def emit(*inputs: Plane) -> Plane:
        builder, values = inputs[0].builder, (plane.value for plane in inputs)
        name = "llvm.x86.avx512.pternlog.q.512"
        return Plane(builder, call_llvm(builder, name, _PLANE.llvm, *values, truth_table))

    return emit


select = gate(lambda mask, chosen, otherwise: otherwise ^ mask & (chosen ^ otherwise))


@dataclass(frozen=True)
class Rows:
    """Planes in memory: an array of words, as a circuit sees it."""

    builder: Any
    address: Any

    def from_row(self, index: Any, size: int = 1) -> "Rows":
        """Those from row `index * size` on."""
        index = _INDEX(index) if isinstance(index, int) else index
        offset = self.builder.mul(index, _INDEX(size))
        return Rows(self.builder, self.builder.gep(self.address, [offset]))

    def __getitem__(self, row: Any) -> Plane:
        return Plane(self.builder, self.builder.load(self.from_row(row).address, align=8))

    def __setitem__(self, row: Any, plane: Plane) -> None:
        self.builder.store(plane.value, self.from_row(row).address, align=8)

    def prefetch(self, row: int) -> None:
        address = self.builder.bitcast(self.from_row(row).address, cgutils.voidptr_t)
        for_writing, to_nearest_cache, as_data = _INT(1), _INT(3), _INT(1)
        hints = for_writing, to_nearest_cache, as_data
        call_llvm(self.builder, "llvm.prefetch.p0", ir.VoidType(), address, *hints)


def _from_numba(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _PLANE:
        return Plane(builder, value)
    if isinstance(kind, types.Tuple | types.UniTuple):
        items = zip(kind.types, cgutils.unpack_tuple(builder, value, len(kind)), strict=True)
        return [_from_numba(context, builder, *item) for item in items]
    if isinstance(kind, types.Array):
        data = context.make_array(kind)(context, builder, value).data
        return Rows(builder, builder.bitcast(data, _PLANE.llvm.as_pointer()))
    if isinstance(kind, types.IntegerLiteral):
        return kind.literal_value
    return context.cast(builder, value, kind, types.int64)


def _type_of(result: Any) -> Any:
    if isinstance(result, list | tuple):
        return types.BaseTuple.from_types([_type_of(item) for item in result])
    return types.none if result is None else _PLANE


def _to_numba(context: Any, builder: Any, result: Any) -> Any:
    if isinstance(result, list | tuple):
        items = [_to_numba(context, builder, item) for item in result]
        return context.make_tuple(builder, _type_of(result), items)
    return context.get_dummy_value() if result is None else result.value


def circuit(function: Callable[..., Any]) -> Callable[..., Any]:
    """Make `function` callable from numba.

    It is given tuples as lists, arrays as `Rows`, and constant integers as they are. Other
    integers can only serve as indices of rows.
    """

    def run(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
        pairs = zip(kinds, values, strict=True)
        return function(*(_from_numba(context, builder, *pair) for pair in pairs))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _to_numba(context, builder, run(context, builder, signature.args, values))

    def definition(typing: Any, *kinds: Any) -> Any:
        # The result's type is found by a run whose instructions are thrown away.
        context = numba.core.registry.cpu_target.target_context
        shape = ir.FunctionType(ir.VoidType(), [context.get_value_type(kind) for kind in kinds])
        trial = ir.Function(ir.Module(), shape, "trial")
        result = run(context, ir.IRBuilder(trial.append_basic_block()), kinds, trial.args)
        return _type_of(result)(*kinds), generate

    typing = inspect.Parameter("typing", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    update_wrapper(definition, function)
    parameters = [typing, *inspect.signature(function).parameters.values()]
    definition.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return intrinsic(definition)
