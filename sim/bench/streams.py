"""What all cocotb tests use: the plan that `verdict` wrote, and the two streams."""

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
from cocotb.triggers import ClockCycles, RisingEdge, SimTimeoutError, with_timeout
from cocotb.utils import get_sim_time
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

PLAN = json.loads(Path("plan.json").read_text())
TOP, FRAMES = PLAN["top"], PLAN["frames"]
# Clocks that are enough for any one frame.
SPAN = max(frame["longest"] + len(frame["input"]) for frame in FRAMES)
PERIOD_NS = 10


def report(**finding: Any) -> None:
    with Path("findings.jsonl").open("a") as findings:
        findings.write(json.dumps(finding) + "\n")


def mismatch(text: str) -> None:
    report(mismatch=f"{text} (at {get_sim_time('ns'):.0f} ns)")
    if PLAN.get("stop_at_mismatch"):
        os._exit(0)


class Streams:
    """The core between an AXI4-Stream source and sink."""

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

    def send(self, frame: dict[str, Any]) -> None:
        """Only the first beat has the configuration. The others must be ignored."""
        words, users = [int(word, 16) for word in frame["input"]], None
        if TOP["config"]:
            inverted = frame["config"] ^ (1 << len(self.dut.s_axis_tuser)) - 1
            users = [frame["config"], *[inverted] * (len(words) - 1)]
        self.source.send_nowait(AxiStreamFrame(words, tuser=users))

    async def expect(self, label: str, frame: dict[str, Any]) -> None:
        patience = 20 * (SPAN + 3 * len(frame["output"]) + 50) * PERIOD_NS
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

    async def check(self, label: str, indices: Sequence[int], frames: list[Any] = FRAMES) -> None:
        numbers = [index % len(frames) for index in indices]
        for number in numbers:
            self.send(frames[number])
        for number in numbers:
            name = f" ({frames[number]['name']})" if TOP["config"] else ""
            await self.expect(f"{label}, frame {number}{name}", frames[number])

    async def expect_silence(self, label: str) -> None:
        await ClockCycles(self.dut.clk, SPAN + 4)
        if not self.sink.empty() or self.sink.active:
            mismatch(f"{label}: an output frame that no input caused")

    def transfer_times(self) -> tuple[list[int], list[int]]:
        """Lists that from now on get the clock of each beat that moves, in and out."""
        dut, taken, sent = self.dut, list[int](), list[int]()

        async def watch() -> None:
            for clock in itertools.count():
                await RisingEdge(dut.clk)
                if dut.s_axis_tvalid.value and dut.s_axis_tready.value:
                    taken.append(clock)
                if dut.m_axis_tvalid.value and dut.m_axis_tready.value:
                    sent.append(clock)

        cocotb.start_soon(watch())
        return taken, sent


def _status(user: int) -> str:
    fields = (
        f"{name} {user >> low & (1 << bits) - 1}" for name, (low, bits) in TOP["status"].items()
    )
    return f"({', '.join(fields)})"


def pauses(seed: int, longest: int, beats: int) -> Iterator[bool]:
    """Short ones all the time, and a long one about once in two frames of so many beats."""
    rng = random.Random(seed)
    while True:
        yield from [True] * (rng.randrange(longest) if rng.random() < 0.5 / beats else 0)
        yield rng.random() < 0.3


async def started(dut: Any) -> Streams:
    streams = Streams(dut)
    await streams.reset()
    return streams
