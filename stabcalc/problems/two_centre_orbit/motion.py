"""The particle's full equations of motion, in cylindrical coordinates."""

import numpy as np

from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.numerics.arrays import Array
from stabcalc.problems.two_centre_orbit.analysis import OrbitCase
from stabcalc.problems.two_centre_orbit.fields import FormulaField


def motion(case: OrbitCase, damped: bool) -> Motion:
    orbit, assessment, plane = case.parameters, case.assessment, case.assessment.detail.plane
    field, radius, rate = orbit.field, float(orbit.radius), float(plane.rate)
    fastest = max(rate, float(np.abs(assessment.eigenvalues).max()))
    written = field.function.bound(1) if isinstance(field, FormulaField) else None
    drag = rate / 2 if damped else 0.0

    def rates(t: float, state: list[float]) -> list[float]:
        r, z, outward, upward, turning = state
        if written:
            _, pull, lift = written(r, z)
        else:
            local = field.at(r, z)
            pull, lift = float(local.r), float(local.z)
        return [
            outward,
            upward,
            r * turning**2 - pull - drag * outward,
            -lift - drag * upward,
            -2 * outward * turning / r,
        ]

    steady = np.array([radius, plane.height, 0.0, 0.0, rate])
    scale = np.array([radius, radius, radius * rate, radius * rate, rate])

    def disturb(kick: float) -> Array:
        state: Array = steady + kick * scale * uneven(5)
        state[4] = rate * (radius / state[0]) ** 2  # the same angular momentum
        return state

    def invariants(states: Array) -> dict[str, Array]:
        r, z, outward, upward, turning = states.T
        potential = field.at(r, z).value
        energy = (outward**2 + upward**2 + (r * turning) ** 2) / 2 + potential
        assessment = {"angular_momentum": r**2 * turning / (radius**2 * rate)}
        return assessment if damped else assessment | {"energy": energy / ((radius * fastest) ** 2 + abs(potential[0]))}

    def watch(times: Array, states: Array) -> list[Series]:
        return [Series("r", "Radius", "m", states[:, 0]), Series("z", "Height", "m", states[:, 1])]

    return Motion(
        rates=rates,
        steady=steady,
        scale=scale,
        columns=("r", "z", "r_rate", "z_rate", "orbit_rate"),
        disturb=disturb,
        invariants=invariants,
        watch=watch,
        path=("r", "z"),
        fastest=fastest,
        effort=2.0 if written else 5.0,
        notes=("The damper resists radial and vertical motion, and leaves the angular momentum.",) if damped else (),
    )
