"""A spin about a principal axis, in words."""

import math

from stabcalc.caveats import Note
from stabcalc.model.case import Case
from stabcalc.model.quantities import Quantity
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import degrees, figure, needs_spin, rpm, span, versus
from stabcalc.problems.satellite_spin import summary as shared
from stabcalc.problems.satellite_spin.fixed_centre import analysis
from stabcalc.problems.satellite_spin.fixed_centre import quantities as q
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre
from stabcalc.problems.satellite_spin.quantities import ORBIT_PERIOD, PRINCIPAL_MOMENTS
from stabcalc.result import Verdict

_Case = Case[FixedCentre, None]
_HELD_STILL = (
    "This model holds the centre of mass still, as the paper does. A real satellite's vertical turns once "
    "an orbit: for that use `model: nadir-pointing` or `model: spinner`."
)


def _marginal(case: _Case) -> str:
    satellite, fast = case.parameters, case.assessment.test(analysis.FAST_ENOUGH)
    if not satellite.rate and not satellite.spin:
        return "With no spin and no torque, every attitude is free to drift."
    if abs(case.assessment.test(analysis.NOT_MIDDLE_AXIS).inequality.margin) <= MARGIN_TOLERANCE:
        return "The spin axis has the same moment as another axis, so it is free to drift towards that one."
    if fast.applies:
        return "The spin is at its critical value, where the two tilt modes meet, so higher terms decide."
    return "At √3 orbit rates of spin the middle axis is free to tilt; at any other spin it is unstable."


def _one_body(case: _Case) -> str:
    satellite, assessment = case.parameters, case.assessment
    fast, unit = assessment.test(analysis.FAST_ENOUGH), case.own("kg m^2", *satellite.moments)
    A, B, C = satellite.moments / unit.size
    if assessment.outcome is Verdict.MARGINAL:
        return _marginal(case)
    if fast.applies:
        return f"Spin about the greatest moment {needs_spin(fast.inequality.limit, satellite.spin)}."
    if assessment.outcome is Verdict.UNSTABLE:
        return (
            f"No spin stabilises the middle axis, {satellite.axes.names[2]}: its moment, {figure(C)} {unit.name}, is "
            f"between {figure(min(A, B))} and {figure(max(A, B))}."
        )
    axis = assessment.test(analysis.NOT_MIDDLE_AXIS).inequality
    sentence = f"The spin axis has the {axis.branch} moment ({versus(C, axis.limit / unit.size, unit.name)})"
    if assessment.damping_margin > MARGIN_TOLERANCE:
        return f"{sentence}."
    return f"{sentence}: stable if rigid, but damping destabilises it unless it exceeds {figure(max(A, B))}."


def _dual_spin(case: _Case) -> str:
    momenta = case.parameters.wheel, case.readings[q.UNSTABLE_WHEEL_FROM], case.readings[q.UNSTABLE_WHEEL_TO]
    unit, outcome = case.own("N m s", *momenta), case.assessment.outcome
    wheel, low, high = (float(each) / unit.size for each in momenta)
    if outcome is Verdict.MARGINAL:
        return "The wheel leaves a tilt with no stiffness, so higher terms decide."
    if outcome is Verdict.UNSTABLE:
        band = f"from {figure(low)} to {figure(high)} {unit.name}"
        return f"At this spin a wheel {band} is unstable, and it has {figure(wheel)}."
    if not case.parameters.spin:
        return "The body is despun, so any wheel holds it, with damping on the body or without."
    limit, side = (high, "above") if wheel > high else (low, "below")
    sentence = f"The wheel is {side} the unstable momenta ({versus(wheel, limit, unit.name)})"
    if case.assessment.damping_margin > MARGIN_TOLERANCE:
        return f"{sentence}, and damping on the body does no harm."
    if case.assessment.damping_margin < -MARGIN_TOLERANCE:
        return f"{sentence}: stable if rigid, but damping on the body destabilises it."
    return f"{sentence}, but cancels the body's momentum, so nothing holds the attitude in space."


