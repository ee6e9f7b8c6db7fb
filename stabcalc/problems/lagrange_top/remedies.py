"""What might make the top sleep: more spin, or a lower centre of mass."""

import math
from collections.abc import Iterator

from stabcalc.model.remedies import Change, Proposal, among, past
from stabcalc.problems.lagrange_top.analysis import TopCase
from stabcalc.result import Verdict


def _faster(case: TopCase) -> list[Change]:
    upright = case.assessment.detail
    top = upright.sleeper
    sense = math.copysign(1, top.spin)
    if top.hangs.margin < 0 and (top.spin or case.assessment.outcome is Verdict.UNSTABLE):
        return past("spin", sense * float(top.critical_spin), sense)
    # With no stiffness at the vertical any spin will do. Take one of the field's own size, if it has one.
    torque = max(top.torque_scale, upright.field_size)
    return among("spin", [sense * (2 * math.sqrt(top.transverse * torque) / float(top.axial) or 1.0)], digits=1)


def _highest_centre(case: TopCase) -> float:
    """The z₀ at which (5.4) is an equality. Moments about the centre of mass move A = A₀ + M z₀² with it."""
    top = case.parameters
    mass, weight, C = float(top.mass), float(top.mass * top.gravity), float(top.axial)
    A, gyroscopic = float(top.transverse), float(C * top.spin) ** 2 / 4
    gravity_gradient = 3 * float(top.gravity / top.distance) * (C - A)
    if not top.about_centre:
        return (gyroscopic / A - gravity_gradient) / weight
    # The real root of z³ + p z = q, with the gravity gradient held fixed.
    p, q = A / mass - float(top.height) ** 2, gyroscopic / (mass * weight)
    root = 2 * math.sqrt(p / 3) * math.sinh(math.asinh(1.5 * q / p * math.sqrt(3 / p)) / 3) if p > 0 else math.cbrt(q)
    return root - gravity_gradient / weight


def _lower(case: TopCase) -> list[Change]:
    top, height = case.parameters, _highest_centre(case)
    return past("centre_of_mass", height, -1, height or math.sqrt(top.transverse / top.mass))


def propose(case: TopCase) -> Iterator[Proposal]:
    top = case.parameters
    yield _faster(case)
    if not top.parts and top.gravity > 0:
        yield _lower(case)
