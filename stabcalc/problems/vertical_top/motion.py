"""The heavy body's full equations of motion, in its principal axes at the pivot."""

from stabcalc.mechanics import rigid
from stabcalc.mechanics.arrays import dot, norm
from stabcalc.mechanics.motion import Motion
from stabcalc.problems.analysis import Assessment
from stabcalc.problems.vertical_top.parameters import Body


def motion(body: Body, found: Assessment, damped: bool) -> Motion:
    a, b, c = body.lever.tolist()
    return rigid.pivoted(
        body.moments,
        found.detail.headline.rotation.vertical,
        float(body.spin),
        slope=lambda x, y, z: (a, b, c),
        energy=lambda vertical: dot(body.lever, vertical),
        stiffness=float(norm(body.lever)),
        damped=damped,
    )
