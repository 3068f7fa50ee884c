"""Components in Amaranth's own simulator, as a user's design would hold them."""

from amaranth.sim import Simulator

from ldpcgen.rtl.verilog.library import Library
from ldpcgen.sim.bench.stimuli import unit_cases


def assert_like_golden(design, block):
    library = Library("")
    name = library.module_for(block.another())
    ports = {port.name: port.signal for port in block.ports}
    cases = list(unit_cases(design.arithmetic, library.manifest()[name], seed=0))

    async def bench(context):
        for given_values, expected in cases:
            for port in given_values.keys() & ports.keys():
                context.set(ports[port], int(given_values[port]))
            assert {port: context.get(ports[port]) for port in expected} == expected, given_values

    assert len(cases) >= 4
    simulator = Simulator(block)
    simulator.add_testbench(bench)
    simulator.run()
