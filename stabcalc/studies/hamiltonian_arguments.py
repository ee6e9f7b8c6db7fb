"""The theorems of Arnold and Moser and of Markeev, applied to one design's normal form."""

from functools import partial

from msgspec import structs

from stabcalc.caveats import Caveat, Code
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.normal_form import NormalForm, normal_form
from stabcalc.dynamics.resonances import NEAR
from stabcalc.dynamics.system import System
from stabcalc.engine.results import number
from stabcalc.model import nonlinear
from stabcalc.numerics.arrays import take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import figure
from stabcalc.result import Verdict
from stabcalc.studies.proof import Argument, Hypothesis

_SUBJECT = "In a Hamiltonian system with two degrees of freedom and modes of opposite energy"
_ARNOLD_MOSER = partial(
    Argument,
    theorem="arnold-moser",
    source="Arnold (1961) and Moser (1962)",
    statement=f"{_SUBJECT}, an equilibrium is stable if its normal form has no resonant term up to fourth order, and "
    "the determinant D = c₂₀ω₂² + c₁₁ω₁ω₂ + c₀₂ω₁² is not zero.",
)
_MARKEEV = partial(Argument, theorem="markeev", source="Markeev (1968)")
_TWO_TO_ONE = f"{_SUBJECT}, an equilibrium with ω₁ = 2ω₂ is unstable if its term A √I₁ I₂ cos(φ₁ + 2φ₂) is not zero."
_THREE_TO_ONE = (
    f"{_SUBJECT}, let ω₁ = 3ω₂, with the resonant term B √(I₁I₂³) cos(φ₁ + 3φ₂). The equilibrium is stable if the "
    "ratio |c₂₀ + 3c₁₁ + 9c₀₂| / (3√3 |B|) is above 1, and unstable if it is below 1."
)


def _measured(statement: str, symbol: str, value: float, bound: float, holds: bool = True) -> Hypothesis:
    evidence = f"{symbol} = {figure(value, 7)}, with an error bound of {figure(bound, 1)}"
    return Hypothesis(statement, evidence, number(value), holds)


def _detuning(form: NormalForm, statement: str) -> Hypothesis:
    return Hypothesis(statement, f"ω₁/ω₂ = {figure(form.value.ratio, 8)}", float(form.value.ratio))


def _two_to_one(form: NormalForm, linear: Verdict) -> Argument:
    amplitude, bound = float(form.value.cubic), float(form.error.cubic)
    return _MARKEEV(
        verdict=Verdict.UNSTABLE,
        summary="At the 2:1 resonance both modes grow together at no cost in energy, so the motion is unstable.",
        statement=_TWO_TO_ONE,
        hypotheses=[
            _detuning(form, "The frequencies are in the ratio 2:1"),
            _measured("The resonant cubic term is not zero", "A", amplitude, bound),
        ],
    )


def _three_to_one(form: NormalForm, linear: Verdict) -> Argument:
    value, error, ratio = form.value, form.error, float(form.value.markeev_ratio)
    bound = form.determinant_bound / (3 * 3**0.5 * value.quartic * value.slow**2)
    bound = float(bound + ratio * (error.quartic / value.quartic + abs(value.ratio - 3) + MARGIN_TOLERANCE))
    decided, side = abs(ratio - 1) > bound, "above" if ratio > 1 else "below"
    hypotheses = [
        _detuning(form, "The frequencies are in the ratio 3:1"),
        _measured("The resonant quartic term is not zero", "B", float(value.quartic), float(error.quartic)),
        _measured(f"Markeev's ratio is {side if decided else 'not'} 1", "the ratio", ratio, bound, decided),
    ]
    if not decided:
        summary = "At this 3:1 resonance Markeev's ratio cannot be told from 1, so terms of higher order decide."
        return Argument(verdict=linear, summary=summary, hypotheses=hypotheses)
    verdict = Verdict.STABLE if ratio > 1 else Verdict.UNSTABLE
    balance = "is weaker than" if ratio > 1 else "outweighs"
    summary = f"At the 3:1 resonance the resonant term {balance} the nonlinear detuning, so the motion is {verdict}."
    return _MARKEEV(verdict=verdict, summary=summary, statement=_THREE_TO_ONE, hypotheses=hypotheses)


