"""`check`, `tolerance` and `critical`: whether designs pass, and how far they can go."""

import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Annotated, BinaryIO

import typer

from stabcalc.cli import options
from stabcalc.cli.streams import complain, emit, emit_json, warn
from stabcalc.errors import InputError
from stabcalc.report.terminal import printable, render
from stabcalc.result import Requirement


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
    json: options.Json = False,
    require: options.Require = None,
    min_margin: options.MinMargin = None,
    strict: options.Strict = False,
) -> None:
    """Gate many designs: exit 1 if one fails, and 2 if a file is bad.

    Each must be linearly-stable, unless its file or --require says otherwise. A file may hold several YAML
    documents, or JSON Lines, of mixed problems.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc check top.yaml --require stable --junit report.xml
    """
    if not files and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("give the files or folders to check, or - for standard input")
    from stabcalc.report import check_output
    from stabcalc.studies import check as study

    rows, paths = [], [path for pattern in files or ["-"] for path in options.expanded(pattern)]
    with _junit_file(junit, paths) as report:
        for entry in study.check(paths, options.changes(sets), *options.demands(require, min_margin), strict):
            if entry.outcome.error:
                complain(entry.outcome.error)
            if entry.encoding_note:
                warn(entry.encoding_note)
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
    design, [span] = options.load_varied(file, sets, vary, "interval")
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
    vary: Annotated[list[str], typer.Option(metavar="KEY=BAND", help="A key and its band: +-5%, '+-2 kg' or LO:HI.")],
    file: options.File = None,
    samples: Annotated[int, typer.Option(min=0, metavar="N", help="Also try N random designs from the box.")] = 0,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, metavar="N", help="The seed of those samples.")] = 0,
    junit: options.Junit = None,
    sets: options.Sets = None,
    json: options.Json = False,
    require: options.Require = None,
    min_margin: options.MinMargin = None,
    strict: options.Strict = False,
) -> None:
    """Search a tolerance box for the worst margin; exit 1 if it fails.

    \b
      stabcalc init lagrange-top > top.yaml
      stabcalc tolerance top.yaml --vary spin=+-10% --vary "mass=+-5 g"
    """
    demands = options.demands(require, min_margin)
    design, bands = options.load_varied(file, sets, vary, "band")
    from stabcalc.studies import tolerance as study

    with _junit_file(junit, [file or ""]) as report:
        result = study.tolerance(design, bands, design.requirement(*demands, strict) or Requirement(), samples, seed)
        if report:
            from stabcalc.report.junit import junit as as_junit
            from stabcalc.report.study_tables import tolerance_outcome

            report.write(as_junit([tolerance_outcome(result, design, bands)], [printable(design.file)]))
    if json:
        emit_json(result)
    else:
        from stabcalc.report.study_tables import tolerance_parts

        emit(render(*tolerance_parts(result, bands, design.units)))
    if result.worst.verdict == "failed":
        warn(f"{design.file}: part of the box could not be solved")
        raise typer.Exit(3)
    raise typer.Exit(int(not result.passed))
