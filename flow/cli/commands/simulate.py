from typing import Annotated, Any

from typer import Option

import ldpcgen
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..families import MemberOptions
from ..nr_options import NrOptions, chosen_design
from ..places import PlaceOptions
from ..terminal import Answer
from ..unused import Typed


def simulate(
    file: o.DesignFile,
    place: PlaceOptions,
    channel: Annotated[
        str | None, Option(metavar="NAME|FILE", help=f"{o.CHANNELS} [default: the design's]")
    ] = None,
    *,
    budget: o.BudgetOptions,
    member: MemberOptions,
    nr: NrOptions,
    progress: Progress,
    typed: Typed,
    results: o.Results = None,
    save: o.Save = True,
    save_failures: o.SaveFailures = None,
) -> Answer:
    """Measure error rates. An interrupted run goes on where it stopped."""
    from ldpcgen.sim.montecarlo.results_file import results_path, write_failures

    built, design, notes = chosen_design(file, member, nr)
    sentence = summaries.design_sentence(design)
    if channel is not None:
        design = _on_channel(design, channel, nr, notes)
    values = place.snrs_db(design)
    if not save:
        typed.unused("with --no-save", "results")
    results = (results or results_path(file, design)) if save else None
    if save_failures:
        design.require_quantized("channel messages to save")
        o.require_other_file(save_failures, file, results or file, channel or file)
    points = ldpcgen.simulate(design, values, **budget.given(), results=results, progress=progress)
    notes += [f"Counts are in {results}"] * save
    if save_failures:
        saved = write_failures(save_failures, built, design, points)
        notes.append(f"Wrote {saved} failing frames to {save_failures}")
    data: dict[str, Any] = {"points": summaries.points_data(design, points), "results": results}
    data |= {"channel": design.channel_model.name}
    return Answer(data, sentence, summaries.points_table(design, points), *notes)


def _on_channel(
    design: "ldpcgen.Design", source: str, nr: NrOptions, notes: list[str]
) -> "ldpcgen.Design":
    from ldpcgen.design.readers.samples import channel_model
    from ldpcgen.design.record.mismatch import on_channel

    other = on_channel(design, channel_model(source))
    if other is design:
        return design
    if nr.rate_match is not None:
        raise ldpcgen.InputError("rate matching works only on awgn; drop --channel")
    how = f", with the gain that is exact at {other.snr_db:.2f} dB"
    as_hard_bits = other.channel.is_hard and design.channel.measured_snr_db is None
    if as_hard_bits or other.channel.measured_snr_db is not None:
        how = ", whose values enter as decode takes them"
    notes.append(f"Simulated on {source}{how * design.kind.quantized}.")
    return other
