"""Every equilibrium of one design: the five libration points, or all those in a `search` box."""

from collections.abc import Iterable, Sequence

import numpy as np
from msgspec import structs

from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case, SteadyMotion
from stabcalc.model.quantities import Measure
from stabcalc.numerics.arrays import take
from stabcalc.problems.libration_drag import POINTS, search
from stabcalc.problems.libration_drag.analysis import Libration, assess
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.quantities import FORMULA_MEASURES, POINT, THREE_BODY_MEASURES

MOST_DEGENERATE = 12  # more equilibria than this with a flat direction are taken for points of one family


def _copies(particle: Particle, count: int) -> Particle:
    """A batch of copies of a single design."""

    def repeated(value: object) -> object:
        if isinstance(value, dict):
            return {name: repeated(each) for name, each in value.items()}
        return np.full(count, value) if isinstance(value, np.generic) else value

    primaries = particle.primaries
    if primaries:
        primaries = structs.replace(
            primaries, **{name: repeated(each) for name, each in structs.asdict(primaries).items()}
        )
    fields = {name: repeated(value) for name, value in structs.asdict(particle).items()}
    return structs.replace(
        particle, **fields | {"primaries": primaries, "near": np.tile(particle.near, (count, 1)), "box": None}
    )


def _motions(
    batch: Particle, assessment: Assessment[Libration], measures: Sequence[Measure[Particle, Libration]]
) -> list[SteadyMotion]:
    """One that a solver gave up on is undecided."""
    failed = np.any([np.asarray(each.where) for each in assessment.unsolved], axis=0)
    assessment = structs.replace(assessment, verdict=np.where(failed, codes.UNDECIDED, assessment.verdict))
    readings = {name: value for measure in measures for name, value in measure.compute(batch, assessment).items()}
    return [SteadyMotion(take(assessment, row), take(readings, row)) for row in range(len(batch.rate))]


def libration_points(particle: Particle) -> dict[str, SteadyMotion]:
    """The five points of a single three-body design, by name, whether or not they exist."""
    batch, motions = _copies(particle, 1), {}
    assert batch.primaries
    for name in POINTS:
        primaries = structs.replace(batch.primaries, point=name)
        point = structs.replace(batch, primaries=primaries, constants=primaries.parameters)
        [motion] = _motions(point, assess(point), THREE_BODY_MEASURES)
        motions[name] = SteadyMotion(motion.assessment, {POINT: int(name[1]), **motion.readings})
    return motions


def in_the_box(particle: Particle) -> tuple[Particle, Assessment[Libration]]:
    """A single design as a batch, with a row for each drag-free equilibrium in its box, and its assessment."""
    q = search.equilibria(particle)
    assert particle.box is not None
    size = np.nanmax(np.abs(particle.box))
    batch = structs.replace(_copies(particle, len(q)), near=q, size=np.where(q.any(axis=-1), 0.0, size))
    return batch, assess(batch)


def existing(motions: Iterable[SteadyMotion]) -> list[SteadyMotion]:
    return [motion for motion in motions if motion.assessment.verdict != codes.NO_EQUILIBRIUM]


def steady_motions(case: Case[Particle, Libration]) -> list[SteadyMotion]:
    particle, motions = case.parameters, []
    if case.given.get("point") == "all":
        motions = list(libration_points(particle).values())
    elif particle.box is not None:
        batch, assessment = in_the_box(particle)
        flat = assessment.detail.drag_free.flat.any(axis=-1)
        listed = ~flat | (flat.sum() <= MOST_DEGENERATE) | (np.cumsum(flat) == 1)
        motions = _motions(take(batch, listed), take(assessment, listed), FORMULA_MEASURES)
    return existing(motions)
