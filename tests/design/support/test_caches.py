import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import kept
import pytest

import ldpcgen
from ldpcgen.design.support.caches import cache_root, shelter_library_caches, source_digest
from ldpcgen.design.support.files import cache_folder

CHECKOUT = Path(__file__).resolve().parents[3]
SETTINGS = "LDPCGEN_CACHE XDG_CACHE_HOME XDG_CONFIG_HOME MPLCONFIGDIR NUMBA_CACHE_DIR"


def test_the_tests_have_their_own_cache():
    assert cache_root().is_relative_to(CHECKOUT / "build")


def test_a_digest_follows_code_and_data_and_not_their_place():
    for name in ("a/x.py", "a/data/table.txt", "a/__pycache__/x.pyc"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text("1")
    shutil.copytree("a", "b")
    Path("b/__pycache__/x.pyc").write_text("2")
    digests = [source_digest(Path("b"))]
    assert digests == [source_digest(Path("a"))]
    for name in ("b/x.py", "b/data/table.txt", "b/new.py"):
        Path(name).write_text("2")
        digests.append(source_digest(Path("b")))
    assert len(set(digests)) == 4


@pytest.mark.parametrize("changed", ["batches.py", "encoder.py", "recommendation.py"])
def test_kept_counts_serve_only_the_code_that_made_them(changed, monkeypatch):
    def folder():
        return runpy.run_path(kept.__file__)["KEPT"]

    assert folder() == kept.KEPT
    read = Path.read_bytes
    monkeypatch.setattr(
        Path, "read_bytes", lambda path: read(path) + (b"#" if path.name == changed else b"")
    )
    assert folder() != kept.KEPT


@pytest.fixture
def homeless(monkeypatch):
    """Nobody can make a folder under a file, not even root."""
    Path("file").touch()
    others = {name: value for name, value in os.environ.items() if name not in SETTINGS.split()}
    monkeypatch.setattr(os, "environ", others | {"HOME": str(Path("file/home").absolute())})


def test_without_a_home_caches_go_to_a_private_folder(homeless):
    shelter_library_caches()
    root = Path(os.environ["XDG_CACHE_HOME"])
    assert root.stat().st_mode & 0o777 == 0o700
    assert cache_folder("x").is_relative_to(root) and os.environ["MPLCONFIGDIR"].startswith(
        str(root)
    )


def test_without_a_home_the_chosen_cache_serves_the_libraries_too(homeless):
    os.environ["LDPCGEN_CACHE"] = "chosen"
    shelter_library_caches()
    assert os.environ["XDG_CACHE_HOME"] == str(Path("chosen").absolute())


@pytest.mark.full
def test_a_read_only_installation_without_a_home(homeless):
    source, unwanted = Path(ldpcgen.__file__).parent, shutil.ignore_patterns("__pycache__")
    shutil.copytree(source, "site/ldpcgen", ignore=unwanted)
    for package in list(Path("site").rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    Path("tmp").mkdir()
    places = {"PYTHONPATH": str(Path("site").absolute()), "TMPDIR": str(Path("tmp").absolute())}
    line = "-m ldpcgen run peg-24-3-6 --decoder oms --bits 3 --iterations 3 --design-ebn0 2"
    done = subprocess.run(
        [sys.executable, *line.split()], env=os.environ | places, capture_output=True, text=True
    )
    assert done.returncode == 0 and "Verified" in done.stdout, done.stderr
    assert "compiling, once" in done.stderr and "compiling Yosys" in done.stderr
    assert "MPLCONFIGDIR" not in done.stderr and not list(Path("tmp").iterdir())
