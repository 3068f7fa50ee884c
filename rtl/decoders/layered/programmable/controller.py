"""The controller of a family's core: a frame's passes, and early termination."""

from amaranth.hdl import Cat, Const, Mux, Signal, Value
from amaranth.lib import enum

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.ports import Input, Output

from .code_roms import CodeRoms
from .frame_config import FAMILY_STATUS
from .unloader import UNLOADER_FIELDS

_FRAME_FIELDS = "id iteration_limit bank"
_DECODER_FIELDS = f"shift_rom_base active_lanes first_layer {_FRAME_FIELDS}"


class _State(enum.Enum, shape=3):
    IDLE = 0b000
    CHECK_FRAME = 0b001
    FIRST_PASS = 0b100
    LATER_PASS = 0b110
    DONE = 0b010


class FrameController(Block):
    """Takes a frame from the loader, runs its passes, and hands it to the unloader.

    Each pass after the first computes the syndrome of the decisions of the pass before. The frame
    is done when that is zero, or at the iteration limit. What the pipeline has begun is then void.

    The pass after the last iteration needs no messages. If a frame of the same code waits, and the
    unloader is idle, that pass is also the new frame's first: the two frames overlap.
    """

    latency = 1

    def __init__(self, roms: CodeRoms, syndrome_flags: int) -> None:
        self.config_word = roms.parameters.only(f"{_DECODER_FIELDS} {UNLOADER_FIELDS}")
        super().__init__(
            frame_loaded=Input(1, "the loader holds a frame"),
            next_config=Input(self.config_word, "of that frame"),
            frame_taken=Output(1, "that frame is taken"),
            config=Output(self.config_word, "of the current frame"),
            run=Output(1, "the address generator is to run"),
            issued_pass=Input(1, "it issues the last entry of a pass"),
            ends_pass=Input(1, "the syndrome of a pass is complete"),
            first_pass=Input(1, "that pass is a frame's first"),
            unsatisfied=Input(syndrome_flags, "any bit: a parity check fails"),
            output_valid=Input(1, "a column of the previous pass's results is ready"),
            output_wr_en=Output(1, "store it in the output RAM"),
            output_bank=Output(1, "the bank of the output RAM that the current frame has"),
            frame_done=Output(1, "its results are final; high until the unloader is free"),
            status=Output(FAMILY_STATUS.size, "with frame_done: the frame's m_axis_tuser"),
            unloader_busy=Input(1, "the unloader still sends the frame before"),
        )

    def build(self, m: Body) -> None:
        config = self.config
        state = Signal(_State)
        iterations = Signal(len(config.iteration_limit))
        any_failed = Signal()
        parity_flag = Signal()
        overlaps = Signal()
        next_begins = m.named("next_begins", self._may_overlap(m, state) & ~overlaps)
        parity_ok = m.named("parity_ok", ~any_failed & ~self.unsatisfied.any())
        at_limit = m.registered("at_limit", iterations == config.iteration_limit)
        was_first = m.registered("was_first_pass", self.first_pass)
        m.d.sync += any_failed.eq(~self.ends_pass & ~parity_ok)
        with m.If(self.frame_taken):
            m.d.sync += [config.eq(self.next_config), overlaps.eq(next_begins)]
        with m.Switch(state):
            with m.Case(_State.IDLE), m.If(self.frame_loaded):
                m.d.sync += [iterations.eq(0), parity_flag.eq(0), state.eq(_State.CHECK_FRAME)]
            with m.Case(_State.CHECK_FRAME):
                with m.If(config.invalid | config.wrong_length):
                    m.d.sync += state.eq(_State.DONE)
                with m.Else():
                    m.d.sync += state.eq(_State.FIRST_PASS)
            # The end of a void pass of the frame before may still be in the pipeline.
            with m.Case(_State.FIRST_PASS), m.If(self.ends_pass & self.first_pass):
                m.d.sync += [iterations.eq(1), state.eq(_State.LATER_PASS)]
            with m.Case(_State.LATER_PASS), m.If(self.ends_pass):
                with m.If(parity_ok | Mux(overlaps, self.first_pass, at_limit)):
                    m.d.sync += [parity_flag.eq(parity_ok), state.eq(_State.DONE)]
                with m.Else():
                    m.d.sync += iterations.eq(iterations + 1)
            with m.Case(_State.DONE), m.If(~self.unloader_busy):
                m.d.sync += [self.output_bank.eq(~self.output_bank), state.eq(_State.IDLE)]
                with m.If(overlaps):
                    # The new frame's first pass is not over if the old frame stopped early.
                    m.d.sync += [overlaps.eq(0), iterations.eq(1)]
                    m.d.sync += state.eq(Mux(was_first, _State.LATER_PASS, _State.FIRST_PASS))
        status = FAMILY_STATUS.join(
            parity_ok=parity_flag,
            iterations=iterations,
            wrong_length=config.wrong_length & ~config.invalid,
            invalid=config.invalid,
            reserved=Const(0),
            id=m.registered("frame_id", config.id, ~overlaps),
        )
        m.d.comb += [
            self.frame_taken.eq(self.frame_loaded & (state == _State.IDLE) | next_begins),
            self.run.eq((state == _State.FIRST_PASS) | (state == _State.LATER_PASS) | overlaps),
            self.output_wr_en.eq(self.output_valid & (state == _State.LATER_PASS)),
            self.frame_done.eq(state == _State.DONE),
            self.status.eq(status),
        ]

    def _may_overlap(self, m: Body, state: Value) -> Value:
        """High in the clock after the last iteration is issued, if the next frame can follow."""
        config, waiting = self.config, self.next_config
        left = Signal(len(config.iteration_limit), name="iterations_to_issue")
        with m.If(self.frame_taken):
            m.d.sync += left.eq(waiting.iteration_limit)
        with m.Elif(self.issued_pass & left.any()):
            m.d.sync += left.eq(left - 1)
        fields = (name for name, _ in self.config_word if name not in _FRAME_FIELDS.split())
        same_code = Cat(config[name] == waiting[name] for name in fields).all()
        follows = self.issued_pass & (left == 1) & self.frame_loaded & same_code
        is_ready = (state == _State.LATER_PASS) & ~self.unloader_busy
        return m.named("may_overlap", m.registered("follows", follows) & is_ready)
