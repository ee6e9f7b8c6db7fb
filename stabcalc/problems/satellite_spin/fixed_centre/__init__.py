"""Spin about a principal axis that points at the planet, or in free space: Beletskii, section 4."""

import math

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model
from stabcalc.problems.common.keys import orbit
from stabcalc.problems.satellite_spin.keys import body

_RATES = k.Vector("rates about the two cross axes, in the order x, y, z", item=k.Number("rate", unit="rad/s"), size=2)

MODEL = Model(
    k.Group(
        "spin about body z, which points at the planet; free space with no orbit",
        keys={
            **body(spinning=True),
            "spin": k.Number("spin rate of the body", unit="rad/s"),
            "orbit": orbit(optional=True),
            "swing_amplitude": k.Number(
                "amplitude for the period of planar swing", optional=True, unit="rad", at_least=0, below=math.pi / 2
            ),
            "wheel": k.Number(
                "in free space, a rotor's momentum along the spin axis, relative to the body",
                optional=True,
                unit="N m s",
            ),
            "release": k.Group("how it is let go, in free space", optional=True, keys={"rates": _RATES}),
        },
    ),
    "inertia: [100, 120, 180]\nspin: 5 rpm\norbit:\n  altitude: 500 km",
    analysis="stabcalc.problems.satellite_spin.fixed_centre.model:ANALYSIS",
)
