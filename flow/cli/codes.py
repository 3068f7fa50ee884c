"""Commands about codes."""

from . import options as o
from .terminal import finish


def info(code: o.CodeSource, as_json: o.Json = False) -> None:
    """Describe a code."""
    from ldpcgen.design import load_code

    loaded = load_code(code)
    facts = {key: getattr(loaded, key) for key in ("name", "n", "m", "k", "edges", "rate")}
    finish(as_json, facts, [[key, str(value)] for key, value in facts.items()])
