import re
import shutil
import subprocess
from pathlib import Path

import pytest

from families import random_family
from ldpcgen import Hardware, InputError, synthesize
from ldpcgen.design.support.caches import source_digest
from ldpcgen.rtl import check_node, write_verilog
from ldpcgen.rtl.decoders.layered.programmable.loader import FrameLoader
from ldpcgen.synth import area, yosys
from ldpcgen.synth.longest_paths import longest
from ldpcgen.synth.targets import choose_target
from ldpcgen.synth.yosys import run_yosys
from support import SAMPLES, designed

OSU018 = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")


def small():
    return designed("min-uniform", 3, "peg-24-3-6", 3, design_ebn0=2.0)


def test_totals_are_yosyss_own():
    result, made = synthesize(small()), write_verilog(small(), "rtl")
    files = {name: (made.folder / name).read_bytes() for name in made.files}
    # As the report does: what lies under the top's instances is flattened, and the top is not.
    script = (
        f"read_verilog {' '.join(files)}\nhierarchy -top {made.top}\nsetattr -set "
        f"keep_hierarchy 1 {made.top}/c:*\n"
        f"{choose_target(None, None).script.format(top=made.top)}setattr -unset "
        "keep_hierarchy\nflatten\ndelete t:$scopeinfo\n"
        "tee -q -o out stat -tech cmos\ntee -q -a out ltp -noff\n"
    )
    text = run_yosys(script, files, "out")
    decoder = result.decoder
    assert decoder["gate_equivalents"] == pytest.approx(
        int(re.search(r"transistors: +(\d+)\n", text)[1]) / 4, rel=0.03
    )
    assert decoder["flip_flops"] == int(re.search(r"(\d+) +\$_DFF_P_", text)[1])
    assert decoder["depth"] == pytest.approx(int(re.search(r"length=(\d+)", text)[1]), rel=0.1)
    assert (
        sum(result.parts.values()) == decoder["gate_equivalents"] and "other_cells" not in decoder
    )


def test_results_are_cached_by_content(monkeypatch):
    first = synthesize(small(), nodes_only=True)

    def refuse(*_):
        raise LookupError

    monkeypatch.setattr(area, "run_yosys", refuse)
    assert synthesize(small(), nodes_only=True) == first
    assert source_digest(Path(area.__file__).parent) == yosys._CODE_DIGEST
    for name, other in {"yosys_version": lambda: "other", "_CODE_DIGEST": "other"}.items():
        with monkeypatch.context() as changed, pytest.raises(LookupError):
            changed.setattr(yosys, name, other)
            synthesize(small(), nodes_only=True)


@pytest.mark.parametrize("target", ["ice40", "ecp5", "xilinx"])
def test_fpga_targets(target):
    node = synthesize(small(), target=target, nodes_only=True).check_node
    assert 12 <= node["luts"] < 150 and node["flip_flops"] == 0 and "other_cells" not in node


def test_a_cell_library_under_an_awkward_name():
    library = Path(shutil.copy(SAMPLES / "cells.lib", 'my "cells"; x.lib'))
    result = synthesize(small(), liberty=library)
    # In this library every gate takes about 0.1 ns.
    assert result.check_node["delay_ns"] == pytest.approx(
        0.1 * result.check_node["depth"], rel=0.02
    )
    assert result.parts["registers"] >= 6 * result.decoder["flip_flops"] > 0
    library.write_text(library.read_text()[:-20])
    with pytest.raises(InputError, match="not a whole Liberty"):
        synthesize(small(), liberty=library)


@pytest.mark.skipif(
    not (OSU018.exists() and shutil.which("sta")),
    reason="needs Debian's qflow-tech-osu018 and opensta",
)
def test_delay_agrees_with_opensta():
    design, target = designed("min-uniform", 3, "rs-2048-1723", 10), choose_target(None, OSU018)
    ((name, files),) = area.module_sources([check_node(design)]).values()
    script = (
        f"read_verilog {' '.join(files)}\n{target.script.format(top=name)}opt_clean "
        "-purge\nwrite_verilog -noattr out\n"
    )
    Path("node.v").write_text(run_yosys(script, files | target.files, "out"))
    Path("sta.tcl").write_text(
        f"read_liberty {OSU018}\nread_verilog node.v\nlink_design {name}\nreport_checks "
        "-unconstrained -digits 3\nexit\n"
    )
    report = subprocess.check_output(
        ["sta", "-no_splash", "sta.tcl"], text=True, stdin=subprocess.DEVNULL
    )
    theirs = float(re.search(r"([\d.]+) +data arrival time", report)[1])
    assert synthesize(design, liberty=OSU018, nodes_only=True).check_node[
        "delay_ns"
    ] == pytest.approx(theirs, rel=0.1)


def test_the_logic_depth_of_a_loader_grows_slowly_with_the_folds():
    family = random_family([f"5g-bg2-z{size}" for size in (8, 56, 72, 88, 104)], iterations=1)
    cores = [Hardware(parallelism=nodes, lanes=8).decoder(family) for nodes in (8, 104)]
    loaders = [FrameLoader(core.roms, 5) for core in cores]
    mapped = area.map_blocks(loaders, choose_target(None, None))
    folded, unfolded = (longest(mapped[loader]["paths"]["depth"]) for loader in loaders)
    assert folded <= 1.75 * unfolded
