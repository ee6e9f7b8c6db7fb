"""The sentences that describe a heavy body's verdict."""

from collections.abc import Iterator

import numpy as np

from stabcalc.caveats import Note
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import degrees, needs_spin, versus
from stabcalc.problems.common import readers
from stabcalc.problems.common.sleeping import damping_sentence
from stabcalc.problems.vertical_top import analysis, paper
from stabcalc.problems.vertical_top import quantities as q
from stabcalc.problems.vertical_top.analysis import BodyCase, about_principal_axis
from stabcalc.problems.vertical_top.spin_range import on_axis
from stabcalc.result import Verdict


def _marginal(case: BodyCase, subject: str) -> str:
    steady, gyroscopic = case.assessment.detail.steady, case.assessment.test(analysis.GYROSCOPIC)
    if steady.symmetric and steady.sleeper.field_slope < 0 and abs(steady.sleeper.fast.margin) <= MARGIN_TOLERANCE:
        return "This is Lagrange's top at its critical spin, so higher terms decide: they stabilise it."
    if steady.symmetric or not (case.parameters.spin or case.parameters.lever.any()):
        return "It has no stiffness from its weight or its spin, so the vertical is free to drift through the body."
    if steady.rotation.cone:
        return f"{subject} is one of a cone of steady axes, and the vertical is free to drift round it."
    if gyroscopic.applies and abs(gyroscopic.inequality.margin) <= MARGIN_TOLERANCE:
        return f"{subject} has just enough spin for its two frequencies to meet, so higher terms decide."
    return f"{subject} has zero stiffness in one direction, so higher terms decide."


def _stable(case: BodyCase, subject: str) -> str:
    if case.assessment.damping_margin > MARGIN_TOLERANCE:
        return f"{subject} has the least energy for its angular momentum."
    return f"{subject} is stabilised only by gyroscopic forces. {_damping(case)}"


def _damping(case: BodyCase) -> str:
    if not about_principal_axis(case):
        return "It does not survive internal damping."
    axis = on_axis(case)
    return damping_sentence(axis.C - axis.A, axis.U)


def _unstable(case: BodyCase, subject: str) -> str:
    gyroscopic = case.assessment.test(analysis.GYROSCOPIC)
    if about_principal_axis(case) and on_axis(case).unstable_at_every_spin:
        return f"{subject} has the middle moment of inertia, and is unstable at every spin."
    if gyroscopic.inequality.margin < 0 and case.assessment.detail.steady.linear.hessian[1] <= 0:
        coupling = versus(gyroscopic.inequality.value, gyroscopic.inequality.limit, "rad/s")
        return f"{subject} is at a maximum of the amended potential, with too little gyroscopic coupling: {coupling}."
    return f"{subject} is at a saddle of the amended potential, so the tilt grows."


def _summary(case: BodyCase) -> str:
    steady, verdict, tilt = case.assessment.detail.steady, case.assessment.outcome, float(case.readings[q.TILT])
    subject = f"The rotation {degrees(tilt)} from body z" if tilt else "The rotation about body z"
    if verdict is Verdict.MARGINAL:
        return _marginal(case, subject)
    if steady.symmetric and steady.sleeper.field_slope < 0:
        return f"This is Lagrange's top: to sleep it {needs_spin(steady.sleeper.critical_spin, steady.sleeper.spin)}."
    return _stable(case, subject) if verdict.strength else _unstable(case, subject)


def _notes(case: BodyCase) -> Iterator[Note]:
    body, assessment = case.parameters, case.assessment
    steady, rotations = assessment.detail.steady, assessment.detail.candidates.detail.rotation
    if not body.about_centre and readers.too_little_inertia(np.diag(body.moments), body.mass, body.offset):
        yield readers.OFFSET_NOTE
    if (
        assessment.outcome.strength
        and assessment.damping_margin <= MARGIN_TOLERANCE
        and steady.symmetric
        and steady.sleeper.field_slope < 0
    ):
        yield _damping(case)
    if (rotations.cone & rotations.exists).any():
        total = int(case.readings[q.ROTATION_COUNT])
        if total == 1:
            yield "Every axis of this body is steady, and together they count as one rotation."
        else:
            yield f"The body's symmetry gives a cone of steady axes, which counts as one of the {total} rotations."


def _modes(case: BodyCase) -> list[str]:
    steady = case.assessment.detail.steady
    if steady.symmetric:
        return steady.sleeper.modes
    roots = case.assessment.eigenvalues
    if case.assessment.outcome.strength:
        return ["slow wobble"] * 2 + ["fast wobble"] * 2  # the order of `spectra.gyroscopic`
    return ["wobble" if root.imag and not root.real else "tilt" for root in roots]


def describe(case: BodyCase) -> Summary:
    return Summary(
        summary=_summary(case),
        notes=list(_notes(case)),
        published=Verdict.UNSTABLE if case.assessment.test(analysis.NO_CIRCULATION).applies else None,
        dispute=paper.DISPUTE,
        modes=_modes(case),
        featured=(q.TILT, q.AXIS, q.ROTATION_COUNT),
    )
