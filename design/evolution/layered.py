"""Density evolution of the layered schedule: one class of checks after another.

Where a class is no single layer, its checks are updated in `_PORTIONS`, and a bit hears a mixture.
Sums saturate at the posterior's range, but what a saturated posterior forgets is not modelled.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..record.stages import CheckStage, Quantizer, Stage, VariableStage
from ..record.tables import NodeTables, Tables, as_rows
from ..schedules.layered import largest_values
from ..support.jit import Floats, Ints, compiled
from .density import class_minima, folded, signed, signed_sum
from .ensemble import PUNCTURED, SENT, Side, pooled
from .information import information_at, level_llrs, optimal_shift, optimal_thresholds, quantized
from .specification import Specification
from .state import Densities

_PORTIONS = 4
# A layer's best values depend on those of the layers before it, so they are fitted repeatedly.
_FITS = 3


class _Sweep(NamedTuple):
    """`said` has the centred density of the checks' values by portion and socket. The rest are by
    socket, or for `errors` by class."""

    said: Floats
    sums: Floats
    to_checks: Floats
    to_variables: Floats
    errors: Floats


class Layered:
    def __init__(self, wanted: Specification, state: Densities) -> None:
        self._wanted, self._state, ensemble = wanted, state, wanted.ensemble
        firsts = wanted.code.blocks_at(wanted.interleaving).checks[:, 0]
        in_order = ensemble.check_classes[firsts[list(wanted.layer_order) or slice(None)]].tolist()
        order = list(dict.fromkeys(in_order))
        portions = 1 if order == in_order else _PORTIONS
        self._steps = np.array([(node, portion) for node in order for portion in range(portions)])
        rail = 1 << wanted.posterior_bits - 1
        self._said = np.zeros((portions, len(ensemble.checks.socket_class), 2 * rail + 1))
        self._said[..., rail] = 1
        self._sweeps: list[_Sweep] = []
        self._last: Stage | None = None
        self.bit_errors: list[float] = []

    def run(self, iterations: Iterable[tuple[NodeTables, NodeTables]]) -> None:
        for tables in iterations:
            self._sweeps.append(sweep := self._swept(*tables))
            self._said = sweep.said
            self.bit_errors.append(float(sweep.errors @ self._wanted.ensemble.information_share))

    def run_best(self, effort: float) -> Stage:
        wanted, state, ensemble = self._wanted, self._state, self._wanted.ensemble
        widths = max(wanted.bits, wanted.channel_bits), wanted.internal_bits, wanted.posterior_bits
        top, largest = largest_values(*widths)
        sent = state.channel[np.argmax(ensemble.channel_kinds == SENT)]
        llrs = level_llrs(sent)
        channel = np.round(llrs * top / llrs[-1]).astype(np.int64)
        if wanted.kind.has_zero:
            channel = np.arange(len(llrs)) * (top // (len(llrs) - 1))
        # The LLR of a unit, by the levels below the last, which holds the whole tail.
        use = sent.sum(axis=0)[:-1] + 1e-12
        step = max(use @ llrs[:-1], 1e-9) / max(use @ channel[:-1], 1e-9)

        if wanted.channel.is_hard:
            # The checks must be able to outweigh the only value.
            channel = np.array([max(min(top, largest) // 2, 1)])
            step = max(llrs[0], 1e-9) / channel[0]

        def stage(quantizer: Quantizer, values: Floats) -> Stage:
            heard = (ensemble.channel_kinds != PUNCTURED) | wanted.kind.has_zero
            variable = VariableStage(
                channel=as_rows(np.outer(heard, channel)),
                translation=as_rows(np.minimum(np.round(values), largest).astype(np.int64)),
                quantizers=(quantizer,) * len(heard),
            )
            return Stage(check=CheckStage(), variable=variable)

        evenly = np.arange(wanted.levels) * top / wanted.levels
        guess = Quantizer(thresholds=np.ceil(evenly[1:]).astype(int).tolist())
        best = self._last or stage(guess, np.tile(evenly, (len(ensemble.check_degrees), 1)))
        for _ in range(_FITS):
            (tables,) = Tables.of([best], wanted.levels)
            sweep = self._swept(*tables)
            sums = pooled(ensemble.variables, sweep.sums).sum(axis=0)
            quantizer = self._best_quantizer(sums, 2 * largest)
            cuts = np.array([quantizer.boundaries(wanted.levels)])
            sweep = self._swept(tables[0], tables[1]._replace(thresholds=cuts))
            best = stage(quantizer, level_llrs(pooled(ensemble.checks, sweep.to_variables)) / step)
        self.run(Tables.of([best], wanted.levels))
        self._last = best
        return best

    def _best_quantizer(self, sums: Floats, reach: int) -> Quantizer:
        """Its thresholds lie within `reach`, as no check's value could answer a higher one."""
        levels = self._wanted.levels
        reach = min(max(reach, levels + 1), sums.shape[1] - 1)
        sums = np.c_[sums[:, :reach], sums[:, reach:].sum(axis=1)]
        if not self._wanted.kind.variable.uniform:
            return Quantizer(thresholds=optimal_thresholds(sums, levels).tolist())
        _, shift, offset = optimal_shift(sums, levels, True)
        return Quantizer(shift=shift, offset=offset)

    def information(self) -> tuple[list[float], list[float]]:
        ensemble = self._wanted.ensemble
        return (
            [information_at(ensemble.checks, each.to_variables) for each in self._sweeps],
            [information_at(ensemble.variables, each.to_checks) for each in self._sweeps],
        )

    def _swept(self, checks: NodeTables, variables: NodeTables) -> _Sweep:
        """The next iteration, without taking it."""
        ensemble, levels = self._wanted.ensemble, self._wanted.levels
        sockets = len(ensemble.variables.socket_class)
        sweep = _Sweep(
            said=self._said.copy(),
            sums=np.zeros((sockets, 2, self._said.shape[2] // 2 + 1)),
            to_checks=np.zeros((sockets, 2, levels)),
            to_variables=np.zeros((self._said.shape[1], 2, levels)),
            errors=np.zeros(len(ensemble.channel_kinds)),
        )
        tables = variables.channel, variables.thresholds[0], variables.translation
        sides = ensemble.checks, ensemble.variables
        _sweep(*sides, self._steps, self._state.channel, *tables, int(checks.offset), sweep)
        return sweep


@compiled
def _total(side: Side, node: int, left_out: int, total: Floats, said: Floats) -> Floats:
    """`total` plus all that a variable hears, but for a port of the socket `left_out`."""
    rail = said.shape[2] // 2
    for socket in range(side.socket_start[node], side.socket_start[node + 1]):
        heard = np.zeros(2 * rail + 1)
        for source in range(side.source_start[socket], side.source_start[socket + 1]):
            for portion in said:
                share, density = side.source_weight[source], portion[side.source_socket[source]]
                for value in range(len(heard)):
                    heard[value] += share * density[value] / len(said)
        for _ in range(side.socket_ports[socket] - (socket == left_out)):
            wide = signed_sum(total, heard)
            beyond = len(wide) // 2 - rail
            total = wide[beyond : len(wide) - beyond]
            total[0] += wide[:beyond].sum()
            total[-1] += wide[len(wide) - beyond :].sum()
    return total


@compiled
def _sweep(
    checks: Side,
    variables: Side,
    steps: Ints,
    channel: Floats,
    channel_tables: Ints,
    thresholds: Ints,
    translation: Ints,
    offset: int,
    sweep: _Sweep,
) -> None:
    rail = sweep.said.shape[2] // 2
    own = [signed(channel[node], channel_tables[node]) for node in range(len(channel))]
    for node, portion in steps:
        low, high = checks.socket_start[node], checks.socket_start[node + 1]
        for socket in checks.source_socket[checks.source_start[low] : checks.source_start[high]]:
            bit = variables.socket_class[socket]
            sums = folded(_total(variables, bit, socket, own[bit], sweep.said), rail + 1)
            sweep.sums[socket], sweep.to_checks[socket] = sums, quantized(sums, thresholds)
        class_minima(checks, node, sweep.to_checks, offset, sweep.to_variables)
        for socket in range(low, high):
            values = signed(sweep.to_variables[socket], translation[node])
            reach = len(values) // 2
            sweep.said[portion, socket] = 0
            sweep.said[portion, socket, rail - reach : rail + reach + 1] = values / values.sum()
    for bit in range(len(own)):
        sweep.errors[bit] = folded(_total(variables, bit, -1, own[bit], sweep.said), 1)[1, 0]
