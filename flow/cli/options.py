"""The options that several commands share, each declared once."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import ldpcgen
from ldpcgen.design import InputError
from ldpcgen.design.support import defaults
from ldpcgen.design.support.errors import warn

from .command import Group, TypedOptions, flag, option
from .parsing import column_set, count, float_values, listed

if TYPE_CHECKING:
    from ldpcgen.design.channels import Channel
    from ldpcgen.design.readers.code_files import Reading

# A parallel decoder with so many edges has about ten million gates.
_MOST_PARALLEL_EDGES = 40_000

CodeSource = Annotated[str, Argument(metavar="CODE", help="A file or a built-in name.")]
CodesSource = Annotated[
    str,
    Argument(
        metavar="CODE", help="A file, a built-in name, a family, or a list of them with commas."
    ),
]
DesignFile = Annotated[Path, Argument(metavar="FILE", help="A design file, or a built-in family.")]
Folder = Annotated[Path, Option("--output", "-o", help="The folder to write to.")]
FrameFile = Annotated[
    Path,
    Option(
        "--output", "-o", help="A .npy, .npz, .mat, .csv, .bin, .hex or text file, or stdout: -"
    ),
]
FrameFormat = Annotated[
    str | None,
    Option(metavar="NAME", help="text, hard (a byte a bit), packed or hex. [default: by suffix]"),
]
Force = Annotated[
    bool, Option("--force", help="Overwrite files that are not from an export of this top.")
]
Seed = Annotated[int, Option(help="Chooses the random frames.")]
Jobs = Annotated[int | None, Option(help="Threads. [default: all cores]")]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
CHANNELS = "awgn, bsc, qam16, qam64, qam256, or a file of values with the bits that were sent."
MemberName = Annotated[
    str | None, Option("--code", metavar="NAME", help="A family's member, by name or number.")
]
OuterErrors = Annotated[
    int | None,
    Option(
        metavar="T",
        help="Count a frame as lost only with more than T wrong information bits. "
        "[default: 0; in a report on a DVB code, its BCH code's]",
    ),
]
TargetFer = Annotated[float, Option(help="The frame error rate at which to compare.")]


@dataclass
class CodeOptions(Group):
    lifting: int | None = option("The lifting size of a base matrix.", metavar="Z")
    puncture: str = option(
        "Columns not transmitted, as 0-63,100, or every fourth: 324-647:4.",
        "",
        metavar="BITS",
        show_default=False,
    )
    shorten: str = option(
        "Columns that are always 0, and not sent.", "", metavar="BITS", show_default=False
    )
    format: str | None = option("The file's format, as triplets, row-lists or dvb.", metavar="NAME")
    length: int | None = option("The code's length, if the format does not state it.", metavar="N")
    reduce: str | None = option(
        "Take shifts mod Z, or scale them from the size Z0 to Z.", metavar="mod|Z0"
    )
    no_transpose: bool = flag(
        "--no-transpose", "Rows are checks, even if they outnumber the columns."
    )

    def read_member(self, source: str, name: str | None) -> "Reading":
        """A code from any source, or the member `name` from a family's file."""
        from ldpcgen.design.readers.code_files import Reading
        from ldpcgen.design.support.records import FamilyFileError

        try:
            reading = self.read(source)
        except FamilyFileError:
            if any(vars(self).values()) or 0 in (self.lifting, self.length):
                message = "a family's codes are read as they are; give only --code"
                raise InputError(message) from None
            return Reading(ldpcgen.load_family(source).member(name).code, [])
        if name not in (None, reading.code.name):
            raise InputError("--code picks a member of a family's file; drop it")
        return reading

    def read(self, source: str) -> "Reading":
        from ldpcgen.design.readers.code_files import read_code

        return read_code(
            source,
            self.lifting,
            column_set("--puncture", self.puncture),
            column_set("--shorten", self.shorten),
            format=self.format,
            length=self.length,
            reduce=self.reduce,
            transpose=not self.no_transpose,
        )


@dataclass
class MemberOptions(Group):
    code: MemberName = None
    iterations: int | None = option("A family's member: a lower iteration limit than the design's.")


@dataclass
class SnrOptions(Group):
    """The points of the channel at which to measure."""

    ebn0: str | None = option(
        "In dB, as 3.8,4.0 or as 3:4.4:0.1. Measured channels have their own."
    )
    crossover: str | None = option("For bsc, in place of --ebn0: as 0.04,0.05.", metavar="P,...")

    def __post_init__(self) -> None:
        if self.ebn0 is not None and self.crossover is not None:
            raise InputError("--ebn0 and --crossover say the same thing; give one")
        if self.ebn0 is not None:
            float_values(self.ebn0)

    def snrs_db(self, channel: "Channel") -> list[float]:
        from ldpcgen.design.channels.bsc import Bsc

        crossover = self.crossover
        if self.ebn0 is not None:
            return float_values(self.ebn0)
        if crossover is not None:
            if not isinstance(channel, Bsc):
                raise InputError(
                    f"--crossover is not for {channel.model.name}; it needs a design for bsc"
                )
            rates = float_values(crossover, "--crossover", "0.04,0.05", 30)
            return [channel.snr_at(rate) for rate in rates]
        if channel.measured_snr_db is None:
            example = "--crossover 0.04,0.05" if channel.is_hard else "--ebn0 3.8,4.0"
            raise InputError(f"say where to simulate, as in {example}")
        return [channel.measured_snr_db]


