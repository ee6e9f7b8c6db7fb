"""The working of a nadir-pointing satellite on a circular orbit."""

import sympy as sp

from stabcalc.model.case import Case
from stabcalc.model.working import LAMBDA, Expr, Sheet
from stabcalc.physics import atmosphere
from stabcalc.problems.satellite_spin.nadir import quantities as q
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Air, Nadir, TipOff
from stabcalc.problems.satellite_spin.nadir.rules import CAPTURED, LAGRANGE_REGION, PITCH
from stabcalc.problems.satellite_spin.working import RIGID, TEXTBOOK, roll_yaw_quartic, sides

_Moments = tuple[Expr, Expr, Expr]
_WITH_AIR = (
    "The orbit is fixed. The torques are the gravity gradient's and the drag's, which is constant and acts against "
    "the orbital velocity through a point fixed in the body. The papers do not treat this model."
)


def givens(sheet: Sheet, satellite: Nadir) -> tuple[_Moments, Expr, Expr]:
    """Writes the assumptions. Gives the moments along track, normal and radial, the orbit rate and the wheel."""
    sheet.assumptions = [
        RIGID,
        _WITH_AIR if satellite.air else TEXTBOOK,
        "The wheel keeps its momentum relative to the body.",
    ]
    Ix, Iy, Iz = (
        sheet.given(f"I_{name}", moment, "kg m^2", f"principal moment about {name}, {role}")
        for name, moment, role in zip(
            satellite.judged_axes.names, satellite.moments, ("along track", "the orbit normal", "radial"), strict=True
        )
    )
    n = sheet.given("n", satellite.rate, "rad/s", "mean orbit rate")
    return (Ix, Iy, Iz), n, sheet.given("h", satellite.wheel, "N m s", "wheel momentum")


def _air_stiffness(sheet: Sheet, case: Case[Nadir, NadirDetail], air: Air, n: Expr) -> Expr:
    source = f", from the {atmosphere.NAME}" if air.standard else ""
    rho = sheet.given("rho", air.density, "kg/m^3", f"density of the air{source}")
    r = sheet.given("r", air.radius, "m", "radius of the orbit")
    Cd = sheet.given("C_d", air.drag_coefficient, "", "drag coefficient")
    S = sheet.given("S", air.area, "m^2", "area")
    d = sheet.given("d", air.pressure_centre, "m", "centre of pressure, behind the centre of mass")
    return sheet.derive("D", rho * (n * r) ** 2 * Cd * S / 2, "N", "drag", case.readings[q.DRAG]) * d


def _release(sheet: Sheet, case: Case[Nadir, NadirDetail], release: TipOff, moments: _Moments, n: Expr) -> None:
    caught, satellite = case.found.detail.capture, case.parameters
    if caught is None or not case.found.test(CAPTURED).applies:
        return
    rates = [
        sheet.given(f"w_{name}", rate, "rad/s", f"{name} rate at release")
        for name, rate in zip(("roll", "pitch", "yaw"), release.rates, strict=True)
    ]
    start = sheet.given("U_0", caught.potential, "J", "potential energy at release, above the steady attitude's")
    kinetic = sum(moment * rate**2 for moment, rate in zip(moments, rates, strict=True)) / 2
    energy = sheet.derive("E", start + kinetic, "J", "Jacobi integral", caught.energy)
    meaning = "least energy with which the radial axis can reach the horizontal"
    if satellite.wheel or satellite.vane:
        barrier = sheet.given("U_b", caught.barrier, "J", f"{meaning}, by a search")
    else:
        barrier = sheet.derive("U_b", 3 * n**2 * (moments[0] - moments[2]) / 2, "J", meaning, caught.barrier)
        if caught.energy < caught.barrier:
            sheet.derive("theta_max", sp.asin(sp.sqrt(energy / barrier)), "rad", "tilt bound", caught.tilt_bound)
    sheet.criterion(CAPTURED, energy, barrier)
    sheet.reasoning += (
        " After the release the potential energy never exceeds the Jacobi integral, which bounds the tilt."
    )


def working(sheet: Sheet, case: Case[Nadir, NadirDetail]) -> None:
    satellite, found = case.parameters, case.found
    moments, n, h = givens(sheet, satellite)
    air = _air_stiffness(sheet, case, satellite.air, n) if satellite.air else 0
    (Ix, Iy, Iz), (x, y, z) = moments, satellite.judged_axes.names
    sheet.steady_motion = f"At rest in the orbit's frame, with {x} along track, {y} on the orbit normal and {z} radial."
    branches = sides(moments, n, h, air)
    sheet.criterion(PITCH, *branches["pitch"])
    sheet.deciding(found.test(LAGRANGE_REGION), branches)
    sheet.polynomial = (Iy * LAMBDA**2 + 3 * n**2 * (Ix - Iz) + air) * roll_yaw_quartic(
        sheet, found, moments, n, h, air
    )
    sheet.spectrum = "The first factor is pitch, and the second is roll with yaw."
    if satellite.free_yaw:
        sheet.reasoning += (
            " The heading is free: a yaw stiffness of zero is no failure, and its two roots are left out."
        )
    if satellite.release:
        _release(sheet, case, satellite.release, moments, n)
