"""One design's numbers and words, as the Result that users see."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import SupportsFloat

import numpy as np
from msgspec import structs

from stabcalc import caveats
from stabcalc.caveats import Caveat, Code, Note
from stabcalc.engine import checks, remedies
from stabcalc.engine.design import Design
from stabcalc.inputs.values import Values
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case
from stabcalc.model.criteria import Test
from stabcalc.model.quantities import INERTIA_TENSOR, Quantity, Readings
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import Numbers
from stabcalc.phrases import figure
from stabcalc.result import (
    Criterion,
    Display,
    Eigenvalue,
    Equilibrium,
    Level,
    LimitCheck,
    Published,
    Reading,
    Resonance,
    Result,
    Verdict,
    survives,
)

_NO_SUMMARY = Summary(summary="")
_OVERRULED = "A mode grows, although no criterion of the model plainly fails."


def number(value: SupportsFloat | None) -> float | None:
    """A plain float, or None in place of NaN and infinity."""
    return None if value is None or not math.isfinite(value) else float(value) + 0.0


def _reading(quantity: Quantity, value: Numbers) -> Reading:
    if quantity.shape == "scalar":
        return number(value)
    if quantity.shape == "count":
        return int(value) if math.isfinite(value) else None
    parts = [number(part) for part in np.ravel(value).tolist()]
    known: list[float | None] = [part for part in parts if part is not None]
    if parts and not known:
        return None
    return known if quantity.shape == "list" else parts


def _criterion(test: Test) -> Criterion:
    rule, inequality = test.rule, test.inequality
    return Criterion(
        id=rule.id,
        source=rule.source,
        kind=rule.kind,
        value=number(inequality.value),
        limit=number(inequality.limit),
        unit=rule.unit,
        margin=number(inequality.margin),
        holds=bool(inequality.margin > 0),
        relation=">" if inequality.sense > 0 else "<",
        meaning=rule.title,
        scope=rule.scope,
        group=rule.group,
    )


def _eigenvalues(assessment: Assessment[object], summary: Summary) -> list[Eigenvalue]:
    """Slowest first. Their sizes are rounded, so that a mode's mirror images keep one order on every processor."""
    parts = zip_longest(
        checks.real_parts(assessment).tolist(), assessment.eigenvalues.imag.tolist(), summary.modes, summary.frequencies
    )
    roots = [
        Eigenvalue(re + 0.0, im + 0.0, mode or None, number(frequency))
        for re, im, mode, frequency in parts
        if math.isfinite(re + im)
    ]
    return sorted(roots, key=lambda root: (float(f"{math.hypot(root.re, root.im):.12g}"), -root.re, -root.im))


def _equilibrium(assessment: Assessment[object], readings: Readings, summary: Summary = _NO_SUMMARY) -> Equilibrium:
    verdict, decided = assessment.outcome, bool(codes.has_margin(int(assessment.verdict)))
    damping_margin = None if verdict is Verdict.NO_EQUILIBRIUM else number(assessment.damping_margin)
    roots = _eigenvalues(assessment, summary) if decided else []
    on_axis = verdict in (Verdict.STABLE, Verdict.LINEARLY_STABLE)
    return Equilibrium(
        verdict=verdict,
        survives_damping=survives(damping_margin),
        margin=number(assessment.margin) if decided else None,
        damping_margin=damping_margin,
        growth_rate=0.0 if on_axis else max((root.re for root in roots), default=None),
        eigenvalues=roots,
        quantities={quantity.name: _reading(quantity, value) for quantity, value in readings.items()},
        unbounded=[each.name for each, value in readings.items() if each.unbounded and np.all(value == math.inf)],
    )


def _resonances(design: Design, case: Case[object, object]) -> list[Resonance]:
    oscillations = design.analysis.oscillations
    modes = oscillations(case) if oscillations and case.assessment.outcome is Verdict.LINEARLY_STABLE else None
    if modes is None:
        return []
    from stabcalc.dynamics.resonances import resonances

    return [Resonance(*each) for each in resonances(modes)]


def _resonance_note(resonances: Sequence[Resonance]) -> Caveat:
    first, more = resonances[0], f", and near {len(resonances) - 1} more" if len(resonances) > 1 else ""
    return Caveat(
        Code.RESONANCE,
        f"Modes of opposite energy are within {figure(100 * max(first.detuning, 1e-6), 2)}% of a "
        f"{':'.join(map(str, first.ratio))} resonance{more}. There they can feed each other, so a disturbance may "
        "grow although no eigenvalue does. `simulate` follows the full motion.",
    )


