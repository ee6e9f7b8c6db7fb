"""The spectrum of the hub with its booms, in units of the frame's rate.

By symmetry the motion splits in two: the hub turns while opposed booms bend against each other, or it shifts while
they bend in step. Each splits again by axis. The Coriolis force joins the two axes across the turning one.
"""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics import gyroscopic, spectra
from stabcalc.mechanics.arrays import Array
from stabcalc.problems.flexible_spacecraft.structure import Structure


class _Block(Struct, frozen=True):
    stiffness: Array
    mass: Array
    # The part of each coordinate's motion that meets the Coriolis force, on orthonormal shapes, with their signs.
    swept: Array
    signs: Array


def _handed(i: int, j: int) -> int:
    """The sign of the third axis in eᵢ × eⱼ."""
    return 1 if (j - i) % 3 == 1 else -1


def _turning(structure: Structure, axis: int) -> _Block:
    """The hub's angle about `axis`, then the modes of the two pairs across it."""
    S, e, J = structure.craft.field, structure.craft.turning_axis, structure.moments
    i, j = (axis + 1) % 3, (axis + 2) % 3
    arms = [(structure.pairs[a], a, b) for a, b in ((i, j), (j, i)) if a in structure.pairs]
    inertial = np.concatenate([[J[axis]], *(_handed(a, b) * pair.moment for pair, a, b in arms)])
    stiffness = np.diag(np.concatenate([[0.0], *(pair.squares + S[b] for pair, _, b in arms)]))
    stiffness[0] = stiffness[:, 0] = (S[j] - S[i]) * np.concatenate([[J[j] - J[i]], *(arm[0].moment for arm in arms)])
    mass = np.eye(len(inertial))
    mass[0] = mass[:, 0] = inertial
    # Only what lies along the turning axis moves across it: the pair there, and the rest of the second moment.
    owners = np.concatenate([[-1], *([a] * len(pair.squares) for pair, a, _ in arms)])
    swept, turn = np.eye(len(inertial))[(owners == e) | (owners == -1)], _handed(e, 3 - e - axis)
    swept[1:, 0] = inertial[owners == e]
    swept[0, 0] = turn * np.sqrt(max(J.sum() / 2 - J[e] - swept[1:, 0] @ swept[1:, 0], 0))
    return _Block(stiffness, mass, swept, np.ones(len(swept)))


def _shifting(structure: Structure, axis: int) -> _Block | None:
    """The modes along `axis` of the two pairs across it, less the shift of the centre of mass."""
    arms = {a: pair for a, pair in structure.pairs.items() if a != axis}
    if not arms:
        return None
    shift = np.concatenate([pair.force for pair in arms.values()]) / np.sqrt(structure.mass)
    mass = np.eye(len(shift)) - np.outer(shift, shift)
    stiffness = np.diag(np.concatenate([pair.squares for pair in arms.values()])) + structure.craft.field[axis] * mass
    owners = np.concatenate([[a] * len(pair.squares) for a, pair in arms.items()])
    swept = np.vstack([np.eye(len(shift))[owners == structure.craft.turning_axis], shift])
    return _Block(stiffness, mass, swept, np.append(np.ones(len(swept) - 1), -1))


def _without_angle(block: _Block) -> _Block | None:
    """In free spin the hub's angle about the spin axis is cyclic: its momentum is held, and it drops out."""
    if len(block.mass) == 1:
        return None
    mass = block.mass[1:, 1:] - np.outer(block.mass[0, 1:], block.mass[0, 1:]) / block.mass[0, 0]
    return _Block(block.stiffness[1:, 1:], mass, block.swept, block.signs)


def _roots(blocks: list[_Block]) -> tuple[Array, Array, float]:
    """The roots and energies of one or two coupled blocks, and their softest stiffness."""
    (first, shapes), *rest = (gyroscopic.natural_modes(block.stiffness, block.mass) for block in blocks)
    second, coriolis = np.empty(0), np.empty((len(first), 0))
    if rest:
        second = rest[0][0]
        coriolis = 2 * (blocks[0].swept @ shapes).T * blocks[0].signs @ (blocks[1].swept @ rest[0][1])
    return *gyroscopic.spectrum(first, second, coriolis), float(np.abs(np.concatenate([first, second])).min())


def spectrum(structure: Structure, whole: bool) -> tuple[Array, float]:
    """The roots, and the room before one leaves the imaginary axis through zero or by a collision.

    Unless the `whole` spectrum is wanted, a group whose stiffness is definite is left out: its roots cannot leave.
    """
    e, spinning = structure.craft.turning_axis, structure.craft.model == "spin"
    across = [axis for axis in range(3) if axis != e]
    groups: list[list[_Block | None]] = [
        [_turning(structure, axis) for axis in across],
        [_without_angle(_turning(structure, e)) if spinning else _turning(structure, e)],
        [_shifting(structure, axis) for axis in across],
        [_shifting(structure, e)],
    ]
    found, margins = [np.empty(0, dtype=complex)], []
    for index, group in enumerate(groups):
        if not (blocks := [block for block in group if block is not None]):
            continue
        if not whole and all(gyroscopic.is_definite(block.stiffness - 1e-9 * block.mass) for block in blocks):
            continue
        roots, energy, softest = _roots(blocks)
        if spinning and index == 0:
            # A tilt of the whole angular momentum shows in the body at the spin rate, and is no motion at all.
            kept = np.delete(np.arange(len(roots)), [np.abs(roots - turn).argmin() for turn in (1j, -1j)])
            roots, energy = roots[kept], energy[kept]
        found.append(roots)
        if energy.min() < 0.5:
            divergence = np.where(roots.imag == 0, roots.real**2, 0).max()
            swinging = np.where((roots.imag == 0) | (np.abs(roots) < 1e-7), 0, roots)
            collision = spectra.collision_margin(swinging, energy, np.ones(len(roots), dtype=bool))
            margins += [-min(divergence, 1.0) if divergence else min(softest, np.abs(roots).min() ** 2), collision]
        elif softest < 1e-9:
            margins.append(softest)
    return np.concatenate(found), float(min(margins, default=0.0))
