"""What must hold of every assessment, whatever the model said: the verdict agrees with the spectrum."""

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


def held_to_spectrum(found: Assessment[object]) -> Assessment[object]:
    """Unstable wherever a mode surely grows. The margin there is minus the share of its eigenvalue that is real."""
    roots = found.eigenvalues
    if not (grows := roots.real > found.doubt).any():
        return found
    overruled = grows.any(axis=-1) & codes.has_margin(found.verdict) & (found.verdict != codes.UNSTABLE)
    if not overruled.any():
        return found
    fastest = np.where(grows, roots.real, -np.inf).argmax(axis=-1)[..., None]
    root = np.take_along_axis(roots, fastest, axis=-1)[..., 0]
    gap = under(root.real, 0.0, np.abs(root))
    return structs.replace(
        found,
        verdict=np.where(overruled, codes.UNSTABLE, found.verdict),
        margin=np.where(overruled, gap.margin, found.margin),
        damping_margin=np.where(overruled, np.minimum(found.damping_margin, gap.margin), found.damping_margin),
        criteria=(*found.criteria, NO_GROWTH.on(gap, applies=overruled)),
    )


def is_overruled(found: Assessment[object]) -> bool:
    """Whether a single design's verdict is the spectrum's, against its model's criteria."""
    return any(test.rule is NO_GROWTH and test.applies for test in found.criteria)


def real_parts(found: Assessment[object]) -> Array:
    """Of the eigenvalues, less the rounding. Short of instability, a mode within its error bound keeps its size."""
    real, verdict = found.eigenvalues.real, np.asarray(found.verdict)[..., None]
    level = codes.is_on_axis(verdict) | (verdict == codes.MARGINAL)
    return np.where(level & (np.abs(real) <= found.doubt), 0.0, real)


def growth_rate(found: Assessment[object]) -> Array:
    """The largest real part: exactly 0 for a spectrum on the imaginary axis, and NaN where there is none."""
    real = real_parts(found) if np.any(found.verdict == codes.MARGINAL) else found.eigenvalues.real
    return np.where(codes.is_on_axis(found.verdict), 0.0, np.fmax.reduce(real, axis=-1, initial=np.nan))


def overflowed(found: Assessment[object], growth: Array) -> Array:
    """Where a verdict stands on something that is not a number."""
    numbers = np.isfinite(found.margin) & (np.isfinite(growth) | (found.eigenvalues.shape[-1] == 0))
    return np.asarray(codes.has_margin(found.verdict) & ~numbers)
