"""The control of a frame's passes."""

from amaranth.hdl import Const, Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.circuit.block import Block, Body

from .code_roms import Programs
from .frame_config import STATUS


class FrameSequencer(Block):
    """Takes a frame from the loader, and offers it to the unloader once a pass finds that the
    decisions of the pass before hold, or are the last. What the pipeline has begun by then is void.

    Members
    -------
    loaded, new_job, takes, job : In, Out
        A frame waits, with its job; it is taken; the job under way.
    ends_pass, ends_fresh, odd : In
        The last check of a pass is tested; it was a frame's first pass; a check of a group fails.
    arrives, store, bank : In, Out
        A word of results arrives, and is to be stored.
    finished, status, unloading : Out, In
        The frame is offered until the unloader is free.
    """

    latency = 1

    def __init__(self, programs: Programs, groups: int) -> None:
        self._job, size = programs.job, len(programs.job)
        events = "loaded", "ends_pass", "ends_fresh", "arrives", "unloading"
        flags = "takes", "runs", "store", "bank", "finished"
        words = {"new_job": In(size), "odd": In(groups), "job": Out(size)}
        super().__init__(
            dict.fromkeys(events, In(1))
            | dict.fromkeys(flags, Out(1))
            | words
            | {"status": Out(len(STATUS))}
        )

    def build(self, m: Body) -> None:
        busy, started, testing, failed, parity_ok = (
            Signal(name=name) for name in ("busy", "started", "testing", "failed", "parity_ok")
        )
        job = self._job.read(self.job)
        count = Signal(len(job.limit), name="iterations")
        holds = m.named("holds", ~failed & ~self.odd.any())
        at_limit = m.registered("at_limit", count == job.limit)
        done = m.named("done", self.ends_pass & testing & (holds | at_limit))
        counts = m.named("counts", self.ends_pass & (self.ends_fresh | testing) & ~done)
        is_bad = m.named("is_bad", job.invalid | job.wrong_length)
        leaves = m.named("leaves", self.finished & ~self.unloading)
        m.d.sync += [
            self.job.eq(Mux(self.takes, self.new_job, self.job)),
            started.eq(self.takes),
            busy.eq(self.takes | busy & ~leaves),
            self.runs.eq(started & ~is_bad | self.runs & ~done),
            testing.eq(counts | testing & ~done),
            failed.eq(~self.ends_pass & ~holds),
            count.eq(Mux(self.takes, 0, count + counts)),
            parity_ok.eq(Mux(done, holds, parity_ok & ~self.takes)),
            self.finished.eq(started & is_bad | done | self.finished & ~leaves),
            self.bank.eq(self.bank ^ leaves),
        ]
        flags = {"wrong_length": job.wrong_length & ~job.invalid, "invalid": job.invalid}
        m.d.comb += [
            self.takes.eq(self.loaded & ~busy),
            self.store.eq(self.arrives & testing),
            self.status.eq(
                STATUS.word(
                    parity_ok=parity_ok, iterations=count, **flags, zeros=Const(0), id=job.id
                )
            ),
        ]
