"""Floquet multipliers of reversible Hamiltonian systems with one or two degrees of freedom, for many at once.

The system is y′ = A(t) y, with period 2π, in canonical variables y = (q, p) of like size. It is reversible: q is even
in time and p is odd. So the map [[A, B], [C, D]] over half a period gives the monodromy matrix,

    M = [[Dᵀ, Bᵀ], [Cᵀ, Aᵀ]] [[A, B], [C, D]],

whose multipliers are e^±iθ, with cos θ the eigenvalues of its first block, DᵀA + BᵀC. As DᵀA − BᵀC = 1,

    sin²(θ/2) = eig(−BᵀC)  and  cos²(θ/2) = eig(DᵀA).

These products do not cancel at the multipliers ±1, so the thinnest bands of resonance keep their digits.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics import collocation
from stabcalc.numerics.arrays import Array, Mask, Numbers, ratio, stack, unstack
from stabcalc.numerics.collocation import Flow, blocks, determinant, twist
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE

TURN = 2 * np.pi
_CHECKED = 8  # designs of a batch whose symmetry is checked


class Floquet(Struct, frozen=True, kw_only=True):
    """Everything is NaN for a system that could not be integrated."""

    # ln ρ, as ± for each mode, the mode nearest to ρ = 1 first. Over the period they are the eigenvalues. A mode that
    # is drowned in the rounding of another's enormous growth is NaN.
    exponents: Array
    error_bound: Array  # the error bound of each, which also covers a margin within MARGIN_TOLERANCE of zero
    # Each mode's frequency in turns a period, with the sign of its energy, not reduced, and ascending. Two modes can
    # trade whole turns where their multipliers pass, so they are kept within one turn of each other. That makes them
    # continuous in the parameters, through a band too.
    frequencies: Array
    # A band can open only where one of these is whole (Krein): twice each frequency, and then the sum of the two.
    windings: Array
    # For each mode in the order of `exponents`, and then for the two together: how far that sum is from a whole
    # number, or −ln|ρ|/π inside its band. It is zero where the error could account for either.
    margins: Array

    @property
    def margin(self) -> Array:
        return np.asarray(self.margins.min(axis=-1))

    @property
    def multipliers(self) -> Array:
        return np.asarray(np.exp(self.exponents))

    @property
    def failed(self) -> Array:
        return np.asarray(np.isnan(self.margin))


def matrices(*rows: tuple[Numbers, ...]) -> Array:
    """Matrices on the last two axes, from entries that broadcast against each other."""
    entries = stack(*(entry for row in rows for entry in row))
    return entries.reshape(*entries.shape[:-1], len(rows), len(rows))


def _size(matrix: Array) -> Array:
    return np.asarray(np.abs(matrix).sum(axis=(-2, -1)))


def _trace(matrix: Array) -> Array:
    return np.asarray(np.einsum("...ii", matrix))


def _eigenvalues(X: Array, Y: Array, error: Array, singular: Mask = False) -> tuple[Array, Array]:
    """The eigenvalues of XᵀY in ascending order, and their errors, when each entry of X and Y has this `error`."""
    N, N_error = X.mT @ Y, error * (_size(X) + _size(Y) + 2 * error)
    if N.shape[-1] == 1:
        return np.where(singular, 0j, N[:, 0, 0])[:, None], N_error[:, None]
    skew, upper, lower = N[:, 0, 0] - N[:, 1, 1], N[:, 0, 1], N[:, 1, 0]
    square = skew**2 + 4 * upper * lower
    square_error = 4 * N_error * (np.abs(skew) + np.abs(upper) + np.abs(lower) + 2 * N_error)
    gap = np.sqrt(np.where(np.abs(square) > square_error, square, 0.0) + 0j)
    large = np.where(singular, _trace(N), (_trace(N) + np.where(_trace(N) < 0, -gap, gap)) / 2)
    large_error = N_error + ratio(square_error, np.abs(gap) + np.sqrt(square_error))

    # The smaller one keeps its digits as a quotient of determinants, unless the larger has none itself.
    x, y = determinant(X), determinant(Y)
    x_error, y_error = error * (_size(X) + 2 * error), error * (_size(Y) + 2 * error)
    product_error = x_error * np.abs(y) + y_error * np.abs(x) + x_error * y_error
    quotient_error = (product_error + np.abs(x * y / large) * large_error) / np.abs(large)
    by_quotient = (quotient_error < large_error) & (gap.real > 0)
    small = np.where(singular, 0.0, np.where(by_quotient, x * y / large.real, _trace(N) - large))
    small_error = np.where(by_quotient, quotient_error, large_error)
    ascending = (small.real <= large.real)[:, None]
    return (
        np.where(ascending, stack(small, large), stack(large, small)),
        np.where(ascending, stack(small_error, large_error), stack(large_error, small_error)),
    )


def _angles(half: Flow, neutral: Array) -> tuple[Array, Array, Array]:
    """Each mode's sin²(θ/2), its θ and the error of θ. Off the unit circle θ is complex."""
    A, B, C, D = blocks(half.matrix)
    sine, sine_error = _eigenvalues(-B, C, half.error, neutral)
    cosine, cosine_error = (part[:, ::-1] for part in _eigenvalues(D, A, half.error))
    acute = sine.real <= cosine.real
    least, error = np.where(acute, sine, cosine), np.where(acute, sine_error, cosine_error)
    from_axis = 2 * np.arcsin(np.sqrt(least))
    error = 2 * ratio(error, np.sqrt(np.abs(least * (1 - least))) + np.sqrt(error))  # dθ = d sin²(θ/2) / (sin cos)
    first = np.argsort(np.where(neutral[:, None], sine != 0, np.abs(sine)), axis=-1, kind="stable")
    sine, theta, error = (
        np.take_along_axis(part, first, axis=-1)
        for part in (sine, np.where(acute, from_axis, np.pi - from_axis), error)
    )
    return sine, theta, error


