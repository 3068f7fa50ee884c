"""The search of `fit`. The number of nodes decides most of the area, so each schedule's circuits
are tried from the smallest on, with all the iterations that the throughput allows. In the first
that meets the error rate, the messages are then narrowed."""

import warnings
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ldpcgen.design import Code, Design, Family, InputError, design_decoder, load_family
from ldpcgen.design.channels.capacity import snr_for
from ldpcgen.design.families.family_file import ready_file
from ldpcgen.design.families.sources import Codes
from ldpcgen.design.support.errors import InputWarning
from ldpcgen.design.support.progress import Progress
from ldpcgen.rtl import Hardware
from ldpcgen.sim.montecarlo.loss import affordable, sum_product_for
from ldpcgen.sim.montecarlo.simulation import simulate
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import snr_for_fer

from ..evaluation.operating_point import error_rate, lowest_simulated_fer
from ..synth.area import synthesize
from ..synth.placement import room_on
from ..tuning.family import design_family, draft_family
from ..tuning.floor import lower_floor
from ..tuning.recommendation import recommend
from ..tuning.tuner import tune
from .requirement import Finding, Requirement
from .sizing import Circuit, circuits_by_size

_MOST_ITERATIONS = 50
# Tables serve other iteration limits nearly as well, so they are made only for these.
_DESIGNED_ITERATIONS = 5, 10, 20, 40
# A bit less costs more than this, so without so much to spare it is not tried.
_SPARE_DB = 0.05
# Not the frames that tuned a design, nor those that will confirm it.
_SEED = 0xF17
Model = Design | Family


