"""A rigid hub with booms, dampers, rotors and liquid: Rubanovskii, and craft of any parts."""

import math

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model, Problem
from stabcalc.problems.common.keys import MASS, orbit
from stabcalc.problems.common.keys import axes as axes_key

AXES = ("x1", "x2", "x3")
MOST_PARTS, MOST_MODES = 64, 400  # the spectrum's cost grows with the cube of their number


def _length(meaning: str) -> k.Number:
    return k.Number(meaning, unit="m", above=0)


def _amount(meaning: str, unit: str = "") -> k.Number:
    return k.Number(meaning, unit=unit, default=0.0, at_least=0)


def _place(meaning: str) -> k.Vector:
    return k.Vector(f"{meaning}, from the hub's own centre of mass", item=k.Number("a coordinate", unit="m"), size=3)


def _damping_ratio(of: str) -> k.Number:
    slip = k.Slip(0.5, math.inf, "it is a share of critical damping, so 2% is 0.02")
    return k.Number(f"share of critical damping in {of}", default=0.0, at_least=0, slips=(slip,))


def _zero_vector(meaning: str, unit: str) -> k.Vector:
    return k.Vector(meaning, item=k.Number("a component", unit=unit), size=3, default=(0.0, 0.0, 0.0))


def _frequency(meaning: str) -> k.Number:
    slip = k.Slip(0, 10, "a bare frequency is in rad/s, so write `Hz` after it if it is in hertz", bare=True)
    return k.Number(meaning, unit="rad/s", above=0, slips=(slip,))


def _by_axis(meaning: str, unit: str, optional: bool = False) -> k.Vector:
    item = k.Number(meaning, unit=unit, at_least=0)
    return k.Vector(f"{meaning}; one number, or one for each axis", optional, item=item, size=3, uniform=True)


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
    "sphere-damper": {
        "inertia": k.Number("the sphere's moment about any axis", unit="kg m^2", above=0),
        "damping": k.Number("torque per relative rate", unit="N m s", above=0),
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
    "mode": {
        "frequency": _frequency("of the appendage when it is clamped"),
        "translation": _zero_vector("participation factors along x1, x2, x3", "kg^0.5"),
        "rotation": _zero_vector("participation factors about x1, x2, x3, through `at`", "kg^0.5 m"),
        "table": k.Text("many modes, as pasted rows under a header"),
        "frequency_scale": k.Number("a factor on every frequency of the table", above=0, default=1.0),
        "damping_ratio": _damping_ratio("the mode"),
        "at": _zero_vector("where it is clamped, from the hub's own centre of mass", "m"),
    },
}
_ALTERNATIVES = {"mode": (("frequency", "translation", "rotation"), ("table", "frequency_scale"))}
_NAME: dict[str, k.Key] = {"name": k.Text("what the table and the notes call it", optional=True)}
_VISCOUS: dict[str, k.Key] = {
    "viscous": k.Flag("whether the liquid dissipates, as every real one does"),
    "time_constant": k.Number("of the nutation, as measured with this liquid alone", True, unit="s", above=0),
}
_CRAFT: dict[str, k.Key] = {
    "hub": k.Group(
        "the rigid body with its rotors, rings and spheres, and no other part",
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
            options={
                kind: k.Group(kind, keys=_NAME | keys, one_of=_ALTERNATIVES.get(kind, ()))
                for kind, keys in _KINDS.items()
            },
        ),
        fewest=0,
        most=MOST_PARTS + MOST_MODES,
    ),
}
_ORBIT_RATE = k.Number(
    "orbit rate", unit="rad/s", above=0, slips=(k.Slip(0.01, math.inf, "for a spin, choose `model: spin`"),)
)
_FILTERS = {
    "low-pass": {
        "frequency": _frequency("its corner"),
        "damping_ratio": k.Number("makes it of second order", optional=True, above=0),
    },
    "notch": {
        "frequency": _frequency("its centre"),
        "damping_ratio": k.Number("of its poles, which sets its width", above=0),
        "depth": k.Number("its gain at the centre", at_least=0, at_most=1),
    },
}
_CONTROL = k.Group(
    "a loop about each axis: torque = -(kp + kd s + ki/s) filters exp(-s delay) angle",
    optional=True,
    keys={
        "kp": _by_axis("torque per angle", "N m/rad"),
        "kd": _by_axis("torque per rate", "N m s/rad"),
        "bandwidth": _by_axis("natural frequency of the rigid loop", "rad/s"),
        "damping_ratio": _by_axis("damping ratio of the rigid loop", ""),
        "ki": _by_axis("torque per integrated angle", "N m/(rad s)", optional=True),
        "delay": _amount("from the sensor to the torque", "s"),
        "sample_rate": k.Number("of a digital loop, which adds half a step of delay", True, unit="Hz", above=0),
        "filters": k.Items(
            "filters in series, on every axis",
            optional=True,
            item=k.Variants(
                "a filter",
                tag=k.Choice("what it is", options=tuple(_FILTERS)),
                tag_name="kind",
                options={kind: k.Group(kind, keys={**keys}) for kind, keys in _FILTERS.items()},
            ),
            fewest=0,
            most=12,
        ),
    },
    one_of=(("kp", "kd"), ("bandwidth", "damping_ratio")),
)
_RELEASE = k.Group(
    "how it is let go",
    optional=True,
    keys={
        "nutation": k.Number("the greatest nutation angle at first", unit="rad", at_least=0, below=math.pi / 2),
        "rates": k.Vector("tip-off rates, added to the spin", item=k.Number("a body rate", unit="rad/s"), size=3),
        "time": _amount("after which `nutation_angle` is given", "s"),
    },
    one_of=(("nutation",), ("rates",)),
)
_SPIN_AXIS = axes_key(spinning=True)
_SPIN: dict[str, k.Key] = {
    "axes": k.Group(_SPIN_AXIS.meaning, optional=True, keys={"spin": _SPIN_AXIS.keys["spin"]}),
    "release": _RELEASE,
}

