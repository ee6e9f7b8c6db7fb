"""The craft's shape, as it is drawn."""

import numpy as np

from stabcalc.model.case import Case
from stabcalc.model.sketch import Point, Shape, Sketch
from stabcalc.numerics.arrays import Array
from stabcalc.problems.common.axes import Axes
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.axes import to_file
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts.part import Part


def _shape(part: Part, axes: Axes) -> Shape:
    def point(vector: Array) -> Point:
        x, y, z = to_file(axes, vector).tolist()
        return x, y, z

    label, at = part.label.removeprefix("the "), point(part.at)
    if part.kind == "tank":
        return Shape(label=label, form="sphere", at=at, radius=float(part.extent))
    if part.axis is None:
        return Shape(label=label, form="point", at=at)
    if part.extent:
        return Shape(label=label, form="rod", at=at, to=point(part.at + part.extent * part.axis))
    return Shape(label=label, form="arrow", at=at, to=point(part.axis))


def sketch(case: Case[Craft, Detail]) -> Sketch | None:
    craft, origin = case.parameters, (0.0, 0.0, 0.0)
    if not craft.parts and not craft.tank:
        return None
    ball = float(np.sqrt(5 / 6 * np.trace(craft.hub_inertia) / craft.hub_mass))  # a solid one of its mass and inertia
    shapes = [Shape(label="hub, drawn as a ball", form="sphere", at=origin, radius=ball)]
    if craft.tank:
        shapes.append(Shape(label="centred tank", form="sphere", at=origin, radius=float(craft.tank.half_size.max())))
    parts = [part for part in craft.parts if part.key.partition(".table.")[2] in ("", "1")]  # one mode of a table
    return Sketch(axes=AXES, shapes=(*shapes, *(_shape(part, craft.axes) for part in parts)))
