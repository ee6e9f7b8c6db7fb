"""The working of each satellite model."""

import numpy as np
import sympy as sp

from stabcalc.problems.analysis import Assessment
from stabcalc.problems.satellite_spin import ellipse
from stabcalc.problems.satellite_spin import fixed_centre as section_4
from stabcalc.problems.satellite_spin.parameters import Satellite
from stabcalc.problems.working import LAMBDA, Expr, Sheet

_RIGID = "The body is rigid, and small beside its orbit, so gravity acts through its gradient alone."
_TEXTBOOK = "The orbit is fixed, and no torque acts but the gravity gradient. The papers do not treat this model."
_ENERGY = (
    "A necessary criterion that fails puts a root in the right half-plane. If they all hold, the roots are on the "
    "imaginary axis: the motion is stable where the energy is also a minimum, and otherwise only linearly stable."
)


def _moments(sheet: Sheet, satellite: Satellite, names: tuple[str, ...]) -> list[Expr]:
    return [
        sheet.given(name, moment, "kg m^2", f"principal moment about {axis}")
        for name, moment, axis in zip(names, satellite.moments, "xyz", strict=True)
    ]


def fixed_centre(sheet: Sheet, satellite: Satellite, found: Assessment) -> None:
    held = "Its centre of mass is held still in the field." if satellite.rate else "No torque acts."
    sheet.assumptions = [_RIGID if satellite.rate else "The body is rigid.", held]
    sheet.steady_motion = "Spin about body z" + (
        ", which points at the planet: Beletskii (4.5)." * bool(satellite.rate) or "."
    )
    A, B, C = _moments(sheet, satellite, ("A", "B", "C"))
    r = sheet.given("r_0", abs(satellite.spin), "rad/s", "size of the spin")
    n = sheet.given("n", satellite.rate, "rad/s", "orbit rate, the paper's omega")
    ratios = section_4.inertia_ratios(satellite.moments)
    a = sheet.derive("a", (C - B) / A, "", "inertia ratio, (4.6)", ratios[0])
    b = sheet.derive("b", (C - A) / B, "", "inertia ratio, (4.6)", ratios[1])
    sheet.deciding("not-middle-axis", found.test("not-middle-axis").gap, (C, sp.Min(A, B)), (C, sp.Max(A, B)))
    sheet.criterion("least-moment", C, sp.Min(A, B))
    sheet.criterion("major-axis", C, sp.Max(A, B))
    shape = (sp.sqrt(abs(a)) + sp.sqrt(abs(b))) / (1 + sp.sqrt(abs(a * b))) if min(ratios) < 0 else None
    shape = shape or (sp.sqrt(a) + sp.sqrt(b)) / (1 + sp.sqrt(a * b))
    sheet.criterion("critical-spin", r, sp.sqrt(3) * n * shape)
    sheet.criterion("damping-spin", r, sp.sqrt(3) * n)
    if satellite.rate:
        m = sheet.derive("m", r**2 * (1 + a * b) - 3 * n**2 * (a + b), "1/s^2", "coefficient, (4.6)")
        k = sheet.derive("k", (3 * n**2 - r**2) ** 2 * a * b, "1/s^4", "coefficient, the paper's n in (4.6)")
        sheet.polynomial = LAMBDA**4 + m * LAMBDA**2 + k
        sheet.correct(
            "Critical spin, after (4.11)",
            sp.sqrt(3 * n, evaluate=False) * shape,
            sp.sqrt(3) * n * shape,
            "The root covers the 3 alone: the printed form does not have the unit of a rate.",
        )
    else:
        sheet.polynomial = LAMBDA**2 + r**2 * a * b
    sheet.spectrum = "Beletskii (4.7), less the roots that come from conserved quantities."
    sheet.reasoning = (
        "About the least moment the integral (4.10) is definite, which proves stability. About the greatest, a sum "
        "of the four integrals is definite exactly when (4.11) holds. Otherwise a root has a positive real part."
    )
    p, q, g1, g2, g3 = sp.symbols("p q gamma_1 gamma_2 gamma_3")
    sheet.correct(
        "Momentum integral (2.2)",
        A * p * g1 + A * q * g2 + C * r * g3,
        A * p * g1 + B * q * g2 + C * r * g3,
        "Each rate goes with its own moment, as in the paper's (4.2).",
    )


