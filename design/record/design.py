"""The `Design` record: all that the simulator and the hardware know about a decoder."""

import hashlib
from dataclasses import fields
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import StrictInt, model_validator

from ..channels import Channel, channel_for
from ..channels.model import AWGN, ChannelModel
from ..codes.blocks import Blocks
from ..codes.code import Code
from ..schedules import Rules, rules_of
from ..support.errors import InputError
from ..support.files import PathLike
from ..support.jit import Bytes, Floats
from ..support.records import Record, Row
from ..support.wording import plural
from .arithmetic import Arithmetic
from .kinds import MessageWidths, Saturation, Schedule
from .stages import Stage
from .tables import Tables
from .validation import validate


class Design(Record, MessageWidths):
    """A decoder for one code. Make one with `design_decoder` or `load_design`.

    Parameters
    ----------
    decoder
        `CHECK-VARIABLE`, `oms`, or `bp`, which has no widths and no tables.
    schedule
        `flooding` or `layered`.
    bits, internal_bits
        Widths of a message and of a translated value, sign included.
    channel_bits
        Width of a channel message; by default `bits`.
    posterior_bits, layer_order
        Only for `layered`: the width at which a posterior saturates, and the block rows, or the
        rows of a code that is not quasi-cyclic, in their order; by default the matrix's.
    saturation
        Only for `layered`: `clip`, or `keep-old`, which leaves a check's old message in a posterior
        that is saturated.
    both_minima
        Only for `layered`, and optional: a number for each level of min1. If min2 is below it, the
        edges that did not send min1 get one level less, which is nearer to min1 boxplus min2.
    interleaving
        Only for `layered`: 1, or the step q of a code that is built as DVB's are, whose block row r
        is then the checks r, r + q, r + 2 q and so on.
    channel_model
        The channel that it was made for.
    design_ebn0
        The Eb/N0 in dB at which the tables were made.
    tuned
        Whether the tables come from the search rather than from the paper's method.
    channel_thresholds
        The LLR magnitudes, at `design_ebn0`, where the channel message's level rises.
    mi_check, mi_variable
        Mutual information of the messages that leave the nodes in each iteration.
    stages
        The tables of each iteration.
    variable_classes, check_classes
        The class of each node.
    """

    # As in `Family`: whether each frame chooses its code, and its number of block rows.
    switches_codes: ClassVar[Literal[False]] = False
    has_rows: ClassVar[Literal[False]] = False

    decoder: str
    schedule: Schedule = "flooding"
    bits: StrictInt = 0
    channel_bits: StrictInt = 0
    internal_bits: StrictInt = 0
    posterior_bits: StrictInt = 0
    saturation: Saturation = "clip"
    both_minima: Row = ()
    layer_order: Row = ()
    interleaving: StrictInt = 1
    iterations: StrictInt
    channel_model: ChannelModel = AWGN
    design_ebn0: float | None = None
    tuned: bool = False
    channel_thresholds: tuple[float, ...] = ()
    mi_check: tuple[float, ...] = ()
    mi_variable: tuple[float, ...] = ()
    stages: tuple[Stage, ...] = ()
    variable_classes: Row = ()
    check_classes: Row = ()
    code: Code

    @property
    def codes(self) -> tuple[str, ...]:
        """The names of the codes that it decodes. A design is its own only member."""
        return (self.code.name,)

    def member(self, name: str | None = None, *, iterations: int | None = None) -> "Design":
        """The design itself. It refuses the choices that only a `Family` offers."""
        if name not in (None, self.code.name) or iterations is not None:
            raise InputError(
                f"this design is for {self.code.name} alone, with {self.iterations} "
                "iterations; --code and --iterations are for a family"
            )
        return self

    def with_iterations(self, iterations: int) -> "Design":
        """The same decoder with another limit. Further iterations have the last one's tables."""
        stages = (self.stages + self.stages[-1:] * iterations)[:iterations]
        return self.model_copy(update={"iterations": iterations, "stages": stages})

    cut_to = with_iterations  # Its earlier name.

    def extreme_members(self) -> "list[Design]":
        return [self]

    @property
    def core_kind(self) -> str:
        """Which kind of top-level circuit decodes it. Each schedule has its own."""
        return self.schedule

    @property
    def rules(self) -> Rules:
        return rules_of(self.schedule)

    @property
    def ties(self) -> Bytes:
        """For each bit, whether a sum of zero counts as negative there."""
        return self.rules.ties(self)

    @property
    def blocks(self) -> Blocks:
        """The circulant blocks that the layers follow."""
        return self.code.blocks_at(self.interleaving)

    @property
    def check_kind(self) -> str:
        return self.kind.check.name

    @property
    def variable_kind(self) -> str:
        return self.kind.variable.name

    @cached_property
    def arithmetic(self) -> Arithmetic:
        self.require_quantized("tables")
        shared = {field.name: getattr(self, field.name) for field in fields(Arithmetic)}
        return self.rules.arithmetic(self, **shared)

    @cached_property
    def tables(self) -> Tables:
        return Tables.of(self.stages, self.levels)

    @property
    def channel(self) -> Channel:
        return channel_for(self.code, self.channel_model)

    @property
    def snr_db(self) -> float:
        """The design point in dB, as the channel measures it."""
        return self.design_ebn0 or 0.0

    @property
    def amplitudes(self) -> Floats:
        """The channel quantizer's thresholds as received amplitudes, before the gain."""
        return np.divide(self.channel_thresholds, self.channel_gain)

    @property
    def channel_gain(self) -> float:
        """The factor from a received amplitude to the LLR that the thresholds apply to."""
        return self.channel.gain(self.snr_db)

    @property
    def static(self) -> bool:
        """Whether all iterations use the same tables."""
        return all(stage == self.stages[0] for stage in self.stages)

    @property
    def has_late_phase(self) -> bool:
        """Whether any iteration limits the messages of satisfied checks."""
        return any(stage.check.satisfied_limit is not None for stage in self.stages)

    @property
    def label(self) -> str:
        """A short description for tables and legends."""
        if self.kind.quantized:
            notes = [self.arithmetic.label, "tuned"] if self.tuned else [self.arithmetic.label]
        else:
            notes = [self.decoder, *self.rules.notes]
        if self.channel_model != AWGN:
            notes.append(self.channel_model.name)
        return ", ".join(notes)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything that decides how frames are received and decoded."""
        labels = {"tuned": True, "mi_check": True, "mi_variable": True, "code": {"name"}}
        labels |= {} if self.kind.own_channel else {"channel_bits": True}
        text = self.model_dump_json(exclude=labels, exclude_defaults=True)  # type: ignore[arg-type]
        return hashlib.sha256(text.encode()).hexdigest()[:32]

    @property
    def description(self) -> str:
        """The label, the code and the design point, in one line."""
        channel = self.channel
        text = f"{self.label} for {self.code.name}, {plural(self.iterations, 'iteration')}"
        # The label has the posterior's width only where that is not the default.
        default = self.rules.posterior_bits(self.kind, max(self.bits, self.channel_bits), None)
        if default and self.posterior_bits == default:
            text += f", {default}-bit posteriors"
        if self.design_ebn0 is not None:
            text += f", designed at {channel.measure} = {self.snr_db:g} dB"
            text += "".join(f" ({k} {v:.3g})" for k, v in channel.figures(self.snr_db).items())
        if channel.measured_snr_db is not None:
            text += f"; its {channel.model.samples:,} samples are at {channel.measured_snr_db:g} dB"
        return text

    def summary(self) -> dict[str, Any]:
        """The figures that `design --json` prints."""
        keys = "decoder bits channel_bits internal_bits iterations tuned design_ebn0"
        keys += " schedule posterior_bits saturation both_minima mi_check mi_variable fingerprint"
        return {key: getattr(self, key) for key in keys.split()} | {
            "channel": self.channel_model.name,
            "measured_ebn0": self.channel.measured_snr_db,
        }

    def save(self, path: PathLike) -> None:
        """Write its design file, as `save_design` does."""
        from .design_file import save_design  # That module imports this one.

        save_design(self, path)

    def require_quantized(self, purpose: str) -> None:
        if not self.kind.quantized:
            raise InputError(f"bp is floating point and has no {purpose}; design another decoder")

    def require_llr_input(self) -> None:
        self.require_quantized("channel quantizer")
        if self.channel.is_hard or self.channel.measured_snr_db is not None:
            given = "hard bits" if self.channel.is_hard else "the messages of its sheet's table"
            raise InputError(f"this design takes {given}, not LLRs; drop --llr-bits")

    @model_validator(mode="before")
    @classmethod
    def _with_channel_bits(cls, given: Any) -> Any:
        return {"channel_bits": given.get("bits", 0)} | given if type(given) is dict else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        validate(self)
        return self
