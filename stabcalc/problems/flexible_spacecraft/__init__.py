"""A rigid hub with booms, dampers, rotors and liquid: Rubanovskii, and craft of any parts."""

import math

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model, Problem
from stabcalc.problems.common.keys import MASS, orbit

AXES = ("x1", "x2", "x3")
MOST_PARTS = 64  # the spectrum's cost grows with the cube of their number


def _length(meaning: str) -> k.Number:
    return k.Number(meaning, unit="m", above=0)


def _amount(meaning: str, unit: str = "") -> k.Number:
    return k.Number(meaning, unit=unit, default=0.0, at_least=0)


def _place(meaning: str) -> k.Vector:
    return k.Vector(f"{meaning}, from the hub's own centre of mass", item=k.Number("a coordinate", unit="m"), size=3)


def _damping_ratio(of: str) -> k.Number:
    slip = k.Slip(0.5, math.inf, "it is a share of critical damping, so 2% is 0.02")
    return k.Number(f"share of critical damping in {of}", default=0.0, at_least=0, slips=(slip,))


_BEAM: dict[str, k.Key] = {
    "line_density": k.Number("mass per length", unit="kg/m", above=0),
    "stiffness": k.Number("bending stiffness EI; 0 for a limp wire", unit="N m^2", at_least=0),
    "tip_mass": _amount("mass at the tip", "kg"),
    "damping_ratio": _damping_ratio("each bending mode"),
}
_PAIR: dict[str, k.Key] = {
    "length": _length("length of each boom"),
    "root": k.Number("distance of its root from the centre", unit="m", at_least=0),
    **_BEAM,
    "area": _amount("cross-section, for the paper's norm only", "m^2"),
}
_SHAPES: dict[str, dict[str, k.Key]] = {
    "sphere": {"radius": _length("radius")},
    "cylinder": {"radius": _length("radius"), "length": _length("length"), "axis": k.Choice("its axis", options=AXES)},
    "box": {"size": k.Vector("edges along x1, x2, x3", item=_length("edge"), size=3)},
}
_LIQUID: dict[str, k.Key] = {
    "density": k.Number(
        "density of the liquid", unit="kg/m^3", above=0, slips=(k.Slip(0, 20, "water is 1000 kg/m^3"),)
    ),
    "fill": k.Number("share of the tank that is filled", at_least=0, at_most=1),
}
_KINDS: dict[str, dict[str, k.Key]] = {
    "mass": {
        "mass": MASS,
        "at": _place("its centre"),
        "inertia": k.Inertia("about its own centre", optional=True, tensor=True, slender=True),
        "products": k.PRODUCTS,
    },
    "rotor": {
        "axis": k.Direction("its axis"),
        "momentum": k.Number("angular momentum relative to the hub", unit="N m s"),
    },
    "ring-damper": {
        "axis": k.Direction("its axis"),
        "inertia": k.Number("the ring's moment about its axis", unit="kg m^2", above=0),
        "damping": k.Number("torque per relative rate", unit="N m s", at_least=0),
    },
    "spring-damper": {
        "mass": MASS,
        "at": _place("where the spring is slack"),
        "axis": k.Direction("the line that it slides on"),
        "stiffness": k.Number("of the spring", unit="N/m", at_least=0),
        "damping": _amount("force per speed", "N s/m"),
    },
    "arm": {
        "at": _place("its joint"),
        "direction": k.Direction("where it points with its spring slack"),
        "length": _length("from the joint to the tip"),
        "mass": _amount("of the uniform rod", "kg"),
        "tip_mass": _amount("mass at the tip", "kg"),
        "stiffness": _amount("of the joint", "N m/rad"),
        "damping": _amount("of the joint", "N m s"),
        "hinge": k.Direction("the one axis that it turns about; a ball joint has none", optional=True),
    },
    "boom": {
        "at": _place("its root"),
        "direction": k.Direction("where it points when straight"),
        "length": _length("from the root to the tip"),
        **_BEAM,
    },
    "tank": {
        "at": _place("the sphere's centre"),
        "radius": _length("radius"),
        **_LIQUID,
        "damping_ratio": _damping_ratio("the slosh mode"),
    },
}
_NAME: dict[str, k.Key] = {"name": k.Text("what the table and the notes call it", optional=True)}
_VISCOUS: dict[str, k.Key] = {"viscous": k.Flag("whether the liquid dissipates, as every real one does")}
_CRAFT: dict[str, k.Key] = {
    "hub": k.Group(
        "the rigid body with its rotors and rings, and no other part",
        keys={
            "mass": MASS,
            "inertia": k.Inertia("moments about x1, x2, x3, or a tensor", tensor=True),
            "products": k.PRODUCTS,
        },
    ),
    "booms": k.Group(
        "opposed pairs of booms, under x1, x2 or x3",
        optional=True,
        keys={axis: k.Group(f"the pair along {axis}", optional=True, keys=_PAIR) for axis in AXES},
    ),
    "tank": k.Variants(
        "a tank centred on the hub",
        optional=True,
        tag=k.Choice("its shape", options=tuple(_SHAPES)),
        tag_name="shape",
        options={name: k.Group(name, keys=size | _LIQUID | _VISCOUS) for name, size in _SHAPES.items()},
    ),
    "parts": k.Items(
        "a list of parts, in any number and place",
        optional=True,
        item=k.Variants(
            "a part",
            tag=k.Choice("what it is", options=tuple(_KINDS)),
            tag_name="kind",
            options={kind: k.Group(kind, keys=_NAME | keys) for kind, keys in _KINDS.items()},
        ),
        fewest=0,
        most=MOST_PARTS,
    ),
}
_ORBIT_RATE = k.Number(
    "orbit rate", unit="rad/s", above=0, slips=(k.Slip(0.01, math.inf, "for a spin, choose `model: spin`"),)
)

PROBLEM = Problem(
    models={
        "orbit": Model(
            k.Group(
                "at rest in the orbit's frame: x1 along track, x2 orbit normal, x3 radial",
                keys={"rate": _ORBIT_RATE, "orbit": orbit()} | _CRAFT,
                one_of=(("rate",), ("orbit",)),
            ),
            "orbit:\n  altitude: 500 km\nhub:\n  mass: 200\n  inertia: [40, 50, 30]\nbooms:\n  x3:\n    length: 20\n"
            "    root: 0.5\n    line_density: 0.02\n    stiffness: 6\n    tip_mass: 2",
            analysis="stabcalc.problems.flexible_spacecraft.model:ANALYSIS",
        ),
        "spin": Model(
            k.Group("free spin about x3", keys={"rate": k.Number("the hub's spin rate", unit="rad/s")} | _CRAFT),
            "rate: 10 rpm\nhub:\n  mass: 200\n  inertia: [100, 110, 160]\nbooms:\n  x3:\n    length: 6\n"
            "    root: 0.5\n    line_density: 0.1\n    stiffness: 40",
            analysis="stabcalc.problems.flexible_spacecraft.model:ANALYSIS",
        ),
    }
)
