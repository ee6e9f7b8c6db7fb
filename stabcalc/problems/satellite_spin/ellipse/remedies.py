"""Changes that might stabilise a nadir-pointing satellite on an ellipse."""

from collections.abc import Iterator

from stabcalc.model.remedies import OVERSHOOTS, Proposal, among
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.satellite_spin.ellipse.analysis import EllipseCase, free_axes
from stabcalc.problems.satellite_spin.nadir import remedies as on_circle
from stabcalc.problems.satellite_spin.periodic.remedies import ROUNDER, rounder
from stabcalc.problems.satellite_spin.remedies import buildable, more_inertia

_DETUNINGS = (0.05, 0.1, 0.2, 0.5, 1.0)  # shares by which to change something, so as to leave a band


def _detuned(case: EllipseCase) -> Iterator[Proposal]:
    """Detune a design that would be stable on a circle. A wheel has no effect on pitch."""
    satellite, motion = case.parameters, case.assessment.detail.motion
    if motion.pitch.margin > MARGIN_TOLERANCE:
        wheel = float(satellite.wheel) * (-1 if satellite.turns == 2 else 1)  # as it was drawn
        step = wheel or float(satellite.rate * satellite.moments[1])
        wheels = among("wheel", (wheel + share * step for share in _DETUNINGS))
        yield wheels if wheel else buildable(wheels)
    along = float(satellite.moments[0])
    yield (more_inertia(case, satellite.judged_axes, (share * along, share * along, 0.0)) for share in _DETUNINGS)
    reached = float(motion.libration.reached)
    shares = [reached * (1 - OVERSHOOTS[0])] if motion.folded else []
    yield rounder(case, [*shares, *(reached * share for share in ROUNDER)])


def propose(case: EllipseCase) -> Iterator[Proposal]:
    satellite, circle = case.parameters, case.assessment.detail.librations
    excused = satellite.free_yaw and free_axes(satellite)["yaw"]
    lateral = circle.lateral.roll.margin if excused else circle.lateral.margin
    if min(circle.pitch.margin, lateral) <= MARGIN_TOLERANCE:
        return on_circle.propose(case)
    return _detuned(case)
