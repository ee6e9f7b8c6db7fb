"""Newton's method for periodic orbits of unknown period, by Gauss–Legendre collocation on an adaptive mesh.

The method is that of AUTO (Doedel, Keller and Kernévez, Int. J. Bifurcation and Chaos 1, 1991, p. 745). The
linearised equations are condensed to the two ends of the arc and its duration. Their solutions form a space with one
dimension for the phase and one for each integral, and as many further conditions choose the orbit from it. An orbit
with a reversing symmetry needs only its first half, which starts and ends on the mirror and has no free phase.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.orbits import arcs
from stabcalc.dynamics.orbits.arcs import Arc
from stabcalc.expr.graph import ZERO
from stabcalc.numerics import bidiagonal, collocation, newton
from stabcalc.numerics.arrays import Array, Numbers, dot, finite, outer, put, solve, take, times
from stabcalc.numerics.collocation import STAGES
from stabcalc.numerics.inexact import balancing

_DIFFERENCE = 1e-6  # the step by which a condition is differentiated, relative to the orbit's size
_SINGULAR = 1e-10  # a smaller singular value belongs to a family or a branch point, and its direction is left alone
_STAGNANT = 1e-6  # the longest step that may be all rounding error
_LONGEST_STEP = 0.4  # of Newton's method, relative to the orbit's size
_COLLAPSED = 1e-7  # of its first size: an orbit that shrinks to this is an equilibrium
_SMOOTH_STEP = 0.4  # the `roughness` of a step at which the multipliers have about nine digits

# From rows of the batch and their arcs, to the residuals (rows, conditions) that choose the orbit.
Conditions = Callable[[Array, Arc], Array]


class Problem(Struct, frozen=True):
    instance: Instance
    scales: Array  # (batch, n): the size of each state
    mirror: tuple[float, ...] = ()  # for a symmetric orbit, the sign that each state takes when time runs back

    @property
    def parts(self) -> int:
        """The number of arcs in a period."""
        return 2 if self.mirror else 1

    def units(self, arc: Arc) -> Array:
        """The size of each of the arc's unknowns."""
        return np.column_stack([np.tile(self.scales, arc.steps * (1 + STAGES)), np.abs(arc.duration)])

    def inner(self, arc: Arc, first: Array, second: Array) -> Array:
        """The scalar product of two changes of the unknowns: a mean over the nodes, and a term for the duration."""
        terms = first * second / self.units(arc) ** 2
        return np.asarray(terms[:, :-1].sum(axis=-1) / (arc.steps * (1 + STAGES)) + terms[:, -1])


def _is_constant(instance: Instance) -> Array:
    return np.array([rate is ZERO for rate in instance.system.rates])


def problem_for(instance: Instance, arc: Arc, mirror: tuple[float, ...] = (), least_size: Numbers = 0.0) -> Problem:
    """The states' scales balance the Jacobian, and hold the arc. Means over time keep a close approach from ruling."""
    system, constant, starts = instance.system, _is_constant(instance), arc.values[:, :, 0]
    [jacobian] = instance.at(system.states, starts, system.jacobian)
    shape = balancing((arc.widths[..., None, None] * np.sqrt(np.abs(jacobian))).sum(axis=1) ** 2 * ~constant)
    spread = 3 * (arc.widths[:, None] @ np.abs(starts - arc.widths[:, None] @ starts))[:, 0]
    size = np.maximum((spread / shape).max(axis=-1, keepdims=True), least_size / shape[:, :1])
    return Problem(instance, np.where(constant, 1 + np.abs(arc.start), np.maximum(size * shape, arc.amplitude)), mirror)


