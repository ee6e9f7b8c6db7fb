"""The forced libration on an ellipse, as a motion of the satellite's full equations."""

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.motion import Motion
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, stack
from stabcalc.problems.satellite_spin.ellipse.analysis import EllipseCase, Forced
from stabcalc.problems.satellite_spin.nadir.motion import attitude_motion, body_of, parameters_of
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir
from stabcalc.problems.satellite_spin.periodic import libration


def _periapsis_spin(satellite: Nadir, forced: Forced) -> Array:
    return satellite.rate * libration.periapsis_rate(forced.motion.libration, satellite.eccentricity, 1.0)


def at_steady_motion(satellite: Nadir, assessment: Assessment[Forced]) -> Instance:
    start = stack(0.0, 0.0, 0.0, 0.0, _periapsis_spin(satellite, assessment.detail), 0.0)
    return Instance(body_of(satellite).periodic, parameters_of(satellite), start)


def motion(case: EllipseCase, damped: bool) -> Motion:
    return attitude_motion(case.parameters, float(_periapsis_spin(case.parameters, case.assessment.detail)), damped)
