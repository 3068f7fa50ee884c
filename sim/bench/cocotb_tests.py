"""The cocotb tests of a decoder for one code. They run inside the simulator."""

from typing import Any

import cocotb
from cocotb.triggers import ClockCycles

from .streams import FRAMES, PLAN, TOP, mismatch, offer_in_reset, pauses, report, started

BEATS, OUTPUT_BEATS = len(FRAMES[0]["input"]), len(FRAMES[0]["output"])
SPAN = PLAN["span"]
MALFORMED = {"output": ["0"] * OUTPUT_BEATS, "user": 1 << 9}


@cocotb.test()
async def offered_in_reset(dut: Any) -> None:
    await offer_in_reset(dut, 0)


@cocotb.test()
async def back_to_back(dut: Any) -> None:
    streams = await started(dut)
    for frame in FRAMES:
        streams.send(frame["input"])
    for index, frame in enumerate(FRAMES):
        await streams.expect(f"back to back, frame {index}", frame)
        report(frames=1)
    await streams.expect_silence("back to back")


@cocotb.test()
async def random_stalls(dut: Any) -> None:
    streams = await started(dut)
    streams.source.set_pause_generator(pauses(PLAN["seed"], BEATS + 4, BEATS))
    # Long enough for a finished frame to wait behind the one that is being sent.
    streams.sink.set_pause_generator(pauses(PLAN["seed"] + 1, 3 * TOP["period"][-1] + 8, BEATS))
    await streams.check("with stalls", range(8))
    streams.sink.clear_pause_generator()
    streams.sink.pause = True
    blocked = cocotb.start_soon(streams.check("output blocked", range(4)))
    await ClockCycles(dut.clk, 4 * SPAN)
    if not dut.m_axis_tvalid.value:
        mismatch("output blocked: tvalid waits for tready")
    streams.sink.pause = False
    await blocked


@cocotb.test()
async def reset_in_mid_frame(dut: Any) -> None:
    streams = await started(dut)
    slowest = max(FRAMES, key=lambda frame: frame["user"] >> 1)
    latency = TOP["latency"][(slowest["user"] >> 1) - 1]
    moments = {"input": BEATS // 2, "decoding": BEATS + latency // 2}
    for index, (phase, clocks) in enumerate(
        (moments | {"output": BEATS * 3 // 2 + latency}).items()
    ):
        streams.send(slowest["input"])
        await ClockCycles(dut.clk, clocks + 1)
        await streams.reset(1)
        await streams.check(f"after a reset during {phase}", [index])
    streams.sink.pause = True
    for _ in range(4 + TOP["latency"][-1] // TOP["period"][-1]):
        streams.send(slowest["input"])
    await ClockCycles(dut.clk, 3 * (latency + BEATS))
    await streams.reset(1)
    streams.sink.pause = False
    await streams.check("after a reset with the output blocked", range(3, 6))
    await streams.expect_silence("after resets")


@cocotb.test()
async def misplaced_tlast(dut: Any) -> None:
    streams = await started(dut)
    lengths = sorted({1, BEATS - 1, BEATS + 1, 2 * BEATS, 2 * BEATS + 1} - {0, BEATS})
    # A counter of beats that wraps round would take this for a frame.
    lengths.append(BEATS + (1 << BEATS.bit_length()))
    for index, length in enumerate(lengths):
        streams.send((FRAMES[0]["input"] * 4)[:length])
        streams.send(FRAMES[index % len(FRAMES)]["input"])
    for index, length in enumerate(lengths):
        await streams.expect(f"a packet of {length} beats", MALFORMED)
        index %= len(FRAMES)
        await streams.expect(f"after a packet of {length} beats, frame {index}", FRAMES[index])
    await streams.expect_silence("after misplaced tlast")


@cocotb.test()
async def hard_frames(dut: Any) -> None:
    streams = await started(dut)
    # Icarus is too slow for them all.
    frames = PLAN["hard_frames"][:: 20 if "Icarus" in cocotb.SIM_NAME else 1]
    # Two at a time: a source that has to wait wakes Python in every clock.
    for index in range(len(frames) + 1):
        if index < len(frames):
            streams.send(frames[index]["input"])
        if index:
            await streams.expect(f"hard frame {index - 1}", frames[index - 1])


@cocotb.test()
async def timing(dut: Any) -> None:
    """Latency and period equal the interface sheet's formulas."""
    streams = await started(dut)
    taken: list[int] = []
    given: list[int] = []
    cocotb.start_soon(streams.transfer_times("s_axis", taken))
    cocotb.start_soon(streams.transfer_times("m_axis", given))
    by_iterations = {frame["user"] >> 1: index for index, frame in enumerate(FRAMES)}
    for iterations in sorted({min(by_iterations), max(by_iterations)}):
        # The loader may fill in the first beats on its own.
        await ClockCycles(dut.clk, 2 * (TOP["n"] - len(TOP["input_positions"])) + 1)
        taken.clear()
        given.clear()
        await streams.check("timing", [by_iterations[iterations]] * 4)
        # Beats that a packet leaves out take their time too.
        await ClockCycles(
            dut.clk, 8 + TOP["period"][-1] * (len(TOP["output_positions"]) < TOP["n"])
        )
        measured = {
            "latency": given[0] - taken[BEATS - 1],
            "period": given[3 * OUTPUT_BEATS] - given[2 * OUTPUT_BEATS],
        }
        for name, clocks in measured.items():
            stated = TOP[name][iterations - 1]
            is_bound = name == "period" and TOP["period_is_bound"][iterations - 1]
            if clocks > stated or (clocks < stated and not is_bound):
                mismatch(f"the {name} at {iterations} iterations is {clocks} clocks, not {stated}")
        report(timing={"iterations": iterations, **measured})
