"""The heavy body in words."""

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


def _on_the_boundary(case: BodyCase, subject: str) -> str:
    turning, held = case.assessment.detail.turning, case.assessment.test(analysis.GYROSCOPIC)
    if turning.symmetric and turning.sleeper.field_slope < 0 and abs(turning.sleeper.fast.margin) <= MARGIN_TOLERANCE:
        return "This is Lagrange's top at its critical spin, so higher terms decide: they hold the top."
    if turning.symmetric or not (case.parameters.spin or case.parameters.lever.any()):
        return "Neither its weight nor a spin holds it, so the vertical is free to drift through the body."
    if turning.rotation.cone:
        return f"{subject} is one of a cone of steady axes, and the vertical is free to drift round it."
    if held.applies and abs(held.inequality.margin) <= MARGIN_TOLERANCE:
        return f"{subject} has just enough spin for its two frequencies to meet, so higher terms decide."
    return f"{subject} has no stiffness one way, so higher terms decide."


def _held(case: BodyCase, subject: str) -> str:
    if case.assessment.damping_margin > MARGIN_TOLERANCE:
        return f"{subject} has the least energy for its angular momentum."
    return f"{subject} is held only gyroscopically. {_damping(case)}"


def _damping(case: BodyCase) -> str:
    if not about_principal_axis(case):
        return "It does not survive internal damping."
    axis = on_axis(case)
    return damping_sentence(axis.C - axis.A, axis.U)


def _falling(case: BodyCase, subject: str) -> str:
    held = case.assessment.test(analysis.GYROSCOPIC)
    if about_principal_axis(case) and on_axis(case).hopeless:
        return f"{subject} turns about the middle axis of inertia, and no spin holds it."
    if held.inequality.margin < 0 and case.assessment.detail.turning.small.hessian[1] <= 0:
        coupling = versus(held.inequality.value, held.inequality.limit, "rad/s")
        return f"{subject} is on a crest of the energy, with too little gyroscopic coupling: {coupling}."
    return f"{subject} is a saddle of the energy, so it tips over."


def _summary(case: BodyCase) -> str:
    turning, verdict, tilt = case.assessment.detail.turning, case.assessment.outcome, float(case.readings[q.TILT])
    subject = f"The rotation {degrees(tilt)} from body z" if tilt else "The rotation about body z"
    if verdict is Verdict.MARGINAL:
        return _on_the_boundary(case, subject)
    if turning.symmetric and turning.sleeper.field_slope < 0:
        return f"This is Lagrange's top: to sleep it {needs_spin(turning.sleeper.critical_spin, turning.sleeper.spin)}."
    return _held(case, subject) if verdict.strength else _falling(case, subject)


def _notes(case: BodyCase) -> Iterator[Note]:
    body, assessment = case.parameters, case.assessment
    turning, rotations = assessment.detail.turning, assessment.detail.candidates.detail.rotation
    if not body.about_centre and readers.too_little_inertia(np.diag(body.moments), body.mass, body.offset):
        yield readers.OFFSET_NOTE
    if (
        assessment.outcome.strength
        and assessment.damping_margin <= MARGIN_TOLERANCE
        and turning.symmetric
        and turning.sleeper.field_slope < 0
    ):
        yield _damping(case)
    if (rotations.cone & rotations.exists).any():
        total = int(case.readings[q.ROTATION_COUNT])
        if total == 1:
            yield "Every axis of this body is steady, and together they count as one rotation."
        else:
            yield f"The body's symmetry gives a cone of steady axes, which counts as one of the {total} rotations."


def _modes(case: BodyCase) -> list[str]:
    turning = case.assessment.detail.turning
    if turning.symmetric:
        return turning.sleeper.modes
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
