"""The verdict, the quantities, the charts and the derivation that any periodic orbit has."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from msgspec import Struct, structs

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.orbits import guesses
from stabcalc.dynamics.orbits.following import Followed
from stabcalc.dynamics.orbits.multipliers import Orbits, stability_of
from stabcalc.expr.derivatives import gradient
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.charts import Curve, Panel
from stabcalc.model.generic import verdict
from stabcalc.model.generic.quantities import FLOQUET_MODULI
from stabcalc.model.quantities import Quantity, Readings
from stabcalc.numerics.arrays import Array, dot
from stabcalc.numerics.tolerances import CONVERGED, REPORTED_PRECISION
from stabcalc.phrases import figure
from stabcalc.result import Verdict

if TYPE_CHECKING:
    from stabcalc.model.derivation import Derivation

PERIOD = Quantity("period", "Period")
STABILITY_INDEX = Quantity("stability_index", "Stability index")
INITIAL_STATE = Quantity("initial_state", "Initial state", shape="vector")
QUANTITIES = (PERIOD, STABILITY_INDEX, INITIAL_STATE, FLOQUET_MODULI)

_FAR_FROM_GUESS = 0.1  # of the orbit's size
_LARGEST_DRAWN = 3.5  # modulus of a multiplier
_POINTS = 1024  # along a drawn orbit
_ENDED = "The file's orbit does not continue to this design: it meets a fold or shrinks to an equilibrium on the way."
_REASONING = {
    Verdict.ASYMPTOTICALLY_STABLE: "Every nontrivial multiplier is inside the unit circle, so by the theorem of "
    "Andronov and Witt nearby motions approach the orbit, although not any one point on it.",
    Verdict.LINEARLY_STABLE: "Every nontrivial multiplier is on the unit circle and is simple, so the linear motion "
    "across the orbit is bounded. That leaves the nonlinear motion open.",
    Verdict.MARGINAL: "This is a critical case, in which the nonlinear terms decide.",
    Verdict.UNSTABLE: "A multiplier lies outside the unit circle, so the orbit is unstable.",
}


class OrbitDetail(Struct, frozen=True):
    orbits: Orbits
    in_family: Array  # whether the orbit belongs to a conservative system's family, and is no limit cycle

    @property
    def growth(self) -> float:
        """The logarithm of the largest multiplier's modulus, for a single design."""
        return float(np.fmax.reduce(self.orbits.exponents.real, initial=-np.inf))


def _fold_test(instance: Instance, orbits: Orbits) -> Array:
    """The rate at which the energy, or the last integral, changes with the period along the family."""
    system = instance.system
    if not system.invariants:
        return np.full(len(instance.near), np.nan)
    [normal] = instance.at(system.states, orbits.arc.start, gradient([*system.invariants.values()][-1], system.states))
    return np.asarray(dot(normal, orbits.tangent[:, :-1]) * orbits.tangent[:, -1])


def judge(instance: Instance, followed: Followed, failure: Unsolved) -> Assessment[OrbitDetail]:
    """`failure` gives the words for an orbit that was not found and has no more exact cause."""
    orbits, in_family = followed.orbits, followed.in_family
    assessment = verdict.judge(stability_of(orbits))
    rho = np.exp(np.clip(orbits.exponents.real, -30, 30) + 1j * orbits.exponents.imag)
    causes = (structs.replace(failure, where=where, cause=cause) for where, cause in followed.causes)
    return Assessment(
        verdict=np.where(followed.ended, codes.NO_EQUILIBRIUM, assessment.verdict),
        margin=assessment.margin,
        eigenvalues=(log_moduli(orbits) + 1j * orbits.exponents.imag) / orbits.arc.duration[:, None],
        error_bound=assessment.error_bound,
        criteria=tuple(structs.replace(test, applies=test.applies & orbits.exists) for test in assessment.criteria),
        detail=OrbitDetail(orbits, in_family),
        # These change sign as a multiplier passes 1 or -1, so a study finds a stable window between two samples.
        traces=tuple(
            np.where(orbits.exists, np.nanprod((rho - end) / (1 + np.abs(rho)), axis=-1).real, np.nan)
            for end in (1, -1)
        ),
        period=orbits.arc.duration,
        fold_test=np.where(in_family, _fold_test(instance, orbits), np.nan),
        unsolved=(*causes, structs.replace(failure, where=~orbits.exists & ~followed.ended)),
    )


def log_moduli(orbits: Orbits) -> Array:
    """ln |ρ| of the nontrivial multipliers, which is zero within its error bound."""
    return np.where(np.abs(orbits.exponents.real) <= orbits.error_bound, 0.0, orbits.exponents.real)


def readings(detail: OrbitDetail) -> Readings:
    orbits, moduli = detail.orbits, log_moduli(detail.orbits)
    index = np.cosh(np.fmax.reduce(moduli, axis=-1, initial=0.0))
    return {
        PERIOD: orbits.arc.duration,
        STABILITY_INDEX: np.where(detail.in_family & orbits.exists, index, np.nan),
        INITIAL_STATE: np.where(np.abs(orbits.arc.start) < CONVERGED * orbits.scales / 10, 0.0, orbits.arc.start),
        FLOQUET_MODULI: np.exp(moduli),
    }


def _revolutions(count: float) -> str:
    return f"{figure(count)} revolution{'' if figure(count) == '1' else 's'}"


