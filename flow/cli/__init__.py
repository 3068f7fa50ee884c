"""The command line: a thin layer over the functions of `ldpcgen`."""

import json
import os
import signal
import sys
from importlib import import_module
from traceback import format_exc
from typing import Annotated, NoReturn

import typer

from ldpcgen.design import InputError, ToolError

from .command import as_command
from .terminal import print_error, stderr_lines

# In the order of `--help`. Each is the function of that name, in the file of that name.
_COMMANDS = (
    "fit run codes info design simulate floor verilog verify synth compare explore reproduce "
    "encode decode"
)

app = typer.Typer(
    help="From an LDPC code to a verified Verilog decoder with 2- to 4-bit messages.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for name in _COMMANDS.split():
    app.command()(as_command(getattr(import_module(f"{__name__}.commands.{name}"), name)))


@app.callback(invoke_without_command=True)
def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    if version:
        from importlib.metadata import version as installed

        print(f"ldpcgen {installed('ldpcgen')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def main() -> NoReturn:
    """Exit status: 0 done, 1 a check or a tool failed, 2 bad input, 130 interrupted."""
    # SIGTERM unwinds like Ctrl-C, so that results are saved and scratch folders removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.exit(execute(sys.argv[1:]))


def execute(arguments: list[str]) -> int:
    try:
        with stderr_lines():
            status = int(app(arguments, prog_name="ldpcgen", standalone_mode=False) or 0)
        sys.stdout.flush()
        if status != 130:
            return status
        raise KeyboardInterrupt
    except (KeyboardInterrupt, typer.Abort, SystemError) as error:
        # Compiled code wraps an interrupt in SystemErrors.
        if isinstance(error, SystemError) and "KeyboardInterrupt" not in format_exc().splitlines():
            raise
        status, message = 130, "interrupted; only error counts and finished files are kept"
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except InputError as error:
        status, message = 2, str(error)
    except (ToolError, OSError) as error:
        status, message = 1, str(error)
    except MemoryError:
        status, message = 1, "out of memory; try fewer --jobs or a smaller code"
    except Exception as error:
        # typer's usage errors have no public base class.
        if not hasattr(error, "format_message"):
            raise
        status, message = 2, f"{error.format_message().rstrip('.')}; see --help"
    message = print_error(message)
    if "--json" in arguments:
        print(json.dumps({"error": message}))
    return status
