"""The periodic turning, in the plane of an ellipse, of a body that makes k turns an orbit.

Body axis 1 points at the planet at periapsis, axis 3 is the orbit normal, and the moments are A, B, C. With θ the angle
of axis 1 from periapsis, M the mean anomaly and ν the true one, C θ̈ = −(3/2) n² (a/r)³ (B − A) sin 2(θ − ν). In the
eccentric anomaly E, where r/a = 1 − e cos E, the libration φ = θ − kM therefore obeys

    (r/a) φ″ − e sin E φ′ + (α/2) sin 2(φ + kM − ν) = 0,  α = 3(B − A)/C.

Its odd solution of period 2π is a sine series, found by collocation (Boyd, Chebyshev and Fourier Spectral Methods,
2001, ch. 4). Arrays have the batch axes first, and the terms of a series or the angles last.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics import continuation
from stabcalc.numerics.arrays import Array, Numbers, stack
from stabcalc.numerics.tolerances import CONVERGED, MARGIN_TOLERANCE, TRUNCATION_TOLERANCE

HARMONICS = (12, 24, 48, 96, 192, 384)
_MOST_ENTRIES = 1 << 21  # of the Jacobians in memory at a time
_SAMPLES = 33  # over half an orbit, in the search for a peak


class PeriodicLibration(Struct, frozen=True, kw_only=True):
    sines: Array  # φ = Σ sines[j] sin (j + 1)E, padded with zeros; NaN where the motion was not reached
    reached: Array  # the share of the way, in e or in α, over which it exists
    status: Array  # of `continuation`


def centre(anomaly: Array, e: Numbers) -> Array:
    """The equation of the centre, ν − M, from the eccentric anomaly."""
    beta = e / (1 + np.sqrt(1 - e * e))
    return np.asarray(e * np.sin(anomaly) + 2 * np.arctan2(beta * np.sin(anomaly), 1 - beta * np.cos(anomaly)))


def lead(anomaly: Array, e: Numbers, turns: Numbers) -> Array:
    """kM − ν: how far uniform rotation is ahead of the vertical."""
    return np.asarray((turns - 1) * (anomaly - e * np.sin(anomaly)) - centre(anomaly, e))


def sine_series(sines: Array, angle: Array) -> tuple[Array, Array]:
    """Σ sines[j] sin (j + 1)x and its derivative, by Horner's rule. The angles go on the axis where the terms were."""
    z = np.exp(1j * angle)
    value = derivative = 0 * z * sines[..., :1]
    used = np.flatnonzero((np.abs(sines) > 0).reshape(-1, sines.shape[-1]).any(axis=0))
    for j in range(used.max(initial=-1), -1, -1):
        term = sines[..., j, None]
        value, derivative = (value + term) * z, (derivative + (j + 1) * term) * z
    return value.imag, derivative.real


def _equation(count: int, start: Array, end: Array) -> continuation.Homotopy:
    """The equation at `count` points, while (α, e, k) goes straight from `start` to `end`."""
    j = np.arange(1, count + 1)
    anomaly = np.pi * j / (count + 1)
    sin, cos = np.sin(anomaly), np.cos(anomaly)
    value = np.sin(np.outer(anomaly, j))
    second = -value * j**2
    per_e = -cos[:, None] * second - sin[:, None] * np.cos(np.outer(anomaly, j)) * j

    def system(rows: Array, x: Array, t: Array) -> tuple[Array, Array, Array]:
        change = (end - start)[rows].T[..., None]
        alpha, e, turns = start[rows].T[..., None] + t[:, None] * change
        phi, curvature, by_eccentricity = (np.einsum("ij,rj->ri", matrix, x) for matrix in (value, second, per_e))
        twice = 2 * (phi + lead(anomaly, e, turns))
        torque, stiffness = np.sin(twice) / 2, alpha * np.cos(twice)
        lead_per_e = -sin * (turns + 1 / (np.sqrt(1 - e * e) * (1 - e * cos)))
        return (
            curvature + e * by_eccentricity + alpha * torque,
            second + e[..., None] * per_e + stiffness[..., None] * value,
            change[0] * torque + change[1] * (by_eccentricity + stiffness * lead_per_e),
        )

    return system


