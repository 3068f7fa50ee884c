"""Base matrices as standards, papers and programs print them."""

import warnings
from pathlib import Path

import numpy as np
import pytest

from ldpcgen import Hardware, InputError, design_decoder, load_code, verify
from ldpcgen.design.readers.code_files import read_code
from ldpcgen.design.standards.nr.codes import NR_LIFTINGS
from support import SHARED, command, dense

pytestmark = pytest.mark.filterwarnings("ignore::ldpcgen.design.support.errors.InputWarning")

BASE = [[0, 3, -1, 5, 1, -1], [2, -1, 6, 4, -1, 0], [-1, 1, 2, 7, 0, 3]]
SINGLE = [[(s,) if s >= 0 else () for s in row] for row in BASE]
MIXED = [[(0, 5), (3,), (), (1, 6), (2,)], [(4,), (), (2, 3), (0,), (1, 7)]]
PAIRS = [[(0, 3), (1, 6), (0, 5), (2, 7)], [(1, 4), (0, 7), (3, 5), (2, 6)]]


def expanded(cells, size=8):
    eye = np.eye(size, dtype=int)
    return np.block(
        [[sum((np.roll(eye, s, axis=1) for s in cell), 0 * eye) for cell in row] for row in cells]
    )


def rows(table=BASE, between=" ", row="{}\n"):
    return "".join(row.format(between.join(map(str, r)), i=i) for i, r in enumerate(table))


def read(text, **options):
    Path("h.txt").write_text(text, encoding="utf-8")
    return read_code("h.txt", **{"lifting": 8} | options)


def gives(cells, text, **options):
    return np.array_equal(dense(read(text, **options).code), expanded(cells))


def spelled(cells, joint, group="{}", term="{}", empty="-1"):
    def cell(shifts):
        text = joint.join(map(term.format, shifts))
        return group.format(text) if len(shifts) > 1 else text or empty

    return [[cell(shifts) for shifts in row] for row in cells]


JOINTS = ["+", " + ", ",", ", ", "/", " / ", "&", " & ", "|", ";", "; ", " ⊕ "]
GROUPS = ["({})", "[{}]", "{{{}}}", '"{}"']


@pytest.mark.parametrize("between", [" ", "   ", "\t", ",", ", ", ";", " | ", " & "])
@pytest.mark.parametrize("cells", [MIXED, PAIRS], ids=["mixed", "pairs"])
def test_several_shifts_in_a_cell(cells, between):
    styles = [(joint,) for joint in JOINTS if joint.strip() != between.strip()]
    styles += [(joint, group) for joint in (",", ", ", " ", ";") for group in GROUPS]
    styles += [("+", "{}", "I{}", "0"), (" + ", "{}", "P^{}", "0"), ("+", "{}", "P^{{{}}}", "-")]
    if between != " ":
        styles.append((" ",))
    for style in styles:
        text = rows(spelled(cells, *style), between)
        if style == (" ",) and between == "   ":
            with pytest.raises(InputError, match="--format wide-spaces"):
                read(text)
            assert gives(cells, text, format="wide-spaces")
        else:
            assert gives(cells, text), text


