"""The forced swing on an ellipse, and the multipliers about it."""

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case, SteadyMotion
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir
from stabcalc.problems.satellite_spin.periodic import libration
from stabcalc.problems.satellite_spin.periodic.quantities import LIBRATION_AMPLITUDE, OF_MULTIPLIERS, of_locked

PITCH_AMPLITUDE = Quantity("pitch_amplitude", "Forced swing from the vertical", "rad")


def _amplitudes(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Readings:
    if assessment.detail.forced is None:
        return {PITCH_AMPLITUDE: 0.0, LIBRATION_AMPLITUDE: 0.0}
    motion = assessment.detail.forced.motion
    return {
        PITCH_AMPLITUDE: np.where(motion.exists, libration.swing(motion.libration, satellite.eccentricity), np.nan),
        LIBRATION_AMPLITUDE: np.where(motion.exists, libration.amplitude(motion.libration), np.nan),
    }


def _multipliers(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Readings:
    return {} if assessment.detail.forced is None else of_locked(assessment.detail.forced.motion)


MEASURES = (Measure((PITCH_AMPLITUDE, LIBRATION_AMPLITUDE), _amplitudes), Measure(OF_MULTIPLIERS, _multipliers))


def steady_motions(case: Case[Nadir, NadirDetail]) -> list[SteadyMotion]:
    """The wide swing, where the small one has ended."""
    forced = case.assessment.detail.forced
    if forced is None or forced.wide is None or np.isnan(forced.wide.margin):
        return []
    readings = {**_amplitudes(case.parameters, forced.wide), **_multipliers(case.parameters, forced.wide)}
    return [SteadyMotion(forced.wide, readings)]
