"""A nadir-pointing body on an ellipse, in words."""

from stabcalc.caveats import Note
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import degrees, figure
from stabcalc.problems.common.eccentric import CIRCULAR_MARGIN, unaliased
from stabcalc.problems.satellite_spin.ellipse.analysis import BELOW_RESONANCE, FORCED_PITCH, EllipseCase, free_axes
from stabcalc.problems.satellite_spin.ellipse.quantities import PITCH_AMPLITUDE, steady_motions
from stabcalc.problems.satellite_spin.nadir.summary import UNBOUNDED_RELEASE, attitude_notes, neglected_torques
from stabcalc.problems.satellite_spin.periodic.quantities import LIBRATION_AMPLITUDE
from stabcalc.problems.satellite_spin.periodic.summary import undecided, unresolved_notes
from stabcalc.problems.satellite_spin.quantities import ORBIT_PERIOD
from stabcalc.problems.satellite_spin.summary import orbit_notes, with_misalignment
from stabcalc.result import Verdict

_EXPONENTS = (
    "On an ellipse the eigenvalues are Floquet exponents, whose imaginary parts are reduced by a multiple of the "
    "orbit rate. The quantities for periods, stiffnesses and the least wheel are those of the circular orbit."
)
_GYROSCOPIC = (
    "On a circular orbit roll and yaw would be stabilised only gyroscopically, and damping would destabilise them."
)


def _margins(case: EllipseCase) -> dict[str, float]:
    motion = case.assessment.detail.motion
    return {"pitch": float(motion.pitch.margin), "roll-yaw": float(motion.tilts.margin)}


def _ended(case: EllipseCase) -> str:
    end = figure(case.assessment.test(FORCED_PITCH).inequality.limit)
    others = (
        f" Another, of {degrees(other.readings[PITCH_AMPLITUDE])}, exists and is "
        f"{other.assessment.outcome.replace('-', ' ')}."
        for other in steady_motions(case)
    )
    return f"The small once-per-orbit pitch libration ends at eccentricity {end}.{''.join(others)}"


def _marginal(case: EllipseCase) -> str:
    satellite = case.parameters
    free = [name for name, is_free in free_axes(satellite).items() if is_free]
    if drifting := [name for name in free if not (name == "yaw" and satellite.free_yaw)]:
        names = "every axis" if len(drifting) == 3 else " and ".join(drifting)
        return f"Free to drift in {names}: with equal moments there is no stiffness."
    margins = _margins(case)
    return undecided(min(margins, key=margins.__getitem__))


def _pitch_grows(case: EllipseCase) -> str:
    if case.assessment.detail.librations.pitch.margin > 0:
        return "The ellipse excites pitch by parametric resonance."
    (x, _, z), (Ix, _, Iz) = case.parameters.judged_axes.names, case.parameters.moments
    return f"Pitch diverges, as on a circle, where I{x} must exceed I{z}: it is {case.versus(Ix, Iz, 'kg m^2')}."


def _roll_yaw_grows(case: EllipseCase) -> str:
    on_circle = case.assessment.detail.librations.lateral.margin
    if on_circle < -MARGIN_TOLERANCE:
        return "Roll and yaw grow, as they would on a circle."
    return "The ellipse excites roll and yaw by parametric resonance."


def _nearest(case: EllipseCase) -> str:
    """The motion that the margin comes from."""
    margins, capping = _margins(case), [test.rule for test in case.assessment.criteria if test.applies]
    if BELOW_RESONANCE in capping:
        return "pitch"
    if CIRCULAR_MARGIN in capping:
        circle = case.assessment.detail.librations
        inequalities = [circle.pitch, circle.lateral.roll, *([] if case.parameters.free_yaw else [circle.lateral.yaw])]
        margins = {inequality.branch: abs(float(inequality.margin)) for inequality in inequalities}
        if circle.lateral.energy_margin < -MARGIN_TOLERANCE:
            margins["roll-yaw"] = float(circle.lateral.coupling.margin)
    return min(margins, key=margins.__getitem__)


def _frequencies(case: EllipseCase) -> list[float]:
    """Pitch has its own unreduced frequency. Roll and yaw take the aliases nearest to their circular ones."""
    n, roots = float(case.parameters.rate), case.assessment.eigenvalues
    pitch = n * abs(float(case.assessment.detail.motion.pitch.frequencies[0]))
    return [
        pitch,
        pitch,
        *unaliased(roots[2:], n, abs(case.assessment.detail.librations.lateral.eigenvalues.imag[::2])),
    ]


def _summary(case: EllipseCase) -> str:
    margins = _margins(case)
    match case.assessment.outcome:
        case Verdict.NO_EQUILIBRIUM:
            return _ended(case)
        case Verdict.MARGINAL:
            return _marginal(case)
        case Verdict.LINEARLY_STABLE:
            swing = degrees(case.readings[PITCH_AMPLITUDE])
            return f"The ellipse forces a stable pitch libration of {swing}; {_nearest(case)} has the smallest margin."
    growing = ((_pitch_grows, margins["pitch"]), (_roll_yaw_grows, margins["roll-yaw"]))
    return " ".join(sentence(case) for sentence, margin in growing if margin < -MARGIN_TOLERANCE)


def _notes(case: EllipseCase) -> list[Note]:
    satellite, lateral = case.parameters, case.assessment.detail.librations.lateral
    notes = [
        *orbit_notes(satellite, "To allow for it, give `air`."),
        *neglected_torques(case),
        *attitude_notes(satellite),
    ]
    if satellite.release:
        notes.append(UNBOUNDED_RELEASE)
    if (
        case.assessment.outcome is Verdict.LINEARLY_STABLE
        and lateral.energy_margin < -MARGIN_TOLERANCE < lateral.margin
    ):
        notes.append(_GYROSCOPIC)
    if not (satellite.free_yaw and free_axes(satellite)["yaw"]):
        notes += unresolved_notes(case.assessment.detail.motion.tilts)
    return [*notes, _EXPONENTS]


def describe(case: EllipseCase) -> Summary:
    satellite, free = case.parameters, free_axes(case.parameters)
    # The mode that a symmetry frees comes first.
    lateral = ["yaw", "roll"] if free["yaw"] else ["roll", "yaw"] if free["roll"] else ["roll and yaw"] * 2
    return Summary(
        summary=with_misalignment(_summary(case), satellite, spinning=False),
        notes=_notes(case),
        modes=[name for name in ("pitch", *lateral) for _ in range(2)],
        frequencies=_frequencies(case),
        featured=(PITCH_AMPLITUDE, LIBRATION_AMPLITUDE, ORBIT_PERIOD),
    )
