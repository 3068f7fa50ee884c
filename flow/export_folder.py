"""The exported folder: all that an engineer needs, without Python."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ldpcgen.design import Design
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.limits import require_range
from ldpcgen.rtl import Export, Hardware
from ldpcgen.rtl.verilog.export import draft_export
from ldpcgen.rtl.verilog.ownership import digest_list, replace_export
from ldpcgen.sim.bench.stimuli import noisy_frames

_VECTOR_FRAMES = 8
# Of the files that every export has, after the top's name.
_ENDINGS = ".v .f .md .json .core .vlt .sdc .lpf _tb.v _input.hex _output.hex _user.hex"


@dataclass(frozen=True)
class Handover(Export):
    """An `Export`, and the names of the `other_files` in its folder."""

    other_files: tuple[str, ...]


def export(
    design: Design,
    folder: PathLike,
    hardware: Hardware | None = None,
    *,
    clock_mhz: float = defaults.CLOCK_MHZ,
    force: bool = False,
) -> Handover:
    """Write the Verilog with its file list, interface sheet, testbench, vectors, FuseSoC core
    file and clock constraint. `force` is that of `write_verilog`."""
    require_range("the clock frequency", clock_mhz, 0.001, 100_000)
    made, texts = draft_export(design, folder, hardware)
    name, top = made.top, made.modules[made.top]
    frames = noisy_frames(design, top, _VECTOR_FRAMES, seed=0).beats(top)
    texts |= {
        f"{name}_input.hex": "".join(f"{word}\n" for frame in frames for word in frame["input"]),
        f"{name}_output.hex": "".join(f"{word}\n" for frame in frames for word in frame["output"]),
        f"{name}_user.hex": "".join(f"{frame['user']:x}\n" for frame in frames),
        f"{name}_tb.v": _filled("testbench.v", name, _sizes(top, frames[0])),
        f"{name}.core": _filled("decoder.core", name, {"FILES": ", ".join(made.files)}),
        f"{name}.vlt": _filled(
            "lint.vlt", name, {"PREFIX": (hardware or Hardware()).module_prefix}
        ),
        f"{name}.sdc": f"create_clock -name clk -period {1000 / clock_mhz:.3f} [get_ports clk]\n",
        f"{name}.lpf": f'FREQUENCY PORT "clk" {clock_mhz:.3f} MHZ;\n',
    }
    replace_export(made.folder, name, texts, force=force)
    others = [file for file in texts if file not in made.files]
    return Handover(**vars(made), other_files=(*others, digest_list(name)))


def require_room(folder: Path, top: str, *, force: bool) -> None:
    """Refuse a folder that an export of `top` would refuse, whatever its design."""
    if folder.exists():
        names = (top + ending for ending in _ENDINGS.split())
        replace_export(folder, top, dict.fromkeys(names, ""), force=force, dry_run=True)


def _sizes(top: dict[str, Any], frame: dict[str, Any]) -> dict[str, object]:
    beats = len(frame["input"])
    return {
        "FRAMES": _VECTOR_FRAMES,
        "BEATS": beats,
        "OUTPUT_BEATS": len(frame["output"]),
        "INPUT_BITS": top["inputs"]["s_axis_tdata"],
        "OUTPUT_BITS": top["outputs"]["m_axis_tdata"],
        "PATIENCE": 4 * (top["latency"][-1] + top["period"][-1] + beats) + 100,
    }


def _filled(template: str, top: str, values: dict[str, object]) -> str:
    text = (Path(__file__).parent / "templates" / template).read_text()
    for key, value in {"TOP": top, **values}.items():
        text = text.replace(f"@{key}@", str(value))
    return text
