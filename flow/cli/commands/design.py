from pathlib import Path

import ldpcgen
from ldpcgen.design.support.files import require_writable
from ldpcgen.design.support.progress import Progress

from .. import options as o
from ..command import Output, TypedOptions, option
from ..design_options import DesignOptions


def design(
    code: o.CodesSource,
    design_options: DesignOptions,
    jobs: o.Jobs = None,
    *,
    code_options: o.CodeOptions,
    output: Path = option("The design file.", Path("build/design.json"), "--output", "-o"),
    progress: Progress,
    typed: TypedOptions,
) -> Output:
    """Optimize a decoder's quantizers for a code, or for a family of codes."""
    from ldpcgen.design.families.sources import names_a_family
    from ldpcgen.evaluation.stated_loss import stated_loss

    o.require_other_file(output, code, *design_options.input_files)
    design_options.warn_of_unused(typed)
    result: ldpcgen.Design | ldpcgen.Family
    if names_a_family(code):
        result, reason = design_options.family(code, code_options, output, typed, jobs, progress)
    else:
        matrix = code_options.read(code).code
        require_writable(output)
        result, reason = design_options.design(matrix, jobs, progress)
    result.save(output)
    loss = stated_loss(result, jobs, progress)
    text = filter(None, [result.description, reason, loss.sentence, f"Wrote {output}"])
    return Output(result.summary() | {"reason": reason, "loss_db": loss.db, "file": output}, *text)
