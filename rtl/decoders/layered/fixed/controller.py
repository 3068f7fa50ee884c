"""The controller of a layered decoder for one code: passes, iterations and early termination."""

from amaranth.hdl import Mux, Signal
from amaranth.lib import enum

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.ports import Input, Output
from ldpcgen.rtl.decoders.status import STATUS, frame_status
from ldpcgen.rtl.lib.memories import address_bits


class _Decoding(enum.Enum, shape=2):
    """What a pass's nodes do."""

    IDLE = 0
    FIRST_ITERATION = 1
    LATER_ITERATION = 2


class _Checking(enum.Enum, shape=2):
    """Whose syndrome a pass computes."""

    NO_FRAME = 0
    SAME_FRAME = 1
    PREVIOUS_FRAME = 2


class Controller(Block):
    """Counts the clocks of a pass and the iterations, and decides on early termination.

    A pass runs an iteration, and computes the syndrome of the decisions of the pass before. That of
    a frame's last iteration is computed in the next frame's first pass, or in a pass of its own.
    """

    latency = 1

    def __init__(self, clocks: int, iterations: int, folds: int, syndrome_flags: int) -> None:
        self._clocks, self._iterations, self._folds = clocks, iterations, folds
        super().__init__(
            pass_clock=Output(address_bits(clocks), "the control ROM's address"),
            pass_begins=Input(1, "from that ROM: a pass is about to read the channel RAM"),
            syndrome_done=Input(1, "from that ROM: the syndrome of the pass before is complete"),
            channel_read=Input(1, "from that ROM: the pass has read the channel RAM"),
            last_beat_in=Input(1, "the loader takes a packet's last beat", present=folds > 1),
            frame_available=Input(1, "the channel RAM holds a frame"),
            input_has_room=Input(1, "its other bank is empty", present=folds > 1),
            wrong_length=Input(1, "that frame's packet had a wrong length"),
            input_done=Output(1, "that frame's bank is free again"),
            first_pass=Output(1, "this pass is a frame's first"),
            iteration=Output(address_bits(iterations), "its iteration, from 0"),
            previous_iteration=Output(address_bits(iterations), "that of the pass before"),
            unsatisfied=Input(syndrome_flags, "any bit: a parity check fails"),
            output_valid=Input(1, "a column of the previous pass's results is ready"),
            output_wr_en=Output(1, "store it in the output RAM"),
            frame_done=Output(1, "that RAM's bank holds a frame's final results"),
            status=Output(STATUS.size, "with frame_done: the frame's m_axis_tuser"),
            frame_unloaded=Input(1, "a frame's last beat has left"),
        )

    def build(self, m: Body) -> None:
        decoding = Signal(_Decoding)
        checking = Signal(_Checking)
        next_frame_ready = self._admission(m)
        any_failed = Signal()
        decoding_bad_packet = Signal()
        checking_bad_packet = Signal()
        parity_ok = m.named("parity_ok", ~any_failed & ~self.unsatisfied.any())
        at_limit = m.named("at_limit", self.iteration == self._iterations - 1)
        was_at_limit = m.named("was_at_limit", checking == _Checking.PREVIOUS_FRAME)
        terminates = m.named(
            "terminates_early",
            (checking == _Checking.SAME_FRAME) & (parity_ok | checking_bad_packet),
        )
        unfinished = m.named("unfinished", (decoding != _Decoding.IDLE) & ~terminates)
        iterations = Mux(was_at_limit, self._iterations, self.iteration)
        m.d.comb += [
            self.first_pass.eq(decoding == _Decoding.FIRST_ITERATION),
            self.input_done.eq(self.channel_read & self.first_pass),
            self.output_wr_en.eq(self.output_valid & (checking != _Checking.NO_FRAME)),
            self.frame_done.eq(self.syndrome_done & (terminates | was_at_limit)),
            self.status.eq(frame_status(parity_ok, iterations, checking_bad_packet)),
        ]
        m.d.sync += any_failed.eq(~self.syndrome_done & ~parity_ok)
        with m.If(self.pass_begins):
            m.d.sync += self.previous_iteration.eq(self.iteration)
        with m.If(self.syndrome_done):
            m.d.sync += checking_bad_packet.eq(decoding_bad_packet)
            with m.If(unfinished & ~at_limit):
                m.d.sync += [
                    decoding.eq(_Decoding.LATER_ITERATION),
                    checking.eq(_Checking.SAME_FRAME),
                    self.iteration.eq(self.iteration + 1),
                ]
            with m.Else():
                m.d.sync += [decoding.eq(_Decoding.IDLE), checking.eq(_Checking.NO_FRAME)]
                m.d.sync += [self.iteration.eq(0), decoding_bad_packet.eq(self.wrong_length)]
                with m.If(next_frame_ready):
                    m.d.sync += decoding.eq(_Decoding.FIRST_ITERATION)
                with m.If(unfinished):
                    m.d.sync += checking.eq(_Checking.PREVIOUS_FRAME)
        stops = m.named("stops", self.syndrome_done & ~unfinished & ~next_frame_ready)
        running = Signal()
        last_clock = Signal()
        m.d.sync += [
            running.eq((running | next_frame_ready) & ~stops),
            last_clock.eq(self.pass_clock == self._clocks - 2),
            self.pass_clock.eq(Mux(running & ~last_clock & ~stops, self.pass_clock + 1, 0)),
        ]

    def _admission(self, m: Body) -> Signal:
        """Whether the coming pass could begin a frame. That takes a bank of the output RAM for its
        results too, so that no pass ever has to wait."""
        frames_inside = Signal(2)
        m.d.sync += frames_inside.eq(frames_inside + self.input_done - self.frame_unloaded)
        is_ready = self.frame_available & ~frames_inside[1]
        if self._folds > 1:
            # A frame's last words are written after its last beat.
            left = Signal(range(self._folds + 1), name="writes_left")
            m.d.sync += left.eq(Mux(self.last_beat_in, self._folds, left - left.any()))
            is_ready &= m.named("is_written", ~self.input_has_room | ~left[1:].any())
        next_frame_ready = Signal()
        with m.If(self.pass_begins):
            m.d.sync += next_frame_ready.eq(is_ready)
        return next_frame_ready
