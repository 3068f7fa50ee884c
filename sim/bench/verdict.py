"""Runs the bench on exported Verilog, and gathers its findings into a `Verification`."""

import json
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from ldpcgen.design import Design, Family, ToolError

from .frames import flagged_frames, frames_of_one_code, hard_frames, noisy_frames, replayed_frames
from .harness import WAVEFORM, harness
from .hdl_simulators import build, run_bench
from .units import unit_plans
from .verilator_models import repeated_modules

_MOST_DETAILS = 20


@dataclass(frozen=True)
class Verification:
    """Members
    -------
    frames
        Distinct frames that went through the decoder.
    failed_frames
        How many of them do not decode, in the golden model too.
    unit_cases
        Inputs tried on single nodes, quantizers and converters.
    details
        A line for each of the first 20 mismatches.
    timing
        Measured latency and period in clocks, for the quickest and the slowest frame. For a
        family, the clocks that all frames took back to back.
    waveform
        Where the waveform of a failed run is.
    """

    passed: bool
    frames: int
    mismatches: int
    failed_frames: int
    unit_cases: int
    simulator: str
    details: tuple[str, ...]
    timing: tuple[dict[str, int], ...]
    waveform: str | None


class Plan(NamedTuple):
    """What the bench is to do: `frames` has lists of them, by the name that the tests know."""

    model: Design | Family
    frames: dict[str, Any]


def make_plan(
    model: Design | Family, top: dict[str, Any], count: int, replay: Any, seed: int
) -> Plan:
    """Without `replay`, every code gets a frame."""
    if replay is None:
        frames = noisy_frames(model, top, max(count, len(model.codes)), seed)
    else:
        frames = replayed_frames(model, top, replay)
    flagged, hard = flagged_frames(model, top, frames), hard_frames(model, top, frames, seed)
    lists = {"frames": frames, "flagged": flagged, "hard_frames": hard}
    return Plan(model, lists | {"one_code": frames_of_one_code(model, top, seed)})


def verify_verilog(
    plan: Plan,
    sources: Sequence[Path],
    modules: dict[str, Any],
    top: str,
    *,
    simulator: str,
    seed: int,
    waveform: Path,
) -> Verification:
    """Run the bench on `sources`, whose `modules` are described as by an export."""
    with tempfile.TemporaryDirectory(prefix="ldpcgen-") as folder:
        work = Path(folder)
        names = [Path(shutil.copy(source, work)).name for source in sources]
        names.append(write_bench(plan, modules, top, seed, work))
        repeated = repeated_modules(modules, top, work)
        findings = findings_of(build(simulator, work, names, repeated, waves=False), work)
        details = [finding["mismatch"] for finding in findings if "mismatch" in finding]
        if details:
            # Tracing slows every run, so only one that failed is repeated with it.
            run_bench(build(simulator, work, names, repeated, waves=True), work)
            waveform.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(work / WAVEFORM, waveform)
    return Verification(
        passed=not details,
        frames=sum(finding.get("frames", 0) for finding in findings),
        mismatches=len(details),
        failed_frames=sum(not frame["user"] & 1 for frame in plan.frames["frames"]),
        unit_cases=sum(finding.get("cases", 0) for finding in findings),
        simulator=simulator,
        details=tuple(details[:_MOST_DETAILS]),
        timing=tuple(finding["timing"] for finding in findings if "timing" in finding),
        waveform=str(waveform) if details else None,
    )


def write_bench(plan: Plan, modules: dict[str, Any], top: str, seed: int, work: Path) -> str:
    """Write the plan and the harness into `work`. Returns the name of the harness's file."""
    units, name = unit_plans(plan.model, modules, top, seed), "0_harness.v"
    contents = plan.frames | {"top": modules[top] | {"members": None}, "units": units, "seed": seed}
    (work / "plan.json").write_text(json.dumps(contents))
    (work / name).write_text(harness(top, modules[top], units))
    return name


def findings_of(command: list[str], work: Path) -> list[dict[str, Any]]:
    """Run a bench that is built."""
    (work / "findings.jsonl").write_text("")
    (results := work / "results.xml").unlink(missing_ok=True)
    run_bench(command, work)
    tests = list(ElementTree.parse(results).iter("testcase")) if results.exists() else []
    findings = [json.loads(line) for line in (work / "findings.jsonl").read_text().splitlines()]
    if not tests and not any("mismatch" in finding for finding in findings):
        raise ToolError(f"cocotb ran no test: {(work / 'log.txt').read_text()[-600:]}")
    for test in tests:
        for outcome in test:
            if outcome.tag in ("failure", "error", "skipped"):
                reason = outcome.get("message") or outcome.get("error_msg") or outcome.get("type")
                findings.append({"mismatch": f"{test.get('name')} broke off: {reason}"})
    return findings
