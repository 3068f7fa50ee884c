"""The little that is needed of a Liberty file: areas, pin loads and delay tables."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ldpcgen.design import InputError
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.files import PathLike, read_text
from ldpcgen.design.support.jit import Floats

from .liberty_syntax import Group, parse

_NANOSECONDS = {"f": 1e-6, "p": 1e-3, "n": 1.0, "u": 1e3}
_DELAYS, _SLEWS = ("cell_rise", "cell_fall"), ("rise_transition", "fall_transition")
_SLEW_VARIABLES = {"input_net_transition", "input_transition_time"}
_LOAD_VARIABLES = {"total_output_net_capacitance", "output_net_pin_cap"}
_PLAIN = "ldpcgen_plain_"


class DelayTable(NamedTuple):
    """Nanoseconds by the input's transition time and the output's load."""

    slews: Floats
    loads: Floats
    values: Floats

    def at(self, slew: float, load: float) -> float:
        return float(_interpolate(self.loads, _interpolate(self.slews, self.values, slew), load))


def _interpolate(points: Floats, rows: Floats, x: float) -> Floats:
    """Interpolates linearly between `rows`, and extrapolates beyond them."""
    i = min(max(int(points.searchsorted(x)), 1), len(points) - 1)
    rise, run = rows[i] - rows[i - 1], points[i] - points[i - 1]
    return np.asarray(rows[i - 1] + rise * (x - points[i - 1]) / run)


class Arc(NamedTuple):
    """From an input pin to an output pin; each list has the rising and the falling edge's table."""

    source: str
    delays: list[DelayTable]
    slews: list[DelayTable]


class LibraryCell(NamedTuple):
    area: float
    is_register: bool
    loads: dict[str, float]
    arcs: dict[str, list[Arc]]


class CellLibrary(NamedTuple):
    """`text` is the file in the plain form that Yosys and ABC can read: every delay table is by
    slew and load, and there are no power tables."""

    cells: dict[str, LibraryCell]
    text: str


def read_library(path: PathLike) -> CellLibrary:
    text = read_text(path)
    try:
        library = _only_library(parse(text))
        cells = dict(_cells(library))
    except InputError as error:
        raise InputError(f"{path} {error}") from None
    if not any(arcs for cell in cells.values() for arcs in cell.arcs.values()):
        warn(f"{path} has no cell_rise or cell_fall tables, so every delay is 0")
    return CellLibrary(cells, "\n".join(library.lines()) + "\n")


def _only_library(file: Group) -> Group:
    library, *others = file.each("library")
    if others:
        raise InputError(f"has {1 + len(others)} libraries; put the one to use in its own file")
    if included := library.text("include_file"):
        raise InputError(f"includes {included}; put that file's text in place of include_file")
    if not any(any(cell.each("ff")) for cell in library.each("cell")):
        raise InputError("has no flip-flop; name a library that has one")
    return library


def _cells(library: Group) -> Iterator[tuple[str, LibraryCell]]:
    """Each cell by name. This also rewrites `library` in the plain form of `CellLibrary`."""
    unit = library.text("time_unit", "1ns")
    if not (match := re.fullmatch(r"(\d+\.?\d*) *([fpnu])s", unit.lower())):
        raise InputError(f"has the time_unit {unit!r}; write it as 1ns or 1ps")
    scale = float(match[1]) * _NANOSECONDS[match[2]]
    templates = {each.name: each for each in library.each("lu_table_template")}
    default_load = library.text("default_input_pin_cap", "0")
    for cell in library.each("cell"):
        loads, arcs = {}, {}
        try:
            # A bus's attributes serve for those of its pins that have none.
            pins = [(pin, pin) for pin in cell.each("pin", "bus", "bundle")]
            pins += [(pin, bus) for bus, _ in pins for pin in bus.each("pin")]
            for pin, bus in pins:
                pin.groups = [group for group in pin.groups if group.kind != "internal_power"]
                timings = list(pin.each("timing")) or bus.each("timing")
                pin_arcs = [arc for timing in timings for arc in _arcs(timing, templates, scale)]
                is_input = pin.text("direction", bus.text("direction")) == "input"
                default = default_load if is_input else 0
                load = float(_capacitance(pin) or _capacitance(bus) or default)
                for name in pin.names:
                    loads[name], arcs[name] = load, pin_arcs
            area = float(cell.text("area", "0"))
        except ValueError as error:
            raise InputError(f"has a fault in cell {cell.name}: {error}; correct it") from None
        is_register = any(cell.each("ff", "latch", "ff_bank", "latch_bank"))
        yield cell.name, LibraryCell(area, is_register, loads, arcs)
    plain = [each for name, each in templates.items() if name.startswith(_PLAIN)]
    library.groups = plain + [each for each in library.groups if each.kind != "lu_table_template"]


