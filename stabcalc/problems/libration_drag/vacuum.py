"""The equilibrium with no drag, and its stability: Ivanov (2.1)."""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics import spectra
from stabcalc.mechanics.arrays import Array, norm, ratio
from stabcalc.problems import analysis as an
from stabcalc.problems.libration_drag import linear
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.systems import IN_PLANE, Place, ThreeBody
from stabcalc.result import Scope

ROUTH = (1 - (23 / 27) ** 0.5) / 2  # where 27μ(1 − μ) = 1


class Vacuum(Struct, frozen=True):
    q: Array
    reach: Array  # the distance over which the field changes
    place: Place
    terms: linear.Conservative
    modes: linear.Modes
    on_axis: Array  # at rest in space too, so that it meets no wind
    hills: Array  # the number of directions in which the potential falls away
    well: an.Gap
    even: an.Gap
    collision: Array
    margin: Array


def _soft_scale(particle: Particle, terms: linear.Conservative, softest: Array) -> Array:
    """What the least stiffness is small against."""
    system = particle.system
    if isinstance(system, ThreeBody):  # no stiffness ever vanishes, however small the mass ratio makes it
        return softest if system.triangular else softest + system.lighter
    # The stiffness at the first guess gives a scale even where every stiffness vanishes at the equilibrium.
    guessed = linear.conservative(system.at(system.near), particle.rate).stiffness
    own = np.fmax(np.abs(terms.stiffness).max(axis=(-2, -1)), np.abs(guessed).max(axis=(-2, -1)) / 1e3)
    scale: Array = own + particle.rate**2
    return scale


def vacuum(particle: Particle) -> Vacuum:
    q, reach = particle.system.equilibrium()
    place = particle.system.at(q)
    terms = linear.conservative(place, particle.rate)
    modes = linear.modes(terms, 0 * terms.stiffness, 0 * terms.stiffness)
    stiffnesses = terms.stiffnesses
    hills, softest = (stiffnesses < 0).sum(axis=-1), np.abs(stiffnesses).min(axis=-1)
    scale = _soft_scale(particle, terms, softest)
    well = an.exceeds(stiffnesses[..., 0], 0.0, scale)
    even = an.exceeds(np.where(hills % 2, -softest, softest), 0.0, scale)

    roots = np.where(np.abs(modes.roots) ** 2 < 1e-13 * scale[..., None], 0, modes.roots)
    axial = (np.abs(modes.shapes[..., 2:, :]) ** 2).sum(axis=-2) > 0.5
    collision = spectra.collision_margin(roots, modes.energy, ~(axial & terms.separable[..., None]))
    saddle = np.minimum(even.margin, -ratio(roots.real.max(axis=-1) ** 2, terms.unit**2))
    margin = np.where(hills == 0, well.margin, np.where(hills == 2, np.minimum(even.margin, collision), saddle))
    on_axis = (norm(place.position * IN_PLANE) <= 1e-12 * reach) | (particle.rate == 0)
    return Vacuum(q, reach, place, terms, modes, on_axis, hills, well, even, collision, margin)


def criteria(particle: Particle, found: Vacuum) -> tuple[an.Test, ...]:
    """With drag these are Ivanov's Proposition 2, which holds to first order."""
    still, system = particle.strength == 0, particle.system
    unit = "" if isinstance(system, ThreeBody) else "1/s^2"
    tests = [
        an.Test(
            "potential-well",
            "Ivanov, section 3",
            "sufficient",
            "the amended potential has a minimum",
            found.well,
            unit,
            still & (not isinstance(system, ThreeBody)),
        ),
    ]
    scopes: dict[Scope, Array] = {"stability": still, "first-order": ~still}
    for scope, applies in scopes.items():
        tests += [
            an.Test(
                "even-hills",
                "Ivanov, Proposition 2",
                "necessary",
                "the potential falls away in no direction, or in two",
                found.even,
                unit,
                applies,
                scope,
            ),
            an.Test(
                "gyroscopic",
                "Ivanov, Proposition 2",
                "necessary",
                "the Coriolis force keeps two modes apart",
                an.exceeds(found.collision, 0.0, 1.0),
                "",
                applies & (found.hills == 2),
                scope,
            ),
        ]
        if isinstance(system, ThreeBody) and system.triangular:
            tests.append(
                an.Test(
                    "routh",
                    "Ivanov, section 4",
                    "necessary",
                    "the mass ratio is below Routh's limit",
                    an.under(system.lighter, ROUTH),
                    "",
                    applies,
                    scope,
                )
            )
    return tuple(tests)
