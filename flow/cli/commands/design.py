from pathlib import Path
from typing import Annotated

from typer import Option

import ldpcgen
from ldpcgen.design.support.files import require_writable
from ldpcgen.design.support.progress import Progress

from .. import families, summaries
from .. import options as o
from ..terminal import Answer
from ..unused import Typed


def design(
    code: o.CodesSource,
    wanted: o.DesignOptions,
    jobs: o.Jobs = None,
    *,
    reading: o.CodeOptions,
    output: Annotated[Path, Option("--output", "-o", help="The design file.")] = Path(
        "build/design.json"
    ),
    progress: Progress,
    typed: Typed,
) -> Answer:
    """Optimize a decoder's quantizers for a code, or for a family of codes."""
    o.require_other_file(output, code, *wanted.files)
    wanted.warn_of_unused(typed)
    if families.is_family(code):
        family = families.designed(
            code, output, wanted, reading, typed, jobs=jobs, progress=progress
        )
        ldpcgen.save_family(family, output)
        data, sentence = families.summary(family)
        return Answer(data | {"file": output}, sentence, f"Wrote {output}")
    if not wanted.simulates:
        typed.unused("without --tune, --static-tables or --target-fer", "jobs")
    matrix = reading.load(code)
    if wanted.simulates:
        require_writable(output)
    made, reason = wanted.design(matrix, jobs, progress)
    ldpcgen.save_design(made, output)
    data = summaries.design_summary(made) | {"reason": reason, "file": output}
    return Answer(data, *summaries.design_lines(made, reason), f"Wrote {output}")