class Solution(Struct, frozen=True):
    """Corrected arcs, which are NaN where Newton's method failed, and the last linearisation along them."""

    arc: Arc
    stage_maps: Array  # (batch, steps, STAGES, n, n): from the start of each step to its stages, in scaled states
    tangent: Array  # a change of the unknowns that breaks only the last condition
    defect: Array  # what is left of the equations that an integral should make redundant

    @property
    def converged(self) -> Array:
        return np.asarray(np.isfinite(self.arc.duration))

    def roughness(self, scales: Array) -> Array:
        """For each step, a root of the highest coefficients of the arc and its maps. It grows as the step's width."""
        highest = arcs.to_coefficients()[-2:]
        rises = (self.arc.values - self.arc.values[:, :, :1]) / scales[:, None, None]
        maps = (self.stage_maps - np.eye(scales.shape[-1])).reshape(*self.stage_maps.shape[:3], -1)
        largest = np.maximum(np.abs(maps).max(axis=(2, 3)), 1.0)
        tail = np.abs(highest @ rises).max(axis=(2, 3)) + np.abs(highest[:, 1:] @ maps).max(axis=(2, 3)) / largest
        return np.asarray((tail + 1e-11) ** (1 / (STAGES - 0.5)))

    def mesh(self, scales: Array, steps: int = 0) -> Array:
        """Meshes whose steps are equally rough. By default they are as few as resolve the orbits."""
        weights = self.roughness(scales)
        needed = 2 ** int(np.ceil(np.log2(max(weights.sum(axis=-1).max() / _SMOOTH_STEP, 4))))
        return arcs.equidistributed(self.arc.widths, weights, steps or needed)

    def variation(self, scales: Array, start: Array) -> Array:
        """The solution of the variational equations from `start` (batch, n), at the nodes of the arcs."""
        steps, x = [], start / scales
        for stages in np.moveaxis(self.stage_maps, 1, 0):
            steps.append(np.concatenate([x[:, None], times(stages, x[:, None])], axis=1))
            x = times(collocation.step_map(stages), x)
        return np.asarray(np.stack(steps, axis=1) * scales[:, None, None])


def _boundary_rows(problem: Problem, start: Array, end: Array) -> Array:
    """The linearised conditions at the ends, with columns for both ends, the duration and the constant term."""
    n = start.shape[-1]
    ends = np.eye(2 * n)
    matrix = ends[np.tile(problem.mirror, 2) < 0] if problem.mirror else ends[:n] - ends[n:]
    rows = np.zeros((len(start), len(matrix), 2 * n + 2))
    rows[..., : 2 * n], rows[..., -1] = matrix, np.hstack([start / problem.scales, end / problem.scales]) @ matrix.T
    return rows


def _linearised(problem: Problem, arc: Arc, freedoms: int) -> tuple[Array, Array, Array]:
    """The changes of the unknowns that solve the linearised equations, the stage maps and the defect.

    The changes (batch, 1 + freedoms, unknowns) are the least one and a basis of the homogeneous ones.
    """
    system, scales, (_, a, weights) = problem.instance.system, problem.scales[:, None, None], collocation.tableau()
    size, steps, _, n = arc.values.shape
    rates, jacobian = problem.instance.at(system.states, arc.values[:, :, 1:], system.rates, system.jacobian)
    h, ends = (arc.widths * arc.duration[:, None])[..., None, None], arc.step_ends
    jacobian, advance = jacobian * (h[..., None] * outer(1 / scales, scales)), h * (a @ rates) / scales
    right = np.empty((size, steps, STAGES, n, n + 2))
    right[..., :n], right[..., n] = np.eye(n), advance
    right[..., n + 1] = advance - (arc.values[:, :, 1:] - arc.values[:, :, :1]) / scales
    known = np.isfinite(right.sum(axis=(1, 2, 3, 4)) + jacobian.sum(axis=(1, 2, 3, 4)))
    jacobian[~known], right[~known] = 0.0, np.eye(n, n + 2)
    matrix = collocation.integrating(jacobian, -1.0)
    matrix.reshape(size, steps, -1)[..., :: STAGES * n + 1] += 1
    stages = np.linalg.solve(matrix, right.reshape(size, steps, -1, n + 2)).reshape(right.shape)

    step = (weights @ stages.reshape(size, steps, STAGES, -1)).reshape(size, steps, n, n + 2)
    step[..., :n] += (1 - weights.sum()) * np.eye(n)
    step[:, :-1, :, -1] += np.nan_to_num((ends[:, :-1] - arc.values[:, 1:, 0]) / scales[:, 0])
    reduction = bidiagonal.reduced(np.concatenate([step[..., :n], 0 * step[..., :n] - np.eye(n), step[..., n:]], -1))
    condensed = np.concatenate([reduction.ends, _boundary_rows(problem, arc.start, ends[:, -1])], axis=1)
    known &= np.isfinite(condensed).all(axis=(1, 2))
    left, singular, basis = np.linalg.svd(np.where(known[:, None, None], condensed[..., :-1], 0.0))
    rank, residual = 2 * n + 1 - freedoms, times(left.mT, condensed[..., -1])
    regular = (singular > _SINGULAR) & (np.arange(singular.shape[-1]) < rank)
    columns = np.zeros((size, 2 * n + 2, 1 + freedoms))
    columns[:, :-1, 0] = times(basis[:, : regular.shape[-1]].mT, -residual / np.where(regular, singular, np.inf))
    columns[:, :-1, 1:], columns[:, -1, 0] = basis[:, rank:].mT, 1.0

    starts = reduction.expanded(columns)[:, :-1, None]
    inner = stages[..., :n] @ starts + stages[..., n:] @ columns[:, None, None, -2:]
    # A state that is zero throughout, with no rate, lies in an invariant plane. Rounding must not move it out.
    moving = arc.values.any(axis=(1, 2)) | rates.any(axis=(1, 2)) | _is_constant(problem.instance)
    changes = np.concatenate([starts, inner], axis=2) * moving[:, None, None, :, None]
    changes = np.concatenate([changes.reshape(size, -1, 1 + freedoms), columns[:, -2:-1]], axis=1).mT
    changes = np.where(known[:, None, None], changes * problem.units(arc)[:, None], np.nan)
    defect = np.abs(np.where(regular, 0.0, residual)).max(axis=-1)
    return changes, stages[..., :n], defect


