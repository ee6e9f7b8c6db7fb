"""The equilibrium with no drag, and its stability: Ivanov (2.1)."""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics import spectra
from stabcalc.dynamics.motion import uneven
from stabcalc.model.criteria import Inequality, Test, exceeds, under
from stabcalc.numerics.arrays import Array, norm, ratio
from stabcalc.numerics.tolerances import CONVERGED, MARGIN_TOLERANCE
from stabcalc.problems.common.formula_terms import NUDGE
from stabcalc.problems.libration_drag import linear
from stabcalc.problems.libration_drag.formula_system import APART, FormulaSystem
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.place import IN_PLANE, Place, transposed
from stabcalc.problems.libration_drag.rules import NO_DIVERGENCE, rules_for
from stabcalc.problems.libration_drag.three_body import ThreeBody

# A stiffness counts as zero within MARGIN_TOLERANCE of its terms. Terms that contribute only rounding error are
# weighted by this share, which allows some fifty roundings.
_ROUNDING_SHARE = 1e-5
_GUESS_SHARE = 1e-3  # of the stiffness at the first guess, which may be far away


class DragFreeEquilibrium(Struct, frozen=True, kw_only=True):
    q: Array
    reach: Array  # the distance over which the field changes
    place: Place
    terms: linear.Conservative
    flat: Array  # the axes whose stiffness cannot be told from zero. The modes take it to be zero
    modes: linear.ParticleModes
    on_axis: Array  # at rest in space too, so that it meets no wind
    hills: Array  # the number of directions in which the potential falls away
    well: Inequality
    even: Inequality
    collision: Array
    margin: Array


def _along(terms: linear.Conservative, hessian: Array) -> Array:
    return np.asarray(np.abs(np.diagonal(terms.congruent(hessian), axis1=-2, axis2=-1)))


def _own_terms(system: FormulaSystem, q: Array, place: Place, terms: linear.Conservative) -> Array:
    """The size of what makes up each stiffness, with nothing from a stiffer direction but its rounding."""
    axes, names = np.abs(terms.basis), list(system.constants)
    whirl = system.rate[..., None] ** 2 * ((place.tangent @ terms.basis)[..., :2, :] ** 2).sum(axis=-2)
    summed = np.diagonal(transposed(axes) @ np.abs(place.hessian) @ axes, axis1=-2, axis2=-1)
    # What cancels inside a formula shows when its point and its constants are nudged.
    nudges = 1 + _ROUNDING_SHARE * uneven(len(names) + 3)
    nudged = system.rescaled(dict(zip(names, nudges[3:], strict=True))).at(q * nudges[: q.shape[-1]])
    hidden = np.fmax(_along(terms, nudged.hessian - place.hessian), _ROUNDING_SHARE * summed)
    return np.asarray(whirl + np.abs(terms.stiffness) + hidden)


def _cancelling_terms(system: FormulaSystem, q: Array, place: Place, terms: linear.Conservative) -> Array:
    """Half of Σ |c ∂k/∂c| over the constants c, for each stiffness k. It is large where their terms cancel."""
    nudged = (system.rescaled({name: 1 + NUDGE}).at(q).hessian - place.hessian for name in system.constants)
    return np.asarray(sum((_along(terms, change) for change in nudged), 0 * terms.stiffness) / (2 * NUDGE))


def _scales(particle: Particle, q: Array, place: Place, terms: linear.Conservative) -> Array:
    """What each stiffness is small against."""
    system, size, whirl = particle.system, np.abs(terms.stiffness), particle.rate[..., None] ** 2
    if isinstance(system, ThreeBody):  # no stiffness ever vanishes, however small the mass ratio makes it
        softest = size.min(axis=-1) + (0 if system.triangular else system.lighter)
        return np.broadcast_to(softest[..., None], size.shape)
    shared, own = terms.unit[..., None] ** 2, _own_terms(system, q, place, terms)
    # A stiff direction sets no scale for a soft one: the frame's rate does. Failing that, the margin stays at
    # 1/APART until the stiffness is small beside its own terms.
    usual = np.where((whirl > 0) & (shared > APART * (whirl + size)), np.maximum(own, whirl + size), shared)
    scales = np.minimum(usual, np.maximum(own, APART * size))
    if (whirl == 0).any():  # a lone stiffness is then its own scale, and only its terms can show that it is small
        scales = np.where(whirl == 0, np.fmax(scales, _cancelling_terms(system, q, place, terms) - size), scales)
    # Newton's method only approaches a point where every stiffness vanishes. The stiffness at the first guess shows
    # that what is left is rounding. It sets no other scale, for the margin belongs to the equilibrium.
    guessed = _GUESS_SHARE * _along(terms, system.at(system.near).hessian)
    return np.where(size <= MARGIN_TOLERANCE * guessed, np.fmax(scales, guessed), scales)


