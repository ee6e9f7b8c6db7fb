"""The potential of a craft that is at rest in the turning frame, with its first two derivatives.

    in spin:   U = V − ½ Ω² n·In − Ω h·n,                        with n the spin axis
    on orbit:  U = V + ½ Ω² (3 γ·Iγ − β·Iβ − tr I) − Ω h·β,      with γ the vertical and β the normal

A `frame` has the turning frame's axes as its rows, in hub axes. When the hub turns by a small θ, each of them, e,
changes by e × θ. Derivatives by θ are divided by Ω here, so that they still have a meaning for a despun hub.
"""

import numpy as np

from stabcalc.numerics.arrays import Array, times
from stabcalc.physics.rotations import cross, skew
from stabcalc.problems.flexible_spacecraft.assembly import Assembly, Body
from stabcalc.problems.flexible_spacecraft.parameters import FIELDS, TURNING_AXES

_TERMS = {
    "spin": ((2, -1),),
    "orbit": ((1, -1), (2, 3)),
    "inertial": ((2, 0),),
}  # each e of a term ½ Ω² c e·Ie, and its c


def attitude_derivatives(assembly: Assembly, frame: Array, inertia: Array) -> tuple[Array, Array]:
    """Return ∂U/∂θ and its derivative by θ, both over Ω."""
    rate, h, turning = assembly.rate[..., None], assembly.momentum, frame[..., TURNING_AXES[assembly.model], :]
    first, second = cross(turning, h), -skew(h) @ skew(turning)
    for row, c in _TERMS[assembly.model]:
        e = frame[..., row, :]
        first = first + c * rate * cross(times(inertia, e), e)
        second = second + c * rate[..., None] * (skew(times(inertia, e)) - skew(e) @ inertia) @ skew(e)
    return first, second


def mixed(assembly: Assembly, frame: Array, inertia_derivatives: Array) -> Array:
    """Return ∂²U/∂θ∂q over Ω."""
    each = ((c, frame[..., None, row, :]) for row, c in _TERMS[assembly.model])
    return np.asarray(
        assembly.rate[..., None, None] * sum(c * cross(times(inertia_derivatives, e), e) for c, e in each)
    ).mT


def coordinate_derivatives(assembly: Assembly, frame: Array, at: Body, q: Array) -> tuple[Array, Array]:
    """Return ∂U/∂q, and the field's share of ∂²U/∂q∂q. Its share of U is ½ Σ m ρ·Sρ."""
    S = assembly.rate[..., None, None] ** 2 * (frame.mT * FIELDS[assembly.model] @ frame)
    gradient = at.mass[..., None] * (at.offset @ S)
    return times(assembly.stiffness, q) + at.work(gradient), at.form(S) + at.geometric_stiffness(gradient)
