import math
import sys
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import ldpcgen
from ldpcgen.design import InputError
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.progress import Progress

from .. import options as o
from ..families import MemberOptions
from ..frame_results import FrameResults
from ..nr_options import NrOptions, chosen_design
from ..terminal import Answer
from ..unused import Typed

if TYPE_CHECKING:
    from ldpcgen.design.standards.nr.soft_buffer import SoftBuffer


def decode(
    file: o.DesignFile,
    llrs: Annotated[
        Path,
        Argument(
            metavar="LLRS",
            help="Text, an array or raw values, or - for stdin: all bits, or only those sent.",
        ),
    ],
    output: o.FrameFile = Path("build/decoded.txt"),
    positive_is_one: Annotated[
        bool,
        Option(
            "--positive-is-one", help="A positive LLR means bit 1, as in Sionna. [default: bit 0]"
        ),
    ] = False,
    information: Annotated[
        bool, Option("--information", help="Write only the information bits.")
    ] = False,
    input_format: Annotated[
        str | None,
        Option(metavar="NAME", help="f32, s8, s16, u8 (offset by 128) or hard. [default: by file]"),
    ] = None,
    llr_scale: Annotated[
        str, Option(metavar="S|auto", help="A value is S times its LLR at the design's gain.")
    ] = "1",
    frame_length: Annotated[
        int | None, Option(metavar="N", help="Values in a frame, where the input leaves it open.")
    ] = None,
    results: Annotated[
        Path | None, Option(help="Write each frame's parity flag and iterations to this CSV file.")
    ] = None,
    harq: Annotated[
        Path | None,
        Option(metavar="FILE", help="5G: add the frames to this soft buffer, and decode the sum."),
    ] = None,
    *,
    member: MemberOptions,
    nr: NrOptions,
    progress: Progress,
    typed: Typed,
) -> Answer:
    """Decode LLRs as the hardware would. A positive LLR means bit 0."""
    from ldpcgen.design.readers.frames.combiner import Combiner
    from ldpcgen.design.readers.frames.output import frame_writer
    from ldpcgen.design.readers.frames.raw_receiver import RawReceiver
    from ldpcgen.design.readers.frames.receiver import Receiver
    from ldpcgen.design.readers.frames.source import FrameSource
    from ldpcgen.design.standards.nr.link import Link
    from ldpcgen.design.standards.nr.rows import completed
    from ldpcgen.design.support.files import replacing
    from ldpcgen.evaluation.stream_decoding import decode_stream

    o.require_frame_output(output, typed, file, llrs)
    if results:
        o.require_other_file(results, file, llrs, output)
    nr.require_one_version()
    earlier = None
    if harq:
        nr.require_rate_match("--harq")
        earlier = _soft_buffer(harq, file, llrs, output, results or file)
    built, design, notes = chosen_design(file, member, nr, earlier.transmissions if earlier else ())
    design.require_quantized("golden model")
    code = design.code
    source = FrameSource(llrs, _lengths(code, nr.rate_match, frame_length), input_format)
    how = source.form, _scale(llr_scale), positive_is_one, not input_format
    combiner = None
    if isinstance(design, Link):
        combiner = Combiner(design, *how, earlier=earlier, keeps=bool(harq))
    is_raw = design.channel.measured_snr_db is not None
    receiver = combiner or (RawReceiver(design, source.form) if is_raw else Receiver(design, *how))
    if is_raw:
        typed.unused("on a measured channel's raw values", "llr_scale", "positive_is_one")
    elif input_format == "hard":
        typed.unused("with --input-format hard", "llr_scale", "positive_is_one")
    with ExitStack() as stack:
        csv = stack.enter_context(replacing(results)) if results else None
        found = FrameResults(csv, typed.as_json)
        write = stack.enter_context(frame_writer(output, code.k if information else built.code.n))
        for result, erased in decode_stream(design, source, receiver):
            bits = result.decisions
            write(
                bits[:, code.information_positions] if information else completed(built.code, bits)
            )
            found.add(result, erased)
            if source.share < 1:
                progress(f"decoding: {found.frames:,} frames", source.share)
    # Last, so that a command that failed can be run again without adding its frames twice.
    if harq and combiner:
        (sums := combiner.soft_buffer()).save(harq)
        versions = ", ".join(str(each.rv) for each in sums.transmissions)
        notes.append(f"{harq} now holds the sum of rv {versions}")
    if found.erased:
        warn(
            f"{found.erased} of {found.frames} frames are erased: they carry no information, or "
            f"fewer than k = {code.k} values other than 0, so their bits and flags mean nothing"
        )

    reading = f"with a positive LLR read as bit {int(positive_is_one)}"
    if is_raw:
        reading = "read as the measured channel's raw values"
    elif input_format == "hard":
        reading = "read as hard bits"
    elif receiver.scale not in (None, 1):
        reading += f" and a scale of {receiver.scale:g}"
    data = {"frames": found.frames, **found.kept, "llr_scale": receiver.scale, "file": output}
    data |= {"rows": len(design.blocks.rows)} if combiner else {}
    if str(output) != "-":
        return Answer(data, *found.paragraphs(reading), f"Wrote {output}", *notes)
    with redirect_stdout(sys.stderr):
        Answer(data, *found.paragraphs(reading), *notes).print(as_json=False)
    return Answer(data)


def _soft_buffer(path: Path, *others: Path) -> "SoftBuffer | None":
    from ldpcgen.design.standards.nr.soft_buffer import SoftBuffer
    from ldpcgen.design.support.files import require_writable

    o.require_other_file(path, *others)
    require_writable(path)
    return SoftBuffer.load(path) if path.exists() else None


def _lengths(code: "ldpcgen.Code", matched: int | None, chosen: int | None) -> set[int]:
    lengths = {matched} if matched else {code.n, len(code.transmitted_positions)}
    if chosen is not None and chosen not in lengths:
        allowed = " or ".join(map(str, sorted(lengths)))
        raise InputError(f"--frame-length is {chosen}, but must be {allowed}")
    return {chosen} if chosen else lengths


def _scale(text: str) -> float | None:
    try:
        scale = None if text == "auto" else float(text)
    except ValueError:
        scale = math.nan
    if scale is not None and not 1e-30 <= scale <= 1e30:
        raise InputError(f"cannot use --llr-scale {text}; give a positive number, or auto")
    return scale
