"""A libration point of primaries on an ellipse, in the frame that turns and pulsates with them (Danby 1964).

The point stands where it does on a circle. With c₁ > c₂ the circular curvatures in the plane, along their own axes,
and with ρ = 1 + e cos ν, small motions in the true anomaly ν obey

    x″ − 2y′ = c₁x/ρ,    y″ + 2x′ = c₂y/ρ,    z″ + z = c₃z/ρ,

where c₃ is 0 at L4 and L5, and c₂ on the line of the primaries.
"""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics import floquet
from stabcalc.dynamics.floquet import TURN
from stabcalc.dynamics.resonances import Oscillations, resonances
from stabcalc.numerics.arrays import Array, stack
from stabcalc.problems.libration_drag.drag_free import DragFreeEquilibrium
from stabcalc.problems.libration_drag.three_body import ThreeBody

# The slow mode's λ² below which first-order theory is used. Its error is of this order, and the integration's error
# grows as the four multipliers close in on 1.
_NEAR_KEPLER = 1e-6


class EllipticModes(Struct, frozen=True, kw_only=True):
    """The slow, the fast and the vertical mode, on a last axis. They are NaN on a circle, or if integration failed."""

    growth: Array  # of each mode, per radian of anomaly
    frequency: Array  # of each mode, in cycles per orbit and not reduced
    error_bound: Array  # of each growth
    half_turn_margin: Array  # at L4 and L5, the margin from the wedge where the slow mode takes two orbits
    separation: Array  # and from the meeting of the slow mode with the fast

    @property
    def roots(self) -> Array:
        """Floquet exponents, as ± for each mode. Where a multiplier is real, its reciprocal has the same angle."""
        upper = self.growth + 1j * self.frequency
        slow, fast, vertical = np.moveaxis(upper, -1, 0)
        quartet = self.separation < 0
        fast = np.where(quartet, slow.conj(), fast)
        return stack(slow, -slow, fast, -fast, vertical, -vertical)

    @property
    def resonance(self) -> str:
        """For one stable design, the ratio of its librations if they are near a resonance, such as "2:1"."""
        slow, fast, _ = self.frequency
        nearby = resonances(Oscillations(np.array([-slow, fast])))
        return ":".join(map(str, nearby[0][0])) if nearby else ""


def _anomaly(tau: Array, e: Array) -> tuple[Array, Array]:
    """Return dν/dτ, and that divided by ρ. τ is halfway between the true and eccentric anomalies, which saves steps.

    With g = e/(1 + √(1 − e²)), cos ν = (cos τ − g)/(1 − g cos τ), so that ρ = (1 − eg)(1 + g cos τ)/(1 − g cos τ).
    """
    g = e / (1 + np.sqrt(1 - e * e))
    size, modulation = np.sqrt(1 - g * g), g * np.cos(tau)
    return size / (1 - modulation), size / ((1 - e * g) * (1 + modulation))


def _planar(tau: Array, c1: Array, c2: Array, e: Array) -> Array:
    """Return the planar matrix in (x, y′ + x, x′ − y, −y), which is canonical, and even and then odd in ν."""
    k, pulsation = _anomaly(tau, e)
    return floquet.matrices((0, 0, k, -k), (0, 0, -k, k - c2 * pulsation), (c1 * pulsation - k, k, 0, 0), (k, -k, 0, 0))


def _vertical(tau: Array, c3: Array, e: Array) -> Array:
    k, pulsation = _anomaly(tau, e)
    return floquet.matrices((0, k), (c3 * pulsation - k, 0))


def _by_mode(values: Array) -> Array:
    """Convert the solver's ± pairs over an orbit to one value for each mode, per radian."""
    return np.asarray(np.abs(values[..., ::2]) / TURN)


