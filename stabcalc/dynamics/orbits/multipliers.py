"""The Floquet multipliers of periodic orbits, on meshes that are refined until those multipliers settle.

An orbit has a multiplier of 1 along its flow, and one more for each integral. They are removed by structure: each
step's map is restricted to the disturbances that keep the integrals, and taken modulo the flow. That is the
linearised Poincaré map (Hartman, Ordinary Differential Equations, 1964, sec. IX.10), as a product of factors.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import modes, stability
from stabcalc.dynamics.orbits.arcs import Arc
from stabcalc.dynamics.orbits.corrector import Conditions, Problem, Solution, correct
from stabcalc.dynamics.periodic import PeriodicMotion
from stabcalc.dynamics.stability import Stability
from stabcalc.expr.derivatives import jacobian
from stabcalc.expr.graph import Node, total
from stabcalc.numerics import collocation
from stabcalc.numerics.arrays import Array, norm, outer, put, take
from stabcalc.numerics.collocation import STAGES
from stabcalc.numerics.inexact import Inexact
from stabcalc.numerics.product_eigenvalues import logarithms, scaled_product
from stabcalc.numerics.quadrature import gauss
from stabcalc.numerics.tolerances import CONVERGED, ROUNDING

MOST_ENTRIES = 1 << 23  # of the collocation matrices of one orbit, and of those that are in memory at a time
_SETTLED = 1e-7  # the change of ln ρ between two meshes at which the finer is accepted
_NOISY = 1e-4  # a change up to this is accepted too once it stops falling, as it does beside a double multiplier
_CLOSED = 1e-9  # the greatest defect of an orbit, relative to its size
_MOST_NEWTON_STEPS = 20
_SPREAD = 1e3  # a multiplier this far below the largest is taken from the periodic Schur form


class Orbits(Struct, frozen=True, kw_only=True):
    """A batch of periodic orbits. Everything is NaN where none was found."""

    arc: Arc  # over a whole period
    scales: Array
    monodromy: Array  # (batch, n, n), from the start of the arc. It overflows or underflows for an extreme orbit
    exponents: Array  # (batch, n): ln ρ of the nontrivial multipliers, largest first, and then NaN
    error_bound: Array  # of each, in the complex plane
    shares: Array  # (batch, n, n): the share of each state in each mode
    contraction: Array  # ∫ tr(∂f/∂x) dt, which is the sum of the exponents (Liouville)
    tangent: Array  # (batch, n + 1): the direction in which the start and the period move along the family

    @classmethod
    def missing(cls, size: int, n: int, steps: int = 1) -> "Orbits":
        def blank(*shape: int) -> Array:
            return np.full((size, *shape), np.nan)

        return cls(
            arc=Arc(blank(steps, 1 + STAGES, n), np.full((size, steps), 1 / steps), blank()),
            scales=blank(n),
            monodromy=blank(n, n),
            exponents=blank(n) + 0j,
            error_bound=blank(n),
            shares=blank(n, n),
            contraction=blank(),
            tangent=blank(n + 1),
        )

    @property
    def exists(self) -> Array:
        return np.asarray(np.isfinite(self.arc.duration))


def gathered(parts: Iterable[tuple[Array, Orbits]], size: int, n: int) -> Orbits:
    """One batch from some of its rows and their orbits, on meshes of equally many steps."""
    parts = [(rows, orbits) for rows, orbits in parts if len(rows)]
    result = Orbits.missing(size, n, steps := max((orbits.arc.steps for _, orbits in parts), default=1))
    for rows, orbits in parts:
        put(result, rows, structs.replace(orbits, arc=orbits.arc.subdivided(steps)))
    return result


def _step_maps(problem: Problem, solution: Solution) -> Array:
    """The scaled maps over a whole period. Those of a mirrored half are the mirrored inverses of the first half's."""
    maps = collocation.step_map(solution.stage_maps)
    if not problem.mirror:
        return maps
    return np.concatenate([maps, np.linalg.inv(maps[:, ::-1]) * np.outer(problem.mirror, problem.mirror)], axis=1)


def _spectrum(factors: Array, basis: Array) -> tuple[Array, Array, Array]:
    """The logarithms of the product's eigenvalues, largest first, their rounding errors, and each state's shares."""
    product, scale = scaled_product(factors)
    spectrum = modes.solve(Inexact(product, np.abs(product), np.full_like(product, ROUNDING)))
    order = np.argsort(-np.abs(spectrum.roots), axis=-1, kind="stable")
    roots, radius = (np.take_along_axis(each, order, axis=-1) for each in (spectrum.roots, spectrum.radius))
    exponents, error = np.log(roots) + scale[:, None], radius / np.abs(roots)
    small = np.abs(roots) * _SPREAD < np.abs(roots[:, :1])
    if (rows := small.any(axis=-1)).any():
        exponents[small] = logarithms(factors[rows])[small[rows]]
    shares = np.abs(basis @ np.take_along_axis(spectrum.shapes, order[:, None], axis=-1)) ** 2
    return exponents, np.where(small, CONVERGED, error), shares / shares.sum(axis=1, keepdims=True)


