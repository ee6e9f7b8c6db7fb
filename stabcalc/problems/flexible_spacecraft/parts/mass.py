"""A rigid load, or a balance mass."""

import numpy as np
from msgspec import structs

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import defined, finite
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.flexible_spacecraft.parts.part import Part


def read(values: Values, part: Part) -> Part:
    part = structs.replace(part, mass=values[f"{part.key}.mass"])
    if (key := f"{part.key}.inertia") not in values:
        return part
    inertia = values.tensor(key)
    least, middle, greatest = np.linalg.eigvalsh(finite(inertia)).T
    cause = "no body has these moments: none can exceed the sum of the other two"
    values.refuse(
        defined(inertia) & (greatest > (least + middle) * (1 + MARGIN_TOLERANCE)), key, cause, "Check their units."
    )
    return structs.replace(part, inertia=inertia)
