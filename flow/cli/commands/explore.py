from pathlib import Path
from typing import Annotated, Any

import ldpcgen
from ldpcgen.design import InputError
from ldpcgen.design.record.kinds import decoder_kind
from ldpcgen.design.support import defaults
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..command import Output, TypedOptions, option
from ..design_options import DesignOptions
from ..parsing import listed


def explore(
    code: o.CodeSource,
    target_fer: o.TargetFer = defaults.TARGET_FER,
    within: float = option("The most that the choice may lose to the best.", 0.1, metavar="DB"),
    rank: str = option("Choose by area, or by throughput for area: area or throughput.", "area"),
    decoders: str = option("A list of decoders.", "oms,min-uniform,uniform-uniform"),
    bits: str = option("A list of message widths.", "2,3,4"),
    channel_bits: str | None = option("A list of channel widths. [default: as the message]"),
    internal_bits: str = option("A list of internal widths.", "6,8"),
    *,
    design_options: Annotated[
        DesignOptions,
        {"decoder", "bits", "channel_bits", "internal_bits", "design_ebn0", "target_fer"},
    ],
    code_options: o.CodeOptions,
    output: o.Folder = Path("build/explore"),
    budget: o.LocalBudget,
    circuit_options: o.CircuitOptions,
    target: o.TargetOptions,
    progress: Progress,
    typed: TypedOptions,
) -> Output:
    """Sweep decoders and widths, and name the smallest design that is nearly the best."""
    require_range("--within", within, 0, 100)
    if rank not in ("area", "throughput"):
        raise InputError(f"there is no ranking {rank!r}; choose area or throughput")
    channels = None if channel_bits is None else listed("--channel-bits", channel_bits, int)
    from ldpcgen.flows.exploration import sweeps_internal_bits

    names, circumstance = listed("--decoders", decoders, str), f"with --decoders {decoders}"
    kinds = [decoder_kind(name) for name in names]
    if not any(kind.quantized for kind in kinds):
        for_hardware = "within", "rank", *vars(circuit_options), *vars(target)
        typed.warn_unused(
            circumstance, "bits", "channel_bits", "tuned", "static_tables", *for_hardware
        )
    if not any(sweeps_internal_bits(kind, design_options.schedule) for kind in kinds):
        typed.warn_unused(
            f"{circumstance} and --schedule {design_options.schedule}", "internal_bits"
        )
    comparison = ldpcgen.explore(
        code_options.read(code).code,
        output,
        decoders=names,
        bits=listed("--bits", bits, int),
        channel_bits=channels,
        internal_bits=listed("--internal-bits", internal_bits, int),
        hardware=circuit_options.circuits(),
        target_fer=target_fer,
        **design_options.arguments() | budget.arguments() | target.arguments(),
        progress=progress,
    )
    choice, merit = comparison.smallest_within(within), "smallest"
    if rank == "throughput":
        choice, merit = comparison.most_efficient_within(within), "fastest for its area"
    verdict = (
        f"No design was measured down to FER {target_fer:g}; raise --max-frames or --target-fer."
    )
    if not any(row.hardware for row in comparison.rows):
        verdict = "None of these decoders can be built in these architectures."
    data: dict[str, Any] = {"rank": rank, "choice": None}
    if choice and choice.hardware:
        file = output / f"{choice.name}.json"
        data["choice"] = choice.summary() | {"file": file}
        verdict = (
            f"The {merit} within {within:g} dB of the best is {choice.design.label}, "
            f"{choice.hardware.label}: {file}"
        )
    return summaries.write_report(comparison, output) + Output(data, verdict)
