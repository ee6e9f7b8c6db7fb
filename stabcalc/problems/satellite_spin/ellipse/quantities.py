"""The forced libration on an ellipse, and the multipliers about it."""

from typing import TYPE_CHECKING

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case, SteadyMotion
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir, Regime
from stabcalc.problems.satellite_spin.periodic import libration
from stabcalc.problems.satellite_spin.periodic.quantities import LIBRATION_AMPLITUDE, OF_MULTIPLIERS, of_locked

if TYPE_CHECKING:
    from stabcalc.problems.satellite_spin.ellipse.analysis import Forced

PITCH_AMPLITUDE = Quantity("pitch_amplitude", "Forced libration from the vertical", "rad")


def amplitudes(satellite: Nadir, assessment: "Assessment[Forced]") -> Readings:
    if satellite.regime is not Regime.ELLIPSE:
        return {PITCH_AMPLITUDE: 0.0, LIBRATION_AMPLITUDE: 0.0} if satellite.regime is Regime.CIRCLE else {}
    motion = assessment.detail.motion
    return {
        PITCH_AMPLITUDE: np.where(motion.exists, libration.swing(motion.libration, satellite.eccentricity), np.nan),
        LIBRATION_AMPLITUDE: np.where(motion.exists, libration.amplitude(motion.libration), np.nan),
    }


def _multipliers(satellite: Nadir, assessment: "Assessment[Forced]") -> Readings:
    return of_locked(assessment.detail.motion) if satellite.regime is Regime.ELLIPSE else {}


MEASURES = (Measure((PITCH_AMPLITUDE, LIBRATION_AMPLITUDE), amplitudes), Measure(OF_MULTIPLIERS, _multipliers))


def steady_motions(case: "Case[Nadir, Forced]") -> list[SteadyMotion]:
    """The wide libration, where the small one has folded."""
    satellite, wide = case.parameters, case.assessment.detail.wide
    if wide is None or np.isnan(wide.margin):
        return []
    return [SteadyMotion(wide, {**amplitudes(satellite, wide), **_multipliers(satellite, wide)})]
