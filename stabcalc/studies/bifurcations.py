"""The kind of bifurcation at a boundary, from how the spectrum behaves as the boundary is approached.

The names are those of Kuznetsov, Elements of Applied Bifurcation Theory, 2004, and flutter is the Hamiltonian Hopf
bifurcation or its reversible counterpart. Each side is assessed at two small distances. A bifurcation is named only
if its eigenvalue is seen to approach the imaginary axis, so a jump in the equations gets no name.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from msgspec import Struct, structs

from stabcalc.engine import evaluate, steady
from stabcalc.engine.design import Design
from stabcalc.engine.results import number
from stabcalc.engine.steady import Steady
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array, Numbers
from stabcalc.numerics.tolerances import ROUNDING

if TYPE_CHECKING:
    from stabcalc.dynamics.instance import Instance

Name = Literal["fold", "branch", "hopf", "flutter", "period-doubling"]

_DISTANCE = 1e-5  # of the farther point from the boundary, relative to the key's size
_RATIO = 16  # of the two distances
_SHRINKS = 1.5  # the least factor between the two points, for a number that is on its way to zero


class Bifurcation(Struct, frozen=True):
    bifurcation: Name | None = None
    frequency: float | None = None  # of the mode that is on the imaginary axis, unless that is zero
    lyapunov_coefficient: float | None = None


class _Side(Struct, frozen=True):
    near: Steady
    far: Steady


def _roots(motion: Steady) -> Array:
    roots = motion.assessment.eigenvalues
    return np.asarray(roots[np.isfinite(roots)] + 0j)


def _order_of_zero(near: Array, far: Array) -> float:
    """Return the power of the distance with which the product of these magnitudes vanishes."""
    if len(near) != len(far) or not len(near):
        return np.nan
    near, far = np.sort(near), np.sort(far)
    counted = (near > ROUNDING * near[-1]) & (far > _SHRINKS * near)
    return float(np.log(far[counted] / near[counted]).sum() / np.log(_RATIO))


def _singular_values(motion: Steady) -> Array:
    """Return magnitudes whose product is the determinant of the equations that the motion solves."""
    instance = motion.instance
    if instance is None or instance.system.period is not None:
        return np.abs(_roots(motion))
    from stabcalc.dynamics import equilibria

    unknowns, _, jacobian = equilibria.balance(instance)
    [matrix] = instance.at(unknowns, instance.near[:, : len(unknowns)], jacobian)
    return np.asarray(np.abs(np.linalg.eigvals(np.nan_to_num(matrix[0]))))


def _at_an_end(side: _Side) -> Bifurcation:
    """The determinant vanishes as the square root of the distance from a fold, and linearly at a branch point."""
    order = _order_of_zero(_singular_values(side.near), _singular_values(side.far))
    return Bifurcation("fold" if abs(order - 0.5) < 0.15 else "branch" if order > 0.85 else None)


def _critical_root(side: _Side) -> tuple[complex, float] | None:
    """Return the growing root and its frequency at the boundary, if its growth vanishes there."""
    near, far = _roots(side.near), _roots(side.far)
    if not len(near) or not len(far):
        return None
    root = near[near.real.argmax()]
    root = complex(root.real, abs(root.imag))
    earlier = far[far.real.argmax()]
    if not 0 < _SHRINKS * root.real < earlier.real:
        return None
    return root, root.imag - (abs(float(earlier.imag)) - root.imag) / (_RATIO - 1)


def oscillatory(root: complex, calm: Array, error_bound: Numbers, period: float | None = None) -> Name | None:
    """Tell a damped pair that crosses the axis from two neutral pairs that meet, by the `calm` side's roots."""
    turn = np.abs(np.exp(1j * calm.imag * period) - np.exp(1j * root.imag * period)) / period if period else None
    distance = np.nan_to_num(np.abs(calm - root) if turn is None else np.hypot(turn, calm.real), nan=np.inf)
    first, *others = np.argsort(distance)
    if calm[first].real < -np.broadcast_to(error_bound, calm.shape)[first]:
        return "hopf"
    return "flutter" if others and distance[others[0]] < 100 * root.real else None


