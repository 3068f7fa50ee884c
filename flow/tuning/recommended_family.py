"""A family by the recommended design's search. A few codes, spread over the rates, are tuned
together, and every other takes the values of a neighbour and a gain of its own. While there is room
for more tables, those that gain most from another offset get that too."""

from dataclasses import replace
from itertools import product

import numpy as np

from ldpcgen.design.evolution.specification import Specification
from ldpcgen.design.families.shared_tables import SharedTables, widths_of
from ldpcgen.design.families.sharing import Choice
from ldpcgen.design.search.static_tables import Move, StaticTables, degree_groups

from .descent import Candidates, Descent, Sample
from .floor import FloorTuner
from .schedules.layered import Layered
from .static_search import LONG_CODE, Freedom, StaticSearch, with_best_posterior

_ANCHORS, _LONG_ANCHORS = 4, 3
# Among so many, one LUT can choose a value's bit. An anchor has one table or two.
_MOST_TABLES = 8
# In nepers: what chance can explain, in a member's errors and in the mean of the floors' estimates.
_MIN_OFFSET_GAIN, _MIN_FLOOR_GAIN = 0.4, 0.2

# A code's tables, and an SNR in their waterfall.
_Member = tuple[StaticTables, float]


def recommended_choices(
    specs: list[Specification],
    shorter: dict[str, Specification],
    tuner: Layered,
    free: Freedom,
    target_fer: float | None,
) -> tuple[dict[str, Choice], SharedTables, str]:
    """For each of the `specs`, which are by rising rate; what they share; and what `target_fer`
    gained, in words. `shorter` is that of `StaticSearch.best`."""
    search, gain = tuner.static_search, ""
    count = _LONG_ANCHORS if specs[0].code.n > LONG_CODE else _ANCHORS
    places = np.unique(np.linspace(0, len(specs) - 1, count).round().astype(int)).tolist()
    anchors, descent = search.best([specs[at] for at in places], free, shorter)
    if target_fer is not None:
        anchors, gain = _for_the_target(anchors, descent, tuner, target_fer)
    tuned = dict(zip(places, zip(anchors, descent.samples, strict=True), strict=True))
    others = {}
    for at, spec in enumerate(specs):
        if at not in tuned:
            tuner.progress(f"{spec.code.name}, choosing tables", at / len(specs))
            below, above = max(p for p in places if p < at), min(p for p in places if p > at)
            others[at] = _between(search, spec, tuned[below], tuned[above])
    for at, member in _with_own_offsets(search, anchors, others).items():
        tuner.progress(f"{specs[at].code.name}, choosing its gain", at / len(specs))
        tuned[at] = _with_own_gain(search, *member)
    best, samples = zip(*(tuned[at] for at in range(len(specs))), strict=True)
    # Another code may have columns of a higher degree, which need more room.
    everything = replace(descent, samples=samples)
    best = with_best_posterior(everything, best, 2 if free.posterior_bits else 0)
    shared = _shared(best, samples[0].snr_db)
    choices = (_choice(each, s.snr_db, shared) for each, s in zip(best, samples, strict=True))
    return {choice.code.name: choice for choice in choices}, shared, gain


def _for_the_target(
    start: Candidates, descent: Descent, tuner: Layered, fer: float
) -> tuple[Candidates, str]:
    """One more sweep, in which importance sampling shows each code's floor near `fer`."""
    samples, floors = list(descent.samples), {}
    for at, (tables, sample) in enumerate(zip(start, descent.samples, strict=True)):
        floor = FloorTuner(tables.design(sample.snr_db), tuner)
        if point := floor.floor_near(fer):
            floors[at] = floor, point
            frames = floor.frames(point, 0)
            samples[at] = replace(sample, floor=frames, floor_tables=None, floor_weight=1.0)
    if not floors:
        return start, f"No floor was found near FER {fer:g}; the tables stay."
    best = replace(descent, samples=samples).sweep(start, 2 * tuner.budget.sweep_work)
    gains, changes = [], []
    for at, (floor, before) in floors.items():
        # Other tables fail on other trapping sets, which the sweep's frames do not show.
        after = floor.estimate(best[at].design(samples[at].snr_db), before.ebn0, before)
        gains.append(np.log(before.fer / (after.fer or before.fer)))
        code = best[at].spec.code.name
        changes.append(f"{before.fer:.1e} to {after.fer:.1e} for {code} at {before.ebn0:g} dB")
    if np.mean(gains) < _MIN_FLOOR_GAIN:
        return start, f"Nothing lowered the floor near FER {fer:g}; the tables stay."
    return best, f"The estimated floor went from FER {', and from '.join(changes)}."