def _capacitance(pin: Group) -> str:
    return pin.text("capacitance") or pin.text("rise_capacitance") or pin.text("fall_capacitance")


def _arcs(timing: Group, templates: dict[str, Group], scale: float) -> list[Arc]:
    timing.groups = list(timing.each(*_DELAYS, *_SLEWS))
    delays: list[DelayTable] = []
    slews: list[DelayTable] = []
    for group in timing.groups:
        table = _table(group, templates)
        _write_plainly(group, table, templates)
        in_nanoseconds = DelayTable(table.slews * scale, table.loads, table.values * scale)
        (delays if group.kind in _DELAYS else slews).append(in_nanoseconds)
    slews = slews or [table._replace(values=0 * table.values) for table in delays]
    return [Arc(pin, delays, slews) for pin in timing.text("related_pin").split() if delays]


def _table(group: Group, templates: dict[str, Group]) -> DelayTable:
    """By slew and load. Any other variable, such as a second output's load, is at its lowest."""
    if group.name != "scalar" and group.name not in templates:
        raise ValueError(f"{group.kind} uses the template {group.name!r}, which is not defined")
    template = templates.get(group.name, group)
    axes = {
        name: _numbers(group.text(f"index_{i}") or template.text(f"index_{i}"))
        for i in (1, 2, 3)
        if (name := template.text(f"variable_{i}"))
    }
    values, shape = _numbers(group.text("values")), [len(axis) for axis in axes.values()]
    if len(values) != np.prod(shape) or not len(values):
        size = " by ".join(map(str, shape or [1]))
        raise ValueError(f"{group.kind} has {len(values)} values for a table of {size}")
    if any((np.diff(axis) <= 0).any() for axis in axes.values()):
        raise ValueError(f"an index of {group.kind} does not rise")
    points, places = [], [np.zeros((1, 1), int)] * len(axes)
    for variables, direction in ((_SLEW_VARIABLES, (-1, 1)), (_LOAD_VARIABLES, (1, -1))):
        name = next((name for name in axes if name in variables and len(axes[name]) > 1), "")
        points.append(axes.get(name, np.arange(2.0)))
        if name:
            places[list(axes).index(name)] = np.arange(len(axes[name])).reshape(direction)
    slews, loads = points
    plane = np.broadcast_to(values.reshape(shape)[tuple(places)], (len(slews), len(loads)))
    return DelayTable(slews, loads, plane)


def _write_plainly(group: Group, table: DelayTable, templates: dict[str, Group]) -> None:
    # ABC aborts on an axis of two points, so that gets one between them.
    slews, loads = (
        axis if len(axis) > 2 else np.linspace(axis[0], axis[1], 3) for axis in table[:2]
    )
    if (len(slews), len(loads)) != table.values.shape:
        table = DelayTable(slews, loads, np.array([[table.at(s, c) for c in loads] for s in slews]))
    indices = [("index_1", _list([table.slews])), ("index_2", _list([table.loads]))]
    group.attributes = [*indices, ("values", _list(table.values))]
    # ABC aborts on a table of another size than its template.
    group.heading = f"{_PLAIN}{len(table.slews)}x{len(table.loads)}"
    variables = [
        ("variable_1", ": input_net_transition"),
        ("variable_2", ": total_output_net_capacitance"),
    ]
    templates.setdefault(group.name, Group("lu_table_template", group.name, variables + indices))


def _numbers(text: str) -> Floats:
    numbers = np.array(text.replace(",", " ").split(), np.float64)
    if not np.isfinite(numbers).all():
        raise ValueError("a table has a value that is not a finite number")
    return numbers


def _list(rows: Iterable[Floats]) -> str:
    return "(" + ", ".join(f'"{", ".join(map(str, row.tolist()))}"' for row in rows) + ")"
