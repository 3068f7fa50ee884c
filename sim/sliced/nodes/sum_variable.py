"""The variable that adds up what its messages are worth."""

from functools import cache

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Ints, callback_compiler

from ..arithmetic import channel_sum, message_of, minus, plus, prefetch, read, term_of, write
from ..table_rows import Cuts, TableRows, width_of
from .base import LOOKAHEAD, SIGNATURE, Kernel, Nodes, Side, Widths, Workspace

_compiled = callback_compiler(__name__, SIGNATURE)


class SumVariable(Side):
    def __init__(self, design: Design, rows: TableRows, meaning: Ints) -> None:
        graph, tables = design.code.graph, design.tables.variables
        super().__init__(graph.variable_start, graph.variable_edges)
        cuts, classes = Cuts.of(tables), np.array(design.variable_classes)
        own, heard = tables.channel * cuts.scale, tables.translation[..., meaning] * cuts.scale
        senders = np.array(design.check_classes)[graph.edge_check]
        sums = np.bincount(graph.edge_variable, heard.max(axis=(0, 2))[senders])
        largest = (own.max(axis=(0, 2))[classes] + sums).astype(np.int64)
        widths = Widths(design.bits, width_of(own), width_of(heard), cuts.shift, cuts.width, 0)
        power = width_of(own[..., :2]) - 1
        is_linear = (own == np.arange(design.channel_levels) << power).all()
        widths = widths._replace(given=design.channel_bits, linear=power if is_linear else -1)
        widths = self.choose_kernel(design, rows, widths, width_of(largest))
        self.nodes = self.nodes._replace(
            own=rows.add(own[..., :1] if is_linear else own, widths.channel)[classes],
            translations=rows.add(heard, widths.value)[senders[graph.variable_edges]],
            quantizers=rows.add(cuts.floors, widths.threshold)[classes],
        )

    def choose_kernel(self, design: Design, rows: TableRows, widths: Widths, size: int) -> Widths:
        """`size` is the width of the largest sum. Returns the `widths` that the kernel has."""
        size = max(size, widths.shift + max(widths.threshold, design.bits - 1))
        self.kernel = _kernel(widths := widths._replace(total=size + 1))
        self.scratch = int(design.code.graph.variable_degrees.max()) * (widths.value + 1)
        return widths


@cache
def _kernel(widths: Widths) -> Kernel:
    bits, channel_bits, value_bits, shift, threshold_bits, sum_bits, _, linear = widths
    given_bits, term_bits = widths.given + 1, value_bits + 1

    def kernel(nodes: Nodes, work: Workspace) -> None:
        (wrong,), tables = read(work.wrong, 0, 1), work.tables
        for bit in range(len(nodes.start) - 1):
            start, stop, quantizer = nodes.start[bit], nodes.start[bit + 1], nodes.quantizers[bit]
            given = read(work.channel, bit, given_bits)
            total = channel_sum(given, tables, nodes.own[bit], channel_bits, linear, sum_bits)
            for port in range(start, stop):
                prefetch(work.edges, nodes.links[port + LOOKAHEAD], bits, bits)
                message = read(work.edges, nodes.links[port], bits)
                term = term_of(message, tables, nodes.translations[port], value_bits)
                write(work.scratch, port - start, term)
                total = plus(total, term)
            write(work.decisions, bit, (total[-1],))
            wrong |= total[-1]
            for port in range(start, stop):
                others = minus(total, read(work.scratch, port - start, term_bits))
                message = message_of(
                    others, given[-1], tables, quantizer, shift, threshold_bits, bits
                )
                write(work.edges, nodes.links[port], message)
        write(work.wrong, 0, (wrong,))

    return _compiled(kernel)
