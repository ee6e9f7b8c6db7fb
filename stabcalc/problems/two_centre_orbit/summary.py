"""The sentences that describe a circular orbit's verdict."""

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
from stabcalc.problems.common.higher_terms import HigherTerms
from stabcalc.problems.two_centre_orbit import quantities as q
from stabcalc.problems.two_centre_orbit.analysis import OrbitCase
from stabcalc.problems.two_centre_orbit.boundary import higher_terms
from stabcalc.problems.two_centre_orbit.fields import SEARCH_REACH
from stabcalc.problems.two_centre_orbit.parameters import Orbit
from stabcalc.problems.two_centre_orbit.scales import length_unit, shown_in
from stabcalc.result import Verdict

_HIGHER_TERMS: dict[HigherTerms, str] = {
    "held": "so higher terms decide: they stabilise it",
    "leaves": "so higher terms decide: they destabilise it",
    "free": "and no higher term acts in that direction, so it is free to drift",
    "unknown": "so higher terms decide",
}


def _length(orbit: Orbit, metres: Array) -> str:
    unit = length_unit(orbit)
    if unit.name == "km" and abs(metres) < unit.size:
        return f"{figure(metres)} m"
    return f"{figure(metres / unit.size)} {unit.name}".rstrip()


def _has_equal_stiffnesses(case: OrbitCase) -> bool:
    """Tell whether the two modes have the same stiffness, as they do about a point mass."""
    plane = case.assessment.detail.plane
    scale = plane.rate**2 if case.assessment.outcome is Verdict.MARGINAL else abs(plane.radial)
    return bool(abs(plane.radial - plane.vertical) <= MARGIN_TOLERANCE * scale)


def _directions(case: OrbitCase) -> tuple[str, str]:
    """Name the direction of the softer mode, and that of the stiffer."""
    plane = case.assessment.detail.plane
    return (
        ("radial", "vertical")
        if plane.radial < plane.vertical or _has_equal_stiffnesses(case)
        else ("vertical", "radial")
    )


def _summary(case: OrbitCase) -> str:
    orbit, verdict, detail = case.parameters, case.assessment.outcome, case.assessment.detail
    if verdict is Verdict.NO_EQUILIBRIUM:
        radius = _length(orbit, orbit.radius)
        return f"At radius {radius} no plane has a force that points straight at the axis."
    plane = detail.plane
    softer = "radial or vertical" if _has_equal_stiffnesses(case) else _directions(case)[0]
    subject = f"The orbit at height {_length(orbit, plane.height) if plane.height else 0}"
    if verdict is Verdict.STABLE:
        slower = figure(np.sqrt(min(plane.radial, plane.vertical)) / plane.rate, 4)
        modes = "both modes oscillate" if _has_equal_stiffnesses(case) else f"the softer mode is {softer},"
        return f"{subject} has the least energy for its angular momentum; {modes} at {slower} times the orbit rate."
    if verdict is Verdict.MARGINAL:
        if _has_equal_stiffnesses(case):
            return f"{subject} has no {softer} stiffness, so small motions do not decide it."
        return f"{subject} has no {softer} stiffness, {_HIGHER_TERMS[higher_terms(orbit, plane)]}."
    alone = not np.any(detail.every.verdict == STABLE) and not detail.unconverged
    return f"{subject} has a negative {softer} stiffness{'; no plane at this radius is stable' if alone else ''}."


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
    if case.assessment.detail.uniform:
        yield "There is no axial force, so every height holds an orbit. The one at `near` represents them all."
    if case.assessment.detail.unconverged:
        yield Caveat(Code.NOT_CONVERGED, f"The count of planes has not converged, so there may be more than {planes}.")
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
