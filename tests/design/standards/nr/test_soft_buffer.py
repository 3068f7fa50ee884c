from pathlib import Path

import numpy as np
import pytest

from ldpcgen import InputError
from ldpcgen.design.standards.nr.soft_buffer import SoftBuffer
from support import SAMPLES

SAMPLE = SAMPLES / "harq_v1.npz"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 2}, "format version 2"),
        ({"format": "other"}, "not a soft buffer"),
        ({"sums": np.zeros((3, 400), np.float32)}, "damaged"),
        ({"sums": np.full((3, 416), np.nan, np.float32)}, "damaged"),
        ({"scale": -1.0}, "damaged"),
        ({"transmissions": np.zeros((0, 7), int)}, "damaged"),
        ({"transmissions": [[2, 8, 8, 60, 9, 2, 400]]}, "damaged"),
        ({"transmissions": [[2, 8, 8, 60.5, 0, 2, 400]]}, "damaged"),
    ],
)
def test_wrong_content_is_refused(changes, cause):
    np.savez("soft.npz", **dict(np.load(SAMPLE)) | changes)
    with pytest.raises(InputError, match=cause):
        SoftBuffer.load("soft.npz")


def test_a_damaged_file_is_never_misread():
    data, whole, rng = SAMPLE.read_bytes(), SoftBuffer.load(SAMPLE), np.random.default_rng(0)
    for at in rng.integers(len(data), size=60):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 0x41]) + data[at + 1 :]):
            Path("soft").write_bytes(damaged)
            try:
                found = SoftBuffer.load("soft")
            except InputError:
                continue
            assert found.transmissions == whole.transmissions
            assert np.array_equal(found.sums, whole.sums) and found.scale == whole.scale
