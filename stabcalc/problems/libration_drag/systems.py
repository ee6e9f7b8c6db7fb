"""Where the particle can be, and the force function there, in each model's own coordinates q."""

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Function
from stabcalc.mechanics.arrays import Array, defined, norm, outer, solve, stack, take, times, unstack
from stabcalc.mechanics.roots import bracketed

IN_PLANE = np.array([1.0, 1.0, 0.0])


class Place(Struct, frozen=True):
    position: Array  # x, y, z
    tangent: Array  # ∂position/∂q
    bend: Array  # ∂²position/∂q²
    gradient: Array  # of U′, the force function with its centrifugal part: Ivanov (1.2)
    hessian: Array


class ThreeBody(Struct, frozen=True):
    """q is the distance from the heavier primary less 1, the angle about it, and z.

    In these coordinates the weak force along the orbit is the lighter mass times a number of order one. In x and y
    it would be a difference of numbers of order one, and a small mass ratio would be lost in their rounding.
    """

    mass_ratio: Array
    point: str

    @property
    def lighter(self) -> Array:
        lighter: Array = np.minimum(self.mass_ratio, 1 - self.mass_ratio)
        return lighter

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

    def at(self, q: Array) -> Place:
        (delta, angle, z), m, side = unstack(q), self.lighter, self.side
        rho, cos, sin = 1 + delta, side * np.cos(angle), side * np.sin(angle)
        versine, beyond = 2 * side * np.sin(angle / 2) ** 2, delta + (1 - side)
        # U′ = (1 − m)(ρ²/2 + 1/ρ) + m (s/2 + 1/√s) in the plane, with s the squared distance from the lighter one.
        s = beyond**2 + 2 * rho * versine
        slope, curvature = m * (1 - s**-1.5) / 2, 0.75 * m * s**-2.5
        ds = stack(2 * (beyond + versine), 2 * rho * sin, 0.0)
        hessian = curvature[..., None, None] * outer(ds, ds)
        hessian[..., 0, 0] += (1 - m) * (1 + 2 / rho**3) + 2 * slope
        hessian[..., 0, 1] = hessian[..., 1, 0] = hessian[..., 0, 1] + 2 * slope * sin
        hessian[..., 1, 1] += 2 * slope * rho * cos
        hessian[..., 2, 2] = -(1 - m) / rho**3 - m * s**-1.5
        own = stack((1 - m) * delta * (3 + 3 * delta + delta**2) / rho**2, 0.0, hessian[..., 2, 2] * z)

        outward, onward = stack(self.flip * cos, self.flip * sin, 0.0), stack(-self.flip * sin, self.flip * cos, 0.0)
        bend = np.zeros((*rho.shape, 3, 3, 3))
        bend[..., 0, 1] = bend[..., 1, 0] = onward
        bend[..., 1, 1] = -rho[..., None] * outward
        return Place(
            position=rho[..., None] * outward + stack(-self.flip * m, 0.0, z),
            tangent=stack(outward, rho[..., None] * onward, 1 - IN_PLANE),
            bend=bend,
            gradient=own + slope[..., None] * ds,
            hessian=hessian,
        )

    def equilibrium(self) -> tuple[Array, Array]:
        """The drag-free point, and the distance over which the field changes near it."""
        if self.triangular:
            return stack(0.0, self.flip * np.pi / (3 if self.point == "L4" else -3), 0.0), np.ones_like(self.flip)

        def radial(delta: Array) -> tuple[Array, Array]:
            place = self.at(stack(delta, 0.0, 0.0))
            return place.gradient[..., 0], place.hessian[..., 0, 0]

        hill, far = np.cbrt(self.lighter / 3) * (-1 if self.point == "L1" else 1), self.side < 0
        delta = bracketed(radial, np.where(far, -self.lighter, 0.5 * hill), np.where(far, 0.0, 1.5 * hill))
        return stack(delta, 0.0, 0.0), np.where(far, 1.0, np.abs(delta))


