"""The motion of tops released away from the vertical: the quadrature of Beletskii (3.6), for a batch.

Take θ for the tilt, ψ for the azimuth of the axis, u = cos θ and b = C r₀/A. As the axis moves from u₀ to u₀ + x,

    the energy gives            v² = θ̇² + ψ̇² sin²θ = v₀² − 2 x Π̄/A,   with Π̄ the mean derivative of Π over the step,
    the vertical momentum gives  w = ψ̇ sin²θ        = w₀ − b x.

So u̇² = P = v² sin²θ − w². The top nutates between the two zeros of P that enclose its release, in the period
2 ∫ du/√P, while the azimuth gains 2 ∫ (w/sin²θ) du/√P.

A fast top nutates by very little, and a slow one may pass very near the vertical. To keep the digits of both, P is
always expanded about a point of the motion, and that point is held as 1 − u₀ and 1 + u₀.
"""

import numpy as np
from msgspec import Struct, structs

from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.quadrature import panels
from stabcalc.numerics.roots import bracketed
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, EPSILON, ROUNDING, TRUNCATION_TOLERANCE
from stabcalc.problems.lagrange_top.parameters import Release, Top
from stabcalc.problems.lagrange_top.potentials import Potential

# Where to look for a zero of P, as shares of the way to the pole: by half decades, and then evenly.
_OUTWARD = np.concatenate([np.geomspace(1e-40, 1e-2, 76, endpoint=False), np.linspace(0.01, 1, 400)])
# The panels shrink towards a turning point, where the top lingers when it is near an unstable vertical, and whips
# round when it passes close to one.
_NODES, _WEIGHTS = (
    part.ravel()
    for part in panels(np.concatenate([[0], np.geomspace(ROUNDING, 0.1, 37), np.linspace(0.1, 1, 19)[1:]]), 10)
)
_CANCELLED = 1e-6  # the share of 1 ∓ u₀ below which a subtraction from it has too few digits left
_BLOCK = 128  # tops at a time, so that their samples stay in the cache


class Nutation(Struct, frozen=True):
    """The tilts are NaN where the potential is not defined on the way, and the period where the top never returns."""

    tilt_min: Array
    tilt_max: Array
    period: Array
    mean_precession: Array


class _AxisState(Struct, frozen=True):
    """A point of the motion. Each array is a column, with a row for each top, and steps x lie along the rows."""

    potential: Potential
    transverse: Array  # A
    b: Array
    below: Array  # 1 − u₀
    above: Array  # 1 + u₀
    v_squared: Array
    w: Array

    @property
    def tilt(self) -> Array:
        return np.asarray(2 * np.arctan2(np.sqrt(self.below), np.sqrt(self.above)))

    def sine_squared(self, x: Array | float = 0.0) -> Array:
        return np.asarray((self.below - x) * (self.above + x))

    def deceleration(self, x: Array) -> Array:
        """The loss of squared speed for a unit step, (v₀² − v²)/x."""
        return np.asarray(2 * self.potential.chord((self.above - self.below) / 2, x) / self.transverse)

    def precession(self, x: Array) -> Array:
        """The precession rate, ψ̇ = w/sin²θ."""
        return np.asarray((self.w - self.b * x) / self.sine_squared(x))

    def divided_difference(self, x: Array) -> Array:
        """D = (P(u₀ + x) − P(u₀))/x, from the changes in sin²θ, in v² and in w², in that order."""
        return np.asarray(
            -(self.above - self.below + x) * self.v_squared
            - self.sine_squared(x) * self.deceleration(x)
            + self.b * (2 * self.w - self.b * x)
        )

    def turned_at(self, x: Array) -> "_AxisState":
        """The state at a zero of P. Near a pole its distance from it comes from P = 0, as sin²θ = w²/v²."""
        v_squared, w = self.v_squared - np.where(x == 0, 0.0, x * self.deceleration(x)), self.w - self.b * x
        below, above = np.maximum(self.below - x, 0.0), np.maximum(self.above + x, 0.0)

        def restored(distance: Array, opposite: Array, before: Array) -> Array:
            lost = (distance < _CANCELLED * before) & (v_squared > 0)
            return np.where(lost, np.minimum(w**2 / (v_squared * opposite), _CANCELLED * before), distance)

        below, above = restored(below, above, self.below), restored(above, below, self.above)
        return structs.replace(self, below=below, above=above, v_squared=v_squared, w=w)


