"""The verdict on a controlled craft, from the roots of its closed loop, and the margins of each axis."""

import numpy as np
from msgspec import structs

from stabcalc.dynamics import closed_loop, loop_margins
from stabcalc.dynamics.feedback import Loop
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment, Unsolved, capped
from stabcalc.model.criteria import Rule, exceeds, under
from stabcalc.numerics import modal
from stabcalc.numerics.arrays import Array, finite, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, TRUNCATION_TOLERANCE
from stabcalc.problems.flexible_spacecraft import AXES, axes, steady
from stabcalc.problems.flexible_spacecraft.analysis import UPRIGHT, Detail, solve
from stabcalc.problems.flexible_spacecraft.control import plant
from stabcalc.problems.flexible_spacecraft.parameters import Craft

_SLOW_ROOT = {"inertial": 1e-3, "orbit": 0.1}  # of the loop's rate or the orbit's: a slower root lowers the margin
_TRACED_GAIN = 0.02  # a mode whose resonant peak of |L| is lower is far from being driven
_CLOSE = 0.05  # a margin below which the booms' expansion is refined
_UNCOUNTED = (
    "the loop's unstable roots could not be counted, because its gain is high over very many turns of the delay"
)

POLES = Rule(
    id="poles",
    title="no root of the closed loop is in the right half plane",
    source="the characteristic equation",
    kind="necessary",
    unit="1/s",
    measure="the largest real part",
)
SLOW_ROOT = Rule(
    id="slow-root",
    title="the slowest root keeps away from zero",
    source="the characteristic equation",
    kind="necessary",
    measure="its size, over a thousandth of the bandwidth or a tenth of the orbit rate",
)
LOOPS = {
    axis: Rule(
        id=f"loop-{axis}",
        title=f"the loop about {axis} keeps away from -1",
        source="Nyquist's criterion",
        kind="necessary",
        measure="the least |1 + L|, with the other loops closed",
    )
    for axis in AXES
}


def _mode_traces(loop: Loop) -> tuple[Array, ...]:
    """Return smooth functions whose zeros a study searches for, so that it cannot step over a light mode's instability.

    A light mode is driven hardest where the controller lags by a right angle at its frequency, and a notch adds its lag
    just below its centre. The functions are zero where a flexible mode is at either place.
    """
    count, controller = loop.plant.stiffness.shape[-1], loop.controller
    if count == 3 or not (controller.filters or controller.delay.any()):
        return ()
    K, M = (each[:, :count, :count] for each in (loop.plant.stiffness, loop.plant.mass))
    squares, shapes = modal.eigenpairs(finite(K + K.mT) / 2, finite(M + M.mT) / 2)
    frequencies, shapes = np.sqrt(np.abs(squares[:, 3:])), shapes[..., 3:]
    driving = (np.abs(controller.response(1j * frequencies)) * shapes[:, :3] ** 2).sum(axis=1)
    damping = frequencies * (shapes * (loop.plant.damping[:, :count, :count] @ shapes)).sum(axis=1)
    traces = np.cos(controller.phase(frequencies) / 2 - np.pi / 4)
    notches = [np.sqrt(each.denominator[:, 2:]) for each in controller.filters if each.numerator[:, 0].any()]
    detunings = (each for notch in notches for each in np.log(frequencies / notch).T)
    return *np.where(driving > _TRACED_GAIN * damping, traces, np.nan).T, *detunings


def _at_level(craft: Craft, level: int) -> Assessment[Detail]:
    solution = solve(craft, level)
    closed, exists = closed_loop.close(plant.loop_of(solution)), np.atleast_1d(solution.steady.exists)
    roots, error_bound = closed.roots.values, closed.roots.error_bound
    slow = _SLOW_ROOT[craft.model] * closed.loop.rate[:, None]
    scale = np.maximum(np.abs(roots), slow)
    worst = np.nan_to_num(
        np.where(np.abs(roots.real) > error_bound, roots.real, 0 * scale) / scale, nan=-np.inf
    ).argmax(axis=-1)
    growth = under(roots.real[np.arange(len(roots)), worst], 0.0, scale[np.arange(len(roots)), worst])
    grows, drifts = (roots.real > error_bound).any(axis=-1), (roots == 0).any(axis=-1)
    holds = ~grows & ~drifts & closed.complete & exists
    distance = loop_margins.least_distance(closed.loop, closed.response, holds)
    margin = np.where(
        grows, np.minimum(growth.margin, -2 * MARGIN_TOLERANCE), np.where(holds, distance.value.min(axis=-1), 0.0)
    )
    on_axis = (roots.real >= -error_bound).any(axis=-1)
    margin = np.where(on_axis & (margin > 0) & (margin < TRUNCATION_TOLERANCE), 0.0, margin)  # a loop has put it there
    decays = ~on_axis & all(boom.damping_ratio > 0 for boom in craft.booms)
    verdict = codes.decide(margin, np.where(decays, codes.ASYMPTOTICALLY_STABLE, codes.LINEARLY_STABLE))
    by_axis = axes.in_file_order(craft.axes, np.where(holds[:, None], distance.value, np.nan)).T
    assessment: Assessment[Detail] = Assessment(
        verdict=np.where(exists, verdict, codes.NO_EQUILIBRIUM),
        margin=margin,
        eigenvalues=roots,
        error_bound=error_bound,
        criteria=(
            POLES.on(growth, applies=~holds & exists),
            *(
                LOOPS[axis].on(exceeds(value, 0.0, 1.0), applies=holds)
                for axis, value in zip(AXES, by_axis, strict=True)
            ),
        ),
        detail=Detail(level=level, liquid=None),
        traces=_mode_traces(closed.loop),
        unsolved=(Unsolved(~closed.complete & ~grows & exists, _UNCOUNTED, "control.delay", "Check its unit."),),
    )
    assessment = capped(assessment, SLOW_ROOT, np.nanmin(np.abs(roots) / slow, axis=-1))
    assessment = assessment if np.ndim(craft.rate) else take(assessment, 0)
    assessment = capped(assessment, UPRIGHT, steady.MOST_LEAN / solution.steady.lean - 1)
    return structs.replace(
        assessment, detail=Detail(level=level, liquid=None, solution=solution, closed=closed, distance=distance)
    )


def assess(craft: Craft) -> Assessment[Detail]:
    assessment = _at_level(craft, 0)
    return _at_level(craft, 1) if craft.booms and abs(float(assessment.margin)) < _CLOSE else assessment


def expansion_error(craft: Craft, assessment: Assessment[Detail]) -> float:
    """Return the change in the margin at the next level of the booms' expansion."""
    return abs(float(_at_level(craft, assessment.detail.level + 1).margin - assessment.margin))


def whole_spectrum(craft: Craft, assessment: Assessment[Detail]) -> Assessment[Detail]:
    """Add the roots that lie further left than the verdict needed."""
    if not (closed := assessment.detail.closed):
        return assessment
    roots = closed_loop.listed_roots(closed)
    roots = roots if np.ndim(craft.rate) else take(roots, 0)
    return structs.replace(assessment, eigenvalues=roots.values, error_bound=roots.error_bound)
