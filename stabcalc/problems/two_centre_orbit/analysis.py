"""The stability of each circular orbit: Degtyarev (1.5).

At a fixed angular momentum the orbit sits in the amended potential W = Φ + L²/2r², whose Hessian is [[a, b], [b, c]].
"""

from typing import cast

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import spectra
from stabcalc.model.assessment import Assessment, Unsolved, capped
from stabcalc.model.case import Case
from stabcalc.model.criteria import Inequality, Rule, exceeds
from stabcalc.model.outcomes import NO_EQUILIBRIUM, decide
from stabcalc.numerics.arrays import Array, ratio, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.common.formula_terms import NUDGE, UNSEEN, terms_of
from stabcalc.problems.two_centre_orbit import planes
from stabcalc.problems.two_centre_orbit.fields import FieldAt, FormulaField
from stabcalc.problems.two_centre_orbit.parameters import Orbit

# Here a = Φ_rr + 3Φ_r/r, b = Φ_rz and c = Φ_zz.
RADIAL = Rule(
    id="radial",
    title="the radial stiffness is positive: a > 0",
    source="Degtyarev (1.5)",
    kind="necessary",
    unit="1/s^2",
)
VERTICAL = Rule(
    id="vertical",
    title="the energy has no saddle at the orbit: ac > b^2",
    source="Degtyarev (1.5)",
    kind="necessary",
    unit="1/s^4",
)
VERTICAL_OF_CENTRES = structs.replace(VERTICAL, source="Degtyarev (2.4)")
ATTRACTS = Rule(
    id="attracts",
    title="the radial force points towards the axis",
    source="the balance of forces",
    kind="necessary",
    measure="16 over the margin of the stiffnesses, which vanishes with the orbit rate",
)
# It follows from the other two, and is needed only where a = 0 makes them both marginal.
AXIAL = Rule(
    id="axial",
    title="the vertical stiffness is positive: c > 0",
    source="Degtyarev (1.7)",
    kind="necessary",
    unit="1/s^2",
)


class Plane(Struct, frozen=True):
    height: Array
    field: FieldAt
    rate: Array
    radial: Array  # the squared frequency of the mode that is mostly radial
    vertical: Array


class NearestPlane(Struct, frozen=True):
    plane: Plane
    every: Assessment[Plane]  # padded with planes whose height is NaN
    unconverged: Array  # whether there may be more planes
    uniform: Array  # whether every height has an orbit


_UNIFORM_SPHERE = 4.0  # the margin inside one, which no attracting spherical mass of falling density exceeds
OrbitCase = Case[Orbit, NearestPlane]


def _axial_scale(orbit: Orbit, heights: Array, c: Array, rate_squared: Array) -> Array:
    """Return the scale on which c counts as zero. A formula's c may be unrelated to the orbit rate."""
    usual = np.maximum(rate_squared, np.abs(c))
    if not isinstance(orbit.field, FormulaField) or not (np.abs(c) <= MARGIN_TOLERANCE * usual).any():
        return np.asarray(usual)
    r, field = orbit.radius[:, None], orbit.field
    by_constants = terms_of(lambda nudged: FormulaField(nudged).at(r, heights).zz, field.function)
    by_radius = np.abs(field.at(r * (1 + NUDGE), heights).zz - c) / NUDGE
    return spectra.margin_scale(c, usual, by_constants + by_radius + UNSEEN * rate_squared)


def _determinant(a: Array, b: Array, c: Array, scales: tuple[Array, Array], rate_squared: Array) -> Inequality:
    """Test ac > b², relative to Ω⁴. It is marginal exactly when the softer mode is, each direction on its own scale."""
    a_scale, c_scale = scales
    modes = spectra.symmetric_pair(a / a_scale, b / np.sqrt(a_scale * c_scale), c / c_scale)
    own, usual = a_scale * c_scale * np.maximum(np.abs(modes).max(axis=0), MARGIN_TOLERANCE), rate_squared**2
    size = np.abs(a * c - b * b)
    return exceeds(
        a * c, b * b, np.where((size <= MARGIN_TOLERANCE * own) == (size <= MARGIN_TOLERANCE * usual), usual, own)
    )