def _with_phase(problem: Problem, guess: Arc, conditions: Conditions) -> Conditions:
    """An orbit with no mirror starts in the plane through the guess's start that is normal to the flow there."""
    if problem.mirror:
        return conditions
    system = problem.instance.system
    normal = problem.instance.at(system.states, guess.start, system.rates)[0] / problem.scales**2

    def all_of(rows: Array, arc: Arc) -> Array:
        return np.column_stack([dot(arc.start - guess.start[rows], normal[rows]), conditions(rows, arc)])

    return all_of


def correct(problem: Problem, guess: Arc, conditions: Conditions, tolerance: float, most_steps: int) -> Solution:
    """The orbits near the guesses, on the same meshes. The last step of each is below `tolerance` times its size."""
    size, steps, _, n = guess.values.shape
    conditions = _with_phase(problem, guess, conditions)
    last = Solution(guess, np.zeros((size, steps, STAGES, n, n)), np.zeros_like(guess.flat), np.zeros(size))

    def linearise(rows: Array, flat: Array, extent: Array) -> newton.Step:
        some, arc = take(problem, rows), take(guess, rows).like(flat)
        changes, last.stage_maps[rows], last.defect[rows] = _linearised(some, arc, freedoms)
        trials = flat[:, None] + changes[:, :1] + _DIFFERENCE * changes * (np.arange(1 + freedoms) > 0)[:, None]
        residual, *others = (conditions(rows, arc.like(trial)) for trial in np.moveaxis(trials, 1, 0))
        matrix = (np.stack(others, axis=-1) - residual[..., None]) / _DIFFERENCE
        change, unit = changes[:, 0] - times(changes[:, 1:].mT, solve(matrix, residual)), some.units(arc)
        put(last.tangent, rows, times(changes[:, 1:].mT, solve(finite(matrix), 0 * residual + np.eye(freedoms)[-1])))
        length = np.sqrt(some.inner(arc, change, change))
        change *= np.where(flat[:, -1] > 0, np.minimum(1, _LONGEST_STEP / length), np.nan)[:, None]
        # Near a branch point, or where the orbit is tiny, rounding stops the steps from shrinking any further.
        stagnant = (length < _STAGNANT) & (length > lengths[rows] / 4)
        lengths[rows], noise = length, np.where(stagnant, 100 * _STAGNANT, tolerance)[:, None] * unit
        return newton.Step(change=change, noise=noise, unit=unit, consistent=True)

    freedoms, lengths = conditions(np.arange(size), guess).shape[-1], np.full(size, np.inf)
    arc = guess.like(newton.iterate(linearise, guess.flat, most_steps=most_steps).x)
    if problem.mirror:
        arc.start[:, np.array(problem.mirror) < 0] = 0.0
    collapsed = ~((arc.amplitude / problem.scales).max(axis=-1) > _COLLAPSED)
    return structs.replace(last, arc=structs.replace(arc, duration=np.where(collapsed, np.nan, arc.duration)))
