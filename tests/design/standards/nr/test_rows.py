import numpy as np
import pytest

from ldpcgen import Code, Design, decode
from ldpcgen.design.standards.nr.rows import with_rows
from support import code_named, random_design, random_layered

CODE = code_named("5g-bg2-z4-rows9")
UNLIFTED = Code.from_checks(CODE.n, CODE.checks, punctured=CODE.punctured)


@pytest.mark.parametrize("code", [CODE, UNLIFTED])
@pytest.mark.parametrize("decoder", ["min-uniform", "nonuniform-uniform", "layered"])
def test_dropping_rows_is_like_silencing_them(code, decoder):
    design = random_layered(code, "min-uniform", (3, 5, 5, 9), 1, 0)
    if decoder != "layered":
        design = random_design(code, decoder, 3, 6, 1, 0)
    short = Design.model_validate(with_rows(design, 5).model_dump())
    assert short.code.checks == code_named("5g-bg2-z4-rows5").checks

    # Each dropped check gets a class of its own, whose messages have the value 0.
    fields, count = design.model_dump(), max(design.check_classes) + 1
    classes = [*design.check_classes[:20], *range(count, count + 16)]
    used, fields["check_classes"] = np.unique(classes, return_inverse=True)
    fields["check_classes"] = fields["check_classes"].tolist()
    (stage,) = fields["stages"]
    values, quantizers = stage["variable"]["translation"], stage["check"]["quantizers"]
    stage["variable"]["translation"] = [values[c] if c < count else [0] * 4 for c in used]
    stage["check"]["quantizers"] = [quantizers[c % count] for c in used if quantizers]

    messages = np.random.default_rng(0).integers(0, 2 * design.channel_levels, (20, code.n))
    expected = decode(Design.model_validate(fields), messages).decisions[:, :60]
    assert np.array_equal(decode(short, messages[:, :60]).decisions, expected)
