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
def assessed_each(designs: Sequence[Design | None]) -> list[Steady | None]:
    """Assess some designs, with their whole spectra. None stands for one in which no steady motion is found."""
    given = {i: design for i, design in enumerate(designs) if design}
    places, results = list(given), list[Steady | None]([None] * len(designs))
    for members, values, parameters in batches.alike(list(given.values())):
        first = given[places[members[0]]]
        for part in batches.assess(first, values, parameters, None):
            if not isinstance(part, Assessed) or not (decided := codes.has_margin(part.outcome)).any():
                continue
            if isinstance(part.rows, int):
                results[places[members[part.rows]]] = Steady(part.assessment, None)
                continue
            hook = first.analysis.at_steady_motion
            instance = hook(part.parameters, part.assessment) if hook else None
            for i in np.flatnonzero(decided):
                results[places[members[part.rows[i]]]] = Steady(
                    take(part.assessment, i), take(instance, slice(i, i + 1))
                )
    return results


def assessed_at(design: Design, values: Mapping[str, float]) -> Steady | None:
    """Assess one design with these values for some of its keys."""
    return assessed_each([design.at(values)])[0]
