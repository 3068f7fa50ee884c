"""The design of a family: a few codes are tuned, and every other takes the tables that suit it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ldpcgen.design import Code, Design, InputError, design_decoder
from ldpcgen.design.evolution.specification import Specification, specify
from ldpcgen.design.families import sharing
from ldpcgen.design.families.family import Family
from ldpcgen.design.families.sharing import Choice, shared_tables_of
from ldpcgen.design.families.sources import Codes, read_codes
from ldpcgen.design.record.kinds import decoder_kind
from ldpcgen.design.record.tables import as_rows
from ldpcgen.design.search.cross_entropy import best_gain, best_layered
from ldpcgen.design.search.layered import LayeredTables
from ldpcgen.design.search.static_starts import static_starts
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.sim.montecarlo.trial import Trial

from .budget import Budget
from .confirmation import decodes_as_well
from .floor import require_target
from .recommendation import usual_channel_bits
from .recommended_family import recommended_choices
from .schedules.layered import Layered
from .static_search import Freedom, choices_in_words

_MAX_SETS = 5
# What a set of tables of its own must gain for a code, as it costs a few LUTs in each node.
_SET_DB = 0.015
# A member is ruined if it is so much worse than with untuned tables of its own.
_RUIN_DB = 0.5


def design_family(
    codes: str | Sequence[PathLike | Code] | Codes,
    decoder: str | None = None,
    *,
    bits: int | None = None,
    channel_bits: int | None = None,
    internal_bits: int | None = None,
    posterior_bits: int | None = None,
    iterations: int = defaults.ITERATIONS,
    target_fer: float | None = None,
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
        are the widths.
    target_fer
        Also tune for the floor near this frame error rate.

    The other options are those of `design_decoder` and `tune`.
    """
    codes = codes if isinstance(codes, Codes) else read_codes(codes)
    options: dict[str, Any] = {"decoder": decoder, "bits": bits, "channel_bits": channel_bits}
    options |= {"internal_bits": internal_bits, "posterior_bits": posterior_bits}
    options["iterations"] = iterations
    return family_and_reason(codes, Layered(Budget(), jobs, progress), target_fer, options)[0]


def family_and_reason(
    codes: Codes, tuner: Layered, target_fer: float | None, options: dict[str, Any]
) -> tuple[Family, str]:
    """`options` are the other arguments of `design_family`. The reason says what was left to us."""
    widths = "bits", "channel_bits", "internal_bits", "posterior_bits"
    options = dict.fromkeys(("decoder", *widths)) | options
    given = [name for name in widths if options[name] is not None]
    if is_recommended := options["decoder"] is None:
        bits = options["bits"] if "bits" in given else tuner.usual[1]
        options |= {"decoder": tuner.usual[0], "bits": bits}
        if "channel_bits" not in given:
            options["channel_bits"] = usual_channel_bits(bits, options["internal_bits"])
    kind = decoder_kind(options["decoder"])
    if not kind.quantized:
        raise InputError("bp has no tables to share and no hardware; design each code alone")
    if target_fer is not None:
        require_target(target_fer)
        if kind.min_sum:
            raise InputError("oms has no tables that could lower a floor; drop --target-fer")
    elif not is_recommended:
        return tuned_family(codes, tuner, **options), ""
    groups, specs = _samples(codes, options)
    free = Freedom.beside(specs[0], given) if is_recommended else Freedom()
    shorter = {
        code.name: specify(short, schedule="layered", **options)
        for group in groups
        for code, short in zip(group.samples, group.short_samples, strict=True)
        if short.n < code.n
    }
    chosen, shared, reason = recommended_choices(specs, shorter, tuner, free, target_fer)
    family = sharing.family_of(codes, groups, chosen, shared, specs[0].iterations)
    if is_recommended:
        reason = f"Chose {choices_in_words(family.arithmetic)}. {reason}".strip()
    return family, reason


def _samples(
    codes: Codes, options: dict[str, Any]
) -> tuple[list[sharing.BaseMatrixGroup], list[Specification]]:
    """The codes that are simulated, by rising rate. Any that the options do not suit is refused."""
    groups = sharing.group_by_base_matrix(codes.codes, has_rows=codes.has_rows)
    samples = sorted((code for each in groups for code in each.samples), key=lambda code: code.rate)
    return groups, [specify(code, schedule="layered", **options) for code in samples]


