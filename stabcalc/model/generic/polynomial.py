"""The characteristic polynomial of linear equations, and the conditions on its coefficients. It loads sympy.

The conditions for decay are Hurwitz's (Gantmacher, The Theory of Matrices, vol. 2, 1959, ch. 15, sec. 6).
"""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp
from sympy.polys.matrices import DomainMatrix

from stabcalc.model.derivation import CONDITIONS, LAMBDA, POLYNOMIAL, Derivation, Equation, Expr, Item
from stabcalc.model.generic.symbolic import are_short, simplified
from stabcalc.numerics.arrays import Array

MOST_IN_SYMBOLS = 6  # the degree
_MOST_IN_NUMBERS = 24
_SHORT = 70  # operations in a formula that a reader can take in

Rows = Sequence[Sequence[Expr]]


def _determinant(rows: Rows) -> Expr:
    """Return a determinant, multiplied out by exact arithmetic on polynomials in the symbols."""
    matrix = DomainMatrix.from_Matrix(sp.Matrix(rows))
    return matrix.domain.to_sympy(matrix.det())


def _coefficients(derivation: Derivation, matrices: Mapping[str, Rows], degree: int) -> list[Expr] | None:
    """Return the coefficients of det(M λ² + C λ + K) or det(λ − A), highest power first. Long entries get names."""
    size = len(next(iter(matrices.values())))
    powers = {"M": LAMBDA**2, "D": LAMBDA, "G": LAMBDA, "C": LAMBDA, "K": 1, "N": 1, "A": -1}
    pencil, entries = sp.eye(size) * LAMBDA * int("A" in matrices), dict[Expr, tuple[str, Expr]]()
    for name, rows in matrices.items():
        for i, j in np.ndindex(size, size):
            entry = rows[i][j]
            if entry.is_Rational or entry.is_Symbol:
                pencil[i, j] += powers[name] * entry
            else:
                sign = -1 if -entry in entries else 1
                pencil[i, j] += (
                    sign * powers[name] * entries.setdefault(sign * entry, (f"{name}_{i + 1}{j + 1}", sp.Dummy()))[1]
                )
    if len(entries) > 24:
        return None
    general = sp.Poly(_determinant(pencil.tolist()), LAMBDA).all_coeffs()[: degree + 1]
    if not all(are_short([each], 4 * _SHORT) for each in general):
        return None
    direct = [simplified(each.xreplace({name[1]: entry for entry, name in entries.items()})) for each in general]
    if all(are_short([each], _SHORT) for each in direct):
        return direct
    names = {dummy: derivation.derive(name, entry, "", "an entry") for entry, (name, dummy) in entries.items()}
    return [each.xreplace(names) for each in general]


def _hurwitz(a: Sequence[Expr]) -> list[Expr]:
    """Return the leading minors of Hurwitz's matrix, of orders 2 to n − 1."""
    degree = len(a) - 1
    span = range(degree)
    rows = [[a[k] if 0 <= (k := 2 * j - i + 1) <= degree else 0 for j in span] for i in span]
    return [sp.expand(_determinant([row[:order] for row in rows[:order]])) for order in range(2, degree)]


def _in_the_constants(formula: Expr, coefficients: Mapping[Expr, Expr]) -> Expr | None:
    whole = simplified(formula.xreplace(coefficients))
    if whole.is_number or not are_short([whole], 2 * _SHORT):
        return None
    if whole.is_rational_function() and not whole.has(sp.Float) and len(whole.free_symbols) <= 8:
        whole = min(sp.factor(whole), whole, key=sp.count_ops)
    return whole if are_short([whole], _SHORT) else None


def _conditions(derivation: Derivation, items: list[Item], a: Sequence[Expr], formulas: Mapping[Expr, Expr]) -> None:
    degree = len(a) - 1
    is_even = degree % 2 == 0 and not any(a[1::2])
    if is_even:
        items.append(
            "The polynomial is even, so no mode decays unless another grows. Every mode oscillates, at a frequency of "
            "its own, if the roots in lambda^2 are real, negative and distinct. That is so if and only if all of "
            "these hold."
        )
        square = sp.Dummy()
        reduced = sum(each * square ** (degree // 2 - k) for k, each in enumerate(a[::2]))
        named = {"Delta": (sp.discriminant(reduced, square), "the discriminant")} if degree > 2 else {}
    else:
        items.append("By the criterion of Routh and Hurwitz, every mode decays if and only if all of these hold.")
        named = {f"Delta_{k}": (each, "a Hurwitz determinant") for k, each in enumerate(_hurwitz(a), 2)}
    sign = 1 if derivation.evaluate(a[0]) > 0 else -1
    positive = [sign * each for each in (a[2::2] if is_even else a[1:])]
    if 0 in positive:
        items.append("A coefficient of the polynomial is zero, so they cannot all decay.")
    for order, (name, (formula, meaning)) in enumerate(named.items(), 2):
        positive.append((1 if is_even else sign**order) * (symbol := derivation.derive(name, formula, "", meaning)))
        if formulas and (whole := _in_the_constants(formula, formulas)) is not None:
            items.append(Equation(symbol, whole))
    items += [Equation(each, sp.S.Zero, ">") for each in positive if each != 0]


def _coefficient(derivation: Derivation, k: int, degree: int, formula: Expr | None, value: float) -> Expr:
    """Return the symbol aₖ. An odd coefficient that is always zero gets none."""
    power = degree - k
    meaning = f"the coefficient of lambda{f'^{power}' * (power > 1)}" if power else "the constant term"
    if k % 2 and degree % 2 == 0 and (value == 0 if formula is None else formula == 0):
        return sp.S.Zero
    if formula is None and degree > MOST_IN_SYMBOLS:
        return sp.Float(value) if k else sp.S.One
    if formula is None:
        return derivation.given(f"a_{k}", value, "", meaning)
    return derivation.derive(f"a_{k}", formula, "", meaning)


def derive(derivation: Derivation, roots: Array, matrices: Mapping[str, Rows] | None) -> None:
    """Add the polynomial of these `roots`, and its conditions. It is in symbols if `matrices` are given."""
    degree = len(roots)
    values = np.atleast_1d(np.poly(roots)).real if degree <= _MOST_IN_NUMBERS else np.array([np.nan])
    if not degree or not np.isfinite(values).all():
        return
    if degree % 2 == 0 and np.allclose(np.sort_complex(roots), np.sort_complex(-roots), 1e-9, 0):
        values[1::2] = 0.0
    with derivation.section(POLYNOMIAL):
        formulas = _coefficients(derivation, matrices, degree) if matrices else None
        if formulas is None or len(formulas) != degree + 1:
            formulas = []
        a = [
            _coefficient(derivation, k, degree, formulas[k] if formulas else None, value)
            for k, value in enumerate(values)
        ]
    derivation.polynomial = sum(each * LAMBDA ** (degree - k) for k, each in enumerate(a))
    if degree <= MOST_IN_SYMBOLS:
        with derivation.section(CONDITIONS) as items:
            _conditions(derivation, items, a, dict(zip(a, formulas, strict=False)))
