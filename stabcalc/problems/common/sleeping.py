"""A symmetric top that spins about the vertical: Beletskii, section 5. Both top problems meet it."""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.spectra import STIFFNESS_TOLERANCE
from stabcalc.model.criteria import Inequality, Rule, Test, exceeds
from stabcalc.numerics.arrays import Array, Mask, stack
from stabcalc.phrases import figure, rpm

SLEEPING_SPIN = Rule(
    id="sleeping-spin",
    title="the spin holds the top upright",
    source="Beletskii (5.3)",
    kind="necessary-and-sufficient",
    unit="rad/s",
)
HANGING = Rule(
    id="hanging", title="the field rights the top with no spin", source="Beletskii (5.2)", kind="sufficient", unit="N m"
)


class Sleeper(Struct, frozen=True):
    transverse: Array  # A
    axial: Array  # C
    spin: Array  # r₀
    field_slope: Array  # U′(1): positive when the field rights the top
    torque_scale: Array  # what the field's torque is measured against

    @property
    def critical_spin(self) -> Array:
        """The least spin at which the top sleeps: Beletskii (5.2). Zero if it hangs."""
        toppling = np.maximum(-self.field_slope, 0.0)
        spin: Array = 2 * np.sqrt(self.transverse * toppling) / self.axial
        return spin

    @property
    def fast(self) -> Inequality:
        spin, critical = np.abs(self.spin), self.critical_spin
        return exceeds(spin, critical, np.where(critical > 0, critical, spin))

    @property
    def hangs(self) -> Inequality:
        return exceeds(self.field_slope, 0.0, self.torque_scale)

    @property
    def margin(self) -> Array:
        hangs = self.hangs.margin
        return np.where(self.spin == 0, hangs, np.maximum(self.fast.margin, hangs))

    @property
    def precession(self) -> Array:
        """The slow and the fast root of A p² − C r₀ p − U′(1) = 0. Complex where the top falls."""
        half = self.axial * self.spin / (2 * self.transverse)
        product = -self.field_slope / self.transverse
        fast = half + np.where(half < 0, -1, 1) * np.sqrt(half**2 - product + 0j)
        return stack(np.where(fast == 0, 0, product / fast), fast)

    @property
    def eigenvalues(self) -> Array:
        """The precession as the spinning body sees it."""
        in_body = 1j * (self.precession - self.spin[..., None])
        return np.concatenate([in_body, in_body.conj()], axis=-1)

    @property
    def error_bound(self) -> Array:
        """The growth rate is √(−U′(1)/A − (C r₀/2A)²), and a marginal criterion leaves this under the root."""
        error_bound: Array = np.sqrt(
            STIFFNESS_TOLERANCE * np.maximum(np.abs(self.field_slope), self.torque_scale) / self.transverse
        )
        return error_bound[..., None]

    @property
    def modes(self) -> list[str]:
        """Name what moves in each mode of one top. In the body, the slow precession can be the quicker."""
        circles = self.spin != 0 and not self.precession.imag.any()
        return ["precession, in body axes", "nutation, in body axes"] * 2 if circles else ["tilt"] * 4

    def criteria(self, rule: Rule = SLEEPING_SPIN, applies: Mask = True) -> tuple[Test, Test]:
        spinning = (self.spin != 0) | (self.field_slope < 0)
        return rule.on(self.fast, applies=applies & spinning), HANGING.on(self.hangs, applies=applies)


def damping_sentence(excess: float, field_slope: float) -> str:
    """For a spin about a principal axis that damping would destabilise, say at which spins it would not.

    The energy is least where excess · r² + U′(1) > 0, with `excess` the moment about that axis less the greater of
    the other two.
    """
    if min(excess, field_slope) >= 0:
        return "Internal damping neither stabilises nor destabilises it, to first order."
    if max(excess, field_slope) <= 0:
        return "It does not survive internal damping at any spin."
    limit, side = np.sqrt(-field_slope / excess), "exceed" if excess > 0 else "stay under"
    return f"To survive internal damping, the spin must {side} {figure(limit)} rad/s ({rpm(limit)})."
