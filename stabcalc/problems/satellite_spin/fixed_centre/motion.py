"""The full equations of motion of a body that spins about its z."""

from functools import cache

import numpy as np
from msgspec import structs

from stabcalc.dynamics.instance import Instance, evaluator, right_hand_side
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.system import System
from stabcalc.expr.elementary import sqrt
from stabcalc.expr.graph import symbols
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array, dot, norm
from stabcalc.physics import rigid, torques
from stabcalc.physics.rigid import MOMENTS, PRINCIPAL, UP, W
from stabcalc.physics.vectors import AXES, NULL
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre
from stabcalc.problems.satellite_spin.motion import in_users_axes

Z = np.eye(3)[2]
_GRADIENT, _WHEEL = symbols("gravity_gradient wheel")


@cache
def _in_gradient(damped: bool) -> System:
    """The further integral is de Brun's, Beletskii (2.6)."""
    (A, B, C), momentum = MOMENTS, rigid.angular_momentum()
    de_brun = momentum.dot(momentum) - _GRADIENT * (B * C * UP.x**2 + C * A * UP.y**2 + A * B * UP.z**2)
    return rigid.pivoted_system(torques.gravity_gradient(PRINCIPAL, UP, _GRADIENT), damped, de_brun=de_brun)


@cache
def _torque_free(damped: bool) -> System:
    """Euler's equations alone, with a rotor on z."""
    momentum = rigid.angular_momentum(wheel=AXES.z * _WHEEL, damped=damped)
    integrals = {"momentum": sqrt(momentum.dot(momentum))} | (
        {} if damped else {"energy": W.dot(PRINCIPAL.times(W)) / 2}
    )
    return System(rigid.euler_equations(NULL, wheel=AXES.z * _WHEEL, damped=damped), integrals=integrals)


def at_steady_motion(satellite: FixedCentre, assessment: Assessment[None]) -> Instance:
    if np.any(satellite.rate):
        gradient = {_GRADIENT.name: 3 * satellite.rate**2}
        return rigid.permanent_rotation(_in_gradient(False), gradient, satellite.moments, Z, satellite.spin)
    parameters = rigid.values_of(MOMENTS, satellite.moments) | {_WHEEL.name: satellite.wheel}
    return Instance(_torque_free(False), parameters, satellite.spin[..., None] * Z)


def _one_body(satellite: FixedCentre, damped: bool) -> Motion:
    moments, spin, gradient = satellite.moments, float(satellite.spin), 3 * float(satellite.rate) ** 2
    sizes = {"de_brun": (spin**2 + gradient or 1.0) * moments.max() ** 2}
    stiffness = gradient * float(moments.max())
    motion = rigid.pivoted_motion(_in_gradient(damped), {_GRADIENT.name: gradient}, moments, Z, spin, stiffness, sizes)
    if satellite.cross_rates is None:
        return motion
    # With no torque the momentum's direction serves as the vertical.
    w = np.append(satellite.cross_rates, spin)
    vertical = np.copysign(1, spin) * moments * w / norm(moments * w) if w.any() else Z
    return structs.replace(motion, release=np.concatenate([*[w] * (2 if damped else 1), vertical]))


def _dual_spin(satellite: FixedCentre, damped: bool) -> Motion:
    moments, spin, h = satellite.moments, float(satellite.spin), float(satellite.wheel)
    steady = float(moments[2]) * spin + h
    rate = abs(spin) + abs(h) / float(np.sqrt(moments[0] * moments[1]))
    system, parameters = _torque_free(damped), {**rigid.body_parameters(moments, rate), _WHEEL.name: satellite.wheel}
    momentum = evaluator(system.states, tuple(rigid.angular_momentum(wheel=AXES.z * _WHEEL, damped=damped)))
    size, spins = rate * float(moments.max()), 2 if damped else 1

    def watch(times: Array, states: Array) -> list[Series]:
        nutation = rigid.angle_between(momentum(states, parameters)[0], np.copysign(1, steady) * Z)
        return [Series("nutation", "Nutation", "rad", nutation), *rigid.body_rates(states)]

    def disturb(kick: float) -> Array:
        """A kick across the axis that keeps the size of the momentum, so that damping can restore the same spin."""
        w = kick * rate * uneven(3) * [1, 1, 0]
        along = np.sign(steady) * np.sqrt(np.maximum(steady**2 - dot(moments * w, moments * w), 0))
        return np.tile(w + (spin + (along - steady) / moments[2]) * Z, spins)

    return Motion(
        rates=right_hand_side(system, {**parameters}),
        steady=np.tile(spin * Z, spins),
        scale=np.full(3 * spins, rate),
        columns=tuple(state.name for state in system.states),
        disturb=disturb,
        invariants=rigid.scaled_integrals(system, parameters, {"momentum": size, "energy": size * rate}),
        watch=watch,
        fastest=rate,
        notes=(rigid.DAMPER_NOTE,) if damped else (),
    )


def motion(case: Case[FixedCentre, None], damped: bool) -> Motion:
    satellite = case.parameters
    own = _dual_spin(satellite, damped) if satellite.wheel else _one_body(satellite, damped)
    return in_users_axes(own, satellite.axes, len(own.steady) // 3)
