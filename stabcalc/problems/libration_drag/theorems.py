"""Ivanov's criteria, to first order in the drag, both corrected and as printed."""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics.arrays import Array, dot, finite, norm, times
from stabcalc.problems import analysis as an
from stabcalc.problems.libration_drag import linear
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.systems import ThreeBody
from stabcalc.problems.libration_drag.vacuum import Vacuum
from stabcalc.result import MARGINAL_BAND, Verdict


class Planar(Struct, frozen=True):
    """The terms of Theorems 3 and 3′, in x and y."""

    radial_mass: Array  # q = r̂ᵀBr̂ / det B
    determinant: Array  # of B
    trace: Array  # of B⁻¹U₂
    product: Array  # det B⁻¹U₂
    radial: Array  # r̂ᵀU₂r̂
    radial_printed: Array  # r̂ᵀB⁻¹U₂r̂


class FirstOrder(Struct, frozen=True):
    gamma_min: Array
    gamma_max: Array
    planar: Planar | None
    criteria: tuple[an.Test, ...]


def _planar(found: Vacuum) -> Planar:
    to_q = np.linalg.pinv(finite(found.place.tangent[..., :2, :2]))
    hessian = to_q.swapaxes(-1, -2) @ found.place.hessian[..., :2, :2] @ to_q
    tangent = found.place.tangent[..., :2] @ to_q
    slope = tangent[..., 2, :]  # B = E + slope slopeᵀ
    determinant = 1 + dot(slope, slope)
    outward = found.place.position[..., :2] / norm(found.place.position[..., :2])[..., None]
    pulled, stiffness = times(hessian, outward), found.terms.stiffness
    return Planar(
        radial_mass=(1 + dot(slope, outward) ** 2) / determinant,
        determinant=determinant,
        trace=-stiffness[..., 0, 0] - stiffness[..., 1, 1],
        product=stiffness[..., 0, 0] * stiffness[..., 1, 1] - stiffness[..., 0, 1] ** 2,
        radial=dot(outward, pulled),
        radial_printed=dot(outward, pulled) - dot(outward, slope) * dot(slope, pulled) / determinant,
    )


def _theorem_3(particle: Particle, found: Vacuum, planar: Planar, applies: Array) -> list[an.Test]:
    gamma, whirl, system = particle.gamma, 2 * particle.rate**2, particle.system
    h = whirl / planar.determinant - planar.trace / 2
    root = np.sqrt(h**2 - planar.product)
    skew = planar.radial_mass * h + (planar.radial - whirl) / planar.determinant
    corrected = an.exceeds((1 + gamma * planar.radial_mass) * root, np.abs(gamma * skew), root)
    surface, unit = particle.model == "surface", "" if isinstance(system, ThreeBody) else "1/s^2"
    source, meaning = "Ivanov (5.7), corrected" if surface else "Ivanov (3.6)", "this drag law damps both planar modes"
    tests = [
        an.Test("theorem-3", source, "necessary-and-sufficient", meaning, corrected, unit, applies, "first-order"),
        an.Test(
            "corollary",
            f"Ivanov, Theorem 3{'′' * surface}",
            "sufficient",
            "in a well, the paper allows gamma > -1",
            an.exceeds(gamma, -1.0),
            "",
            applies & (found.hills == 0),
            "as-printed",
        ),
    ]
    if isinstance(system, ThreeBody):
        source, skew = "Ivanov (4.2)", 1 / 2 - (216 - 17 * (4 * root**2 - 1)) / (108 + 4 * (4 * root**2 - 1))
    elif surface:
        source, skew = "Ivanov (5.7)", planar.trace / 2 - planar.radial_printed
    else:
        return tests
    printed = an.exceeds((1 + gamma) * root, np.abs(gamma * skew), root)
    return [
        *tests,
        an.Test(
            "theorem-3-printed",
            source,
            "necessary-and-sufficient",
            "the same, in its misprinted form",
            printed,
            unit,
            applies,
            "as-printed",
        ),
    ]


def first_order(particle: Particle, found: Vacuum) -> FirstOrder:
    gamma, terms, free = particle.gamma, found.terms, found.q.shape[-1]
    # Each real part over the strength is -1/2 for linear drag, and moves in proportion to gamma.
    at_one = (terms.congruent(matrix) for matrix in linear.drag_matrices(found.place, particle.rate, 1 + 0 * gamma))
    slopes = found.modes.real_parts(*at_one) + 1 / 2
    neutral = found.margin > MARGINAL_BAND
    lawful = neutral & ~found.on_axis
    edges = np.where(np.abs(slopes) > 1e-12, 1 / (2 * slopes), np.nan)
    lowest = np.fmax.reduce(np.where(edges < 0, edges, np.nan), axis=-1)
    highest = np.fmin.reduce(np.where(edges > 0, edges, np.nan), axis=-1)

    dragged = particle.strength > 0
    in_plane = terms.separable & (free > 1)
    decay = an.exceeds(1 / 2 - (gamma[..., None] * slopes).max(axis=-1), 0.0, 1.0)
    within = an.tightest(an.exceeds(gamma, -1 / 3), an.under(gamma, 1.0))
    tests = [
        an.Test(
            "theorem-1",
            f"Ivanov, Theorem 1{'′' * (free == 2)}",
            "sufficient",
            "linear drag damps every neutral mode",
            an.exceeds(found.margin, 0.0, 1.0),
            "",
            dragged & (gamma == 0),
            "first-order",
        ),
        an.Test(
            "theorem-2",
            "Ivanov, Theorem 2",
            "sufficient",
            "in a well, gamma is between -1/3 and 1",
            within,
            "",
            dragged & neutral & (found.hills == 0) & (free == 3),
            "first-order",
        ),
        an.Test(
            "curve",
            "Ivanov, after (5.13)",
            "sufficient",
            "in a well, gamma exceeds -1/2",
            an.exceeds(gamma, -1 / 2),
            "",
            dragged & neutral & (free == 1),
            "first-order",
        ),
        an.Test(
            "lemma",
            "Ivanov (3.4)",
            "necessary-and-sufficient",
            "the slowest decay, over the strength, is positive",
            decay,
            "",
            dragged & lawful & ~in_plane,
            "first-order",
        ),
    ]
    planar = _planar(found) if free > 1 else None
    if planar:
        tests += _theorem_3(particle, found, planar, dragged & lawful & in_plane)
    return FirstOrder(np.where(lawful, lowest, np.nan), np.where(lawful, highest, np.nan), planar, tuple(tests))


def conclusions(particle: Particle, found: Vacuum, tests: tuple[an.Test, ...], printed: bool) -> list[Verdict]:
    """What first-order theory says of one design, corrected or as printed. The printed statements can conflict."""
    if abs(found.margin) <= MARGINAL_BAND:
        return []
    if found.margin < 0:
        return [Verdict.UNSTABLE]
    if not particle.strength:
        return [Verdict.LINEARLY_STABLE if found.hills else Verdict.STABLE]
    applying = {test.id: test for test in tests if test.applies and (printed or test.scope != "as-printed")}
    if "theorem-3-printed" in applying:
        del applying["theorem-3"]
    return [
        Verdict.ASYMPTOTICALLY_STABLE if test.gap.margin > 0 else Verdict.UNSTABLE
        for test in applying.values()
        if test.gap.margin > MARGINAL_BAND or (test.gap.margin < -MARGINAL_BAND and "necessary" in test.kind)
    ]
