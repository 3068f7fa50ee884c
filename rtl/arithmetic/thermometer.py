"""From a binary number to a thermometer code."""

from amaranth.hdl import Cat, Const, Value

from ..circuit.block import Body


def thermometer(m: Body, name: str, value: Value, count: int) -> Value:
    """Bit i of `count` is set if i is below `value`. Each bit costs about two gates."""
    ones: Value = Const(0, 1)
    for power, bit in enumerate(value[:]):
        each = bit.replicate(len(ones))
        ones = m.named(f"{name}_{power}", Cat(ones | each, ones & each)[:count])
    ones = Cat(ones, Const(0, count - len(ones)))
    return ones
