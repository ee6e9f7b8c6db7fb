"""`branches` and `linearise`: the equilibria of a system, and its linear equations at one of them."""

from contextlib import nullcontext
from typing import Annotated

import typer

from stabcalc.cli import options, plots
from stabcalc.cli.streams import emit, emit_json
from stabcalc.errors import InputError
from stabcalc.report.files import FIGURES, format_of, replacing
from stabcalc.report.terminal import render


def branches(
    vary: Annotated[list[str], typer.Option(metavar="KEY=LO:HI", help="The key and its range.")],
    file: options.File = None,
    output: plots.Output = None,
    format: plots.Format = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    json: options.Json = False,
) -> None:
    """Trace every branch of equilibria, with its bifurcations.

    It searches the file's `search` box, and goes round folds and through branch points. A figure is the bifurcation
    diagram.

    \b
      stabcalc init vertical-top > top.yaml
      stabcalc branches top.yaml --vary spin=1:40
    """
    if len(vary) > 1:
        raise InputError("branches follows one key", "--vary", hint="`stabcalc sweep` maps up to three.")
    kind = plots.output_format(output, format, json)
    design, [span] = options.load_varied(file, sets, phase, vary, "interval")
    from stabcalc.studies import branches as study

    with replacing(output, [file or ""]) if output else nullcontext() as target:
        answer, columns = study.branches(design, span)
        if target and kind in FIGURES:
            from stabcalc.report.figures import branches as figure
            from stabcalc.report.figures import canvas

            diagram = figure.Diagram(answer, columns, span, canvas.title(design.name, design.problem, design.model))
            with canvas.saved(diagram.title, diagram.size, target, kind) as page:
                figure.draw(page, diagram)
        elif kind:
            plots.write_rows([columns], kind, target)
    if json:
        emit_json(answer)
    elif not format:
        from stabcalc.report.branch_table import branches_parts

        emit(render(*branches_parts(answer, span, design.analysis.rate_unit)))


def linearise(
    file: options.File = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="A file ending in .json, .npz or .mat.")
    ] = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    json: options.Json = False,
) -> None:
    """Give the state matrix of the steady motion, for other programs.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc linearise top.yaml --output top.mat
    """
    kind, design = "" if output is None else format_of(output, ("json", "npz", "mat")), options.load(file, sets, phase)
    from stabcalc.engine import evaluate
    from stabcalc.report import matrices
    from stabcalc.studies import linearise as study

    solved = evaluate.solve(design)
    answer = study.as_answer(solved, study.linearise(solved))
    if output is not None:
        with replacing(output, [file or ""]) as target:
            matrices.write(answer, kind, target)
    if json:
        emit_json(answer)
    else:
        emit(render(*matrices.linearised_parts(answer)))
