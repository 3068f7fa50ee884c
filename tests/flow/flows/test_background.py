import time
from concurrent.futures import CancelledError
from itertools import count

import pytest

from ldpcgen.design.support.progress import no_progress
from ldpcgen.flows.background import in_background
from ldpcgen.synth import yosys


def test_an_interrupt_ends_the_work():
    def endless(progress):
        for _ in count():
            progress("working", 0)
            time.sleep(0.001)

    with pytest.raises(KeyboardInterrupt), in_background(endless, no_progress) as result:
        raise KeyboardInterrupt
    with pytest.raises(CancelledError):
        result()


def test_an_error_reaches_the_one_who_waits():
    with in_background(lambda _: 1 / 0, no_progress) as result, pytest.raises(ZeroDivisionError):
        result()


def test_a_compiling_yosys_is_announced_and_not_left_behind(monkeypatch):
    script = "echo Preparing to run >&2; exec sleep 1000"
    monkeypatch.setattr(yosys, "_tool", lambda: (["sh", "-c", script], "slow"))

    def interrupt(activity, _):
        raise KeyboardInterrupt(activity)

    with pytest.raises(KeyboardInterrupt, match="compiling Yosys"), yosys.warming_up():
        yosys.warm_up(interrupt)
