"""The growth rate of a disturbance, measured from its samples alone."""

import numpy as np

from stabcalc.mechanics.arrays import Array

_MOST_TERMS = 6


def envelope_rate(deviation: Array, step: float) -> float:
    """From the peaks of the first half and the second. It is near zero for a bounded motion."""
    half = len(deviation) // 2
    return float(np.log(deviation[half:].max() / deviation[:half].max()) / (half * step)) if half else np.nan


def exponential_rate(offsets: Array, step: float, multiple: int = 1) -> float:
    """The rate of the leading exponential in a vector signal, by Prony's method.

    A sum of n exponentials obeys a recurrence of order n, whose roots give their rates however slowly they beat.
    The shortest recurrence that fits is used. Its lag is a `multiple` of the step: a period of any forcing.
    """
    size = np.linalg.norm(offsets, axis=1)
    lag = multiple * max(len(offsets) // (2 * _MOST_TERMS * multiple), 1)
    for order in range(1, _MOST_TERMS + 1):
        count = len(offsets) - order * lag
        if count < 2:
            break
        weight = np.max([size[i * lag : i * lag + count] for i in range(order + 1)], axis=0)[:, None]
        *earlier, latest = ((offsets[i * lag : i * lag + count] / weight).ravel() for i in range(order + 1))
        history = np.stack(earlier, axis=1)
        coefficients = np.linalg.lstsq(history, latest, rcond=None)[0]
        if np.linalg.norm(history @ coefficients - latest) < 2e-3 * np.linalg.norm(latest):
            roots = np.roots([1, *-coefficients[::-1]])
            # A root that only fits noise has no share in the signal's last samples.
            powers = np.vander(roots, increasing=True).T
            amplitudes = np.linalg.lstsq(powers, offsets[-1 - (order - 1) * lag :: lag], rcond=None)[0]
            shares = np.linalg.norm(amplitudes, axis=1) * np.abs(roots) ** (order - 1)
            return float(np.log(np.abs(roots[shares > 0.03 * shares.max()]).max()) / (lag * step))
    return float(np.polyfit(step * np.arange(len(size)), np.log(size), 1)[0])


def slowest_decay(offsets: Array, step: float) -> float:
    """From the linear map that best carries each sample to a later one. It tells apart modes of almost one rate."""
    lag = len(offsets) // 64 + 1
    carried = np.linalg.lstsq(offsets[:-lag], offsets[lag:], rcond=1e-6)[0]
    return float(np.log(np.abs(np.linalg.eigvals(carried)).max()) / (lag * step))
