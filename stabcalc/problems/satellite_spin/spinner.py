"""An axisymmetric body that spins about the orbit normal."""

from itertools import pairwise

import numpy as np

from stabcalc.inputs.values import Values
from stabcalc.mechanics.arrays import Array, unstack
from stabcalc.phrases import figure, needs_spin
from stabcalc.problems import analysis as an
from stabcalc.problems.common.readers import require_axisymmetric
from stabcalc.problems.satellite_spin import parameters
from stabcalc.problems.satellite_spin.parameters import Satellite
from stabcalc.problems.satellite_spin.roll_yaw import RollYaw, roll_yaw
from stabcalc.result import Verdict


def read(values: Values) -> Satellite:
    satellite = parameters.read(values)
    require_axisymmetric(values, satellite.moments, "Give `inertia: {transverse: ..., axial: ...}`.")
    return satellite


def _lateral(satellite: Satellite, spin: Array) -> RollYaw:
    transverse, _, axial = unstack(satellite.moments)
    return roll_yaw(transverse, axial, transverse, axial * (spin / satellite.rate - 1), satellite.rate)


def critical_spin(satellite: Satellite) -> Array:
    """The spin above which roll and yaw are both stiff."""
    transverse, _, axial = unstack(satellite.moments)
    spin: Array = satellite.rate * np.maximum(transverse, 4 * transverse - 3 * axial) / axial
    return spin


def assess(satellite: Satellite) -> an.Assessment:
    lateral = _lateral(satellite, satellite.spin)
    stiff = an.Test(
        "stiff-spin",
        "energy minimum",
        "sufficient",
        "the spin makes roll and yaw both stiff",
        an.exceeds(satellite.spin, critical_spin(satellite)),
        "rad/s",
    )
    return an.Assessment(
        verdict=an.decide(lateral.margin, an.proved(lateral.energy_margin)),
        margin=lateral.margin,
        eigenvalues=lateral.eigenvalues,
        criteria=(*lateral.criteria(), stiff),
        traces=(lateral.roll.margin, lateral.yaw.margin),
    )


def unstable_bands(satellite: Satellite) -> list[tuple[float, float]]:
    """The ranges of spin that are unstable, in rad/s."""
    transverse, _, axial = satellite.moments
    # In x = Ia s / (It n) the stiffnesses are x + c and x - 1 and the coupling is 2 - x, so that the quartic's
    # discriminant is (x² - 2x + 3 + c)² - 4(x + c)(x - 1).
    c = 3 * axial / transverse - 4
    roots = np.roots([1, -4, 6 + 2 * c, -8 * (1 + c), (3 + c) ** 2 + 4 * c])
    edges = np.sort([1, -c, *roots.real[roots.imag == 0]]) * satellite.rate * transverse / axial
    unstable = an.decide(_lateral(satellite, (edges[1:] + edges[:-1]) / 2).margin) == an.UNSTABLE
    bands: list[tuple[float, float]] = []
    for (low, high), inside in zip(pairwise(edges.tolist()), unstable, strict=True):
        if inside:
            bands.append((bands.pop()[0] if bands and bands[-1][1] == low else low, high))
    return bands


def describe(satellite: Satellite, found: an.Assessment) -> an.Account:
    shared, notes = parameters.shared_account(satellite)
    bands, needed, spin = unstable_bands(satellite), critical_spin(satellite), satellite.spin
    listed = " and ".join(f"from {figure(low)} to {figure(high)}" for low, high in bands)
    summary = {
        Verdict.STABLE: f"Spin in the orbit's sense {needs_spin(needed, spin)}.",
        Verdict.LINEARLY_STABLE: f"Held only gyroscopically; a spin above {figure(needed)} rad/s would be stable.",
        Verdict.MARGINAL: "The spin is on the edge of an unstable band, where the spin axis is free to drift.",
        Verdict.UNSTABLE: f"Spin {listed} rad/s is unstable, and it has {figure(spin)}; "
        f"above {figure(needed)} it would be stable.",
    }[found.outcome]
    quantities = {
        "critical_spin": needed,
        "unstable_spin_from": [low for low, _ in bands],
        "unstable_spin_to": [high for _, high in bands],
    }
    return an.Account(summary, quantities | shared, notes)


ANALYSIS = an.Analysis(read, assess, describe)
