"""The periodic motions of a periodically forced System, and their monodromy matrices.

The motion solves a boundary value problem over one period, by Gauss–Legendre collocation (Ascher, Mattheij and
Russell, Numerical Solution of Boundary Value Problems for ODEs, 1995, ch. 5). The mesh has a point at each of the
system's `breaks`, so a jump in time costs no accuracy. The steps are halved until two meshes agree. Nothing is
assumed of the system: it may be damped, and need not be reversible.
"""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.numerics import collocation, newton
from stabcalc.numerics.arrays import Array, defined, diagonal, finite, norm, outer, put, take, times
from stabcalc.numerics.collocation import STAGES
from stabcalc.numerics.inexact import Inexact, balancing
from stabcalc.numerics.quadrature import gauss, interpolation
from stabcalc.numerics.tolerances import CONVERGED, EPSILON, MARGIN_TOLERANCE, ROUNDING

MOST_STEPS = 1 << 12  # in each stretch between breaks
_FIRST_MESHES = (4, 32)  # the numbers of steps on which a motion that is not a state of rest is sought
_MOST_NEWTON_STEPS = 30
_AT_ONCE = 1 << 22  # entries of the collocation matrices that are in memory at a time


class PeriodicMotion(Struct, frozen=True, kw_only=True):
    """Everything but the period is NaN where no motion was found."""

    period: Array
    start: Array  # the state at t = 0
    at_rest: Array  # whether the state is the same at all times
    extent: Array  # the largest size of each state over the period
    monodromy: Inexact  # divided by e^excess
    excess: Array  # zero, unless the monodromy matrix would overflow or underflow
    contraction: Inexact  # ∫ tr(∂f/∂x) dt, which is the logarithm of its determinant (Liouville)


class Mesh(Struct, frozen=True):
    """Values on it have the shape (batch, steps, 1 + STAGES, n): each step's start, and then its stages."""

    times: Array  # (batch, steps, 1 + STAGES)
    widths: Array  # (batch, steps)


def mesh(instance: Instance, count: int) -> Mesh:
    """`count` equal steps in each stretch between the system's breaks."""
    period = period_of(instance)[:, None]
    breaks = np.sort(np.nan_to_num(instance.constants(instance.system.breaks)) % period, axis=-1)
    widths = np.repeat(np.diff(breaks, prepend=0.0, append=period) / count, count, axis=-1)
    starts = np.cumsum(widths, axis=-1) - widths
    return Mesh(starts[..., None] + widths[..., None] * np.append(0.0, gauss(STAGES)[0]), widths)


def period_of(instance: Instance) -> Array:
    period = instance.system.period
    return instance.constants([np.nan if period is None else period])[..., 0]


def _point(time: Array, states: Array) -> Array:
    return np.concatenate([time[..., None], states], axis=-1)


def _rates(instance: Instance, time: Array, states: Array) -> Array:
    return instance.at((TIME, *instance.system.states), _point(time, states), instance.system.rates)[0]


def _linearised(instance: Instance, grid: Mesh, values: Array) -> tuple[Array, Array, Array]:
    """f and ∂f/∂x at the stages, and the rounding error of f."""
    system, stages = instance.system, values[:, :, 1:]
    point = _point(grid.times[:, :, 1:], stages)
    (rates, jacobian), (terms, _) = instance.with_terms((TIME, *system.states), point, system.rates, system.jacobian)
    return rates, jacobian, 4 * EPSILON * (terms + times(np.abs(jacobian), np.abs(stages)))


def _residual(grid: Mesh, values: Array, rates: Array) -> Array:
    """Of the continuity between steps, in the place of each start, and of the collocation equations."""
    _, a, weights = collocation.tableau()
    rise = values[:, :, 1:] - values[:, :, :1]
    jump = np.roll(values[:, :, 0], -1, axis=1) - values[:, :, 0] - weights @ rise
    return np.concatenate([jump[:, :, None], rise - grid.widths[..., None, None] * (a @ rates)], axis=2)


class _Condensed(Struct, frozen=True):
    """The linearised collocation equations, reduced step by step to n equations for the state at t = 0."""

    stage_inverse: Array  # (batch, steps, STAGES n, STAGES n)
    from_start: Array  # (batch, steps, STAGES, n, n)
    maps: Array  # (batch, steps, n, n)
    closing: Array  # the pseudo-inverse of 1 − monodromy

    def correction(self, residual: Array) -> tuple[Array, Array]:
        """Newton's step, and the gap that it leaves after one period."""
        shape, weights = residual[:, :, 1:].shape, collocation.tableau()[2]
        inner = -times(self.stage_inverse, residual[:, :, 1:].reshape(*shape[:2], -1)).reshape(shape)
        pushes = weights @ inner - residual[:, :, 0]

        def marched(start: Array) -> list[Array]:
            states = [start]
            for k in range(shape[1]):
                states.append(times(self.maps[:, k], states[-1]) + pushes[:, k])
            return states

        *starts, end = marched(times(self.closing, marched(np.zeros_like(pushes[:, 0]))[-1]))
        first = np.stack(starts, axis=1)[:, :, None]
        return np.concatenate([first, times(self.from_start, first) + inner], axis=2), end - starts[0]


