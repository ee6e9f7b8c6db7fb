"""Lyapunov's critical cases: an equilibrium with one eigenvalue at zero, or one pair on the imaginary axis.

With one zero, the Lyapunov-Schmidt reduction solves all the other equations along a curve x(s), and leaves one force
g(s). Its leading term is also that of the motion on the centre manifold (Golubitsky and Schaeffer, Singularities and
Groups in Bifurcation Theory, vol. 1, 1985, ch. 1), and for a gradient it is that of the least potential at each s.
"""

import math
import random
from collections.abc import Sequence

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import hopf, reductions, rounding, stability
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import Lagrangian
from stabcalc.dynamics.stability import Stability
from stabcalc.expr import taylor
from stabcalc.expr.derivatives import jacobian
from stabcalc.expr.graph import Node
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, diagonal, finite, outer, take
from stabcalc.numerics.inexact import Inexact
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE

HIGHEST_POWER = 5  # of the reduced force, so the potential is known to the sixth
_ORDER = HIGHEST_POWER + 2  # the further terms keep the series accurate when its origin is moved


class Spectrum(Struct, frozen=True):
    """The modes of an equilibrium, sorted by their real parts. Masks have the shape (batch, modes)."""

    stability: Stability
    neutral: Array  # the real part is within MARGIN_TOLERANCE of the terms that cancel in it
    others_decay: Array  # (batch,)

    @property
    def has_one_zero(self) -> Array:
        return np.asarray(self.others_decay & (self.neutral.sum(axis=-1) == 1))

    @property
    def frequency(self) -> Array:
        """The frequency of the one neutral pair if every other mode decays, and otherwise NaN."""
        modes = self.stability.modes
        highest = np.where(self.neutral & (modes.roots.imag > modes.radius), modes.roots.imag, 0.0).max(axis=-1)
        return np.where(self.others_decay & (self.neutral.sum(axis=-1) == 2) & (highest > 0), highest, np.nan)

    @property
    def slowest_decay(self) -> Array:
        """The largest real part among the modes that are not neutral, or NaN if there are none."""
        return np.asarray(np.fmax.reduce(np.where(self.neutral, np.nan, self.stability.modes.roots.real), axis=-1))


class LeadingTerm(Struct, frozen=True):
    """The reduced force is `coefficient` times the `power` of the displacement of one variable. Shapes are (batch,)."""

    variable: Array  # its index among the states
    power: Array  # zero where no term up to HIGHEST_POWER can be shown to lead
    coefficient: Array
    bound: Array  # within which the coefficient would count as zero
    smooth: Array  # whether the equations have a Taylor series there

    @property
    def restores(self) -> Array:
        return np.asarray((self.power % 2 == 1) & (self.coefficient < 0))


def spectrum(instance: Instance) -> Spectrum:
    """Find and sort the modes of each design about `near`, which is its equilibrium."""
    linear = stability.of_equilibrium(instance, newton.Root(instance.near, np.zeros_like(instance.near)))
    modes = linear.modes
    size = np.fmax.reduce(np.abs(modes.roots), axis=-1, keepdims=True) + modes.cancelled
    tolerance = np.clip(MARGIN_TOLERANCE * size, modes.error_bound, rounding.zero_tolerance(modes.error_bound))
    return Spectrum(linear, np.abs(modes.roots.real) <= tolerance, ~(modes.roots.real > tolerance).any(axis=-1))


def lyapunov_coefficient(instance: Instance, frequency: Array) -> Array:
    """Return the first Lyapunov coefficient, with zero where it is lost in the rounding error of the parameters."""
    (many, jitter), generator = rounding.copies(instance), random.Random(0)
    parameters = {name: np.asarray(taylor.perturbed(each, jitter, generator)) for name, each in many.parameters.items()}
    frequencies = np.repeat(frequency, rounding.COPIES)
    results = hopf.first_lyapunov_coefficient(structs.replace(many, parameters=parameters), frequencies).coefficient
    value, error = rounding.value_and_error(results)
    return np.where(np.abs(value) <= rounding.zero_tolerance(error), 0.0, value)


