"""The control of the passes, and of the two banks of frame memory."""

from typing import Any

from amaranth.hdl import Cat, Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.decoders.status import STATUS, frame_status
from ldpcgen.rtl.lib.memories import address_bits


class Sequencer(Block):
    """Runs passes over the matrix. Pass 0 forwards the channel; pass i finishes iteration i.

    `odd` has the parity of a word of checks, which is final a clock before `judge`.
    """

    latency = 1

    def __init__(self, clocks: int, iterations: int, parallelism: int) -> None:
        self._clocks, self._iterations = clocks, iterations
        inputs = dict.fromkeys(("loaded", "malformed", "unloaded", "judge"), In(1)) | {
            "odd": In(parallelism)
        }
        flags = dict.fromkeys(("free", "offered", "forward", "bank", "output_bank"), Out(1))
        words = {
            "step": Out(address_bits(clocks)),
            "pass_number": Out(iterations.bit_length()),
            "user": Out(STATUS.size),
        }
        super().__init__(inputs | flags | words)

    def build(self, m: Body) -> None:
        input_bank, running, ending, unsatisfied = (
            Signal(name=name) for name in ("input_bank", "running", "ending", "unsatisfied")
        )
        waiting, wrong_length, decoded = (
            Signal(2, name=name) for name in ("waiting", "wrong_length", "decoded")
        )
        users = [Signal(STATUS.size, name=f"user_{bank}", reset_less=True) for bank in range(2)]
        any_odd = Signal(reset_less=True)

        def of(flags: Signal, bank: Signal) -> Any:
            return Mux(bank, flags[1], flags[0])

        def at(bank: Signal, event: Any) -> Any:
            return Cat(event & ~bank, event & bank)

        malformed = m.named("is_malformed", of(wrong_length, self.bank))
        finished = ~self.forward & (~unsatisfied | (self.pass_number == self._iterations))
        done = m.named("done", ending & (malformed | finished))
        arrived = m.named("arrived", at(input_bank, self.loaded))
        m.d.comb += [
            self.free.eq(~of(waiting, input_bank)),
            self.offered.eq(of(decoded, self.output_bank)),
            self.user.eq(Mux(self.output_bank, users[1], users[0])),
        ]
        m.d.sync += [
            input_bank.eq(input_bank ^ self.loaded),
            self.bank.eq(self.bank ^ done),
            self.output_bank.eq(self.output_bank ^ self.unloaded),
            waiting.eq((waiting | arrived) & ~at(self.bank, done)),
            wrong_length.eq(wrong_length & ~arrived | arrived & self.malformed.replicate(2)),
            decoded.eq((decoded | at(self.bank, done)) & ~at(self.output_bank, self.unloaded)),
            running.eq(Mux(running, ~done, of(waiting & ~decoded, self.bank))),
            self.step.eq(Mux(running & ~ending, self.step + 1, 0)),
            ending.eq(self.step == self._clocks - 2),
            self.pass_number.eq(Mux(running, self.pass_number + ending, 0)),
            self.forward.eq(self.pass_number == 0),
            any_odd.eq(self.odd.any()),
            unsatisfied.eq(~ending & (unsatisfied | self.judge & any_odd)),
        ]
        for bank, user in enumerate(users):
            verdict = frame_status(~unsatisfied, self.pass_number, malformed)
            m.d.sync += user.eq(Mux(ending & (self.bank == bank), verdict, user))