def _pick(values: Array, index: Array) -> Array:
    return np.take_along_axis(values, index[..., None], axis=-1)[..., 0]


def _collision(
    terms: linear.Conservative, modes: linear.ParticleModes, flat: Array, rate: Array
) -> tuple[Array, Array]:
    """The roots, less the rounding of a flat direction's double zero, and their distance from a flutter."""
    apart = modes.along_last & terms.separable[..., None]
    noise = (
        flat.any(axis=-1, keepdims=True)
        & ~apart
        & (np.abs(modes.roots) ** 2 <= MARGIN_TOLERANCE * rate[..., None] ** 2)
    )
    roots = np.where(noise, 0, modes.roots)
    return roots, spectra.collision_margin(roots, modes.energy, ~apart)


def vacuum(particle: Particle) -> DragFreeEquilibrium:
    q, reach = particle.system.equilibrium()
    place = particle.system.at(q)
    terms = linear.conservative(place, particle.rate)
    k, scales = terms.stiffness, _scales(particle, q, place, terms)
    shares = ratio(k, scales)
    flat, lowest, weakest = np.abs(shares) <= MARGIN_TOLERANCE, shares.argmin(axis=-1), np.abs(shares).argmin(axis=-1)
    well = exceeds(_pick(k, lowest), 0.0, _pick(scales, lowest))
    even = exceeds(np.abs(_pick(k, weakest)) * (-1) ** (k < 0).sum(axis=-1), 0.0, _pick(scales, weakest))

    modes = linear.modes(terms.without(flat))
    roots, collision = _collision(terms, modes, flat, particle.rate)
    saddle = np.minimum(even.margin, -((roots.real.max(axis=-1) / terms.unit) ** 2))
    # A flat direction hides no growth in another, however slow that is beside the stiffest mode.
    saddle = np.where(flat.any(axis=-1) & (saddle > -1 / APART), np.minimum(saddle, collision), saddle)
    hills = ((k < 0) & ~flat).sum(axis=-1)
    return DragFreeEquilibrium(
        q=q,
        reach=reach,
        place=place,
        terms=terms,
        flat=flat,
        modes=linear.ParticleModes(roots, modes.shapes, modes.pivot),
        on_axis=(norm(place.position * IN_PLANE) <= CONVERGED * reach) | (particle.rate == 0),
        hills=hills,
        well=well,
        even=even,
        collision=collision,
        margin=np.select([hills == 0, hills == 2], [well.margin, np.minimum(even.margin, collision)], saddle),
    )


def criteria(particle: Particle, found: DragFreeEquilibrium, steady: Array) -> list[Test]:
    """Where the design is `steady`, Ivanov's Proposition 2. With drag it holds to first order."""
    system, rules = particle.system, rules_for(particle.model)
    drag_free, tests = steady & ~particle.resisted, []
    if isinstance(system, FormulaSystem):
        tests.append(rules.well.on(found.well, applies=drag_free))
    for hill, applies in ((rules.exact, drag_free), (rules.first_order, steady & particle.resisted)):
        tests.append(hill.even.on(found.even, applies=applies))
        tests.append(hill.gyroscopic.on(exceeds(found.collision, 0.0, 1.0), applies=applies & (found.hills == 2)))
        if isinstance(system, ThreeBody) and system.triangular:
            tests.append(hill.routh.on(under(system.lighter, system.routh_limit), applies=applies))
    listed = (found.margin == found.even.margin) | ((found.hills == 2) & (found.margin == found.collision))
    return [*tests, NO_DIVERGENCE.on(exceeds(found.margin, 0.0, 1.0), applies=drag_free & (found.hills > 0) & ~listed)]
