"""The layered schedule in words."""

from typing import Any, ClassVar

from ldpcgen.design import Code, Design, Family
from ldpcgen.design.families.shared_tables import SharedTables

_RULE = (
    "Each bit has a posterior, at first the reconstruction value of its channel message, and each "
    "edge the value of its old check-to-variable message, at first 0. An iteration takes the block "
    "rows in the order {order}. A row's checks work at the same time. On each edge, the extrinsic "
    "value is the posterior less that old value, and quantizing it gives the variable-to-check "
    "message. The reconstruction value of the new check-to-variable message replaces the old one, "
    "and the extrinsic value plus that becomes the posterior, which saturates at {low} and {high}, "
    "or at {odd_low} and {odd_high} where the bit's tie is negative.{saturation}\n\nRow i of a "
    "block with the shift s has its one in column (i + s) mod {lifting}. A block row with w shifts "
    "in a block is w sub-layers: its checks take the messages of all edges each time, but "
    "sub-layer t, from 0, updates only each block's shift number t, counted from the least."
)
INTERLEAVED = (
    " The blocks are interleaved: row i of block row r is check {step} i + r, and column i of "
    "block column {first} + r is bit {k} + {step} i + r. Check 0 lacks the edge to the last bit "
    "that its block would give it. The ports have the code's own order."
)
_VARIABLE = (
    "The reconstruction value of a channel message is `channel[class of the bit][level]`, and that "
    "of a check-to-variable message `translation[class of the check][level]`; either is negated if "
    "the message is negative. A sum is quantized by `thresholds[class of the bit]`. The hard "
    "decision is 1 if the posterior is negative."
)

_KEEP_OLD = (
    "\n\nThe saturation rule is keep-old: where the posterior is at either of those limits, the "
    "old value is not subtracted, as it may have been cut off. The extrinsic value is then the "
    "posterior itself."
)
_BOTH_MINIMA = (
    " There is one exception, which brings the level nearer to sum-product's: the table of both "
    "minima, `both_minima` = {}. Let min1 and min2 be the two least levels "
    "among all of a check's variable-to-check messages. If min2 < `both_minima[min1]`, the edges "
    "whose own level is above min1 get the level min1 - 1 in place of min1."
)


def layered_facts(source: Design | SharedTables, order: str, lifting: int | str) -> dict[str, Any]:
    half = 1 << source.posterior_bits - 1
    ends = {"low": -half, "high": half - 1, "odd_low": 1 - half, "odd_high": half}
    saturation = _KEEP_OLD if source.saturation == "keep-old" else ""
    rule = _RULE.format(order=order, lifting=lifting, saturation=saturation, **ends)
    keys = {"posterior_bits", "saturation", "both_minima"}
    return {"rule": rule} | source.model_dump(include=keys)


def both_minima_rule(source: Design | SharedTables) -> str:
    """What follows the check node's rule."""
    return _BOTH_MINIMA.format(list(source.both_minima)) if source.both_minima else ""


class Layered:
    variable_facts: ClassVar[dict[str, str]] = {"arithmetic": _VARIABLE}

    def zero_is_erasure(self, design: Design) -> bool:
        """Only a channel message's value is used, so its width does not matter."""
        return not design.tables.variables.channel[..., 0].any()

    def facts(self, design: Design) -> dict[str, Any]:
        lifting = design.blocks.lifting
        order = list(design.layer_order or range(design.code.m // lifting))
        facts = layered_facts(design, ", ".join(map(str, order)), lifting)
        if design.interleaving > 1:
            step, k = design.interleaving, design.code.n - design.code.m
            facts["rule"] += INTERLEAVED.format(step=step, k=k, first=k // lifting)
        return facts | {"layer_order": order, "interleaving": design.interleaving}

    def model_tables(self, model: Design | Family) -> tuple[dict[str, int], dict[str, Any]]:
        arithmetic: Any = model.arithmetic
        keeps_old = int(arithmetic.saturation == "keep-old")
        arrays = {
            name: getattr(arithmetic, name) for name in ("channel_values", "degree_one_values")
        }
        arrays["both_minima"] = arithmetic.both_minima or [0] * arithmetic.levels
        return {"POSTERIOR_BITS": arithmetic.posterior_bits, "KEEPS_OLD": keeps_old}, arrays

    def circulants(self, code: Code) -> tuple[int, int, list[Any]]:
        """The lifting size, the interleaving, and each block row's columns and shifts."""
        return code.blocks.lifting, code.blocks.step, code.blocks.rows
