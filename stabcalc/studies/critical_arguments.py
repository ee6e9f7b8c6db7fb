"""The theorems for an equilibrium with one zero stiffness, one zero eigenvalue, or one neutral pair."""

import numpy as np

from stabcalc.dynamics import critical_cases, reductions
from stabcalc.dynamics.critical_cases import HIGHEST_POWER, LeadingTerm, Spectrum
from stabcalc.dynamics.instance import Instance
from stabcalc.engine.results import number
from stabcalc.model.nonlinear import LYAPUNOV_COEFFICIENT
from stabcalc.numerics.arrays import take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import figure
from stabcalc.result import Verdict
from stabcalc.studies.proof import Argument, Hypothesis

_NOT_SMOOTH = "The equations have no Taylor series at the equilibrium, so their higher terms cannot be tested."
_SLOW = "The rate of approach falls with the distance, so the decay is slower than any exponential."


def _others_decay(modes: Spectrum) -> Hypothesis:
    slowest = number(modes.slowest_decay[0])
    evidence = "there is no other mode" if slowest is None else f"the largest other real part is {figure(slowest, 7)}"
    return Hypothesis("Every other mode decays", evidence, slowest)


def _real_part(modes: Spectrum) -> float:
    return float(modes.stability.modes.roots.real[modes.neutral][0])


def _by_lyapunov_coefficient(instance: Instance, modes: Spectrum, linear: Verdict) -> Argument:
    [frequency], [coefficient] = modes.frequency, critical_cases.lyapunov_coefficient(instance, modes.frequency)
    if np.isnan(coefficient):
        return Argument(verdict=linear, summary=_NOT_SMOOTH)
    pair = f"λ = {figure(_real_part(modes), 2)} ± {figure(frequency, 7)}i"
    sign = "negative" if coefficient < 0 else "positive" if coefficient > 0 else "not zero"
    hypotheses = [
        Hypothesis("One pair of eigenvalues is on the imaginary axis", pair, float(frequency)),
        _others_decay(modes),
        Hypothesis(
            f"The coefficient is {sign}", f"it is {figure(coefficient, 7)}", float(coefficient), bool(coefficient)
        ),
    ]
    quantities: dict[str, float | None] = {LYAPUNOV_COEFFICIENT.name: float(coefficient)}
    if not coefficient:
        summary = "The first Lyapunov coefficient is zero to within its error, so the cubic terms do not decide."
        return Argument(verdict=linear, summary=summary, hypotheses=hypotheses, quantities=quantities)
    verdict, effect = (Verdict.ASYMPTOTICALLY_STABLE, "damp") if coefficient < 0 else (Verdict.UNSTABLE, "amplify")
    return Argument(
        verdict=verdict,
        theorem="lyapunov-coefficient",
        summary=f"The nonlinear terms {effect} the neutral oscillation, so the motion is {verdict.replace('-', ' ')}.",
        source="Lyapunov (1892), in the form of Kuznetsov (2004)",
        statement="Let one pair of eigenvalues be imaginary, and let every other mode decay. The equilibrium is "
        "asymptotically stable if the first Lyapunov coefficient is negative, and unstable if it is positive.",
        hypotheses=hypotheses,
        scope=_SLOW if coefficient < 0 else "",
        quantities=quantities,
    )


def _term(statement: str, name: str, power: int, coefficient: float, bound: float) -> Hypothesis:
    formula = f"{figure(coefficient, 7)} s{'²³⁴⁵⁶'[power - 2]}"
    evidence = f"it is {formula}, where s is the change in {name}; up to {figure(bound, 1)} would count as zero"
    return Hypothesis(statement, evidence, coefficient)


def _undecided(term: LeadingTerm, linear: Verdict, hypotheses: list[Hypothesis], order: int) -> Argument:
    summary = f"No term up to order {order} acts along the neutral direction, so the higher terms do not decide."
    missing = Hypothesis("Some term along the neutral direction is not zero", f"none up to order {order}", holds=False)
    if not term.smooth:
        return Argument(verdict=linear, summary=_NOT_SMOOTH)
    return Argument(verdict=linear, summary=summary, hypotheses=[*hypotheses, missing])


