"""The particle's nonlinear motion about a circular orbit, in the form that `simulate` integrates."""

import numpy as np

from stabcalc.dynamics.instance import right_hand_side
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.numerics.arrays import Array
from stabcalc.problems.two_centre_orbit import equations
from stabcalc.problems.two_centre_orbit.analysis import OrbitCase


def motion(case: OrbitCase, damped: bool) -> Motion:
    orbit, plane = case.parameters, case.assessment.detail.plane
    radius, rate, instance = float(orbit.radius), float(plane.rate), equations.at_steady_motion(orbit, case.assessment)
    fastest = max(rate, float(np.abs(case.assessment.eigenvalues).max()))
    system = equations.system(equations.potential(orbit.field)[0], rate / 2 if damped else 0.0)
    scale = np.array([radius, radius, radius * rate, radius * rate, rate])
    sizes = {"angular_momentum": radius**2 * rate, "energy": (radius * fastest) ** 2 + abs(plane.field.value)}

    def disturb(kick: float) -> Array:
        state: Array = instance.near + kick * scale * uneven(5)
        state[4] = rate * (radius / state[0]) ** 2  # keeps the angular momentum
        return state

    def invariants(states: Array) -> dict[str, Array]:
        values = instance.at(system.states, states, *system.invariants.values())
        return {name: value / size for (name, size), value in zip(sizes.items(), values, strict=False)}

    return Motion(
        rates=right_hand_side(system, dict(instance.parameters)),
        steady=instance.near,
        scale=scale,
        columns=("r", "z", "r_rate", "z_rate", "orbit_rate"),
        disturb=disturb,
        invariants=invariants,
        watch=lambda _, states: [Series("r", "Radius", "m", states[:, 0]), Series("z", "Height", "m", states[:, 1])],
        path=("r", "z"),
        fastest=fastest,
        effort=5.0 if orbit.model == "zonal" else 2.0,
        notes=("The damper resists radial and vertical motion, and keeps the angular momentum.",) if damped else (),
    )
