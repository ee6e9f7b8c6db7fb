"""Where the Lyapunov, halo and distant retrograde families start and end, and the measures that pick a member.

The states are those of `equations.centred_on_m2`. All three families are symmetric about y = 0, so an arc is the half
of an orbit between its two perpendicular crossings of that plane.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.orbits import arcs, families
from stabcalc.dynamics.orbits.arcs import Arc
from stabcalc.dynamics.orbits.corrector import correct, problem_for
from stabcalc.dynamics.orbits.families import Family, Piece
from stabcalc.dynamics.system import System
from stabcalc.expr.graph import symbol
from stabcalc.numerics.arrays import Array, dot, stack
from stabcalc.numerics.tolerances import CONVERGED, TRUNCATION_TOLERANCE
from stabcalc.problems.libration_drag import equations
from stabcalc.problems.libration_drag.three_body import ThreeBody

MIRROR = (1.0, -1.0, 1.0, -1.0, 1.0, -1.0)
_MECHANICS = equations.centred_on_m2().drag_free
_STATED = [symbol(f"orbit.state.{i}") for i in range(6)]
SYSTEM = System(
    _MECHANICS,
    near=dict(
        zip(
            (*_MECHANICS.positions, *_MECHANICS.velocities),
            (_STATED[0] - (1 - equations.MASS_RATIO), *_STATED[1:]),
            strict=True,
        )
    ),
)
_COLLISION = 3e-4  # of a primary's Hill radius: a family that comes this close has hit it
_LEAST_RETROGRADE = 2e-3  # of that radius: the circle from which the retrograde family starts
_FIRST_SIZE = 0.1  # of the distance from the point to the nearer primary: the scale of a family's first steps
_LONGEST_PERIOD = 60.0
_WIDTHS = np.full((1, 4), 1 / 4)


def instance_for(mass_ratio: Array) -> Instance:
    return Instance(SYSTEM, {equations.MASS_RATIO.name: mass_ratio}, np.zeros((len(mass_ratio), 6)))


def squared_distance(states: Array, centre: float = 0.0) -> Array:
    """The squared distance from a point of the x axis. m2 is at 0, and m1 at -1."""
    return np.asarray((states[..., 0] - centre) ** 2 + dot(states[..., 1:3], states[..., 1:3]))


def least_distance(arc: Arc, centre: float = 0.0) -> Array:
    return np.asarray(np.sqrt(-arc.greatest(lambda states: -squared_distance(states, centre))))


def height(arc: Arc) -> Array:
    return np.asarray(np.sqrt(np.abs(arc.greatest(lambda states: states[..., 2] ** 2))))


def jacobi_excess(instance: Instance, arc: Arc) -> Array:
    """Jacobi's constant less `jacobi_at_m2`, which keeps its digits however small the mass ratio."""
    return np.asarray(-2 * instance.at(SYSTEM.states, arc.start, _MECHANICS.energy)[0])


def jacobi_at_m2(mass_ratio: Array) -> Array:
    """The constant that `equations.centred_on_m2` leaves out of twice the force function."""
    return np.asarray((1 - mass_ratio) * (3 - mass_ratio))


def measure(selector: str, instance: Instance, arc: Arc) -> Array:
    """The value by which a member is picked, from its half orbit."""
    if selector == "jacobi":
        return jacobi_excess(instance, arc)
    return 2 * arc.duration if selector == "period" else height(arc) if selector == "height" else least_distance(arc)


def _hill_radius(share: float) -> float:
    return float(np.cbrt(share / 3))


def _until_the_end(pieces: Iterator[Piece], mass_ratio: float) -> Iterator[Piece]:
    """A family ends where it hits a primary, or where a halo flattens into a planar orbit."""
    for piece in pieces:
        yield piece
        first, last = piece.first.values, piece.last.arc.values
        distances = (np.sqrt(squared_distance(last, centre).min()) for centre in (0.0, -1.0))
        radii = (_hill_radius(share) for share in (mass_ratio, 1 - mass_ratio))
        hits = any(distance < _COLLISION * radius for distance, radius in zip(distances, radii, strict=True))
        if hits or (first[..., 2] * last[..., 2]).sum() < 0 or 2 * piece.last.arc.duration[0] > _LONGEST_PERIOD:
            return


