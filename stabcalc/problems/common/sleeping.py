"""A symmetric top that spins about the vertical: Beletskii, section 5. Both top problems meet it."""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics.arrays import Array, stack
from stabcalc.problems import analysis as an


class Sleeper(Struct, frozen=True):
    transverse: Array
    axial: Array
    spin: Array
    field_slope: Array  # U′(1): positive when the field rights the top
    torque_scale: Array  # what the field's torque is measured against

    @property
    def critical_spin(self) -> Array:
        """Least spin at which the top sleeps: Beletskii (5.2). Zero if it hangs."""
        toppling = np.maximum(-self.field_slope, 0.0)
        spin: Array = 2 * np.sqrt(self.transverse * toppling) / self.axial
        return spin

    @property
    def fast(self) -> an.Gap:
        spin, critical = np.abs(self.spin), self.critical_spin
        return an.exceeds(spin, critical, np.where(critical > 0, critical, spin))

    @property
    def hangs(self) -> an.Gap:
        return an.exceeds(self.field_slope, 0.0, self.torque_scale)

    @property
    def margin(self) -> Array:
        hangs = self.hangs.margin
        margin: Array = np.where(self.spin == 0, hangs, np.maximum(self.fast.margin, hangs))
        return margin

    @property
    def precession(self) -> Array:
        """The slow and the fast rate at which the axis circles the vertical. Complex where the top falls."""
        half = self.axial * self.spin / (2 * self.transverse)
        product = -self.field_slope / self.transverse
        fast = half + np.where(half < 0, -1, 1) * np.sqrt(half**2 - product + 0j)
        return stack(np.where(fast == 0, 0, product / fast), fast)

    @property
    def eigenvalues(self) -> Array:
        in_body = 1j * (self.precession - self.spin[..., None])
        return np.concatenate([in_body, in_body.conj()], axis=-1)

    def criteria(self, source: str, applies: Array | bool = True) -> tuple[an.Test, ...]:
        spinning = (self.spin != 0) | (self.field_slope < 0)
        return (
            an.Test(
                "sleeping-spin",
                source,
                "necessary-and-sufficient",
                "the spin holds the top upright",
                self.fast,
                "rad/s",
                applies & spinning,
            ),
            an.Test(
                "hanging",
                "Beletskii (5.2)",
                "sufficient",
                "the field rights the top with no spin",
                self.hangs,
                "N m",
                applies,
            ),
        )
