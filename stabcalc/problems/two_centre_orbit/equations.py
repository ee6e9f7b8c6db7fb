"""The equations of motion of a particle in an axisymmetric field, in cylindrical coordinates."""

from functools import lru_cache
from typing import cast

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import Lagrangian, coordinate
from stabcalc.dynamics.system import System
from stabcalc.expr.elementary import atan2, cos, sin, sqrt
from stabcalc.expr.graph import Node, symbol, symbols, total
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, stack
from stabcalc.numerics.legendre import polynomials
from stabcalc.problems.two_centre_orbit.analysis import NearestPlane
from stabcalc.problems.two_centre_orbit.fields import Field, FormulaField, Zonal
from stabcalc.problems.two_centre_orbit.parameters import Orbit

(r, r_rate), (z, z_rate), (longitude, orbit_rate) = map(coordinate, ("r", "z", "longitude"))
_STEADY_RATE = symbol("orbit_rate")


def potential(field: Field) -> tuple[Node, dict[str, Array]]:
    """Return Φ(r, z) as an expression, with the values of its parameters."""
    if isinstance(field, FormulaField):
        return field.function.formula.node, field.function.parameters
    if isinstance(field, Zonal):
        values = {"gm": field.gm, "body_radius": field.radius} | {f"J{n}": J for n, J in field.harmonics.items()}
        (gm, radius), rho = symbols("gm body_radius"), sqrt(r * r + z * z)
        legendre = enumerate(polynomials(cast("Array", z / rho), max(field.harmonics, default=0) + 1))
        series = total(symbol(f"J{n}") * (radius / rho) ** n * P for n, (P, _) in legendre if n in field.harmonics)
        return -gm / rho * (1 - series), values
    terms, values = [], {}
    for i, (mass, place) in enumerate(zip(field.gm, field.place, strict=True)):
        m, m_imag, c, c_imag = names = symbols(f"gm_{i} gm_imag_{i} z_{i} z_imag_{i}")
        values |= dict(zip((each.name for each in names), (mass.real, mass.imag, place.real, place.imag), strict=True))
        if np.iscomplexobj(place):  # the real part of m/√s, for a complex mass and a complex squared distance s
            real, imag = r * r + (z - c) ** 2 - c_imag**2, -2 * (z - c) * c_imag
            half = atan2(imag, real) / 2
            terms.append((m * cos(half) + m_imag * sin(half)) * (real * real + imag * imag) ** -0.25)
        else:
            terms.append(m / sqrt(r * r + (z - c) ** 2))
    return -total(terms), values


@lru_cache(maxsize=32)
def system(potential: Node, drag: float = 0.0) -> System:
    """The longitude is cyclic. A `drag` resists the radial and vertical motion alone."""
    meridional = (r_rate**2 + z_rate**2) / 2
    lagrangian = meridional + (r * orbit_rate) ** 2 / 2 - potential
    return System(Lagrangian([r, z, longitude], lagrangian, drag * meridional, cyclic={longitude: _STEADY_RATE}))


def at_steady_motion(orbit: Orbit, assessment: Assessment[NearestPlane]) -> Instance:
    """Return the System at the circular orbit that was assessed."""
    plane, (expression, values) = assessment.detail.plane, potential(orbit.field)
    state = stack(orbit.radius, plane.height, 0.0, 0.0, plane.rate)
    return Instance(system(expression), values | {_STEADY_RATE.name: plane.rate}, state)