def collinear_point(mass_ratio: float, point: str) -> tuple[float, float]:
    """The x of a collinear point, and its distance from the nearer primary."""
    zero = np.zeros(1)
    primaries = ThreeBody(mass_ratio=zero + mass_ratio, point=point, beta=zero, eccentricity=zero, distance=None)
    q, reach = primaries.equilibrium()
    return float(primaries.separations(q)[1][0]) * (1 if point == "L2" else -1), float(reach[0])


def _lyapunov(mass_ratio: float, point: str) -> Iterator[Piece]:
    """From the planar oscillation of the linear equations (Szebehely, Theory of Orbits, 1967, sec. 5.3).

    An orbit starts on the side of the point that is farther from m2.
    """
    x, reach = collinear_point(mass_ratio, point)
    c2 = (1 - mass_ratio) / abs(1 + x) ** 3 + mass_ratio / abs(x) ** 3
    omega = np.sqrt((2 - c2 + np.sqrt(9 * c2**2 - 8 * c2)) / 2)
    k, angle = (omega**2 + 1 + 2 * c2) / (2 * omega), np.pi * arcs.phases(_WIDTHS)
    cos, sin = np.cos(angle), np.sin(angle)
    mode = np.sign(x) * stack(cos, -k * sin, 0.0, -omega * sin, -k * omega * cos, 0.0)
    start, tangent = (
        Arc(0 * mode + x * np.eye(6)[0], _WIDTHS, np.array([np.pi / omega])),
        Arc(mode, _WIDTHS, np.zeros(1)),
    )
    instance = instance_for(np.array([mass_ratio]))
    return families.trace(instance, start, tangent.flat, MIRROR, least_size=_FIRST_SIZE * reach)


def _halo(mass_ratio: float, point: str) -> Iterator[Piece]:
    """From the first Lyapunov orbit on which a vertical displacement comes to rest again after half a period."""

    def vertical_mode(piece: Piece, share: float) -> tuple[Arc, Arc]:
        member = piece.last if share == 1 else piece.member(share, CONVERGED)
        return member.arc, Arc(member.variation(piece.problem.scales, np.eye(6)[[2]]), member.arc.widths, np.zeros(1))

    # The vertical frequency of the point is the lower, so at first the displacement is still falling.
    for piece in family(mass_ratio, "lyapunov", point):
        if (after := vertical_mode(piece, 1.0)[1].step_ends[0, -1, 5]) > 0:
            break
    else:
        return
    shares, speeds = [1.0, 0.5], [after]
    while len(shares) < 20:  # the secant method
        start, mode = vertical_mode(piece, shares[-1])
        speeds.append(mode.step_ends[0, -1, 5])
        shares.append(shares[-1] - speeds[-1] * (shares[-1] - shares[-2]) / (speeds[-1] - speeds[-2]))
        if abs(shares[-1] - shares[-2]) < TRUNCATION_TOLERANCE**1.5:
            yield from families.trace(piece.problem.instance, start, mode.flat, MIRROR)
            return


def _retrograde(mass_ratio: float) -> Iterator[Piece]:
    """From a small circle about m2. An orbit starts between the primaries."""
    radius, angle = _LEAST_RETROGRADE * _hill_radius(mass_ratio), np.pi * arcs.phases(_WIDTHS)
    rate, cos, sin = 1 + np.sqrt(mass_ratio / radius**3), np.cos(angle), np.sin(angle)
    circle = Arc(radius * stack(-cos, sin, 0.0, rate * sin, rate * cos, 0.0), _WIDTHS, np.array([np.pi / rate]))
    instance = instance_for(np.array([mass_ratio]))
    problem = problem_for(instance, circle, MIRROR)
    first = correct(problem, circle, lambda rows, arc: -arc.start[:, :1] / radius - 1, 100 * CONVERGED, 20)
    return families.trace(instance, first.arc, first.tangent, MIRROR)


@lru_cache(maxsize=16)
def family(mass_ratio: float, name: str, point: str) -> Family:
    pieces = _retrograde(mass_ratio) if name == "dro" else (_halo if name == "halo" else _lyapunov)(mass_ratio, point)
    return Family(_until_the_end(pieces, mass_ratio))
