"""A nadir-pointing satellite on a circular orbit, in words."""

import math

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.model.case import Case
from stabcalc.model.quantities import Quantity
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import degrees, figure
from stabcalc.physics import atmosphere
from stabcalc.problems.common.low_orbits import torque_warnings
from stabcalc.problems.satellite_spin import summary as shared
from stabcalc.problems.satellite_spin.nadir import quantities as q
from stabcalc.problems.satellite_spin.nadir.analysis import LAGRANGE_REGION, NadirDetail, pitch_stiffness
from stabcalc.problems.satellite_spin.nadir.parameters import ROLLED, Nadir
from stabcalc.problems.satellite_spin.quantities import ORBIT_PERIOD
from stabcalc.problems.satellite_spin.roll_yaw import stiffnesses
from stabcalc.result import ShownUnit, Verdict

_Case = Case[Nadir, NadirDetail]
UNBOUNDED_RELEASE = "No bound on the tilt is proved for this design. `simulate --release` shows the motion."
_SOLAR_CYCLE = 10  # the factor by which the Sun can raise or lower the density of the upper air


def _margins(case: _Case) -> dict[str, float]:
    modes = case.assessment.detail.librations
    passive = (modes.pitch, modes.lateral.roll, modes.lateral.yaw)[case.parameters.controlled :]
    return {inequality.branch: float(inequality.margin) for inequality in passive}


def _stable(case: _Case) -> str:
    inequality = case.assessment.test(LAGRANGE_REGION).inequality
    smallest = (
        f"{inequality.branch} has the smallest margin ({case.versus(inequality.value, inequality.limit, 'kg m^2')})."
    )
    if case.parameters.controlled:
        return f"With pitch controlled, roll and yaw hold; {smallest}"
    if case.parameters.free_roll:
        return f"It holds {case.parameters.axes.names[0]} along track; {smallest}"
    if case.parameters.free_yaw:
        return f"It holds {case.parameters.axes.names[2]} vertical; {smallest}"
    return (
        f"With the air every axis is stiff; {smallest}"
        if case.parameters.air
        else f"In the Lagrange region; {smallest}"
    )


def _marginal(case: _Case) -> str:
    """A turn is truly free only about an axis of symmetry, which neither the wheel nor the air may cross."""
    satellite = case.parameters
    neutral = [name for name, margin in _margins(case).items() if abs(margin) <= MARGIN_TOLERANCE]
    if not neutral:
        return "The roll and yaw modes meet at one frequency, so higher terms decide whether they grow."
    crossed = {
        "pitch": satellite.aero_stiffness,
        "roll": satellite.wheel,
        "yaw": satellite.wheel or satellite.aero_stiffness,
    }
    if any(crossed[name] for name in neutral):
        return f"The torques cancel in {' and '.join(neutral)}, which leaves no stiffness there: higher terms decide."
    drift = f"Free to drift in {' and '.join(neutral)}: with equal moments there is no stiffness."
    stiff = [name for name, margin in _margins(case).items() if margin > MARGIN_TOLERANCE]
    return (
        f"{drift} The air holds pitch and yaw." if satellite.aero_stiffness > 0 and stiff == ["pitch", "yaw"] else drift
    )


def _pitch_diverges(case: _Case) -> str:
    satellite = case.parameters
    if satellite.aero_stiffness > 0:
        return "Pitch diverges: the air is too weak to hold it against the gravity gradient."
    (x, _, z), (Ix, _, Iz) = satellite.judged_axes.names, satellite.moments
    if satellite.aero_stiffness < 0:
        also = f", and I{x} is less than I{z}" if Ix < Iz else ""
        return f"Pitch diverges: the centre of pressure is ahead of the centre of mass{also}."
    return f"Pitch diverges: I{x} needs to exceed I{z}, and is {case.versus(Ix, Iz, 'kg m^2')}."


