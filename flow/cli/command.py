"""How a function of option groups becomes a typer command."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any, get_args, get_origin

from typer import Context, Exit, Option

from ldpcgen.design.support.defaults import Unchosen

from .terminal import Answer, progress_display
from .unused import Typed

_JSON = Annotated[bool, Option("--json", help="Print one JSON object.")]


class Group:
    """A dataclass of options. A command's parameter of this type stands for all of its fields.

    `Annotated[SomeGroup, {"a", "b"}]` leaves those options out, and their fields are then None.
    """

    def given(self) -> dict[str, Any]:
        """As arguments for the Python interface, whose own defaults serve for the rest."""
        return {name: value for name, value in vars(self).items() if value is not None}


def as_command(function: Callable[..., Answer]) -> Callable[..., None]:
    """Expands the groups, fills in `progress` and `typed`, adds `--json`, and prints the answer."""
    own = signature(function).parameters
    groups: dict[str, type[Group]] = {}
    options: list[Parameter] = []
    for name, parameter in own.items():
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
        arguments = {name: values.pop(name) for name in own if name in values.keys() - groups}
        typed = Typed(context)
        # typer makes plain text of a default, which then looks chosen.
        values |= {
            each.name: each.default
            for each in options
            if isinstance(each.default, Unchosen) and each.name not in typed
        }
        for name, group in groups.items():
            fields = signature(group).parameters.keys()
            arguments[name] = group(**{field: values.get(field) for field in fields})
        if "typed" in own:
            arguments["typed"] = typed
        with ExitStack() as stack:
            if "progress" in own:
                arguments["progress"] = stack.enter_context(progress_display())
            answer = function(**arguments)
        answer.print(as_json)
        raise Exit(int(answer.failed))

    options = [option.replace(kind=Parameter.KEYWORD_ONLY) for option in options]
    command.__signature__ = signature(function).replace(parameters=options)  # type: ignore[attr-defined]
    command.__annotations__ = {option.name: option.annotation for option in options}
    return command
