"""The radii at which the same family of orbits might be stable."""

from collections.abc import Iterator

from stabcalc.model.remedies import Change, Proposal, rounded
from stabcalc.phrases import exactly
from stabcalc.problems.two_centre_orbit.analysis import OrbitCase
from stabcalc.problems.two_centre_orbit.scales import length_unit

_FACTORS = (1.02, 1.05, 1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3, 5, 10)  # no formula gives the boundary


def _at(case: OrbitCase, radius: float) -> Change:
    """Return the change to this radius, in whichever key the file gives it."""
    if "altitude" in case.given:
        return Change({"altitude": rounded(radius - float(case.parameters.body_radius))})
    is_pure_number = not length_unit(case.parameters).name and "m" not in case.units
    return Change({"radius": rounded(radius)}, f"set radius to {exactly(rounded(radius))}" if is_pure_number else "")


def propose(case: OrbitCase) -> Iterator[Proposal]:
    """Try outwards and inwards in turn. No radius is inside the body, where the field does not hold."""
    orbit = case.parameters
    start = float(max(orbit.radius, orbit.body_radius))
    radii = (radius for factor in _FACTORS for radius in (start * factor, start / factor))
    yield (_at(case, radius) for radius in radii if radius > _FACTORS[0] * orbit.body_radius)
