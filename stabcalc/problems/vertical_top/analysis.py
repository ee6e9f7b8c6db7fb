"""The stability of each steady rotation, from the motion reduced to the sphere of verticals."""

from typing import Any

import numpy as np
from msgspec import Struct, structs

from stabcalc.mechanics import spectra
from stabcalc.mechanics.arrays import Array, dot, norm, stack, take, times, unstack
from stabcalc.phrases import count, degrees, needs_spin
from stabcalc.problems import analysis as an
from stabcalc.problems.common import readers
from stabcalc.problems.common.sleeping import Sleeper
from stabcalc.problems.vertical_top import paper
from stabcalc.problems.vertical_top.parameters import Body, read
from stabcalc.problems.vertical_top.rotations import Rotations, steady_rotations
from stabcalc.result import Verdict


class Reduced(Struct, frozen=True):
    """One rotation as two oscillators with a gyroscopic coupling."""

    rotation: Rotations
    axis: Array  # the vertical in the file's body axes
    hessian: Array  # the two eigenvalues of H, the amended potential's second variation
    stiffness: Array  # the two eigenvalues of H over the reduced mass matrix
    coupling: Array
    sleeper: Sleeper


class Detail(Struct, frozen=True):
    headline: Reduced
    everything: an.Assessment
    paper: paper.Koshlyakov


def _tangents(vertical: Array) -> tuple[Array, Array]:
    first = np.cross(vertical, np.eye(3)[np.abs(vertical).argmin(axis=-1)])
    first = first / norm(first)[..., None]
    return first, np.cross(vertical, first)


def _reduce(body: Body, rotation: Rotations) -> Reduced:
    vertical, moments, lever = rotation.vertical, body.moments[:, None, :], body.lever[:, None, :]
    spin, momentum = body.spin[:, None], moments * rotation.vertical
    moment = dot(vertical, momentum)
    e, f = _tangents(vertical)
    pairs = ((e, e), (e, f), (f, f))
    H = [dot(a * rotation.excess, b) + 4 * spin**2 * dot(momentum, a) * dot(momentum, b) / moment for a, b in pairs]
    # The reduced kinetic energy is ½ (det I / γ·Iγ) γ̇·I⁻¹γ̇.
    largest = moments.max(axis=-1)
    determinant = (moments / largest[..., None]).prod(axis=-1) * largest / moment  # of the mass matrix, over largest²
    m11, m12, _ = (determinant * largest**2 * dot(a / moments, b) for a, b in pairs)
    root, shear = np.sqrt(determinant) * largest, m12 / m11
    normal = H[0] / m11, (H[1] - shear * H[0]) / root, (H[2] - 2 * shear * H[1] + shear**2 * H[0]) * m11 / root**2
    coupling = spin * (moments.sum(axis=-1) - 2 * dot(momentum, momentum) / moment) / root
    transverse = (moments.sum(axis=-1) - moment) / 2
    scale = body.gravity[:, None] * np.sqrt(body.mass[:, None] * transverse)
    return Reduced(
        rotation=rotation,
        axis=times(body.axes[:, None], vertical),
        hessian=stack(*spectra.symmetric_pair(*H)),
        stiffness=stack(*spectra.symmetric_pair(*normal)),
        coupling=coupling,
        sleeper=Sleeper(transverse, moment, spin + 0 * moment, -dot(lever, vertical), scale),
    )


def _assess_all(body: Body) -> an.Assessment:
    reduced = _reduce(body, steady_rotations(body))
    vertical, sleeper, moments = reduced.rotation.vertical, reduced.sleeper, body.moments[:, None, :]
    scale = (body.spin**2 * body.moments.max(axis=-1) + norm(body.lever))[:, None]
    (low, high), (k1, k2), zero = unstack(reduced.hessian), unstack(reduced.stiffness), np.zeros_like(sleeper.spin)
    minimum, maximum = an.exceeds(low, zero, scale), an.under(high, zero, scale)
    held = an.exceeds(np.abs(reduced.coupling), spectra.least_coupling(k1, k2))
    margin = np.maximum(minimum.margin, np.minimum(maximum.margin, held.margin))

    # A body that is symmetric about the vertical is Lagrange's top, and its spin is a further integral.
    e, f = _tangents(vertical)
    lopsided = np.maximum(*(norm((moments - sleeper.transverse[..., None]) * side) for side in (e, f)))
    lagrange = lopsided <= 1e-12 * sleeper.transverse
    margin = np.where(lagrange, sleeper.margin, margin)
    # With no weight, the size of the angular momentum is one too.
    proof = lagrange | (norm(body.lever) == 0)[:, None]
    criteria = (
        an.Test(
            "energy-minimum",
            "amended potential",
            "sufficient",
            "the energy is least at this angular momentum",
            minimum,
            "N m",
            scope="damping",
        ),
        an.Test(
            "not-a-saddle",
            "reduced spectrum",
            "necessary",
            "the amended potential curves one way only",
            an.loosest(minimum, maximum),
            "N m",
            ~lagrange,
        ),
        an.Test(
            "gyroscopic",
            "reduced spectrum",
            "necessary",
            "the spin holds it on a maximum of that potential",
            held,
            "rad/s",
            ~lagrange & (maximum.margin > 0),
        ),
        *sleeper.criteria("Beletskii (5.3)", lagrange),
    )
    return an.Assessment(
        verdict=an.decide(margin, np.where(proof, an.STABLE, an.proved(minimum.margin))),
        margin=margin,
        damping_margin=minimum.margin,
        eigenvalues=np.where(lagrange[..., None], sleeper.eigenvalues, spectra.gyroscopic(k1, k2, reduced.coupling)),
        criteria=criteria,
        traces=(minimum.margin, maximum.margin),
        position=reduced.axis,
        detail=reduced,
    )


