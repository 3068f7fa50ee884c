from dataclasses import dataclass
from typing import Annotated

import typer
from typer.testing import CliRunner

from ldpcgen.cli.command import Group, Output, as_command


@dataclass
class Widths(Group):
    bits: int = 3
    spare: int = 5


def test_a_group_becomes_flags_but_for_those_left_out():
    def show(name: str, widths: Annotated[Widths, {"spare"}], spare: str = "own") -> Output:
        return Output(widths.arguments(), f"{name} {spare}", failed=widths.bits > 4)

    app = typer.Typer()
    app.command()(as_command(show))
    plain, wide = (CliRunner().invoke(app, line) for line in ("a", "a --bits 9 --spare x --json"))
    assert (plain.output, plain.exit_code) == ("a own\n", 0)
    assert (wide.output, wide.exit_code) == ('{"bits": 9}\n', 1)
