"""Long runs near a steady motion, by waveform relaxation with an exponential integrator.

Write the full equations as x′ = J x + N(x), where J is their Jacobian at the steady state x = 0. Over one step h,

    x(t + h) = exp(hJ) x(t) + ∫ exp((h − s)J) N(x(t + s)) ds.

N is interpolated through eight neighbouring points of a uniform grid, and the integral is then exact (Hochbruck and
Ostermann, Acta Numerica 19, 2010, section 2.5). Over a window of many steps the path is found by Picard's iteration
(Lelarasmee, Ruehli and Sangiovanni-Vincentelli, IEEE Trans. CAD 1, 1982). Each iteration evaluates the equations at
all the window's points in one call, which for costly equations is many times quicker than stepping through them.

The path that it converges to solves the full equations whatever the error in J. Fast modes cost nothing, and the
method adds no damping of its own, which would hide a slow growth.
"""

import math
from collections.abc import Callable

import numpy as np
from msgspec import structs

from stabcalc.dynamics.motion import Motion
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import REPORTED_PRECISION

BatchRates = Callable[[Array], Array]  # from states (points, variables) to their rates

_STENCIL = 8
# The points of a centred stencil before its step. One-sided stencils amplify noise, so a window takes that many from
# the window before it, and runs on by as many, which are then discarded.
_BEHIND = 3
_LONGEST_WINDOW = 1024  # steps
_MOST_ITERATIONS, _BALANCINGS = 12, 4
_SHORT_WINDOW = 64  # steps: in a shorter one the cost of a call outweighs that of further iterations
_MOST_HALVINGS = 5  # of the step. A motion that needs more is too far from the steady one for this method
_HALVINGS_FOR_DIGITS = 3  # past these, the step is shortened only to keep the error within LOOSE
LOOSE, TIGHT = 2e-6, 1e-9  # tolerances on the error of a step or of a window, over the size of the path
_FULL_SIZE, _MOST_RELIEF = 0.015, 20
_MIDPOINT_ERROR = 1.1e-3  # of interpolation through eight points, over their eighth difference
_ROUNDING = 1e-14  # of a state, in a path of any size
_NUDGE = 1e-5  # about the cube root of a rounding, which is best for a central difference


def _allowed(tolerance: float, size: float) -> float:
    """Return the error allowed in a path of this size. A small one needs fewer digits to keep its invariants."""
    return tolerance * min(max(size, _FULL_SIZE), _MOST_RELIEF * size)


def _jacobian(rates: BatchRates, size: int) -> Array:
    nudges = _NUDGE * np.eye(size)
    return np.asarray((rates(nudges) - rates(-nudges)).T / (2 * _NUDGE))


def without_ringing(motion: Motion, highest: float) -> Motion:
    """The same motion, with kicks that leave out every oscillation faster than `highest` that does not grow.

    Those modes are set where their rates vanish, as in Machenhauer's normal-mode initialisation (Beitr. Phys. Atmos.
    50, 1977). They then follow the slow motion instead of ringing.
    """

    def rates(scaled: Array) -> Array:
        assert motion.batch_rates
        return np.asarray(motion.batch_rates(motion.steady + motion.scale * scaled) / motion.scale)

    def disturb(kick: float) -> Array:
        roots, shapes = np.linalg.eig(_jacobian(rates, len(motion.steady)))
        rings = (np.abs(roots.imag) > highest) & (roots.real < REPORTED_PRECISION * np.abs(roots))
        scaled = (motion.disturb(kick) - motion.steady) / motion.scale
        for _ in range(_BALANCINGS):
            tendencies = np.linalg.lstsq(shapes, rates(scaled[None])[0] + 0j, rcond=None)[0]
            scaled = scaled - (shapes[:, rings] @ (tendencies / roots)[rings]).real
        return np.asarray(motion.steady + motion.scale * scaled)

    return structs.replace(motion, disturb=disturb)


def _weights(J: Array, step: float) -> tuple[Array, Array]:
    """exp(hJ); and the matrices W[a, b] that weigh N at a stencil's point b, for the step that starts at its point a.

    The integrals of the powers of s are the φ functions, which come from one exponential of a larger matrix
    (Al-Mohy and Higham, SIAM J. Sci. Comput. 33, 2011, theorem 2.1).
    """
    from scipy.linalg import expm

    size, powers = len(J), np.arange(_STENCIL)
    augmented = np.eye((_STENCIL + 1) * size, k=size)
    augmented[:size, :size] = step * J
    propagator, *phis = np.split(expm(augmented)[:size], _STENCIL + 1, axis=1)
    moments = np.array([step * math.factorial(power) * phi for power, phi in enumerate(phis)])
    coefficients = np.linalg.inv((powers - powers[:-1, None] + 0.0)[..., None] ** powers)
    return propagator, np.einsum("apb,pij->abij", coefficients, moments)


