"""Rows of the speed table: a user's own system."""

import json
import sys

from benchmarks.rows.row import FLOOR, STABCALC, Row, map_row, query_row, sweep

# A thirtieth as many points of the Ince-Strutt chart as the map has, as one would script them.
SOLVE_IVP = """
import numpy as np
from scipy.integrate import solve_ivp

def rates(t, x, a, q):
    k = a - 2 * q * np.cos(2 * t)
    return [x[2], x[3], -k * x[0], -k * x[1]]

for a in np.linspace(-3, 10, 60):
    for q in np.linspace(0, 5, 50):
        run = solve_ivp(rates, (0, np.pi), [1, 0, 0, 1], "DOP853", args=(a, q), rtol=1e-9, atol=1e-9)
        abs(run.y[0, -1] + run.y[3, -1]) > 2
"""


def chain(count):
    """A chain of equal pendulums, with the place of each bob defined from that of the one above."""
    define = {}
    for i in range(count):
        define[f"x{i}"] = f"{f'x{i - 1} + ' * bool(i)}l*sin(q{i})"
        define[f"y{i}"] = f"{f'y{i - 1} ' * bool(i)}- l*cos(q{i})"
    return {
        "problem": "custom",
        "coordinates": [f"q{i}" for i in range(count)],
        "define": define,
        "kinetic": " + ".join(f"m/2*(x{i}'^2 + y{i}'^2)" for i in range(count)),
        "potential": " + ".join(f"m*g*y{i}" for i in range(count)),
        "constants": {"m": 1, "l": 0.5, "g": 9.81},
    }


def rows(folder):
    for example in ("ziegler", "double-pendulum", "bicycle", "kapitza"):
        yield query_row(example, 1.5)
    path = f"{folder}/chain.json"

    def write():
        with open(path, "w") as file:
            json.dump(chain(10), file)

    yield Row("Query, a chain of ten pendulums", [STABCALC, "custom", path], "the imports", FLOOR, 4, 7, prepare=write)
    yield map_row("ziegler", "constants.P=0.1:3", "constants.c=0:1", side=100, limit=5)
    yield map_row("lorenz", "constants.rho=2:40", "constants.sigma=5:15", side=100, limit=5)
    chart = sweep("mathieu", "constants.a=-3:10", "constants.q=0:5", (300, 300), "--jobs", "1")
    loop = [sys.executable, "-c", SOLVE_IVP]
    yield Row("300 x 300 Mathieu chart, one core", chart, "3,000 `solve_ivp` points", loop, 1, repeats=1, one_core=True)
