"""A design together with the transmissions that reach it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ldpcgen.design.channels import Channel
from ldpcgen.design.channels.capacity import capacity_limit, snr_for
from ldpcgen.design.channels.model import AWGN
from ldpcgen.design.record.design import Design
from ldpcgen.design.support.errors import InputError, warn
from ldpcgen.design.support.jit import Floats, Ints

from .filler import with_filler
from .rate_matching import RateMatching
from .rows import with_rows
from .shape import require_nr

Transmissions = RateMatching | Iterable[RateMatching]
# The share of the checks that may only add noise before that gets a warning.
_MOST_NOISY = 0.25
# 5G expects no block to decode above this rate. Toward 1, the gain would have no bound.
_HIGHEST_RATE = 0.95


class Link(Design):
    """Stands in for its design where frames are received or simulated, and is never saved.

    Its channel has the rate of all transmissions together, and its fingerprint covers them.
    """

    transmissions: tuple[RateMatching, ...]
    design_rate: float

    @property
    def channel(self) -> Channel:
        sent = sum(each.length for each in self.transmissions)
        return replace(super().channel, rate=self.code.k / sent)

    @cached_property
    def snr_db(self) -> float:
        """The Eb/N0 that sets the gain: as far above capacity as the design is at its own rate."""
        bits = {count: int((self.copies == count).sum()) for count in self._counts}
        information = min(self.code.k, _HIGHEST_RATE * sum(bits.values()))
        designed = replace(self.channel, rate=self.design_rate)
        gap = super().snr_db - snr_for(designed, min(designed.rate, _HIGHEST_RATE))
        return capacity_limit(self.channel, information, bits) + gap

    @property
    def label(self) -> str:
        return f"{super().label} ({' + '.join(each.label for each in self.transmissions)})"

    @cached_property
    def copies(self) -> Ints:
        """How often each bit of the code is sent."""
        positions = np.concatenate([each.positions for each in self.transmissions])
        return np.bincount(positions, minlength=self.code.n)[: self.code.n]

    def level_densities(self, snr_db: float) -> dict[int, Floats]:
        """The density of a transmitted bit's channel message, by its number of copies."""
        return {
            count: self.channel.combined_density(self.amplitudes, snr_db, count)
            for count in self._counts
        }

    @property
    def _counts(self) -> list[int]:
        return list(map(int, np.flatnonzero(np.bincount(self.copies)[1:]) + 1))


def rows_needed(transmissions: Sequence[RateMatching]) -> int:
    return max(each.rows for each in transmissions)


def linked(design: Design, transmissions: Transmissions) -> Design:
    """A `Link` with the transmissions' filler bits, and no more rows than they reach.

    Without transmissions, the design itself.
    """
    sent = (transmissions,) if isinstance(transmissions, RateMatching) else tuple(transmissions)
    if not sent:
        return design
    if design.channel_model != AWGN:
        raise InputError(
            f"rate matching works only on awgn, not on {design.channel_model.name}; "
            "drop --rate-match, and give the bits that are not sent to --puncture"
        )
    shape, filler = require_nr(design.code), sent[0].filler
    blocks = {(each.graph, each.lifting, each.filler) for each in sent}
    if blocks != {(shape.graph, shape.lifting, filler)} or filler < shape.filler:
        raise InputError(
            f"each transmission must be for {design.code.name}, and with the same filler bits"
        )
    filled = with_rows(with_filler(design, filler - shape.filler), rows_needed(sent))
    fields = {name: getattr(filled, name) for name in Design.model_fields}
    link = Link.model_construct(**fields, transmissions=sent, design_rate=design.code.rate)
    if not link.copies.any():
        raise InputError(
            f"none of the bits that are sent is in {design.code.name}; "
            f"design for {rows_needed(sent)} base rows"
        )
    if shape.rows < rows_needed(sent):
        lost = sum(each.length for each in sent) - link.copies.sum()
        warn(
            f"{lost} of the bits that are sent lie beyond this design's {shape.rows} base rows and "
            f"go unused; one for {rows_needed(sent)} rows would use them"
        )
    _warn_of_inexact_erasures(link)
    return link


def _warn_of_inexact_erasures(link: Link) -> None:
    code, positions = link.code, link.code.transmitted_positions
    erased = positions[link.copies[positions] == 0]
    if not (link.kind.quantized and len(erased)):
        return
    tables, graph = link.tables.variables, code.graph
    if tables.channel[:, np.take(link.variable_classes, erased), 0].any():
        warn(
            f"this design's channel message has no level for an erasure, so the {len(erased)} bits "
            "that are not sent count as weak zeros; design with --channel-bits above --bits"
        )
        return
    degree_one = erased[graph.variable_degrees[erased] == 1]
    their_checks = graph.edge_check[graph.variable_edges[graph.variable_start[degree_one]]]
    noisy = tables.translation[:, np.take(link.check_classes, their_checks), 0].any(axis=0)
    if noisy.sum() > _MOST_NOISY * code.m:
        warn(
            f"{noisy.sum()} of the {code.m} checks have a parity bit that is not sent, and add "
            "noise, as this design's level 0 has a value above 0; oms has no such loss"
        )
