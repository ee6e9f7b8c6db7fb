"""sympy formulas in plain text or LaTeX: in symbols, or with the numbers put in and nothing worked out."""

import math
import re
from collections.abc import Mapping

import sympy as sp
from sympy.printing.latex import LatexPrinter, greek_letters_set
from sympy.printing.str import StrPrinter

from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.phrases import figure
from stabcalc.report.latex_text import escaped

_WIDEST = 64  # in digits, of what LaTeX may have to set on one line. An indented line of the note holds about 85

# A user's name that sympy sets as it is meant. It would take the end of `radius_norm` or `crossbar` for an accent.
_ORDINARY_NAME = re.compile(
    rf"(?:[A-Za-z]{{1,2}}|(?i:{'|'.join(sorted(greek_letters_set))}))\d*(?:_[A-Za-z\d]{{1,2}})?"
)


class _Plain(StrPrinter):  # type: ignore[misc]  # sympy has no types
    def __init__(self, spellings: Mapping[Expr, str]) -> None:
        super().__init__()
        self.spellings = spellings

    def _print_Symbol(self, symbol: Expr) -> str:
        return self.spellings.get(symbol) or str(super()._print_Symbol(symbol))

    def _print_Float(self, number: Expr) -> str:
        return re.sub(r"(\.\d*?)0+(?=e|$)", r"\1", str(super()._print_Float(number))).replace(".e", "e").rstrip(".")


class _Breakable(LatexPrinter):  # type: ignore[misc]
    """LaTeX breaks no line inside a fraction, a root or a bracket that stretches. So one that is too wide for a line
    is written along it, with `/`, a power and plain brackets."""

    def __init__(self, spellings: Mapping[Expr, str]) -> None:
        super().__init__({"mul_symbol": "dot"} if spellings else {})
        self.spellings = spellings

    def _print_Symbol(self, symbol: Expr, **style: str) -> str:
        if symbol in self.spellings:
            return self.spellings[symbol]
        name = symbol.name.rstrip("'")
        if not name.isascii() or (symbol.is_real and not _ORDINARY_NAME.fullmatch(name)):
            text = rf"\text{{{escaped(name)}}}"
        else:
            text = str(super()._print_Symbol(sp.Symbol(name), **style))
        primes = symbol.name[len(name) :]
        return f"{{{text}{primes}}}" if primes else text

    def _width(self, formula: Expr) -> int:
        """Estimate a formula's width, in digits."""
        if not formula.args:
            return len(re.sub(r"[{}^_ ]", "", re.sub(r"\\[A-Za-z]+", "xx", super()._print(formula)))) + 1
        top, bottom = sp.fraction(formula, exact=True) if formula.is_Mul else (formula, 1)
        if bottom != 1 and formula not in (top, bottom):
            return max(self._width(top), self._width(bottom))
        return sum(self._width(part) + 1 for part in formula.args) + (3 if formula.is_Function else 1)

    def _bracketed(self, formula: Expr) -> str:
        text = self._print(formula)
        return text if formula.is_Symbol or (formula.is_Integer and formula > 0) else rf"\bigl({text}\bigr)"

    def _factor(self, formula: Expr) -> str:
        return self._print(formula) if formula.is_Pow or formula.is_Function else self._bracketed(formula)

    def _product(self, formula: Expr) -> str:
        coefficient, rest = formula.as_coeff_Mul()
        factors = [abs(coefficient), *sp.Mul.make_args(rest)]
        over = [1 / factor for factor in factors if factor.is_Pow and factor.exp.is_negative]
        above = [factor for factor in factors if factor != 1 and not (factor.is_Pow and factor.exp.is_negative)]
        text = r" \big/ \allowbreak ".join([r" \cdot ".join(map(self._factor, above)) or "1", *map(self._factor, over)])
        return f"- {text}" if coefficient < 0 else text

    def _print(self, formula: Expr, **style: str) -> str:
        if not isinstance(formula, sp.Expr) or formula.is_Add or self._width(formula) <= _WIDEST or style:
            return str(super()._print(formula, **style))
        if formula.is_Mul:
            return self._product(formula)
        if formula.is_Pow:
            power = formula.exp if formula.exp.is_Rational else self._print(formula.exp)
            return f"{self._bracketed(formula.base)}^{{{power}}}"
        if isinstance(formula, sp.Function | sp.Min | sp.Max):
            inside = r",\allowbreak ".join(map(self._print, formula.args))
            return rf"\operatorname{{{type(formula).__name__.lower()}}}\bigl({inside}\bigr)"
        return str(super()._print(formula))


class Printer:
    def __init__(self, derivation: Derivation, latex: bool) -> None:
        self.latex, self.values = latex, {line.symbol: line.value for line in derivation.lines}

    def number(self, value: float, digits: int) -> str:
        if not math.isfinite(value):
            return r"\infty" if self.latex else "infinity"
        mantissa, _, exponent = (text := figure(value, digits)).partition("e")
        return rf"{mantissa} \times 10^{{{exponent}}}" if self.latex and exponent else text

    def _print(self, formula: Expr, spellings: Mapping[Expr, str]) -> str:
        if self.latex:
            return str(_Breakable(spellings).doprint(formula))
        text = str(_Plain(spellings).doprint(formula))
        return text.replace("**", "^").replace("Abs(", "abs(").replace("Min(", "min(").replace("Max(", "max(")

    def symbols(self, formula: Expr) -> str:
        return self._print(formula, {})

    def numbers(self, formula: Expr, digits: int) -> str:
        def spell(symbol: Expr) -> str:
            text = self.number(self.values[symbol], digits)
            bare = formula == symbol or text.replace(".", "").isdigit()
            return text if bare else f"({text})"

        return self._print(formula, {symbol: spell(symbol) for symbol in formula.free_symbols})

    def _term(self, coefficient: float, power: int, digits: int) -> str:
        factors = [] if abs(coefficient) == 1 and power else [self.number(abs(coefficient), digits)]
        if power:
            factors.append(self.symbols(LAMBDA**power))
        return f"{'-' if coefficient < 0 else '+'} {(' ' if self.latex else '*').join(factors)}"

    def polynomial(self, coefficients: list[float], digits: int) -> str:
        powers = zip(coefficients, reversed(range(len(coefficients))), strict=True)
        return " ".join(self._term(value, power, digits) for value, power in powers if value).removeprefix("+ ")
