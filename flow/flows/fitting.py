"""From a requirement to a core that is confirmed to meet it."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import require_writable
from ldpcgen.sim.montecarlo.results_file import results_path

from ..evaluation.operating_point import error_rate
from ..handover.export_folder import require_room
from ..report.page import write_comparison
from ..synth.placement import Placement, place_and_route, room_on
from ..synth.targets import choose_target
from .requirement import Finding, findings_table
from .run import Run, run
from .search import Search
from .sizing import Circuit

# Another placement may be a little slower again.
_CLOCK_MARGIN = 0.97


class Fit(NamedTuple):
    """Where nothing meets the requirement, there are only the `findings` that say why."""

    findings: list[Finding]
    circuit: Circuit | None = None
    run: Run | None = None
    placement: Placement | None = None


def fit(search: Search, folder: Path, *, force: bool) -> Fit:
    need, progress, placed = search.need, search.progress, None
    choose_target(search.target.get("target"), search.target.get("liberty"))
    if need.device:
        room_on(need.device)  # Refuses an unknown one before the search.
    search.require_usable_options()
    require_room(folder / "rtl", search.given.top, force=force)
    require_writable(folder / "design.json")
    clock = need.clock_mhz or defaults.CLOCK_MHZ
    while circuit := search.smallest(clock):
        bits = circuit.bits_per_clock(search.member, circuit.design.iterations)
        if need.device:
            placed = place_and_route(
                *circuit, device=need.device, clock_mhz=clock, progress=progress
            )
        routed = (placed.fmax_mhz or 0) if placed else clock
        if need.clock_mhz or not routed or bits * routed >= need.mbps:
            break
        clock = _CLOCK_MARGIN * routed
    else:
        return Fit(list(search.misses.values()))
    mhz, (design, hardware) = min(need.clock_mhz or routed, routed), circuit
    how = f"{search.member} at {mhz:g} MHz, when all {design.iterations} iterations run"
    findings = [Finding("Mb/s", need.mbps, bits * mhz, bits * mhz >= need.mbps, how)]
    if placed and need.clock_mhz:
        findings.append(Finding("MHz", need.clock_mhz, routed, routed >= need.clock_mhz, "routed"))
    for name, counts in placed.utilization.items() if placed else ():
        most, used = counts["available"], counts["used"]
        findings.append(Finding(name, most, used, bool(routed), f"ECP5 {need.device}"))
    work: dict[str, Any] = {"jobs": search.jobs, "progress": progress}
    for code, snr_db in search.snrs_db.items():
        file = results_path(folder / "design.json", design.member(code))
        fer, _, how = error_rate(design.member(code), snr_db, need.fer, results=file, **work)
        where = f", {need.max_loss:g} dB from sum-product" if need.ebn0 is None else ""
        how = f"{code}{where}: {how}"
        findings.append(Finding(f"FER at {snr_db:g} dB", need.fer, fer, fer <= need.fer, how))
    result = run(design, folder, hardware, **search.target, clock_mhz=clock, force=force, **work)
    write_comparison(replace(result.comparison, requirements=findings_table(findings)), folder)
    return Fit(findings, circuit, result, placed)
