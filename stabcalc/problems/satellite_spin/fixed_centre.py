"""Spin about a principal axis that points at the planet, or in free space: Beletskii, section 4."""

import numpy as np

from stabcalc.mechanics import spectra
from stabcalc.mechanics.arrays import Array, unstack
from stabcalc.phrases import figure, needs_spin, rpm, versus
from stabcalc.problems import analysis as an
from stabcalc.problems.satellite_spin.parameters import Satellite, read, shared_account
from stabcalc.result import MARGINAL_BAND, Verdict


def inertia_ratios(moments: Array) -> tuple[Array, Array]:
    """Beletskii's a and b, (4.6)."""
    A, B, C = unstack(moments)
    return (C - B) / A, (C - A) / B


def critical_spin(satellite: Satellite) -> Array:
    """Least stable spin about the axis of greatest moment: Beletskii (4.11)."""
    a, b = (np.sqrt(np.maximum(ratio, 0)) for ratio in inertia_ratios(satellite.moments))
    spin: Array = np.sqrt(3) * satellite.rate * (a + b) / (1 + a * b)
    return spin


def spectrum(satellite: Satellite) -> Array:
    """The roots of Beletskii (4.7). In free space one pair only says that the stars go round, and is left out."""
    a, b = inertia_ratios(satellite.moments)
    unit = np.hypot(satellite.spin, satellite.rate)[..., None]
    r2, n2 = (np.where(unit[..., 0] > 0, (rate / unit[..., 0]) ** 2, 0) for rate in (satellite.spin, satellite.rate))
    m = r2 * (1 + a * b) - 3 * n2 * (a + b)
    k = (3 * n2 - r2) ** 2 * a * b
    free = np.concatenate([spectra.pair(r2 * a * b), np.full((*m.shape, 2), np.nan)], axis=-1)
    roots: Array = np.where((satellite.rate > 0)[..., None], spectra.biquadratic(m, k), free) * unit
    return roots


def assess(satellite: Satellite) -> an.Assessment:
    A, B, C = unstack(satellite.moments)
    spin, on_orbit = np.abs(satellite.spin), satellite.rate > 0
    least, greatest = an.under(C, np.minimum(A, B)), an.exceeds(C, np.maximum(A, B))
    extreme = an.loosest(least, greatest)
    fast = an.exceeds(spin, critical_spin(satellite))
    outspins = an.exceeds(spin, np.sqrt(3) * satellite.rate)

    # At r² = 3n² every axis can turn steadily, and the middle axis has a double zero in place of its real pair.
    degenerate = (extreme.margin < 0) & (np.abs(outspins.margin) <= MARGINAL_BAND)
    at_rest = ~on_orbit & (spin == 0)
    decisive = ~degenerate & ~at_rest
    enough = np.where(fast.limit > 0, fast.margin, np.inf)
    margin = np.where(decisive, np.maximum(least.margin, np.minimum(greatest.margin, enough)), 0.0)
    damping = np.maximum(np.minimum(least.margin, -outspins.margin), np.minimum(greatest.margin, outspins.margin))
    damping = np.where(on_orbit, damping, np.where(at_rest, 0.0, greatest.margin))

    prolate, oblate = least.margin > 0, greatest.margin > 0
    too_slow = (greatest.margin >= -MARGINAL_BAND) & (enough < 0)
    criteria = (
        an.Test(
            "not-middle-axis",
            "Beletskii (4.7)",
            "necessary",
            "the spin axis has the least or the greatest moment",
            extreme,
            "kg m^2",
            decisive,
        ),
        an.Test(
            "least-moment",
            "Beletskii (4.8)",
            "sufficient",
            "the spin axis has the least moment",
            least,
            "kg m^2",
            decisive & ~oblate,
        ),
        an.Test(
            "critical-spin",
            "Beletskii (4.11)",
            "necessary-and-sufficient",
            "the spin overcomes the gravity gradient",
            fast,
            "rad/s",
            on_orbit & (oblate | too_slow),
        ),
        an.Test(
            "major-axis",
            "energy minimum",
            "sufficient",
            "damping leaves spin about the greatest moment alone",
            greatest,
            "kg m^2",
            ~on_orbit & decisive,
            "damping",
        ),
        an.Test(
            "damping-spin",
            "energy minimum",
            "sufficient",
            "the spin is on the safe side of √3 orbit rates",
            an.either(prolate, an.reverse(outspins), outspins),
            "rad/s",
            on_orbit & (prolate | oblate),
            "damping",
        ),
    )
    return an.Assessment(
        verdict=an.decide(margin),
        margin=margin,
        damping_margin=damping,
        eigenvalues=spectrum(satellite),
        criteria=criteria,
        traces=(C / A - 1, C / B - 1),
    )


