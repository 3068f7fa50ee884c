import pytest

from ldpcgen import Hardware, synthesize
from ldpcgen.synth import memory_slices
from support import code_named, random_layered

pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")


def design():
    return random_layered(code_named("stairs"), "oms", (3, 3, 3, 5), 2, seed=0, static=True)


def memory_bits(netlist):
    """What each bit of a RAM's word is wired to."""
    found = []
    for cell in (cell for cell in netlist.cells if cell.block.ram_bits):
        nets = {port.name: net for port, net in zip(cell.block.ports, cell.nets, strict=True)}
        pairs = zip(nets.pop("wr_data"), nets.pop("rd_data"), strict=True)
        found += [(pair, nets, cell.block.depth, cell.block.latency) for pair in pairs]
    return found


def test_slices_hold_each_bit_once_and_only_large_decoders_have_them(monkeypatch):
    whole = Hardware().decoder(design()).netlist
    assert memory_slices.with_sliced_memories(whole) is whole
    monkeypatch.setattr(memory_slices, "LARGEST_WHOLE", 0)
    sliced = memory_slices.with_sliced_memories(whole)
    assert memory_bits(sliced) == memory_bits(whole) and len(sliced.cells) > len(whole.cells)


@pytest.mark.full
def test_slices_cost_little_more(monkeypatch):
    whole = synthesize(design()).parts["memories"]
    monkeypatch.setattr(memory_slices, "LARGEST_WHOLE", 0)
    assert whole != synthesize(design()).parts["memories"] == pytest.approx(whole, rel=0.08)
