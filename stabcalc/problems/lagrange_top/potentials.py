"""The potential energy Π(u) of a top, where u is the cosine of its tilt. Beletskii's force function is U = −Π.

`u` has the batch axes first, and may have more.
"""

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Function
from stabcalc.numerics.arrays import Array, spread, unstack
from stabcalc.numerics.legendre import polynomials
from stabcalc.numerics.quadrature import gauss

_SHORT = 1e-3  # a step in u over which three derivatives give the mean to rounding, and two energies lose three digits


class LegendrePotential(Struct, frozen=True):
    """Σ cₙ Pₙ(u), with the coefficients on the last axis."""

    coefficients: Array

    def __call__(self, u: Array) -> tuple[Array, Array]:
        """The energy Π and its derivative Π′."""
        energy = derivative = np.zeros_like(u)
        terms = unstack(self.coefficients)
        for c, (value, legendre_derivative) in zip(terms, polynomials(u, len(terms)), strict=True):
            energy, derivative = energy + spread(c, u) * value, derivative + spread(c, u) * legendre_derivative
        return energy, derivative

    def curvature(self) -> Array:
        """Π″(1), from Pₙ″(1) = (n − 1) n (n + 1)(n + 2)/8."""
        n = np.arange(self.coefficients.shape[-1])
        return np.asarray(self.coefficients @ ((n - 1) * n * (n + 1) * (n + 2) / 8))

    def chord(self, u: Array, x: Array) -> Array:
        """The mean derivative from u to u + x. For a parabola that is the derivative halfway."""
        if self.coefficients.shape[-1] > 3:
            return _chord(self, u, x)
        _, weight, gravity_gradient = (spread(c, x) for c in unstack(self.coefficients))
        derivative: Array = weight + 3 * gravity_gradient * (u + x / 2)
        return derivative


class FormulaPotential(Struct, frozen=True):
    """A potential energy that the user wrote as a formula."""

    function: Function

    def __call__(self, u: Array) -> tuple[Array, Array]:
        energy, gradient, _ = self.function.jet(u)
        return energy, gradient[..., 0]

    def curvature(self) -> Array:
        return self.function.jet(np.ones(np.broadcast_shapes(*(c.shape for c in self.function.constants))))[2][
            ..., 0, 0
        ]

    def chord(self, u: Array, x: Array) -> Array:
        return _chord(self, u, x)


Potential = LegendrePotential | FormulaPotential


def _chord(potential: Potential, u: Array, x: Array) -> Array:
    """A short step would lose its digits in a difference of energies, so the derivative is averaged instead."""
    nodes, weights = gauss(3)
    short = potential(np.clip(u[..., None] + x[..., None] * nodes, -1, 1))[1] @ weights
    difference = potential(np.clip(u + x, -1, 1))[0] - potential(u)[0]
    return np.where(np.abs(x) < _SHORT, short, difference / x)
