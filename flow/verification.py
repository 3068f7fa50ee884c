"""Export and verification, joined."""

import tempfile
from pathlib import Path

from ldpcgen.design import Design
from ldpcgen.design.files import PathLike
from ldpcgen.design.limits import require_range
from ldpcgen.rtl import Export, Hardware, write_verilog
from ldpcgen.sim.simulators import choose_simulator
from ldpcgen.sim.stimuli import noisy_frames
from ldpcgen.sim.verification import Verification, verify_verilog

MAX_FRAMES = 100_000


def verify(
    design: Design,
    hardware: Hardware | Export | None = None,
    *,
    frames: int = 20,
    simulator: str | None = None,
    seed: int = 0,
    waveform: PathLike = "build/mismatch.vcd",
) -> Verification:
    """Check a decoder's Verilog against the golden model, bit for bit.

    Parameters
    ----------
    hardware
        The options to export with, or an export that exists already.
    frames
        How many noisy random codewords to decode.
    simulator
        `verilator` or `icarus`; by default the first that can run here.
    waveform
        Where a run that fails leaves its waveform.
    """
    require_range("the number of frames", frames, 1, MAX_FRAMES)
    require_range("the seed", seed, 0, 2**63 - 1)
    simulator = choose_simulator(simulator)
    with tempfile.TemporaryDirectory(prefix="ldpcgen-") as folder:
        export = hardware if isinstance(hardware, Export) else write_verilog(design, folder, hardware)
        return verify_verilog(
            design,
            [export.folder / name for name in export.files],
            export.modules,
            export.top,
            noisy_frames(design, export.modules[export.top], frames, seed),
            simulator=simulator,
            seed=seed,
            waveform=Path(waveform),
        )
