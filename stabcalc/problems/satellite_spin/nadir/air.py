"""The ranges of density and of altitude over which a verdict with air holds.

A verdict can change only where a stiffness passes zero, or where roll and yaw begin to flutter. Those boundaries
are found first and the verdict is tried just beyond each, so that no band is too narrow to be seen.
"""

from collections.abc import Callable

import numpy as np
from msgspec import structs

from stabcalc.model.outcomes import INVALID
from stabcalc.numerics.arrays import Array, stack, take, unstack
from stabcalc.numerics.roots import bracketed
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, TRUNCATION_TOLERANCE
from stabcalc.physics import atmosphere
from stabcalc.physics.bodies import BODIES
from stabcalc.problems.satellite_spin.nadir.analysis import assess
from stabcalc.problems.satellite_spin.nadir.parameters import (
    ROLLED,
    Air,
    Nadir,
    best_attitude,
    has_skew_heading,
    turned,
)
from stabcalc.problems.satellite_spin.roll_yaw import stiffnesses

_EARTH = BODIES["earth"]
_ALTITUDES = np.linspace(atmosphere.LOWEST, atmosphere.HIGHEST, 91)  # the grid on which each boundary is bracketed
_Move = Callable[[Nadir, Array], Nadir]  # to another density, or another altitude


def critical_aero_stiffnesses(satellite: Nadir) -> Array:
    """The air's stiffness over n² at which pitch, and yaw, have none, and at which roll and yaw would flutter.

    The last is continued smoothly into the region where they cannot flutter.
    """
    Ix, Iy, Iz = unstack(satellite.moments)
    kx, kz = stiffnesses(Ix, Iy, Iz, satellite.bias)
    spare = np.abs(Ix + Iz - Iy - satellite.bias) / np.sqrt(Ix * Iz) - np.sqrt(np.maximum(-kx, 0) / Ix)
    return stack(-3 * (Ix - Iz), -kz, -kz - Iz * spare * np.abs(spare))


def _air_of(satellite: Nadir) -> Air:
    assert satellite.air is not None
    return satellite.air


def in_density(satellite: Nadir, density: Array) -> Nadir:
    return structs.replace(satellite, air=structs.replace(_air_of(satellite), density=density))


def _at_altitude(satellite: Nadir, altitude: Array) -> Nadir:
    radius = _EARTH.radius + altitude
    air = structs.replace(_air_of(satellite), density=atmosphere.density(altitude), radius=radius)
    return structs.replace(satellite, rate=np.sqrt(_EARTH.gm / radius**3), air=air)


def _headings(satellite: Nadir) -> list[Nadir]:
    if satellite.free_roll:
        return [satellite, turned(satellite, np.array(ROLLED))]
    return [satellite, turned(satellite, np.array(2))] if satellite.free_yaw else [satellite]


def _verdicts(satellite: Nadir) -> Array:
    """The verdicts that queries would give, at the best heading if that is free."""
    best = best_attitude(satellite, assess)
    return np.where(satellite.free_yaw and has_skew_heading(best), INVALID, assess(best).verdict)


def _nearest_changes(
    satellite: Nadir, verdict: Array, *, here: Array, rows: Array, boundaries: Array, move: _Move
) -> tuple[Array, Array]:
    """The nearest boundaries below and above `here` past which the verdict differs. `rows` gives their designs."""
    low, high = np.full((2, len(verdict)), np.nan)
    for side, nearest, bound in ((-1, np.fmax, low), (1, np.fmin, high)):
        ahead = side * (boundaries - here[rows]) >= -MARGIN_TOLERANCE * boundaries
        beyond = _verdicts(move(take(satellite, rows), boundaries * (1 + side * TRUNCATION_TOLERANCE)))
        nearest.at(bound, rows, np.where(ahead & (beyond != verdict[rows]), boundaries, np.nan))
    return low, high


def density_range(satellite: Nadir, verdict: Array) -> tuple[Array, Array]:
    """The least and the greatest density with this verdict, or NaN where there is no bound."""
    headings = _headings(in_density(satellite, np.ones(len(verdict))))
    boundaries = np.concatenate(
        [critical_aero_stiffnesses(each) / _air_of(each).aero_stiffness[:, None] for each in headings], axis=-1
    )
    rows, which = np.nonzero(np.isfinite(boundaries) & (boundaries > 0))
    here = _air_of(satellite).density
    return _nearest_changes(
        satellite, verdict, here=here, rows=rows, boundaries=boundaries[rows, which], move=in_density
    )


def _excesses(satellite: Nadir) -> Array:
    """Functions that vanish on the boundaries. A wheel's stiffness varies with the orbit rate, so roll's is one."""
    parts = []
    for each in _headings(satellite):
        Ix, Iy, Iz = unstack(each.moments)
        roll, _ = stiffnesses(Ix, Iy, Iz, each.bias)
        parts += [roll[..., None], _air_of(each).aero_stiffness[..., None] - critical_aero_stiffnesses(each)]
    return np.concatenate(parts, axis=-1)


def altitude_range(satellite: Nadir, verdict: Array) -> tuple[Array, Array]:
    """The range of altitude with this verdict in the standard atmosphere. NaN stands for an end of its table."""
    negative = _excesses(_at_altitude(take(satellite, np.arange(len(verdict))[:, None]), _ALTITUDES)) < 0
    rows, steps, which = np.nonzero(negative[:, 1:] != negative[:, :-1])
    crossing = take(satellite, rows)

    def excess(altitude: Array) -> tuple[Array, float]:
        return _excesses(_at_altitude(crossing, altitude))[np.arange(len(rows)), which], np.nan

    boundaries = bracketed(excess, _ALTITUDES[steps], _ALTITUDES[steps + 1], DOUBLE_ROOT_TOLERANCE * atmosphere.LOWEST)
    here = _air_of(satellite).radius - _EARTH.radius
    return _nearest_changes(satellite, verdict, here=here, rows=rows, boundaries=boundaries, move=_at_altitude)