ENTRIES = [(i, j, s) for i, row in enumerate(BASE) for j, s in enumerate(row) if s >= 0]
SPARING = [
    ("" if at and ENTRIES[at - 1][0] == i else i, j, s) for at, (i, j, s) in enumerate(ENTRIES)
]
FLAT = ", ".join(str(s) for row in BASE for s in row)
C_ROWS = rows(BASE, ", ", "  {{{}}}, // row {i}\n")
STYLES = {
    "c": f"/* 3 x 6\n 1 2 3 */\n#include <stdint.h>\nconst int8_t h[3][6] = {{\n{C_ROWS}}};\n",
    "c names": f"#define X (-1)\n#define M 3\nint h[M][6] =\n{{{C_ROWS.replace('-1', 'X')}}};",
    "c flat": f"int degrees[3] = {{4, 4, 5}};\nshort h[3][6] = {{{FLAT}}};",
    "c product": f"#define ROWS 3\n#define COLS 6\nshort h[ROWS * COLS] = {{{FLAT}}};",
    "c++": f"std::vector<std::vector<int>> h = {{\n{C_ROWS}}};",
    "python": f'"""A code."""\nimport numpy as np\nH = np.array({BASE}, dtype=np.int8)\n',
    "python none": f"H: list[list[int]] = {BASE}".replace("-1", "None"),
    "tuples": f"H = {tuple(map(tuple, BASE))}",
    "reshape": f"H = np.array([{FLAT}]).reshape(3, -1)",
    "repr": repr(np.array(BASE)),
    "matlab": "function H = base()\n% 3 6\nH = [ ...\n" + rows(row="{}; ...\n") + "];\nend\n",
    "matlab lines": "H = [\n" + rows().replace(" 5", " ... more\n 5") + "];\nsize(H)\n",
    "latex": "\\begin{bmatrix}\n" + rows(BASE, " & ", "{} \\\\\n") + "\\end{bmatrix}\n",
    "markdown": "|a|b|c|d|e|f|\n|---|---|---|---|---|---|\n" + rows(BASE, " | ", "| {} |\n"),
    "partition": rows([[*row[:3], "|", *row[3:]] for row in BASE]),
    "labels": rows(row="row {i}: {}\n"),
    "labels and numbers": ",1,2,3,4,5,6\n" + rows(BASE, ",", "r{i},{}\n"),
    "headings": "Row,c0,c1,c2,c3,c4,c5\n" + rows(BASE, ",", "{i},{}\n"),
    "numbers": "  0 1 2 3 4 5\n" + rows(row="{i} {}\n"),
    "corner": "i\\j 0 1 2 3 4 5\n" + rows(row="{i} {}\n"),
    "size": "3 6\n" + rows(),
    "footer": "Table 7: rate 1/2\n" + rows() + "Source: the standard, page 12\n",
    "remarks": "a,b,c,d,e,f,Remark\n-,-,-,-,-,-,-\n" + rows(BASE, ",", "{},looks right\n"),
    "dots": rows().replace("-1", "."),
    "long": "Row index;Column index;Shift\n" + rows(SPARING, ";"),
    "long spaces": rows(SPARING),
    "long from 1": "i,j,V\n" + rows([(i + 1, j + 1, s) for i, j, s in ENTRIES], ","),
    "long by column": "col row shift\n" + rows(sorted((j, i, s) for i, j, s in ENTRIES)),
    "long halves": "row,col,shift,,row,col,shift\n"
    + rows([(*a, "", *b) for a, b in zip(SPARING[:7], [*SPARING[7:], ()], strict=True)], ","),
}


@pytest.mark.parametrize("style", STYLES)
def test_ways_to_print_a_base_matrix(style):
    assert gives(SINGLE, STYLES[style])


@pytest.mark.parametrize(
    "text",
    [
        "H = {[0 5], 3, [], [1 6], 2; 4, [], [2 3], 0, [1 7]};",
        f"H = {MIXED}",
        "int h[2][5][2] = {{{0,5},{3,-1},{-1,-1},{1,6},{2,-1}},\n"
        "{{4,-1},{-1,-1},{2,3},{0,-1},{1,7}}};",
        "5 2 8\n" + rows(spelled(MIXED, "+")),
        "1+x^5 x^3 0 x+x^6 x^2\nx^4 0 x^2+x^3 1 x+x^7\n",
        rows([(i, j, s) for i, row in enumerate(MIXED) for j, c in enumerate(row) for s in c]),
    ],
)
def test_several_shifts_in_other_formats(text):
    assert gives(MIXED, text)


