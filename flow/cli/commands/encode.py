from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import ldpcgen
from ldpcgen.design.support.errors import warn

from .. import options as o
from ..families import MemberName, read_member
from ..nr_options import NrOptions
from ..terminal import Answer
from ..unused import Typed


def encode(
    code: o.CodeSource,
    bits: Annotated[
        Path,
        Argument(
            metavar="BITS", help="Information bits as text, an array or bytes, or - for stdin."
        ),
    ],
    output: o.FrameFile = Path("build/codewords.txt"),
    transmitted: Annotated[
        bool, Option("--transmitted", help="Leave punctured and shortened bits out.")
    ] = False,
    *,
    reading: o.CodeOptions,
    member: MemberName = None,
    nr: NrOptions,
    typed: Typed,
) -> Answer:
    """Make codewords of information bits."""
    from ldpcgen.design.readers.frames.output import frame_writer
    from ldpcgen.design.readers.frames.source import FrameSource

    o.require_frame_output(output, typed, code, bits)
    nr.require_one_version()
    given = read_member(code, member, reading).code
    loaded = nr.filled(given)
    kept = loaded.transmitted_positions if transmitted else range(loaded.n)
    for matching in nr.transmissions(given):
        typed.unused("with --rate-match", "transmitted")
        loaded, kept = _reaching(loaded, matching), matching.positions
    loaded.require_information()
    frames, length = 0, len(kept)
    with frame_writer(output, length) as write:
        for block in FrameSource(bits, [loaded.k], "hard"):
            write(loaded.encode(block)[:, kept])
            frames += len(block)
    data = {"frames": frames, "length": length, "file": output}
    if str(output) == "-":
        return Answer(data)
    return Answer(data, f"Wrote {frames} codewords of {length} bits to {output}")


def _reaching(code: "ldpcgen.Code", matching: "ldpcgen.RateMatching") -> "ldpcgen.Code":
    """The circular buffer is the standard's, however few rows the code has."""
    shape = matching.shape._replace(rows=matching.rows)
    if shape.n <= code.n:
        return code
    warn(
        f"these bits reach beyond {code.name}, so {shape.rows} base rows are encoded; "
        f"--buffer {code.n - shape.punctured} would keep to the code's own"
    )
    return ldpcgen.with_filler(shape.unfilled_code(), shape.filler)
