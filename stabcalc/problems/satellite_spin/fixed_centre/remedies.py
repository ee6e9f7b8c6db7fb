"""Changes that might stabilise a spin."""

import math
from collections.abc import Iterator

from stabcalc.model.case import Case
from stabcalc.model.remedies import Change, Proposal, past, rounded
from stabcalc.problems.satellite_spin.fixed_centre import quantities as q
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre
from stabcalc.problems.satellite_spin.remedies import buildable, more_inertia, together


def _fast_enough(satellite: FixedCentre, changes: list[Change]) -> Iterator[Change]:
    """Each change, and on orbit then with a spin of two orbit rates, which stabilises any greatest moment."""
    spin = rounded(math.copysign(2 * float(satellite.rate), satellite.spin))
    for change in changes:
        yield change
        if abs(spin) > abs(satellite.spin):
            yield together(change, Change({"spin": spin}, "set spin to <spin>"))


def _other_axes(satellite: FixedCentre) -> list[Change]:
    """Spins about the other axes, the greatest moment first since it survives damping. A wheel fixes the axis."""
    A, B, _ = satellite.moments
    names = satellite.axes.names[:2] if A > B else satellite.axes.names[1::-1]
    return [] if satellite.wheel else [Change({"axes": {"spin": name}}, f"spin it about {name}") for name in names]


def propose(case: Case[FixedCentre, None]) -> Iterator[Proposal]:
    satellite = case.parameters
    A, B, C = satellite.moments.tolist()
    spin, critical = float(satellite.spin), float(case.readings[q.CRITICAL_SPIN])
    if critical > 0:
        yield past("spin", math.copysign(critical, spin), spin)
    # A wheel in the sense of the spin makes its axis act as the greatest.
    needed = (max(A, B) - C) * spin
    takes_wheel = not satellite.rate and satellite.cross_rates is None and spin != 0
    wheel = past("wheel", needed, spin, abs(needed or C * spin)) if takes_wheel else []
    if satellite.dual:
        yield wheel
    yield _fast_enough(satellite, _other_axes(satellite))
    if not satellite.dual:
        yield (Change(each.settings, "add a wheel of <wheel>") for each in buildable(wheel))
    # A ring about the spin axis adds half as much to each of the other moments.
    half = 1.05 * max(A, B) - C
    if half > 0:
        yield _fast_enough(satellite, [more_inertia(case, satellite.axes, (half, half, 2 * half))])
