"""The spins that stabilise a steady spinner, and the libration and multipliers of one that is not steady."""

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.outcomes import UNSTABLE, decide
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import Array, stack, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.satellite_spin import quantities as shared
from stabcalc.problems.satellite_spin.nadir.analysis import Librations
from stabcalc.problems.satellite_spin.periodic import libration, modes, rotation
from stabcalc.problems.satellite_spin.periodic import quantities as periodic
from stabcalc.problems.satellite_spin.periodic.locked import Locked
from stabcalc.problems.satellite_spin.periodic.quantities import LIBRATION_AMPLITUDE
from stabcalc.problems.satellite_spin.spinner.analysis import SpinnerDetail, Tilting, critical_spin, tilts
from stabcalc.problems.satellite_spin.spinner.parameters import Regime, Spinner

CRITICAL_SPIN = Quantity("critical_spin", "Least spin that is stable", "rad/s")
UNSTABLE_FROM = Quantity("unstable_spin_from", "Unstable spins start at", "rad/s", "list")
UNSTABLE_TO = Quantity("unstable_spin_to", "Unstable spins end at", "rad/s", "list")
LIBRATION_PERIOD = Quantity("libration_period", "Period of free libration", "s")


def _boundaries(c: Array) -> Array:
    """Every x = Ia s / (It n) at which the verdict may change, in order, padded with NaN.

    The stiffnesses are x + c and x − 1 and the coupling is 2 − x, so that the quartic's discriminant is
    (x² − 2x + 3 + c)² − 4(x + c)(x − 1).
    """
    companion = np.zeros((*np.shape(c), 4, 4)) + np.eye(4, k=-1)
    companion[..., 0, :] = -stack(-4.0, 6 + 2 * c, -8 * (1 + c), (3 + c) ** 2 + 4 * c)
    roots = np.linalg.eigvals(companion)
    return np.sort(np.concatenate([stack(1.0, -c), np.where(roots.imag == 0, roots.real, np.nan)], axis=-1))


def _critical(spinner: Spinner, assessment: Assessment[SpinnerDetail]) -> Readings:
    return {CRITICAL_SPIN: critical_spin(spinner)} if spinner.regime is Regime.STEADY else {}


def _bands(spinner: Spinner, assessment: Assessment[SpinnerDetail]) -> Readings:
    if spinner.regime is not Regime.STEADY:
        return {}
    transverse, _, axial = unstack(spinner.moments[..., None, :])
    n = np.asarray(spinner.rate)[..., None]
    boundaries = _boundaries((3 * axial / transverse - 4)[..., 0]) * n * transverse / axial
    inside = decide(tilts(transverse, axial, (boundaries[..., 1:] + boundaries[..., :-1]) / 2, n).margin) == UNSTABLE
    change = np.diff(inside.astype(int), prepend=0, append=0)
    return {
        UNSTABLE_FROM: np.where(change > 0, boundaries, np.nan),
        UNSTABLE_TO: np.where(change < 0, boundaries, np.nan),
    }


def _libration(spinner: Spinner, assessment: Assessment[SpinnerDetail]) -> Readings:
    detail = assessment.detail
    if isinstance(detail, Locked):
        period = 2 * np.pi / (spinner.rate * np.abs(detail.pitch.frequencies[..., 0]))
        return {
            LIBRATION_AMPLITUDE: np.where(detail.exists, libration.amplitude(detail.libration), np.nan),
            LIBRATION_PERIOD: np.where(detail.pitch.margin > MARGIN_TOLERANCE, period, np.nan),
        }
    if isinstance(detail, Librations):
        period = 2 * np.pi / np.abs(detail.eigenvalues[..., 0])
        return {
            LIBRATION_AMPLITUDE: 0.0,
            LIBRATION_PERIOD: np.where(detail.pitch.margin > MARGIN_TOLERANCE, period, np.nan),
        }
    if spinner.regime is Regime.UNEVEN:
        L = rotation.log_nome(modes.pitch_ratio(spinner.moments), spinner.turns - 1)
        return {LIBRATION_AMPLITUDE: rotation.amplitude(L)}
    return {LIBRATION_AMPLITUDE: 0.0}


def reported_exponents(spinner: Spinner, tilting: Tilting) -> Array:
    """The exponents over an orbit, or for three moments over a whole turn in the orbit's frame."""
    return tilting.tilts.exponents[..., periodic.TILT_ORDER] * (2 if spinner.regime is Regime.UNEVEN else 1)


def _multipliers(spinner: Spinner, assessment: Assessment[SpinnerDetail]) -> Readings:
    if isinstance(assessment.detail, Tilting):
        return periodic.of_multipliers(reported_exponents(spinner, assessment.detail))
    return periodic.of_locked(assessment.detail) if isinstance(assessment.detail, Locked) else {}


MEASURES: tuple[Measure[Spinner, SpinnerDetail], ...] = (
    Measure((CRITICAL_SPIN,), _critical),
    Measure((UNSTABLE_FROM, UNSTABLE_TO), _bands),
    Measure((LIBRATION_AMPLITUDE, LIBRATION_PERIOD), _libration),
    Measure(periodic.OF_MULTIPLIERS, _multipliers),
    Measure(shared.OF_ORBIT, shared.of_orbit),
    Measure(shared.OF_TENSOR, shared.of_tensor),
)