class Relaxation:
    """The states at whole multiples of `step`, one window at a time."""

    def __init__(self, rates: BatchRates, start: Array, step: float, tolerance: float) -> None:
        self._tolerance = tolerance
        self._rates, self._step, self._jacobian = rates, step, _jacobian(rates, len(start))
        self._halvings, self._window = 0, _SHORT_WINDOW
        self._propagator, self._weights = _weights(self._jacobian, step)
        self.state, self._history = start, np.empty((0, len(start)))

    def _halve_step(self, times: int) -> None:
        self._halvings, self._history = self._halvings + times, self._history[:0]
        self._window = max(self._window >> max(times, 0), _STENCIL)
        self._propagator, self._weights = _weights(self._jacobian, self._step / 2**self._halvings)

    def _response(self, forcing: Array) -> Array:
        """Return the path from the present state, with N equal to this `forcing` at each point of the grid."""
        stencils = np.lib.stride_tricks.sliding_window_view(np.vstack([self._history, forcing]), _STENCIL, axis=0)
        first = np.einsum("abij,jb->ai", self._weights[: _BEHIND - len(self._history)], stencils[0])
        middle = np.tensordot(stencils, self._weights[_BEHIND], axes=([1, 2], [2, 0]))
        last = np.einsum("abij,jb->ai", self._weights[_BEHIND + 1 :], stencils[-1])
        path = np.vstack([self.state, first, middle, last])
        # x[n] = Σ exp((n − k)hJ) path[k], summed over spans that double (Hillis and Steele's scan).
        power, span = self._propagator, 1
        while span < len(path):
            path[span:] += path[:-span] @ power.T
            power, span = power @ power, 2 * span
        return path

    def _converged(self) -> tuple[Array, Array, int] | None:
        """Return the path over one window, N along it, and the count of iterations; or None if they diverge."""
        path, last_change = (
            self._response(np.zeros(((self._window << self._halvings) + 1 + _BEHIND, len(self.state)))),
            np.inf,
        )
        for iteration in range(1, _MOST_ITERATIONS + 1):
            if not np.abs(path).max() < 1:
                break
            forcing = self._rates(path) - path @ self._jacobian.T
            path, previous = self._response(forcing), path
            change, size = np.abs(path - previous)[:-_BEHIND].max(), np.abs(path).max()
            # The iteration contracts by about the same factor each time, which bounds the error that is left.
            left = change * min(change / last_change, 1.0) if iteration > 1 else change
            if left < _allowed(self._tolerance, size) / 10 + _ROUNDING * len(path):
                return path[:-_BEHIND], forcing[:-_BEHIND], iteration
            if iteration > _MOST_ITERATIONS // 2 and not change < last_change:
                break
            last_change = change
        return None

    def advance(self) -> Array | None:
        """Return the states after each step of the next window, or None if the motion has strayed too far."""
        while self._window >= _STENCIL and self._halvings <= _MOST_HALVINGS:
            if (solution := self._converged()) is None:
                self._window //= 2
                continue
            path, forcing, iterations = solution
            error = _MIDPOINT_ERROR * np.abs(np.diff(forcing, _STENCIL, axis=0) @ self._weights[0].sum(axis=0).T).max()
            error, size, states = error - _ROUNDING, np.abs(path).max(), path[:: 2**self._halvings][1:]
            if error > _allowed(self._tolerance if self._halvings < _HALVINGS_FOR_DIGITS else LOOSE, size):
                self._halve_step(1)
                continue
            self._history = forcing[-1 - _BEHIND : -1]
            coarser = self._tolerance if self._halvings <= _HALVINGS_FOR_DIGITS else LOOSE
            if self._halvings and error * 2 ** (_STENCIL + 1) < _allowed(coarser, size):
                self._halve_step(-1)
            steps = self._window << self._halvings
            if steps < (_LONGEST_WINDOW if iterations <= 2 else _SHORT_WINDOW if iterations <= 8 else 0):
                self._window *= 2
            elif iterations > 2 and steps > 2 * _SHORT_WINDOW:
                self._window //= 2
            self.state = path[-1]
            return states
        return None
