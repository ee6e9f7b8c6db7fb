"""A mechanical plant with three feedback loops and a delay: its equations in time and in frequency.

The plant is M v′ + C v + K x = (u, 0). Its first three coordinates are the measured angles θ, and the torques u act on
them. A velocity may have no coordinate, as a viscous wheel's has not, so K can have fewer columns than M. On each axis

    u = −c(s) θ,      c(s) = (kp + kd s + ki / s) F(s) exp(−s τ).

With the other coordinates eliminated, the plant is Z(s) θ = u, where Z is a 3 x 3 dynamic stiffness. The closed loop's
roots are the zeros of det(Z + diag c). Every array here has one batch axis first.
"""

from functools import cache

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, outer, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING

_CACHED = 1 << 13  # points of the complex plane at a time, so that their arrays stay in the processor's cache


class Plant(Struct, frozen=True, kw_only=True):
    mass: Array  # M, (batch, n, n)
    damping: Array  # C, with the gyroscopic terms
    stiffness: Array  # K, (batch, n, coordinates)


class Filter(Struct, frozen=True):
    """A proper rational function of s. The coefficients are (batch, order + 1), and the denominator's first is 1."""

    numerator: Array
    denominator: Array


class Controller(Struct, frozen=True, kw_only=True):
    kp: Array  # (batch, 3)
    kd: Array
    ki: Array  # an axis has an integrator unless this is zero throughout the batch
    filters: tuple[Filter, ...]  # in series, on every axis
    delay: Array

    @property
    def integrating(self) -> Array:
        """The axes that have an integrator."""
        return np.flatnonzero(self.ki.reshape(-1, 3).any(axis=0))

    def filter_poles(self) -> Array:
        poles = (np.linalg.eigvals(_filter_system(each).A) for each in self.filters)
        return np.concatenate([np.empty((len(self.kp), 0), dtype=complex), *poles], axis=-1)

    def response(self, s: Array) -> Array:
        """Return c(s) with the shape (batch, 3, points), for s of (batch, points)."""
        shared = np.exp(-s * self.delay[:, None])
        for each in self.filters:
            shared *= _polynomial(each.numerator, s) / _polynomial(each.denominator, s)
        gains = np.stack([self.kp, self.kd, self.ki], axis=-1) + 0j
        return np.asarray(gains @ np.stack([shared, shared * s, shared / s], axis=1))

    def phase(self, frequencies: Array) -> Array:
        """Return the phase of the three axes' total c(iω), which is continuous and not reduced to one turn."""
        s = 1j * frequencies
        kp, kd, ki = (gain.sum(axis=-1, keepdims=True) for gain in (self.kp, self.kd, self.ki))
        phase = np.angle(kp + kd * s + ki / s) - frequencies * self.delay[:, None]
        for each in self.filters:  # each polynomial has at most two roots, on the left, so it turns by at most π
            phase += np.angle(_polynomial(each.numerator, s)) - np.angle(_polynomial(each.denominator, s))
        return np.asarray(phase)


def _polynomial(coefficients: Array, s: Array) -> Array:
    value = coefficients[:, :1]
    for i in range(1, coefficients.shape[-1]):
        value = value * s + coefficients[:, i, None]
    return value


class LinearSystem(Struct, frozen=True):
    """x′ = A x + B u and y = C x + D u."""

    A: Array
    B: Array
    C: Array
    D: Array

    def then(self, other: "LinearSystem") -> "LinearSystem":
        """Feed this system's output into another."""
        corner = np.zeros((*self.A.shape[:-1], other.A.shape[-1]))
        return LinearSystem(
            np.block([[self.A, corner], [other.B @ self.C, other.A]]),
            np.concatenate([self.B, other.B @ self.D], axis=-2),
            np.concatenate([other.D @ self.C, other.C], axis=-1),
            other.D @ self.D,
        )

    def on_each_axis(self) -> "LinearSystem":
        """Return three copies of a system with one input. State k of axis i has the index 3k + i."""
        return LinearSystem(*(np.kron(matrix, np.eye(3)) for matrix in (self.A, self.B, self.C, self.D)))


