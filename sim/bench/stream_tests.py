"""The cocotb tests of a whole core, through its streams. They run inside the simulator."""

import random
from collections.abc import Iterator
from itertools import accumulate, cycle
from typing import Any

import cocotb
from cocotb.triggers import ClockCycles

from .streams import FRAMES, PLAN, SPAN, Streams, mismatch, pauses, report, started

# Tests of the control alone take frames of the shortest codes.
QUICK = sorted(range(len(FRAMES)), key=lambda index: FRAMES[index]["longest"])[:8]
BEATS = sum(len(frame["input"]) for frame in FRAMES) // len(FRAMES)
# What the resets in one clock after another may cost.
_RESET_CLOCKS = 30_000


@cocotb.test()
async def offered_in_reset(dut: Any) -> None:
    """From power-up, with a source that has no part in the reset."""
    streams = Streams(dut, source_is_reset=False)
    frame = cocotb.start_soon(streams.check("offered in reset", QUICK[:1]))
    await ClockCycles(dut.clk, 4)
    dut.rst.value = 0
    await frame


@cocotb.test()
async def back_to_back(dut: Any) -> None:
    clocks = await _check_clocks(await started(dut), "back to back", FRAMES)
    report(frames=len(FRAMES))
    if clocks:
        report(timing={"frames": len(FRAMES), "clocks": clocks})


@cocotb.test()
async def one_code(dut: Any) -> None:
    """In a family's core, only frames of one code overlap."""
    if frames := PLAN["one_code"]:
        streams = await started(dut)
        await _check_clocks(streams, "one code", frames)
        streams.sink.set_pause_generator(pauses(PLAN["seed"], frames[0]["longest"], BEATS))
        await streams.check("one code, with stalls", range(len(frames)), frames)


async def _check_clocks(streams: Streams, label: str, frames: list[Any]) -> int:
    """Where the sheet gives each frame's clock, that is checked too, and the total returned."""
    taken, sent = streams.transfer_times() if frames[0]["phases"] else ([], [])
    await streams.check(label, range(len(frames)), frames)
    await streams.expect_silence(label)
    lengths = [len(frame["output"]) for frame in frames]
    if len(sent) != sum(lengths):
        return 0
    origin = taken[len(frames[0]["input"]) - 1]
    measured = [sent[first] - origin for first in accumulate(lengths[:-1], initial=0)]
    for index, (clock, stated) in enumerate(zip(measured, _departures(frames), strict=True)):
        if clock != stated:
            mismatch(f"frame {index} ({frames[index]['name']}) leaves at {clock}, not {stated}")
            break
    return sent[-1] - taken[0] + 1


def _departures(frames: list[Any]) -> Iterator[int]:
    """The clock of each first output beat, from the first frame's last input beat."""
    start = taken = frames[0]["phases"]["arrival"]
    unloader_free = 0
    for frame, after in zip(frames, [*frames[1:], frames[0]], strict=True):
        phases, loaded = frame["phases"], taken + after["phases"]["loading"]
        done = start + frame["latency"] - phases["arrival"] - phases["departure"]
        iterating = frame["fields"]["iterations"] * phases["per_pass"]
        # The frame after may follow in one clock alone: when the last iteration has been issued.
        chance = start + iterating + phases["overhead"] - phases["drain"]
        first_pass_done = start + phases["per_pass"] + phases["overhead"]
        may_follow = max(loaded + 2, first_pass_done, unloader_free) <= chance + 1 < done
        done = max(done, unloader_free)
        yield done + phases["departure"]
        unloader_free = done + phases["unloading"]
        if may_follow and after["name"] == frame["name"]:
            start, taken = start + iterating, chance
        else:
            start = taken = max(loaded, done)


