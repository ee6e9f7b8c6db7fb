"""`prove`: what a theorem says about the nonlinear motion."""

import typer

from stabcalc.cli import options
from stabcalc.cli.streams import emit, emit_json, warn
from stabcalc.report.terminal import render


def prove(
    file: options.File = None,
    sets: options.Sets = None,
    phase: options.Phase = None,
    json: options.Json = False,
    format: options.TextFormat = "text",
    require: options.Require = None,
    strict: options.Strict = False,
) -> None:
    """Settle by a theorem what the eigenvalues leave open.

    \b
      stabcalc init vertical-top > top.yaml
      stabcalc prove top.yaml --require stable
    """
    format, (level, _) = options.chosen("--format", format, options.TEXT_FORMATS), options.demands(require, None)
    design = options.load(file, sets, phase)
    from stabcalc.studies import prove as study

    proved = study.prove(design)
    if json:
        emit_json(proved.proof)
    else:
        from stabcalc.report import proofs

        emit(
            render(*proofs.proof_parts(proved.proof))
            if format == "text"
            else proofs.document(proved.proof, format).encode()
        )
    if (requirement := design.requirement(level, None, strict)) and (shortfall := proved.shortfall(requirement)):
        warn(f"{design.file or 'the design'}: {shortfall}")
        raise typer.Exit(1)
