"""One trajectory of x′ = f(x), accurate enough for a first guess, by the 5(4) pair of Dormand and Prince.

The coefficients are from J. Comput. Appl. Math. 6, 1980, p. 19. scipy has the same method, but importing its
integrators takes longer than finding a periodic orbit does.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import EPSILON

_A = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_ERROR = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)
_TOLERANCE = 1e-8
_LEAST_SHARE = 1e-4  # of the largest variable, below which no other is measured against its own size

Rates = Callable[[float, list[float]], list[float]]


class Path(Struct, frozen=True):
    times: Array  # (points,), which rise
    states: Array  # (points, n)
    rates: Array

    def at(self, times: Array) -> Array:
        """The states at any times, by Hermite's cubic."""
        i = np.clip(np.searchsorted(self.times, times) - 1, 0, len(self.times) - 2)
        width = np.diff(self.times)[i][..., None]
        s, chord = (times - self.times[i])[..., None] / width, self.states[i + 1] - self.states[i]
        bow = (1 - s) * (width * self.rates[i] - chord) - s * (width * self.rates[i + 1] - chord)
        return np.asarray(self.states[i] + s * chord + s * (1 - s) * bow)


def integrate(f: Rates, start: Array, duration: float, most_steps: int) -> Path | None:
    """The motion from t = 0, backwards if `duration` is negative. It is None if the steps run out or underflow."""
    weights, stages = [np.array(row) for row in _A], np.empty((len(_ERROR), len(start)))
    t, h, x, extent = 0.0, duration / 1024, start, np.abs(start)
    stages[0] = f(t, x.tolist())
    points = [(t, x, stages[0].copy())]
    for _ in range(most_steps):
        last = abs(h) >= abs(duration - t)
        h = duration - t if last else h
        for i, row in enumerate(weights, 1):
            trial = x + h * (row @ stages[:i])
            stages[i] = f(t, trial.tolist())
        size = np.maximum(extent, np.abs(trial))
        error = abs(h) * (np.abs(_ERROR @ stages) / (size + _LEAST_SHARE * size.max() + 1e-300)).max() / _TOLERANCE
        if error <= 1:
            t, x, extent, stages[0] = t + h, trial, size, stages[-1]
            points.append((t, x, stages[0].copy()))
            if last:
                return Path(*map(np.array, zip(*points[:: 1 if h > 0 else -1], strict=True)))
        h *= min(0.9 * (error + 1e-9) ** -0.2, 4.0) if error < 1e3 else 0.2
        if abs(h) < EPSILON * abs(duration):
            break
    return None
