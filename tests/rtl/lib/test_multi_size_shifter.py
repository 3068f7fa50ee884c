import numpy as np
import pytest
from amaranth.sim import Simulator

from ldpcgen.design.standards.nr.codes import NR_LIFTINGS
from ldpcgen.rtl.lib.multi_size_shifter import multi_size_shifter

ROWS = [[2], [4], [7], [2, 3], [2, 4], [4, 12], [5, 10], [16, 24], [9, 18, 27], [27, 54, 81]]
ANY = [[2, 4, 8], [3, 4], [2, 5], [5, 6, 7], [11, 12], [12, 13], [6, 24], [4, 25], [24, 28, 48, 49]]
NR = [[z for z in NR_LIFTINGS if z <= most] for most in (20, 96)]


def packed(lanes, width):
    return sum(int(value) << width * lane for lane, value in enumerate(lanes))


@pytest.mark.parametrize("sizes", ROWS + ANY + NR, ids=str)
def test_every_size_shifts_by_every_amount(sizes):
    width = 3
    block, rng = multi_size_shifter(sizes, width), np.random.default_rng(0)

    async def bench(context):
        for size in sizes:
            context.set(block.size, size)
            await context.tick()
            given, found = rng.integers(0, 1 << width, (size + 1, max(sizes))), []
            for clock in range(size + block.latency + 1):
                context.set(block.shift, min(clock, size))
                context.set(block.data_in, packed(given[min(clock - 1, size)], width))
                await context.tick()
                found.append(context.get(block.data_out) % (1 << width * size))
            wanted = [np.roll(row[:size], -amount) for amount, row in enumerate(given)]
            assert found[block.latency :] == [packed(row, width) for row in wanted]

    simulator = Simulator(block)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
