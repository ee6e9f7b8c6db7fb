"""Damped Newton iteration, for many systems of equations at once.

A step is halved until the simplified Newton correction at its end is shorter than the step itself. That is the
natural monotonicity test of Deuflhard (Newton Methods for Nonlinear Problems, 2004, sec. 3.3), and it does not depend
on how the equations are scaled. Where the Jacobian is singular the step is the shortest that solves the linear
equations, so a start that is already one of a family of roots stays where it is.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, Mask, Numbers, defined, norm, ratio, times
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, EPSILON, ROUNDING

MOST_STEPS = 250  # enough for the linear convergence to a root of sixth order
_MOST_DAMPED_STEPS = 50
_MOST_HALVINGS = 30
_TRIALS_AT_ONCE = 2048  # numbers in a batch of trial points that costs little more than one point
_NOISE = 4 * EPSILON  # the rounding error of a residual, relative to its terms
_NEAR_NOISE = 1e3  # times its rounding error: a shorter step is taken whole
_REGULAR = 1e-6  # the least determinant of an equilibrated matrix that is inverted without its singular values
_SHORT = 1e-3  # of the whole path: a step that is part of the final convergence
_UNDETERMINED = 1e-2  # the uncertainty, relative to the whole path, at which a root is no root

# From rows of the batch and their x (rows, n), to F (rows, m), ∂F/∂x (rows, m, n) and the magnitude of F's terms.
Equations = Callable[[Array, Array], tuple[Array, Array, Numbers]]


class Step(Struct, frozen=True, kw_only=True):
    """The linearised problem at the current points of some rows. Arrays have the shape (rows, n)."""

    change: Array  # Newton's step
    noise: Array  # the error of each component that rounding alone can cause
    unit: Array  # the size in which each component is measured
    consistent: Mask  # false for a row that is no root even if its step is short
    # From positions among these rows and trial points, to the correction that this same Jacobian gives there.
    # With none, every step is taken whole.
    simplified: Callable[[Array, Array], Array] | None = None


class Root(Struct, frozen=True):
    x: Array  # NaN where the iteration did not converge
    uncertainty: Array  # of each component

    @property
    def converged(self) -> Array:
        return np.asarray(np.isfinite(self.x).all(axis=-1))


def _reciprocal(size: Array) -> Array:
    return 1 / np.where(size > 0, size, 1.0)


def pseudo_inverse(matrix: Array, unit: Array | None = None, least: float = ROUNDING / 10) -> tuple[Array, Array]:
    """A generalised inverse of each matrix of (rows, m, n), or NaN, and the unit in which it measures each unknown.

    The rows are equilibrated first, and so are the columns unless their `unit` is given. So neither the units of the
    equations nor those of the unknowns decide the rank. Singular values below `least` times the largest are dropped.
    """
    known = defined(matrix)[:, None, None]
    matrix = np.where(known, matrix, 0.0)
    size = np.abs(matrix)
    if unit is None:
        unit = _reciprocal((size * _reciprocal(size.max(axis=-1, keepdims=True))).max(axis=-2))
    weight = _reciprocal((size * unit[:, None, :]).max(axis=-1))
    scaled = weight[:, :, None] * matrix * unit[:, None, :]
    inverse, regular = np.empty_like(scaled.mT), np.zeros(len(scaled), dtype=bool)
    if scaled.shape[-1] == scaled.shape[-2]:
        regular = np.abs(np.linalg.det(scaled)) > _REGULAR
        inverse[regular] = np.linalg.inv(scaled[regular])
    if not regular.all():
        inverse[~regular] = np.linalg.pinv(scaled[~regular], rcond=least)
    return np.where(known, unit[:, :, None] * inverse * weight[:, None, :], np.nan), unit


def _damped(step: Step, x: Array, long: Mask) -> Array:
    """The share of each step that passes the test, or NaN. Where few rows are left, many shares are tried at once."""
    share, trying, length = np.ones(len(x)), np.flatnonzero(long), norm(step.change / step.unit)
    halvings = 0
    while step.simplified and len(trying) and halvings < _MOST_HALVINGS:
        count = min(max(_TRIALS_AT_ONCE // trying.size // x.shape[-1], 1), _MOST_HALVINGS - halvings) if halvings else 1
        shares, rows = 0.5 ** np.arange(halvings, halvings + count), np.repeat(trying, count)
        correction = step.simplified(rows, x[rows] + np.tile(shares, len(trying))[:, None] * step.change[rows])
        passes = (norm(correction / step.unit[rows]) < length[rows]).reshape(-1, count)
        share[trying] = np.where(passes.any(axis=-1), shares[passes.argmax(axis=-1)], np.nan)
        trying, halvings = trying[np.isnan(share[trying])], halvings + count
    return share


def iterate(
    linearise: Callable[[Array, Array, Array], Step], start: Array, scale: Numbers = 0.0, most_steps: int = MOST_STEPS
) -> Root:
    """The iteration itself, for a caller that solves its own linear equations, such as sparse ones.

    `linearise` takes rows of the batch, their points, and the largest size that each component has had.
    """
    x, extent = start.astype(float), np.maximum(np.abs(start), scale)
    uncertainty, live = np.full_like(x, np.nan), np.flatnonzero(np.isfinite(start).all(axis=-1))
    damped = np.zeros(len(x))
    for _ in range(most_steps):
        if not len(live):
            break
        step = linearise(live, x[live], extent[live])
        size = np.abs(step.change)
        done = (size <= step.noise).all(axis=-1)
        uncertainty[live[done & step.consistent]] = step.noise[done & step.consistent]
        share = _damped(step, x[live], (size > _NEAR_NOISE * step.noise).any(axis=-1))
        x[live] += share[:, None] * step.change
        extent[live], damped[live] = np.maximum(extent[live], np.abs(x[live])), damped[live] + (share < 1)
        live = live[~done & (damped[live] < _MOST_DAMPED_STEPS) & np.isfinite(x[live]).all(axis=-1)]
    return Root(np.where(np.isnan(uncertainty), np.nan, x), uncertainty)


def solve(
    equations: Equations,
    start: Array,
    scale: Numbers = 0.0,
    most_steps: int = MOST_STEPS,
    residual_only: Callable[[Array, Array], Array] | None = None,
) -> Root:
    """The root that is reached from each row of `start` (rows, n), to rounding.

    `scale` is the size of each unknown, where that is known and the start does not show it. `residual_only` gives F
    alone, which is all that the trial of a shortened step needs.
    """
    residual_at = residual_only or (lambda rows, x: equations(rows, x)[0])
    previous = np.full(start.shape, np.inf)

    def linearise(rows: Array, x: Array, extent: Array) -> Step:
        residual, jacobian, terms = equations(rows, x)
        inverse, unit = pseudo_inverse(jacobian)
        rounding = _NOISE * (terms + times(np.abs(jacobian), extent))
        # Close to a family of roots the Jacobian loses rank at once, and rounding would push the step along the family.
        last_step, previous[rows] = np.abs(x - previous[rows]), x
        surge = times(np.abs(inverse), rounding).max(axis=-1) > 10 * last_step.max(axis=-1) + CONVERGED * extent.max(
            axis=-1
        )
        if (surge := surge & (last_step.max(axis=-1) < _SHORT * extent.max(axis=-1))).any():
            inverse[surge] = pseudo_inverse(jacobian[surge], least=DOUBLE_ROOT_TOLERANCE)[0]
        change, noise = -times(inverse, residual), times(np.abs(inverse), rounding) + _NOISE * extent
        noise += EPSILON * unit * ratio(noise, unit).max(axis=-1, keepdims=True)  # the solution mixes the components
        unmet = np.abs(residual) - times(np.abs(jacobian), noise)
        at_start = (x == start[rows]).all(axis=-1)
        # A force that fades with distance is lost in rounding somewhere, and that is not a root.
        determined = at_start | (noise.max(axis=-1) <= _UNDETERMINED * extent.max(axis=-1))
        # At a multiple root a component that has reached its noise waits for the others, or that noise would grow.
        waits = (np.abs(change) <= noise) & (noise > DOUBLE_ROOT_TOLERANCE * extent.max(axis=-1, keepdims=True))
        change = np.where(waits & (np.abs(change) > noise).any(axis=-1, keepdims=True), 0.0, change)
        return Step(
            change=np.where((at_start & (np.abs(change) <= noise).all(axis=-1))[:, None], 0.0, change),
            noise=noise,
            unit=unit,
            consistent=determined & (unmet <= _NEAR_NOISE * rounding).all(axis=-1),
            simplified=lambda some, trial: times(inverse[some], residual_at(rows[some], trial)),
        )

    root = iterate(linearise, start, scale, most_steps)
    # A component that rounding cannot tell from zero is zero, as a symmetry usually makes it.
    negligible = np.abs(root.x) <= np.minimum(8 * root.uncertainty, ROUNDING * _reach(root.x, start, scale))
    return Root(np.where(negligible, 0.0, root.x), root.uncertainty)


def _reach(x: Array, start: Array, scale: Numbers) -> Array:
    return np.asarray(np.maximum(np.maximum(np.abs(x), np.abs(start)), scale).max(axis=-1, keepdims=True))
