"""The self-checking testbench of an export, with its vectors."""

from pathlib import Path
from typing import Any

from ldpcgen.design import Design, Family
from ldpcgen.sim.bench.family_frames import flagged_frames, noisy_family_frames
from ldpcgen.sim.bench.stimuli import noisy_frames

# Icarus runs few clocks a second of a wide core.
_FRAMES, _FAMILY_FRAMES, _FAMILY_ITERATIONS = 8, 12, 3


def design_testbench(design: Design, name: str, top: dict[str, Any]) -> dict[str, str]:
    frames = noisy_frames(design, top, _FRAMES, seed=0).beats(top)
    beats = len(frames[0]["input"])
    sizes = {
        "BEATS": beats,
        "OUTPUT_BEATS": len(frames[0]["output"]),
        "PATIENCE": 4 * (top["latency"][-1] + top["period"][-1] + beats) + 100,
    }
    lines = {side: [word for each in frames for word in each[side]] for side in ("input", "output")}
    lines["user"] = [f"{frame['user']:x}" for frame in frames]
    return _files("testbench.v", name, top, lines, sizes | {"FRAMES": len(frames)})


def family_testbench(family: Family, name: str, top: dict[str, Any]) -> dict[str, str]:
    """Each frame has another code than the last, and one a setting that is not valid."""
    frames = noisy_family_frames(family, top, _FAMILY_FRAMES, 0, _FAMILY_ITERATIONS)
    patience = 4 * max(sum(frame["timing"].values()) for frame in frames) + 100
    frames.insert(len(frames) // 2, flagged_frames(family, top, frames)[0])
    widths = {"input": top["inputs"]["s_axis_tdata"], "output": top["outputs"]["m_axis_tdata"]}
    lines = {
        side: [
            f"{int(word, 16) | (number == len(frame[side])) << width:x}"
            for frame in frames
            for number, word in enumerate(frame[side], 1)
        ]
        for side, width in widths.items()
    }
    lines["user"] = [f"{frame[key]:x}" for frame in frames for key in ("setting", "user")]
    values = {
        "FRAMES": len(frames),
        "BEATS": len(lines["input"]),
        "OUTPUT_BEATS": len(lines["output"]),
        "PATIENCE": patience,
        "SETTING_BITS": top["inputs"]["s_axis_tuser"],
        "SHOWN": ", ".join(f"{field} %0d" for field in top["setting"]),
        "FIELDS": ", ".join(f"asked[{at + bits - 1}:{at}]" for at, bits in top["setting"].values()),
    }
    return _files("family_testbench.v", name, top, lines, values)


def _files(
    template: str,
    name: str,
    top: dict[str, Any],
    lines: dict[str, list[str]],
    values: dict[str, Any],
) -> dict[str, str]:
    values = values | {"INPUT_BITS": top["inputs"]["s_axis_tdata"]}
    values["OUTPUT_BITS"] = top["outputs"]["m_axis_tdata"]
    texts = {f"{name}_{key}.hex": "".join(f"{x}\n" for x in each) for key, each in lines.items()}
    return texts | {f"{name}_tb.v": filled(template, name, values)}


def filled(template: str, top: str, values: dict[str, Any]) -> str:
    text = (Path(__file__).parent / "templates" / template).read_text()
    for key, value in {"TOP": top, **values}.items():
        text = text.replace(f"@{key}@", str(value))
    return text
