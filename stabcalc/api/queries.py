"""`analyse` and `explain`: the questions about one design."""

from typing import Literal

from stabcalc.api.arguments import Overrides, Source, called, load
from stabcalc.api.results import Result
from stabcalc.engine import evaluate
from stabcalc.errors import about
from stabcalc.inputs.spelling import choose


def analyse(
    source: Source, problem: str | None = None, overrides: Overrides = None, *, phase: str | None = None
) -> Result:
    """Analyse the design in a YAML file, or in a mapping with the same keys.

    `problem` stands in for a missing `problem:` key, and `overrides` maps dotted keys to values as `--set` does.
    `phase` takes the design in one of the file's phases.
    Raises InputError for bad input and SolverError when no answer can be computed.
    """
    with called(source):
        return Result.of(evaluate.solve(load(source, problem, overrides, phase)).result)


analyze = analyse


def explain(
    source: Source,
    format: Literal["text", "markdown", "latex"] = "text",
    *,
    problem: str | None = None,
    overrides: Overrides = None,
    phase: str | None = None,
) -> str:
    """Return the derivation of the verdict, with each criterion in symbols and in numbers."""
    from stabcalc.report import typeset  # loads sympy

    with called(source):
        with about("format"):
            chosen = choose(format, typeset.FORMATS)
        return typeset.explained(evaluate.solve(load(source, problem, overrides, phase)), chosen)
