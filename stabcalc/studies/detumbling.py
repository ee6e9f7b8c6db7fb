"""A run from a release that magnetic damping is meant to detumble, over days of orbits."""

import numpy as np

from stabcalc.dynamics.motion import Motion
from stabcalc.errors import InputError
from stabcalc.numerics.arrays import Array
from stabcalc.phrases import degrees, span
from stabcalc.physics.bodies import DAY
from stabcalc.studies import integrate
from stabcalc.studies.integrate import Accuracy, Trajectory

LONGEST_DEFAULT, LONGEST = 14 * DAY, 366 * DAY
_SETTLED_ORBITS = 3  # for which the rate must stay low before a default run ends
_SAMPLES_AN_ORBIT = 128
_ACCURACY = Accuracy(1e-7, 1e-7)  # a tumble is chaotic, so only its slow loss of energy can be followed
_MOST_WORK = 3e8  # evaluations of a rigid body's equations


def _watched(path: Trajectory, name: str) -> Array:
    return next(series.values for series in path.watched() if series.name == name)


def detumble_time(path: Trajectory) -> float | None:
    """The time after which the tumble rate stays below the threshold, if it then does so for at least an orbit."""
    if (motion := path.motion).detumbled_below is None or motion.period is None:
        return None
    times, rate = path.times, _watched(path, "tumble_rate")
    if not len(above := np.flatnonzero(rate > motion.detumbled_below)):
        return 0.0
    last = above[-1]
    if times[last] > path.duration - motion.period:
        return None
    return float(np.interp(motion.detumbled_below, rate[[last + 1, last]], times[[last + 1, last]]))


def run(motion: Motion, duration: float | None) -> Trajectory:
    """Run for the stated time, or else until the body has been detumbled for some orbits."""
    assert motion.release is not None and motion.period is not None
    if duration and duration > LONGEST:
        raise InputError("is past the limit of a year for a detumbling run", "--duration")
    end, report = duration or LONGEST_DEFAULT, integrate.progress.get()
    step = min(motion.period, end) / _SAMPLES_AN_ORBIT
    path = Trajectory(motion, motion.release, end / round(end / step), _ACCURACY)
    integrate.progress.set((lambda share: report(path.duration / end)) if report else None)
    while path.duration < end - path.step / 2 and not path.broken and path.work < _MOST_WORK:
        path.advance(duration or min(1.1 * path.duration + motion.period, end), _MOST_WORK)
        settled = detumble_time(path)
        if settled is not None and path.duration > 1.25 * settled + _SETTLED_ORBITS * motion.period:
            break
    return path


def summary(path: Trajectory) -> str:
    motion, settled = path.motion, detumble_time(path)
    last_orbit = path.times >= path.duration - (motion.period or 0.0)
    rate, error = (_watched(path, name)[last_orbit].max() for name in ("tumble_rate", "pointing_error"))
    threshold = f"{degrees(motion.detumbled_below or 0.0)}/s"
    if settled is None:
        lead = f"After {span(path.duration)} it has not spent a whole orbit below {threshold}."
    else:
        lead = (
            f"It detumbles to {threshold} in {span(settled)}."
            if settled
            else f"It never turns faster than {threshold}."
        )
    return f"{lead} In the last orbit it turns at up to {degrees(rate)}/s, and points up to {degrees(error)} off."
