"""Random designs: equilibria in a rotating frame."""

from benchmarks.designs.dice import Draw
from stabcalc.physics.bodies import GRAVITATION


def _dragged(dice, mapping, strength, key, low, high):
    if dice.pick(True, False, False):
        return Draw(mapping, key, low, high)
    strength *= dice.pick(dice.log(0.2, 1), dice.log(0.2, 1), dice.log(1e-12, 1))
    return Draw(mapping | {"drag": {"strength": strength, "gamma": dice.between(-0.8, 1)}}, "drag.gamma", -1.5, 1.5)


def three_body(dice):
    ratio = dice.pick(dice.log(1e-11, 0.5), dice.log(5e-3, 0.08))
    mapping = {"mass_ratio": ratio, "point": dice.pick("L1", "L2", "L3", "L4", "L4", "L4", "L5", "L5")}
    return _dragged(dice, mapping, 0.8 * min(ratio, 0.05), "mass_ratio", 1e-3, 0.2)


def _point(dice):
    return {"point": dice.pick("L1", "L2", "L3", "L4", "L4", "L4", "L4", "L5", "L5")}


def in_real_units(dice):
    """Their relative speed is from 1e-5 to 1e-2 of light's."""
    draw, distance = three_body(dice), 1e9 * dice.m
    ratio, total = draw.mapping.pop("mass_ratio"), dice.log(3e3, 3e6) ** 2 * distance / GRAVITATION
    draw.mapping |= {"masses": [(1 - ratio) * total, ratio * total], "distance": distance}
    return draw if "drag" in draw.mapping else Draw(draw.mapping, "masses.1", 1e-3 * total, 0.2 * total)


def in_sunlight(dice):
    """Most lights are far slower than the real one, so that their drag shows in a simulation."""
    ratio, beta = dice.log(1e-3, 0.08), dice.pick(dice.between(0, 1.05), dice.log(1e-3, 1))
    mapping = {"mass_ratio": ratio, **_point(dice), "radiation": {"beta": beta}}
    if dice.pick(True, False, False):
        return Draw(mapping, "mass_ratio", 1e-3, 0.2)
    mapping["radiation"]["light_speed"] = 2 + beta / ratio * dice.pick(*[dice.log(1, 10)] * 4, dice.log(10, 1e10))
    return Draw(mapping, "radiation.beta", 1e-3, 1.05)


def on_an_ellipse(dice):
    mapping = {"mass_ratio": dice.pick(dice.between(1e-3, 0.05), dice.log(1e-5, 0.5)), **_point(dice)}
    mapping |= {"eccentricity": dice.pick(dice.between(0, 0.7), dice.log(1e-2, 0.3))}
    mapping |= dice.pick({}, {}, {"radiation": {"beta": dice.between(0, 0.5)}})
    return Draw(mapping, "mass_ratio", 1e-3, 0.06)


def _written(dice, mapping, **constants):
    """Each formula has an equilibrium at x = L, y = z = 0, whatever the rate w and the other constants."""
    mapping |= {"rate": dice.hz, "constants": {"L": dice.m, "w": dice.hz} | constants}
    return _dragged(dice, mapping, 0.03 * dice.hz, "constants.a", -3, 3)


def _curvatures(dice):
    sign = dice.pick(1, 1, -1)
    return {"a": sign * dice.between(0.1, 1.5), "b": sign * dice.pick(1, 1, 1, -1) * dice.between(0.1, 1.5)}


_BOWL = "(x^2 + y^2)/2 + a*(x - L)^2/2 + b*y^2/2 + c*(x - L)^3/L"


def potential(dice):
    mapping = {"potential": f"w^2*({_BOWL} + d*z^2/2 + k*z*(x - L + y))", "near": [dice.m, 0, 0]}
    extra = {"c": dice.between(-0.1, 0.1), "d": dice.between(0.3, 3), "k": dice.pick(0, dice.between(-0.3, 0.3))}
    return _written(dice, mapping, **_curvatures(dice), **extra)


def surface(dice):
    mapping = {"surface": f"({_BOWL})/L + f*y", "potential": "w^2*L*(z - f*y)", "near": [dice.m, 0]}
    return _written(dice, mapping, **_curvatures(dice), c=dice.between(-0.1, 0.1), f=dice.between(-1.5, 1.5))


def curve(dice):
    wire = {"y": "f*(x - L) + b*(x - L)^2/L", "z": "L*sin(x/L)"}
    mapping = {"curve": wire, "potential": f"w^2*({_BOWL})", "near": [dice.m]}
    return _written(dice, mapping, **_curvatures(dice), c=dice.between(-0.1, 0.1), f=dice.between(-1.5, 1.5))


