"""The nonlinear motion of a satellite in its environment: after a small kick, and from a release."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np
from msgspec import structs

from stabcalc.dynamics import simulation
from stabcalc.dynamics.instance import Instance, evaluator, right_hand_side
from stabcalc.dynamics.motion import Motion, Series
from stabcalc.dynamics.system import System
from stabcalc.expr.graph import Node, symbol
from stabcalc.numerics.arrays import Array, norm, take
from stabcalc.physics import attitude, rigid, torques
from stabcalc.physics.attitude import ORBIT_RATE
from stabcalc.physics.vectors import Frame, Vector
from stabcalc.problems.satellite_spin.environment import analysis, equations
from stabcalc.problems.satellite_spin.environment.analysis import EnvironmentCase
from stabcalc.problems.satellite_spin.environment.equations import Form
from stabcalc.problems.satellite_spin.environment.parameters import Environment, as_batch
from stabcalc.problems.satellite_spin.environment.summary import AXIS_NAMES
from stabcalc.problems.satellite_spin.motion import LOOP_BANDWIDTH, LOOP_NOTE, released_state

_LAG_SCALE = 1e4  # a rod's lag makes only a slight part of the torque, so it needs four digits fewer than the attitude
_ANOMALY_NOTE = "On the ellipse, this run's time is the true anomaly over the mean orbit rate."
_RELEASE_NOTE = "This run starts from a small kick. --release starts one from the file's `release`."


def attitude_series(environment: Environment, form: Form, states: Array) -> list[Series]:
    """The errors from the nominal attitude, from states of the System."""
    pointing, turn = analysis.errors(analysis.angles_of(form, states), analysis.pointing_axis(environment))
    error = Series("pointing_error", "Pointing error", "rad", pointing)
    if form.follows_field:
        return [
            error,
            *(Series(f"tilt_{name}", f"Tilt about {name}", "rad", turn[:, i]) for i, name in enumerate("xy")),
        ]
    moving = [i for i in range(3) if i != equations.body(form).omitted]
    return [*(Series(AXIS_NAMES[i], AXIS_NAMES[i].capitalize(), "rad", turn[:, i]) for i in moving), error]


def motion(case: EnvironmentCase, damped: bool) -> Motion:
    """The equations of the verdict, about its trim or its once-per-orbit motion."""
    environment, response = case.parameters, case.assessment.detail
    form, own = equations.in_own_axes(as_batch(analysis.judged_axes(environment, response)))
    instance = Instance(equations.whole_system(form), take(equations.parameters(own), 0), response.stability.state)
    generic = simulation.motion(instance, response.stability, damped)
    # The coordinates are not quite the angles that are watched, so they do not take their names.
    columns = tuple(
        name.replace(stem, f"{stem}_parameter")
        if (stem := next((each for each in AXIS_NAMES if each in name), ""))
        else name
        for name in generic.columns
    )
    return structs.replace(
        generic,
        columns=columns,
        effort=max(generic.effort / 3, 1.0),  # much of the graph holds only parameters, and is worked out once
        watch=lambda times, states: attitude_series(environment, form, states),
        path=("tilt_x", "tilt_y") if form.follows_field else None,
        notes=(*generic.notes, *[_ANOMALY_NOTE] * form.elliptic, *[_RELEASE_NOTE] * bool(environment.release)),
    )


def _free_system(environment: Environment, nominal: Array, damped: bool) -> System:
    """The whole body in the user's own axes, with coils that saturate, the rods, and a real loop for pitch."""
    form = Form.of(environment)._replace(steady=False, follows_field=False, symmetry_axis=None, controlled=False)
    body, lags = equations.body(form), dict[Node, Node]()
    situation = attitude.anywhere(body.eccentricity)
    load = sum(equations.source_loads(form, situation, saturating=True).values(), torques.Load())
    for i, rod in enumerate(environment.rods):
        field, loop = (
            equations.magnetic_field(situation),
            (float(rod.coercivity), float(rod.remanence), float(rod.saturation)),
        )
        seen, lag = (situation.frame.carry(field), situation.rate_in_body(field)), symbol(f"rod_{i}_lag")
        its_load, lags[lag] = torques.hysteresis_rod(Vector.of(*rod.axis), *seen, lag, float(rod.volume), loop)
        load += its_load
    if environment.controlled:
        axes = Frame(*(Vector.of(*row) for row in nominal.tolist()))
        load += torques.pitch_loop(
            body.inertia, axes, situation.frame.z, situation.relative_rate, LOOP_BANDWIDTH * ORBIT_RATE
        )
    system = dataclasses.replace(body, loads=lambda _: load).free_motion(damped)
    return System(dict(zip(system.states, system.rates, strict=True)) | lags, integrals=system.integrals)


