"""The interface sheet `TOP.md`: the ports of any core, and then the sections of its kind."""

from collections.abc import Mapping

from ..core import Core
from ..lib.memories import Ram
from ..verilog.layout import declared, instance
from .c_model import packet_sizes
from .facts import Facts, kind_of, plain_text
from .markdown import bit_range, document, table
from .template import filled


def interface_sheet(core: Core, facts: Facts, ram_module: str | None = None) -> str:
    """`ram_module` is the one behind which all RAMs are, if any."""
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
    wired = [f"wire {declared(name, port['bits'])};" for name, port in facts["ports"].items()]
    wired += instance(top, "u_ldpc", {name: name for name in facts["ports"]})
    paragraphs += _paragraphs("usage.md", top, {"INSTANCE": "\n".join(wired)})
    paragraphs += kind_of(core).sections(facts)
    paragraphs += _paragraphs("model.md", top, packet_sizes(core))
    rams = [
        [cell.name, ram.depth, len(ram.rd_data), "yes" if len(ram.rd_en) else ""]
        for cell in core.netlist.cells
        if isinstance(ram := cell.block, Ram)
    ]
    if rams:
        template = "macros.md" if ram_module else "rams.md"
        paragraphs += _paragraphs(template, top, {"RAM": ram_module})
        paragraphs.append(table(["within the instance", "`DEPTH`", "`WIDTH`", "`rd_en`"], *rams))
    return document(paragraphs)


def _paragraphs(template: str, top: str, values: Mapping[str, object]) -> list[str]:
    return filled(template, top, values).strip().split("\n\n")