def _roll_yaw(sheet: Sheet, found: Assessment, Ix: Expr, Iy: Expr, Iz: Expr, n: Expr, h: Expr) -> Expr:
    kx = sheet.derive("k_x", 4 * n**2 * (Iy - Iz) + n * h, "N m/rad", "roll stiffness")
    kz = sheet.derive("k_z", n**2 * (Iy - Ix) + n * h, "N m/rad", "yaw stiffness")
    g = sheet.derive("g", n * (Ix + Iz - Iy) - h, "N m s", "gyroscopic coupling")
    sheet.deciding("roll-yaw", found.test("roll-yaw").gap, (Iy + h / (4 * n), Iz), (Iy + h / n, Ix))
    sheet.criterion("gyroscopic", abs(g) / sp.sqrt(Ix * Iz), sp.sqrt(-kx / Ix) + sp.sqrt(-kz / Iz))
    sheet.reasoning = _ENERGY
    return Ix * Iz * LAMBDA**4 + (Ix * kz + Iz * kx + g**2) * LAMBDA**2 + kx * kz


def nadir(sheet: Sheet, satellite: Satellite, found: Assessment) -> None:
    sheet.assumptions = [_RIGID, _TEXTBOOK, "The wheel keeps its momentum relative to the body."]
    Ix, Iy, Iz = _moments(sheet, satellite, ("I_x", "I_y", "I_z"))
    n = sheet.given("n", satellite.rate, "rad/s", "mean orbit rate")
    h = sheet.given("h", satellite.wheel, "N m s", "wheel momentum")
    if satellite.eccentricity:
        sheet.derive("alpha", 3 * (Ix - Iz) / Iy, "", "pitch stiffness", ellipse.pitch_ratio(satellite))
        return _on_an_ellipse(sheet, satellite, found)
    sheet.steady_motion = "At rest in the orbit's frame, with x along track, y on the orbit normal and z radial."
    sheet.criterion("pitch", Ix, Iz)
    lagrange = found.test("lagrange-region").gap
    sheet.deciding("lagrange-region", lagrange, (Ix, Iz), (Iy + h / (4 * n), Iz), (Iy + h / n, Ix))
    sheet.polynomial = (Iy * LAMBDA**2 + 3 * n**2 * (Ix - Iz)) * _roll_yaw(sheet, found, Ix, Iy, Iz, n, h)
    sheet.spectrum = "The first factor is pitch, and the second is roll with yaw."


def _on_an_ellipse(sheet: Sheet, satellite: Satellite, found: Assessment) -> None:
    e = sheet.given("e", satellite.eccentricity, "", "eccentricity")
    sheet.steady_motion = (
        "The odd, once-per-orbit solution of (1 + e cos ν) δ'' - 2e sin ν δ' + α sin δ = 4e sin ν, followed from "
        "e = 0. Here δ is twice the pitch, and ν is the true anomaly."
    )
    sheet.reasoning = (
        "A multiplier outside the unit circle grows each orbit. With all six on the circle the motion is linearly "
        "stable; there is no energy integral to prove more."
    )
    multipliers = found.detail.multipliers
    if not len(multipliers):
        sheet.criterion("forced-pitch", e, sheet.given("e_fold", found.detail.reached, "", "where the solution folds"))
        return
    for index, test in enumerate(found.criteria):
        room = sheet.given(f"d_{index + 1}", test.gap.value, "", f"room of the {test.id}, in half turns")
        sheet.criterion(test.id, room, 0)
    trace = sheet.given("T", multipliers[:2].sum().real, "", "trace of the pitch monodromy matrix")
    coefficients = np.poly(multipliers[2:]).real
    p = sheet.given("p", coefficients[1], "", "coefficient from the roll-yaw monodromy matrix")
    q = sheet.given("q", coefficients[2], "", "coefficient from the roll-yaw monodromy matrix")
    sheet.polynomial = (LAMBDA**2 - trace * LAMBDA + 1) * (LAMBDA**4 + p * LAMBDA**3 + q * LAMBDA**2 + p * LAMBDA + 1)
    sheet.spectrum = "Its roots are the Floquet multipliers. The eigenvalues are their logarithms over the period."


def spinner(sheet: Sheet, satellite: Satellite, found: Assessment) -> None:
    sheet.assumptions = [_RIGID, _TEXTBOOK]
    sheet.steady_motion = "Spin about the axis of symmetry, which lies along the orbit normal."
    It = sheet.given("I_t", satellite.moments[0], "kg m^2", "transverse moment")
    Ia = sheet.given("I_a", satellite.moments[2], "kg m^2", "axial moment")
    n = sheet.given("n", satellite.rate, "rad/s", "orbit rate")
    s = sheet.given("s", satellite.spin, "rad/s", "inertial spin")
    h = sheet.derive("h", Ia * (s - n), "N m s", "momentum in the orbit's frame")
    sheet.polynomial = _roll_yaw(sheet, found, It, Ia, It, n, h)
    sheet.criterion("stiff-spin", s, n * sp.Max(It, 4 * It - 3 * Ia) / Ia)
    sheet.spectrum = "Roll with yaw, in the orbit's frame."
