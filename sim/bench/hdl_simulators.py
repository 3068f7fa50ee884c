"""Builds a Verilog harness with Verilator or Icarus, and runs the cocotb bench in it.

`cocotb_tools.runner` (2.1) cannot do this. For Verilator it forces `--public-flat-rw`, which stops
all optimization, and runs `make` at once, with no room for the cached run-time library. For Icarus
it writes FST or no waveform, never VCD. For both, the user's environment overrides ours, so that a
`COCOTB_TEST_FILTER` there would skip tests in silence, and under pytest a mismatch is `sys.exit`.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ldpcgen.design import InputError, ToolError
from ldpcgen.design.support.files import cache_folder, write_atomically

from . import verilator_models
from .harness import HARNESS, WAVEFORM

SIMULATORS = ("verilator", "icarus")
_RUNTIME = ("verilated", "verilated_vpi", "verilated_threads", "verilated_dpi")
# Below this many bytes of C++, reading the headers for each file costs more than cores save.
_LARGEST_SINGLE_FILE = 3_000_000


def choose_simulator(wanted: str | None) -> str:
    """The wanted simulator, or else Verilator where it can compile, or else Icarus."""
    if wanted is not None and wanted not in SIMULATORS:
        raise InputError(f"there is no simulator {wanted!r}; choose verilator or icarus")
    needs = {"verilator": ("make", "c++"), "icarus": ("iverilog", "vvp")}
    for name in [wanted] if wanted else SIMULATORS:
        if all(map(shutil.which, needs[name])):
            return name
    tools = needs[wanted or "verilator"]
    raise ToolError(f"{wanted or 'verilator'} needs {' and '.join(tools)}; install them")


def build(
    simulator: str, work: Path, sources: Sequence[str], repeated: dict[str, Any], *, waves: bool
) -> list[str]:
    """Compile `sources`, which lie in `work`. Returns the command that runs the simulation.

    Verilator compiles the `repeated` modules once, where it would otherwise copy every instance.
    """
    from cocotb_tools import config

    (work / "sources.f").write_text("".join(f"{source}\n" for source in sources))
    if simulator == "icarus":
        (work / "timescale.f").write_text("+timescale+1ns/1ps\n")
        options = ["-g2005", "-f", "timescale.f", "-s", HARNESS]
        if waves:
            options.append("-DWAVES")
        _run(["iverilog", *options, "-o", "bench.vvp", "-f", "sources.f"], work)
        return ["vvp", "-m", str(config.lib_name_path("vpi", "icarus")), "bench.vvp"]

    import verilator

    # make cannot handle spaces, `$`, `#` or `:`, so it is shown only paths relative to `work`.
    links = {"root": Path(verilator.__file__).parent, "libs": config.libs_dir}
    for name, target in (links | {"share": config.share_dir}).items():
        if not (work / name).exists():
            (work / name).symlink_to(target)
    # Only the harness is visible to cocotb, which leaves Verilator free to optimize the rest.
    (work / "public.vlt").write_text(
        f'`verilator_config\npublic_flat_rw -module "{HARNESS}" -var "*"\n'
    )
    objects = work / ("traced" if waves else "plain")
    _verilate(
        work,
        *("--exe", "--vpi", "--prefix", "Vtop", "-o", "bench", "--Mdir", objects.name),
        *("--top-module", HARNESS, "--output-groups", "4"),
        # g++ needs gigabytes for the nested concatenations of a large decoder's 2-bit messages.
        *("--comp-limit-parens", "12"),
        *(("--trace", "--trace-depth", "2" if repeated else "3") if waves else ()),
        *("-CFLAGS", "-std=c++17 -DVL_VALUE_STRING_MAX_WORDS=16384"),
        *("-LDFLAGS", "-Wl,-rpath,libs -L../libs -lcocotbvpi_verilator -pthread"),
        *("public.vlt", *_with_models(work, sources, repeated)),
    )
    # As a file of its own, cocotb's main program would add a third to a small build.
    with (objects / "Vtop.cpp").open("a") as model:
        model.write('#include "../share/lib/verilator/verilator.cpp"\n')
    _make(objects, f"{verilator.__version__} {waves}")
    trace = ["--trace", "--trace-file", WAVEFORM] if waves else []
    # Registers without a reset start at random, as they do in silicon.
    return [f"{objects.name}/bench", *trace, "+verilator+rand+reset+2", "+verilator+seed+1"]


def _verilate(work: Path, *options: str) -> None:
    # Turning logic into lookup tables would take half of Verilator's time.
    common = "-fno-table --cc --no-MMD --timescale 1ns/1ps -Wno-fatal -Wno-lint +1364-2005ext+v"
    unknowns = "--x-initial unique --x-assign unique"
    command = ["root/bin/verilator_bin", *common.split(), *unknowns.split()]
    _run([*command, *options], work, VERILATOR_ROOT="root")


def _with_models(work: Path, sources: Sequence[str], repeated: dict[str, Any]) -> list[str]:
    """The files to build from, once the `repeated` modules are models of their own."""
    models = {f"Vnode{index}": item for index, item in enumerate(repeated.items())}
    files = [source for source in sources if Path(source).stem not in repeated]
    for model, (name, module) in models.items():
        (work / f"{model}.v").write_text(verilator_models.shell(model, name, module))
        _verilate(work, "--prefix", model, "--Mdir", model, "-y", ".", f"{model}.v")
        (work / f"{model}.sv").write_text(verilator_models.stand_in(model, name, module))
        files.insert(0, f"{model}.sv")
    if models:
        (work / "models.cpp").write_text(verilator_models.calls(models, work))
        includes = "-Iroot/include", "-Iroot/include/vltstd"
        _run(["c++", "-std=c++17", "-O1", "-w", "-c", *includes, "models.cpp"], work)
        files += ["-LDFLAGS", "../models.o"]
    return files


def _make(objects: Path, variant: str, optimization: str = "-O0") -> None:
    """Compile, reusing Verilator's run-time library, which takes longer than a small decoder."""
    compiler = subprocess.run(["c++", "-v"], capture_output=True, text=True).stderr
    key = hashlib.sha256((variant + compiler).encode()).hexdigest()[:16]
    cached = {
        objects / f"{name}.o": cache_folder("verilator") / f"{key}-{name}.o" for name in _RUNTIME
    }
    for local, kept in cached.items():
        if kept.exists():
            shutil.copyfile(kept, local)
    settings = [f"OPT_FAST={optimization}", "OPT_GLOBAL=-O1", "CFG_CXXFLAGS_PCH_I=-include"]
    settings += ["VERILATOR_ROOT=../root", "CURDIR=."]
    if sum(source.stat().st_size for source in objects.glob("*.cpp")) < _LARGEST_SINGLE_FILE:
        settings.append("VM_PARALLEL_BUILDS=0")
    jobs = str(min(os.cpu_count() or 1, 8))
    _run(["make", "-j", jobs, "-f", "Vtop.mk", f"PYTHON3={sys.executable!r}", *settings], objects)
    for local, kept in cached.items():
        if local.exists() and not kept.exists():
            write_atomically(kept, local.read_bytes())


