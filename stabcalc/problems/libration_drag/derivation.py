"""The derivation that `explain` shows for the particle. It loads sympy."""

import numpy as np
import sympy as sp

from stabcalc.model import outcomes as codes
from stabcalc.model.case import Case
from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.problems.libration_drag import analysis, theorems
from stabcalc.problems.libration_drag.analysis import Libration
from stabcalc.problems.libration_drag.drag_free import rules_for
from stabcalc.problems.libration_drag.ellipse import EllipticModes
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.quantities import FROM_M1, FROM_M2
from stabcalc.problems.libration_drag.three_body import ThreeBody

ParticleCase = Case[Particle, Libration]
_HALF = sp.Rational(1, 2)

_MODELS = {
    "three-body": "Two primaries circle each other at unit distance and rate, and the particle does not disturb them.",
    "potential": "A free particle moves in the file's potential, which turns with the frame.",
    "surface": "A particle slides without friction on the file's surface, which turns with the frame.",
    "curve": "A bead slides without friction on the file's wire, which turns with the frame.",
}
_DRAG = "The medium is at rest in space, and its drag per unit mass is -ε (V/V0)^(2γ) times the inertial velocity V."
_ELLIPSE = "Two primaries go round each other on an ellipse, and the particle does not disturb them."
_PRESSURE = "Light from m1 takes the share β off its pull."
_LIGHT_DRAG = (
    "Its Poynting-Robertson drag is -k (d' u + V)/d², where d is the distance from m1, d' its rate, u its direction, "
    "and V the inertial velocity relative to m1."
)


def _assumptions(particle: Particle) -> list[str]:
    primaries, frame, forces = particle.primaries, _MODELS[particle.model], []
    if primaries:
        frame = _ELLIPSE if primaries.eccentricity else frame
        forces += [_PRESSURE] if primaries.beta else []
    forces += [_LIGHT_DRAG] if particle.light_drag else []
    forces += [_DRAG] if particle.strength else []
    return [frame, *forces, *([] if particle.resisted else ["There is no drag."])]


def _primaries(derivation: Derivation, case: ParticleCase, primaries: ThreeBody) -> None:
    particle, rules = case.parameters, rules_for("three-body")
    mu = derivation.given("mu", primaries.lighter, "", "the lighter primary's share of the mass")
    limit = (1 - sp.sqrt(sp.Rational(23, 27))) / 2
    if primaries.beta:
        beta = derivation.given("beta", primaries.beta, "", "radiation pressure over m1's gravity")
        derivation.criterion(analysis.PRESSURE, beta, 1)
        if primaries.triangular and not primaries.blown_out:
            r = derivation.derive("r_1", (1 - beta) ** sp.Rational(1, 3), "", "distance from m1, with no drag")
            limit = (1 - sp.sqrt(1 - 4 / (9 * (4 - r**2)))) / 2
        if particle.light_speed is not None:
            c = derivation.given("c", particle.light_speed, "", "speed of light over the primaries' relative speed")
            share = 1 - mu if primaries.mass_ratio <= 0.5 else mu
            derivation.derive("k", beta * share / c, "", "coefficient of the light's drag", particle.light_drag)
    derivation.criterion(rules.exact.routh, mu, limit)
    if primaries.distance is not None:
        derivation.given("L", primaries.distance, "m", "the primaries' semi-major axis, which is the unit of length")
        if codes.has_margin(case.assessment.verdict):
            derivation.given("d_1", case.readings[FROM_M1], "m", "distance from m1")
            derivation.given("d_2", case.readings[FROM_M2], "m", "distance from m2")
    if particle.time_unit is not None:
        derivation.given("tau", particle.time_unit, "s", "their period over 2π, which is the unit of time")
    if primaries.triangular and particle.as_in_paper:
        why = "Only these give Routh's limit, which the paper goes on to quote."
        derivation.correct("Hessian at L4, section 4", "3/4 twice on the diagonal", "3/4 and 9/4", why)


def _curvatures(derivation: Derivation, case: ParticleCase, unit: str) -> None:
    drag_free, rules = case.assessment.detail.drag_free, rules_for(case.parameters.model)
    stiffnesses = np.sort(drag_free.terms.stiffness)
    meaning = "a curvature of the force function per unit mass, with no drag"
    a = [derivation.given(f"a_{i}", -value, unit, meaning) for i, value in enumerate(stiffnesses, 1)]
    weakest = abs(a[np.abs(stiffnesses).tolist().index(abs(float(drag_free.even_degree.value)))])
    derivation.criterion(rules.minimum, -a[stiffnesses.tolist().index(float(drag_free.minimum.value))], 0)
    derivation.criterion(rules.exact.even_degree, -weakest if drag_free.even_degree.value < 0 else weakest, 0)
    if drag_free.instability_degree == 2 and case.assessment.detail.elliptic_modes is None:
        meaning = "((x1 - x2)/(x1 + x2))^2 for the closest modes of opposite energy, x = -λ²"
        derivation.criterion(rules.exact.gyroscopic, derivation.given("Delta", drag_free.collision, "", meaning), 0)


