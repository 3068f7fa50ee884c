"""The bit-exact C model of a decoder: `templates/model.c`, with its schedule, nodes and tables."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np

from ldpcgen.design import Code
from ldpcgen.design.support.seams import implementation

from ..core import Core
from . import schedules
from .template import filled

_PUNCTURED, _SHORTENED, _DEGREE_ONE = 1, 2, 4
_CODE_FIELDS = "code", "lifting", "graph"


class ModelProfile(NamedTuple):
    """A code with one number of rows. Only a layered decoder's rows have classes and an order."""

    member: str
    rows: int
    row_classes: Sequence[int] = ()
    layer_order: Sequence[int] = ()


def c_model(core: Core, top: str, codes: list[tuple[Code, list[ModelProfile]]]) -> dict[str, str]:
    """The text of each file. Each of the `codes` has all its rows."""
    model, kind = core.model, core.model.kind
    schedule = implementation(schedules.__name__, model.schedule)()
    nodes = {"CHECK_NODE": kind.check.rule, "VARIABLE_NODE": kind.variable.rule}
    nodes = {place: filled(f"{rule}.c", top, {}) for place, rule in nodes.items()}
    source = filled(f"{model.schedule}.c", top, nodes)

    structs = _Structs(core, schedule)
    for code, profiles in codes:
        structs.add(code, profiles)
    constants, arrays = schedule.model_tables(model)
    constants |= _constants(core) | _bounds([code for code, _ in codes], schedule)
    used = {"stages", "llr_thresholds", *structs.arrays, *re.findall(r"\w+", source)}
    arrays |= _tables(core) | structs.arrays
    tables = [_defines("", constants), *(_array(k, v) for k, v in arrays.items() if k in used)]
    for name, rows in structs.rows.items():
        tables.append("\n".join([f"static const struct {name} {name}s[] = {{", *rows, "};"]))
    public = _defines(f"{top.upper()}_MODEL_", {"LANES": core.lanes} | packet_sizes(core))
    values = constants | {"PUBLIC": public, "TABLES": "\n\n".join(tables), "DECODER": source}
    message = f"a channel message: negative << {core.input_bits - 1} | level. It is never signed"
    values["LANE_FORMAT"] = "a signed LLR within its width" if core.llr_quantizer else message
    names = "model.h", "model.c", "model_test.c"
    return {f"{top}_{name}": filled(name, top, values) for name in names}


