"""The equations of a satellite in its environment: the sum of its sources of torque.

A source is one function of physics/torques.py, with the vector in the body that it is proportional to. To add one, give
it a row in SOURCES and its keys. The disturbances are let in by a homotopy in the parameter SHARE.
"""

import dataclasses
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import along
from stabcalc.expr.elementary import cos, exp, where
from stabcalc.expr.graph import ONE, ZERO, Node, substituted, symbol, symbols
from stabcalc.numerics.arrays import Array, diagonal
from stabcalc.physics import atmosphere, rigid, surroundings, torques
from stabcalc.physics.attitude import ANGLES, ANOMALY, ECCENTRICITY, ORBIT_RATE, Body, Situation, in_time
from stabcalc.physics.torques import Load
from stabcalc.physics.vectors import AXES, NULL, InertiaTensor, Vector
from stabcalc.problems.satellite_spin.environment.parameters import Environment

SHARE, SPRING = symbols("share spring")
PRODUCTS, WHEEL = Vector.named("product"), Vector.named("wheel")
_AXIS, _RADIUS, _INCLINATION = symbols("semi_major_axis planet_radius orbit.inclination")
_ECLIPSE = symbols("eclipse_start eclipse_end")
_FROM_NODE = symbol("orbit.periapsis_argument") + ANOMALY


def magnetic_field(situation: Situation) -> Vector:
    """The field in the orbit's frame."""
    strength = symbol("field_moment") / (_AXIS * _AXIS**2) * situation.nearness * situation.nearness**2
    return surroundings.dipole_field(_FROM_NODE, _INCLINATION) * strength


def _air(situation: Situation, centre: Vector) -> Load:
    distance, smooth = _AXIS / situation.nearness, atmosphere.smooth_density
    standard, exponential = (
        smooth(distance - _RADIUS) / smooth(_AXIS - _RADIUS),
        exp((_AXIS - distance) * symbol("air.falloff")),
    )
    density = symbol("air.density") * where(symbol("air.is_standard"), standard, exponential)
    velocity = surroundings.velocity(ANOMALY, situation.eccentricity, ORBIT_RATE * _AXIS)
    return torques.drag(centre, situation.frame, velocity, density, symbol("air.drag_coefficient") * symbol("air.area"))


def _sunlight(situation: Situation, centre: Vector) -> Load:
    (start, end), (noon, beta) = _ECLIPSE, symbols("sunlight.noon sunlight.beta")
    flux = where(cos(ANOMALY - (start + end) / 2) - cos((end - start) / 2), ZERO, symbol("sunlight.flux"))
    sun = situation.frame.carry(surroundings.sun_direction(_FROM_NODE - noon, beta))
    return torques.sunlight(centre, sun, flux, *symbols("sunlight.area sunlight.reflectivity"))


def _dipole(situation: Situation, moment: Vector) -> Load:
    return torques.dipole(moment, situation.frame.carry(magnetic_field(situation)))


def _b_dot(situation: Situation, gains: Vector, most: Node | None = None) -> Load:
    field = magnetic_field(situation)
    return torques.b_dot(gains, situation.frame.carry(field), situation.rate_in_body(field), most)


class Source(NamedTuple):
    name: str  # of its row in the budget, and with `_torque` of its quantity
    load: Callable[[Situation, Vector], Load]
    # The part of its vector along this axis makes no torque in the nominal attitude, but may be what holds the body
    # there. So the homotopy starts with that part in place.
    holding: int | None = None


# By the key of each one's vector.
SOURCES = {
    "air.pressure_centre": Source("air", _air, holding=0),
    "sunlight.pressure_centre": Source("sunlight", _sunlight),
    "dipole": Source("magnetic", _dipole),
    "torque": Source("constant", lambda situation, torque: torques.applied(torque)),
    "b_dot": Source("b_dot", _b_dot),
}


class Form(NamedTuple):
    """What decides the form of the equations. A batch that the engine has sorted has one."""

    keys: tuple[str, ...]  # of the sources
    wheel: bool
    products: bool
    elliptic: bool
    steady: bool
    follows_field: bool
    symmetry_axis: int | None
    controlled: bool
    spring: bool = False  # whether a spring, which fades along the homotopy, holds a degenerate nominal attitude

    @classmethod
    def of(cls, environment: Environment) -> "Form":
        """The form for designs that are written in the axes of the equations."""
        axis = int(np.ravel(environment.symmetry_axis)[0])
        return cls(
            keys=tuple(key for key in SOURCES if environment.has(key).any()),
            wheel=bool(environment.has("wheel").any()),
            products=bool(environment.tensor[..., [1, 2, 0], [2, 0, 1]].any()),
            elliptic=bool(environment.eccentricity.any()),
            steady=bool(environment.is_steady.all()),
            follows_field=environment.follows_field,
            symmetry_axis=None if axis < 0 else axis,
            controlled=environment.controlled,
        )


