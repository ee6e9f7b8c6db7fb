"""The quantities that are reported beside the verdict. The three-body model has units of its own."""

from functools import cache

import numpy as np
from msgspec import Struct

from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import Array, norm, solve, times
from stabcalc.numerics.tolerances import EPSILON
from stabcalc.physics.bodies import DAY
from stabcalc.problems.libration_drag import linear, theorems
from stabcalc.problems.libration_drag.analysis import Libration
from stabcalc.problems.libration_drag.parameters import Particle

GAMMA_MIN = Quantity("gamma_min", "Least gamma that damps")
GAMMA_MAX = Quantity("gamma_max", "Greatest gamma that damps")
MASS_RATIO = Quantity("mass_ratio", "Mass ratio")
PERIODS = Quantity("periods_days", "Periods of the modes", "day", "list")
FROM_M1 = Quantity("distance_from_m1", "Distance from m1", "m")
FROM_M2 = Quantity("distance_from_m2", "Distance from m2", "m")
ORBIT_PERIOD = Quantity("orbit_period", "Period of the primaries", "s")
E_FOLDING_TIME = Quantity("e_folding_time", "Time to grow e-fold", "s")
JACOBI = Quantity("jacobi", "Jacobi constant")
POINT = Quantity("point", "Number of the libration point", shape="count")
LIGHT_SPEED = Quantity("light_speed", "Speed of light over the primaries'")


class Dimensioned(Struct, frozen=True, kw_only=True):
    """The quantities that are in SI for a formula, and pure numbers for three bodies."""

    equilibrium: Quantity
    shift: Quantity
    first_order_shift: Quantity
    curvatures: Quantity
    critical_strength: Quantity


@cache
def dimensioned(model: str) -> Dimensioned:
    length, rate, stiffness = ("", "", "") if model == "three-body" else ("m", "1/s", "1/s^2")
    return Dimensioned(
        equilibrium=Quantity("equilibrium", "Position", length, "vector"),
        shift=Quantity("shift", "Shift by the drag", length, "vector"),
        first_order_shift=Quantity("first_order_shift", "Shift, to first order", length, "vector"),
        curvatures=Quantity("curvatures", "Curvatures of the force function", stiffness, "vector"),
        critical_strength=Quantity("critical_strength", "Drag at which it vanishes", rate),
    )


def _drag_free(particle: Particle, values: Array) -> Array:
    """Keep these values of the drag-free point only where that point exists."""
    return np.where(particle.blown_out[..., None], np.nan, values)


def _place(particle: Particle, assessment: Assessment[Libration]) -> Readings:
    drag_free, exact, names = assessment.detail.drag_free, assessment.detail.exact, dimensioned(particle.model)
    place, exists = drag_free.place, codes.has_margin(assessment.verdict)[..., None]
    force = -linear.resistance_at(particle, drag_free.q, drag_free.inertial_speed).force
    # Ivanov (1.5) and (5.5)
    first = times(place.tangent, np.where(norm(force)[..., None] == 0, 0.0, solve(place.hessian, force)))
    # A difference of positions cannot resolve a tiny shift, and the first-order formula is then exact enough.
    tiny = norm(first) < EPSILON**0.5 * drag_free.length_scale
    shift = np.where(tiny[..., None], first, exact.place.position - place.position)
    return {
        names.equilibrium: np.where(exists, exact.place.position, np.nan),
        names.shift: np.where(exists, shift, np.nan),
        names.first_order_shift: _drag_free(particle, first),
        names.curvatures: _drag_free(particle, -np.sort(drag_free.terms.stiffness, axis=-1)),
    }


def _laws(particle: Particle, assessment: Assessment[Libration]) -> Readings:
    low, high = theorems.law_range(particle, assessment.detail.drag_free)
    steady = ~particle.blown_out & (particle.eccentricity == 0)
    return {GAMMA_MIN: np.where(steady, low, np.nan), GAMMA_MAX: np.where(steady, high, np.nan)}


def _fold(particle: Particle, assessment: Assessment[Libration]) -> Readings:
    reached = assessment.detail.exact.reached
    swept = (assessment.verdict == codes.NO_EQUILIBRIUM) & (reached < 1) & (particle.light_drag == 0)
    return {dimensioned(particle.model).critical_strength: np.where(swept, reached * particle.strength, np.nan)}


def _primaries(particle: Particle, assessment: Assessment[Libration]) -> Readings:
    primaries = particle.primaries
    assert primaries
    readings = {MASS_RATIO: primaries.mass_ratio}
    conserved = codes.has_margin(assessment.verdict) & (primaries.eccentricity == 0)
    readings[JACOBI] = np.where(conserved, primaries.jacobi(assessment.detail.exact.place.force_function), np.nan)
    if primaries.distance is not None:
        metres = np.where(codes.has_margin(assessment.verdict), primaries.distance, np.nan)
        first, second = primaries.separations(assessment.detail.exact.q)
        readings |= {FROM_M1: first * metres, FROM_M2: second * metres}
    return readings if particle.light_speed is None else readings | {LIGHT_SPEED: particle.light_speed}


def _times(particle: Particle, assessment: Assessment[Libration]) -> Readings:
    if particle.time_unit is None:
        return {}
    roots, orbit = assessment.eigenvalues, 2 * np.pi * particle.time_unit
    oscillates = codes.has_margin(assessment.verdict)[..., None] & (roots.imag > 0)
    growth = np.where(assessment.verdict == codes.UNSTABLE, roots.real.max(axis=-1), np.nan)
    return {
        PERIODS: orbit[..., None] / DAY / np.sort(np.where(oscillates, roots.imag, np.nan), axis=-1),
        ORBIT_PERIOD: orbit,
        E_FOLDING_TIME: particle.time_unit / growth,
    }


def _measures(names: Dimensioned) -> list[Measure[Particle, Libration]]:
    return [
        Measure((names.equilibrium, names.shift, names.first_order_shift, names.curvatures), _place),
        Measure((GAMMA_MIN, GAMMA_MAX), _laws),
        Measure((names.critical_strength,), _fold),
    ]


FORMULA_MEASURES = _measures(dimensioned("potential"))
THREE_BODY_MEASURES = [
    *_measures(dimensioned("three-body")),
    Measure((MASS_RATIO, JACOBI, FROM_M1, FROM_M2, LIGHT_SPEED), _primaries),
    Measure((PERIODS, ORBIT_PERIOD, E_FOLDING_TIME), _times),
]
