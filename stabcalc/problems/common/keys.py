"""Declarations that several problems share."""

import math

from stabcalc.inputs import keys as k
from stabcalc.inputs.units import STANDARD_GRAVITY
from stabcalc.physics.bodies import BODIES

MASS = k.Number("its mass", unit="kg", above=0)
GRAVITY = k.Number(
    "acceleration of gravity at the pivot",
    unit="m/s^2",
    default=STANDARD_GRAVITY,
    at_least=0,
    slips=(k.Slip(32, 32.3, "that is g in ft/s^2"), k.Slip(975, 985, "that is g in cm/s^2")),
)
INERTIA_ABOUT = k.Choice("the point that the moments are about", options=("pivot", "centre-of-mass"), default="pivot")
BARE_ALTITUDE = k.Slip(0, 50e3, "a bare altitude is in metres; write `500 km` for kilometres")
_ROLES = {
    "spin": "the axis that it spins about",
    "nadir": "the axis that points at the planet",
    "radial": "the axis that points away from the planet",
    "along_track": "the axis that points forward",
    "normal": "the axis along the orbit's angular momentum",
}
_AXES = ("x", "y", "z", "+x", "+y", "+z", "-x", "-y", "-z")


def axes(*, spinning: bool) -> k.Group:
    """The key `axes`, which `axes.read_axes` reads. Only a spinning body has the role `spin`."""
    roles: dict[str, k.Key] = {
        role: k.Choice(meaning, optional=True, options=_AXES)
        for role, meaning in _ROLES.items()
        if spinning or role != "spin"
    }
    usual = "spin: z" if spinning else "radial: z, along_track: x"
    return k.Group(f"which body axis is which, if not `{usual}`", optional=True, keys=roles)


def _altitude(meaning: str) -> k.Number:
    return k.Number(meaning, unit="m", at_least=0, slips=(BARE_ALTITUDE,))


def orbit(optional: bool = False, *, elliptic: bool = False) -> k.Group:
    keys: dict[str, k.Key] = {
        "rate": k.Number(
            "mean orbit rate",
            unit="rad/s",
            above=0,
            slips=(k.Slip(0.01, math.inf, "a low Earth orbit turns at about 0.0011 rad/s"),),
        ),
        "period": k.Number(
            "orbit period", unit="s", above=0, slips=(k.Slip(0, 1500, "a bare period is in seconds, not minutes"),)
        ),
        "altitude": _altitude("semi-major axis less the body's radius"),
        "body": k.Choice("what it orbits", options=tuple(BODIES), default="earth"),
    }
    forms: tuple[tuple[str, ...], ...] = (("rate",), ("period",), ("altitude", "body"))
    if not elliptic:
        return k.Group("the orbit, by rate, period or altitude", optional, keys=keys, one_of=forms)
    keys |= {
        "eccentricity": k.Number("orbit eccentricity", default=0.0, at_least=0, below=1),
        "perigee": _altitude("lowest altitude"),
        "apogee": _altitude("highest altitude"),
    }
    forms = (*((*form, "eccentricity") for form in forms), ("perigee", "apogee", "body"))
    return k.Group("the orbit, by rate, period, altitude, or perigee and apogee", optional, keys=keys, one_of=forms)
