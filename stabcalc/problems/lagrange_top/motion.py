"""The top's full equations of motion."""

from collections.abc import Callable

import numpy as np
from msgspec import structs

from stabcalc.dynamics.motion import Motion
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.legendre import polynomials
from stabcalc.numerics.tolerances import TRUNCATION_TOLERANCE
from stabcalc.physics import rigid
from stabcalc.problems.lagrange_top.analysis import TopCase
from stabcalc.problems.lagrange_top.parameters import Release
from stabcalc.problems.lagrange_top.potentials import FormulaPotential, Potential


def _slope(potential: Potential) -> tuple[Callable[[float], float], float]:
    """Π′ in plain floats, which an integrator calls far faster than arrays, and the effort of a step with it."""
    if isinstance(potential, FormulaPotential):
        written = potential.function.bound(1)
        return lambda u: written(min(max(u, -1.0), 1.0))[1], 1.5  # rounding can carry u past a pole
    terms = potential.coefficients.tolist()

    def summed(u: float) -> float:
        return float(sum(c * rise for c, (_, rise) in zip(terms, polynomials(u, len(terms)), strict=True)))

    return summed, 1.5 + len(terms) / 12


def _released(release: Release, spin: float, damped: bool) -> Array:
    """The angular velocity and the vertical in body axes, with x along the line of nodes."""
    vertical = [0.0, np.sin(release.tilt), np.cos(release.tilt)]
    w = [release.tilt_rate, release.precession_rate * np.sin(release.tilt), spin]
    return np.array([*w, *(w if damped else []), *vertical])


def motion(case: TopCase, damped: bool) -> Motion:
    top, sleeper, potential = case.parameters, case.assessment.detail.sleeper, case.assessment.detail.potential
    slope, effort = _slope(potential)
    # Where the field's terms cancel in its slope, they still set the size of its energy.
    terms = 0.0 if top.field == "uniform" else float(sleeper.torque_scale)
    torque = max(abs(float(sleeper.field_slope)), TRUNCATION_TOLERANCE * terms) if sleeper.field_slope else terms
    rate = max(abs(top.spin), np.sqrt(torque / top.transverse)) or 1.0
    equations = rigid.pivoted(
        np.array([top.transverse, top.transverse, top.axial]),
        np.array([0.0, 0.0, 1.0]),
        float(top.spin),
        slope=lambda x, y, u: (0.0, 0.0, slope(u)),
        energy=lambda vertical: potential(np.clip(vertical[:, 2], -1, 1))[0],
        stiffness=torque,
        damped=damped,
        further=lambda w, vertical: {"spin": w[:, 2] / rate},
    )
    release = None if top.release is None else _released(top.release, float(top.spin), damped)
    return structs.replace(equations, effort=effort, release=release)
