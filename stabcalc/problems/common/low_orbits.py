"""Warnings of the torques that an attitude model leaves out, where a typical satellite would feel them."""

from collections.abc import Sequence

from stabcalc.caveats import Caveat, Code
from stabcalc.phrases import figure
from stabcalc.physics import atmosphere
from stabcalc.physics.bodies import BODIES, EARTH_FIELD_MOMENT

_EARTH = BODIES["earth"]
_ALWAYS_BELOW = 300e3  # m: panels and antennas, which the inertia hardly shows, are then enough
# A guess at a body that is known only by its inertia: a cube of this density, in kg/m³, whose drag coefficient
# times the offset of its centre of pressure, in sides, is this.
_BULK_DENSITY, _LEVER = 300.0, 0.2
_DIPOLE = 6e-3  # A m² for each kg of such a cube, which gives a 3U CubeSat 0.01 A m²
_OFFSET = 0.1  # of the centre of pressure across the track, in sides


def _side(moments: Sequence[float]) -> float:
    return float((2 * sum(moments) / _BULK_DENSITY) ** 0.2)


def _air_outweighs_gravity(height: float, moments: Sequence[float]) -> bool:
    """Compare the two torques, each divided by n², since the speed is n r."""
    side = _side(moments)
    air = float(atmosphere.density(height)) * (_EARTH.radius + height) ** 2 * _LEVER * side**3 / 2
    return bool(air > 3 * (max(moments) - min(moments)))


def air_warnings(
    rate: float, moments: Sequence[float], *, body: str, eccentricity: float = 0.0, advice: str = ""
) -> list[Caveat]:
    """A warning for one design, if the Earth's air is likely to matter. `body` is empty where the file names none."""
    if body not in ("", "earth") or not rate:
        return []
    height = _EARTH.gm ** (1 / 3) / rate ** (2 / 3) * (1 - eccentricity) - _EARTH.radius
    # An orbit that names no body, and would burn up at once about the Earth, is about something else.
    if height > atmosphere.HIGHEST or (height < atmosphere.LOWEST and not body):
        return []
    if round(height) > _ALWAYS_BELOW and not _air_outweighs_gravity(height, moments):
        return []
    where = f"{figure(round(height) / 1000)} km"
    at = f"At {where}" if body else f"If this orbit is about the Earth, it comes down to {where}, where"
    text = f"{at} the torque of the air may well outweigh the gravity gradient."
    return [Caveat(Code.AIR_NEGLECTED, f"{text} {advice or 'This verdict leaves it out.'}")]


def orbit_warnings(
    rate: float, moments: Sequence[float], body: str, eccentricity: float, periapsis: float, advice: str
) -> list[Caveat]:
    """A warning if the periapsis is under the surface, and otherwise any about the air."""
    if periapsis < 0:
        return [Caveat(Code.INSIDE_BODY, "The periapsis of this orbit is under the surface.")]
    return air_warnings(rate, moments, body=body, eccentricity=eccentricity, advice=advice)


def torque_warnings(
    rate: float, moments: Sequence[float], stiffness: float, drag: float, *, has_dipole: bool
) -> list[Caveat]:
    """A warning if a typical dipole, or a typical offset of this drag, outweighs a stiffness in Earth orbit."""
    side = _side([min(moments)] * 3)  # a boom adds to the other two moments, but hardly to the dipole
    dipole, offset = _DIPOLE * _BULK_DENSITY * side**3, _OFFSET * side
    polar_field = 2 * EARTH_FIELD_MOMENT * rate**2 / _EARTH.gm
    causes = {}
    if not has_dipole and dipole * polar_field > stiffness:
        causes[f"a residual dipole of {figure(dipole, 1)} A m^2"] = "`dipole`"
    if offset * drag > stiffness:
        causes[f"a centre of pressure {figure(100 * offset, 1)} cm off the axis"] = "`air.pressure_centre` as a vector"
    if not causes:
        return []
    text = (
        f"For a satellite of this size {' or '.join(causes)} is typical, and would outweigh the stiffness that points "
        f"it. This verdict leaves that out. To allow for it, give {' and '.join(causes.values())}."
    )
    return [Caveat(Code.TORQUES_NEGLECTED, text)]
