"""The parts of the derivation that the models share."""

import sympy as sp

from stabcalc.model.assessment import Assessment
from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.problems.satellite_spin.roll_yaw import GYROSCOPIC, SAME_SIGN

RIGID = "The body is rigid, and small beside its orbit, so gravity acts through its gradient alone."
TEXTBOOK = "The orbit is fixed, and no torque acts but the gravity gradient. The papers do not treat this model."
_ENERGY = (
    "A necessary criterion that fails puts a root in the right half-plane. If they all hold, the roots are on the "
    "imaginary axis: the motion is stable where the energy is also a minimum, and otherwise only linearly stable."
)


def stiffness_sides(moments: tuple[Expr, Expr, Expr], n: Expr, h: Expr, air: Expr = 0) -> dict[str, tuple[Expr, Expr]]:
    """Each stiffness is positive where the first of its two sides is the greater. `air` is the air's stiffness."""
    Ix, Iy, Iz = moments
    return {
        "pitch": (Ix + air / (3 * n**2), Iz),
        "roll": (Iy + h / (4 * n), Iz),
        "yaw": (Iy + h / n + air / n**2, Ix),
    }


def roll_yaw_quartic(
    derivation: Derivation,
    assessment: Assessment[object],
    moments: tuple[Expr, Expr, Expr],
    n: Expr,
    h: Expr,
    air: Expr = 0,
) -> Expr:
    """Write the criteria and the reasoning, and return the quartic. The moments are along track, normal and radial."""
    Ix, Iy, Iz = moments
    kx = derivation.derive("k_roll", 4 * n**2 * (Iy - Iz) + n * h, "N m/rad", "roll stiffness")
    kz = derivation.derive("k_yaw", n**2 * (Iy - Ix) + n * h + air, "N m/rad", "yaw stiffness")
    g = derivation.derive("g", n * (Ix + Iz - Iy) - h, "N m s", "gyroscopic coupling")
    derivation.deciding(assessment.test(SAME_SIGN), stiffness_sides(moments, n, h, air))
    derivation.criterion(GYROSCOPIC, abs(g) / sp.sqrt(Ix * Iz), sp.sqrt(-kx / Ix) + sp.sqrt(-kz / Iz))
    derivation.reasoning = _ENERGY
    return Ix * Iz * LAMBDA**4 + (Ix * kz + Iz * kx + g**2) * LAMBDA**2 + kx * kz
