"""How far a released satellite can ever lean, from the Jacobi integral.

With w the rate relative to the orbit's frame, ½ w·Iw + U is constant, so the attitude never leaves the connected set
in which U is at most that constant. An attitude is a unit quaternion, written with its lean θ, the direction χ of the
lean and its heading ψ as (cos ½θ cos ½ψ, sin ½θ cos χ, sin ½θ sin χ, cos ½θ sin ½ψ).
"""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, Numbers, dot, ratio, take, unstack
from stabcalc.numerics.roots import bracketed
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE
from stabcalc.problems.satellite_spin.environment.parameters import TipOff
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir

Quaternion = tuple[Array, Array, Array, Array]

# A saddle between these grid lines is found to about 0.1% of its energy. Those that a symmetry places lie on them.
_LEANS, _HEADINGS = np.linspace(0, np.pi / 2, 41), np.linspace(0, np.pi, 49)


class Capture(Struct, frozen=True, kw_only=True):
    """Energies are in joules, above the steady attitude's. All but the first three are NaN unless that is stable."""

    lean: Array  # at release
    potential: Array  # at release
    energy: Array
    barrier: Array  # the least with which the radial axis could go on from the release to the horizontal
    tilt_bound: Array  # NaN too where the energy reaches the barrier


def quaternion(angles: Array) -> Quaternion:
    """The quaternion of a body that is turned by yaw, then pitch, then roll."""
    (cr, cp, cy), (sr, sp, sy) = unstack(np.cos(angles / 2)), unstack(np.sin(angles / 2))
    return (
        cr * cp * cy + sr * sp * sy,
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
    )


def potential(satellite: Nadir, attitude: Quaternion) -> Array:
    """U = ½ n² (3 γ·Iγ − β·Iβ) − n h β_y − D d cos(x, velocity), less its steady value, and over n².

    The vertical γ and the normal β are unit vectors, which lets each term be written so that nothing cancels.
    """
    Ix, Iy, Iz = unstack(satellite.moments)
    w, x, y, z = attitude
    gamma_x, gamma_y, beta_x, beta_z = (
        2 * (x * z - w * y),
        2 * (y * z + w * x),
        2 * (x * y + w * z),
        2 * (y * z - w * x),
    )
    gravity = 3 * ((Ix - Iz) * gamma_x**2 + (Iy - Iz) * gamma_y**2) + (Iy - Ix) * beta_x**2 + (Iy - Iz) * beta_z**2
    return np.asarray(gravity / 2 + 2 * satellite.bias * (x**2 + z**2) + 2 * satellite.aero_stiffness * (y**2 + z**2))


def _least_potential(satellite: Nadir, lean: Numbers, heading: Numbers) -> Array:
    """One design's least U over the directions of the lean. It has two harmonics in 2χ, so five samples give them."""
    half_lean, half_heading = np.asarray(lean)[..., None] / 2, np.asarray(heading)[..., None] / 2
    chi, c, s = np.pi * np.arange(5) / 5, np.cos(half_lean), np.sin(half_lean)
    samples = potential(
        satellite, (c * np.cos(half_heading), s * np.cos(chi), s * np.sin(chi), c * np.sin(half_heading))
    )
    mean, first, second = (samples @ np.exp(-2j * k * chi) * (0.4 if k else 0.2) for k in range(3))
    trials = np.exp(2j * np.pi * np.arange(24) / 24)
    turn = trials[(first[..., None] * trials + second[..., None] * trials**2).real.argmin(axis=-1)]
    for _ in range(3):  # Newton's steps
        derivative, curvature = -(first * turn + 2 * second * turn**2).imag, -(first * turn + 4 * second * turn**2).real
        turn = turn * np.exp(
            -1j * np.clip(derivative / np.where(curvature > 0, curvature, np.inf), -np.pi / 24, np.pi / 24)
        )
    return np.asarray((mean + first * turn + second * turn**2).real)


