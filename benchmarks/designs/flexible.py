"""Random designs: the paper's spacecraft, and craft of any parts."""

from benchmarks.designs.dice import Draw, along_moment


def flexible(dice):
    booms = {}
    for axis in (axis for axis in ("x1", "x2", "x3") if dice.pick(True, False)):
        length, density = dice.between(1, 2.5), dice.log(0.005, 0.1)
        booms[axis] = {
            "length": length * dice.m,
            "root": dice.pick(0, dice.between(0, 0.5)) * dice.m,
            "line_density": density * dice.kg / dice.m,
            "stiffness": dice.log(0.05, 100) * density * length**4 * dice.kg * dice.m**3 * dice.hz**2,
            "tip_mass": dice.pick(0, dice.log(0.005, 0.05)) * dice.kg,
        }
    moments = sorted(dice.moments())
    return moments, {"rate": dice.hz, "booms": booms} | ({"tank": _tank(dice)} if dice.between(0, 1) < 0.2 else {})


def _tank(dice):
    a, b, c = (dice.between(0.3, 0.8) * dice.m for _ in range(3))
    shape = dice.pick(
        {"shape": "sphere", "radius": a},
        {"shape": "cylinder", "radius": a, "length": 2 * b, "axis": dice.pick("x1", "x2", "x3")},
        {"shape": "box", "size": [2 * a, 2 * b, 2 * c]},
    )
    return shape | {"density": dice.log(0.05, 1) * dice.kg / dice.m**3, "fill": dice.pick(1, *[dice.between(0, 1)] * 5)}


def _hub(dice, likely, index):
    moments, mapping = flexible(dice)
    moments = [moments[i] for i in dice.pick(likely, likely, dice.generator.permutation(3))]
    return along_moment(mapping | {"hub": {"mass": 4 * dice.kg, "inertia": moments}}, "hub.inertia", moments, index)


def _vector(dice, size=1.0):
    return (size * dice.generator.uniform(-1, 1, 3)).tolist()


def _direction(dice):
    return dice.pick(_vector(dice), dice.pick("x1", "-x1", "x2", "-x2", "x3", "-x3"))


def _place(dice):
    return [dice.pick(0, part) for part in _vector(dice, 0.6 * dice.m)]


def _damping(dice):
    """As a share of the frame's rate."""
    return dice.hz * dice.pick(0, dice.log(0.1, 2), dice.log(0.1, 2), dice.log(1e-6, 1))


def mass(dice):
    own = dice.pick({}, {"inertia": [0.02 * moment for moment in dice.moments()]})
    return {"kind": "mass", "mass": dice.log(0.01, 0.3) * dice.kg, "at": _place(dice), **own}


def rotor(dice):
    axis = dice.pick("x2", "x3", [0.1 * part + 1 for part in _vector(dice)], [0.05, -0.1, 1], [0.1, 1, 0.05])
    return {"kind": "rotor", "axis": axis, "momentum": dice.pick(-1, 1) * dice.log(0.02, 1) * dice.inertia * dice.hz}


def ring(dice):
    inertia = dice.log(0.005, 0.02) * dice.inertia
    return {"kind": "ring-damper", "axis": _direction(dice), "inertia": inertia, "damping": inertia * _damping(dice)}


def sphere(dice):
    inertia = dice.log(0.005, 0.02) * dice.inertia
    return {"kind": "sphere-damper", "inertia": inertia, "damping": inertia * dice.log(0.1, 2) * dice.hz}


def spring(dice):
    ball = dice.log(0.02, 0.3) * dice.kg
    keys = {"mass": ball, "at": _place(dice), "axis": _direction(dice), "damping": ball * _damping(dice)}
    return {"kind": "spring-damper", "stiffness": ball * dice.log(0.5, 30) * dice.hz**2, **keys}


def arm(dice):
    length, rod, tip = dice.between(0.3, 1.5) * dice.m, dice.log(0.01, 0.1), dice.pick(0, dice.log(0.005, 0.05))
    moment, direction = (rod / 3 + tip) * dice.kg * length**2, _vector(dice)
    keys = {
        "at": _place(dice),
        "direction": direction,
        "length": length,
        "mass": rod * dice.kg,
        "tip_mass": tip * dice.kg,
    }
    keys |= dice.pick({}, {"hinge": [direction[1], -direction[0], 0]})
    springs = {"stiffness": moment * dice.log(1, 40) * dice.hz**2, "damping": moment * _damping(dice)}
    return {"kind": "arm", **keys, **springs}


