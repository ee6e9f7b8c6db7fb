"""What a run shows, and whether that confirms the verdict."""

import math
from typing import Literal

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.motion import Motion
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, SIGNIFICANCE_RATIO
from stabcalc.phrases import figure
from stabcalc.result import Resonance, Result, Verdict
from stabcalc.studies import differences, growth, slow_growth
from stabcalc.studies.integrate import Trajectory
from stabcalc.studies.runs import DEPARTED, LARGE, LINEAR, SMALL, Plan, is_rising, late

_DECAYED = 0.25  # of its peak, at which a disturbance has decayed
_PERSISTS = 0.5  # of its peak, above which it has not
_FAR_AWAY = 0.5  # a deviation that says nothing of the steady motion's neighbourhood
_OVERFLOWS = 1e100  # a deviation whose square could not be computed
_WHOLE = 0.99  # of a duration: a run ends on a sample
_LEVEL = 1e-2  # of the slowest frequency: slower growth would not show in three of its periods either
BEYOND_LINEAR = 5  # times the gain of a small kick: only the nonlinear terms can have done that

Method = Literal["watched", "fitted", "differenced"]


class Finding(Struct, frozen=True):
    agrees: bool | None
    summary: str
    rate: float = math.nan
    method: Method = "watched"
    resonance: Resonance | None = None  # which the growth is put down to


TOO_SHORT = Finding(None, "The run is too short to tell: the slowest change takes too long beside the fastest.")


def _exponential_rate(path: Trajectory, limit: float) -> float:
    """The rate of any exponential growth, tenfold and through at least two e-folds, and otherwise NaN.

    It is fitted over the last two decades below `limit`, where the fastest mode has outgrown the rest.
    """
    deviation, period = path.deviation, path.motion.period
    peak = np.maximum.accumulate(deviation)
    top = min(max(limit, 12 * deviation[0], min(100 * deviation[0], SMALL)), LARGE, peak[-1])
    if top < 10 * deviation[0]:
        return math.nan
    end = int(np.searchsorted(peak, top)) + 1
    multiple = max(round(period / path.step), 1) if period else 1
    start = int(np.searchsorted(peak, max(top / 100, math.sqrt(top * deviation[0]))))
    start = max(min(start, end - 8, end - 5 * multiple), 0)
    window = path.offsets[start:end]
    if not deviation[start:end].max() < _OVERFLOWS:
        return math.nan
    rate = growth.periodic_rate(window, path.step, multiple) if period else growth.steady_rate(window, path.step)
    return rate if rate * end * path.step > 2 and rate * (end - start) * path.step > 1 else math.nan


def with_damper(result: Result, path: Trajectory) -> Finding:
    deviation = path.deviation
    kept = late(deviation) / deviation[0]
    if kept > DEPARTED and late(deviation) > deviation.max() / 3:
        rate = _exponential_rate(path, LARGE / 3)
        return Finding(not result.survives_damping, "With a damper, the motion leaves the steady one.", rate)
    # A motion that damping destabilises may decay at first, while its stable modes outweigh the other.
    if kept < (_DECAYED if result.survives_damping else LINEAR):
        rate = growth.envelope_rate(deviation, path.step)
        return Finding(bool(result.survives_damping), "With a damper, the disturbance decays.", rate)
    return Finding(None, "The damper has not acted for long enough to tell. Try a longer --duration.")


def _is_bounded(path: Trajectory, plan: Plan) -> bool:
    deviation = path.deviation
    return not is_rising(deviation) and deviation.max() < max(plan.linear_limit, DEPARTED * deviation[0])


def _should_grow(path: Trajectory, plan: Plan) -> Finding:
    if _is_bounded(path, plan) and path.duration > 0.7 * plan.wanted:
        level = growth.envelope_rate(path.deviation, path.step)
        return Finding(False, "The disturbance did not grow, although it had time to.", level)
    return TOO_SHORT


def _should_decay(path: Trajectory, plan: Plan) -> Finding:
    kept = late(path.deviation) / path.deviation.max()
    if kept < _DECAYED:
        period = path.motion.period
        rate = (
            growth.periodic_rate(path.offsets, path.step, max(round(period / path.step), 1))
            if period
            else growth.steady_rate(path.offsets, path.step)
        )
        return Finding(True, f"The disturbance decayed to {figure(kept, 2)} of its peak.", rate)
    if kept > _PERSISTS and path.duration > _WHOLE * max(plan.wanted, path.motion.period or 0.0):
        level = growth.envelope_rate(path.deviation, path.step)
        return Finding(False, "The disturbance did not decay, although it had time to.", level)
    return TOO_SHORT


def _should_stay(path: Trajectory, plan: Plan) -> Finding:
    if not _is_bounded(path, plan):
        return TOO_SHORT
    level = growth.envelope_rate(path.deviation, path.step)
    return Finding(True, f"The disturbance stayed within {figure(path.gain)} times its first size.", level)


_EXPECTED = {
    Verdict.UNSTABLE: _should_grow,
    Verdict.ASYMPTOTICALLY_STABLE: _should_decay,
    Verdict.STABLE: _should_stay,
    Verdict.LINEARLY_STABLE: _should_stay,
}


