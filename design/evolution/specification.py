"""What the user asked for, and the way from a draft of the tables to a finished `Design`."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..channels import Channel, channel_for
from ..channels.model import AWGN, ChannelModel
from ..codes.code import Code
from ..record.design import Design
from ..record.kinds import DECODERS, MessageWidths, Saturation, decoder_kind
from ..record.stages import CheckStage, Quantizer, Stage, VariableStage
from ..record.tables import Tables, as_rows
from ..schedules import Rules, rules_of
from ..support import limits
from ..support.errors import InputError
from ..support.jit import Floats, Ints
from ..support.records import Row
from ..support.seams import implementation
from .ensemble import PUNCTURED, Ensemble
from .information import with_erasure
from .state import Densities, Evolution


@dataclass(frozen=True)
class Draft:
    """Tables made for one `snr_db`, and the density evolution that was run with them."""

    snr_db: float
    channel_thresholds: tuple[float, ...]
    stages: tuple[Stage, ...]
    evolution: Evolution


@dataclass(frozen=True)
class Specification(MessageWidths):
    """A decoder's code, channel and widths, without tables. Get a validated one from `specify`."""

    code: Code
    ensemble: Ensemble
    channel: Channel
    decoder: str
    bits: int
    channel_bits: int
    internal_bits: int
    iterations: int
    schedule: str
    posterior_bits: int
    layer_order: Row
    interleaving: int = 1
    saturation: Saturation = "clip"
    both_minima: Row = ()

    @classmethod
    def of(cls, design: Design) -> "Specification":
        ensemble = Ensemble.of(design.code, design.interleaving)
        classes = ensemble.variable_classes, ensemble.check_classes
        if not all(map(np.array_equal, classes, (design.variable_classes, design.check_classes))):
            raise InputError("this design has classes of its own; tune one from design_decoder")
        return cls(ensemble=ensemble, channel=design.channel, **_common_fields(design))

    @property
    def moments(self) -> list[int]:
        """The iterations whose tables are worth trying as static ones."""
        return sorted({self.iterations * eighths // 8 for eighths in (1, 2, 4, 6)})

    def min_sum_stage(
        self, channel: Ints, translation: Ints, quantizer: Quantizer, offset: int = 0
    ) -> Stage:
        """A stage with min-sum check nodes, in which all bits share `channel` and `quantizer`."""
        # A punctured bit's table is all zeros, unless level 0 is an erasure anyway.
        has_table = (self.ensemble.channel_kinds != PUNCTURED) | self.kind.has_zero
        variable = VariableStage(
            channel=as_rows(np.outer(has_table, channel)),
            translation=as_rows(translation),
            quantizers=(quantizer,) * len(has_table),
        )
        return Stage(check=CheckStage(offset=offset), variable=variable)

    def densities(self, amplitudes: Floats, snr_db: float, quick: bool = False) -> Densities:
        channel = self.channel.level_density(amplitudes, snr_db)
        if self.kind.has_zero:
            channel = with_erasure(channel)
        return Densities(self.ensemble, channel, self.levels, self.internal_bits, quick)

    def start(self, amplitudes: Floats, snr_db: float, *, quick: bool = False) -> Evolution:
        schedule = implementation(__package__, self.schedule)
        evolution: Evolution = schedule(self, self.densities(amplitudes, snr_db, quick))
        return evolution

    def draft(self, snr_db: float, thresholds: tuple[float, ...], *stages: Stage) -> Draft:
        """Density evolution through `stages`, behind a channel quantizer of LLR `thresholds`."""
        evolution = self.start(np.array(thresholds) / self.channel.gain(snr_db), snr_db)
        evolution.run(Tables.of(stages, self.levels) if stages else ())
        return Draft(snr_db, thresholds, stages, evolution)

    def finish(self, draft: Draft, *, tuned: bool = False) -> Design:
        at_checks, at_variables = draft.evolution.information()
        return Design(
            **_common_fields(self),
            channel_model=self.channel.model,
            design_ebn0=draft.snr_db,
            tuned=tuned,
            channel_thresholds=draft.channel_thresholds,
            mi_check=tuple(round(value, 9) for value in at_checks),
            mi_variable=tuple(round(value, 9) for value in at_variables),
            stages=draft.stages,
            variable_classes=self.ensemble.variable_classes.tolist(),
            check_classes=self.ensemble.check_classes.tolist(),
        )


def _common_fields(source: Design | Specification) -> dict[str, Any]:
    """The fields that a specification and its design have in common."""
    names = [field.name for field in fields(Specification) if field.name in Design.model_fields]
    return {name: getattr(source, name) for name in names}


def specify(
    code: Code,
    decoder: str,
    bits: int | None,
    internal_bits: int | None,
    iterations: int,
    channel_bits: int | None = None,
    schedule: str = "flooding",
    posterior_bits: int | None = None,
    channel: ChannelModel = AWGN,
) -> Specification:
    kind, rules = decoder_kind(decoder), rules_for(decoder, schedule)
    if bits is None:
        widths = "from {} to {}".format(*rules.message_bits)
        raise InputError(f"{decoder} needs a message width; give --bits, {widths}")
    limits.require_range("the message width", bits, *rules.message_bits)
    if channel_for(code, channel).is_hard:
        if channel_bits not in (None, 1):
            raise InputError(f"a value from {channel.name} has one bit; drop --channel-bits")
        channel_bits = 1
    else:
        channel_bits = bits if channel_bits is None else channel_bits
        limits.require_range("the channel's width", channel_bits, *limits.CHANNEL_BITS)
    if internal_bits is None:
        internal_bits = 8
    limits.require_range("the internal width", internal_bits, *limits.INTERNAL_BITS)
    if kind.min_sum:
        internal_bits = max(bits, channel_bits, limits.INTERNAL_BITS[0])
    if channel_bits > max(bits, internal_bits):
        raise InputError(
            f"a channel value of {channel_bits} bits does not fit in {internal_bits} internal "
            "bits; raise --internal-bits"
        )
    require_decodable(code, iterations)
    return Specification(
        code=code,
        ensemble=Ensemble.of(code, rules.interleaving(code)),
        channel=channel_for(code, channel),
        decoder=decoder,
        bits=bits,
        channel_bits=channel_bits,
        internal_bits=internal_bits,
        iterations=iterations,
        schedule=schedule,
        posterior_bits=rules.posterior_bits(kind, max(bits, channel_bits), posterior_bits),
        layer_order=rules.layer_order(code),
        interleaving=rules.interleaving(code),
    )


def rules_for(decoder: str, schedule: str) -> Rules:
    rules = rules_of(schedule)
    if not rules.has_nodes(decoder_kind(decoder)):
        choices = ", ".join(name for name, kind in DECODERS.items() if rules.has_nodes(kind))
        raise InputError(f"{decoder} has no {schedule} schedule; choose from {choices}")
    return rules


def require_decodable(code: Code, iterations: int) -> None:
    limits.require_range("the number of iterations", iterations, 1, limits.MAX_ITERATIONS)
    code.require_information()
    if code.rate > 1:
        raise InputError("fewer bits are sent than the code carries; puncture fewer")
