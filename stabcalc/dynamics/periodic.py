"""The periodic motions of a periodically forced System, and their monodromy matrices.

The motion solves a boundary value problem over one period, by Gauss–Legendre collocation (Ascher, Mattheij and
Russell, Numerical Solution of Boundary Value Problems for ODEs, 1995, ch. 5). The mesh has a point at each of the
system's `breaks`, so a jump in time costs no accuracy. The steps are halved until two meshes agree. Nothing is
assumed of the system: it may be damped, and need not be reversible.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.expr.derivatives import derivative
from stabcalc.expr.graph import Node
from stabcalc.numerics import collocation, continuation, cyclic, newton
from stabcalc.numerics.arrays import Array, Numbers, defined, diagonal, norm, outer, put, take, times
from stabcalc.numerics.collocation import STAGES
from stabcalc.numerics.inexact import Inexact, balancing
from stabcalc.numerics.quadrature import gauss, interpolation
from stabcalc.numerics.tolerances import CONVERGED, EPSILON, ROUNDING

MOST_STEPS = 1 << 12  # in each stretch between breaks
_FIRST_MESHES = (4, 32)  # the numbers of steps on which a motion that is not a state of rest is sought
_MOST_NEWTON_STEPS = 30
_PATH_TOLERANCE, _NEAR_FOLD = 1e-4, 1e-3  # of Newton's last step along a homotopy, and of the place of its fold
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


Observer = Callable[[Array, Mesh, Array], None]  # is shown some rows of the batch, their mesh and their values on it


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
    rates, jacobian = instance.at((TIME, *system.states), point, system.rates, system.jacobian)
    _, [terms] = instance.with_terms((TIME, *system.states), point, system.rates)
    return rates, jacobian, 4 * EPSILON * (terms + times(np.abs(jacobian), np.abs(stages)))


def _residual(grid: Mesh, values: Array, rates: Array) -> Array:
    """Of the continuity between steps, in the place of each start, and of the collocation equations."""
    _, a, weights = collocation.tableau()
    rise = values[:, :, 1:] - values[:, :, :1]
    jump = np.roll(values[:, :, 0], -1, axis=1) - values[:, :, 0] - weights @ rise
    return np.concatenate([jump[:, :, None], rise - grid.widths[..., None, None] * (a @ rates)], axis=2)


def _corrections(grid: Mesh, jacobian: Array, scales: Array, residuals: Array) -> tuple[Array, Array]:
    """Newton's step for each residual on the last axis, and the part of each that no step can remove.

    The stages of each step are eliminated first, which leaves a cyclic system for the states between the steps.
    """
    (batch, steps, _, count), weights = jacobian.shape[:-1], collocation.tableau()[2]
    scaled = jacobian * grid.widths[..., None, None, None] * outer(1 / scales, scales)[:, None, None]
    residuals = residuals / scales[:, None, None, :, None]
    sources = np.concatenate([np.broadcast_to(np.eye(count), jacobian.shape), -residuals[:, :, 1:]], axis=-1)
    feedback = collocation.integrating(np.nan_to_num(scaled, posinf=0.0, neginf=0.0), 1.0)
    stages = collocation.fixed_point(feedback, sources.reshape(batch, steps, STAGES * count, -1)).reshape(sources.shape)
    from_start, inner = stages[..., :count], stages[..., count:]
    pushes = np.einsum("i,...ijk->...jk", weights, inner) - residuals[:, :, 0]
    starts, unmet = cyclic.solve(collocation.step_map(from_start), pushes)
    change = np.concatenate([starts[:, :, None], from_start @ starts[:, :, None] + inner], axis=2)
    known = defined(jacobian.sum(axis=(1, 2)))[:, None, None, None, None]
    return np.where(known, change * scales[:, None, None, :, None], np.nan), unmet * scales[..., None]


def _solved(instance: Instance, grid: Mesh, guess: Array) -> Array:
    """The collocation solution that Newton's method reaches from a guess, or NaN."""

    def linearise(rows: Array, flat: Array, extent: Array) -> newton.Step:
        some, mine, shape = take(instance, rows), take(grid, rows), (-1, *guess.shape[1:])
        values = flat.reshape(shape)
        rates, jacobian, rounding = _linearised(some, mine, values)
        scales = balancing(np.abs(jacobian).mean(axis=(1, 2)))
        change, unmet = _corrections(mine, jacobian, scales, _residual(mine, values, rates)[..., None])
        size = np.maximum(extent.reshape(shape).max(axis=(1, 2)), some.scales)
        noise = 10 * CONVERGED * size + ROUNDING * scales * (size / scales).max(axis=-1, keepdims=True)
        noise += 100 * rounding.max(axis=(1, 2)) * mine.widths.sum(axis=-1, keepdims=True)

        def simplified(among: Array, trial: Array) -> Array:
            there, values = take(mine, among), trial.reshape(shape)
            residual = _residual(there, values, _rates(take(some, among), there.times[:, :, 1:], values[:, :, 1:]))
            return _corrections(there, jacobian[among], scales[among], residual[..., None])[0].reshape(trial.shape)

        repeats = flat.shape[-1] // size.shape[-1]
        return newton.Step(
            change=change.reshape(flat.shape),
            noise=np.tile(noise, repeats),
            unit=np.tile(scales, repeats),
            consistent=(np.abs(unmet[..., 0]) <= 100 * noise).all(axis=-1),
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
    observe: Observer | None = None,
) -> None:
    """Solve these `rows` with `count` steps, and go on to finer meshes. No `values` means a state of rest."""
    entries = len(rows) * count * (1 + len(instance.system.breaks)) * (STAGES * instance.near.shape[-1]) ** 2
    if len(rows) > 1 and entries > _AT_ONCE:
        for half in np.array_split(np.arange(len(rows)), 2):
            _refine(instance, rows[half], count, take(values, half), take(coarse, half), into, observe)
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
        if observe and values is not None and done.any():
            observe(rows[done], take(grid, done), values[done])
        going &= ~done
    _refine(
        instance,
        rows[going],
        2 * count,
        None if values is None else _halved(values)[going],
        take(fine, going),
        into,
        observe,
    )


