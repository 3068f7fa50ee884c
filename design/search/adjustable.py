"""A design's tables as arrays of real numbers, which a search can move in small steps."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..evolution.specification import Specification
from ..record.design import Design
from ..record.stages import CheckStage, Stage, VariableStage
from ..record.tables import Tables, as_rows
from ..support.jit import Floats, Ints

# What a change of tables costs, in adder bits on an edge.
_SWITCH_BITS = 1.0


class Form(NamedTuple):
    """What the variable nodes' hardware is held to.

    Members
    -------
    shift
        Of a uniform quantizer, in all iterations.
    check_bits
        Width of a check message's translated magnitude.
    odd
        Every extrinsic sum is odd, which spares the lowest bit and all negation.
    slope
        What a step of the channel is worth, so that it needs no table; 0 for a free table.
    switches
        With a slope, the only iterations in which the tables may change.
    """

    shift: int
    check_bits: int
    odd: bool
    slope: int = 0
    switches: tuple[int, ...] = ()

    @property
    def cost(self) -> float:
        """Adder bits on an edge, which is what the node's area follows."""
        edge = self.check_bits - 1.5 * self.odd + self.shift / 4
        return edge + self.slope.bit_length() / 4 + _SWITCH_BITS * len(self.switches)


@dataclass(frozen=True, eq=False)
class Adjustable:
    """The arrays are those of `start`. `amplitudes` are the channel quantizer's thresholds."""

    wanted: Specification
    form: Form
    start: Tables
    amplitudes: Floats
    channel: Floats
    translation: Floats
    cuts: Floats
    check_translation: Floats
    check_cuts: Floats

    @classmethod
    def of(cls, wanted: Specification, design: Design, form: Form) -> Self:
        """`design`'s tables, rescaled to the form's shift where the quantizer is uniform."""
        checks, variables = design.tables.checks, design.tables.variables
        own_scale = np.ones(variables.thresholds[..., :1].shape)
        if wanted.kind.variable.uniform:
            own_scale = (1 << form.shift) / variables.thresholds[..., :1]
        # Check messages reach nodes of all classes, so an iteration has one scale.
        scale = np.median(own_scale, axis=1, keepdims=True)
        return cls(
            wanted=wanted,
            form=form,
            start=design.tables,
            amplitudes=design.amplitudes,
            channel=variables.channel * scale,
            translation=variables.translation * scale,
            cuts=variables.thresholds * own_scale,
            check_translation=checks.translation.astype(np.float64),
            check_cuts=checks.thresholds.astype(np.float64),
        )

    @property
    def cost(self) -> float:
        """In adder bits on an edge."""
        form = self.form
        if not form.slope:
            return form.cost
        values = self.whole().variables.translation
        if self.wanted.levels == 2 and not form.switches:
            # Such a node adds up counts, with the sum and the difference of its values as weights.
            low, high = values[0].T
            return float(np.mean(np.bitwise_count(high + low) + np.bitwise_count(high - low))) / 2
        return form._replace(check_bits=int(values.max()).bit_length()).cost

    def frozen(self, iteration: int) -> Self:
        """One iteration's tables in all iterations, and one translation for all check classes."""
        names = "channel", "translation", "cuts", "check_translation", "check_cuts"
        tables = {name: getattr(self, name)[[iteration] * len(self.cuts)] for name in names}
        if not self.wanted.kind.check.translates:
            tables["translation"][:] = np.median(tables["translation"], axis=1, keepdims=True)
        return replace(self, **tables)

    def whole(self) -> Tables:
        """The nearest legal tables."""
        wanted, odd, kind = self.wanted, self.form.odd, self.wanted.kind
        largest = (1 << wanted.internal_bits - 1) - 1
        sent = self.channel.any(axis=2, keepdims=True)
        parity = (wanted.ensemble.variable_degrees % 2)[:, None] if odd else None
        heard = min(largest, (1 << self.form.check_bits) - 1)
        cuts = _rising(np.maximum(self.cuts, 1), 2 * largest + 2)
        check_cuts = _rising(np.maximum(self.check_cuts, 1), 2 * largest + 2)
        if kind.check.uniform:
            check_cuts = _uniform_cuts(self.check_cuts, wanted.internal_bits - wanted.bits + 1)
        checks = self.start.checks._replace(
            translation=np.clip(np.round(self.check_translation), 0, largest).astype(np.int64),
            thresholds=check_cuts,
            shift=_shift_of(check_cuts)[..., 0] if kind.check.uniform else self.start.checks.shift,
        )
        variables = self.start.variables._replace(
            channel=_rising(self.channel, largest, None if self.form.slope else parity) * sent,
            translation=_rising(self.translation, heard, np.array(1) if odd else None),
            thresholds=cuts,
            shift=np.full_like(self.start.variables.shift, self.form.shift),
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
            for checks, variables in self.whole()
        )
        llrs = (self.amplitudes * self.wanted.channel.gain(snr_db)).round(6)
        draft = self.wanted.draft(snr_db, tuple(llrs.tolist()), *stages * evolved)
        return self.wanted.finish(replace(draft, stages=stages), tuned=True)


def _rising(values: Floats, largest: int, parity: Ints | None = None) -> Ints:
    """The nearest whole numbers from 0 to `largest`, of the given parity, in rising order."""
    if parity is None:
        whole = np.clip(np.floor(values + 0.5), 0, largest)
    else:
        whole = (
            2 * np.clip(np.floor((values - parity) / 2 + 0.5), 0, (largest - parity) // 2) + parity
        )
    return np.maximum.accumulate(whole, axis=-1).astype(np.int64)


def _shift_of(cuts: Floats | Ints) -> Ints:
    """A lone threshold lies in the upper half of the first step, as its offset is smaller."""
    if cuts.shape[-1] == 1:
        return np.ceil(np.log2(np.maximum(cuts, 1))).astype(np.int64)
    return np.round(np.log2(np.maximum(cuts[..., 1:2] - cuts[..., :1], 1))).astype(np.int64)


def _uniform_cuts(cuts: Floats, largest_shift: int) -> Ints:
    step = 1 << np.minimum(_shift_of(cuts), largest_shift)
    first = np.clip(np.round(cuts[..., :1]), 1, step).astype(np.int64)
    return np.asarray(first + step * np.arange(cuts.shape[-1]))
