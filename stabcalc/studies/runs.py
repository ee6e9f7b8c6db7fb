"""The runs of a simulation: how hard to kick, how long to watch, and when to stop.

The eigenvalues only suggest these. Nothing that is reported comes from them.
"""

import math

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.motion import Motion
from stabcalc.dynamics.relaxation import LOOSE
from stabcalc.errors import InputError
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE
from stabcalc.result import Result, Verdict
from stabcalc.studies.integrate import MOST_SAMPLES, Accuracy, Trajectory, far_accuracy, near_accuracy

BUDGET = 700_000  # evaluations of a rigid body's equations in a default run
MOST_BUDGETS = 100  # in a run of a stated duration
PER_TURN = 170  # about the evaluations in one period of the fastest mode
_PER_COSTLY_TURN = 45  # such a motion is followed less closely, and its samples are free
_PER_RELAXED_TURN = 10  # three or four points, and two or three iterations
_TIGHT_COST = 10  # how many times more a relaxed run costs at the tight tolerance
LONG_RUN = 5  # budgets, which a default run may take if that lets it watch a slow growth or decay
PREVIEW = 20  # periods of the fastest mode, in a run that only shows what the motion looks like
_PREVIEWED = 0.2  # of the duration that a growth or a decay needs: a run this long shows its trend
_FEWEST_SAMPLES, _SAMPLES_A_TURN = 512, 12  # enough to fit a rate, and to draw a smooth curve

# Deviations, in radians or as shares of the system's own size.
SMALL = 1e-2  # up to which a stable motion has stayed close
LINEAR = 1e-4  # up to which growth is a clean exponential, well away from a boundary
LARGE = 0.3  # at which the motion has left the steady one
_LEAST_KICK = 1e-12  # the least kick that rounding leaves a few digits of
_VISIBLE_KICK = 1e-2  # about half a degree
_GROWING_KICKS = (3e-5, 2e-3)  # for a growth that is followed to its end, and for one that is barely begun
_FEWEST_E_FOLDS, _MOST_E_FOLDS = 4, 13  # of a growth that is watched
_DAMPED_KICK = 2e-3  # large enough to leave soon, and small enough to stay near the energy's minimum

# Ratios of deviations.
RISING = 1.3  # of the second half's peak to the first's
DEPARTED = 30  # of where it ends to the kick
_STILL = 0.01  # of the swing at the end to the deviation there


class Plan(Struct, frozen=True, kw_only=True):
    kick: float
    wanted: float  # the duration that shows the behaviour well
    needed: float  # the least that shows it at all
    linear_limit: float  # the deviation up to which growth is a clean exponential
    ceiling: float = 0.0  # the deviation at which to stop, where that is further on


def turn(motion: Motion) -> float:
    """The period of the fastest mode."""
    return 2 * math.pi / motion.fastest


def affordable(motion: Motion, budget: float) -> float:
    """About the duration that this much work buys."""
    if motion.batch_rates:
        return turn(motion) * budget / (_PER_RELAXED_TURN * motion.batch_effort)
    return turn(motion) * budget / ((_PER_COSTLY_TURN if motion.is_costly else PER_TURN) * motion.effort)


def slowest_rate(result: Result, motion: Motion) -> float:
    """The size of the least eigenvalue that is not zero. A periodic motion is watched over several of its periods."""
    if motion.period:
        return 2 * math.pi / (3 * motion.period)
    sizes = (math.hypot(root.re, root.im) for root in result.eigenvalues)
    return min((size for size in sizes if size > DOUBLE_ROOT_TOLERANCE * motion.fastest), default=motion.fastest / 3)


def _to_grow(rate: float, motion: Motion) -> Plan:
    if motion.period and rate * motion.period > 1.5:  # the growth must be seen over more than one orbit
        return Plan(kick=_LEAST_KICK, wanted=30 / rate, needed=6 / rate, linear_limit=10 * LINEAR)
    # Near a boundary the linear range shrinks with the square of the growth rate. The run spans five decades of it.
    limit = float(np.clip(SMALL * (rate / motion.fastest) ** 2, 1e5 * _LEAST_KICK, LINEAR))
    return Plan(kick=limit / 1e5, wanted=20 / rate, needed=6 / rate, linear_limit=limit)


def plan(result: Result, motion: Motion) -> Plan:
    rate, slowest = abs(result.growth_rate or 0.0), slowest_rate(result, motion)
    if result.verdict is Verdict.UNSTABLE and rate:
        return _to_grow(rate, motion)
    # A soft mode swings 1 / slowest further than the kick, and its linear range shrinks with slowest².
    kick = float(np.clip(SMALL * (slowest / motion.fastest) ** 3, 100 * _LEAST_KICK, SMALL * LINEAR))
    if result.verdict is Verdict.ASYMPTOTICALLY_STABLE and rate:
        # A periodic motion may decay in one part of its period and grow in another, so a whole one is better.
        wanted = max(5 / rate, min(motion.period or 0.0, 10 / rate))
        return Plan(kick=kick, wanted=wanted, needed=2.5 / rate, linear_limit=SMALL)
    period = 2 * math.pi / slowest
    return Plan(
        kick=kick, wanted=6 * period, needed=3 * period, linear_limit=SMALL if result.verdict.strength else LINEAR
    )


