"""Random designs: a user's own Lagrangian, equations or matrices."""

from benchmarks.designs.dice import Draw


def _along(mapping, name, unit, low, high, dice):
    """With a random value for one constant, which is also the key to vary."""
    mapping["constants"][name] = dice.between(low, high) * unit
    return Draw(mapping, f"constants.{name}", low * unit, high * unit)


def rotor(dice):
    """A mass on unequal springs in a turning frame, with a cubic spring, and a damper or none."""
    stiffness = dice.kg * dice.hz**2
    constants = {"m": dice.kg, "k": stiffness, "e": dice.between(1.5, 4), "L": dice.m}
    constants["c"] = dice.pick(0, 0, dice.log(1e-3, 0.5)) * dice.kg * dice.hz
    mapping = {
        "coordinates": ["x", "y"],
        "kinetic": "m/2*((x' - W*y)^2 + (y' + W*x)^2)",
        "potential": "k/2*(x^2 + e*y^2) + k*(x^2 + y^2)^2/L^2",
        "dissipation": "c/2*(x'^2 + y'^2)",
        "constants": constants,
    }
    return _along(mapping, "W", dice.hz, 0.2, 3, dice)


def feedback_loop(dice):
    """An oscillator with a lagging feedback that saturates."""
    constants = {"w": dice.hz, "z": dice.log(0.05, 1), "a": dice.log(0.3, 3) * dice.hz, "L": dice.m}
    equations = {"x''": "-2*z*w*x' - w^2*(x + K*L*tanh(u/L))", "u'": "a*(x - u)"}
    return _along({"equations": equations, "constants": constants}, "K", 1, -2, 4, dice)


def wing(dice):
    """A wing section that plunges and pitches in a steady airflow."""
    coupling, damping = dice.between(0.03, 0.2), dice.pick(0, dice.log(1e-3, 0.1))
    mapping = {
        "mass": {"m": [[1, f"{coupling}*b"], [f"{coupling}*b", "0.24*b^2"]]},
        "damping": {"m*w": [[damping, 0], [0, f"{damping / 4}*b^2"]]},
        "stiffness": {"m*w^2": [[dice.between(0.1, 0.3), 0], [0, "0.24*b^2"]], "m*V^2": [[0, "0.1/b"], [0, -0.03]]},
        "constants": {"m": dice.kg, "b": dice.m, "w": dice.hz},
    }
    return _along(mapping, "V", dice.m * dice.hz, 0.3, 3.5, dice)


MODELS = {
    "own-lagrangian": ("custom", {"model": "lagrangian"}, rotor),
    "own-equations": ("custom", {"model": "equations"}, feedback_loop),
    "own-matrices": ("custom", {"model": "matrices"}, wing),
}
AWKWARD = {}
