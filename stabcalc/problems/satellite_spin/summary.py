"""What every model says of the tensor and of the orbit."""

import math
from itertools import combinations

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, REPORTED_PRECISION
from stabcalc.phrases import degrees
from stabcalc.problems.common.low_orbits import orbit_warnings
from stabcalc.problems.satellite_spin.parameters import Satellite

_LARGE_MISALIGNMENT = math.radians(10)  # a misalignment that nobody would take for the attitude that they drew


def _placed_axes(satellite: Satellite, spinning: bool) -> tuple[int, ...]:
    """The user's axes that can be out of line. A spin, or a free heading, leaves the two across z to turn."""
    return satellite.axes.order if satellite.keeps_heading and not spinning else satellite.axes.order[2:]


def _misalignment(satellite: Satellite, spinning: bool) -> float:
    tensor = satellite.tensor
    return 0.0 if tensor is None else max(float(tensor.misalignment[i]) for i in _placed_axes(satellite, spinning))


def with_misalignment(summary: str, satellite: Satellite, *, spinning: bool) -> str:
    """Begin the summary with the misalignment, if that is large."""
    angle, z = _misalignment(satellite, spinning), satellite.axes.names[2]
    if angle < _LARGE_MISALIGNMENT:
        return summary
    if spinning:
        return f"It cannot spin about {z} as drawn, only about a principal axis {degrees(angle)} off. {summary}"
    return f"It does not rest as drawn: its principal axes are up to {degrees(angle)} off. {summary}"


def _misalignment_notes(satellite: Satellite, spinning: bool) -> list[Note]:
    angle, z = _misalignment(satellite, spinning), satellite.axes.names[2]
    if angle <= MARGIN_TOLERANCE:
        return []
    wheel = ", with the wheel aligned likewise" if satellite.wheel else ""
    if spinning:
        text = f"The verdict is for spin about the principal axis that is {degrees(angle)} from body {z}{wheel}."
    else:
        text = (
            f"The principal axes are up to {degrees(angle)} from the body axes. The verdict is for the attitude "
            f"that puts the principal axes in their place{wheel}."
        )
    return [text if angle < _LARGE_MISALIGNMENT else Caveat(Code.LARGE_LEAN, text)]


def _loose_axes_notes(satellite: Satellite, spinning: bool) -> list[str]:
    """The misalignment leaves out a turn between nearly equal moments, so say where the verdict rests on one."""
    tensor = satellite.tensor
    if tensor is None:
        return []
    return [
        f"The principal moments nearest {'xyz'[i]} and {'xyz'[j]} differ by under {REPORTED_PRECISION:.1%}, "
        "so their axes could lie anywhere in that plane. The misalignment leaves that out."
        for i, j in combinations(range(3), 2)
        if {i, j} & set(_placed_axes(satellite, spinning))
        and tensor.entries[i, j]
        and MARGIN_TOLERANCE < abs(tensor.moments[i] / tensor.moments[j] - 1) <= REPORTED_PRECISION
    ][:1]


def tensor_notes(satellite: Satellite, *, spinning: bool) -> list[Note]:
    """The notes on how the inertia was understood."""
    z = satellite.axes.names[2]
    if satellite.has_axial and z != "z":
        role = "the spin axis" if spinning else "the vertical axis"
        return [f"`axial` is the moment about body z, so {role}, {z}, has the `transverse` one."]
    return [*_misalignment_notes(satellite, spinning), *_loose_axes_notes(satellite, spinning)]


def orbit_notes(satellite: Satellite, about_air: str = "") -> list[Caveat]:
    """The warnings about a low orbit. `about_air` is the advice that ends the one about drag."""
    rate, moments, eccentricity = float(satellite.rate), satellite.moments.tolist(), float(satellite.eccentricity)
    return orbit_warnings(rate, moments, satellite.body, eccentricity, float(satellite.periapsis), about_air)
