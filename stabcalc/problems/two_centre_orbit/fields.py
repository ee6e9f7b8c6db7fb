"""Axisymmetric fields in closed form: the potential Φ(r, z), its derivatives, and the heights at which to sample it."""

from itertools import pairwise

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Function
from stabcalc.numerics.arrays import Array, Numbers, spread, stack
from stabcalc.numerics.legendre import polynomials

SEARCH_REACH = 1e6  # a formula is searched this many orbit radii up and down
_ZERO: Array = np.zeros(())[()]  # the start of each sum


class FieldAt(Struct, frozen=True):
    """Φ and its derivatives at a point."""

    value: Array
    r: Array
    z: Array
    rr: Array
    rz: Array
    zz: Array


def _latitudes(radius: Array, count: int) -> Array:
    """Return heights (batch, samples) at even steps of latitude, and a few far above the poles."""
    upper = np.concatenate([np.tan(np.linspace(0, np.pi / 2, count, endpoint=False)[1:]), [1e3, SEARCH_REACH]])
    heights: Array = radius[:, None] * np.concatenate([-upper[::-1], [0], upper])
    return heights


class Centres(Struct, frozen=True):
    """Two fixed point masses on the axis, Degtyarev (2.1). Vinti's pair has complex masses and places."""

    gm: tuple[Array, Array]
    place: tuple[Array, Array]

    def at(self, r: Numbers, z: Numbers) -> FieldAt:
        value = radial = axial = rr = rz = zz = _ZERO
        for gm, place in zip(self.gm, self.place, strict=True):
            w = z - spread(place, z)
            square = r * r + w * w
            potential = spread(gm, z) / square**0.5
            gravity_gradient = potential / square
            value, radial, axial = value - potential, radial + gravity_gradient * r, axial + gravity_gradient * w
            gravity_gradient = gravity_gradient / square
            rr, rz, zz = (
                rr + gravity_gradient * (w * w - 2 * r * r),
                rz - 3 * gravity_gradient * r * w,
                zz + gravity_gradient * (r * r - 2 * w * w),
            )
        return FieldAt(value.real, radial.real, axial.real, rr.real, rz.real, zz.real)

    def heights(self, radius: Array, near: Array) -> Array:
        """Return heights with at most one plane between neighbours, if the centres are real.

        They are the centres, and the points where the ratio of their axial forces is stationary. With p the product
        of the heights above the two centres, and c their separation, those satisfy 2p² − 5r²p − r²(r² + c²) = 0.
        """
        if np.iscomplexobj(self.place[0]):
            return _latitudes(radius, 16)
        middle, c = (self.place[0] + self.place[1]) / 2, np.abs(self.place[0] - self.place[1])
        root = radius * np.sqrt(33 * radius**2 + 8 * c**2)
        extrema = [np.sqrt(np.maximum((5 * radius**2 + side * root + c**2) / 4, 0)) for side in (-1, 1)]
        sides = (middle + side * reach for side in (-1, 1) for reach in (*extrema, SEARCH_REACH * (radius + c)))
        return np.sort(stack(middle, *self.place, *sides), axis=-1)


class Zonal(Struct, frozen=True):
    """Φ = −(GM/ρ)(1 − Σ Jₙ (R/ρ)ⁿ Pₙ(z/ρ))."""

    gm: Array
    radius: Array
    harmonics: dict[int, Array]

    def at(self, r: Numbers, z: Numbers) -> FieldAt:
        rho = (r * r + z * z) ** 0.5
        terms = {0: -1.0, **self.harmonics}
        value = radial = axial = rz = zz = _ZERO
        # Each derivative of Pₙ/ρⁿ⁺¹ along the axis is the next such harmonic, so a term needs three in a row.
        for n, ((own, first), (_, second)) in enumerate(pairwise(pairwise(polynomials(z / rho, max(terms) + 3)))):
            if n not in terms:
                continue
            size = spread(self.gm * terms[n], z) / rho * (spread(self.radius, z) / rho) ** n
            value = value + size * own[0]
            size = size / rho
            radial, axial = radial - size * r / rho * first[1], axial - size * (n + 1) * first[0]
            size = size * (n + 1) / rho
            rz, zz = rz + size * r / rho * second[1], zz + size * (n + 2) * second[0]
        return FieldAt(value, radial, axial, -zz - radial / r, rz, zz)  # Laplace's equation gives Φ_rr

    def heights(self, radius: Array, near: Array) -> Array:
        """Pₙ has n/2 extrema between the equator and a pole, and each gets four samples or more."""
        return _latitudes(radius, 12 + 2 * max(self.harmonics, default=0))


class FormulaField(Struct, frozen=True):
    function: Function

    def at(self, r: Numbers, z: Numbers) -> FieldAt:
        value, gradient, hessian = self.function.jet(r, z)
        return FieldAt(
            value, gradient[..., 0], gradient[..., 1], hessian[..., 0, 0], hessian[..., 0, 1], hessian[..., 1, 1]
        )

    def heights(self, radius: Array, near: Array) -> Array:
        """A formula has no known scale, so the steps grow geometrically from z = 0 and from `near`."""
        steps = radius[:, None] * np.geomspace(1e-7, SEARCH_REACH, 160)
        around = [centre + side * steps for centre in (0, near[:, None]) for side in (-1, 1)]
        z = np.sort(np.concatenate([_latitudes(radius, 64), *around], axis=-1), axis=-1)
        z = np.sort(np.where(np.diff(z, prepend=-np.inf) > 0, z, np.nan), axis=-1)  # `near` is usually 0 itself
        return z[:, : np.isfinite(z).sum(axis=-1).max(initial=2)]


Field = Centres | Zonal | FormulaField
