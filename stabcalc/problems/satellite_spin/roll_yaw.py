"""Roll and yaw on a circular orbit, for a nadir-pointing body and for a spinner alike."""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics import spectra
from stabcalc.mechanics.arrays import Array
from stabcalc.problems import analysis as an

SOURCE = "roll-yaw quartic"


class RollYaw(Struct, frozen=True):
    roll: an.Gap  # the roll stiffness is positive
    yaw: an.Gap
    coupling: an.Gap  # the gyroscopic coupling can hold two negative stiffnesses
    margin: Array
    eigenvalues: Array

    @property
    def energy_margin(self) -> Array:
        least: Array = np.minimum(self.roll.margin, self.yaw.margin)
        return least

    def criteria(self) -> tuple[an.Test, ...]:
        negative = an.tightest(an.reverse(self.roll), an.reverse(self.yaw))
        same_sign = an.loosest(an.tightest(self.roll, self.yaw), negative)
        return (
            an.Test(
                "roll-yaw", SOURCE, "necessary", "the roll and yaw stiffnesses have the same sign", same_sign, "kg m^2"
            ),
            an.Test(
                "gyroscopic",
                SOURCE,
                "necessary",
                "the coupling holds two negative stiffnesses",
                self.coupling,
                "rad/s",
                negative.margin > 0,
            ),
        )


def stiffnesses(Ix: Array, Iy: Array, Iz: Array, bias: Array) -> tuple[Array, Array]:
    """Roll and yaw stiffness over n². `bias` is the stored momentum over the orbit rate n."""
    return 4 * (Iy - Iz) + bias, Iy - Ix + bias


def roll_yaw(Ix: Array, Iy: Array, Iz: Array, bias: Array, n: Array) -> RollYaw:
    kx, kz = stiffnesses(Ix, Iy, Iz, bias)
    first, second, g = kx / Ix, kz / Iz, (Ix + Iz - Iy - bias) / np.sqrt(Ix * Iz)
    roll, yaw = an.exceeds(Iy + bias / 4, Iz), an.exceeds(Iy + bias, Ix)
    coupling = an.exceeds(n * np.abs(g), n * spectra.least_coupling(first, second))
    held = np.minimum(-np.maximum(roll.margin, yaw.margin), coupling.margin)
    margin = np.maximum(np.minimum(roll.margin, yaw.margin), held)
    return RollYaw(roll, yaw, coupling, margin, spectra.gyroscopic(first, second, g) * np.asarray(n)[..., None])
