"""The control of a layered decoder's passes, and of the two banks at each end."""

from typing import Any

from amaranth.hdl import Cat, Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.lib.axi_stream import USER_BITS, status
from ldpcgen.rtl.lib.memories import address_bits


class PassSequencer(Block):
    """A pass runs an iteration, and tests the decisions of the pass before. Those of a frame's last
    iteration are tested in the next frame's first pass, or else in a pass of their own.

    Members
    -------
    loaded, malformed, free, input_bank : In, Out
        A frame has come in; there is room for one; the bank of the one that waits.
    begins, decides, releases : In
        A pass is about to read; the one before is judged, and this one's work is chosen; it has
        read the channel's memory.
    odd : In
        Some check of a group fails.
    fresh, iteration, earlier : Out
        The pass is a frame's first; its iteration, and that of the pass before.
    arrives, store, result_bank : In, Out
        A word of decisions arrives, and is to be stored.
    """

    latency = 1

    def __init__(self, clocks: int, iterations: int, folds: int, groups: int) -> None:
        self._clocks, self._iterations, self._folds = clocks, iterations, folds
        events = "loaded", "malformed", "unloaded", "begins", "decides", "releases", "arrives"
        flags = "free", "offered", "fresh", "store", "input_bank", "result_bank", "output_bank"
        counts = dict.fromkeys(("iteration", "earlier"), Out(address_bits(iterations)))
        words = {"odd": In(groups), "step": Out(address_bits(clocks)), "user": Out(USER_BITS)}
        super().__init__(
            dict.fromkeys(events, In(1)) | dict.fromkeys(flags, Out(1)) | counts | words
        )

    def build(self, m: Body) -> None:
        names = "loading_bank running offer decoding testing testing_last failed bad bad_tested"
        loading, running, offer, decoding, testing, testing_last, failed, bad, bad_tested = (
            Signal(name=name) for name in names.split()
        )
        waiting, wrong_length, decoded, admitted = (
            Signal(2, name=name) for name in ("waiting", "wrong_length", "decoded", "admitted")
        )
        settling = Signal(range(self._folds + 1))
        ending = Signal()
        users = [Signal(USER_BITS, name=f"user_{bank}", reset_less=True) for bank in range(2)]

        def of(flags: Any, bank: Signal) -> Any:
            return Mux(bank, flags[1], flags[0])

        def at(bank: Signal, event: Any) -> Any:
            return Cat(event & ~bank, event & bank)

        holds = m.named("holds", ~failed & ~self.odd.any())
        ends = m.named("ends", testing & (testing_last | bad_tested | holds))
        survives = m.named("survives", decoding & ~(testing & ~testing_last & (bad_tested | holds)))
        at_limit = m.named("at_limit", self.iteration == self._iterations - 1)
        goes_on = m.named("goes_on", survives & ~at_limit)
        admits = m.named("admits", offer & ~goes_on)
        done = m.named("done", self.decides & ends)
        stops = m.named("stops", self.decides & ~survives & ~offer)
        arrived = m.named("arrived", at(loading, self.loaded))
        released = m.named("released", self.releases & self.fresh)
        # A frame's last words are written after its last beat.
        whole = of(waiting, self.input_bank) & (waiting.all() | ~settling[1:].any())
        m.d.comb += [
            self.free.eq(~of(waiting, loading)),
            self.offered.eq(of(decoded, self.output_bank)),
            self.user.eq(of(users, self.output_bank)),
            self.store.eq(self.arrives & testing),
        ]
        m.d.sync += [
            loading.eq(loading ^ self.loaded),
            self.input_bank.eq(self.input_bank ^ released),
            self.result_bank.eq(self.result_bank ^ done),
            self.output_bank.eq(self.output_bank ^ self.unloaded),
            waiting.eq((waiting | arrived) & ~at(self.input_bank, released)),
            wrong_length.eq(wrong_length & ~arrived | arrived & self.malformed.replicate(2)),
            settling.eq(Mux(self.loaded, self._folds, settling - settling.any())),
            decoded.eq(
                (decoded | at(self.result_bank, done)) & ~at(self.output_bank, self.unloaded)
            ),
            admitted.eq(admitted + released - self.unloaded),
            running.eq((running | offer) & ~stops),
            self.step.eq(Mux(running & ~ending & ~stops, self.step + 1, 0)),
            ending.eq(self.step == self._clocks - 2),
            failed.eq(~self.decides & ~holds),
        ]
        with m.module.If(self.begins):
            # A frame is admitted only with a bank for its results, so no pass ever has to wait.
            m.d.sync += [offer.eq(whole & ~admitted[1]), self.earlier.eq(self.iteration)]
        with m.module.If(self.decides):
            m.d.sync += [
                decoding.eq(goes_on | offer),
                self.fresh.eq(admits),
                self.iteration.eq(Mux(goes_on, self.iteration + 1, 0)),
                testing.eq(survives),
                testing_last.eq(at_limit),
                bad.eq(Mux(goes_on, bad, of(wrong_length, self.input_bank))),
                bad_tested.eq(bad),
            ]
        verdict = status(holds, Mux(testing_last, self._iterations, self.iteration), bad_tested)
        for bank, user in enumerate(users):
            judged = self.decides & testing & (self.result_bank == bank)
            m.d.sync += user.eq(Mux(judged, verdict, user))
