"""The cocotb tests of a family's core. They run inside the simulator."""

import random
from collections.abc import Sequence
from itertools import accumulate, cycle
from typing import Any

import cocotb
from cocotb.triggers import ClockCycles

from .streams import FRAMES, PLAN, mismatch, offer_in_reset, pauses, report, started

# Tests of the control alone take the quickest frames.
QUICK = sorted(range(len(FRAMES)), key=lambda index: FRAMES[index]["timing"]["decoding"])[:8]
BEATS = sum(len(frame["input"]) for frame in FRAMES) // len(FRAMES)


@cocotb.test()
async def offered_in_reset(dut: Any) -> None:
    await offer_in_reset(dut, QUICK[0])


@cocotb.test()
async def back_to_back(dut: Any) -> None:
    """Every frame leaves in the clock that the sheet's formulas give, whatever came before it."""
    streams = await started(dut)
    taken: list[int] = []
    given: list[int] = []
    cocotb.start_soon(streams.transfer_times("s_axis", taken))
    cocotb.start_soon(streams.transfer_times("m_axis", given))
    for frame in FRAMES:
        streams.send(frame["input"], frame["setting"])
    for index, frame in enumerate(FRAMES):
        await streams.expect(f"back to back, frame {index} ({frame['name']})", frame)
        report(frames=1)
    await streams.expect_silence("back to back")
    lengths = [len(frame["output"]) for frame in FRAMES]
    if len(given) != sum(lengths):
        return
    origin = taken[len(FRAMES[0]["input"]) - 1]
    measured = [given[first] - origin for first in accumulate(lengths[:-1], initial=0)]
    for index, (clock, stated) in enumerate(zip(measured, _departures(FRAMES), strict=True)):
        if clock != stated:
            mismatch(f"frame {index} ({FRAMES[index]['name']}) leaves at {clock}, not {stated}")
            break
    report(timing={"frames": len(FRAMES), "clocks": given[-1] - taken[0] + 1})


def _departures(frames: Sequence[dict[str, Any]]) -> list[int]:
    """Of each first beat, from the first frame's last input beat."""
    found, start, decoder_free, unloader_free = [], 0, 0, 0
    for index, timing in enumerate(frame["timing"] for frame in frames):
        start = max(start + timing["loading"], decoder_free) if index else timing["arrival"]
        decoder_free = max(start + timing["decoding"], unloader_free)
        unloader_free = decoder_free + timing["unloading"]
        found.append(decoder_free + timing["departure"])
    return found


@cocotb.test()
async def random_stalls(dut: Any) -> None:
    streams, order = await started(dut), list(range(len(FRAMES)))
    random.Random(PLAN["seed"]).shuffle(order)
    usual = sorted(frame["timing"]["decoding"] for frame in FRAMES)[len(FRAMES) // 2]
    streams.source.set_pause_generator(pauses(PLAN["seed"], BEATS + 4, BEATS))
    # Long enough for a finished frame to wait behind the one that is being sent.
    streams.sink.set_pause_generator(pauses(PLAN["seed"] + 1, 3 * usual, BEATS))
    await streams.check("with stalls", order)
    streams.sink.clear_pause_generator()
    streams.sink.pause = True
    blocked = cocotb.start_soon(streams.check("output blocked", QUICK[:4]))
    await ClockCycles(dut.clk, 8 * _span(FRAMES[QUICK[:4][-1]]) + 4 * PLAN["span"])
    if not dut.m_axis_tvalid.value:
        mismatch("output blocked: tvalid waits for tready")
    streams.sink.pause = False
    await blocked


def _span(frame: dict[str, Any]) -> int:
    return int(sum(frame["timing"].values()))


@cocotb.test()
async def reset_in_mid_frame(dut: Any) -> None:
    streams, frame = await started(dut), FRAMES[QUICK[-1]]
    moments = [*range(1, 7), *range(7, _span(frame), max(_span(frame) // 12, 1))]
    for clocks, index in zip(moments, cycle(QUICK[:3])):
        streams.sink.pause = clocks % 3 == 0
        for _ in range(3):
            streams.send(frame["input"], frame["setting"])
        await ClockCycles(dut.clk, clocks)
        await streams.reset(1)
        streams.sink.pause = False
        await streams.check(f"after a reset in clock {clocks}", [index])
    await streams.expect_silence("after resets")


@cocotb.test()
async def flagged_frames(dut: Any) -> None:
    """Settings that are not valid, and packets of the wrong length, each before a good frame."""
    streams = await started(dut)
    pairs = list(zip(PLAN["flagged"], cycle(FRAMES[index] for index in QUICK)))
    for pair in pairs:
        for frame in pair:
            streams.send(frame["input"], frame["setting"])
    for flagged, good in pairs:
        await streams.expect(flagged["name"], flagged)
        await streams.expect(f"after {flagged['name']}", good)
    for flagged, _ in pairs:
        streams.send(flagged["input"], flagged["setting"])
    for flagged, _ in pairs:
        await streams.expect(f"in a row, {flagged['name']}", flagged)
    await streams.expect_silence("after flagged frames")
