"""Nodes that handle all their edges at once, one kind a file."""

from collections.abc import Iterable, Iterator

from ldpcgen.design import Design, InputError
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.seams import implementation

from .base import CheckNode, NodeSpec, VariableNode


def check_node(
    design: Design,
    check: int = 0,
    *,
    iteration: int | None = None,
    registered: bool = False,
    clearing: bool = False,
) -> CheckNode:
    """The node of one row of the matrix. Its ports follow the row's ones from left to right.

    Parameters
    ----------
    iteration
        Build this iteration's tables in as constants. By default the node serves all iterations.
    registered
        Give it a latency of one clock.
    clearing
        Give it the `clear` input.
    """
    (node,) = check_nodes(design, [check], iteration, registered=registered, clearing=clearing)
    return node


def variable_node(
    design: Design, bit: int = 0, *, iteration: int | None = None, forwarding: bool = True
) -> VariableNode:
    """The node of one column of the matrix. Its ports follow the column's ones from the top.

    A sum of zero counts as positive at an even `bit`, and as negative at an odd one.

    Parameters
    ----------
    iteration
        Build this iteration's tables in as constants. By default the node serves all iterations.
    forwarding
        Give it the `forward` input.
    """
    (node,) = variable_nodes(design, [bit], iteration, forwarding=forwarding)
    return node


def check_nodes(
    design: Design, checks: Iterable[int], iteration: int | None, **options: bool
) -> Iterator[CheckNode]:
    """Rows that are alike share one object."""
    iterations, kind, nodes = _iterations(design, iteration), design.kind.check, {}
    # From four bits on, a register for each whole message is no smaller than min1 and min2.
    by_edge = design.kind.own_channel and design.bits <= 3
    for check in checks:
        require_range("the check's index", check, 0, design.code.m - 1)
        node_class = design.check_classes[check]
        sources = tuple(design.variable_classes[bit] for bit in design.code.checks[check])
        key = (node_class, sources) if kind.translates else len(sources)
        if key not in nodes:
            spec = NodeSpec(design.tables.checks, iterations, node_class, sources, by_edge=by_edge)
            nodes[key] = implementation(__name__, kind.rule)(spec, **options)
        yield nodes[key]


def variable_nodes(
    design: Design, bits: Iterable[int], iteration: int | None, **options: bool
) -> Iterator[VariableNode]:
    """Columns that are alike share one object."""
    iterations, graph, nodes = _iterations(design, iteration), design.code.graph, {}
    tables, ties = design.tables.variables, design.ties
    spreads_zero = implementation(__name__, design.kind.check.rule).spreads_zero
    signless_zero = spreads_zero and not tables.translation[0, :, 0].any()
    for bit in bits:
        require_range("the bit's index", bit, 0, design.code.n - 1)
        checks = graph.edge_check[graph.edges_of_variable(bit)]
        sources = tuple(design.check_classes[check] for check in checks)
        key = design.variable_classes[bit], sources, bool(ties[bit])
        if key not in nodes:
            spec = NodeSpec(tables, iterations, *key, signless_zero)
            nodes[key] = implementation(__name__, design.kind.variable.rule)(spec, **options)
        yield nodes[key]


def _iterations(design: Design, iteration: int | None) -> list[int]:
    design.require_quantized("hardware")
    if design.schedule != "flooding":
        raise InputError("a layered design has no parallel nodes; use LayeredDecoder")
    if iteration is None:
        return list(range(design.iterations))
    require_range("the iteration", iteration, 0, design.iterations - 1)
    return [iteration]
