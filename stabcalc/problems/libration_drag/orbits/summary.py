"""One three-body orbit in words."""

from collections.abc import Iterator

import numpy as np

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.model.case import Case
from stabcalc.model.generic import orbits as generic
from stabcalc.model.generic.orbits import PERIOD, STABILITY_INDEX, OrbitDetail
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE
from stabcalc.phrases import figure, span
from stabcalc.physics.bodies import BODIES
from stabcalc.problems.libration_drag.orbits import families
from stabcalc.problems.libration_drag.orbits.analysis import OrbitQuery
from stabcalc.problems.libration_drag.orbits.quantities import APOAPSIS, HEIGHT, IN_SI, PERIAPSIS
from stabcalc.problems.libration_drag.quantities import JACOBI
from stabcalc.result import ShownUnit

OrbitCase = Case[OrbitQuery, OrbitDetail]

# In metres. Those that BODIES lacks are the IAU's, to three figures: equatorial for a planet, and mean for the rest.
RADII = {name: body.radius for name, body in BODIES.items()} | {
    "saturn": 60300e3,
    "neptune": 24800e3,
    "pluto": 1190e3,
    "phobos": 11.1e3,
    "europa": 1560e3,
    "titan": 2570e3,
    "tethys": 531e3,
    "dione": 561e3,
    "charon": 606e3,
}


def bodies(case: OrbitCase) -> dict[str, float]:
    """The named primaries, each with its x from m2."""
    return dict(zip(str(case.given["system"]).split("-"), (-1.0, 0.0), strict=True)) if "system" in case.given else {}


def _collisions(case: OrbitCase) -> Iterator[Note]:
    for name, centre in bodies(case).items():
        least = float(families.least_distance(case.assessment.detail.orbits.arc, centre) * case.parameters.distance)
        if least < RADII[name]:
            body = f"the {name.capitalize()}" if name in ("sun", "earth", "moon") else name.capitalize()
            yield Caveat(
                Code.INSIDE_BODY,
                f"The orbit passes below the surface of {body}: it comes within {figure(least / 1e3, 4)} km of the "
                f"centre, and the radius is {figure(RADII[name] / 1e3, 4)} km.",
            )


def _mode_names(case: OrbitCase) -> list[str]:
    """The modes of a planar orbit move either in its plane or across it."""
    vertical = case.assessment.detail.orbits.shares[2::3].sum(axis=0)
    planar = not case.readings[HEIGHT] > 0
    return [("vertical" if share > 0.5 else "in the plane") if planar else "" for share in vertical]


def describe(case: OrbitCase) -> Summary:
    query, detail = case.parameters, case.assessment.detail
    time_unit, time = None if query.time_unit is None else float(query.time_unit), generic.doubling_time(detail)
    doubling = span(time * time_unit) if time_unit else f"{figure(time)} units of time"
    notes = list(_collisions(case))
    if not query.family:
        own = query.instance.parameters
        is_anchor = all(np.isclose(value, own[name], DOUBLE_ROOT_TOLERANCE, 0) for name, value in query.anchors.items())
        notes += generic.guess_notes(query.instance, detail, is_anchor)
    sizes = (PERIOD, PERIAPSIS, APOAPSIS, *([HEIGHT] if case.readings[HEIGHT] > 0 else []))
    return Summary(
        summary=generic.sentence(f"The {query.name} orbit", case.assessment, doubling),
        notes=notes,
        modes=_mode_names(case),
        featured=(STABILITY_INDEX, *(IN_SI[q] if IN_SI[q] in case.readings else q for q in sizes), JACOBI),
        shown_in={"m": ShownUnit("km", 1e3)},
        time_unit=time_unit,
    )