def swing_period(satellite: Satellite, about: int) -> float | None:
    """The period of planar swing about body x (0) or y (1), with no spin: the quadrature of Beletskii (3.7)."""
    moments = satellite.moments
    stiffness = 3 * satellite.rate**2 * (moments[1 - about] - moments[2]) / moments[about]
    if stiffness <= 0:
        return None
    # The elliptic integral, by the arithmetic-geometric mean.
    mean, geometric = 1.0, float(np.cos(satellite.swing_amplitude))
    for _ in range(12):
        mean, geometric = (mean + geometric) / 2, (mean * geometric) ** 0.5
    return float(2 * np.pi / (mean * np.sqrt(stiffness)))


def _summary(satellite: Satellite, found: an.Assessment) -> str:
    axis, fast = found.test("not-middle-axis").gap, found.test("critical-spin")
    low, high = sorted(satellite.moments[:2])
    own, verdict = satellite.moments[2], found.outcome
    if verdict is Verdict.MARGINAL:
        if not satellite.rate and not satellite.spin:
            return "With no spin and no torque, every attitude is free to drift."
        if fast.applies and abs(fast.gap.margin) <= MARGINAL_BAND:
            return "The spin is at its critical value, where the two wobble modes meet and the tilt is free to grow."
        if abs(axis.margin) > MARGINAL_BAND:
            return "At √3 orbit rates of spin the middle axis is free to tilt; at any other spin it is unstable."
        return "The spin axis has the same moment as another axis, so it is free to drift towards that one."
    if fast.applies:
        return f"Spin about the greatest moment {needs_spin(fast.gap.limit, satellite.spin)}."
    if verdict is Verdict.UNSTABLE:
        return (
            f"No spin steadies the middle axis: its moment, {figure(own)} kg m^2, needs to be "
            f"below {figure(low)} or above {figure(high)}."
        )
    kind = "least" if own < low else "greatest"
    sentence = f"The spin axis has the {kind} moment ({versus(own, axis.limit, 'kg m^2')})"
    if found.damping_margin > MARGINAL_BAND:
        return sentence + "."
    return f"{sentence}: stable if rigid, but lost to damping unless it exceeds {figure(high)}."


def describe(satellite: Satellite, found: an.Assessment) -> an.Account:
    shared, notes = shared_account(satellite)
    low, high = sorted(satellite.moments[:2])
    own = satellite.moments[2]
    quantities = {"critical_spin": None if low < own < high else critical_spin(satellite), **shared}
    if found.outcome is Verdict.STABLE and found.damping_margin <= MARGINAL_BAND:
        threshold = np.sqrt(3) * satellite.rate
        if own > high:
            notes.append(f"To survive slosh and flexing the spin must exceed {figure(threshold)} rad/s.")
        else:
            slower = f" It would hold only below {figure(threshold)} rad/s ({rpm(threshold)})." if threshold else ""
            notes.append(
                "Any internal damping (slosh, whip antennas, cables) will turn this spin into a tumble about the "
                f"axis of greatest moment, as it did on Explorer 1.{slower}"
            )
    if satellite.rate:
        quantities |= {"swing_period": swing_period(satellite, 1), "swing_period_x": swing_period(satellite, 0)}
        notes.append(
            "This model holds the centre of mass still, as the paper does. A real satellite's vertical turns once "
            "an orbit: for that use `model: nadir-pointing` or `model: spinner`."
        )
    published = Verdict.UNSTABLE if low < own < high and (satellite.rate or satellite.spin) else found.outcome
    silent = published is Verdict.MARGINAL
    return an.Account(_summary(satellite, found), quantities, notes, None if silent else published)


ANALYSIS = an.Analysis(read, assess, describe)
