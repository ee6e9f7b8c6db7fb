"""A top and its field from a file's values."""

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Function, Values
from stabcalc.numerics.arrays import Array, stack
from stabcalc.numerics.tolerances import ROUNDING
from stabcalc.physics.inertia import differ
from stabcalc.problems.common import readers
from stabcalc.problems.lagrange_top.parts import Solid
from stabcalc.problems.lagrange_top.potentials import FormulaPotential, LegendrePotential, Potential

CLEARANCE = 1.1  # the exact field's series needs the centre this many body extents from the pivot
# Its terms fall as (extent/distance)ⁿ, and it is cut where that is e⁻⁴⁸: below rounding, even in a derivative.
_DECAY = 48


class Release(Struct, frozen=True):
    tilt: Array
    tilt_rate: Array
    precession_rate: Array


class Top(Struct, frozen=True):
    field: str
    transverse: Array  # about the pivot
    axial: Array
    mass: Array  # NaN where a formula needs none
    height: Array
    spin: Array
    gravity: Array
    distance: Array
    parts: tuple[Solid, ...]
    formula: Function | None
    release: Release | None
    about_centre: bool  # whether the file gives the moments about the centre of mass

    @property
    def extent(self) -> Array:
        farthest: Array = np.max([part.extent for part in self.parts], axis=0)
        return farthest

    def potential(self) -> Potential:
        """Beletskii (1.1) in Legendre polynomials. Its first term is the uniform field, and two make (1.3)."""
        if self.formula is not None:
            return FormulaPotential(self.formula)
        weight = self.mass * self.gravity * self.height
        gravity_gradient = self.gravity / self.distance * (self.axial - self.transverse)
        series = stack(0.0, weight, gravity_gradient)
        if self.field == "exact":
            count = int(_DECAY / np.log(self.distance / self.extent).min()) + 5
            moments = np.sum([part.multipoles(-self.distance, count) for part in self.parts], axis=0)
            series = np.concatenate([series, -(self.gravity * self.distance)[..., None] * moments[..., 3:]], axis=-1)
        return LegendrePotential(series)


def _part(values: Values, key: str) -> Solid:
    sizes = (values.get(f"{key}.{name}", 0.0) for name in ("mass", "radius", "length", "height"))
    return Solid(values.text(f"{key}.shape"), *sizes)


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


def _assembled(parts: tuple[Solid, ...]) -> tuple[Array, Array, Array, Array]:
    each = [[part.transverse, part.axial, part.mass, part.mass * part.height] for part in parts]
    transverse, axial, mass, first_moment = np.sum(each, axis=0)
    # Parts that balance about the pivot must not be toppled by the rounding of their sum.
    balanced = np.abs(first_moment) <= ROUNDING * np.abs(each).sum(axis=0)[3]
    return transverse, axial, mass, np.where(balanced, 0.0, first_moment / mass)


def read(values: Values) -> Top:
    parts = tuple(_part(values, f"parts.{i}") for i in values.names("parts"))
    if parts:
        transverse, axial, mass, height = _assembled(parts)
        values.refuse(axial == 0, "parts", "have no moment about the axis", "Add a part that has a radius.")
    else:
        transverse, axial, mass, height = _whole(values)
    top = Top(
        field=values.text("field"),
        transverse=np.where(differ(transverse, axial), transverse, axial),  # so that rounding destabilises no sphere
        axial=axial,
        mass=mass,
        height=height,
        spin=values["spin"],
        gravity=values.get("gravity", 0.0),
        distance=values.get("distance", np.inf),
        parts=parts,
        formula=values.function("potential") if "potential" in values else None,
        release=Release(*(values[f"release.{key}"] for key in Release.__struct_fields__))
        if "release" in values
        else None,
        about_centre=values.text("inertia_about") == "centre-of-mass",
    )
    if top.field == "exact":
        cause = (
            f"must be at least {CLEARANCE} times the reach of the body from its pivot, or the top could hit the centre"
        )
        values.refuse(top.distance < CLEARANCE * top.extent, "distance", cause)
    return top