def boom(dice):
    length, density = dice.between(1, 2), dice.log(0.005, 0.03)
    return {
        "kind": "boom",
        "at": _place(dice),
        "direction": _direction(dice),
        "length": length * dice.m,
        "line_density": density * dice.kg / dice.m,
        "stiffness": dice.log(0.5, 30) * density * length**4 * dice.kg * dice.m**3 * dice.hz**2,
        "tip_mass": dice.pick(0, dice.log(0.002, 0.02)) * dice.kg,
        "damping_ratio": dice.pick(0, dice.log(0.01, 0.3)),
    }


def tank(dice):
    at = [dice.pick(-1, 1) * dice.between(0.4, 0.7) * dice.m, *_place(dice)[1:]]
    liquid = {"density": dice.log(1, 8) * dice.kg / dice.m**3, "fill": dice.between(0.05, 0.95)}
    return {
        "kind": "tank",
        "at": at,
        "radius": 0.2 * dice.m,
        "damping_ratio": dice.pick(0, dice.log(0.01, 0.2)),
        **liquid,
    }


RIGID_KINDS = (mass, rotor, ring, spring, arm)


def with_parts(dice, likely, index, parts):
    moments = sorted(dice.moments())
    moments = [moments[i] for i in dice.pick(likely, likely, dice.generator.permutation(3))]
    mapping = {"rate": dice.hz, "hub": {"mass": 4 * dice.kg, "inertia": moments}, "parts": parts}
    return along_moment(mapping, "hub.inertia", moments, index)


def _some(dice, kinds):
    return [dice.pick(*kinds)(dice) for _ in range(dice.pick(1, 2, 3, 4))]


def spinning(dice, kinds=(*RIGID_KINDS, tank)):
    return with_parts(dice, (0, 1, 2), 2, _some(dice, kinds))


def orbiting(dice, kinds=RIGID_KINDS):
    return with_parts(dice, (1, 2, 0), dice.pick(0, 1), _some(dice, kinds))


def _with_a_boom(make):
    def made(dice):
        draw = make(dice)
        draw.mapping["parts"][2:] = [one := boom(dice)]
        if dice.between(0, 1) > 0.7:  # a balanced craft, which meets its boundaries without leaning
            draw.mapping["parts"] = [one | {"at": [0, 0, 0.3 * dice.m], "direction": "x3"}, ring(dice)]
        return draw

    return made


def _axisymmetric(make):
    def made(dice):
        draw = make(dice)
        draw.mapping["hub"]["inertia"] = moments = [dice.inertia, dice.inertia, dice.pick(0.3, 1, 1.6) * dice.inertia]
        return along_moment(draw.mapping, "hub.inertia", moments, 2)

    return made


def _scaled(make, key, low, high):
    def made(dice):
        draw = make(dice)
        for part in draw.mapping["parts"]:
            if key in part:
                part[key] *= dice.log(low, high) if high else 0
        return draw

    return made


def despun(dice):
    wheel = rotor(dice) | {"axis": dice.pick("x3", "-x3", [0.1, 0.2, 1])}
    draw = with_parts(dice, (1, 2, 0), 2, [wheel, *_some(dice, (ring, spring, arm))])
    draw.mapping["rate"] = dice.pick(0, 0, 1e-9, -0.01) * dice.hz
    return Draw(draw.mapping, "rate", -2 * dice.hz, 2 * dice.hz)


def four_alike(dice):
    """Their modes come in equal pairs, and some of them do not move the hub."""
    one, ways = dice.pick(arm, tank, spring)(dice), ([1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0])
    one.pop("hinge", None)
    parts = [
        one | {"at": [0.5 * dice.m * x for x in way]} | {k: way for k in ("direction",) if k in one} for way in ways
    ]
    return with_parts(dice, (0, 1, 2), 2, [part | {"axis": "x3"} if "axis" in part else part for part in parts])


def _damped_pairs(make):
    def made(dice):
        draw = make(dice)
        draw.mapping.pop("tank", None)
        for pair in draw.mapping["booms"].values():
            pair["damping_ratio"] = dice.log(0.01, 0.3)
        return draw

    return made


def limp_wires(dice):
    draw = _hub(dice, (0, 1, 2), 2)
    for axis in {"x1", "x2"} & set(draw.mapping["booms"]):
        draw.mapping["booms"][axis]["stiffness"] = 0
    return draw