def _filter_system(filter: Filter) -> LinearSystem:
    """Realise a filter in controllable canonical form, scaled so that each state has the units of its input."""
    order = filter.denominator.shape[-1] - 1
    frequency = filter.denominator[:, -1:] ** (1 / order)
    a, b = (each / frequency ** np.arange(order + 1) for each in (filter.denominator, filter.numerator))
    first = np.eye(order, 1)
    A, B = np.eye(order, k=-1) - first * a[:, None, 1:], first
    return LinearSystem(
        frequency[..., None] * A, frequency[..., None] * B, (b - b[:, :1] * a)[:, None, 1:], b[:, :1, None]
    )


@cache
def _unit_pade(order: int) -> LinearSystem:
    """Realise the diagonal Padé approximant of exp(−s), from Lambert's continued fraction for tanh(s / 2)."""
    first = np.eye(order, 1)
    inverse = np.linalg.inv(np.eye(order, k=1) - np.eye(order, k=-1) + first @ first.T)
    A, B = -inverse * (2 + 4 * np.arange(order)), inverse @ first
    return LinearSystem(A, B, -2 * A[:1], 1 - 2 * B[:1])


def realised(controller: Controller, order: int) -> LinearSystem:
    """Return the controller as a system from (θ, θ′) to −u, with the delay as a Padé approximant of this order.

    Its states are the integrators', then each filter's, and then the delay's.
    """
    batch, axes = len(controller.kp), np.eye(3)[controller.integrating]
    kp, kd, ki = (gain[..., None] * np.eye(3) for gain in (controller.kp, controller.kd, controller.ki))
    integrators = np.broadcast_to(axes @ np.eye(3, 6), (batch, len(axes), 6))
    system = LinearSystem(np.zeros((batch, len(axes), len(axes))), integrators, ki @ axes.T, np.block([kp, kd]))
    stages = [_filter_system(each) for each in controller.filters]
    if order:
        unit, delay, ones = _unit_pade(order), controller.delay[:, None, None], np.ones((batch, 1, 1))
        stages.append(LinearSystem(unit.A / delay, unit.B / delay, unit.C * ones, unit.D * ones))
    for stage in stages:
        system = system.then(stage.on_each_axis())
    return system


def first_order(plant: Plant) -> LinearSystem:
    """Return the plant as a system from u to (θ, θ′). Its states are the coordinates and then the velocities."""
    batch, n, count = plant.stiffness.shape
    inverse = np.linalg.inv(plant.mass)
    kinematics = np.broadcast_to(np.eye(count, count + n, k=count), (batch, count, count + n))
    A = np.concatenate([kinematics, -inverse @ np.block([plant.stiffness, plant.damping])], axis=-2)
    B = np.concatenate([np.zeros((batch, count, n)), inverse], axis=-2)[..., :3]
    C = np.broadcast_to(np.eye(count + n)[[0, 1, 2, count, count + 1, count + 2]], (batch, 6, count + n))
    return LinearSystem(A, B, C, np.zeros((batch, 6, 3)))


def closed_matrix(plant: Plant, controller: Controller, order: int) -> Array:
    """Return the closed loop's state matrix, over the plant's states and then the controller's."""
    around = first_order(plant).then(realised(controller, order))
    return np.asarray(around.A - around.B @ around.C)