def assess(body: Body) -> an.Assessment:
    everything = _assess_all(body)
    reduced: Reduced = everything.detail
    nearest = np.where(reduced.rotation.exists, reduced.axis[..., 2], -2).argmax(axis=-1)
    headline = take(everything, (np.arange(len(nearest)), nearest))
    own = paper.koshlyakov(body, headline.detail.rotation.vertical)
    product = np.abs(own.h12 * own.f12)
    printed = an.Test(
        "no-circulation",
        "Koshlyakov (32)",
        "necessary",
        "the paper's h12 f12 is zero",
        an.under(product, 0.0, product),
        "",
        product > 0,
        "as-printed",
    )
    detail = Detail(headline.detail, everything, own)
    return structs.replace(headline, criteria=(*headline.criteria, printed), detail=detail)


def _quantities(body: Body, reduced: Reduced) -> dict[str, Any]:
    x, y, z = reduced.axis
    sigma = reduced.rotation.excess[0] + body.spin**2 * body.moments[0]
    return {"axis": reduced.axis, "tilt": np.arctan2(np.hypot(x, y), z), "sigma": sigma, "hessian": reduced.hessian}


def _summary(found: an.Assessment, tilt: float) -> str:
    reduced: Reduced = found.detail.headline
    fast = found.test("sleeping-spin")
    if found.outcome is Verdict.MARGINAL:
        free = "round a cone of steady axes" if reduced.rotation.cone else "through the body"
        return f"The deciding stiffness is zero, so the vertical is free to drift {free}."
    if fast.applies and fast.gap.limit > 0:
        return f"This is Lagrange's top: to sleep it {needs_spin(fast.gap.limit, fast.gap.value)}."
    subject = f"The rotation {degrees(tilt)} from body z"
    if found.damping_margin > 0:
        return f"{subject} has the least energy for its angular momentum."
    if found.outcome.strength:
        return f"{subject} is held only gyroscopically: damping will upset it, unless z has the greatest moment."
    if found.test("gyroscopic").applies:
        return f"{subject} is too slow to stay up: it needs more spin, or a lower centre of mass."
    return f"{subject} is a saddle of the energy, as about a middle axis: change the moments or the spin."


def describe(body: Body, found: an.Assessment) -> an.Account:
    detail: Detail = found.detail
    candidates: Reduced = detail.everything.detail
    order = [i for i in np.argsort(-candidates.axis[:, 2], kind="stable") if candidates.rotation.exists[i]]
    # Only what is listed is taken from each rotation: its criteria would cost more than the rest of the answer.
    listed = structs.replace(detail.everything, criteria=(), traces=())
    rotations = [take(listed, i) for i in order]
    quantities = _quantities(body, detail.headline) | {"rotation_count": len(order)} | structs.asdict(detail.paper)
    notes = []
    if readers.too_little_inertia(np.diag(body.moments), body.mass, body.offset):
        notes.append(readers.OFFSET_NOTE)
    if candidates.rotation.cone[order].any():
        notes.append(
            f"The body's symmetry gives a cone of steady axes, counted once in {count(len(order), 'rotation')}."
        )
    return an.Account(
        _summary(found, quantities["tilt"]),
        quantities,
        notes,
        published=Verdict.UNSTABLE if found.test("no-circulation").applies else None,
        dispute=paper.DISPUTE,
        equilibria=tuple((rotation, _quantities(body, rotation.detail)) for rotation in rotations),
    )


ANALYSIS = an.Analysis(read, assess, describe, chunk=1 << 12)
