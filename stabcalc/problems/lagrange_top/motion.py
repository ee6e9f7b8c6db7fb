"""The top's full equations of motion."""

from typing import cast

import numpy as np
from msgspec import structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.motion import Motion
from stabcalc.dynamics.system import System
from stabcalc.expr.elementary import where
from stabcalc.expr.graph import Node, substituted, symbol, total
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, stack, unstack
from stabcalc.numerics.legendre import polynomials
from stabcalc.numerics.tolerances import TRUNCATION_TOLERANCE
from stabcalc.physics import rigid, torques
from stabcalc.physics.rigid import UP, W
from stabcalc.physics.vectors import Vector
from stabcalc.problems.lagrange_top.analysis import TopCase, Upright
from stabcalc.problems.lagrange_top.parameters import Release, Top
from stabcalc.problems.lagrange_top.potentials import FormulaPotential, Potential

_AXIS = np.array([0.0, 0.0, 1.0])


def _energy(potential: Potential) -> tuple[Node, dict[str, Array]]:
    """Π as an expression in the vertical, and the values of its parameters."""
    if isinstance(potential, FormulaPotential):
        return substituted([potential.function.formula.node], {symbol("u"): UP.z})[0], potential.function.parameters
    coefficients = {f"legendre_{n}": each for n, each in enumerate(unstack(potential.coefficients))}
    terms = zip(coefficients, polynomials(cast("float", UP.z), len(coefficients)), strict=True)
    return total(symbol(name) * value for name, (value, _) in terms), coefficients


def _system(energy: Node, damped: bool, clipped: bool) -> System:
    """Rounding can carry u past a pole, where a formula may not be defined. If `clipped`, the pole stands for it."""
    load = torques.potential_field(energy, UP)
    if clipped:
        *torque, energy = substituted([*load.torque, energy], {UP.z: where(abs(UP.z) - 1, UP.z / abs(UP.z), UP.z)})
        load = torques.Load(Vector(*torque), energy)
    return rigid.pivoted_system(load, damped, spin=W.z)


def at_steady_motion(top: Top, assessment: Assessment[Upright]) -> Instance:
    energy, parameters = _energy(assessment.detail.potential)
    moments = stack(top.transverse, top.transverse, top.axial)
    return rigid.permanent_rotation(_system(energy, damped=False, clipped=False), parameters, moments, _AXIS, top.spin)


def _released(release: Release, spin: float, damped: bool) -> Array:
    """The angular velocity and the vertical in body axes, with x along the line of nodes."""
    vertical = [0.0, np.sin(release.tilt), np.cos(release.tilt)]
    w = [release.tilt_rate, release.precession_rate * np.sin(release.tilt), spin]
    return np.array([*w, *(w if damped else []), *vertical])


def motion(case: TopCase, damped: bool) -> Motion:
    top, sleeper = case.parameters, case.assessment.detail.sleeper
    energy, parameters = _energy(case.assessment.detail.potential)
    # Where the field's terms cancel in its derivative, they still set the size of its energy.
    terms = 0.0 if top.field == "uniform" else float(sleeper.torque_scale)
    torque = max(abs(float(sleeper.field_slope)), TRUNCATION_TOLERANCE * terms) if sleeper.field_slope else terms
    sizes = {"spin": max(abs(float(top.spin)), float(np.sqrt(torque / top.transverse))) or 1.0}
    system, moments = _system(energy, damped, top.formula is not None), stack(top.transverse, top.transverse, top.axial)
    return structs.replace(
        rigid.pivoted_motion(system, parameters, moments, _AXIS, float(top.spin), torque, sizes),
        effort=1.5 if top.formula else 1.5 + len(parameters) / 12,
        release=None if top.release is None else _released(top.release, float(top.spin), damped),
    )
