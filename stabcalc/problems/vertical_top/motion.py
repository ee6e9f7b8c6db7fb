"""The heavy body's full equations of motion, in its principal axes at the pivot."""

from stabcalc.dynamics.motion import Motion
from stabcalc.numerics.arrays import dot, norm
from stabcalc.physics import rigid
from stabcalc.problems.vertical_top.analysis import BodyCase


def motion(case: BodyCase, damped: bool) -> Motion:
    body = case.parameters
    a, b, c = body.lever.tolist()
    return rigid.pivoted(
        body.moments,
        case.assessment.detail.turning.rotation.vertical,
        float(body.spin),
        slope=lambda x, y, z: (a, b, c),
        energy=lambda vertical: dot(body.lever, vertical),
        stiffness=float(norm(body.lever)),
        damped=damped,
    )
