"""A body at rest in the orbit's frame: gravity-gradient stability, with a pitch wheel and the air."""

import math

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model
from stabcalc.problems.common.keys import orbit
from stabcalc.problems.satellite_spin.keys import body

_AIR = k.Group(
    "drag, on a circular orbit given by altitude",
    optional=True,
    keys={
        "area": k.Number("area that faces the flow", unit="m^2", above=0),
        "pressure_centre": k.Number("distance of the centre of pressure behind the centre of mass", unit="m"),
        "drag_coefficient": k.Number("drag coefficient", default=2.2, above=0),
        "density": k.Number(
            "density of the air, if not that of the U.S. Standard Atmosphere, 1976",
            optional=True,
            unit="kg/m^3",
            at_least=0,
            slips=(k.Slip(1e-6, math.inf, "at 100 km the Earth's air is already below 1e-6 kg/m^3"),),
        ),
    },
)
_ANGLE = k.Number("angle", unit="rad", slips=(k.Slip(3.15, math.inf, "a bare angle is in radians; write `10 deg`"),))
_RATE = k.Number("rate", unit="rad/s", slips=(k.Slip(0.4, math.inf, "a bare rate is in rad/s; write `2 deg/s`"),))
_RELEASE = k.Group(
    "how it is let go, on a circular orbit",
    optional=True,
    keys={
        "angles": k.Vector("roll, pitch and yaw", item=_ANGLE, size=3, default=(0.0, 0.0, 0.0)),
        "rates": k.Vector(
            "roll, pitch and yaw rates, relative to the orbit's frame", item=_RATE, size=3, default=(0.0, 0.0, 0.0)
        ),
    },
)

MODEL = Model(
    k.Group(
        "at rest in the orbit's frame: x along track, y orbit normal, z radial",
        keys={
            **body(spinning=False),
            "orbit": orbit(elliptic=True),
            "wheel": k.Number("wheel momentum along the orbit normal", unit="N m s", default=0.0),
            "yaw": k.Choice("whether the heading matters", options=("fixed", "free"), default="fixed"),
            "air": _AIR,
            "release": _RELEASE,
        },
    ),
    "inertia: [100, 120, 40]\norbit:\n  altitude: 500 km",
    analysis="stabcalc.problems.satellite_spin.nadir_pointing:ANALYSIS",
)
