"""The growth rate of a disturbance, measured from its samples alone.

The slope of its logarithm would be misled by slow beats, and by two modes of almost one rate. So a linear rule is
fitted from each sample to a later one, and the rate comes from that rule's roots.
"""

import numpy as np

from stabcalc.mechanics.arrays import Array


def envelope_rate(deviation: Array, step: float) -> float:
    """From the peaks of the first half and the second. It is near zero for a bounded motion."""
    half = len(deviation) // 2
    return float(np.log(deviation[half:].max() / deviation[:half].max()) / (half * step)) if half else np.nan


def _leading(roots: Array, shares: Array, interval: float) -> float:
    """A root that only fits noise has no share in the last sample."""
    return float(np.log(np.abs(roots[shares >= 0.03 * shares.max()]).max()) / interval)


def steady_rate(offsets: Array, step: float) -> float:
    """About a steady motion one matrix carries every sample forward: dynamic mode decomposition."""
    lag = max(len(offsets) // 12, 1)
    size = np.linalg.norm(offsets[lag:], axis=1, keepdims=True)
    roots, shapes = np.linalg.eig(np.linalg.lstsq(offsets[:-lag] / size, offsets[lag:] / size, rcond=1e-7)[0].T)
    return _leading(roots, np.abs(np.linalg.lstsq(shapes, offsets[-1] + 0j, rcond=None)[0]), lag * step)


def _recurrence_rate(signal: Array, size: Array, lag: int, step: float) -> float:
    """Prony's method: a sum of n exponentials obeys a recurrence of order n. The shortest that fits is used."""
    for order in range(1, min((len(signal) - 2) // lag, 6) + 1):
        windows = [slice(i * lag, len(signal) - (order - i) * lag) for i in range(order + 1)]
        weight = np.max([size[window] for window in windows], axis=0)
        history, latest = np.stack([signal[w] / weight for w in windows[:-1]], axis=1), signal[windows[-1]] / weight
        coefficients = np.linalg.lstsq(history, latest, rcond=None)[0]
        if np.linalg.norm(history @ coefficients - latest) < 2e-3 * np.linalg.norm(latest):
            roots = np.roots([1, *-coefficients[::-1]])
            last = signal[-1 - (order - 1) * lag :: lag] + 0j
            amplitudes = np.linalg.lstsq(np.vander(roots, increasing=True).T, last, rcond=None)[0]
            return _leading(roots, np.abs(amplitudes * roots ** (order - 1)), lag * step)
    return float(np.polyfit(step * np.arange(len(size)), np.log(size), 1)[0])


def periodic_rate(offsets: Array, step: float, samples_a_period: int) -> float:
    """About a periodic motion that matrix changes with the phase, but each variable's recurrence does not."""
    size, late = (
        np.linalg.norm(offsets, axis=1),
        np.abs(offsets[-max(samples_a_period, len(offsets) // 4) :]).max(axis=0),
    )
    lag = samples_a_period * max(len(offsets) // (12 * samples_a_period), 1)
    return max(_recurrence_rate(offsets[:, i], size, lag, step) for i in np.flatnonzero(late >= 0.1 * late.max()))
