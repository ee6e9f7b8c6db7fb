"""The top in words."""

from collections.abc import Iterator

import numpy as np

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.errors import NotSolved
from stabcalc.model.quantities import Quantity
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING
from stabcalc.phrases import figure, needs_spin
from stabcalc.problems.common import readers
from stabcalc.problems.common.higher_terms import HigherTerms
from stabcalc.problems.common.sleeping import damping_sentence
from stabcalc.problems.lagrange_top import quantities as q
from stabcalc.problems.lagrange_top.analysis import TopCase, Upright
from stabcalc.problems.lagrange_top.boundary import higher_terms
from stabcalc.result import Verdict

_NEAR = 10  # radii of gyration, at which the terms that the Newtonian field drops reach a tenth of its gradient
_HIGHER_TERMS: dict[HigherTerms, str] = {
    "held": "so higher terms decide: they stabilise the top",
    "leaves": "so higher terms decide: it falls, slowly",
    "free": "and no higher term acts either, so the tilt is free to drift",
    "unknown": "so higher terms decide",
}
_NEUTRAL = "To first order the field neither rights it nor topples it"


def _on_the_boundary(upright: Upright) -> str:
    top = upright.sleeper
    critical = top.field_slope < 0 and abs(top.fast.margin) <= MARGIN_TOLERANCE
    return f"{'The spin is at its critical value' if critical else _NEUTRAL}, {_HIGHER_TERMS[higher_terms(upright)]}."


def _summary(upright: Upright, verdict: Verdict) -> str:
    top = upright.sleeper
    if verdict is Verdict.MARGINAL:
        return _on_the_boundary(upright)
    if top.field_slope < 0:
        return f"To sleep it {needs_spin(top.critical_spin, top.spin)}."
    if top.hangs.margin <= MARGIN_TOLERANCE:
        return f"{_NEUTRAL}, so any spin stabilises it."
    return f"It needs no spin: the field rights it with {figure(top.field_slope)} N m a radian."


def _notes(case: TopCase) -> Iterator[Note]:
    top, assessment = case.parameters, case.assessment
    if not top.parts and top.formula is None:
        tensor = np.diag(np.asarray(case.readings[q.INERTIA]))
        if readers.too_little_inertia(tensor, top.mass, np.array([0, 0, top.height])):
            yield readers.OFFSET_NOTE
    if top.field == "newtonian" and top.distance < _NEAR * np.sqrt(np.maximum(top.transverse, top.axial) / top.mass):
        yield Caveat(
            Code.OUTSIDE_MODEL,
            "The centre is within ten radii of gyration, where this field is rough. Check the unit of `distance`. "
            "`field: exact` has the whole field of a top made of `parts`.",
        )
    if assessment.outcome is Verdict.STABLE and assessment.damping_margin <= MARGIN_TOLERANCE:
        sleeper = assessment.detail.sleeper
        torque = (
            float(sleeper.field_slope)
            if assessment.damping_margin < -MARGIN_TOLERANCE or top.axial != top.transverse
            else 0.0
        )
        yield damping_sentence(float(top.axial - top.transverse), torque)
    if top.release is not None:
        least, most = case.readings[q.TILT_MIN], case.readings[q.TILT_MAX]
        if least < most and (least < ROUNDING or most > np.pi - ROUNDING):
            yield "The axis passes through the vertical. The mean precession leaves out the half turn there."


def _featured(case: TopCase) -> list[Quantity]:
    sleeper = case.assessment.detail.sleeper
    first = q.CRITICAL_SPIN if sleeper.field_slope < 0 else q.FIELD_SLOPE
    if case.parameters.release is not None:
        return [first, q.TILT_MIN, q.TILT_MAX, q.NUTATION_PERIOD, q.MEAN_PRECESSION]
    if case.assessment.outcome is Verdict.STABLE:
        return [first, q.SLOW_PRECESSION, q.FAST_PRECESSION]
    return [q.CRITICAL_SPIN, q.FIELD_SLOPE]


def describe(case: TopCase) -> Summary:
    verdict, upright = case.assessment.outcome, case.assessment.detail
    if case.parameters.formula and np.isnan(case.readings.get(q.TILT_MIN, 0.0) + case.readings.get(q.TILT_MAX, 0.0)):
        raise NotSolved("is not defined over the whole range of tilt that the release reaches", "potential")
    return Summary(
        summary=_summary(upright, verdict),
        notes=list(_notes(case)),
        published=None if verdict is Verdict.MARGINAL else verdict,
        modes=upright.sleeper.modes,
        featured=_featured(case),
    )
