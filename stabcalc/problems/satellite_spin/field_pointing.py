"""A satellite that follows the magnetic field with a magnet. It is taken as symmetric about the magnet."""

import math

import numpy as np
from msgspec import structs

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.inputs.values import Values
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import INERTIA_TENSOR, Measure, Quantity, Readings
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import Array, diagonal, dot, finite, norm, times
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import degrees, figure
from stabcalc.physics.rigid import angle_between
from stabcalc.problems.common import readers
from stabcalc.problems.satellite_spin.environment import analysis, parameters, remedies, summary
from stabcalc.problems.satellite_spin.environment import quantities as q
from stabcalc.problems.satellite_spin.environment.analysis import EnvironmentCase, Response
from stabcalc.problems.satellite_spin.environment.parameters import Environment
from stabcalc.problems.satellite_spin.periodic.quantities import OF_MULTIPLIERS
from stabcalc.problems.satellite_spin.quantities import OF_ORBIT, ORBIT_PERIOD, ORBIT_RATE

COMPASS_PERIOD = Quantity("compass_period", "Mean period of libration about the field", "s")
COMPASS_RATIO = Quantity("compass_ratio", "Compass frequency over the orbit rate")
MAGNET_SPIN = Quantity("magnet_spin", "Spin about the magnet, at periapsis", "rad/s")
_UNEQUAL = 0.1  # the relative difference of the two transverse moments that is warned of
_ASKEW, _NOT_PRINCIPAL = math.radians(2), math.radians(20)  # between the magnet m and I m: warned of, and refused


def _magnet_axes(tensor: Array, magnet: Array) -> Array:
    """Rows x, y and z, with z along the magnet, and x and y the principal axes across it."""
    z = magnet / norm(magnet)[..., None]
    x = np.cross(np.eye(3)[np.abs(np.nan_to_num(z)).argmin(axis=-1)], z)
    plane = np.stack([x, np.cross(z, x)], axis=-2) / norm(x)[..., None, None]
    x = (np.linalg.eigh(finite(plane @ tensor @ plane.mT))[1].mT @ plane)[..., 0, :]
    return np.stack([x, np.cross(z, x), z], axis=-2)


def _unbalance(environment: Environment) -> Array:
    magnet = environment.vectors["dipole"]
    return angle_between(magnet, times(environment.tensor, magnet))


def read(values: Values) -> Environment:
    orbit, tensor = readers.orbit(values), readers.tensor(values)
    unused = "products" in values.fields and not readers.is_tensor(values)
    values.refuse(unused, "products", "is not used with principal moments", "Remove it.")
    parameters.refuse_unused(values)
    environment = parameters.read(values, orbit.rate, orbit.eccentricity, orbit.periapsis, np.eye(3))
    magnet = environment.vectors["dipole"]
    values.refuse(norm(magnet) == 0, "dipole", "is zero, so nothing turns the body towards the field")
    hint = "Put it on a principal axis, or use `model: nadir-pointing`."
    values.refuse(_unbalance(environment) > _NOT_PRINCIPAL, "dipole", "is far from every principal axis", hint)
    if "torque" in values:
        torque = environment.vectors["torque"]
        spins_up = (np.abs(dot(torque, magnet)) > MARGIN_TOLERANCE * norm(torque) * norm(magnet)) & ~environment.has(
            "b_dot"
        )
        cause = "has a part along the magnet, which spins the body up without limit"
        values.refuse(spins_up, "torque", cause, "Remove that part, or add `b_dot`.")
    return structs.replace(environment, basis=_magnet_axes(tensor, magnet), follows_field=True)


def _compass(environment: Environment, assessment: Assessment[Response]) -> Readings:
    """The compass frequency √(mB/I) is averaged over the time of an orbit."""
    numbers, anomaly = environment.numbers, 2 * np.pi * np.arange(64) / 64
    e, i, start = (numbers[key][..., None] for key in ("eccentricity", "orbit.inclination", "orbit.periapsis_argument"))
    nearness = (1 + e * np.cos(anomaly)) / (1 - e * e)
    field = nearness**3 * np.sqrt(1 + 3 * (np.sin(i) * np.sin(start + anomaly)) ** 2)
    transverse = diagonal(environment.in_nominal_axes().tensor)[..., :2].mean(axis=-1)
    square = (
        norm(environment.vectors["dipole"]) * numbers["field_moment"] / numbers["semi_major_axis"] ** 3 / transverse
    )
    frequency, state = np.sqrt(square) * np.average(np.sqrt(field), -1, nearness**-2), assessment.detail.stability.state
    spin = state[..., 4] if state.shape[-1] > 4 else 0 * state[..., 0]
    return {COMPASS_PERIOD: 2 * np.pi / frequency, COMPASS_RATIO: frequency / environment.rate, MAGNET_SPIN: spin}


def _orbit(environment: Environment, assessment: Assessment[Response]) -> Readings:
    return {ORBIT_RATE: environment.rate, ORBIT_PERIOD: 2 * np.pi / environment.rate, **q.of_eclipse(environment)}


def _tensor(environment: Environment, assessment: Assessment[Response]) -> Readings:
    return {INERTIA_TENSOR: environment.tensor[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]}


def _symmetry_notes(environment: Environment) -> list[Note]:
    notes: list[Note] = []
    least, greatest, _ = diagonal(environment.in_nominal_axes().tensor)
    if greatest > (1 + _UNEQUAL) * least:
        text = f"The moments across the magnet differ by {figure(100 * (greatest / least - 1), 2)}%, and the model"
        notes.append(Caveat(Code.OUTSIDE_MODEL, f"{text} takes their mean. `simulate --release` has the true body."))
    if (angle := _unbalance(environment)) > _ASKEW:
        text = f"The magnet is not on a principal axis: a spin about it has its momentum {degrees(angle)} away."
        notes.append(Caveat(Code.OUTSIDE_MODEL, f"{text} The model takes it as principal."))
    if keys := [f"`{key}`" for key, share in environment.asymmetries(2).items() if share > MARGIN_TOLERANCE]:
        notes.append(f"The roll about the magnet is free, so these are averaged over it: {', '.join(keys)}.")
    return notes


def describe(case: EnvironmentCase) -> Summary:
    general = summary.describe(case)
    featured = [
        each
        for each in (q.POINTING_ERROR, COMPASS_PERIOD, COMPASS_RATIO, ORBIT_PERIOD)
        if np.isfinite(case.readings[each])
    ]
    return structs.replace(general, notes=[*_symmetry_notes(case.parameters), *general.notes], featured=featured)


ANALYSIS: Analysis[Environment, Response] = Analysis(
    read=read,
    assess=analysis.assess,
    measures=(
        Measure((q.POINTING_ERROR,), q.of_errors),
        Measure((COMPASS_PERIOD, COMPASS_RATIO, MAGNET_SPIN), _compass),
        Measure(OF_MULTIPLIERS, q.of_floquet),
        Measure((*OF_ORBIT, q.ECLIPSE_FRACTION), _orbit),
        Measure((INERTIA_TENSOR,), _tensor),
    ),
    regime=lambda environment: environment.regimes,
    costly=lambda environment: True,
    describe=describe,
    propose=remedies.propose,
    leans=("pointing_error",),
    at_steady_motion=analysis.at_steady_motion,
    charts=deferred("stabcalc.problems.satellite_spin.environment.charts:charts"),
    motion=deferred("stabcalc.problems.satellite_spin.environment.motion:motion"),
    released=deferred("stabcalc.problems.satellite_spin.environment.motion:released"),
    derive=deferred("stabcalc.problems.satellite_spin.environment.derivation:derive"),
)
