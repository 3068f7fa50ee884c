"""Where the first iteration's quantizers put their boundaries, and the densities that they cut."""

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


class Cut(NamedTuple):
    """`density` has the right and the wrong sign of each magnitude, which counts in `step`s."""

    node: str
    kind: str
    step: float
    density: Floats
    boundaries: Row
    information: float
    published_information: float


_PUBLISHED = {"nonuniform": (0.0443, 0.9056), "uniform": (0.0441, 0.9053)}


def first_cuts(code: Code) -> list[Cut]:
    """Both kinds of check node, and both kinds of variable node behind `min` check nodes."""
    snr_db, found = INFORMATION_EBN0[_BITS], []
    wanted = specify(code, "uniform-uniform", _BITS, None, 1)
    thresholds = np.array(optimal_channel_thresholds(wanted.channel, snr_db, wanted.levels))
    state = wanted.densities(thresholds / wanted.channel.gain(snr_db), snr_db)
    minimum = MinimumCheck(decoder_kind("min-uniform").check)
    state.to_variables = minimum.sent(state, NodeTables.of([CheckStage()], state.levels).at(0))
    for name, published in _PUBLISHED.items():
        kind = decoder_kind(f"{name}-{name}")
        # Both kinds get the fine grid that a uniform quantizer has in a design.
        effort = 1 if kind.check.uniform else 4
        check, variable = SumCheck(kind.check), SumVariable(kind.variable)
        at_check, check_step = check.best(state, effort)
        at_variable, variable_step = variable.best(state, effort, aligned=True)
        doubts = check.sums(state, np.array(at_check.translation), state.magnitudes)
        own, heard = np.array(at_variable.channel), np.array(at_variable.translation)
        sums, _ = variable.sums(state, own, heard, state.magnitudes)
        nodes = (
            ("check", at_check.quantizers, check_step, pooled(wanted.ensemble.checks, doubts)[0]),
            (
                "variable",
                at_variable.quantizers,
                variable_step,
                pooled(wanted.ensemble.variables, sums)[0],
            ),
        )
        for (node, quantizers, step, density), theirs in zip(nodes, published, strict=True):
            cuts = quantizers[0].boundaries(state.levels)
            kept = 1 - equivocation(quantized(density, np.array(cuts))) / density.sum()
            found.append(Cut(node, name, step, density, cuts, kept, theirs))
    return found
