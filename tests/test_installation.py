"""The flow in other installations than the pinned one."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from support import needs_icarus

CHECKOUT = Path(__file__).parents[1]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
REQUIREMENTS = PROJECT["dependencies"] + EXTRAS["cluster"] + EXTRAS["place"]
TINY = "peg-24-3-6 --decoder min-uniform --bits 3 --iterations 3 --design-ebn0 2"
ON_A_CLUSTER = """
import distributed, ldpcgen
design = ldpcgen.load_design("out/design.json")
with distributed.LocalCluster(
    n_workers=1, host="127.0.0.1", protocol="tcp://", dashboard_address=None, processes=False
) as cluster:
    (remote,) = ldpcgen.simulate(design, 3, cluster=cluster.scheduler_address)
assert remote.bit_errors == ldpcgen.simulate(design, 3)[0].bit_errors
"""


def lowest(requirement):
    """The packaged tools number their builds as 0.60.0.0.postN, which `==0.60` would not match."""
    name, bound = re.match(r"([\w-]+)>=([\d.]+)", requirement).groups()
    if "yosys" in name or "yowasp" in name:
        return f"{name}=={bound}.*"
    return f"{name}=={bound}"


def newest_python():
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    uv = Path.home() / ".local/share/uv/python"
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin"), *uv.glob("*/bin")]
    found = [
        (int(match[1]), file)
        for folder in folders
        for file in folder.glob("python3.*")
        if (match := re.fullmatch(r"python3\.(\d+)", file.name))
    ]
    for minor, file in sorted(found, reverse=True):
        usable = [file, "-c", "import ensurepip"]
        if minor > sys.version_info.minor and not subprocess.run(usable).returncode:
            return file
    pytest.skip("neither the PATH, pyenv nor uv has a newer Python than this one")


def install_the_wheel(python, *pins):
    """Into `env`, with no source tree beside it."""
    for name in ("design", "flow", "rtl", "sim"):
        shutil.copytree(CHECKOUT / name, f"copy/{name}", ignore=shutil.ignore_patterns("__py*"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(CHECKOUT / name, "copy")
    subprocess.run([python, "-m", "venv", "env"], check=True)
    subprocess.run(["env/bin/pip", "wheel", "--quiet", "--no-deps", "./copy"], check=True)
    shutil.rmtree("copy")
    (wheel,) = Path().glob("ldpcgen-*.whl")
    install = f"env/bin/pip install --quiet --no-compile {wheel}[cluster,place]"
    subprocess.run([*install.split(), *pins], check=True)


def install_and_run(python, *pins):
    install_the_wheel(python, *pins)

    def ldpcgen(line):
        return subprocess.run(["env/bin/ldpcgen", *line.split()], capture_output=True, text=True)

    assert "--decoder" in ldpcgen("run --help").stdout
    refused = ldpcgen("synth")
    assert refused.returncode == 2 and "Missing argument" in refused.stderr
    done = ldpcgen(f"run {TINY} -o out --json")
    assert done.returncode == 0 and json.loads(done.stdout)["passed"], done.stderr
    assert "Warning" not in done.stderr
    subprocess.run(["env/bin/python", "-c", ON_A_CLUSTER], check=True)
    placed = ldpcgen("synth out/design.json --target ecp5 --place --device 25k --json")
    assert placed.returncode == 0 and json.loads(placed.stdout)["placement"]["fits"], placed.stderr


def test_numba_is_bounded_above_just_past_the_tested_version():
    pinned = re.search(r"^numba==0\.(\d+)", (CHECKOUT / "constraints.txt").read_text(), re.M)
    (numba,) = (each for each in REQUIREMENTS if each.startswith("numba"))
    assert numba.endswith(f",<0.{int(pinned[1]) + 1}")


@pytest.mark.full
def test_the_lower_bounds():
    install_and_run(sys.executable, *map(lowest, REQUIREMENTS))


@pytest.mark.full
def test_the_newest_python():
    install_and_run(newest_python())


@pytest.mark.full
@needs_icarus
def test_the_wheel_runs_the_walk_through_as_it_is_printed():
    install_the_wheel(sys.executable, "--constraint", CHECKOUT / "constraints.txt")
    page = (CHECKOUT / "docs" / "walkthrough.md").read_text()
    script = ". env/bin/activate\n" + "".join(re.findall(r"```sh\n(.*?)```", page, re.S))
    done = subprocess.run(["bash", "-ec", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    assert len(re.findall(r"^PASS", done.stdout, re.M)) == 2, done.stdout
