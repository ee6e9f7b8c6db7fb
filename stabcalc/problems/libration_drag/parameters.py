"""A particle, its frame and its drag from a file's values."""

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.mechanics.arrays import Array
from stabcalc.mechanics.bodies import PAIRS
from stabcalc.problems.libration_drag import LEAST_MASS_RATIO
from stabcalc.problems.libration_drag.systems import ThreeBody, Written

_CONSTRAINTS = {"potential": (), "surface": ("surface",), "curve": ("curve.y", "curve.z")}


class Particle(Struct, frozen=True):
    model: str
    system: ThreeBody | Written
    rate: Array
    strength: Array
    gamma: Array
    law_key: str  # the key that gave gamma
    time_unit: float | None  # in seconds


def _mass_ratio(values: Values) -> Array:
    if "system" in values:
        return values.constant(PAIRS[values.text("system")].mass_ratio)
    if "mass_ratio" in values:
        return values["mass_ratio"]
    ratio: Array = values["masses.1"] / (values["masses.0"] + values["masses.1"])
    values.refuse(ratio < LEAST_MASS_RATIO, "masses", f"m2 must be at least {LEAST_MASS_RATIO:g} of the whole")
    values.refuse(ratio > 1 - 1e-9, "masses", "m1 is too small beside m2", "Give the heavier mass first.")
    return ratio


def read(values: Values) -> Particle:
    model, rate = values.text("model"), values.get("rate", 1.0)
    system: ThreeBody | Written
    time_unit: float | None = 1.0
    if model == "three-body":
        system = ThreeBody(_mass_ratio(values), values.text("point"))
        time_unit = PAIRS[values.text("system")].period / (2 * np.pi) if "system" in values else None
    else:
        constraints = tuple(values.function(key) for key in _CONSTRAINTS[model])
        near = values.vector("near") if "near" in values else np.zeros((values.size, 3 - len(constraints)))
        system = Written(rate, values.function("potential"), constraints, near)
    by_exponent = "drag.exponent" in values
    gamma = (values["drag.exponent"] - 1) / 2 if by_exponent else values.get("drag.gamma", 0.0)
    law_key = "drag.exponent" if by_exponent else "drag.gamma"
    return Particle(model, system, rate, values.get("drag.strength", 0.0), gamma, law_key, time_unit)
