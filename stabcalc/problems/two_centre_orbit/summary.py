"""The circular orbit in words."""

from collections.abc import Iterator

import numpy as np

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.model.outcomes import STABLE
from stabcalc.model.quantities import Quantity
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, REPORTED_PRECISION
from stabcalc.phrases import figure
from stabcalc.physics.bodies import LIGHT_SPEED
from stabcalc.problems.common.higher_terms import Fate
from stabcalc.problems.two_centre_orbit import quantities as q
from stabcalc.problems.two_centre_orbit.analysis import OrbitCase
from stabcalc.problems.two_centre_orbit.fields import SEARCH_REACH
from stabcalc.problems.two_centre_orbit.parameters import Orbit
from stabcalc.problems.two_centre_orbit.scales import length_unit, shown_in
from stabcalc.problems.two_centre_orbit.valley import fate
from stabcalc.result import Verdict

_FATES: dict[Fate, str] = {
    "held": "so higher terms decide: they hold it",
    "leaves": "so higher terms decide: it leaves, slowly",
    "free": "and no force at all that way, so it is free to drift",
    "unknown": "so higher terms decide",
}


def _length(orbit: Orbit, metres: Array) -> str:
    unit = length_unit(orbit)
    if unit.name == "km" and abs(metres) < unit.size:
        return f"{figure(metres)} m"
    return f"{figure(metres / unit.size)} {unit.name}".rstrip()


def _alike(case: OrbitCase) -> bool:
    """Whether the two modes have one stiffness, as about a point mass, so that neither is the softer."""
    plane = case.assessment.detail.plane
    scale = plane.rate**2 if case.assessment.outcome is Verdict.MARGINAL else abs(plane.radial)
    return bool(abs(plane.radial - plane.vertical) <= MARGIN_TOLERANCE * scale)


def _directions(case: OrbitCase) -> tuple[str, str]:
    """Of the softer mode, and of the stiffer."""
    plane = case.assessment.detail.plane
    return ("radial", "vertical") if plane.radial < plane.vertical or _alike(case) else ("vertical", "radial")


def _summary(case: OrbitCase) -> str:
    orbit, verdict, detail = case.parameters, case.assessment.outcome, case.assessment.detail
    if verdict is Verdict.NO_EQUILIBRIUM:
        return f"At radius {_length(orbit, orbit.radius)} no plane has a pull towards the axis and none along it."
    plane = detail.plane
    softer = "radial or vertical" if _alike(case) else _directions(case)[0]
    subject = f"The orbit at height {_length(orbit, plane.height) if plane.height else 0}"
    if verdict is Verdict.STABLE:
        slower = figure(np.sqrt(min(plane.radial, plane.vertical)) / plane.rate, 4)
        modes = "both modes run" if _alike(case) else f"the softer mode is {softer},"
        return f"{subject} resists every push; {modes} at {slower} times the orbit rate."
    if verdict is Verdict.MARGINAL:
        if _alike(case):
            return f"{subject} has no {softer} stiffness, so small motions do not decide it."
        return f"{subject} has no {softer} stiffness, {_FATES[fate(orbit, plane)]}."
    alone = not np.any(detail.every.verdict == STABLE) and not detail.unsettled
    return f"{subject} gives way to a {softer} push{'; no plane at this radius is stable' if alone else ''}."


def _notes(case: OrbitCase) -> Iterator[Note]:
    orbit, heights = case.parameters, case.assessment.detail.every.detail.height
    planes = int(case.readings[q.PLANE_COUNT])
    inside = int((np.hypot(orbit.radius, heights) < orbit.body_radius).sum())
    if inside or (not planes and orbit.radius < orbit.body_radius):
        yield Caveat(
            Code.INSIDE_BODY,
            "An orbit of this radius lies inside the body, where this field does not hold. "
            "`radius` is from the axis, not from the surface, and a bare number is in metres.",
        )
    elif length_unit(orbit).name and (speed := case.readings[q.ORBIT_SPEED] / LIGHT_SPEED) ** 2 > REPORTED_PRECISION:
        yield Caveat(
            Code.OUTSIDE_MODEL,
            f"The orbit's speed is {figure(speed, 2)} times that of light, and this model has no relativity. If that "
            "is a surprise, check the units: a bare number is in SI, and a mass needs G beside it.",
        )
    if case.assessment.detail.level:
        yield "Nothing pulls along the axis, so every height holds an orbit. The one at `near` stands for them all."
    if case.assessment.detail.unsettled:
        yield Caveat(Code.NOT_CONVERGED, f"The count of planes has not settled, so there may be more than {planes}.")
    if not planes and orbit.model == "potential":
        yield (
            f"Heights out to {SEARCH_REACH:,.0f} radii were searched, most finely about 0 and `near`. "
            "Check the sign of the potential, which rises with r where it attracts."
        )


def _featured(case: OrbitCase) -> list[Quantity]:
    if case.assessment.outcome is Verdict.NO_EQUILIBRIUM:
        return []
    several = [q.PLANE_COUNT] if case.readings[q.PLANE_COUNT] > 1 else []
    if case.parameters.body_radius:
        return [q.ORBIT_PERIOD, q.APSIDAL_RATE, q.NODAL_RATE, *several]
    return [q.ORBIT_SPEED, q.ORBIT_PERIOD, q.EPICYCLIC_FREQUENCY, q.VERTICAL_FREQUENCY, *several]


def describe(case: OrbitCase) -> Summary:
    verdict, (softer, stiffer) = case.assessment.outcome, _directions(case)
    return Summary(
        summary=_summary(case),
        notes=list(_notes(case)),
        published=verdict if verdict in (Verdict.STABLE, Verdict.UNSTABLE) else None,
        modes=[softer, softer, stiffer, stiffer],
        featured=_featured(case),
        shown_in=shown_in(case.parameters),
    )
