"""What moves in each root of the closed loop, from participation factors.

The factor of a state in a mode is the product of its entries in the left and right eigenvectors, which does not depend
on the states' units (Pérez-Arriaga, Verghese and Schweppe, IEEE Trans. PAS 101, 1982).
"""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.feedback import closed_matrix
from stabcalc.numerics.arrays import Array, diagonal, norm
from stabcalc.numerics.tolerances import REPORTED_PRECISION
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.analysis import Solution
from stabcalc.problems.flexible_spacecraft.axes import renamed
from stabcalc.problems.flexible_spacecraft.control import plant
from stabcalc.problems.flexible_spacecraft.summary import listed

_ORDER = 10  # of the Padé approximant whose eigenvectors stand for the true ones
_SHARED = 0.5  # of the greatest share in a mode: whatever has more is named too


class Mode(Struct, frozen=True):
    name: str
    axis: str  # of the loop that takes the greatest part in it
    is_flexible: bool


def _axis_name(solution: Solution, axis: int) -> str:
    return renamed(solution.assembly.axes, AXES[axis])


def _hub_name(solution: Solution, root: complex, moving: list[int]) -> str:
    """A rotor joins two axes in a slow precession and a fast nutation, on either side of its own frequency."""
    momentum, moments = solution.linearised.momentum, diagonal(solution.linearised.inertia)
    nutation = np.sqrt(momentum**2 @ moments / moments.prod())
    across = len(moving) > 1 and np.abs(momentum[moving]).min() < norm(momentum) / 2
    if across and root.imag and nutation > abs(root) / 10:
        return "nutation" if abs(root) > 0.9 * nutation and abs(root.imag) > nutation / 2 else "precession"
    if solution.assembly.model == "orbit":
        return listed(("roll", "pitch", "yaw")[axis] for axis in moving)
    return f"{listed(_axis_name(solution, axis) for axis in moving)} attitude"


def named(solution: Solution, roots: Array) -> list[Mode]:
    """Name each of one design's roots."""
    controller, assembly = plant.controller_of(solution), solution.assembly
    order, count, rates = _ORDER * bool(controller.delay[0]), 3 + assembly.count, solution.linearised.mass.shape[-1]
    values, right = np.linalg.eig(closed_matrix(plant.plant_of(solution), controller, order)[0])
    try:
        factors = np.abs(right * np.linalg.inv(right).T)
    except np.linalg.LinAlgError:  # a free axis has a double root with one eigenvector
        factors = np.abs(right)
    positions, velocities, integrating, rest = np.split(factors, np.cumsum([count, rates, len(controller.integrating)]))
    velocities[:count] += positions
    stages = rest.reshape(-1, 3, len(values))
    filtering = len(stages) - order
    by_axis = {
        "attitude": velocities[:3],
        "integrator": np.eye(3)[:, controller.integrating] @ integrating,
        "filter": stages[:filtering].sum(axis=0),
        "delay": stages[filtering:].sum(axis=0),
    }
    owners = assembly.owners()
    by_part = np.array([velocities[3:][span].sum(axis=0) for _, span in owners]).reshape(len(owners), len(values))
    modes = []
    for root in roots.tolist():
        # A repeated root has one eigenvector for each of its copies, and each copy takes the next.
        distances = np.abs(values - root)
        i = int(np.nanargmin(distances)) if np.isfinite(distances).any() else 0
        values = (
            np.where(np.arange(len(values)) == i, np.nan, values)
            if np.nanmin(distances, initial=np.inf) < REPORTED_PRECISION * abs(root) or root == 0
            else values
        )
        kind = max(by_axis, key=lambda name: by_axis[name][:, i].sum())
        shares, parts = by_axis[kind][:, i], by_part[:, i]
        axis = _axis_name(solution, int(sum(by_axis.values(), np.zeros((3, len(values))))[:, i].argmax()))
        if is_flexible := bool(parts.sum() > _SHARED * shares.sum()):
            name = listed(
                (owners[j][0].label.removeprefix("the ") for j in np.flatnonzero(parts >= _SHARED * parts.max())), 2
            )
        else:
            moving = np.flatnonzero(shares >= _SHARED / 2 * np.nanmax(shares)).tolist() or [0, 1, 2]
            names = listed(_axis_name(solution, each) for each in moving)
            name = _hub_name(solution, root, moving) if kind == "attitude" else f"{names} {kind}"
        modes.append(Mode(name, axis, is_flexible))
    return modes
