"""What moves in each mode, and which of them is the nutation."""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics import damped
from stabcalc.dynamics.resonances import Oscillations
from stabcalc.numerics.arrays import Array, diagonal, ratio
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, ROUNDING
from stabcalc.physics import beams
from stabcalc.problems.flexible_spacecraft.assembly import Assembly
from stabcalc.problems.flexible_spacecraft.linear import Dynamics, Linearised
from stabcalc.problems.flexible_spacecraft.parts.boom import Bending

LISTED = 12  # of the booms' modes
_UNREPORTED = beams.RESIDUAL_VECTORS + 1  # of a boom's modes, the highest so many are not reported


class Participation(Struct, frozen=True, kw_only=True):
    """What moves in each mode, in the order of the eigenvalues."""

    names: tuple[str, ...]  # of the parts
    # The energy in the whole craft's turning about each axis, and then in each part's own motion.
    energies: Array
    tilting: Array  # the share of the kinetic energy that is in the tilting of the whole craft
    signs: Array  # of the whole energy


def nutation(roots: Array, tilting: Array) -> Array:
    """Return the root of the oscillation that tilts the craft the most, or NaN if the craft topples instead."""
    if not roots.shape[-1]:
        return np.full(roots.shape[:-1], np.nan + 0j)
    eligible = (roots.imag > 0) | ((roots.imag == 0) & (roots.real > 0))
    # A flutter has a mirror image with the same shape. The one that grows is the one that is seen.
    score = np.where(eligible, tilting * np.where(roots.real > 0, 1 + DOUBLE_ROOT_TOLERANCE, 1), 0.0)
    root = np.take_along_axis(roots, score.argmax(axis=-1)[..., None], axis=-1)[..., 0]
    return np.where((root.imag > 0) & (score.max(axis=-1) > 0), root, np.nan + 1j * np.nan)


def turns_hub(energies: Array, turning_axis: int) -> tuple[Array, Array]:
    """Tell from its energies whether each mode tilts the turning axis, and whether it turns the craft about it."""
    turns = energies[..., :3] > ROUNDING * energies.sum(axis=-1, keepdims=True)
    return np.delete(turns, turning_axis, axis=-1).any(axis=-1), turns[..., turning_axis]


def oscillations(roots: Array, participation: Participation, turning_axis: int) -> Oscillations:
    """Return one design's slowest undamped modes, for the search for resonances.

    If none both tilts the turning axis and turns about it, the craft has a mirror plane across that axis, which
    reverses the tilts. Modes that do neither are opposed parts moving in step, which a symmetry reverses too.
    """
    kept = np.flatnonzero((roots.real == 0) & (roots.imag > 0))
    kept = kept[np.argsort(roots.imag[kept])[: 2 * LISTED]]
    tilts, about = turns_hub(participation.energies[kept], turning_axis)
    reversed_by = (tilts & ~(tilts & about).any(), ~tilts & ~about)
    odd = tuple(tuple(np.flatnonzero(each).tolist()) for each in reversed_by)
    return Oscillations(participation.signs[kept] * roots.imag[kept], odd)


def _weights(matrix: Array) -> Array:
    return np.asarray(np.abs(diagonal(matrix))[..., None])


def participation(
    assembly: Assembly, linear: Linearised, dynamics: Dynamics, spectrum: damped.Spectrum
) -> Participation:
    """The whole craft turns at δω + I⁻¹A v: the rate that it would have if its parts were locked at that instant."""
    z = dynamics.pencil.size[..., None] * spectrum.shapes
    carried, v = np.linalg.solve(linear.inertia, linear.A), dynamics.v @ z
    whole, inner = dynamics.turning @ z + carried @ v, linear.mass[..., 3:, 3:] - linear.A.mT @ carried
    turning = _weights(linear.inertia) * np.abs(whole) ** 2
    kinetic = turning.sum(axis=-2) + (v.conj() * (inner @ v)).real.sum(axis=-2)
    own = _weights(inner) * np.abs(v) ** 2
    own[..., : linear.count, :] += _weights(linear.K) * np.abs(dynamics.q @ z) ** 2
    posture = _weights(linear.stiffness)[..., :3, :] + (
        DOUBLE_ROOT_TOLERANCE * linear.slow_rate[..., None, None]
    ) ** 2 * _weights(linear.inertia)
    held = posture * np.abs(dynamics.angles @ z) ** 2 if linear.model == "orbit" else turning
    parts = [own[..., span, :].sum(axis=-2, keepdims=True) for _, span in assembly.owners()]
    return Participation(
        names=tuple(part.label for part, _ in assembly.owners()),
        energies=np.concatenate([turning + held, *parts], axis=-2).mT,
        tilting=ratio(turning[..., :2, :].sum(axis=-2), kinetic),
        signs=np.sign(spectrum.energy),
    )


def _shares(assembly: Assembly, dynamics: Dynamics, spectrum: damped.Spectrum) -> tuple[Array, Array, Array]:
    """Split each mode's norm between the booms' true modes, their residual vectors, and the other parts."""
    sizes = np.abs(spectrum.shapes) ** 2
    weights = dynamics.v @ sizes
    weights[: len(dynamics.q)] += dynamics.q @ sizes
    true, residual, other = np.zeros((3, len(spectrum.roots)))
    for member in assembly.members:
        if isinstance(member.moving, Bending):
            by_mode = weights[member.span].reshape(2, -1, len(true)).sum(axis=0)
            kept = max(len(by_mode) - _UNREPORTED, 1)
            true, residual = true + by_mode[:kept].sum(axis=0), residual + by_mode[kept:].sum(axis=0)
        else:
            other = other + weights[member.span].sum(axis=0)
    return true, residual, other


def listed(assembly: Assembly, dynamics: Dynamics, spectrum: damped.Spectrum, participation: Participation) -> Array:
    """Choose the modes to report. Of a boom's infinitely many, these are the slowest and the least damped."""
    roots = spectrum.roots
    last = (roots.real == roots.real.max(axis=-1, keepdims=True)) & (np.abs(roots.real) > spectrum.error_bound)
    if not any(isinstance(member.moving, Bending) for member in assembly.members):
        return np.asarray(spectrum.resolved | last)
    true, residual, other = _shares(assembly, dynamics, spectrum)
    of_booms = (true + residual > other) & (participation.energies.argmax(axis=-1) >= 3)
    good = spectrum.resolved & ~(of_booms & (residual > true))
    slowest = np.sort(np.abs(roots[good & of_booms]))[: 2 * LISTED].max(initial=0) * (1 + DOUBLE_ROOT_TOLERANCE)
    return np.asarray((good & (~of_booms | (np.abs(roots) <= slowest))) | (roots.real > spectrum.error_bound) | last)
