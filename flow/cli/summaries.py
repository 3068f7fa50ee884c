"""What more than one command says of designs, error rates, verification and area."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ldpcgen

from .terminal import Paragraph

if TYPE_CHECKING:
    from ldpcgen.design import Design
    from ldpcgen.evaluation.comparison import Comparison
    from ldpcgen.rtl import Export, Hardware
    from ldpcgen.sim import FloorPoint, Point
    from ldpcgen.sim.bench.verdict import Verification
    from ldpcgen.synth.area import Synthesis


def design_summary(design: "Design") -> dict[str, Any]:
    keys = "decoder bits channel_bits internal_bits iterations tuned design_ebn0"
    keys += " schedule posterior_bits mi_check mi_variable fingerprint"
    data = {key: getattr(design, key) for key in keys.split()}
    return data | {
        "channel": design.channel_model.name,
        "measured_ebn0": design.channel.measured_snr_db,
    }


def design_sentence(design: "Design") -> str:
    channel, place = design.channel, ""
    if design.design_ebn0 is not None:
        place = f", designed at {channel.measure} = {design.snr_db:g} dB"
        place += "".join(f" ({k} {v:.3g})" for k, v in channel.figures(design.snr_db).items())
    if channel.measured_snr_db is not None:
        place += f"; its {channel.model.samples:,} samples are at {channel.measured_snr_db:g} dB"
    iterations = f"{design.iterations} iteration" + "s" * (design.iterations > 1)
    if design.posterior_bits and "posterior" not in design.label:
        iterations += f", {design.posterior_bits}-bit posteriors"
    return f"{design.label} for {design.code.name}, {iterations}{place}"


def design_lines(design: "Design", reason: str | None) -> list[str]:
    return [design_sentence(design), *([reason] if reason else [])]


def llr_scale(made: "Export", hardware: "Hardware") -> tuple[dict[str, Any], list[str]]:
    """The scale of an LLR input, and a line if the user did not give it."""
    scale = made.modules[made.top]["llr_scale"]
    if scale is None or hardware.llr_scale is not None:
        return {"llr_scale": scale}, []
    meaning = "an input is the LLR times that"
    if "members" in made.modules[made.top]:
        meaning = "so many counts are a step of the channel; the sheet has each code's gain"
    return {"llr_scale": scale}, [f"Chose --llr-scale {scale:g}: {meaning}"]


def points_data(design: "Design", points: "Sequence[Point | FloorPoint]") -> list[dict[str, Any]]:
    return [point.summary() | design.channel.figures(point.ebn0) for point in points]


def points_table(design: "Design", points: "Sequence[Point]") -> list[list[str]]:
    channel = design.channel
    heading = "frames", "errors", "FER", "95% interval", "BER", "undetected", "iterations"
    return [[*channel.figures(0), channel.measure, *heading, "seconds"]] + [
        [
            *(f"{value:g}" for value in channel.figures(point.ebn0).values()),
            f"{point.ebn0:g}",
            f"{point.frames:,}",
            f"{point.frame_errors:,}",
            "<" * point.upper_bound + f"{point.fer:.2e}",
            "{:.1e} to {:.1e}".format(*point.fer_interval),
            "<" * point.upper_bound + f"{point.ber:.2e}",
            f"{point.undetected_errors:,}",
            f"{point.mean_iterations:.2f}",
            f"{point.seconds:.1f}",
        ]
        for point in points
    ]


def verification_lines(result: "Verification") -> list[str]:
    if result.passed:
        return [
            f"Verified under {result.simulator}: {result.frames} frames, of which "
            f"{result.failed_frames} do not decode, and {result.unit_cases:,} cases on single "
            "blocks match the golden model."
        ]
    verdict = f"FAILED under {result.simulator}: {result.mismatches} mismatches."
    return [*result.details, f"{verdict} The waveform is {result.waveform}"]


def synthesis_paragraphs(result: "Synthesis", *, of_family: bool = False) -> list[Paragraph]:
    from ldpcgen.report.text_tables import FIGURE_TITLES, number

    rows = {
        f"{result.node_form} check node": result.check_node,
        f"{result.node_form} variable node": result.variable_node,
    }
    rows |= {"decoder": result.decoder} if result.decoder else {}
    keys = [key for key in FIGURE_TITLES if key in result.check_node]
    table = [[result.target, *(FIGURE_TITLES[key] for key in keys)]]
    table += [[name, *(number(figures.get(key)) for key in keys)] for name, figures in rows.items()]
    for part, size in (result.parts or {}).items():
        table.append(
            [f"  in {part.replace('_node', ' nodes')}", number(size), *[""] * (len(keys) - 1)]
        )
    others = (result.decoder or {}).get("other_cells")
    lines = [f"Cells of other kinds: {others}"] * bool(others)
    if result.bits_per_clock:
        speed = f"{result.bits_per_clock:.3g} information bits a clock when every iteration runs"
        speed += ", with the quickest code" * of_family
        lines.append(speed + f"; {result.ram_bits:,} bits of RAM" * bool(result.ram_bits) + ".")
    return [table, *lines]


def reported(comparison: "Comparison", folder: Path) -> tuple[dict[str, Any], list[Paragraph]]:
    from ldpcgen.report.text_tables import overview

    table, page = ldpcgen.write_comparison(comparison, folder)
    front = comparison.pareto_front()
    rows = [
        row.summary()
        | {"pareto": any(row is r for r in front), "points": points_data(row.design, row.points)}
        | {"floor": points_data(row.design, row.floor)}
        for row in comparison.rows
    ]
    data = {"target_fer": comparison.target_fer, "rows": rows, "csv": table, "html": page}
    return data, [overview(comparison), f"Wrote {table} and {page}"]