def _condensed(grid: Mesh, jacobian: Array, scales: Array) -> _Condensed:
    count = jacobian.shape[-1]
    feedback = collocation.integrating(jacobian * grid.widths[..., None, None, None], 1.0)
    inverse = np.linalg.inv(finite(np.eye(STAGES * count) - feedback))
    from_start = inverse.reshape(*jacobian.shape[:-1], STAGES, count).sum(axis=-2)
    maps = collocation.step_map(from_start)
    monodromy, excess = collocation.product(maps * outer(1 / scales, scales)[:, None])
    left, singular, right = np.linalg.svd(
        finite(np.eye(count) - monodromy * np.exp(np.minimum(excess, 0))[:, None, None])
    )
    regular = singular > MARGIN_TOLERANCE + ROUNDING * singular[:, :1]
    closing = right.mT / np.where(regular, singular, np.inf)[:, None, :] @ left.mT * outer(scales, 1 / scales)
    return _Condensed(inverse, from_start, maps, np.where((excess <= 0)[:, None, None], closing, np.nan))


def _solved(instance: Instance, grid: Mesh, guess: Array) -> Array:
    """The collocation solution that Newton's method reaches from a guess, or NaN."""

    def linearise(rows: Array, flat: Array, extent: Array) -> newton.Step:
        some, mine, shape = take(instance, rows), take(grid, rows), (-1, *guess.shape[1:])
        values = flat.reshape(shape)
        rates, jacobian, rounding = _linearised(some, mine, values)
        scales = balancing(np.abs(jacobian).mean(axis=(1, 2)))
        linear = _condensed(mine, jacobian, scales)
        change, gap = linear.correction(_residual(mine, values, rates))
        size = np.maximum(extent.reshape(shape).max(axis=(1, 2)), some.scales)
        noise = 10 * CONVERGED * size + ROUNDING * scales * (size / scales).max(axis=-1, keepdims=True)
        noise += 100 * rounding.max(axis=(1, 2)) * mine.widths.sum(axis=-1, keepdims=True)

        def simplified(among: Array, trial: Array) -> Array:
            there, values = take(mine, among), trial.reshape(shape)
            residual = _residual(there, values, _rates(take(some, among), there.times[:, :, 1:], values[:, :, 1:]))
            return take(linear, among).correction(residual)[0].reshape(trial.shape)

        repeats = flat.shape[-1] // size.shape[-1]
        return newton.Step(
            change=np.where(defined(jacobian.sum(axis=(1, 2)))[:, None], change.reshape(flat.shape), np.nan),
            noise=np.tile(noise, repeats),
            unit=np.tile(scales, repeats),
            consistent=(np.abs(gap) <= 100 * noise).all(axis=-1),
            simplified=simplified,
        )

    flat = guess.reshape(len(guess), -1)
    return newton.iterate(linearise, flat, most_steps=_MOST_NEWTON_STEPS).x.reshape(guess.shape)


def _constant(instance: Instance, grid: Mesh) -> Array:
    return np.array(np.broadcast_to(instance.near[:, None, None], (*grid.times.shape, instance.near.shape[-1])))


def _integrated(instance: Instance, grid: Mesh) -> Array:
    """A guess from the motion that starts at `near`, by the classical Runge–Kutta method."""
    time, states = grid.times.reshape(len(grid.times), -1), [instance.near]
    for t, h in zip(time.T, np.diff(time).T, strict=False):
        slopes = [_rates(instance, t, states[-1])]
        for share in (0.5, 0.5, 1.0):
            slopes.append(_rates(instance, t + share * h, states[-1] + share * h[:, None] * slopes[-1]))
        states.append(states[-1] + h[:, None] * (slopes[0] + 2 * (slopes[1] + slopes[2]) + slopes[3]) / 6)
    return np.stack(states, axis=1).reshape(*grid.times.shape, -1)


def _nearest(instance: Instance, grid: Mesh) -> Array:
    """Of the motions that the two guesses lead to, the one that starts nearer to `near`."""
    first, second = (_solved(instance, grid, guess(instance, grid)) for guess in (_integrated, _constant))
    size = np.fmax(np.abs(first), np.abs(second)).max(axis=(1, 2)) + np.finfo(float).tiny
    a, b = (norm((each[:, 0, 0] - instance.near) / size) for each in (first, second))
    return np.where((np.isnan(a) | (b < a))[:, None, None, None], second, first)


