from pathlib import Path
from typing import Annotated

from typer import Argument

import ldpcgen
from ldpcgen.design.support.errors import warn

from .. import options as o
from ..command import Output, TypedOptions, flag
from ..nr_options import NrOptions


def encode(
    code: o.CodeSource,
    bits: Annotated[
        Path,
        Argument(
            metavar="BITS", help="Information bits as text, an array or bytes, or - for stdin."
        ),
    ],
    output: o.FrameFile = Path("build/codewords.txt"),
    transmitted: bool = flag("--transmitted", "Leave punctured and shortened bits out."),
    *,
    code_options: o.CodeOptions,
    member: o.MemberName = None,
    nr: NrOptions,
    typed: TypedOptions,
) -> Output:
    """Make codewords of information bits."""
    from ldpcgen.design.readers.frames.output import frame_writer
    from ldpcgen.design.readers.frames.source import FrameSource

    o.require_frame_output(output, typed, code, bits)
    nr.require_one_version()
    unfilled = code_options.read_member(code, member).code
    encoded = nr.filled(unfilled)
    positions = encoded.transmitted_positions if transmitted else range(encoded.n)
    for matching in nr.transmissions(unfilled):
        typed.warn_unused("with --rate-match", "transmitted")
        encoded, positions = _with_rows_for(encoded, matching), matching.positions
    encoded.require_information()
    frames, length = 0, len(positions)
    with frame_writer(output, length) as write:
        for block in FrameSource(bits, [encoded.k], "hard"):
            write(encoded.encode(block)[:, positions])
            frames += len(block)
    data = {"frames": frames, "length": length, "file": output}
    if str(output) == "-":
        return Output(data)
    return Output(data, f"Wrote {frames} codewords of {length} bits to {output}")


def _with_rows_for(code: "ldpcgen.Code", matching: "ldpcgen.RateMatching") -> "ldpcgen.Code":
    """The code with all rows that `matching` reaches, as the circular buffer is the standard's."""
    shape = matching.shape._replace(rows=matching.rows)
    if shape.n <= code.n:
        return code
    warn(
        f"these bits reach beyond {code.name}, so {shape.rows} base rows are encoded; "
        f"--buffer {code.n - shape.punctured} would keep to the code's own"
    )
    return ldpcgen.with_filler(shape.unfilled_code(), shape.filler)
