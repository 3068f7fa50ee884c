"""What a family's codes share, and how a member's `Design` is made of it."""

import re
from typing import Any

import numpy as np
from pydantic import Field, StrictInt, ValidationError

from ..codes.code import Code
from ..record.design import Design
from ..record.stages import CheckStage, Quantizer, Stage, VariableStage
from ..schedules.layered import LayeredArithmetic
from ..support.errors import InputError
from ..support.jit import Ints
from ..support.records import Record, Row, first_problem


class Profile(Record):
    """What a base matrix chooses.

    Parameters
    ----------
    step
        The LLR, at `design_ebn0`, that 1 in the family's `channel_thresholds` stands for.
    row_tables
        For each block row, which of the family's `tables` says what its answers are worth.
    """

    design_ebn0: float
    step: float = Field(gt=0)
    layer_order: Row
    row_tables: Row

    @property
    def rows(self) -> int:
        return len(self.row_tables)


class SharedTables(Record):
    """The widths are those of `Design`. Tables are the same in all iterations.

    Parameters
    ----------
    channel, lone_channel
        What a channel message is worth, and what at a bit of degree 1.
    offset
        What a check takes off the least level.
    """

    decoder: str
    bits: StrictInt
    channel_bits: StrictInt
    internal_bits: StrictInt
    posterior_bits: StrictInt
    channel_thresholds: tuple[float, ...]
    channel: Row
    lone_channel: Row
    quantizer: Quantizer
    offset: StrictInt = 0
    tables: tuple[Row, ...] = Field(min_length=1)

    def arithmetic(self, column_weights: Ints, iterations: int) -> LayeredArithmetic:
        """For codes with these degrees of variable nodes. Check class t has table t, and the
        channel's thresholds count in steps."""
        degree_one = self.lone_channel if column_weights.min() == 1 else self.channel
        largest_c2v = max(max(table[: len(table) - self.offset]) for table in self.tables)
        variable = VariableStage(
            channel=(self.channel,), translation=self.tables, quantizers=(self.quantizer,)
        )
        return LayeredArithmetic(
            **self._widths(),
            channel_thresholds=self.channel_thresholds,
            stages=(Stage(check=CheckStage(offset=self.offset), variable=variable),) * iterations,
            largest_sum=max(int(column_weights.max()), 2) * largest_c2v
            + max(self.channel + degree_one),
            channel_values=self.channel,
            degree_one_values=degree_one,
        )

    def _widths(self) -> dict[str, Any]:
        return self.model_dump(
            include={"decoder", "bits", "channel_bits", "internal_bits", "posterior_bits"}
        )

    def design(self, code: Code, profile: Profile, iterations: int) -> Design:
        if profile.rows != len(code.blocks.rows):
            raise InputError(f"row_tables must have an entry for each block row of {code.name}")
        tables = np.take(profile.row_tables, code.blocks.row_of)
        graph, is_punctured = code.graph, np.isin(np.arange(code.n), code.punctured)
        bits, bit_classes = _classes(graph.variable_degrees, is_punctured * 1)
        checks, check_classes = _classes(code.blocks.check_degrees, tables)
        channels = [self.lone_channel if degree == 1 else self.channel for degree, _ in bits]
        variable = VariableStage(
            channel=tuple(
                (0, *table[1:]) if punctured else table
                for table, (_, punctured) in zip(channels, bits, strict=True)
            ),
            translation=tuple(self.tables[table] for _, table in checks),
            quantizers=(self.quantizer,) * len(bits),
        )
        try:
            return Design(
                **self._widths(),
                schedule="layered",
                layer_order=profile.layer_order,
                interleaving=code.blocks.step,
                iterations=iterations,
                design_ebn0=profile.design_ebn0,
                tuned=True,
                channel_thresholds=tuple(profile.step * each for each in self.channel_thresholds),
                stages=(Stage(check=CheckStage(offset=self.offset), variable=variable),)
                * iterations,
                variable_classes=bit_classes,
                check_classes=check_classes,
                code=code,
            )
        except ValidationError as error:
            problem = re.sub(r"stages\.0\.\w+\.", "arithmetic.", first_problem(error))
            problem = problem.replace("translation", "tables").replace("quantizers", "quantizer")
            raise InputError(f"for {code.name}, {problem}") from None


def _classes(degrees: Ints, kinds: Ints) -> tuple[list[tuple[int, int]], Row]:
    """The distinct pairs of degree and kind, and which of them each node has."""
    radix = int(kinds.max()) + 1
    found, which = np.unique(degrees * radix + kinds, return_inverse=True)
    return [divmod(key, radix) for key in found.tolist()], tuple(which.tolist())
