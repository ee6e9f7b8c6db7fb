"""Whether an orbit is so low that an attitude model with no air in it is in doubt."""

from collections.abc import Sequence

from stabcalc.caveats import Caveat, Code
from stabcalc.phrases import figure
from stabcalc.physics import atmosphere
from stabcalc.physics.bodies import BODIES

_EARTH = BODIES["earth"]
_ALWAYS_BELOW = 300e3  # m: panels and antennas, which the inertia hardly shows, are then enough
# A guess at a body that is known only by its inertia: a cube of this density, in kg/m³, whose drag coefficient
# times the offset of its centre of pressure, in sides, is this.
_BULK_DENSITY, _LEVER = 300.0, 0.2


def _air_outweighs_gravity(height: float, moments: Sequence[float]) -> bool:
    """Compare the two torques, each divided by n², since the speed is n r."""
    side = (2 * sum(moments) / _BULK_DENSITY) ** 0.2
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
