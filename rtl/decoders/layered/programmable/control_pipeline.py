"""From a visit's word to the controls of the pipeline, whose stages are `layered.datapath`'s.

-12  the walker is at the visit     -6  its word and its turn are known
-10  its word comes out of the ROM  -4  and the trail, which the word's last visit left
"""

from amaranth.hdl import Cat, Const, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.circuit.block import Block, Body, fitted
from ldpcgen.rtl.lib.memories import READ_CLOCKS, address_bits
from ldpcgen.rtl.lib.table_rom import Fields

from .address_generator import walk_fields
from .code_roms import Programs

WALKED = -12
_READ, _MET, _TRAILED = WALKED + READ_CLOCKS, -6, -4
# Each RAM: what addresses it, the stage that writes, counted from the shifter's end, and the stage
# that needs its data, counted from the shifter's start or, with True, its end.
RAMS = {
    "extrinsic": ("place", 1, (-1, False)),
    "sent": ("place", 1, (-2, False)),
    "decision": ("place", 0, (0, False)),
    "state": ("step", 2, (-2, False)),
    "minima": ("step", 2, (-1, True)),
    "kept": ("edge", None, (-1, True)),
}
_FLAGS = (
    "negated punctured shortened lone from_channel decides_anew forget silent check_first "
    "check_negated test_first test_last test_negated ends_pass ends_fresh result result_negated"
)
_STAIR_FLAGS = "absent", "absent_tie", "test_tie", "unanswered", "last_is_lone"


class _Pipeline:
    """Values that follow their visit from stage to stage."""

    def __init__(self, m: Body) -> None:
        self._m = m
        self._taps: dict[str, tuple[int, list[Value], bool]] = {}

    def put(self, stage: int, *, resets: bool = False, **values: Value) -> None:
        self._taps |= {name: (stage, [value], resets) for name, value in values.items()}

    def __call__(self, name: str, stage: int) -> Value:
        first, taps, resets = self._taps[name]
        if isinstance(taps[0], Const) or not len(taps[0]):
            return taps[0]
        while len(taps) <= stage - first:
            label = f"{name}_at_{first + len(taps)}".replace("-", "minus_")
            taps.append(Signal(taps[0].shape(), name=label, reset_less=not resets))
            self._m.d.sync += taps[-1].eq(taps[-2])
        return taps[stage - first]


def address_widths(programs: Programs) -> dict[str, int]:
    return {
        by: address_bits(depth << programs.sizes.fold_bits) for by, depth in programs.depths.items()
    }


def trail_fields(programs: Programs, table_bits: int) -> Fields:
    widths = address_widths(programs)
    turn = programs.sizes.nodes.bit_length()
    return Fields(
        {"turn": turn, "step": widths["step"], "edge": widths["edge"], "table": table_bits}
        | {"lacks": int(bool(programs.sizes.interleaved))}
    )


