"""A satellite from a file's values."""

from typing import Any

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.mechanics import inertia
from stabcalc.mechanics.arrays import Array, stack
from stabcalc.mechanics.bodies import BODIES
from stabcalc.phrases import degrees
from stabcalc.problems.common import readers


class Satellite(Struct, frozen=True):
    moments: Array  # principal, in the order of the nearest body axes
    misalignment: Array | None  # of each principal axis from its body axis, where a tensor was given
    spin: Array
    rate: Array  # of the orbit; zero in free space
    eccentricity: Array
    wheel: Array
    swing_amplitude: Array
    periapsis: Array  # height above the surface; NaN where the file does not name the body


def _tensor(values: Values) -> Array:
    sign = -1 if values.text("products") == "integral" else 1

    def entry(i: int, j: int) -> Array:
        return values[f"inertia.{min(i, j)}.{max(i, j)}"] * (1 if i == j else sign)

    return stack(*(stack(*(entry(i, j) for j in range(3))) for i in range(3)))


def read(values: Values) -> Satellite:
    if readers.is_tensor(values):
        moments, _, misalignment = inertia.principal(_tensor(values))
        readers.possible(values, "inertia", moments)
    else:
        moments, misalignment = readers.moments(values), None
        values.refuse("products" in values.fields, "products", "is not used with principal moments", "Remove it.")
    unused = "swing_amplitude" in values.fields and "orbit" not in values
    values.refuse(unused, "swing_amplitude", "is not used in free space", "Remove it, or add an orbit.")
    eccentricity = values.get("orbit.eccentricity", 0.0)
    radius = BODIES[values.text("orbit.body", "earth")].radius
    return Satellite(
        moments=moments,
        misalignment=misalignment,
        spin=values.get("spin", 0.0),
        rate=readers.orbit_rate(values),
        eccentricity=eccentricity,
        wheel=values.get("wheel", 0.0),
        swing_amplitude=values.get("swing_amplitude", 0.0),
        periapsis=(radius + values.get("orbit.altitude", np.nan)) * (1 - eccentricity) - radius,
    )


def shared_account(satellite: Satellite) -> tuple[dict[str, Any], list[str]]:
    """The quantities and notes on the orbit and the tensor that every model gives."""
    quantities: dict[str, Any] = {}
    notes = []
    if satellite.rate:
        quantities |= {"orbit_rate": satellite.rate, "orbit_period": 2 * np.pi / satellite.rate}
    if satellite.periapsis < 0:
        notes.append("The periapsis of this orbit is under the surface.")
    if satellite.misalignment is not None:
        worst = satellite.misalignment.max()
        quantities |= {
            "principal_moments": satellite.moments,
            "misalignment": worst,
            "axis_misalignment": satellite.misalignment,
        }
        if worst > 0:
            notes.append(
                f"The principal axes are up to {degrees(worst)} from the body axes. The verdict is for the attitude "
                "that puts the principal axes in their place."
            )
    return quantities, notes
