"""Amaranth's statements: those of wires as one value each, and those of registers as Verilog."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from amaranth.hdl import Cat, Const, Mux, Signal, Value
from amaranth.hdl._ast import Assign, Concat, Slice, Switch

from ..circuit.block import fitted
from .expressions import Expressions, UntranslatableError, selected, state_names


def wire_values(statements: Iterable[Any]) -> list[tuple[Signal, Value]]:
    """Each wire with its value. Where no statement applies, it has its initial one."""
    # By the signal's id, since `==` on signals makes a circuit.
    values: dict[int, tuple[Signal, Value]] = {}

    def run(statement: Any, condition: Value | None) -> None:
        if isinstance(statement, Switch):
            for patterns, inner, _ in statement.cases:
                hit = _matches(statement.test, patterns)
                for each in inner:
                    run(each, hit if condition is None else condition & hit)
                condition = ~hit if condition is None else condition & ~hit
            return
        for signal, start, stop, value in _assignments(statement):
            _, before = values.get(id(signal), (signal, Const(signal.init, signal.shape())))
            if stop - start < len(signal):
                whole = fitted(before, len(signal))
                value = Cat(whole[:start], fitted(value, stop - start), whole[stop:])
            if condition is not None:
                value = Mux(condition, value, before)
            values[id(signal)] = signal, value

    for statement in statements:
        run(statement, None)
    return list(values.values())


def clocked_lines(
    statements: Iterable[Any], expressions: Expressions, register: Callable[[Signal], str]
) -> Iterator[str]:
    """Non-blocking assignments, under `if` and `case`. `register` names a signal's register."""

    def block(opening: str, inner: Iterable[Any]) -> Iterator[str]:
        lines = list(clocked_lines(inner, expressions, register))
        if len(lines) == 1 and not lines[0].startswith("if"):
            yield f"{opening} {lines[0]}"
        else:
            yield from (f"{opening} begin", *(f"  {line}" for line in lines), "end")

    for statement in statements:
        if not isinstance(statement, Switch):
            for signal, start, stop, value in _assignments(statement):
                target = selected(register(signal), len(signal), start, stop)
                yield f"{target} <= {expressions.value_for(signal, value, stop - start)};"
        elif state_names(statement.test) and all(each for each, _, _ in statement.cases):
            yield f"case ({expressions.bits(statement.test, 0, len(statement.test))})"
            for patterns, inner, _ in statement.cases:
                states = (expressions.state(statement.test, int(each, 2)) for each in patterns)
                yield from (f"  {line}" for line in block(f"{', '.join(states)}:", inner))
            yield from ("  default: ;", "endcase")
        else:
            keyword = "if"
            for patterns, inner, _ in statement.cases:
                condition = expressions.bits(_matches(statement.test, patterns), 0, 1)
                is_else = patterns is None and keyword != "if"
                yield from block("else" if is_else else f"{keyword} ({condition})", inner)
                keyword = "else if"
                if is_else:
                    break


def _assignments(statement: Any) -> Iterator[tuple[Signal, int, int, Value]]:
    """Each signal that a statement assigns to, which of its bits, and their value."""
    if not isinstance(statement, Assign):
        raise UntranslatableError(repr(statement))
    pieces, offset = list(_pieces(statement.lhs, 0, len(statement.lhs))), 0
    for signal, start, stop in pieces:
        value = statement.rhs
        if len(pieces) > 1:
            value = fitted(value, len(statement.lhs))[offset : offset + stop - start]
        yield signal, start, stop, value
        offset += stop - start


def _pieces(target: Value, start: int, stop: int) -> Iterator[tuple[Signal, int, int]]:
    if start >= stop:
        return
    if isinstance(target, Signal):
        yield target, start, stop
    elif isinstance(target, Slice):
        yield from _pieces(target.value, target.start + start, target.start + stop)
    elif isinstance(target, Concat):
        for part in target.parts:
            yield from _pieces(part, max(start, 0), min(stop, len(part)))
            start, stop = start - len(part), stop - len(part)
    else:
        raise UntranslatableError(f"an assignment to {target!r}")


def _matches(test: Value, patterns: tuple[str, ...] | None) -> Any:
    if patterns is None:
        return Const(1)
    hits = []
    for pattern in patterns:
        if state_names(test):
            hits.append(test == int(pattern, 2))
        else:
            fixed = [(at, int(bit)) for at, bit in enumerate(reversed(pattern)) if bit != "-"]
            hits.append(Cat(test[at] if bit else ~test[at] for at, bit in fixed).all())
    return Cat(hits).any()
