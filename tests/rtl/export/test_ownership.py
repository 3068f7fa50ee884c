import hashlib
import shutil
from pathlib import Path

import pytest

from ldpcgen import Hardware, InputError, export, save_design
from ldpcgen.flows import run as pipeline
from ldpcgen.rtl import write_verilog
from ldpcgen.rtl.export import ownership
from support import SAMPLES, command, refusal, tiny_design

pytestmark = pytest.mark.filterwarnings("ignore:--force overwrites")
FOLDER = Path("rtl")
FIRST = {"a.v": "top 1", "p_old.v": "old", "p_node.v": "node 1", "a.sdc": "clock 1"}
SECOND = {"a.v": "top 2", "p_new.v": "new", "p_node.v": "node 2", "a.sdc": "clock 2"}


def write(texts, top="a", force=False):
    ownership.replace_export(FOLDER, top, texts, force=force)


def contents():
    return {path.name: path.is_file() and path.read_text() for path in FOLDER.iterdir()}


def exported():
    return {name: text for name, text in contents().items() if not name.endswith(".sha256")}


def assert_refused(texts, cause, top="a", force=False):
    before = contents()
    with pytest.raises(InputError, match=cause):
        write(texts, top, force)
    assert contents() == before


def test_an_export_replaces_the_last_one_and_lists_its_digests():
    write(FIRST)
    (FOLDER / "p_mine.v").write_text("mine")
    (FOLDER / "p_node.v").unlink()
    write(SECOND)
    assert exported() == SECOND | {"p_mine.v": "mine"}
    assert contents()["a.sha256"].splitlines()[1:] == [
        f"{hashlib.sha256(SECOND[name].encode()).hexdigest()}  {name}" for name in sorted(SECOND)
    ]


@pytest.mark.parametrize("name", [*FIRST, "a.sha256"])
def test_a_users_file_is_kept(name):
    FOLDER.mkdir()
    (FOLDER / name).write_text("mine")
    assert_refused(FIRST, f"{name} was not written by an export of a.*--force")
    write(FIRST, force=True)
    write(SECOND)
    assert exported() == SECOND


@pytest.mark.parametrize("name", FIRST)
def test_an_edited_file_is_neither_replaced_nor_removed(name):
    write(FIRST)
    (FOLDER / name).write_text("edited")
    assert_refused(SECOND, f"{name} was changed")
    write(SECOND, force=True)
    assert exported() == {name: "edited"} | SECOND


def test_all_that_is_in_the_way_is_named():
    write(FIRST)
    other = {"b.v": "b"} | dict.fromkeys(FIRST, "changed")
    assert_refused(other, ".*".join(sorted(FIRST)), top="b")
    with pytest.warns(UserWarning, match="overwrites .*export the decoder 'a' again") as said:
        write(other, top="b", force=True)
    assert len(said) == len(FIRST)


@pytest.mark.parametrize("node", ["node 1", "another"])
def test_a_second_top_with_the_same_prefix(node):
    write(FIRST)
    other = {"b.v": "b", "p_node.v": node}
    assert_refused(other, "belongs to the decoder 'a'.*--prefix", top="b")
    write(other, top="b", force=True)
    write(other, top="b")
    assert_refused(SECOND, "belongs to the decoder 'b'")
    write({"a.v": "top 3"})
    assert exported() == other | {"a.v": "top 3"}


def test_names_that_differ_only_in_case():
    write(FIRST)
    assert_refused({"A.v": "top"}, "--force", top="A")
    write({"a.v": "top", "P_node.v": "node"})
    assert exported() == {"a.v": "top", "P_node.v": "node"}
    (FOLDER / "P_NEW.V").write_text("mine")
    assert_refused(SECOND, "P_NEW.V differs only in case")


@pytest.mark.parametrize("name", ["a.v", "p_old.v", "p_new.v", "a.sha256"])
@pytest.mark.parametrize("dangling", [False, True])
def test_a_link_is_never_followed(name, dangling):
    write(FIRST)
    outside = Path("outside").absolute()
    if not dangling:
        outside.write_text(FIRST.get(name, "mine"))
    (FOLDER / name).unlink(missing_ok=True)
    (FOLDER / name).symlink_to(outside)
    assert_refused(SECOND, "--force")
    write(SECOND, force=True)
    assert SECOND.items() <= exported().items()
    assert (FOLDER / name).is_symlink() == (name == "p_old.v")
    assert not outside.exists() if dangling else outside.read_text() == FIRST.get(name, "mine")


