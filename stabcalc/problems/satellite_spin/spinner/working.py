"""The working of a spinner."""

import sympy as sp

from stabcalc.model.working import LAMBDA, Expr, Sheet
from stabcalc.problems.satellite_spin.ellipse.rules import PITCH_MULTIPLIERS
from stabcalc.problems.satellite_spin.nadir.rules import PITCH
from stabcalc.problems.satellite_spin.periodic.locked import Locked
from stabcalc.problems.satellite_spin.periodic.modes import pitch_ratio, tied
from stabcalc.problems.satellite_spin.periodic.working import multipliers
from stabcalc.problems.satellite_spin.spinner.analysis import SpinnerCase, Tilting
from stabcalc.problems.satellite_spin.spinner.parameters import Regime, Spinner
from stabcalc.problems.satellite_spin.spinner.quantities import reported_exponents
from stabcalc.problems.satellite_spin.spinner.rules import RESONANT_MOTION, STIFF_SPIN, TILT_MULTIPLIERS
from stabcalc.problems.satellite_spin.working import RIGID, TEXTBOOK, roll_yaw_quartic


def _round_body(sheet: Sheet, spinner: Spinner) -> tuple[Expr, Expr, Expr, Expr]:
    sheet.steady_motion = "Spin about the axis of symmetry, which lies along the orbit normal."
    return (
        sheet.given("I_t", spinner.moments[0], "kg m^2", "transverse moment"),
        sheet.given("I_a", spinner.moments[2], "kg m^2", "axial moment"),
        sheet.given("n", spinner.rate, "rad/s", "mean orbit rate"),
        sheet.given("s", spinner.spin, "rad/s", "inertial spin"),
    )


def _three_moments(sheet: Sheet, spinner: Spinner) -> tuple[Expr, Expr, Expr, Expr, Expr]:
    A, B, C = (
        sheet.given(symbol, moment, "kg m^2", f"principal moment about {axis}")
        for symbol, moment, axis in zip("ABC", spinner.moments, spinner.axes.names, strict=True)
    )
    n = sheet.given("n", spinner.rate, "rad/s", "mean orbit rate")
    alpha = sheet.derive("alpha", 3 * (B - A) / C, "", "asymmetry", pitch_ratio(tied(spinner.moments)))
    return A, B, C, n, alpha


def _steady(sheet: Sheet, case: SpinnerCase) -> None:
    It, Ia, n, s = _round_body(sheet, case.parameters)
    h = sheet.derive("h", Ia * (s - n), "N m s", "momentum in the orbit's frame")
    sheet.polynomial = roll_yaw_quartic(sheet, case.found, (It, Ia, It), n, h)
    sheet.criterion(STIFF_SPIN, s, n * sp.Max(It, 4 * It - 3 * Ia) / Ia)
    sheet.spectrum = "Roll with yaw, in the orbit's frame."


def _tilting(sheet: Sheet, case: SpinnerCase, found: Tilting) -> None:
    spinner, (x, _, z) = case.parameters, case.parameters.axes.names
    if spinner.regime is Regime.PULSED:
        _round_body(sheet, spinner)
        sheet.given("e", spinner.eccentricity, "", "eccentricity")
        period = "one orbit"
    else:
        n = _three_moments(sheet, spinner)[3]
        s = sheet.given("s", spinner.spin, "rad/s", "mean inertial spin")
        sheet.derive("Omega", s - n, "rad/s", "mean spin in the orbit's frame")
        sheet.steady_motion = (
            f"Turning about {z}, which lies along the orbit normal. The angle ψ of {x} from the vertical obeys "
            "ψ'' = -(α/2) n² sin 2ψ, and this is the solution whose mean rate is Ω."
        )
        period = "one turn in the orbit's frame"
    multipliers(sheet, {"tilt": (case.found.test(TILT_MULTIPLIERS), reported_exponents(spinner, found))}, period)


def _locked(sheet: Sheet, case: SpinnerCase, motion: Locked) -> None:
    spinner, found, (x, _, z) = case.parameters, case.found, case.parameters.axes.names
    alpha = _three_moments(sheet, spinner)[4]
    sheet.given("e", spinner.eccentricity, "", "eccentricity")
    sheet.given("k", spinner.turns, "", "turns an orbit")
    sheet.steady_motion = (
        f"Turning about {z}, which lies along the orbit normal. The angle θ of {x} from periapsis obeys "
        "θ'' = -(α/2) n² (a/r)³ sin 2(θ - ν), where ν is the true anomaly. This is the solution for which θ - knt is "
        "odd and repeats each orbit, followed from α = 0."
    )
    if motion.folded:
        end = sheet.given("alpha_fold", found.test(RESONANT_MOTION).gap.limit, "", "where the solution folds")
        sheet.criterion(RESONANT_MOTION, abs(alpha), end)
        sheet.reasoning = "The solution turns back at a smaller asymmetry, so it does not exist for this body."
        return
    parts = {
        "pitch": (found.test(PITCH_MULTIPLIERS), motion.pitch.exponents),
        "tilt": (found.test(TILT_MULTIPLIERS), motion.tilts.exponents),
    }
    multipliers(sheet, parts, "one orbit")


def _resting(sheet: Sheet, case: SpinnerCase) -> None:
    (A, B, C, n, alpha), (x, _, z) = _three_moments(sheet, case.parameters), case.parameters.axes.names
    sheet.steady_motion = f"One turn an orbit: at rest in the orbit's frame, with {x} radial and {z} on the normal."
    sheet.criterion(PITCH, B, A)
    sheet.polynomial = (LAMBDA**2 + alpha * n**2) * roll_yaw_quartic(sheet, case.found, (B, C, A), n, 0)
    sheet.spectrum = "The first factor is pitch, and the second is roll with yaw."
    sheet.reasoning = (
        "A necessary criterion that fails puts a root in the right half-plane. If they all hold, the roots are on "
        "the imaginary axis, and this model claims no more than linear stability for a resonance."
    )


def working(sheet: Sheet, case: SpinnerCase) -> None:
    sheet.assumptions = [RIGID, TEXTBOOK]
    detail = case.found.detail
    if isinstance(detail, Tilting):
        _tilting(sheet, case, detail)
    elif isinstance(detail, Locked):
        _locked(sheet, case, detail)
    elif case.parameters.regime is Regime.RESTING:
        _resting(sheet, case)
    else:
        _steady(sheet, case)
