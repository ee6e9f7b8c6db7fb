"""The hub with all its parts, as one cloud of point masses. The energy test, the spectrum and the motion use it.

With ω the hub's angular velocity, q the parts' coordinates and v their rates followed by the rings', the kinetic
energy about the centre of mass is

    T = ½ ω·Iω + ω·A v + ½ v·M v + ω·h.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, norm, times
from stabcalc.physics.rotations import axial
from stabcalc.problems.common.axes import Axes
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.axes import renamed, to_file
from stabcalc.problems.flexible_spacecraft.liquid import settle
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts import centred
from stabcalc.problems.flexible_spacecraft.parts.boom import Bending, Boom
from stabcalc.problems.flexible_spacecraft.parts.part import MovingPart, Part, Ring, matrix

_EYE = np.eye(3)


class Member(Struct, frozen=True):
    """A part that moves, and where its coordinates are in q and in v. A ring or a sphere has some in v alone."""

    part: Part
    span: slice
    moving: MovingPart | None


class Assembly(Struct, frozen=True, kw_only=True):
    model: str
    rate: Array
    momentum: Array  # h
    has_rotors: bool
    axes: Axes
    fixed_mass: Array  # the hub's, and whatever else does not move in it
    fixed_place: Array
    fixed_inertia: Array  # their own, about their centres
    members: tuple[Member, ...]  # the rings come last
    stiffness: Array  # of all the springs
    sizes: Array  # of the coordinates

    @property
    def count(self) -> int:
        """The number of coordinates."""
        return int(self.sizes.shape[-1])

    @property
    def rings(self) -> list[tuple[slice, Ring]]:
        return [(member.span, member.part.ring) for member in self.members if member.part.ring]

    def owners(self) -> list[tuple[Part, slice]]:
        """Return the members, with the two booms of a pair as one."""
        by_key: dict[str, tuple[Part, slice]] = {}
        for member in self.members:
            part, span = by_key.get(member.part.key, (member.part, member.span))
            by_key[part.key] = part, slice(span.start, member.span.stop)
        return list(by_key.values())


class Body(Struct, frozen=True, kw_only=True):
    """The assembly at one value of q. The axes are (point, x, coordinate)."""

    mass: Array
    centre: Array  # of mass
    offset: Array  # ρ, from there
    motion: Array  # ∂ρ/∂q
    inertia: Array  # I
    damping: Array
    geometric_terms: tuple[tuple[slice, slice, Callable[[Array], Array]], ...]  # a member's points, coordinates and own

    def _flat(self, field: Array) -> Array:
        return field.reshape(*field.shape[:-3], 3 * field.shape[-3], field.shape[-1])

    def form(self, operator: Array | None = None) -> Array:
        """Return Σ m (∂ρ/∂q)ᵀ X (∂ρ/∂q) for a 3 x 3 operator X. With none it is the mass matrix M."""
        moved = self.motion if operator is None else operator[..., None, :, :] @ self.motion
        return np.asarray(self._flat(self.motion).mT @ self._flat(self.mass[..., None, None] * moved))

    def work(self, force: Array) -> Array:
        """Return the generalised forces Σ f · ∂ρ/∂q, for a force f on each point."""
        return np.asarray((self._flat(force[..., None]).mT @ self._flat(self.motion))[..., 0, :])

    def geometric_stiffness(self, force: Array) -> Array:
        """Return Σ f · ∂²ρ/∂q∂q, for forces that add up to zero."""
        whole = np.zeros((*force.shape[:-2], *self.motion.shape[-1:] * 2))
        for points, span, own in self.geometric_terms:
            whole[..., span, span] = own(force[..., points, :])
        return whole

    def first_moments(self) -> Array:
        """Return Σ m ρ (∂ρ/∂q)ᵀ, with the shape (..., coordinate, 3, 3)."""
        *batch, points, _, count = self.motion.shape
        first_moments = (self.mass[..., None] * self.offset).mT @ self.motion.reshape(*batch, points, 3 * count)
        return np.asarray(np.moveaxis(first_moments.reshape(*batch, 3, 3, count), -1, -3))

    def inertia_derivatives(self) -> Array:
        """Return ∂I/∂q, with the shape (..., coordinate, 3, 3)."""
        first_moments = self.first_moments()
        return _inertia(first_moments + first_moments.mT)


def _inertia(second_moments: Array) -> Array:
    return np.asarray(np.trace(second_moments, axis1=-2, axis2=-1)[..., None, None] * _EYE - second_moments)


def body(assembly: Assembly, q: Array) -> Body:
    batch, fixed = q.shape[:-1], assembly.fixed_mass.shape[-1]
    placed = [(each.span, each.moving.elements(q[..., each.span])) for each in assembly.members if each.moving]
    end = fixed + sum(points.mass.shape[-1] for _, points in placed)
    mass, place, motion = (np.zeros((*batch, end, *shape)) for shape in ((), (3,), (3, assembly.count)))
    damping, geometric_terms = np.zeros((*batch, assembly.count, assembly.count)), []
    mass[..., :fixed], place[..., :fixed, :], end = assembly.fixed_mass, assembly.fixed_place, fixed
    for span, points in placed:
        own = slice(end, end := end + points.mass.shape[-1])
        mass[..., own], place[..., own, :], motion[..., own, :, span] = points.mass, points.place, points.motion
        damping[..., span, span] = points.damping
        if points.geometric_stiffness:
            geometric_terms.append((own, span, points.geometric_stiffness))
    share = mass / mass.sum(axis=-1, keepdims=True)
    centre = times(place.mT, share)
    offset = place - centre[..., None, :]
    return Body(
        mass=mass,
        centre=centre,
        offset=offset,
        motion=motion - np.einsum("...p,...pik->...ik", share, motion)[..., None, :, :],
        inertia=assembly.fixed_inertia + _inertia((mass[..., None] * offset).mT @ offset),
        damping=damping,
        geometric_terms=tuple(geometric_terms),
    )


def padded(square: Array, size: int) -> Array:
    """Extend a square matrix with zeros."""
    whole = np.zeros((*square.shape[:-2], size, size))
    whole[..., : square.shape[-2], : square.shape[-1]] = square
    return whole


def mass_and_damping(assembly: Assembly, at: Body) -> tuple[Array, Array]:
    """Return the mass matrix [[I, A], [Aᵀ, M]] over (ω, v), and the damping matrix D over v."""
    n, rates = assembly.count, assembly.members[-1].span.stop if assembly.members else 0
    mass, damping = padded(at.inertia, 3 + rates), padded(at.damping, rates)
    mass[..., 3 : 3 + n, :3], mass[..., 3 : 3 + n, 3 : 3 + n] = -axial(at.first_moments()), at.form()
    for member in assembly.members:
        if ring := member.part.ring:
            own = slice(3 + member.span.start, 3 + member.span.stop)
            mass[..., own, :3], mass[..., own, own] = (
                ring.inertia[..., None, None] * ring.axes,
                matrix(ring.inertia, ring.count),
            )
            damping[..., member.span, member.span] = matrix(ring.damping, ring.count)
        elif modal := member.part.modal:
            mass[..., 3 + member.span.start, :3] += modal.rotation
            mass[..., 3 + member.span.start, 3 + member.span.start] += modal.own_mass
    mass[..., :3, 3:] = mass[..., 3:, :3].mT
    return mass, damping


def slow_rate(assembly: Assembly, inertia: Array) -> Array:
    """Return the rate that scales the slow modes: the frame's own, or a despun platform's nutation frequency."""
    if assembly.model == "orbit":
        return assembly.rate
    nutation = 2 * norm(assembly.momentum) / (inertia[..., 0, 0] + inertia[..., 1, 1])
    return np.asarray(np.maximum(np.abs(assembly.rate), nutation))


def is_weightless(part: Part) -> Array:
    """Tell whether a tank has no moving mass, because it is empty or full."""
    if part.kind != "tank" or not part.moving:
        return np.array(False)
    return np.asarray(part.moving.elements(np.zeros(part.moving.sizes.shape)).mass.sum(axis=-1) == 0)


def coordinate_names(member: Member, axes: Axes) -> list[str]:
    """Name a member's coordinates or rates, as the suffixes of columns."""
    count, part = member.span.stop - member.span.start, member.part
    if isinstance(member.moving, Bending) and part.key.startswith("booms"):
        along = f"{'+' if to_file(axes, member.moving.direction).sum() > 0 else '-'}{part.key[-2:]}"
        planes = (name for axis in AXES if (name := renamed(axes, axis)) != part.key[-2:])
        return [f"{along}_along_{plane}_{n + 1}" for plane in planes for n in range(count // 2)]
    return [f"_{part.key.replace('.', '_')}_{n + 1}" for n in range(count)]


def _members(parts: list[Part], rate: Array, modes: tuple[int, int]) -> list[Member]:
    members, end = [], 0
    for part in parts:
        moving = part.moving.expanded(float(rate), *modes) if isinstance(part.moving, Boom) else part.moving
        if moving and not is_weightless(part).all():
            members.append(Member(part, slice(end, end := end + moving.sizes.shape[-1]), moving))
    return members + [Member(part, slice(end, end := end + part.ring.count), None) for part in parts if part.ring]


def assemble(craft: Craft, modes: tuple[int, int], *, frozen: bool = False) -> Assembly:
    """`modes` is each boom's number of modes and the degree of its elements. `frozen` locks the centred liquid."""
    parts, batch = list(craft.parts), np.shape(craft.rate)
    if (liquid := settle(craft.tank, craft.field)).mass:
        parts.append(centred.as_part(liquid, craft.field, float(craft.rate), frozen=frozen))
    members = _members(parts, craft.rate, modes)
    count = max((each.span.stop for each in members if each.moving), default=0)
    stiffness, sizes = np.zeros((*batch, count, count)), np.zeros((*batch, count))
    for each in members:
        if each.moving:
            stiffness[..., each.span, each.span], sizes[..., each.span] = each.moving.stiffness, each.moving.sizes
    loads = [part for part in parts if np.any(part.mass)]
    return Assembly(
        model=craft.model,
        rate=np.asarray(craft.rate),
        momentum=craft.momentum,
        has_rotors=craft.has_rotors,
        axes=craft.axes,
        fixed_mass=np.stack([craft.hub_mass, *(part.mass for part in loads)], axis=-1),
        fixed_place=np.stack([np.zeros((*batch, 3)), *(part.at for part in loads)], axis=-2),
        fixed_inertia=craft.hub_inertia + sum(part.inertia for part in parts),
        members=tuple(members),
        stiffness=stiffness,
        sizes=sizes,
    )
