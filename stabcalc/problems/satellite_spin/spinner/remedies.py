"""Changes that might stabilise a spinner."""

from collections.abc import Iterator

from stabcalc.model.remedies import Change, Proposal, among, past
from stabcalc.problems.satellite_spin.periodic.modes import equal
from stabcalc.problems.satellite_spin.periodic.remedies import rounder
from stabcalc.problems.satellite_spin.remedies import more_inertia
from stabcalc.problems.satellite_spin.spinner.analysis import SpinnerCase, critical_spin
from stabcalc.problems.satellite_spin.spinner.parameters import Regime, Spinner

_FASTER = (1.2, 1.5, 2.0, 3.0, 5.0, 10.0, 30.0)


def _faster(spinner: Spinner) -> list[Change]:
    """Faster spins in the orbit's sense, from that which would make an axisymmetric body stiff."""
    least = max(abs(float(spinner.spin)), float(critical_spin(spinner)), float(spinner.rate))
    return among("spin", (factor * least for factor in _FASTER))


def _about_greatest(spinner: Spinner) -> Iterator[Change]:
    moments = spinner.moments.tolist()
    if equal(spinner.moments[2], spinner.moments.max()):
        return
    axis = spinner.axes.names[moments.index(max(moments))]
    turned = Change({"axes": {"spin": axis}}, f"spin it about {axis}")
    yield turned
    for change in _faster(spinner):
        yield Change({**turned.settings, **change.settings}, f"{turned.phrase} at <spin>")


def _flattened(case: SpinnerCase) -> Iterator[Change]:
    """A ring of mass about z raises its moment twice as much as the others, until it is the greatest."""
    A, B, C = case.parameters.moments.tolist()
    for share in (0.05, 0.2, 0.5):
        more = max(A - C, B - C, 0.0) + share * C
        yield more_inertia(case, case.parameters.axes, (more, more, 2 * more))


def propose(case: SpinnerCase) -> Iterator[Proposal]:
    """A body in a spin-orbit resonance is a moon or a planet, so it gets no advice."""
    spinner = case.parameters
    match spinner.regime:
        case Regime.STEADY:
            yield past("spin", float(critical_spin(spinner)), 1)
        case Regime.PULSED:
            yield from (_faster(spinner), rounder(case))
        case Regime.UNEVEN:
            yield from (_faster(spinner), _about_greatest(spinner), _flattened(case))