def _release(case: _Case) -> str:
    if case.parameters.cross_rates is None:
        return ""
    z = case.parameters.axes.names[2]
    least, greatest, period, flip = (
        float(case.readings[each]) for each in (q.NUTATION_MIN, q.NUTATION_MAX, q.NUTATION_PERIOD, q.FLIP_TIME)
    )
    if math.isfinite(flip):
        return f"After this release {z} turns over every {span(flip)}."
    if not greatest > 0:
        return "This release does not disturb it."
    if math.isnan(period) and greatest > least:
        return "This release is on the separatrix: the rotation tends to the middle axis, and never repeats."
    low, high = degrees(least), degrees(greatest)
    angle = high if low == high else f"{low.removesuffix(' deg')} to {high}"
    return f"After this release {z} cones at {angle} from the momentum."


def _damping_notes(case: _Case) -> list[str]:
    satellite, assessment = case.parameters, case.assessment
    if assessment.outcome is not Verdict.STABLE or assessment.damping_margin > MARGIN_TOLERANCE or satellite.wheel:
        return []
    threshold = assessment.test(analysis.DAMPING_SPIN).inequality.limit
    rate = f"{figure(threshold)} rad/s ({rpm(threshold)})"
    if assessment.test(analysis.NOT_MIDDLE_AXIS).inequality.branch == "greatest":
        return [f"To survive slosh and flexing the spin must exceed {rate}."]
    if satellite.rate:
        return [f"Internal damping (slosh, whip antennas, cables) leaves this spin alone only below {rate}."]
    return [
        "Any internal damping (slosh, whip antennas, cables) will turn this spin into a tumble about the "
        "axis of greatest moment, as it did on Explorer 1."
    ]


def _release_notes(satellite: FixedCentre) -> list[str]:
    tensor = satellite.tensor
    if satellite.cross_rates is None or tensor is None or tensor.misalignment.max() <= MARGIN_TOLERANCE:
        return []
    return ["The rates and angles of the release are those of the principal axes."]


def _featured(case: _Case) -> list[Quantity]:
    satellite = case.parameters
    if satellite.cross_rates is not None:
        wanted = [q.FLIP_TIME, q.NUTATION_MIN, q.NUTATION_MAX, q.NUTATION_PERIOD, q.PRECESSION_RATE]
    elif satellite.dual:
        wanted = [q.LEAST_WHEEL, q.LEAST_WHEEL_DAMPED, q.NUTATION_PERIOD]
    elif satellite.rate:
        wanted = [q.CRITICAL_SPIN, ORBIT_PERIOD, q.SWING_PERIOD, q.SWING_PERIOD_X]
    else:
        wanted = [q.NUTATION_PERIOD]
    return [*(each for each in wanted if math.isfinite(case.readings[each])), PRINCIPAL_MOMENTS][:5]


def _published(case: _Case) -> Verdict | None:
    """The paper has no rotor, calls every middle axis unstable, and is silent on the boundaries."""
    satellite, outcome = case.parameters, case.assessment.outcome
    if satellite.wheel:
        return None
    if math.isnan(case.readings[q.CRITICAL_SPIN]) and (satellite.rate or satellite.spin):
        return Verdict.UNSTABLE
    return None if outcome is Verdict.MARGINAL else outcome


def describe(case: _Case) -> Summary:
    satellite = case.parameters
    summary = f"{_dual_spin(case) if satellite.wheel else _one_body(case)} {_release(case)}".strip()
    on_inertia = [*shared.tensor_notes(satellite, spinning=True), *_release_notes(satellite)]
    on_orbit: list[Note] = [*shared.orbit_notes(satellite), _HELD_STILL] if satellite.rate else []
    return Summary(
        summary=shared.with_misalignment(summary, satellite, spinning=True),
        notes=[*on_inertia, *_damping_notes(case), *on_orbit],
        published=_published(case),
        modes=["tilt"] * 4 if satellite.rate else ["nutation" if case.assessment.eigenvalues[0].imag else "tilt"] * 2,
        featured=_featured(case),
    )