def _released(top: Top, potential: Potential, release: Release) -> tuple[_AxisState, Array]:
    """The state at the release, and P there."""
    tilt, tilt_rate, precession = (each[:, None] for each in structs.astuple(release))
    below, above = 2 * np.sin(tilt / 2) ** 2, 2 * np.sin((np.pi - tilt) / 2) ** 2
    start = _AxisState(
        potential=potential,
        transverse=top.transverse[:, None],
        b=(top.axial * top.spin / top.transverse)[:, None],
        below=below,
        above=above,
        v_squared=tilt_rate**2 + precession**2 * below * above,
        w=precession * below * above,
    )
    return start, tilt_rate**2 * below * above


def _turning_point(start: _AxisState, level: Array, pole: Array) -> Array:
    """The step to the first zero of P on the way to x = `pole`. `level` is P at the start."""

    def radicand(x: Array) -> Array:
        """P, or where the start is itself a zero, P/|x|."""
        divided_difference = start.divided_difference(x)
        return np.where(level > 0, level + x * divided_difference, np.sign(pole) * divided_difference)

    steps = pole * _OUTWARD
    samples = radicand(steps)
    # A formula need not be defined at the pole itself, which counts as reached.
    samples[:, -1] = np.where(np.isnan(samples[:, -1]), 0.0, samples[:, -1])
    stop = np.argmax(~(samples >= 0), axis=-1, keepdims=True)
    low, high, at_low, at_high = (
        np.take_along_axis(table, index, axis=-1)
        for table in (steps, samples)
        for index in (np.maximum(stop - 1, 0), stop)
    )
    secant = (at_high - at_low) / (high - low)
    zero = bracketed(lambda x: (radicand(x), secant), low, high, 4 * EPSILON * np.abs(high))
    resting = (pole == 0) | ((start.v_squared == 0) & (start.sine_squared() == 0))
    return np.select([resting, at_high >= 0, np.isnan(at_high), stop == 0], [0.0, pole, np.nan, 0.0], zero)


def _half_swing(turn: _AxisState, reach: Array) -> tuple[Array, Array]:
    """The time and the azimuth gained from a turning point to x = `reach`.

    There P = x D(x), and x = reach · s² turns dx/√P into 2 √(reach/D) ds, which has no singularity.
    """
    x = reach * _NODES**2
    time = 2 * _WEIGHTS * np.sqrt(reach / turn.divided_difference(x))
    # A pass too near the vertical for the panels to see is a pass through it, whose half turn is left out.
    through = turn.sine_squared() <= ROUNDING**2 * np.abs(reach)
    azimuth = time * structs.replace(turn, w=np.where(through, 0.0, turn.w)).precession(x)
    return time.sum(axis=-1, keepdims=True), azimuth.sum(axis=-1, keepdims=True)


def _harmonic_period(start: _AxisState) -> Array:
    """The period of a small nutation about steady precession, whose squared frequency is −P″/2."""
    up, down = (
        np.minimum(TRUNCATION_TOLERANCE * start.below, DOUBLE_ROOT_TOLERANCE),
        -np.minimum(TRUNCATION_TOLERANCE * start.above, DOUBLE_ROOT_TOLERANCE),
    )
    squared = (start.divided_difference(down) - start.divided_difference(up)) / (up - down)
    return np.where(squared > 0, 2 * np.pi / np.sqrt(squared), np.nan)


def _follow(start: _AxisState, level: Array) -> Array:
    """The fields of a Nutation, as columns."""
    up, down = _turning_point(start, level, start.below), _turning_point(start, level, -start.above)
    highest, lowest = start.turned_at(up), start.turned_at(down)
    time, azimuth = np.add(_half_swing(highest, (down - up) / 2), _half_swing(lowest, (up - down) / 2))
    steady = up - down <= DOUBLE_ROOT_TOLERANCE * start.sine_squared()
    period = np.where(steady, _harmonic_period(start), 2 * time)
    precession = np.where(steady, start.precession((up + down) / 2), azimuth / time)
    return np.concatenate([highest.tilt, lowest.tilt, period, precession], axis=-1)


def nutation(top: Top, potential: Potential, release: Release) -> Nutation:
    tops = _released(top, potential, release)
    blocks = [_follow(*take(tops, slice(first, first + _BLOCK))) for first in range(0, len(top.spin), _BLOCK)]
    return Nutation(*np.concatenate(blocks).T)
