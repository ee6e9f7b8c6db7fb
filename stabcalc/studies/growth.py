"""The growth rate of a disturbance, measured from its samples alone.

The slope of its logarithm would be misled by slow beats, and by two modes of almost one rate. So a linear map is
fitted from each sample to a later one, and the rate comes from that map's eigenvalues.
"""

import numpy as np

from stabcalc.numerics.arrays import Array

_PRESENT = 0.03  # of the largest mode: a root with less of the last sample only fits noise
_HARMONIC = 1.7  # times the dominant rate. The square of a growing mode has twice its rate
_RANK = 1e-7  # a direction with less of the samples than this is the integrator's error
_FITS = 2e-3  # the residual at which a recurrence is long enough
_MOST_TERMS = 6  # in a recurrence: the modes of a rigid body
_LAGS = 12  # to a window. A long lag parts close roots, and a short one leaves more pairs to fit


def envelope_rate(deviation: Array, step: float) -> float:
    """The growth rate between the peaks of the two halves of a run. It is near zero for a bounded motion."""
    half = len(deviation) // 2
    return float(np.log(deviation[half:].max() / deviation[:half].max()) / (half * step)) if half else np.nan


def _leading(roots: Array, shares: Array, interval: float) -> float:
    """The greatest rate among the modes that are present, less the harmonics of a dominant mode that grows."""
    rates = np.log(np.abs(roots) + np.finfo(float).tiny) / interval
    dominant = rates[shares.argmax()]
    is_harmonic = (dominant > 0) & (rates > _HARMONIC * dominant) & (shares < shares.max() / 2)
    return float(np.fmax.reduce(rates[(shares >= _PRESENT * shares.max()) & ~is_harmonic], initial=np.nan))


def steady_rate(offsets: Array, step: float) -> float:
    """About a steady motion one matrix carries every sample forward.

    It is fitted by dynamic mode decomposition (Schmid, J. Fluid Mech. 656, 2010, p. 5).
    """
    lag = max(len(offsets) // _LAGS, 1)
    size = np.linalg.norm(offsets[lag:], axis=1, keepdims=True)
    roots, shapes = np.linalg.eig(np.linalg.lstsq(offsets[:-lag] / size, offsets[lag:] / size, rcond=_RANK)[0].T)
    return _leading(roots, np.abs(np.linalg.lstsq(shapes, offsets[-1] + 0j, rcond=None)[0]), lag * step)


def _recurrence_rate(signal: Array, size: Array, lag: int, step: float) -> float:
    """Prony's method: a sum of n exponentials obeys a recurrence of order n. The shortest that fits is used."""
    for order in range(1, min((len(signal) - 2) // lag, _MOST_TERMS) + 1):
        windows = [slice(i * lag, len(signal) - (order - i) * lag) for i in range(order + 1)]
        weight = np.max([size[window] for window in windows], axis=0)
        history, latest = np.stack([signal[w] / weight for w in windows[:-1]], axis=1), signal[windows[-1]] / weight
        coefficients = np.linalg.lstsq(history, latest, rcond=None)[0]
        if np.linalg.norm(history @ coefficients - latest) < _FITS * np.linalg.norm(latest):
            roots = np.roots([1, *-coefficients[::-1]])
            last = signal[-1 - (order - 1) * lag :: lag] + 0j
            amplitudes = np.linalg.lstsq(np.vander(roots, increasing=True).T, last, rcond=None)[0]
            return _leading(roots, np.abs(amplitudes * roots ** (order - 1)), lag * step)
    if lag < len(size) <= 2 * lag:  # the rate varies over a period, and only a whole one gives its mean
        return float(np.log(size[-1] / size[-1 - lag]) / (lag * step))
    return float(np.polyfit(step * np.arange(len(size)), np.log(size), 1)[0])


def periodic_rate(offsets: Array, step: float, samples_a_period: int) -> float:
    """About a periodic motion that matrix changes with the phase, but each variable's recurrence does not."""
    size, late = (
        np.linalg.norm(offsets, axis=1),
        np.abs(offsets[-max(samples_a_period, len(offsets) // 4) :]).max(axis=0),
    )
    lag = samples_a_period * max(len(offsets) // (_LAGS * samples_a_period), 1)
    return max(_recurrence_rate(offsets[:, i], size, lag, step) for i in np.flatnonzero(late >= 0.1 * late.max()))


def multipliers(offsets: Array, lag: int) -> Array:
    """The roots of the one matrix that carries each sample `lag` further, in the directions that the samples span.

    This is exact dynamic mode decomposition: with the earlier samples X = U S Vᵀ and the later Y, they are the
    eigenvalues of S⁻¹ Uᵀ Y V.
    """
    U, S, Vt = np.linalg.svd(offsets[:-lag], full_matrices=False)
    rank = int((_RANK * S[0] < S).sum())
    return np.asarray(np.linalg.eigvals(U[:, :rank].T @ offsets[lag:] @ Vt[:rank].T / S[:rank, None]), complex)
