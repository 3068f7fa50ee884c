"""The thresholds of the first iteration's quantizers, and the densities at their inputs."""

from typing import NamedTuple

import numpy as np

from ldpcgen.design import Code
from ldpcgen.design.evolution.ensemble import pooled
from ldpcgen.design.evolution.information import equivocation, optimal_channel_thresholds, quantized
from ldpcgen.design.evolution.nodes.minimum_check import MinimumCheck
from ldpcgen.design.evolution.nodes.sum_check import SumCheck
from ldpcgen.design.evolution.nodes.sum_variable import SumVariable
from ldpcgen.design.evolution.specification import specify
from ldpcgen.design.record.kinds import decoder_kind
from ldpcgen.design.record.stages import CheckStage
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Floats
from ldpcgen.design.support.records import Row

from .published import INFORMATION_EBN0

_BITS = 4


class NodeQuantizer(NamedTuple):
    """`density` is by sign (right, then wrong) and by magnitude. A magnitude counts in `step`s."""

    node: str
    kind: str
    step: float
    density: Floats
    boundaries: Row
    information: float
    published_information: float


# The mutual information at the output of a check node and of a variable node.
_PUBLISHED = {"nonuniform": (0.0443, 0.9056), "uniform": (0.0441, 0.9053)}


def first_quantizers(code: Code) -> list[NodeQuantizer]:
    """Both kinds of check node, and both kinds of variable node behind `min` check nodes."""
    snr_db = INFORMATION_EBN0[_BITS]
    spec = specify(code, "uniform-uniform", _BITS, None, 1)
    thresholds = np.array(optimal_channel_thresholds(spec.channel, snr_db, spec.levels))
    state = spec.densities(thresholds / spec.channel.gain(snr_db), snr_db)
    minimum = MinimumCheck(decoder_kind("min-uniform").check)
    state.to_variables = minimum.sent(state, NodeTables.of([CheckStage()], state.levels).at(0))
    quantizers = []
    for name, published in _PUBLISHED.items():
        kind = decoder_kind(f"{name}-{name}")
        # Both kinds get the fine grid that a uniform quantizer has in a design.
        effort = 1 if kind.check.uniform else 4
        check, variable = SumCheck(kind.check), SumVariable(kind.variable)
        at_check, check_step = check.best(state, effort)
        at_variable, variable_step = variable.best(state, effort, aligned=True)
        phi_sums = check.sums(state, np.array(at_check.translation), state.magnitudes)
        channel, c2v = np.array(at_variable.channel), np.array(at_variable.translation)
        llr_sums, _ = variable.sums(state, channel, c2v, state.magnitudes)
        check_density = pooled(spec.ensemble.checks, phi_sums)[0]
        variable_density = pooled(spec.ensemble.variables, llr_sums)[0]
        nodes = (
            ("check", at_check.quantizers[0], check_step, check_density),
            ("variable", at_variable.quantizers[0], variable_step, variable_density),
        )
        for (node, quantizer, step, density), paper in zip(nodes, published, strict=True):
            limits = quantizer.boundaries(state.levels)
            information = 1 - equivocation(quantized(density, np.array(limits))) / density.sum()
            quantizers.append(NodeQuantizer(node, name, step, density, limits, information, paper))
    return quantizers