def _error_bound(a: Array, low: Array, high: Array, scales: tuple[Array, Array]) -> Array:
    """Each mode takes the errors of a and of c in proportion to its radial and vertical components."""
    radial_share = np.where(high > low, np.clip(ratio(high - a, high - low), 0, 1), 1.0)  # of the softer mode
    terms = (share * scales[0] + (1 - share) * scales[1] for share in (radial_share, 1 - radial_share))
    return np.concatenate([spectra.pair_error_bound(each) for each in terms], axis=-1)


def _assess_each(orbit: Orbit, heights: Array) -> Assessment[Plane]:
    radius, exists = orbit.radius[:, None], np.isfinite(heights)
    field = orbit.field.at(radius, heights)
    rate_squared = field.r / radius  # Ω²
    a, b, c = field.rr + 3 * rate_squared, field.rz, field.zz
    low, high = (
        rate_squared * root for root in spectra.symmetric_pair(a / rate_squared, b / rate_squared, c / rate_squared)
    )
    scales = np.maximum(rate_squared, np.abs(a)), _axial_scale(orbit, heights, c, rate_squared)

    radial, coupled, axial = (
        exceeds(a, 0.0, rate_squared),
        _determinant(a, b, c, scales, rate_squared),
        exceeds(c, 0.0, scales[1]),
    )
    margin = np.minimum(radial.margin, coupled.margin)
    masked = (margin >= -MARGIN_TOLERANCE) & (axial.margin < -MARGIN_TOLERANCE)
    margin = np.where(masked, axial.margin, margin)
    vertical = VERTICAL_OF_CENTRES if orbit.model == "two-centres" else VERTICAL
    assessment = Assessment(
        verdict=np.where(exists, decide(margin), NO_EQUILIBRIUM),
        margin=margin,
        damping_margin=margin,
        eigenvalues=np.concatenate([spectra.pair(low), spectra.pair(high)], axis=-1),
        error_bound=_error_bound(a, low, high, scales),
        criteria=(
            RADIAL.on(radial, applies=exists),
            vertical.on(coupled, applies=exists),
            AXIAL.on(axial, applies=exists & masked),
        ),
        position=(heights / radius)[..., None],
        detail=Plane(heights, field, np.sqrt(rate_squared), np.where(a < c, low, high), np.where(a < c, high, low)),
    )
    # The margin is in units of Ω², so it would grow without bound just where the orbit ceases to exist.
    return capped(assessment, ATTRACTS, _UNIFORM_SPHERE**2 / margin)


def _unsolved(orbit: Orbit, candidates: planes.Planes) -> tuple[Unsolved, ...]:
    key, hint = "radius", ""
    if orbit.model == "potential":
        key, hint = "potential", "Give the sheet a thickness: for abs(z), write sqrt(z^2 + b^2)."
    return (
        Unsolved(candidates.undefined, "the field is not a real number at any height, at this radius", key),
        Unsolved(
            candidates.kinked, "the field has a kink in the plane of the orbit, so no vertical frequency", key, hint
        ),
    )


def assess(orbit: Orbit) -> Assessment[NearestPlane]:
    candidates = planes.find(orbit)
    each = _assess_each(orbit, candidates.heights)
    nearest = np.nan_to_num(np.abs(candidates.heights - orbit.near[:, None]), nan=np.inf).argmin(axis=-1)
    headline = take(each, (np.arange(len(nearest)), nearest))
    detail = NearestPlane(
        headline.detail, structs.replace(each, criteria=()), candidates.unconverged, candidates.uniform
    )
    return cast(
        "Assessment[NearestPlane]", structs.replace(headline, unsolved=_unsolved(orbit, candidates), detail=detail)
    )
