"""The nadir-pointing model, which joins its regimes: the circle, the ellipse, and either with disturbances."""

from typing import TYPE_CHECKING, cast

import numpy as np
from msgspec import structs

from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, Readings
from stabcalc.model.regimes import by_regime
from stabcalc.numerics.arrays import Array
from stabcalc.problems.satellite_spin.ellipse import quantities as on_ellipse
from stabcalc.problems.satellite_spin.environment import quantities as q
from stabcalc.problems.satellite_spin.environment.parameters import REGIMES, Environment
from stabcalc.problems.satellite_spin.nadir.model import CIRCLE
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir, Regime
from stabcalc.problems.satellite_spin.periodic.quantities import OF_MULTIPLIERS

if TYPE_CHECKING:
    from stabcalc.problems.satellite_spin.ellipse.analysis import Forced
    from stabcalc.problems.satellite_spin.environment.analysis import Response


def _disturbed(satellite: Nadir) -> Environment | None:
    return satellite.environment if satellite.regime is Regime.DISTURBED else None


def _errors(satellite: Nadir, assessment: Assessment[object]) -> Readings:
    """With no disturbance, each error is the principal axes' misalignment plus any libration on an ellipse."""
    if environment := _disturbed(satellite):
        return q.of_errors(environment, cast("Assessment[Response]", assessment))
    libration = on_ellipse.amplitudes(satellite, cast("Assessment[Forced]", assessment))[on_ellipse.PITCH_AMPLITUDE]
    if satellite.tensor is None:
        return {q.POINTING_ERROR: libration, q.ATTITUDE_ERROR: libration}
    angles = satellite.tensor.misalignment
    # The trace of a rotation is 1 + 2 cos θ, and also the sum of the cosines of the angles that it turns the axes by.
    whole: Array = 2 * np.arcsin(np.sqrt((np.sin(angles / 2) ** 2).sum(axis=-1) / 2))
    pointing = angles[..., satellite.axes.order[0 if satellite.free_roll else 2]]
    return {q.POINTING_ERROR: pointing + libration, q.ATTITUDE_ERROR: whole + libration}


def _budget(satellite: Nadir, assessment: Assessment[object]) -> Readings:
    """With no disturbance, only the products of inertia make a torque in the nominal attitude."""
    if environment := _disturbed(satellite):
        return {**q.of_budget(environment), **q.of_eclipse(environment)}
    zeros = dict.fromkeys(q.OF_BUDGET, 0.0)
    if satellite.tensor is None:
        return zeros
    # The torque is 3 n² (a/r)³ z × I z. Of its roll part, which turns with the orbit, a share e/2 accumulates.
    (x, y, z), n, e = satellite.axes.order, satellite.rate, satellite.eccentricity
    roll, pitch = satellite.tensor.entries[..., y, z], satellite.tensor.entries[..., x, z]
    peak = 3 * n**2 / (1 - e) ** 3 * np.hypot(roll, pitch)
    momentum = 6 * np.pi * n / (1 - e * e) ** 1.5 * np.hypot(e / 2 * roll, pitch)
    return {**zeros, q.TORQUES["gravity"]: peak, q.PEAK_TORQUE: peak, q.MOMENTUM_PER_ORBIT: momentum}


def _multipliers(satellite: Nadir, assessment: Assessment[object]) -> Readings:
    environment = _disturbed(satellite)
    return q.of_floquet(environment, cast("Assessment[Response]", assessment)) if environment else {}


_MEASURES = (
    Measure(q.OF_ERRORS, _errors),
    Measure((*q.OF_BUDGET, q.ECLIPSE_FRACTION), _budget),
    Measure(OF_MULTIPLIERS, _multipliers),
)
ANALYSIS = by_regime(
    structs.replace(
        CIRCLE,
        measures=(*CIRCLE.measures, *on_ellipse.MEASURES, *_MEASURES),
        regime=lambda satellite: satellite.regimes,
        # A study passes NaN for the eccentricity when it varies it, and that counts as an ellipse.
        costly=lambda satellite: bool(np.any(satellite.regimes != Regime.CIRCLE)),
    ),
    {Regime.ELLIPSE: "stabcalc.problems.satellite_spin.ellipse.model:ELLIPSE"}
    | {
        Regime.DISTURBED + label: "stabcalc.problems.satellite_spin.nadir.disturbed:DISTURBED"
        for label in range(REGIMES)
    },
)
