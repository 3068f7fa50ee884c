"""How a function of option groups becomes a typer command."""

import json
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any, get_args, get_origin

from typer import Context, Exit, Option

from ldpcgen.design.support.defaults import Unchosen
from ldpcgen.design.support.errors import warn

from .terminal import Paragraph, print_paragraphs, progress_display

_JSON = Annotated[bool, Option("--json", help="Print one JSON object.")]


def option(text: str, default: Any = None, *flags: str, **settings: Any) -> Any:
    """The default of a parameter or field that is an option, with its help text."""
    return Option(default, *flags, help=text, **settings)


def flag(name: str, text: str) -> Any:
    """As `option`, for one that takes no value and is off by default."""
    return Option(False, name, help=text)


class Group:
    """A dataclass of options. A command's parameter of this type stands for all of its fields.

    `Annotated[SomeGroup, {"a", "b"}]` leaves those options out, and their fields are then None.
    """

    def arguments(self) -> dict[str, Any]:
        """As arguments for the Python interface, whose own defaults serve for the rest."""
        return {name: value for name, value in vars(self).items() if value is not None}


class Output:
    """A command's result: `data` for `--json`, and `paragraphs` for people."""

    def __init__(self, data: dict[str, Any], *paragraphs: Paragraph, failed: bool = False) -> None:
        self.data, self.paragraphs, self.failed = data, paragraphs, failed

    def __add__(self, other: "Output") -> "Output":
        """The output of two steps. Where both have a key, the later one counts."""
        failed = self.failed or other.failed
        return Output(self.data | other.data, *self.paragraphs, *other.paragraphs, failed=failed)


class TypedOptions:
    """The options that the user typed, even with their default value, by parameter name."""

    def __init__(self, context: Any) -> None:
        self._flags = {
            each.name: each.opts[0]
            for each in context.command.params
            if context.get_parameter_source(each.name).name == "COMMANDLINE"
        }

    def __contains__(self, name: str) -> bool:
        return name in self._flags

    def warn_unused(self, circumstance: str, *names: str) -> None:
        """Warn that each of these options, if it was typed, has no effect."""
        for name in names:
            if name in self._flags:
                warn(f"{self._flags[name]} has no effect {circumstance}")


def as_command(function: Callable[..., Output]) -> Callable[..., None]:
    """Expands the groups, fills in `progress` and `typed`, adds `--json`, and prints the output."""
    parameters = signature(function).parameters
    groups: dict[str, type[Group]] = {}
    options: list[Parameter] = []
    for name, parameter in parameters.items():
        hint = parameter.annotation
        kind, left_out = get_args(hint) if get_origin(hint) is Annotated else (hint, ())
        if isinstance(kind, type) and issubclass(kind, Group):
            groups[name] = kind
            options += [p for p in signature(kind).parameters.values() if p.name not in left_out]
        elif name not in ("progress", "typed"):
            options.append(parameter)
    options.append(Parameter("as_json", Parameter.KEYWORD_ONLY, default=False, annotation=_JSON))
    options.append(Parameter("context", Parameter.KEYWORD_ONLY, annotation=Context))

    @wraps(function)
    def command(context: Context, as_json: bool, **values: Any) -> None:
        arguments = {
            name: values.pop(name) for name in parameters if name in values.keys() - groups
        }
        typed = TypedOptions(context)
        for each in options:
            # typer makes plain text of a default, which then looks chosen.
            default = getattr(each.default, "default", None)
            if isinstance(default, Unchosen) and each.name not in typed:
                values[each.name] = default
        for name, group in groups.items():
            fields = signature(group).parameters.keys()
            arguments[name] = group(**{field: values.get(field) for field in fields})
        if "typed" in parameters:
            arguments["typed"] = typed
        with ExitStack() as stack:
            if "progress" in parameters:
                arguments["progress"] = stack.enter_context(progress_display())
            output = function(**arguments)
        if as_json:
            print(json.dumps(output.data, default=str))
        else:
            print_paragraphs(output.paragraphs)
        raise Exit(int(output.failed))

    options = [option.replace(kind=Parameter.KEYWORD_ONLY) for option in options]
    command.__signature__ = signature(function).replace(parameters=options)  # type: ignore[attr-defined]
    command.__annotations__ = {option.name: option.annotation for option in options}
    return command