@pytest.mark.parametrize("between", [";", "\t", " "])
@pytest.mark.parametrize("halves", [False, True])
def test_a_table_with_a_column_for_each_lifting_set(between, halves):
    largest = [max(z for z in NR_LIFTINGS if NR_LIFTINGS[z] == index) for index in range(8)]
    sets = [load_code(f"5g-bg2-z{z}-rows6").blocks.rows for z in largest]
    table = [
        ["" if at else i, j, *(each[i][at][1] for each in sets)]
        for i, row in enumerate(sets[0])
        for at, (j, _) in enumerate(row)
    ]
    head = [["Row index i", "Column index j", "Set index"], ["", "", *range(8)]]
    if halves:
        right = table[26:] + [[]] * 26
        table = [a + b for a, b in zip(table[:26], right, strict=False)]
        head = [line * 2 for line in head]
    # 16 divides 256 and 12 divides 384, so these sets' shifts stay right when reduced twice.
    for lifting in (16, 12):
        code = read(rows(head + table, between), lifting=lifting).code
        assert code.checks == load_code(f"5g-bg2-z{lifting}-rows6").checks


@pytest.mark.parametrize(("reduce", "factor", "offset"), [("mod", 1, 40), (32, 4, 3)])
def test_reduced_shifts(reduce, factor, offset):
    table = np.where(np.array(BASE) < 0, -1, np.array(BASE) * factor + offset)
    np.save("h.npy", table)
    assert gives(SINGLE, rows(table), reduce=reduce)
    assert np.array_equal(dense(load_code("h.npy", lifting=8, reduce=reduce)), expanded(SINGLE))


