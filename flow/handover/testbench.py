"""The self-checking testbench of an export, with its vectors."""

from pathlib import Path
from typing import Any

from ldpcgen.design import Design, Family
from ldpcgen.sim.bench.frames import flagged_frames, noisy_frames

# Icarus runs few clocks a second of a wide core, so configured frames get a low iteration limit.
_FRAMES, _CONFIGURED_FRAMES, _MOST_ITERATIONS = 8, 12, 3


def testbench(model: Design | Family, name: str, top: dict[str, Any]) -> dict[str, str]:
    """Configured frames each have another code than the last, and one of them is invalid."""
    config = top["config"]
    count = _CONFIGURED_FRAMES if config else _FRAMES
    frames = noisy_frames(model, top, count, seed=0, most_iterations=_MOST_ITERATIONS)
    patience = 4 * max(frame["longest"] + len(frame["input"]) for frame in frames) + 100
    if config:
        frames.insert(len(frames) // 2, flagged_frames(model, top, frames)[0])
    widths = {"input": top["inputs"]["s_axis_tdata"], "output": top["outputs"]["m_axis_tdata"]}
    lines: dict[str, list[int]] = {"input": [], "output": [], "user": []}
    for frame in frames:
        for side, width in widths.items():
            lines[side] += [int(word, 16) for word in frame[side]]
            if config:
                lines[side][-1] |= 1 << width
        lines["user"] += [frame["config"], frame["user"]] if config else [frame["user"]]
    config_bits = sum(bits for _, bits in config.values())
    values = {
        "FRAMES": len(frames),
        "BEATS": len(lines["input"]),
        "OUTPUT_BEATS": len(lines["output"]),
        "PATIENCE": patience,
        "CONFIGURED": int(bool(config)),
        "INPUT_BITS": widths["input"],
        "OUTPUT_BITS": widths["output"],
        "STATUS_BITS": top["outputs"]["m_axis_tuser"],
        "CONFIG_PORT": f" .s_axis_tuser(config_in[{config_bits - 1}:0])," if config else "",
        "SHOWN": ", ".join(f"{field} %0d" for field in config),
        "FIELDS": "".join(f"config_out[{low + n - 1}:{low}], " for low, n in config.values()),
    }
    texts = {f"{name}_{key}.hex": "".join(f"{x:x}\n" for x in each) for key, each in lines.items()}
    return texts | {f"{name}_tb.v": filled("testbench.v", name, values)}


def filled(template: str, top: str, values: dict[str, Any]) -> str:
    text = (Path(__file__).parent / "templates" / template).read_text()
    for key, value in {"TOP": top, **values}.items():
        text = text.replace(f"@{key}@", str(value))
    return text