def _by_centre_manifold(instance: Instance, modes: Spectrum, linear: Verdict) -> Argument:
    term, root = take(critical_cases.centre_manifold(instance, modes), 0), _real_part(modes)
    hypotheses = [Hypothesis("One eigenvalue is zero", f"λ = {figure(root, 2)}", root), _others_decay(modes)]
    if not term.power:
        return _undecided(term, linear, hypotheses, HIGHEST_POWER)
    power, coefficient, name = int(term.power), float(term.coefficient), instance.system.states[term.variable].name
    kind = "even" if power % 2 == 0 else "odd and negative" if term.restores else "odd and positive"
    verdict = Verdict.ASYMPTOTICALLY_STABLE if term.restores else Verdict.UNSTABLE
    effect = (
        "restores the motion" if term.restores else "repels the motion" + (" on one side" if power % 2 == 0 else "")
    )
    return Argument(
        verdict=verdict,
        theorem="centre-manifold",
        summary=f"On the centre manifold a term of order {power} {effect}, so it is {verdict.replace('-', ' ')}.",
        source="Lyapunov (1892), in the form of Carr (1981)",
        statement="Let one eigenvalue be zero, and let every other mode decay. On the centre manifold "
        "s′ = a s^k + ..., with a ≠ 0. The equilibrium is asymptotically stable if k is odd and a < 0, and "
        "unstable otherwise.",
        hypotheses=[*hypotheses, _term(f"The first term of s′ is {kind}", name, power, coefficient, float(term.bound))],
        scope=_SLOW if term.restores else "",
        quantities={"leading_order": power, "leading_coefficient": coefficient},
    )


def _by_higher_order_energy(instance: Instance, modes: Spectrum, linear: Verdict) -> Argument | None:
    """A minimum is a proof even with damping. The converse needs a conservative system with no gyroscopic terms."""
    reduced, matrices = reductions.without_cyclic(instance), modes.stability.matrices
    if matrices is None or (mechanics := reduced.system.mechanics) is None:
        return None
    [stiffness], direction = critical_cases.stiffnesses(matrices.stiffness)
    conservative = reductions.is_conservative(reduced, mechanics)[0]
    if abs(stiffness[0]) > MARGIN_TOLERANCE or not (conservative or np.isfinite(modes.stability.energy[0])):
        return None
    if (stiffness[1:] <= MARGIN_TOLERANCE).any():
        return Argument(verdict=linear, summary="More than one stiffness is zero, and no theorem here covers that.")
    others = f", and the next is {figure(stiffness[1])}" if len(stiffness) > 1 else ""
    evidence = f"relative to its terms the least is {figure(stiffness[0], 2)}{others}"
    hypotheses = [
        Hypothesis(
            "The energy cannot rise", "the system is conservative" if conservative else "the damping removes it"
        ),
        Hypothesis("One stiffness is zero, and any others are positive", evidence, float(stiffness[0])),
    ]
    term = take(critical_cases.soft_direction(reduced, mechanics, direction), 0)
    if not term.power:
        return _undecided(term, linear, hypotheses, HIGHEST_POWER + 1)
    power, name = int(term.power) + 1, mechanics.positions[term.variable].name
    coefficient, shape = -float(term.coefficient) / power, "a minimum" if term.restores else "no minimum"
    first = f"With the stiff directions eliminated, the potential's first term has {shape}"
    hypotheses.append(_term(first, name, power, coefficient, float(term.bound) / power))
    quantities: dict[str, float | None] = {"leading_order": power, "leading_coefficient": coefficient}
    if not term.restores:
        natural = bool(conservative and reductions.is_natural(reduced, mechanics)[0])
        forces = "gyroscopic" if conservative else "damping"
        evidence = "there are none" if natural else f"there are {forces} forces"
        hypotheses.append(Hypothesis("No force depends on the rates", evidence, holds=natural))
        if not natural:
            summary = f"The potential has no minimum, but with {forces} forces that does not prove instability."
            return Argument(verdict=linear, summary=summary, hypotheses=hypotheses, quantities=quantities)
    verdict = Verdict.STABLE if term.restores else Verdict.UNSTABLE
    return Argument(
        verdict=verdict,
        theorem="higher-order-energy",
        summary=f"The term of order {power} gives the potential {shape}, so the motion is {verdict}.",
        source="Lagrange and Dirichlet; its converse is due to Lyapunov (1897) and Koiter (1965)",
        statement="An equilibrium is stable if the potential energy has a strict minimum there. If one stiffness is "
        "zero, the others are positive and no force depends on the rates, it is unstable if there is no minimum.",
        hypotheses=hypotheses,
        quantities=quantities,
    )


def by_critical_case(instance: Instance, linear: Verdict) -> Argument | None:
    """Argue from the higher terms of a batch of one, if it is in a critical case. `linear` is its query's verdict."""
    modes = critical_cases.spectrum(instance)
    if modes.has_one_zero[0]:
        return _by_centre_manifold(instance, modes, linear)
    # A stiffness that counts as zero may leave a pair with a minute frequency, which is not a Hopf point.
    if argument := _by_higher_order_energy(instance, modes, linear):
        return argument
    return _by_lyapunov_coefficient(instance, modes, linear) if np.isfinite(modes.frequency[0]) else None
