"""The full equations of motion of a body that spins about its z."""

import numpy as np
from msgspec import structs

from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array, dot, norm
from stabcalc.physics import rigid
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre
from stabcalc.problems.satellite_spin.motion import in_users_axes

Z = np.eye(3)[2]


def _one_body(satellite: FixedCentre, damped: bool) -> Motion:
    moments, spin, gravity_gradient = satellite.moments, float(satellite.spin), 3 * float(satellite.rate) ** 2
    a, b, c = (gravity_gradient * moments).tolist()
    size = (spin**2 + gravity_gradient or 1.0) * moments.max() ** 2

    def de_brun(w: Array, vertical: Array) -> dict[str, Array]:
        """Beletskii (2.6)."""
        return {
            "de_brun": (dot(moments * w, moments * w) - gravity_gradient * dot(moments.prod() / moments, vertical**2))
            / size
        }

    motion = rigid.pivoted(
        moments,
        Z,
        spin,
        slope=lambda x, y, z: (a * x, b * y, c * z),
        energy=lambda vertical: gravity_gradient / 2 * dot(moments, vertical**2),
        stiffness=gravity_gradient * float(moments.max()),
        damped=damped,
        further=de_brun,
    )
    if satellite.cross_rates is None:
        return motion
    # With no torque the momentum's direction serves as the vertical.
    w = np.append(satellite.cross_rates, spin)
    vertical = np.copysign(1, spin) * moments * w / norm(moments * w) if w.any() else Z
    return structs.replace(motion, release=np.concatenate([*[w] * (2 if damped else 1), vertical]))


def _dual_spin(satellite: FixedCentre, damped: bool) -> Motion:
    """The state is the body's angular velocity. A motor holds the rotor's momentum relative to the body."""
    moments, spin, h = satellite.moments, float(satellite.spin), float(satellite.wheel)
    steady = float(moments[2]) * spin + h
    rate = abs(spin) + abs(h) / float(np.sqrt(moments[0] * moments[1]))
    coupling, count = (rate, 6) if damped else (None, 3)
    turn, ball = rigid.euler(moments, coupling), rigid.damper_inertia(moments, coupling)
    size = rate * float(moments.max())

    def momentum(states: Array) -> Array:
        return np.asarray(moments * states[:, :3] + ball * (states[:, -3:] - states[:, :3]) + h * Z)

    def invariants(states: Array) -> dict[str, Array]:
        found = {"momentum": norm(momentum(states)) / size}
        return found if damped else found | {"energy": dot(moments, states**2) / (2 * size * rate)}

    def watch(times: Array, states: Array) -> list[Series]:
        nutation = rigid.angle_between(momentum(states), np.copysign(1, steady) * Z)
        return [Series("nutation", "Nutation", "rad", nutation), *rigid.body_rates(states)]

    def disturb(kick: float) -> Array:
        """Across the axis, and with the size of the momentum kept, so that damping can lead back to the same spin."""
        w = kick * rate * uneven(3) * [1, 1, 0]
        along = np.sign(steady) * np.sqrt(np.maximum(steady**2 - dot(moments * w, moments * w), 0))
        return np.tile(w + (spin + (along - steady) / moments[2]) * Z, count // 3)

    return Motion(
        rates=lambda t, w: turn(w, (-h * w[1], h * w[0], 0.0)),
        steady=np.tile(spin * Z, count // 3),
        scale=np.full(count, rate),
        columns=rigid.spin_columns(damped),
        disturb=disturb,
        invariants=invariants,
        watch=watch,
        fastest=rate,
        notes=(rigid.DAMPER_NOTE,) if damped else (),
    )


def motion(case: Case[FixedCentre, None], damped: bool) -> Motion:
    satellite = case.parameters
    own = _dual_spin(satellite, damped) if satellite.wheel else _one_body(satellite, damped)
    return in_users_axes(own, satellite.axes, len(own.steady) // 3)