def _awkward(make):
    extremes = (("stiffness", 1e6, 1e12), ("damping", 1e-12, 1e-6), ("damping", 1e3, 1e9), ("stiffness", 0, 0))
    return [_axisymmetric(make), *(_scaled(make, *each) for each in extremes)]


def _paper_on_orbit(dice):
    return _hub(dice, (1, 2, 0), dice.pick(0, 1))


def _paper_in_spin(dice):
    return _hub(dice, (0, 1, 2), 2)


def mode(dice):
    root_mass = dice.kg**0.5
    return {
        "kind": "mode",
        "frequency": dice.log(3, 60) * dice.hz,
        "damping_ratio": dice.log(1e-4, 0.05),
        "at": _place(dice),
        "translation": _vector(dice, dice.pick(0, 0.25) * root_mass),
        "rotation": _vector(dice, dice.log(0.01, 0.2) * root_mass * dice.m),
    }


def _filter(dice):
    low_pass = {"kind": "low-pass", "frequency": dice.log(8, 100) * dice.hz}
    notch = {"kind": "notch", "frequency": dice.log(5, 60) * dice.hz, "damping_ratio": dice.log(0.05, 0.7)}
    return dice.pick(
        low_pass, low_pass | {"damping_ratio": dice.between(0.4, 1)}, notch | {"depth": dice.log(0.01, 0.5)}
    )


def controlled(dice):
    """The loop's bandwidth is about one unit of frequency, and the key that is varied is the delay."""
    moments = dice.moments()
    control = {
        "kp": [moment * dice.log(0.5, 2) * dice.hz**2 for moment in moments],
        "kd": [moment * dice.log(0.7, 2) * dice.hz for moment in moments],
        "ki": [moment * dice.pick(0, dice.log(0.01, 0.2)) * dice.hz**3 for moment in moments],
        "delay": dice.pick(0, dice.log(0.005, 0.1), dice.log(0.1, 0.8)) / dice.hz,
        "filters": [_filter(dice) for _ in range(dice.pick(0, 1, 1, 2))],
    }
    parts = [dice.pick(mode, mode, mode, sphere, *RIGID_KINDS)(dice) for _ in range(dice.pick(0, 1, 2, 3))]
    mapping = {"hub": {"mass": 4 * dice.kg, "inertia": moments}, "parts": parts, "control": control}
    return Draw(mapping, "control.delay", 0.002 / dice.hz, 1.2 / dice.hz)


def controlled_on_orbit(dice):
    draw = controlled(dice)
    draw.mapping["rate"] = dice.log(0.003, 0.3) * dice.hz
    return draw


def identical_axes(dice):
    """A bandwidth gives all three axes the same roots, and critical damping doubles each."""
    draw = controlled(dice)
    control = {"bandwidth": dice.hz, "damping_ratio": dice.pick(1, 0.7), "delay": draw.mapping["control"]["delay"]}
    draw.mapping.update(control=control, parts=[])
    return draw


def _with_a_sphere(make):
    def made(dice):
        draw = make(dice)
        draw.mapping["parts"].append(sphere(dice))
        return draw

    return made


_INERTIAL = "flexible-spacecraft", {"model": "inertial"}
_ORBIT, _SPIN = (("flexible-spacecraft", {"model": model}) for model in ("orbit", "spin"))
MODELS = {
    "flexible-orbit": (*_ORBIT, _paper_on_orbit),
    "flexible-spin": (*_SPIN, _paper_in_spin),
    "parts-orbit": (*_ORBIT, orbiting),
    "parts-spin": (*_SPIN, spinning),
    "boom-orbit": (*_ORBIT, _with_a_boom(orbiting)),
    "boom-spin": (*_SPIN, _with_a_boom(spinning)),
    "parts-control": (*_INERTIAL, controlled),
    "parts-control-orbit": (*_ORBIT, controlled_on_orbit),
}
AWKWARD = {
    "flexible-orbit": [_axisymmetric(_paper_on_orbit), _damped_pairs(_paper_on_orbit)],
    "flexible-spin": [_axisymmetric(_paper_in_spin), _damped_pairs(_paper_in_spin), limp_wires],
    "parts-orbit": [*_awkward(orbiting), _with_a_sphere(orbiting)],
    "parts-control": [*_awkward(controlled)[1:], identical_axes],
    "parts-spin": [*_awkward(spinning), despun, four_alike, _with_a_sphere(spinning)],
}