def _ellipse(derivation: Derivation, primaries: ThreeBody, modes: EllipticModes) -> None:
    derivation.given("e", primaries.eccentricity, "", "eccentricity of the primaries")
    derivation.steady_motion = (
        "At rest in the frame that turns and pulsates with the primaries, where it is on a circle."
    )
    derivation.spectrum = (
        "With r = 1 + e cos ν in the true anomaly, x'' - 2y' = a x/r and y'' + 2x' = b y/r, where a and b are the "
        "curvatures in the plane, and z'' + z = (1 + c) z/r, where c is the third. The eigenvalues are the logarithms "
        "of the multipliers over an orbit, divided by 2π."
    )
    sigma = derivation.given("sigma", modes.growth[0], "", "growth rate of the slow mode, per radian of anomaly")
    if not primaries.triangular:
        derivation.criterion(analysis.NO_SADDLE, sigma, 0)
        derivation.reasoning = "A multiplier is real and above 1, so a disturbance grows."
        return
    slow = derivation.given("f_1", modes.frequency[0], "", "frequency of the slow mode, in cycles per orbit")
    fast = derivation.given("f_2", modes.frequency[1], "", "frequency of the fast mode, in cycles per orbit")
    derivation.criterion(analysis.HALF_TURN, -2 * sigma if modes.half_turn_margin < 0 else abs(1 - 2 * slow), 0)
    derivation.criterion(analysis.MODES_APART, -2 * sigma if modes.separation < 0 else fast - slow, 0)
    derivation.reasoning = (
        "Multipliers can leave the unit circle only where modes of opposite energy meet: the slow one with its own "
        "mirror image at half a cycle per orbit, or with the fast one. Clear of both, the point is linearly stable. "
        "The vertical mode is a tilt of the orbit, and keeps its size."
    )


def _reasoning(particle: Particle) -> str:
    exact = "The verdict comes from the eigenvalues at the given strength, about the equilibrium followed from no drag"
    if particle.light_drag and not particle.strength:
        return f"{exact}. This drag removes energy, and the slow libration, whose energy is negative, grows as it does."
    if particle.resisted:
        return (
            f"The criteria hold to first order in the drag. {exact}; the margin is the slowest decay rate over the "
            "strength."
        )
    return (
        "At a minimum of the amended potential, Jacobi's integral proves stability. With two negative stiffnesses, the "
        "Coriolis force keeps the roots imaginary until two modes merge, which is linear stability. With an odd number "
        "a root is real and positive."
    )


def derive(derivation: Derivation, case: ParticleCase) -> None:
    particle, primaries, detail = case.parameters, case.parameters.primaries, case.assessment.detail
    per_s2 = "" if primaries else "1/s^2"
    derivation.assumptions = _assumptions(particle)
    derivation.steady_motion = "At rest in the turning frame, where the forces balance: Ivanov (1.4)."
    w = derivation.given("omega", particle.rate, per_s2 and "rad/s", "rate of the frame")
    if np.isnan(detail.drag_free.q).any():
        derivation.reasoning = "Newton's method found no point in the box at which the forces balance."
        return
    if primaries:
        _primaries(derivation, case, primaries)
        if primaries.blown_out:
            derivation.reasoning = (
                "As β rises to 1 the point falls into m1, and beyond that nothing balances the forces."
            )
            return
    _curvatures(derivation, case, per_s2)
    if primaries and primaries.eccentricity and detail.elliptic_modes:
        _ellipse(derivation, primaries, detail.elliptic_modes)
        return
    if particle.strength:
        _first_order(derivation, case, w, per_s2)
    if particle.light_drag and codes.has_margin(case.assessment.verdict):
        growth = derivation.given("sigma", case.assessment.eigenvalues.real.max(), "", "the largest real part")
        derivation.criterion(analysis.RADIATION_DRAG, growth, 0)
    if codes.has_margin(case.assessment.verdict):
        _polynomial(derivation, case)
    derivation.reasoning = _reasoning(particle)


