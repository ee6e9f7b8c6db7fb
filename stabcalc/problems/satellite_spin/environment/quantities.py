"""The pointing errors, the disturbance budget and the multipliers of a satellite in its environment."""

from typing import TYPE_CHECKING

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.outcomes import NO_EQUILIBRIUM
from stabcalc.model.quantities import Quantity, Readings
from stabcalc.numerics.arrays import norm
from stabcalc.problems.satellite_spin.environment.parameters import Environment
from stabcalc.problems.satellite_spin.periodic.quantities import of_multipliers

if TYPE_CHECKING:
    from stabcalc.problems.satellite_spin.environment.analysis import Response

POINTING_ERROR = Quantity("pointing_error", "Pointing error", "rad")
ATTITUDE_ERROR = Quantity("attitude_error", "Largest turn from the nominal attitude", "rad")
AXIS_ERRORS = Quantity("axis_errors", "Largest roll, pitch and yaw", "rad", "vector")
PEAK_TORQUE = Quantity("peak_torque", "Peak of the total torque", "N m")
MOMENTUM_PER_ORBIT = Quantity("momentum_per_orbit", "Momentum gained each orbit", "N m s")
ECLIPSE_FRACTION = Quantity("eclipse_fraction", "Share of the orbit in eclipse")
# By the name of the source.
TORQUES = {
    name: Quantity(f"{name}_torque", f"Peak {title} torque", "N m")
    for name, title in (
        ("gravity", "gravity-gradient"),
        ("air", "aerodynamic"),
        ("magnetic", "magnetic"),
        ("sunlight", "solar"),
    )
}
OF_ERRORS = (POINTING_ERROR, ATTITUDE_ERROR, AXIS_ERRORS)
OF_BUDGET = (*TORQUES.values(), PEAK_TORQUE, MOMENTUM_PER_ORBIT)


def of_errors(environment: Environment, assessment: "Assessment[Response]") -> Readings:
    excursion, exists = assessment.detail.excursion, np.where(assessment.verdict == NO_EQUILIBRIUM, np.nan, 1.0)
    errors = {POINTING_ERROR: exists * excursion.pointing}
    if environment.follows_field:
        return errors
    return errors | {ATTITUDE_ERROR: exists * excursion.attitude, AXIS_ERRORS: exists[..., None] * excursion.by_axis}


def of_budget(environment: Environment) -> Readings:
    from stabcalc.problems.satellite_spin.environment.budget import TOTAL, budget  # it loads the equations

    result = budget(environment)
    sizes = {name: peaks[..., 3] for name, peaks in result.peaks.items()}
    by_source = {quantity: sizes.get(name, 0.0) for name, quantity in TORQUES.items()}
    return by_source | {PEAK_TORQUE: sizes[TOTAL], MOMENTUM_PER_ORBIT: norm(result.momentum)}


def of_eclipse(environment: Environment) -> Readings:
    """The share is of the time, so the edges are taken from the true anomaly to the mean one."""
    numbers, e = environment.numbers, environment.eccentricity
    if "eclipse_start" not in numbers:
        return {}
    true = np.array([numbers["eclipse_start"], numbers["eclipse_end"]])
    eccentric = true - 2 * np.arctan2(e * np.sin(true), 1 + np.sqrt(1 - e * e) + e * np.cos(true))
    start, end = eccentric - e * np.sin(eccentric)
    return {ECLIPSE_FRACTION: (end - start) / (2 * np.pi)}


def of_floquet(environment: Environment, assessment: "Assessment[Response]") -> Readings:
    motion = assessment.detail.stability.motion
    if motion is None:
        return {}
    exponents = assessment.eigenvalues * motion.period[..., None]
    return of_multipliers(
        np.take_along_axis(exponents, np.argsort(-exponents.real.round(9), axis=-1, kind="stable"), axis=-1)
    )
