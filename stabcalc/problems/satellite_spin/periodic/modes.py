"""The small motions about a turning in the orbit's plane: one in that plane, and two tilts out of it.

Axis 3 is the orbit normal, the moments are A, B, C, and time is in units of 1/n.
"""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics import floquet
from stabcalc.dynamics.floquet import Floquet
from stabcalc.numerics.arrays import Array, Numbers, stack, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.satellite_spin.periodic import libration, rotation


class Undisturbed(Struct, frozen=True, kw_only=True):
    """The undisturbed motion at some instants."""

    clock: Numbers  # time for a unit of the independent variable
    gravity_gradient: Numbers  # 3(a/r)³
    angle: Numbers  # ψ, of axis 1 from the vertical
    rate: Numbers  # w, of the axes in space
    stored: Numbers  # h, the momentum about the normal beyond Cw: a wheel's, or that of spin relative to the axes


def equal(a: Array, b: Array) -> Array:
    return np.asarray(np.abs(a - b) <= MARGIN_TOLERANCE * np.abs(a))


def tied(moments: Array) -> Array:
    """Make the moments that count as equal exactly so, so that a symmetry is exact."""
    A, B, C = unstack(moments)
    B = np.where(equal(A, B), A, B)
    return stack(A, B, np.where(equal(A, C), A, np.where(equal(B, C), B, C)))


def pitch_ratio(moments: Array) -> Array:
    """α: on a circle, the square of the frequency of pitch over the orbit rate."""
    A, B, C = unstack(moments)
    return np.asarray(3 * (B - A) / C)


def _nutation(moments: Array, rate: Numbers, momentum: Numbers) -> Array:
    """About the highest frequency of the tilts: that of free nutation, of the axes themselves, or of the orbit."""
    A, B, _ = unstack(moments)
    free = np.sqrt(np.abs((momentum / A - rate) * (momentum / B - rate)))
    return np.asarray(np.maximum(np.maximum(free, np.abs(rate)), 1.0))


def tilt_matrix(moments: Array, at: Undisturbed, frequency: Array) -> Array:
    """Euler's and Poisson's equations for small turns a and b about axes 1 and 2, in the variables (b, p, s, −a).

    With H = Cw + h, the momenta are p = Aω₁ and s = Bω₂ − Ha. With γ = (cos ψ, −sin ψ) the vertical, the
    Hamiltonian is half of

        p²/A + (s + Ha)²/B + 2w(bp − as) + Hw(b² − a²) + T[(C − A)γ₁²b² − 2(C − B)γ₁γ₂ab + (C − B)γ₂²a²].

    To give all four variables a like size at this `frequency`, axis 1 is made the one of lesser moment, and each
    angle is scaled by the root of its moment and of the frequency.
    """
    first, second, C = unstack(moments)
    A, B = np.minimum(first, second), np.maximum(first, second)
    psi = at.angle + np.where(first > second, np.pi / 2, 0.0)
    x, y, w, H, T = np.cos(psi), -np.sin(psi), at.rate, C * at.rate + at.stored, at.gravity_gradient
    nutation = ((C - B) * w + at.stored) / B  # H/B − w, in a form that keeps its digits for a slender body
    bb = (H * w + T * (C - A) * x * x) / (B * frequency)
    aa = (H * nutation + T * (C - B) * y * y) / (A * frequency)
    ab = T * (C - B) * x * y / (np.sqrt(A * B) * frequency)
    bp, sa = w * np.sqrt(A / B), nutation * np.sqrt(B / A)
    rows = ((0, 0, frequency, -sa), (ab, 0, -sa, aa), (-bb, -bp, 0, -ab), (-bp, -frequency, 0, 0))
    return floquet.matrices(*(tuple(at.clock * entry for entry in row) for row in rows))


def _is_symmetric(moments: Array) -> Array:
    """Whether the body is symmetric about axis 1 or 2. Nothing then acts on its turning about that axis."""
    A, B, C = unstack(moments)
    return equal(A, C) | equal(B, C)


def _by_row(values: Array) -> tuple[Array, Array]:
    """Row numbers, which the solver can pass as a parameter, and the rows of these vectors."""
    return np.arange(values[..., 0].size).reshape(values.shape[:-1]), values.reshape(-1, values.shape[-1])


def _on_ellipse(anomaly: Array, sines: Array, e: Array, turns: Array) -> tuple[Array, Array, Array]:
    """The distance r/a, the angle ψ and the rate w at these eccentric anomalies."""
    r, (phi, derivative) = 1 - e * np.cos(anomaly), libration.sine_series(sines, anomaly)
    return r, phi + libration.lead(anomaly, e, turns), turns + derivative / r


