"""A satellite from a file's values."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Values
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, stack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics import inertia
from stabcalc.problems.common import readers
from stabcalc.problems.common.axes import Axes


class GivenTensor(Struct, frozen=True):
    """A tensor as it was understood. All is in the order of the user's own x, y and z."""

    entries: Array
    moments: Array  # principal
    misalignment: Array  # of each principal axis from its body axis


class Satellite(Struct, frozen=True, kw_only=True):
    moments: Array  # principal, about the model's x, y and z
    axes: Axes
    tensor: GivenTensor | None
    spin: Array
    wheel: Array
    rate: Array  # of the orbit; zero in free space
    eccentricity: Array
    body: str  # what it orbits; empty where the file does not say
    periapsis: Array  # height above the surface; NaN where the file does not name the body
    has_axial: bool  # whether the file gives `{transverse, axial}`

    @property
    def keeps_heading(self) -> bool:
        """Whether, for one design, it matters how the body is turned about the vertical."""
        return True


def merit(assessment: Assessment[object]) -> Array:
    """A score that ranks attitudes: first by whether they survive damping, and then by their margins."""
    return np.asarray(
        np.where(np.asarray(assessment.damping_margin) > MARGIN_TOLERANCE, 2.0, 0.0) + np.tanh(assessment.margin)
    )


def read_satellite(values: Values, axes: Axes, judge: Callable[[Satellite], Assessment[object]] | None) -> Satellite:
    """Read the keys of every model. Where the principal axes are equally near two attitudes, `judge` ranks them."""
    orbit, wheel = readers.orbit(values), values.get("wheel", 0.0)
    if values.is_vector("wheel"):  # its part along the model's y
        wheel = axes.signs[1] * values[f"wheel.{axes.order[1]}"]

    def with_moments(moments: Array) -> Satellite:
        return Satellite(
            moments=axes.arranged(moments),
            axes=axes,
            tensor=None,
            spin=values.get("spin", 0.0),
            wheel=wheel,
            rate=orbit.rate,
            eccentricity=orbit.eccentricity,
            body=values.text("orbit.body"),
            periapsis=orbit.periapsis,
            has_axial="inertia.axial" in values.fields,
        )

    if not readers.is_tensor(values):
        values.refuse("products" in values.fields, "products", "is not used with principal moments", "Remove it.")
        return with_moments(readers.moments(values))

    def scores(choices: Array) -> Array:
        assert judge is not None
        return stack(*(merit(judge(with_moments(each))) for each in np.moveaxis(choices, -2, 0)))

    entries = values.tensor("inertia")
    moments, _, misalignment = inertia.principal(entries, scores if judge else None)
    satellite = with_moments(readers.possible(values, "inertia", moments))
    return structs.replace(satellite, tensor=GivenTensor(entries, moments, misalignment))
