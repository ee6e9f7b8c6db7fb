"""The derivation of a verdict, as a document that `typeset` can set in any format."""

import math

import sympy as sp
from msgspec import Struct

from stabcalc.caveats import labelled
from stabcalc.engine.results import number
from stabcalc.model.derivation import (
    CONDITIONS,
    EQUATIONS,
    LAMBDA,
    LINEARISED,
    POLYNOMIAL,
    Correction,
    Derivation,
    Equation,
    Expr,
    Item,
    Line,
    Matrix,
)
from stabcalc.report.amounts import margin
from stabcalc.report.formulas import Printer
from stabcalc.report.highlights import modes
from stabcalc.result import SCHEMA, Criterion, Result, Verdict

DIGITS = 7
_WIDEST_MATRIX = 66  # characters. A wider one is listed entry by entry
_MOST_ENTRIES = 80  # that are listed so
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
    """A line of words and formulas, with further lines under it."""

    lines: list[list[str | Math]]
    grids: tuple[tuple[Math, list[list[str]]], ...] = ()  # matrices under the lines: each one's name, and its entries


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


class NamedMatrix(Struct, frozen=True):
    symbol: str
    meaning: str
    formulas: list[list[str]] | None
    values: list[list[float | None]] | None


class Erratum(Struct, frozen=True):
    where: str
    printed: str
    right: str
    why: str


class Explanation(Struct, frozen=True, kw_only=True):
    """The same derivation, for programs. Formulas are in the notation of a file's own."""

    schema: int = SCHEMA
    verdict: Verdict
    assumptions: list[str]
    equations: list[str] = []  # of motion, where the model states them
    steady_motion: str
    steps: list[Step]
    matrices: list[NamedMatrix] = []
    conditions: list[str] = []  # for stability, on the coefficients of the polynomial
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


def _relation(printer: Printer, equation: Equation) -> str:
    return f"{printer.symbols(equation.left)} {equation.relation} {printer.symbols(equation.right)}"


def _formulas(printer: Printer, matrix: Matrix) -> list[list[str]] | None:
    return None if matrix.formulas is None else [list(map(printer.symbols, row)) for row in matrix.formulas]


def _named_matrix(printer: Printer, matrix: Matrix) -> NamedMatrix:
    values = None if matrix.values is None else [list(map(number, row)) for row in matrix.values.tolist()]
    return NamedMatrix(matrix.symbol, matrix.meaning, _formulas(printer, matrix), values)


