"""The whole spacecraft, with its booms expanded in modes. Rates are in units of the frame's."""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics import beams
from stabcalc.mechanics.arrays import Array
from stabcalc.problems.flexible_spacecraft.liquid import Liquid, settle
from stabcalc.problems.flexible_spacecraft.parameters import Boom, Craft

# The modes kept for each boom, and the degree of its elements, at each level of refinement.
LEVELS = ((6, 7), (10, 10), (16, 14), (24, 19))


class Pair(Struct, frozen=True):
    """Two opposed booms that bend as one, in modes of unit mass."""

    boom: Boom
    modes: beams.Modes
    squares: Array  # of the frequencies on a fixed hub, with the tension but not the sideways field
    force: Array  # the momentum of each mode when the two bend in step
    moment: Array  # its angular momentum when they bend against each other

    @property
    def norm_bound(self) -> float:
        """The least value of Rubanovskii's functional (3.11) or (8.8): his ν or κ."""
        if not self.boom.area:
            return float(self.squares[0])
        weight = np.eye(len(self.squares)) + self.boom.area / self.boom.length**2 * self.modes.slope_norm
        shift = max(0.0, -2 * self.squares[0])
        size = np.linalg.inv(np.linalg.cholesky(np.diag(self.squares) + shift * weight))
        return float(1 / np.linalg.eigvalsh(size @ weight @ size.T)[-1] - shift)


class Structure(Struct, frozen=True):
    craft: Craft
    level: int
    liquid: Liquid
    pairs: dict[int, Pair]
    mass: float
    moments: Array  # undeformed, with the liquid settled


def pair(craft: Craft, axis: int, count: int, degree: int) -> Pair:
    boom = craft.booms[axis]
    own_mass = boom.line_density * boom.length
    softness = own_mass * boom.length**3 * craft.rate**2 / boom.stiffness
    field, root, tip = -craft.field[axis] * softness, boom.root / boom.length, boom.tip_mass / own_mass
    modes = beams.cantilever(float(field), float(root), float(tip), count, degree)
    size = np.sqrt(2 * own_mass)
    return Pair(boom, modes, modes.squares / softness, size * modes.force, size * boom.length * modes.moment)


def expand(craft: Craft, level: int) -> Structure:
    liquid = settle(craft)
    second = liquid.second_moments + [2 * craft.booms[i].moment if i in craft.booms else 0.0 for i in range(3)]
    mass = float(craft.hub_mass + liquid.mass + sum(2 * boom.mass for boom in craft.booms.values()))
    pairs = {axis: pair(craft, axis, *LEVELS[level]) for axis in craft.booms}
    return Structure(craft, level, liquid, pairs, mass, craft.hub_moments + second[[1, 2, 0]] + second[[2, 0, 1]])
