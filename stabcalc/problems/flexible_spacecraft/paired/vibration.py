"""The spectrum of the undamped hub with its pairs of booms, in units of the frame's rate.

By symmetry the motion splits in two: the hub turns while opposed booms bend against each other, or it shifts while
they bend in step. Each splits again by axis, into a block of M ẍ + K x. The Coriolis force joins the two blocks across
the turning axis e, by 2 Σ m (e × δr) · δr′: only the part of a coordinate's motion δr that lies across e meets it.
"""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics import gyroscopic, spectra
from stabcalc.dynamics.motion import uneven
from stabcalc.numerics import modal
from stabcalc.numerics.arrays import Array, ratio
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.axes import renamed
from stabcalc.problems.flexible_spacecraft.modes import Participation
from stabcalc.problems.flexible_spacecraft.paired.structure import Structure

_HUB = -1


class _Block(Struct, frozen=True, kw_only=True):
    axis: int
    owners: Array  # of each coordinate: its pair's axis, or _HUB
    stiffness: Array
    mass: Array
    # Each coordinate's motion across e, on shapes that are orthonormal in the mass. A shape's sign is −1 where it is
    # the centre of mass's own motion, which is taken away.
    transverse: Array
    signs: Array


def _handed(i: int, j: int) -> int:
    """Return the sign of the third axis in eᵢ × eⱼ."""
    return 1 if (j - i) % 3 == 1 else -1


def _turning(structure: Structure, axis: int) -> _Block:
    """The hub's angle θ about `axis`, then the modes q of the two pairs across it.

    With b a mode's moment, twice the kinetic energy is J θ̇² ± 2 b θ̇ q̇ + q̇². With i and j the other two axes, twice
    the potential is (Sⱼ − Sᵢ) ((Jⱼ − Jᵢ) θ² + 2 b θ q) + (ω² + S) q², where S is the field the way that it bends.
    """
    S, e, J = structure.craft.field, structure.craft.turning_axis, structure.moments
    i, j = (axis + 1) % 3, (axis + 2) % 3
    arms = [(structure.pairs[along], along, way) for along, way in ((i, j), (j, i)) if along in structure.pairs]
    owners = np.concatenate([[_HUB], *(np.full(len(pair_modes.squares), along) for pair_modes, along, _ in arms)])
    inertial = np.concatenate(
        [[J[axis]], *(_handed(along, way) * pair_modes.moment for pair_modes, along, way in arms)]
    )
    mass = np.eye(len(owners))
    mass[0] = mass[:, 0] = inertial
    stiffness = np.diag(np.concatenate([[0.0], *(pair_modes.squares + S[way] for pair_modes, _, way in arms)]))
    stiffness[0] = stiffness[:, 0] = (S[j] - S[i]) * np.concatenate([[J[j] - J[i]], *(arm[0].moment for arm in arms)])
    # A turn moves across e whatever lies along it. Of that, the modes of the pair there hold some, and one more shape
    # holds the rest of the second moment, ½ tr J − Jₑ.
    transverse = np.eye(len(owners))[(owners == e) | (owners == _HUB)]
    transverse[1:, 0] = inertial[owners == e]
    transverse[0, 0] = _handed(e, 3 - e - axis) * np.sqrt(
        max(J.sum() / 2 - J[e] - transverse[1:, 0] @ transverse[1:, 0], 0)
    )
    return _Block(
        axis=axis, owners=owners, stiffness=stiffness, mass=mass, transverse=transverse, signs=np.ones(len(transverse))
    )


def _shifting(structure: Structure, axis: int) -> list[_Block]:
    """Build the block of the modes along `axis`. With f their momenta over √mass, M = 1 − f fᵀ."""
    arms = {along: pair_modes for along, pair_modes in structure.pairs.items() if along != axis}
    if not arms:
        return []
    owners = np.concatenate([np.full(len(pair_modes.squares), along) for along, pair_modes in arms.items()])
    f = np.concatenate([pair_modes.force for pair_modes in arms.values()]) / np.sqrt(structure.mass)
    mass = np.eye(len(f)) - np.outer(f, f)
    stiffness = (
        np.diag(np.concatenate([pair_modes.squares for pair_modes in arms.values()]))
        + structure.craft.field[axis] * mass
    )
    transverse = np.vstack([np.eye(len(f))[owners == structure.craft.turning_axis], f])
    signs = np.append(np.ones(len(transverse) - 1), -1)
    return [_Block(axis=axis, owners=owners, stiffness=stiffness, mass=mass, transverse=transverse, signs=signs)]


def _without_angle(block: _Block) -> list[_Block]:
    """In free spin the hub's angle about the spin axis is cyclic: its momentum is held, and it drops out."""
    if len(block.mass) == 1:
        return []
    mass = block.mass[1:, 1:] - np.outer(block.mass[0, 1:], block.mass[0, 1:]) / block.mass[0, 0]
    stiffness, owners = block.stiffness[1:, 1:], block.owners[1:]
    return [
        _Block(
            axis=block.axis,
            owners=owners,
            stiffness=stiffness,
            mass=mass,
            transverse=block.transverse,
            signs=block.signs,
        )
    ]


def _groups(structure: Structure) -> list[list[_Block]]:
    """Return the groups of blocks that move together. The first group tilts the turning axis."""
    e = structure.craft.turning_axis
    across, about = [axis for axis in range(3) if axis != e], _turning(structure, e)
    groups = (
        [_turning(structure, axis) for axis in across],
        _without_angle(about) if structure.craft.model == "spin" else [about],
        [block for axis in across for block in _shifting(structure, axis)],
        _shifting(structure, e),
    )
    return [group for group in groups if group]


