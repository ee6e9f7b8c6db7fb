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
from stabcalc.problems.flexible_spacecraft.liquid import settle
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts import centred
from stabcalc.problems.flexible_spacecraft.parts.boom import Boom
from stabcalc.problems.flexible_spacecraft.parts.part import Mover, Part, Ring

_EYE = np.eye(3)


class Member(Struct, frozen=True):
    """A part that moves, and where its coordinates are in q and in v. A ring has one in v alone."""

    part: Part
    span: slice
    mover: Mover | None


class Assembly(Struct, frozen=True, kw_only=True):
    model: str
    rate: Array
    momentum: Array  # h
    has_rotors: bool
    fixed_mass: Array  # the hub's, and whatever else does not move in it
    fixed_place: Array
    fixed_inertia: Array  # their own, about their centres
    members: tuple[Member, ...]  # the rings come last
    stiffness: Array  # of all the springs
    sizes: Array  # of the coordinates

    @property
    def count(self) -> int:
        """Of the coordinates."""
        return int(self.sizes.shape[-1])

    @property
    def rings(self) -> list[tuple[int, Ring]]:
        return [(member.span.start, member.part.ring) for member in self.members if member.part.ring]

    def owners(self) -> list[tuple[Part, slice]]:
        """The members, with the two booms of a pair as one."""
        found: dict[str, tuple[Part, slice]] = {}
        for member in self.members:
            part, span = found.get(member.part.key, (member.part, member.span))
            found[part.key] = part, slice(span.start, member.span.stop)
        return list(found.values())


class Body(Struct, frozen=True, kw_only=True):
    """The assembly at one value of q. The axes are (point, x, coordinate)."""

    mass: Array
    centre: Array  # of mass
    offset: Array  # ρ, from there
    motion: Array  # ∂ρ/∂q
    inertia: Array  # I
    damping: Array
    curvings: tuple[tuple[slice, slice, Callable[[Array], Array]], ...]  # a member's points, coordinates and own

    def _flat(self, field: Array) -> Array:
        return field.reshape(*field.shape[:-3], 3 * field.shape[-3], field.shape[-1])

    def form(self, operator: Array | None = None) -> Array:
        """Σ m (∂ρ/∂q)ᵀ X (∂ρ/∂q), for a 3 x 3 operator X. With none it is M."""
        moved = self.motion if operator is None else operator[..., None, :, :] @ self.motion
        return np.asarray(self._flat(self.motion).mT @ self._flat(self.mass[..., None, None] * moved))

    def work(self, force: Array) -> Array:
        """Σ f · ∂ρ/∂q, for a force on each point."""
        return np.asarray((self._flat(force[..., None]).mT @ self._flat(self.motion))[..., 0, :])

    def curving(self, force: Array) -> Array:
        """Σ f · ∂²ρ/∂q∂q, for forces that add up to zero."""
        whole = np.zeros((*force.shape[:-2], *self.motion.shape[-1:] * 2))
        for points, span, own in self.curvings:
            whole[..., span, span] = own(force[..., points, :])
        return whole

    def lever(self) -> Array:
        """Σ m ρ (∂ρ/∂q)ᵀ: a 3 x 3 matrix for each coordinate, which comes first."""
        *batch, points, _, count = self.motion.shape
        lever = (self.mass[..., None] * self.offset).mT @ self.motion.reshape(*batch, points, 3 * count)
        return np.asarray(np.moveaxis(lever.reshape(*batch, 3, 3, count), -1, -3))

    def inertia_slopes(self) -> Array:
        """∂I/∂q, likewise."""
        lever = self.lever()
        return _inertia(lever + lever.mT)


def _inertia(second_moments: Array) -> Array:
    return np.asarray(np.trace(second_moments, axis1=-2, axis2=-1)[..., None, None] * _EYE - second_moments)