class Written(Struct, frozen=True):
    """q is x, y and z, less those that a surface or a curve gives as formulas."""

    rate: Array
    potential: Function
    constraints: tuple[Function, ...]
    near: Array

    def at(self, q: Array) -> Place:
        free = q.shape[-1]
        jets = [constraint.jet(*unstack(q)) for constraint in self.constraints]
        position = stack(*unstack(q), *(jet[0] for jet in jets))
        tangent, bend = np.zeros((*q.shape[:-1], 3, free)), np.zeros((*q.shape[:-1], 3, free, free))
        tangent[..., :free, :] = np.eye(free)
        for i, (_, slope, curvature) in enumerate(jets, free):
            tangent[..., i, :], bend[..., i, :, :] = slope, curvature
        _, gradient, hessian = self.potential.jet(*unstack(position))
        whirl = self.rate[..., None] ** 2 * IN_PLANE
        force, stiffness = whirl * position - gradient, whirl[..., None] * np.eye(3) - hessian
        along = tangent.swapaxes(-1, -2)
        curved = np.einsum("...a,...aij->...ij", force, bend)
        return Place(position, tangent, bend, times(along, force), along @ stiffness @ tangent + curved)

    def equilibrium(self) -> tuple[Array, Array]:
        """The drag-free point that damped Newton steps reach from `near`, or NaN, and the size of the system."""
        q, found = self.near.copy(), np.zeros(len(self.near), dtype=bool)
        live, size, last = np.arange(len(q)), norm(self.near), np.full(len(q), np.inf)
        flats = np.full(len(q), np.inf)
        for _ in range(150):
            system = take(self, live)
            place = system.at(q[live])
            step, balanced, flat = _newton_step(place, np.maximum(size[live], norm(q[live])))
            length = norm(step) / np.maximum(np.maximum(size[live], norm(q[live])), 1e-300)
            done = (length <= 1e-15) | ((length <= 1e-8) & (length >= last[live]))
            # A direction that went flat during long strides is a force fading away, not a balance.
            faded = (flat > flats[live]) & (last[live] > 1e-3)
            found[live[done & balanced & ~faded]] = True
            for _ in range(25):
                worse = ~(norm(system.at(q[live] + step).gradient) < norm(place.gradient)) & (length > 1e-8)
                if not worse.any():
                    break
                step[worse] /= 2
            q[live] += step
            size[live] = np.where(size[live] > 0, size[live], norm(step))
            last[live], flats[live] = length, flat
            live = live[~done & ~faded & ~worse & np.isfinite(length)]
            if not len(live):
                break
        size = np.maximum(np.maximum(size, norm(q)), norm(self.at(q).position * IN_PLANE))
        return np.where(found[:, None], np.where(np.abs(q) > 1e-15 * size[:, None], q, 0.0), np.nan), np.where(
            size > 0, size, 1.0
        )


def _newton_step(place: Place, size: Array) -> tuple[Array, Array, Array]:
    """A step that leaves flat directions alone, whether the force along those is zero, and how many there are."""
    smooth = defined(place.hessian)
    hessian = np.where(smooth[:, None, None], place.hessian, 0.0)
    inverse = np.linalg.pinv(hessian, 1e-14, hermitian=True)
    step = np.where(smooth[:, None], -times(inverse, place.gradient), np.nan)
    flat = np.rint(step.shape[-1] - np.trace(inverse @ hessian, axis1=-2, axis2=-1))
    left = norm(place.gradient + times(hessian, step))
    return step, left <= 1e-11 * np.abs(hessian).max(axis=(-2, -1)) * size, flat


def first_order_shift(place: Place, rate: Array, strength: Array) -> Array:
    """In q: Ivanov (1.5) and (5.5)."""
    push = strength[..., None] * times(place.tangent.swapaxes(-1, -2), carried(place, rate))
    return np.where(norm(push)[..., None] == 0, 0.0, solve(place.hessian, push))


def carried(place: Place, rate: Array) -> Array:
    """ω × r: the velocity through the medium of a particle that rests in the frame."""
    x, y, _ = unstack(place.position)
    return stack(-rate * y, rate * x, 0.0)
