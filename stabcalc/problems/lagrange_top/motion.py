"""The top's full equations of motion."""

import numpy as np
from msgspec import structs

from stabcalc.mechanics import rigid
from stabcalc.mechanics.legendre import polynomials
from stabcalc.mechanics.motion import Motion
from stabcalc.problems.analysis import Assessment
from stabcalc.problems.lagrange_top.parameters import Top


def motion(top: Top, found: Assessment, damped: bool) -> Motion:
    sleeper, potential = found.detail
    terms = potential.coefficients.tolist() if top.formula is None else []
    written = None if top.formula is None else top.formula.bound(1)

    def slope(x: float, y: float, u: float) -> rigid.Triple:
        if written:
            return 0.0, 0.0, written(u)[1]
        return 0.0, 0.0, sum(c * p[1] for c, p in zip(terms, polynomials(u, len(terms)), strict=True))

    torque = abs(float(sleeper.field_slope)) or (float(sleeper.torque_scale) if top.field != "uniform" else 0.0)
    rate = max(abs(top.spin), np.sqrt(torque / top.transverse)) or 1.0
    equations = rigid.pivoted(
        np.array([top.transverse, top.transverse, top.axial]),
        np.array([0.0, 0.0, 1.0]),
        float(top.spin),
        slope,
        energy=lambda vertical: potential(vertical[:, 2])[0],
        stiffness=torque,
        damped=damped,
        further=lambda w, vertical: {"spin": w[:, 2] / rate},
    )
    return structs.replace(equations, effort=1.5 + len(terms) / 12)