def _halved(values: Array) -> Array:
    """The collocation polynomials on a mesh of twice as many steps."""
    nodes = np.append(0.0, gauss(STAGES)[0])
    finer = interpolation(nodes, np.concatenate([nodes, 1 + nodes]) / 2) @ values
    return np.asarray(finer.reshape(len(values), -1, *values.shape[2:]))


def _on_mesh(instance: Instance, grid: Mesh, values: Array, resting: bool) -> PeriodicMotion:
    """The motion with these values. Its errors are those of rounding alone."""
    rates, jacobian, rounding = _linearised(instance, grid, values)
    scales = balancing(np.abs(jacobian).mean(axis=(1, 2)))
    scaled = jacobian * grid.widths[..., None, None, None] * outer(1 / scales, scales)[:, None, None]
    monodromy, excess = collocation.product(collocation.steps(scaled, 1.0)[1])
    largest = np.abs(monodromy).max(axis=(-2, -1), keepdims=True) * outer(scales, 1 / scales)
    monodromy = monodromy * outer(scales, 1 / scales)
    trace = diagonal(jacobian) * (grid.widths[..., None] * gauss(STAGES)[1])[..., None]
    return PeriodicMotion(
        period=grid.widths.sum(axis=-1),
        start=values[:, 0, 0].copy(),
        at_rest=np.asarray(resting & (np.abs(rates) <= rounding).all(axis=(1, 2, 3))),
        extent=np.abs(values).max(axis=(1, 2)),
        monodromy=Inexact(monodromy, largest, collocation.STEP_ROUNDING * grid.widths.shape[-1] * largest),
        excess=excess,
        contraction=Inexact.exact(trace).map(lambda each: each.sum(axis=(1, 2, 3))),
    )


def _refine(
    instance: Instance,
    rows: Array,
    count: int,
    values: Array | None,
    coarse: PeriodicMotion | None,
    into: PeriodicMotion,
) -> None:
    """Solve these `rows` with `count` steps, and go on to finer meshes. No `values` means a state of rest."""
    entries = len(rows) * count * (1 + len(instance.system.breaks)) * (STAGES * instance.near.shape[-1]) ** 2
    if len(rows) > 1 and entries > _AT_ONCE:
        for half in np.array_split(np.arange(len(rows)), 2):
            _refine(instance, rows[half], count, take(values, half), take(coarse, half), into)
        return
    if not len(rows) or count > MOST_STEPS or entries > 64 * _AT_ONCE:
        return
    some = take(instance, rows)
    grid = mesh(some, count)
    if values is not None:
        values = _solved(some, grid, values)
    fine = _on_mesh(some, grid, _constant(some, grid) if values is None else values, values is None)
    going = defined(fine.monodromy.value) & (fine.at_rest | (values is not None))
    if coarse is not None:
        matrix = fine.monodromy
        change = np.abs(matrix.value - coarse.monodromy.value * np.exp(coarse.excess - fine.excess)[:, None, None])
        truncation = (change / matrix.terms).max(axis=(-2, -1)) / collocation.GAIN
        drift = np.abs(fine.start - coarse.start) / collocation.GAIN
        done = (
            going
            & (truncation <= CONVERGED)
            & (drift <= CONVERGED * fine.extent.max(axis=-1, keepdims=True)).all(axis=-1)
        )
        # The gain is less where the equations are not smooth, so the error bound assumes only a part of it.
        matrix.error[:] += 100 * truncation[:, None, None] * matrix.terms
        fine.contraction.error[:] += np.abs(fine.contraction.value - coarse.contraction.value)
        put(into, rows[done], take(fine, done))
        going &= ~done
    _refine(
        instance, rows[going], 2 * count, None if values is None else _halved(values)[going], take(fine, going), into
    )


def find(instance: Instance) -> PeriodicMotion:
    """The motion with the system's period whose state at t = 0 is nearest `near`."""
    size, count = instance.near.shape
    motion = PeriodicMotion(
        period=period_of(instance),
        start=np.full((size, count), np.nan),
        at_rest=np.zeros(size, dtype=bool),
        extent=np.full((size, count), np.nan),
        monodromy=Inexact(*np.full((3, size, count, count), np.nan)),
        excess=np.full(size, np.nan),
        contraction=Inexact(*np.full((3, size), np.nan)),
    )
    _refine(instance, np.arange(size), 1, None, None, motion)
    for steps in _FIRST_MESHES:
        waiting = np.flatnonzero(np.isnan(motion.excess))
        for rows in np.array_split(waiting, 1 + len(waiting) * steps * (STAGES * count) ** 2 // _AT_ONCE):
            if len(rows):
                values = _nearest(some := take(instance, rows), mesh(some, steps))
                solved = np.isfinite(values).all(axis=(1, 2, 3))
                _refine(instance, rows[solved], steps, values[solved], None, motion)
    return motion