def tuned_family(codes: Codes, tuner: Layered, **options: Any) -> Family:
    """`options` are the arguments of `specify`, but for the code and the schedule."""
    groups, in_order = _samples(codes, options)
    samples, specs = [spec.code for spec in in_order], {spec.code.name: spec for spec in in_order}
    middle = samples[len(samples) // 2]
    progress = within(tuner.progress, middle.name)
    first = design_decoder(middle, schedule="layered", progress=progress, **options)
    first = replace(tuner, progress=progress).search(first, static=True)
    search = _FamilySearch(first, tuner)
    evenly = np.linspace(0, len(samples) - 1, _MAX_SETS).round().astype(int)
    anchors = {samples[at].name for at in evenly} - {middle.name}
    # Anchors may add a set, so they go first. Each code starts from a neighbour nearer the middle.
    samples.sort(key=lambda code: (code.name not in anchors, abs(code.rate - middle.rate)))
    for done, code in enumerate(samples):
        tuner.progress(f"{code.name}, choosing tables", done / len(samples))
        search.choose(specs[code.name], code.name in anchors and not first.kind.min_sum)
    chosen, shared = search.chosen, search.shared
    if search.has_ruined_member:
        # The middle code's quantizer, or the default posterior, fails another code.
        free = Freedom(posterior_bits=options.get("posterior_bits") is None)
        chosen, shared, _ = recommended_choices(in_order, {}, tuner, free, None)
    return sharing.family_of(codes, groups, chosen, shared, first.iterations)


def draft_family(codes: Codes, iterations: int, bits: int = 4) -> Family:
    """A family whose tables need no search, to try the hardware's options on."""
    groups = sharing.group_by_base_matrix(codes.codes, has_rows=codes.has_rows)
    samples = [code for each in groups for code in each.samples]
    first = design_decoder(
        samples[0], "oms", bits=bits, schedule="layered", iterations=1, design_ebn0=4
    )
    shared = shared_tables_of(first)
    chosen = {code.name: Choice.of(first, shared).passed_to(code) for code in samples}
    return sharing.family_of(codes, groups, chosen, shared, iterations)


class _FamilySearch:
    """Chooses each code's gain and c2v values. All else is shared with the `first` design."""

    def __init__(self, first: Design, tuner: Layered) -> None:
        self._first, self._tuner, self.shared = first, tuner, shared_tables_of(first)
        self.chosen = {first.code.name: Choice.of(first, self.shared)}
        self.has_ruined_member = False
        self._sets = [self.chosen[first.code.name].values]

    def choose(self, spec: Specification, may_add_set: bool) -> None:
        nearest = min(self.chosen.values(), key=lambda each: abs(each.code.rate - spec.code.rate))
        start = nearest.passed_to(spec.code)
        # Either table of a set for all rows, and whole sets if the code has high-degree rows.
        sets = [(table, table) for each in self._sets for table in each]
        if start.groups.any():
            sets += self._sets
        candidates = [replace(start, values=values) for values in dict.fromkeys(sets)]
        candidates.sort(key=partial(self._score, self._trial(start, effort=1).resized(1 / 2, 0)))
        # The neighbour's tables can be poor here, so the trial is calibrated again for the best.
        trial = self._trial(candidates[0], effort=2)
        finalists = [self._with_best_gain(each, trial) for each in candidates[:2]]
        best = min(finalists, key=partial(self._score, trial))
        if may_add_set:
            tuned, fresh = self._with_own_set(spec, best, trial), trial.resized(1, frame_set=1)
            if self._score(fresh, tuned) < self._score(fresh, best) - _SET_DB:
                self._sets.append(tuned.values)
                best = tuned
        self.chosen[spec.code.name] = best
        if not spec.kind.min_sum:
            plain = static_starts(replace(spec, saturation="keep-old"), trial.snr_db, False)[0]
            designs = best.design(self.shared, spec.iterations), plain.design(trial.snr_db)
            self.has_ruined_member |= not decodes_as_well(trial, *designs, _RUIN_DB)

    def _score(self, trial: Trial, choice: Choice) -> float:
        return trial.score(choice.design(self.shared, self._first.iterations))

    def _trial(self, choice: Choice, effort: int) -> Trial:
        lower = replace(choice, snr_db=choice.snr_db - 1)
        return self._tuner.trial(lower.design(self.shared, self._first.iterations), effort)

    def _with_best_gain(self, choice: Choice, trial: Trial) -> Choice:
        def scaled(factor: float) -> Choice:
            return replace(choice, snr_db=trial.snr_db, amplitude=choice.amplitude * factor)

        quarter = trial.resized(1 / 4, 0)
        return scaled(best_gain(lambda gain: self._score(quarter, scaled(gain)), reach=0.2)[1])

    def _with_own_set(self, spec: Specification, start: Choice, trial: Trial) -> Choice:
        steps = np.array(self.shared.channel_thresholds)
        tables = LayeredTables(
            spec,
            amplitudes=start.amplitude * steps,
            channel=np.array(self.shared.channel, float),
            thresholds=self._first.tables.variables.thresholds[:1, 0].astype(float),
            values=np.array([start.values[: 1 + start.groups.max()]], float),
            shared=True,
        )

        def as_choice(tables: LayeredTables) -> Choice:
            rows = as_rows(tables.rounded_values[0])
            amplitude = tables.amplitudes[0] / steps[0]
            return replace(start, amplitude=amplitude, values=(rows[0], rows[-1]))

        def score(tables: LayeredTables, share: float, frame_set: int) -> float:
            return self._score(trial.resized(share, frame_set), as_choice(tables))

        rounds = self._tuner.rounds(spec)
        return as_choice(best_layered([tables], rounds, score, trial.noise, static=True))
