"""A layered decoder's nodes, clock by clock, against the golden model's arithmetic.

The nodes hold a value negated where its bit's tie is negative, and levels less the check's offset.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from ldpcgen.design.record.messages import punctured_and_shortened
from ldpcgen.design.schedules.layered import LayeredArithmetic

from ..golden.layered import message, saturated
from ..golden.nodes import nodes_of
from ..golden.nodes.base import value_of
from .stimuli import Case, node_inputs

_MOST_CASES = 6000


def layered_check_cases(design: LayeredArithmetic, node: dict[str, Any], seed: int) -> list[Case]:
    """Checks follow each other without a pause. Each is answered while the next is heard."""
    rng, (check, _) = np.random.default_rng(seed), nodes_of(design)
    tables = design.tables.checks.at(0)._replace(offset=np.array(0))
    given: dict[int, dict[str, int | str]] = defaultdict(dict)
    expected: dict[int, dict[str, int | str]] = defaultdict(dict)
    clock = 0
    for degree in (2, 3, 7, 20):
        for row in node_inputs(design.levels, degree, rng):
            negated, end = int(rng.integers(2)), clock + degree
            answers = check.update(tables, 0, row, row) ^ negated * design.levels
            given[clock + 1] |= {"first": 1, "negated": negated}
            expected[end]["state"] = state = f"state {end}"
            for edge, (sent, answer) in enumerate(zip(row.tolist(), answers.tolist(), strict=True)):
                made, forget = end + 1 + edge, rng.random() < 0.1
                given[clock + edge]["heard"] = sent
                given[made] |= {"finished": state, "sent": sent}
                expected[made]["kept"] = kept = f"kept {made}"
                expected[made + 1]["answer"] = answer
                given[made + 1] |= {"minima": state, "recalled": kept, "forget": forget}
                expected[made + 2]["old"] = answer * (not forget)
            clock = end
    idle = dict.fromkeys(node["inputs"], 0)
    return [(idle | given[clock], expected[clock]) for clock in range(max(expected) + 1)]


def layered_variable_cases(
    design: LayeredArithmetic, node: dict[str, Any], seed: int
) -> Iterator[Case]:
    """Every channel message; and every posterior with every answer, or a sample, in each table."""
    rng, ports, channels = (
        np.random.default_rng(seed),
        node["inputs"],
        np.array([design.channel_values, design.degree_one_values]),
    )
    sorts = [name for name in ("punctured", "shortened", "lone") if name in ports]
    _, sure = punctured_and_shortened(design.channel_bits, 0)
    for channel, tie, sort in product(range(2 * design.channel_levels), (0, 1), ["", *sorts]):
        worth = value_of(channels[int(sort == "lone")], sure if sort == "shortened" else channel)
        worth *= (sort != "punctured") * (-1) ** tie
        yield {"channel": channel, "negated": tie, sort: 1}, {"value": worth}

    half, offset = 1 << ports["shifted"] - 1, design.stages[0].check.offset
    answers = [
        each for each in range(2 * design.levels) if each % design.levels < design.levels - offset
    ]
    uses = {
        (stage.variable.translation[own], stage.variable.quantizers[0], words[own], cuts): (at, own)
        for at, (stage, words, cuts) in enumerate(
            zip(design.stages, node["table_words"], node["quantizers"], strict=True)
        )
        for own in range(len(words))
    }
    pairs = list(product(range(-half, half), answers))
    for (_, _, word, cuts), (iteration, own) in uses.items():
        tables = design.tables.variables.at(iteration)
        for pick in rng.permutation(len(pairs))[: max(_MOST_CASES // len(uses), 16)]:
            (posterior, old), new, silent = pairs[pick], rng.choice(answers), rng.random() < 0.1
            absent, unanswered, tie = rng.random(3) < 0.3 if "absent" in ports else (0, 0, 0)
            extrinsic = posterior - value_of(tables.translation[own], old) * (not silent) * (
                not absent
            )
            total = extrinsic + value_of(tables.translation[own], new) * (not unanswered)
            # A node that does not saturate never meets a sum that it cannot hold.
            if ports["stored"] == ports["shifted"] and max(abs(extrinsic), abs(total)) >= half:
                continue
            negative, level = divmod(int(message(tables, extrinsic, 0)), design.levels)
            said = negative * design.levels + max(level - offset, 0)
            given = {"shifted": posterior, "old": old * (not silent), "silent": silent}
            given |= {"stored": extrinsic, "answer": new, "quantizer": cuts}
            given |= {"absent": absent, "absent_tie": tie, "unanswered": unanswered}
            yield (
                given | {"old_table": word, "answer_table": word},
                {
                    "extrinsic": extrinsic,
                    "message": (tie + 1) * design.levels - 1 if absent else said,
                    "posterior": int(saturated(design.posterior_bits, total, 0)),
                },
            )
