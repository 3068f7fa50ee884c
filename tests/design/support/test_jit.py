import subprocess
import sys

import pytest

from ldpcgen.design.support import jit
from ldpcgen.sim.sliced import flooding


@pytest.mark.parametrize("changed", ["arithmetic", "planes", "base"])
def test_cached_code_is_named_by_every_file_that_it_comes_from(changed, monkeypatch):
    digest = jit._digest_of_callees
    before, source = digest(flooding.__name__), jit._source
    monkeypatch.setattr(jit, "_digest_of_callees", digest.__wrapped__)
    monkeypatch.setattr(
        jit, "_source", lambda name: source(name) + (b"#" if name.endswith(changed) else b"")
    )
    assert jit._digest_of_callees(flooding.__name__) != before


def test_the_cache_key_does_not_depend_on_the_order_of_imports():
    ask = (
        "import ldpcgen.design.record.design as d; from ldpcgen.design.support import jit; "
        "print(jit._digest_of_callees(d.__name__))"
    )
    keys = {
        subprocess.check_output([sys.executable, "-c", first + ask])
        for first in ("", "import ldpcgen.design.channels.awgn; ")
    }
    assert len(keys) == 1
