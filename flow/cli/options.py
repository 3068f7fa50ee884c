"""The options that several commands share, each declared once."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import ldpcgen
from ldpcgen.design import InputError
from ldpcgen.design.record.kinds import CHECK_KINDS, VARIABLE_KINDS, decoder_kind
from ldpcgen.design.support import defaults
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.progress import Progress

from .command import Group
from .parsing import column_set, count, listed
from .unused import Typed

if TYPE_CHECKING:
    from ldpcgen.design.readers.code_files import Reading

_DECODERS = "CHECK-VARIABLE, with check in {} and variable in {}; or oms; or bp.".format(
    *(", ".join(kind.name for kind in kinds) for kinds in (CHECK_KINDS, VARIABLE_KINDS))
)
CodeSource = Annotated[str, Argument(metavar="CODE", help="A file or a built-in name.")]
CodesSource = Annotated[
    str,
    Argument(
        metavar="CODE", help="A file, a built-in name, a family, or a list of them with commas."
    ),
]
DesignFile = Annotated[Path, Argument(metavar="FILE", help="A design file.")]
Folder = Annotated[Path, Option("--output", "-o", help="The folder to write to.")]
FrameFile = Annotated[
    Path, Option("--output", "-o", help="A .npy, .npz, .mat, .csv or text file, or - for stdout.")
]
Force = Annotated[
    bool, Option("--force", help="Overwrite files that are not from an export of this top.")
]
Seed = Annotated[int, Option(help="Chooses the random frames.")]
Jobs = Annotated[int | None, Option(help="Threads. [default: all cores]")]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
CHANNELS = "awgn, bsc, qam16, qam64, qam256, or a file of values with the bits that were sent."
Results = Annotated[
    Path | None,
    Option(
        "--results",
        "--output",
        "-o",
        help="The file to go on from and save to. [default: beside FILE]",
    ),
]
Save = Annotated[bool, Option(help="With --no-save, no results file is read or written.")]
SaveFailures = Annotated[Path | None, Option(help="Write failing frames to this .npz file.")]
TargetFer = Annotated[float, Option(help="The frame error rate at which to compare.")]


@dataclass
class CodeOptions(Group):
    lifting: Annotated[
        int | None, Option(metavar="Z", help="The lifting size of a base matrix.")
    ] = None
    puncture: Annotated[
        str,
        Option(metavar="BITS", help="Columns that are not sent, as 0-63,100.", show_default=False),
    ] = ""
    shorten: Annotated[
        str,
        Option(metavar="BITS", help="Columns that are always 0, and not sent.", show_default=False),
    ] = ""
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="The file's format, as triplets, row-lists or dvb."),
    ] = None
    length: Annotated[
        int | None, Option(metavar="N", help="The code's length, if the format does not state it.")
    ] = None
    reduce: Annotated[
        str | None,
        Option(metavar="mod|Z0", help="Take shifts mod Z, or scale them from the size Z0 to Z."),
    ] = None
    no_transpose: Annotated[
        bool, Option("--no-transpose", help="Rows are checks, even if they outnumber the columns.")
    ] = False

    def load(self, source: str) -> "ldpcgen.Code":
        return self.read(source).code

    def read(self, source: str) -> "Reading":
        from ldpcgen.design.readers.code_files import read_code

        punctured = column_set("--puncture", self.puncture)
        shortened = column_set("--shorten", self.shorten)
        return read_code(
            source,
            self.lifting,
            punctured,
            shortened,
            format=self.format,
            length=self.length,
            reduce=self.reduce,
            transpose=not self.no_transpose,
        )


@dataclass
class DesignOptions(Group):
    """Named as the arguments of `design_decoder` and `explore`."""

    decoder: Annotated[
        str | None, Option(help=f"{_DECODERS} [default: a recommended design, tuned]")
    ] = None
    bits: Annotated[
        int | None, Option(help="Width of a message: 2 to 5, or 6 if layered. --decoder needs it.")
    ] = None
    channel_bits: Annotated[
        int | None,
        Option(
            help="Width of a channel value, 2 to 8, within --internal-bits. "
            "[default: --bits, or as recommended]"
        ),
    ] = None
    internal_bits: Annotated[
        int | None, Option(help="Width of a translated value, 4 to 10. [default: 8]")
    ] = None
    schedule: Annotated[str, Option(help="flooding or layered.")] = "flooding"
    posterior_bits: Annotated[
        int | None,
        Option(
            help="Width of a layered decoder's sums. [default: 2 more than --channel-bits; "
            "at least 7 except in oms]"
        ),
    ] = None
    iterations: Annotated[int, Option(help="The most iterations, up to 255.")] = defaults.ITERATIONS
    channel: Annotated[str, Option(metavar="NAME|FILE", help=CHANNELS)] = "awgn"
    design_ebn0: Annotated[
        float | None, Option(help="Eb/N0 in dB to design at. [default: found by search]")
    ] = None
    tuned: Annotated[bool, Option("--tune", help="Search for better and smaller tables.")] = False
    static_tables: Annotated[
        bool, Option("--static-tables", help="Tune one set of tables for all iterations.")
    ] = False

    target_fer: Annotated[
        float | None, Option(help="Then tune for the floor near this frame error rate, as 1e-8.")
    ] = None

    @property
    def tunes(self) -> bool:
        return self.decoder is None or self.tuned or self.static_tables

    @property
    def simulates(self) -> bool:
        return self.tunes or self.target_fer is not None

    @property
    def files(self) -> list[str]:
        """Those that these options read."""
        return [self.channel] * Path(self.channel).is_file()

    def warn_of_unused(self, typed: Typed, *for_hardware: str) -> None:
        if self.decoder is None:
            return
        kind, circumstance = decoder_kind(self.decoder), f"with --decoder {self.decoder}"
        if not kind.quantized:
            widths = "bits", "channel_bits", "internal_bits", "posterior_bits"
            typed.unused(circumstance, *widths, "design_ebn0", *for_hardware)
        elif kind.min_sum:
            typed.unused(circumstance, "internal_bits")
            if self.bits and (self.channel_bits or 0) > self.bits + 2:
                warn(
                    "in oms the channel has the messages' step, so more than "
                    f"--channel-bits {self.bits + 2} adds gates and only range that goes unused"
                )

    def design(
        self,
        code: "ldpcgen.Code",
        jobs: int | None,
        progress: Progress,
        check: "Callable[[ldpcgen.Design], None] | None" = None,
    ) -> "tuple[ldpcgen.Design, str | None]":
        """The design, and the reason for it if the user left the choice to us.

        `check` sees an untuned design, to refuse what it can before the time that tuning takes.
        """
        if self.target_fer is None:
            return self._for_the_waterfall(code, jobs, progress, check)
        from ldpcgen.sim.floor.estimation import require_estimable
        from ldpcgen.tuning.floor import require_target

        def check_both(design: "ldpcgen.Design") -> None:
            require_estimable(design)
            if check:
                check(design)

        require_target(self.target_fer)
        design, reason = self._for_the_waterfall(code, jobs, progress, check_both)
        if not self.tunes:
            check_both(design)
        design, gained = ldpcgen.lower_floor(
            design, self.target_fer, static_tables=self.static_tables, jobs=jobs, progress=progress
        )
        return design, f"{reason or ''} {gained}".strip()

    def _for_the_waterfall(
        self,
        code: "ldpcgen.Code",
        jobs: int | None,
        progress: Progress,
        check: "Callable[[ldpcgen.Design], None] | None",
    ) -> "tuple[ldpcgen.Design, str | None]":
        from ldpcgen.design.channels import channel_for
        from ldpcgen.design.readers.samples import channel_model

        model = channel_model(self.channel)
        wanted: dict[str, Any] = self.given() | {"channel": model}
        for name in ("tuned", "static_tables", "target_fer"):
            wanted.pop(name, None)
        if self.decoder is None:
            if check:
                # The baseline's kind, which must fit the same hardware, and needs no search.
                rough: dict[str, Any] = {"iterations": self.iterations, "design_ebn0": 4.0}
                if not channel_for(code, model).is_hard:
                    rough["channel_bits"] = max(self.channel_bits or 0, 4)
                rough["channel"] = model
                check(ldpcgen.design_decoder(code, "oms", bits=4, schedule=self.schedule, **rough))
            return ldpcgen.recommend(code, **wanted, jobs=jobs, progress=progress)
        design = ldpcgen.design_decoder(code, **wanted, progress=progress)
        if not self.tunes:
            return design, None
        if check:
            check(design)
        static = self.static_tables
        return ldpcgen.tune(design, static_tables=static, jobs=jobs, progress=progress), None


@dataclass
class BudgetOptions(Group):
    """Named as the arguments of `simulate`."""

    errors: Annotated[int, Option(help="End a point at this many frame errors.")] = defaults.ERRORS
    max_frames: Annotated[
        int | None,
        Option(parser=count, metavar="COUNT", help="End a point at this many frames, as in 1e8."),
    ] = defaults.MAX_FRAMES
    max_seconds: Annotated[float | None, Option(help="End a point after this long.")] = None
    seed: Seed = 0
    jobs: Jobs = None
    cluster: Cluster = None


@dataclass
class HardwareOptions(Group):
    """Named as the arguments of `Hardware`."""

    arch: Annotated[
        str, Option(help="parallel, folded or unrolled. A layered design is folded.")
    ] = defaults.ARCH
    parallelism: Annotated[
        int | None,
        Option(
            metavar="P",
            help="A folded decoder's nodes: Z or a divisor; any for a family. [default: Z]",
        ),
    ] = None
    lanes: Annotated[int | None, Option(help="Values in a beat. [default: by architecture]")] = None
    llr_bits: Annotated[int | None, Option(help="Take two's-complement LLRs of this width.")] = None
    llr_scale: Annotated[float | None, Option(help="Counts for an LLR of 1. [default: chosen]")] = (
        None
    )
    top: Annotated[str, Option(help="The top module's name.")] = "ldpc_decoder"
    prefix: Annotated[
        str | None, Option(help="What other modules' names begin with. [default: TOP_]")
    ] = None

    transmitted_only: Annotated[
        bool, Option("--transmitted-only", help="Layered: take only the bits that are sent.")
    ] = False
    information_only: Annotated[
        bool, Option("--information-only", help="Layered: give only the information bits.")
    ] = False
    soft_output: Annotated[
        bool, Option("--soft-output", help="Layered: give each posterior as sign and magnitude.")
    ] = False

    def hardware(self) -> "ldpcgen.Hardware":
        return ldpcgen.Hardware(**self.given())


@dataclass
class CircuitOptions(Group):
    arch: Annotated[
        str, Option(help="A list of parallel, folded and unrolled. Layered designs are folded.")
    ] = defaults.ARCH
    parallelism: Annotated[
        str | None, Option(help="A list, for the folded architecture. [default: Z]")
    ] = None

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

    frames: Annotated[int, Option(help="Noisy frames to verify on.")] = defaults.VERIFIED_FRAMES
    replay: Annotated[Path | None, Option(help="Use the frames from simulate --save-failures.")] = (
        None
    )
    simulator: Annotated[str | None, Option(help="verilator or icarus. [default: verilator]")] = (
        None
    )


@dataclass
class TargetOptions(Group):
    """Named as the arguments of `synthesize`."""

    target: Annotated[
        str | None, Option(help="generic, ice40, ecp5 or xilinx. [default: generic]")
    ] = None
    liberty: Annotated[Path | None, Option(help="Map to this cell library instead.")] = None


LocalBudget = Annotated[BudgetOptions, {"max_seconds", "cluster"}]
UnnamedHardware = Annotated[HardwareOptions, {"top", "prefix"}]


def require_other_file(output: Path, *inputs: Path | str) -> None:
    """Refuse to write over a file that the command reads."""
    for given in map(Path, inputs):
        both_exist = output.exists() and given.exists()
        if output.samefile(given) if both_exist else output.resolve() == given.resolve():
            raise InputError(f"{output} is an input of this command; write to another file")


def require_frame_output(output: Path, typed: Typed, *inputs: Path | str) -> None:
    if str(output) != "-":
        require_other_file(output, *inputs)
    elif typed.as_json:
        raise InputError("--json and -o - both need stdout; write the frames to a file")
