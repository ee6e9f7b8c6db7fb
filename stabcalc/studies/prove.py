"""The strongest statement that a theorem supports about a design's nonlinear motion."""

from typing import TYPE_CHECKING

import numpy as np
from msgspec import Struct, structs

from stabcalc.caveats import Code, warnings
from stabcalc.engine import evaluate
from stabcalc.engine.design import Design
from stabcalc.errors import StabcalcError
from stabcalc.expr.graph import ZERO
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, REPORTED_PRECISION
from stabcalc.phrases import count, figure
from stabcalc.result import Requirement, Result, Verdict
from stabcalc.studies.proof import Argument, Hypothesis, Proof
from stabcalc.studies.provable import OPEN, instances, is_linear, is_periodic

if TYPE_CHECKING:
    from stabcalc.dynamics.instance import Instance

_LOCAL = "It holds for the model's nonlinear equations, if the disturbance is small enough"
_ESCAPE = "Some arbitrarily small disturbances grow to a fixed size. The theorem does not say what happens after that."


class Proved(Struct, frozen=True):
    proof: Proof
    result: Result  # of the query

    def shortfall(self, requirement: Requirement) -> str | None:
        """Say why the proved verdict fails the requirement, if it does. Margins and limits are the query's."""
        standing = structs.replace(self.result.standing(), strength=self.proof.verdict.strength)
        return requirement.complaint(self.proof.verdict, standing, self.proof.warnings)


def _by_first_approximation(result: Result, growth: float, root: str) -> Argument:
    grows = result.verdict is Verdict.UNSTABLE
    statement = f"Some {root} has a positive real part" if grows else f"Every {root} has a negative real part"
    evidence = f"the largest is {figure(growth, 7)}" if growth else "the query's criteria show it"
    conclusion = "A mode grows" if grows else "Every mode decays"
    return Argument(
        verdict=result.verdict,
        theorem="first-approximation",
        summary=f"{conclusion} exponentially, so the motion is {result.verdict.replace('-', ' ')}, whatever the "
        "nonlinear terms are.",
        source="Lyapunov (1892)",
        statement=f"A motion is asymptotically stable if every {root} of its linearised equations has a negative real "
        "part, and unstable if one has a positive real part.",
        hypotheses=[Hypothesis(statement, evidence, growth or None)],
    )


def _by_energy(result: Result) -> Argument:
    """List the criteria of the query that establish the minimum."""
    met = [each for each in result.criteria if each.holds and each.scope in ("stability", "damping")]
    sufficient = [each for each in met if each.kind != "necessary"] or met
    return Argument(
        verdict=result.verdict,
        theorem="energy",
        summary="The energy, or a combination of it with the other integrals, is definite, so the motion is stable.",
        source="Lagrange and Dirichlet, as extended by Routh and Chetaev",
        statement="A steady motion is stable if some function of the state that never increases has a strict minimum "
        "there, among the states that have the same values of the other integrals.",
        hypotheses=[
            Hypothesis(
                each.meaning[:1].upper() + each.meaning[1:],
                f"the criterion {each.id} holds" + (f", with margin {figure(each.margin)}" if each.margin else ""),
                each.margin,
            )
            for each in sufficient
        ],
    )


def _what_is_missing(result: Result, instance: "Instance | None", periodic: bool) -> str:
    """Say why no theorem applies to a motion whose linear equations leave it open."""
    if periodic:
        return "The motion is periodic, and the theorems here for neutral modes need a steady one."
    if instance is None:
        return "This model gives no nonlinear equations in a form that the theorems for neutral modes take."
    mechanics, neutral = instance.system.mechanics, sum(not root.re for root in result.eigenvalues)
    lead = f"The spectrum has {count(neutral, 'eigenvalue')} on the imaginary axis"
    if mechanics is None:
        if is_linear(instance):
            return "The equations are linear, so they have no higher terms to test."
        return f"{lead}, and the equations are not in the form of a Hamiltonian system with two degrees of freedom."
    if mechanics.has_forces or mechanics.dissipation is not ZERO:
        return f"{lead}. The system is not conservative, so it has no Hamiltonian normal form."
    if any(abs(root.im) == 0 for root in result.eigenvalues):
        return "A frequency is zero, but the higher terms decide only if one stiffness is zero and the rest positive."
    if len(mechanics.positions) > 2 and result.verdict is Verdict.LINEARLY_STABLE:
        return (
            f"The system has {len(mechanics.positions)} degrees of freedom, and no invariant plane of two coordinates "
            "has modes of opposite energy. Invariant tori do not confine such a motion."
        )
    return "Two frequencies are equal, or too nearly so for Birkhoff's normal form, and no theorem here covers that."


