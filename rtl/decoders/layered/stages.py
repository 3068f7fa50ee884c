"""The table of pipeline stages: when the datapath needs each control signal, and each RAM access.

A schedule entry enters the shifter at stage 0, and leaves it at stage R, the shifter's latency.

    -2     the check node makes the c2v message of the previous entry in this column
    -1     the variable node adds it to the stored extrinsic value, which gives the posterior
     0     the posterior enters the shifter
     R     the variable node subtracts this entry's old c2v message
     R + 1 the extrinsic value is stored, and quantized to a v2c message
     R + 2 the check node updates min1, min2 and the sign product

So a column is stored in the rotation of its last check, and one shifter suffices: it shifts by the
difference between this entry's cyclic shift and the previous one's.
"""

from typing import NamedTuple

from ldpcgen.rtl.lib.memories import READ_CLOCKS, address_bits, read_latency


class Depths(NamedTuple):
    """The words of RAMs that have one for each column, copy of a column, check group and entry."""

    columns: int
    variables: int
    checks: int
    edges: int


class Control(NamedTuple):
    """A control signal, which has a `field` of the schedule entry that is at `stage`."""

    name: str
    stage: int
    field: str
    description: str
    width: int = 1


class RamAccess(NamedTuple):
    """`write` has a stage and the fields that enable and address it. `read` has the stage that
    needs the data, and the field that addresses it."""

    name: str
    depth: int
    write: tuple[int, str, str]
    read: tuple[int, str]

    def controls(self) -> list[Control]:
        name, width = self.name, address_bits(self.depth)
        (written, enable, wr_addr), (needed, rd_addr) = self.write, self.read
        addressed = needed - read_latency(self.depth)
        return [
            Control(f"{name}_wr_en", written, enable, f"write enable of the {name} RAM"),
            Control(f"{name}_wr_addr", written, wr_addr, f"{name} RAM write address", width),
            Control(f"{name}_rd_addr", addressed, rd_addr, f"{name} RAM read address", width),
        ]


class Stages:
    """`hazard_distance` is the clocks from a check group's last entry to one that depends on it."""

    def __init__(self, shifter_latency: int, depths: Depths) -> None:
        self.shifter_latency = r = shifter_latency
        self.depths = _, variables, checks, edges = depths
        self.hazard_distance = r + 5 + max(read_latency(checks), read_latency(variables) - 1)
        update, finish = ("updates", "variable_addr"), ("last", "check_addr")
        self.extrinsic = RamAccess("extrinsic", variables, (r + 1, *update), (-1, "previous_addr"))
        self.v2c = RamAccess("v2c", variables, (r + 1, *update), (-2, "previous_addr"))
        self.decision = RamAccess("decision", variables, (r, *update), (0, "previous_addr"))
        self.check = RamAccess("check", checks, (r + 2, *finish), (-2, "previous_check_addr"))
        self.old_check = RamAccess("old_check", checks, (r + 2, *finish), (r - 1, "old_check_addr"))
        store = "stores_edge", "previous_edge_addr"
        self.edge = RamAccess("edge", edges, (-2, *store), (r - 1, "edge_addr"))

    def controls(self, shift_bits: int, table_bits: int) -> list[Control]:
        r, column = self.shifter_latency, address_bits(self.depths.columns)
        rams = self.extrinsic, self.v2c, self.decision, self.check, self.old_check, self.edge
        return [
            Control("channel_addr", -1 - READ_CLOCKS, "column", "channel RAM read address", column),
            Control("channel_negated", -1, "negated", "the column's values are held negated"),
            Control("punctured", -1, "punctured", "the column's bits are punctured"),
            Control("shortened", -1, "shortened", "the column's bits are shortened"),
            Control("degree_one", -1, "degree_one", "the column's bits have degree 1"),
            Control("c2v_table", -1, "previous_table", "the new c2v values' table", table_bits),
            Control("c2v_missing", -1, "previous_missing", "lane 0 has no new c2v message"),
            Control("load_channel", 0, "loads", "shift the channel values, not the posteriors"),
            Control("new_decisions", 0, "first_use", "take new hard decisions for the syndrome"),
            Control("shift", 0, "shift", "the cyclic shift of the posteriors", shift_bits),
            Control("output_shift", 0, "shift_back", "the shift back to bit order", shift_bits),
            Control("output_negated", 0, "negated", "the hard decision is the inverted sign"),
            Control("clear_old", r - 1, "no_old", "there is no old c2v message to make"),
            Control("no_old", r, "no_old", "there is no old c2v message to subtract"),
            Control("c2v_old_table", r, "table", "the old c2v values' table", table_bits),
            Control("missing", r, "missing", "lane 0 has no edge in this circulant"),
            Control("negated", r, "negated", "the shifted column's values are held negated"),
            Control("syndrome_first", r, "first", "the first edge of the syndrome's checks"),
            Control("syndrome_last", r, "last", "the last edge of the syndrome's checks"),
            Control("syndrome_init", r, "sign_init", "the parity of the checks' negated bits"),
            Control("output_valid", r, "first_use", "a column of the previous pass is final"),
            Control("output_addr", r, "column", "output RAM write address", column),
            Control("check_first", r + 1, "first", "the first edge of the check nodes' checks"),
            Control("sign_init", r + 2, "sign_init", "the parity of the checks' negated bits"),
            *(control for ram in rams for control in ram.controls()),
        ]
