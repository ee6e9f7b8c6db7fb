"""Roll and yaw on a circular orbit, for a nadir-pointing body and for a spinner alike.

With time in radians of orbit and each angle scaled by the root of its moment, ẍ + g ẏ + k₁x = 0 and ÿ − g ẋ + k₂y = 0.
"""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import spectra
from stabcalc.model.criteria import Inequality, Rule, Test, exceeds, loosest, reverse, tightest
from stabcalc.numerics.arrays import Array, Numbers
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE

SAME_SIGN = Rule(
    id="roll-yaw",
    title="the roll and yaw stiffnesses have the same sign",
    source="roll-yaw quartic",
    kind="necessary",
    unit="kg m^2",
)
GYROSCOPIC = Rule(
    id="gyroscopic",
    title="the gyroscopic coupling stabilises two negative stiffnesses",
    source="roll-yaw quartic",
    kind="necessary",
    unit="rad/s",
)


class RollYaw(Struct, frozen=True, kw_only=True):
    roll: Inequality  # the roll stiffness is positive
    yaw: Inequality
    coupling: Inequality  # the gyroscopic coupling can stabilise two negative stiffnesses
    eigenvalues: Array  # the slower pair first
    error_bound: Array
    frequencies_squared: tuple[Array, Array]  # that roll and yaw would have with no coupling

    @property
    def energy_margin(self) -> Array:
        return np.asarray(np.minimum(self.roll.margin, self.yaw.margin))

    @property
    def margin(self) -> Array:
        held = np.minimum(-np.maximum(self.roll.margin, self.yaw.margin), self.coupling.margin)
        return np.asarray(np.maximum(self.energy_margin, held))

    def criteria(self) -> tuple[Test, ...]:
        negative = tightest(reverse(self.roll), reverse(self.yaw))
        same_sign = loosest(tightest(self.roll, self.yaw), negative)
        return SAME_SIGN.on(same_sign), GYROSCOPIC.on(self.coupling, applies=negative.margin > 0)

    def modes(self) -> list[str]:
        """Name one design's modes. Roll and yaw have energies as |λ² + k₂| to |λ² + k₁|."""
        k1, k2 = map(float, self.frequencies_squared)
        shares = ((abs(root**2 + k2), abs(root**2 + k1)) for root in self.eigenvalues.tolist())
        return ["roll" if roll > 2 * yaw else "yaw" if yaw > 2 * roll else "roll and yaw" for roll, yaw in shares]


def stiffnesses(Ix: Array, Iy: Array, Iz: Array, bias: Numbers, aero_stiffness: Numbers = 0.0) -> tuple[Array, Array]:
    """The roll and yaw stiffnesses divided by n², as `aero_stiffness` is. `bias` is the stored momentum over n."""
    return 4 * (Iy - Iz) + bias, Iy - Ix + bias + aero_stiffness


def roll_yaw(Ix: Array, Iy: Array, Iz: Array, bias: Array, n: Array, aero_stiffness: Numbers = 0.0) -> RollYaw:
    kx, kz = stiffnesses(Ix, Iy, Iz, bias, aero_stiffness)
    k1, k2, g = kx / Ix, kz / Iz, (Ix + Iz - Iy - bias) / np.sqrt(Ix * Iz)
    roots, each = spectra.gyroscopic(k1, k2, g), np.asarray(n)[..., None]
    lateral = RollYaw(
        roll=exceeds(Iy + bias / 4, Iz, branch="roll"),
        yaw=exceeds(Iy + bias + aero_stiffness, Ix, branch="yaw"),
        coupling=exceeds(n * np.abs(g), n * spectra.least_coupling(k1, k2)),
        eigenvalues=roots * each,
        error_bound=np.zeros_like(roots.real),
        frequencies_squared=(n * n * k1, n * n * k2),
    )
    # The error bound takes a fifth of a map's time, and matters only where a mode grows while the margin holds.
    if not np.any((lateral.margin >= -MARGIN_TOLERANCE) & (roots.real.max(axis=-1) > 0)):
        return lateral
    terms = 4 * Iz / Ix + np.abs(k1), Ix / Iz + np.abs(k2)
    return structs.replace(lateral, error_bound=spectra.gyroscopic_error_bound(roots, k1, k2, g, terms) * each)
