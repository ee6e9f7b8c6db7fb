"""Checks on every assessment, whichever model made it: the verdict must agree with the spectrum."""

import numpy as np
from msgspec import structs

from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.model.criteria import Rule, under
from stabcalc.numerics.arrays import Array

NO_GROWTH = Rule(
    id="no-growth",
    title="no mode grows by more than its own error bound",
    source="the spectrum",
    kind="necessary",
    unit="1/s",
    measure="the largest real part",
)


def held_to_spectrum(assessment: Assessment[object]) -> Assessment[object]:
    """Call a design unstable wherever a real part exceeds its error bound. Its margin is then −Re λ / |λ|."""
    roots = assessment.eigenvalues
    if not (grows := roots.real > assessment.error_bound).any():
        return assessment
    overruled = grows.any(axis=-1) & codes.has_margin(assessment.verdict) & (assessment.verdict != codes.UNSTABLE)
    if not overruled.any():
        return assessment
    fastest = np.where(grows, roots.real, -np.inf).argmax(axis=-1)[..., None]
    root = np.take_along_axis(roots, fastest, axis=-1)[..., 0]
    inequality = under(root.real, 0.0, np.abs(root))
    return structs.replace(
        assessment,
        verdict=np.where(overruled, codes.UNSTABLE, assessment.verdict),
        margin=np.where(overruled, inequality.margin, assessment.margin),
        damping_margin=np.where(
            overruled, np.minimum(assessment.damping_margin, inequality.margin), assessment.damping_margin
        ),
        criteria=(*assessment.criteria, NO_GROWTH.on(inequality, applies=overruled)),
    )


def is_overruled(assessment: Assessment[object]) -> bool:
    """Whether a single design's verdict is the spectrum's, against its model's criteria."""
    return any(test.rule is NO_GROWTH and test.applies for test in assessment.criteria)


def real_parts(assessment: Assessment[object]) -> Array:
    """Return the eigenvalues' real parts. Under a neutral verdict, those within their error bounds are zero."""
    real, verdict = assessment.eigenvalues.real, np.asarray(assessment.verdict)[..., None]
    neutral = codes.is_on_axis(verdict) | (verdict == codes.MARGINAL)
    return np.where(neutral & (np.abs(real) <= assessment.error_bound), 0.0, real)


def growth_rate(assessment: Assessment[object]) -> Array:
    """Return the largest real part: exactly 0 for a spectrum on the imaginary axis, and NaN where there is none."""
    real = real_parts(assessment) if np.any(assessment.verdict == codes.MARGINAL) else assessment.eigenvalues.real
    return np.where(codes.is_on_axis(assessment.verdict), 0.0, np.fmax.reduce(real, axis=-1, initial=np.nan))


def overflowed(assessment: Assessment[object], growth: Array) -> Array:
    """Mark the designs whose margin or growth rate is not finite, although their verdict needs both."""
    numbers = np.isfinite(assessment.margin) & (np.isfinite(growth) | (assessment.eigenvalues.shape[-1] == 0))
    return np.asarray(codes.has_margin(assessment.verdict) & ~numbers)
