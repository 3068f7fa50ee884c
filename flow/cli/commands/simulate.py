import ldpcgen
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..command import Output, TypedOptions, option
from ..nr_options import NrOptions, chosen_design


def simulate(
    file: o.DesignFile,
    snr: o.SnrOptions,
    channel: str | None = option(f"{o.CHANNELS} [default: the design's]", metavar="NAME|FILE"),
    outer_errors: o.OuterErrors = None,
    *,
    budget: o.BudgetOptions,
    member: o.MemberOptions,
    nr: NrOptions,
    progress: Progress,
    typed: TypedOptions,
    files: o.ResultsOptions,
) -> Output:
    """Measure error rates. An interrupted run resumes where it stopped."""
    from ldpcgen.sim.montecarlo.results_file import results_path, write_failures

    built, design, notes, _ = chosen_design(file, member, nr)
    heading = Output({}, design.description)
    if channel is not None:
        design = _on_channel(design, channel, nr, notes)
    snrs_db = snr.snrs_db(design.channel)
    results = files.results_file(results_path(file, design), typed)
    if failures := files.save_failures:
        design.require_quantized("channel messages to save")
        o.require_other_file(failures, file, results or file, channel or file)
    options = budget.arguments()
    options["outer_errors"] = outer_errors or 0
    points = ldpcgen.simulate(design, snrs_db, **options, results=results, progress=progress)
    if results:
        notes.append(f"Counts are in {results}")
    if failures:
        saved = write_failures(failures, built, design, points)
        notes.append(f"Wrote {saved} failing frames to {failures}")
    data = {"results": results, "channel": design.channel_model.name}
    return heading + summaries.error_rates(design, points) + Output(data, *notes)


def _on_channel(
    design: "ldpcgen.Design", source: str, nr: NrOptions, notes: list[str]
) -> "ldpcgen.Design":
    from ldpcgen.design.readers.samples import channel_model
    from ldpcgen.design.record.mismatch import on_channel

    other = on_channel(design, channel_model(source, design.channel_model.weights))
    if other is design:
        return design
    if nr.rate_match is not None:
        raise ldpcgen.InputError("rate matching works only on awgn; drop --channel")
    how = f", with the gain that is exact at {other.snr_db:.2f} dB"
    as_hard_bits = other.channel.is_hard and design.channel.measured_snr_db is None
    if as_hard_bits or other.channel.measured_snr_db is not None:
        how = ", whose values enter as decode takes them"
    notes.append(f"Simulated on {source}{how if design.kind.quantized else ''}.")
    return other