def sentence(name: str, assessment: Assessment[OrbitDetail], doubling: str) -> str:
    """`name` is the subject, such as "The limit cycle", and `doubling` the time in which an error doubles or halves."""
    detail, outcome = assessment.detail, assessment.outcome
    if outcome is Verdict.NO_EQUILIBRIUM:
        return _ENDED
    if outcome is Verdict.LINEARLY_STABLE:
        return f"{name} is linearly stable: its Floquet multipliers lie on the unit circle, so no error doubles."
    if outcome is Verdict.MARGINAL:
        return f"{name} has a multiplier at a critical place on the unit circle, so the linear equations do not decide."
    time = f"{doubling}, which is {_revolutions(np.log(2) / abs(detail.growth))}"
    if outcome is Verdict.UNSTABLE:
        return f"{name} is unstable: an error doubles in {time}."
    return f"{name} attracts nearby motions: the distance from it halves in {time}."


def doubling_time(detail: OrbitDetail) -> float:
    """The time in which the dominant mode doubles or halves, in the model's unit."""
    return float(np.log(2) * detail.orbits.arc.duration / np.abs(detail.growth))


def guess_notes(instance: Instance, detail: OrbitDetail, is_anchor: bool) -> list[Note]:
    """Say where the orbit is not the one that the guess described. A limit cycle is meant to be found from afar."""
    orbits, period = detail.orbits, float(instance.parameters[guesses.STATED_PERIOD.name])
    if not (is_anchor and orbits.exists):
        return []
    if detail.in_family and abs(orbits.arc.duration / period - 1) > REPORTED_PRECISION**2:
        return [f"The neighbouring orbits all have the period {figure(orbits.arc.duration, 7)}, so this one does too."]
    if (count := guesses.covers(structs.replace(orbits, arc=orbits.arc.batched))) > 1:
        return [f"The orbit goes round {count} times in this period, so the multipliers are those of {count} turns."]
    if (distance := float(guesses.departure(instance, orbits))) <= _FAR_FROM_GUESS:
        return []
    text = f"The orbit passes no nearer to the stated state than {figure(100 * distance, 2)}% of its own size."
    if detail.in_family:
        return [
            Caveat(Code.FAR_FROM_GUESS, f"{text} It has the stated period, but may not be the orbit that was meant.")
        ]
    return [f"{text} The system may have other cycles."]


def drawn(orbits: Orbits) -> tuple[Array, Array]:
    """Times and states round a single orbit, which are closest where it bends most."""
    arc, edges = orbits.arc, np.append(0.0, np.cumsum(orbits.arc.widths))
    phase = np.interp(np.linspace(0, arc.steps, max(_POINTS, 4 * arc.steps)), np.arange(arc.steps + 1), edges)
    return arc.duration * phase, arc.batched.at(phase[None])[0]


def multiplier_panel(orbits: Orbits) -> Panel:
    """The multipliers and the unit circle. One that is too large to fit is drawn at the edge."""
    known, edge = np.isfinite(orbits.exponents), np.log(_LARGEST_DRAWN)
    moduli, angle = log_moduli(orbits)[known], orbits.exponents.imag[known]
    shown, circle = np.exp(np.minimum(moduli, edge) + 1j * angle), np.exp(2j * np.pi * np.linspace(0, 1, 181))
    groups: Sequence[tuple[Array, str, int]] = (
        (moduli <= 0, "on or inside the circle", 0),
        ((moduli > 0) & (moduli <= edge), "outside it", 1),
        (moduli > edge, f"off the scale, at a modulus of {figure(np.exp(moduli.max(initial=0.0)))}", 1),
    )
    reach = 1.2 * np.abs(shown).max(initial=1.3)
    curves = [Curve(circle.real, circle.imag, style="guide"), Curve([1.0], [0.0], "trivial", "crosses", 2)]
    curves += [
        Curve(shown[rows].real, shown[rows].imag, label, "hollow" if "scale" in label else "points", colour)
        for rows, label, colour in groups
        if rows.any()
    ]
    return Panel(
        title="Floquet multipliers",
        x_label="Real part",
        y_label="Imaginary part",
        curves=curves,
        equal=True,
        x_range=(-reach, reach),
        y_range=(-reach, reach),
    )


def derive(derivation: "Derivation", assessment: Assessment[OrbitDetail], state: str, time_unit: str = "") -> None:
    """`state` gives the initial state in words."""
    detail, orbits = assessment.detail, assessment.detail.orbits
    if assessment.outcome is Verdict.NO_EQUILIBRIUM:
        derivation.reasoning = _ENDED
        return
    derivation.steady_motion = (
        f"A periodic orbit through {state}. It was found by Gauss-Legendre collocation, on {orbits.arc.steps} steps."
    )
    derivation.given("T", orbits.arc.duration, time_unit, "the period")
    for i, modulus in enumerate(log_moduli(orbits)[np.isfinite(orbits.exponents)], 1):
        derivation.given(f"l_{i}", modulus, "", "the logarithm of the modulus of a nontrivial multiplier")
    trivial = "along the flow, and one for each integral, are" if detail.in_family else "along the flow is"
    derivation.spectrum = (
        "Each eigenvalue is the logarithm of a Floquet multiplier, divided by the period. The multipliers are those "
        f"of the linearised return map, so the multiplier of 1 {trivial} left out."
    )
    derivation.reasoning = _REASONING[assessment.outcome]