def visible_plan(result: Result, motion: Motion, longest: float) -> Plan:
    """A run that a person can see, of about `longest` at most. Its kick may be too large for a delicate verdict."""
    gentle, rate = plan(result, motion), abs(result.growth_rate or 0.0)
    if result.verdict is not Verdict.UNSTABLE or not rate:
        wanted = max(min(gentle.wanted, longest), gentle.needed)
        kick = _VISIBLE_KICK / (4 if motion.stiff else 1)  # a harder one sets the fast modes ringing
        return Plan(kick=kick, wanted=wanted, needed=gentle.needed, linear_limit=gentle.linear_limit)
    e_folds = float(np.clip(rate * longest, _FEWEST_E_FOLDS, _MOST_E_FOLDS))
    longest = max(longest, min(_FEWEST_E_FOLDS / rate, LONG_RUN * longest))
    kick = float(np.clip(3 * SMALL * math.exp(-rate * longest), *_GROWING_KICKS))
    return Plan(kick=kick, wanted=e_folds / rate, needed=_FEWEST_E_FOLDS / rate, linear_limit=SMALL, ceiling=LARGE)


def damped_kick(result: Result) -> float:
    """The kick for a damped run. It shrinks near the boundary, where the energy's minimum is shallow."""
    return _DAMPED_KICK * min(max(abs(result.damping_margin or 0.0), LINEAR), 1)


def is_rising(deviation: Array) -> bool:
    half = len(deviation) // 2
    return half < 4 or bool(deviation[half:].max() > RISING * deviation[:half].max())


def late(deviation: Array) -> float:
    """The peak over the last tenth of the run."""
    return float(deviation[-max(len(deviation) // 10, 1) :].max())


def _is_at_rest(deviation: Array) -> bool:
    """Whether a damped motion has returned to the steady motion, or has come to rest at another."""
    last = deviation[-max(len(deviation) // 5, 2) :]
    elsewhere = last.min() > DEPARTED * deviation[0] and np.ptp(last) < _STILL * last.max()
    return late(deviation) < deviation[0] / DEPARTED or bool(elsewhere)


def _begun(motion: Motion, start: Array, span: float, accuracy: Accuracy, budget: float) -> Trajectory:
    """A new run. Each sample restarts the solver, so a small budget gets fewer."""
    most = min(MOST_SAMPLES // 2, budget // PER_TURN)
    if _TIGHT_COST * max(span / affordable(motion, BUDGET), _FEWEST_SAMPLES * motion.batch_effort / BUDGET) > 1:
        accuracy = structs.replace(accuracy, relaxed=LOOSE)
    step = span / max(min(math.ceil(_SAMPLES_A_TURN * span / turn(motion)), most), _FEWEST_SAMPLES)
    if motion.period and step < motion.period:  # a whole number of samples to an orbit, however often they are halved
        step = motion.period / 2 ** round(math.log2(motion.period / step))
    elif motion.period:
        step = motion.period * round(step / motion.period)
    return Trajectory(motion, start, step, accuracy)


def timed(motion: Motion, start: Array, size: float, duration: float) -> Trajectory:
    """Run for as long as the user said, wherever it goes. `size` is about that of the disturbance."""
    if duration > (most := affordable(motion, MOST_BUDGETS * BUDGET)):
        raise InputError(f"is past the limit of about {most:.2g} for this design", "--duration")
    path = _begun(motion, start, duration, far_accuracy(motion, size), BUDGET)
    path.advance(duration, 3 * MOST_BUDGETS * BUDGET)
    return path


def planned(result: Result, motion: Motion, plan: Plan, kick: float, budget: float) -> Trajectory:
    """Run until the motion has shown what it does. Where that is out of reach, run for a few periods."""
    out_of_reach = plan.needed * (_PREVIEWED if result.growth_rate else 1) > affordable(motion, budget) or bool(
        motion.omitted
    )
    span = min(PREVIEW * turn(motion) if out_of_reach else plan.wanted, affordable(motion, budget))
    accuracy = far_accuracy(motion, kick) if kick > LINEAR else near_accuracy(motion, kick)
    path, ceiling = (
        _begun(motion, motion.disturb(kick), span, accuracy, budget),
        plan.ceiling or max(3 * plan.linear_limit, 1e3 * kick),
    )
    path.advance(span, budget, ceiling)
    bounded = result.verdict in (Verdict.STABLE, Verdict.LINEARLY_STABLE) and not out_of_reach
    while bounded and not path.broken and path.work < budget and path.deviation[-1] <= ceiling:
        if not is_rising(path.deviation):
            break
        path.advance(1.5 * path.duration, budget, ceiling)  # a slow beat is not done yet
    return path


def settling(motion: Motion, kick: float, budget: float) -> Trajectory:
    """Run until a damper has brought the motion to rest, at the same steady motion or another."""
    span = min(PREVIEW * turn(motion), affordable(motion, budget))
    path = _begun(motion, motion.disturb(kick), span, far_accuracy(motion, kick), budget)
    path.advance(span, budget)
    while not (motion.omitted or path.broken or _is_at_rest(path.deviation)) and path.work < budget:
        path.advance(1.5 * path.duration, budget)
    return path


def until_departure(motion: Motion, kick: float, ceiling: float, budget: float) -> Trajectory:
    """Run until the deviation passes a ceiling, or the work runs out."""
    span = affordable(motion, budget)
    path = Trajectory(motion, motion.disturb(kick), turn(motion) / 4, far_accuracy(motion, kick))
    path.advance(span, budget, ceiling)
    return path
