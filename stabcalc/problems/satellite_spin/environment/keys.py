"""The keys of the torques besides gravity, and of a release among them."""

import math

from msgspec import structs

from stabcalc.inputs import keys as k
from stabcalc.physics.bodies import EARTH_FIELD_MOMENT, SOLAR_FLUX
from stabcalc.problems.common.keys import orbit


def _angle(meaning: str, default: float | None = 0.0, **bounds: float) -> k.Number:
    slip = k.Slip(6.3, math.inf, "a bare angle is in radians; write `10 deg`")
    number = k.Number(meaning, optional=default is None, unit="rad", default=default, slips=(slip,))
    return structs.replace(number, **bounds)


def _vector(meaning: str, unit: str, *, optional: bool = True, or_number: k.Number | None = None) -> k.Vector:
    return k.Vector(meaning, optional, item=k.Number("component", unit=unit), size=3, or_number=or_number)


_KEPLER = orbit(elliptic=True)
ORBIT = structs.replace(
    _KEPLER,
    keys=_KEPLER.keys
    | {
        "inclination": _angle("to the equator, for a magnetic torque", None, at_least=0, at_most=math.pi),
        "periapsis_argument": _angle("angle from the ascending node to periapsis, 0 if not given", None),
    },
)
WHEEL = _vector(
    "wheel momentum: a vector, or a number along the orbit normal",
    "N m s",
    or_number=k.Number("wheel momentum along the orbit normal", unit="N m s", default=0.0),
)
DIPOLE = _vector("residual dipole or magnet, in body axes", "A m^2")
_AIR: dict[str, k.Key] = {
    "area": k.Number("area that faces the flow", unit="m^2", above=0),
    "pressure_centre": _vector(
        "centre of pressure: a vector from the centre of mass, or a distance behind it",
        "m",
        optional=False,
        or_number=k.Number("distance of the centre of pressure behind the centre of mass", unit="m"),
    ),
    "drag_coefficient": k.Number("drag coefficient", default=2.2, above=0),
    "density": k.Number(
        "density of the air at the semi-major axis, if not that of the U.S. Standard Atmosphere, 1976",
        optional=True,
        unit="kg/m^3",
        at_least=0,
        slips=(k.Slip(1e-6, math.inf, "at 100 km the Earth's air is already below 1e-6 kg/m^3"),),
    ),
    "scale_height": k.Number(
        "height in which that density falls by a factor e, if not as in the standard atmosphere",
        optional=True,
        unit="m",
        above=0,
        slips=(k.Slip(0, 1000, "a bare height is in metres; write `60 km`"),),
    ),
}
_SUNLIGHT: dict[str, k.Key] = {
    "area": k.Number("area that faces the Sun", unit="m^2", above=0),
    "pressure_centre": _vector("centre of pressure, from the centre of mass", "m", optional=False),
    "reflectivity": k.Number("share of the light that is reflected", default=0.6, at_least=0, at_most=1),
    "beta": _angle("angle of the Sun above the orbit's plane", at_least=-math.pi / 2, at_most=math.pi / 2),
    "noon": _angle("angle from the ascending node to the point under the Sun"),
    "flux": k.Number(
        "of sunlight, which is that at the Earth by default", unit="W/m^2", default=SOLAR_FLUX, at_least=0
    ),
}
_ROD: dict[str, k.Key] = {
    "axis": k.Direction("the rod's axis"),
    "volume": k.Number("of the rod, or of several parallel ones", unit="m^3", above=0),
    "coercivity": k.Number("effective coercivity", unit="A/m", above=0),
    "remanence": k.Number("effective remanence", unit="T", above=0),
    "saturation": k.Number("effective saturation", unit="T", above=0),
}
TORQUES: dict[str, k.Key] = {
    "air": k.Group("drag", optional=True, keys=_AIR),
    "sunlight": k.Group("radiation pressure, with eclipses", optional=True, keys=_SUNLIGHT),
    "dipole": DIPOLE,
    "field_moment": k.Number(
        f"the planet's magnetic moment, which for the Earth is {EARTH_FIELD_MOMENT:.3g} if not given",
        optional=True,
        unit="T m^3",
        above=0,
    ),
    "torque": _vector("a torque that is constant in body axes", "N m"),
    "b_dot": k.Vector(
        "gain of magnetic damping, by coils or eddy currents: one, or one for each axis",
        optional=True,
        item=k.Number("gain", unit="A m^2 s/T", at_least=0),
        size=3,
        uniform=True,
    ),
    "max_dipole": k.Number(
        "at which each coil saturates, in `simulate --release`", optional=True, unit="A m^2", above=0
    ),
    "rods": k.Items(
        "hysteresis rods, which act in `simulate --release`",
        optional=True,
        item=k.Group("one rod", keys=_ROD),
        fewest=1,
        most=12,
    ),
}

_TIP = k.Number("angle", unit="rad", slips=(k.Slip(3.15, math.inf, "a bare angle is in radians; write `10 deg`"),))
_RATE = k.Number("rate", unit="rad/s", slips=(k.Slip(0.4, math.inf, "a bare rate is in rad/s; write `2 deg/s`"),))
RELEASE = k.Group(
    "how it is let go, at periapsis",
    optional=True,
    keys={
        "angles": k.Vector("roll, pitch and yaw", item=_TIP, size=3, default=(0.0, 0.0, 0.0)),
        "rates": k.Vector(
            "roll, pitch and yaw rates, relative to the orbit's frame", item=_RATE, size=3, default=(0.0, 0.0, 0.0)
        ),
        "detumbled_below": structs.replace(
            _RATE, meaning="the rate at which it counts as detumbled, 0.5 deg/s if not given", optional=True, above=0
        ),
    },
)
