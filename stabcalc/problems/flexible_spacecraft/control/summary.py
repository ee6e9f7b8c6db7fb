"""The sentence, the table of margins and the warnings for a controlled craft."""

import math
from collections.abc import Iterator

import numpy as np

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.model.case import Case
from stabcalc.model.quantities import Quantity
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, REPORTED_PRECISION
from stabcalc.phrases import count, degrees, figure, span
from stabcalc.problems.flexible_spacecraft import AXES, quantities, summary
from stabcalc.problems.flexible_spacecraft.analysis import Detail, Solution
from stabcalc.problems.flexible_spacecraft.control import modes
from stabcalc.problems.flexible_spacecraft.control import quantities as qs
from stabcalc.problems.flexible_spacecraft.control.modes import Mode
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.result import ShownUnit, TextTable, Verdict

_Case = Case[Craft, Detail]
_GYROSCOPIC = ("nutation", "precession")
_LIGHT = 0.2  # a damping ratio below which a root shows as a resonance of its own
_ALIASED_GAIN = 0.1  # the |L| above the Nyquist frequency at which half a step of delay no longer models the sampling


def hertz(frequency: float) -> str:
    return f"{figure(frequency / math.tau)} Hz"


def amount(quantity: Quantity, value: float) -> str:
    """Write a margin in the unit that control engineers use."""
    if math.isinf(value):
        return "unbounded"
    if quantity.unit == "factor":
        return f"{figure(20 * math.log10(value))} dB"
    return degrees(value) if quantity.unit == "rad" else span(value)


def by_axis(case: _Case, quantity: Quantity) -> list[tuple[float, float]]:
    """Return a margin's value and frequency for each of the file's axes."""
    values, frequencies = (np.asarray(case.readings[each[quantity]]).tolist() for each in (qs.BY_AXIS, qs.FREQUENCIES))
    return list(zip(values, frequencies, strict=True))


def worst_axis(case: _Case, quantity: Quantity) -> int:
    """Return the axis that sets a margin. Of axes that differ only by rounding, it is the first."""
    values, worst = np.asarray(case.readings[qs.BY_AXIS[quantity]]), float(case.readings[quantity])
    return int(np.isclose(values, worst, rtol=DOUBLE_ROOT_TOLERANCE, atol=0).argmax())


def _table(case: _Case) -> TextTable:
    rows = []
    for quantity in qs.MARGINS:
        each = by_axis(case, quantity)
        worst = worst_axis(case, quantity)
        where = f"{AXES[worst]} at {hertz(each[worst][1])}" if math.isfinite(each[worst][1]) else ""
        rows.append([quantity.title, *(amount(quantity, value) for value, _ in each), where])
    return TextTable(["Margin", *AXES, "Worst"], rows)


def _subject(mode: Mode, root: complex) -> str:
    """Name a mode with its frequency, as the subject of a sentence."""
    at = f" at {hertz(abs(root.imag))}" if root.imag else ""
    if mode.name in _GYROSCOPIC:
        return f"the {mode.name}{at}"
    return f"{mode.name}{at}" if "mode" in mode.name.split() else f"the {mode.name} mode{at}"


def _stable(case: _Case, roots: Array, names: list[Mode]) -> str:
    """The limiting mode is the root nearest to the frequency at which the loop comes closest to instability."""
    gain, phase = (float(case.readings[each]) for each in (qs.GAIN_MARGIN, qs.PHASE_MARGIN))
    gain_words = (
        "no upper limit on its gain" if math.isinf(gain) else f"a gain margin of {amount(qs.GAIN_MARGIN, gain)}"
    )
    phase_words = "no gain crossover" if math.isinf(phase) else f"a phase margin of {degrees(phase)}"
    lead = f"The loop is stable, with {gain_words} and {phase_words}."
    peaks = by_axis(case, qs.PEAK_SENSITIVITY)
    axis = worst_axis(case, qs.PEAK_SENSITIVITY)
    frequency = peaks[axis][1]
    if not math.isfinite(frequency):
        return lead
    closeness = np.where(
        roots.real < -np.asarray(case.assessment.error_bound)[: len(roots)], np.abs(roots - 1j * frequency), np.inf
    )
    closeness[
        [mode.axis != AXES[axis] and not mode.is_flexible and mode.name not in _GYROSCOPIC for mode in names]
    ] *= 1e3
    nearest = int(closeness.argmin())
    if names[nearest].is_flexible or -roots[nearest].real < _LIGHT * abs(roots[nearest]):
        return f"{lead} It is limited by {_subject(names[nearest], roots[nearest])}, about {AXES[axis]}."
    return f"{lead} It is limited by the rigid motion about {AXES[axis]}, at {hertz(frequency)}."


