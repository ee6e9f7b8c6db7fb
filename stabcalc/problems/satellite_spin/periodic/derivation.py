"""The part of the derivation that comes from Floquet multipliers."""

import numpy as np

from stabcalc.model.criteria import Test
from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.numerics.arrays import Array

_REASONING = (
    "A multiplier outside the unit circle grows each period. With all of them on the circle the motion is linearly "
    "stable; there is no minimum of energy to prove more. The margin is then the least distance, in turns an orbit, of "
    "a sum of two frequencies from a resonance. Off the circle it is -ln|ρ|/π, for the largest growth ρ in an orbit."
)


def _factor(derivation: Derivation, name: str, exponents: Array) -> Expr:
    """Multipliers come with their reciprocals, so the coefficients read the same from either end."""
    known = np.exp(exponents[~np.isnan(exponents)])
    coefficients = np.poly(known).real
    if not len(known) or not np.isfinite(coefficients).all():
        return 1
    trace = derivation.given(f"T_{name}", -coefficients[1], "", f"sum of the {name} multipliers")
    if len(known) == 2:
        return LAMBDA**2 - trace * LAMBDA + 1
    pairs = derivation.given(f"S_{name}", coefficients[2], "", f"sum of the products of two {name} multipliers")
    return LAMBDA**4 - trace * LAMBDA**3 + pairs * LAMBDA**2 - trace * LAMBDA + 1


def multipliers(derivation: Derivation, parts: dict[str, tuple[Test, Array]], period: str) -> None:
    """Write the criterion and the polynomial of each named motion, from its test and its exponents over `period`."""
    polynomial = 1
    for name, (test, exponents) in parts.items():
        derivation.criterion(
            test.rule, derivation.given(f"d_{name}", test.inequality.value, "", f"margin of the {name} multipliers"), 0
        )
        polynomial *= _factor(derivation, name, exponents)
    derivation.polynomial = None if polynomial == 1 else polynomial
    derivation.spectrum = (
        f"Its roots are the Floquet multipliers over {period}. The eigenvalues are their logarithms over that time."
    )
    derivation.reasoning = _REASONING
