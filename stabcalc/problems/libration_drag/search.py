"""The drag-free equilibria in a file's `search` box."""

from functools import lru_cache

import numpy as np
from msgspec import structs

from stabcalc.dynamics import search
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.system import System
from stabcalc.numerics.arrays import Array, norm, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.libration_drag.parameters import Particle, drag_free_instance

_Numbers = tuple[float, ...]


@lru_cache(maxsize=16)
def _searched(system: System, parameters: tuple[tuple[str, float], ...], near: _Numbers, box: bytes) -> Array:
    """The search is remembered, since the headline, the list, the notes and the figure all need it."""
    instance = Instance(system, {name: np.array([value]) for name, value in parameters}, np.array([near]))
    low, high = np.frombuffer(box).reshape(2, -1)
    return search.search(instance, low, high).x[:, : len(low)]


def equilibria(particle: Particle) -> Array:
    """The coordinates of those that the search finds for a single design, a row each."""
    instance = drag_free_instance(particle)
    parameters = tuple((name, float(value)) for name, value in instance.parameters.items())
    near = tuple(np.nan_to_num(instance.near).tolist())
    return _searched(instance.system, parameters, near, np.array(particle.box, dtype=float).tobytes())


def with_guess(particle: Particle) -> Particle:
    """Where the file gives no `near`, start from the equilibrium in the box that is nearest the origin."""
    if particle.box is None:
        return particle
    near = particle.near.copy()
    for row in np.flatnonzero(np.isnan(near).any(axis=-1)):
        if len(q := equilibria(take(particle, row))):
            near[row] = q[norm(q) <= norm(q).min() * (1 + MARGIN_TOLERANCE)][-1]
    return structs.replace(particle, near=near)
