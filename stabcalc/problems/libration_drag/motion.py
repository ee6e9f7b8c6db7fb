"""The particle's full equations of motion in the turning frame: Ivanov (1.3), (5.3) and (5.13)."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from stabcalc.mechanics.arrays import Array
from stabcalc.mechanics.motion import Motion, uneven
from stabcalc.problems.analysis import Assessment
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.systems import ThreeBody

Triple = tuple[Any, Any, Any]
Slope = Callable[..., list[Any]]  # from x, y, z to the energy and its gradient


def _primaries(mu: float) -> Slope:
    def field(x: float, y: float, z: float) -> list[float]:
        near, far = math.hypot(x + mu, y, z), math.hypot(x - 1 + mu, y, z)
        a, b = (1 - mu) / near**3, mu / far**3
        return [-(1 - mu) / near - mu / far, a * (x + mu) + b * (x - 1 + mu), (a + b) * y, (a + b) * z]

    return field


def _embed(constraints: list[Slope], q: list[float], v: list[float]) -> tuple[Triple, Triple, list[Any]]:
    """The position and velocity in space, with each constraint's slopes and the acceleration that it adds."""
    if not constraints:
        return (q[0], q[1], q[2]), (v[0], v[1], v[2]), []
    if len(constraints) == 1:
        z, a, b, aa, ab, bb = constraints[0](*q)
        bend = aa * v[0] ** 2 + 2 * ab * v[0] * v[1] + bb * v[1] ** 2
        return (q[0], q[1], z), (v[0], v[1], a * v[0] + b * v[1]), [a, b, bend]
    (y, a, aa), (z, b, bb) = (constraint(q[0]) for constraint in constraints)
    return (q[0], y, z), (v[0], a * v[0], b * v[0]), [a, b, aa * v[0] ** 2, bb * v[0] ** 2]


def _constrained(force: Triple, geometry: list[Any]) -> list[float]:
    """The acceleration of the free coordinates, once the reaction of the surface or the wire has acted."""
    fx, fy, fz = force
    if not geometry:
        return [fx, fy, fz]
    if len(geometry) == 3:
        a, b, bend = geometry
        reaction = (bend + a * fx + b * fy - fz) / (1 + a * a + b * b)
        return [fx - a * reaction, fy - b * reaction]
    a, b, bend_y, bend_z = geometry
    return [(fx + a * (fy - bend_y) + b * (fz - bend_z)) / (1 + a * a + b * b)]


def motion(particle: Particle, found: Assessment, damped: bool) -> Motion:
    """The state ends with the work that the drag has done, which keeps Jacobi's integral as a check."""
    system, still = particle.system, found.detail.vacuum
    if isinstance(system, ThreeBody):
        field, constraints = _primaries(float(system.mass_ratio)), []
    else:
        field, constraints = system.potential.bound(1), [constraint.bound(2) for constraint in system.constraints]
    w, strength, power = float(particle.rate), float(particle.strength), 2 * float(particle.gamma)
    free, wind = 3 - len(constraints), abs(w) * math.hypot(*still.place.position[:2])

    def rates(t: float, state: list[float]) -> list[float]:
        (x, y, z), (vx, vy, vz), geometry = _embed(constraints, state[:free], state[free:-1])
        _, gx, gy, gz = field(x, y, z)
        ax, ay = vx - w * y, vy + w * x
        drag = strength * (math.hypot(ax, ay, vz) / wind) ** power if strength and power else strength
        force = (w * (w * x + 2 * vy) - gx - drag * ax, w * (w * y - 2 * vx) - gy - drag * ay, -gz - drag * vz)
        return [*state[free:-1], *_constrained(force, geometry), -drag * (ax * vx + ay * vy + vz * vz)]

    length, rate = float(still.reach), max(float(np.abs(found.eigenvalues).max()), abs(w)) or 1.0
    steady = np.concatenate([found.detail.exact.position[:free], np.zeros(free + 1)])
    scale = np.array([length] * free + [length * rate] * free + [(length * rate) ** 2])

    def invariants(states: Array) -> dict[str, Array]:
        jacobi, depth = [], 0.0
        for state in states.tolist():
            (x, y, z), velocity, _ = _embed(constraints, state[:free], state[free:-1])
            energy = field(x, y, z)[0]
            jacobi.append((math.hypot(*velocity) ** 2 - w * w * (x * x + y * y)) / 2 + energy - state[-1])
            depth = depth or abs(energy)
        return {"jacobi_less_work" if strength else "jacobi": np.array(jacobi) / (scale[-1] + depth)}

    return Motion(
        rates=rates,
        steady=steady,
        scale=scale,
        columns=(*"xyz"[:free], *(f"{name}_rate" for name in "xyz"[:free]), "drag_work"),
        disturb=lambda kick: steady + kick * scale * np.append(uneven(2 * free), 0),
        invariants=invariants,
        fastest=rate,
        offset=lambda states: ((states - steady) / scale)[:, :-1],
        effort=1.5 if isinstance(system, ThreeBody) else 2.0,
    )
