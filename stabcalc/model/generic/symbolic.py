"""Expression graphs as sympy formulas for a reader, where they are short enough to print. It loads sympy."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

import sympy as sp
from sympy.simplify.fu import TR10i

from stabcalc.expr.graph import FUNCTIONS, NUMBER, Node, ordered
from stabcalc.model.derivation import Derivation, Expr
from stabcalc.numerics.arrays import Numbers

_MOST_OPERATIONS = 3000  # in the expressions of one call, written out as trees
_MOST_TERMS = 150  # in any part of an expression that is multiplied out
_OPERATIONS: dict[str, Callable[..., Expr]] = {name: getattr(sp, name) for name in FUNCTIONS if hasattr(sp, name)} | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": lambda a, b: a ** (b.evalf() if b.is_Rational and abs(b) > 50 else b),
    "negate": operator.neg,
    "abs": sp.Abs,
    "log2": lambda a: sp.log(a) / sp.log(2),
    "log10": lambda a: sp.log(a) / sp.log(10),
    "hypot": lambda a, b: sp.sqrt(a**2 + b**2),
    "where": lambda test, a, b: (a + b + (a - b) * sp.sign(test)) / 2,
}


def exact(value: float) -> Expr:
    """Return a simple fraction, or such a multiple of π, if the number is one, and otherwise a float."""
    if not math.isfinite(value):
        return sp.nan
    for unit in (sp.S.One, sp.pi):
        fraction = Fraction(value / float(unit)).limit_denominator(12)
        if abs(fraction) < 1000 and math.isclose(float(fraction) * float(unit), value, rel_tol=1e-14):
            return unit * sp.Rational(fraction.numerator, fraction.denominator)
    return sp.Float(repr(float(value)), 15)


def _multiplied_out(formula: Expr) -> int:
    """Return a bound on the number of terms in any part of a formula once it is expanded."""
    counts = [_multiplied_out(part) for part in formula.args]
    if max(counts, default=0) > _MOST_TERMS:
        return _MOST_TERMS + 1
    if formula.is_Pow and formula.exp.is_number and formula.exp.is_real:
        power = min(int(abs(formula.exp)), 20)
        return _MOST_TERMS + 1 if power == 20 else math.comb(counts[0] + power - 1, power)
    return sum(counts) if formula.is_Add else math.prod(counts) if formula.is_Mul else 1


def _pythagorean(formula: Expr, old: Expr, new: Expr) -> Expr:
    """Rewrite every square of the function `old` in terms of `new`, as in sin² = 1 − cos²."""
    return formula.replace(
        lambda part: part.is_Pow and part.base.func is old and part.exp.is_Integer and 2 <= part.exp <= 6,
        lambda part: (1 - new(*part.base.args) ** 2) ** (part.exp // 2) * part.base ** (part.exp % 2),
    )


def simplified(formula: Expr, factor: bool = True) -> Expr:
    """Return the shortest of a few rewritings. Each has a bounded cost, which sympy's own `simplify` has not."""
    if _multiplied_out(formula) > _MOST_TERMS:
        return formula
    forms = [expanded := sp.expand(formula, power_exp=False, log=False)]
    if expanded.has(sp.sin, sp.cos):
        rewritten = (_pythagorean(expanded, *pair) for pair in ((sp.sin, sp.cos), (sp.cos, sp.sin)))
        forms += [sp.expand(each) for each in rewritten if _multiplied_out(each) <= 4 * _MOST_TERMS]
        if len(sp.Add.make_args(shortest := min(forms, key=sp.count_ops))) <= 30:
            forms.append(TR10i(shortest))
    best = min(forms, key=sp.count_ops)
    return min([best, sp.factor_terms(best), formula], key=sp.count_ops) if factor else best


def are_short(formulas: Iterable[Expr], most: int) -> bool:
    """Return whether these formulas have no more than `most` operations in all, and are defined."""
    formulas = list(formulas)
    undefined = any(each.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I) for each in formulas)
    return not undefined and sum(map(sp.count_ops, formulas)) <= most


class Translator:
    """A converter from graphs to sympy formulas. It lists the parameters among a derivation's values."""

    def __init__(self, derivation: Derivation, variables: Sequence[Node], parameters: Mapping[str, Numbers]) -> None:
        self.symbols: dict[str, Expr] = {each.name: sp.Symbol(each.name, real=True) for each in variables}
        derivation.reserved |= {*self.symbols, "lambda"}
        named = {
            key: key.removeprefix("constants.").replace("cyclic.", "omega_").replace(".", "_") for key in parameters
        }
        for key in sorted(named, key=lambda key: not key.startswith("constants.")):
            meaning = "a constant" if key == f"constants.{named[key]}" and named[key] != "lambda" else f"the key {key}"
            self.symbols[key] = derivation.given(named[key], parameters[key], "", meaning, real=True)
            derivation.reserved.add(self.symbols[key].name)

    def __call__(self, nodes: Sequence[Node], at: Mapping[Node, Expr] | None = None) -> list[Expr] | None:
        """Return the formulas, with the variables in `at` replaced, or None if they are too long."""
        order, sizes = ordered(nodes), dict[Node, int]()
        for node in order:
            sizes[node] = min(1 + sum(sizes[each] for each in node.operands), _MOST_OPERATIONS + 1)
        if sum(sizes[node] for node in nodes) > _MOST_OPERATIONS:
            return None
        formulas = dict(at or {})
        for node in (node for node in order if node not in formulas):
            if node.operands:
                formulas[node] = _OPERATIONS[node.operation](*(formulas[each] for each in node.operands))
            else:
                formulas[node] = exact(node.value) if node.operation == NUMBER else self.symbols[node.name]
        return [formulas[node] for node in nodes]

    def matrix(
        self, rows: Sequence[Sequence[Node]], at: Mapping[Node, Expr] | None = None, most: int = 400
    ) -> list[list[Expr]] | None:
        """Return a square matrix with its entries simplified, or None if that has more than `most` operations."""
        entries = self([entry for row in rows for entry in row], at)
        if entries is None or not are_short(entries, _MOST_OPERATIONS):
            return None
        entries, size = list(map(simplified, entries)), len(rows)
        return [entries[i : i + size] for i in range(0, size * size, size)] if are_short(entries, most) else None
