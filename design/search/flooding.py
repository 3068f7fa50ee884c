"""A flooding decoder's tables as real numbers, which a search can change in small steps."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..evolution.specification import Specification
from ..record.design import Design
from ..record.stages import CheckStage, Stage, VariableStage
from ..record.tables import Tables, as_rows
from ..support.jit import Floats, Ints


class NodeFormat(NamedTuple):
    """Constraints on the tables that make a variable node small."""

    shift: int  # Of a uniform quantizer, in all iterations.
    c2v_bits: int  # The width of the magnitude of a c2v message's reconstruction value.
    odd: bool  # Every extrinsic sum is odd, which spares the lowest bit and all negation.
    slope: int = 0  # If not 0, a channel value is its level times this, and needs no table.
    switches: tuple[int, ...] = ()  # With a slope, the only iterations that may change tables.

    @property
    def cost(self) -> float:
        """The node's area, in adder bits per edge. A change of tables costs about one."""
        edge = self.c2v_bits - (1.5 if self.odd else 0) + self.shift / 4
        return edge + self.slope.bit_length() / 4 + len(self.switches)


@dataclass(frozen=True, eq=False)
class FloodingTables:
    """A candidate. Its arrays are laid out as those of `start`, the tables that it came from."""

    spec: Specification
    format: NodeFormat
    start: Tables
    amplitudes: Floats  # The channel quantizer's thresholds.
    channel: Floats
    translation: Floats
    thresholds: Floats
    check_translation: Floats
    check_thresholds: Floats

    @classmethod
    def of(cls, spec: Specification, design: Design, format: NodeFormat) -> Self:
        """`design`'s tables, rescaled to the format's shift where the quantizer is uniform."""
        checks, variables = design.tables.checks, design.tables.variables
        class_scale = np.ones(variables.thresholds[..., :1].shape)
        if spec.kind.variable.uniform:
            class_scale = (1 << format.shift) / variables.thresholds[..., :1]
        # C2v messages reach nodes of all classes, so an iteration has one scale.
        scale = np.median(class_scale, axis=1, keepdims=True)
        return cls(
            spec=spec,
            format=format,
            start=design.tables,
            amplitudes=design.amplitudes,
            channel=variables.channel * scale,
            translation=variables.translation * scale,
            thresholds=variables.thresholds * class_scale,
            check_translation=checks.translation.astype(np.float64),
            check_thresholds=checks.thresholds.astype(np.float64),
        )

    @property
    def cost(self) -> float:
        """The variable node's area with these values, in adder bits per edge."""
        if not self.format.slope:
            return self.format.cost
        values = self.rounded().variables.translation
        if self.spec.levels == 2 and not self.format.switches:
            # Such a node adds up counts, with the sum and the difference of its values as weights.
            low, high = values[0].T
            return float(np.mean(np.bitwise_count(high + low) + np.bitwise_count(high - low))) / 2
        return self.format._replace(c2v_bits=int(values.max()).bit_length()).cost

    def static_from(self, iteration: int) -> Self:
        """One iteration's tables in all iterations, and one translation for all check classes."""
        names = "channel", "translation", "thresholds", "check_translation", "check_thresholds"
        tables = {name: getattr(self, name)[[iteration] * self.spec.iterations] for name in names}
        if not self.spec.kind.check.translates:
            tables["translation"][:] = np.median(tables["translation"], axis=1, keepdims=True)
        return replace(self, **tables)

    def rounded(self) -> Tables:
        """The nearest valid integer tables."""
        spec, format = self.spec, self.format
        largest = (1 << spec.internal_bits - 1) - 1
        checks = self.start.checks._replace(
            translation=np.clip(np.round(self.check_translation), 0, largest).astype(np.int64),
            thresholds=_rising(np.maximum(self.check_thresholds, 1), 2 * largest + 2),
        )
        if spec.kind.check.uniform:
            uniform = _uniform(self.check_thresholds, spec.internal_bits - spec.bits + 1)
            checks = checks._replace(thresholds=uniform, shift=_shift_of(uniform)[..., 0])
        transmitted = self.channel.any(axis=2, keepdims=True)
        degrees = spec.ensemble.variable_degrees[:, None]
        parity = degrees % 2 if format.odd and not format.slope else None
        largest_c2v = min(largest, (1 << format.c2v_bits) - 1)
        variables = self.start.variables._replace(
            channel=_rising(self.channel, largest, parity) * transmitted,
            translation=_rising(self.translation, largest_c2v, 1 if format.odd else None),
            thresholds=_rising(np.maximum(self.thresholds, 1), 2 * largest + 2),
            shift=np.full_like(self.start.variables.shift, format.shift),
        )
        return Tables(checks, variables)

    def design(self, snr_db: float, *, evolved: bool = True) -> Design:
        """The design with these tables. Only one that is `evolved` has its mutual information."""
        stages = tuple(
            Stage(
                check=CheckStage(
                    translation=as_rows(checks.translation),
                    quantizers=checks.quantizers(),
                    offset=int(checks.offset),
                ),
                variable=VariableStage(
                    channel=as_rows(variables.channel),
                    translation=as_rows(variables.translation),
                    quantizers=variables.quantizers(),
                ),
            )
            for checks, variables in self.rounded()
        )
        llrs = (self.amplitudes * self.spec.channel.gain(snr_db)).round(6)
        draft = self.spec.draft(snr_db, tuple(llrs.tolist()), *(stages if evolved else ()))
        return self.spec.finish(replace(draft, stages=stages), tuned=True)


def _rising(values: Floats, largest: int, parity: Ints | int | None = None) -> Ints:
    """The nearest integers from 0 to `largest`, of the given parity, in rising order."""
    if parity is None:
        integers = np.clip(np.floor(values + 0.5), 0, largest)
    else:
        halves = np.clip(np.floor((values - parity) / 2 + 0.5), 0, (largest - parity) // 2)
        integers = 2 * halves + parity
    return np.maximum.accumulate(integers, axis=-1).astype(np.int64)


def _shift_of(thresholds: Floats | Ints) -> Ints:
    """The log2 of a uniform quantizer's step. A single threshold lies in the step's upper half."""
    if thresholds.shape[-1] == 1:
        return np.ceil(np.log2(np.maximum(thresholds, 1))).astype(np.int64)
    return np.round(np.log2(np.maximum(np.diff(thresholds[..., :2]), 1))).astype(np.int64)


def _uniform(thresholds: Floats, largest_shift: int) -> Ints:
    step = 1 << np.minimum(_shift_of(thresholds), largest_shift)
    first = np.clip(np.round(thresholds[..., :1]), 1, step).astype(np.int64)
    return np.asarray(first + step * np.arange(thresholds.shape[-1]))