def _notes(design: Design, summary: Summary, verdict: Verdict, resonances: Sequence[Resonance]) -> list[Note]:
    notes: list[Note] = [summary.summary] if verdict is Verdict.MARGINAL else []
    if summary.published and summary.published.contradicts(verdict):
        notes.append(
            f"The paper concludes {summary.published}, and the equations say {verdict}. {summary.dispute}".strip()
        )
    if resonances:
        notes.append(_resonance_note(resonances))
    return [*notes, *design.notes, *summary.notes]


def _unsigned_limits(design: Design, headline: Equilibrium) -> Iterator[Caveat]:
    """A `max` on a time constant is meant to demand a quick decay, but a quick growth meets it too."""
    for name, limit in design.limits.items():
        if limit.max is not None and (rate := design.scalar(name).signed_form):
            grows = headline.standing().quantities[rate] > 0
            if grows or design.level is Level.NONE:
                text = f"A growing motion{', such as this one,' if grows else ''} can meet the `max` on {name}."
                yield Caveat(Code.UNSIGNED_LIMIT, f"{text} Put the limit on {rate}, which is negative for decay.")


def _limits(design: Design, headline: Equilibrium) -> list[LimitCheck]:
    values = headline.standing().quantities if design.limits else {}
    return [
        LimitCheck(
            **structs.asdict(limit), name=name, value=number(values[name]), holds=bool(limit.room(values[name]) >= 0)
        )
        for name, limit in design.limits.items()
    ]


def _pasted_tensor(design: Design, case: Case[object, object]) -> Readings:
    """A pasted inertia as it was understood, whatever the model, so that a script can check it."""
    if not design.fields.pasted or INERTIA_TENSOR in case.readings:
        return {}
    tensor = Values(design.fields.values, 1).tensor(design.fields.pasted[0])[0]
    return {INERTIA_TENSOR: tensor[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]}


def make_result(design: Design, case: Case[object, object]) -> Result:
    assessment, analysis = case.assessment, design.analysis
    summary, verdict = analysis.describe(case), assessment.outcome
    if checks.is_overruled(assessment):
        summary = structs.replace(summary, summary=_OVERRULED)
    others = list(analysis.steady_motions(case)) if analysis.steady_motions else []
    readings = {**_pasted_tensor(design, case), **case.readings}
    quantities = [*readings, *(quantity for other in others for quantity in other.readings)]
    resonances, claim = _resonances(design, case), summary.published
    headline = _equilibrium(assessment, readings, summary)
    notes = [*_notes(design, summary, verdict, resonances), *_unsigned_limits(design, headline)]
    return Result(
        **structs.asdict(headline),
        problem=design.problem,
        model=design.model,
        name=design.name,
        summary=summary.summary,
        criteria=[_criterion(test) for test in assessment.criteria if test.applies],
        published=None if claim is None else Published(claim, not claim.contradicts(verdict)),
        units={quantity.name: quantity.unit for quantity in quantities},
        time_unit=number(summary.time_unit),
        equilibria=[_equilibrium(checks.held_to_spectrum(other.assessment), other.readings) for other in others],
        resonances=resonances,
        limits=_limits(design, headline),
        notes=caveats.texts(notes),
        warnings=caveats.warnings(notes, design.accepted),
        display=Display(
            titles={quantity.name: quantity.title for quantity in quantities},
            featured=[quantity.name for quantity in summary.featured if quantity in case.readings],
            units={**case.units, **summary.shown_in},
            tables=list(summary.tables),
        ),
    )


def amended(
    design: Design, result: Result, verified: Sequence[remedies.VerifiedRemedy], warning: Caveat | None
) -> Result:
    """Add to a result what came of trying other designs."""
    if verified:
        summary = f"{result.summary} {remedies.advice(design, verified)}".rstrip()
        result = structs.replace(result, summary=summary, remedies=[each.remedy for each in verified])
    if warning is None:
        return result
    warnings = [*caveats.warnings([warning], design.accepted), *result.warnings]
    return structs.replace(result, notes=[warning.text, *result.notes], warnings=warnings)