def _unknown(instance: Instance) -> PeriodicMotion:
    size, count = instance.near.shape
    return PeriodicMotion(
        period=period_of(instance),
        start=np.full((size, count), np.nan),
        at_rest=np.zeros(size, dtype=bool),
        extent=np.full((size, count), np.nan),
        monodromy=Inexact(*np.full((3, size, count, count), np.nan)),
        excess=np.full(size, np.nan),
        contraction=Inexact(*np.full((3, size), np.nan)),
    )


def find(instance: Instance) -> PeriodicMotion:
    """The motion with the system's period whose state at t = 0 is nearest `near`."""
    motion, (size, count) = _unknown(instance), instance.near.shape
    _refine(instance, np.arange(size), 1, None, None, motion)
    for steps in _FIRST_MESHES:
        waiting = np.flatnonzero(np.isnan(motion.excess))
        for rows in np.array_split(waiting, 1 + len(waiting) * steps * (STAGES * count) ** 2 // _AT_ONCE):
            if len(rows):
                values = _nearest(some := take(instance, rows), mesh(some, steps))
                solved = np.isfinite(values).all(axis=(1, 2, 3))
                _refine(instance, rows[solved], steps, values[solved], None, motion)
    return motion


def sampled(grid: Mesh, values: Array, count: int) -> Array:
    """The states (batch, count, n) at equally spaced times, from t = 0 to just short of the period."""
    time, ends = grid.widths.sum(axis=-1, keepdims=True) * np.arange(count) / count, np.cumsum(grid.widths, axis=-1)
    step = np.array([np.searchsorted(*pair, side="right") for pair in zip(ends, time, strict=True)])
    rows = np.arange(len(time))[:, None]
    basis = interpolation(
        np.append(0.0, gauss(STAGES)[0]), (time - grid.times[rows, step, 0]) / grid.widths[rows, step]
    )
    return np.asarray(np.einsum("bsi,bsij->bsj", basis, values[rows, step]))


def _followed(instance: Instance, share: Node, grid: Mesh, start: Array) -> tuple[Array, Array, Array]:
    """The values on one mesh as far as the homotopy goes, the share that it reaches, and its status."""
    system, shape, unit = instance.system, (-1, *start.shape[1:]), instance.scales[:, None, None]
    tensors = system.rates, system.jacobian, tuple(derivative(rate, share) for rate in system.rates)

    def homotopy(rows: Array, flat: Array, shares: Array) -> tuple[Array, None, Array]:
        mine, values, some = take(grid, rows), flat.reshape(shape) * unit[rows], take(instance, rows)
        some = structs.replace(some, parameters=some.parameters | {share.name: shares})
        rates, jacobian, drive = some.at((TIME, *system.states), _point(mine.times, values)[:, :, 1:], *tensors)
        residuals = np.stack([_residual(mine, values, rates), _residual(mine, 0 * values, drive)], axis=-1)
        steps = -_corrections(mine, jacobian, unit[rows, 0, 0], residuals)[0] / unit[rows][..., None]
        return steps[..., 0].reshape(flat.shape), None, steps[..., 1].reshape(flat.shape)

    reach = np.full(len(start), np.sqrt(start[0, ..., 0].size))  # one unit of one state, at every point
    flat, reached, status = continuation.follow(
        homotopy, (start / unit).reshape(len(start), -1), reach, _NEAR_FOLD, _PATH_TOLERANCE
    )
    return flat.reshape(shape) * unit, reached, status


def follow(
    instance: Instance, share: Node, start: tuple[Node, ...], counts: Array, insist: Numbers, observe: Observer
) -> tuple[PeriodicMotion, Array, Array]:
    """Continue a known motion as the parameter `share` goes from 0 to 1, which is its value in the `instance`.

    `start` gives the states at a share of 0 as functions of the time, and the system must state every scale. `counts`
    is each design's number of steps in a stretch along the way. Where the path ends early, but beyond the share
    `insist`, Newton's method is tried from its end. `observe` is shown each final motion, or the end of its path.
    The results are the motions, the shares that were reached, and the statuses of `continuation`.
    """
    motion, (size, count) = _unknown(instance), instance.near.shape
    reached, status = np.zeros(size), np.full(size, continuation.STALLED)
    for steps in np.unique(counts).tolist():
        alike = np.flatnonzero(counts == steps)
        entries = len(alike) * steps * (1 + len(instance.system.breaks)) * (STAGES * count) ** 2
        for rows in np.array_split(alike, min(1 + entries // _AT_ONCE, len(alike))):
            grid = mesh(some := take(instance, rows), steps)
            [first] = some.at((TIME,), grid.times[..., None], start)
            values, reached[rows], status[rows] = _followed(some, share, grid, first)
            if (ended := status[rows] != continuation.ARRIVED).any():
                observe(rows[ended], take(grid, ended), values[ended])
            tried = ~ended | (reached >= insist)[rows]
            _refine(instance, rows[tried], steps, values[tried], None, motion, observe)
    return motion, reached, status