class Conductor(Block):
    """Gives each control of the nodes, shifters and RAMs in the clock in which it counts.

    Members
    -------
    walk, visit, shift_address, shift : In, Out
        The walker's state, and the words of the ROMs of visits and of shifts.
    trail, new_trail : In, Out
        A word of bits keeps how its last visit turned it, and where that one's answer is.
    """

    latency = 1

    def __init__(self, programs: Programs, table_bits: int) -> None:
        self._programs, self._trail = programs, trail_fields(programs, table_bits)
        widths, turn = address_widths(programs), programs.sizes.nodes.bit_length()
        inputs = {"job": len(programs.job), "walk": len(walk_fields(programs))}
        inputs |= {"visit": programs.visits.word_bits, "shift": programs.shifts.word_bits}
        inputs["trail"] = len(self._trail)
        outputs = {"shift_address": programs.shifts.address_bits, "new_trail": len(self._trail)}
        for name, by in {"trail": "place", **{n: ram[0] for n, ram in RAMS.items()}}.items():
            outputs |= {f"write_{name}": 1, f"{name}_to": widths[by], f"{name}_from": widths[by]}
        outputs |= dict.fromkeys(("channel_from", "result_to"), widths["column"])
        outputs |= {"amount": turn, "result_turn": turn} | dict.fromkeys(_FLAGS.split(), 1)
        outputs |= dict.fromkeys(_STAIR_FLAGS, int(bool(programs.sizes.interleaved)))
        outputs |= dict.fromkeys(("answer_table", "old_table"), table_bits)
        super().__init__(
            {name: In(bits) for name, bits in inputs.items()}
            | {name: Out(bits) for name, bits in outputs.items()}
        )

    def build(self, m: Body) -> None:
        at, shift = _Pipeline(m), self._programs.shift
        self._follow(m, at)
        flags = {
            "from_channel": ("loads", 0),
            "decides_anew": ("opens", 0),
            "forget": ("forget", shift - 1),
            "silent": ("forget", shift),
            "check_first": ("first", shift + 2),
            "check_negated": ("odd", shift + 2),
            "test_first": ("first", shift),
            "test_last": ("ends_step", shift),
            "test_negated": ("odd", shift),
            "ends_pass": ("ends_pass", shift + 1),
            "ends_fresh": ("fresh", shift + 1),
            "result": ("gives", shift),
            "result_negated": ("negated", shift),
            "result_to": ("word", shift),
            "result_turn": ("back", 0),
            "channel_from": ("word", -1 - READ_CLOCKS),
            "absent": ("absent", shift),
            "absent_tie": ("negated", shift + 1),
            "test_tie": ("negated", shift),
            "unanswered": ("source_lacks", -1),
            "last_is_lone": ("last_is_lone", -1),
            "amount": ("amount", 0),
            "answer_table": ("source_table", -1),
            "old_table": ("table", shift),
            "write_trail": ("writes", _TRAILED),
            "trail_to": ("place", _TRAILED),
            "trail_from": ("source_place", _MET),
        } | {name: (name, -1) for name in ("negated", "punctured", "shortened", "lone")}
        for name, (by, written, (needed, is_old)) in RAMS.items():
            read = needed + shift * is_old - self._programs.read_clocks(by)
            flags[f"{name}_from"] = f"{'owner' if is_old else 'source'}_{by}", read
            if written is None:
                flags |= {f"write_{name}": ("keeps", -2), f"{name}_to": (f"source_{by}", -2)}
            else:
                event = "writes" if by == "place" else "ends_step"
                flags[f"write_{name}"] = event, shift + written
                flags[f"{name}_to"] = by, shift + written
        ports = {port.name: port.signal for port in self.ports}
        m.d.comb += [ports[name].eq(at(*tap)) for name, tap in flags.items() if name in ports]

    def _follow(self, m: Body, at: _Pipeline) -> None:
        programs, widths = self._programs, address_widths(self._programs)
        job, walk = programs.job.read(self.job), walk_fields(programs).read(self.walk)
        visit, shift = programs.visits.read(self.visit), programs.shifts.read(self.shift)
        fold_bits, turn_bits = programs.sizes.fold_bits, len(self.amount)

        def address(by: str, fold: Value, item: Value) -> Value:
            word: Value = fitted(Cat(fold, item), widths[by])
            return word

        at.put(WALKED, **vars(walk))
        at.put(WALKED, resets=True, visiting=walk.visiting, ends_pass=walk.ends_pass)
        at.put(WALKED, ends_step=walk.visiting & walk.last)
        at.put(_READ, **vars(visit))
        visiting, fresh, fold = (at(name, _READ) for name in ("visiting", "fresh", "fold"))
        at.put(
            _READ,
            writes=visiting & visit.owns,
            gives=visiting & visit.opens,
            absent=visit.lacks & (fold == 0),
            loads=fresh & visit.opens,
            forget=fresh & visit.unheard,
            keeps=visiting & visit.makes & ~(fresh & visit.opens),
            step=address("step", fold, at("number", _READ)),
            owner_edge=address("edge", fold, visit.circulant),
        )
        m.d.sync += self.shift_address.eq(job.first_shift + visit.circulant)

        # A shift s takes fold w to word (w + s) mod folds, which it turns by (w + s) / folds.
        before = _MET - 1
        total = m.named("total", at("fold", before) + shift.onward)
        carries = m.named("carries", total > job.last_fold) if fold_bits else Const(0, 1)
        met = Mux(carries, total + ~fitted(job.last_fold, fold_bits), total)[:fold_bits]
        met = m.named("met", met) if fold_bits else Cat()
        column, number = at("column", before), at("number", before)
        owner = (number + at("ahead", before) - at("behind", before)).as_unsigned()
        at.put(
            before,
            turn=fitted(shift.turns + carries, turn_bits),
            last_is_lone=at("lone", before) | at("ends_stairs", before) & (met == job.last_fold),
            word=address("column", met, column),
            place=address("place", met, column + at("write_spare", before)),
            source_place=address("place", met, column + at("read_spare", before)),
            owner_step=address("step", at("fold", before), owner),
        )
        own = {name: at(name, _TRAILED) for name in ("turn", "step", "table")}
        own |= {"edge": at("owner_edge", _TRAILED), "lacks": at("absent", _TRAILED)}
        m.d.comb += self.new_trail.eq(self._trail.word(**own))
        trail = vars(self._trail.read(self.trail))
        at.put(_TRAILED, **{f"source_{name}": value for name, value in trail.items()})
        at.put(-3, difference=at("turn", -3) - at("source_turn", -3))
        difference = at("difference", -2)
        at.put(-2, onward=(difference + Mux(difference[-1], job.active, 0))[:turn_bits])
        at.put(-1, amount=Mux(at("loads", -1), at("turn", -1), at("onward", -1)))
        at.put(-1, back=(job.active - at("source_turn", -1))[:turn_bits])
