"""The derivation for a nadir-pointing satellite on a circular orbit."""

import sympy as sp

from stabcalc.model.case import Case
from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.physics import atmosphere
from stabcalc.problems.satellite_spin.derivation import RIGID, TEXTBOOK, roll_yaw_quartic, stiffness_sides
from stabcalc.problems.satellite_spin.environment.parameters import TipOff
from stabcalc.problems.satellite_spin.nadir import quantities as q
from stabcalc.problems.satellite_spin.nadir.analysis import CAPTURED, LAGRANGE_REGION, PITCH, NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Air, Nadir

_Moments = tuple[Expr, Expr, Expr]
_WITH_AIR = (
    "The orbit is fixed. The torques are the gravity gradient's and the drag's, which is constant and acts against "
    "the orbital velocity through a point fixed in the body. The papers do not treat this model."
)


def givens(derivation: Derivation, satellite: Nadir) -> tuple[_Moments, Expr, Expr]:
    """Write the assumptions. Return the moments along track, normal and radial, the orbit rate and the wheel."""
    derivation.assumptions = [
        RIGID,
        _WITH_AIR if satellite.air else TEXTBOOK,
        "The wheel keeps its momentum relative to the body.",
    ]
    Ix, Iy, Iz = (
        derivation.given(f"I_{name}", moment, "kg m^2", f"principal moment about {name}, {role}")
        for name, moment, role in zip(
            satellite.judged_axes.names, satellite.moments, ("along track", "the orbit normal", "radial"), strict=True
        )
    )
    n = derivation.given("n", satellite.rate, "rad/s", "mean orbit rate")
    return (Ix, Iy, Iz), n, derivation.given("h", satellite.wheel, "N m s", "wheel momentum")


def _air_stiffness(derivation: Derivation, case: Case[Nadir, NadirDetail], air: Air, n: Expr) -> Expr:
    source = f", from the {atmosphere.NAME}" if air.standard else ""
    rho = derivation.given("rho", air.density, "kg/m^3", f"density of the air{source}")
    r = derivation.given("r", air.radius, "m", "radius of the orbit")
    Cd = derivation.given("C_d", air.drag_coefficient, "", "drag coefficient")
    S = derivation.given("S", air.area, "m^2", "area")
    d = derivation.given("d", air.pressure_centre, "m", "centre of pressure, behind the centre of mass")
    return derivation.derive("D", rho * (n * r) ** 2 * Cd * S / 2, "N", "drag", case.readings[q.DRAG]) * d


def _release(
    derivation: Derivation, case: Case[Nadir, NadirDetail], release: TipOff, moments: _Moments, n: Expr
) -> None:
    capture, satellite = case.assessment.detail.capture, case.parameters
    if capture is None or not case.assessment.test(CAPTURED).applies:
        return
    rates = [
        derivation.given(f"w_{name}", rate, "rad/s", f"{name} rate at release")
        for name, rate in zip(("roll", "pitch", "yaw"), release.rates, strict=True)
    ]
    start = derivation.given("U_0", capture.potential, "J", "potential energy at release, above the steady attitude's")
    kinetic = sum(moment * rate**2 for moment, rate in zip(moments, rates, strict=True)) / 2
    energy = derivation.derive("E", start + kinetic, "J", "Jacobi integral", capture.energy)
    meaning = "least energy with which the radial axis can reach the horizontal"
    if satellite.wheel or satellite.aero_stiffness:
        barrier = derivation.given("U_b", capture.barrier, "J", f"{meaning}, by a search")
    else:
        barrier = derivation.derive("U_b", 3 * n**2 * (moments[0] - moments[2]) / 2, "J", meaning, capture.barrier)
        if capture.energy < capture.barrier:
            derivation.derive("theta_max", sp.asin(sp.sqrt(energy / barrier)), "rad", "tilt bound", capture.tilt_bound)
    derivation.criterion(CAPTURED, energy, barrier)
    derivation.reasoning += (
        " After the release the potential energy never exceeds the Jacobi integral, which bounds the tilt."
    )


def derive(derivation: Derivation, case: Case[Nadir, NadirDetail]) -> None:
    satellite, assessment = case.parameters, case.assessment
    moments, n, h = givens(derivation, satellite)
    air = _air_stiffness(derivation, case, satellite.air, n) if satellite.air else 0
    (Ix, Iy, Iz), (x, y, z) = moments, satellite.judged_axes.names
    derivation.steady_motion = (
        f"At rest in the orbit's frame, with {x} along track, {y} on the orbit normal and {z} radial."
    )
    branches = stiffness_sides(moments, n, h, air)
    derivation.criterion(PITCH, *branches["pitch"])
    derivation.deciding(assessment.test(LAGRANGE_REGION), branches)
    quartic = roll_yaw_quartic(derivation, assessment, moments, n, h, air)
    derivation.polynomial = (Iy * LAMBDA**2 + 3 * n**2 * (Ix - Iz) + air) * quartic
    derivation.spectrum = "The first factor is pitch, and the second is roll with yaw."
    if satellite.controlled:
        derivation.polynomial, derivation.spectrum = quartic, "This is roll with yaw. A loop holds pitch."
    if satellite.free_yaw:
        derivation.reasoning += (
            " The heading is free: a yaw stiffness of zero is no failure, and its two roots are left out."
        )
    if satellite.free_roll:
        derivation.reasoning += " The roll is free: a roll stiffness of zero is no failure, and its roots are left out."
    if satellite.release:
        _release(derivation, case, satellite.release, moments, n)
