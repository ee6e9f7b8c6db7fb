"""A System's nonlinear motion about its steady or periodic state, in the form that `simulate` integrates."""

import dataclasses

import numpy as np

from stabcalc.dynamics.instance import Instance, right_hand_side
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.stability import Stability
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import jacobian
from stabcalc.expr.evaluation import Tensor
from stabcalc.expr.graph import ordered, total
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, norm
from stabcalc.numerics.inexact import balancing
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE

_DAMPER_RATE = 0.1  # of the slowest frequency
_NONLINEAR = 0.3  # the share of the linear force by which the true one differs in a large disturbance
_RIGID_BODY_OPERATIONS = 40  # what `Motion.effort` is measured against
DAMPER_NOTE = (
    "The damper resists the rate of each coordinate. It is far stronger than a real one, so as to act quickly."
)


def _at_time_zero(instance: Instance, states: Array, *tensors: Tensor) -> list[Array]:
    point = np.concatenate([np.zeros((*states.shape[:-1], 1)), states], axis=-1)
    return instance.at((TIME, *instance.system.states), point, *tensors)


def _shape(instance: Instance, stability: Stability, rate: float) -> Array:
    """The relative sizes of the states in a disturbance."""
    if stability.matrices is None:
        return balancing(stability.matrix)
    size = np.diagonal(stability.matrices.mass.value) ** -0.5
    return np.concatenate(
        [size, rate * size, np.abs(stability.state[2 * len(size) :]) * size.max() / 2 + rate * size.max()]
    )


def natural_scales(instance: Instance, stability: Stability, rate: float) -> Array:
    """The size of each state in a large disturbance. Where the system states none, it is where linearity ends."""
    state, shape = stability.state, _shape(instance, stability, rate)
    largest = max(1.0, float(np.abs(state).max())) / shape[: (len(shape) + 1) // 2].max()
    amplitudes = largest * 2.0 ** np.arange(-80, 1)
    steps = amplitudes[:, None] * shape * np.sign(uneven(len(shape))) * (1 + np.abs(uneven(len(shape)))) / 2
    rates = _at_time_zero(instance, state + np.array([0, 0.5, 1, -1])[:, None, None] * steps, instance.system.rates)[0]
    rest, half, ahead, behind = rates / shape / (rate * amplitudes[:, None])
    curvature = np.maximum(norm(ahead - 2 * half + rest), norm(ahead + behind - 2 * rest))
    resolved = amplitudes > DOUBLE_ROOT_TOLERANCE * np.abs(state / shape).max()
    nonlinear = resolved & ~(curvature <= _NONLINEAR * np.maximum(norm(half - rest), 1.0))
    natural = (amplitudes[nonlinear.argmax()] if nonlinear.any() else largest) * shape
    return np.where(instance.scales > 0, instance.scales, natural)


def _with_damper(system: System, stability: Stability, rate: float) -> System:
    if system.mechanics is None or stability.matrices is None:
        return system
    mechanics, masses = system.mechanics, np.diagonal(stability.matrices.mass.value).tolist()
    damper = total(rate * mass * v * v / 2 for mass, v in zip(masses, mechanics.velocities, strict=False))
    return dataclasses.replace(
        system, equations=dataclasses.replace(mechanics, dissipation=mechanics.dissipation + damper)
    )


def _on_level_set(instance: Instance, stability: Stability, scale: Array, state: Array) -> Array:
    """The nearest state at which the independent integrals have the values of the steady motion."""
    system, level = instance.system, stability.level
    kept = tuple(each for i, each in enumerate(system.constraints.values()) if level is None or level.independent[i])
    if not kept:
        return state
    gradients = jacobian(kept, system.states)
    target, normals = _at_time_zero(instance, stability.state, kept, gradients)
    # The correction is along the normals to the level set. A free one would move a state that integrals barely hold.
    normals = normals * scale**2 / norm(normals * scale)[:, None]

    def equations(rows: Array, along: Array) -> tuple[Array, Array, Array]:
        value, derivative = _at_time_zero(instance, state + along @ normals, kept, gradients)
        return value - target, derivative @ normals.T, np.abs(value) + np.abs(target)

    root = newton.solve(equations, np.zeros((1, len(kept))), 1.0)
    return np.asarray(state + root.x[0] @ normals) if root.converged[0] else state


def motion(instance: Instance, stability: Stability, damped: bool = False) -> Motion:
    """The motion of one design. That of a periodic one also carries the undisturbed state, unless it is at rest."""
    sizes, periodic = np.abs(stability.modes.roots), stability.motion
    fastest = float(np.fmax.reduce(sizes, initial=0.0))
    if periodic is not None:
        [matrix] = _at_time_zero(instance, stability.state, instance.system.jacobian)
        fastest = max(
            fastest, 2 * np.pi / float(periodic.period), np.abs(np.linalg.eigvals(np.nan_to_num(matrix))).max()
        )
    fastest = fastest or 1.0
    slowest = float(sizes[sizes > DOUBLE_ROOT_TOLERANCE * fastest].min(initial=fastest))
    system = _with_damper(instance.system, stability, _DAMPER_RATE * slowest) if damped else instance.system
    steady, scale, count = stability.state, natural_scales(instance, stability, fastest), len(system.states)
    rates, names = (
        right_hand_side(system, dict(instance.parameters)),
        [x.name.replace("'", "_rate") for x in system.states],
    )
    copies = 2 if periodic is not None and not periodic.at_rest else 1
    conserved = {name: each for name, each in system.invariants.items() if TIME.name not in each.symbols}

    def invariants(states: Array) -> dict[str, Array]:
        nodes = tuple(conserved.values())
        [values] = instance.at(system.states, states[:, :count], nodes)
        _, [terms] = instance.with_terms(system.states, np.abs(steady) + scale, nodes)
        return {name: values[:, i] / (terms[i] or 1.0) for i, name in enumerate(conserved)}

    def disturb(kick: float) -> Array:
        return np.concatenate(
            [_on_level_set(instance, stability, scale, steady + kick * scale * uneven(count)), steady][:copies]
        )

    shown = len(system.mechanics.positions) if system.mechanics else count
    return Motion(
        rates=rates if copies == 1 else lambda t, x: rates(t, x[:count]) + rates(t, x[count:]),
        steady=np.tile(steady, copies),
        scale=np.tile(scale, copies),
        columns=(*names, *(f"undisturbed_{name}" for name in names))[: copies * count],
        disturb=disturb,
        invariants=invariants,
        watch=lambda times, states: [Series(name, name, "", states[:, i]) for i, name in enumerate(names[:shown])],
        path=(names[0], names[1]) if shown > 1 else None,
        fastest=fastest,
        offset=(lambda states: (states[:, :count] - states[:, count:]) / scale) if copies == 2 else None,
        period=None if periodic is None else float(periodic.period),
        effort=max(1.0, copies * len(ordered(system.rates)) / _RIGID_BODY_OPERATIONS / 2),
        notes=(DAMPER_NOTE,) if damped else (),
    )
