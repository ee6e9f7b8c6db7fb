"""The `stabcalc` command."""

import os
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from stabcalc import __version__
from stabcalc.cli import gates, plots, query, starting
from stabcalc.cli.streams import complain, emit, warn
from stabcalc.errors import StabcalcError, unexpected
from stabcalc.inputs.keys import spelling
from stabcalc.problems.registry import PROBLEMS

_HELP = """Is the motion stable, by what margin, and why?

\b
  stabcalc init satellite-spin > design.yaml
  stabcalc satellite-spin design.yaml

Exit codes: 0 answered, 1 a requirement fails, 2 bad input, 3 stabcalc itself failed.
"""


class _Commands(TyperGroup):
    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        return super().get_command(ctx, spelling(cmd_name[:100]).replace("_", "-"))


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
)


def _version(asked: bool) -> None:
    if asked:
        emit(f"stabcalc {__version__}\n")
        raise typer.Exit()


@app.callback(help=_HELP)
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


for _name, _about in PROBLEMS.items():
    app.command(_name, cls=query.ProblemCommand, help=_about, short_help=_about)(query.query(_name))
for _command in (gates.check, gates.critical, plots.sweep, gates.tolerance, plots.simulate, query.explain):
    app.command(short_help=(_command.__doc__ or "").partition("\n")[0])(_command)
for _starter in (starting.init, starting.schema):
    app.command(short_help=_starter.__doc__)(_starter)


def run(arguments: list[str] | None = None) -> int:
    """The exit code. Whatever goes wrong is said in a line, and a crash never looks like a failed design."""
    try:
        app(arguments, prog_name="stabcalc")
    except SystemExit as stop:
        closed = isinstance(stop.__context__, BrokenPipeError)  # while help was printing: typer would exit 1
        return stop.code if isinstance(stop.code, int) and not closed else 0
    except StabcalcError as error:
        complain(error)
        return error.exit_code
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if os.environ.get("STABCALC_DEBUG"):
            raise
        warn(f"{unexpected(error)}. Set STABCALC_DEBUG=1 for the traceback.")
        return 3
    return 0
