"""The particle's nonlinear motion, for `simulate`. Its rates and its integral come from the model's System."""

import numpy as np

from stabcalc.dynamics.instance import Instance, evaluator, right_hand_side
from stabcalc.dynamics.lagrangian import TIME, Lagrangian
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import derivative
from stabcalc.expr.graph import ONE, Node, substituted, symbol, total
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array
from stabcalc.problems.libration_drag.analysis import Libration, at_steady_motion
from stabcalc.problems.libration_drag.parameters import Particle

ParticleCase = Case[Particle, Libration]
_PULSATING = "Time is the primaries' true anomaly, and x, y and z pulsate with their distance."


def _with_work(instance: Instance) -> tuple[System, Node]:
    """The equations with the work of the drags, or of the pulsation, as a further state; and Jacobi's integral less it.

    That difference is constant, so it checks the integration. On an ellipse the true anomaly is a state too.
    """
    system, mechanics = instance.system, instance.system.mechanics
    assert isinstance(mechanics, Lagrangian)
    rates, energy = dict(zip(system.states, system.rates, strict=True)), mechanics.energy
    if system.period is None:
        work = symbol("drag_work")
        power = total(v * force for v, force in zip(mechanics.velocities, mechanics.applied, strict=True))
        return System(rates | {work: power}), energy - work
    energy -= substituted([energy], dict(zip(system.states, instance.near.tolist(), strict=True)))[0]
    work, anomaly = symbol("pulsing_work"), symbol("anomaly")
    rates |= {work: derivative(energy, TIME), anomaly: ONE}
    integral, *autonomous = substituted([energy - work, *rates.values()], {TIME: anomaly})
    return System(dict(zip(rates, autonomous, strict=True))), integral


def _watched(case: ParticleCase, states: Array) -> list[Series]:
    particle, primaries, equations = case.parameters, case.parameters.primaries, case.parameters.equations
    if primaries is None:
        q = states[:, : len(equations.coordinates)]
        [positions] = evaluator(equations.coordinates, equations.position)(q, particle.constants)
        return [Series(name, name, "m", positions[:, i]) for i, name in enumerate("xyz")]
    if primaries.distance is None:
        return [Series(name, name, "", states[:, i]) for i, name in enumerate("xyz")]
    e = primaries.eccentricity
    separation = primaries.distance * ((1 - e**2) / (1 + e * np.cos(states[:, -1:])) if e else 1.0)
    offsets = separation * (states[:, :3] - case.assessment.detail.exact.place.position)
    return [Series(f"{name}_offset", f"{name} from the point", "m", offsets[:, i]) for i, name in enumerate("xyz")]


def motion(case: ParticleCase, damped: bool) -> Motion:
    particle, instance = case.parameters, at_steady_motion(case.parameters, case.assessment)
    (system, integral), eccentric = _with_work(instance), bool(particle.eccentricity)
    count, length = len(instance.near), float(case.assessment.detail.drag_free.length_scale)
    extras = np.zeros(len(system.states) - count)
    rate = max(float(np.nanmax(np.abs(case.assessment.eigenvalues))), abs(float(particle.rate))) or 1.0
    steady, energy = np.concatenate([instance.near, extras]), (length * rate) ** 2
    scale = np.concatenate([np.repeat([length, length * rate], count // 2), [energy, 1.0][: len(extras)]])
    jacobi = evaluator(system.states, integral)
    size = energy + (1.5 if eccentric else abs(float(jacobi(steady, instance.parameters)[0])))
    name = "jacobi_less_work" if eccentric or particle.resisted else "jacobi"
    first, second, _ = _watched(case, steady[None])
    return Motion(
        rates=right_hand_side(system, dict(instance.parameters)),
        steady=steady,
        scale=scale,
        columns=tuple(state.name.replace("'", "_rate") for state in system.states),
        disturb=lambda kick: steady + kick * scale * np.append(uneven(count), extras),
        invariants=lambda states: {name: jacobi(states, instance.parameters)[0] / size},
        watch=lambda times, states: _watched(case, states),
        path=(first.name, second.name),
        fastest=rate,
        offset=lambda states: ((states - steady) / scale)[:, :count],
        period=2 * np.pi if eccentric else None,
        effort=1.5 if particle.primaries else 2.0,
        notes=(_PULSATING,) if eccentric else (),
    )