def _as_queried(result: Result, instance: "Instance | None", periodic: bool) -> Argument:
    """Return the theorem that the query's verdict already rests on, or the reason why there is none."""
    verdict, growth = result.verdict, result.growth_rate or 0.0
    if (verdict is Verdict.UNSTABLE and growth > 0) or verdict is Verdict.ASYMPTOTICALLY_STABLE:
        return _by_first_approximation(result, growth, "Floquet exponent" if periodic else "eigenvalue")
    if verdict is Verdict.STABLE:
        return _by_energy(result)
    if verdict in OPEN:
        return Argument(verdict=verdict, summary=_what_is_missing(result, instance, periodic))
    if verdict is Verdict.NO_EQUILIBRIUM:
        return Argument(verdict=verdict, summary="There is no steady motion, so there is nothing to prove.")
    return Argument(verdict=verdict, summary=f"The verdict does not come from a spectrum. {result.summary}")


def _by_higher_terms(result: Result, instance: "Instance", best: "Instance") -> Argument | None:
    """Try the theorems that need the nonlinear terms. They may also overrule a real part that counts as zero.

    `best` is the same motion as `instance`, in the coordinates that suit a normal form.
    """
    from stabcalc.studies.hamiltonian_arguments import by_normal_form

    verdict, mechanics = result.verdict, instance.system.mechanics
    oscillates = verdict in OPEN and all(root.im for root in result.eigenvalues)
    if oscillates and (argument := by_normal_form(best, instance.system, verdict)):
        return argument
    damped = verdict is Verdict.STABLE and mechanics is not None and mechanics.dissipation is not ZERO
    narrow = result.margin is not None and abs(result.margin) < REPORTED_PRECISION and verdict is not Verdict.STABLE
    if not (verdict in OPEN or damped or narrow) or (mechanics is None and is_linear(instance)):
        return None
    from stabcalc.studies.critical_arguments import by_critical_case

    argument = by_critical_case(instance, verdict)
    if argument is None or verdict in OPEN:
        return argument
    if argument.theorem is None or (damped and argument.verdict is Verdict.STABLE):
        return None
    note = (
        f"A query says {verdict}, but the real part or the stiffness that decides that is within "
        f"{figure(MARGIN_TOLERANCE)} of the terms that cancel in it, so here it counts as zero."
    )
    return argument if damped else structs.replace(argument, notes=[note])


def _has_modes(result: Result, instance: "Instance") -> bool:
    """Tell whether the verdict counts all the System's modes. A file may declare that some motion does not matter."""
    system = instance.system
    return len(result.eigenvalues) >= len(system.states) - len(system.constraints)


def _scope(argument: Argument, instance: "Instance | None") -> str:
    if argument.theorem is None:
        return ""
    if argument.verdict is Verdict.UNSTABLE:
        return f"{argument.scope} {_ESCAPE}".strip()
    mechanics, kept = instance.system.mechanics if instance else None, "."
    if mechanics and mechanics.cyclic:
        names = " and ".join(each.name for each in mechanics.cyclic)
        kept = f" and keeps the momentum conjugate to {names}. A drift in {names} is not counted."
    elif instance is None or (argument.theorem != "arnold-moser" and instance.system.constraints):
        kept = " and keeps the values of any conserved momenta and other integrals."
    return f"{_LOCAL}{kept} {argument.scope}".rstrip()


@np.errstate(all="ignore")
def prove(design: Design) -> Proved:
    [solved] = evaluate.solve_all([design], advise=False)
    if isinstance(solved, StabcalcError):
        raise solved
    result = solved.result
    instance, best = instances(design) if result.eigenvalues else (None, None)
    argument = _by_higher_terms(result, instance, best) if instance and best and _has_modes(result, instance) else None
    argument = argument or _as_queried(result, instance, is_periodic(solved))
    if solved.case.assessment.period is not None and argument.verdict.strength:
        argument = structs.replace(argument, scope="A shift of phase along the orbit is not counted.")
    # The query warns of any resonance nearby. A normal form knows whether it acts, and has its own warning.
    kept = [each for each in result.warnings if each.code is not Code.RESONANCE or argument.theorem is None]
    caveats = warnings([*argument.warnings, *kept], design.accepted)
    notes = [*(each.text for each in caveats), *argument.notes]
    proof = Proof(
        **structs.asdict(structs.replace(argument, scope=_scope(argument, instance), warnings=caveats, notes=notes)),
        problem=design.problem,
        model=design.model,
        name=design.name,
        query_verdict=result.verdict,
    )
    return Proved(proof, result)
