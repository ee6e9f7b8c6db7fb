"""The rightmost roots of a feedback loop with an exact delay, and a proof that no unstable one is missing.

The eigenvalues of the loop with a Padé approximant are only first guesses. They are refined together on the true
characteristic function by the method of Ehrlich and Aberth (Aberth, Math. Comp. 27, 1973), which keeps two guesses
from reaching one root. The argument principle then counts the roots in the right half plane that are not among them.
"""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.feedback import Loop, closed_matrix
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.tolerances import (
    CONVERGED,
    DOUBLE_ROOT_TOLERANCE,
    MARGIN_TOLERANCE,
    ROUNDING,
    TRUNCATION_TOLERANCE,
)

_NAN = complex(np.nan, np.nan)
_MOST_ITERATIONS, _PATIENCE = 120, 50  # after the second, a root that only wanders in its rounding error is accepted
_FAR_LEFT = -2.0  # Re λ τ. A loop around a rigid body always has a root to the right of this
_LIGHT = 0.6  # a damping ratio
_STIFF = 1e5  # the ratio of the roots' sizes past which the eigenvalue solver blurs the slow ones
_GREATEST_TURN = 2.0  # radians between two samples, past which the phase cannot be followed


class Roots(Struct, frozen=True):
    """The arrays are (batch, roots), with the rightmost first and NaN as padding."""

    values: Array
    error_bound: Array  # of each real part
    # Lightly damped guesses that were not refined. A mode that decays within the delay still resonates near its guess.
    resonances: Array

    @property
    def landmarks(self) -> Array:
        """The points near which the frequency response changes quickly."""
        return np.hstack([self.values, self.resonances])


def _correction(loop: Loop, poles: Array, guesses: Array, s: Array, step: Array) -> Array:
    """Return Aberth's correction to each of `s`, which are some of the `guesses`, by a difference over `step`.

    Guesses that coincide are a multiple root, as identical axes have, and move as one.
    """
    denominator, numerator = loop.returned(np.hstack([s, s + step]))
    here, there = np.split(denominator[:, 0] + numerator[:, 0], 2, axis=-1)
    apart = s[..., None] - guesses[:, None]
    same = np.abs(apart) <= MARGIN_TOLERANCE * np.abs(s)[..., None]
    others = np.where(same | np.isnan(apart), 1.0, 1 + step[..., None] / apart).prod(axis=-1)
    ratio = there / here * (1 + step[..., None] / (s[..., None] - poles[:, None])).prod(axis=-1) / others
    return np.where(here == 0, 0.0, step / (ratio ** (1 / same.sum(axis=-1)) - 1))


def _refined(loop: Loop, poles: Array, guesses: Array, wanted: Array) -> tuple[Array, Array]:
    """Refine the `wanted` guesses. Return them all, with the size of each one's last correction."""
    # A small turn off the real axis lets two real guesses become a complex pair, and the reverse.
    roots = np.where(wanted, guesses * (1 + 1j * MARGIN_TOLERANCE), guesses)
    last, live = np.where(wanted, np.abs(guesses), 0.0), wanted.copy()
    for iteration in range(_MOST_ITERATIONS):
        if not len(rows := np.flatnonzero(live.any(axis=-1))):
            break
        columns = np.argsort(~live[rows], axis=-1, kind="stable")[:, : live.sum(axis=-1).max()]
        at = rows[:, None], columns
        s, size = roots[at], np.abs(roots[at])
        step = np.clip(last[at] / 1000, 10 * ROUNDING * size, DOUBLE_ROOT_TOLERANCE * size)
        change = _correction(take(loop, rows), poles[rows], roots[rows], s, step)
        roots[at], last[at] = np.where(live[at], s - change, s), np.where(live[at], np.abs(change), last[at])
        live[at] &= last[at] > (CONVERGED if iteration < _PATIENCE else TRUNCATION_TOLERANCE / 10) * size
    return roots, last


