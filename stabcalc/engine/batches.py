"""Batched evaluation of a model, which serves a query, a list of designs and a chunk of a grid alike."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
from msgspec import Struct

from stabcalc.engine import checks
from stabcalc.engine.design import Design
from stabcalc.errors import InputError, NotSolved, SolverError, StabcalcError
from stabcalc.inputs.values import Values
from stabcalc.model import nonlinear
from stabcalc.model import outcomes as codes
from stabcalc.model.analysis import Analysis
from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Readings
from stabcalc.numerics.arrays import Array, take

_Analysis = Analysis[object, object]


class Assessed(Struct, frozen=True):
    """Some valid designs of a batch. Where `rows` is one number, the arrays have no batch axis."""

    rows: Array | int
    parameters: object
    assessment: Assessment[object]
    readings: Readings

    @property
    def outcome(self) -> Array:
        """The verdict codes, with FAILED where a solver gave up or the arithmetic overflowed."""
        return self.outcome_given(checks.growth_rate(self.assessment))

    def outcome_given(self, growth: Array) -> Array:
        failed = checks.overflowed(self.assessment, growth)
        for unsolved in self.assessment.unsolved:
            failed = failed | unsolved.where
        return np.where(failed, codes.FAILED, self.assessment.verdict)

    def singly(self) -> Iterator[tuple[int, "Assessed"]]:
        each = [self] if isinstance(self.rows, int) else (take(self, i) for i in range(len(self.rows)))
        return ((int(one.rows), one) for one in each)


class Abandoned(Struct, frozen=True):
    """A design on which a model's function raised."""

    row: int
    error: StabcalcError


def too_far_apart() -> InputError:
    return InputError("the numbers are too far apart in size to compute with", hint="Check the units of each key.")


def why_unsolved(assessment: Assessment[object]) -> StabcalcError | None:
    """Return the error to report for a single design that has no reliable verdict, or None if it has one."""
    for unsolved in assessment.unsolved:
        if unsolved.where:
            return (NotSolved if unsolved.key else SolverError)(unsolved.cause, unsolved.key, hint=unsolved.hint)
    return too_far_apart() if checks.overflowed(assessment, checks.growth_rate(assessment)) else None


def read(design: Design, columns: Mapping[str, Array], size: int, starts: Array | None = None) -> tuple[Values, object]:
    """Return the values, which record the constraints that they break, and the model's parameters.

    `starts` (size, states) takes the place of the file's first guess, as the design's own `start` otherwise does.
    """
    values = Values(design.fields.values | design.untied(columns), size)
    for path, key in design.fields.numbers.items():
        value = values.fields[path]
        if isinstance(value, float | np.ndarray) and (bad := key.out_of_bounds(value)) is not False:
            radians = "A bare angle is in radians; write `60 deg` for degrees." if key.unit == "rad" else ""
            values.refuse(bad, path, f"must be {key.bounds} {key.unit}".rstrip(), radians)
    parameters, restart = design.analysis.read(values), design.analysis.started_from
    if restart and (starts is not None or design.start):
        parameters = restart(parameters, np.tile(design.start, (size, 1)) if starts is None else starts)
    return values, parameters


def _assessed(analysis: _Analysis, rows: Array | int, parameters: object, wanted: Collection[str] | None) -> Assessed:
    assessment = checks.held_to_spectrum(analysis.assess(parameters))
    bare = Assessed(rows, parameters, assessment, {})
    if (wanted is not None and not wanted) or (bare.outcome == codes.FAILED).all():
        return bare
    if analysis.complete:
        assessment = checks.held_to_spectrum(analysis.complete(parameters, assessment))
    if analysis.whole_spectrum and wanted is None:
        assessment = checks.held_to_spectrum(analysis.whole_spectrum(parameters, assessment))
    asked = (m for m in analysis.measures if wanted is None or any(each.name in wanted for each in m.quantities))
    readings = {
        quantity: value for measure in asked for quantity, value in measure.compute(parameters, assessment).items()
    }
    return Assessed(rows, parameters, assessment, readings)


def _guarded(
    analysis: _Analysis, rows: Array | int, parameters: object, wanted: Collection[str] | None
) -> Iterator[Assessed | Abandoned]:
    """Assess a batch. If the model raises, bisect the batch until the design that caused it is isolated."""
    try:
        part: Assessed | Abandoned = _assessed(analysis, rows, parameters, wanted)
    except (StabcalcError, np.linalg.LinAlgError, ArithmeticError) as error:
        if not isinstance(rows, int) and len(rows) > 1:
            for half in slice(len(rows) // 2), slice(len(rows) // 2, None):
                yield from _guarded(analysis, rows[half], take(parameters, half), wanted)
            return
        part = Abandoned(int(np.ravel(rows)[0]), error if isinstance(error, StabcalcError) else too_far_apart())
    yield part


def assess(
    design: Design, values: Values, parameters: object, wanted: Collection[str] | None
) -> Iterator[Assessed | Abandoned]:
    """Assess the valid designs and compute the `wanted` quantities, or all of them if `wanted` is None."""
    analysis = nonlinear.measuring(design.analysis, design.limits if wanted is None else wanted)
    rows = np.flatnonzero(~values.invalid)
    if len(rows) < values.size:
        parameters = take(parameters, rows)
    if len(rows) and analysis.pointwise and analysis.pointwise(parameters):
        for i, row in enumerate(rows):
            yield from _guarded(analysis, int(row), take(parameters, i), wanted)
    elif len(rows) and analysis.regime and np.ptp(labels := analysis.regime(parameters).astype(int)):
        for label in np.unique(labels):
            yield from _guarded(analysis, rows[labels == label], take(parameters, labels == label), wanted)
    elif len(rows):
        yield from _guarded(analysis, rows, parameters, wanted)


def _shape(design: Design) -> tuple[object, ...]:
    """Return everything about a design but its numbers. Designs that agree in this can share a batch."""
    fields = design.fields.values
    words = [(key, None if isinstance(value, float) else value) for key, value in fields.items()]
    return design.problem, design.structure, len(design.start), *words


def alike(designs: Sequence[Design]) -> Iterator[tuple[list[int], Values, object]]:
    """Yield the indices of designs that can be assessed together, with their values and parameters."""
    shapes: dict[tuple[object, ...], list[int]] = {}
    for i, design in enumerate(designs):
        shapes.setdefault(_shape(design), []).append(i)
    for positions in shapes.values():
        first = designs[positions[0]]
        for start in range(0, len(positions), first.analysis.chunk):
            members = positions[start : start + first.analysis.chunk]
            columns = {key: np.array([designs[i].fields.values[key] for i in members]) for key in first.fields.numbers}
            starts = np.array([designs[i].start for i in members]) if first.start else None
            yield members, *read(first, columns, len(members), starts)