def _attempt(count: int, start: Array, end: Array, guess: Array) -> tuple[Array, Array, Array]:
    """With `count` harmonics, correct each guess, and follow the whole path where there is none or it fails."""
    sines, reached = np.pad(guess, ((0, 0), (0, count - guess.shape[1]))), np.ones(len(end))
    status, rows = np.full(len(end), continuation.ARRIVED), np.flatnonzero(np.isfinite(guess[:, 0]))
    if len(rows):
        sines[rows], _ = continuation.correct(
            _equation(count, start, end), rows, sines[rows], reached[rows], reached[rows]
        )
    if len(rows := np.flatnonzero(np.isnan(sines[:, 0]))):
        system = _equation(count, start[rows], end[rows])
        sines[rows], reached[rows], status[rows] = continuation.follow(
            system, np.zeros((len(rows), count)), reached[rows]
        )
    return sines, reached, status


def _refined(start: Array, end: Array) -> PeriodicLibration:
    """Double each path's harmonics until the last of them are negligible."""
    sines, reached = np.full((len(end), 1), np.nan), np.zeros(len(end))
    status, live = np.full(len(end), continuation.STALLED), np.flatnonzero(np.isfinite(end).all(axis=1))
    for count in HARMONICS:
        if not len(live):
            break
        guess, sines = sines, np.pad(sines, ((0, 0), (0, count - sines.shape[1])))
        for rows in np.array_split(live, -(-len(live) * count**2 // _MOST_ENTRIES)):
            sines[rows], reached[rows], status[rows] = _attempt(count, start[rows], end[rows], guess[rows])
        tail, size = np.abs(sines[live, -2:]).max(axis=1), np.abs(sines[live]).max(axis=1)
        arrived = status[live] == continuation.ARRIVED
        sines[live[~(arrived & (tail <= TRUNCATION_TOLERANCE * size))], 0] = np.nan
        # A fold is an extremum along the path, so its error is about the square of the tail.
        live = live[tail > np.where(arrived, CONVERGED, np.sqrt(CONVERGED)) * size]
    status[live] = continuation.STALLED
    return PeriodicLibration(
        sines=np.where((status == continuation.ARRIVED)[:, None], sines, np.nan), reached=reached, status=status
    )


def _followed(start: Array, end: Array) -> PeriodicLibration:
    """Continue the libration from an (α, e, k) at which φ = 0. Designs that have the same path share the work."""
    paths, which = np.unique(np.concatenate([start, end], axis=-1).reshape(-1, 6), axis=0, return_inverse=True)
    solution, which = _refined(paths[:, :3], paths[:, 3:]), which.reshape(end.shape[:-1])
    return PeriodicLibration(
        sines=solution.sines[which], reached=solution.reached[which], status=solution.status[which]
    )


def from_symmetric_body(alpha: Array, e: Array, turns: Numbers) -> PeriodicLibration:
    """The motion that grows out of uniform rotation as B parts from A."""
    return _followed(stack(0.0 * alpha, e, turns), stack(alpha, e, turns))


def from_circular_orbit(alpha: Array, e: Array) -> PeriodicLibration:
    """The once-per-orbit motion that grows out of rest in the orbit's frame as the orbit becomes an ellipse."""
    # At α = 1 it leaves the circle as a cube root, which no step can follow. Up to there the two paths end alike.
    resonant = (alpha > 0.9) & (alpha <= 1 + MARGIN_TOLERANCE) & (e > 0)
    return _followed(stack(np.where(resonant, 0.0, alpha), np.where(resonant, e, 0.0), 1.0), stack(alpha, e, 1.0))


def peak(curve: Callable[[Array], Array], batch: tuple[int, ...]) -> Array:
    """The greatest size of each design's curve between 0 and π. The angles go on a last axis."""
    low, width = np.zeros((*batch, 1)), np.pi
    for _ in range(5):  # each scan is 16 times finer than the last
        angles = low + width * np.linspace(0, 1, _SAMPLES)
        size, step = np.abs(curve(angles)), width / (_SAMPLES - 1)
        low, width = np.take_along_axis(angles, size.argmax(axis=-1)[..., None], axis=-1) - step, 2 * step
    return np.asarray(size.max(axis=-1))


def amplitude(motion: PeriodicLibration) -> Array:
    """The greatest departure from uniform rotation."""
    return peak(lambda anomaly: sine_series(motion.sines, anomaly)[0], np.shape(motion.status))


def swing(motion: PeriodicLibration, e: Array) -> Array:
    """The greatest angle from the vertical, of a body that makes one turn an orbit."""
    each = np.asarray(e)[..., None]
    return peak(lambda anomaly: sine_series(motion.sines, anomaly)[0] - centre(anomaly, each), np.shape(e))


def periapsis_rate(motion: PeriodicLibration, e: Array, turns: Numbers) -> Array:
    """The inertial rate θ̇ at periapsis, over the mean orbit rate."""
    return np.asarray(turns + sine_series(motion.sines, np.zeros(1))[1][..., 0] / (1 - e))
