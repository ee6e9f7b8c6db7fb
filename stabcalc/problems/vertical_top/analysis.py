"""The stability of each steady rotation, from the motion reduced to the sphere of verticals."""

from typing import cast

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import spectra
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case
from stabcalc.model.criteria import Inequality, Rule, exceeds, loosest, under
from stabcalc.model.outcomes import STABLE, decide, proved
from stabcalc.numerics.arrays import Array, dot, norm, take, times, unstack
from stabcalc.numerics.tolerances import ROUNDING
from stabcalc.problems.common.sleeping import Sleeper
from stabcalc.problems.vertical_top.paper import Koshlyakov, koshlyakov
from stabcalc.problems.vertical_top.parameters import HeavyBody
from stabcalc.problems.vertical_top.reduction import Reduced, reduced, tangents
from stabcalc.problems.vertical_top.rotations import Rotations, steady_rotations

ENERGY_MINIMUM = Rule(
    id="energy-minimum",
    title="the energy is least at this angular momentum",
    source="amended potential",
    kind="sufficient",
    unit="N m",
    scope="damping",
)
NOT_A_SADDLE = Rule(
    id="not-a-saddle",
    title="the amended potential has no saddle",
    source="reduced spectrum",
    kind="necessary",
    unit="N m",
)
GYROSCOPIC = Rule(
    id="gyroscopic",
    title="the gyroscopic forces stabilise a maximum of the amended potential",
    source="reduced spectrum",
    kind="necessary",
    unit="rad/s",
)
NO_CIRCULATION = Rule(
    id="no-circulation",
    title="the paper's h12 f12 is zero",
    source="Koshlyakov (32)",
    kind="necessary",
    scope="as-printed",
)


class SteadyRotation(Struct, frozen=True):
    """A steady rotation, with its linearised equations."""

    rotation: Rotations
    axis: Array  # the vertical in the file's body axes
    linear: Reduced
    symmetric: Array  # about the vertical, which makes it Lagrange's top
    sleeper: Sleeper  # the symmetric top with the same moments


class Headline(Struct, frozen=True):
    steady: SteadyRotation  # the rotation nearest body z
    paper: Koshlyakov
    candidates: Assessment[SteadyRotation]  # all six


BodyCase = Case[HeavyBody, Headline]


def about_principal_axis(case: BodyCase) -> bool:
    """Tell whether the vertical is a principal axis. It then holds the centre of mass, and is steady at any spin."""
    steady = case.assessment.detail.steady
    return bool(steady.symmetric or np.ptp(case.parameters.moments[steady.rotation.vertical != 0]) == 0)


def _steady_rotations(body: HeavyBody) -> SteadyRotation:
    rotation, moments, spin = steady_rotations(body), body.moments[:, None, :], body.spin[:, None]
    linear = reduced(moments, spin, rotation)
    transverse = (moments.sum(axis=-1) - linear.moment) / 2
    asymmetry = np.maximum(*(norm((moments - transverse[..., None]) * side) for side in tangents(rotation.vertical)))
    return SteadyRotation(
        rotation=rotation,
        axis=times(body.axes[:, None], rotation.vertical),
        linear=linear,
        symmetric=asymmetry <= ROUNDING * (transverse + linear.moment),
        sleeper=Sleeper(
            transverse=transverse,
            axial=linear.moment,
            spin=np.broadcast_to(spin, transverse.shape),
            field_slope=-dot(body.lever[:, None, :], rotation.vertical),
            torque_scale=body.gravity[:, None] * np.sqrt(body.mass[:, None] * transverse),
        ),
    )


def _curvatures(linear: Reduced, torque: Array, rate_squared: Array) -> tuple[Inequality, Inequality]:
    """Test H > 0 and H < 0. A mode of very small inertia, H/k, is marginal only if its frequency is near zero too."""
    low, high = unstack(linear.hessian)
    own = np.abs(linear.hessian / linear.stiffness) * rate_squared[..., None]
    low_scale, high_scale = unstack(spectra.margin_scale(linear.hessian, torque[..., None], own))
    zero = np.zeros_like(low)
    return exceeds(low, zero, low_scale, branch="minimum"), under(high, zero, high_scale, branch="maximum")


def _assess_each(body: HeavyBody) -> Assessment[SteadyRotation]:
    steady, largest = _steady_rotations(body), body.moments.max(axis=-1, keepdims=True)
    linear, sleeper, symmetric = steady.linear, steady.sleeper, steady.symmetric
    torque = body.spin[:, None] ** 2 * largest + norm(body.lever)[:, None]
    rate_squared, (k1, k2) = torque / largest, unstack(linear.stiffness)

    minimum, maximum = _curvatures(linear, torque, rate_squared)
    gyroscopic = exceeds(np.abs(linear.coupling), spectra.least_coupling(k1, k2))
    margin = np.where(
        symmetric, sleeper.margin, np.maximum(minimum.margin, np.minimum(maximum.margin, gyroscopic.margin))
    )
    # A further integral proves stability: a symmetric body's spin, or the size of a weightless one's momentum.
    integrable = symmetric | (norm(body.lever) == 0)[:, None]

    roots = spectra.gyroscopic(k1, k2, linear.coupling)
    error_bound = spectra.gyroscopic_error_bound(
        roots, k1, k2, linear.coupling, (np.abs(k1) + rate_squared, np.abs(k2) + rate_squared)
    )
    return Assessment(
        verdict=decide(margin, np.where(integrable, STABLE, proved(minimum.margin))),
        margin=margin,
        damping_margin=minimum.margin,
        eigenvalues=np.where(symmetric[..., None], sleeper.eigenvalues, roots),
        error_bound=np.where(symmetric[..., None], sleeper.error_bound, error_bound),
        criteria=(
            ENERGY_MINIMUM.on(minimum),
            NOT_A_SADDLE.on(loosest(minimum, maximum), applies=~symmetric),
            GYROSCOPIC.on(gyroscopic, applies=~symmetric & (maximum.margin > 0)),
            *sleeper.criteria(applies=symmetric),
        ),
        traces=(minimum.margin, maximum.margin),
        position=steady.axis,
        detail=steady,
    )


def assess(body: HeavyBody) -> Assessment[Headline]:
    each = _assess_each(body)
    nearest = np.where(each.detail.rotation.exists, each.detail.axis[..., 2], -np.inf).argmax(axis=-1)
    headline = take(each, (np.arange(len(nearest)), nearest))
    paper = koshlyakov(body, headline.detail.rotation.vertical)
    product = np.abs(paper.h12 * paper.f12)
    printed = NO_CIRCULATION.on(under(product, 0.0, product), applies=product > 0)
    # The other rotations drop their criteria, which would cost more than the rest of the answer.
    detail = Headline(headline.detail, paper, structs.replace(each, criteria=(), traces=()))
    return cast(
        "Assessment[Headline]", structs.replace(headline, criteria=(*headline.criteria, printed), detail=detail)
    )