def _polynomial(derivation: Derivation, case: ParticleCase) -> None:
    particle, assessment = case.parameters, case.assessment
    degree = len(assessment.eigenvalues)
    product = np.ones(1)
    for root in assessment.eigenvalues[
        assessment.eigenvalues.imag >= 0
    ]:  # real factors, so that small odd terms survive
        product = np.convolve(product, [1, -2 * root.real, abs(root) ** 2] if root.imag else [1, -root.real])
    derivation.polynomial = LAMBDA**degree + sum(
        derivation.given(f"c_{i}", value, "", "a coefficient of the characteristic polynomial") * LAMBDA ** (degree - i)
        for i, value in enumerate(product[1:], 1)
        if i % 2 == 0 or particle.resisted  # with no drag it is even
    )
    derivation.spectrum = "The determinant of Ivanov (3.5), at the given strength, divided by that of the mass matrix."


def _first_order(derivation: Derivation, case: ParticleCase, w: Expr, per_s2: str) -> None:
    particle, assessment, rules = case.parameters, case.assessment, theorems.rules_for(case.parameters.model)
    derivation.given("epsilon", particle.strength, per_s2 and "1/s", "strength of the drag")
    gamma = derivation.given("gamma", particle.gamma, "", "drag law")
    derivation.deciding(assessment.test(theorems.THEOREM_2), {"low": (gamma, -sp.Rational(1, 3)), "high": (gamma, 1)})
    derivation.criterion(theorems.CURVE, gamma, -_HALF)
    derivation.criterion(rules.corollary, gamma, -1)
    numbered = (
        (rules.theorem_1, "m_0", "margin with no drag"),
        (theorems.LEMMA, "delta", "slowest decay rate, divided by ε"),
    )
    for each, name, meaning in numbered:
        if assessment.test(each).applies:
            derivation.criterion(each, derivation.given(name, assessment.test(each).inequality.value, "", meaning), 0)
    if particle.model == "curve":
        x, y, dy, U, e = sp.symbols("x_0 y_0 y_x U_2 epsilon")
        derivation.correct(
            "Shift on a curve",
            e * w * (y * dy - x) / U,
            e * w * (x * dy - y) / U,
            "The velocity through the medium is ω(-y, x), and its part along the wire is ω(x y_x - y).",
        )
    elif assessment.test(rules.theorem_3).applies:
        _theorem_3(derivation, case, w, gamma, per_s2)


def _theorem_3(derivation: Derivation, case: ParticleCase, w: Expr, gamma: Expr, per_s2: str) -> None:
    particle, assessment, rules = case.parameters, case.assessment, theorems.rules_for(case.parameters.model)
    planar = theorems.planar_terms(assessment.detail.drag_free)
    B = derivation.given("Delta_B", planar.determinant, "", "determinant of the mass matrix B")
    q = derivation.given("q", planar.radial_mass, "", "radial part of B over its determinant")
    T = derivation.given("T", planar.trace, per_s2, "sum of the two curvatures in the plane")
    P = derivation.given("P", planar.product, per_s2 and "1/s^4", "their product")
    R = derivation.given("U_rr", planar.radial, per_s2, "curvature of the force function along the radius")
    h = derivation.derive("h", 2 * w**2 / B - T / 2, per_s2, "mean of the squared frequencies")
    D = derivation.derive("D", h**2 - P, per_s2 and "1/s^4", "discriminant, (3.6)")
    right = (1 + gamma * q) * sp.sqrt(D), abs(gamma) * abs(q * h + (R - 2 * w**2) / B)
    derivation.criterion(rules.theorem_3, *right)
    if assessment.test(rules.corollary).applies:
        derivation.correct(
            "Corollary of Theorem 3",
            gamma > -1,
            gamma > -_HALF,
            "Below -1/2 the drag falls as the speed rises, and destabilises an oscillation along the flow.",
        )
    if particle.model == "three-body" and particle.as_in_paper:
        where, skew = "Ivanov (4.2)", _HALF - (216 - 17 * (4 * D - 1)) / (108 + 4 * (4 * D - 1))
        why = "Putting the Hessian at L4 into (3.6) gives 3(2 - 5m)/(4(1 - m)) beside |γ|, with m = μ(1 - μ)."
    elif particle.model == "surface":
        where = "Ivanov (5.7)"
        skew = T / 2 - derivation.given("W_rr", planar.radial_printed, per_s2, "radial part of B⁻¹U₂")
        why = "The printed form holds only where the surface slopes radially: it leaves B out of the drag law."
    else:
        return
    printed = (1 + gamma) * sp.sqrt(D), abs(gamma) * abs(skew)
    derivation.criterion(rules.theorem_3_printed, *printed)
    derivation.correct(where, sp.Gt(*printed, evaluate=False), sp.Gt(*right, evaluate=False), why)
