"""Small systems whose equilibria and bifurcations are known in closed form."""


def equations(rates, constants, **more):
    return {"problem": "custom", "model": "equations", "equations": rates, "constants": constants, **more}


def scalar(rate, a, near=0, **more):
    return equations({"x'": rate}, {"a": a}, near={"x": near}, **more)


WIRE = {
    "problem": "libration-drag",
    "model": "curve",
    "rate": 10,
    "potential": "g*z",
    "curve": {"y": 0, "z": "-sqrt(R^2-x^2)"},
    "constants": {"g": 9.81, "R": 0.2},
    "near": [0.15],
}
LORENZ = equations(
    {"x'": "sigma*(y - x)", "y'": "x*(rho - z) - y", "z'": "x*y - beta*z"},
    {"sigma": 10, "rho": 20, "beta": "8/3"},
    near={"x": 7, "y": 7, "z": 19},
    search={"x": [-30, 30], "y": [-30, 30], "z": [-5, 50]},
)
LORENZ_HOPF = 10 * (10 + 8 / 3 + 3) / (10 - 8 / 3 - 1)
ZIEGLER = {
    "problem": "custom",
    "coordinates": ["a", "b"],
    "kinetic": "(3*a'^2 + 2*a'*b'*cos(a - b) + b'^2)/2",
    "potential": "(a^2 + (b - a)^2)/2",
    "forces": {"a": "P*sin(a - b)"},
    "constants": {"P": 1.8},
}
