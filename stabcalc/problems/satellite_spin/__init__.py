"""A rigid satellite under the gravity gradient: Beletskii (1957), sections 1 to 4.

Each model is a sub-package, and they share the modules here. `nadir_pointing` joins the regimes of that model.
"""

from msgspec import structs

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model, Problem
from stabcalc.problems.satellite_spin import fixed_centre, nadir, spinner
from stabcalc.problems.satellite_spin.environment.keys import DIPOLE, ORBIT, RELEASE, TORQUES, WHEEL
from stabcalc.problems.satellite_spin.keys import body

_FIELD_POINTING = Model(
    k.Group(
        "a body that follows the magnetic field with a magnet",
        keys={
            **{name: key for name, key in body(spinning=False).items() if name != "axes"},
            "orbit": ORBIT,
            **TORQUES,
            "dipole": structs.replace(DIPOLE, meaning="the magnet, on a principal axis", optional=False),
            "wheel": structs.replace(WHEEL, meaning="wheel momentum, in body axes", or_number=None),
            "release": RELEASE,
        },
    ),
    "inertia: [0.0222, 0.0222, 0.005]\norbit:\n  altitude: 600 km\n  inclination: 55 deg\ndipole: [0, 0, 0.3]",
    analysis="stabcalc.problems.satellite_spin.field_pointing:ANALYSIS",
)
PROBLEM = Problem(
    models={
        "fixed-centre": fixed_centre.MODEL,
        "nadir-pointing": nadir.MODEL,
        "spinner": spinner.MODEL,
        "field-pointing": _FIELD_POINTING,
    }
)
