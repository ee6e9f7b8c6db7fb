"""Changes that might stabilise a nadir-pointing satellite, as its circular orbit suggests."""

import math
from collections.abc import Iterator
from itertools import permutations

from stabcalc.model.case import Case
from stabcalc.model.remedies import Change, Proposal, past
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.common.axes import Axes, right_handed
from stabcalc.problems.satellite_spin.nadir import quantities as q
from stabcalc.problems.satellite_spin.nadir.air import critical_aero_stiffnesses
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Air, Nadir
from stabcalc.problems.satellite_spin.remedies import buildable, more_inertia, together

NadirCase = Case[Nadir, NadirDetail]
_NEARLY_ROUND = 0.01  # a yaw margin so slight that the body was probably meant to be axisymmetric
_FREE_YAW = Change({"yaw": "free"}, "set `yaw: free` if the heading does not matter")
_FREE_ROLL = Change({"roll": "free"}, "set `roll: free` if the roll does not matter")
_CONTROLLED = Change({"pitch": "controlled"}, "set `pitch: controlled` if the wheel's loop holds pitch")


def _pointing(satellite: Nadir, order: tuple[int, ...]) -> Change:
    """Put these of the drawn x, y and z along track, on the normal and radially. One that stays keeps its sense."""
    drawn = satellite.axes
    known = {own: (drawn.order[own], drawn.signs[own]) for own in range(3) if order[own] == own}
    for own, sense in ((2, -1), (0, 1)):
        if len(known) < 2:
            known.setdefault(own, (drawn.order[order[own]], sense))
    axes: Axes = right_handed(known)
    nadir, ahead = axes.signed(2, -1), axes.signed(0)
    moved = ", with the wheel still on the orbit normal" if satellite.wheel and order[1] != 1 else ""
    return Change(
        {"axes": {"nadir": nadir, "along_track": ahead}}, f"point {nadir} at nadir and {ahead} along track{moved}"
    )


def _attitudes(satellite: Nadir) -> Iterator[Change]:
    """The other attitudes that could be stable in pitch, likeliest first. The air's area is known only for one face."""
    judged = dict(zip(satellite.judged_axes.order, satellite.moments.tolist(), strict=True))
    moments = [judged[axis] for axis in satellite.axes.order]
    orders = [order for order in permutations(range(3)) if order != (0, 1, 2)]
    if satellite.air:
        orders = [order for order in orders if order[0] == 0]
    else:
        orders = [order for order in orders if moments[order[0]] > moments[order[2]]]
    orders.sort(key=lambda order: (bool(satellite.wheel) and order[1] != 1, -moments[order[1]]))
    for order in orders:
        change = _pointing(satellite, order)
        yield change
        if not satellite.free_yaw and math.isclose(moments[order[0]], moments[order[1]], rel_tol=MARGIN_TOLERANCE):
            yield together(change, _FREE_YAW)


def _masses(case: NadirCase) -> Iterator[Change]:
    """Masses along track stiffen yaw, and then masses along the vertical stiffen pitch and roll."""
    satellite = case.parameters
    Ix, Iy, Iz = satellite.moments.tolist()
    bias, aero_stiffness = float(satellite.bias), float(satellite.aero_stiffness)
    for factor in (1.05, 1.3):
        ahead = max(factor * Ix - Iy - bias - aero_stiffness, 0.0)
        up = max(factor * (Iz + ahead) - min(Ix + aero_stiffness / 3, Iy + ahead + bias / 4), 0.0)
        if ahead or up:
            yield more_inertia(case, satellite.judged_axes, (up, up + ahead, ahead))


def _aerodynamic(case: NadirCase, air: Air) -> Iterator[Proposal]:
    satellite = case.parameters
    sense = -1 if satellite.turns == 2 else 1
    per_metre = float(case.readings[q.DRAG] / satellite.rate**2)
    if per_metre:
        needed = float(critical_aero_stiffnesses(satellite)[:2].max()) / per_metre
        yield past("air.pressure_centre", sense * needed, sense, abs(needed) or math.sqrt(air.area))
    for end, direction in ((q.ALTITUDE_MIN, -1), (q.ALTITUDE_MAX, 1)):
        if end in case.readings:
            yield past("orbit.altitude", float(case.readings[end]), direction)


def _relaxed(case: NadirCase) -> Iterator[Proposal]:
    """Where an axis fails that the designer may never have meant to be passive, say so."""
    satellite, modes = case.parameters, case.assessment.detail.librations
    if not (satellite.free_yaw or satellite.free_roll):
        if -_NEARLY_ROUND < modes.lateral.yaw.margin <= MARGIN_TOLERANCE:
            yield [_FREE_YAW]
        if satellite.aero_stiffness > 0 and modes.lateral.roll.margin <= MARGIN_TOLERANCE:
            yield [_FREE_ROLL]
    if satellite.wheel and not satellite.controlled and modes.pitch.margin <= MARGIN_TOLERANCE:
        yield [_CONTROLLED]


def of_nominal_attitude(case: NadirCase) -> Iterator[Proposal]:
    """The proposals that do not change the torques, and so serve a disturbed satellite too."""
    yield from (*_relaxed(case), _attitudes(case.parameters), _masses(case))


def propose(case: NadirCase) -> Iterator[Proposal]:
    satellite = case.parameters
    yield from _relaxed(case)
    if satellite.air:
        yield from _aerodynamic(case, satellite.air)
    least, sense = float(case.readings[q.LEAST_WHEEL]), -1 if satellite.turns == 2 else 1
    wheel = past("wheel", sense * least, sense, least or float(satellite.rate * satellite.moments[1]))
    yield from (wheel, _attitudes(satellite)) if satellite.wheel else (_attitudes(satellite), buildable(wheel))
    yield _masses(case)
