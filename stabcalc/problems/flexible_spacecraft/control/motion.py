"""The nonlinear motion under control: the assembly's equations, with the controller's states after its own.

The delay line is a transport equation. Its spectral discretisation is a Padé approximant (Vanbiervliet, Michiels and
Jarlebring, Int. J. Control 84, 2011), whose order is raised until it is exact for every mode that is followed. The run
can then take steps far longer than the delay.
"""

import math

import numpy as np
from msgspec import structs

from stabcalc.dynamics.feedback import LinearSystem, realised
from stabcalc.dynamics.motion import Motion, Series
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array, dot, take
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE
from stabcalc.physics import rotations
from stabcalc.physics.rotations import cross
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.axes import to_file
from stabcalc.problems.flexible_spacecraft.control import plant
from stabcalc.problems.flexible_spacecraft.motion import Equations, without_torque
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts.boom import Bending

_HIGHEST_ORDER = 24
_FOLLOWED = 30  # times the loop's rate: a faster mode is stepped over, unless it is the least damped


def _order(turn: float) -> int:
    """Return the least order whose phase error is negligible where the delay turns by `turn` radians."""

    def error(n: int) -> float:
        return math.comb(2 * n, n) ** -2 / math.factorial(n) ** 2 / (2 * n + 1) * turn ** (2 * n + 1)

    return next((n for n in range(1, _HIGHEST_ORDER) if error(n) < DOUBLE_ROOT_TOLERANCE / 10), _HIGHEST_ORDER)


def _measured(equations: Equations, states: Array) -> Array:
    """Return the attitude error, which is twice the Gibbs vector, and its rate."""
    up, normal = states[..., 3:6], states[..., 6:9]
    g = rotations.to_gibbs(np.stack([cross(normal, up), normal, up], axis=-2))
    w = equations.velocities(states).w - equations.assembly.rate * normal
    return np.concatenate([2 * g, w + cross(g, w) + g * dot(g, w)[..., None]], axis=-1)


def _at_rest(system: LinearSystem, integrals: Array, measured: Array) -> Array:
    """Return the controller's state when it has long seen this measurement, with these values in its integrators."""
    n = len(integrals)
    forcing = system.A[n:, :n] @ integrals + system.B[n:] @ measured
    return np.concatenate([integrals, -np.linalg.solve(system.A[n:, n:], forcing)])


def motion(case: Case[Craft, Detail], damped: bool) -> Motion:
    solution, roots = case.assessment.detail.solution, case.assessment.eigenvalues
    assert solution
    rate, controller = float(plant.loop_rate(solution)), plant.controller_of(solution)
    linear = structs.replace(solution.linearised, slow_rate=np.array(rate))
    equations = Equations(solution.assembly, linear, 0.0)
    free = without_torque(case, equations, linear, solution.steady)
    lasting = np.abs(roots[(roots.real > -np.abs(roots) / 2) | (np.arange(len(roots)) == 0)])
    fastest = float(max(2 * rate, lasting[0], *lasting[lasting < _FOLLOWED * rate]))
    order = _order(2 * fastest * float(controller.delay[0])) if controller.delay[0] else 0
    system, count, axes = take(realised(controller, order), 0), len(free.steady), controller.integrating

    def torques(states: Array) -> tuple[Array, Array]:
        measured = _measured(equations, states[..., :count])
        return -states[..., count:] @ system.C.T - measured @ system.D.T, measured

    def rates(states: Array) -> Array:
        (torque, measured), own = torques(states), equations.rates(states[..., :count])
        own[..., :3] += torque
        return np.concatenate([own, states[..., count:] @ system.A.T + measured @ system.B.T], axis=-1)

    def watch(times: Array, states: Array) -> list[Series]:
        torque, error = np.split(equations.in_chunks(lambda some: np.hstack(torques(some))[:, :6], states), 2, axis=-1)
        kinds = ("angle", "Angle", "rad", error), ("torque", "Torque", "N m", torque)
        return [
            Series(f"{name}_{axis}", f"{title} about {axis}", unit, to_file(case.parameters.axes, values)[:, i])
            for name, title, unit, values in kinds
            for i, axis in enumerate(AXES)
        ]

    def with_controller(state: Array) -> Array:
        return np.concatenate([state, _at_rest(system, integrals, _measured(equations, state))])

    # Each integrator holds the steady torque about its axis.
    integrals = equations.rates(free.steady)[axes] / controller.ki[0, axes]
    torque_scale = np.tile(rate**2 * linear.inertia.diagonal(), (len(system.A) - len(axes)) // 3)
    has_booms = any(isinstance(member.moving, Bending) for member in solution.assembly.members)
    return structs.replace(
        free,
        rates=lambda t, state: rates(np.array(state)),
        batch_rates=lambda states: equations.in_chunks(rates, states),
        batch_effort=2 * free.batch_effort,
        effort=2 * free.effort,
        steady=with_controller(free.steady),
        scale=np.concatenate([free.scale, np.full(len(axes), 1 / rate), torque_scale]),
        columns=(*free.columns, *(f"controller_{i + 1}" for i in range(len(system.A)))),
        disturb=lambda kick: with_controller(free.disturb(kick)),
        invariants=lambda states: {
            name: values for name, values in free.invariants(states[:, :count]).items() if name.startswith("unit")
        },
        watch=watch,
        path=None,
        fastest=fastest,
        stiff=bool(
            has_booms or np.abs(np.linalg.eigvals(system.A)).max(initial=0) > 3 * fastest or lasting.max() > fastest
        ),
    )
