"""The linearised assembly as a plant, with its sensor and its torques on the hub.

The controller commands the attitude as drawn, and measures the error as twice the Gibbs vector, which for a small
error is the angle about each hub axis. On orbit a steady torque leaves an offset about any axis with no integrator.
"""

import numpy as np

from stabcalc.dynamics.feedback import Controller, Filter, Loop, Plant, first_order
from stabcalc.model.state_space import StateSpace
from stabcalc.numerics.arrays import Array, diagonal, norm
from stabcalc.physics import rotations
from stabcalc.problems.flexible_spacecraft import AXES, axes, linear
from stabcalc.problems.flexible_spacecraft.analysis import Solution
from stabcalc.problems.flexible_spacecraft.assembly import coordinate_names
from stabcalc.problems.flexible_spacecraft.parameters import Craft


def _batched(array: Array, own_axes: int) -> Array:
    """Give an array exactly one batch axis before its own."""
    return np.reshape(array, (-1, *np.shape(array)[np.ndim(array) - own_axes :]))


def plant_of(solution: Solution) -> Plant:
    """Turn the hub's rows of the linear equations into hub axes, and its columns into the measured angles."""
    equations, frame = solution.linearised, solution.steady.frame
    stiffness = np.eye(equations.mass.shape[-1], 3 + equations.count) @ equations.stiffness
    stiffness[..., :3, :3] += equations.circulatory
    matrices = equations.mass.copy(), linear.velocity_matrix(equations), stiffness
    for matrix in matrices:
        matrix[..., :3, :] = frame.mT @ matrix[..., :3, :]
        matrix[..., :, :3] = matrix[..., :, :3] @ frame @ rotations.gibbs_rates(rotations.to_gibbs(frame)) / 2
    mass, damping, stiffness = (_batched(matrix, 2) for matrix in matrices)
    return Plant(mass=mass, damping=damping, stiffness=stiffness)


def controller_of(solution: Solution) -> Controller:
    given = solution.controller
    assert given
    kp, kd, ki = (_batched(gain, 1) for gain in (given.kp, given.kd, given.ki))
    filters = tuple(Filter(_batched(each.numerator, 1), _batched(each.denominator, 1)) for each in given.filters)
    return Controller(kp=kp, kd=kd, ki=ki, filters=filters, delay=_batched(given.delay, 0))


def loop_rate(solution: Solution) -> Array:
    """Return about the bandwidth of the fastest loop, or the craft's own slow rate if that is greater."""
    controller, moments = solution.controller, diagonal(solution.linearised.inertia)
    assert controller
    each = np.where(controller.kp > 0, np.sqrt(controller.kp / moments), controller.kd / moments)
    nutation = norm(solution.linearised.momentum) / moments.max(axis=-1)
    rate = np.maximum(each.max(axis=-1), solution.assembly.rate)
    return np.where(rate > 0, rate, np.where(nutation > 0, nutation, 1.0))


def loop_of(solution: Solution) -> Loop:
    slowest = solution.assembly.rate if solution.assembly.model == "orbit" else loop_rate(solution)
    return Loop.of(plant_of(solution), controller_of(solution), _batched(slowest, 0))


def state_space(craft: Craft, solution: Solution) -> StateSpace:
    """Return one design's open plant, from the torques to the angles about the file's axes."""
    system, count = first_order(plant_of(solution)), 3 + solution.assembly.count
    turn = np.eye(system.A.shape[-1])
    turn[:3, :3] = turn[count : count + 3, count : count + 3] = rotation = axes.to_file(craft.axes, np.eye(3))
    names = [
        name.removeprefix("_") for member in solution.assembly.members for name in coordinate_names(member, craft.axes)
    ]
    angles = [f"angle_{axis}" for axis in AXES]
    positions, rates = (f"q_{name}" for name in names[: count - 3]), (f"v_{name}" for name in names)
    return StateSpace(
        A=turn.T @ system.A[0] @ turn,
        B=turn.T @ system.B[0] @ rotation,
        C=np.eye(3, len(turn)),
        D=np.zeros((3, 3)),
        states=[*angles, *positions, *(f"rate_{axis}" for axis in AXES), *rates],
        inputs=[f"torque_{axis}" for axis in AXES],
        outputs=angles,
        notes=["This is the open plant. It has none of the controller's gains, filters or delay."],
    )
