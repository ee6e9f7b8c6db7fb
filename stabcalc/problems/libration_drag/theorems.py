"""Ivanov's criteria, to first order in the drag, both corrected and as printed."""

from collections.abc import Iterable

import numpy as np
from msgspec import Struct, structs

from stabcalc.model.criteria import Test, exceeds, tightest, under
from stabcalc.numerics.arrays import Array, dot, finite, norm, times
from stabcalc.numerics.tolerances import CONVERGED, MARGIN_TOLERANCE
from stabcalc.problems.libration_drag import linear
from stabcalc.problems.libration_drag.drag_free import DragFreeEquilibrium
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.rules import CURVE, LEMMA, THEOREM_2, rules_for
from stabcalc.result import Verdict


class PlanarTerms(Struct, frozen=True, kw_only=True):
    """The terms of Theorems 3 and 3′, in x and y."""

    radial_mass: Array  # q = r̂ᵀBr̂ / det B
    determinant: Array  # of B
    trace: Array  # of B⁻¹U₂
    product: Array  # det B⁻¹U₂
    radial: Array  # r̂ᵀU₂r̂
    radial_printed: Array  # r̂ᵀB⁻¹U₂r̂


def planar_terms(found: DragFreeEquilibrium) -> PlanarTerms:
    to_q = np.linalg.pinv(finite(found.place.tangent[..., :2, :2]))
    hessian = to_q.mT @ found.place.hessian[..., :2, :2] @ to_q
    slope = (found.place.tangent[..., :2] @ to_q)[..., 2, :]  # B = E + slope slopeᵀ
    determinant = 1 + dot(slope, slope)
    outward = found.place.position[..., :2] / norm(found.place.position[..., :2])[..., None]
    pulled, stiffness = times(hessian, outward), found.terms.stiffness[..., :2]
    return PlanarTerms(
        radial_mass=(1 + dot(slope, outward) ** 2) / determinant,
        determinant=determinant,
        trace=-stiffness.sum(axis=-1),
        product=stiffness.prod(axis=-1),
        radial=dot(outward, pulled),
        radial_printed=dot(outward, pulled) - dot(outward, slope) * dot(slope, pulled) / determinant,
    )


def _theorem_3(particle: Particle, found: DragFreeEquilibrium, applies: Array) -> list[Test]:
    gamma, whirl, rules, planar = particle.gamma, 2 * particle.rate**2, rules_for(particle.model), planar_terms(found)
    h = whirl / planar.determinant - planar.trace / 2
    root = np.sqrt(h**2 - planar.product)
    skew = planar.radial_mass * h + (planar.radial - whirl) / planar.determinant
    corrected = exceeds((1 + gamma * planar.radial_mass) * root, np.abs(gamma * skew), root)
    tests = [
        rules.theorem_3.on(corrected, applies=applies),
        rules.corollary.on(exceeds(gamma, -1.0), applies=applies & (found.hills == 0)),
    ]
    if particle.model == "three-body":
        skew = 1 / 2 - (216 - 17 * (4 * root**2 - 1)) / (108 + 4 * (4 * root**2 - 1))
    elif particle.model == "surface":
        skew = planar.trace / 2 - planar.radial_printed
    else:
        return tests
    printed = exceeds((1 + gamma) * root, np.abs(gamma * skew), root)
    return [*tests, rules.theorem_3_printed.on(printed, applies=applies & particle.as_in_paper)]


def _slopes(particle: Particle, found: DragFreeEquilibrium) -> Array:
    """Each real part over the strength is -1/2 for linear drag, and moves with gamma at this slope."""
    one = np.ones_like(particle.rate)
    unit_drag = structs.replace(particle, strength=one, gamma=one, light_drag=0 * one)
    drag = linear.resistance_at(unit_drag, found.q, found.wind)
    return linear.real_parts(found.terms, drag, found.modes.roots, found.modes.shapes)[0] + 1 / 2


def _lawful(particle: Particle, found: DragFreeEquilibrium) -> Array:
    """Whether the law of a weak drag decides: the modes are neutral without it, and the particle meets a wind."""
    return np.asarray((found.margin > MARGIN_TOLERANCE) & ~found.on_axis & (particle.light_drag == 0))


def law_range(particle: Particle, found: DragFreeEquilibrium) -> tuple[Array, Array]:
    """The least and the greatest gamma at which a weak drag damps every mode. NaN is no bound, or no such law."""
    slopes = _slopes(particle, found)
    edges = np.where(_lawful(particle, found)[..., None] & (np.abs(slopes) > CONVERGED), 1 / (2 * slopes), np.nan)
    return (
        np.fmax.reduce(np.where(edges < 0, edges, np.nan), axis=-1),
        np.fmin.reduce(np.where(edges > 0, edges, np.nan), axis=-1),
    )


def criteria(particle: Particle, found: DragFreeEquilibrium, steady: Array) -> list[Test]:
    """Those of a medium's drag alone."""
    gamma, free, rules = particle.gamma, found.q.shape[-1], rules_for(particle.model)
    dragged = steady & (particle.strength > 0) & (particle.light_drag == 0)
    neutral, lawful = dragged & (found.margin > MARGIN_TOLERANCE), dragged & _lawful(particle, found)
    in_plane = found.terms.separable & (free > 1)
    decay = 1 / 2 - (gamma[..., None] * _slopes(particle, found)).max(axis=-1)
    within = tightest(exceeds(gamma, -1 / 3, branch="low"), under(gamma, 1.0, branch="high"))
    return [
        rules.theorem_1.on(exceeds(found.margin, 0.0, 1.0), applies=dragged & (gamma == 0)),
        THEOREM_2.on(within, applies=neutral & (found.hills == 0) & (particle.model != "surface") & (free > 1)),
        CURVE.on(exceeds(gamma, -1 / 2), applies=neutral & (free == 1)),
        LEMMA.on(exceeds(decay, 0.0, 1.0), applies=lawful & ~in_plane),
        *(_theorem_3(particle, found, lawful & in_plane) if free > 1 else ()),
    ]


def conclusions(particle: Particle, found: DragFreeEquilibrium, tests: Iterable[Test]) -> list[Verdict]:
    """What first-order theory says of one design, by these tests. The printed statements can conflict."""
    if not abs(found.margin) > MARGIN_TOLERANCE:
        return []
    if found.margin < 0:
        return [Verdict.UNSTABLE]
    if not particle.strength:
        return [Verdict.LINEARLY_STABLE if found.hills else Verdict.STABLE]
    proved = [test for test in tests if test.applies and "sufficient" in test.rule.kind]
    return [
        Verdict.ASYMPTOTICALLY_STABLE if test.inequality.margin > 0 else Verdict.UNSTABLE
        for test in proved
        if test.inequality.margin > MARGIN_TOLERANCE
        or (test.inequality.margin < -MARGIN_TOLERANCE and "necessary" in test.rule.kind)
    ]