def parameters(environment: Environment) -> dict[str, Array]:
    """The value of every symbol, at the end of the homotopy."""
    tensor, rate = environment.tensor, environment.rate
    values = environment.numbers | rigid.body_parameters(diagonal(tensor), rate)
    values |= rigid.values_of(PRODUCTS, tensor[..., [1, 2, 0], [2, 0, 1]])
    vectors = environment.vectors | ({} if environment.gains is None else {"b_dot": environment.gains})
    for key, vector in vectors.items():
        values |= rigid.values_of(Vector.named(key), vector)
    return values | {SHARE.name: np.ones_like(rate), SPRING.name: np.zeros_like(rate)}


def _let_in(vector: Vector, share: Node, holding: int | None) -> Vector:
    return Vector(*(each if i == holding else each * share for i, each in enumerate(vector)))


def source_loads(form: Form, situation: Situation, share: Node = ONE, saturating: bool = False) -> dict[str, Load]:
    """Each source's load, by its key."""
    loads = {}
    for key in form.keys:
        vector, load = _let_in(Vector.named(key), share, SOURCES[key].holding), SOURCES[key].load
        if key != "b_dot" and form.symmetry_axis is not None:
            vector -= vector.without(form.symmetry_axis)
        loads[key] = (partial(_b_dot, most=symbol("max_dipole")) if saturating and key == "b_dot" else load)(
            situation, vector
        )
    return loads


@cache
def body(form: Form, share: Node = ONE) -> Body:
    """The body with this share of its products of inertia, its eccentricity and its disturbances."""

    def loads(situation: Situation) -> Load:
        springs = (
            torques.point_force(a, b * (SPRING * (1 - share) / 2)) for a, b in zip(AXES, situation.frame, strict=True)
        )
        return sum((*source_loads(form, situation, share).values(), *(springs if form.spring else ())), Load())

    axis, wheel = form.symmetry_axis, _let_in(WHEEL, share, 1) if form.wheel else NULL
    spins = axis is not None and "b_dot" in form.keys
    if axis == 1 and not spins:  # the body's own turning about the orbit normal is then a constant momentum
        wheel += AXES.y * (rigid.MOMENTS.y * ORBIT_RATE)
    return Body(
        inertia=InertiaTensor(rigid.MOMENTS, PRODUCTS * share if form.products else NULL),
        wheel=wheel,
        loads=loads,
        eccentricity=ECCENTRICITY * share if form.elliptic else ZERO,
        nominal=surroundings.field_line_frame(_FROM_NODE, _INCLINATION).transposed if form.follows_field else AXES,
        omitted=1 if form.controlled else axis,
        symmetric=axis is not None,
        spins=spins,
    )


@cache
def nominal_state(form: Form) -> tuple[Node, ...]:
    """The states of the periodic System at the start of the homotopy, as functions of its time."""
    own = body(form, ONE if form.follows_field else ZERO)
    rates = in_time(*substituted(own.nominal_rate, dict.fromkeys(ANGLES, ZERO)))
    known = dict(zip(rigid.W, rates, strict=True)) | ({rigid.W.z: ZERO} if form.follows_field else {})
    return tuple(known.get(state, ZERO) for state in _unshifted(form).states)


def _unshifted(form: Form) -> System:
    own = body(form, ONE if form.follows_field else SHARE)
    return own.steady if form.steady else own.periodic


@cache
def system(form: Form) -> System:
    """The equations along the homotopy.

    A magnet's torque is what holds it, so it cannot be let in. There the homotopy is Newton's: it starts with the
    further torque that would keep the body on the field line, and takes that away.
    """
    plain = _unshifted(form)
    if form.steady:
        return plain
    nominal = dict(zip(plain.states, nominal_state(form), strict=True))
    rates = dict(zip(plain.states, plain.rates, strict=True))
    if form.follows_field:
        terms = zip(rates, substituted(plain.rates, nominal), along(nominal.values(), {TIME: ONE}), strict=True)
        rates = {state: rates[state] - (1 - SHARE) * (there - needed) for state, there, needed in terms}
    if form.symmetry_axis is not None and "b_dot" in form.keys:
        # At the start nothing damps the spin about the axis of symmetry, so a drag that fades holds it.
        spin = tuple(rigid.W)[form.symmetry_axis]
        rates[spin] -= ORBIT_RATE * ((1 - SHARE) ** 2) ** 2 * (spin - nominal[spin])
    return _with_eclipse(form, dataclasses.replace(plain, equations=rates))


@cache
def whole_system(form: Form) -> System:
    """The equations at the end of the homotopy."""
    return body(form).steady if form.steady else _with_eclipse(form, body(form).periodic)


def _with_eclipse(form: Form, plain: System) -> System:
    breaks = [edge / ORBIT_RATE for edge in _ECLIPSE if "sunlight.pressure_centre" in form.keys]
    return dataclasses.replace(plain, breaks=breaks)


def instance(form: Form, environment: Environment) -> Instance:
    """The System of designs that are written in its axes, with the nominal attitude as its first guess."""
    return Instance.of(system(form), parameters(environment), environment.rate.shape)


def in_own_axes(environment: Environment) -> tuple[Form, Environment]:
    """A batch in the axes of its equations, and their form. A symmetry is made exact."""
    own = environment.in_nominal_axes()
    axis = int(np.ravel(own.symmetry_axis)[0])
    own = own if axis < 0 else own.averaged(axis)
    return Form.of(own), own
