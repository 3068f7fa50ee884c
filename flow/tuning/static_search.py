"""The search behind the recommended layered design: its tables, widths and rules, by measurement.

Several codes may be given, which then share all but their gains and their values.
"""

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from ldpcgen.design.channels.capacity import snr_for
from ldpcgen.design.evolution.specification import Specification
from ldpcgen.design.record.kinds import Saturation
from ldpcgen.design.schedules.layered import WIDEST_POSTERIOR, LayeredArithmetic
from ldpcgen.design.search.cross_entropy import best_gain
from ldpcgen.design.search.static_starts import static_starts
from ldpcgen.design.search.static_tables import StaticTables, value_scale
from ldpcgen.design.support.progress import Progress
from ldpcgen.design.support.records import Row
from ldpcgen.sim.montecarlo.hard_frames import HardFrames
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.trial import MIN_FRAMES, TUNING_SEED
from ldpcgen.sim.montecarlo.waterfall import snr_for_fer
from ldpcgen.sim.montecarlo.workers import job_count

from .budget import Budget
from .descent import Candidates, Descent, Sample

# The waterfall is seen at this FER, through this share of its frames; the floor at the lowest FER
# that gives so many failures.
_WATERFALL_FER, _HARD_SHARE, _FLOOR_FAILURES = 0.02, 1 / 8, 60
# A long code's waterfall is so steep that few frames tell two decoders apart.
LONG_CODE, _FEWEST_LONG_FRAMES = 10_000, 128
# As LLRs. At low rates a tenth matters, which is finer than a step of the descent.
_MORE_OFFSETS = 0.0, -0.16, -0.08, 0.08, 0.16, 0.3
_WIDER_SWEEPS = 2
_PLAIN_SEED, _FLOOR_SEED, _FRESH_SEED = 100, 200, 300
# In nepers: what chance and the price of LUTs can explain, and what a sweep would not make up.
_CHANCE, _HOPELESS = 0.4, 0.8


@dataclass(frozen=True)
class Freedom:
    """What the search may choose besides the tables."""

    both_minima: bool = False
    posterior_bits: bool = False
    fewer_bits: bool = False

    @classmethod
    def beside(cls, spec: Specification, given: Collection[str]) -> "Freedom":
        """That of a recommended design, whose user has `given` some widths."""
        fewer_bits = "bits" not in given and spec.kind.has_zero
        return cls(spec.bits > 2, "posterior_bits" not in given, fewer_bits)


