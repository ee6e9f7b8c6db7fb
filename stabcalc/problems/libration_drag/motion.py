"""The particle's full equations of motion in the turning frame: Ivanov (1.3), (5.3) and (5.13)."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array
from stabcalc.problems.libration_drag.analysis import Libration
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.three_body import ThreeBody

ParticleCase = Case[Particle, Libration]
Triple = tuple[float, float, float]
Jet = Callable[..., Sequence[float]]  # from a point to a function's value and derivatives


def _primaries(system: ThreeBody) -> Jet:
    """The energy and its gradient, with the pressure of m1's light."""
    mu = float(system.mass_ratio)
    pull = (1 - mu) * (1 - float(system.beta))

    def field(x: float, y: float, z: float) -> list[float]:
        near, far = math.hypot(x + mu, y, z), math.hypot(x - 1 + mu, y, z)
        a, b = pull / near**3, mu / far**3
        return [-pull / near - mu / far, a * (x + mu) + b * (x - 1 + mu), (a + b) * y, (a + b) * z]

    return field


def _light_drag(k: float, dx: float, dy: float, dz: float, velocity: Triple) -> Triple:
    """k (ḋ d̂ + V)/d², against the motion, at d from m1."""
    (vx, vy, vz), square = velocity, dx * dx + dy * dy + dz * dz
    receding, size = (dx * vx + dy * vy + dz * vz) / square, k / square
    return size * (receding * dx + vx - dy), size * (receding * dy + vy + dx), size * (receding * dz + vz)


def _embed(constraints: Sequence[Jet], q: list[float], v: list[float]) -> tuple[Triple, Triple, list[float]]:
    """The position and velocity in space, with each constraint's slopes and the acceleration that it adds."""
    if not constraints:
        return (q[0], q[1], q[2]), (v[0], v[1], v[2]), []
    if len(constraints) == 1:
        z, a, b, aa, ab, _, bb = constraints[0](*q)
        bend = aa * v[0] ** 2 + 2 * ab * v[0] * v[1] + bb * v[1] ** 2
        return (q[0], q[1], z), (v[0], v[1], a * v[0] + b * v[1]), [a, b, bend]
    (y, a, aa), (z, b, bb) = (constraint(q[0]) for constraint in constraints)
    return (q[0], y, z), (v[0], a * v[0], b * v[0]), [a, b, aa * v[0] ** 2, bb * v[0] ** 2]


def _constrained(force: Triple, geometry: list[float]) -> list[float]:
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


class _Dynamics(Struct, frozen=True, kw_only=True):
    """The state is the free coordinates, their rates, and then what `extras` names."""

    rates: Callable[[float, list[float]], list[float]]
    extras: tuple[str, ...]
    integral_name: str
    integral: Callable[[list[float]], float]
    depth: float  # the size of the energy at the point
    position: Callable[[list[float]], Triple]  # in space, in the model's unit of length


def _turning(case: ParticleCase) -> _Dynamics:
    """The state ends with the work that the drags have done, which keeps Jacobi's integral as a check."""
    particle, system = case.parameters, case.parameters.system
    if isinstance(system, ThreeBody):
        field, constraints, mu = _primaries(system), [], float(system.mass_ratio)
    else:
        field, constraints, mu = system.potential.bound(1), [each.bound(2) for each in system.constraints], 0.0
    w, strength, power = float(particle.rate), float(particle.strength), 2 * float(particle.gamma)
    free, k = 3 - len(constraints), float(particle.light_drag)
    wind = abs(w) * math.hypot(*case.assessment.detail.drag_free.place.position[:2])

    def rates(t: float, state: list[float]) -> list[float]:
        (x, y, z), (vx, vy, vz), geometry = _embed(constraints, state[:free], state[free:-1])
        _, gx, gy, gz = field(x, y, z)
        ax, ay = vx - w * y, vy + w * x
        law = strength * (math.hypot(ax, ay, vz) / wind) ** power if strength and power else strength
        lx, ly, lz = _light_drag(k, x + mu, y, z, (vx, vy, vz)) if k else (0.0, 0.0, 0.0)
        dx, dy, dz = law * ax + lx, law * ay + ly, law * vz + lz
        force = (w * (w * x + 2 * vy) - gx - dx, w * (w * y - 2 * vx) - gy - dy, -gz - dz)
        return [*state[free:-1], *_constrained(force, geometry), -(dx * vx + dy * vy + dz * vz)]

    def jacobi(state: list[float]) -> float:
        (x, y, z), velocity, _ = _embed(constraints, state[:free], state[free:-1])
        return (math.hypot(*velocity) ** 2 - w * w * (x * x + y * y)) / 2 + field(x, y, z)[0] - state[-1]

    return _Dynamics(
        rates=rates,
        extras=("drag_work",),
        integral_name="jacobi_less_work" if particle.resisted else "jacobi",
        integral=jacobi,
        depth=abs(field(*case.assessment.detail.exact.position.tolist())[0]),
        position=lambda state: _embed(constraints, state[:free], state[free:-1])[0],
    )


