"""Ivanov's criteria, to first order in the drag, both corrected and as printed."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from msgspec import Struct, structs

from stabcalc.model.criteria import Rule, Test, exceeds, tightest, under
from stabcalc.numerics.arrays import Array, dot, finite, norm, times
from stabcalc.numerics.tolerances import CONVERGED, MARGIN_TOLERANCE
from stabcalc.problems.libration_drag import linear
from stabcalc.problems.libration_drag.drag_free import DragFreeEquilibrium
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.result import Kind, Verdict

THEOREM_2 = Rule(
    id="theorem-2",
    title="at a potential minimum, gamma is between -1/3 and 1",
    source="Ivanov, Theorem 2",
    kind="sufficient",
    scope="first-order",
)
CURVE = Rule(
    id="curve",
    title="at a potential minimum, gamma exceeds -1/2",
    source="Ivanov, after (5.13)",
    kind="sufficient",
    scope="first-order",
)
LEMMA = Rule(
    id="lemma",
    title="to first order in the drag, every mode decays",
    source="Ivanov (3.4)",
    kind="necessary-and-sufficient",
    scope="first-order",
)


class TheoremRules(Struct, frozen=True, kw_only=True):
    theorem_1: Rule
    theorem_3: Rule
    theorem_3_printed: Rule
    corollary: Rule


@cache
def rules_for(model: str) -> TheoremRules:
    """Return the rules that depend on the model, in their unit or in the paper's number for them."""
    unit, surface = "" if model == "three-body" else "1/s^2", model == "surface"
    prime = "′" if surface else ""
    decides: Kind = "necessary-and-sufficient"
    return TheoremRules(
        theorem_1=Rule(
            id="theorem-1",
            title="linear drag damps every neutral mode",
            source=f"Ivanov, Theorem 1{prime}",
            kind="sufficient",
            scope="first-order",
        ),
        theorem_3=Rule(
            id="theorem-3",
            title="this drag law damps both planar modes",
            source="Ivanov (5.7), corrected" if surface else "Ivanov (3.6)",
            kind=decides,
            unit=unit,
            scope="first-order",
        ),
        theorem_3_printed=Rule(
            id="theorem-3-printed",
            title="the same, in its misprinted form",
            source="Ivanov (5.7)" if surface else "Ivanov (4.2)",
            kind=decides,
            unit=unit,
            scope="as-printed",
        ),
        corollary=Rule(
            id="corollary",
            title="at a potential minimum, the paper allows gamma > -1",
            source=f"Ivanov, Theorem 3{prime}",
            kind="sufficient",
            scope="as-printed",
        ),
    )


class PlanarTerms(Struct, frozen=True, kw_only=True):
    """The terms of Theorems 3 and 3′, in x and y."""

    radial_mass: Array  # q = r̂ᵀBr̂ / det B
    determinant: Array  # of B
    trace: Array  # of B⁻¹U₂
    product: Array  # det B⁻¹U₂
    radial: Array  # r̂ᵀU₂r̂
    radial_printed: Array  # r̂ᵀB⁻¹U₂r̂


def planar_terms(drag_free: DragFreeEquilibrium) -> PlanarTerms:
    to_q = np.linalg.pinv(finite(drag_free.place.tangent[..., :2, :2]))
    hessian = to_q.mT @ drag_free.place.hessian[..., :2, :2] @ to_q
    gradient = (drag_free.place.tangent[..., :2] @ to_q)[..., 2, :]  # B = E + slope slopeᵀ
    determinant = 1 + dot(gradient, gradient)
    outward = drag_free.place.position[..., :2] / norm(drag_free.place.position[..., :2])[..., None]
    pulled, stiffness = times(hessian, outward), drag_free.terms.stiffness[..., :2]
    return PlanarTerms(
        radial_mass=(1 + dot(gradient, outward) ** 2) / determinant,
        determinant=determinant,
        trace=-stiffness.sum(axis=-1),
        product=stiffness.prod(axis=-1),
        radial=dot(outward, pulled),
        radial_printed=dot(outward, pulled) - dot(outward, gradient) * dot(gradient, pulled) / determinant,
    )