def _reduced_force(instance: Instance, equations: Sequence[Node], pivot: Array, border: Array, jitter: Array) -> Array:
    """Solve F(x(s)) = F(x₀) + border·g(s) for series x and g, with s the displacement of the state `pivot`.

    The unknowns x are the first states. Each step of the chord method gains one order. The result has the shape
    (batch, _ORDER + 1), and `border` the shape (batch, equations).
    """
    count, rows, basis = len(equations), np.arange(len(pivot)), taylor.monomials(1, _ORDER)
    variables, start = instance.system.states[:count], instance.near[:, :count]
    steady, matrix = instance.at(variables, start, tuple(equations), jacobian(equations, variables))
    matrix[rows, :, pivot] = -border
    inverse = newton.pseudo_inverse(matrix)[0]
    unknowns = np.zeros((len(pivot), count, _ORDER + 1))  # the pivot's row holds g, and the others the displacements
    for _ in range(_ORDER + 2):
        curve, force = unknowns.copy(), unknowns[rows, pivot]
        curve[rows, pivot] = np.arange(_ORDER + 1) == 1
        curve[..., 0] += start
        states = {x: taylor.Taylor(basis, curve[:, i].T) for i, x in enumerate(variables)}
        series = taylor.expand(equations, states, instance.parameters, jitter)
        residual = np.stack([each.coefficients.T for each in series], axis=1) - outer(border, force)
        residual[..., 0] -= np.where(border == 0, steady, 0.0)
        unknowns = unknowns - inverse @ residual
    return np.asarray(unknowns[rows, pivot])


def _dominates(size: Array, error: Array, k: int) -> Array:
    """Tell whether at some distance term k outweighs both the errors of the lower terms and the higher terms.

    A root of higher multiplicity than is tested has no such distance, wherever rounding error has put it.
    """
    relative, gap = (size + error) / size[:, k, None], k - np.arange(size.shape[-1])
    inner = (relative[:, :k] ** (1 / gap[:k])).max(axis=-1)
    return np.asarray(inner < (relative[:, k + 1 :] ** (1 / gap[k + 1 :])).min(axis=-1) / 4)


def _leading_term(instance: Instance, equations: Sequence[Node], pivot: Array, border: Array) -> LeadingTerm:
    """Find the highest power k for which the reduced force is a sᵏ + ... about some point at the equilibrium.

    Rounding error moves a multiple root by a root of that error, which would feign a lower term. So for each k the
    origin is first moved to where the term before vanishes.
    """
    (many, jitter), each = rounding.copies(instance), np.arange(len(pivot)).repeat(rounding.COPIES)
    force = _reduced_force(many, equations, pivot[each], border[each], jitter)
    power, coefficient, bound = np.zeros(len(pivot), dtype=int), *np.full((2, len(pivot)), np.nan)
    orders = np.arange(_ORDER + 1)
    binomials = np.array([[math.comb(j, i) for j in orders] for i in orders])
    for k in range(2, HIGHEST_POWER + 1):
        shift = (-force[:, k - 1] / (k * force[:, k]))[:, None, None]
        moved = (binomials * shift ** np.maximum(orders - orders[:, None], 0) * force[:, None]).sum(axis=-1)
        value, error = rounding.value_and_error(moved)
        tolerance = rounding.zero_tolerance(error)
        leads = (np.abs(value) <= tolerance)[:, : k - 1].all(axis=-1) & (np.abs(value) > tolerance)[:, k]
        leads &= _dominates(np.abs(value), error, k)
        power[leads], coefficient[leads], bound[leads] = k, value[leads, k], tolerance[leads, k]
    smooth = np.isfinite(rounding.value_and_error(force)[1]).all(axis=-1)
    return LeadingTerm(pivot, power, coefficient, bound, np.asarray(smooth))


def centre_manifold(instance: Instance, modes: Spectrum) -> LeadingTerm:
    """Find a and k of x′ = a xᵏ for designs with one zero eigenvalue, in which the same integrals are independent."""
    reduced, linear = reductions.without_cyclic(instance), modes.stability
    rows, zero = np.arange(len(instance.near)), modes.neutral.argmax(axis=-1)
    shape, pivot = linear.modes.shapes[rows, :, zero], linear.modes.participation[rows, :, zero].argmax(axis=-1)
    border, equations = (shape / shape[rows, pivot, None]).real, list(reduced.system.rates)
    if linear.level:  # each independent integral takes the place of the equation of a state that it fixes
        level, integrals = take(linear.level, 0), list(reduced.system.constraints.values())
        for state, integral in zip(np.flatnonzero(~level.free), np.flatnonzero(level.independent), strict=True):
            equations[state], border[:, state] = integrals[integral], 0.0
    return _leading_term(reduced, equations, pivot, border)


def stiffnesses(stiffness: Inexact) -> tuple[Array, Array]:
    """Return the eigenvalues of K (batch, n), each direction scaled by its own terms, and the softest direction."""
    size = diagonal(stiffness.terms)
    weight = np.where(size > 0, size, 1.0) ** -0.5
    values, vectors = np.linalg.eigh(finite(stiffness.value * outer(weight, weight)))
    return values, vectors[..., 0]


def soft_direction(reduced: Instance, mechanics: Lagrangian, direction: Array) -> LeadingTerm:
    """Find the force along the one `direction` with no stiffness, once the others are in equilibrium.

    The system has no cyclic coordinates, and its forces at rest come from its Lagrangian.
    """
    pivot = np.abs(direction).argmax(axis=-1)
    return _leading_term(reduced, mechanics.steady_forces, pivot, np.eye(direction.shape[-1])[pivot])
