"""The field of two primaries, of which m1 may shine, and its five libration points."""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, outer, stack, unstack
from stabcalc.numerics.roots import bracketed
from stabcalc.problems.libration_drag.place import IN_PLANE, Place

# Radiation pressure can move a point almost onto a primary, but for no β that a float can hold as close as these.
_BESIDE_HEAVIER, _BESIDE_LIGHTER = 1e-7, 1e-30


class ThreeBody(Struct, frozen=True, kw_only=True):
    """q is the distance from the heavier primary less 1, the angle about it, and z.

    In these coordinates the weak force along the orbit is the lighter mass times a number of order one. In x and y
    it would be a difference of numbers of order one, and a small mass ratio would be lost in their rounding.
    """

    mass_ratio: Array
    point: str
    beta: Array  # radiation pressure takes this share off m1's pull
    eccentricity: Array
    distance: Array | None  # in metres, where it is known

    @property
    def lighter(self) -> Array:
        return np.asarray(np.minimum(self.mass_ratio, 1 - self.mass_ratio))

    @property
    def flip(self) -> Array:
        """-1 where m2 is the heavier, and the frame is turned half round."""
        return np.where(self.mass_ratio > 0.5, -1.0, 1.0)

    @property
    def side(self) -> Array:
        """-1 where the point is beyond the heavier primary, and its angle counts from there."""
        return {"L2": self.flip, "L3": -self.flip}.get(self.point, np.ones_like(self.flip))

    @property
    def triangular(self) -> bool:
        return self.point in ("L4", "L5")

    @property
    def blown_out(self) -> Array:
        """Where m1 no longer attracts. Every point but L2 falls into it as β reaches 1."""
        return (self.beta >= 1) & (self.point != "L2")

    @property
    def pressures(self) -> tuple[Array, Array]:
        """β of the heavier primary and of the lighter. A point that is blown out is left as it is with none."""
        beta, swapped = np.where(self.blown_out, 0.0, self.beta), self.mass_ratio > 0.5
        return np.where(swapped, 0.0, beta), np.where(swapped, beta, 0.0)

    @property
    def routh_limit(self) -> Array:
        """The lighter mass at which L4's modes meet: 9μ(1 − μ)(4 − r₁²) = 1, with r₁ = (1 − β)^⅓."""
        return np.asarray((1 - np.sqrt(1 - 4 / (9 * (4 - np.cbrt(1 - self.beta) ** 2)))) / 2)

    def at(self, q: Array) -> Place:
        """With m the lighter mass, ρ the distance from the heavier and s the squared distance from the lighter,

        U′ = (1 − m)(ρ²/2 + (1 − β_heavy)/ρ) + m (s/2 + (1 − β_light)/√s) in the plane, but for a constant.
        """
        (delta, angle, z), m, side, flip = unstack(q), self.lighter, self.side, self.flip
        heavy, light = self.pressures
        rho, cos, sin = 1 + delta, side * np.cos(angle), side * np.sin(angle)
        versine, beyond = 2 * side * np.sin(angle / 2) ** 2, delta + (1 - side)
        s = beyond**2 + 2 * rho * versine
        tide_heavy, tide_light = (1 - m) * (1 - heavy) / rho**3, m * (1 - light) * s**-1.5
        dU_ds, ds = (m - tide_light) / 2, stack(2 * (beyond + versine), 2 * rho * sin, 0.0)
        hessian = (0.75 * tide_light / s)[..., None, None] * outer(ds, ds)
        hessian[..., 0, 0] += 1 - m + 2 * tide_heavy + 2 * dU_ds
        hessian[..., 0, 1] = hessian[..., 1, 0] = hessian[..., 0, 1] + 2 * dU_ds * sin
        hessian[..., 1, 1] += 2 * dU_ds * rho * cos
        hessian[..., 2, 2] = -tide_heavy - tide_light
        dU_drho = (1 - m) * (delta * (3 + 3 * delta + delta**2) + heavy) / rho**2

        outward, onward = stack(flip * cos, flip * sin, 0.0), stack(-flip * sin, flip * cos, 0.0)
        bend = np.zeros((*rho.shape, 3, 3, 3))
        bend[..., 0, 1] = bend[..., 1, 0] = onward
        bend[..., 1, 1] = -rho[..., None] * outward
        return Place(
            position=rho[..., None] * outward + stack(-flip * m, 0.0, z),
            tangent=stack(outward, rho[..., None] * onward, 1 - IN_PLANE),
            bend=bend,
            gradient=stack(dU_drho, 0.0, hessian[..., 2, 2] * z) + dU_ds[..., None] * ds,
            hessian=hessian,
        )

    def separations(self, q: Array) -> tuple[Array, Array]:
        """From m1 and from m2."""
        (delta, angle, _), side = unstack(q), self.side
        near, far = 1 + delta, np.sqrt((delta + (1 - side)) ** 2 + 4 * side * (1 + delta) * np.sin(angle / 2) ** 2)
        return np.where(self.flip > 0, near, far), np.where(self.flip > 0, far, near)

    def equilibrium(self) -> tuple[Array, Array]:
        """The drag-free point, and the distance over which the field changes near it."""
        q = self._apex() if self.triangular else self._on_the_line()
        return q, np.minimum(*self.separations(q))

    def _apex(self) -> Array:
        """Each primary is (1 − β)^⅓ away, so the triangle has two sides of 1 and one of that."""
        heavy, light = self.pressures
        delta = np.expm1(np.log1p(-heavy) / 3)
        angle = np.where(light > 0, 2 * np.arcsin(np.cbrt(1 - light) / 2), np.arccos((1 + delta) / 2))
        return stack(delta, self.flip * angle * (1 if self.point == "L4" else -1), 0.0)

    def _on_the_line(self) -> Array:
        """The force along the line has one zero in each stretch. With no pressure, Hill's radius brackets it well."""

        def radial(delta: Array) -> tuple[Array, Array]:
            place = self.at(stack(delta, 0.0, 0.0))
            return place.gradient[..., 0], place.hessian[..., 0, 0]

        way, far, dark = -1 if self.point == "L1" else 1, self.side < 0, self.beta == 0
        hill = way * np.cbrt(self.lighter / 3)
        inner = np.where(far, 0.0, np.where(dark, 0.5 * hill, way * _BESIDE_LIGHTER))
        widest = np.where(far | (way < 0), _BESIDE_HEAVIER - 1, 1.0)
        outermost = np.where(dark, np.where(far, -self.lighter, 1.5 * hill), widest)
        return stack(bracketed(radial, inner, outermost), 0.0, 0.0)
