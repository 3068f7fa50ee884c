"""The design of a family: a few codes are tuned, and every other takes the tables that suit it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ldpcgen.design import Code, Design, InputError, design_decoder
from ldpcgen.design.evolution.specification import Specification, specify
from ldpcgen.design.families.family import Family
from ldpcgen.design.families.shared_tables import SharedTables
from ldpcgen.design.families.sharing import (
    Choice,
    family_of,
    group_by_base_matrix,
    shared_tables_of,
)
from ldpcgen.design.families.sources import Codes, read_codes
from ldpcgen.design.record.kinds import decoder_kind
from ldpcgen.design.record.tables import as_rows
from ldpcgen.design.search.layered import LayeredTables, best_factor, best_layered
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.design.support.records import Row
from ldpcgen.sim.montecarlo.trial import Trial

from .recommendation import DECODER, usual_widths
from .waterfall import searched

_MOST_SETS = 5
# What a set of tables of its own must gain for a code, as it costs a few LUTs in each node.
_SET_DB = 0.015
_GAIN_REACH = 0.2


def design_family(
    codes: str | Sequence[PathLike | Code] | Codes,
    decoder: str | None = None,
    *,
    bits: int | None = None,
    channel_bits: int | None = None,
    internal_bits: int | None = None,
    posterior_bits: int | None = None,
    iterations: int = defaults.ITERATIONS,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Family:
    """One layered decoder for several quasi-cyclic codes, tuned by simulation.

    Parameters
    ----------
    codes
        A family's name, as `802.11n`, or a list of names, files and codes.
    decoder
        `min-uniform`, `min-nonuniform` or `oms`. By default it is the recommended design's, and so
        are the widths. The other options are those of `design_decoder` and `tune`.
    """
    found = codes if isinstance(codes, Codes) else read_codes(codes)
    widths: dict[str, Any] = {"bits": bits, "channel_bits": channel_bits}
    widths |= {"internal_bits": internal_bits, "posterior_bits": posterior_bits}
    if decoder is None:
        decoder = DECODER
        widths["bits"], widths["channel_bits"] = usual_widths(bits, channel_bits, internal_bits)
    if not decoder_kind(decoder).quantized:
        raise InputError("bp has no tables to share and no hardware; design each code alone")
    kin = group_by_base_matrix(found.codes, has_rows=found.has_rows)
    samples = sorted((code for each in kin for code in each.samples), key=lambda code: code.rate)

    def wanted(code: Code) -> Specification:
        return specify(code, decoder, iterations=iterations, schedule="layered", **widths)

    for code in samples:
        wanted(code)
    middle = samples[len(samples) // 2]
    told = within(progress, middle.name)
    first = design_decoder(
        middle, decoder, **widths, schedule="layered", iterations=iterations, progress=told
    )
    first = searched(first, True, jobs, told)
    search = _Search(first, wanted, jobs)
    spread = np.linspace(0, len(samples) - 1, _MOST_SETS).round().astype(int)
    anchors = {samples[at].name for at in spread} - {middle.name}
    # Outward from the middle, so that each code starts from a neighbour. Sets are found first.
    samples.sort(key=lambda code: (code.name not in anchors, abs(code.rate - middle.rate)))
    for done, code in enumerate(samples):
        progress(f"{code.name}, choosing tables", done / len(samples))
        search.choose(code, may_add_set=code.name in anchors and not first.kind.min_sum)
    return family_of(found, kin, search.chosen, search.shared, iterations)


def draft_family(codes: Codes, iterations: int) -> Family:
    """With tables that need no search, to try the hardware's options on."""
    kin = group_by_base_matrix(codes.codes, has_rows=codes.has_rows)
    samples = [code for each in kin for code in each.samples]
    first = design_decoder(
        samples[0], "oms", bits=4, schedule="layered", iterations=1, design_ebn0=4
    )
    arithmetic = shared_tables_of(first)
    chosen = {code.name: Choice.of(first, arithmetic).passed_to(code) for code in samples}
    return family_of(codes, kin, chosen, arithmetic, iterations)


class _Search:
    def __init__(
        self, first: Design, wanted: Callable[[Code], Specification], jobs: int | None
    ) -> None:
        self.shared: SharedTables = shared_tables_of(first)
        self.chosen = {first.code.name: Choice.of(first, self.shared)}
        self._first, self._wanted, self._jobs = first, wanted, jobs
        self._sets = [self.chosen[first.code.name].values]

    def choose(self, code: Code, *, may_add_set: bool) -> None:
        nearest = min(self.chosen.values(), key=lambda each: abs(each.code.rate - code.rate))
        start = nearest.passed_to(code)
        # Tables that suit the neighbour can be poor here, so the trial is set again for the best.
        rough = self._trial(start, effort=1).part(1 / 2, 0)
        rivals = [replace(start, values=values) for values in self._fitting(start)]
        rivals.sort(key=lambda choice: rough.score(self._design(choice)))
        trial = self._trial(rivals[0], effort=2)
        settled = [self._settled(replace(each, snr_db=trial.snr_db), trial) for each in rivals[:2]]
        best = min(settled, key=lambda choice: trial.score(self._design(choice)))
        if may_add_set:
            own = self._tuned(best, trial)
            # On other frames than those that chose it.
            fresh = trial.part(1, 1)
            if fresh.score(self._design(own)) < fresh.score(self._design(best)) - _SET_DB:
                self._sets.append(own.values)
                best = own
        self.chosen[code.name] = best

    def _design(self, choice: Choice) -> Design:
        return choice.design(self.shared, self._first.iterations)

    def _trial(self, choice: Choice, effort: int) -> Trial:
        lower = replace(choice, snr_db=choice.snr_db - 1)
        return Trial.suiting(self._design(lower), self._jobs, effort)

    def _settled(self, choice: Choice, trial: Trial) -> Choice:
        def scaled(factor: float) -> Choice:
            return replace(choice, amplitude=choice.amplitude * factor)

        part = trial.part(1 / 4, 0)
        return scaled(best_factor(lambda f: part.score(self._design(scaled(f))), _GAIN_REACH)[1])

    def _fitting(self, choice: Choice) -> list[tuple[Row, Row]]:
        """Either half of a set for all rows, and whole sets if the code has heavy rows."""
        halves = [(row, row) for each in self._sets for row in each]
        return list(dict.fromkeys(halves + self._sets * bool(choice.groups.any())))

    def _tuned(self, start: Choice, trial: Trial) -> Choice:
        steps = np.array(self.shared.channel_thresholds)
        tables = LayeredTables(
            self._wanted(start.code),
            start.amplitude * steps,
            np.array(self.shared.channel, float),
            self._first.tables.variables.thresholds[:1, 0].astype(float),
            np.array([start.values[: 1 + start.groups.max()]], float),
            shared=True,
        )

        def chosen(tables: LayeredTables) -> Choice:
            rows = as_rows(tables.whole_values[0])
            amplitude = tables.amplitudes[0] / steps[0]
            return replace(start, amplitude=amplitude, values=(rows[0], rows[-1]))

        def score(tables: LayeredTables, share: float, draw: int) -> float:
            return trial.part(share, draw).score(self._design(chosen(tables)))

        return chosen(best_layered([tables], score, trial.noise, static=True))
