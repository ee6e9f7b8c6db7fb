"""The stability of each circular orbit: Degtyarev (1.5)."""

from typing import Any

import numpy as np
from msgspec import Struct, structs

from stabcalc.mechanics import spectra
from stabcalc.mechanics.arrays import Array, take
from stabcalc.phrases import figure
from stabcalc.problems import analysis as an
from stabcalc.problems.two_centre_orbit import planes
from stabcalc.problems.two_centre_orbit.fields import SEARCH_REACH, Local
from stabcalc.problems.two_centre_orbit.parameters import Orbit, read
from stabcalc.result import Verdict


class Plane(Struct, frozen=True):
    height: Array
    field: Local
    rate: Array
    radial: Array  # the squared frequency of the mode that is mostly radial
    vertical: Array


def _assess_all(orbit: Orbit, heights: Array) -> an.Assessment:
    radius = orbit.radius[:, None]
    field = orbit.field.at(radius, heights)
    unit = field.r / radius  # the orbit rate, squared
    a, b, c = field.rr + 3 * unit, field.rz, field.zz
    low, high = (unit * root for root in spectra.symmetric_pair(a / unit, b / unit, c / unit))
    radial, coupled = an.exceeds(a, 0.0, unit), an.exceeds(a * c, b * b, unit**2)
    margin = np.minimum(radial.margin, coupled.margin)
    second = "Degtyarev (2.4)" if orbit.model == "two-centres" else "Degtyarev (1.5)"
    return an.Assessment(
        verdict=np.where(np.isnan(heights), an.NO_EQUILIBRIUM, an.decide(margin)),
        margin=margin,
        damping_margin=margin,
        eigenvalues=np.concatenate([spectra.pair(low), spectra.pair(high)], axis=-1),
        criteria=(
            an.Test(
                "radial",
                "Degtyarev (1.5)",
                "necessary",
                "a radial push is resisted: a > 0",
                radial,
                "1/s^2",
                np.isfinite(heights),
            ),
            an.Test(
                "vertical",
                second,
                "necessary",
                "and so is a push in any direction: ac > b^2",
                coupled,
                "1/s^4",
                np.isfinite(heights),
            ),
        ),
        position=(heights / radius)[..., None],
        detail=Plane(heights, field, np.sqrt(unit), np.where(a < c, low, high), np.where(a < c, high, low)),
    )


def assess(orbit: Orbit) -> an.Assessment:
    found = planes.find(orbit)
    everything = _assess_all(orbit, found.heights)
    nearest = np.nan_to_num(np.abs(found.heights - orbit.near[:, None]), nan=np.inf).argmin(axis=-1)
    headline = take(everything, (np.arange(len(nearest)), nearest))
    key = "potential" if orbit.model == "potential" else "radius"
    unsolved = (
        an.Unsolved(found.undefined, "the field is not a real number at any height, at this radius", key),
        an.Unsolved(
            found.kinked,
            "the field has a kink in the plane of the orbit, so no vertical frequency",
            key,
            "Give the sheet a thickness: for abs(z), write sqrt(z^2 + b^2)." if key == "potential" else "",
        ),
    )
    return structs.replace(headline, unsolved=unsolved, detail=(headline.detail, everything))


def _quantities(plane: Plane) -> dict[str, Any]:
    radial, vertical = np.sqrt(plane.radial), np.sqrt(plane.vertical)
    return {
        "height": plane.height,
        "orbit_rate": plane.rate,
        "orbit_period": 2 * np.pi / plane.rate,
        "epicyclic_frequency": radial,
        "vertical_frequency": vertical,
        "apsidal_rate": plane.rate - radial,
        "nodal_rate": plane.rate - vertical,
    }


def _summary(orbit: Orbit, plane: Plane, verdict: Verdict, others: list[an.Assessment]) -> str:
    if verdict is Verdict.NO_EQUILIBRIUM:
        return f"At radius {figure(orbit.radius)} no plane has a pull towards the axis and none along it."
    softer = "radial" if plane.radial < plane.vertical else "vertical"
    subject = f"The orbit at height {figure(plane.height)}"
    if verdict is Verdict.STABLE:
        slower = np.sqrt(min(plane.radial, plane.vertical)) / plane.rate
        return f"{subject} resists every push; its softer mode is {softer}, at {figure(slower, 4)} orbit rates."
    if verdict is Verdict.MARGINAL:
        return f"{subject} has no {softer} stiffness, so it is free to drift that way."
    stable = [float(other.detail.height) for other in others if other.outcome is Verdict.STABLE]
    remedy = f"the plane at {figure(min(stable, key=lambda z: abs(z - plane.height)))} is stable" if stable else ""
    return f"{subject} gives way to a {softer} push; {remedy or 'no plane at this radius is stable'}."


def describe(orbit: Orbit, found: an.Assessment) -> an.Account:
    plane, everything = found.detail
    listed = structs.replace(everything, criteria=())
    each = [take(listed, i) for i in np.flatnonzero(np.isfinite(everything.detail.height))]
    notes = []
    inside = any(np.hypot(orbit.radius, other.detail.height) < orbit.body_radius for other in each)
    if inside or (not each and orbit.radius < orbit.body_radius):
        notes.append(
            "An orbit of this radius lies inside the body, where this field does not hold. "
            "`radius` is from the axis, not from the surface, and a bare number is in metres."
        )
    if not each and orbit.model == "potential":
        notes.append(
            f"Heights out to {SEARCH_REACH:g} radii were searched. Check the sign of the potential, which is negative "
            "for attraction, or give `near` to search more finely about a height."
        )
    return an.Account(
        _summary(orbit, plane, found.outcome, each),
        _quantities(plane) | {"plane_count": len(each)},
        notes,
        published=found.outcome if found.outcome in (Verdict.STABLE, Verdict.UNSTABLE) else None,
        equilibria=tuple((other, _quantities(other.detail)) for other in each),
    )


ANALYSIS = an.Analysis(read, assess, describe, chunk=1 << 10)
FORMULA_ANALYSIS = structs.replace(ANALYSIS, chunk=1 << 6)  # each design is sampled at some 800 heights
