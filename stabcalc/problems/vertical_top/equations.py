"""The equations of motion of a heavy rigid body on a pivot. Every vector is in its principal axes at the pivot.

`simulate` integrates the Euler-Poisson equations. The studies of equilibria and normal forms need canonical
variables, so they take the same energies as a Lagrangian, in which the precession about the vertical γ is cyclic.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import Lagrangian, coordinate, rate_of
from stabcalc.dynamics.motion import Motion
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import along
from stabcalc.expr.elementary import sqrt
from stabcalc.expr.graph import ZERO, Node, symbols
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, norm, stack
from stabcalc.physics import rigid, torques
from stabcalc.physics.vectors import Vector, Z
from stabcalc.problems.vertical_top.analysis import BodyCase, Headline
from stabcalc.problems.vertical_top.parameters import HeavyBody
from stabcalc.problems.vertical_top.reduction import tangents

_LEVER, _FRAME = Vector.named("lever"), tuple(Vector.named(f"frame_{i}") for i in range(3))
_SPIN, _LENGTH_STIFFNESS = symbols("spin length_stiffness")
_PRECESSION, _PRECESSION_RATE = coordinate("precession")
_OBLIQUE = Vector.of(12 / 49, -24 / 49, 41 / 49)  # a unit vector that lies in no plane of symmetry


def _system(positions: Sequence[Node], up: Vector, pole: Vector, further: Node = ZERO) -> System:
    """The vertical has the components `up` in a frame of the body, and `further` is added to the Lagrangian.

    The angular velocity is γ′ × γ across the vertical. Along the vertical it is the precession rate plus the rate of
    the solid angle that γ sweeps about `pole`, which is singular only opposite the pole.
    """
    rates = {q: rate_of(q) for q in positions}
    vertical = _FRAME[0] * up.x + _FRAME[1] * up.y + _FRAME[2] * up.z
    swept = pole.dot(up.cross(Vector(*along(up, rates)))) / (1 + pole.dot(up))
    w = Vector(*along(vertical, rates)).cross(vertical) + vertical * (_PRECESSION_RATE + swept)
    lagrangian = w.dot(rigid.PRINCIPAL.times(w)) / 2 - torques.weight(_LEVER, vertical).potential + further
    return System(Lagrangian([*positions, _PRECESSION], lagrangian, cyclic={_PRECESSION: _SPIN}))


@cache
def _tilted() -> System:
    """The coordinates are the vertical's components along two directions normal to the steady axis."""
    a, b = symbols("tilt_1 tilt_2")
    return _system((a, b), Vector(a, b, sqrt(1 - a * a - b * b)), Z)


@cache
def _anywhere() -> System:
    """The coordinates are the vertical's three components, since no two angles are regular on the whole sphere.

    Their length is a separate oscillator about 1. It has positive energy, so it changes no verdict.
    """
    length = sqrt(rigid.UP.dot(rigid.UP))
    [growth] = along([length], {q: rate_of(q) for q in rigid.UP})
    oscillator = (rigid.MOMENTS.x * growth**2 - _LENGTH_STIFFNESS * (length - 1) ** 2) / 2
    return _system(tuple(rigid.UP), rigid.UP * (1 / length), _OBLIQUE, oscillator)


def _parameters(body: HeavyBody, frame: Sequence[Array]) -> dict[str, Array]:
    vectors = zip((rigid.MOMENTS, _LEVER, *_FRAME), (body.moments, body.lever, *frame), strict=True)
    return {name: part for pair in vectors for name, part in rigid.values_of(*pair).items()} | {_SPIN.name: body.spin}


def at_steady_motion(body: HeavyBody, assessment: Assessment[Headline]) -> Instance:
    """Return the System, with two degrees of freedom besides the precession, at the rotation that was assessed."""
    vertical = assessment.detail.steady.rotation.vertical
    return Instance(_tilted(), _parameters(body, (*tangents(vertical), vertical)), stack(0.0, 0.0, 0.0, 0.0, body.spin))


def instance(body: HeavyBody) -> Instance:
    """Return the System whose equilibria are all the steady rotations. Its unknowns are γ in the file's axes."""
    torque = body.spin**2 * body.moments.max(axis=-1) + norm(body.lever)
    frame = [body.axes[..., i, :] for i in range(3)]
    parameters = _parameters(body, frame) | {_LENGTH_STIFFNESS.name: np.where(torque > 0, 10 * torque, 1.0)}
    return Instance(_anywhere(), parameters, stack(0.0, 0.0, 1.0, 0.0, 0.0, 0.0, body.spin))


def search_box(body: HeavyBody) -> tuple[Array, Array]:
    """Return the corners of a cube that holds the unit sphere."""
    return np.full_like(body.moments, -1.1), np.full_like(body.moments, 1.1)


def motion(case: BodyCase, damped: bool) -> Motion:
    body = case.parameters
    return rigid.pivoted_motion(
        rigid.pivoted_system(torques.weight(_LEVER, rigid.UP), damped),
        rigid.values_of(_LEVER, body.lever),
        body.moments,
        case.assessment.detail.steady.rotation.vertical,
        float(body.spin),
        stiffness=float(norm(body.lever)),
    )
