"""The Taylor series of the Hamiltonian of a system with two degrees of freedom, about its equilibrium."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from stabcalc.dynamics import reductions
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import Lagrangian, solved
from stabcalc.expr import taylor
from stabcalc.expr.derivatives import gradient, hessian
from stabcalc.expr.graph import ONE, ZERO, Node, symbol, symbols, total
from stabcalc.expr.taylor import Taylor
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE

_CANONICAL = np.eye(4, k=2) - np.eye(4, k=-2)
_MOMENTA = symbols("momentum:1 momentum:2")


@lru_cache(maxsize=64)
def _legendre_transform(mechanics: Lagrangian) -> dict[taylor.Powers, Node]:
    """Return H = ½ (p − a)ᵀM⁻¹(p − a) − L₀ as a polynomial in the change of p from _MOMENTA, by its powers."""
    lagrangian, *offsets = reductions.at_rest(mechanics, (mechanics.lagrangian, *mechanics.momenta))
    mass = tuple(reductions.at_rest(mechanics, row) for row in mechanics.mass)
    excess = [p - a for p, a in zip(_MOMENTA, offsets, strict=True)]
    rates, first, second = (solved(mass, vector) for vector in (excess, (ONE, ZERO), (ZERO, ONE)))
    energy = total(p * v for p, v in zip(excess, rates, strict=True)) / 2 - lagrangian
    return {
        (0, 0): energy,
        (1, 0): rates[0],
        (0, 1): rates[1],
        (2, 0): first[0] / 2,
        (1, 1): first[1],
        (0, 2): second[1] / 2,
    }


def series(instance: Instance, order: int, jitter: Array | None = None) -> Taylor:
    """Expand the Hamiltonian of one of `two_degrees_of_freedom` in its four variables.

    A mechanical system's variables are q and p. Its Hamiltonian is quadratic in p, so only q needs a series.
    """
    system, mechanics = instance.system, instance.system.mechanics
    count = 2 if mechanics else 4
    variables = dict(zip(system.states, taylor.linear(instance.near[:, :count], np.eye(count), order), strict=False))
    if mechanics is None:
        return taylor.expand([*system.integrals.values()], variables, instance.parameters, jitter)[0]
    momenta = instance.at(mechanics.positions, instance.near[:, :2], *reductions.at_rest(mechanics, mechanics.momenta))
    parameters = instance.parameters | {p.name: value for p, value in zip(_MOMENTA, momenta, strict=True)}
    polynomial, basis = _legendre_transform(mechanics), taylor.monomials(4, order)
    parts = dict(zip(polynomial, taylor.expand([*polynomial.values()], variables, parameters, jitter), strict=True))
    zero = np.zeros(len(instance.near))
    return Taylor(basis, np.array([parts[each[2:]][each[:2]] if each[2:] in parts else zero for each in basis.powers]))


def poisson_matrix(instance: Instance) -> Array:
    """Return the constant J of x′ = J ∇H, with the shape (4, 4) or (batch, 4, 4)."""
    system = instance.system
    if system.mechanics:
        return _CANONICAL
    [energy] = system.integrals.values()
    matrix, second = instance.at(system.states, instance.near, system.jacobian, hessian(energy, system.states))
    return np.asarray(matrix @ newton.pseudo_inverse(second)[0])


def _has_constant_bracket(instance: Instance) -> Array:
    """Tell for each design whether its equations are x′ = J ∇H throughout, with the J of the equilibrium."""
    system, matrix = instance.system, poisson_matrix(instance)
    [energy] = system.integrals.values()
    names = [[f"poisson:{i}{j}" for j in range(4)] for i in range(4)]
    values = {name: matrix[:, i, j] for i, row in enumerate(names) for j, name in enumerate(row)}
    flows = (total(symbol(J) * d for J, d in zip(row, gradient(energy, system.states), strict=True)) for row in names)
    differences = [rate - flow for rate, flow in zip(system.rates, flows, strict=True)]
    extended = Instance(system, instance.parameters | values, instance.near)
    return reductions.vanishes(extended, differences, tolerance=MARGIN_TOLERANCE)


def two_degrees_of_freedom(instance: Instance) -> Iterator[tuple[Instance, Array]]:
    """Yield each Hamiltonian system with two degrees of freedom that this one contains, and the designs that do.

    That is a conservative mechanical system at fixed cyclic momenta, or an invariant plane of one. It may also be four
    equations of first order, which follow from their one integral by a constant Poisson bracket.
    """
    system = instance.system
    if system.period is not None:
        return
    if system.mechanics is None:
        if len(system.states) == 4 and len(system.integrals) == 1:
            yield instance, _has_constant_bracket(instance)
    elif (conservative := reductions.is_conservative(instance, system.mechanics)).any():
        reduced = reductions.without_cyclic(instance)
        for plane, invariant in reductions.invariant_planes(reduced, reduced.system.mechanics or system.mechanics):
            yield plane, conservative & invariant
