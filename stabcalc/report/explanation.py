"""The working behind a verdict, as a document that `typeset` can set in any format."""

import math

from msgspec import Struct

from stabcalc.caveats import labelled
from stabcalc.engine.results import number
from stabcalc.model.derivation import Correction, Derivation, Expr, Line
from stabcalc.report.amounts import margin
from stabcalc.report.formulas import Printer
from stabcalc.report.highlights import modes
from stabcalc.result import SCHEMA, Criterion, Result, Verdict

DIGITS = 7
_KINDS = {"necessary": "necessary", "sufficient": "sufficient", "necessary-and-sufficient": "necessary and sufficient"}
_SCOPES = {
    "release": ", for this release and not for the verdict",
    "damping": "; it also decides damping",
    "first-order": ", to first order",
    "as-printed": ", as printed",
}


class Math(Struct, frozen=True):
    source: str  # in the printer's notation


class Paragraph(Struct, frozen=True):
    """Words and formulas, with further lines under it."""

    lines: list[list[str | Math]]


class Writeup(Struct, frozen=True):
    title: str
    sections: dict[str, list[Paragraph]]


class Step(Struct, frozen=True):
    symbol: str
    formula: str | None
    with_numbers: str | None
    value: float | None
    unit: str
    meaning: str


class Inequality(Struct, frozen=True):
    id: str
    value: Step
    limit: Step


class Erratum(Struct, frozen=True):
    where: str
    printed: str
    right: str
    why: str


class Explanation(Struct, frozen=True, kw_only=True):
    """The same working for programs. Formulas are in the notation of a file's own."""

    schema: int = SCHEMA
    verdict: Verdict
    assumptions: list[str]
    steady_motion: str
    steps: list[Step]
    criteria: list[Inequality]
    polynomial: str | None
    coefficients: list[float | None]
    reasoning: str
    corrections: list[Erratum]


def _sides(derivation: Derivation, criterion: Criterion) -> list[Line]:
    pairs = zip(("value", "limit"), derivation.criteria[criterion.id], (criterion.value, criterion.limit), strict=True)
    return [
        Line(name, formula, math.inf if used is None else used, criterion.unit, criterion.meaning)
        for name, formula, used in pairs
    ]


def explanation(derivation: Derivation, result: Result) -> Explanation:
    printer = Printer(derivation, latex=False)

    def step(line: Line) -> Step:
        forms = (
            (None, None) if line.formula is None else (printer.symbols(line.formula), printer.numbers(line.formula, 17))
        )
        return Step(str(line.symbol), forms[0], forms[1], number(line.value), line.unit, line.meaning)

    def form(part: Expr | str) -> str:
        return part if isinstance(part, str) else printer.symbols(part)

    solvable = derivation.polynomial is not None
    return Explanation(
        verdict=result.verdict,
        assumptions=derivation.assumptions,
        steady_motion=derivation.steady_motion,
        steps=[step(line) for line in derivation.lines],
        criteria=[Inequality(each.id, *map(step, _sides(derivation, each))) for each in result.criteria],
        polynomial=printer.symbols(derivation.polynomial) if solvable else None,
        coefficients=[number(value) for value in derivation.coefficients()] if solvable else [],
        reasoning=derivation.reasoning,
        corrections=[
            Erratum(each.where, form(each.printed), form(each.right), each.why) for each in derivation.corrections
        ],
    )


def _chain(printer: Printer, line: Line, *first: str) -> list[str | Math]:
    """symbol = formula = the formula with numbers = value, without repeats."""
    forms = [] if line.formula is None else [printer.symbols(line.formula), printer.numbers(line.formula, DIGITS)]
    chain = dict.fromkeys([*first, *forms, printer.number(line.value, DIGITS)])
    return [Math(" = ".join(chain)), f" {line.unit}".rstrip()]


def _criterion(printer: Printer, derivation: Derivation, criterion: Criterion) -> Paragraph:
    value, limit = _sides(derivation, criterion)
    scope = _SCOPES.get(criterion.scope, "")
    kind = _KINDS[criterion.kind] + (f" with the rest of the {criterion.group} group" if criterion.group else "")
    return Paragraph(
        [
            [f"{criterion.id}: {criterion.meaning}. Source: {criterion.source}. It is {kind}{scope}."],
            [Math(f"{printer.symbols(value.formula)} {criterion.relation} {printer.symbols(limit.formula)}")],
            ["Left: ", *_chain(printer, value)],
            ["Right: ", *_chain(printer, limit)],
            [f"It {'holds' if criterion.holds else 'fails'}, with margin {margin(criterion.margin)}."],
        ]
    )


def _spectrum(printer: Printer, derivation: Derivation, result: Result) -> list[Paragraph]:
    items = [Paragraph([[derivation.spectrum]])] if derivation.spectrum else []
    if derivation.polynomial is not None:
        forms = printer.symbols(derivation.polynomial), printer.polynomial(derivation.coefficients(), DIGITS)
        items.insert(0, Paragraph([[Math(f"{form} = 0")] for form in forms]))
    roots = [mode.written(DIGITS) for mode in modes(result.eigenvalues)]
    return [*items, Paragraph([[f"Eigenvalues: {', '.join(roots)}."]])] if roots else items


def _correction(printer: Printer, correction: Correction) -> Paragraph:
    def form(part: Expr | str) -> str | Math:
        return part if isinstance(part, str) else Math(printer.symbols(part))

    return Paragraph(
        [
            [correction.where],
            ["Printed: ", form(correction.printed)],
            ["Right: ", form(correction.right)],
            [correction.why],
        ]
    )


def writeup(derivation: Derivation, result: Result, latex: bool) -> Writeup:
    printer = Printer(derivation, latex)
    conclusion = [
        derivation.reasoning,
        f"The verdict is {result.verdict}, with margin {margin(result.margin)}. {result.summary}",
    ]
    if result.survives_damping is not None:
        fate = "survives" if result.survives_damping else "does not survive"
        conclusion.append(f"It {fate} internal damping, with margin {margin(result.damping_margin)}.")
    conclusion += [
        f"The limit on {limit.name}, {limit.against(limit.value or 0.0)[0]}, {'holds' if limit.holds else 'is broken'}."
        for limit in result.limits
    ]
    notes = labelled((note for note in result.notes if not result.summary.startswith(note)), result.warnings)
    sections = {
        "Assumptions": [Paragraph([[text]]) for text in derivation.assumptions],
        "Steady motion": [Paragraph([[derivation.steady_motion]])],
        "Values": [
            Paragraph([[*_chain(printer, line, printer.symbols(line.symbol)), f": {line.meaning}"]])
            for line in derivation.lines
        ],
        "Criteria": [_criterion(printer, derivation, criterion) for criterion in result.criteria],
        "Characteristic polynomial": _spectrum(printer, derivation, result),
        "Verdict": [Paragraph([[text]]) for text in dict.fromkeys([*conclusion, *notes])],
        "Corrections to the paper": [_correction(printer, correction) for correction in derivation.corrections],
    }
    title = f"{result.name or 'Stability'}: {result.verdict} ({result.problem}, {result.model})"
    return Writeup(title, {name: items for name, items in sections.items() if items})