def body(assembly: Assembly, q: Array) -> Body:
    batch, fixed = q.shape[:-1], assembly.fixed_mass.shape[-1]
    placed = [(each.span, each.mover.elements(q[..., each.span])) for each in assembly.members if each.mover]
    end = fixed + sum(points.mass.shape[-1] for _, points in placed)
    mass, place, motion = (np.zeros((*batch, end, *shape)) for shape in ((), (3,), (3, assembly.count)))
    damping, curvings = np.zeros((*batch, assembly.count, assembly.count)), []
    mass[..., :fixed], place[..., :fixed, :], end = assembly.fixed_mass, assembly.fixed_place, fixed
    for span, points in placed:
        own = slice(end, end := end + points.mass.shape[-1])
        mass[..., own], place[..., own, :], motion[..., own, :, span] = points.mass, points.place, points.motion
        damping[..., span, span] = points.damping
        if points.curving:
            curvings.append((own, span, points.curving))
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
        curvings=tuple(curvings),
    )


def padded(matrix: Array, size: int) -> Array:
    """With zeros for the coordinates that follow."""
    whole = np.zeros((*matrix.shape[:-2], size, size))
    whole[..., : matrix.shape[-2], : matrix.shape[-1]] = matrix
    return whole


def mass_and_damping(assembly: Assembly, at: Body) -> tuple[Array, Array]:
    """[[I, A], [Aᵀ, M]] over (ω, v), and D over v."""
    n, rings = assembly.count, assembly.rings
    mass, damping = padded(at.inertia, 3 + n + len(rings)), padded(at.damping, n + len(rings))
    mass[..., 3 : 3 + n, :3], mass[..., 3 : 3 + n, 3 : 3 + n] = -axial(at.lever()), at.form()
    for i, ring in rings:
        mass[..., 3 + i, :3], mass[..., 3 + i, 3 + i] = ring.inertia[..., None] * ring.axis, ring.inertia
        damping[..., i, i] = ring.damping
    mass[..., :3, 3:] = mass[..., 3:, :3].mT
    return mass, damping


def pace(assembly: Assembly, inertia: Array) -> Array:
    """The rate that the slow modes are measured by: the frame's own, or a despun platform's nutation."""
    if assembly.model == "orbit":
        return assembly.rate
    nutation = 2 * norm(assembly.momentum) / (inertia[..., 0, 0] + inertia[..., 1, 1])
    return np.asarray(np.maximum(np.abs(assembly.rate), nutation))


def is_weightless(part: Part) -> Array:
    """Whether nothing in it moves, as in a tank that is empty or full."""
    if part.kind != "tank" or not part.mover:
        return np.array(False)
    return np.asarray(part.mover.elements(np.zeros(part.mover.sizes.shape)).mass.sum(axis=-1) == 0)


def _members(parts: list[Part], rate: Array, modes: tuple[int, int]) -> list[Member]:
    members, end = [], 0
    for part in parts:
        mover = part.mover.expanded(float(rate), *modes) if isinstance(part.mover, Boom) else part.mover
        if mover and not is_weightless(part).all():
            members.append(Member(part, slice(end, end := end + mover.sizes.shape[-1]), mover))
    return members + [Member(part, slice(end, end := end + 1), None) for part in parts if part.ring]


def assemble(craft: Craft, modes: tuple[int, int], *, frozen: bool = False) -> Assembly:
    """Each boom keeps `modes`: so many of them, from elements of this degree. `frozen` stills the centred liquid."""
    parts, batch = list(craft.parts), np.shape(craft.rate)
    if (liquid := settle(craft.tank, craft.field)).mass:
        parts.append(centred.as_part(liquid, craft.field, float(craft.rate), frozen=frozen))
    members = _members(parts, craft.rate, modes)
    count = max((each.span.stop for each in members if each.mover), default=0)
    stiffness, sizes = np.zeros((*batch, count, count)), np.zeros((*batch, count))
    for each in members:
        if each.mover:
            stiffness[..., each.span, each.span], sizes[..., each.span] = each.mover.stiffness, each.mover.sizes
    loads = [part for part in parts if np.any(part.mass)]
    return Assembly(
        model=craft.model,
        rate=np.asarray(craft.rate),
        momentum=craft.momentum,
        has_rotors=craft.has_rotors,
        fixed_mass=np.stack([craft.hub_mass, *(part.mass for part in loads)], axis=-1),
        fixed_place=np.stack([np.zeros((*batch, 3)), *(part.at for part in loads)], axis=-2),
        fixed_inertia=craft.hub_inertia + sum(part.inertia for part in parts),
        members=tuple(members),
        stiffness=stiffness,
        sizes=sizes,
    )