def _coriolis(first: _Block, second: _Block) -> Array:
    return np.asarray(2 * first.transverse.T * first.signs @ second.transverse)


def _roots(group: list[_Block], *, free_tilt: bool) -> tuple[Array, Array, float]:
    """Return the group's roots, their energies, and its least stiffness."""
    (first, shapes), *rest = (modal.natural_modes(block.stiffness, block.mass) for block in group)
    second, coriolis = np.empty(0), np.empty((len(first), 0))
    if rest:
        second, coriolis = rest[0][0], shapes.T @ _coriolis(*group) @ rest[0][1]
    roots, energy = gyroscopic.spectrum(first, second, coriolis)
    if free_tilt:  # a tilt of the whole angular momentum shows in the body at the spin rate, and is no motion at all
        kept = np.delete(np.arange(len(roots)), [np.abs(roots - turn).argmin() for turn in (1j, -1j)])
        roots, energy = roots[kept], energy[kept]
    return roots, energy, float(np.abs(np.concatenate([first, second])).min())


def spectrum(structure: Structure) -> list[Array]:
    """Return the roots of each group."""
    spinning = structure.craft.model == "spin"
    return [_roots(group, free_tilt=spinning and i == 0)[0] for i, group in enumerate(_groups(structure))]


def axis_margin(structure: Structure) -> tuple[Array, float]:
    """Return the roots that could leave the imaginary axis, and their margin. Where K is definite none can."""
    candidates, margins = [np.empty(0, dtype=complex)], []
    for i, group in enumerate(_groups(structure)):
        if all(modal.is_definite(block.stiffness - MARGIN_TOLERANCE * block.mass) for block in group):
            continue
        roots, energy, softest = _roots(group, free_tilt=structure.craft.model == "spin" and i == 0)
        candidates.append(roots)
        if energy.min() < spectra.ENERGY_SIGN_TOLERANCE:
            margins.append(float(spectra.axis_margin(roots, energy)))
        if softest < MARGIN_TOLERANCE:
            margins.append(softest)
    return np.concatenate(candidates), min(margins, default=0.0)


def _shapes(group: list[_Block], roots: Array) -> list[Array]:
    """Return each block's mode shapes, a row for each root, by one step of inverse iteration."""
    near = (roots + DOUBLE_ROOT_TOLERANCE * (1 + np.abs(roots)))[:, None, None]
    rows = [[block.mass * near**2 + block.stiffness] for block in group]
    if len(group) == 2:
        rows = [[*rows[0], near * _coriolis(*group)], [-near * _coriolis(*group).T, *rows[1]]]
    size = np.sqrt(np.concatenate([block.mass.diagonal() for block in group]))
    shapes = np.linalg.solve(np.block(rows) / size / size[:, None], uneven(len(size))[:, None] + 0j)[..., 0] / size
    return np.split(shapes, [len(group[0].mass)], axis=-1)[: len(group)]


def _energies(structure: Structure, group: list[_Block], roots: Array) -> tuple[Array, Array, Array]:
    """Return the fields of `modes.Participation` for some roots of one group."""
    speed, spinning = np.abs(roots[:, None]) ** 2, structure.craft.model == "spin"
    turning, held, own = np.zeros((3, len(roots), 3))
    (kinetic, energy), shapes = np.zeros((2, len(roots))), _shapes(group, roots)
    for block, x, other in zip(group, shapes, shapes[::-1], strict=True):
        inner = block.mass
        energy += (x.conj() * (speed * (x @ block.mass) + x @ block.stiffness)).real.sum(axis=-1)
        if block.owners[0] == _HUB:
            J, inner = block.mass[0, 0], block.mass - np.outer(block.mass[0], block.mass[0]) / block.mass[0, 0]
            # In spin δω = θ̇ + e × θ, and on orbit it is the rate θ̇ in the orbit's frame that counts.
            whole = roots * (x @ block.mass[0]) / J + (_handed(2, 1 - block.axis) * other[:, 0] if spinning else 0)
            turning[:, block.axis] = J * np.abs(whole) ** 2
            held[:, block.axis] = (abs(block.stiffness[0, 0]) + DOUBLE_ROOT_TOLERANCE**2 * J) * np.abs(x[:, 0]) ** 2
        kinetic += speed[:, 0] * (x.conj() * (x @ inner)).real.sum(axis=-1)
        each = (speed * inner.diagonal() + np.abs(block.stiffness.diagonal())) * np.abs(x) ** 2
        own += each @ (block.owners[:, None] == np.arange(3))
    energies = np.hstack([turning + (turning if spinning else held), own])
    return energies, ratio(turning[:, :2].sum(axis=-1), turning.sum(axis=-1) + kinetic), np.sign(energy)


def participation(structure: Structure, roots: Array, groups: Array) -> Participation:
    """Find what moves at these roots, given the group that each belongs to."""
    energies, (tilting, signs) = np.zeros((len(roots), 6)), np.zeros((2, len(roots)))
    for i, group in enumerate(_groups(structure)):
        if (own := groups == i).any():
            energies[own], tilting[own], signs[own] = _energies(structure, group, roots[own])
    return Participation(
        names=tuple(renamed(structure.craft.axes, f"the {axis} booms") for axis in AXES),
        energies=energies,
        tilting=tilting,
        signs=signs,
    )
