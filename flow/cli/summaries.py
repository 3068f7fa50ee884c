"""The JSON and the text that commands print of error rates, verification and area."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ldpcgen

from .command import Output
from .terminal import Paragraph

if TYPE_CHECKING:
    from ldpcgen.design import Design, Family
    from ldpcgen.evaluation.rows import Comparison
    from ldpcgen.flows.run import Run
    from ldpcgen.rtl import Export, Hardware
    from ldpcgen.sim import FloorPoint, Point
    from ldpcgen.sim.bench.verdict import Verification
    from ldpcgen.synth.area import Synthesis
    from ldpcgen.synth.placement import Placement


def llr_scale(design: "Design | Family", export: "Export", hardware: "Hardware") -> Output:
    """The scale of an LLR input, and a line if the user did not give it."""
    scale = export.modules[export.top]["llr_scale"]
    if scale is None or hardware.llr_scale is not None:
        return Output({"llr_scale": scale})
    meaning = "an input is the LLR times that"
    if design.switches_codes:
        meaning = "so many counts are a step of the channel; the sheet has each code's gain"
    return Output({"llr_scale": scale}, f"Chose --llr-scale {scale:g}: {meaning}")


def points_data(design: "Design", points: "Sequence[Point | FloorPoint]") -> list[dict[str, Any]]:
    figures = _other_measures(design)
    return [point.summary() | figures(point.ebn0) for point in points]


def _other_measures(design: "Design") -> Callable[[float], dict[str, float]]:
    """Of the channel at an Eb/N0, such as a crossover or Es/N0, by JSON key."""
    from ldpcgen.evaluation.rows import esn0_offset

    if (offset := esn0_offset(design)) is None:
        return design.channel.figures
    return lambda ebn0: {"esn0": round(ebn0 + offset, 3)}


def error_rates(design: "Design", points: "Sequence[Point]") -> Output:
    figures = _other_measures(design)
    heading = "frames", "errors", "FER", "95% interval", "BER", "undetected", "iterations"
    others = ["Es/N0 (QPSK)" if key == "esn0" else key for key in figures(0)]
    table = [[*others, design.channel.measure, *heading, "seconds"]] + [
        [
            *(f"{value:g}" for value in figures(point.ebn0).values()),
            f"{point.ebn0:g}",
            f"{point.frames:,}",
            f"{point.frame_errors:,}",
            f"<{point.fer:.2e}" if point.upper_bound else f"{point.fer:.2e}",
            "{:.1e} to {:.1e}".format(*point.fer_interval),
            f"<{point.ber:.2e}" if point.upper_bound else f"{point.ber:.2e}",
            f"{point.undetected_errors:,}",
            f"{point.mean_iterations:.2f}",
            f"{point.seconds:.1f}",
        ]
        for point in points
    ]
    output = Output({"points": points_data(design, points)}, table)
    if mended := max((point.outer_errors for point in points), default=0):
        rule = f"A frame counts as lost only with more than {mended} wrong information bits."
        output += Output({}, rule)
    return output


def floor_table(design: "Design", points: "Sequence[FloorPoint]") -> list[list[str]]:
    def sets(point: "FloorPoint") -> str:
        return ", ".join(
            (f"({each['bits']}, {each['odd_checks']})" if each["bits"] else "large")
            + f" {each['share']:.0%}"
            for each in point.dominant(4)
        )

    heading = ["Eb/N0", "FER", "95% interval", "converged", "frames", "seconds", "failures end on"]
    return [[*design.channel.figures(0), *heading]] + [
        [
            *(f"{each:.4g}" for each in design.channel.figures(point.ebn0).values()),
            f"{point.ebn0:g}",
            f"{point.fer:.2e}" if point.fer else "none failed",
            "{:.2e} to {:.2e}".format(*point.fer_interval) if point.fer else "-",
            "yes" if point.converged else "NO",
            f"{point.frames:,}",
            f"{point.seconds:.1f}",
            sets(point),
        ]
        for point in points
    ]


def verification(result: "Verification") -> Output:
    verdict = (
        f"Verified under {result.simulator}: {result.frames} frames, of which "
        f"{result.failed_frames} do not decode, and {result.unit_cases:,} cases on single "
        "blocks match the golden model."
    )
    if result.passed:
        return Output(asdict(result), verdict)
    verdict = f"FAILED under {result.simulator}: {result.mismatches} mismatches."
    verdict += f" The waveform is {result.waveform}"
    return Output(asdict(result), *result.details, verdict, failed=True)


def synthesis(design: "Design | Family", result: "Synthesis") -> Output:
    from ldpcgen.report.text_tables import FIGURE_TITLES, number

    rows = {
        f"{result.node_form} check node": result.check_node,
        f"{result.node_form} variable node": result.variable_node,
    }
    if result.decoder:
        rows["decoder"] = result.decoder
    keys = [key for key in FIGURE_TITLES if key in result.check_node]
    table = [[result.target, *(FIGURE_TITLES[key] for key in keys)]]
    table += [[name, *(number(figures.get(key)) for key in keys)] for name, figures in rows.items()]
    for part, size in (result.parts or {}).items():
        name = part.replace("_node", " nodes")
        table.append([f"  in {name}", number(size), *("" for _ in keys[1:])])
    text: list[Paragraph] = [table]
    if others := (result.decoder or {}).get("other_cells"):
        text.append(f"Cells of other kinds: {others}")
    if result.bits_per_clock:
        speed = f"{result.bits_per_clock:.3g} information bits a clock when every iteration runs"
        if design.switches_codes:
            speed += ", with the quickest code"
        text.append(
            f"{speed}; {result.ram_bits:,} bits of RAM." if result.ram_bits else f"{speed}."
        )
    if result.ram_macros and result.ram_bits:
        text.append("The RAMs are macros: the table has the logic, with their read registers.")
    return Output(asdict(result), *text)


def placement(placed: "Placement") -> Output:
    table = [[f"ECP5 {placed.device}", "used", "available"]]
    for name, counts in placed.utilization.items():
        table.append([name.replace("_", " "), *(f"{n:,.0f}" for n in counts.values())])
    if placed.fits:
        text = f"Placed and routed: Fmax is {placed.fmax_mhz:.1f} MHz, which gives "
        text += f"{placed.throughput_mbps:.1f} Mb/s of information when every iteration runs."
    elif nodes := placed.fitting_parallelism:
        text = f"The design does not fit. It would with --arch folded --parallelism {nodes}."
    else:
        text = "The design does not fit. No folded decoder of this code would either; "
        text += "try a larger device or fewer bits."
    return Output({"placement": asdict(placed)}, table, text, failed=not placed.fits)


def comparison(result: "Comparison", csv: Path, html: Path) -> Output:
    """A row for each circuit or, for a family, for each code. `csv` and `html` are its report."""
    from ldpcgen.evaluation.rows import Survey
    from ldpcgen.report.text_tables import members_table, overview

    data = {"target_fer": result.target_fer, "rows": [], "csv": csv, "html": html}
    if result.family:
        survey = Survey.of(result)
        data["rows"] = [
            figures | {"points": points_data(row.design, row.waterfall)}
            for figures, row in zip(survey.rows, result.rows, strict=True)
        ]
        return Output(data, members_table(survey)) + synthesis(result.family, survey.synthesis)
    front = result.pareto_front()
    data["rows"] = [
        row.summary()
        | {"pareto": any(row is r for r in front), "points": points_data(row.design, row.points)}
        | {"floor": points_data(row.design, row.floor)}
        for row in result.rows
    ]
    return Output(data, overview(result))


def write_report(result: "Comparison", folder: Path) -> Output:
    csv, html = ldpcgen.write_comparison(result, folder)
    return comparison(result, csv, html) + Output({}, f"Wrote {csv} and {html}")


def whole_run(design: "Design | Family", hardware: "Hardware", result: "Run") -> Output:
    """One flat object with each step's own keys. Here `decoder` is the area, as in `synth`."""
    row, export, paths, compared = result.row, result.export, result.made, result.comparison
    output = report = comparison(compared, paths["table"], paths["report"])
    if not compared.family:
        output = error_rates(row.design, row.points)
        if row.synthesis:
            output += synthesis(design, row.synthesis)
    if export and result.verification:
        output += verification(result.verification)
        output += llr_scale(design, export, hardware)
        output += Output({"label": design.label, "top": export.top, "files": export.files}, "")
    output += Output({"made": paths}, "Made:", [[f"  {k}", str(v)] for k, v in paths.items()])
    if result.saving:
        other = compared.rows[1]
        baseline = other.summary() | {"points": points_data(other.design, other.points)}
        output += Output({"baseline": baseline, "ebn0": row.summary()["ebn0"]}, *report.paragraphs)
        output += Output({"saving": asdict(result.saving)}, result.saving.sentence)
    return output
