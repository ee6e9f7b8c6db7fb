"""The `stabcalc` command."""

import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from stabcalc import __version__
from stabcalc.cli import equilibria, gates, plots, proofs, query, reviews, starting
from stabcalc.cli.help import Application, Command, ProblemCommand, parts_of
from stabcalc.cli.streams import complain, emit, warn
from stabcalc.engine.registry import PROBLEMS
from stabcalc.errors import StabcalcError, unexpected
from stabcalc.inputs.keys import spelling

_HELP = """Is the motion stable, by what margin, and why?

Exit codes: 0 answered, 1 a requirement fails, 2 bad input, 3 stabcalc itself failed.
"""
_STUDIES = (
    gates.check,
    gates.critical,
    plots.sweep,
    equilibria.branches,
    gates.tolerance,
    reviews.optimise,
    plots.simulate,
    equilibria.linearise,
    query.explain,
    proofs.prove,
    reviews.report,
)
_COMMANDS: dict[str, Callable[..., None]] = {
    command.__name__: command for command in (*_STUDIES, starting.init, starting.schema)
}


def _version(asked: bool) -> None:
    if asked:
        emit(f"stabcalc {__version__}\n")
        raise typer.Exit()


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def _first_query(problem: str) -> str:
    return f"stabcalc init {problem} > design.yaml\nstabcalc {problem} design.yaml"


def _add(app: typer.Typer, name: str) -> None:
    if about := PROBLEMS.get(name):
        app.command(name, cls=ProblemCommand, help=about, short_help=about, epilog=_first_query(name))(
            query.query(name)
        )
    else:
        about, example = parts_of(_COMMANDS[name].__doc__)
        app.command(name, cls=Command, help=about, short_help=about.partition("\n")[0], epilog=example)(_COMMANDS[name])


def _application(names: list[str]) -> typer.Typer:
    app = typer.Typer(
        callback=_options,
        cls=Application,
        help=_HELP,
        epilog=_first_query(next(iter(PROBLEMS))),
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
    )
    for name in names:
        _add(app, name)
    return app


def _dispatch(arguments: list[str]) -> None:
    """Run a command. Typer takes a millisecond to prepare each one, so it is given only the one that is named."""
    names = [*PROBLEMS, *_COMMANDS]
    typed = spelling(arguments[0][:100]).replace("ize", "ise") if arguments else ""  # American spellings work too
    named = [name for name in names if spelling(name) == typed]
    _application(named or names)([*named, *arguments[len(named) :]], prog_name="stabcalc")


def run(arguments: list[str] | None = None) -> int:
    """Run stabcalc and return the exit code. An error takes one line, and a crash never looks like a failed design."""
    try:
        _dispatch(sys.argv[1:] if arguments is None else arguments)
    except SystemExit as stop:
        closed = isinstance(stop.__context__, BrokenPipeError)  # a pipe named by an option: typer would exit 1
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
