import io
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from ldpcgen import InputError, load_code
from support import dense

pytestmark = pytest.mark.filterwarnings("ignore::ldpcgen.design.support.errors.InputWarning")

BASE = [[0, -1, 2, 1, 0, -1], [3, 1, -1, 0, 0, 0], [-1, 4, 2, 1, -1, 0]]


H = np.block([[np.roll(np.eye(5, dtype=int), s, axis=1) * (s >= 0) for s in row] for row in BASE])


def written(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def alist(matrix=H, padded=True):
    sides = [[list(np.flatnonzero(line) + 1) for line in side] for side in (matrix.T, matrix)]
    degrees = [list(map(len, side)) for side in sides]
    lists = [
        ones + [0] * (max(d) - len(ones)) if padded else ones
        for side, d in zip(sides, degrees, strict=True)
        for ones in side
    ]
    return written([matrix.shape[::-1], map(max, degrees), *degrees, *lists])


def saved(save, *values):
    content = io.BytesIO()
    save(content, *values)
    return content.getvalue()


TEXTS = {
    "padded.alist": alist(),
    "plain.alist": alist(padded=False),
    "transposed.alist": alist(H.T),
    "alist.txt": alist(),
    "code.qc": "6 3 5\n\n" + written(BASE),
    "base.txt": written(BASE),
    "base_dashes.csv": written(BASE).replace("-1", "-"),
    "dense.txt": written(H),
    "sparse.mtx": saved(scipy.io.mmwrite, scipy.sparse.coo_array(H)).decode(),
}


FORMS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "semicolons": lambda text: text.replace(" ", ";").encode(),
    "commas": lambda text: text.replace(" ", ", ").encode(),
    "trailing commas": lambda text: text.replace(" ", ",").replace("\n", ",,\n").encode(),
    "title": lambda text: f"Prüfmatrix 15 x 30, rate 1/2\n{text}".encode("cp1252"),
    "numeric title": lambda text: f"Code 30 15\n{text}".encode(),
    "comments": lambda text: text.replace("\n", " # note 1\n\n").encode(),
    "fenced": lambda text: f"```\n{text}```\n".encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "typeset": lambda text: text.replace("-", "\u2212").replace(" ", "\u00a0", 1).encode(),
}


def read(name, content, **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_code(name, **({"lifting": 5} if name.lower().startswith("base") else {}) | options)


@pytest.mark.parametrize("name", TEXTS)
def test_every_saved_form_gives_the_same_code(name):
    for label, form in FORMS.items():
        code = read(name.upper(), form(TEXTS[name]))
        assert np.array_equal(dense(code), H) and code.lifting == 5, label


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("base.m", "H = [" + ";\n".join(" ".join(map(str, row)) for row in BASE) + "];\n"),
        ("base.m", "[" + "; ".join(", ".join(map(str, row)) for row in BASE) + "]"),
        ("base.py", f"base = np.array({BASE})"),
        ("base.txt", str(np.array(BASE))),
        ("base.csv", written(BASE, ",").replace("-1", "")),
        ("base.csv", ",0,1,2,3,4,5\n" + written([[i, *row] for i, row in enumerate(BASE)], ",")),
        ("base.npy", saved(np.save, np.array(BASE))),
        ("swapped.qc", "3 6 5\n" + written(BASE)),
        ("wrapped.alist", alist().replace(" ", "\n").replace("\n", " ", 1)),
        ("digits.txt", written(H, "")),
        ("floats.txt", saved(np.savetxt, H)),
        ("german.csv", written(H, ",0;").replace("\n", ",0\n")),
        ("numbered.csv", written([range(30), *H], ",")),
        ("array.mtx", saved(scipy.io.mmwrite, H)),
        ("h.npy", saved(np.save, H.astype(bool))),
        ("h.npz", saved(scipy.sparse.save_npz, scipy.sparse.csr_array(H))),
        ("h.npz", saved(np.savez_compressed, H)),
        (
            "h.mat",
            saved(scipy.io.savemat, {"H": scipy.sparse.csc_array(H * 1.0), "G": H.T, "z": 5}),
        ),
        ("h.mat", saved(lambda f: scipy.io.savemat(f, {"checks": H.T * 1.0}, format="4"))),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 15 else "",
)
def test_other_ways_to_hold_a_matrix(name, content):
    assert np.array_equal(dense(read(name, content)), H)


