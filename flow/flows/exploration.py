"""A sweep over decoders, widths and architectures."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

from ldpcgen.design import Code, InputError, design_decoder
from ldpcgen.design.channels.model import ChannelModel
from ldpcgen.design.evolution.specification import specify
from ldpcgen.design.readers.samples import channel_model
from ldpcgen.design.record.kinds import DecoderKind, decoder_kind
from ldpcgen.design.schedules import rules_of
from ldpcgen.design.support import defaults, limits
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.files import PathLike, make_folder
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.rtl import Hardware
from ldpcgen.rtl.hardware import CORE_KINDS

from ..evaluation.comparison import Candidate, circuits_of, compare
from ..evaluation.rows import Comparison
from ..tuning.tuner import tune

_DECODERS = "oms", "min-uniform", "uniform-uniform"


def sweeps_internal_bits(kind: DecoderKind, schedule: str) -> bool:
    """Whether the hardware of such a decoder has values of the internal width."""
    if not kind.quantized or kind.min_sum or not rules_of(schedule).has_nodes(kind):
        return False
    only_tables = kind.variable.has_trees and not kind.check.translates
    return CORE_KINDS[schedule].internal_values and not only_tables


def explore(
    code: Code,
    folder: PathLike,
    *,
    decoders: Sequence[str] = _DECODERS,
    bits: Sequence[int] = (2, 3, 4),
    channel_bits: Sequence[int] | None = None,
    internal_bits: Sequence[int] = (6, 8),
    schedule: str = "flooding",
    posterior_bits: int | None = None,
    iterations: int = defaults.ITERATIONS,
    channel: PathLike | ChannelModel = "awgn",
    tuned: bool = False,
    static_tables: bool = False,
    hardware: Sequence[Hardware] = (Hardware(),),
    target_fer: float = defaults.TARGET_FER,
    errors: int = defaults.ERRORS,
    max_frames: int = defaults.MAX_FRAMES,
    target: str | None = None,
    liberty: PathLike | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Comparison:
    """Design every combination, keep the designs and their counts in `folder`, and `compare` them.

    Without `channel_bits`, a channel value is as wide as a message. One that does not fit in the
    internal bits is left out, and so is a decoder that lacks the `schedule`. The result's
    `smallest_within` or `most_efficient_within` names the choice.
    """
    compare_all = partial(
        compare, target_fer=target_fer, errors=errors, max_frames=max_frames, seed=seed
    )
    # Comparing nothing refuses wrong options before time is spent.
    compare_all([], target=target, liberty=liberty)
    supported = [name for name in decoders if rules_of(schedule).has_nodes(decoder_kind(name))]
    if supported and tuple(decoders) != _DECODERS:
        for name in (name for name in decoders if name not in supported):
            warn(f"{name} has no {schedule} schedule, and is left out")
    common: dict[str, Any] = {"iterations": iterations, "schedule": schedule}
    common |= {"posterior_bits": posterior_bits, "channel": channel_model(channel)}
    widths = bits, channel_bits, internal_bits
    combinations = _combinations(code, supported or decoders, *widths, common)
    folder = make_folder(folder)
    candidates = []
    for name, options in combinations.items():
        named = within(progress, name)
        design = design_decoder(code, **options, **common, progress=named)
        circuits = circuits_of(design, hardware, skip_unfoldable=True)
        for circuit in circuits:
            circuit.decoder(design)  # Refuses a wrong option before the tuning.
        if design.kind.quantized and (tuned or static_tables):
            design = tune(design, static_tables=static_tables, jobs=jobs, progress=named)
        file = folder / f"{name}.json"
        design.save(file)
        candidates.append(Candidate(name, design, circuits, beside=file))
    return compare_all(candidates, target=target, liberty=liberty, jobs=jobs, progress=progress)


def _combinations(
    code: Code,
    decoders: Sequence[str],
    bits: Sequence[int],
    channel_bits: Sequence[int] | None,
    internal_bits: Sequence[int],
    common: dict[str, Any],
) -> dict[str, dict[str, Any]]:
    """Each design's name, and its arguments for `design_decoder`."""
    designs: dict[str, dict[str, Any]] = {}
    remedy = "name a decoder and a width"
    default_posterior: dict[str, Any] = common | {"posterior_bits": None}
    for decoder, width, internal in product(decoders, bits, internal_bits):
        kind = decoder_kind(decoder)
        if not kind.quantized:
            designs[decoder] = {"decoder": decoder}
            continue
        default = specify(code, decoder, width, internal, **common).channel_bits
        name, options = f"{decoder}-{width}", {"decoder": decoder, "bits": width}
        if swept := sweeps_internal_bits(kind, common["schedule"]):
            name, options = f"{name}-{internal}", options | {"internal_bits": internal}
        for channel in [default] if channel_bits is None else channel_bits:
            # Refuses a channel width that no choice of the other widths would allow.
            widest = limits.INTERNAL_BITS[1]
            specify(code, decoder, width, widest, channel_bits=channel, **default_posterior)
            if swept and channel > max(width, internal):
                remedy = "no channel value fits in the internal bits; raise --internal-bits"
            else:
                full_name = name if channel == default else f"{name}-c{channel}"
                designs[full_name] = options | {"channel_bits": channel}
    if not designs:
        raise InputError(f"there is nothing to explore; {remedy}")
    return designs
