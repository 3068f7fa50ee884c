"""The search in the graph for small sets of bits that leave few checks odd."""

from collections import defaultdict

import numpy as np

from ldpcgen.design import Code
from ldpcgen.design.support.jit import Ints, Words, compiled

from .orbits import Bits, Orbits

_SIZES = range(2, 17)
# Neighbours looked at for each size: about half a second.
_WORK = 150_000_000
_STEPS_A_START = 60
_MOST_FOUND, _KEPT_A_SIZE = 200_000, 120


def searched_sets(code: Code, orbits: Orbits, seed: int) -> list[Bits]:
    """Of each size, the orbits with the fewest odd checks. No bit has most of its checks odd."""
    graph, rng, kept = code.graph, np.random.default_rng(seed), list[Bits]()
    checks = graph.edge_check[graph.variable_edges]
    arrays = graph.check_start, graph.edge_variable, graph.variable_start, checks
    for size in (size for size in _SIZES if size < code.n // 2):
        work = min(_WORK, 1000 * code.edges * int(graph.check_degrees.max()))
        found, odd = _walk(*arrays, orbits.keys, size, work, rng)
        by_odd: dict[int, set[Bits]] = defaultdict(set)
        for at in np.argsort(odd, kind="stable")[: 200 * _KEPT_A_SIZE]:
            # The best class is taken whole, as it is the likeliest to dominate.
            if sum(map(len, by_odd.values())) >= _KEPT_A_SIZE * (4 if odd[at] == odd.min() else 1):
                break
            by_odd[odd[at]].add(orbits.first(found[at]))
        kept += [bits for each in by_odd.values() for bits in sorted(each)]
    return kept


@compiled
def _walk(
    check_start: Ints,
    check_bits: Ints,
    bit_start: Ints,
    bit_checks: Ints,
    keys: Words,
    size: int,
    work: int,
    rng: np.random.Generator,
) -> tuple[Ints, Ints]:
    """A tabu search: add the bit that makes most checks even, and drop the one that least does."""
    n = len(bit_start) - 1
    # What a bit's entry or exit would take off the number of odd checks.
    gain, is_odd = bit_start[:-1] - bit_start[1:], np.zeros(len(check_start) - 1, np.int64)
    barred_until, members = np.zeros(n, np.int64), np.zeros(size + 1, np.int64)
    found, odds = np.empty((_MOST_FOUND, size), np.int64), np.empty(_MOST_FOUND, np.int64)
    seen, key, stored, count, odd, step, left, least = (
        {keys[0]},
        keys[0] ^ keys[0],
        0,
        0,
        0,
        0,
        0,
        n,
    )
    while work > 0 and stored < _MOST_FOUND:
        step, left, best, bit, ties = step + 1, left - 1, -1000, -1, 0
        if count > size or (count and left <= 0):
            place = 0
            for at in range(count - (count > 1)):
                value = 8 * gain[members[at]] + int(rng.random() * 12)
                if value > best:
                    best, place = value, at
            bit, count = members[place], count - 1
            members[place] = members[count]
            barred_until[bit] = step + 4 + int(rng.random() * 8)
        else:
            left = left if count else 2 * size + _STEPS_A_START
            for member in members[:count]:
                for check in bit_checks[bit_start[member] : bit_start[member + 1]]:
                    if is_odd[check]:
                        work -= check_start[check + 1] - check_start[check]
                        for other in check_bits[check_start[check] : check_start[check + 1]]:
                            if gain[other] >= best and barred_until[other] <= step:
                                ties = 1 + ties * (gain[other] == best)
                                best = gain[other]
                                if ties == 1 or rng.random() * ties < 1:
                                    bit = other
            if bit < 0 and count:
                left = 0
                continue
            bit = bit if count else int(rng.random() * n)
            members[count], count, barred_until[bit] = bit, count + 1, 1 << 62
        odd, key, work = odd - gain[bit], key ^ keys[bit], work - 40
        for check in bit_checks[bit_start[bit] : bit_start[bit + 1]]:
            is_odd[check] ^= 1
            for other in check_bits[check_start[check] : check_start[check + 1]]:
                gain[other] += 4 * is_odd[check] - 2
        is_new = count == size and odd <= least + 4 and key not in seen
        if is_new and gain[members[:size]].max() <= 0:
            seen.add(key)
            found[stored], odds[stored], least = members[:size], odd, min(least, odd)
            stored += 1
    return found[:stored], odds[:stored]