def _period(design: Design, motion: Steady) -> float | None:
    """Return the period of a periodic motion, whose roots are Floquet exponents, or None for a steady one."""
    if motion.assessment.period is not None:
        return float(motion.assessment.period)
    if motion.instance is not None and motion.instance.system.period is not None:
        return float(motion.instance.constants([motion.instance.system.period])[0, 0])
    windings = motion.assessment.windings
    if windings is None or not np.isfinite(windings).any():
        return None
    [solved] = evaluate.solve_all([design], advise=False)
    return (solved.motion().period if isinstance(solved, evaluate.Solved) else None) or np.nan


def _is_unbounded(side: _Side) -> bool:
    """Whether the motion goes to infinity at the boundary, as a linear system's does at a resonance."""
    near, far = side.near.instance, side.far.instance
    return bool(near and far and np.abs(near.near).max() > _RATIO / 2 * np.abs(far.near).max())


def _crossing(unstable: _Side, calm: _Side, period: float | None) -> Bifurcation:
    critical = _critical_root(unstable)
    if critical is None or _is_unbounded(unstable) or (period is not None and np.isnan(period)):
        return Bifurcation()
    root, frequency = critical
    angle = abs(np.angle(np.exp(1j * root.imag * period))) / period if period else root.imag
    if angle <= root.real:
        return Bifurcation("branch")
    if period and np.pi / period - angle <= root.real:
        return Bifurcation("period-doubling", np.pi / period)
    other = calm.near.assessment
    damped = other.verdict == codes.ASYMPTOTICALLY_STABLE
    name = "hopf" if damped else oscillatory(root, other.eigenvalues, other.error_bound, period)
    return Bifurcation(name, frequency if name else None)


def lyapunov_coefficient(instance: "Instance", frequency: float | None) -> float | None:
    from stabcalc.dynamics.hopf import first_lyapunov_coefficient

    return number(first_lyapunov_coefficient(instance, np.array([frequency])).coefficient[0])


def _named(sides: Sequence[_Side], designs: Sequence[Design | None]) -> Bifurcation:
    """Name one bifurcation from the sides of it on which there is a motion. The first design is on the boundary."""
    if len(sides) < 2:
        return _at_an_end(sides[0]) if sides else Bifurcation()
    calm, unstable = sorted(sides, key=lambda side: bool(side.near.assessment.verdict == codes.UNSTABLE))
    if unstable.far.assessment.verdict != codes.UNSTABLE:  # the kind of stability changes, but no mode starts to grow
        orders = [_order_of_zero(np.abs(_roots(side.near)), np.abs(_roots(side.far))) for side in sides]
        return Bifurcation("branch" if all(order > 0.85 for order in orders) else None)
    period = _period(designs[-1], sides[1].far) if designs[-1] else None
    result = _crossing(unstable, calm, period)
    below, above = (side.far.assessment.fold_test for side in sides)
    if result.bifurcation == "branch" and below is not None and above is not None and below * above < 0:
        return Bifurcation("fold")  # a family of orbits turns back in its energy, and goes on in this key
    if result.bifurcation == "hopf" and period is None and calm.near.instance:
        [motion] = steady.assessed_each(designs[:1])
        coefficient = lyapunov_coefficient(motion.instance, result.frequency) if motion and motion.instance else None
        return structs.replace(result, lyapunov_coefficient=coefficient)
    return result


def classify(
    placed: Callable[[Array], Sequence[Design | None]], at: Array, size: Array, width: Array
) -> list[Bifurcation]:
    """Name the bifurcation at each value `at` of a key, where the verdict stays the same for `width` on each side.

    `size` is the key's scale there. `placed` gives the design at each of some values, or None where it has no motion.
    """
    distance = np.minimum(_DISTANCE * size, width / 4)
    offsets = np.array([0, -1 / _RATIO, -1, 1 / _RATIO, 1])
    designs = placed((at[:, None] + distance[:, None] * offsets).ravel())
    motions = steady.assessed_each([design if i % len(offsets) else None for i, design in enumerate(designs)])
    results = []
    for first in range(0, len(designs), len(offsets)):
        pairs = motions[first + 1 : first + 3], motions[first + 3 : first + 5]
        sides = [_Side(near, far) for near, far in pairs if near and far]
        results.append(_named(sides, designs[first : first + len(offsets)]))
    return results