def _without_resonant_term(form: NormalForm, linear: Verdict) -> Argument:
    determinant, bound = float(form.value.determinant), float(form.determinant_bound)
    resonant = [f"{k}:1" for k in (2, 3) if form.value.is_resonant(k)]
    absent = f"The term of the {resonant[0]} resonance is zero" if resonant else "There is no 1:1, 2:1 or 3:1 resonance"
    decided = abs(determinant) > bound
    hypotheses = [_detuning(form, absent), _measured("The determinant is not zero", "D", determinant, bound, decided)]
    if decided:
        summary = "Invariant tori surround the equilibrium at every nearby energy, so the motion is stable."
        return _ARNOLD_MOSER(verdict=Verdict.STABLE, summary=summary, hypotheses=hypotheses)
    summary = "Arnold's determinant is zero to within its error, so the terms up to fourth order do not decide."
    return Argument(verdict=linear, summary=summary, hypotheses=hypotheses)


def _near_resonances(form: NormalForm) -> list[Caveat]:
    acts = {1: True, 2: form.has_cubic_term, 3: form.has_quartic_term}
    return [
        Caveat(
            Code.RESONANCE,
            f"The frequencies are within {figure(100 * abs(form.value.ratio / k - 1), 2)}% of the {k}:1 resonance, so "
            "the theorem may hold only for very small disturbances. `simulate` follows one of a given size.",
        )
        for k in acts
        if acts[k] and form.value.is_resonant(k, NEAR) and not form.value.is_resonant(k)
    ]


def _in_plane(argument: Argument, linear: Verdict, plane: str) -> Argument:
    """Instability in an invariant plane is instability, but stability there says nothing of the other coordinates."""
    if argument.verdict is Verdict.STABLE:
        summary = (
            f"The motion is stable within the plane of {plane}. No theorem covers the disturbances that leave that "
            f"plane, so the whole motion remains {linear}."
        )
        scope = "With more than two degrees of freedom, invariant tori do not confine the motion."
        return structs.replace(argument, verdict=linear, in_plane=Verdict.STABLE, summary=summary, scope=scope)
    grows = argument.verdict is Verdict.UNSTABLE
    scope = f"A disturbance within the plane of {plane} grows, so the whole motion is unstable." if grows else ""
    return structs.replace(argument, scope=scope)


def by_normal_form(instance: Instance, system: System, linear: Verdict) -> Argument | None:
    """Argue from the normal form of a batch of one, if it has one. `linear` is the verdict of its query.

    The argument names the coordinates of `system`, which is the same motion as the user knows it.
    """
    form = take(normal_form(instance, with_errors=True), 0)
    value = form.value
    if not form.plane.any():
        return None
    if number(value.determinant) is None:
        return Argument(verdict=linear, summary="The energy has no Taylor series here, so there is no normal form.")
    if not form.error.slow + form.error.fast < 1e-2 * abs(value.slow):
        return Argument(verdict=linear, summary="Rounding error hides the frequencies, so no normal form is reliable.")
    two, three = value.is_resonant(2) & form.has_cubic_term, value.is_resonant(3) & form.has_quartic_term
    argument = (_two_to_one if two else _three_to_one if three else _without_resonant_term)(form, linear)
    names = [state.name for state, inside in zip(system.states, form.plane, strict=True) if inside]
    plane, whole = " and ".join(names[:2]), system.mechanics is None or len(system.mechanics.positions) == 2
    if system.mechanics is None:
        structure = f"the equations follow from the integral {next(iter(system.integrals))}"
    else:
        structure = f"its coordinates are {plane}" if whole else f"the plane of {plane} is invariant"
    frequencies = f"ω₁ = {figure(abs(value.fast), 7)} and ω₂ = {figure(abs(value.slow), 7)}"
    energies = f"{frequencies}; the {'slow' if value.fast > 0 else 'fast'} mode's energy is negative"
    readings = {quantity.name: number(each) for quantity, each in nonlinear.of_normal_form(form).items()}
    argument = structs.replace(
        argument,
        hypotheses=[
            Hypothesis("The motion is Hamiltonian, with two degrees of freedom", structure),
            Hypothesis("Both modes oscillate, and their energies have opposite signs", energies, float(value.ratio)),
            *argument.hypotheses,
        ],
        quantities={"omega_1": float(value.fast), "omega_2": float(value.slow)}
        | {name: each for name, each in readings.items() if each is not None},
        warnings=_near_resonances(form) if argument.verdict is Verdict.STABLE else [],
    )
    return argument if whole else _in_plane(argument, linear, plane)