def _unstable(roots: Array, names: list[Mode]) -> str:
    root, mode = roots[0], names[0]
    grows = f"{_subject(mode, root)} grows with a time constant of {span(1 / root.real)}"
    if not root.imag:
        return f"The loop does not hold it: {grows}."
    return f"The loop is unstable about {mode.axis}: {grows}."


def _sentence(case: _Case, roots: Array, names: list[Mode]) -> str:
    match case.assessment.outcome:
        case Verdict.NO_EQUILIBRIUM:
            return summary.no_steady_motion(case)
        case Verdict.UNSTABLE:
            return _unstable(roots, names)
        case Verdict.MARGINAL if free := [mode.name for mode, root in zip(names, roots, strict=True) if root == 0]:
            return f"Nothing restores the {summary.listed(free, 4)}, so a disturbance stays or drifts."
        case Verdict.MARGINAL:
            return f"The loop is on the boundary of stability: {_subject(names[0], roots[0])} neither decays nor grows."
    return _stable(case, roots, names)


def _notes(case: _Case, solution: Solution, roots: Array, names: list[Mode]) -> Iterator[Note]:
    craft, controller = case.parameters, solution.controller
    assert controller
    if case.assessment.outcome is Verdict.LINEARLY_STABLE:
        level = np.abs(roots.real) <= np.asarray(case.assessment.error_bound)[: len(roots)]
        if undamped := [mode.name for mode, is_level in zip(names, level, strict=True) if is_level]:
            yield f"The loops do not reach every mode. These are undamped: {summary.listed(undamped, 6)}."
    bare = [part.label for part in craft.parts if getattr(part.moving, "damping_ratio", None) == 0]
    if bare and (controller.filters or controller.delay) and case.assessment.outcome.strength:
        text = f"Any lag drives some high mode of an undamped boom. Give {summary.listed(bare)} a `damping_ratio`."
        yield Caveat(Code.OUTSIDE_MODEL, text)
    if (rate := case.number("control.sample_rate")) and (closed := case.assessment.detail.closed):
        above = (closed.response.frequencies > math.pi * rate)[..., None, :]
        if (gain := np.nanmax(np.where(above, np.abs(closed.response.gain), 0.0))) > _ALIASED_GAIN:
            text = f"The loop gain reaches {figure(gain, 2)} above the Nyquist frequency of {figure(rate / 2)} Hz."
            yield Caveat(Code.OUTSIDE_MODEL, f"{text} Sampling is modelled only as a delay, which leaves out aliasing.")
    if (closed := case.assessment.detail.closed) and not np.all(closed.complete) and solution.steady.exists:
        yield Caveat(
            Code.NOT_CONVERGED, "The delay gives too many unstable roots to find them all. One may grow faster."
        )
    frequencies = [float(part.modal.frequency) for part in craft.listed if part.modal and ".table." in part.key]
    if frequencies:
        span_of = f"from {hertz(min(frequencies))} to {hertz(max(frequencies))}"
        yield f"The pasted rows give {count(len(frequencies), 'clamped mode')}, {span_of}."


def describe(case: _Case) -> Summary:
    solution, every = case.assessment.detail.solution, case.assessment.eigenvalues
    assert solution
    roots = every[np.isfinite(every)]
    names = modes.named(solution, roots) if solution.steady.exists else []
    has_margins = bool(case.assessment.outcome.strength)
    leans = case.readings.get(quantities.LEAN, 0.0) > REPORTED_PRECISION**2
    return Summary(
        summary=_sentence(case, roots, names),
        notes=[*_notes(case, solution, roots, names), *summary.warnings(case)],
        modes=[mode.name for mode in names],
        featured=[*[quantities.LEAN] * bool(leans), quantities.SETTLING_TIME, quantities.INERTIA],
        tables=[_table(case)] if has_margins else [],
        shown_in={"rad/s": ShownUnit("Hz", math.tau)},
    )
