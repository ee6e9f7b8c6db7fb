"""A rounder orbit, in whichever keys the file gives it."""

from collections.abc import Iterable

from stabcalc.model.case import Case
from stabcalc.model.remedies import Change, among, rounded
from stabcalc.problems.satellite_spin.parameters import Satellite

ROUNDER = (0.5, 0.2, 0.05, 0.0)
_ROUNDEST = 1e-4  # no real orbit can be kept to a smaller eccentricity, so below it only the circle is offered


def rounder(case: Case[Satellite, object], shares: Iterable[float] = ROUNDER) -> list[Change]:
    """Orbits with these shares of the eccentricity. One that is given by its ends keeps its perigee."""
    e, perigee, apogee = float(case.parameters.eccentricity), *map(case.given.get, ("orbit.perigee", "orbit.apogee"))
    shares = [share for share in shares if not 0 < share * e < _ROUNDEST]
    if not isinstance(perigee, float) or not isinstance(apogee, float):
        return among("orbit.eccentricity", (share * e for share in shares))
    nearest = (apogee - perigee) * (1 - e) / (2 * e)  # the perigee's distance from the centre
    rises = (2 * nearest * share * e / (1 - share * e) for share in shares)
    heights = (rounded(perigee + rise, 4) if rise else perigee for rise in rises)
    return [Change({"orbit.apogee": height}, "lower the apogee to <orbit.apogee>") for height in heights]