@dataclass(frozen=True)
class StaticSearch:
    budget: Budget
    jobs: int | None
    progress: Progress

    def best(
        self, specs: Sequence[Specification], free: Freedom, shorter: Mapping[str, Specification]
    ) -> tuple[Candidates, Descent]:
        """The tables for each code, and the frames that chose them.

        `shorter` has, by a code's name, any shorter one of the same base matrix that will use its
        tables too. The floor is then that one's.
        """
        start, snrs_db = self._start([_with_room(each, free) for each in specs], free.both_minima)
        best, snrs_db = self._for_the_waterfall(start, snrs_db)
        samples = [
            self._with_floor(tables, snr_db, len(best), shorter.get(tables.spec.code.name))
            for tables, snr_db in zip(best, snrs_db, strict=True)
        ]
        descent = self._descent(samples)
        work = self.budget.sweep_work * len(specs) ** 0.5
        best = _cheapest(descent, descent.sweep(best, work), free, work)
        # Steps that fitted only the frames of the search would show on others.
        fresh = [
            self.plain_scores(pair, sample.snr_db, _FRESH_SEED)
            for *pair, sample in zip(best, start, descent.samples, strict=True)
        ]
        now, before = np.mean(fresh, axis=0)
        return (best if now < before + _CHANCE else start), descent

    def with_a_bit_more(
        self, spec: Specification, tables: StaticTables, descent: Descent, free: Freedom
    ) -> StaticTables:
        """Tables for wider messages than `spec`'s. They keep the channel quantizer of `tables`, so
        the frames of the floor, which cost most, serve again."""
        spec, (sample,) = _with_room(replace(spec, bits=spec.bits + 1), free), descent.samples

        def starts(more_offset: float) -> list[Candidates]:
            options = static_starts(spec, sample.snr_db, free.both_minima, more_offset)
            return [(replace(each, amplitudes=tables.amplitudes),) for each in options]

        shape = np.argmin(descent.scores(*starts(0)))
        best = descent.best_of(*(starts(more)[shape] for more in _MORE_OFFSETS))
        # There are twice the levels, and each frame is slower to simulate.
        work, snr_db = self.budget.sweep_work / 4, sample.snr_db
        for seed in range(_WIDER_SWEEPS):
            waterfall = self.sample(best[0], snr_db, seed)
            best, snr_db = self._descent([waterfall]).sweep(best, work), waterfall.snr_db
        best = descent.sweep(best, work / 3, ("onward",))
        return with_best_posterior(descent, best, 0)[0]

    def _for_the_waterfall(
        self, best: Candidates, snrs_db: list[float]
    ) -> tuple[Candidates, list[float]]:
        """Each sweep has new frames, at the SNR that the tables now need."""
        for seed in range(self.budget.waterfall_sweeps):
            descent = self._descent([*map(self.sample, best, snrs_db, [seed] * len(best))])
            before, best = best, descent.sweep(best, self.budget.sweep_work * len(best) ** 0.5)
            snrs_db, gain = [s.snr_db for s in descent.samples], descent.scores(before, best)
            if seed and gain[0] - gain[1] < _CHANCE:
                break
            best = tuple(map(self.with_best_gain, best, snrs_db))
        return best, snrs_db

    def _descent(self, samples: list[Sample]) -> Descent:
        return Descent(samples, self.jobs, self.progress)

    def _frame_count(self, tables: StaticTables) -> int:
        count = self.budget.candidate_work // (tables.spec.code.edges * tables.spec.iterations)
        if count < MIN_FRAMES and tables.spec.code.n > LONG_CODE:
            return max(int(count) // _FEWEST_LONG_FRAMES, 1) * _FEWEST_LONG_FRAMES
        # Whole sets of lanes.
        return max(int(min(count, self.budget.most_candidate_frames)) // MIN_FRAMES, 1) * MIN_FRAMES

    def snr_for(self, tables: StaticTables, near_db: float, fer: float, most: int = 1024) -> float:
        stop = Stop(errors=25, max_frames=most)
        return round(snr_for_fer(tables.design(near_db), fer, stop, TUNING_SEED, self.jobs), 3)

    def plain_frames(self, tables: StaticTables, snr_db: float, seed: int) -> HardFrames:
        """They were not selected, so each channel quantizer can get the same noise."""
        count = self._frame_count(tables)
        if tables.spec.code.n <= LONG_CODE:
            count *= 2
        return HardFrames.plain(tables.design(snr_db), snr_db, count, TUNING_SEED + seed)

    def plain_score(self, tables: StaticTables, snr_db: float, seed: int = _PLAIN_SEED) -> float:
        return self.plain_frames(tables, snr_db, seed).score(tables.design(snr_db))

    def plain_scores(
        self, options: Sequence[StaticTables], snr_db: float, seed: int = _PLAIN_SEED
    ) -> list[float]:
        with ThreadPoolExecutor(job_count(self.jobs)) as pool:
            return list(pool.map(lambda each: self.plain_score(each, snr_db, seed), options))

    def _waterfall_of(self, spec: Specification, both_minima: bool) -> float:
        """An SNR at which the likeliest start loses about a tenth of the frames."""
        self.progress(f"finding the waterfall of {spec.code.name}", 0)
        snr_db = min(snr_for(spec.channel, min(spec.code.rate, 0.95)) + 1.5, spec.channel.best)
        return self.snr_for(static_starts(spec, snr_db, both_minima)[0], snr_db, 0.1)

    def _start(self, specs: list[Specification], both: bool) -> tuple[Candidates, list[float]]:
        """The thresholds that suit all codes best, with each code's best gain and offset."""
        snrs_db = [self._waterfall_of(spec, both) for spec in specs]
        by_shape: dict[Row, list[tuple[float, int]]] = {}
        for spec, snr_db in zip(specs, snrs_db, strict=True):
            options = static_starts(spec, snr_db, both)
            scores = self.plain_scores(options, snr_db)
            for shape in dict.fromkeys(each.thresholds for each in options):
                places = (at for at, each in enumerate(options) if each.thresholds == shape)
                by_shape.setdefault(shape, []).append(min((scores[at], at) for at in places))
        chosen = min(by_shape.values(), key=lambda each: sum(score for score, _ in each))
        best = []
        for spec, snr_db, (_, at) in zip(specs, snrs_db, chosen, strict=True):
            options = [static_starts(spec, snr_db, both, more)[at] for more in _MORE_OFFSETS]
            best.append(options[int(np.argmin(self.plain_scores(options, snr_db)))])
        table = best[len(best) // 2].both_minima
        return tuple(replace(each, both_minima=table) for each in best), snrs_db

    def sample(self, tables: StaticTables, near_db: float, seed: int) -> Sample:
        among = round(self._frame_count(tables) / _HARD_SHARE)
        snr_db = self.snr_for(tables, near_db, _WATERFALL_FER, among)
        return Sample(snr_db, self._hard_frames(tables, snr_db, among, seed))

    def _hard_frames(
        self, tables: StaticTables, snr_db: float, among: int, seed: int
    ) -> HardFrames:
        # On the frames that they find hardest themselves, any change would seem to gain.
        # In a long code's steep waterfall, a coarser decoder would lose all frames alike.
        other = tables.similar() if tables.spec.code.n > LONG_CODE else tables.coarser()
        count, seed = self._frame_count(tables), TUNING_SEED + seed
        frames = HardFrames.drawn(other.design(snr_db), snr_db, among, count, seed, self.jobs)
        return frames.balanced(tables.design(snr_db))

    def _with_floor(
        self, tables: StaticTables, near_db: float, codes: int, shorter: Specification | None
    ) -> Sample:
        sample = self.sample(tables, near_db, seed=_FLOOR_SEED + 1)
        waterfall_db = sample.snr_db
        if shorter:
            tables = tables.for_code(shorter)
            sample = replace(sample, floor_tables=tables)
            waterfall_db = self.snr_for(tables, waterfall_db, _WATERFALL_FER, 4096)
        code = tables.spec.code
        self.progress(f"collecting the frames of the floor of {code.name}", 0)
        # Most frames end after a part of the iterations, and drawing one costs as much as four.
        work = code.edges * (4 + tables.spec.iterations / 3)
        among = int(self.budget.floor_work / codes**0.5 / work)
        # A long code's frames do not fit the caches, and each takes twice the time.
        among //= 2 if code.n > LONG_CODE else 1
        among = int(np.clip(among, 16 * MIN_FRAMES, self.budget.most_floor_frames))
        fer = _FLOOR_FAILURES / among
        snr_db = self.snr_for(tables, waterfall_db, fer, among // 8)
        floor = self._hard_frames(tables, snr_db, among, _FLOOR_SEED)
        slope = max(snr_db - waterfall_db, 0.01) / max(np.log(_WATERFALL_FER / fer), 1)
        return replace(sample, floor=floor, db_per_neper=slope)

    def with_best_gain(self, tables: StaticTables, snr_db: float) -> StaticTables:
        def score(factor: float) -> float:
            return self.plain_score(tables.with_amplitudes(factor), snr_db - 0.05)

        with ThreadPoolExecutor(job_count(self.jobs)) as pool:
            return tables.with_amplitudes(best_gain(score, 0.15, pool.map)[1])


def choices_in_words(chosen: LayeredArithmetic) -> str:
    rule = "keep a check's old message while they are saturated"
    if not chosen.keeps_old:
        rule = "are clipped" if chosen.saturates else "never saturate"
    return (
        f"by simulation of the waterfall and the floor: {chosen.bits}-bit messages; "
        f"{'a' if chosen.both_minima else 'no'} table of both minima; "
        f"{chosen.posterior_width}-bit posteriors, which {rule}"
    )


def _with_room(spec: Specification, free: Freedom) -> Specification:
    """With a posterior that does not hinder the search."""
    bits = 7 + value_scale(spec).bit_length() if free.posterior_bits else spec.posterior_bits
    return replace(spec, saturation="keep-old", posterior_bits=bits)


def _cheapest(descent: Descent, best: Candidates, free: Freedom, work: float) -> Candidates:
    """Without each feature that does not pay for its LUTs."""

    def tuned(cheap: Candidates, *kinds: str) -> Candidates:
        now, then = descent.scores(best, cheap)
        return descent.sweep(cheap, work / 3, kinds) if then < now + _HOPELESS else cheap

    if free.fewer_bits:
        best = descent.best_of(best, tuned(tuple(each.with_fewer_bits() for each in best)))
    if best[0].both_minima:
        plain = tuple(replace(each, both_minima=()) for each in best)
        best = descent.best_of(best, tuned(plain, "offset", "value"))
    options = [with_best_posterior(descent, best, 2 if free.posterior_bits else 0)]
    narrow = _with_posterior(best, best[0].posterior_bits - 1)
    # Without room, a frame that lingers is now and then lost whole, even with keep-old. A long
    # code's frames are too few to show that.
    is_seen = best[0].spec.code.n <= LONG_CODE
    if free.posterior_bits and is_seen and all(each.is_valid for each in narrow):
        options.append(with_best_posterior(descent, tuned(narrow, "onward", "value"), 0))
    return descent.best_of(*options)


def _with_posterior(best: Candidates, bits: int, saturation: Saturation = "keep-old") -> Candidates:
    return tuple(replace(each, posterior_bits=bits, saturation=saturation) for each in best)


def with_best_posterior(descent: Descent, best: Candidates, more_bits: int) -> Candidates:
    """With either saturation rule, and up to so many more bits."""
    bits, options = best[0].posterior_bits, []
    for width in range(bits, min(bits + more_bits, WIDEST_POSTERIOR) + 1):
        clipped = _with_posterior(best, width, "clip")
        if all(each.has_room for each in clipped):
            options.append(clipped)
        options.append(_with_posterior(best, width))
    return descent.best_of(*options)
