"""The equilibria of an autonomous System, and its linear equations there."""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.instance import Instance
from stabcalc.expr.derivatives import Matrix
from stabcalc.expr.evaluation import Tensor
from stabcalc.expr.graph import Node
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.inexact import Inexact
from stabcalc.numerics.tolerances import EPSILON, ROUNDING

_SAFETY = 16  # times the uncertainty of a root. At a root of order k, Newton's step is only 1/k of the error


def balance(instance: Instance) -> tuple[tuple[Node, ...], tuple[Node, ...], Matrix]:
    """The unknowns of an equilibrium, which are the first states, with the equations for them and their Jacobian."""
    system, mechanics = instance.system, instance.system.mechanics
    if mechanics:
        return mechanics.positions, mechanics.steady_forces, mechanics.steady_stiffness
    return system.states, system.rates, system.jacobian


def equations(instance: Instance) -> newton.Equations:
    """The conditions for an equilibrium, in the form that Newton's method takes."""
    unknowns, residual, jacobian = balance(instance)

    def evaluate(rows: Array, x: Array) -> tuple[Array, Array, Array]:
        values, terms = take(instance, rows).with_terms(unknowns, x, residual, jacobian)
        # A derivative that is all rounding error is zero. Otherwise equilibration would make a flat direction firm.
        return values[0], np.where(np.abs(values[1]) <= 4 * EPSILON * terms[1], 0.0, values[1]), terms[0]

    return evaluate


def find(instance: Instance) -> newton.Root:
    """The state of the equilibrium that Newton's method reaches from `near`, or NaN."""
    unknowns, residual, _ = balance(instance)
    count = len(unknowns)
    root = newton.solve(
        equations(instance),
        instance.near[:, :count],
        instance.scales[:, :count],
        residual_only=lambda rows, x: take(instance, rows).at(unknowns, x, residual)[0],
    )
    rest = instance.near[:, count:].copy()
    rest[:, :count] = 0.0  # a mechanical system's velocities, apart from the cyclic ones
    return newton.Root(np.hstack([root.x, rest]), np.hstack([root.uncertainty, np.zeros_like(rest)]))


def evaluate(instance: Instance, root: newton.Root, *tensors: Tensor) -> list[Inexact]:
    """Some functions of the unknowns at an equilibrium. Their errors include what its own uncertainty may cause."""
    unknowns = balance(instance)[0]
    x, index = root.x[:, : len(unknowns)], np.arange(len(unknowns))
    shift = _SAFETY * root.uncertainty[:, : len(unknowns)] * (-1) ** index * (1 + index / len(index))
    values, terms = instance.with_terms(unknowns, x, *tensors)
    shifted = instance.at(unknowns, x + shift, *tensors)
    parts = zip(values, terms, shifted, strict=True)
    return [Inexact(value, size, ROUNDING * size + np.fmax(np.abs(other - value), 0.0)) for value, size, other in parts]


class Matrices(Struct, frozen=True):
    """M q″ + (G + D) q′ + (K + N) q = 0, with the shapes (batch, n, n). See `lagrangian.SmallMotions`."""

    mass: Inexact
    gyroscopic: Inexact
    damping: Inexact
    stiffness: Inexact
    positional: Inexact

    @property
    def state_matrix(self) -> Inexact:
        """A of z′ = A z, where z is the positions and then their rates."""
        inverse, count = newton.pseudo_inverse(self.mass.value)[0], self.mass.value.shape[-1]
        forces = Inexact.block([[self.stiffness + self.positional, self.gyroscopic + self.damping]])
        kinematics = np.broadcast_to(np.eye(count, 2 * count, count), forces.value.shape)
        solution = Inexact.exact(-inverse) @ forces
        from_mass = np.abs(inverse) @ self.mass.error @ np.abs(solution.value)
        # What cancels in the product with the inverse is no sign of a boundary, so only the forces' own terms count.
        terms = np.abs(solution.value) + np.abs(inverse) @ np.maximum(forces.terms - np.abs(forces.value), 0.0)
        lower = Inexact(solution.value, terms, solution.error + from_mass)
        return Inexact.block([[Inexact.exact(kinematics)], [lower]])


def matrices(instance: Instance, root: newton.Root) -> Matrices | None:
    """The linear equations of a mechanical system, with its cyclic momenta held fixed. Any other system has none."""
    if instance.system.mechanics is None:
        return None
    small = instance.system.mechanics.small_motions
    return Matrices(
        *evaluate(instance, root, small.mass, small.gyroscopic, small.damping, small.stiffness, small.positional)
    )
