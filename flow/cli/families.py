"""What the commands do with a family."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import ldpcgen
from ldpcgen.design import InputError
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.progress import Progress

from . import options as o
from . import summaries
from .command import Group
from .terminal import Answer, Paragraph
from .unused import Typed

if TYPE_CHECKING:
    from ldpcgen.design import Code, Design, Family
    from ldpcgen.design.readers.code_files import Reading
    from ldpcgen.evaluation.family_comparison import Survey

MemberName = Annotated[
    str | None, Option("--code", metavar="NAME", help="A family's member, by name or number.")
]


@dataclass
class MemberOptions(Group):
    code: MemberName = None
    iterations: Annotated[
        int | None, Option(help="A family's member: a lower iteration limit than the design's.")
    ] = None

    def chosen(self, loaded: "Design | Family") -> "Design":
        if isinstance(loaded, ldpcgen.Family):
            if self.code is None:
                raise InputError(f"this file holds a family; give --code, one of {loaded.listed}")
            return loaded.member(self.code, iterations=self.iterations)
        if self.code not in (None, loaded.code.name) or self.iterations is not None:
            raise InputError(
                f"this design is for {loaded.code.name} alone, with {loaded.iterations} "
                "iterations; --code and --iterations are for a family"
            )
        return loaded


def load(file: Path) -> "Design | Family":
    from ldpcgen.design.families.family_file import load_design_or_family

    return load_design_or_family(file)


def is_family(source: str) -> bool:
    from ldpcgen.design.families.sources import names_a_family

    return names_a_family(source)


def designed(
    source: str,
    output: Path,
    wanted: o.DesignOptions,
    reading: o.CodeOptions,
    typed: Typed,
    check: "Callable[[Family], object] | None" = None,
    **how: Any,
) -> "Family":
    """`check` sees an untuned family, to refuse what it can before the time that tuning takes."""
    from ldpcgen.design.families.sources import read_codes
    from ldpcgen.design.support.files import require_writable
    from ldpcgen.tuning.family import draft_family

    if wanted.schedule != "layered" and "schedule" in typed:
        raise InputError("a family's core is layered; drop --schedule")
    if wanted.channel != "awgn":
        raise InputError("a family is designed only for awgn; drop --channel, or give one code")
    if wanted.target_fer is not None:
        raise InputError("a family is tuned only for the waterfall; drop --target-fer")
    typed.unused("for a family, which is always tuned", "design_ebn0", "tuned", "static_tables")
    o.require_other_file(output, *(item.strip() for item in source.split(",")))
    codes, settings = read_codes(source, partial(_item, reading)), wanted.given()
    for name in ("schedule", "channel", "design_ebn0", "tuned", "static_tables"):
        settings.pop(name, None)
    require_writable(output)
    if check:
        check(draft_family(codes, wanted.iterations))
    return ldpcgen.design_family(codes, **settings, **how)


def _item(reading: o.CodeOptions, source: str) -> "Code":
    """In a list, --lifting is for the base matrices, and other codes keep their own size."""
    try:
        return reading.load(source)
    except InputError:
        with suppress(InputError):
            if reading.lifting is not None:
                code = replace(reading, lifting=None).load(source)
                warn(f"{source} keeps its own lifting size, {code.blocks.lifting}")
                return code
        raise


def read_member(source: str, name: str | None, reading: o.CodeOptions) -> "Reading":
    """A code from any source, or a member's from a family's file."""
    from ldpcgen.design.readers.code_files import Reading
    from ldpcgen.design.support.records import FamilyFileError

    try:
        found = reading.read(source)
    except FamilyFileError:
        if reading != o.CodeOptions():
            raise InputError("a family's codes are read as they are; give only --code") from None
        return Reading(MemberOptions(name).chosen(load(Path(source))).code, [])
    if name not in (None, found.code.name):
        raise InputError("--code picks a member of a family's file; drop it")
    return found


def summary(family: "Family") -> tuple[dict[str, Any], str]:
    keys = "decoder", "bits", "channel_bits", "internal_bits", "posterior_bits"
    data = {key: getattr(family.shared, key) for key in keys}
    data |= {
        key: getattr(family, key) for key in ("iterations", "schedule", "fingerprint", "codes")
    }
    tables = len(family.shared.tables)
    return data | {"family": family.name, "tables": tables}, (
        f"{family.label} for {family.name}, at most {family.iterations} iterations: "
        f"{len(family.codes)} codes share {tables} table{'s' * (tables > 1)} of values."
    )


def reported(found: "Survey", folder: Path) -> tuple[dict[str, Any], list[Paragraph]]:
    from ldpcgen.report.survey_page import members_table

    table, page = ldpcgen.write_survey(found, folder)
    rows = [
        row | {"points": [point.summary() for point in points]}
        for row, points in zip(found.rows, found.curves, strict=True)
    ]
    data = {"target_fer": found.target_fer, "rows": rows, "csv": table, "html": page}
    area = summaries.synthesis_paragraphs(found.synthesis, of_family=True)
    return data | asdict(found.synthesis), [
        members_table(found),
        *area,
        f"Wrote {table} and {page}",
    ]


def run(
    family: "Family",
    folder: Path,
    hardware: "ldpcgen.Hardware",
    budget: dict[str, Any],
    bench: dict[str, Any],
    force: bool,
    progress: Progress,
) -> Answer:
    file = folder / "design.json"
    ldpcgen.save_family(family, file)
    progress("writing Verilog", 0)
    made = ldpcgen.export(family, folder / "rtl", hardware, force=force)
    bench |= {"seed": budget["seed"], "waveform": folder / "mismatch.vcd"}
    checked = ldpcgen.verify(family, made, **bench, progress=progress)
    found = ldpcgen.survey(family, hardware, beside=file, **budget, progress=progress)
    (data, sentence), (figures, text) = summary(family), reported(found, folder)
    paths = {"design": file, "verilog": made.folder, "report": figures["html"]}
    data |= figures | asdict(checked) | {"top": made.top, "files": made.files, "made": paths}
    text += [f"Wrote {file}, and the Verilog with its sheet {made.top}.md to {made.folder}"]
    lines = summaries.verification_lines(checked)
    return Answer(data, sentence, "", *text, *lines, failed=not checked.passed)
