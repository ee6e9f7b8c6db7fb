"""The motion near an equilibrium, B q̈ + (G + D) q̇ + (N − U₂) q = 0, and its spectrum.

The terms come from the model's System. The spectrum is a fast path beside `dynamics.stability`, which also gives the
principal stiffnesses that the paper's criteria need. Matrices have the shape (batch, n, n), with n from 1 to 3.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.damped import dissipation_identity
from stabcalc.dynamics.instance import evaluator
from stabcalc.dynamics.lagrangian import Lagrangian
from stabcalc.expr.derivatives import Matrix, jacobian
from stabcalc.expr.graph import ZERO, Node, substituted
from stabcalc.numerics.arrays import Array, defined, diagonal, finite, outer, ratio, take
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, EPSILON, ROUNDING
from stabcalc.problems.libration_drag.equations import lagrangian
from stabcalc.problems.libration_drag.parameters import Particle

_MOST_SWEEPS = 8  # of Jacobi's method, which doubles its digits in each


class Place(Struct, frozen=True):
    """The terms of the drag-free equations for a particle at rest, in the model's n coordinates q."""

    position: Array  # x, y, z
    tangent: Array  # ∂position/∂q, of shape (3, n)
    force_function: Array  # U′, which includes the centrifugal part
    gradient: Array
    hessian: Array  # U₂


class Resistance(Struct, frozen=True):
    """The drags on a particle at rest. After a small change δq, they are force − D q̇ − N δq."""

    force: Array
    damping: Array  # D
    positional: Array  # N


def place_at(particle: Particle, q: Array) -> Place:
    if particle.primaries:
        return Place(*particle.primaries.in_the_plane(q))
    equations, mechanics = particle.equations, particle.equations.drag_free
    field = equations.force_function, mechanics.steady_forces, mechanics.steady_stiffness
    return Place(
        *evaluator(equations.coordinates, equations.position, equations.tangent, *field)(q, particle.constants)
    )


def resistance_at(particle: Particle, q: Array, reference_speed: Array) -> Resistance:
    mechanics = lagrangian(particle.equations, *particle.drags)
    terms = evaluator(mechanics.positions, *_drag_terms(mechanics))
    return Resistance(*terms(q, particle.parameters(reference_speed)))


def balance_terms(particle: Particle, reference_speed: Array) -> Callable[[Array, Array], list[Array]]:
    """Return a function from rows and their q to U′'s gradient and Hessian, the drags' force, and N."""
    mechanics, parameters = lagrangian(particle.equations, *particle.drags), particle.parameters(reference_speed)
    if primaries := particle.primaries:
        drags = evaluator(mechanics.positions, *_drag_terms(mechanics))
        return lambda rows, q: [*take(primaries, rows).in_the_plane(q)[3:], *drags(q, take(parameters, rows))[::2]]
    field = particle.equations.drag_free.steady_forces, particle.equations.drag_free.steady_stiffness
    terms = evaluator(mechanics.positions, *field, *_drag_terms(mechanics)[::2])
    return lambda rows, q: terms(q, take(parameters, rows))


@lru_cache(maxsize=256)
def _drag_terms(mechanics: Lagrangian) -> tuple[tuple[Node, ...], Matrix, Matrix]:
    rest = dict.fromkeys(mechanics.velocities, ZERO)
    force, opposed = substituted(mechanics.applied, rest), [-each for each in mechanics.applied]
    damping = tuple(substituted(row, rest) for row in jacobian(opposed, mechanics.velocities))
    return force, damping, jacobian([-each for each in force], mechanics.positions)


class Conservative(Struct, frozen=True, kw_only=True):
    """The drag-free terms, on axes that make the mass matrix the identity and the stiffness diagonal."""

    basis: Array  # from those axes to q
    stiffness: Array  # along each. A separable z keeps the last place
    gyroscopic: Array
    unit: Array  # a rate that scales them to order one
    separable: Array  # whether z, where it is free, moves on its own

    def congruent(self, matrix: Array) -> Array:
        return np.asarray(self.basis.mT @ matrix @ self.basis)

    def without(self, flat: Array) -> "Conservative":
        """Return these terms with no stiffness at all along the `flat` axes."""
        return structs.replace(self, stiffness=np.where(flat, 0.0, self.stiffness))


def _unit_mass(tangent: Array) -> Array:
    """Find axes of unit mass by the Gram-Schmidt process. Only a surface has tangents that are not at right angles."""
    mass = finite(tangent.mT @ tangent)
    free, lengths = mass.shape[-1], np.sqrt(diagonal(mass))
    basis = np.eye(free) / lengths[..., None]
    if free == 2:
        rest = np.sqrt(1 + (tangent[..., 2, 1] / lengths[..., 0]) ** 2)
        basis[..., 0, 1], basis[..., 1, 1] = -mass[..., 0, 1] / mass[..., 0, 0] / rest, 1 / rest
    return np.asarray(basis)


