import numpy as np
import pytest
from amaranth.sim import Simulator

from ldpcgen.design.standards.nr.codes import NR_LIFTINGS
from ldpcgen.rtl.lib.multi_size_shifter import MultiSizeShifter, idle_unit


@pytest.mark.parametrize("sizes", [[4], [2, 3], [9, 18, 27], [z for z in NR_LIFTINGS if z <= 20]])
def test_every_size_shifts_by_every_amount(sizes):
    block, rng = MultiSizeShifter(sizes, 1), np.random.default_rng(0)

    async def bench(context):
        for size in sizes:
            context.set(block.size, size)
            context.set(block.idle, (max(sizes) - size) // idle_unit(sizes))
            given, found = rng.integers(0, 2, (size + 1, max(sizes))), []
            for clock in range(size + block.latency):
                amount = min(clock, size)
                context.set(block.data_in, int(given[amount] @ (1 << np.arange(max(sizes)))))
                context.set(block.shift, amount)
                await context.tick()
                found.append([context.get(block.data_out) >> item & 1 for item in range(size)])
            wanted = [np.roll(row[:size], -amount).tolist() for amount, row in enumerate(given)]
            assert found[block.latency - 1 :] == wanted

    simulator = Simulator(block)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
