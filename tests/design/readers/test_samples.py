from functools import cache
from pathlib import Path

import numpy as np
import pytest

from ldpcgen import InputError
from ldpcgen.design.channels.fitting import fitted_channel
from ldpcgen.design.readers.samples import channel_model
from support import read_levels

pytestmark = pytest.mark.filterwarnings("ignore:.*samples are few")
LEVELS, BITS = (each[:5000] for each in read_levels())
RAW = LEVELS // 16 - 4.5


@cache
def expected():
    return fitted_channel(RAW, BITS)


def written(header, row, raw=RAW):
    lines = [row.format(x=x, b=b, i=i) for i, (x, b) in enumerate(zip(raw, BITS, strict=True))]
    Path("samples.csv").write_text("\n".join([header, *lines]))
    return "samples.csv"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{x} {b}"),
        ("bit,llr", "{b},{x}"),
        ("note,sent,llr", "ok,{b},{x}"),
        (",a,b", "{i},{x},{b}"),
        ("# run 3", '"{b}";"{x}"'),
    ],
)
def test_text_is_read_in_either_order(header, row):
    assert channel_model(written(header, row)) == expected()


def test_arrays_are_read():
    np.save("table.npy", np.c_[BITS, RAW])
    np.savez("frames.npz", llrs=RAW.reshape(50, -1), bits=BITS.reshape(50, -1) > 0)
    assert channel_model("table.npy") == channel_model(Path("frames.npz")) == expected()


def test_hard_reads_need_a_name_for_the_sent_bits():
    hard = (RAW < 1).astype(int)
    assert channel_model(written("read bit,sent bit", "{x},{b}", hard)) == fitted_channel(
        hard * 1.0, BITS
    )
    with pytest.raises(InputError, match="both columns"):
        channel_model(written("", "{x},{b}", hard))


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        ("", "{x},{b}2", "must all be 0 or 1"),
        ("bit,llr", "{x},{b}", "must all be 0 or 1"),
        ("", "{x},{b},7", "3 columns"),
        ("1.5", "{x},{b}", "line 1"),
        ("nan,1", "{x},{b}", "sample 0"),
    ],
)
def test_a_doubtful_file_is_refused(header, row, cause):
    with pytest.raises(InputError, match=cause):
        channel_model(written(header, row))
