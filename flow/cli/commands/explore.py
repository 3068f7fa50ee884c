from pathlib import Path
from typing import Annotated

from typer import Option

import ldpcgen
from ldpcgen.design import InputError
from ldpcgen.design.record.kinds import decoder_kind
from ldpcgen.design.support import defaults
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..parsing import listed
from ..terminal import Answer
from ..unused import Typed


def explore(
    code: o.CodeSource,
    target_fer: o.TargetFer = defaults.TARGET_FER,
    within: Annotated[
        float, Option(metavar="DB", help="What the choice may lose against the best.")
    ] = 0.1,
    rank: Annotated[
        str, Option(help="Choose by area, or by throughput for area: area or throughput.")
    ] = "area",
    decoders: Annotated[
        str, Option(help="A list of decoders.")
    ] = "oms,min-uniform,uniform-uniform",
    bits: Annotated[str, Option(help="A list of message widths.")] = "2,3,4",
    channel_bits: Annotated[
        str | None, Option(help="A list of channel widths. [default: as the message]")
    ] = None,
    internal_bits: Annotated[str, Option(help="A list of internal widths.")] = "6,8",
    *,
    wanted: Annotated[
        o.DesignOptions,
        {"decoder", "bits", "channel_bits", "internal_bits", "design_ebn0", "target_fer"},
    ],
    reading: o.CodeOptions,
    output: o.Folder = Path("build/explore"),
    budget: o.LocalBudget,
    sweep: o.CircuitOptions,
    cells: o.TargetOptions,
    progress: Progress,
    typed: Typed,
) -> Answer:
    """Sweep decoders and widths, and name the smallest design that is nearly the best."""
    require_range("--within", within, 0, 100)
    if rank not in ("area", "throughput"):
        raise InputError(f"there is no ranking {rank!r}; choose area or throughput")
    channels = None if channel_bits is None else listed("--channel-bits", channel_bits, int)
    from ldpcgen.flows.exploration import sweeps_internal_bits

    names, circumstance = listed("--decoders", decoders, str), f"with --decoders {decoders}"
    kinds = [decoder_kind(name) for name in names]
    if not any(kind.quantized for kind in kinds):
        unbuilt = "within", "rank", *vars(sweep), *vars(cells)
        typed.unused(circumstance, "bits", "channel_bits", "tuned", "static_tables", *unbuilt)
    if not any(sweeps_internal_bits(kind, wanted.schedule) for kind in kinds):
        typed.unused(f"{circumstance} and --schedule {wanted.schedule}", "internal_bits")
    comparison = ldpcgen.explore(
        reading.load(code),
        output,
        decoders=names,
        bits=listed("--bits", bits, int),
        channel_bits=channels,
        internal_bits=listed("--internal-bits", internal_bits, int),
        hardware=sweep.circuits(),
        target_fer=target_fer,
        **wanted.given() | budget.given() | cells.given(),
        progress=progress,
    )
    data, paragraphs = summaries.reported(comparison, output)
    choice, merit = comparison.smallest_within(within), "smallest"
    if rank == "throughput":
        choice, merit = comparison.most_efficient_within(within), "fastest for its area"
    verdict = (
        f"No design was measured down to FER {target_fer:g}; raise --max-frames or --target-fer."
    )
    if not any(row.hardware for row in comparison.rows):
        verdict = "None of these decoders can be built in these architectures."
    data |= {"rank": rank, "choice": None}
    if choice and choice.hardware:
        file = output / f"{choice.name}.json"
        data["choice"] = choice.summary() | {"file": file}
        verdict = (
            f"The {merit} within {within:g} dB of the best is {choice.design.label}, "
            f"{choice.hardware.label}: {file}"
        )
    return Answer(data, *paragraphs, verdict)
