"""A spinner in words."""

import math

import numpy as np

from stabcalc.model.quantities import Quantity
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import degrees, figure, needs_spin
from stabcalc.problems.common.eccentric import unaliased
from stabcalc.problems.satellite_spin import summary as shared
from stabcalc.problems.satellite_spin.nadir.analysis import Librations, librations
from stabcalc.problems.satellite_spin.periodic.locked import Locked
from stabcalc.problems.satellite_spin.periodic.modes import equal, pitch_ratio
from stabcalc.problems.satellite_spin.periodic.quantities import LIBRATION_AMPLITUDE
from stabcalc.problems.satellite_spin.periodic.summary import undecided, unresolved_notes
from stabcalc.problems.satellite_spin.quantities import ORBIT_PERIOD
from stabcalc.problems.satellite_spin.roll_yaw import RollYaw
from stabcalc.problems.satellite_spin.spinner import quantities as q
from stabcalc.problems.satellite_spin.spinner.analysis import RESONANT_MOTION, SpinnerCase, Tilting, axisymmetric_tilts
from stabcalc.problems.satellite_spin.spinner.parameters import Regime, Spinner, as_nadir
from stabcalc.result import ShownUnit, Verdict

_NEARLY_LOCKED = 0.05  # a spin within this share of the orbit rate may have been meant for it
_EXPONENTS = "The eigenvalues are Floquet exponents, whose frequencies are known only to within a multiple of {}."
_ARCSECOND = ShownUnit("arcsec", math.radians(1 / 3600))
_TILTS = ["tilt"] * 4


def _is_slight(case: SpinnerCase) -> bool:
    """Whether the libration is so small that an astronomer would give it in seconds of arc."""
    return case.parameters.resonant and bool(0 < case.readings[LIBRATION_AMPLITUDE] < 600 * _ARCSECOND.size)


def _steady(case: SpinnerCase, lateral: RollYaw) -> str:
    spinner, needed = case.parameters, case.readings[q.CRITICAL_SPIN]
    match case.assessment.outcome:
        case Verdict.STABLE:
            return f"Roll and yaw are both stiff, for which the spin {needs_spin(needed, spinner.spin)}."
        case Verdict.LINEARLY_STABLE:
            return "Roll and yaw both have a negative stiffness, so the spin axis is stabilised only gyroscopically."
        case Verdict.MARGINAL:
            neutral = [
                inequality.branch
                for inequality in (lateral.roll, lateral.yaw)
                if abs(inequality.margin) <= MARGIN_TOLERANCE
            ]
            cause = (
                f"leaves no stiffness in {' and '.join(neutral)}" if neutral else "gives the two modes one frequency"
            )
            return f"This spin {cause}, so higher terms decide."
    lows, highs = (np.asarray(case.readings[end]) for end in (q.UNSTABLE_FROM, q.UNSTABLE_TO))
    bands = zip(lows[~np.isnan(lows)], highs[~np.isnan(highs)], strict=True)
    listed = " and ".join(f"from {figure(low)} to {figure(high)}" for low, high in bands)
    return f"Spin {listed} rad/s is unstable, and it has {figure(spinner.spin)}." if listed else "The tilt grows."


def _free_tilt(spinner: Spinner) -> str:
    """What a symmetry leaves free, if there is one."""
    (A, B, C), (x, y, z) = spinner.moments, spinner.axes.names
    if equal(A, C) and equal(B, C):
        return "With three equal moments no torque acts, so the spin axis is free to drift in the body."
    if equal(A, C) or equal(B, C):
        twin, axis = (x, y) if equal(A, C) else (y, x)
        return f"With I{z} equal to I{twin}, the body is free to drift about {axis}."
    return ""


def _tilting(case: SpinnerCase) -> str:
    spinner = case.parameters
    (A, B, C), z = spinner.moments, spinner.axes.names[2]
    if case.assessment.outcome is Verdict.MARGINAL:
        return _free_tilt(spinner) or undecided("tilt")
    if case.assessment.outcome is Verdict.LINEARLY_STABLE:
        cause = "round the ellipse" if spinner.regime is Regime.PULSED else "as the body turns"
        return f"The spin holds {z} on the orbit normal, although the torque pulses {cause}."
    if min(A, B) < C < max(A, B) and not (equal(A, C) or equal(B, C)):
        return f"The tilt of {z} grows; it is the axis of the middle moment."
    return f"At this spin the gravity gradient makes the tilt of {z} grow."


def _slips(case: SpinnerCase) -> str:
    """Why pitch is unstable in a resonance. A positive multiplier is a divergence, and a negative one parametric."""
    spinner, detail = case.parameters, case.assessment.detail
    (A, B, _), (x, y, _) = spinner.moments, spinner.axes.names
    if isinstance(detail, Librations):
        return f"It falls out of the 1:1 resonance: I{y} must exceed I{x}, and is {case.versus(B, A, 'kg m^2')}."
    if case.assessment.eigenvalues[0].imag:
        return f"The ellipse parametrically excites the libration about the {spinner.ratio} resonance."
    return f"With {x} towards the planet at periapsis, it slips out of the {spinner.ratio} resonance."


def _marginal_resonance(case: SpinnerCase, pitch: float) -> str:
    spinner = case.parameters
    (A, B, _), (x, y, _) = spinner.moments, spinner.axes.names
    if equal(A, B):
        return f"With I{x} equal to I{y} nothing holds it in the resonance, so its phase is free to drift."
    if not spinner.eccentricity and spinner.turns != 1:
        return f"On a circular orbit nothing holds it in the {spinner.ratio} resonance, so its phase is free to drift."
    if free := _free_tilt(spinner):
        return free
    if spinner.regime is Regime.RESTING:
        return "The two tilts have one frequency, so higher terms decide."
    return undecided("pitch" if pitch <= MARGIN_TOLERANCE else "tilt")


