"""The field of two primaries, of which m1 may shine, and its five libration points."""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, outer, stack, unstack
from stabcalc.numerics.roots import bracketed
from stabcalc.problems.libration_drag import equations

# Radiation pressure can move a point almost onto a primary, but for no β that a float can hold as close as these.
_BESIDE_HEAVIER, _BESIDE_LIGHTER = 1e-7, 1e-30


class ThreeBody(Struct, frozen=True, kw_only=True):
    """The primaries and the chosen point. Coordinates q are those of `equations.polar`."""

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
        """The sign of the polar frame, which is -1 where m2 is the heavier and the frame is turned half round."""
        return np.where(self.mass_ratio > 0.5, -1.0, 1.0)

    @property
    def side(self) -> Array:
        """The side of the point, which is -1 where it is beyond the heavier primary and its angle counts from there."""
        return {"L2": self.flip, "L3": -self.flip}.get(self.point, np.ones_like(self.flip))

    @property
    def triangular(self) -> bool:
        return self.point in ("L4", "L5")

    @property
    def blown_out(self) -> Array:
        """Whether m1 no longer attracts. Every point but L2 falls into it as β reaches 1."""
        return (self.beta >= 1) & (self.point != "L2")

    @property
    def pressures(self) -> tuple[Array, Array]:
        """The β of the heavier primary and that of the lighter. Both are zero for a point that is blown out."""
        beta, swapped = np.where(self.blown_out, 0.0, self.beta), self.mass_ratio > 0.5
        return np.where(swapped, 0.0, beta), np.where(swapped, beta, 0.0)

    @property
    def routh_limit(self) -> Array:
        """The lighter mass at which L4's modes meet: 9μ(1 − μ)(4 − r₁²) = 1, with r₁ = (1 − β)^⅓."""
        return np.asarray((1 - np.sqrt(1 - 4 / (9 * (4 - np.cbrt(1 - self.beta) ** 2)))) / 2)

    @property
    def parameters(self) -> dict[str, Array]:
        """The parameters of the three-body equations, in any of their coordinates."""
        values = {
            equations.MASS_RATIO: self.mass_ratio,
            equations.BETA: self.beta,
            equations.ECCENTRICITY: self.eccentricity,
            equations.LIGHTER: self.lighter,
            equations.FLIP: self.flip,
            equations.SIDE: self.side,
        } | dict(zip((equations.HEAVIER_BETA, equations.LIGHTER_BETA), self.pressures, strict=True))
        return {symbol.name: value for symbol, value in values.items()}

    def in_the_plane(self, q: Array) -> tuple[Array, Array, Array, Array, Array]:
        """Return the position, its derivatives, and the force function with its gradient and Hessian, where z = 0.

        This closed form of `equations.polar` is a fast path: tracing that would add a tenth to a query's time.
        """
        (delta, angle, _), m, side, flip = unstack(q), self.lighter, self.side, self.flip
        heavy, light = self.pressures
        rho, cos, sin = 1 + delta, side * np.cos(angle), side * np.sin(angle)
        versine, beyond = 2 * side * np.sin(angle / 2) ** 2, delta + (1 - side)
        s = beyond**2 + 2 * rho * versine
        from_heavy, from_light = (1 - m) * (1 - heavy) / rho**3, m * (1 - light) * s**-1.5
        far = (1 - heavy) * delta**2 * (3 + delta) / rho + heavy * delta * (2 + delta)
        dU_drho = (1 - m) * (delta * (3 + 3 * delta + delta**2) + heavy) / rho**2
        dU_ds, ds = (m - from_light) / 2, stack(2 * (beyond + versine), 2 * rho * sin, 0.0)
        hessian = (0.75 * from_light / s)[..., None, None] * outer(ds, ds)
        hessian[..., 0, 0] += 1 - m + 2 * from_heavy + 2 * dU_ds
        hessian[..., 0, 1] = hessian[..., 1, 0] = hessian[..., 0, 1] + 2 * dU_ds * sin
        hessian[..., 1, 1] += 2 * dU_ds * rho * cos
        hessian[..., 2, 2] = -from_heavy - from_light
        outward, onward = stack(flip * cos, flip * sin, 0.0), stack(-flip * sin, flip * cos, 0.0)
        return (
            rho[..., None] * outward - stack(flip * m, 0.0, 0.0),
            stack(outward, rho[..., None] * onward, np.eye(3)[2]),
            ((1 - m) * far + m * s) / 2 + from_light * s,
            stack(dU_drho, 0.0, 0.0) + dU_ds[..., None] * ds,
            hessian,
        )

    def jacobi(self, force_function: Array) -> Array:
        """Jacobi's constant at rest, as JPL defines it, from the force function of `equations.polar`."""
        return np.asarray(2 * force_function + (1 - self.lighter) * (3 - 2 * self.pressures[0] - self.lighter))

    def separations(self, q: Array) -> tuple[Array, Array]:
        """Return the distances from m1 and from m2."""
        (delta, angle, _), side = unstack(q), self.side
        near, far = 1 + delta, np.sqrt((delta + (1 - side)) ** 2 + 4 * side * (1 + delta) * np.sin(angle / 2) ** 2)
        return np.where(self.flip > 0, near, far), np.where(self.flip > 0, far, near)

    def equilibrium(self) -> tuple[Array, Array]:
        """Return the drag-free point, and the distance over which the field changes near it."""
        q = self._triangular_point() if self.triangular else self._collinear_point()
        return q, np.minimum(*self.separations(q))

    def _triangular_point(self) -> Array:
        """Each primary is (1 − β)^⅓ away, so the triangle has two sides of 1 and one of that."""
        heavy, light = self.pressures
        delta = np.expm1(np.log1p(-heavy) / 3)
        angle = np.where(light > 0, 2 * np.arcsin(np.cbrt(1 - light) / 2), np.arccos((1 + delta) / 2))
        return stack(delta, self.flip * angle * (1 if self.point == "L4" else -1), 0.0)

    def _collinear_point(self) -> Array:
        """The force along the line has one zero in each stretch. With no pressure, Hill's radius brackets it well."""

        def radial(delta: Array) -> tuple[Array, Array]:
            *_, gradient, hessian = self.in_the_plane(stack(delta, 0.0, 0.0))
            return gradient[..., 0], hessian[..., 0, 0]

        sense, far, no_pressure = -1 if self.point == "L1" else 1, self.side < 0, self.beta == 0
        hill_radius = sense * np.cbrt(self.lighter / 3)
        inner = np.where(far, 0.0, np.where(no_pressure, 0.5 * hill_radius, sense * _BESIDE_LIGHTER))
        widest = np.where(far | (sense < 0), _BESIDE_HEAVIER - 1, 1.0)
        outermost = np.where(no_pressure, np.where(far, -self.lighter, 1.5 * hill_radius), widest)
        return stack(bracketed(radial, inner, outermost), 0.0, 0.0)
