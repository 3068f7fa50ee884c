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
PERIOD_NS = 10


def report(**finding: Any) -> None:
    with Path("findings.jsonl").open("a") as findings:
        findings.write(json.dumps(finding) + "\n")


def mismatch(text: str) -> None:
    report(mismatch=f"{text} (at {get_sim_time('ns'):.0f} ns)")
    if PLAN.get("stop_at_mismatch"):
        os._exit(0)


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

    def send(self, words: Sequence[str], setting: int | None = None) -> None:
        """Only the first beat has the setting. The others must be ignored."""
        users = None
        if setting is not None:
            users = [setting] + [setting ^ (1 << len(self.dut.s_axis_tuser)) - 1] * (len(words) - 1)
        self.source.send_nowait(AxiStreamFrame([int(word, 16) for word in words], tuser=users))

    async def expect(self, label: str, frame: dict[str, Any]) -> None:
        beats = max(len(FRAMES[0]["input"]), len(frame["output"]))
        patience = 20 * (PLAN["span"] + 3 * beats + 50) * PERIOD_NS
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
            frame = FRAMES[index % len(FRAMES)]
            self.send(frame["input"], frame.get("setting"))
        for index in indices:
            await self.expect(f"{label}, frame {index % len(FRAMES)}", FRAMES[index % len(FRAMES)])

    async def expect_silence(self, label: str) -> None:
        await ClockCycles(self.dut.clk, PLAN["span"] + 4)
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
    more = f", invalid {user >> 10 & 1}, ID {user >> 16}" * ("setting" in TOP)
    return f"(parity {user & 1}, {user >> 1 & 255} iterations, wrong length {user >> 9 & 1}{more})"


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


async def offer_in_reset(dut: Any, index: int) -> None:
    """From power-up, with a source that has no part in the reset."""
    streams = Streams(dut, source_is_reset=False)
    frame = cocotb.start_soon(streams.check("offered in reset", [index]))
    await ClockCycles(dut.clk, 4)
    dut.rst.value = 0
    await frame