class DynamicStiffness(Struct, frozen=True, kw_only=True):
    """Z(s) = Σⱼ sʲ (Pⱼ + Σₖ Rⱼₖ / (s − zₖ)), where the zₖ are the roots of the plant with its angles held.

    The nine entries of each matrix lie along one axis. The cost of a value grows only linearly with the plant's size.
    """

    polynomial: Array  # P, (batch, 9, 3)
    poles: Array  # z, (batch, k)
    powers: tuple[int, ...]  # the j for which R is not zero
    residues: Array  # R, (batch, 9 × powers, k)

    @classmethod
    def of(cls, plant: Plant, rate: Array) -> "DynamicStiffness":
        """`rate` is about the size of the slow roots."""
        (batch, n, count), M, C, K = plant.stiffness.shape, plant.mass, plant.damping, plant.stiffness
        polynomial = np.stack([each[:, :3, :3].reshape(batch, 9) for each in (K, C, M)], axis=-1) + 0j
        if n == 3:
            return cls(polynomial=polynomial, poles=np.empty((batch, 0)), powers=(), residues=np.empty((batch, 0, 0)))
        # A trace of stiffness splits the double root of a free or critically damped part, which has no modal basis.
        springs = (1 + ROUNDING) * K[:, 3:, 3:] + (MARGIN_TOLERANCE * rate[:, None, None]) ** 2 * M[:, 3:, 3:count]
        inverse, own = np.linalg.inv(M[:, 3:, 3:]), count - 3
        kinematics = np.broadcast_to(np.eye(own, own + n - 3, k=own), (batch, own, own + n - 3))
        poles, shapes = np.linalg.eig(np.block([[kinematics], [-inverse @ np.block([springs, C[:, 3:, 3:]])]]))
        loading = np.linalg.inv(shapes)[:, :, own:] @ inverse
        driven = [loading @ each[:, 3:, :3] for each in (K, C, M)]
        reacting = [each[:, :3, 3:count] @ shapes[:, :own] for each in (K, C, M)]
        for power, each in enumerate((C, M)):
            reacting[power] = reacting[power] + each[:, :3, count:] @ shapes[:, 2 * own :]
        residues = np.zeros((5, *poles.shape, 3, 3), dtype=complex)
        for i, j in np.ndindex(3, 3):
            residues[i + j] -= outer(reacting[i].mT, driven[j])
        powers = [j for j in range(5) if residues[j].any()]
        stacked = residues[powers].transpose(1, 0, 3, 4, 2).reshape(batch, 9 * len(powers), poles.shape[-1])
        return cls(polynomial=polynomial, poles=poles + 0j, powers=tuple(powers), residues=stacked)

    def at(self, s: Array) -> Array:
        """Return Z(s) with the shape (batch, 9, points), for s of (batch, points)."""
        Z = self.polynomial @ np.stack([np.ones_like(s), s, s * s], axis=1)
        if self.powers:
            sums = self.residues @ (1 / (s[:, None] - self.poles[..., None]))
            for i, power in enumerate(self.powers):
                Z += sums[:, 9 * i : 9 * i + 9] * (s**power)[:, None]
        return np.asarray(Z)


class Loop(Struct, frozen=True, kw_only=True):
    plant: Plant
    controller: Controller
    stiffness: DynamicStiffness
    rate: Array  # about the slowest rate at which the plant or its loops act

    @classmethod
    def of(cls, plant: Plant, controller: Controller, rate: Array) -> "Loop":
        return cls(plant=plant, controller=controller, stiffness=DynamicStiffness.of(plant, rate), rate=rate)

    def poles(self) -> Array:
        """Return the poles of det(Z + diag c), with their multiplicities. Its product with them is entire."""
        integrators = np.zeros((len(self.rate), len(self.controller.integrating)))
        return np.hstack([self.stiffness.poles, integrators, np.tile(self.controller.filter_poles(), 3)])

    def returned(self, s: Array) -> tuple[Array, Array]:
        """Return the denominator and the numerator of each axis's loop gain L(s), with the other two loops closed.

        Both are (batch, 3, points). For every axis their sum is det(Z + diag c).
        """
        denominator, numerator = np.empty((2, len(s), 3, s.shape[-1]), dtype=complex)
        width = max(_CACHED * 16 // max(self.stiffness.poles.shape[-1], 16), 1)
        height = max(width // max(s.shape[-1], 1), 1)
        for top in range(0, len(s), height):
            rows = slice(top, top + height)
            stiffness, controller = take((self.stiffness, self.controller), rows)
            for left in range(0, s.shape[-1], width):
                points = slice(left, left + width)
                Z, c = stiffness.at(s[rows, points]), controller.response(s[rows, points])
                W = Z[:, ::4] + c
                for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
                    ij, ik, ji, jk, ki, kj = (Z[:, 3 * a + b] for a in (i, j, k) for b in (i, j, k) if a != b)
                    minor = W[:, j] * W[:, k] - jk * kj
                    coupling = ij * (jk * ki - ji * W[:, k]) + ik * (kj * ji - ki * W[:, j])
                    denominator[rows, i, points] = Z[:, 4 * i] * minor + coupling
                    numerator[rows, i, points] = c[:, i] * minor
        return denominator, numerator