def _between(
    search: StaticSearch, spec: Specification, *neighbours: tuple[StaticTables, Sample]
) -> _Member:
    rates, first = [tables.spec.code.rate for tables, _ in neighbours], neighbours[0][0]
    gains = [1 / tables.amplitudes[-1] for tables, _ in neighbours]
    factor = gains[0] / np.interp(spec.code.rate, rates, gains)
    snr_db = float(np.interp(spec.code.rate, rates, [sample.snr_db for _, sample in neighbours]))
    start = first.for_code(replace(spec, bits=first.spec.bits)).with_amplitudes(factor)
    sets: list[tuple[tuple[int, ...], ...]] = [(t,) for n, _ in neighbours for t in n.values]
    if degree_groups(spec.ensemble.check_degrees).any():
        sets += [tables.values for tables, _ in neighbours]
    options = [replace(start, values=values) for values in dict.fromkeys(sets)]
    snr_db = _waterfall_of(search, options[0], snr_db)
    best = options[int(np.argmin(search.plain_scores(options, snr_db)))]
    # A long code's waterfall is so steep that better values may lose no frame where those did.
    if spec.code.n > LONG_CODE and best is not options[0]:
        snr_db = _waterfall_of(search, best, snr_db)
    return best, snr_db


def _waterfall_of(search: StaticSearch, tables: StaticTables, near_db: float) -> float:
    """The SNR at which a tenth of the frames are lost."""
    return search.snr_for(tables, near_db, 0.1, 256 if tables.spec.code.n > LONG_CODE else 1024)


def _with_own_offsets(
    search: StaticSearch, anchors: Candidates, members: dict[int, _Member]
) -> dict[int, _Member]:
    """A code's degrees may ask for another offset than its neighbours', as at DVB-S2's rate 3/5."""
    in_use = {table for each in anchors for table in each.values}
    if len(in_use) >= _MOST_TABLES:
        return members
    offers = []
    for at, (tables, snr_db) in members.items():
        moves = product(range(len(tables.values)), (-1, 1))
        options = list(filter(None, (tables.moved(Move("offset", 1, g), d) for g, d in moves)))
        now, *scores = search.plain_scores([tables, *options], snr_db)
        offers += [(now - score, at, each) for score, each in zip(scores, options, strict=True)]
    changed: dict[int, _Member] = {}
    for gain, at, tables in sorted(offers, key=lambda offer: -offer[0]):
        fits = len(in_use | set(tables.values)) <= _MOST_TABLES
        if gain > _MIN_OFFSET_GAIN and fits and at not in changed:
            in_use |= set(tables.values)
            changed[at] = tables, _waterfall_of(search, tables, members[at][1])
    return members | changed


def _with_own_gain(
    search: StaticSearch, tables: StaticTables, snr_db: float
) -> tuple[StaticTables, Sample]:
    best = search.with_best_gain(tables, snr_db)
    if tables.spec.code.n > LONG_CODE:
        # Selecting its hard frames would take longer than choosing its tables did.
        return best, Sample(snr_db, search.plain_frames(best, snr_db, seed=0))
    return best, search.sample(best, snr_db, seed=0)


def _shared(best: Candidates, snr_db: float) -> SharedTables:
    first, thresholds = best[0], np.array(best[0].amplitudes)
    return SharedTables(
        **widths_of(first.design(snr_db)),
        channel_thresholds=tuple((thresholds / thresholds[0] / 2).round(3).tolist()),
        channel=first.channel,
        lone_channel=min(each.degree_one_channel for each in best),
        quantizer=first.quantizer,
        tables=first.values,
    )


def _choice(tables: StaticTables, snr_db: float, shared: SharedTables) -> Choice:
    code, amplitude = tables.spec.code, tables.amplitudes[0] / shared.channel_thresholds[0]
    groups = degree_groups(np.array([len(row) for row in code.blocks.rows]), len(tables.values))
    return Choice(code, snr_db, amplitude, (tables.values[0], tables.values[-1]), groups)
