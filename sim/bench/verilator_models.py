"""Lets Verilator compile a node once, however many copies the decoder has.

Verilator copies a module's logic for each instance, which for 2,048 bits is over 100 MB of C++,
with or without `--hierarchical`. So each repeated module is made a model of its own, from its
exported Verilog, and in the top a stand-in of the same name calls that model.
"""

from pathlib import Path
from typing import Any

from .harness import packed_connections

# Below this many lines of flattened Verilog, a plain build is as quick.
_LARGEST_PLAIN = 3_000

_CALLS = """
#include <algorithm>
#include <cstring>
#include <svdpi.h>

// Each constructor makes its context the thread's own, which would hide the simulation's.
template <class Model> static Model* make() {
    VerilatedContext* running = Verilated::threadContextp();
    static VerilatedContext* context = nullptr;
    if (!context) {
        context = new VerilatedContext;
        context->threads(1);
        context->randReset(2);
        context->randSeed(1);
    }
    Model* model = new Model(context);
    Verilated::threadContextp(running);
    return model;
}
template <class Model> static void run(Model* model, const svBitVecVal* given, size_t bytes) {
    std::memcpy(&model->given, given, std::min(sizeof model->given, bytes));
    model->eval();
}
template <class Model> static void read(Model* model, svBitVecVal* result, size_t bytes) {
    std::memset(result, 0, bytes);
    std::memcpy(result, &model->result, std::min(sizeof model->result, bytes));
}
"""

# Verilator makes models only at time zero, so a stand-in asks for its own as it is initialized.
_COMBINATIONAL = """
extern "C" void* make_{model}() {{
    static {model}* shared = make<{model}>();
    return shared;
}}
extern "C" void call_{model}(void* state, const svBitVecVal* given, svBitVecVal* result) {{
    auto* model = static_cast<{model}*>(state);
    run(model, given, {given});
    read(model, result, {result});
}}
"""

_CLOCKED = """
extern "C" void* make_{model}() {{
    auto* model = make<{model}>();
    model->eval();
    return model;
}}
extern "C" void call_{model}(void* state, const svBitVecVal* given, svBitVecVal* result) {{
    auto* model = static_cast<{model}*>(state);
    const auto before = model->result;
    model->clk = 0;
    run(model, given, {given});
    if (std::memcmp(&before, &model->result, sizeof before))
        VL_FATAL_MT("", 0, "", "{name} changed an output between clock edges");
    model->clk = 1;
    model->eval();
    read(model, result, {result});
}}
"""


def repeated_modules(modules: dict[str, Any], top: str, work: Path) -> dict[str, Any]:
    """The nodes that are worth a model of their own."""
    copies = {
        name: count
        for name, count in modules[top]["children"].items()
        if modules[name].get("bench", "").endswith("_node") and count >= 2
    }

    def lines(name: str) -> int:
        inner = modules[name]["children"].items()
        own = (work / f"{name}.v").read_text().count("\n")
        return own + sum(count * lines(child) for child, count in inner)

    total = sum(count * lines(name) for name, count in copies.items())
    return {name: modules[name] for name in copies if total > _LARGEST_PLAIN}


def shell(model: str, name: str, module: dict[str, Any]) -> str:
    """The model's top: the module with all its inputs in `given` and its outputs in `result`."""
    given, result = _inputs(module), module["outputs"]
    connections = [".clk(clk)"] if module["clocked"] else []
    connections += packed_connections(given, "given") + packed_connections(result, "result")
    return (
        f"module {model}_shell(input clk, input {_range(given)} given, "
        f"output {_range(result)} result);\n{name} node({', '.join(connections)});\nendmodule\n"
    )


def stand_in(model: str, name: str, module: dict[str, Any]) -> str:
    """A SystemVerilog module with the same name and ports, which calls the model."""
    inputs, outputs = _inputs(module), module["outputs"]
    ports = ["input clk"] if module["clocked"] else []
    ports += [f"input [{width - 1}:0] {port}" for port, width in inputs.items()]
    ports += [f"output [{width - 1}:0] {port}" for port, width in outputs.items()]
    given, result = ("{" + ", ".join(reversed(side)) + "}" for side in (inputs, outputs))
    arguments = f"input bit {_range(inputs)} given, output bit {_range(outputs)} result"
    body = f"always_comb call_{model}(state, {given}, result);"
    if module["clocked"]:
        body = (
            f"bit {_range(outputs)} next;\n"
            f"always @(posedge clk) begin call_{model}(state, {given}, next); result <= next; end"
        )
    return (
        f'import "DPI-C" function chandle make_{model}();\n'
        f'import "DPI-C" function void call_{model}(input chandle state, {arguments});\n'
        f"module {name}({', '.join(ports)}); /*verilator inline_module*/\n"
        f"chandle state = make_{model}();\n"
        f"bit {_range(outputs)} result;\n{body}\nassign {result} = result;\nendmodule\n"
    )


def calls(models: dict[str, tuple[str, dict[str, Any]]], work: Path) -> str:
    """One C++ file with all the models, which are in `work`, and the functions that call them."""
    text = "".join(
        f'#undef VL_PCH_INCLUDED\n#include "{source.relative_to(work)}"\n'
        for model in models
        for source in sorted((work / model).glob("*.cpp"))
    )
    text += _CALLS
    for model, (name, module) in models.items():
        given, result = (
            -(-sum(s.values()) // 32) * 4 for s in (_inputs(module), module["outputs"])
        )
        template = _CLOCKED if module["clocked"] else _COMBINATIONAL
        text += template.format(model=model, name=name, given=given, result=result)
    return text


def _inputs(module: dict[str, Any]) -> dict[str, int]:
    return dict(module["inputs"]) | ({"rst": 1} if module["clocked"] else {})


def _range(ports: dict[str, int]) -> str:
    return f"[{sum(ports.values()) - 1}:0]"
