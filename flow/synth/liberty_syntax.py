"""A Liberty file as a tree of groups, and back.

`liberty-parser` is not used, as it is under the GPL and depends on SymPy and Lark.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ldpcgen.design import InputError

_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"'
_COMMENT = re.compile(rf"({_STRING})|/\*.*?\*/|//[^\n]*", re.S)
_CONTINUATION = re.compile(r"\\[ \t]*\n")
# A simple attribute may lack its semicolon, and so ends with its line too.
_STATEMENT = re.compile(
    rf"""[\s;]*(?:(?P<end>\}})|(?P<name>[\w.]+|{_STRING})\s*(?:
        :\s*(?P<value>(?:{_STRING}|[^;"\n{{}}])+)
        |\((?P<list>(?:{_STRING}|[^()"]+)*+)\)(?P<opens>\s*\{{)?))""",
    re.X,
)
_ITEM = re.compile(rf'{_STRING}|[^\s,"]+')


@dataclass
class Group:
    """`attributes` are names, each with the rest of its statement as in the file."""

    kind: str
    heading: str = ""
    attributes: list[tuple[str, str]] = field(default_factory=list)
    groups: list["Group"] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [item.strip('"') for item in _ITEM.findall(self.heading)]

    @property
    def name(self) -> str:
        return " ".join(self.names)

    def each(self, *kinds: str) -> Iterator["Group"]:
        return (group for group in self.groups if group.kind in kinds)

    def text(self, name: str, default: str = "") -> str:
        values = (rest for key, rest in reversed(self.attributes) if key == name)
        return next(values, default).replace('"', " ").strip(":() \t\n")

    def lines(self) -> Iterator[str]:
        yield f"{self.kind} ({self.heading}) {{"
        yield from (f"{name} {rest};" for name, rest in self.attributes)
        for group in self.groups:
            yield from group.lines()
        yield "}"


def parse(text: str) -> Group:
    """The file as a group. An `InputError` has the rest of a sentence about the file."""
    text = _COMMENT.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"), text)
    # A carriage return is a space that still counts as a line.
    text = _CONTINUATION.sub("\r", text)
    open_groups, position = [Group("file")], 0
    while match := _STATEMENT.match(text, position):
        if match["end"]:
            if len(open_groups) == 1:
                break
            open_groups.pop()
        else:
            name, items = match["name"].strip('"'), (match["list"] or "").replace("\r", " ")
            if match["opens"]:
                open_groups[-1].groups.append(Group(name, items.strip()))
                open_groups.append(open_groups[-1].groups[-1])
            else:
                value = (match["value"] or "").replace("\r", " ").strip()
                rest = f": {value}" if value else f"({' '.join(items.split())})"
                open_groups[-1].attributes.append((name, rest))
        position = match.end()
    rest = text[position:].lstrip("; \t\r\n")
    if not any(open_groups[0].each("library")) and not re.search(r"\blibrary\s*\(", rest):
        raise InputError("is not a Liberty (.lib) file, as it has no library group; check the path")
    if len(open_groups) > 1 and "}" not in rest:
        raise InputError("is not a whole Liberty file, as it ends inside a group; copy it again")
    if rest:
        line = 1 + sum(text.count(end, 0, len(text) - len(rest)) for end in "\r\n")
        raise InputError(f"has {rest.splitlines()[0][:40]!r} in line {line}; correct that line")
    return open_groups[0]