def _resonant(case: SpinnerCase, pitch: float, tilts: float) -> str:
    spinner = case.parameters
    (x, y, z), amplitude = spinner.axes.names, float(case.readings[LIBRATION_AMPLITUDE])
    match case.assessment.outcome:
        case Verdict.NO_EQUILIBRIUM:
            inequality = case.assessment.test(RESONANT_MOTION).inequality
            return (
                f"The {spinner.ratio} motion that grows out of uniform rotation ends where 3|I{y} - I{x}|/I{z} is "
                f"{figure(inequality.limit)}, and this body has {figure(inequality.value)}."
            )
        case Verdict.MARGINAL:
            return _marginal_resonance(case, pitch)
        case Verdict.LINEARLY_STABLE:
            size = f"{figure(amplitude / _ARCSECOND.size)} arcsec" if _is_slight(case) else degrees(amplitude)
            swing = f", with a forced libration of {size}" if amplitude else ""
            return f"It holds the {spinner.ratio} resonance{swing}, and {z} stays on the orbit normal."
    tumbles = f"The tilt of {z} from the orbit normal grows"
    if pitch < -MARGIN_TOLERANCE:
        return f"{_slips(case)} {tumbles} too." if tilts < -MARGIN_TOLERANCE else _slips(case)
    return (
        f"{tumbles}, although the {spinner.ratio} resonance would hold in the plane."
        if pitch > MARGIN_TOLERANCE
        else f"{tumbles}."
    )


def _damping(case: SpinnerCase) -> str:
    (A, B, C), z = case.parameters.moments, case.parameters.axes.names[2]
    if not case.assessment.outcome.strength or min(A, B) * (1 - MARGIN_TOLERANCE) <= C:
        return ""
    return f" That is for a rigid body: {z} has the least moment, and damping turns a fast spin about it into a tumble."


def _tilting_notes(spinner: Spinner, tilting: Tilting) -> list[str]:
    if spinner.regime is Regime.PULSED:
        return [*unresolved_notes(tilting.tilts), _EXPONENTS.format("the orbit rate")]
    notes = [*unresolved_notes(tilting.tilts), _EXPONENTS.format("twice the spin in the orbit's frame")]
    if abs(spinner.turns - 1) < _NEARLY_LOCKED:
        notes.append(
            f"At this spin the body turns right round in the orbit's frame, once in {figure(2 * tilting.orbits)} "
            'orbits. One that keeps a face to the planet is `resonance: "1:1"`.'
        )
    return notes


def _locked_notes(spinner: Spinner, motion: Locked) -> list[str]:
    notes = [*unresolved_notes(motion.tilts), _EXPONENTS.format("the orbit rate")] if motion.exists else []
    if spinner.turns == 1 and pitch_ratio(spinner.moments) > 1:
        notes.append(
            "This libration is the one that grows out of an axisymmetric body's rotation. The nadir-pointing "
            "model follows the one that grows out of a circular orbit, which for this body is smaller "
            "where it exists."
        )
    return notes


def _frequencies(case: SpinnerCase) -> list[float]:
    """Each mode's own frequency, where the motion on a circular orbit tells it from its aliases."""
    spinner, detail, roots = case.parameters, case.assessment.detail, case.assessment.eigenvalues
    n = float(spinner.rate)
    if spinner.regime is Regime.PULSED:
        return unaliased(roots, n, abs(axisymmetric_tilts(spinner).eigenvalues.imag[::2]))
    if not isinstance(detail, Locked):
        return []
    pitch = [n * abs(float(detail.pitch.frequencies[0]))] * 2
    at_rest = abs(librations(as_nadir(spinner)).lateral.eigenvalues.imag[::2])
    return [*pitch, *unaliased(roots[2:], n, at_rest)] if spinner.turns == 1 else pitch


def describe(case: SpinnerCase) -> Summary:
    spinner, detail = case.parameters, case.assessment.detail
    notes: list[str] = []
    featured: tuple[Quantity, ...] = (LIBRATION_AMPLITUDE, q.LIBRATION_PERIOD, ORBIT_PERIOD)
    match detail:
        case RollYaw():
            summary, modes = _steady(case, detail) + _damping(case), detail.modes()
            featured = (q.CRITICAL_SPIN, q.UNSTABLE_FROM, q.UNSTABLE_TO)
        case Tilting():
            summary, modes, notes = _tilting(case) + _damping(case), _TILTS, _tilting_notes(spinner, detail)
        case Locked():
            summary = _resonant(case, float(detail.pitch.margin), float(detail.tilts.margin))
            modes, notes = ["pitch", "pitch", *_TILTS], _locked_notes(spinner, detail)
        case Librations():
            summary = _resonant(case, float(detail.pitch.margin), float(detail.lateral.margin))
            modes = ["pitch", "pitch", *detail.lateral.modes()]
            notes = ["This is rest in the orbit's frame. The nadir-pointing model also says if it survives damping."]
    spinning = isinstance(detail, RollYaw | Tilting)
    return Summary(
        summary=shared.with_misalignment(summary, spinner, spinning=spinning),
        notes=[*shared.orbit_notes(spinner), *shared.tensor_notes(spinner, spinning=spinning), *notes],
        modes=modes,
        frequencies=_frequencies(case),
        featured=featured,
        shown_in={"rad": _ARCSECOND} if _is_slight(case) else {},
    )