def explanation(derivation: Derivation, result: Result) -> Explanation:
    printer = Printer(derivation, latex=False)

    def step(line: Line) -> Step:
        forms = (
            (None, None) if line.formula is None else (printer.symbols(line.formula), printer.numbers(line.formula, 17))
        )
        return Step(str(line.symbol), forms[0], forms[1], number(line.value), line.unit, line.meaning)

    def form(part: Expr | str) -> str:
        return part if isinstance(part, str) else printer.symbols(part)

    def relations(title: str) -> list[str]:
        return [_relation(printer, each) for each in derivation.sections.get(title, ()) if isinstance(each, Equation)]

    items = (each for section in derivation.sections.values() for each in section)
    solvable = derivation.polynomial is not None
    return Explanation(
        verdict=result.verdict,
        assumptions=derivation.assumptions,
        equations=relations(EQUATIONS),
        matrices=[_named_matrix(printer, each) for each in items if isinstance(each, Matrix)],
        conditions=relations(CONDITIONS),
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
    """Return symbol = formula = the formula with numbers = value, without repeats."""
    forms = [] if line.formula is None else [printer.symbols(line.formula), printer.numbers(line.formula, DIGITS)]
    chain = dict.fromkeys([*first, *forms, printer.number(line.value, DIGITS)])
    return [Math(" = ".join(chain)), f" {line.unit}".rstrip()]


def _fits(rows: list[list[str]]) -> bool:
    return len(rows) <= 10 and sum(max(map(len, column)) + 2 for column in zip(*rows, strict=True)) <= _WIDEST_MATRIX


def _matrix(printer: Printer, plain: Printer, matrix: Matrix) -> Paragraph:
    """Set a matrix in symbols and in numbers: as a grid where it fits the page, or else as a list of entries."""

    def forms(printer: Printer) -> list[list[list[str]]]:
        values = [] if matrix.values is None else matrix.values.tolist()
        numbers = [[printer.number(value, DIGITS) for value in row] for row in values]
        has_symbols = any(entry.free_symbols for row in matrix.formulas or () for entry in row)
        return [rows for rows in (_formulas(printer, matrix) if has_symbols or not numbers else None, numbers) if rows]

    name, shown = Math(printer.symbols(sp.Symbol(matrix.symbol))), forms(printer)
    if all(entry == "0" for rows in shown for row in rows for entry in row):
        return Paragraph([[Math(f"{name.source} = 0"), f": {matrix.meaning}"]])
    heading: list[str | Math] = [name, f": {matrix.meaning}"]
    if all(map(_fits, forms(plain))):
        return Paragraph([heading], tuple((name, rows) for rows in shown))
    span = range(len(shown[0]))
    places = [(i, j) for i in span for j in span if any(rows[i][j] != "0" for rows in shown)]
    if len(places) > _MOST_ENTRIES:
        return Paragraph([[*heading, f". It has {len(span)} rows, and --json gives its entries."]])
    chains = (dict.fromkeys([f"{name.source}({i + 1}, {j + 1})", *(rows[i][j] for rows in shown)]) for i, j in places)
    rest: list[list[str | Math]] = [[Math(" = ".join(chain))] for chain in chains]
    return Paragraph([[*heading, ". Its other entries are zero." * (len(places) < len(span) ** 2)], *rest])


def _paragraph(printer: Printer, plain: Printer, item: Item) -> Paragraph:
    match item:
        case Line():
            return Paragraph([[*_chain(printer, item, printer.symbols(item.symbol)), f": {item.meaning}"]])
        case Equation():
            return Paragraph([[Math(_relation(printer, item))]])
        case Matrix():
            return _matrix(printer, plain, item)
    return Paragraph([[item]])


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
        in_numbers = derivation.polynomial.free_symbols == {LAMBDA}
        items.insert(0, Paragraph([[Math(f"{form} = 0")] for form in forms[in_numbers:]]))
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
    printer, plain = Printer(derivation, latex), Printer(derivation, latex=False)

    def section(title: str) -> list[Paragraph]:
        return [_paragraph(printer, plain, item) for item in derivation.sections.get(title, ())]

    placed = {id(item) for items in derivation.sections.values() for item in items}
    conclusion = [
        derivation.reasoning,
        f"The verdict is {result.verdict}, with margin {margin(result.margin)}. {result.summary}",
    ]
    if result.survives_damping is not None:
        outcome = "survives" if result.survives_damping else "does not survive"
        conclusion.append(f"It {outcome} internal damping, with margin {margin(result.damping_margin)}.")
    conclusion += [
        f"The limit on {limit.name}, {limit.against(limit.value or 0.0)[0]}, {'holds' if limit.holds else 'is broken'}."
        for limit in result.limits
    ]
    notes = labelled((note for note in result.notes if not result.summary.startswith(note)), result.warnings)
    sections = {
        "Assumptions": [Paragraph([[text]]) for text in derivation.assumptions],
        EQUATIONS: section(EQUATIONS),
        "Steady motion": [Paragraph([[derivation.steady_motion]])],
        "Values": [_paragraph(printer, plain, line) for line in derivation.lines if id(line) not in placed],
        LINEARISED: section(LINEARISED),
        "Criteria": [_criterion(printer, derivation, criterion) for criterion in result.criteria],
        POLYNOMIAL: [*section(POLYNOMIAL), *_spectrum(printer, derivation, result)],
        CONDITIONS: section(CONDITIONS),
        "Verdict": [Paragraph([[text]]) for text in dict.fromkeys([*conclusion, *notes])],
        "Corrections to the paper": [_correction(printer, correction) for correction in derivation.corrections],
    }
    title = f"{result.name or 'Stability'}: {result.verdict} ({result.problem}, {result.model})"
    return Writeup(title, {name: items for name, items in sections.items() if items})