def _pulsing(case: ParticleCase, system: ThreeBody) -> _Dynamics:
    """In the true anomaly, with Ω = r²/2 less the energy: r″ + 2ẑ × r′ + z ẑ = ∇Ω/(1 + e cos ν).

    Jacobi's integral changes as that divisor does, and the state keeps the sum of those changes.
    """
    field, e = _primaries(system), float(system.eccentricity)
    point = case.assessment.detail.exact.position.tolist()
    at_rest = math.hypot(*point) ** 2 / 2 - field(*point)[0]

    def rates(t: float, state: list[float]) -> list[float]:
        x, y, z, vx, vy, vz, _, anomaly = state
        energy, gx, gy, gz = field(x, y, z)
        rho, omega = 1 + e * math.cos(anomaly), (x * x + y * y + z * z) / 2 - energy - at_rest
        work = -omega * e * math.sin(anomaly) / rho**2
        return [vx, vy, vz, 2 * vy + (x - gx) / rho, -2 * vx + (y - gy) / rho, (z - gz) / rho - z, work, 1.0]

    def jacobi(state: list[float]) -> float:
        x, y, z, vx, vy, vz, work, anomaly = state
        omega = (x * x + y * y + z * z) / 2 - field(x, y, z)[0] - at_rest
        return (vx * vx + vy * vy + vz * vz + z * z) / 2 - omega / (1 + e * math.cos(anomaly)) - work

    return _Dynamics(
        rates=rates,
        extras=("pulsing_work", "anomaly"),
        integral_name="jacobi_less_work",
        integral=jacobi,
        depth=abs(at_rest),
        position=lambda state: (state[0], state[1], state[2]),
    )


def _watched(case: ParticleCase, dynamics: _Dynamics, states: Array) -> list[Series]:
    system, positions = case.parameters.system, np.array([dynamics.position(state) for state in states.tolist()])
    if not isinstance(system, ThreeBody) or system.distance is None:
        unit = "" if isinstance(system, ThreeBody) else "m"
        return [Series(name, name, unit, positions[:, i]) for i, name in enumerate("xyz")]
    e = system.eccentricity
    separation = system.distance * ((1 - e**2) / (1 + e * np.cos(states[:, -1:])) if e else 1.0)
    offsets = separation * (positions - case.assessment.detail.exact.position)
    return [Series(f"{name}_offset", f"{name} from the point", "m", offsets[:, i]) for i, name in enumerate("xyz")]


def motion(case: ParticleCase, damped: bool) -> Motion:
    system, drag_free = case.parameters.system, case.assessment.detail.drag_free
    eccentric = isinstance(system, ThreeBody) and bool(system.eccentricity)
    dynamics = _pulsing(case, system) if isinstance(system, ThreeBody) and eccentric else _turning(case)
    free, extras, length = len(drag_free.q), len(dynamics.extras), float(drag_free.reach)
    rate = max(float(np.nanmax(np.abs(case.assessment.eigenvalues))), abs(float(case.parameters.rate))) or 1.0
    steady = np.concatenate([case.assessment.detail.exact.position[:free], np.zeros(free + extras)])
    energy = (length * rate) ** 2
    scale = np.array([length] * free + [length * rate] * free + [energy, 1.0][:extras])
    first, second, _ = _watched(case, dynamics, steady[None])

    def invariants(states: Array) -> dict[str, Array]:
        integral = np.array([dynamics.integral(state) for state in states.tolist()])
        return {dynamics.integral_name: integral / (energy + dynamics.depth)}

    return Motion(
        rates=dynamics.rates,
        steady=steady,
        scale=scale,
        columns=(*"xyz"[:free], *(f"{name}_rate" for name in "xyz"[:free]), *dynamics.extras),
        disturb=lambda kick: steady + kick * scale * np.append(uneven(2 * free), np.zeros(extras)),
        invariants=invariants,
        watch=lambda times, states: _watched(case, dynamics, states),
        path=(first.name, second.name),
        fastest=rate,
        offset=lambda states: ((states - steady) / scale)[:, : 2 * free],
        period=2 * np.pi if eccentric else None,
        effort=1.5 if isinstance(system, ThreeBody) else 2.0,
        notes=("Time is the primaries' true anomaly, and x, y and z pulse with their distance.",) if eccentric else (),
    )
