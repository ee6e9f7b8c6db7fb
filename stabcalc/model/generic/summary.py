"""The sentence for any System, and the names of what moves in each mode."""

import numpy as np

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.stability import Stability
from stabcalc.model.case import Case
from stabcalc.model.generic import quantities
from stabcalc.model.generic.verdict import unresolved
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import figure, span
from stabcalc.result import Verdict

SystemCase = Case[Instance, Stability]
_NOTABLE = 0.25  # of the largest share in a mode
_MOST_NAMED = 3


def mode_names(case: SystemCase) -> list[str]:
    """Return the variables with the largest participation in each mode. A rate counts towards its coordinate."""
    share = case.assessment.detail.modes.participation
    names = np.array([state.name.rstrip("'") for state in case.parameters.system.states[: len(share)]])
    distinct = list(dict.fromkeys(names.tolist()))
    columns = np.array([share[names == name].sum(axis=0) for name in distinct]).T.round(9)
    leading = ([i for i in np.argsort(-each, kind="stable") if each[i] >= _NOTABLE * each.max()] for each in columns)
    return [", ".join(distinct[i] for i in each[:_MOST_NAMED]) for each in leading]


def _listed(names: str) -> str:
    return " and ".join(names.rsplit(", ", 1))


def _sentence(case: SystemCase, names: list[str], in_seconds: bool) -> str:
    result, verdict = case.assessment.detail, case.assessment.outcome
    if verdict is Verdict.NO_EQUILIBRIUM:
        return "No equilibrium was found."
    per_time, time = (" rad/s", span) if in_seconds else ("", lambda value: f"{figure(value)} units of time")
    roots, periodic = result.modes.roots, result.motion is not None
    worst = int(np.nan_to_num(roots.real, nan=-np.inf).argmax())
    rate, frequency = abs(roots[worst].real), abs(roots[worst].imag)
    mode = f"mode in {_listed(names[worst])}"
    mode += f", at an angular frequency of {figure(frequency)}{per_time}," if frequency and not periodic else ""
    function = "The energy" if result.matrices else "A combination of the integrals"
    if verdict is Verdict.UNSTABLE:
        return f"A {mode} grows, and doubles in {time(np.log(2) / rate)}."
    if verdict is Verdict.ASYMPTOTICALLY_STABLE:
        slowest = f" The {mode} lasts longest, with a time constant of {time(1 / rate)}." if np.isfinite(rate) else ""
        return f"Every mode decays.{slowest}"
    if verdict is Verdict.STABLE:
        return f"{function} has a strict minimum here, so a small disturbance stays small."
    if verdict is Verdict.LINEARLY_STABLE:
        if result.matrices and result.energy < -MARGIN_TOLERANCE:
            return (
                "No mode grows, but the energy is not a minimum. Gyroscopic forces stabilise the motion, "
                "and damping in every coordinate would destabilise it."
            )
        spectrum = (
            "Every Floquet multiplier lies on the unit circle"
            if periodic
            else "Every mode oscillates without growth or decay"
        )
        return f"{spectrum}. That settles the linear equations, and leaves the nonlinear motion open."
    if unresolved(result).any():
        return "The eigenvalues are so sensitive to rounding error that the signs of their real parts are unknown."
    if (result.decay > 0).any():
        cause = f"the mode in {_listed(names[worst])} neither grows nor decays"
    elif result.from_zero <= MARGIN_TOLERANCE or result.from_collision > MARGIN_TOLERANCE:
        cause = "a Floquet multiplier is at 1 or -1" if periodic else "an eigenvalue is zero"
    else:
        cause = "two modes coincide"
    return f"No mode grows exponentially, but {cause}, so the linear equations do not decide."


def describe(case: SystemCase, in_seconds: bool = True) -> Summary:
    names, result, notes = mode_names(case), case.assessment.detail, list[Note]()
    mechanics = case.parameters.system.mechanics
    constrained = result.level.independent.any() if result.level else bool(mechanics and mechanics.cyclic)
    if constrained and case.assessment.outcome is Verdict.ASYMPTOTICALLY_STABLE:
        kept = "cyclic momenta" if mechanics else "values of the integrals"
        notes.append(f"A disturbance decays towards the neighbouring steady motion that has its {kept}.")
    if case.assessment.outcome is Verdict.MARGINAL and unresolved(result).any():
        text = "Some eigenvalues are known to fewer than three digits. Variables of more even sizes may help."
        notes.append(Caveat(Code.NOT_CONVERGED, text))
    featured = (quantities.EQUILIBRIUM, quantities.FLOQUET_MODULI)
    return Summary(
        summary=_sentence(case, names, in_seconds),
        notes=notes,
        modes=names,
        featured=featured,
        time_unit=1.0 if in_seconds else None,
    )
