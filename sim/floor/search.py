"""The search in the graph for absorbing sets: few bits, with few unsatisfied checks."""

from collections import defaultdict

import numpy as np

from ldpcgen.design import Code
from ldpcgen.design.support.jit import Ints, Words, compiled

from .orbits import Bits, Orbits

_SIZES = range(2, 17)
_STEPS_PER_START, _MAX_SETS = 60, 200_000


def absorbing_sets(code: Code, orbits: Orbits, seed: int, work: int, per_size: int) -> list[Bits]:
    """About `per_size` orbits of each size, those with the fewest unsatisfied checks."""
    graph, rng, kept = code.graph, np.random.default_rng(seed), list[Bits]()
    checks = graph.edge_check[graph.variable_edges]
    arrays = graph.check_start, graph.edge_variable, graph.variable_start, checks
    work = min(work, 1000 * code.edges * int(graph.check_degrees.max()))
    for size in (size for size in _SIZES if size < code.n // 2):
        sets, unsatisfied = _tabu_search(*arrays, orbits.keys, size, work, rng)
        classes: dict[int, set[Bits]] = defaultdict(set)
        for at in np.argsort(unsatisfied, kind="stable")[: 200 * per_size]:
            # The best class gets more room, as it is the likeliest to dominate.
            room = 4 * per_size if unsatisfied[at] == unsatisfied.min() else per_size
            if sum(map(len, classes.values())) >= room:
                break
            classes[unsatisfied[at]].add(orbits.representative(sets[at]))
        kept += [bits for each in classes.values() for bits in sorted(each)]
    return kept


@compiled
def _tabu_search(
    check_start: Ints,
    check_bits: Ints,
    bit_start: Ints,
    bit_checks: Ints,
    keys: Words,
    size: int,
    work: int,
    rng: np.random.Generator,
) -> tuple[Ints, Ints]:
    """Add the bit that satisfies most checks, and drop the one that satisfies fewest, in turn.

    Returns sets in which no bit has most of its checks unsatisfied, and their counts of those.
    """
    n = len(bit_start) - 1
    # How many fewer checks would be unsatisfied if a bit entered the set, or left it.
    gain, syndrome = bit_start[:-1] - bit_start[1:], np.zeros(len(check_start) - 1, np.int64)
    tabu_until, members = np.zeros(n, np.int64), np.zeros(size + 1, np.int64)
    sets, counts = np.empty((_MAX_SETS, size), np.int64), np.empty(_MAX_SETS, np.int64)
    seen, key = {keys[0]}, np.uint64(0)
    stored = length = unsatisfied = step = steps_left = 0
    fewest = n
    while work > 0 and stored < _MAX_SETS:
        step, steps_left = step + 1, steps_left - 1
        best, bit, ties = -1000, -1, 0
        # When no steps are left, the set is emptied, and starts again from a random bit.
        if length > size or (length and steps_left <= 0):
            place = 0
            for at in range(max(length - 1, 1)):
                value = 8 * gain[members[at]] + int(rng.random() * 12)
                if value > best:
                    best, place = value, at
            bit, length = members[place], length - 1
            members[place] = members[length]
            tabu_until[bit] = step + 4 + int(rng.random() * 8)
        else:
            for member in members[:length]:
                for check in bit_checks[bit_start[member] : bit_start[member + 1]]:
                    if syndrome[check]:
                        work -= check_start[check + 1] - check_start[check]
                        for other in check_bits[check_start[check] : check_start[check + 1]]:
                            if gain[other] >= best and tabu_until[other] <= step:
                                ties = ties + 1 if gain[other] == best else 1
                                best = gain[other]
                                if ties == 1 or rng.random() * ties < 1:
                                    bit = other
            if not length:
                bit, steps_left = int(rng.random() * n), 2 * size + _STEPS_PER_START
            elif bit < 0:
                steps_left = 0
                continue
            members[length], tabu_until[bit] = bit, 1 << 62
            length += 1
        unsatisfied, key = unsatisfied - gain[bit], key ^ keys[bit]
        work -= 40
        for check in bit_checks[bit_start[bit] : bit_start[bit + 1]]:
            syndrome[check] ^= 1
            for other in check_bits[check_start[check] : check_start[check + 1]]:
                gain[other] += 4 * syndrome[check] - 2
        is_new = length == size and unsatisfied <= fewest + 4 and key not in seen
        if is_new and gain[members[:size]].max() <= 0:
            seen.add(key)
            sets[stored], counts[stored] = members[:size], unsatisfied
            stored, fewest = stored + 1, min(fewest, unsatisfied)
    return sets[:stored], counts[:stored]
