"""`stabcalc PROBLEM FILE`, and `explain`: the questions about one design."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

from stabcalc.cli import options
from stabcalc.cli.streams import emit, emit_json, warn
from stabcalc.report.files import FIGURES, format_of, replacing
from stabcalc.report.terminal import output_encoding, render
from stabcalc.result import Verdict

if TYPE_CHECKING:
    from stabcalc.engine.evaluate import Solved

_PROVE = "`stabcalc prove` tests the nonlinear terms, and may strengthen this verdict."
_AS_WRITTEN = "This is the file as it is written. `stabcalc check` gates its phases and tolerances."


def _draw(solved: "Solved", path: str, source: str | None) -> None:
    format = format_of(path, FIGURES, "--plot")
    with replacing(path, [source or ""]) as file:
        from stabcalc.report.figures.query import query_figure

        query_figure(solved.result, solved.sketch(), file, format, solved.charts())


def query(problem: str) -> Callable[..., None]:
    def command(
        file: options.File = None,
        sets: options.Sets = None,
        phase: options.Phase = None,
        everything: Annotated[bool, typer.Option("--all", help="Show every criterion, mode and quantity.")] = False,
        plot: Annotated[
            str | None,
            typer.Option(metavar="OUT", help="Draw the spectrum, and a craft's parts, in a .png, .svg or .pdf file."),
        ] = None,
        json: options.Json = False,
        require: options.Require = None,
        min_margin: options.MinMargin = None,
        strict: options.Strict = False,
    ) -> None:
        demands = options.demands(require, min_margin)
        design = options.load(file, sets, phase, problem)
        from stabcalc.engine import evaluate

        solved = evaluate.solve(design)
        if plot is not None:
            _draw(solved, plot, file)
        result = solved.result
        if json:
            emit_json(result)
        else:
            from stabcalc.report.result_table import full_parts, left_out, short_parts

            parts = full_parts(result) if everything else short_parts(result)
            if result.verdict in (Verdict.LINEARLY_STABLE, Verdict.MARGINAL):
                from stabcalc.studies.provable import could_strengthen

                parts += ["", _PROVE] if could_strengthen(solved) else []
            if design.phase is None and design.fields.deferred.keys() & {"phases", "tolerances"}:
                parts += ["", _AS_WRITTEN]
            emit(render(*parts, *([] if everything else left_out(result))))
        if (requirement := design.requirement(*demands, strict)) and (shortfall := requirement.shortfall(result)):
            warn(f"{design.file or 'the design'}: {shortfall}")
            raise typer.Exit(1)

    return command


def explain(
    file: options.File = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    json: options.Json = False,
    format: options.TextFormat = "text",
) -> None:
    """Show the derivation: each criterion in symbols and in numbers.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc explain top.yaml --format markdown
    """
    format, design = options.chosen("--format", format, options.TEXT_FORMATS), options.load(file, sets, phase)
    from stabcalc.engine import evaluate
    from stabcalc.report import explanation, typeset

    solved = evaluate.solve(design)
    if json:
        emit_json(explanation.explanation(solved.derivation(), solved.result))
    elif format == "text":
        emit(typeset.text(explanation.writeup(solved.derivation(), solved.result, latex=False), output_encoding()))
    else:
        emit(typeset.explained(solved, format).encode())
