"""The particle's equations of motion in the turning frame, for every model: Ivanov (1.3), (5.3) and (5.13).

A model gives the particle's position r(q) and the force function U′(q), which includes the centrifugal part. Then

    L = ½|ṙ|² + ω ẑ·(r × ṙ) + U′,

and each drag is a generalised force. The verdict, the simulation and the studies all take their terms from here.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from stabcalc.dynamics.lagrangian import TIME, Lagrangian, rate_of
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import Matrix, along, jacobian
from stabcalc.expr.elementary import cos, sin, sqrt, where
from stabcalc.expr.graph import ONE, ZERO, Node, substituted, symbols, total

X, Y, Z = symbols("x y z")
RATE, MASS_RATIO, BETA, ECCENTRICITY = symbols("rate mass_ratio radiation.beta eccentricity")
# The medium's drag has its stated strength at the reference speed V0. The coefficient of the light's is β(1 − μ)/c.
STRENGTH, GAMMA, REFERENCE_SPEED, LIGHT_DRAG = symbols("drag.strength drag.gamma reference_speed light_drag")
# The parameters of the polar coordinates, which `three_body.ThreeBody` defines.
LIGHTER, FLIP, SIDE, HEAVIER_BETA, LIGHTER_BETA = symbols("lighter flip side heavier_beta lighter_beta")


def _dot(a: Sequence[Node], b: Sequence[Node]) -> Node:
    return total(first * second for first, second in zip(a, b, strict=True))


@dataclass(frozen=True, eq=False)
class ParticleEquations:
    coordinates: tuple[Node, ...]
    position: tuple[Node, ...]  # x, y and z
    force_function: Node  # per unit mass: Ivanov (1.2)
    rate: Node = ONE

    @cached_property
    def tangent(self) -> Matrix:
        """The derivatives of the position, with a column for each coordinate."""
        return jacobian(self.position, self.coordinates)

    @cached_property
    def velocity(self) -> tuple[Node, ...]:
        """The velocity relative to the turning frame."""
        return along(self.position, {q: rate_of(q) for q in self.coordinates})

    @cached_property
    def drag_free(self) -> Lagrangian:
        (x, y, _), (vx, vy, _) = self.position, self.velocity
        kinetic = _dot(self.velocity, self.velocity) / 2 + self.rate * (x * vy - y * vx)
        return Lagrangian(self.coordinates, kinetic + self.force_function)

    def _inertial_velocity(self, offset: Sequence[Node]) -> tuple[Node, ...]:
        """The velocity in space, relative to a point of the frame from which the particle has this offset."""
        vx, vy, vz = self.velocity
        return vx - self.rate * offset[1], vy + self.rate * offset[0], vz

    @property
    def medium_drag(self) -> list[Node]:
        """The drag of a medium that is at rest in space is −ε (V/V0)^2γ V: Ivanov (3.1)."""
        velocity = self._inertial_velocity(self.position)
        # Linear drag needs no reference speed, so it is also defined on the axis, where that is zero.
        squared_ratio = where(abs(GAMMA), _dot(velocity, velocity) / REFERENCE_SPEED**2, 1.0)
        return [-(STRENGTH * squared_ratio**GAMMA) * each for each in velocity]

    @property
    def light_drag(self) -> list[Node]:
        """Poynting-Robertson drag is −k (ḋ d̂ + V)/d², where d and the inertial velocity V are relative to m1."""
        offset = (self.position[0] + MASS_RATIO, *self.position[1:])
        square = _dot(offset, offset)
        receding, velocity = _dot(offset, self.velocity) / square, self._inertial_velocity(offset)
        return [-(LIGHT_DRAG / square) * (receding * d + v) for d, v in zip(offset, velocity, strict=True)]


@lru_cache(maxsize=256)
def lagrangian(equations: ParticleEquations, medium: bool, light: bool) -> Lagrangian:
    """The mechanical system with the chosen drags."""
    drags = [*([equations.medium_drag] if medium else []), *([equations.light_drag] if light else [])]
    if not drags:
        return equations.drag_free
    force, columns = [total(parts) for parts in zip(*drags, strict=True)], zip(*equations.tangent, strict=True)
    forces = {q: _dot(column, force) for q, column in zip(equations.coordinates, columns, strict=True)}
    return Lagrangian(equations.coordinates, equations.drag_free.lagrangian, forces=forces)


@lru_cache(maxsize=256)
def system(equations: ParticleEquations, medium: bool = False, light: bool = False) -> System:
    return System(lagrangian(equations, medium, light))


@lru_cache(maxsize=256)
def from_formulas(potential: Node, constraints: tuple[Node, ...]) -> ParticleEquations:
    """A particle in a potential of x, y and z. The `constraints` give z, or y and z, in the other coordinates."""
    free = 3 - len(constraints)
    coordinates = (X, Y, Z)[:free]
    x, y, _ = position = (*coordinates, *constraints)
    [energy] = substituted([potential], dict(zip((X, Y, Z)[free:], constraints, strict=True)))
    return ParticleEquations(coordinates, position, RATE**2 * (x * x + y * y) / 2 - energy, RATE)


@cache
def barycentric() -> ParticleEquations:
    """The circular restricted three-body problem, in which light takes the share β off the pull of m1."""
    off_axis, from_m1 = Y * Y + Z * Z, X + MASS_RATIO
    first, second = from_m1**2 + off_axis, (from_m1 - 1) ** 2 + off_axis
    gravity = (1 - MASS_RATIO) * (1 - BETA) * first**-0.5 + MASS_RATIO * second**-0.5
    return ParticleEquations((X, Y, Z), (X, Y, Z), (X * X + Y * Y) / 2 + gravity)


@cache
def pulsating() -> System:
    """Primaries on an ellipse, in the frame that turns and pulsates with them. The time is their true anomaly."""
    circular = barycentric()
    omega = circular.force_function + Z * Z / 2
    change = omega * (1 / (1 + ECCENTRICITY * cos(TIME)) - 1)
    return System(Lagrangian(circular.coordinates, circular.drag_free.lagrangian + change), period=math.tau)


def _without_cancellation(share: Node, rho: Node, excess: Node, square: Node, betas: tuple[Node, Node]) -> Node:
    """The force function of `barycentric`, less a constant, in a form that keeps the digits of a tiny mass ratio.

    One primary has the `share` m of the mass, and `square` is the squared distance s from it. The distance from the
    other is ρ, and `excess` is ρ² − 1. Then U′ = (1 − m)(ρ²/2 + (1 − β)/ρ) + m (s/2 + (1 − β′)/√s) − z²/2. The first
    bracket is stationary near ρ = 1, so it is written in δ = ρ − 1.
    """
    delta = excess / (1 + rho)
    far = (1 - betas[0]) * (delta**2 * (3 + delta) / rho) + betas[0] * excess
    return ((1 - share) * far + share * (square + 2 * (1 - betas[1]) * square**-0.5) - Z * Z) / 2


@cache
def polar() -> ParticleEquations:
    """Three bodies, in the distance from the heavier primary less 1, the angle about it, and z.

    In these coordinates the weak force along the orbit is the lighter mass times a number of order one. In x and y
    it would be a difference of numbers of order one, and a small mass ratio would be lost in their rounding error.
    """
    offset, angle = symbols("radial_offset angle")
    radius = 1 + offset
    square = (offset + (1 - SIDE)) ** 2 + 4 * SIDE * radius * sin(angle / 2) ** 2 + Z * Z
    rho, excess = sqrt(radius**2 + Z * Z), offset * (2 + offset) + Z * Z
    force_function = _without_cancellation(LIGHTER, rho, excess, square, (HEAVIER_BETA, LIGHTER_BETA))
    arm = FLIP * SIDE * radius
    position = (arm * cos(angle) - FLIP * LIGHTER, arm * sin(angle), Z)
    return ParticleEquations((offset, angle, Z), position, force_function)


@cache
def centred_on_m2() -> ParticleEquations:
    """Three bodies with no radiation, where x is measured from m2, so that a small orbit round it keeps its digits."""
    off_axis = Y * Y + Z * Z
    square, rho = X * X + off_axis, sqrt((1 + X) ** 2 + off_axis)
    force_function = _without_cancellation(MASS_RATIO, rho, 2 * X + square, square, (ZERO, ZERO))
    return ParticleEquations((X, Y, Z), (X + (1 - MASS_RATIO), Y, Z), force_function)
