"""Does the full nonlinear motion agree with the verdict? What is reported is measured from the motion."""

import math
from collections.abc import Callable

import numpy as np
from msgspec import Struct, structs

from stabcalc.caveats import Code
from stabcalc.dynamics.motion import Motion, Series
from stabcalc.engine.evaluate import Solved
from stabcalc.engine.results import number
from stabcalc.errors import InputError, about
from stabcalc.inputs import numbers
from stabcalc.numerics.arrays import Array
from stabcalc.phrases import degrees, figure
from stabcalc.result import SCHEMA, Resonance, Result, Verdict
from stabcalc.studies import detumbling, findings, integrate, runs
from stabcalc.studies.findings import TOO_SHORT, Finding
from stabcalc.studies.integrate import Trajectory

LEAST_KICK, MOST_KICK = 1e-13, 3  # from a few digits above rounding, to about half a turn
_GENTLE = 10  # times the planned kick: up to this, a run can contradict the verdict
# By a resonance's order n. It takes about kick^(2 - n) periods to act, and a detuning holds a smaller kick back.
_RESONANT_KICKS = {3: (3e-3, 1e-3), 4: (3e-3,)}
_SAME_RATE = 0.01  # the share by which a measured rate may miss the predicted one, before a gentler run is tried
_MOST_DRIFT = 1e-8  # of an invariant, likewise
_CHECKED_STATES = 300  # for the invariants, which may cost a solve each