def _minimax_levels(energies: Array, source: tuple[int, int]) -> Array:
    """For each cell of a grid, the least over all paths from the source of the greatest energy on the path."""
    padded = np.full(np.add(energies.shape, 2), np.inf)
    levels = padded[1:-1, 1:-1]
    levels[source] = energies[source]
    while True:
        rows = np.minimum(np.minimum(padded[:-2], padded[1:-1]), padded[2:])
        reached = np.maximum(energies, np.minimum(np.minimum(rows[:, :-2], rows[:, 1:-1]), rows[:, 2:]))
        if not (reached < levels).any():
            return levels
        levels[:] = reached


def _greatest_lean(satellite: Nadir, energy: float, headings: Array, reachable: Numbers, unreachable: Numbers) -> Array:
    """At each heading, the lean between a reachable and an unreachable one at which the least U is the energy."""

    def excess(lean: Array) -> tuple[Array, Array]:
        here, beyond = _least_potential(satellite, np.stack([lean, lean + DOUBLE_ROOT_TOLERANCE]), headings)
        return here - energy, (beyond - here) / DOUBLE_ROOT_TOLERANCE

    return bracketed(excess, reachable + 0 * headings, unreachable + 0 * headings, CONVERGED)


def _searched(satellite: Nadir, lean: float, heading: float, energy: float) -> tuple[float, float]:
    """One design's barrier and bound, from a grid of the least U by lean and heading.

    Attitudes that are connected stay connected on the grid, so what it proves holds for them.
    """
    leans, headings = np.union1d(_LEANS, [lean]), np.union1d(_HEADINGS, [heading])
    energies = _least_potential(satellite, leans[:, None], headings)
    source = int(np.searchsorted(leans, lean)), int(np.searchsorted(headings, heading))
    levels = _minimax_levels(energies, source)
    barrier = float(levels[-1].min())
    energy = max(energy, float(energies[source]))
    energy += CONVERGED * abs(energy)  # so that rounding leaves the release itself reachable
    if not energy < barrier:
        return barrier, np.nan
    reachable = levels <= energy
    columns = np.flatnonzero(reachable.any(axis=0))
    top = len(leans) - 1 - reachable[::-1, columns].argmax(axis=0)
    limits = _greatest_lean(satellite, energy, headings[columns], leans[top], leans[top + 1])
    best, bound = headings[columns[limits.argmax()]], float(limits.max())
    between = best + np.linspace(-1, 1, 32) * _HEADINGS[1]
    further = between[_least_potential(satellite, bound, between) < energy]
    return barrier, float(
        _greatest_lean(satellite, energy, further, bound, min(bound + _LEANS[1], np.pi / 2)).max(initial=bound)
    )


def capture(satellite: Nadir, release: TipOff, stable: Array) -> Capture:
    Ix, _, Iz = unstack(satellite.moments)
    n2, attitude = satellite.rate**2, quaternion(release.angles)
    w, x, y, z = np.abs(attitude)
    lean, heading = 2 * np.arctan2(np.hypot(x, y), np.hypot(w, z)), 2 * np.arctan2(z, w)
    start = potential(satellite, attitude)
    energy = start + dot(satellite.moments, release.rates**2) / (2 * n2)
    # Under gravity alone pitch is the cheapest way to lean, at U = (3/2)(Ix − Iz) sin²θ.
    upright = stable & (lean < np.pi / 2)
    barrier = np.where(upright, 1.5 * (Ix - Iz), np.nan)
    bound = np.where(energy < barrier, np.arcsin(np.sqrt(np.maximum(ratio(energy, barrier), 0))), np.nan)
    for i in map(tuple, np.argwhere(upright & ((satellite.wheel != 0) | (satellite.aero_stiffness != 0)))):
        barrier[i], bound[i] = _searched(take(satellite, i), lean[i], heading[i], energy[i])
    return Capture(lean=lean, potential=n2 * start, energy=n2 * energy, barrier=n2 * barrier, tilt_bound=bound)
