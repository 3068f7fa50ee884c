"""From a schedule entry to the datapath's controls, each at its stage of `stages`.

-12  the address generator issues the entry
-10  its word comes out of the entry ROM
 -7  its shift comes out of the shift ROM, which gives its column and its cyclic shift
 -4  the previous entry of that column comes out of the previous-entry RAM
"""

from amaranth.hdl import Cat, Const, Mux, Value

from ldpcgen.rtl.circuit.block import Block, Body, fitted
from ldpcgen.rtl.circuit.ports import Input, Output
from ldpcgen.rtl.circuit.word import Field, Word
from ldpcgen.rtl.lib.delay_line import DelayLines
from ldpcgen.rtl.lib.memories import READ_CLOCKS, address_bits

from ..datapath import Datapath
from ..stages import Control
from .address_generator import position_word
from .code_roms import CodeRoms

ISSUE_STAGE = -12
_ENTRY_STAGE, _SHIFT_STAGE, _PREVIOUS_STAGE = ISSUE_STAGE + READ_CLOCKS, -7, -4


class ControlPipeline(Block):
    """Computes the RAM addresses and cyclic shifts of each schedule entry, and delays each control
    signal to the stage of the datapath that needs it. NAME_at_S holds NAME at stage S, and an entry
    enters the shifter at stage 0.

    A column is stored in the rotation of its last check. So a RAM keeps, for each column, the
    previous entry: its cyclic shift, and where its c2v messages are.
    """

    latency = 1

    def __init__(self, roms: CodeRoms, datapath: Datapath) -> None:
        self._roms, depths, r = roms, roms.stages.depths, roms.stages.shifter_latency
        shift_bits, bits = roms.sizes.nodes.bit_length(), address_bits(depths.variables)
        table = datapath.controls(shift_bits)
        table |= {name: table[name]._replace(stage=-1) for name in ("shift", "output_shift")}
        is_dvb = int(datapath.missing_edge)
        last = table["degree_one"].width if is_dvb else 0
        read_stage = _PREVIOUS_STAGE - READ_CLOCKS
        self._controls = [
            *table.values(),
            Control("decision_shift", -1, "relative_shift", "of the hard decisions", shift_bits),
            Control("last_lane_degree_one", -1, "last_lane_degree_one", "in DVB's last lane", last),
            Control("ends_pass", r + 1, "ends_pass", "the syndrome of a pass is complete"),
            Control("first_pass", r + 1, "first_pass", "that pass is a frame's first"),
            Control("previous_wr_en", _PREVIOUS_STAGE, "updates", "write the previous-entry RAM"),
            Control("previous_wr_addr", _PREVIOUS_STAGE, "variable_addr", "at this address", bits),
            Control("previous_rd_addr", read_stage, "previous_addr", "its read address", bits),
        ]
        self.control_word = Word(**{c.name: Field(c.width, c.description) for c in self._controls})
        self.previous_word = Word(
            shift=Field(shift_bits, "its cyclic shift"),
            check_addr=Field(address_bits(depths.checks), "its address in the check RAM"),
            edge_addr=Field(address_bits(depths.edges), "its address in the edge RAM"),
            table=Field(table["c2v_table"].width, "its c2v messages' reconstruction values"),
            missing=Field(is_dvb, "its lane 0 has no edge"),
        )
        config = roms.parameters.only("shift_rom_base last_fold active_lanes")
        super().__init__(
            config=Input(config, "of the current frame"),
            position=Input(position_word(roms), f"stage {ISSUE_STAGE}: from the address generator"),
            entry=Input(roms.entries.word, f"stage {_ENTRY_STAGE}: from the entry ROM"),
            shift_addr=Output(roms.shifts.address_bits, "the shift ROM's address"),
            shift=Input(roms.shifts.word, f"stage {_SHIFT_STAGE}: from the shift ROM"),
            previous=Input(self.previous_word, f"stage {_PREVIOUS_STAGE}: the previous entry"),
            current=Output(self.previous_word, "the same of this entry, to be stored in its place"),
            control=Output(self.control_word, "to the datapath, each at its own stage"),
        )

    def build(self, m: Body) -> None:
        entry = DelayLines(m)
        self._decode(m, entry)
        self._address(m, entry)
        self._follow_previous(m, entry)
        for control in self._controls:
            if control.width:
                m.d.comb += self.control[control.name].eq(entry.at(control.field, control.stage))

    def _decode(self, m: Body, entry: DelayLines) -> None:
        position, word, stage = self.position, self.entry, _ENTRY_STAGE
        entry.add(ISSUE_STAGE, resets=True, valid=position.valid, ends_pass=position.ends_pass)
        entry.add(
            ISSUE_STAGE,
            first=position.first,
            last=position.valid & position.last,
            first_pass=position.first_pass,
            fold=position.fold,
            layer=position.number,
            table=position.table,
            sign_init=position.sign_init,
        )
        valid, fold = entry.at("valid", stage), entry.at("fold", stage)
        loads = m.named("loads", entry.at("first_pass", stage) & word.first_use)
        entry.add(stage, **{name: word[name] for name in word.shape().fields})
        entry.add(
            stage,
            updates=valid & word.updates,
            first_use=valid & word.first_use,
            missing=word.missing & (fold == 0),
            loads=loads,
            no_old=entry.at("first_pass", stage) & word.old_from_prev_pass,
            stores_edge=valid & word.stores_edge & ~loads,
            check_addr=_folded(fold, entry.at("layer", stage), self._roms.stages.depths.checks),
            edge_addr=_folded(fold, word.circulant, self._roms.stages.depths.edges),
        )
        m.d.sync += self.shift_addr.eq(self.config.shift_rom_base + word.circulant)

    def _address(self, m: Body, entry: DelayLines) -> None:
        """With F folds, a shift s takes fold f to word (f + s) mod F, shifted by (f + s) / F."""
        stage, last_fold, depths = _SHIFT_STAGE, self.config.last_fold, self._roms.stages.depths
        fold = entry.at("fold", stage)
        word: Value = Cat()
        wraps: Value = Const(0, 1)
        if len(fold):
            total = m.named("fold_total", fold + self.shift.remainder)
            wraps = m.named("fold_wraps", total > last_fold)
            less_folds = total + ~fitted(last_fold, len(fold))
            word = m.named("column_word", Mux(wraps, less_folds, total), len(fold))
        column = entry.at("block_column", stage)
        updater = entry.at("layer", stage) + entry.at("updater_ahead", stage)
        updater = (updater - entry.at("updater_behind", stage)).as_unsigned()
        entry.add(
            stage,
            own_shift=fitted(self.shift.quotient + wraps, len(self.current.shift)),
            column=_folded(word, column, depths.columns),
            variable_addr=_folded(word, column + entry.at("write_offset", stage), depths.variables),
            previous_addr=_folded(word, column + entry.at("read_offset", stage), depths.variables),
            old_check_addr=_folded(fold, updater, depths.checks),
        )
        if self.control_word["last_lane_degree_one"].width:
            has_last_bit = entry.at("last_has_degree_one", stage) & (word == last_fold)
            entry.add(stage, last_lane_degree_one=entry.at("degree_one", stage) | has_last_bit)

    def _follow_previous(self, m: Body, entry: DelayLines) -> None:
        stage, previous, current = _PREVIOUS_STAGE, self.previous, self.current
        stored = "own_shift", "check_addr", "edge_addr", "table", "missing"
        for (name, field), source in zip(self.previous_word, stored, strict=True):
            if field.width:
                m.d.comb += current[name].eq(entry.at(source, stage))
        entry.add(
            stage, **{f"previous_{name}": previous[name] for name in self.previous_word.fields}
        )
        size, bits = self.config.active_lanes, len(current.shift)
        entry.add(-3, difference=entry.at("own_shift", -3) - entry.at("previous_shift", -3))
        difference = entry.at("difference", -2)
        entry.add(-2, relative_shift=(difference + Mux(difference[-1], size, 0))[:bits])
        # The channel's values are in the order of the bits, so they take the entry's own shift.
        loads = entry.at("loads", -1)
        shift = Mux(loads, entry.at("own_shift", -1), entry.at("relative_shift", -1))
        entry.add(-1, shift=shift)
        entry.add(-2, shift_back=(size - entry.at("previous_shift", -2))[:bits])


def _folded(fold: Value, item: Value, depth: int) -> Value:
    """An address in a RAM of this depth, with the fold in its low bits."""
    address: Value = fitted(Cat(fold, item), address_bits(depth))
    return address
