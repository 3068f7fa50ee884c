"""A sweep over decoders, widths and architectures."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from ldpcgen.design import Code, InputError, design_decoder, save_design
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
from ldpcgen.sim.montecarlo.results_file import results_path

from ..evaluation.comparison import Candidate, Comparison, circuits_of, compare
from ..tuning.waterfall import tune

_DECODERS = "oms", "min-uniform", "uniform-uniform"


def sweeps_internal_bits(kind: DecoderKind, schedule: str) -> bool:
    """Whether the hardware of such a decoder has values of the internal width."""
    only_tables = kind.variable.has_trees and not kind.check.translates
    return kind.quantized and not kind.min_sum and not only_tables and schedule == "flooding"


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
    internal bits is left out, and so is a decoder that lacks the `schedule`.
    The result's `smallest_within` or `most_efficient_within` names the
    choice.
    """
    settings: dict[str, Any] = {
        "target_fer": target_fer,
        "errors": errors,
        "max_frames": max_frames,
        "seed": seed,
    }
    # Comparing nothing refuses wrong options before time is spent.
    compare([], **settings, target=target, liberty=liberty)
    offered = [name for name in decoders if rules_of(schedule).has_nodes(decoder_kind(name))]
    if offered and tuple(decoders) != _DECODERS:
        for name in (name for name in decoders if name not in offered):
            warn(f"{name} has no {schedule} schedule, and is left out")
    common: dict[str, Any] = {"iterations": iterations, "schedule": schedule}
    common |= {"posterior_bits": posterior_bits, "channel": channel_model(channel)}
    widths = bits, channel_bits, internal_bits
    combinations = _combinations(code, offered or decoders, *widths, common)
    place, candidates = make_folder(folder), []
    for name, options in combinations.items():
        told = within(progress, name)
        design = design_decoder(code, **options, **common, progress=told)
        foldable = not design.kind.variable.has_trees
        circuits = [each for each in hardware if each.arch != "folded" or foldable]
        if design.kind.quantized:
            for circuit in circuits_of(design, circuits):
                circuit.decoder(design)
            if tuned or static_tables:
                design = tune(design, static_tables=static_tables, jobs=jobs, progress=told)
        file = place / f"{name}.json"
        save_design(design, file)
        candidates.append(Candidate(name, design, circuits, results_path(file, design)))
    return compare(
        candidates, **settings, target=target, liberty=liberty, jobs=jobs, progress=progress
    )


def _combinations(
    code: Code,
    decoders: Sequence[str],
    bits: Sequence[int],
    channel_bits: Sequence[int] | None,
    internal_bits: Sequence[int],
    common: dict[str, Any],
) -> dict[str, dict[str, Any]]:
    """Each design's name, and its arguments for `design_decoder`."""
    found: dict[str, dict[str, Any]] = {}
    too_wide, widest = False, limits.INTERNAL_BITS[1]
    no_posterior: dict[str, Any] = {"posterior_bits": None}
    for decoder, width, internal in product(decoders, bits, internal_bits):
        kind = decoder_kind(decoder)
        if not kind.quantized:
            found[decoder] = {"decoder": decoder}
            continue
        usual = specify(code, decoder, width, internal, **common).channel_bits
        name, options = f"{decoder}-{width}", {"decoder": decoder, "bits": width}
        if swept := sweeps_internal_bits(kind, common["schedule"]):
            name, options = f"{name}-{internal}", options | {"internal_bits": internal}
        for channel in [usual] if channel_bits is None else channel_bits:
            # Only the channel's width is on trial here.
            specify(code, decoder, width, widest, channel_bits=channel, **common | no_posterior)
            if swept and channel > max(width, internal):
                too_wide = True
            else:
                ending = f"-c{channel}" * (channel != usual)
                found[name + ending] = options | {"channel_bits": channel}
    if not found:
        way_out = "no channel value fits in the internal bits; raise --internal-bits"
        way_out = way_out if too_wide else "name a decoder and a width"
        raise InputError(f"there is nothing to explore; {way_out}")
    return found