def test_a_constant_gives_the_lifting_size():
    code, notes = read("#define Z 8\n" + STYLES["c"], lifting=None)
    assert code.lifting == 8 and notes == ["took Z = 8 for the lifting size"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3+3 1 2\n0 4 5\n", "line 1: a cell has a repeated shift"),
        ("3,3 1,2 2,5\n0,1 4,6 5,7\n", "line 1: a cell has a repeated shift"),
        ("0 +5 3 1\n1 +2 4 6\n", "may be a sign or may join"),
        ("0+z 1+2 2+3\n0 4 5\n", r"line 1: '0\+z'"),
        ("0 3  1 6  2 5\n1 4  0 7  3 6\n", "6 cells with --format spaces, .* 3 cells with"),
        ("0 3 1 | 6 2 5\n1 4 0 | 7 3 6\n", "--format bars, .* --format any-separator"),
        ("0,5 3 -1 2\n1 2 -1 4 0\n", "line 2: it has 5 entries.* --format any-separator"),
        ("0    3         5\n2         6    4\n     1    2    7\n", "4 columns"),
        (rows(row="{i} {}\n"), "row numbers; give --format numbered-grid .* --format grid"),
        (rows() + "Total 1 3 7 4 0\n", "line 4: 'Total'"),
        (rows().replace("5", "x"), "line 1: 'x'"),
        (rows().replace("7", "8"), "line 3: .* --reduce mod"),
        (rows(np.array(BASE).T[:, [0, 1, 2, 0]]), "--no-transpose"),
        (f"A = {BASE}\nB = {BASE}\n", "several matrices: A .line 1., B .line 2."),
        (f"H = np.array({BASE}) - 1", "goes on to change H"),
        ("H = [" + rows() + "]';", "goes on to change H"),
        ("H = [" + rows() + "];\nH(1, 2) = 4;", "goes on to change H"),
        (STYLES["c"].replace("[6]", "[7]"), "declared 3 by 7"),
        (STYLES["c"][:-4], "never closed"),
        (f"int h[] = {{{FLAT}}};", "cannot tell the rows"),
        ("H = [[(0, 3), (2, 1), (3, 5)], [(1, 4), (2, 0), (3, 3)]]", "column and shift"),
        (rows([e for e in ENTRIES if e[1] != 2]), "column 2 has no entry"),
        (STYLES["long"].replace(";1;3", ";1;NaN"), "line 3: .* missing"),
        (STYLES["long"].replace("0;0;0", "0;0;about 0"), "line 2: 'about"),
        (STYLES["long"].replace("\n1;", "\n;"), "line 6: a row seems to begin"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_format_chooses_the_reading():
    assert gives(SINGLE, rows(row="{i} {}\n"), format="numbered-grid")
    assert read(rows(row="{i} {}\n"), format="grid").code.n == 56


@pytest.mark.parametrize("per_line", [1, 2, 3, 7, 10**6])
@pytest.mark.parametrize("padded", [False, True])
def test_an_alist_is_a_stream(per_line, padded):
    matrix = expanded(MIXED)
    sides = [[list(np.flatnonzero(line) + 1) for line in side] for side in (matrix.T, matrix)]
    most = [max(map(len, side)) for side in sides]
    numbers = [*matrix.shape[::-1], *most, *(len(ones) for side in sides for ones in side)]
    for side, width in zip(sides, most, strict=True):
        for ones in side:
            numbers += ones + [0] * (width - len(ones)) if padded else ones
    lines = [numbers[at : at + per_line] for at in range(0, len(numbers), per_line)]
    assert gives(MIXED, rows(lines), lifting=None)
    lines[-1][-1] = 99
    with pytest.raises(InputError, match=f"line {len(lines)}: "):
        read(rows(lines))


def test_info_tells_what_was_done(capsys):
    Path("h.txt").write_text("My code\n" + rows(expanded(SINGLE).T))
    facts = command(capsys, "info", "h.txt")
    assert (facts["n"], facts["transposed"]) == (48, True)
    assert facts["notes"][0] == "skipped line 1 as text: 'My code'"
    facts = command(capsys, "info", "h.txt", "--no-transpose")
    assert (facts["n"], facts["transposed"]) == (24, False)
    assert "hardly a code: k = " in facts["notes"][1]


def test_notes_and_idle_options_are_warnings_and_leave_the_code_alone():
    plain = read(rows()).code
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert read("Title\n" + rows(), length=9, transpose=False).code == plain
    assert [str(each.message) for each in caught] == [
        "h.txt: skipped line 1 as text: 'Title'",
        "h.txt: --length has no effect on this code",
        "h.txt: --no-transpose has no effect on this code",
    ]


@pytest.mark.parametrize(
    ("name", "right", "options"),
    [
        ("b_pairs.txt", "b", {"lifting": 11}),
        ("c_sums.txt", "c", {}),
        ("a_long_table.csv", "a", {}),
        ("a_array.h", "a", {}),
        ("a_unreduced.txt", "a", {"reduce": "mod"}),
        ("a_scaled_from_32.txt", "a", {"reduce": 32}),
        ("tall_72_checks_64_bits.txt", None, {"lifting": None, "transpose": False}),
    ],
)
def test_users_files(name, right, options):
    folder = SHARED / "inputs"
    if not folder.is_dir():
        pytest.skip(f"the users' files are not in {SHARED.name}/inputs, beside the checkout")
    code = load_code(folder / name, **{"lifting": 8} | options)
    if right:
        assert code.checks == load_code(folder / f"{right}.alist").checks
    else:
        assert (code.n, code.k) == (64, 32)


@pytest.mark.parametrize(
    "hardware",
    [
        Hardware(arch="folded", parallelism=4),
        pytest.param(Hardware(arch="folded", parallelism=2), marks=pytest.mark.full),
        pytest.param(Hardware(arch="unrolled"), marks=pytest.mark.full),
        pytest.param(Hardware(arch="parallel"), marks=pytest.mark.full),
    ],
    ids=lambda each: f"{each.arch}-{each.parallelism}",
)
def test_every_architecture_takes_several_shifts_in_a_cell(hardware):
    code = read("0+1 2 0+3 1\n3 0+2 1 1+2\n", lifting=4).code
    design = design_decoder(code, "min-uniform", bits=2, iterations=2, design_ebn0=3.0)
    result = verify(design, hardware, frames=8, simulator="icarus")
    assert (result.passed, result.frames) == (True, 8)
