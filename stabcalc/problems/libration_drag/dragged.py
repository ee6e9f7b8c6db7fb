"""The equilibrium at the given drag, followed from none, and its exact spectrum."""

import numpy as np
from msgspec import Struct

from stabcalc.numerics import continuation
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, TRUNCATION_TOLERANCE
from stabcalc.problems.libration_drag import linear
from stabcalc.problems.libration_drag.drag_free import DragFreeEquilibrium
from stabcalc.problems.libration_drag.linear import Place
from stabcalc.problems.libration_drag.parameters import Particle


class Dragged(Struct, frozen=True, kw_only=True):
    status: Array  # of the continuation
    reached: Array  # the share of the drag up to which the equilibrium was followed
    undetermined: Array  # whether the point is not isolated and meets a drag, which may or may not remove it
    q: Array
    place: Place
    roots: Array
    shapes: Array  # how far each mode moves along x, y and z, in columns


def _is_free_in_z(place: Place) -> Array:
    """Whether a free z meets no force at all, as in a potential of x and y alone. No drag acts along z."""
    forces = np.abs(place.hessian[..., 2:, :]).sum(axis=(-2, -1)) + np.abs(place.gradient[..., 2:]).sum(axis=-1)
    return np.asarray((forces == 0) & (place.gradient.shape[-1] == 3))


def _follow(particle: Particle, drag_free: DragFreeEquilibrium) -> tuple[Array, Array, Array]:
    """Continue the root of Ivanov (1.4) from none of the drag to all of it. A z that meets no force stays put."""
    pinned = _is_free_in_z(drag_free.place)[:, None] & (np.arange(drag_free.q.shape[-1]) == 2)
    terms = linear.balance_terms(particle, drag_free.inertial_speed)

    def balance(rows: Array, q: Array, t: Array) -> tuple[Array, Array, Array]:
        gradient, hessian, drag, positional = terms(rows, q)
        force, jacobian, pin = gradient + t[:, None] * drag, hessian - t[:, None, None] * positional, pinned[rows]
        return np.where(pin, 0.0, force), np.where(pin[..., None], np.eye(q.shape[-1]), jacobian), drag

    return continuation.follow(balance, drag_free.q, drag_free.length_scale)


def dragged(particle: Particle, drag_free: DragFreeEquilibrium, exists: Array) -> Dragged:
    speed = drag_free.inertial_speed
    moving = exists & particle.resisted & ~drag_free.on_axis
    isolated = ~drag_free.flat[..., :2].any(axis=-1) & (~drag_free.flat.any(axis=-1) | _is_free_in_z(drag_free.place))
    q, t, status = drag_free.q.copy(), np.ones_like(speed), np.full(len(speed), continuation.ARRIVED)
    if len(rows := np.flatnonzero(moving & isolated)):
        q[rows], t[rows], status[rows] = _follow(take(particle, rows), take(drag_free, rows))
    place, terms, modes = drag_free.place, drag_free.terms, drag_free.modes
    roots = modes.roots
    if particle.resisted.any():
        place = linear.place_at(particle, q)
        terms = linear.conservative(place, particle.rate).without(drag_free.flat)
        modes = linear.modes(terms, linear.resistance_at(particle, q, speed))
        roots = np.where(particle.resisted[..., None], modes.roots, roots)
    return Dragged(
        status=status,
        reached=t,
        undetermined=moving & ~(isolated & (_is_free_in_z(place) >= _is_free_in_z(drag_free.place))),
        q=q,
        place=place,
        roots=roots,
        shapes=np.abs(place.tangent @ terms.basis @ modes.shapes),
    )


def strength(particle: Particle, drag_free: DragFreeEquilibrium) -> Array:
    """Return the strength of both drags together at the drag-free point, per unit mass and speed."""
    if particle.primaries is None:
        return particle.strength
    from_m1, _ = particle.primaries.separations(drag_free.q)
    return np.asarray(particle.strength + particle.light_drag / from_m1**2)


def decay(particle: Particle, drag_free: DragFreeEquilibrium, roots: Array) -> tuple[Array, Array]:
    """Return the slowest decay rate divided by the drag's strength, and the error bound of each real part."""
    size, frequency = strength(particle, drag_free)[..., None], np.abs(roots)
    # Where two drag-free roots coincide, rounding alone splits them by more than a weak drag does.
    nearest = np.abs(roots[..., None] - drag_free.modes.roots[..., None, :]).argmin(axis=-1)
    double = np.take_along_axis(np.abs(drag_free.modes.energy) < TRUNCATION_TOLERANCE, nearest, axis=-1)
    double &= (np.abs(drag_free.margin) <= MARGIN_TOLERANCE)[..., None]
    splitting = np.where(double, DOUBLE_ROOT_TOLERANCE * np.maximum(frequency, np.abs(particle.rate)[..., None]), 0.0)
    # An overdamped mode decays far more slowly than the drag's strength. With no Coriolis force its sign is that of
    # its stiffness, however slow it is, so it is measured against its own size.
    overdamped = (roots.imag == 0) & ~double & ((particle.rate == 0) | (drag_free.q.shape[-1] == 1))[..., None]
    scale = np.where(overdamped, np.minimum(size, frequency / DOUBLE_ROOT_TOLERANCE), size)
    margins = np.where(np.abs(roots.real) <= splitting, 0.0, -roots.real / scale)
    return margins.min(axis=-1), np.maximum(splitting, MARGIN_TOLERANCE * scale)
