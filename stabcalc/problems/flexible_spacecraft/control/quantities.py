"""The five margins of a controlled craft: that of the worst axis, and a list by axis."""

from collections.abc import Callable

import numpy as np
from msgspec import structs

from stabcalc.dynamics import loop_margins
from stabcalc.dynamics.loop_margins import Margin
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import Array, Numbers
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.axes import in_file_order
from stabcalc.problems.flexible_spacecraft.parameters import Craft

GAIN_MARGIN = Quantity("gain_margin", "Gain margin", "factor", unbounded=True)
GAIN_REDUCTION_MARGIN = Quantity("gain_reduction_margin", "Gain reduction margin", "factor", unbounded=True)
PHASE_MARGIN = Quantity("phase_margin", "Phase margin", "rad", unbounded=True)
DELAY_MARGIN = Quantity("delay_margin", "Delay margin", "s", unbounded=True)
PEAK_SENSITIVITY = Quantity("peak_sensitivity", "Peak sensitivity", "factor")
MARGINS = GAIN_MARGIN, GAIN_REDUCTION_MARGIN, PHASE_MARGIN, DELAY_MARGIN, PEAK_SENSITIVITY
BY_AXIS = {
    each: structs.replace(
        each, name=f"{each.name}s".replace("tys", "ties"), title=f"{each.title} by axis", shape="vector"
    )
    for each in MARGINS
}
FREQUENCIES = {
    each: Quantity(f"{each.name}_frequencies", f"{each.title}: frequency", "rad/s", "vector") for each in MARGINS
}
TOTAL_DELAY = Quantity("total_delay", "Delay, with the sampling's", "s")


def _measure(
    quantities: tuple[Quantity, ...], margins: Callable[[Detail, Array], tuple[Margin, ...]]
) -> Measure[Craft, Detail]:
    """An unstable loop has no margins."""

    def compute(craft: Craft, assessment: Assessment[Detail]) -> Readings:
        if not assessment.detail.closed:
            return {}
        readings: dict[Quantity, Numbers] = {}
        stable, shape = np.atleast_1d(codes.is_stable(assessment.verdict)), (*np.shape(craft.rate), 3)
        for quantity, margin in zip(quantities, margins(assessment.detail, stable), strict=True):
            value, frequency = (
                in_file_order(craft.axes, np.where(stable[:, None], each, np.nan)).reshape(shape)
                for each in (margin.value, margin.frequency)
            )
            worst = value.max(axis=-1) if quantity is PEAK_SENSITIVITY else value.min(axis=-1)
            readings |= {quantity: worst, BY_AXIS[quantity]: value, FREQUENCIES[quantity]: frequency}
        return readings

    return Measure(tuple(one for each in quantities for one in (each, BY_AXIS[each], FREQUENCIES[each])), compute)


def _gains(detail: Detail, stable: Array) -> tuple[Margin, ...]:
    assert detail.closed
    return loop_margins.gain_factors(detail.closed.loop, detail.closed.response, stable)


def _phases(detail: Detail, stable: Array) -> tuple[Margin, ...]:
    assert detail.closed
    return loop_margins.phase_and_delay(detail.closed.loop, detail.closed.response, stable)


def _peaks(detail: Detail, stable: Array) -> tuple[Margin, ...]:
    assert detail.distance
    return (Margin(1 / detail.distance.value, detail.distance.frequency),)


def _delay(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    return {TOTAL_DELAY: craft.control.controller.delay} if craft.control else {}


MEASURES = (
    _measure((GAIN_MARGIN, GAIN_REDUCTION_MARGIN), _gains),
    _measure((PHASE_MARGIN, DELAY_MARGIN), _phases),
    _measure((PEAK_SENSITIVITY,), _peaks),
    Measure((TOTAL_DELAY,), _delay),
)
