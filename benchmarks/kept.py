"""Designs and error counts that the benchmarks keep, so that a second run resumes from them."""

import sys
from collections.abc import Callable
from pathlib import Path

import ldpcgen
from ldpcgen import (
    Candidate,
    Code,
    Design,
    Hardware,
    design_decoder,
    load_design,
    save_design,
    tune,
)
from ldpcgen.design.support.caches import source_digest
from ldpcgen.rtl.export import markdown
from ldpcgen.sim import Point, simulate
from ldpcgen.sim.montecarlo.results_file import results_path

FOLDER = Path(__file__).resolve().parents[1] / "build" / "benchmarks"
_ROOT = Path(ldpcgen.__file__).parent
# Designs and counts are valid only for the source code that made them.
KEPT = FOLDER / source_digest(_ROOT / "design", _ROOT / "sim", _ROOT / "tuning", Path(__file__))


def candidate(
    code: Code,
    decoder: str,
    bits: int | None = None,
    internal_bits: int | None = None,
    *,
    channel_bits: int | None = None,
    schedule: str = "flooding",
    posterior_bits: int | None = None,
    iterations: int = 10,
    tuned: bool = False,
    static: bool = False,
    hardware: tuple[Hardware, ...] = (Hardware(),),
) -> Candidate:
    """A design for `compare`, which is made on the first call and loaded on later ones."""
    parts = [decoder, bits, internal_bits, f"c{channel_bits}" if channel_bits else None]
    parts += [f"i{iterations}", "static" if static else None, "tuned" if tuned else None]
    parts += [schedule, posterior_bits]
    name = "-".join(str(part) for part in parts if part)

    def make() -> Design:
        design = design_decoder(
            code,
            decoder,
            bits=bits,
            channel_bits=channel_bits,
            internal_bits=internal_bits,
            schedule=schedule,
            posterior_bits=posterior_bits,
            iterations=iterations,
        )
        return tune(design, static_tables=static) if tuned or static else design

    return _kept(code, name, make, hardware)


def recommended(code: Code, bits: int, iterations: int) -> Candidate:
    def make() -> Design:
        return ldpcgen.recommend(code, bits=bits, iterations=iterations).design

    return _kept(code, f"recommended-{bits}-i{iterations}-flooding", make)


def for_target(start: Candidate, fer: float) -> Candidate:
    """As with `--target-fer`."""

    def make() -> Design:
        design, reason = ldpcgen.lower_floor(start.design, fer)
        print(f"{start.name}: {reason}", file=sys.stderr, flush=True)
        return design

    return _kept(start.design.code, f"{start.name}-fer{fer:g}", make)


def _kept(
    code: Code,
    name: str,
    make: Callable[[], Design],
    hardware: tuple[Hardware, ...] = (Hardware(),),
) -> Candidate:
    file = KEPT / code.name / f"{name}.json"
    if not file.exists():
        save_design(make(), file)
    design = load_design(file)
    return Candidate(name, design, hardware, results_path(file, design))


def curve(
    source: Candidate, ebn0s: list[float], lowest: float, max_frames: int = 60_000_000
) -> tuple[Point, ...]:
    """Points until the FER is below `lowest`. A point at a lower FER collects fewer errors."""
    points: list[Point] = []
    for ebn0 in ebn0s:
        last = points[-1].fer if points else 1.0
        if last < lowest:
            break
        errors = 1000 if last > 2e-3 else 300 if last > 1e-4 else 80 if last > 1.5e-5 else 30
        points += simulate(
            source.design, ebn0, errors=errors, max_frames=max_frames, results=source.results
        )
    return tuple(points)


def show(table: list[list[str]]) -> None:
    print(markdown.table(*table), end="\n\n", flush=True)
