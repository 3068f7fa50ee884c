"""A frame's status, which leaves in `m_axis_tuser`."""

from amaranth.hdl import Cat, Mux, Value

from ..circuit.word import Field, Word

ITERATION_BITS = 8
STATUS = Word(
    parity_ok=Field(1, "the decisions satisfy every check"),
    iterations=Field(ITERATION_BITS, "how many iterations ran"),
    wrong_length=Field(1, "`tlast` came early or late; the frame is zeros, of the usual length"),
)


def frame_status(parity_ok: Value, iterations: Value, wrong_length: Value) -> Value:
    """A packet of the wrong length reports nothing else."""
    flagged = STATUS.pack({"parity_ok": 0, "iterations": 0, "wrong_length": 1})
    status: Value = Mux(wrong_length, flagged, Cat(parity_ok, iterations))
    return status
