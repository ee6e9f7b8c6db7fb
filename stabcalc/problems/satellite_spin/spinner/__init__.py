"""A body that spins about the orbit normal."""

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model
from stabcalc.problems.common.keys import orbit
from stabcalc.problems.satellite_spin.keys import body

MODEL = Model(
    k.Group(
        "a body that spins about its z, which lies along the orbit normal",
        keys={
            **body(spinning=True),
            "spin": k.Number("mean inertial spin rate, positive in the orbit's sense", unit="rad/s"),
            "resonance": k.Text('turns to orbits, such as "3:2", with x towards the planet at periapsis'),
            "orbit": orbit(elliptic=True),
        },
        one_of=(("spin",), ("resonance",)),
    ),
    "inertia:\n  transverse: 100\n  axial: 150\nspin: 2 rpm\norbit:\n  altitude: 500 km",
    analysis="stabcalc.problems.satellite_spin.spinner.model:ANALYSIS",
)
