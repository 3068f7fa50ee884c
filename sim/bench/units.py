"""The plan for checking blocks on their own.

A ROM's Verilog is compared with its listed words, address by address. The nodes then take their
tables from those words, through the top's own wiring, so the golden model judges both.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ldpcgen.design import Design, Family

from .harness import lowest_bits
from .layered_nodes import layered_check_cases, layered_variable_cases
from .serial_nodes import check_cases, variable_cases
from .stimuli import Case, unit_cases

Modules = dict[str, Any]
# For the kinds of unit that `unit_cases` does not know: their cases, and whether they are serial.
_OWN_CASES: dict[str, tuple[Callable[..., Iterable[Case]], bool]] = {
    "layered_check": (layered_check_cases, True),
    "layered_variable": (layered_variable_cases, False),
}


def unit_plans(
    model: Design | Family, modules: Modules, top: str, seed: int
) -> list[dict[str, Any]]:
    """What the cocotb test `units` does. A flat netlist has no units."""
    decoder = modules[top]
    described = decoder.get("nodes", {}) if decoder["children"] else {}
    nodes = {kind: [_node(modules, top, n) for n in each] for kind, each in described.items()}
    fed = nodes.get("fed", [])
    alone = [module | {"module": name} for name, module in modules.items() if "bench" in module]
    alone = [unit for unit in alone if unit["module"] not in {node["module"] for node in fed}]
    for node in fed:
        words = node["feeds"]["tables"]["words"][node["lag"] :][: model.iterations]
        alone.append(node | {"table_words": list(map(hex, words))})
    plans = []
    for unit in alone:
        cases, serial = _OWN_CASES.get(unit["bench"], (unit_cases, False))
        plans.append(_plan(unit, cases(model.arithmetic, unit, seed), serial=serial))
    for (lane,) in _distinct(nodes.get("variable", [])):
        plans.append(_plan(lane, variable_cases(model.member(None), lane, seed), serial=True))
    for accumulator, generator in _distinct(
        nodes.get("accumulator", []), nodes.get("generator", [])
    ):
        into, out_of = check_cases(model.member(None), accumulator, generator, seed)
        name = f"{generator['module']} behind {accumulator['module']}"
        plans.append(_plan(accumulator, into, serial=True))
        plans.append(_plan(generator, out_of, serial=True) | {"name": name})
    return plans


def _node(modules: Modules, top: str, node: dict[str, Any]) -> dict[str, Any]:
    """With its module's ports, and for each feed the `words` that reach it from the ROM."""
    instances, feeds = modules[top]["instances"], {}
    for port, feed in node["feeds"].items():
        stored = [int(word, 16) for word in modules[instances[feed["rom"]]]["words"]]
        words = [sum((word >> at & 1) << i for i, at in enumerate(feed["bits"])) for word in stored]
        feeds[port] = feed | {"words": words}
    name = instances[node["instance"]]
    return dict(modules[name]) | node | {"module": name, "feeds": feeds}


def _distinct(*sides: list[dict[str, Any]]) -> Iterator[list[dict[str, Any]]]:
    """Lanes with the same modules and feeds as one, which serves for all."""
    alike: dict[str, list[Any]] = {}
    for lane in zip(*sides, strict=True):
        key = json.dumps([(node["module"], node["feeds"]) for node in lane])
        alike.setdefault(key, []).append(lane)
    for lanes in alike.values():
        serves = [item for lane in lanes for item in lane[0]["serves"]]
        yield [node | {"serves": serves} for node in lanes[0]]


def _plan(unit: dict[str, Any], cases: Iterable[Case], *, serial: bool = False) -> dict[str, Any]:
    """A `serial` unit has a case in each clock. Any other holds each case for its latency."""
    packed = []
    for given, expected in cases:
        inputs, _, input_labels = _packed(unit["inputs"], given)
        packed.append((inputs, input_labels, *_packed(unit["outputs"], expected)))
    facts = {key: unit[key] for key in ("module", "inputs", "outputs", "clocked", "clocks")}
    return facts | {"name": unit["module"], "serial": serial, "cases": packed}


def _packed(ports: dict[str, int], values: Any) -> tuple[str, str, list[tuple[str, int, int]]]:
    """The numbers as one word, the mask of all ports that have one, and where the labels are."""
    word = mask = 0
    labels = []
    for port, start in lowest_bits(ports):
        value, ones = values.get(port), (1 << ports[port]) - 1
        if isinstance(value, str):
            labels.append((value, start, ones))
        elif value is not None:
            word, mask = word | (int(value) & ones) << start, mask | ones << start
    return f"{word:x}", f"{mask:x}", labels
