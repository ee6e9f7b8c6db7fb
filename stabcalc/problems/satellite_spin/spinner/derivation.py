"""The derivation for a spinner."""

import sympy as sp

from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.problems.satellite_spin.derivation import RIGID, TEXTBOOK, roll_yaw_quartic
from stabcalc.problems.satellite_spin.nadir.analysis import PITCH
from stabcalc.problems.satellite_spin.periodic.derivation import multipliers
from stabcalc.problems.satellite_spin.periodic.locked import PITCH_MULTIPLIERS, Locked
from stabcalc.problems.satellite_spin.periodic.modes import pitch_ratio, tied
from stabcalc.problems.satellite_spin.spinner.analysis import (
    RESONANT_MOTION,
    STIFF_SPIN,
    TILT_MULTIPLIERS,
    SpinnerCase,
    Tilting,
)
from stabcalc.problems.satellite_spin.spinner.parameters import Regime, Spinner
from stabcalc.problems.satellite_spin.spinner.quantities import reported_exponents


def _axisymmetric_body(derivation: Derivation, spinner: Spinner) -> tuple[Expr, Expr, Expr, Expr]:
    derivation.steady_motion = "Spin about the axis of symmetry, which lies along the orbit normal."
    return (
        derivation.given("I_t", spinner.moments[0], "kg m^2", "transverse moment"),
        derivation.given("I_a", spinner.moments[2], "kg m^2", "axial moment"),
        derivation.given("n", spinner.rate, "rad/s", "mean orbit rate"),
        derivation.given("s", spinner.spin, "rad/s", "inertial spin"),
    )


def _three_moments(derivation: Derivation, spinner: Spinner) -> tuple[Expr, Expr, Expr, Expr, Expr]:
    A, B, C = (
        derivation.given(symbol, moment, "kg m^2", f"principal moment about {axis}")
        for symbol, moment, axis in zip("ABC", spinner.moments, spinner.axes.names, strict=True)
    )
    n = derivation.given("n", spinner.rate, "rad/s", "mean orbit rate")
    alpha = derivation.derive("alpha", 3 * (B - A) / C, "", "asymmetry", pitch_ratio(tied(spinner.moments)))
    return A, B, C, n, alpha


def _steady(derivation: Derivation, case: SpinnerCase) -> None:
    It, Ia, n, s = _axisymmetric_body(derivation, case.parameters)
    h = derivation.derive("h", Ia * (s - n), "N m s", "momentum in the orbit's frame")
    derivation.polynomial = roll_yaw_quartic(derivation, case.assessment, (It, Ia, It), n, h)
    derivation.criterion(STIFF_SPIN, s, n * sp.Max(It, 4 * It - 3 * Ia) / Ia)
    derivation.spectrum = "Roll with yaw, in the orbit's frame."


def _tilting(derivation: Derivation, case: SpinnerCase, tilting: Tilting) -> None:
    spinner, (x, _, z) = case.parameters, case.parameters.axes.names
    if spinner.regime is Regime.PULSED:
        _axisymmetric_body(derivation, spinner)
        derivation.given("e", spinner.eccentricity, "", "eccentricity")
        period = "one orbit"
    else:
        n = _three_moments(derivation, spinner)[3]
        s = derivation.given("s", spinner.spin, "rad/s", "mean inertial spin")
        derivation.derive("Omega", s - n, "rad/s", "mean spin in the orbit's frame")
        derivation.steady_motion = (
            f"Turning about {z}, which lies along the orbit normal. The angle ψ of {x} from the vertical obeys "
            "ψ'' = -(α/2) n² sin 2ψ, and this is the solution whose mean rate is Ω."
        )
        period = "one turn in the orbit's frame"
    multipliers(
        derivation, {"tilt": (case.assessment.test(TILT_MULTIPLIERS), reported_exponents(spinner, tilting))}, period
    )


def _locked(derivation: Derivation, case: SpinnerCase, motion: Locked) -> None:
    spinner, assessment, (x, _, z) = case.parameters, case.assessment, case.parameters.axes.names
    alpha = _three_moments(derivation, spinner)[4]
    derivation.given("e", spinner.eccentricity, "", "eccentricity")
    derivation.given("k", spinner.turns, "", "turns an orbit")
    derivation.steady_motion = (
        f"Turning about {z}, which lies along the orbit normal. The angle θ of {x} from periapsis obeys "
        "θ'' = -(α/2) n² (a/r)³ sin 2(θ - ν), where ν is the true anomaly. This is the solution for which θ - knt is "
        "odd and repeats each orbit, followed from α = 0."
    )
    if motion.folded:
        end = derivation.given(
            "alpha_fold", assessment.test(RESONANT_MOTION).inequality.limit, "", "where the solution folds"
        )
        derivation.criterion(RESONANT_MOTION, abs(alpha), end)
        derivation.reasoning = "The solution turns back at a smaller asymmetry, so it does not exist for this body."
        return
    parts = {
        "pitch": (assessment.test(PITCH_MULTIPLIERS), motion.pitch.exponents),
        "tilt": (assessment.test(TILT_MULTIPLIERS), motion.tilts.exponents),
    }
    multipliers(derivation, parts, "one orbit")


def _resting(derivation: Derivation, case: SpinnerCase) -> None:
    (A, B, C, n, alpha), (x, _, z) = _three_moments(derivation, case.parameters), case.parameters.axes.names
    derivation.steady_motion = (
        f"One turn an orbit: at rest in the orbit's frame, with {x} radial and {z} on the normal."
    )
    derivation.criterion(PITCH, B, A)
    derivation.polynomial = (LAMBDA**2 + alpha * n**2) * roll_yaw_quartic(derivation, case.assessment, (B, C, A), n, 0)
    derivation.spectrum = "The first factor is pitch, and the second is roll with yaw."
    derivation.reasoning = (
        "A necessary criterion that fails puts a root in the right half-plane. If they all hold, the roots are on "
        "the imaginary axis, and this model claims no more than linear stability for a resonance."
    )


def derive(derivation: Derivation, case: SpinnerCase) -> None:
    derivation.assumptions = [RIGID, TEXTBOOK]
    detail = case.assessment.detail
    if isinstance(detail, Tilting):
        _tilting(derivation, case, detail)
    elif isinstance(detail, Locked):
        _locked(derivation, case, detail)
    elif case.parameters.regime is Regime.RESTING:
        _resting(derivation, case)
    else:
        _steady(derivation, case)
