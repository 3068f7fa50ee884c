"""The controller of a folded decoder: passes, iterations and early termination."""

from amaranth.hdl import Mux, Signal

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.ports import Input, Output
from ldpcgen.rtl.decoders.status import STATUS, frame_status
from ldpcgen.rtl.lib.memories import address_bits


class FoldedController(Block):
    """Runs passes over the matrix. Pass 0 forwards the channel; pass i finishes iteration i."""

    latency = 1

    def __init__(self, clocks: int, iterations: int, parallelism: int) -> None:
        self._clocks, self._iterations = clocks, iterations
        super().__init__(
            input_waits=Input(1, "the channel RAM holds a frame"),
            wrong_length=Input(1, "that frame's packet had a wrong length"),
            output_has_room=Input(1, "the decision RAM has an empty bank"),
            pass_clock=Output(address_bits(clocks), "the control ROM's address"),
            pass_number=Output(iterations.bit_length(), "counts a frame's passes, from 0"),
            first_pass=Output(1, "pass_number was 0 a clock ago"),
            syndrome=Input(parallelism, "a bit for each check node: its decisions' parity"),
            syndrome_valid=Input(1, "syndrome was that of whole checks a clock ago"),
            frame_done=Output(1, "a pulse: the decision RAM holds a frame's final decisions"),
            status=Output(STATUS.size, "with frame_done: the frame's m_axis_tuser"),
        )

    def build(self, m: Body) -> None:
        running = Signal()
        last_clock = Signal()
        unsatisfied = Signal()
        any_odd = m.registered("any_odd_parity", self.syndrome.any())
        at_limit = self.pass_number == self._iterations
        terminates = m.named("terminates", ~self.first_pass & (~unsatisfied | at_limit))
        m.d.comb += [
            self.frame_done.eq(last_clock & (self.wrong_length | terminates)),
            self.status.eq(frame_status(~unsatisfied, self.pass_number, self.wrong_length)),
        ]
        m.d.sync += [
            running.eq(Mux(running, ~self.frame_done, self.input_waits & self.output_has_room)),
            self.pass_clock.eq(Mux(running & ~last_clock, self.pass_clock + 1, 0)),
            last_clock.eq(self.pass_clock == self._clocks - 2),
            self.pass_number.eq(Mux(running, self.pass_number + last_clock, 0)),
            self.first_pass.eq(self.pass_number == 0),
            unsatisfied.eq(~last_clock & (unsatisfied | self.syndrome_valid & any_odd)),
        ]