def _unstable(case: _Case) -> str:
    margins = _margins(case)
    parts = [_pitch_diverges(case)] if margins.get("pitch", 0) < -MARGIN_TOLERANCE else []
    if case.assessment.detail.librations.lateral.margin < -MARGIN_TOLERANCE:
        soft = [name for name in ("roll", "yaw") if margins[name] < -MARGIN_TOLERANCE]
        weak = ", and their coupling is too weak to stabilise them" if len(soft) == 2 else ""
        parts.append(f"The stiffness in {' and '.join(soft)} is negative{weak}.")
    return " ".join(parts)


def _verdict(case: _Case) -> str:
    match case.assessment.outcome:
        case Verdict.STABLE:
            return _stable(case)
        case Verdict.LINEARLY_STABLE:
            lead = (
                "Roll" if case.parameters.wheel or case.parameters.aero_stiffness else "In the DeBra-Delp region: roll"
            )
            return f"{lead} and yaw are stabilised only gyroscopically, and damping destabilises them."
        case Verdict.MARGINAL:
            return _marginal(case)
    return _unstable(case)


def _range(low: float, high: float, unit: str) -> str:
    if math.isnan(low):
        return "" if math.isnan(high) else f"below {figure(high)} {unit}"
    return f"above {figure(low)} {unit}" if math.isnan(high) else f"from {figure(low)} to {figure(high)} {unit}"


def _is_on_a_boundary(case: _Case) -> bool:
    """Whether the verdict holds only at this very density. Equal moments about y and z leave roll free in any air."""
    margins = _margins(case)
    free_roll = (
        abs(margins["roll"]) <= MARGIN_TOLERANCE < min(margins.get("pitch", 1), margins["yaw"])
        and not case.parameters.wheel
    )
    return case.assessment.outcome is Verdict.MARGINAL and not free_roll


def _air(case: _Case) -> str:
    """A sentence on the range of altitude or density over which the verdict holds."""
    air, readings = case.parameters.air, case.readings
    verdict = case.assessment.outcome.replace("-", " ")
    if air is None or _is_on_a_boundary(case):
        return ""
    if air.standard:
        span = _range(float(readings[q.ALTITUDE_MIN]) / 1000, float(readings[q.ALTITUDE_MAX]) / 1000, "km")
        return f"In standard air it is {verdict} {span or 'from 100 to 1000 km'}."
    span = _range(float(readings[q.DENSITY_MIN]), float(readings[q.DENSITY_MAX]), "kg/m^3")
    return f"It is {verdict} in air {span or 'of any density'}."


def _release(case: _Case) -> str:
    capture = case.assessment.detail.capture
    if capture is None:
        return UNBOUNDED_RELEASE if case.parameters.release else ""
    if case.assessment.outcome is not Verdict.STABLE:
        return "With no minimum of energy, nothing is proved of the release."
    z, rate = case.parameters.axes.names[2], float(case.readings[q.CAPTURE_RATE])
    if math.isfinite(capture.tilt_bound):
        return f"After this release {z} never leans more than {degrees(capture.tilt_bound)}."
    if not math.isfinite(capture.barrier):
        return f"It is released already turned over, with {z} {degrees(capture.lean)} from its place."
    sure = f"; capture is sure only below {degrees(rate)}/s" if math.isfinite(rate) else ", even from rest"
    return f"After this release it may turn over{sure}."


def wheel_warnings(satellite: Nadir) -> list[Caveat]:
    """In the usual orbit frame of flight software, body y is against the orbit normal, and the sign is easily lost."""
    if satellite.axes.signs[1] > 0 or satellite.wheel * (-1 if satellite.turns == 2 else 1) >= 0:
        return []
    y = satellite.axes.names[1]
    text = (
        f"This wheel opposes the orbit's rotation. `wheel` is measured along the orbit normal, which with these axes "
        f"is body -{y}. If the value is the component along body +{y}, reverse its sign."
    )
    return [Caveat(Code.WHEEL_SIGN, text)]


def _release_warnings(case: _Case) -> list[Caveat]:
    capture = case.assessment.detail.capture
    if capture is None or math.isfinite(capture.tilt_bound) or not case.assessment.outcome.strength:
        return []
    text = (
        "The verdict holds for small disturbances only, and after this release the satellite may tumble. "
        "To gate on capture, set a `max` under `limits.tilt_bound`."
    )
    return [Caveat(Code.RELEASE, text)]