PROBLEM = Problem(
    models={
        "orbit": Model(
            k.Group(
                "at rest in the orbit's frame: x1 along track, x2 orbit normal, x3 radial",
                keys={"rate": _ORBIT_RATE, "orbit": orbit()}
                | _CRAFT
                | {"axes": axes_key(spinning=False), "control": _CONTROL},
                one_of=(("rate",), ("orbit",)),
            ),
            "orbit:\n  altitude: 500 km\nhub:\n  mass: 200\n  inertia: [40, 50, 30]\nbooms:\n  x3:\n    length: 20\n"
            "    root: 0.5\n    line_density: 0.02\n    stiffness: 6\n    tip_mass: 2",
            analysis="stabcalc.problems.flexible_spacecraft.model:ANALYSIS",
        ),
        "spin": Model(
            k.Group(
                "free spin about x3", keys={"rate": k.Number("the hub's spin rate", unit="rad/s")} | _CRAFT | _SPIN
            ),
            "rate: 10 rpm\nhub:\n  mass: 200\n  inertia: [100, 110, 160]\nbooms:\n  x3:\n    length: 6\n"
            "    root: 0.5\n    line_density: 0.1\n    stiffness: 40",
            analysis="stabcalc.problems.flexible_spacecraft.model:ANALYSIS",
        ),
        "inertial": Model(
            k.Group("at rest in space, under attitude control", keys=_CRAFT | {"control": _CONTROL}),
            "hub:\n  mass: 500\n  inertia: [400, 300, 500]\ncontrol:\n  bandwidth: 0.2 rad/s\n  damping_ratio: 0.7\n"
            "  delay: 0.1 s",
            analysis="stabcalc.problems.flexible_spacecraft.model:ANALYSIS",
        ),
    }
)
