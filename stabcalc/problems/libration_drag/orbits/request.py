"""What a file with an `orbit` says once and for all: its units, and the design that a study starts from."""

import math

import numpy as np
from msgspec import Struct, structs

from stabcalc.errors import InputError
from stabcalc.inputs.fields import Fields
from stabcalc.inputs.values import Values
from stabcalc.problems.libration_drag.parameters import real_units


class Request(Struct, frozen=True):
    stated: tuple[tuple[str, float], ...]  # the file's own numbers, which a study may replace
    real_unit: float  # where the file gives its period or length with a unit, the model's own in SI; otherwise NaN


def of_fields(fields: Fields) -> Request | None:
    """Put a period or a length that was written with a unit into the model's units. None means there is no `orbit`."""
    if not any(key.startswith("orbit.") for key in fields.values):
        return None
    with np.errstate(all="ignore"):
        distance, time_unit = real_units(Values(fields.values, 1))
    real_unit = math.nan
    for key, unit in {"orbit.period": time_unit, "orbit.height": distance, "orbit.periapsis": distance}.items():
        if key not in fields.values:
            continue
        size = math.nan if unit is None else float(unit[0])
        fields.numbers[key] = structs.replace(fields.numbers[key], own_unit=size)
        if key in fields.typed and unit is None:
            hint = "Give a `system`, or `masses` and `distance`. A bare number is in the units of the primaries' orbit."
            raise InputError(f"is in {fields.typed[key]}, but the file has no real units", key, hint=hint)
        if key in fields.typed and size > 0:
            fields.values[key], real_unit = fields.number(key) / size, size
    if "point" in fields.lines and fields.values.get("orbit.family", "dro") == "dro":
        fields.notes.append("`point` is not used, for only a halo or a Lyapunov orbit goes round one.")
    keys = [key for key in fields.numbers if not key.startswith("orbit.state") and "orbit.state.0" in fields.values]
    return Request(tuple((key, fields.number(key)) for key in keys if math.isfinite(fields.number(key))), real_unit)
