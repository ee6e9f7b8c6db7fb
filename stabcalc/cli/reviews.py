"""`optimise` and `report`: tuning a design, and writing it up for a review."""

import shlex
from contextlib import nullcontext
from typing import Annotated

import typer

from stabcalc import __version__
from stabcalc.cli import options
from stabcalc.cli.streams import emit, emit_json, progress_line, say_once, warn
from stabcalc.errors import InputError
from stabcalc.report.files import PAGES, format_of, replacing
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


def _command(file: str | None, sets: list[str] | None, **given: str | bool | None) -> str:
    """Spell out the options that decide what the page says."""
    words = ["stabcalc", "report", *filter(None, [file]), *(word for each in sets or () for word in ("--set", each))]
    for name, value in given.items():
        words += [f"--{name.replace('_', '-')}", *([value] if isinstance(value, str) else [])] if value else []
    return shlex.join(words)


def report(
    file: options.File = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Write the page to this .html or .md file.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="OLD", help="An earlier design: add what changed, and the margin gained.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="html|markdown",
            help="Print the page instead. Printed Markdown, the default, has no figures.",
            autocompletion=options.completing(("html", "markdown")),
        ),
    ] = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    nominal: options.Nominal = False,
    json: options.Json = False,
    require: options.Require = None,
    min_margin: options.MinMargin = None,
    strict: options.Strict = False,
) -> None:
    """Write one page for a design review; exit 1 if the design fails.

    It holds every phase against every requirement, nominal and worst, with figures, warnings, assumptions and inputs.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc report top.yaml --set tolerances.spin=+-10% --output review.html
    """
    if format is not None and (json or output is not None):
        rival = "--json" if json else "--output"
        raise InputError(f"sends the page to standard output, so it cannot go with {rival}", "--format")
    if file == against == "-":
        raise InputError("cannot be standard input when the design is too", "--against")
    named = options.chosen("--format", format or "md", PAGES) if output is None else format_of(output, list(PAGES))
    level, least = options.demands(require, min_margin)
    document, changes = options.read(file, sets)
    from stabcalc.engine.boxes import Refusal, Request
    from stabcalc.studies import review as study
    from stabcalc.studies.gate import Demands

    request = Request(document, changes, phase=phase, nominal=nominal)
    earlier = None if against is None else Request(options.read(against, None)[0], phase=phase, nominal=nominal)
    with replacing(output, [file or "", against or ""]) if output else nullcontext() as target:
        reviewed = study.review(request, Demands(level, least, strict), __version__, earlier)
        if target or not json:
            from stabcalc.report.document import as_html, as_markdown
            from stabcalc.report.review_page import review_document

            asked = {"require": require, "min_margin": min_margin, "strict": strict}
            page = review_document(
                reviewed, _command(file, sets, against=against, phase=phase, nominal=nominal, **asked)
            )
            text = as_html(page) if PAGES[named] == "html" else as_markdown(page, pictures=bool(target))
            (target.write if target else emit)(text.encode())
    said = set[str]()
    for each in reviewed.gates:
        say_once(each.error if isinstance(each, Refusal) else each.box.design.warning, said)
    if json:
        emit_json(reviewed.review)
    elif output:
        from stabcalc.report.check_output import check_table

        emit(check_table(reviewed.outcomes()) + printable(f"The review is in {output}.") + "\n")
    raise typer.Exit(min((error.exit_code for error in reviewed.errors), default=int(not reviewed.review.passed)))
