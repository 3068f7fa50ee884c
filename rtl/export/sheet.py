"""The interface sheet `TOP.md`: the ports of any core, and then the sections of its kind."""

from ..core import Core
from .facts import Facts, kind_of, plain_text
from .markdown import bit_range, document, table


def interface_sheet(core: Core, facts: Facts) -> str:
    top = facts["top"]
    meanings = core.clock_ports | {port.name: port.description for port in core.ports}
    ports = ([f"`{name}`", *port.values(), meanings[name]] for name, port in facts["ports"].items())
    paragraphs = [
        f"# {top}",
        f"{facts['design']}, {facts['architecture']}, for {plain_text(core.model_name)}. "
        f"Design fingerprint: `{facts['fingerprint']}`.",
        f"`{top}.json` has these facts for programs. Bits, checks, rows, columns, classes and "
        "levels count from 0.",
        "## Ports",
        table(["port", "direction", "bits", "meaning"], *ports),
    ]
    for port, word in (("s_axis_tuser", core.config), ("m_axis_tuser", core.status)):
        fields = ([n, bit_range(f.offset, f.width), word.fields[n].description] for n, f in word)
        if word.size:
            paragraphs.append(table([f"field of `{port}`", "place", "meaning"], *fields))
    return document([*paragraphs, *kind_of(core).sections(facts)])
