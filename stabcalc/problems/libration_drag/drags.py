"""The two drags, a resisting medium and light from m1, on a particle that rests in the frame."""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, dot, norm, outer, ratio, stack, times
from stabcalc.problems.libration_drag.place import TURN, Place, generalised, transposed


class Resistance(Struct, frozen=True):
    """The force on q is −(push + damping q̇ + positional δq)."""

    push: Array
    damping: Array  # D
    positional: Array  # N

    def __add__(self, other: "Resistance") -> "Resistance":
        return Resistance(self.push + other.push, self.damping + other.damping, self.positional + other.positional)


def _resistance(place: Place, strength: Array, drag: Array, by_velocity: Array, by_position: Array) -> Resistance:
    """From a drag of unit strength in space, and its derivatives."""
    push, positional = generalised(place.tangent, place.bend, drag, by_position)
    damping, size = transposed(place.tangent) @ by_velocity @ place.tangent, strength[..., None, None]
    return Resistance(size[..., 0] * push, size * damping, size * positional)


def wind(place: Place, rate: Array) -> Array:
    """ω × r: the particle's velocity through the medium."""
    return rate[..., None] * times(TURN, place.position)


def medium(place: Place, rate: Array, gamma: Array, strength: Array) -> Resistance:
    """The drag ε (V/V0)^2γ V, where `strength` is the factor before V at this place: Ivanov (3.1)."""
    velocity = wind(place, rate)
    heading = ratio(velocity, norm(velocity)[..., None])
    law = np.eye(3) + 2 * gamma[..., None, None] * outer(heading, heading)
    return _resistance(place, strength, velocity, law, rate[..., None, None] * law @ TURN)


def from_m1(place: Place, mass_ratio: Array) -> Array:
    return place.position + stack(mass_ratio, 0.0, 0.0)


def light(place: Place, mass_ratio: Array, coefficient: Array) -> Resistance:
    """Poynting-Robertson drag, k (ḋ d̂ + V)/d². Here d is from m1, V is the inertial velocity relative to m1, which
    at rest in the frame is ẑ × d, and the `coefficient` k is β(1 − μ)/c.
    """
    d = from_m1(place, mass_ratio)
    outward, square = d / norm(d)[..., None], dot(d, d)
    by_position = TURN - 2 * outer(times(TURN, outward), outward)
    return _resistance(place, coefficient / square, times(TURN, d), np.eye(3) + outer(outward, outward), by_position)