def _theorem_3(particle: Particle, drag_free: DragFreeEquilibrium, applies: Array) -> list[Test]:
    gamma, coriolis, rules, planar = (
        particle.gamma,
        2 * particle.rate**2,
        rules_for(particle.model),
        planar_terms(drag_free),
    )
    h = coriolis / planar.determinant - planar.trace / 2
    root = np.sqrt(h**2 - planar.product)
    skew = planar.radial_mass * h + (planar.radial - coriolis) / planar.determinant
    corrected = exceeds((1 + gamma * planar.radial_mass) * root, np.abs(gamma * skew), root)
    tests = [
        rules.theorem_3.on(corrected, applies=applies),
        rules.corollary.on(exceeds(gamma, -1.0), applies=applies & (drag_free.instability_degree == 0)),
    ]
    if particle.model == "three-body":
        skew = 1 / 2 - (216 - 17 * (4 * root**2 - 1)) / (108 + 4 * (4 * root**2 - 1))
    elif particle.model == "surface":
        skew = planar.trace / 2 - planar.radial_printed
    else:
        return tests
    printed = exceeds((1 + gamma) * root, np.abs(gamma * skew), root)
    return [*tests, rules.theorem_3_printed.on(printed, applies=applies & particle.as_in_paper)]


def _gamma_derivatives(particle: Particle, drag_free: DragFreeEquilibrium) -> Array:
    """Each real part, divided by the strength, is -1/2 for linear drag. Return its derivative by gamma."""
    if not _law_decides(particle, drag_free).any():  # tracing the drag would be a good part of a query's time
        return np.full(drag_free.modes.roots.shape, np.nan)
    one = np.ones_like(particle.rate)
    unit_drag = structs.replace(particle, strength=one, gamma=one, light_drag=0 * one)
    drag = linear.resistance_at(unit_drag, drag_free.q, drag_free.inertial_speed)
    return linear.real_parts(drag_free.terms, drag, drag_free.modes.roots, drag_free.modes.shapes)[0] + 1 / 2


def _law_decides(particle: Particle, drag_free: DragFreeEquilibrium) -> Array:
    """Whether the law of a weak drag decides: the modes are neutral without it, and the point moves in the medium."""
    return np.asarray((drag_free.margin > MARGIN_TOLERANCE) & ~drag_free.on_axis & (particle.light_drag == 0))


def law_range(particle: Particle, drag_free: DragFreeEquilibrium) -> tuple[Array, Array]:
    """Return the least and greatest gamma at which a weak drag damps every mode, or NaN where there is none."""
    derivatives = _gamma_derivatives(particle, drag_free)
    edges = np.where(
        _law_decides(particle, drag_free)[..., None] & (np.abs(derivatives) > CONVERGED), 1 / (2 * derivatives), np.nan
    )
    return (
        np.fmax.reduce(np.where(edges < 0, edges, np.nan), axis=-1),
        np.fmin.reduce(np.where(edges > 0, edges, np.nan), axis=-1),
    )


def criteria(particle: Particle, drag_free: DragFreeEquilibrium, steady: Array) -> list[Test]:
    """Test the theorems, which concern a medium's drag alone."""
    gamma, free, rules = particle.gamma, drag_free.q.shape[-1], rules_for(particle.model)
    dragged = steady & (particle.strength > 0) & (particle.light_drag == 0)
    neutral, law_decides = dragged & (drag_free.margin > MARGIN_TOLERANCE), dragged & _law_decides(particle, drag_free)
    in_plane = drag_free.terms.separable & (free > 1)
    decay = 1 / 2 - (gamma[..., None] * _gamma_derivatives(particle, drag_free)).max(axis=-1)
    within = tightest(exceeds(gamma, -1 / 3, branch="low"), under(gamma, 1.0, branch="high"))
    return [
        rules.theorem_1.on(exceeds(drag_free.margin, 0.0, 1.0), applies=dragged & (gamma == 0)),
        THEOREM_2.on(
            within, applies=neutral & (drag_free.instability_degree == 0) & (particle.model != "surface") & (free > 1)
        ),
        CURVE.on(exceeds(gamma, -1 / 2), applies=neutral & (free == 1)),
        LEMMA.on(exceeds(decay, 0.0, 1.0), applies=law_decides & ~in_plane),
        *(_theorem_3(particle, drag_free, law_decides & in_plane) if free > 1 else ()),
    ]


def conclusions(particle: Particle, drag_free: DragFreeEquilibrium, tests: Iterable[Test]) -> list[Verdict]:
    """Return what first-order theory says of one design, by these tests. The printed statements can conflict."""
    if not abs(drag_free.margin) > MARGIN_TOLERANCE:
        return []
    if drag_free.margin < 0:
        return [Verdict.UNSTABLE]
    if not particle.strength:
        return [Verdict.LINEARLY_STABLE if drag_free.instability_degree else Verdict.STABLE]
    proved = [test for test in tests if test.applies and "sufficient" in test.rule.kind]
    return [
        Verdict.ASYMPTOTICALLY_STABLE if test.inequality.margin > 0 else Verdict.UNSTABLE
        for test in proved
        if test.inequality.margin > MARGIN_TOLERANCE
        or (test.inequality.margin < -MARGIN_TOLERANCE and "necessary" in test.rule.kind)
    ]
