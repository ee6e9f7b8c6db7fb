"""The motion of a top released away from the vertical: the quadrature of Beletskii (3.6).

u̇² = P(u) is written in x = u − u₀ about a point of the motion, so that nothing cancels when the nutation is
tiny, as it is for a fast top.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.errors import NotSolved
from stabcalc.mechanics.arrays import Array
from stabcalc.mechanics.quadrature import panels

Chord = Callable[[float, Array], Array]  # the mean slope, from u to u + x, of the potential energy over A

_OUTWARD = np.concatenate([np.geomspace(1e-40, 1e-2, 76, endpoint=False), np.linspace(0.01, 1, 400)])
_EVEN = np.linspace(0, 1, 1000)
_GRADED = panels(np.concatenate([[0], np.geomspace(1e-13, 0.1, 37), np.linspace(0.1, 1, 19)[1:]]), 10)


class Nutation(Struct, frozen=True):
    tilt_min: float
    tilt_max: float
    nutation_period: float
    mean_precession: float


class _Point(Struct, frozen=True):
    potential: Chord
    spin: float  # C r₀ / A
    below: float  # 1 − u₀
    above: float  # 1 + u₀
    speed: float  # of the axis, squared
    swirl: float  # the precession rate times sin² of the tilt

    @property
    def tilt(self) -> float:
        return float(2 * np.arctan2(np.sqrt(self.below), np.sqrt(self.above)))

    def chord(self, x: Array) -> Array:
        return self.potential((self.above - self.below) / 2, x)

    def rise(self, x: Array) -> Array:
        """(P(u₀ + x) − P(u₀)) / x."""
        sine_squared = (self.below - x) * (self.above + x)
        gravity = 2 * sine_squared * self.chord(x)
        rise: Array = (
            self.spin * (2 * self.swirl - self.spin * x) - (self.above - self.below + x) * self.speed - gravity
        )
        return rise

    def moved(self, x: float) -> "_Point":
        """The turning point at u₀ + x."""
        if x == 0:
            return self
        speed, swirl = self.speed - 2 * x * float(self.chord(np.array(x))), self.swirl - self.spin * x
        below, above = max(self.below - x, 0.0), max(self.above + x, 0.0)
        # Close to the vertical the subtraction has lost its digits; at a turning point sin² = swirl² / speed.
        if below < 1e-6 * self.below and speed > 0:
            below = min(swirl**2 / (speed * above), 1e-6 * self.below)
        if above < 1e-6 * self.above and speed > 0:
            above = min(swirl**2 / (speed * below), 1e-6 * self.above)
        return _Point(self.potential, self.spin, below, above, speed, swirl)


def _turning_point(start: _Point, level: float, end: float) -> float:
    """The first zero of P from the release towards x = `end`. `level` is P at the release."""

    if end == 0:
        return 0.0
    x = end * _OUTWARD
    for zoom in range(3):  # a scan, then two finer ones of the interval where P runs out
        room = level + x * start.rise(x) if level else np.sign(end) * start.rise(x)
        stop = int(np.argmax(~(room >= 0)))
        if room[stop] >= 0 or (not zoom and stop == len(x) - 1 and np.isnan(room[stop])):
            return float(x[-1])
        if np.isnan(room[stop]):
            raise NotSolved("is not defined over the whole range of tilt that the release reaches", "potential")
        if stop == 0:
            return float(x[0]) if zoom else 0.0
        low, width = x[stop - 1], x[stop] - x[stop - 1]
        x = low + width * _EVEN
    return float(low + width * room[stop - 1] / (room[stop - 1] - room[stop]))


def _half_swing(turn: _Point, reach: float) -> tuple[float, float]:
    """The time and the precession angle from a turning point to x = `reach`.

    x = reach · s² takes the root out of the integrand. The panels shrink towards the turning point, where the
    top lingers when it is near an unstable vertical, and whips round when it passes close to one.
    """
    s, weights = _GRADED
    x = reach * s**2
    time = 2 * weights * np.sqrt(reach / turn.rise(x))
    swirl = turn.swirl if turn.below * turn.above > 1e-26 * abs(reach) else 0.0
    return float(time.sum()), float((time * (swirl - turn.spin * x) / ((turn.below - x) * (turn.above + x))).sum())


def nutation(potential: Chord, spin: float, tilt: float, tilt_rate: float, precession: float) -> Nutation:
    """`spin` is C r₀ / A. The period is NaN where the top never comes back."""
    below, above = 2 * np.sin(tilt / 2) ** 2, 2 * np.sin((np.pi - tilt) / 2) ** 2
    sine_squared = below * above
    start = _Point(
        potential, spin, below, above, tilt_rate**2 + precession**2 * sine_squared, precession * sine_squared
    )
    level = sine_squared * tilt_rate**2
    up, down = (
        (_turning_point(start, level, end) for end in (below, -above)) if level or sine_squared or tilt_rate else (0, 0)
    )
    top, bottom = start.moved(up), start.moved(down)
    if up - down > 1e-7 * sine_squared:
        time, angle = np.add(_half_swing(top, (down - up) / 2), _half_swing(bottom, (up - down) / 2))
        return Nutation(top.tilt, bottom.tilt, 2 * time, angle / time)
    # Steady precession, or nearly: a harmonic nutation.
    middle, step = (up + down) / 2, np.array([min(1e-5 * below, 1e-7), -min(1e-5 * above, 1e-7)])
    stiffness = -np.diff(start.rise(step))[0] / np.diff(step)[0]
    period = 2 * np.pi / np.sqrt(stiffness) if stiffness > 0 else np.nan
    rate = (start.swirl - spin * middle) / ((below - middle) * (above + middle)) if sine_squared else np.nan
    return Nutation(top.tilt, bottom.tilt, period, rate)
