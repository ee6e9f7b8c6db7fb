"""`init` and `schema`: help with writing a file."""

import os
import pkgutil
from typing import Annotated

import msgspec
import typer

from stabcalc.cli import options
from stabcalc.cli.streams import emit, emit_json
from stabcalc.engine import registry
from stabcalc.errors import InputError
from stabcalc.report.files import replacing

_PROBLEMS = options.completing(registry.PROBLEMS)
_ANSWERS = {
    "query": ("result:Result",),
    "check": ("report.check_output:Checked", "report.check_output:Refused"),
    "critical": ("studies.critical:Critical",),
    "sweep": ("studies.sweep:Counts",),
    "branches": ("studies.branches:Branches",),
    "linearise": ("studies.linearise:Linearised",),
    "tolerance": ("studies.tolerance:Tolerance",),
    "optimise": ("studies.optimise:Optimum",),
    "report": ("studies.review:Review",),
    "simulate": ("studies.simulate:Simulation",),
    "prove": ("studies.proof:Proof",),
    "explain": ("report.explanation:Explanation",),
}


def _models(ctx: typer.Context, incomplete: str) -> list[str]:
    named = [name for name in registry.PROBLEMS if name in (ctx.params.get("problem"), *ctx.args)]
    models = dict.fromkeys(model for name in named or registry.PROBLEMS for model in registry.load(name).models)
    return options.completing(models)(incomplete)


def init(
    problem: Annotated[
        str, typer.Argument(metavar="PROBLEM", help=", ".join(registry.PROBLEMS), autocompletion=_PROBLEMS)
    ],
    model: Annotated[
        str | None,
        typer.Option("--model", "--field", metavar="M", help="The model, or a top's field.", autocompletion=_models),
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Write it to this new file.")
    ] = None,
) -> None:
    """Print a commented file to start from.

    \b
      stabcalc init satellite-spin --model nadir-pointing > design.yaml
    """
    name = options.chosen("PROBLEM", problem, registry.PROBLEMS)
    declared = registry.load(name)
    text = declared.template(name, options.chosen("--model", model or next(iter(declared.models)), declared.models))
    if output is None:
        emit(text.encode())
        return
    if os.path.lexists(output):
        raise InputError("exists already, and init never overwrites a file", file=output)
    with replacing(output) as file:
        file.write(text.encode())


def schema(
    problem: Annotated[
        str | None,
        typer.Argument(
            metavar="PROBLEM",
            help="One problem, or all if left out. With --result, a command.",
            autocompletion=_PROBLEMS,
        ),
    ] = None,
    result: Annotated[
        bool, typer.Option("--result", help=f"The schema of the JSON from: {', '.join(_ANSWERS)}.")
    ] = False,
) -> None:
    """Print the JSON Schema of a file, for editors, or of a result.

    \b
      stabcalc schema satellite-spin > design.schema.json
      stabcalc schema --result critical
    """
    from stabcalc.inputs import schema as schemas

    if result:
        command = options.chosen("COMMAND", (problem or "query").replace("ize", "ise"), [*_ANSWERS, *registry.PROBLEMS])
        kinds = [pkgutil.resolve_name(f"stabcalc.{name}") for name in _ANSWERS.get(command, _ANSWERS["query"])]
        choices, definitions = msgspec.json.schema_components(kinds)
        emit_json({"$schema": schemas.DIALECT, "anyOf": choices, "$defs": definitions})
    else:
        names = [options.chosen("PROBLEM", problem, registry.PROBLEMS)] if problem else list(registry.PROBLEMS)
        emit_json(schemas.of_files({name: registry.load(name).keys() for name in names}))
