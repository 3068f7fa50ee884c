"""How a module is set out as text: its header, its ports, and lines of a readable length."""

import inspect
import re
import textwrap
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby

from ..circuit.block import Block

_COLUMNS = 100
# A `timescale or `default_nettype would stay in force in the user's next file, and `resetall would
# end theirs. The modules have no delays and no implicit nets, so they need neither.
_ANY_TIMESCALE = "/* verilator lint_save */ /* verilator lint_off TIMESCALEMOD */"


def declared(name: str, width: int, signed: bool = False) -> str:
    if width == 1:
        return name
    return f"signed [{width - 1}:0] {name}" if signed else f"[{width - 1}:0] {name}"


def instance(module: str, name: str, connections: Mapping[str, str]) -> list[str]:
    rows: list[str] = []
    for text in (f".{port}({value})," for port, value in connections.items()):
        if rows and len(rows[-1]) + len(text) < _COLUMNS - 2:
            rows[-1] += f" {text}"
        else:
            rows.append(f"  {text}")
    return [f"{module} {name} (", *rows[:-1], rows[-1][:-1], ");"]


def module_text(
    name: str,
    block: Block,
    body: list[str],
    *,
    registers: Collection[str] = (),
    attributes: Mapping[str, list[str]] | None = None,
) -> str:
    lines = [
        *(f"// {line}".rstrip() for line in _header(block)),
        _ANY_TIMESCALE,
        f"module {name} (",
        *_port_list(block, registers, attributes or {}),
        ");",
        *(row for line in body for row in _wrapped(f"  {line}".rstrip(), _COLUMNS)),
        "endmodule",
        "/* verilator lint_restore */",
    ]
    return "\n".join([*lines, ""])


def _wrapped(line: str, columns: int) -> list[str]:
    if len(line) <= columns:
        return [line]
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    return textwrap.wrap(
        line, columns, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _port_list(
    block: Block, registers: Collection[str], attributes: Mapping[str, list[str]]
) -> Iterator[str]:
    """A line for each port, with its description. Those of a word or a stream have a heading."""
    # Each port's name, declaration and description.
    rows = [(name, f"input wire {name}", text) for name, text in block.clock_ports.items()]
    headings: dict[str, str] = {}
    for member, ports in groupby(block.ports, lambda port: port.member):
        for index, port in enumerate(ports):
            direction = "input" if port.is_input else "output"
            kind = "reg" if port.name in registers else "wire"
            signal = declared(port.name, len(port.signal), port.signal.shape().signed)
            rows.append((port.name, f"{direction} {kind} {signal}", port.description))
            if index == 0 and isinstance(port.part, str):
                headings[port.name] = f"{member}_*: {block.declarations[member].description}"
    column = max(len(declaration) for _, declaration, _ in rows) + 1
    for name, declaration, text in rows:
        if name in headings:
            yield from (f"  // {line}" for line in textwrap.wrap(headings[name], _COLUMNS - 5))
        yield from (f"  (* {each} *)" for each in attributes.get(name, ()))
        start = declaration if name == rows[-1][0] else f"{declaration},"
        for line in textwrap.wrap(text.replace("`", ""), max(_COLUMNS - column - 6, 40)) or [""]:
            yield f"  {start:{column}} // {line}"
            start = ""


def _header(block: Block) -> Iterator[str]:
    """The block's docstring, up to what only a caller in Python needs."""
    docstring = inspect.cleandoc(next(kind.__doc__ for kind in type(block).__mro__ if kind.__doc__))
    summary = re.split(r"\n\n(?:Parameters|Members|The other parameters)\b", docstring)[0]
    yield from ["", *summary.replace("`", "").splitlines(), ""]
    for line in (block.remark, f"Latency: {block.latency_in_words()}."):
        yield from textwrap.wrap(line, _COLUMNS - 3)