def _on_mesh(problem: Problem, solution: Solution, integrals: tuple[Node, ...]) -> Orbits:
    """The orbits of a converged solution. Their error bounds are those of rounding alone."""
    instance, system, scales = problem.instance, problem.instance.system, problem.scales
    arc, maps = solution.arc.unfolded(problem.mirror), _step_maps(problem, solution)
    (size, n), count = scales.shape, len(system.states) - 1 - len(integrals)
    trivial = (system.rates, *jacobian(integrals, system.states))
    trivial_at, linear = instance.at(system.states, arc.values[:, :, 0], trivial, system.jacobian)
    trivial_at = trivial_at * np.stack([1 / scales, *[scales] * len(integrals)], axis=1)[:, None]
    bases = np.linalg.qr(trivial_at.mT, mode="complete")[0][..., n - count :]
    factors = np.roll(bases, -1, axis=1).mT @ maps @ bases
    [trace] = instance.at(system.states, arc.values[:, :, 1:], total(row[i] for i, row in enumerate(system.jacobian)))
    monodromy, exponent = scaled_product(maps)
    orbits = structs.replace(
        Orbits.missing(size, n),
        arc=arc,
        scales=scales,
        monodromy=monodromy * np.exp(exponent)[:, None, None] * outer(scales, 1 / scales),
        contraction=(trace @ gauss(STAGES)[1] * arc.widths).sum(axis=-1) * arc.duration,
        tangent=np.column_stack([solution.tangent[:, :n], problem.parts * solution.tangent[:, -1]]),
    )
    if count:
        # The product is best conditioned from where the flow changes least, such as the far end of a long ellipse.
        calmest = norm(norm(linear * outer(1 / scales, scales)[:, None])).argmin(axis=-1)
        rows, order = np.arange(size)[:, None], (calmest[:, None] + np.arange(arc.steps)) % arc.steps
        spectrum = _spectrum(factors[rows, order], bases[rows[:, 0], calmest])
        orbits.exponents[:, :count], orbits.error_bound[:, :count], orbits.shares[..., :count] = spectrum
    return orbits


def _change(fine: Array, coarse: Array) -> Array:
    """The distance of each exponent from the nearest on the coarser mesh."""
    difference = fine[:, :, None] - coarse[:, None, :]
    return np.asarray(np.fmin.reduce(np.hypot(difference.real, np.angle(np.exp(1j * difference.imag))), axis=-1))


def refined(problem: Problem, guess: Arc, conditions: Conditions, integrals: tuple[Node, ...]) -> Orbits:
    """Correct the guesses, and double the steps until two meshes agree. The `integrals` must be independent."""
    size, n = problem.scales.shape

    def refine(rows: Array, arc: Arc, coarse: Array, previous: Array) -> Iterator[tuple[Array, Orbits]]:
        entries = arc.steps * (STAGES * n) ** 2
        if len(rows) > 1 and len(rows) * entries > MOST_ENTRIES // 16:
            for half in np.array_split(np.arange(len(rows)), 2):
                yield from refine(*take((rows, arc, coarse, previous), half))
            return
        if entries > MOST_ENTRIES:
            return
        solution = correct(
            take(problem, rows), arc, lambda some, at: conditions(rows[some], at), 100 * CONVERGED, _MOST_NEWTON_STEPS
        )
        rows, solution, coarse, previous = take((rows, solution, coarse, previous), solution.converged)
        if not len(rows):
            return
        fine = _on_mesh(take(problem, rows), solution, integrals)
        change = _change(fine.exponents, coarse)
        worst = np.fmax.reduce(change / (1 + np.abs(fine.exponents.real)), axis=-1, initial=0.0)
        worst = np.where(np.isnan(previous), np.inf, worst)
        settled = (worst <= _SETTLED) | ((worst <= _NOISY) & (worst > previous / 30))
        # Liouville's formula shows whether the steps resolve a fast contraction.
        unresolved = np.abs(np.nansum(fine.exponents.real, axis=-1) - fine.contraction)
        settled &= unresolved <= np.maximum(100 * worst, _SETTLED) * (1 + np.abs(fine.contraction))
        fine.error_bound[:] += 4 * change + CONVERGED
        done = settled & (solution.defect <= _CLOSED)
        yield rows[done], take(fine, done)
        # A defect that a finer mesh does not remove belongs to a curve that is no orbit.
        hopeless = (solution.defect > np.where(settled, 100 * _CLOSED, _NOISY)) & ~np.isnan(previous)
        if (going := ~done & ~hopeless).any():
            solution = take(solution, going)
            finer = solution.arc.on(solution.mesh(problem.scales[rows[going]], 2 * arc.steps))
            yield from refine(rows[going], finer, fine.exponents[going], worst[going])

    unknown = np.full((size, n), np.nan)
    return gathered(refine(np.arange(size), guess, unknown, unknown[:, 0]), size, n)


def stability_of(orbits: Orbits) -> Stability:
    """The margins of the nontrivial multipliers, which are those of any periodic motion."""
    rho = np.exp(np.clip(orbits.exponents.real, -300, 300) + 1j * orbits.exponents.imag)
    error, arc, unknown = orbits.error_bound, orbits.arc, np.full(rho.shape, np.nan)
    multipliers = modes.Modes(
        roots=rho,
        error_bound=error * np.abs(rho),
        radius=error * np.abs(rho),
        shapes=np.sqrt(orbits.shares),
        participation=orbits.shares,
        cancelled=np.zeros(rho.shape),
        mixing=np.zeros(orbits.shares.shape),
        defective=np.zeros(rho.shape, dtype=bool),
        energy=unknown,
    )
    motion = PeriodicMotion(
        period=arc.duration,
        start=arc.start,
        at_rest=np.zeros(len(rho), dtype=bool),
        extent=np.abs(arc.values).max(axis=(1, 2)),
        monodromy=Inexact.exact(orbits.monodromy),
        excess=np.zeros(len(rho)),
        contraction=Inexact.exact(orbits.contraction),
    )
    return stability.of_multipliers(motion, multipliers, orbits.exponents, error)