@dataclass
class Search:
    """`target` has the options of `synthesize`, and `misses` each schedule's last failures."""

    source: Code | Codes
    channel: str
    need: Requirement
    given: Hardware
    target: dict[str, Any]
    jobs: int | None
    progress: Progress
    misses: dict[tuple[str, str], Finding] = field(default_factory=dict)
    _designs: dict[tuple[Any, ...], Model] = field(default_factory=dict)

    @cached_property
    def drafts(self) -> list[Model]:
        """For each schedule, a decoder that needs no tuning, and is smaller than any that does."""
        if isinstance(source := self.source, Codes):
            return [draft_family(source, _MOST_ITERATIONS, bits=2)]
        plain: dict[str, Any] = {"bits": 2, "channel": self.channel, "design_ebn0": 4.0}
        return [design_decoder(source, "oms", schedule=s, **plain) for s in ("layered", "flooding")]

    @cached_property
    def member(self) -> str:
        """The code whose throughput counts: by default a family's quickest."""
        if self.need.member or isinstance(self.source, Code):
            return self.drafts[0].member(self.need.member).code.name
        top = self.given.decoder(self.drafts[0])
        return max(top.members(), key=top.throughput)

    @cached_property
    def snrs_db(self) -> dict[str, float]:
        """By code, where the FER is required."""
        need, draft, snrs_db = self.need, self.drafts[0].with_iterations(_MOST_ITERATIONS), {}
        if need.ebn0 is not None:
            return {self.member: need.ebn0}
        for each in [draft.member(self.member)] if need.member else draft.extreme_members():
            if need.fer < lowest_simulated_fer(each):
                raise InputError("sum-product cannot be simulated down to this FER; give --ebn0")
            self.progress(f"simulating sum-product for {each.code.name}", 0)
            # From capacity upward, as a point without errors is the slowest.
            start = each.model_copy(update={"design_ebn0": snr_for(each.channel, each.code.rate)})
            stop = Stop(errors=40, max_frames=round(400 / need.fer))
            ideal = snr_for_fer(sum_product_for(start), need.fer, stop, _SEED, self.jobs)
            snrs_db[each.code.name] = round(ideal + need.max_loss, 2)
        return snrs_db

    def require_usable_options(self) -> None:
        """Refuse those that rule out the smallest kind of circuit, unless --arch does."""
        plain = Hardware(arch=self.given.arch)
        built = (each for each in self.drafts if any(circuits_by_size(each, self.member, plain)))
        self.given.decoder(next(built, self.drafts[-1]))

    def smallest(self, clock_mhz: float) -> Circuit | None:
        found: list[Circuit] = []
        for draft in self.drafts:
            found += self._of_schedule(draft, clock_mhz, min(map(self._size, found), default=0))
        return min(found, key=self._size, default=None)

    def _of_schedule(self, draft: Model, clock_mhz: float, to_beat: float) -> list[Circuit]:
        circuits, mbps = list(circuits_by_size(draft, self.member, self.given)), self.need.mbps
        if not circuits or not (counts := self._iteration_counts(draft)):
            return []
        for circuit in circuits:
            least = Circuit(draft.with_iterations(counts[0]), circuit.hardware)
            if not (allowed := circuit.iterations_for(self.member, mbps / clock_mhz, counts)):
                most = clock_mhz * circuit.bits_per_clock(self.member, counts[0])
                how = f"{circuit.hardware.label}, with sum-product's {counts[0]} iterations"
                self._miss(draft, "Mb/s", mbps, most, how)
            elif not self._has_room(least) or (to_beat and self._size(least) >= to_beat):
                break
            elif found := list(self._narrowest(circuit, allowed)):
                return list(filter(self._has_room, found))
        return []

    def _iteration_counts(self, draft: Model) -> range:
        """From the fewest with which sum-product may meet the error rate, to ample ones."""

        def is_enough(count: int) -> bool:
            for code, snr_db in self.snrs_db.items():
                ideal = sum_product_for(draft.with_iterations(count).member(code))
                frames, fer = affordable(ideal).max_frames, self.need.fer
                (point,) = simulate(ideal, snr_db, max_frames=frames, jobs=self.jobs)
                if point.fer_interval[0] > fer:
                    if count == _MOST_ITERATIONS:
                        how = f"even by sum-product, with {count} iterations"
                        self._miss(draft, f"FER at {snr_db:g} dB", fer, point.fer, how)
                    return False
            return True

        self.progress(f"finding the iterations that {draft.schedule} sum-product needs", 0)
        fewest = bisect_left(range(_MOST_ITERATIONS + 1), True, lo=1, key=is_enough)
        return range(fewest, min(max(3 * fewest, 10), _MOST_ITERATIONS) + 1)

    def _narrowest(self, circuit: Circuit, counts: range) -> Iterator[Circuit]:
        """The recommended design that will do, and then offset min-sum, if that will too."""
        for is_min_sum in (False, True) if isinstance(self.source, Code) else (False,):
            best = None
            for bits in (4, 3, 2):
                if best and not self._meets(best, _SPARE_DB):
                    break
                design = self._design(circuit.design.schedule, is_min_sum, bits, counts[-1])
                if not self._meets(design):
                    break
                best = design
                if circuit.hardware.arch == "unrolled":  # Each iteration has nodes of its own.
                    fewest = next(n for n in counts if self._meets(design.with_iterations(n)))
                    yield Circuit(design.with_iterations(fewest), circuit.hardware)
            if not best:
                return
            yield Circuit(best, circuit.hardware)

    def _design(self, schedule: str, is_min_sum: bool, bits: int, count: int) -> Model:
        iterations = min(_DESIGNED_ITERATIONS, key=lambda each: max(each / count, count / each))
        if (key := (schedule, is_min_sum, bits, iterations)) not in self._designs:
            source, work = self.source, dict[str, Any](jobs=self.jobs, progress=self.progress)
            sizes: dict[str, Any] = {"bits": bits, "iterations": iterations}
            options: dict[str, Any] = sizes | {"schedule": schedule, "channel": self.channel}
            if isinstance(source, Code) and is_min_sum:
                # That the start is already the best is no news to the user.
                with warnings.catch_warnings(action="ignore", category=InputWarning):
                    self._designs[key] = tune(design_decoder(source, "oms", **options), **work)
            elif isinstance(source, Code):
                self._designs[key] = recommend(source, **options, **work).design
            elif bits == 4 and ready_file(source.name):
                self._designs[key] = load_family(source.name)
            else:
                self._designs[key] = design_family(source, **sizes, **work)
        design, fer = self._designs[key].with_iterations(count), self.need.fer
        if design.switches_codes or fer >= lowest_simulated_fer(design) or self._meets(design):
            return design
        return lower_floor(design, fer, jobs=self.jobs, progress=self.progress).design

    def _meets(self, design: Model, spare_db: float = 0) -> bool:
        """Beyond what chance can explain."""
        fer, work = self.need.fer, {"seed": _SEED, "jobs": self.jobs, "progress": self.progress}
        for code, snr_db in self.snrs_db.items():
            if (high := error_rate(design.member(code), snr_db - spare_db, fer, **work).high) > fer:
                how = f"{design.label}, {design.iterations} iterations: the 95% interval's top"
                self._miss(design, f"FER at {snr_db - spare_db:g} dB", fer, high, how)
                return False
        return True

    def _size(self, circuit: Circuit, figure: str | None = None) -> float:
        area = synthesize(*circuit, **self.target, progress=self.progress)
        return float((area.decoder or {})[figure or area.size])

    def _has_room(self, circuit: Circuit) -> bool:
        for name, most in room_on(self.need.device).items() if self.need.device else ():
            if (used := self._size(circuit, name)) > most:
                how = f"{circuit.hardware.label}, {circuit.design.label}"
                self._miss(circuit.design, name, most, used, how)
                return False
        return True

    def _miss(self, design: Model, name: str, required: float, found: float, how: str) -> None:
        miss = Finding(name, required, found, False, f"{design.schedule}: {how}")
        self.misses[design.schedule, name] = miss
