"""A body that spins about its z, from a file's values."""

from collections.abc import Callable

from msgspec import structs

from stabcalc.inputs.values import Values
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array
from stabcalc.problems.common.axes import ORBIT_FRAME, read_axes
from stabcalc.problems.satellite_spin.parameters import Satellite, read_satellite


class FixedCentre(Satellite, frozen=True, kw_only=True):
    swing_amplitude: Array
    dual: bool  # whether the file has a wheel, though it may be at rest
    cross_rates: Array | None  # at release, about the model's x and y


def _refuse_unused(values: Values) -> None:
    on_orbit = "orbit" in values
    unused = "swing_amplitude" in values.fields and not on_orbit
    values.refuse(unused, "swing_amplitude", "is not used in free space", "Remove it, or add an orbit.")
    for key in ("wheel", "release"):
        hint = "Remove it or the orbit, or use `model: nadir-pointing`."
        values.refuse(on_orbit and key in values, key, "is only for free space in this model", hint)
    both = "wheel" in values and "release" in values
    values.refuse(both, "release", "cannot be given with a wheel", "Remove one of them.")


def read(values: Values, judge: Callable[[Satellite], Assessment[object]]) -> FixedCentre:
    axes = read_axes(values, {"spin": (2, 1), **ORBIT_FRAME}, z_suffices=True)
    satellite = read_satellite(values, axes, judge)
    _refuse_unused(values)
    rates = None
    if "release" in values:
        rates = values.vector("release.rates")[..., :: 1 if axes.order[0] < axes.order[1] else -1] * axes.signs[:2]
    return FixedCentre(
        **structs.asdict(satellite),
        swing_amplitude=values.get("swing_amplitude", 0.0),
        dual="wheel" in values,
        cross_rates=rates,
    )
