"""The circuits of a design, and the iterations that each has time for."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ldpcgen.design import Design, Family, InputError
from ldpcgen.rtl import Hardware
from ldpcgen.rtl.decoders.folding import parallelisms


class Circuit(NamedTuple):
    design: Design | Family
    hardware: Hardware

    def bits_per_clock(self, member: str, iterations: int) -> float:
        return self.hardware.decoder(self.design.with_iterations(iterations)).throughput(member)

    def iterations_for(self, member: str, bits_per_clock: float, counts: range) -> range:
        """Those of the `counts` that leave this throughput."""

        def is_slow(count: int) -> bool:
            return self.bits_per_clock(member, count) < bits_per_clock

        return counts[: 0 if is_slow(counts[0]) else bisect_left(counts, True, key=is_slow)]


def circuits_by_size(design: Design | Family, member: str, given: Hardware) -> Iterator[Circuit]:
    """Those that can be built with the `given` options, the smallest first."""
    code, last = (design.member(name).code for name in (member, design.codes[-1]))
    counts = sorted({*parallelisms(code), *parallelisms(last)})
    options = [replace(given, arch="folded", parallelism=nodes) for nodes in counts]
    # A whole frame in a beat leaves all clocks to the iterations.
    options += [
        replace(given, arch=a, lanes=given.lanes or code.n) for a in ("parallel", "unrolled")
    ]
    for hardware in options:
        with suppress(InputError):
            if hardware.arch == given.arch or not given.arch_is_chosen:
                hardware.decoder(design)
                yield Circuit(design, hardware)
