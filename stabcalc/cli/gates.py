"""`check`, `tolerance` and `critical`: whether designs pass, and how far they can go."""

import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Annotated, BinaryIO

import typer

from stabcalc.cli import options
from stabcalc.cli.streams import emit, emit_json, say_once, warn
from stabcalc.errors import InputError
from stabcalc.report.terminal import printable, render


def _junit_file(path: str | None, inputs: Sequence[str]) -> AbstractContextManager[BinaryIO | None]:
    if not path:
        return nullcontext()
    from stabcalc.report.files import replacing
    from stabcalc.studies.check import SUFFIXES

    if path.lower().endswith(SUFFIXES):  # as `--junit *.yaml` would have it
        cause = "is named like a design, and would be overwritten"
        raise InputError(cause, "--junit", file=path, hint="End it in .xml.")
    return replacing(path, inputs)


def check(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE...", help="Files, folders, or - for standard input.", show_default=False),
    ] = None,
    junit: options.Junit = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    nominal: options.Nominal = False,
    json: options.Json = False,
    require: options.Require = None,
    min_margin: options.MinMargin = None,
    strict: options.Strict = False,
) -> None:
    """Gate many designs: exit 1 if one fails, and 2 if a file is bad.

    Each must be linearly-stable, unless its file or --require says otherwise. A file may hold several YAML
    documents, or JSON Lines, of mixed problems. Each of a design's phases is gated at the worst point within its
    tolerances.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc check top.yaml --require stable --junit report.xml
    """
    if not files and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("give the files or folders to check, or - for standard input")
    from stabcalc.engine.boxes import Request
    from stabcalc.report import check_output
    from stabcalc.studies import check as study
    from stabcalc.studies.gate import Demands

    rows, paths = [], [path for pattern in files or ["-"] for path in options.expanded(pattern)]
    request, said = Request(changes=options.changes(sets), phase=phase, nominal=nominal), set[str]()
    with _junit_file(junit, paths) as report:
        for entry in study.check(paths, request, Demands(*options.demands(require, min_margin), strict)):
            said = said if entry.outcome.phase else set()
            say_once(entry.outcome.error or entry.encoding_note, said)
            if json:
                emit_json(check_output.as_json(entry), indent=0)
            rows.append(entry.outcome)
        if not json:
            emit(check_output.check_table(rows))
        if report:
            from stabcalc.report.junit import junit as as_junit

            report.write(as_junit(rows, check_output.places(rows)))
    errors = [row.error.exit_code for row in rows if row.error]
    raise typer.Exit(min(errors, default=int(not all(row.passed for row in rows))))


def critical(
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=LO:HI", help='The key and its range: "spin=100 rpm:900 rpm".')
    ],
    file: options.File = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    json: options.Json = False,
    prove: Annotated[
        bool, typer.Option("--prove", help="Also find the resonances and the zeros of Arnold's determinant.")
    ] = False,
) -> None:
    """Find exactly where the verdict changes along one key.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc critical top.yaml --vary "spin=0:1000 rpm"
    """
    if len(vary) > 1:
        raise InputError("critical follows one key", "--vary", hint="`stabcalc sweep` maps up to three.")
    design, [span] = options.load_varied(file, sets, phase, vary, "interval")
    from stabcalc.studies import critical as study

    result = study.critical(design, span)
    if prove:
        result = study.with_proofs(design, span, result)
    if json:
        emit_json(result)
    else:
        from stabcalc.report.study_tables import critical_parts

        emit(render(*critical_parts(result, span, design.analysis.rate_unit)))


def tolerance(
    file: options.File = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=BAND", help="A band to add to the file's tolerances: +-5%, '+-2 kg' or LO:HI."),
    ] = None,
    samples: Annotated[int, typer.Option(min=0, metavar="N", help="Also try N random designs from the box.")] = 0,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, metavar="N", help="The seed of those samples.")] = 0,
    junit: options.Junit = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    json: options.Json = False,
    require: options.Require = None,
    min_margin: options.MinMargin = None,
    strict: options.Strict = False,
) -> None:
    """Search a tolerance box for the worst margin; exit 1 if it fails.

    The box is the file's `tolerances` with any from --vary, and it is searched in each of the file's phases.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc tolerance top.yaml --vary spin=+-10% --vary "mass=+-5 g"
    """
    level, least = options.demands(require, min_margin)
    document, changes = options.read(file, sets)
    from stabcalc.engine.boxes import Band, Refusal, Request
    from stabcalc.studies import gate

    request = Request(document, changes, phase=phase, added=[Band(*pair) for pair in options.pairs(vary)])
    with _junit_file(junit, [file or ""]) as report:
        answers = gate.search_each(request.boxes(), gate.Demands(level, least, strict), samples, seed)
        refusals = [each for each in answers if isinstance(each, Refusal)]
        if len(answers) == len(refusals) == 1:
            raise refusals[0].error
        if report:
            from stabcalc.report.junit import junit as as_junit
            from stabcalc.studies.check import box_outcome, refused

            outcomes = [
                refused(each).outcome if isinstance(each, Refusal) else box_outcome(*each, gate.shortfall(each[1]))
                for each in answers
            ]
            report.write(as_junit(outcomes, [printable(document.file)] * len(outcomes)))
    searched, said = [each for each in answers if not isinstance(each, Refusal)], set[str]()
    boxes, searches = [box for box, _ in searched], [search for _, search in searched]
    for box in boxes:  # a warning has its own place in the answer
        for note in box.design.notes:
            say_once(f"{document.file}: {note}" if isinstance(note, str) else "", said)
        say_once(box.design.warning, said)
    for refusal in refusals:
        say_once(refusal.error, said)
    if searches and json:
        emit_json(gate.overall(searches, complete=not refusals))
    elif searches:
        from stabcalc.report.study_tables import phases_parts

        emit(render(*phases_parts(searches, boxes)))
    if unsolved := any(search.worst.verdict == "failed" for search in searches):
        warn(f"{document.file}: {gate.UNSOLVED}")
    codes = [*(refusal.error.exit_code for refusal in refusals), *[3] * unsolved]
    raise typer.Exit(min(codes, default=int(not all(search.passed for search in searches))))