def _first_order_modes(c2: Array, e: Array, triangular: bool) -> EllipticModes:
    """Find the modes to first order in c₂, where Kepler's orbits, with c₁ = 3 and c₂ = 0, are barely disturbed.

    Their periodic variations (x, y) are T = (eρ sin ν, ρ²), which is η³ times a shift in time, with η² = 1 − e²;
    and the canonical pair S = (ρ sin ν, (1 + ρ) cos ν) and C = (ρ cos ν, −(1 + ρ) sin ν). Let Q be the mean over ν
    of the disturbing form ((c₁ − 3)x² + c₂y²)/ρ. The shift drifts at −3 times the change of energy, so that
    λ² = −3 Q_TT/η⁵. The pair turns at √(Q_CC (Q_SS − Q_ST²/Q_TT)), for the shift adjusts to it at once.
    """
    eta, j = np.sqrt(1 - e**2), -1 if triangular else -2  # c₁ − 3 = j c₂, and each Q below is over c₂
    TT, ST = 1 + (3 + j) * e**2 / 2, (3 + j) * e / 2
    CC, SS = 1 / (1 + eta) + (3 + j) / 2, 1 / (eta * (1 + eta)) + (3 + j) / 2
    slow = np.sqrt(-3 * c2 * TT / eta**5 + 0j)
    fast = 1 - c2 * np.sqrt(CC * (SS - ST**2 / TT))
    vertical = 1.0 if triangular else 1 - c2 / ((1 + eta) * np.sqrt(eta))
    return EllipticModes(
        growth=stack(slow.real, 0.0, 0.0),
        frequency=stack(slow.imag, fast, vertical),
        error_bound=stack(0 * e, 0.0, 0.0),
        half_turn_margin=1 - 2 * slow.imag,
        separation=fast - slow.imag,
    )


def _triangular_modes(planar: floquet.Floquet) -> EllipticModes:
    """The fast mode stays between a half and one turn an orbit, and its multipliers are the nearer to 1.

    Neither mode can make a band at the multiplier 1, which both approach as the mass ratio vanishes. So that is no
    boundary, and the margins leave it out. The vertical mode is exactly a tilt of the orbit.
    """
    growth, error_bound, difference = (
        _by_mode(planar.exponents.real),
        _by_mode(planar.error_bound),
        planar.windings[..., 2],
    )
    fast = 1 - _by_mode(planar.exponents.imag)[..., 0]
    slow = fast - difference
    return EllipticModes(
        growth=stack(growth[..., 1], growth[..., 0], 0.0),
        frequency=stack(slow, fast, 1.0),
        error_bound=stack(error_bound[..., 1], error_bound[..., 0], 0.0),
        half_turn_margin=np.where(np.abs(1 - 2 * slow) > 1 / 2, np.abs(1 - 2 * slow), planar.margins[..., 1]),
        separation=np.where(difference > 1 / 2, difference, planar.margins[..., 2]),
    )


def _collinear_modes(planar: floquet.Floquet, vertical: floquet.Floquet) -> EllipticModes:
    """The saddle does not turn, so the two modes' sum of frequencies is the other's."""
    growth, error_bound = _by_mode(planar.exponents.real), _by_mode(planar.error_bound)
    saddle = np.nan_to_num(growth, nan=-1.0).argmax(axis=-1)[..., None]
    order, none = np.concatenate([saddle, 1 - saddle], axis=-1), np.full(growth.shape[:-1], np.nan)
    return EllipticModes(
        growth=np.concatenate([np.take_along_axis(growth, order, -1), _by_mode(vertical.exponents.real)], axis=-1),
        frequency=stack(0.0, planar.windings[..., 2], vertical.frequencies[..., 0]),
        error_bound=np.concatenate(
            [np.take_along_axis(error_bound, order, -1), _by_mode(vertical.error_bound)], axis=-1
        ),
        half_turn_margin=none,
        separation=none,
    )


def elliptic_modes(primaries: ThreeBody, drag_free: DragFreeEquilibrium) -> EllipticModes:
    curvatures = -drag_free.terms.stiffness[..., :2]
    c1, c2 = curvatures.max(axis=-1), curvatures.min(axis=-1)
    e = np.where((primaries.eccentricity > 0) & ~primaries.blown_out, primaries.eccentricity, np.nan)
    theory = _first_order_modes(c2, e, primaries.triangular)
    near_kepler = np.hypot(theory.growth[..., 0], theory.frequency[..., 0]) ** 2 < _NEAR_KEPLER
    fastest = np.where(near_kepler, np.nan, np.sqrt(c1 / 3))
    planar = floquet.solve(_planar, c1, c2, e, freedoms=2, fastest=fastest)
    if primaries.triangular:
        integrated = _triangular_modes(planar)
    else:
        integrated = _collinear_modes(planar, floquet.solve(_vertical, c2, e, freedoms=1, fastest=fastest))
    modes = near_kepler[..., None]
    return EllipticModes(
        growth=np.where(modes, theory.growth, integrated.growth),
        frequency=np.where(modes, theory.frequency, integrated.frequency),
        error_bound=np.where(modes, theory.error_bound, integrated.error_bound),
        half_turn_margin=np.where(near_kepler, theory.half_turn_margin, integrated.half_turn_margin),
        separation=np.where(near_kepler, theory.separation, integrated.separation),
    )
