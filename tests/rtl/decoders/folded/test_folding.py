import numpy as np
import pytest

from ldpcgen import Hardware, design_decoder, load_code, rtl
from support import designed

pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")


def test_a_folded_pass_takes_little_more_than_a_clock_a_circulant():
    design = designed(code="802.11n-1944-r56", iterations=1)
    for parallelism, circulants in ((81, 79), (9, 9 * 79)):
        clocks = rtl.FoldedDecoder(design, parallelism=parallelism).timing().per_iteration
        assert np.clip(clocks, circulants, 1.03 * circulants + 25) == clocks


def test_a_block_column_may_be_partly_unsent():
    code = load_code("5g-bg2-z4-rows5", shortened=range(8, 10))
    design = design_decoder(code, "oms", bits=4, iterations=2, design_ebn0=5)
    cells = Hardware(arch="folded").decoder(design).netlist.cells
    assert sum(cell.block.role == "variable_node" for cell in cells) == 4
