"""The sleeping symmetric top: Beletskii (1957), sections 1, 3 and 5."""

import math

from msgspec import structs

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model, Problem
from stabcalc.problems.common.keys import GRAVITY, INERTIA_ABOUT, MASS

_RADIUS = k.Number("radius", unit="m", above=0)
_LENGTH = k.Number("length along the axis", unit="m", above=0)
_SHAPES: dict[str, dict[str, k.Key]] = {
    "point": {"radius": k.Number("a point has none", optional=True, unit="m", at_least=0, at_most=0)},
    "ring": {"radius": _RADIUS},
    "disc": {"radius": _RADIUS},
    "sphere": {"radius": _RADIUS},
    "cylinder": {"radius": _RADIUS, "length": _LENGTH},
    "cone": {"radius": _RADIUS, "length": _LENGTH},
}
_HEIGHT = k.Number("height of the centre of mass above the pivot", unit="m")
_NAME = {"name": k.Text("a name by which a key can refer to the part", optional=True)}
_PART = k.Variants(
    "one part, on the axis",
    tag=k.Choice("a cone points down; all from sphere on are solid", options=tuple(_SHAPES)),
    tag_name="shape",
    options={
        name: k.Group(name, keys={**_NAME, "mass": MASS, **size, "height": _HEIGHT}) for name, size in _SHAPES.items()
    },
)
_PARTS: dict[str, k.Key] = {"parts": k.Items("the top, from simple shapes", item=_PART, fewest=1, most=100)}
_WHOLE: dict[str, k.Key] = {
    "inertia": k.Inertia("moments [A, A, C], the last about the axis"),
    "inertia_about": INERTIA_ABOUT,
    "mass": MASS,
    "centre_of_mass": _HEIGHT,
}
_MOTION: dict[str, k.Key] = {
    "spin": k.Number("the whole angular velocity along the axis", unit="rad/s"),
    "release": k.Group(
        "a start away from the vertical, for the nutation",
        optional=True,
        keys={
            "tilt": k.Number("angle from the upward vertical", unit="rad", at_least=0, at_most=math.pi),
            "tilt_rate": k.Number("rate of the tilt", unit="rad/s", default=0.0),
            "precession_rate": k.Number("rate of the axis about the vertical", unit="rad/s", default=0.0),
        },
    ),
}
_IN_KM = k.Slip(6350, 6390, "that is the Earth's radius in kilometres")
_DISTANCE = k.Number("from the pivot to the attracting centre", unit="m", above=0, slips=(_IN_KM,))
_EITHER = (tuple(_WHOLE), ("parts",))
_TEXTBOOK = "inertia: [2.0e-4, 2.0e-4, 4.0e-4]\ninertia_about: centre-of-mass\nmass: 300 g\ncentre_of_mass: 2 cm\n"


PROBLEM = Problem(
    selector="field",
    models={
        "uniform": Model(
            k.Group("uniform gravity", keys=_WHOLE | _PARTS | {"gravity": GRAVITY} | _MOTION, one_of=_EITHER),
            _TEXTBOOK + "spin: 600 rpm",
            analysis="stabcalc.problems.lagrange_top.model:ANALYSIS",
        ),
        "newtonian": Model(
            k.Group(
                "gravity with its gradient",
                keys=_WHOLE | _PARTS | {"gravity": GRAVITY, "distance": _DISTANCE} | _MOTION,
                one_of=_EITHER,
            ),
            _TEXTBOOK + "distance: 6371 km\nspin: 600 rpm",
            analysis="stabcalc.problems.lagrange_top.model:ANALYSIS",
        ),
        "exact": Model(
            k.Group(
                "the whole field of an attracting centre",
                keys=_PARTS | {"gravity": GRAVITY, "distance": _DISTANCE} | _MOTION,
            ),
            "parts:\n  - {shape: ring, mass: 2, radius: 0.5, height: 0.3}\ngravity: 1\ndistance: 2\nspin: 3",
            analysis="stabcalc.problems.lagrange_top.model:ANALYSIS",
        ),
        "formula": Model(
            k.Group(
                "any potential energy that depends on the tilt alone",
                keys=_WHOLE
                | {name: structs.replace(_WHOLE[name], optional=True) for name in ("mass", "centre_of_mass")}
                | _PARTS
                | {"potential": k.Expression("energy in u, the cosine of the tilt", variables=("u",))}
                | {"constants": k.CONSTANTS}
                | _MOTION,
                one_of=_EITHER,
            ),
            "inertia: [2, 2, 3]\npotential: a*u + u^3\nconstants: {a: 2}\nspin: 3",
            analysis="stabcalc.problems.lagrange_top.model:ANALYSIS",
        ),
    },
)
