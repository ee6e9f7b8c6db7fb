"""A body at rest in the orbit's frame: gravity-gradient stability, with a pitch wheel."""

from typing import Any

import numpy as np

from stabcalc.mechanics import spectra
from stabcalc.mechanics.arrays import unstack
from stabcalc.phrases import figure, versus
from stabcalc.problems import analysis as an
from stabcalc.problems.satellite_spin.parameters import Satellite, read, shared_account
from stabcalc.problems.satellite_spin.roll_yaw import RollYaw, roll_yaw, stiffnesses
from stabcalc.result import MARGINAL_BAND, Verdict


def circular(satellite: Satellite) -> an.Assessment:
    Ix, Iy, Iz = unstack(satellite.moments)
    n = satellite.rate
    pitch = an.exceeds(Ix, Iz)
    lateral = roll_yaw(Ix, Iy, Iz, satellite.wheel / n, n)
    lagrange = an.tightest(pitch, lateral.roll, lateral.yaw)
    margin = np.minimum(pitch.margin, lateral.margin)
    criteria = (
        an.Test("pitch", "pitch equation", "necessary", "the along-track moment exceeds the radial", pitch, "kg m^2"),
        *lateral.criteria(),
        an.Test(
            "lagrange-region",
            "energy minimum",
            "sufficient",
            "pitch, roll and yaw stiffness are all positive",
            lagrange,
            "kg m^2",
            scope="damping",
        ),
    )
    return an.Assessment(
        verdict=an.decide(margin, an.proved(lagrange.margin)),
        margin=margin,
        damping_margin=lagrange.margin,
        eigenvalues=np.concatenate([spectra.pair(3 * n**2 * (Ix - Iz) / Iy), lateral.eigenvalues], axis=-1),
        criteria=criteria,
        traces=(lateral.roll.margin, lateral.yaw.margin),
        detail=lateral,
    )


def assess(satellite: Satellite) -> an.Assessment:
    if np.any(satellite.eccentricity):
        from stabcalc.problems.satellite_spin import ellipse

        return ellipse.assess(satellite)
    return circular(satellite)


def least_wheel(satellite: Satellite) -> float:
    """The momentum above which roll and yaw are both stiff. It does nothing for pitch."""
    Ix, Iy, Iz = satellite.moments
    return float(satellite.rate * max(0.0, -min(stiffnesses(Ix, Iy, Iz, np.zeros(())))))


def _summary(satellite: Satellite, found: an.Assessment) -> str:
    lateral: RollYaw = found.detail
    Ix, _, Iz = satellite.moments
    margins = {"pitch": found.test("pitch").gap.margin, "roll": lateral.roll.margin, "yaw": lateral.yaw.margin}
    wheel = f"a pitch wheel above {figure(least_wheel(satellite))} N m s"
    match found.outcome:
        case Verdict.STABLE:
            axis = min(margins, key=lambda name: float(margins[name]))
            gap = found.test("lagrange-region").gap
            return f"In the Lagrange region; {axis} has the least room ({versus(gap.value, gap.limit, 'kg m^2')})."
        case Verdict.LINEARLY_STABLE:
            return f"In the DeBra-Delp region, held only gyroscopically: damping will upset it without {wheel}."
        case Verdict.MARGINAL:
            free = [name for name, margin in margins.items() if abs(margin) <= MARGINAL_BAND]
            if free:
                return f"Free to drift in {' and '.join(free)}: there is no stiffness about that axis."
            return "The roll and yaw modes meet at one frequency, so their joint swing is free to grow."
    if margins["pitch"] < 0:
        return f"Pitch diverges: Ix needs to exceed Iz, and is {versus(Ix, Iz, 'kg m^2')}. No wheel can mend that."
    soft = [name for name in ("roll", "yaw") if margins[name] < 0]
    return f"The stiffness in {' and '.join(soft)} is negative: it needs a larger Iy, or {wheel}."


def _libration(satellite: Satellite, found: an.Assessment) -> dict[str, Any]:
    Ix, Iy, Iz = satellite.moments
    roots = found.eigenvalues[::2]
    periods = np.where((roots.real == 0) & (roots.imag != 0), 2 * np.pi / np.abs(roots), np.nan)
    kx, kz = stiffnesses(Ix, Iy, Iz, satellite.wheel / satellite.rate)
    return {
        "pitch_period": periods[0],
        "roll_yaw_periods": periods[1:],
        "roll_stiffness": satellite.rate**2 * kx,
        "yaw_stiffness": satellite.rate**2 * kz,
        "least_wheel": least_wheel(satellite) if Ix > Iz else None,
    }


def describe(satellite: Satellite, found: an.Assessment) -> an.Account:
    shared, notes = shared_account(satellite)
    if not satellite.eccentricity:
        unforced = {"pitch_amplitude": 0.0, "libration_amplitude": 0.0}
        return an.Account(_summary(satellite, found), _libration(satellite, found) | unforced | shared, notes)
    from stabcalc.problems.satellite_spin import ellipse

    notes.append(
        "On an ellipse the eigenvalues are Floquet exponents, whose frequencies are known only to within a multiple "
        "of the orbit rate. The periods, stiffnesses and least wheel are those of the circular orbit."
    )
    quantities = ellipse.quantities(satellite, found) | _libration(satellite, circular(satellite)) | shared
    return an.Account(ellipse.summary(satellite, found), quantities, notes)


# A study passes NaN for the eccentricity when it varies it, and that counts as an ellipse.
ANALYSIS = an.Analysis(read, assess, describe, pointwise=lambda satellite: bool(np.any(satellite.eccentricity)))
