"""The cocotb tests. They run inside the simulator, on the plan that `verdict` wrote."""

import itertools
import json
import logging
import os
import random
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, SimTimeoutError, Timer, with_timeout
from cocotb.utils import get_sim_time
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

PLAN = json.loads(Path("plan.json").read_text())
TOP, FRAMES = PLAN["top"], PLAN["frames"]
BEATS, OUTPUT_BEATS = len(FRAMES[0]["input"]), len(FRAMES[0]["output"])
# Time enough for a frame, even where packets leave beats out.
SPAN = TOP["latency"][-1] + max(BEATS, TOP["period"][-1] * any(TOP["period_is_bound"]))
PERIOD_NS = 10
MALFORMED = {"output": ["0"] * OUTPUT_BEATS, "user": 1 << 9}
_KNOWN, _UNKNOWN = str.maketrans("XZ", "00"), str.maketrans("1XZ", "011")


def report(**finding: Any) -> None:
    with Path("findings.jsonl").open("a") as findings:
        findings.write(json.dumps(finding) + "\n")


def mismatch(text: str) -> None:
    report(mismatch=f"{text} (at {get_sim_time('ns'):.0f} ns)")
    if PLAN.get("stop_at_mismatch"):
        os._exit(0)


@cocotb.test()
async def units(dut: Any) -> None:
    """Each node, quantizer and converter on its own."""
    dut.clk.value = dut.s_axis_tvalid.value = dut.m_axis_tready.value = 0
    kept: dict[str, int] = {}
    for unit in PLAN["units"]:
        if difference := await _unit_difference(dut, unit, kept):
            mismatch(f"{unit['name']}: {difference}")
        report(cases=len(unit["cases"]))


async def _unit_difference(dut: Any, unit: dict[str, Any], kept: dict[str, int]) -> str | None:
    given, result = (getattr(dut, f"{side}_{unit['module']}") for side in ("in", "out"))
    clock, step = dut.unit_clk, Timer(1, "ns")
    for number, (word, recalled, expected, compared, keep) in enumerate(unit["cases"]):
        inputs, wanted, mask = int(word, 16), int(expected, 16), int(compared, 16)
        for label, start, ones in recalled:
            inputs |= (kept.get(label, 0) & ones) << start
        given.value = inputs
        for level in (0, 1) * unit["clocks"] * (not unit["serial"]) or (0,):
            clock.value = level
            await step
        bits = str(result.value)
        got, unknown = int(bits.translate(_KNOWN), 2), int(bits.translate(_UNKNOWN), 2)
        for label, start, ones in keep:
            kept[label] = got >> start & ones
        if ((got ^ wanted) | unknown) & mask:
            shown = " ".join(f"{port}={v}" for port, v in _fields(unit["inputs"], inputs).items())
            shown += f" in clock {number}" * unit["serial"]
            if unknown & mask:
                return f"unknown output for {shown}"
            found, right = _fields(unit["outputs"], got & mask), _fields(unit["outputs"], wanted)
            port = next(port for port in found if found[port] != right[port])
            return f"{port} is {found[port]}, not {right[port]}, for {shown}"
        if unit["serial"]:
            clock.value = 1
            await step
    return None


def _fields(ports: dict[str, int], word: int) -> dict[str, int]:
    starts = itertools.accumulate(ports.values(), initial=0)
    return {p: word >> at & (1 << ports[p]) - 1 for p, at in zip(ports, starts, strict=False)}


class Streams:
    """The decoder between an AXI4-Stream source and sink."""

    def __init__(self, dut: Any, *, source_is_reset: bool = True) -> None:
        self.dut = dut
        dut.rst.value = 1
        Clock(dut.clk, PERIOD_NS, "ns").start(start_high=False)
        buses = (AxiStreamBus.from_prefix(dut, name) for name in ("s_axis", "m_axis"))
        source_reset = dut.rst if source_is_reset else None
        self.source = AxiStreamSource(next(buses), dut.clk, source_reset, byte_lanes=1)
        self.sink = AxiStreamSink(next(buses), dut.clk, dut.rst, byte_lanes=1)
        for end in (self.source, self.sink):
            end.log.setLevel(logging.ERROR)

    async def reset(self, clocks: int = 2) -> None:
        self.source.clear()
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, clocks)
        self.dut.rst.value = 0
        self.sink.clear()
        await RisingEdge(self.dut.clk)

    def send(self, words: Sequence[str]) -> None:
        self.source.send_nowait(AxiStreamFrame([int(word, 16) for word in words]))

    async def expect(self, label: str, frame: dict[str, Any]) -> None:
        patience = 20 * (SPAN + 3 * max(BEATS, OUTPUT_BEATS) + 50) * PERIOD_NS
        try:
            packet = await with_timeout(self.sink.recv(compact=False), patience, "ns")
        except SimTimeoutError:
            mismatch(f"{label}: no output")
            raise
        wanted = [int(word, 16) for word in frame["output"]]
        if len(packet.tdata) != len(wanted):
            mismatch(f"{label}: {len(packet.tdata)} beats, not {len(wanted)}")
        elif list(packet.tdata) != wanted:
            beat = next(i for i, word in enumerate(wanted) if packet.tdata[i] != word)
            wrong = packet.tdata[beat] ^ wanted[beat]
            lane = ((wrong & -wrong).bit_length() - 1) // TOP["output_bits"]
            position = beat * TOP["lanes"] + lane
            mismatch(f"{label}: the decision at position {position} differs")
        elif others := set(packet.tuser) - {frame["user"]}:
            mismatch(f"{label}: tuser is {_status(others.pop())}, not {_status(frame['user'])}")

    async def check(self, label: str, indices: Sequence[int]) -> None:
        for index in indices:
            self.send(FRAMES[index % len(FRAMES)]["input"])
        for index in indices:
            await self.expect(f"{label}, frame {index % len(FRAMES)}", FRAMES[index % len(FRAMES)])

    async def expect_silence(self, label: str) -> None:
        await ClockCycles(self.dut.clk, SPAN + 4)
        if not self.sink.empty() or self.sink.active:
            mismatch(f"{label}: an output frame that no input caused")

    async def transfer_times(self, side: str, times: list[int]) -> None:
        """Note the clock of every beat that moves on a stream."""
        valid, ready = getattr(self.dut, f"{side}_tvalid"), getattr(self.dut, f"{side}_tready")
        for clock in itertools.count():
            await RisingEdge(self.dut.clk)
            if valid.value and ready.value:
                times.append(clock)


def _status(user: int) -> str:
    return f"(parity {user & 1}, {user >> 1 & 255} iterations, wrong length {user >> 9})"


def _pauses(seed: int, longest: int) -> Iterator[bool]:
    rng = random.Random(seed)
    while True:
        yield from [True] * (rng.randrange(longest) if rng.random() < 0.5 / BEATS else 0)
        yield rng.random() < 0.3


async def started(dut: Any) -> Streams:
    streams = Streams(dut)
    await streams.reset()
    return streams


@cocotb.test()
async def offered_in_reset(dut: Any) -> None:
    """From power-up, with a source that has no part in the reset."""
    streams = Streams(dut, source_is_reset=False)
    frame = cocotb.start_soon(streams.check("offered in reset", [0]))
    await ClockCycles(dut.clk, 4)
    dut.rst.value = 0
    await frame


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
    streams.source.set_pause_generator(_pauses(PLAN["seed"], BEATS + 4))
    # Long enough for a finished frame to wait behind the one that is being sent.
    streams.sink.set_pause_generator(_pauses(PLAN["seed"] + 1, 3 * TOP["period"][-1] + 8))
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
