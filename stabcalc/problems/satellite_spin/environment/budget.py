"""The disturbance budget: each source's torque round the orbit, with the body held in its nominal attitude."""

from functools import cache

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.instance import evaluator
from stabcalc.expr.graph import ZERO, Node
from stabcalc.numerics.arrays import Array, norm, stack, take, unstack
from stabcalc.numerics.peaks import greatest
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE
from stabcalc.physics.attitude import ANOMALY, ECCENTRICITY, Situation
from stabcalc.physics.vectors import AXES, NULL, Vector
from stabcalc.problems.satellite_spin.environment import equations
from stabcalc.problems.satellite_spin.environment.equations import SOURCES, Form
from stabcalc.problems.satellite_spin.environment.parameters import Environment

TOTAL = "total"
_SAMPLES = 257  # in each stretch between the edges of the shadow
_SIMPSON = np.r_[1, np.tile([4, 2], _SAMPLES // 2)[:-1], 1] / (3 * (_SAMPLES - 1))
_BLOCK = 128  # designs at a time


class Budget(Struct, frozen=True):
    # By source, and for the TOTAL: the greatest size about each nominal axis, and then that of the whole vector.
    peaks: dict[str, Array]
    momentum: Array  # that the total adds in space in one orbit, in the orbit's axes at periapsis


def _nominal(form: Form) -> Situation:
    e = ECCENTRICITY if form.elliptic else ZERO
    return Situation(AXES, AXES.y * Situation(AXES, NULL, e).anomaly_rate, e)


def torques_in(form: Form, situation: Situation) -> dict[str, Vector]:
    """Each source's torque by its name, gravity's first."""
    loads = {SOURCES[key].name: load for key, load in equations.source_loads(form, situation).items()}
    return {
        name: load.torque
        for name, load in ({"gravity": situation.gravity(equations.body(form).inertia)} | loads).items()
    }


@cache
def _expressions(form: Form) -> tuple[tuple[str, ...], tuple[tuple[Node, ...], ...], Node]:
    """The damping is no disturbance, so the total leaves it out."""
    torques = torques_in(form, _nominal(form))
    torques[TOTAL] = sum((torque for name, torque in torques.items() if name != "b_dot"), NULL)
    return tuple(torques), tuple(map(tuple, torques.values())), _nominal(form).anomaly_rate


def anomalies(environment: Environment) -> Array:
    """Equally spaced true anomalies (batch, stretches, samples), from one edge of the shadow to the next."""
    numbers, zero = environment.numbers, np.zeros_like(environment.rate)
    ends = [numbers["eclipse_start"], numbers["eclipse_end"]] if "eclipse_start" in numbers else [zero]
    edges = stack(*ends, ends[0] + 2 * np.pi)
    inside = np.linspace(DOUBLE_ROOT_TOLERANCE, 1 - DOUBLE_ROOT_TOLERANCE, _SAMPLES)
    return np.asarray(edges[..., :-1, None] + np.diff(edges)[..., None] * inside)


def torques(environment: Environment, anomaly: Array) -> tuple[dict[str, Array], Array]:
    """Each source's torque in the nominal axes at these anomalies, and the rate of the anomaly."""
    own = environment.in_nominal_axes()
    names, vectors, rate = _expressions(Form.of(own)._replace(symmetry_axis=None))
    values, rates = evaluator((ANOMALY,), vectors, rate)(anomaly[..., None], equations.parameters(own))
    return dict(zip(names, np.moveaxis(values, -2, 0), strict=True)), rates


def _budget(environment: Environment) -> Budget:
    anomaly = anomalies(environment)
    by_source, rate = torques(environment, anomaly)
    peaks = {
        name: np.sqrt(stack(*(greatest(part**2).max(axis=-1) for part in (*unstack(torque), norm(torque)))))
        for name, torque in by_source.items()
    }
    (x, y, z), c, s = unstack(by_source[TOTAL]), np.cos(anomaly), np.sin(anomaly)
    weights = (anomaly[..., -1:] - anomaly[..., :1]) / (1 - 2 * DOUBLE_ROOT_TOLERANCE) * _SIMPSON / rate
    return Budget(peaks, stack(*((part * weights).sum(axis=(-2, -1)) for part in (c * x + s * z, y, c * z - s * x))))


def budget(environment: Environment) -> Budget:
    """The budget of one design, or of a batch. A source that some of a batch lack is zero for those."""
    if not np.ndim(environment.rate):
        return _budget(environment)
    blocks = [_budget(take(environment, slice(i, i + _BLOCK))) for i in range(0, len(environment.rate), _BLOCK)]
    names = dict.fromkeys(name for block in blocks for name in block.peaks)
    peaks = {name: np.concatenate([each.peaks.get(name, 0 * each.peaks[TOTAL]) for each in blocks]) for name in names}
    return Budget(peaks, np.concatenate([block.momentum for block in blocks]))
