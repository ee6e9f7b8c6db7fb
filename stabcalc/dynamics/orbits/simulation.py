"""The nonlinear motion about a periodic orbit, for `simulate`.

A disturbance is measured from the nearest point of the orbit, since a drift in phase along it is no instability.
"""

import numpy as np

from stabcalc.dynamics.instance import Instance, right_hand_side
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.orbits import arcs
from stabcalc.dynamics.orbits.arcs import Arc
from stabcalc.expr.derivatives import jacobian
from stabcalc.expr.graph import ordered
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, dot

_RIGID_BODY_OPERATIONS = 80  # what `Motion.effort` is measured against
_STEPS_A_TURN = 8  # of the orbit's mesh, which cost an integrator about as much as one turn of a steady oscillation
_TRIAL_KICK, _LEAST_FREEDOM = 1e-6, 1e-3
_AT_ONCE = 1 << 20  # distances between states and nodes
_NOTE = "The deviation is the distance from the nearest point of the orbit, so a drift along the orbit does not count."


def _offsets(instance: Instance, arc: Arc, scale: Array, states: Array) -> Array:
    """Each state less the nearest point of the orbit, in scaled variables. Gauss and Newton's method finds that."""
    system, nodes = instance.system, ((arc.values[0] - arc.start) / scale).reshape(-1, len(scale))
    batches = np.array_split((states - arc.start) / scale, 1 + len(states) * len(nodes) // _AT_ONCE)
    nearest = np.concatenate([(dot(nodes, nodes) - 2 * some @ nodes.T).argmin(axis=-1) for some in batches])
    phase, longest = arcs.phases(arc.widths).ravel()[nearest], np.repeat(arc.widths, len(arcs.NODES))[nearest] / 4
    for _ in range(6):
        point = arc.at(phase[None])[0]
        offset, flow = (states - point) / scale, instance.at(system.states, point, system.rates)[0] / scale
        along = dot(offset, flow) / dot(flow, flow)
        phase = (phase + np.clip(np.nan_to_num(along) / arc.duration, -longest, longest)) % 1
    return np.asarray(offset)


def _on_level_set(instance: Instance, scale: Array, start: Array, change: Array) -> Array:
    """A disturbed state, moved the least distance that gives it the integrals of the orbit."""
    states, integrals = instance.system.states, tuple(instance.system.invariants.values())
    state, gradients = start + change, jacobian(integrals, states)
    for _ in range(4 if integrals else 0):
        values, matrix = instance.at(states, np.stack([state, start]), integrals, gradients)
        inverse = newton.pseudo_inverse(matrix[:1], scale[None])[0][0]
        state = state - inverse @ (values[0] - values[1])
    return state


def motion(instance: Instance, orbit: Arc, scales: Array) -> Motion:
    """The motion of one design, whose arrays have no batch axis. A disturbance keeps the orbit's integrals."""
    system, arc = instance.system, orbit.batched
    names, start, period = [x.name.replace("'", "_rate") for x in system.states], orbit.start, float(orbit.duration)
    conserved = tuple(system.invariants.values())
    flow = instance.at(system.states, start, system.rates)[0] / scales
    across = uneven(len(start)) - flow * (uneven(len(start)) @ flow) / (flow @ flow)

    def disturb(kick: float) -> Array:
        trial = (_on_level_set(instance, scales, start, _TRIAL_KICK * scales * across) - start) / scales
        size = np.linalg.norm(trial) / _TRIAL_KICK
        if size < _LEAST_FREEDOM:  # the level set holds nothing but the orbit, so the kick must leave it
            return np.asarray(start + kick * scales * across / np.linalg.norm(across))
        return _on_level_set(instance, scales, start, kick * scales * trial / np.linalg.norm(trial))

    def invariants(states: Array) -> dict[str, Array]:
        [values], [terms] = instance.with_terms(system.states, states, conserved)
        return {name: values[:, i] / (terms[:, i].max() or 1.0) for i, name in enumerate(system.invariants)}

    shown = len(system.mechanics.positions) if system.mechanics else len(names)
    return Motion(
        rates=right_hand_side(system, dict(instance.parameters)),
        steady=start,
        scale=scales,
        columns=tuple(names),
        disturb=disturb,
        invariants=invariants,
        watch=lambda times, states: [Series(name, name, "", states[:, i]) for i, name in enumerate(names[:shown])],
        path=(names[0], names[1]) if shown > 1 else None,
        fastest=2 * np.pi / period * max(orbit.steps / _STEPS_A_TURN, 1.0),
        offset=lambda states: _offsets(instance, arc, scales, states),
        period=period,
        effort=max(1.0, len(ordered(system.rates)) / _RIGID_BODY_OPERATIONS),
        notes=(_NOTE,),
    )
