"""A design's equations and its steady motion, for the studies that work on the System itself."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from msgspec import Struct

from stabcalc.engine import batches
from stabcalc.engine.batches import Assessed
from stabcalc.engine.design import Design
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, take

if TYPE_CHECKING:
    from stabcalc.dynamics.instance import Instance


class Steady(Struct, frozen=True):
    assessment: Assessment[object]  # with no batch axis
    instance: "Instance | None"  # a batch of one whose `near` is the steady motion, where the model has a System


def parameters_at(design: Design, keys: Sequence[str], values: Array) -> object:
    """Return the model's parameters with these keys set to each row of `values`."""
    return batches.read(design, dict(zip(keys, values.T, strict=True)), len(values))[1]


def instance_at(design: Design, keys: Sequence[str], values: Array) -> "Instance":
    """Return the System with these keys set to each row of `values`. The model must be known to have one."""
    instance = design.analysis.instance and design.analysis.instance(parameters_at(design, keys, values))
    assert instance is not None
    return instance


@np.errstate(all="ignore")
def assessed_at(design: Design, values: Mapping[str, float]) -> Steady | None:
    """Assess one design, with its whole spectrum. None means that it has no steady motion, or that none was found."""
    [(_, read, parameters)] = batches.alike([design.at(values)])
    part = next(batches.assess(design, read, parameters, None), None)
    if not isinstance(part, Assessed) or not codes.has_margin(part.outcome).all():
        return None
    if isinstance(part.rows, int):
        return Steady(part.assessment, None)
    hook = design.analysis.at_steady_motion
    return Steady(take(part.assessment, 0), hook(part.parameters, part.assessment) if hook else None)
