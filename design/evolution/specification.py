"""What the user asked for, and the way from tables to a finished `Design`."""

from dataclasses import dataclass

import numpy as np

from ..channels import Channel, channel_for
from ..codes.code import Code
from ..record.design import Design
from ..record.kinds import DecoderKind, Schedule, decoder_kind
from ..record.stages import Stage
from ..record.tables import Tables
from ..support import limits
from ..support.errors import InputError
from ..support.jit import Floats
from ..support.seams import implementation
from .ensemble import Ensemble
from .flooding import Flooding
from .information import with_erasure
from .state import Densities


@dataclass(frozen=True)
class Draft:
    """Tables made at one quality of the channel, and how density evolution fares with them."""

    quality: float
    channel_thresholds: tuple[float, ...]
    stages: tuple[Stage, ...]
    evolution: Flooding


@dataclass(frozen=True)
class Specification:
    """Get a validated one from `specify`."""

    code: Code
    ensemble: Ensemble
    channel: Channel
    decoder: str
    bits: int
    channel_bits: int
    internal_bits: int
    iterations: int
    schedule: Schedule = "flooding"

    @property
    def kind(self) -> DecoderKind:
        return decoder_kind(self.decoder, self.bits, self.channel_bits)

    @property
    def levels(self) -> int:
        return 1 << self.bits - 1

    @property
    def channel_levels(self) -> int:
        return 1 << self.channel_bits - 1

    @property
    def moments(self) -> list[int]:
        """The iterations whose tables are worth trying as static ones."""
        return sorted({self.iterations * eighths // 8 for eighths in (1, 2, 4, 6)})

    def densities(self, amplitudes: Floats, quality: float, quick: bool = False) -> Densities:
        sent = self.channel.level_density(amplitudes, quality)
        if self.kind.has_zero:
            sent = with_erasure(sent)
        return Densities(self.ensemble, sent, self.levels, self.internal_bits, quick)

    def start(self, amplitudes: Floats, quality: float, *, quick: bool = False) -> Flooding:
        schedule: type[Flooding] = implementation(__package__, self.schedule)
        return schedule(self.kind, self.densities(amplitudes, quality, quick))

    def draft(self, quality: float, thresholds: tuple[float, ...], *stages: Stage) -> Draft:
        """Density evolution through `stages`, behind a channel quantizer of LLR `thresholds`."""
        evolution = self.start(np.array(thresholds) / self.channel.gain(quality), quality)
        evolution.run(Tables.of(stages, self.levels) if stages else ())
        return Draft(quality, thresholds, stages, evolution)

    def finish(self, draft: Draft, *, tuned: bool = False) -> Design:
        at_checks, at_variables = draft.evolution.information()
        return Design(
            decoder=self.decoder,
            schedule=self.schedule,
            bits=self.bits,
            channel_bits=self.channel_bits,
            internal_bits=self.internal_bits,
            iterations=self.iterations,
            design_ebn0=draft.quality,
            tuned=tuned,
            channel_thresholds=draft.channel_thresholds,
            mi_check=tuple(round(value, 9) for value in at_checks),
            mi_variable=tuple(round(value, 9) for value in at_variables),
            stages=draft.stages,
            variable_classes=self.ensemble.variable_classes.tolist(),
            check_classes=self.ensemble.check_classes.tolist(),
            code=self.code,
        )


def specify(
    code: Code,
    decoder: str,
    bits: int | None,
    internal_bits: int | None,
    iterations: int,
    channel_bits: int | None = None,
) -> Specification:
    kind = decoder_kind(decoder)
    if bits is None:
        raise InputError(f"{decoder} needs a message width; give --bits, from 2 to 5")
    limits.require_range("the message width", bits, *limits.MESSAGE_BITS)
    if channel_bits is None:
        channel_bits = bits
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
    ensemble, channel = Ensemble.of(code), channel_for(code)
    return Specification(
        code, ensemble, channel, decoder, bits, channel_bits, internal_bits, iterations
    )


def require_decodable(code: Code, iterations: int) -> None:
    limits.require_range("the number of iterations", iterations, 1, limits.MAX_ITERATIONS)
    code.require_information()
    if code.rate > 1:
        raise InputError("fewer bits are sent than the code carries; puncture fewer")