def run_bench(command: list[str], work: Path) -> None:
    """Run the cocotb tests. They leave `findings.jsonl` and `results.xml` in `work`."""
    import find_libpython
    from cocotb_tools import config

    libpython = find_libpython.find_libpython()
    if libpython is None:
        raise ToolError("cocotb needs Python's shared library; install it (python3-dev on Debian)")
    _run(
        command,
        work,
        GPI_USERS=f"{libpython};{config.pygpi_entry_point()}",
        PYGPI_PYTHON_BIN=sys.executable,
        PYTHONPATH=os.pathsep.join(os.path.abspath(entry) for entry in sys.path),  # noqa: PTH100
        COCOTB_TOPLEVEL=HARNESS,
        COCOTB_TEST_MODULES=f"{__package__}.unit_tests,{__package__}.stream_tests",
        COCOTB_TRUST_INERTIAL_WRITES="1" if command[0] != "vvp" else "0",
        COCOTB_REWRITE_ASSERTION_FILES="",
        TOPLEVEL_LANG="verilog",
    )


def _run(command: list[str], folder: Path, **environment: str) -> None:
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("COCOTB_", "MAKE", "MFLAGS"))
    }
    result = subprocess.run(
        command,
        cwd=folder,
        # Icarus hands the names of its temporary files to a shell.
        env=inherited | dict.fromkeys(("TMPDIR", "TMP", "TEMP"), ".") | environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    (folder / "log.txt").write_text(result.stdout)
    if result.returncode:
        lines = result.stdout.strip().splitlines() or [f"exit status {result.returncode}"]
        cause = next((line for line in lines if "error" in line.lower()), lines[-1])
        raise ToolError(f"{Path(command[0]).name} failed: {cause}")