def _tie(dice):
    return 1 + dice.pick(0, 0, 1e-15, -1e-15, 1e-11, -1e-11)


def _with_product(product):
    """The mass ratio at which μ(1 − μ) is this."""
    return (1 - (1 - 4 * product) ** 0.5) / 2


def at_rouths_limit(dice):
    draw = three_body(dice)
    draw.mapping |= {"mass_ratio": _with_product(1 / 27) * _tie(dice), "point": "L4"}
    return draw


def equal_or_swapped_masses(dice):
    draw = dice.pick(three_body, in_sunlight, on_an_ellipse)(dice)
    draw.mapping["mass_ratio"] = dice.pick(0.5 * _tie(dice), 1 - max(draw.mapping["mass_ratio"], 1e-4))
    return draw


def a_speck_for_a_moon(dice):
    draw = dice.pick(three_body, on_an_ellipse)(dice)
    draw.mapping["mass_ratio"] = ratio = dice.log(1e-20, 1e-11)
    if "drag" in draw.mapping:
        draw.mapping["drag"]["strength"] = dice.between(0, 1) * ratio
    return draw


def no_strength(dice):
    draw = three_body(dice)
    draw.mapping |= {"drag": {"strength": 0, "gamma": 0.5}, "radiation": {"beta": 0, "light_speed": 1e4}}
    return draw


def light_balances_gravity(dice):
    draw = in_sunlight(dice)
    draw.mapping["radiation"]["beta"] = dice.pick(1, 1 + 1e-11, dice.between(1, 3), 1 - dice.log(1e-6, 1e-2))
    return draw


def both_drags(dice):
    draw = in_sunlight(dice)
    draw.mapping["drag"] = {"strength": dice.between(0, 0.5) * draw.mapping["mass_ratio"], "gamma": dice.pick(0, 0.5)}
    return draw


def at_the_tip_of_the_wedge(dice):
    ratio = _with_product(dice.pick(1 / 36, 1 / 27)) * _tie(dice)
    return Draw({"mass_ratio": ratio, "eccentricity": dice.pick(0, dice.log(1e-12, 1e-2))}, "mass_ratio", 0.02, 0.05)


def _changed(make, **choices):
    """`make`, with each of these constants replaced by what its function gives."""

    def changed(dice):
        draw = make(dice)
        draw.mapping["constants"] |= {name: choose(dice) for name, choose in choices.items()}
        return draw

    return changed


def _zero(dice):
    return 0


def _enormous(dice):
    return dice.log(1e6, 1e12)


def round_hill_on_the_axis(dice):
    """Its two modes in the plane meet where the stiffness is zero, and it is flat where that is the squared rate."""
    stiffness = dice.pick(0, _tie(dice), 0.25, -0.25, 4)
    mapping = {"potential": "w^2*(a*(x^2 + y^2) + d*z^2)/2", "rate": dice.hz}
    mapping |= {"constants": {"w": dice.hz, "a": stiffness, "d": dice.pick(1, 1, 0, 1e12)}}
    return Draw(mapping | dice.pick({}, {"drag": {"strength": 0.03 * dice.hz}}), "constants.a", -1, 2)


MODELS = {
    "three-body": ("libration-drag", {"model": "three-body"}, three_body),
    "real-units": ("libration-drag", {"model": "three-body"}, in_real_units),
    "radiation": ("libration-drag", {"model": "three-body"}, in_sunlight),
    "three-body-ellipse": ("libration-drag", {"model": "three-body"}, on_an_ellipse),
    "drag-potential": ("libration-drag", {"model": "potential"}, potential),
    "drag-surface": ("libration-drag", {"model": "surface"}, surface),
    "drag-curve": ("libration-drag", {"model": "curve"}, curve),
}
AWKWARD = {
    "three-body": [at_rouths_limit, equal_or_swapped_masses, a_speck_for_a_moon, no_strength],
    "radiation": [light_balances_gravity, both_drags],
    "three-body-ellipse": [at_the_tip_of_the_wedge],
    "drag-potential": [
        _changed(potential, d=_enormous),
        _changed(potential, b=_enormous),
        _changed(potential, d=_zero, k=_zero),
        _changed(potential, b=_zero, k=_zero),
        round_hill_on_the_axis,
    ],
    "drag-surface": [_changed(surface, b=_zero), _changed(surface, b=_enormous, f=_zero)],
    "drag-curve": [_changed(curve, a=_zero, f=_zero, b=_zero), _changed(curve, a=_enormous)],
}