def packet_sizes(core: Core) -> dict[str, int]:
    """The most values in a packet, with the spare lanes."""
    sizes = {"MOST_INPUT_VALUES": 0, "MOST_OUTPUT_VALUES": 0}
    for member in core.members().values():
        for name, runs in zip(sizes, (member.inputs, member.outputs), strict=True):
            bits = sum(stop - start for start, stop in runs)
            segment = min(member.segment, bits)
            sizes[name] = max(sizes[name], bits // segment * (segment + -segment % core.lanes))
    return sizes


def _constants(core: Core) -> dict[str, object]:
    arithmetic, config = core.model.arithmetic, core.config.positions()
    constants: dict[str, object] = {
        "LANES": core.lanes,
        "INPUT_BITS": core.input_bits,
        "OUTPUT_BITS": core.output_bits,
        "TAKES_LLRS": int(core.llr_quantizer is not None),
        "IS_FAMILY": int(core.model.switches_codes),
        "ITERATIONS": core.model.iterations,
        "LEVELS": arithmetic.levels,
        "CHANNEL_LEVELS": arithmetic.channel_levels,
    }
    for name in ("id", "iterations", "filler"):
        low, bits = config.get(name, (0, 0))
        constants |= {f"{name.upper()}_SHIFT": low, f"{name.upper()}_MASK": hex((1 << bits) - 1)}
    masks = {name: (1 << bits) - 1 << low for name, (low, bits) in config.items()}
    constants["CODE_KEY_MASK"] = hex(sum(masks.get(name, 0) for name in _CODE_FIELDS))
    constants["PROFILE_KEY_MASK"] = hex(masks.get("rows", 0))
    for name in ("parity_ok", "iterations", "wrong_length", "invalid", "id"):
        constants[f"STATUS_{name.upper()}_SHIFT"] = core.status.positions().get(name, [0])[0]
    return constants


def _tables(core: Core) -> dict[str, Any]:
    """A node's tables are by stage, which iterations with the same tables share."""
    arithmetic, llr = core.model.arithmetic, core.llr_quantizer
    alike = [arithmetic.stages.index(stage) for stage in arithmetic.stages]
    firsts, stages = np.unique(alike, return_inverse=True)
    arrays = {"stages": stages, "llr_thresholds": llr.thresholds if llr else [0]}
    for side in ("check", "variable"):
        tables = getattr(arithmetic.tables, f"{side}s").at(firsts)
        arrays |= {f"{side}_{name}": each for name, each in tables._asdict().items()}
    return arrays


class _Structs:
    """The rows of `profiles` and `codes`, and the `arrays` that they point to."""

    def __init__(self, core: Core, schedule: Any) -> None:
        self._core, self._schedule, self._members = core, schedule, core.members()
        self.arrays: dict[str, Any] = {}
        self.rows: dict[str, list[str]] = {"profile": [], "code": []}
        self._names: dict[tuple[object, ...], str] = {}

    def add(self, code: Code, profiles: list[ModelProfile]) -> None:
        known, own = self.rows["profile"], [self._profile(*each) for each in profiles]
        if own != known[-len(own) :]:
            known += own
        lifting, step, rows = self._schedule.circulants(code)
        columns, shifts = np.reshape([each for row in rows for each in row], (-1, 2)).T
        key, information = self._key(profiles[0].member, _CODE_FIELDS), code.n - code.m
        numbers = information, lifting, step, max(information - len(code.punctured), 0)
        starts = np.cumsum([0, *map(len, rows)])
        lists = self._shared(kinds=_kinds(code), row_starts=starts, columns=columns, shifts=shifts)
        places = len(known) - len(own), len(known) - 1
        self.rows["code"].append(_initializer(key, *numbers, *places, *lists))

    def _profile(self, name: str, rows: int, classes: Sequence[int], order: Sequence[int]) -> str:
        member, order = self._members[name], order or range(len(classes))
        unit = member.segment if self._core.model.switches_codes else 1
        inputs, outputs = (np.array([*runs, (0, 0)]) // unit for runs in member[:2])
        lists = self._shared(inputs=inputs, outputs=outputs, order=order, classes=classes)
        return _initializer(self._key(name, ["rows"]), rows, *lists)

    def _key(self, member: str, fields: Iterable[str]) -> str:
        """Those fields of the member's configuration."""
        values, config = self._members[member].config, self._core.config
        return hex(sum(values[name] << config[name].offset for name in fields if name in values))

    def _shared(self, **lists: Any) -> list[str]:
        """The names of arrays with these values. Equal ones are written once."""
        names = []
        for purpose, values in lists.items():
            key = purpose, *np.ravel(values).tolist()
            if len(values) and key not in self._names:
                self._names[key] = f"{purpose}_{len(self._names)}"
                self.arrays[self._names[key]] = key[1:]
            names.append(self._names.get(key, "NULL"))
        return names


def _bounds(codes: list[Code], schedule: Any) -> dict[str, int]:
    """With room for the edge that DVB's codes lack."""
    degrees = [side for c in codes for side in (c.graph.check_degrees, c.graph.variable_degrees)]
    return {
        "MOST_BITS": max(code.n for code in codes),
        "MOST_EDGES": max(code.edges for code in codes) + 1,
        "MOST_DEGREE": max(each.max() for each in degrees) + 1,
        "MOST_LIFTING": max(schedule.circulants(code)[0] for code in codes),
    }


def _kinds(code: Code) -> list[tuple[int, int]]:
    kinds = (code.graph.variable_degrees == 1) * _DEGREE_ONE
    kinds[list(code.punctured)] |= _PUNCTURED
    kinds[list(code.shortened)] |= _SHORTENED
    return [(last + 1, kinds[last]) for last in np.flatnonzero(np.diff(kinds, append=-1)).tolist()]


def _defines(prefix: str, constants: Mapping[str, object]) -> str:
    return "\n".join(f"#define {prefix}{name} {value}" for name, value in constants.items())


def _initializer(*fields: object) -> str:
    return f"  {{{', '.join(map(str, fields))}}},"


def _array(name: str, values: Any) -> str:
    shape = "".join(f"[{size}]" for size in np.shape(values))
    text = json.dumps(np.asarray(values).tolist()).translate(str.maketrans("[]", "{}"))
    return fill(f"static const int32_t {name}{shape} = {text};", 100, subsequent_indent="    ")