@cocotb.test()
async def random_stalls(dut: Any) -> None:
    """A frame of each code, and at least eight."""
    streams = await started(dut)
    order = list(range(max(8, len({frame["name"] for frame in FRAMES}))))
    random.Random(PLAN["seed"]).shuffle(order)
    usual = sorted(frame["longest"] for frame in FRAMES)[len(FRAMES) // 2]
    streams.source.set_pause_generator(pauses(PLAN["seed"], BEATS + 4, BEATS))
    # Long enough for a finished frame to wait behind the one that is being sent.
    streams.sink.set_pause_generator(pauses(PLAN["seed"] + 1, 2 * usual + 8, BEATS))
    await streams.check("with stalls", order)
    streams.sink.clear_pause_generator()
    streams.sink.pause = True
    blocked = cocotb.start_soon(streams.check("output blocked", (QUICK * 4)[:4]))
    await ClockCycles(dut.clk, 3 * SPAN)
    if not dut.m_axis_tvalid.value:
        mismatch("output blocked: tvalid waits for tready")
    streams.sink.pause = False
    await blocked


@cocotb.test()
async def reset_in_mid_frame(dut: Any) -> None:
    """During input, decoding and output, in further clocks, and with the output blocked."""
    streams = await started(dut)
    frame = max((FRAMES[index] for index in QUICK), key=lambda frame: frame["latency"])
    beats, latency = len(frame["input"]), frame["latency"]
    span = 2 * beats + latency
    sweep = [*range(1, 7), *range(7, span, max(span // 12, 1))]
    moments = {beats // 2 + 1, beats + latency // 2 + 1, beats * 3 // 2 + latency + 1}
    moments.update(sweep[:: len(sweep) * span // _RESET_CLOCKS + 1])
    for clocks, index in zip([*sorted(moments), 3 * span], cycle(QUICK)):
        streams.sink.pause = clocks == 3 * span or (clocks in sweep and clocks % 3 == 0)
        for _ in range(4 + latency // frame["period"]):
            streams.send(frame)
        await ClockCycles(dut.clk, clocks)
        await streams.reset(1)
        streams.sink.pause = False
        await streams.check(f"after a reset in clock {clocks}", [index])
    await streams.check("after resets", QUICK[:2])
    await streams.expect_silence("after resets")


@cocotb.test()
async def flagged_frames(dut: Any) -> None:
    """Configurations that are not valid and wrong lengths: each before a good frame, then alone."""
    streams = await started(dut)
    pairs = list(zip(PLAN["flagged"], cycle(FRAMES[index] for index in QUICK)))
    for frame in [*(each for pair in pairs for each in pair), *PLAN["flagged"]]:
        streams.send(frame)
    for flagged, good in pairs:
        await streams.expect(flagged["name"], flagged)
        await streams.expect(f"after {flagged['name']}", good)
    for flagged in PLAN["flagged"]:
        await streams.expect(f"in a row, {flagged['name']}", flagged)
    await streams.expect_silence("after flagged frames")


@cocotb.test()
async def hard_frames(dut: Any) -> None:
    streams = await started(dut)
    # Icarus is too slow for them all.
    frames = PLAN["hard_frames"][:: 20 if "Icarus" in cocotb.SIM_NAME else 1]
    # Two at a time: a source that has to wait wakes Python in every clock.
    for index in range(len(frames) + 1):
        if index < len(frames):
            streams.send(frames[index])
        if index:
            await streams.expect(f"hard frame {index - 1}", frames[index - 1])


@cocotb.test()
async def timing(dut: Any) -> None:
    """Latency and period equal the interface sheet's, at the fewest and the most iterations."""
    streams = await started(dut)
    taken, sent = streams.transfer_times()
    shortest = FRAMES[QUICK[0]]["name"]
    by_iterations = {f["iterations"]: at for at, f in enumerate(FRAMES) if f["name"] == shortest}
    for iterations in sorted({min(by_iterations), max(by_iterations)}):
        frame = FRAMES[by_iterations[iterations]]
        # Beats that a packet leaves out take their time too, and the core makes them on its own.
        await ClockCycles(dut.clk, 2 * frame["longest"])
        taken.clear()
        sent.clear()
        await streams.check("timing", [by_iterations[iterations]] * 4)
        await ClockCycles(dut.clk, 1)
        outputs = len(frame["output"])
        measured = {
            "latency": sent[0] - taken[len(frame["input"]) - 1],
            "period": sent[3 * outputs] - sent[2 * outputs],
        }
        for name, clocks in measured.items():
            may_be_less = name == "period" and frame["period_is_bound"]
            if clocks > frame[name] or (clocks < frame[name] and not may_be_less):
                mismatch(
                    f"the {name} at {iterations} iterations is {clocks} clocks, not {frame[name]}"
                )
        if not frame["phases"]:
            report(timing={"iterations": iterations, **measured})