def watched(result: Result, path: Trajectory, plan: Plan) -> Finding:
    """The finding after a kick that is small enough for a verdict, which is local, to apply."""
    verdict, rate, gain = result.verdict, _exponential_rate(path, plan.linear_limit), figure(path.gain)
    if verdict not in _EXPECTED:
        untested = f"The verdict is {verdict}, which no run can confirm. The disturbance grew {gain} times."
        return Finding(None, untested, rate)
    if rate > 0 and (verdict is Verdict.UNSTABLE or path.deviation.max() > plan.linear_limit):
        return Finding(verdict is Verdict.UNSTABLE, f"The disturbance grew {gain} times, exponentially.", rate)
    if path.duration < _WHOLE * plan.needed or path.broken:
        return TOO_SHORT
    return _EXPECTED[verdict](path, plan)


def after_a_hard_kick(result: Result, path: Trajectory, plan: Plan) -> Finding:
    """The finding after a large kick, which may confirm a verdict but cannot contradict one."""
    finding = watched(result, path, plan)
    left_as_predicted = finding.agrees and result.verdict is Verdict.UNSTABLE
    if path.deviation.max() > _FAR_AWAY and not left_as_predicted:
        return Finding(None, "The kick is too large to test a verdict, which concerns small ones.")
    return excused(finding)


def excused(finding: Finding) -> Finding:
    if finding.agrees is not False:
        return finding
    return Finding(None, f"{finding.summary} A kick this large does not test the verdict.", finding.rate)


def _slowest_mode(result: Result, motion: Motion) -> complex | None:
    roots = (complex(root.re, root.im) for root in result.eigenvalues)
    return min((root for root in roots if abs(root) > DOUBLE_ROOT_TOLERANCE * motion.fastest), key=abs, default=None)


def fitted(result: Result, motion: Motion) -> Finding:
    """The finding from a fit to short runs, for a change that is too slow to watch."""
    verdict, slowest = result.verdict, _slowest_mode(result, motion)
    if not motion.period and abs(slowest or 0) < slow_growth.SLOWEST * motion.fastest:
        return TOO_SHORT
    lead = "The change is too slow to watch, but a fit to short runs of the full equations shows"
    on_axis = verdict in (Verdict.STABLE, Verdict.LINEARLY_STABLE)
    last_to_decay = max(
        (complex(root.re, root.im) for root in result.eigenvalues), key=lambda root: root.real, default=0
    )
    for estimate in slow_growth.estimates(motion):
        if estimate.is_clear and estimate.rate > 0:
            return Finding(verdict is Verdict.UNSTABLE, f"{lead} that the disturbance grows.", estimate.rate, "fitted")
        if estimate.is_clear and not on_axis and (motion.period or estimate.finds(last_to_decay)):
            return Finding(
                verdict is not Verdict.UNSTABLE, f"{lead} that the disturbance decays.", estimate.rate, "fitted"
            )
        level = slowest is not None and estimate.rate + estimate.error_bound < _LEVEL * abs(slowest)
        if on_axis and level and estimate.finds(slowest or 0):
            return Finding(True, f"{lead} the slowest mode, and none that grows.", estimate.rate, "fitted")
    return TOO_SHORT


def differenced(result: Result, motion: Motion) -> Finding:
    """The finding from the Jacobian, where a fit fails too. It integrates nothing, so it can only contradict."""
    if motion.period or motion.offset or not (measured := differences.rates(motion)):
        return TOO_SHORT
    lead = "The change is too slow to integrate. Differences of the full equations about the steady motion show"
    real, clear = measured.roots.real, np.abs(measured.roots.real) > SIGNIFICANCE_RATIO * measured.error_bound
    unstable = result.verdict is Verdict.UNSTABLE
    if (grows := clear & (real > 0)).any():
        return Finding(None if unstable else False, f"{lead} a mode that grows.", real[grows].max(), "differenced")
    if clear.all() and result.verdict in (Verdict.UNSTABLE, Verdict.ASYMPTOTICALLY_STABLE):
        return Finding(False if unstable else None, f"{lead} that every mode decays.", real.max(), "differenced")
    return TOO_SHORT


def at_resonance(result: Result, small: Trajectory, large: Trajectory, slow_period: float) -> Finding | None:
    """Growth that a small kick does not show, and that builds up over many periods, as a resonance's does."""
    beyond = np.flatnonzero(large.deviation > BEYOND_LINEAR * small.gain * large.deviation[0])
    if not len(beyond) or large.times[beyond[0]] < 3 * slow_period:
        return None
    resonance = result.resonances[0]
    summary = (
        f"A disturbance of {figure(small.deviation[0], 2)} stayed within {figure(small.gain)} times its size, as the "
        f"verdict says. One of {figure(large.deviation[0], 2)} slowly grew {figure(large.gain)} times, as the "
        f"{':'.join(map(str, resonance.ratio))} resonance allows."
    )
    return Finding(True, summary, resonance=resonance)