class Simulation(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    verdict: Verdict
    damping: bool
    agrees: bool | None
    summary: str
    growth_rate: float | None = None
    predicted_growth_rate: float | None = None
    max_deviation: float | None = None
    invariant_drift: float | None = None  # the largest of `invariants`
    invariants: dict[str, float | None] = {}
    kick: float | None = None  # None for a run from the file's `release`
    duration: float | None = None
    method: findings.Method = "watched"  # how the growth was told
    resonance: Resonance | None = None  # the listed one at which this run grew
    detumble_time: float | None = None  # after a release with magnetic damping, if it detumbled within the run
    notes: list[str] = []


class _Trial(Struct, frozen=True):
    path: Trajectory
    kick: float | None
    finding: Finding


def read_kick(text: str) -> float:
    with about("--kick"):
        kick = numbers.read(text, "rad")
        if not LEAST_KICK <= kick <= MOST_KICK:
            hint = "A bare kick is in radians; write '5 deg' for degrees."
            raise InputError(f"must be from {LEAST_KICK:g} to {MOST_KICK:g}", hint=hint)
    return kick


def read_duration(text: str, time_unit: float | None) -> float:
    """In the model's own unit of time, which a bare number is in already."""
    with about("--duration"):
        duration = numbers.read(text, "s" if time_unit else "")
        if duration <= 0:
            raise InputError("must be above 0")
    return duration / time_unit if time_unit and numbers.split(text)[1] else duration


def _confirms(result: Result, finding: Finding) -> bool:
    """Whether a run was gentle enough to show the verdict, and its rate where it has one."""
    return bool(finding.agrees and (not result.growth_rate or abs(finding.rate / result.growth_rate - 1) < _SAME_RATE))


def _gentle(result: Result, motion: Motion, budget: float) -> _Trial:
    """A run whose kick is small enough for the linear equations to hold."""
    plan = runs.plan(result, motion)
    path = runs.planned(result, motion, plan, plan.kick, budget)
    finding = findings.watched(result, path, plan)
    return _Trial(path, plan.kick, _too_slow(result, motion) if finding is TOO_SHORT else finding)


def _too_slow(result: Result, motion: Motion) -> Finding:
    if motion.omitted:
        return TOO_SHORT
    finding = findings.fitted(result, motion)
    return findings.differenced(result, motion) if finding is TOO_SHORT else finding


def _visible(result: Result, motion: Motion, budget: float) -> _Trial | None:
    """A run that a person can see. None if its kick proves too large to bear out the verdict."""
    plan = runs.visible_plan(result, motion, runs.affordable(motion, budget))
    budget *= runs.LONG_RUN if result.growth_rate or motion.batch_rates else 1
    path = runs.planned(result, motion, plan, plan.kick, budget)
    finding = findings.watched(result, path, plan)
    if any(drift and drift > _MOST_DRIFT for drift in _drifts(path).values()):
        return None
    if finding is TOO_SHORT and plan.needed > runs.affordable(motion, budget) / runs.LONG_RUN and not path.broken:
        return _Trial(path, plan.kick, _too_slow(result, motion))
    untestable = motion.omitted or not (result.verdict.strength or result.verdict is Verdict.UNSTABLE)
    return _Trial(path, plan.kick, finding) if untestable or _confirms(result, finding) else None


def _resonant(result: Result, small: _Trial, path: Trajectory, kick: float) -> _Trial | None:
    if not small.finding.agrees or small.finding.method != "watched":
        return None
    slow_period = 2 * math.pi / runs.slowest_rate(result, path.motion)
    finding = findings.at_resonance(result, small.path, path, slow_period)
    return _Trial(path, kick, finding) if finding else None


def _at_resonance(result: Result, motion: Motion, small: _Trial, budget: float) -> _Trial:
    """A run that grows at a listed resonance. Failing that, the small one, with a word on what was tried."""
    kicks = _RESONANT_KICKS[sum(result.resonances[0].ratio)]
    for kick in kicks:
        ceiling = max(runs.LARGE, 2 * findings.BEYOND_LINEAR * small.path.gain * kick)
        path = runs.until_departure(motion, kick, ceiling, (budget - small.path.work) / len(kicks))
        if trial := _resonant(result, small, path, kick):
            return trial
    tried = f"A kick of {figure(max(kicks))} showed no slow growth at the resonance; a larger or longer run may."
    finding = structs.replace(small.finding, summary=f"{small.finding.summary} {tried}")
    return _Trial(path, kick, finding)


def _by_default(result: Result, motion: Motion, budget: float) -> _Trial:
    if not result.resonances:
        return _visible(result, motion, budget) or _gentle(result, motion, budget)
    trial = _gentle(result, motion, budget)
    provoke = trial.finding.agrees and trial.finding.method == "watched" and not motion.omitted
    return _at_resonance(result, motion, trial, budget) if provoke else trial


def _as_asked(result: Result, motion: Motion, kick: float | None, duration: float | None, budget: float) -> _Trial:
    plan = runs.plan(result, motion)
    if duration and not kick and not result.resonances:
        seen = runs.visible_plan(result, motion, duration)
        path = runs.timed(motion, motion.disturb(seen.kick), seen.kick, duration)
        finding = findings.watched(result, path, seen)
        if finding is TOO_SHORT or _confirms(result, finding):
            return _Trial(path, seen.kick, finding)
    kick = kick or plan.kick
    if duration:
        path = runs.timed(motion, motion.disturb(kick), kick, duration)
    elif result.resonances:
        path = runs.until_departure(motion, kick, max(runs.LARGE, runs.DEPARTED * kick), budget)
    else:
        path = runs.planned(result, motion, plan, kick, budget)
    if result.resonances and (trial := _resonant(result, _gentle(result, motion, budget), path, kick)):
        return trial
    judge = findings.watched if kick <= _GENTLE * plan.kick else findings.after_a_hard_kick
    return _Trial(path, kick, judge(result, path, plan))


def _with_damper(result: Result, motion: Motion, kick: float | None, duration: float | None, budget: float) -> _Trial:
    gentle = runs.damped_kick(result)
    kick = kick or gentle
    path = runs.timed(motion, motion.disturb(kick), kick, duration) if duration else runs.settling(motion, kick, budget)
    finding = findings.with_damper(result, path)
    return _Trial(path, kick, finding if kick <= _GENTLE * gentle else findings.excused(finding))


def _range(series: Series) -> str:
    low, high = series.values.min(), series.values.max()
    return f"{series.name} from {figure(math.degrees(low), 4)} to {degrees(high, 4)}"


def _from_state(
    result: Result, motion: Motion, start: Array | None, origin: str, duration: float | None, budget: float
) -> _Trial:
    if start is None:
        raise InputError("needs a `release` in the file, and this design has none", "--release")
    periods = 6 * 2 * math.pi / runs.slowest_rate(result, motion)
    span = duration or min(max(periods, runs.PREVIEW * runs.turn(motion)), runs.affordable(motion, budget))
    path = runs.timed(motion, start, runs.SMALL, span)
    ranges = ", ".join(_range(series) for series in path.watched() if series.unit == "rad")
    seen = f"From its {origin} it ranged in {ranges}. " if ranges else ""
    return _Trial(
        path, None, Finding(None, f"{seen}A {origin} does not test the verdict, which concerns small disturbances.")
    )


def _drifts(path: Trajectory) -> dict[str, float | None]:
    states = path.states
    invariants = path.motion.invariants(states[:: len(states) // _CHECKED_STATES + 1])
    return {name: number(np.abs(values - values[0]).max()) for name, values in invariants.items()}


def _notes(trial: _Trial) -> list[str]:
    path, finding = trial.path, trial.finding
    notes = list(path.motion.notes)
    if path.broken:
        notes.append("The run ended early: the motion left the region where its equations can be integrated.")
    if finding.method == "watched" and finding.rate > 0 and path.duration < 2 * (path.motion.period or 0):
        notes.append("The run covers less than two periods, so its rate need not be the mean one that is predicted.")
    if path.motion.release is not None and trial.kick:
        notes.append("This run starts from a small kick. --release starts one from the file's `release`.")
    return notes


def _report(result: Result, trial: _Trial, damped: bool) -> Simulation:
    path, finding, motion = trial.path, trial.finding, trial.path.motion
    if motion.omitted:
        finding = Finding(None, motion.omitted, finding.rate)
    warned = result.resonances and Code.RESONANCE in [w.code for w in result.warnings]
    if finding.agrees and not damped and not finding.resonance and warned:
        untried = "" if "resonance" in finding.summary else " The run is too short or too gentle to try the resonance."
        finding = structs.replace(finding, agrees=None, summary=finding.summary + untried)
    ending = motion.ending(path.states[-1]) if damped and motion.ending and not motion.omitted else ""
    drifts = _drifts(path)
    return Simulation(
        verdict=result.verdict,
        damping=damped,
        agrees=finding.agrees,
        summary=f"{finding.summary} {ending}".strip(),
        growth_rate=number(finding.rate),
        predicted_growth_rate=None if damped or motion.detumbled_below else result.growth_rate,
        max_deviation=number(path.deviation.max()),
        invariant_drift=max((drift for drift in drifts.values() if drift is not None), default=None),
        invariants=drifts,
        kick=trial.kick,
        duration=path.duration,
        method=finding.method,
        resonance=finding.resonance,
        detumble_time=detumbling.detumble_time(path),
        notes=_notes(trial),
    )


@np.errstate(all="ignore")
def simulate(
    solved: Solved,
    kick: float | None = None,
    duration: float | None = None,
    damped: bool = False,
    *,
    release: bool = False,
    start: Callable[[Motion], Array] | None = None,
    budget: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> tuple[Simulation, Trajectory | None]:
    """`budget` is the work of a run whose duration is not stated, in evaluations of a rigid body's equations.

    `start` gives the state to run from, in place of a kick. `progress` is told now and then how much is done.
    """
    integrate.progress.set(progress)
    result, design = solved.result, solved.design
    if release and kick:
        raise InputError("starts from the file's `release`, so it cannot go with --kick", "--release")
    released = solved.released(damped) if release else None
    if result.verdict is Verdict.NO_EQUILIBRIUM and released is None:
        summary = "There is no steady motion to disturb."
        return Simulation(verdict=result.verdict, damping=damped, agrees=None, summary=summary), None
    if damped and result.survives_damping is None:
        cause = f"internal damping has no meaning for this {design.model} design"
        raise InputError(cause, "--damping", file=design.file)
    motion, budget = released or solved.motion(damped), budget or runs.BUDGET
    if start:
        trial = _from_state(result, motion, start(motion), "given state", duration, budget)
    elif release and motion.detumbled_below:
        path = detumbling.run(motion, duration)
        trial = _Trial(path, None, Finding(None, detumbling.summary(path)))
    elif release:
        trial = _from_state(result, motion, motion.release, "release", duration, budget)
    elif damped:
        trial = _with_damper(result, motion, kick, duration, budget)
    elif kick or duration:
        trial = _as_asked(result, motion, kick, duration, budget)
    else:
        trial = _by_default(result, motion, budget)
    return _report(result, trial, damped), trial.path
