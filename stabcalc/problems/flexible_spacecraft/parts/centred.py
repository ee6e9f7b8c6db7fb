"""The centred tank's liquid as six point masses on springs, for the energy test of a craft with parts.

The points lie in pairs on the axes, and have the liquid's mass and second moments. A shift of all six moves its
centre of mass, and a shear of one pair gives it a product of inertia. Each spring is set so that the mode gives way
exactly as the free surface does, by Rubanovskii's added masses and moments. Their frequencies mean nothing.
"""

import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.problems.flexible_spacecraft.liquid import Liquid
from stabcalc.problems.flexible_spacecraft.parts.part import Part
from stabcalc.problems.flexible_spacecraft.parts.spring import Sliders

_EYE = np.eye(3)
_POINTS = np.vstack([_EYE, -_EYE])


def as_part(liquid: Liquid, field: Array, rate: float, *, frozen: bool) -> Part:
    each, radii = liquid.mass / 6, np.sqrt(3 * liquid.second_moments / liquid.mass)
    modes = []  # how the points move, along which axis, the moment that a unit of it makes, and the surface's own
    for i in range(0 if frozen else 3):
        j, k = (i + 1) % 3, (i + 2) % 3
        if field[i] and liquid.added_mass[i]:
            modes.append((np.ones(6), i, liquid.mass, liquid.added_mass[i]))
        if field[j] != field[k] and liquid.added_moments[i]:
            modes.append((_POINTS[:, j], k, 2 * each * radii[j], liquid.added_moments[i]))
    # A moment μ of the surface holds the energy ½ Ω² μ² / added. The field's own work on the points is taken out.
    springs = [moment**2 / added - field[axis] * each * (moves @ moves) for moves, axis, moment, added in modes]
    motion = np.array([np.outer(moves, _EYE[axis]) for moves, axis, _, _ in modes]).reshape(-1, 6, 3)
    points = Sliders(
        mass=np.full(6, each),
        slack=_POINTS * radii,
        motion=motion.transpose(1, 2, 0),
        stiffness=rate**2 * np.diag(springs),
        damping=np.zeros((len(modes), len(modes))),
        sizes=np.full(len(modes), radii.max()),
    )
    return Part(key="tank", kind="tank", label="the centred liquid", at=np.zeros(3), moving=points)
