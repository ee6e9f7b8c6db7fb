"""The listed modes of the paper's craft, refined until they converge."""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, REPORTED_PRECISION, TRUNCATION_TOLERANCE
from stabcalc.problems.flexible_spacecraft import modes
from stabcalc.problems.flexible_spacecraft.paired import energy, vibration
from stabcalc.problems.flexible_spacecraft.paired.structure import LEVELS, Structure, expand

_NUTATES_BELOW = 3  # times the spin. A rigid body's nutation is never above the spin itself


class Refined(Struct, frozen=True, kw_only=True):
    """The converged modes, in units of the frame's rate."""

    roots: Array
    participation: modes.Participation
    nutation: Array
    change: float  # the last relative one in those roots


def _spectrum(structure: Structure) -> tuple[Array, Array]:
    """Return every root, and the symmetry group that it belongs to."""
    groups = vibration.spectrum(structure)
    return np.concatenate(groups), np.concatenate([np.full(len(roots), i) for i, roots in enumerate(groups)])


def _lowest(roots: Array) -> Array:
    """Mark the slowest modes and those that grow, with all their mirror images."""
    last = np.sort(np.abs(roots))[: 2 * modes.LISTED][-1]
    return np.asarray((np.abs(roots) <= last * (1 + 10 * DOUBLE_ROOT_TOLERANCE)) | (roots.real != 0))


def relative_change(coarse: Array, fine: Array) -> float:
    """Return the greatest relative distance from a coarse root to the nearest fine one."""
    moved = np.abs(coarse[:, None] - fine).min(axis=1, initial=np.inf)
    return float((moved / np.maximum(np.abs(coarse), REPORTED_PRECISION)).max(initial=0))


def refined(structure: Structure) -> Refined:
    """Refine the expansion until the listed modes converge. The growing modes stay those that decided the verdict."""
    (roots, groups), used, change = _spectrum(structure), structure, 0.0
    growing = roots[roots.real != 0], groups[roots.real != 0]
    for level in range(structure.level + 1, len(LEVELS) if structure.pairs else 0):
        finer = expand(structure.craft, level, structure.liquid)
        better, places = _spectrum(finer)
        change = relative_change(roots[_lowest(roots)], better)
        if (level_roots := better.real == 0).sum() + len(growing[0]) == len(better):
            roots, groups = np.append(better[level_roots], growing[0]), np.append(places[level_roots], growing[1])
            used = finer
        if change < TRUNCATION_TOLERANCE:
            break
    listed = _lowest(roots)
    wanted = listed | ((groups == 0) & (roots.imag > 0) & (np.abs(roots) < _NUTATES_BELOW))
    participation = vibration.participation(used, roots[wanted], groups[wanted])
    return Refined(
        roots=roots[listed],
        participation=take(participation, listed[wanted]),
        nutation=modes.nutation(roots[wanted], participation.tilting),
        change=change,
    )


def margin_change(structure: Structure, margin: float) -> float:
    """Return the change in the energy margin at the next level of refinement."""
    finer = expand(structure.craft, structure.level + 1, structure.liquid)
    return abs(energy.second_variation(finer, bounded=False).margin - margin)
