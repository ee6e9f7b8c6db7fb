"""The derivation for a nadir-pointing body on an ellipse."""

from stabcalc.model.derivation import Derivation
from stabcalc.problems.satellite_spin.ellipse.analysis import (
    FORCED_PITCH,
    ROLL_YAW_MULTIPLIERS,
    EllipseCase,
    free_axes,
    pitch_ratio,
)
from stabcalc.problems.satellite_spin.nadir.derivation import givens
from stabcalc.problems.satellite_spin.periodic.derivation import multipliers
from stabcalc.problems.satellite_spin.periodic.locked import PITCH_MULTIPLIERS


def derive(derivation: Derivation, case: EllipseCase) -> None:
    satellite, assessment, motion = case.parameters, case.assessment, case.assessment.detail.motion
    (Ix, Iy, Iz), _, _ = givens(derivation, satellite)
    derivation.derive("alpha", 3 * (Ix - Iz) / Iy, "", "pitch stiffness", pitch_ratio(satellite))
    e = derivation.given("e", satellite.eccentricity, "", "eccentricity")
    derivation.steady_motion = (
        "The odd, once-per-orbit solution of (1 + e cos ν) δ'' - 2e sin ν δ' + α sin δ = 4e sin ν, followed from "
        "e = 0. Here δ is twice the pitch, and ν is the true anomaly."
    )
    if motion.folded:
        end = derivation.given("e_fold", assessment.test(FORCED_PITCH).inequality.limit, "", "where the solution folds")
        derivation.criterion(FORCED_PITCH, e, end)
        derivation.reasoning = "The solution turns back at a smaller eccentricity, so it does not exist on this orbit."
        return
    parts = {
        "pitch": (assessment.test(PITCH_MULTIPLIERS), motion.pitch.exponents),
        "tilt": (assessment.test(ROLL_YAW_MULTIPLIERS), motion.tilts.exponents),
    }
    multipliers(derivation, parts, "one orbit")
    if satellite.free_yaw and free_axes(satellite)["yaw"]:
        derivation.reasoning += " The heading is free, so yaw's two multipliers at 1 are left out."