def _release_watch(
    environment: Environment, nominal: Array, system: System, parameters: dict[str, Array]
) -> Callable[[Array, Array], list[Series]]:
    situation = attitude.anywhere(attitude.ECCENTRICITY)
    target = situation.frame.z if environment.free_axis != 0 else situation.frame.x
    if environment.follows_field:
        target = situation.frame.carry(equations.magnetic_field(situation))
    directions = evaluator(system.states, tuple(target), tuple(situation.frame.z), tuple(situation.frame.y))

    def watch(times: Array, states: Array) -> list[Series]:
        aim, vertical, normal = (each @ nominal.T for each in directions(states, parameters))
        error = rigid.angle_between(aim, np.eye(3)[analysis.pointing_axis(environment)])
        # The roll about a magnet is free, and rods cannot stop it, so it does not count as tumbling.
        tumbling = norm((states[:, :3] @ nominal.T)[:, : 2 if environment.follows_field else 3])
        return [
            Series("pointing_error", "Pointing error", "rad", error),
            *([] if environment.follows_field else rigid.orbit_angles(vertical, normal)),
            Series("tumble_rate", "Tumble rate", "rad/s", tumbling),
            *rigid.body_rates(states),
        ]

    return watch


def released(case: EnvironmentCase, damped: bool) -> Motion | None:
    """The motion from the file's release, which needs no steady motion to exist."""
    environment, release = case.parameters, case.parameters.release
    if release is None:
        return None
    nominal, n, e = (
        analysis.judged_axes(environment, case.assessment.detail).basis,
        float(environment.rate),
        float(environment.eccentricity),
    )
    system, parameters = _free_system(environment, nominal, damped), equations.parameters(environment)
    # A magnet's release is measured from the user's own x, y and z on the orbit's.
    vectors = released_state(release, n, e, 2 if damped else 1).reshape(-1, 3) @ (
        np.eye(3) if environment.follows_field else nominal
    )
    start = np.pad(vectors.ravel(), (0, len(system.states) - vectors.size))
    [matrix] = evaluator(system.states, system.jacobian)(start, parameters)
    fastest = max(
        2 * n, float(norm(vectors[0])), np.abs(np.linalg.eigvals(matrix[: vectors.size, : vectors.size])).max()
    )
    scale = np.where(np.arange(len(start)) < vectors.size - 6, fastest, 1.0)
    scale[len(start) - len(environment.rods) :] = _LAG_SCALE
    return Motion(
        rates=right_hand_side(system, {**parameters}),
        steady=np.zeros_like(start),
        scale=scale,
        columns=tuple(state.name for state in system.states),
        disturb=lambda kick: start,
        release=start,
        invariants=rigid.scaled_integrals(system, parameters, {"jacobi": fastest**2 * float(environment.tensor.max())}),
        watch=(watch := _release_watch(environment, nominal, system, parameters)),
        fastest=fastest,
        offset=lambda states: watch(states[:, 0], states)[0].values[:, None],
        period=2 * math.pi / n,
        effort=3.0,
        notes=(*[rigid.DAMPER_NOTE] * damped, *[LOOP_NOTE] * environment.controlled),
        detumbled_below=float(release.detumbled_below) if environment.rods or environment.has("b_dot") else None,
    )
