"""A folded decoder's serial nodes, clock by clock, against the golden model's whole nodes.

Each `lane` describes one node: its ports, the bits or checks that it `serves`, and its `feeds`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.evolution.ensemble import channel_kinds
from ldpcgen.design.record.messages import unsent_messages
from ldpcgen.design.support.jit import Bytes

from ..golden.nodes import nodes_of
from ..golden.nodes.sum_variable import first_message
from .stimuli import Case, node_inputs, with_channel


class _Timeline:
    """A case for each clock. Inputs that nobody sets are 0."""

    def __init__(self, lane: dict[str, Any], rng: np.random.Generator) -> None:
        self._lane, self._rng = lane, rng
        self.given: dict[int, dict[str, int | str]] = defaultdict(dict)
        self.expected: dict[int, dict[str, int | str]] = defaultdict(dict)

    def feed(self, clock: int, port: str, pass_number: int, of_class: int) -> None:
        """Give `port` what the ROM has for a class in a pass."""
        if feed := self._lane["feeds"].get(port):
            keys = [key for key, each in enumerate(feed["classes"]) if each == of_class]
            first = pass_number * len(feed["classes"]) % len(feed["words"])
            self.given[clock][port] = feed["words"][first + keys[self._rng.integers(len(keys))]]

    def cases(self) -> list[Case]:
        idle = dict.fromkeys(self._lane["inputs"], 0)
        return [(idle | self.given[t], self.expected[t]) for t in range(max(self.expected) + 1)]


def _drawn(
    design: Design, kinds: Sequence[tuple[Any, ...]], spare: int, rng: np.random.Generator
) -> Iterator[tuple[Any, Bytes]]:
    """Nodes of all `kinds` in turn, each with a message for its senders and `spare` more."""
    rows = {n: node_inputs(design.levels, n + spare, rng) for n in {len(k[0]) for k in kinds}}
    rows = (
        {n: with_channel(design.arithmetic, each, rng) for n, each in rows.items()}
        if spare
        else rows
    )
    count = len(next(iter(rows.values())))
    order = cycle(rng.permutation(count))
    for _, kind in zip(range(max(count, 4 * len(kinds))), cycle(kinds)):
        yield kind, rows[len(kind[0])][next(order)]


def variable_cases(design: Design, lane: dict[str, Any], seed: int) -> list[Case]:
    """Bits follow each other as closely as the node allows. Pass 0 forwards the channel."""
    rng, graph, (_, variable) = (
        np.random.default_rng(seed),
        design.code.graph,
        nodes_of(design.arithmetic),
    )
    ties, sorts = design.ties, channel_kinds(design.code)
    unsent, senders_of = unsent_messages(design), np.take(design.check_classes, graph.edge_check)
    kinds = sorted(
        {
            (
                tuple(senders_of[graph.edges_of_variable(bit)].tolist()),
                *(design.variable_classes[bit], int(ties[bit]), int(sorts[bit]), unsent.get(bit)),
            )
            for bit in lane["serves"]
        }
    )
    line, start, free, drained = _Timeline(lane, rng), 0, 0, False
    for pass_number in range(design.iterations + 1):
        tables = design.tables.variables.at(max(pass_number - 1, 0))
        for (senders, own, tie, sort, fixed), row in _drawn(design, kinds, 1, rng):
            degree, channel = len(senders), row[0] if fixed is None else np.uint8(fixed)
            answers, decision = variable.update(
                tables, own, np.array(senders), bool(tie), channel, row[1:]
            )
            if not pass_number:
                answers = [first_message(tables, own, bool(tie), np.array(channel))] * degree
                decision = answers[0] >= design.levels if tables.own_channel else decision
            # As in the top, `forward` changes only while the node is empty.
            if pass_number == 1 and not drained:
                start, drained = free + 8, True
            start = max(start, free - degree)
            line.given[start] |= {"channel": int(row[0]), "odd_word": tie ^ lane["odd_node"]}
            line.feed(start, "channel_table", pass_number, 3 * own + sort)
            line.given[start + 1]["first"] = line.given[start + degree + 1]["latch"] = 1
            for edge, sender in enumerate(senders):
                heard, answered = start + edge, start + degree + 2 + edge
                line.given[heard]["message"] = int(row[1 + edge])
                line.feed(heard, "translation", pass_number, sender)
                line.expected[heard + 1]["value"] = line.given[answered]["recalled"] = f"{heard}"
                line.expected[answered + 1]["decision"] = int(decision)
                for clock in (heard, answered + 2):
                    line.given[clock]["forward"] = int(pass_number == 0)
                line.feed(answered + 2, "quantizer", pass_number, own)
                message = int(answers[edge])
                line.expected[answered + 3]["answer"] = message | int(decision) << design.bits
            start, free = start + degree, start + 2 * degree
    return line.cases()


def check_cases(
    design: Design, collector: dict[str, Any], sender: dict[str, Any], seed: int
) -> tuple[list[Case], list[Case]]:
    """The sender gets the state that the collector made, so the bench need not know its format."""
    rng, (check, _), lead = (
        np.random.default_rng(seed),
        nodes_of(design.arithmetic),
        collector["lead"],
    )
    kinds = sorted(
        {
            (
                tuple(design.variable_classes[bit] for bit in design.code.checks[row]),
                design.check_classes[row],
            )
            for row in collector["serves"]
        }
    )
    collect, send, clock = _Timeline(collector, rng), _Timeline(sender, rng), 0
    for iteration, (tables, _) in enumerate(design.tables):
        for (senders, own), row in _drawn(design, kinds, 0, rng):
            if rng.integers(2):
                # Among many doubtful inputs a sum saturates, which would hide its low bits.
                row = np.where(rng.random(len(row)) < 3 / len(row), row, row | design.levels - 1)
            messages = check.update(tables, own, np.array(senders), row)
            decisions, last = rng.integers(0, 2, len(row)).tolist(), clock + len(row) - 1
            for edge, of_class in enumerate(senders):
                collect.given[clock]["answer"] = int(row[edge]) | decisions[edge] << design.bits
                collect.feed(clock, "translation", iteration, of_class)
                state = f"state {clock - 1}" if edge else int(rng.integers(1 << 62))
                collect.given[clock + lead] |= {"first": not edge, "position": edge, "state": state}
                kept = f"kept {clock}"
                collect.expected[clock + lead] |= {"updated": f"state {clock}", "kept": kept}
                collect.expected[clock + lead + 1]["odd"] = sum(decisions[: edge + 1]) % 2

                send.given[clock] |= {"state": f"state {last}", "kept": kept, "position": edge}
                send.feed(clock, "translation", iteration + 1, of_class)
                send.feed(clock, "offset", iteration + 1, own)
                send.feed(clock + sender["clocks"] - 1, "quantizer", iteration + 1, own)
                send.expected[clock + sender["clocks"]]["message"] = int(messages[edge])
                clock += 1
    return collect.cases(), send.cases()
