"""A top and its field from a file's values."""

from typing import Any

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Function, Values
from stabcalc.mechanics.arrays import Array, spread, stack, unstack
from stabcalc.mechanics.legendre import polynomials
from stabcalc.mechanics.quadrature import gauss
from stabcalc.problems.common import readers
from stabcalc.problems.lagrange_top.parts import Part

CLEARANCE = 1.1  # the exact field's series needs the centre this many body extents from the pivot


class Series(Struct, frozen=True):
    """The potential energy Σ cₙ Pₙ(u), with the coefficients on the last axis."""

    coefficients: Array

    def __call__(self, u: Any) -> tuple[Any, Any]:
        """The energy and its slope."""
        terms = [spread(c, u) for c in unstack(self.coefficients)]
        table = list(zip(terms, polynomials(u, len(terms)), strict=True))
        return sum(c * value for c, (value, _) in table), sum(c * slope for c, (_, slope) in table) + 0 * u

    def chord(self, u: float, x: Array) -> Array:
        """The mean slope from u to u + x. For a parabola that is the slope halfway, 3 c₂ u + c₁."""
        if len(self.coefficients) > 3:
            return _chord(self, u, x)
        slope: Array = self.coefficients[1] + 3 * self.coefficients[2] * (u + x / 2)
        return slope


class Written(Struct, frozen=True):
    """A potential energy that the user wrote."""

    function: Function

    def __call__(self, u: Any) -> tuple[Any, Any]:
        energy, gradient, _ = self.function.jet(u)
        return energy, gradient[..., 0]

    def chord(self, u: float, x: Array) -> Array:
        return _chord(self, u, x)


def _chord(potential: Series | Written, u: float, x: Array) -> Array:
    """A short step would lose its digits in a difference of energies, so its slope is averaged instead."""
    nodes, weights = gauss(6)
    short = potential(u + x[..., None] * nodes)[1] @ weights
    climb = potential(np.clip(u + x, -1, 1))[0] - potential(np.float64(u))[0]
    slope: Array = np.where(np.abs(x) < 1e-3, short, climb / x)
    return slope


class Top(Struct, frozen=True):
    field: str
    transverse: Array  # about the pivot
    axial: Array
    mass: Array  # NaN where a formula needs none
    height: Array
    spin: Array
    gravity: Array
    distance: Array
    parts: tuple[Part, ...]
    formula: Function | None
    release: Array | None  # tilt, tilt rate and precession rate

    @property
    def extent(self) -> Array:
        farthest: Array = np.max([part.extent for part in self.parts], axis=0)
        return farthest

    def potential(self) -> Series | Written:
        """Beletskii (1.1) in Legendre polynomials. Its first term is the uniform field, and two make (1.3)."""
        if self.formula is not None:
            return Written(self.formula)
        weight = self.mass * self.gravity * self.height
        tide = self.gravity / self.distance * (self.axial - self.transverse)
        series = stack(0.0, weight, tide)
        if self.field == "exact":
            count = int(48 / np.log(self.distance / self.extent).min()) + 5
            moments = np.sum([part.multipoles(-self.distance, count) for part in self.parts], axis=0)
            series = np.concatenate([series, -(self.gravity * self.distance)[..., None] * moments[..., 3:]], axis=-1)
        return Series(series)


def _part(values: Values, key: str) -> Part:
    sizes = (values.get(f"{key}.{name}", 0.0) for name in ("mass", "radius", "length", "height"))
    return Part(values.text(f"{key}.shape"), *sizes)


def _whole(values: Values) -> tuple[Array, Array, Array, Array]:
    moments = readers.moments(values)
    readers.require_axisymmetric(values, moments, "`stabcalc vertical-top` takes three different moments.")
    shifted = values.text("inertia_about") == "centre-of-mass"
    for key in ("mass", "centre_of_mass") if values.text("field") == "formula" else ():
        values.refuse(shifted and key not in values, key, "is missing, and `inertia_about: centre-of-mass` needs it")
        values.refuse(
            key in values and not shifted,
            key,
            "is not used by field formula",
            "Remove it: the potential holds the weight.",
        )
    mass, height = values.get("mass", np.nan), values.get("centre_of_mass", np.nan)
    return moments[..., 0] + (mass * height**2 if shifted else 0), moments[..., 2], mass, height


def read(values: Values) -> Top:
    parts = tuple(_part(values, f"parts.{i}") for i in values.names("parts"))
    if parts:
        sums = np.sum([[part.transverse, part.axial, part.mass, part.mass * part.height] for part in parts], axis=0)
        transverse, axial, mass, height = sums[0], sums[1], sums[2], sums[3] / sums[2]
        values.refuse(axial == 0, "parts", "have no moment about the axis", "Add a part that has a radius.")
    else:
        transverse, axial, mass, height = _whole(values)
    top = Top(
        field=values.text("field"),
        transverse=transverse,
        axial=axial,
        mass=mass,
        height=height,
        spin=values["spin"],
        gravity=values.get("gravity", 0.0),
        distance=values.get("distance", np.inf),
        parts=parts,
        formula=values.function("potential") if "potential" in values else None,
        release=values.vector("release") if "release" in values else None,
    )
    if top.field == "exact":
        cause = (
            f"must be at least {CLEARANCE} times the reach of the body from its pivot, or the top could hit the centre"
        )
        values.refuse(top.distance < CLEARANCE * top.extent, "distance", cause)
    return top
