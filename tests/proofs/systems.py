"""Designs for the tests of `prove`."""

import numpy as np

DEGENERATE, THREE_TO_ONE, TWO_TO_ONE = 0.01091366767720066, 0.013516016022452544, 0.024293897142052302
TOP = {"problem": "vertical-top", "inertia": [5, 4, 2], "mass": 1, "centre_of_mass": [0, 0, 0.5], "spin": 6}
THREE_BODY = "((x' - y)^2 + (y' + x)^2)/2 + (1 - mu)/sqrt((x + mu)^2 + y^2) + mu/sqrt((x - 1 + mu)^2 + y^2)"
# The quadratic terms of gyroscopic systems whose frequencies are 2 and 1, 3 and 1, and 2.39 and 1.02.
AT_TWO = "(x'^2 + y'^2)/2 + 1.5*(x*y' - y*x') + x^2 + y^2"
AT_THREE = "(x'^2 + y'^2)/2 + 2*(x*y' - y*x') + 1.5*(x^2 + y^2)"
DETUNED = "(x'^2 + y'^2)/2 + 1.7*(x*y' - y*x') + x^2 + 1.4*y^2"


def lagrangian(text, coordinates="xy", **keys):
    return {"problem": "custom", "coordinates": list(coordinates), "lagrangian": text, **keys}


def equations(rates, **keys):
    return {"problem": "custom", "model": "equations", "equations": rates, **keys}


def l4(mass_ratio, **keys):
    return {"problem": "libration-drag", "mass_ratio": mass_ratio, **keys}


def planar_l4(mu):
    return lagrangian(THREE_BODY, constants={"mu": mu}, near={"x": 0.5 - mu, "y": 0.75**0.5})


def deprit(mu):
    """Arnold's determinant at L4 in closed form (Deprit and Deprit-Bartholomé, 1967)."""
    g = 27 * mu * (1 - mu) / 4
    return (644 * g**2 - 541 * g + 36) / (16 * (1 - 4 * g) * (4 - 25 * g))


def in_random_coordinates(text, origin, seed, **keys):
    """Return a Lagrangian in x and y after a random nonlinear change of coordinates, and a random change of gauge."""
    generator = np.random.default_rng(seed)
    angle, (a, b) = generator.uniform(0, 6), generator.uniform(0.3, 3, 2)
    linear = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) * [a, b]

    def higher():
        return " + ".join(f"({generator.uniform(-1, 1)})*{term}" for term in ("u^2", "u*v", "v^2", "u^3", "u*v^2"))

    define = {x: f"{x0} + ({c})*u + ({d})*v + {higher()}" for x, x0, (c, d) in zip("xy", origin, linear, strict=True)}
    return lagrangian(f"{text} + gauge'", "uv", define=define | {"gauge": higher()}, **keys)
