"""The content of `TOP.json`: all that a driver or a model of an exported core needs."""

import re
from importlib import import_module
from typing import Any

from ..core import Core

FACTS_FORMAT_VERSION = 1
Facts = dict[str, Any]


def plain_text(text: str) -> str:
    """A user's label, safe in a Verilog comment and in Markdown."""
    return re.sub(r"[^A-Za-z0-9_.,()+ -]", "_", text)[:80]


def kind_of(core: Core) -> Any:
    """Its module in `kinds`."""
    return import_module(f"{__package__}.kinds.{core.kind}")


def core_facts(core: Core, top: str) -> Facts:
    ports = {name: {"direction": "in", "bits": 1} for name in core.clock_ports}
    for port in core.ports:
        ports[port.name] = {"direction": "in" if port.is_input else "out", "bits": len(port.signal)}
    status = core.status.positions()
    status.pop("reserved", None)
    stream = {"lanes": core.lanes, "input_bits": core.input_bits, "output_bits": core.output_bits}
    users = {"setting": core.config.positions()} if core.config.size else {}
    common = {
        "top": top,
        "design": core.model.label,
        "fingerprint": core.model.fingerprint,
        "architecture": core.label,
        "ports": ports,
        "stream": stream | users | {"tuser": status},
    }
    return merged(common, kind_of(core).facts(core))


def merged(common: Facts, own: Facts) -> Facts:
    """Both, and in an object that both have, the keys of both."""
    return common | own | {key: common[key] | own[key] for key in common.keys() & own.keys()}