@dataclass
class ResultsOptions(Group):
    results: Path | None = option(
        "The file of counts, to resume. [default: beside FILE]", None, "--results", "--output", "-o"
    )
    save: bool = option("With --no-save, no results file is read or written.", True)
    save_failures: Path | None = option("An .npz file for failing frames.")

    def results_file(self, default: Path, typed: TypedOptions) -> Path | None:
        if not self.save:
            typed.warn_unused("with --no-save", "results")
            return None
        return self.results or default


@dataclass
class BudgetOptions(Group):
    """Named as the arguments of `simulate`."""

    errors: int = option("End a point at this many frame errors.", defaults.ERRORS)
    max_frames: int | None = option(
        "End a point at this many frames, as in 1e8.",
        defaults.MAX_FRAMES,
        parser=count,
        metavar="COUNT",
    )
    max_seconds: float | None = option("End a point after this long.")
    seed: Seed = 0
    jobs: Jobs = None
    cluster: Cluster = None


@dataclass
class HardwareOptions(Group):
    """Named as the arguments of `Hardware`."""

    arch: str = option("parallel, folded or unrolled. A layered design is folded.", defaults.ARCH)
    parallelism: int | None = option(
        "A folded decoder's nodes: Z or a divisor; any for a family. [default: Z]", metavar="P"
    )
    lanes: int | None = option("Values in a beat. [default: by architecture]")
    llr_bits: int | None = option("Take two's-complement LLRs of this width.")
    llr_scale: float | None = option("Counts for an LLR of 1. [default: chosen]")
    top: str = option("The top module's name.", "ldpc_decoder")
    prefix: str | None = option("What other modules' names begin with. [default: TOP_]")
    transmitted_only: bool = flag("--transmitted-only", "Layered: take only the transmitted bits.")
    information_only: bool = flag(
        "--information-only", "Layered: output only the information bits."
    )
    soft_output: bool = flag("--soft-output", "Layered: output posteriors, in sign-magnitude.")
    asic: bool = flag("--asic", "No initial blocks, and every RAM behind one wrapper for a macro.")
    reset_low: bool = flag("--reset-low", "The reset is aresetn, active low, in place of rst.")

    def hardware(self) -> "ldpcgen.Hardware":
        return ldpcgen.Hardware(**self.arguments())

    def warn_of_size(self, code: "ldpcgen.Code", schedule: str) -> None:
        is_default = isinstance(self.arch, defaults.Unchosen) and self.parallelism is None
        if is_default and schedule == "flooding" and code.edges > _MOST_PARALLEL_EDGES:
            warn(
                f"the default is a fully parallel decoder of {code.n:,} bits, which few chips "
                "hold; use ldpcgen fit CODE --throughput MBPS --clock-mhz MHZ, or a layered design"
            )


@dataclass
class CircuitOptions(Group):
    arch: str = option(
        "A list of parallel, folded and unrolled. Layered designs are folded.", defaults.ARCH
    )
    parallelism: str | None = option("A list, for the folded architecture. [default: Z]")

    def circuits(self) -> "list[ldpcgen.Hardware]":
        """One for each architecture, and for `folded` one for each parallelism."""
        text = self.parallelism
        counts = [None] if text is None else listed("--parallelism", text, int)
        if isinstance(self.arch, defaults.Unchosen):
            return [ldpcgen.Hardware(parallelism=nodes) for nodes in counts]
        names = listed("--arch", self.arch, str)
        if text is not None and "folded" not in names:
            raise InputError("--parallelism is for folded decoders; add --arch folded")
        return [
            ldpcgen.Hardware(arch=name, parallelism=nodes)
            for name in names
            for nodes in (counts if name == "folded" else [None])
        ]


@dataclass
class BenchOptions(Group):
    """Named as the arguments of `verify`."""

    frames: int = option("Noisy frames to verify on.", defaults.VERIFIED_FRAMES)
    replay: Path | None = option("Use the frames from simulate --save-failures.")
    simulator: str | None = option("verilator or icarus. [default: verilator]")


@dataclass
class TargetOptions(Group):
    """Named as the arguments of `synthesize`."""

    target: str | None = option("generic, ice40, ecp5 or xilinx. [default: generic]")
    liberty: Path | None = option("Map to this cell library instead.")


LocalBudget = Annotated[BudgetOptions, {"max_seconds", "cluster"}]
UnnamedHardware = Annotated[HardwareOptions, {"top", "prefix"}]


def load_design_file(file: Path) -> "ldpcgen.Design | ldpcgen.Family":
    from ldpcgen.design.families.family_file import load_design_or_family

    return load_design_or_family(file)


def require_other_file(output: Path, *inputs: Path | str) -> None:
    """Refuse to write over a file that the command reads."""
    for path in map(Path, inputs):
        both_exist = output.exists() and path.exists()
        if output.samefile(path) if both_exist else output.resolve() == path.resolve():
            raise InputError(f"{output} is an input of this command; write to another file")


def require_frame_output(output: Path, typed: TypedOptions, *inputs: Path | str) -> None:
    if str(output) != "-":
        require_other_file(output, *inputs)
    elif "as_json" in typed:
        raise InputError("--json and -o - both need stdout; write the frames to a file")