def _krein_signs(half: Flow, sine: Array) -> Array:
    """Which way each mode turns: the sign of M₁₂ − M₂₁ on it, as sin θ for an oscillator of positive energy."""
    A, B, C, D = blocks(half.matrix)
    turning = B.mT @ D - A.mT @ C
    if sine.shape[-1] == 1:
        return np.where(turning[:, 0] < 0, -1.0, 1.0)
    # (N − s₂)/(s₁ − s₂) projects onto the first mode, where N = −BᵀC has the eigenvalues s.
    s, other = sine.real, sine.real[:, ::-1]
    projected = (_trace(-B.mT @ C @ turning)[:, None] - other * _trace(turning)[:, None]) * np.sign(s - other)
    signs = np.where(projected < 0, -1.0, 1.0)
    # That fails as the modes meet. But M₁₂ is definite if they turn the same way, and if not, either may go first.
    met = np.abs(s - other) <= np.sqrt(MARGIN_TOLERANCE) * np.minimum(np.abs(s), np.abs(1 - s))
    indefinite = (determinant(B.mT @ D) < 0) & (determinant(A.mT @ C) < 0)  # their difference may still be definite
    alike = (determinant(turning) > 0) & ~indefinite & (sine.imag == 0).all(axis=-1)
    on_meeting = np.where(alike[:, None], np.sign(_trace(turning))[:, None], signs[:, :1] * [1, -1])
    return np.where(met, on_meeting, signs)


def _unreduced(half: Flow, reduced: Array) -> tuple[Array, Array]:
    """The frequencies and the windings. The frequencies add up to within half a turn of the twist of M."""
    A, B, C, D = blocks(half.matrix)
    monodromy = np.block([[D.mT, B.mT], [C.mT, A.mT]]) @ half.matrix
    whole = np.round(twist(monodromy, 2 * half.turns) - reduced.sum(axis=-1))
    if reduced.shape[-1] == 1:
        return reduced + whole[:, None], 2 * (reduced + whole[:, None])
    a, b = unstack(reduced)
    share = np.round((whole - (a - b)) / 2)
    frequencies = np.sort(stack(a + share, b + (whole - share)), axis=-1)
    return frequencies, stack(*unstack(2 * frequencies), (a + b) + whole)