def _principal(K: Array) -> tuple[Array, Array]:
    """Diagonalise K by Jacobi's rotations, which keep the digits of a small eigenvalue beside a large one.

    See Demmel and Veselić, SIAM J. Matrix Anal. Appl. 13, 1992, p. 1204.
    """
    free = K.shape[-1]
    axes = np.broadcast_to(np.eye(free), K.shape)
    for i, j in list(combinations(range(free), 2)) * _MOST_SWEEPS:
        a, b, c = K[..., i, i], K[..., i, j], K[..., j, j]
        coupled = np.abs(b) > EPSILON * np.sqrt(np.abs(a * c))
        if not coupled.any():
            continue
        half = (c - a) / 2
        tan = np.where(coupled, b / (half + np.copysign(np.hypot(half, b), half)), 0.0)
        cos, turn = 1 / np.hypot(1, tan), np.zeros_like(K) + np.eye(free)
        turn[..., i, i], turn[..., i, j], turn[..., j, i], turn[..., j, j] = cos, tan * cos, -tan * cos, cos
        K, axes = turn.mT @ K @ turn, axes @ turn
        K[..., i, i], K[..., i, j], K[..., j, i], K[..., j, j] = a - tan * b, 0.0, 0.0, c + tan * b
    return diagonal(K), axes


def conservative(place: Place, rate: Array) -> Conservative:
    basis = _unit_mass(place.tangent)
    K = -basis.mT @ place.hessian @ basis
    size, own = np.abs(K).max(axis=(-2, -1)) + rate**2, np.abs(diagonal(K))
    separable = np.ones_like(size, dtype=bool)
    if K.shape[-1] == 3:
        noise = ROUNDING * np.sqrt(own[..., 2:] * (own[..., :2] + rate[..., None] ** 2))
        separable = np.asarray((np.abs(K[..., 2, :2]) <= noise).all(axis=-1))
        K[..., 2, :2] = K[..., :2, 2] = np.where(separable[..., None], 0.0, K[..., 2, :2])
    stiffness, axes = _principal(K)
    basis = basis @ axes
    x, y, _ = np.moveaxis(place.tangent @ basis, -2, 0)
    return Conservative(
        basis=basis,
        stiffness=stiffness,
        gyroscopic=2 * rate[..., None, None] * (outer(y, x) - outer(x, y)),
        unit=np.where(size > 0, np.sqrt(size), 1.0),
        separable=separable,
    )


class ParticleModes(Struct, frozen=True):
    roots: Array
    shapes: Array  # unit columns
    energy: Array  # of each mode, on a scale of -1 to 1, and zero for a mode that does not oscillate

    @property
    def along_last(self) -> Array:
        """Whether each mode is mostly along a third axis, which is z where that is separable."""
        return np.asarray((np.abs(self.shapes[..., 2:, :]) ** 2).sum(axis=-2) > 0.5)


def real_parts(terms: Conservative, drag: Resistance | None, roots: Array, shapes: Array) -> tuple[Array, Array]:
    """Return each mode's real part, from the rate at which the drags change its energy; and twice that energy.

    The identity is exact, and the loss is of the order of the drag. So it keeps its digits when the drag is far below
    the rounding error of the eigenvalues. With drag-free modes it is Ivanov's lemma, (3.4).
    """
    free = terms.stiffness.shape[-1]
    energy, loss = np.zeros((2, *terms.unit.shape, 2 * free, 2 * free))
    energy[..., range(2 * free), range(2 * free)] = np.concatenate([terms.stiffness, 1 + 0 * terms.stiffness], axis=-1)
    if drag:
        loss[..., free:, :free], loss[..., free:, free:] = map(terms.congruent, (drag.positional, drag.damping))
    return dissipation_identity(energy, loss, np.concatenate([shapes, shapes * roots[..., None, :]], axis=-2))[:2]


def modes(terms: Conservative, drag: Resistance | None = None) -> ParticleModes:
    free, unit = terms.stiffness.shape[-1], terms.unit[..., None, None]
    D = terms.congruent(drag.damping) if drag else np.zeros_like(terms.gyroscopic)
    N = terms.congruent(drag.positional) if drag else D
    state = np.zeros((*terms.unit.shape, 2 * free, 2 * free))
    state[..., :free, free:] = np.eye(free)
    state[..., free:, :free] = -(terms.stiffness[..., None] * np.eye(free) + N) / unit**2
    state[..., free:, free:] = -(terms.gyroscopic + D) / unit
    # With z and its rate last, a separable z is a block of its own, and LAPACK never mixes it with the plane.
    order = np.array([0, 1, 3, 4, 2, 5] if free == 3 else range(2 * free))
    roots, vectors = np.linalg.eig(finite(state)[..., order[:, None], order])
    roots = np.where(defined(state)[..., None], roots * terms.unit[..., None], np.nan) + 0j
    shapes = vectors[..., np.argsort(order)[:free], :] + 0j
    shapes /= np.linalg.norm(shapes, axis=-2, keepdims=True)
    rates, energy = real_parts(terms, drag, roots, shapes)
    # Twice the energy of a neutral mode is ω(2ω + g), where g is the Coriolis term of its equation.
    square = roots.imag**2
    scaled = np.where(square > 0, ratio(energy, 2 * square + np.abs(energy - 2 * square)), 0.0)
    # The energy vanishes for a mode that grows or decays with no drag, and its real part is then large enough.
    oscillating = (np.abs(energy) > 3 * np.abs(roots.real * roots.imag)) & (np.abs(scaled) > DOUBLE_ROOT_TOLERANCE)
    return ParticleModes(np.where(oscillating, rates, roots.real) + 1j * roots.imag, shapes, scaled)