def locked_pitch(moments: Array, sines: Array, e: Array, turns: Numbers) -> Floquet:
    """The pitch mode about a libration, δθ̈ = −α (a/r)³ cos 2ψ δθ. It is neutral if A = B, or on a circle."""
    numbers, series = _by_row(sines)

    def system(anomaly: Array, row: Array, alpha: Array, e: Array, turns: Array) -> Array:
        r, psi, _ = _on_ellipse(anomaly, series[row[:, 0]], e, turns)
        return floquet.matrices((0, r), (-alpha * np.cos(2 * psi) / r**2, 0))

    free = equal(moments[..., 0], moments[..., 1]) | ((e == 0) & (turns != 1))
    fastest = np.where(np.isnan(sines[..., 0]), np.nan, 2.0)
    return floquet.solve(system, numbers, pitch_ratio(moments), e, turns, freedoms=1, fastest=fastest, neutral=free)


def locked_tilts(moments: Array, sines: Array, e: Array, turns: Numbers, bias: Numbers = 0.0) -> Floquet:
    """The tilts about a libration, in body axes and over an orbit. `bias` is a wheel's momentum over n."""
    (numbers, series), (_, bodies) = _by_row(sines), _by_row(moments)

    def system(anomaly: Array, row: Array, e: Array, turns: Array, bias: Array, frequency: Array) -> Array:
        r, psi, w = _on_ellipse(anomaly, series[row[:, 0]], e, turns)
        at = Undisturbed(clock=r, gravity_gradient=3 / r**3, angle=psi, rate=w, stored=bias)
        return tilt_matrix(bodies[row], at, frequency)

    frequency = _nutation(moments, turns, moments[..., 2] * turns + bias)
    fastest = np.where(np.isnan(sines[..., 0]), np.nan, np.maximum(frequency * (1 + e), 2.0))
    # A wheel that lies across the axis of symmetry spoils it, except in a sphere, on which no torque acts at all.
    A, B, C = unstack(moments)
    free = _is_symmetric(moments) & ((np.abs(bias) <= MARGIN_TOLERANCE * C) | equal(A, B))
    return floquet.solve(system, numbers, e, turns, bias, frequency, freedoms=2, fastest=fastest, neutral=free)


def symmetric_tilts(moments: Array, spin: Array, e: Array) -> Floquet:
    """The tilts of a body with A = B that spins on an ellipse, in the orbit's frame and over an orbit."""
    numbers, bodies = _by_row(moments)

    def system(anomaly: Array, row: Array, e: Array, spin: Array, frequency: Array) -> Array:
        r = 1 - e * np.cos(anomaly)
        w = np.sqrt(1 - e * e) / r**2
        at = Undisturbed(clock=r, gravity_gradient=3 / r**3, angle=0.0, rate=w, stored=bodies[row, 2] * (spin - w))
        return tilt_matrix(bodies[row], at, frequency)

    frequency = _nutation(moments, 1.0, moments[..., 2] * spin)
    fastest = frequency * (1 + e) + 1
    # No torque acts on a sphere, so its axis stays wherever it is put.
    free = _is_symmetric(moments)
    return floquet.solve(system, numbers, e, spin, frequency, freedoms=2, fastest=fastest, neutral=free)


def uneven_tilts(moments: Array, spin: Array) -> Floquet:
    """The tilts of a body with three moments on a circle, in body axes and over half a turn in the orbit's frame.

    The body looks the same after half a turn. So the sums that are whole only over a full turn open no band.
    """
    numbers, bodies = _by_row(np.concatenate([np.sort(moments[..., :2]), moments[..., 2:]], axis=-1))

    def system(phase: Array, row: Array, mean: Array, L: Array, frequency: Array) -> Array:
        psi, pace = rotation.angle(phase, L)
        w = 1 + mean * pace
        at = Undisturbed(clock=0.5 / np.abs(mean), gravity_gradient=3.0, angle=np.sign(mean) * psi, rate=w, stored=0.0)
        return tilt_matrix(bodies[row], at, frequency)

    mean, frequency = spin - 1, _nutation(moments, spin, moments[..., 2] * spin)
    L = rotation.log_nome(pitch_ratio(moments), mean)
    fastest = np.where(np.abs(mean) >= rotation.SLOWEST, (frequency + 1) / (2 * np.abs(mean)), np.nan)
    free = _is_symmetric(moments)
    return floquet.solve(system, numbers, mean, L, frequency, freedoms=2, fastest=fastest, neutral=free)