def _margins(reduced: Array, growth: Array, error: Array, quartet: Array) -> Array:
    if reduced.shape[-1] == 1:
        sums, errors, inside = 2 * reduced, 2 * error, growth
    else:
        sums = stack(*unstack(2 * reduced), reduced.sum(axis=-1))
        errors = stack(*unstack(2 * error), error.sum(axis=-1))
        inside = stack(*unstack(np.where(quartet[:, None], 0.0, growth)), np.where(quartet, growth[:, 0], 0.0))
    distance = np.abs(sums - np.round(sums))
    return np.where(inside > 0, -inside / np.pi, np.where(distance <= errors / TURN, 0.0, distance))


def _modes(half: Flow, neutral: Array) -> Floquet:
    sine, theta, error = _angles(half, neutral)
    growth = np.where(np.abs(theta.imag) > error, np.abs(theta.imag) + 2 * half.excess[:, None], 0.0)
    reduced = _krein_signs(half, sine) * np.abs(theta.real) / TURN
    frequencies, windings = _unreduced(half, reduced)
    quartet = (sine.imag != 0).any(axis=-1)
    upward = np.where(quartet[:, None], reduced, np.abs(reduced))
    exponent = np.where(error < 1, growth + 1j * TURN * upward, np.nan)
    # A negative multiplier and its reciprocal both have the angle π.
    mirrored = np.where((growth > 0) & (upward == 0.5), -exponent.conj(), -exponent)
    return Floquet(
        exponents=stack(exponent, mirrored).reshape(len(sine), 2 * sine.shape[-1]),
        error_bound=np.repeat(np.maximum(error, np.pi * MARGIN_TOLERANCE), 2, axis=-1),
        frequencies=frequencies,
        windings=windings,
        margins=_margins(reduced, growth, error, quartet),
    )


def _check_reversible(system: Callable[..., Array], parameters: list[Array]) -> None:
    """Raise unless A(t) is Hamiltonian, and A(−t) = −R A(t) R with R = diag(1, −1), on a sample of the batch."""
    sample = [x[:: len(x) // _CHECKED + 1] for x in parameters]
    forward, backward = np.moveaxis(system(np.array([1.0, -1.0]), *sample), -3, 0)
    (qq, qp, pq, pp), signs = blocks(forward), np.repeat([1, -1], forward.shape[-1] // 2)
    defects = (qq + pp.mT, qp - qp.mT, pq - pq.mT, backward + signs[:, None] * forward * signs)
    if (sum(map(_size, defects)) > MARGIN_TOLERANCE * _size(forward)).any():
        raise ValueError("the system is not Hamiltonian and reversible; `dynamics.periodic` takes any system")


def solve(
    system: Callable[..., Array], *parameters: Numbers, freedoms: int, fastest: Numbers, neutral: Mask = False
) -> Floquet:
    """The modes of y′ = system(t, *parameters) y, with the batch axes of the parameters.

    `system` gets a list of times, and a column of each parameter. `fastest` is about the highest frequency,
    in turns a period: a low guess costs only time, and NaN skips the design. `neutral` marks where a symmetry is known
    to hold one mode's multipliers at exactly 1. That mode comes first.
    """
    guess, symmetric, *columns = np.broadcast_arrays(fastest, neutral, *parameters)
    flat = [column.reshape(-1, 1) for column in columns]
    with np.errstate(all="ignore"):
        _check_reversible(system, flat)
        half = collocation.flow(lambda rows, t: system(t, *(x[rows] for x in flat)), guess.ravel(), 2 * freedoms)
        solution = _modes(half, symmetric.ravel())

    def shaped(part: Array) -> Array:
        return np.where(np.isnan(half.error)[:, None], np.nan, part).reshape(*guess.shape, part.shape[-1])

    return Floquet(**{name: shaped(getattr(solution, name)) for name in solution.__struct_fields__})
