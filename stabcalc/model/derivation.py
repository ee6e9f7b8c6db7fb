"""The derivation of one verdict, as sympy formulas beside the numbers that the analysis used."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import sympy as sp
from msgspec import Struct

from stabcalc.model.criteria import Rule, Test
from stabcalc.numerics.arrays import Array, Numbers

Expr = Any  # a sympy expression
LAMBDA = sp.Symbol("lambda")


class Line(Struct, frozen=True):
    symbol: Expr
    formula: Expr | None  # None for a value that is given, or that a solver found
    value: float
    unit: str
    meaning: str


class Equation(Struct, frozen=True):
    """A relation that is shown in symbols alone."""

    left: Expr
    right: Expr
    relation: str = "="


class Matrix(Struct, frozen=True):
    symbol: str
    meaning: str
    values: Array | None  # None for one that changes with the time
    formulas: Sequence[Sequence[Expr]] | None = None


Item = str | Line | Equation | Matrix
# The sections that a model may add to. Lines that are made outside all of them are listed under "Values".
EQUATIONS, LINEARISED, POLYNOMIAL, CONDITIONS = (
    "Equations of motion",
    "Linearised equations",
    "Characteristic polynomial",
    "Conditions on the coefficients",
)


class Correction(Struct, frozen=True):
    where: str
    printed: Expr | str
    right: Expr | str
    why: str


class Derivation:
    """The steps behind a verdict. A model fills them in, and the report sets them as text, Markdown or LaTeX."""

    def __init__(self) -> None:
        self.assumptions: list[str] = []
        self.steady_motion = ""
        self.lines: list[Line] = []
        self.criteria: dict[str, tuple[Expr, Expr]] = {}  # each criterion's value and limit, by its id
        self.polynomial: Expr | None = None  # in LAMBDA
        self.spectrum = ""  # where the eigenvalues come from
        self.reasoning = ""  # the step from the criteria to the verdict
        self.corrections: list[Correction] = []
        self.sections: dict[str, list[Item]] = {}
        self.reserved: set[str] = set()  # the user's own names, which no step may take
        self._open: list[Item] | None = None

    @contextmanager
    def section(self, title: str) -> Iterator[list[Item]]:
        """Open a section, and yield its items. The lines that are made while it is open join them."""
        self._open = self.sections.setdefault(title, [])
        yield self._open
        self._open = None

    def _add(self, name: str, formula: Expr | None, value: float, unit: str, meaning: str, real: bool = False) -> Expr:
        while name in self.reserved:
            name += "_0"
        self.lines.append(line := Line(sp.Symbol(name, real=real or None), formula, value, unit, meaning))
        if self._open is not None:
            self._open.append(line)
        return line.symbol

    def given(self, name: str, value: Numbers, unit: str, meaning: str, real: bool = False) -> Expr:
        """Add a value that needs no formula. A user's own symbols are `real`, so that sympy may simplify them."""
        return self._add(name, None, float(value), unit, meaning, real)

    def derive(self, name: str, formula: Expr, unit: str, meaning: str, used: Numbers | None = None) -> Expr:
        """Add a named step. `used` is the analysis's own number for it, where it keeps one."""
        value = self.evaluate(formula) if used is None else float(used)
        return self._add(name, sp.S(formula), value, unit, meaning)

    def criterion(self, rule: Rule, value: Expr, limit: Expr) -> None:
        self.criteria[rule.id] = sp.S(value), sp.S(limit)

    def deciding(self, test: Test, branches: Mapping[str, tuple[Expr, Expr]]) -> None:
        """Of a criterion's several inequalities, show the one that the analysis took."""
        self.criterion(test.rule, *branches[test.inequality.branch])

    def correct(self, where: str, printed: Expr | str, right: Expr | str, why: str) -> None:
        self.corrections.append(Correction(where, printed, right, why))

    @property
    def numbers(self) -> dict[Expr, Expr]:
        return {line.symbol: sp.Float(line.value, 30) for line in self.lines}

    def evaluate(self, formula: Expr) -> float:
        try:
            return float(sp.S(formula).xreplace(self.numbers))
        except (TypeError, ValueError, ZeroDivisionError):  # complex, or no number at all
            return float("nan")

    def coefficients(self) -> list[float]:
        """Return the coefficients of the characteristic polynomial, highest power first."""
        return [self.evaluate(coefficient) for coefficient in sp.Poly(self.polynomial, LAMBDA).all_coeffs()]
