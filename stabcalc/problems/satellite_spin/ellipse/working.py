"""The working of a nadir-pointing body on an ellipse."""

from stabcalc.model.case import Case
from stabcalc.model.working import Sheet
from stabcalc.problems.satellite_spin.ellipse.analysis import forced_of, free_axes, pitch_ratio
from stabcalc.problems.satellite_spin.ellipse.rules import FORCED_PITCH, PITCH_MULTIPLIERS, ROLL_YAW_MULTIPLIERS
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir
from stabcalc.problems.satellite_spin.nadir.working import givens
from stabcalc.problems.satellite_spin.periodic.working import multipliers


def working(sheet: Sheet, case: Case[Nadir, NadirDetail]) -> None:
    satellite, found, motion = case.parameters, case.found, forced_of(case.found).motion
    (Ix, Iy, Iz), _, _ = givens(sheet, satellite)
    sheet.derive("alpha", 3 * (Ix - Iz) / Iy, "", "pitch stiffness", pitch_ratio(satellite))
    e = sheet.given("e", satellite.eccentricity, "", "eccentricity")
    sheet.steady_motion = (
        "The odd, once-per-orbit solution of (1 + e cos ν) δ'' - 2e sin ν δ' + α sin δ = 4e sin ν, followed from "
        "e = 0. Here δ is twice the pitch, and ν is the true anomaly."
    )
    if motion.folded:
        end = sheet.given("e_fold", found.test(FORCED_PITCH).gap.limit, "", "where the solution folds")
        sheet.criterion(FORCED_PITCH, e, end)
        sheet.reasoning = "The solution turns back at a smaller eccentricity, so it does not exist on this orbit."
        return
    parts = {
        "pitch": (found.test(PITCH_MULTIPLIERS), motion.pitch.exponents),
        "tilt": (found.test(ROLL_YAW_MULTIPLIERS), motion.tilts.exponents),
    }
    multipliers(sheet, parts, "one orbit")
    if satellite.free_yaw and free_axes(satellite)["yaw"]:
        sheet.reasoning += " The heading is free, so yaw's two multipliers at 1 are left out."
