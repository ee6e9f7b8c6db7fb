"""`optimise` and `report`: tuning a design, and writing it up for a review."""

import shlex
from typing import Annotated

import typer

from stabcalc.cli import options
from stabcalc.cli.streams import emit, emit_json, progress_line, warn
from stabcalc.errors import InputError
from stabcalc.report.terminal import printable, render


def optimise(
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=LO:HI", help="A key to choose, and its range. Repeat it for up to eight.")
    ],
    file: options.File = None,
    minimise: Annotated[
        str | None,
        typer.Option(
            "--minimise", "--minimize", metavar="Q", help="A quantity, a margin, growth_rate or a varied key."
        ),
    ] = None,
    maximise: Annotated[
        str | None, typer.Option("--maximise", "--maximize", metavar="Q", help="The same, to be made greatest.")
    ] = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    nominal: options.Nominal = False,
    json: options.Json = False,
    require: options.Require = None,
    min_margin: options.MinMargin = None,
) -> None:
    """Find the best design that meets the requirement; exit 1 if none does.

    Each design is judged at its worst over the file's phases and tolerances.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc optimise top.yaml --vary spin=0:200 --minimise spin --min-margin 0.2
    """
    level, least = options.demands(require, min_margin)
    document, changes = options.read(file, sets)
    from stabcalc.engine import spans
    from stabcalc.engine.boxes import Request
    from stabcalc.studies import optimise as study
    from stabcalc.studies.gate import Demands

    request, aim = Request(document, changes, phase=phase, nominal=nominal), study.aim(minimise, maximise)
    try:
        ranges = [(key, spans.interval(text)) for key, text in options.pairs(vary)]
        with progress_line() as progress:
            answer = study.optimise(request, ranges, *aim, Demands(level, least), progress)
    except InputError as error:
        raise error.locate(document.file) from None
    for note in filter(None, (answer.gates[0].box.design.warning, *(key.span.note for key in answer.keys))):
        warn(note)
    if json:
        emit_json(answer.optimum)
    else:
        from stabcalc.report.optimum_table import optimum_parts

        emit(render(*optimum_parts(answer)))
        if best := answer.optimum.best:  # on one line however long, so that it can be pasted
            emit(printable(" ".join(f"--set {shlex.quote(option)}" for option in best.options)).join("\n\n"))
    raise typer.Exit(int(not answer.optimum.passed))
