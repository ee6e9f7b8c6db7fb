"""Viscous dampers that turn inside the hub. With s the rate relative to the hub, they obey these equations.

a ring about the axis a:   J (ṡ + a · ω̇) = −c s
Kane's sphere:             J (ṡ + ω̇ + ω × s) = −c s
"""

import numpy as np
from msgspec import structs

from stabcalc.inputs.values import Values
from stabcalc.problems.flexible_spacecraft.parts.part import Part, Ring


def read(values: Values, part: Part) -> Part:
    axis = values.direction(f"{part.key}.axis") if part.kind == "ring-damper" else None
    axes = np.tile(np.eye(3), (values.size, 1, 1)) if axis is None else axis[:, None]
    ring = Ring(axes, values[f"{part.key}.inertia"], values[f"{part.key}.damping"])
    return structs.replace(part, axis=axis, ring=ring)
