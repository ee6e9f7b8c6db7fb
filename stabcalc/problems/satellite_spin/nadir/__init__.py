"""A body at rest in the orbit's frame: gravity-gradient stability, with a wheel and the torques of its environment."""

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model
from stabcalc.problems.satellite_spin.environment.keys import ORBIT, RELEASE, TORQUES, WHEEL
from stabcalc.problems.satellite_spin.keys import body

MODEL = Model(
    k.Group(
        "at rest in the orbit's frame: x along track, y orbit normal, z radial",
        keys={
            **body(spinning=False),
            "orbit": ORBIT,
            "wheel": WHEEL,
            "yaw": k.Choice("whether the heading matters", options=("fixed", "free"), default="fixed"),
            "roll": k.Choice("whether the roll about the track matters", options=("fixed", "free"), default="fixed"),
            "pitch": k.Choice(
                "whether a wheel's loop holds pitch", options=("passive", "controlled"), default="passive"
            ),
            **TORQUES,
            "release": RELEASE,
        },
    ),
    "inertia: [100, 120, 40]\norbit:\n  altitude: 500 km",
    analysis="stabcalc.problems.satellite_spin.nadir_pointing:ANALYSIS",
)