def test_a_folder_in_the_way_is_refused_even_by_force():
    (FOLDER / "a.sdc").mkdir(parents=True)
    assert_refused(FIRST, "not a plain file", force=True)


def test_a_list_cannot_lead_outside():
    write(FIRST)
    outside = Path("outside.v")
    outside.write_text("mine")
    with (FOLDER / "a.sha256").open("a") as file:
        for name in ("../outside.v", outside.absolute()):
            file.write(f"{hashlib.sha256(b'mine').hexdigest()}  {name}\n")
    write(SECOND, force=True)
    assert outside.read_text() == "mine"


@pytest.mark.parametrize("writes", range(len(SECOND) + 2))
@pytest.mark.parametrize("earlier", [{}, FIRST])
def test_an_interrupted_export_leaves_nothing_in_the_way(writes, earlier, monkeypatch):
    if earlier:
        write(earlier)
    real, left = ownership.write_atomically, [writes]

    def interrupted(path, text):
        left[0] -= 1
        if left[0] == -1:
            raise KeyboardInterrupt
        real(path, text)

    monkeypatch.setattr(ownership, "write_atomically", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(SECOND)
    write({"a.v": "top 3"})
    assert exported() == {"a.v": "top 3"}


def test_a_folder_without_digests_is_known_by_its_marks():
    shutil.copytree(SAMPLES / "export_v0_1", FOLDER)
    assert_refused({"b.v": "", "core_register_32.v": ""}, "belongs to the decoder 'core'", top="b")
    with (FOLDER / "core.sdc").open("a") as file:
        file.write("set_false_path -from rst\n")
    assert_refused({"core.v": "", "core.sdc": ""}, "core.sdc was not written", top="core")
    write({"core.v": "new"}, top="core")
    assert exported().keys() == {"core.v", "core.sdc"}


def test_an_old_file_list_removes_only_generated_files_in_the_folder():
    shutil.copytree(SAMPLES / "export_v0_1", FOLDER)
    shutil.copy(FOLDER / "core.v", "outside.v")
    (FOLDER / "mine.v").write_text("mine")
    with (FOLDER / "core.f").open("a") as file:
        file.write("mine.v\n../outside.v\n")
    assert_refused({"core.v": "", "core.f": ""}, "core.f was not written", top="core")
    write({"core.v": "", "core.f": ""}, top="core", force=True)
    assert exported().keys() == {"core.v", "core.f", "mine.v"} and Path("outside.v").exists()


def test_every_way_to_export_refuses_and_can_be_forced(capsys):
    design, mine = tiny_design(), {"ldpc_decoder.md": "mine"}
    save_design(design, "design.json")
    FOLDER.mkdir()
    (FOLDER / "ldpc_decoder.md").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        write_verilog(design, FOLDER)
    assert "--force" in refusal(capsys, "verilog", "design.json", "-o", FOLDER)
    assert contents() == mine
    made = command(capsys, "verilog", "design.json", "-o", FOLDER, "--force", "--llr-bits", 6)
    assert contents().keys() == {*made["files"], *made["other_files"]}
    assert f"LLR times {made['llr_scale']:g}, a scale that" in contents()["ldpc_decoder.md"]
    line = "verilog design.json -o . --top design --force"
    assert "is an input" in refusal(capsys, *line.split())


def test_run_refuses_and_can_be_forced(capsys, monkeypatch):
    def stop(*arguments, **options):
        raise InputError("the export is done")

    monkeypatch.setattr(pipeline, "simulate", stop)
    Path("h.txt").write_text("1 1 1 0 0\n0 0 1 1 1\n")
    FOLDER.mkdir()
    (FOLDER / "ldpc_decoder.sdc").write_text("mine")
    line = "run h.txt --decoder min-uniform --bits 2 --iterations 1 --design-ebn0 3 -o ."
    assert "--force" in refusal(capsys, *line.split())
    assert contents() == {"ldpc_decoder.sdc": "mine"} and not Path("design.json").exists()
    assert "the export is done" in refusal(capsys, *line.split(), "--force")
    assert "create_clock" in contents()["ldpc_decoder.sdc"]


def test_a_released_folder_is_replaced_whole():
    shutil.copytree(SAMPLES / "export_v0_1", FOLDER)
    made = export(tiny_design(), FOLDER, Hardware(top="core"))
    assert contents().keys() == {*made.files, *made.other_files}
