"""Spin about a principal axis: Beletskii, section 4, and in free space with a rotor on that axis."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import spectra
from stabcalc.model.assessment import Assessment
from stabcalc.model.criteria import Inequality, Rule, Test, either, exceeds, loosest, reverse, under
from stabcalc.model.outcomes import decide
from stabcalc.numerics.arrays import Array, ratio, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.satellite_spin.fixed_centre.coning import never_flips, released_rates
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre
from stabcalc.problems.satellite_spin.parameters import Satellite

NOT_MIDDLE_AXIS = Rule(
    id="not-middle-axis",
    title="the spin axis is not the middle one",
    source="Beletskii (4.7)",
    kind="necessary",
    unit="kg m^2",
)
LEAST_MOMENT = Rule(
    id="least-moment",
    title="the spin axis has the least moment",
    source="Beletskii (4.8)",
    kind="sufficient",
    unit="kg m^2",
)
FAST_ENOUGH = Rule(
    id="critical-spin",
    title="the spin overcomes the gravity gradient",
    source="Beletskii (4.11)",
    kind="necessary-and-sufficient",
    unit="rad/s",
)
MAJOR_AXIS = Rule(
    id="major-axis",
    title="the spin axis has the greatest moment",
    source="energy minimum",
    kind="sufficient",
    unit="kg m^2",
    scope="damping",
)
DAMPING_SPIN = Rule(
    id="damping-spin",
    title="the spin is on the stable side of √3 orbit rates",
    source="energy minimum",
    kind="sufficient",
    unit="rad/s",
    scope="damping",
)
DUAL_SPIN = Rule(
    id="dual-spin",
    title="the whole momentum is outside the unstable band",
    source="Euler's equations with a rotor",
    kind="necessary-and-sufficient",
    unit="N m s",
)
DUAL_SPIN_DAMPING = Rule(
    id="dual-spin-damping",
    title="the whole momentum makes the energy a minimum",
    source="energy minimum",
    kind="sufficient",
    unit="N m s",
    scope="damping",
)
NO_FLIP = Rule(
    id="no-flip",
    title="after the release the spin axis never turns over",
    source="Poinsot's construction",
    kind="necessary-and-sufficient",
    unit="kg m^2",
    scope="release",
)


class _Judgement(Struct, frozen=True, kw_only=True):
    margin: Array
    damping_margin: Array
    criteria: tuple[Test, ...]
    traces: tuple[Array, ...]


def inertia_ratios(moments: Array) -> tuple[Array, Array]:
    """Beletskii's a and b, (4.6)."""
    A, B, C = unstack(moments)
    return (C - B) / A, (C - A) / B


def critical_spin(satellite: Satellite) -> Array:
    """The least stable spin about the axis of greatest moment: Beletskii (4.11)."""
    a, b = (np.sqrt(np.maximum(each, 0)) for each in inertia_ratios(satellite.moments))
    return np.asarray(np.sqrt(3) * satellite.rate * (a + b) / (1 + a * b))


def _orbiting_spectrum(satellite: Satellite) -> tuple[Array, Array]:
    """The roots of Beletskii (4.7), and their error bounds."""
    A, B, C = unstack(satellite.moments)
    a, b = inertia_ratios(satellite.moments)
    unit = np.hypot(satellite.spin, satellite.rate)
    r2, n2 = (satellite.spin / unit) ** 2, (satellite.rate / unit) ** 2
    roots = spectra.biquadratic(r2 * (1 + a * b) - 3 * n2 * (a + b), (3 * n2 - r2) ** 2 * a * b)
    a_terms, b_terms = (B + C) / A, (A + C) / B
    ab_terms = np.abs(a) * b_terms + np.abs(b) * a_terms + MARGIN_TOLERANCE * a_terms * b_terms
    m_terms = r2 * (1 + ab_terms) + 3 * n2 * (a_terms + b_terms)
    error_bound = spectra.biquadratic_error_bound(roots, m_terms, (3 * n2 + r2) ** 2 * ab_terms)
    return roots * unit[..., None], error_bound * unit[..., None]


def _free_spectrum(satellite: Satellite) -> tuple[Array, Array]:
    """λ² = −k₁k₂/(AB), with k₁ = (C − B)r + h and k₂ = (C − A)r + h. The pair ±ir of the vertical, which is
    then arbitrary, is left out."""
    A, B, C = unstack(satellite.moments)
    r, h = satellite.spin, satellite.wheel
    k1, k2 = (C - B) * r + h, (C - A) * r + h
    k_terms = np.maximum(A, B) * np.abs(r) + np.abs(h)
    terms = (np.abs(k1) + np.abs(k2) + MARGIN_TOLERANCE * k_terms) * k_terms
    return spectra.pair((k1 / A) * (k2 / B)), spectra.pair_error_bound(terms / (A * B))