@pytest.mark.parametrize(
    "kind", [np.array, np.ndarray.tolist, scipy.sparse.csr_array, scipy.sparse.coo_matrix]
)
def test_arrays_in_memory(kind):
    assert np.array_equal(dense(load_code(kind(H))), H)


def test_puncturing_flags():
    code = read("code.qc", TEXTS["code.qc"] + "\n1 0 1 1 1 1\n")
    assert (code.punctured, code.rate) == ((5, 6, 7, 8, 9), code.k / 25)


def with_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.alist", "", "no numbers"),
        ("a.alist", "1000000000 5\n3 6\n", "line 1: the number of columns is 1000000000"),
        ("a.alist", alist()[:-30], "cut short"),
        ("a.alist", alist() + "1 2 3\n", "line 50: .* one more"),
        (
            "a.alist",
            with_line(alist(), 5, "1 16 0"),
            "line 5: column 1 lists row 16, out of the range",
        ),
        ("a.alist", with_line(alist(), 5, "1 1 0"), "line 5: .* twice"),
        ("a.alist", with_line(alist(), 5, "1 9 0"), "line 5: the lists disagree"),
        ("a.alist", with_line(alist(), 5, "1 0 0"), "line 5: .* its degree is 2"),
        ("a.alist", with_line(alist(), 6, "2 x 0"), "line 6: 'x' is not a whole number"),
        ("a.qc", "6 3 999999999\n" + written(BASE), "line 1: the lifting size"),
        ("a.qc", "6 4 5\n" + written(BASE), "line 4: .* cut short"),
        ("a.qc", "6 3 4\n" + written(BASE), "line 4: the shift 4"),
        ("a.qc", "6 2 5\n" + written(BASE), "line 4: .* puncturing flags"),
        ("a.txt", written(BASE), "line 1: .* --lifting"),
        ("base.txt", written(BASE).replace("2", "z", 1), "line 1: 'z'"),
        ("base.csv", written(BASE, ",").replace("0", "#VALUE!", 1), "line 1: '#VALUE!'"),
        ("base.csv", written(BASE, ",").replace("0", "about 0", 1), "line 1: 'about"),
        ("base.csv", written(BASE, ",").replace("-1", "(1)"), "line 1: '.1.' is not"),
        ("base.csv", written(BASE, ",").replace("2", "", 1), "line 1: a cell is empty"),
        ("base.tsv", "1\t2\t3\t4\n\t2\t1\t\t0\t2\n", "line 2: rows with empty cells"),
        ("base.txt", written(BASE)[:-3], "line 3: it has 5 entries"),
        ("base.txt", written([*BASE, [1, 0, 1, 1, 1, 1]]), "line 4: .* puncturing flags"),
        ("base.txt", written([range(6), *BASE]), "line 1: .* column numbers"),
        ("a.txt", written(H).replace("1", "0.5", 1), "line 1: '0.5'"),
        ("a.mtx", with_line(TEXTS["sparse.mtx"], 5, "1 1 1"), "line 5: .* repeated"),
        ("a.mtx", with_line(TEXTS["sparse.mtx"], 5, "0 1 1"), "line 5: .* out of the range"),
        ("a.mtx", TEXTS["sparse.mtx"].replace("general", "symmetric"), "banner"),
        ("a.npy", saved(np.save, H)[:-9], "damaged"),
        ("a.npy", saved(np.save, H * 2), "neither 0 nor 1"),
        ("a.npz", saved(np.savez, H, H), "one array"),
        ("a.npz", saved(scipy.sparse.save_npz, scipy.sparse.coo_array((2, 10**9))), "1000000000"),
        ("a.mat", b"MATLAB 7.3 MAT-file".ljust(128, b"\0"), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_faults_are_named(name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(name, content)
