"""The equilibrium with no drag, and its stability: Ivanov (2.1)."""

from functools import cache

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import equilibria, spectra
from stabcalc.dynamics.instance import evaluator
from stabcalc.expr.derivatives import derivative, hessian
from stabcalc.expr.graph import other_symbols
from stabcalc.model.criteria import Inequality, Rule, Test, exceeds, under
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, norm, put, ratio, take
from stabcalc.numerics.tolerances import CONVERGED, MARGIN_TOLERANCE, ROUNDING
from stabcalc.problems.libration_drag import linear
from stabcalc.problems.libration_drag.linear import Place
from stabcalc.problems.libration_drag.parameters import Particle, drag_free_instance, started_from
from stabcalc.result import Scope

_STIFFNESS_RATIO = 1e6  # stiffnesses this far apart have no common scale
_SPARED_ROUNDING = 0.9 * ROUNDING  # the rest allows a formula some fifty roundings, and keeps a soft direction in sight

NO_DIVERGENCE = Rule(
    id="no-divergence",
    title="no mode grows, although the potential has no minimum",
    source="the spectrum",
    kind="necessary",
    measure="minus the square of the growth rate, on the scale of the fastest mode",
)


class DegreeRules(Struct, frozen=True, kw_only=True):
    """The conditions on Poincaré's degree of instability, which is the number of negative stiffnesses."""

    even_degree: Rule
    gyroscopic: Rule
    routh: Rule


class DragFreeRules(Struct, frozen=True, kw_only=True):
    minimum: Rule
    exact: DegreeRules  # with no drag
    first_order: DegreeRules  # with a weak one


def _degree_rules(unit: str, scope: Scope) -> DegreeRules:
    def necessary(id: str, title: str, source: str = "Ivanov, Proposition 2", unit: str = "") -> Rule:
        return Rule(id=id, title=title, source=source, kind="necessary", unit=unit, scope=scope)

    return DegreeRules(
        even_degree=necessary("even-hills", "the number of negative stiffnesses is even", unit=unit),
        gyroscopic=necessary("gyroscopic", "no two modes of opposite energy have merged"),
        routh=necessary("routh", "the mass ratio is below Routh's limit", "Ivanov, section 4"),
    )


@cache
def rules_for(model: str) -> DragFreeRules:
    """Return the rules of a model, which differ in their unit."""
    unit = "" if model == "three-body" else "1/s^2"
    return DragFreeRules(
        minimum=Rule(
            id="potential-well",
            title="the amended potential has a minimum",
            source="Ivanov, section 3",
            kind="sufficient",
            unit=unit,
        ),
        exact=_degree_rules(unit, "stability"),
        first_order=_degree_rules(unit, "first-order"),
    )


class DragFreeEquilibrium(Struct, frozen=True, kw_only=True):
    q: Array
    length_scale: Array  # the distance over which the field changes
    place: Place
    terms: linear.Conservative
    flat: Array  # the axes whose stiffness cannot be told from zero. The modes take it to be zero
    modes: linear.ParticleModes
    inertial_speed: Array  # the speed of the point through space
    instability_degree: Array  # the number of negative stiffnesses (Poincaré)
    minimum: Inequality
    even_degree: Inequality
    collision: Array  # the margin from the meeting of two modes of opposite energy
    margin: Array

    @property
    def on_axis(self) -> Array:
        """Whether the point is at rest in space too, so that it meets no drag."""
        return np.asarray(self.inertial_speed == 0)


def _diagonal_on(basis: Array, matrix: Array) -> Array:
    return np.asarray(np.abs((basis * (matrix @ basis)).sum(axis=-2)))


def _sensitivity(particle: Particle, q: Array, terms: linear.Conservative) -> Array:
    """Return half of Σ |c ∂k/∂c| over the constants c, for each stiffness k. It is large where their terms cancel."""
    equations, total = particle.equations, np.zeros_like(terms.stiffness)
    for c in other_symbols([equations.force_function], equations.coordinates):
        change = hessian(c * derivative(equations.force_function, c), equations.coordinates)
        total += _diagonal_on(terms.basis, evaluator(equations.coordinates, change)(q, particle.constants)[0]) / 2
    return total


def _formula_scales(particle: Particle, root: newton.Root, place: Place, terms: linear.Conservative) -> Array:
    """Return the size against which each stiffness of a user's formula is measured."""
    size, centrifugal = np.abs(terms.stiffness), particle.rate[..., None] ** 2
    [curvature] = equilibria.evaluate(drag_free_instance(particle), root, particle.equations.drag_free.steady_stiffness)
    # A stiffness counts as zero within MARGIN_TOLERANCE of its scale, so the scale must cover its error bound.
    error_bound = _diagonal_on(np.abs(terms.basis), curvature.error - _SPARED_ROUNDING * curvature.terms)
    in_plane = ((place.tangent @ terms.basis)[..., :2, :] ** 2).sum(axis=-2)
    shared, own = terms.unit[..., None] ** 2, centrifugal * in_plane + size + error_bound / MARGIN_TOLERANCE
    # A stiff direction sets no scale for a soft one: the frame's rate does. Failing that, the margin stays at
    # 1/_STIFFNESS_RATIO until the stiffness is small beside its own terms.
    soft = (centrifugal > 0) & (shared > _STIFFNESS_RATIO * (centrifugal + size))
    usual = np.where(soft, np.maximum(own, centrifugal + size), shared)
    scales = np.minimum(usual, np.maximum(own, _STIFFNESS_RATIO * size))
    if (centrifugal == 0).any():  # a lone stiffness is then its own scale, and only its terms can show that it is small
        cancelling = _sensitivity(particle, root.x[..., : size.shape[-1]], terms) - size
        scales = np.where(centrifugal == 0, np.fmax(scales, cancelling), scales)
    return np.asarray(np.where(size <= error_bound, own, scales))


