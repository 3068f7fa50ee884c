"""What a family's codes share, and how a member's `Design` is made of it."""

import re
from typing import Any

import numpy as np
from pydantic import Field, StrictInt, ValidationError

from ..codes.code import Code
from ..codes.graph import node_classes
from ..record.design import Design
from ..record.kinds import Saturation
from ..record.stages import CheckStage, Quantizer, Stage, VariableStage
from ..schedules.layered import LayeredArithmetic
from ..support.errors import InputError
from ..support.jit import Ints
from ..support.records import Record, Row, first_problem


class Profile(Record):
    """The settings of a family for one base matrix, with one number of block rows."""

    design_ebn0: float
    # The LLR, at `design_ebn0`, that 1 in the family's `channel_thresholds` stands for.
    step: float = Field(gt=0)
    layer_order: Row
    row_tables: Row  # For each block row, which of the shared `tables` translates its messages.

    @property
    def rows(self) -> int:
        return len(self.row_tables)


class SharedTables(Record):
    """The widths and rules are as in `Design`. The tables are the same in all iterations."""

    decoder: str
    bits: StrictInt
    channel_bits: StrictInt
    internal_bits: StrictInt
    posterior_bits: StrictInt
    saturation: Saturation = "clip"
    both_minima: Row = ()
    channel_thresholds: tuple[float, ...]
    channel: Row  # The reconstruction values of a channel message.
    lone_channel: Row  # The same at a variable node of degree 1.
    quantizer: Quantizer
    offset: StrictInt = 0  # What a check node subtracts from the minimum.
    # Translation tables: the reconstruction values of a check-to-variable message.
    tables: tuple[Row, ...] = Field(min_length=1)

    def arithmetic(self, column_weights: Ints, iterations: int) -> LayeredArithmetic:
        """The arithmetic for variable nodes of these degrees. Check class t has table t, and the
        channel's thresholds count in steps."""
        degree_one = self.lone_channel if column_weights.min() == 1 else self.channel
        largest_c2v = max(max(table[: len(table) - self.offset]) for table in self.tables)
        return LayeredArithmetic(
            **widths_of(self),
            channel_thresholds=self.channel_thresholds,
            stages=(self._stage((self.channel,), self.tables),) * iterations,
            largest_sum=max(int(column_weights.max()), 2) * largest_c2v
            + max(self.channel + degree_one),
            channel_values=self.channel,
            degree_one_values=degree_one,
        )

    def _stage(self, channel: tuple[Row, ...], translation: tuple[Row, ...]) -> Stage:
        quantizers = (self.quantizer,) * len(channel)
        variable = VariableStage(channel=channel, translation=translation, quantizers=quantizers)
        return Stage(check=CheckStage(offset=self.offset), variable=variable)

    def design(self, code: Code, profile: Profile, iterations: int) -> Design:
        if profile.rows != len(code.blocks.rows):
            raise InputError(f"row_tables must have an entry for each block row of {code.name}")
        tables = np.take(profile.row_tables, code.blocks.row_of)
        graph, is_punctured = code.graph, np.isin(np.arange(code.n), code.punctured)
        bits, bit_classes = node_classes(graph.variable_degrees, is_punctured)
        checks, check_classes = node_classes(code.blocks.check_degrees, tables)
        channels = []
        for degree, punctured in bits:
            table = self.lone_channel if degree == 1 else self.channel
            channels.append((0, *table[1:]) if punctured else table)
        stage = self._stage(tuple(channels), tuple(self.tables[table] for _, table in checks))
        try:
            return Design(
                **widths_of(self),
                schedule="layered",
                layer_order=profile.layer_order,
                interleaving=code.blocks.step,
                iterations=iterations,
                design_ebn0=profile.design_ebn0,
                tuned=True,
                channel_thresholds=tuple(profile.step * each for each in self.channel_thresholds),
                stages=(stage,) * iterations,
                variable_classes=bit_classes,
                check_classes=check_classes,
                code=code,
            )
        except ValidationError as error:
            problem = re.sub(r"stages\.0\.\w+\.", "arithmetic.", first_problem(error))
            problem = problem.replace("translation", "tables").replace("quantizers", "quantizer")
            raise InputError(f"for {code.name}, {problem}") from None


def widths_of(record: Design | SharedTables) -> dict[str, Any]:
    """The fields that both records have."""
    names = {"decoder", "bits", "channel_bits", "internal_bits", "posterior_bits"}
    return record.model_dump(include=names | {"saturation", "both_minima"})
