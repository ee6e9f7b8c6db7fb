"""The working behind one verdict, as sympy formulas beside the numbers that the analysis used."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from msgspec import Struct

from stabcalc.model.criteria import Rule, Test
from stabcalc.numerics.arrays import Numbers

Expr = Any  # a sympy expression
LAMBDA = sp.Symbol("lambda")


class Line(Struct, frozen=True):
    symbol: Expr
    formula: Expr | None  # None for a value that is given, or that a solver found
    value: float
    unit: str
    meaning: str


class Correction(Struct, frozen=True):
    where: str
    printed: Expr | str
    right: Expr | str
    why: str


class Derivation:
    """A model fills this in; the report sets it as text, Markdown or LaTeX."""

    def __init__(self) -> None:
        self.assumptions: list[str] = []
        self.steady_motion = ""
        self.lines: list[Line] = []
        self.criteria: dict[str, tuple[Expr, Expr]] = {}  # each criterion's value and limit, by its id
        self.polynomial: Expr | None = None  # in LAMBDA
        self.spectrum = ""  # where the eigenvalues come from
        self.reasoning = ""  # the step from the criteria to the verdict
        self.corrections: list[Correction] = []

    def given(self, name: str, value: Numbers, unit: str, meaning: str) -> Expr:
        self.lines.append(Line(sp.Symbol(name), None, float(value), unit, meaning))
        return self.lines[-1].symbol

    def derive(self, name: str, formula: Expr, unit: str, meaning: str, used: Numbers | None = None) -> Expr:
        """A named step. `used` is the analysis's own number for it, where it keeps one."""
        value = self.evaluate(formula) if used is None else float(used)
        self.lines.append(Line(sp.Symbol(name), sp.S(formula), value, unit, meaning))
        return self.lines[-1].symbol

    def criterion(self, rule: Rule, value: Expr, limit: Expr) -> None:
        self.criteria[rule.id] = sp.S(value), sp.S(limit)

    def deciding(self, test: Test, branches: Mapping[str, tuple[Expr, Expr]]) -> None:
        """For a criterion that is one of several inequalities: show the one that the analysis took."""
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
        """Of the characteristic polynomial, highest power first."""
        return [self.evaluate(coefficient) for coefficient in sp.Poly(self.polynomial, LAMBDA).all_coeffs()]
