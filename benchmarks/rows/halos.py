"""Rows of the speed table: periodic orbits. The row against heyoka runs only where that is installed."""

import sys
from importlib.util import find_spec

from benchmarks.rows.row import Row, call, query_row

# The same halo as one would script it: single shooting at a fixed period, and then the monodromy matrix.
HEYOKA = """
import heyoka as hy
import numpy as np

mu, period = 0.01215058560962404, 3.2611173360604773
state = np.array([1.1589028132163817, 0, 0.12741504635570253, 0, -0.20997144894179126, 0])
x, y, z, vx, vy, vz = hy.make_vars("x", "y", "z", "vx", "vy", "vz")
a = (1 - mu) * ((x + mu) ** 2 + y**2 + z**2) ** -1.5
b = mu * ((x - 1 + mu) ** 2 + y**2 + z**2) ** -1.5
equations = [(x, vx), (y, vy), (z, vz), (vx, 2 * vy + x - a * (x + mu) - b * (x - 1 + mu))]
equations += [(vy, y - 2 * vx - (a + b) * y), (vz, -(a + b) * z)]
integrator = hy.taylor_adaptive(hy.var_ode_sys(equations, hy.var_args.vars), list(state), compact_mode=True)

def flow(duration):
    integrator.time, integrator.state[:] = 0, [*state, *np.eye(6).ravel()]
    integrator.propagate_until(duration)
    return integrator.state[:6], integrator.state[6:].reshape(6, 6)

for _ in range(3):
    end, transition = flow(period / 2)
    state[::2] -= np.linalg.solve(transition[1::2, ::2], end[1::2])
largest = np.abs(np.linalg.eigvals(flow(period)[1])).max()
print((largest + 1 / largest) / 2)
"""


def rows(folder):
    yield query_row("catalogue-halo", 3, what="a halo from its state")
    if find_spec("heyoka"):
        script = [sys.executable, "-c", HEYOKA]
        yield Row("A halo from its state", call(None, "catalogue-halo"), "a heyoka script", script, 1, repeats=7)
    for example in ("gateway", "sun-earth-halo", "distant-retrograde"):
        yield query_row(example, 8)
    yield query_row("van-der-pol", 3)
    catalogue = call("sweep", "gateway", "--vary", "orbit.period=1.4:3.4:200", "--output", f"{folder}/halos.csv")
    yield Row("A catalogue of 200 halos", catalogue, "its query", call(None, "gateway"), 3, repeats=5)
