"""The derivation that `explain` shows for any System. It loads sympy."""

import numpy as np

from stabcalc.model.derivation import LAMBDA, Derivation
from stabcalc.model.generic.summary import SystemCase
from stabcalc.phrases import figure
from stabcalc.result import Verdict

_REASONING = {
    Verdict.ASYMPTOTICALLY_STABLE: "Every mode decays, so by Lyapunov's first approximation the full motion does too.",
    Verdict.STABLE: "A definite function that cannot increase is a Lyapunov function for the full motion.",
    Verdict.LINEARLY_STABLE: "The linear motion is bounded, but no definite integral extends that to the full motion.",
    Verdict.MARGINAL: "This is a critical case, in which the nonlinear terms decide.",
    Verdict.UNSTABLE: "A mode grows, so by Lyapunov's first approximation the full motion is unstable.",
}


def derive(derivation: Derivation, case: SystemCase) -> None:
    system, result = case.parameters.system, case.assessment.detail
    state = ", ".join(f"{x.name} = {figure(value, 7)}" for x, value in zip(system.states, result.state, strict=True))
    derivation.assumptions.append("The equations of motion are differentiated exactly, and the disturbance is small.")
    if system.constraints:
        derivation.assumptions.append(f"A disturbance keeps the values of {', '.join(system.constraints)}.")
    derivation.reasoning = _REASONING[case.assessment.outcome]
    if result.motion is not None:
        derivation.steady_motion = f"The motion has the period {figure(result.motion.period, 7)}. At t = 0, {state}."
        derivation.spectrum = "Each eigenvalue is the logarithm of a Floquet multiplier, divided by the period."
        return
    derivation.steady_motion = f"The equilibrium is {state}."
    roots = (np.where(result.decay == 0, 0.0, result.modes.roots.real) + 1j * result.modes.roots.imag)[
        ~np.isnan(result.decay)
    ]
    coefficients, degree = np.atleast_1d(np.poly(roots)).real, len(roots)
    meaning = "a coefficient of the characteristic polynomial"
    given = [derivation.given(f"a_{k}", coefficients[k], "", meaning) for k in range(1, degree + 1)]
    derivation.polynomial = LAMBDA**degree + sum(a * LAMBDA ** (degree - k) for k, a in enumerate(given, 1))
