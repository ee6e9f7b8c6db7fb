"""Random designs: satellites under the torques of their environment, each a share of the gravity gradient."""

import numpy as np

from benchmarks.designs.dice import Draw
from benchmarks.designs.satellite import with_equal_moments

_GM, _RADIUS, _FIELD_MOMENT = 3.986e14, 6378e3, 7.7e15


def _orbiting(dice, moments=None):
    """A body that is stable under gravity alone, more often than not, and the size of the gravity gradient on it."""
    if moments is None:
        moments = dice.moments()
        moments = [sorted(moments)[i] for i in dice.pick(*[(1, 2, 0)] * 5, (2, 0, 1), (0, 1, 2))]
    radius = _RADIUS + (altitude := dice.between(400e3, 900e3))
    return {"inertia": moments, "orbit": {"altitude": altitude}}, dice.inertia * _GM / radius**3, radius


def _vector(dice, size):
    return (size * dice.log(1e-3, 0.1) * dice.generator.normal(size=3)).tolist()


def _air(dice, torque, radius):
    density = 2 * torque * radius / (2.2 * _GM * dice.m**3)
    return {"area": dice.m**2, "pressure_centre": _vector(dice, dice.m), "density": density}


def _along_a_vector(mapping, key, vector, dice):
    axis, size = dice.pick(0, 1, 2), float(np.linalg.norm(vector))
    return Draw(mapping, f"{key}.{axis}", -30 * size, 40 * size)


def trimmed(dice):
    """Torques that are the same all round the orbit."""
    mapping, torque, radius = _orbiting(dice)
    mapping["air"] = _air(dice, torque, radius)
    if dice.pick(True, False):
        mapping["wheel"] = _vector(dice, 3 * (torque * dice.inertia) ** 0.5)
    if dice.pick(True, False, False):
        mapping["torque"] = _vector(dice, torque)
    mapping |= dice.pick({}, {}, {}, {"pitch": "controlled"}, {"yaw": "free"}, {"roll": "free"})
    return _along_a_vector(mapping, "air.pressure_centre", mapping["air"]["pressure_centre"], dice)


def forced(dice):
    """A dipole, and any mix of the other torques, on a circle or an ellipse."""
    mapping, torque, radius = _orbiting(dice)
    field = _FIELD_MOMENT / radius**3
    mapping["orbit"] |= {"inclination": dice.between(0, np.pi), "periapsis_argument": dice.between(0, 6)}
    mapping["orbit"]["eccentricity"] = dice.pick(0, dice.log(1e-4, 0.02))
    mapping["dipole"] = _vector(dice, torque / field)
    area = torque / (7e-6 * dice.m)
    optional = {
        "air": _air(dice, torque / 3, radius),
        "sunlight": {"area": area, "pressure_centre": _vector(dice, dice.m), "beta": dice.between(-1.5, 1.5)},
        "b_dot": dice.log(3e-3, 0.3) * (torque * dice.inertia) ** 0.5 / field**2,
    }
    mapping |= {key: value for key, value in optional.items() if dice.pick(True, False)}
    mapping |= dice.pick(*[{}] * 5, {"pitch": "controlled"})
    return _along_a_vector(mapping, "dipole", mapping["dipole"], dice)


def magnet(dice):
    mapping, torque, radius = _orbiting(dice, [dice.inertia, dice.inertia, dice.between(0.2, 1.8) * dice.inertia])
    field = _FIELD_MOMENT / radius**3
    mapping["orbit"] |= {"inclination": dice.between(0.1, 3), "eccentricity": dice.pick(0, dice.log(1e-3, 0.03))}
    mapping["dipole"] = [0, 0, (moment := dice.log(1, 10) ** 2 * torque / field)]
    if dice.pick(True, False):
        mapping["b_dot"] = dice.log(0.03, 0.5) * (torque * dice.inertia) ** 0.5 / field**2
    return Draw(mapping, "dipole.2", 0.7 * moment, 1.3 * moment)


def _with_orbit(make, **orbit):
    def made(dice):
        draw = make(dice)
        draw.mapping["orbit"] |= {key: dice.pick(*options) for key, options in orbit.items()}
        return draw

    return made


def symmetric_boom(dice):
    """The body and its torques are symmetric about the vertical, so yaw has no stiffness."""
    draw = forced(dice)
    for holder, key in (
        (draw.mapping, "dipole"),
        *((draw.mapping.get(name), "pressure_centre") for name in ("air", "sunlight")),
    ):
        if holder:
            holder[key][:2] = 0, 0
    draw.mapping |= {"inertia": [dice.inertia, dice.inertia, 0.1 * dice.inertia], "yaw": dice.pick("free", "fixed")}
    return Draw(draw.mapping, "inertia.2", 0.01 * dice.inertia, 1.5 * dice.inertia)


def faint(dice):
    draw = forced(dice)
    draw.mapping["dipole"] = (np.array(draw.mapping["dipole"]) * dice.pick(0, 1e-12, 1e-6)).tolist()
    return Draw(draw.mapping, "orbit.inclination", 0, 3)


_NADIR, _FIELD = (("satellite-spin", {"model": model}) for model in ("nadir-pointing", "field-pointing"))
MODELS = {
    "environment-trim": (*_NADIR, trimmed),
    "environment-forced": (*_NADIR, forced),
    "environment-magnet": (*_FIELD, magnet),
}
AWKWARD = {
    "environment-trim": [with_equal_moments(trimmed)],
    "environment-forced": [
        with_equal_moments(forced),
        symmetric_boom,
        faint,
        _with_orbit(forced, inclination=(0, np.pi / 2, np.pi)),
    ],
    "environment-magnet": [_with_orbit(magnet, inclination=(0, np.pi / 2, np.pi))],
}