def _located(particle: Particle) -> tuple[Array, Array, Place, linear.Conservative, Array]:
    """Return the point, the length over which the field changes there, its terms, and the scale of each stiffness."""
    if primaries := particle.primaries:
        q, length_scale = primaries.equilibrium()
        terms = linear.conservative(place := linear.place_at(particle, q), particle.rate)
        # No stiffness ever vanishes, however small the mass ratio makes it.
        softest = np.abs(terms.stiffness).min(axis=-1) + (0 if primaries.triangular else primaries.lighter)
        return q, length_scale, place, terms, np.broadcast_to(softest[..., None], q.shape)
    root = equilibria.find(drag_free_instance(particle))
    # The uncertainty of a root grows with the length of the path to it, so a rough one is found again from nearby.
    rough = norm(root.uncertainty) > CONVERGED * np.maximum(particle.size, norm(root.x))
    if len(rows := np.flatnonzero(rough)):
        again = equilibria.find(drag_free_instance(started_from(take(particle, rows), root.x[rows])))
        put(root, rows[again.converged], take(again, again.converged))
    q = root.x[:, : particle.near.shape[-1]]
    terms = linear.conservative(place := linear.place_at(particle, q), particle.rate)
    length_scale = np.fmax.reduce([particle.size, norm(q), norm(place.position[:, :2])])
    return q, np.where(length_scale > 0, length_scale, 1.0), place, terms, _formula_scales(particle, root, place, terms)


def _pick(values: Array, index: Array) -> Array:
    return np.take_along_axis(values, index[..., None], axis=-1)[..., 0]


def _collision(
    terms: linear.Conservative, modes: linear.ParticleModes, flat: Array, rate: Array
) -> tuple[Array, Array]:
    """Return the roots, with a flat direction's double zero made exact, and their distance from flutter."""
    decoupled = modes.along_last & terms.separable[..., None]
    noise = (
        flat.any(axis=-1, keepdims=True)
        & ~decoupled
        & (np.abs(modes.roots) ** 2 <= MARGIN_TOLERANCE * rate[..., None] ** 2)
    )
    roots = np.where(noise, 0, modes.roots)
    return roots, spectra.collision_margin(roots, modes.energy, ~decoupled)


def solve(particle: Particle) -> DragFreeEquilibrium:
    q, length_scale, place, terms, scales = _located(particle)
    k = terms.stiffness
    shares = ratio(k, scales)
    flat, lowest, weakest = np.abs(shares) <= MARGIN_TOLERANCE, shares.argmin(axis=-1), np.abs(shares).argmin(axis=-1)
    minimum = exceeds(_pick(k, lowest), 0.0, _pick(scales, lowest))
    even_degree = exceeds(np.abs(_pick(k, weakest)) * (-1) ** (k < 0).sum(axis=-1), 0.0, _pick(scales, weakest))

    modes = linear.modes(terms.without(flat))
    roots, collision = _collision(terms, modes, flat, particle.rate)
    saddle = np.minimum(even_degree.margin, -((roots.real.max(axis=-1) / terms.unit) ** 2))
    # A flat direction hides no growth in another, however slow that is beside the stiffest mode.
    saddle = np.where(flat.any(axis=-1) & (saddle > -1 / _STIFFNESS_RATIO), np.minimum(saddle, collision), saddle)
    instability_degree, radius = ((k < 0) & ~flat).sum(axis=-1), norm(place.position[..., :2])
    return DragFreeEquilibrium(
        q=q,
        length_scale=length_scale,
        place=place,
        terms=terms,
        flat=flat,
        modes=structs.replace(modes, roots=roots),
        inertial_speed=np.where(radius <= CONVERGED * length_scale, 0.0, np.abs(particle.rate) * radius),
        instability_degree=instability_degree,
        minimum=minimum,
        even_degree=even_degree,
        collision=collision,
        margin=np.select(
            [instability_degree == 0, instability_degree == 2],
            [minimum.margin, np.minimum(even_degree.margin, collision)],
            saddle,
        ),
    )


def criteria(particle: Particle, drag_free: DragFreeEquilibrium, steady: Array) -> list[Test]:
    """Test Ivanov's Proposition 2 on the designs that are `steady`. With drag it holds to first order."""
    primaries, rules = particle.primaries, rules_for(particle.model)
    no_drag, tests = steady & ~particle.resisted, []
    if primaries is None:
        tests.append(rules.minimum.on(drag_free.minimum, applies=no_drag))
    for group, applies in ((rules.exact, no_drag), (rules.first_order, steady & particle.resisted)):
        tests.append(group.even_degree.on(drag_free.even_degree, applies=applies))
        tests.append(
            group.gyroscopic.on(
                exceeds(drag_free.collision, 0.0, 1.0), applies=applies & (drag_free.instability_degree == 2)
            )
        )
        if primaries and primaries.triangular:
            tests.append(group.routh.on(under(primaries.lighter, primaries.routh_limit), applies=applies))
    listed = (drag_free.margin == drag_free.even_degree.margin) | (
        (drag_free.instability_degree == 2) & (drag_free.margin == drag_free.collision)
    )
    return [
        *tests,
        NO_DIVERGENCE.on(
            exceeds(drag_free.margin, 0.0, 1.0), applies=no_drag & (drag_free.instability_degree > 0) & ~listed
        ),
    ]