def _symmetric(values: Array, error_bound: Array) -> tuple[Array, Array]:
    """Rebuild the lower half plane from the upper, so that the roots are exact conjugates, and sort them."""
    values = np.where(np.abs(values.imag) <= 10 * DOUBLE_ROOT_TOLERANCE * np.abs(values), values.real, values)
    values = np.hstack([np.where(values.imag >= 0, values, _NAN), np.where(values.imag > 0, values.conj(), _NAN)])
    order = np.argsort(-values.real, axis=-1, kind="stable")[:, : max(np.isfinite(values).sum(axis=-1).max(), 1)]
    return np.take_along_axis(values, order, axis=-1), np.take_along_axis(np.tile(error_bound, 2), order, axis=-1)


def rightmost(loop: Loop, order: int, *, far: bool = False) -> Roots:
    """Find the roots from a Padé approximant of this order, which is 0 for a loop with no delay.

    Roots that decay within a fraction of the delay are left out, unless `far` asks for all that the order can reach.
    """
    guesses, poles = np.linalg.eigvals(closed_matrix(loop.plant, loop.controller, order)) + 0j, loop.poles()
    size, delay = np.abs(guesses), loop.controller.delay[:, None]
    noise = ROUNDING / 10 * size.max(axis=-1, keepdims=True)
    zero = size <= DOUBLE_ROOT_TOLERANCE * loop.rate[:, None]
    # A mode that no loop can see keeps the root that it has with the angles held, whatever the delay.
    candidates = np.hstack([poles, np.full((len(poles), 1), np.inf)])
    nearest = np.take_along_axis(candidates, np.abs(guesses[..., None] - candidates[:, None]).argmin(axis=-1), axis=-1)
    hidden = np.abs(guesses - nearest) <= 10 * CONVERGED * size + np.minimum(noise, MARGIN_TOLERANCE * size)
    guesses = np.where(zero, 0.0, np.where(hidden, nearest, guesses))
    kept = hidden | (guesses.real * delay > _FAR_LEFT) | (far & (size * delay < order + 1))
    stiff = size.max(axis=-1, keepdims=True) > _STIFF * np.where(zero, np.inf, size).min(axis=-1, keepdims=True)
    wanted = kept & ~zero & ~hidden & (stiff | (order > 0))
    roots, last = _refined(loop, poles, guesses, wanted)
    zero |= np.abs(roots) <= DOUBLE_ROOT_TOLERANCE * loop.rate[:, None]
    converged = zero | (kept & (last <= TRUNCATION_TOLERANCE * np.abs(roots)))
    error_bound = CONVERGED * np.abs(roots) + np.where(wanted, 2 * last, np.minimum(noise, MARGIN_TOLERANCE * size))
    resonant = ~converged & (np.abs(guesses.real) < _LIGHT * size)
    resonances = np.where(resonant, 1j * guesses.imag - np.abs(guesses.real), _NAN)
    values = np.where(zero, 0.0, np.where(converged, roots, _NAN))
    return Roots(*_symmetric(values, error_bound), _symmetric(resonances, error_bound)[0])


def is_complete(loop: Loop, roots: Roots, frequencies: Array, determinant: Array) -> Array:
    """Tell whether the roots include all those in the right half plane, by the argument principle.

    `determinant` is det(Z + diag c) at the sorted `frequencies` (batch, points), which must span the loop's dynamics.
    Multiplied by its poles and divided by the landmarks, it has no pole to the right and tends to a power of s.
    If it has no zero to the
    right, its phase turns by a right angle for each degree of that power (Mikhailov's criterion).
    """
    s, poles, phasor = 1j * frequencies, loop.poles(), determinant / np.abs(determinant)
    factors = [*((pole, False) for pole in poles.T), *((root, True) for root in roots.landmarks.T)]
    for count, (point, divides) in enumerate(factors):
        factor = s - point[:, None]
        factor[np.isnan(point)] = 1.0
        phasor *= factor.conj() if divides else factor
        if count % 8 == 7:
            phasor /= np.abs(phasor)
    turns = np.angle(phasor[:, 1:] * phasor[:, :-1].conj())
    degree = 6 + poles.shape[-1] - np.isfinite(roots.landmarks).sum(axis=-1)
    missing = degree / 2 - turns.sum(axis=-1) / np.pi
    return np.asarray((np.abs(missing) < 0.4) & (np.abs(turns).max(axis=-1) < _GREATEST_TURN))
