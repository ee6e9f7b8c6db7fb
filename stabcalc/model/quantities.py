"""What a model can report besides its verdict. Each comes from an array function, and only on request."""

from collections.abc import Callable, Mapping
from typing import Generic, Literal, TypeVar

from msgspec import Struct

from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Numbers, Shared

P = TypeVar("P")
D = TypeVar("D")


class Quantity(Shared, frozen=True):
    """NaN is reported as null. A `vector` and a `list` have a last axis more, and a `list` drops its NaN padding."""

    name: str
    title: str  # in plain words, for a table or an axis: "Least spin that sleeps"
    unit: str = ""
    shape: Literal["scalar", "count", "vector", "list"] = "scalar"
    signed_form: str = ""  # for the time constant of a change that may be growth or decay, the name of its rate
    unbounded: bool = False  # whether infinity is a proper value, which meets any `min`, as a gain margin's does


Readings = Mapping[Quantity, Numbers]
INERTIA_TENSOR = Quantity("inertia_tensor", "Tensor as read: xx, yy, zz, xy, xz, yz", "kg m^2", "vector")


class Measure(Struct, Generic[P, D], frozen=True):
    """The quantities that one calculation gives. It leaves out those that a file of this shape does not have."""

    quantities: tuple[Quantity, ...]
    compute: Callable[[P, Assessment[D]], Readings]
