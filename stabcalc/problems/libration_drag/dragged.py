"""The equilibrium at the given drag, followed from none, and its exact spectrum."""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics import continuation
from stabcalc.mechanics.arrays import Array, norm, take, times
from stabcalc.problems.libration_drag import linear
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.systems import Place, carried, first_order_shift
from stabcalc.problems.libration_drag.vacuum import Vacuum


class Dragged(Struct, frozen=True):
    status: Array  # of the continuation
    reached: Array  # the strength up to which the equilibrium was followed
    q: Array
    position: Array
    shift: Array
    first_order_shift: Array
    roots: Array


def _law(place: Place, rate: Array, gamma: Array, speed: Array) -> Array:
    """The drag's strength here, over its strength at the drag-free point, where the wind has `speed`."""
    return np.where(gamma == 0, 1.0, (norm(carried(place, rate)) / speed) ** (2 * gamma))


def dragged(particle: Particle, vacuum: Vacuum) -> Dragged:
    speed = norm(carried(vacuum.place, particle.rate))
    moving = np.flatnonzero((particle.strength > 0) & ~vacuum.on_axis & (np.abs(vacuum.even.margin) > 1e-12))

    def balance(rows: Array, q: Array, t: Array) -> tuple[Array, Array, Array]:
        """Ivanov (1.4), at t times the strength."""
        some = take(particle, moving[rows])
        place = some.system.at(q)
        strength = some.strength * _law(place, some.rate, some.gamma, speed[moving[rows]])
        drag = strength[:, None] * times(place.tangent.swapaxes(-1, -2), carried(place, some.rate))
        positional = linear.drag_matrices(place, some.rate, some.gamma)[1]
        return place.gradient - t[:, None] * drag, place.hessian - (t * strength)[:, None, None] * positional, -drag

    q, t, status = vacuum.q.copy(), np.ones_like(speed), np.full(len(speed), continuation.ARRIVED)
    if len(moving):
        q[moving], t[moving], status[moving] = continuation.follow(balance, q[moving], vacuum.reach[moving])
    place, roots = vacuum.place, vacuum.modes.roots
    if particle.strength.any():
        place = particle.system.at(q)
        terms = linear.conservative(place, particle.rate)
        strength = np.where(
            particle.strength > 0, particle.strength * _law(place, particle.rate, particle.gamma, speed), 0
        )
        matrices = linear.drag_matrices(place, particle.rate, particle.gamma)
        roots = linear.modes(terms, *(strength[:, None, None] * terms.congruent(matrix) for matrix in matrices)).roots

    # A difference of positions cannot resolve a tiny shift, and the first-order formula is then exact enough.
    first = times(vacuum.place.tangent, first_order_shift(vacuum.place, particle.rate, particle.strength))
    tiny = norm(first) < 1e-8 * vacuum.reach
    shift = np.where(tiny[:, None], first, place.position - vacuum.place.position)
    return Dragged(status, t * particle.strength, q, place.position, shift, first, roots)
