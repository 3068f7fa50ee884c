"""The content of `TOP.json`: all that a driver or a model of an exported core needs."""

import re
from importlib import import_module
from typing import Any

from ..core import Core

FACTS_FORMAT_VERSION = 1
Facts = dict[str, Any]
_EARLY_TERMINATION = (
    "Early termination: after each iteration the hard decisions of all bits, sent or not, are "
    "tested against every check. The frame ends when all checks are satisfied, or else after the "
    "last iteration. The output is that iteration's decisions, whether they satisfy the checks, "
    "and the number of iterations run, which is at least 1: the channel's own signs are never "
    "tested."
)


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
    arithmetic = core.model.arithmetic
    common = {
        "top": top,
        "design": core.model.label,
        "fingerprint": core.model.fingerprint,
        "architecture": core.label,
        "ports": ports,
        "stream": stream | users | {"tuser": status},
        "channel_message": {"bits": arithmetic.channel_bits, "levels": arithmetic.channel_levels},
        "message": {"bits": arithmetic.bits, "levels": arithmetic.levels},
        "stopping": {"most_iterations": core.model.iterations, "rule": _EARLY_TERMINATION},
    }
    own: Facts = kind_of(core).facts(core)
    # An object that both have gets the keys of both.
    return common | own | {key: common[key] | own[key] for key in common.keys() & own.keys()}