def attitude_notes(satellite: Nadir) -> list[Note]:
    """The notes on how the attitude that is judged differs from the one that was drawn."""
    notes = [*shared.tensor_notes(satellite, spinning=False), *wheel_warnings(satellite)]
    if satellite.turns == ROLLED:
        notes.append(f"The best roll has {satellite.judged_axes.signed(2)} up, and is judged.")
    elif satellite.turns:
        notes.append(f"The best heading has {satellite.judged_axes.signed(0)} along track, and is judged.")
    misaligned = satellite.tensor is not None and satellite.tensor.misalignment.max() > MARGIN_TOLERANCE
    if satellite.release and (misaligned or satellite.turns):
        notes.append("The release is measured from the attitude that is judged.")
    if satellite.aero_stiffness and misaligned:
        notes.append("The centre of pressure is taken to lie on the principal axis that is along track.")
    return notes


def neglected_torques(case: Case[Nadir, object]) -> list[Caveat]:
    """Warn where a typical dipole or offset, which the file does not give, would outweigh its stiffness."""
    satellite, air, given = case.parameters, case.parameters.air, case.given
    if satellite.body != "earth" or not case.assessment.outcome.strength:
        return []
    (Ix, Iy, Iz), n = satellite.moments, float(satellite.rate)
    roll, yaw = stiffnesses(Ix, Iy, Iz, satellite.bias, satellite.aero_stiffness)
    passive = [yaw if satellite.free_roll else roll, *([] if satellite.controlled else [pitch_stiffness(satellite)])]
    on_axis = air if "air.pressure_centre" in given else None
    drag = (
        float(on_axis.density * (n * on_axis.radius) ** 2 * on_axis.drag_coefficient * on_axis.area / 2)
        if on_axis
        else 0.0
    )
    stiffness = n * n * min(abs(float(each)) for each in passive)
    return torque_warnings(n, satellite.moments.tolist(), stiffness, drag, has_dipole="dipole.0" in given)


def _air_notes(case: _Case) -> list[Note]:
    air = case.parameters.air
    if air is None:
        return [*shared.orbit_notes(case.parameters, "To allow for it, give `air`.")]
    if not air.standard:
        return []
    low, high = float(case.readings[q.DENSITY_MIN]), float(case.readings[q.DENSITY_MAX])
    holds = "" if _is_on_a_boundary(case) else f"; the verdict holds {_range(low, high, 'kg/m^3') or 'at any density'}"
    text = (
        f"The density, {figure(air.density)} kg/m^3, is from the {atmosphere.NAME}. The real one can vary tenfold "
        f"with the Sun{holds}."
    )
    within_reach = low > air.density / _SOLAR_CYCLE or high < air.density * _SOLAR_CYCLE
    return [Caveat(Code.AIR_DENSITY, text) if within_reach else text]


def _featured(case: _Case) -> list[Quantity]:
    air, asked = case.parameters.air, []
    if case.assessment.detail.capture:
        asked += [q.TILT_BOUND, q.CAPTURE_RATE]
    if air:
        ends = (q.ALTITUDE_MIN, q.ALTITUDE_MAX) if air.standard else (q.DENSITY_MIN, q.DENSITY_MAX)
        asked += [end for end in ends if math.isfinite(case.readings[end])]
    wheel = [q.LEAST_WHEEL] if case.readings[q.LEAST_WHEEL] > 0 else []
    return [*asked, *wheel, *[q.PITCH_PERIOD] * (not case.parameters.controlled), q.ROLL_YAW_PERIODS, ORBIT_PERIOD][:5]


def describe(case: _Case) -> Summary:
    satellite = case.parameters
    summary = " ".join(filter(None, (_verdict(case), _air(case), _release(case))))
    return Summary(
        summary=shared.with_misalignment(summary, satellite, spinning=False),
        notes=[*_release_warnings(case), *_air_notes(case), *neglected_torques(case), *attitude_notes(satellite)],
        modes=["pitch", "pitch", *case.assessment.detail.librations.lateral.modes()],
        featured=_featured(case),
        shown_in={"m": ShownUnit("km", 1e3)},
    )
