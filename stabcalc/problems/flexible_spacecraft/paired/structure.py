"""The paper's spacecraft, with its booms expanded in modes. Rates are in units of the frame's."""

import numpy as np
from msgspec import Struct

from stabcalc.numerics import modal
from stabcalc.numerics.arrays import Array
from stabcalc.physics import beams
from stabcalc.problems.flexible_spacecraft.liquid import Liquid
from stabcalc.problems.flexible_spacecraft.parameters import Craft, Pair

# The modes kept for each boom, and the degree of its elements, at each level of refinement.
LEVELS = ((6, 7), (10, 10), (16, 14), (24, 19))


class PairModes(Struct, frozen=True):
    """Two opposed booms that bend as one, in modes of unit mass."""

    pair: Pair
    modes: beams.Modes
    squares: Array  # of the frequencies on a fixed hub, with the tension but not the sideways field
    force: Array  # the momentum of each mode when the two bend in step
    moment: Array  # its angular momentum when they bend against each other

    @property
    def norm_bound(self) -> float:
        """The least value of Rubanovskii's functional (3.11) or (8.8): his ν or κ."""
        if not self.pair.area:
            return float(self.squares[0])
        weight = np.eye(len(self.squares)) + self.pair.area / self.pair.boom.length**2 * self.modes.slope_norm
        shift = max(0.0, -2 * self.squares[0])
        return float(1 / modal.compliances(np.diag(self.squares), weight, shift)[0][0] - shift)


class Structure(Struct, frozen=True, kw_only=True):
    craft: Craft
    level: int
    liquid: Liquid
    pairs: dict[int, PairModes]
    mass: float
    moments: Array  # undeformed, with the liquid settled


def _bent(pair: Pair, rate: float, level: int) -> PairModes:
    (modes, unit), size = pair.boom.modes(rate, *LEVELS[level]), np.sqrt(2 * pair.boom.own_mass)
    moment = pair.root * modes.force + pair.boom.length * modes.moment
    return PairModes(pair, modes, modes.squares * (unit / rate**2), size * modes.force, size * moment)


def expand(craft: Craft, level: int, liquid: Liquid) -> Structure:
    second = liquid.second_moments + [2 * craft.pairs[i].moment if i in craft.pairs else 0.0 for i in range(3)]
    return Structure(
        craft=craft,
        level=level,
        liquid=liquid,
        pairs={axis: _bent(pair, float(craft.rate), level) for axis, pair in craft.pairs.items()},
        mass=float(craft.hub_mass + liquid.mass + sum(2 * pair.boom.mass for pair in craft.pairs.values())),
        moments=craft.hub_inertia.diagonal() + second[[1, 2, 0]] + second[[2, 0, 1]],
    )
