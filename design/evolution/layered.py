"""Density evolution of the layered schedule: one class of checks after another.

Where a class is no single layer, its checks are updated in `_PORTIONS`, and a bit gets a mixture.
Sums saturate at the posterior's range, but the lasting error of a clipped one is not modelled.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..record.stages import Quantizer, Stage
from ..record.tables import NodeTables, Tables
from ..schedules.layered import largest_values
from ..support.jit import Floats, Ints, compiled
from .density import by_magnitude, centred_density, class_minima, signed_sum
from .ensemble import SENT, Side, pooled
from .information import level_llrs, optimal_shift, optimal_thresholds, quantized
from .specification import Specification
from .state import Densities, Evolution

_PORTIONS = 4
# A layer's best values depend on those of the layers before it, so they are fitted repeatedly.
_FITS = 3


class _Sweep(NamedTuple):
    """The densities after one iteration. `c2v_values` has the centred density of the reconstructed
    check-to-variable messages by portion and socket. `errors` is by class, the rest by socket."""

    c2v_values: Floats
    sums: Floats
    v2c: Floats
    c2v: Floats
    errors: Floats


class Layered(Evolution):
    def __init__(self, spec: Specification, state: Densities) -> None:
        super().__init__(state)
        self._spec, ensemble = spec, spec.ensemble
        firsts = spec.code.blocks_at(spec.interleaving).checks[:, 0]
        in_order = ensemble.check_classes[firsts[list(spec.layer_order) or slice(None)]].tolist()
        order = list(dict.fromkeys(in_order))
        portions = 1 if order == in_order else _PORTIONS
        self._steps = np.array([(node, portion) for node in order for portion in range(portions)])
        limit = 1 << spec.posterior_bits - 1
        self._c2v_values = np.zeros((portions, len(ensemble.checks.socket_class), 2 * limit + 1))
        self._c2v_values[..., limit] = 1
        self._last: Stage | None = None

    def run(self, iterations: Iterable[tuple[NodeTables, NodeTables]]) -> None:
        for tables in iterations:
            sweep = self._next_sweep(*tables)
            self._c2v_values = sweep.c2v_values
            self._record(sweep.c2v, sweep.v2c, sweep.errors)

    def run_best(self, effort: float) -> Stage:
        spec, state, ensemble = self._spec, self._state, self._spec.ensemble
        widths = max(spec.bits, spec.channel_bits), spec.internal_bits, spec.posterior_bits
        largest_channel, largest_c2v = largest_values(*widths)
        transmitted = state.channel[np.argmax(ensemble.channel_kinds == SENT)]
        llrs = level_llrs(transmitted)
        channel = np.round(llrs * largest_channel / llrs[-1]).astype(np.int64)
        if spec.kind.has_zero:
            channel = np.arange(len(llrs)) * (largest_channel // (len(llrs) - 1))
        # The LLR of a unit, by the levels below the last, which holds the whole tail.
        shares = transmitted.sum(axis=0)[:-1] + 1e-12
        step = max(shares @ llrs[:-1], 1e-9) / max(shares @ channel[:-1], 1e-9)
        if spec.channel.is_hard:
            # The checks must be able to outweigh the only value.
            channel = np.array([max(min(largest_channel, largest_c2v) // 2, 1)])
            step = max(llrs[0], 1e-9) / channel[0]

        def stage(quantizer: Quantizer, values: Floats) -> Stage:
            table = np.minimum(np.round(values), largest_c2v).astype(np.int64)
            return spec.min_sum_stage(channel, table, quantizer)

        evenly = np.arange(spec.levels) * largest_channel / spec.levels
        guess = Quantizer(thresholds=np.ceil(evenly[1:]).astype(int).tolist())
        best = self._last or stage(guess, np.tile(evenly, (len(ensemble.check_degrees), 1)))
        for _ in range(_FITS):
            (tables,) = Tables.of([best], spec.levels)
            sweep = self._next_sweep(*tables)
            sums = pooled(ensemble.variables, sweep.sums).sum(axis=0)
            quantizer = self._best_quantizer(sums, 2 * largest_c2v)
            thresholds = np.array([quantizer.boundaries(spec.levels)])
            sweep = self._next_sweep(tables[0], tables[1]._replace(thresholds=thresholds))
            best = stage(quantizer, level_llrs(pooled(ensemble.checks, sweep.c2v)) / step)
        self.run(Tables.of([best], spec.levels))
        self._last = best
        return best

    def _best_quantizer(self, sums: Floats, reach: int) -> Quantizer:
        """The best one with thresholds within `reach`, as no c2v value could match a higher one."""
        levels = self._spec.levels
        reach = min(max(reach, levels + 1), sums.shape[1] - 1)
        sums = np.c_[sums[:, :reach], sums[:, reach:].sum(axis=1)]
        if not self._spec.kind.variable.uniform:
            return Quantizer(thresholds=optimal_thresholds(sums, levels).tolist())
        _, shift, offset = optimal_shift(sums, levels, True)
        return Quantizer(shift=shift, offset=offset)

    def _next_sweep(self, checks: NodeTables, variables: NodeTables) -> _Sweep:
        """The densities after one more iteration with these tables. The state stays as it is."""
        ensemble, levels = self._spec.ensemble, self._spec.levels
        sockets = len(ensemble.variables.socket_class)
        sweep = _Sweep(
            c2v_values=self._c2v_values.copy(),
            sums=np.zeros((sockets, 2, self._c2v_values.shape[2] // 2 + 1)),
            v2c=np.zeros((sockets, 2, levels)),
            c2v=np.zeros((self._c2v_values.shape[1], 2, levels)),
            errors=np.zeros(len(ensemble.channel_kinds)),
        )
        tables = variables.channel, variables.thresholds[0], variables.translation
        sides = ensemble.checks, ensemble.variables
        _sweep(*sides, self._steps, self._state.channel, *tables, int(checks.offset), sweep)
        return sweep


@compiled
def _summed(side: Side, node: int, left_out: int, total: Floats, c2v_values: Floats) -> Floats:
    """The density of `total` plus a variable's c2v values, less one of the socket `left_out`."""
    limit = c2v_values.shape[2] // 2
    for socket in range(side.socket_start[node], side.socket_start[node + 1]):
        incoming = np.zeros(2 * limit + 1)
        for source in range(side.source_start[socket], side.source_start[socket + 1]):
            for portion in c2v_values:
                share, density = side.source_weight[source], portion[side.source_socket[source]]
                for value in range(len(incoming)):
                    incoming[value] += share * density[value] / len(c2v_values)
        for _ in range(side.socket_ports[socket] - (socket == left_out)):
            wide = signed_sum(total, incoming)
            beyond = len(wide) // 2 - limit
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
    limit = sweep.c2v_values.shape[2] // 2
    channel_values = [centred_density(channel[i], channel_tables[i]) for i in range(len(channel))]
    for node, portion in steps:
        low, high = checks.socket_start[node], checks.socket_start[node + 1]
        for socket in checks.source_socket[checks.source_start[low] : checks.source_start[high]]:
            bit = variables.socket_class[socket]
            total = _summed(variables, bit, socket, channel_values[bit], sweep.c2v_values)
            sums = by_magnitude(total, limit + 1)
            sweep.sums[socket], sweep.v2c[socket] = sums, quantized(sums, thresholds)
        class_minima(checks, node, sweep.v2c, offset, sweep.c2v)
        for socket in range(low, high):
            values = centred_density(sweep.c2v[socket], translation[node])
            reach = len(values) // 2
            density = sweep.c2v_values[portion, socket]
            density[:] = 0
            density[limit - reach : limit + reach + 1] = values / values.sum()
    for bit in range(len(channel_values)):
        posterior = _summed(variables, bit, -1, channel_values[bit], sweep.c2v_values)
        sweep.errors[bit] = by_magnitude(posterior, 1)[1, 0]