def _one_body(satellite: Satellite) -> _Judgement:
    A, B, C = unstack(satellite.moments)
    spin, on_orbit, alone = np.abs(satellite.spin), satellite.rate > 0, satellite.wheel == 0
    least, greatest = under(C, np.minimum(A, B), branch="least"), exceeds(C, np.maximum(A, B), branch="greatest")
    extreme = loosest(least, greatest)
    fast = exceeds(spin, critical_spin(satellite))
    outspins = exceeds(spin, np.sqrt(3) * satellite.rate)

    # At r² = 3n² every axis can turn steadily, and the middle axis has a double zero in place of its real pair.
    degenerate = (extreme.margin < 0) & (np.abs(outspins.margin) <= MARGIN_TOLERANCE)
    at_rest = ~on_orbit & (spin == 0)
    decisive = ~degenerate & ~at_rest & alone
    enough = np.where(fast.limit > 0, fast.margin, np.inf)
    damping = np.maximum(np.minimum(least.margin, -outspins.margin), np.minimum(greatest.margin, outspins.margin))

    prolate, oblate = least.margin > 0, greatest.margin > 0
    too_slow = (greatest.margin >= -MARGIN_TOLERANCE) & (enough < 0)
    safe_side = either(prolate, reverse(outspins), outspins)
    return _Judgement(
        margin=np.where(decisive, np.maximum(least.margin, np.minimum(greatest.margin, enough)), 0.0),
        damping_margin=np.where(on_orbit, damping, np.where(at_rest, 0.0, greatest.margin)),
        criteria=(
            NOT_MIDDLE_AXIS.on(extreme, applies=decisive),
            LEAST_MOMENT.on(least, applies=decisive & ~oblate),
            FAST_ENOUGH.on(fast, applies=on_orbit & (oblate | too_slow)),
            MAJOR_AXIS.on(greatest, applies=~on_orbit & decisive),
            DAMPING_SPIN.on(safe_side, applies=on_orbit & (extreme.margin > MARGIN_TOLERANCE)),
        ),
        traces=(C / A - 1, C / B - 1),
    )


def _with_rotor(satellite: Satellite, alone: _Judgement) -> _Judgement:
    """k₁ = H − Br and k₂ = H − Ar, where H = Cr + h is the whole momentum. They need one sign, and for damping H's.

    Each scale makes the margin tend to the lone body's as the rotor stops.
    """
    A, B, C = unstack(satellite.moments)
    r, h = satellite.spin, satellite.wheel
    H, low, high = C * r + h, np.minimum(A * r, B * r), np.maximum(A * r, B * r)

    def outside(low: Array, high: Array) -> Inequality:
        above = exceeds(H, high, np.abs(high) + np.abs(h), branch="above")
        return loosest(above, under(H, low, np.abs(low) + np.abs(h), branch="below"))

    held, damped, turning = outside(low, high), outside(np.minimum(low, 0), np.maximum(high, 0)), h != 0
    size = np.abs(C * r) + np.abs(h)
    return _Judgement(
        margin=np.where(turning, held.margin, alone.margin),
        damping_margin=np.where(turning, damped.margin, alone.damping_margin),
        criteria=(
            *alone.criteria,
            DUAL_SPIN.on(held, applies=turning),
            DUAL_SPIN_DAMPING.on(damped, applies=turning),
        ),
        traces=(*alone.traces, ratio(H - A * r, size), ratio(H - B * r, size), ratio(H, size)),
    )


def assess(satellite: Satellite) -> Assessment[None]:
    judged = _one_body(satellite)
    if np.any(satellite.wheel):
        judged = _with_rotor(satellite, judged)
    eigenvalues, error_bound = (_orbiting_spectrum if np.any(satellite.rate) else _free_spectrum)(satellite)
    return Assessment(
        verdict=decide(judged.margin),
        margin=judged.margin,
        damping_margin=judged.damping_margin,
        eigenvalues=eigenvalues,
        error_bound=error_bound,
        criteria=judged.criteria,
        traces=judged.traces,
        detail=None,
    )


def complete(satellite: FixedCentre, assessment: Assessment[None]) -> Assessment[None]:
    """Add the outcome of a release, on which the verdict does not depend."""
    if satellite.cross_rates is None:
        return assessment
    inequality, applies = never_flips(satellite.moments, released_rates(satellite.cross_rates, satellite.spin))
    return structs.replace(assessment, criteria=(*assessment.criteria, NO_FLIP.on(inequality, applies=applies)))
