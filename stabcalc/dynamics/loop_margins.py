"""The gain, phase and delay margins of each of three loops, with the other two closed.

Everything is read from the sensitivity S = 1 / (1 + L) on the imaginary axis (Åström and Murray, Feedback Systems,
2008, sec. 9.3). The gain |L| is 1 where Re S = ½, and L is real where Im S = 0. The only poles of S are the closed
loop's roots, so it is smooth on a grid whose spacing is a fraction of the distance to the nearest root, however light
a mode is. Every crossing and every extremum between the samples is then refined on the exact function.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.feedback import Loop
from stabcalc.dynamics.loop_roots import Roots
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, REPORTED_PRECISION, ROUNDING

_SPACING = 0.3  # of the grid, in the logarithm of the frequency
_LOCAL_SPACING = 0.5  # near a root, as a share of the distance to it
_BELOW, _ABOVE = 100, 30  # how far the grid reaches past the slowest and the fastest root
_DELAY_TURN = 0.8  # radians by which the delay may turn between samples, where the gain matters
_LARGE_GAIN = 0.25  # above this it always matters
_BETWEEN_SAMPLES = 1.15  # how much a smooth function may exceed its greatest sample
_MOST_PASSES, _SPLIT, _PIECES = 60, 4, 6  # each pass cuts so many intervals into so many pieces
_MOST_ITERATIONS = 60


class Response(Struct, frozen=True):
    """Each loop's gain L = numerator / denominator, of the shape (batch, 3, points), at sorted frequencies."""

    frequencies: Array  # (batch, points), in rad/s
    denominator: Array
    numerator: Array

    @classmethod
    def of(cls, loop: Loop, frequencies: Array) -> "Response":
        return cls(frequencies, *loop.returned(1j * frequencies))

    @property
    def gain(self) -> Array:
        return np.asarray(self.numerator / self.denominator)

    @property
    def distance(self) -> Array:
        """|1 + L|, the distance from the critical point."""
        return np.asarray(np.abs(self.denominator + self.numerator) / np.abs(self.denominator))

    def with_more(self, loop: Loop, frequencies: Array) -> "Response":
        more = Response.of(loop, frequencies)
        every = np.hstack([self.frequencies, frequencies])
        order, rows = np.argsort(every, axis=-1, kind="stable"), np.arange(len(every))[:, None]
        pairs = (self.denominator, more.denominator), (self.numerator, more.numerator)
        return Response(every[rows, order], *(np.concatenate(pair, axis=-1)[rows, :, order].mT for pair in pairs))


class Margin(Struct, frozen=True):
    """One margin of each loop, and the frequency that sets it. Both are (batch, 3): inf and NaN if it has no bound."""

    value: Array
    frequency: Array


_Function = Callable[[Response], Array]  # a real function of each loop, smooth wherever S is


def _sensitivity(response: Response) -> Array:
    return np.asarray(1 / response.distance)


def _excess_gain(response: Response) -> Array:
    """Return ½ − Re S, which has the sign of |L| − 1."""
    return np.asarray(0.5 - (response.denominator / (response.denominator + response.numerator)).real)


def _quadrature(response: Response) -> Array:
    """Return Im S, in a form that keeps its digits whether L is large or small."""
    whole = np.abs(response.denominator + response.numerator)
    return np.asarray((response.denominator / whole * (response.numerator / whole).conj()).imag)


def _grid(loop: Loop, roots: Roots) -> Array:
    values, delay = roots.landmarks, loop.controller.delay
    sizes = np.abs(np.hstack([values, loop.poles(), loop.rate[:, None]]))
    sizes = np.where(sizes > DOUBLE_ROOT_TOLERANCE * loop.rate[:, None], sizes, np.nan)
    low = np.nanmin(sizes, axis=-1) / _BELOW
    high = _ABOVE * np.maximum(np.nanmax(sizes, axis=-1), np.where(delay > 0, 1 / delay, 0.0))
    pieces = [np.geomspace(low, high, int(np.log(high / low).max() / _SPACING) + 2, axis=-1)]
    # A root that is also a pole belongs to a mode that the loops cannot see.
    hidden = (values[..., None] == loop.stiffness.poles[:, None]).any(axis=-1)
    width = np.maximum(np.abs(values.real) / values.imag, CONVERGED)
    width = np.where((values.imag > 0) & ~hidden & (width < 2 * _SPACING), width, np.nan)
    order = np.argsort(width, axis=-1)[:, : np.isfinite(width).sum(axis=-1).max()]
    for centre, half in zip(
        *(np.take_along_axis(each, order, axis=-1).T for each in (values.imag, width)), strict=True
    ):
        reach = np.arcsinh(1.5 * _SPACING / half)
        places = np.linspace(-reach, reach, 2 * int(np.nanmax(reach) / _LOCAL_SPACING) + 2, axis=-1)
        spare = high[:, None] * (1 + (len(pieces) + np.linspace(0.1, 0.9, places.shape[-1])) / 1000)
        pieces.append(np.where(np.isnan(places), spare, centre[:, None] * (1 + half[:, None] * np.sinh(places))))
    return np.sort(np.hstack(pieces), axis=-1)


def _aliased(loop: Loop, response: Response) -> Array:
    """Mark the intervals, (batch, 1, points − 1), across which the delay turns L too far to follow."""
    return np.asarray(np.diff(response.frequencies) * loop.controller.delay[:, None] > _DELAY_TURN)[:, None]


def _following_the_delay(loop: Loop, response: Response, floor: _Function, rows: Array) -> tuple[Response, Array]:
    """Subdivide the aliased intervals in which |L| exceeds `floor`, for some designs. Tell which are then finished."""
    for _ in range(_MOST_PASSES):
        size, ends = np.abs(response.gain), response.frequencies
        greatest = _BETWEEN_SAMPLES * np.maximum(size[..., 1:], size[..., :-1])
        matters = _aliased(loop, response) & (greatest > np.minimum(floor(response), _LARGE_GAIN)[..., None])
        urgency = np.where(matters & rows[:, None, None], greatest, 0.0).max(axis=1)
        if not urgency.any():
            break
        count = min(np.count_nonzero(urgency, axis=-1).max(), _SPLIT + urgency.shape[-1] // 50)
        chosen = np.argsort(-urgency, axis=-1)[:, :count]
        left, right = (np.take_along_axis(ends, chosen + i, axis=-1)[..., None] for i in (0, 1))
        cuts = left + (right - left) * np.arange(1, _PIECES) / _PIECES
        response = response.with_more(loop, cuts.reshape(len(ends), -1))
    return response, np.asarray(~(matters & (greatest > _LARGE_GAIN)).any(axis=(1, 2)))


def sampled(loop: Loop, roots: Roots) -> tuple[Response, Array]:
    """Sample the loops finely enough to count their roots and find their peaks, and tell where that succeeded."""
    response, every = Response.of(loop, _grid(loop, roots)), np.ones(len(loop.rate), dtype=bool)
    return _following_the_delay(loop, response, lambda each: 1 - each.distance.min(axis=-1), every)


class _Marks(Struct, frozen=True):
    """The marked entries of a (batch, 3, points) mask, packed into arrays of (batch, most marks of any design)."""

    axis: Array
    index: Array
    real: Array  # false for the padding

    @classmethod
    def of(cls, mask: Array) -> "_Marks":
        rows, axes, indices = np.nonzero(mask)
        place = np.arange(len(rows)) - np.searchsorted(rows, rows)
        axis, index, real = np.zeros((3, len(mask), place.max(initial=0) + 1), dtype=int)
        axis[rows, place], index[rows, place], real[rows, place] = axes, indices, 1
        return cls(axis, index, real > 0)

    def sample(self, values: Array, offset: int) -> Array:
        """Return the samples of (batch, points) or (batch, 3, points) that lie `offset` past each mark."""
        rows = np.arange(len(values))[:, None]
        return np.asarray(
            values[rows, self.index + offset] if values.ndim == 2 else values[rows, self.axis, self.index + offset]
        )

    def evaluate(self, loop: Loop, function: _Function, frequencies: Array) -> Array:
        return np.take_along_axis(function(Response.of(loop, frequencies)), self.axis[:, None], axis=1)[:, 0]

    def least(self, values: Array, frequencies: Array) -> Margin:
        """Return the least of the values at each loop's marks. NaN stands for a mark that does not count."""
        own = (self.real & ~np.isnan(values))[:, None] & (self.axis[:, None] == np.arange(3)[:, None])
        each = np.where(own, values[:, None], np.inf)
        at = np.take_along_axis(frequencies, each.argmin(axis=-1), axis=-1)
        return Margin(each.min(axis=-1), np.where(own.any(axis=-1), at, np.nan))


def _extrema(loop: Loop, response: Response, function: _Function, samples: Array, marks: _Marks) -> tuple[Array, Array]:
    """Refine the extremum in each marked triple of samples by successive parabolic interpolation.

    Returns the frequencies and the values. The vertex of each parabola replaces one of its three points, so that they
    still bracket the extremum (Brent, Algorithms for Minimization without Derivatives, 1973, ch. 5).
    """
    x, f = (np.array([marks.sample(each, i) for i in range(3)]) for each in (response.frequencies, samples))
    sign = np.where(f[0] + f[2] > 2 * f[1], 1.0, -1.0)
    f, live, start = sign * f, marks.real.copy(), x[2] - x[0]
    for _ in range(_MOST_ITERATIONS):
        (a, b), (p, q) = x[::2] - x[1], f[::2] - f[1]
        step = (p * b * b - q * a * a) / (p * b - q * a) / 2
        live &= np.abs(step) > 10 * DOUBLE_ROOT_TOLERANCE * start
        if not live.any():
            break
        # A bracket that is far longer on one side converges slowly, so that side is cut instead.
        step = np.where(b > -20 * a, -4 * a, np.where(-a > 20 * b, -4 * b, step))
        trial = x[1] + np.where(live, step, 0.0)
        value = sign * marks.evaluate(loop, function, trial)
        better, right = live & (value < f[1]), step > 0
        for points, new in ((x, trial), (f, value)):
            outer = np.where(better, points[1], new)
            points[0] = np.where(live & (better == right), outer, points[0])
            points[2] = np.where(live & (better != right), outer, points[2])
            points[1] = np.where(better, new, points[1])
    return x[1], sign * f[1]


def _crossings(
    loop: Loop, response: Response, function: _Function, allowed: Callable[[Response], Array]
) -> tuple[_Marks, Array, Response]:
    """Find the zeros of a function in the `allowed` intervals. Return their marks, frequencies and final samples.

    A pair of zeros between two samples shows as a dip towards zero, whose extremum is added to the samples first.
    Each zero is then refined by the Anderson-Björck form of regula falsi (BIT 13, 1973).
    """
    samples, usable = function(response), allowed(response)
    before, here, after = (np.sign(samples[..., 1:-1]) * samples[..., i : samples.shape[-1] - 2 + i] for i in range(3))
    dips = (here < before) & (here <= after) & (here < 2 * (np.maximum(before, after) - here))
    if (dips := dips & (usable[..., 1:] | usable[..., :-1])).any():
        response = response.with_more(loop, _extrema(loop, response, function, samples, _Marks.of(dips))[0])
        samples, usable = function(response), allowed(response)
    marks = _Marks.of(((samples[..., 1:] > 0) != (samples[..., :-1] > 0)) & usable)
    (a, b), (p, q) = ([marks.sample(each, i) for i in range(2)] for each in (response.frequencies, samples))
    live = marks.real.copy()
    for _ in range(_MOST_ITERATIONS):
        step = np.nan_to_num(q * (a - b) / (q - p))
        if not (live := live & (np.abs(step) > ROUNDING / 10 * b)).any():
            break
        trial = b + np.where(live, step, 0.0)
        value = marks.evaluate(loop, function, trial)
        crossed = (value > 0) != (q > 0)
        a, p = np.where(crossed, b, a), np.where(crossed, q, p * np.where(value / q < 1, 1 - value / q, 0.5))
        b, q = trial, value
    return marks, b, response


def least_distance(loop: Loop, response: Response, rows: Array) -> Margin:
    """Find each loop's least |1 + L|, the reciprocal of its peak sensitivity, for the designs that `rows` marks."""
    samples = _sensitivity(response)
    peak, here = samples.max(axis=-1), samples[..., 1:-1]
    tops = (here > samples[..., :-2]) & (here >= samples[..., 2:]) & rows[:, None, None]
    rise = here - np.minimum(samples[..., :-2], samples[..., 2:])
    marks = _Marks.of(tops & (here + rise >= peak[..., None]) & (rise > ROUNDING))
    frequencies, values = _extrema(loop, response, _sensitivity, samples, marks)
    refined, at_an_end = marks.least(1 / values, frequencies), 1 / np.maximum(peak, 1)
    # The sensitivity tends to 1 at high frequency. Its peak can also lie at zero frequency.
    static = Response.of(loop, REPORTED_PRECISION**2 * response.frequencies[:, :1]).distance[..., 0]
    inside = refined.value <= np.minimum(at_an_end, static)
    elsewhere = np.where(static < 1, 0.0, np.nan)
    return Margin(np.fmin(np.minimum(refined.value, at_an_end), static), np.where(inside, refined.frequency, elsewhere))


def phase_and_delay(loop: Loop, response: Response, rows: Array) -> tuple[Margin, Margin]:
    """Find the phase margin in radians and the delay margin, each the least over every gain crossover."""

    def allowed(each: Response) -> Array:
        return np.broadcast_to(rows[:, None, None], each.numerator[..., 1:].shape)

    marks, frequencies, _ = _crossings(loop, response, _excess_gain, allowed)
    phase = marks.evaluate(loop, lambda each: np.angle(each.gain), frequencies)
    return marks.least(np.pi - np.abs(phase), frequencies), marks.least((np.pi + phase) / frequencies, frequencies)


def gain_factors(loop: Loop, response: Response, rows: Array) -> tuple[Margin, Margin]:
    """Find the least factors by which multiplying and dividing the gain put a root on the imaginary axis."""

    def assured(each: Response) -> Array:
        """Return a gain below 1 that each loop surely reaches at a phase crossover."""
        L = each.gain
        left, right = L[..., :-1], L[..., 1:]
        crosses = (left.imag * right.imag < 0) & (left.real < 0) & (right.real < 0) & ~_aliased(loop, each)
        lesser, greater = np.minimum(np.abs(left), np.abs(right)), np.maximum(np.abs(left), np.abs(right))
        return np.asarray(np.where(crosses & (greater < 1), lesser, 0.0).max(axis=-1))

    def allowed(each: Response) -> Array:
        return np.asarray(rows[:, None, None] & ~_aliased(loop, each) & (each.numerator[..., 1:] != 0))

    response = _following_the_delay(loop, response, assured, rows)[0]
    marks, frequencies, response = _crossings(loop, response, _quadrature, allowed)
    L, ends = (
        marks.evaluate(loop, lambda each: each.gain, frequencies),
        np.abs([marks.sample(response.gain, i) for i in (0, 1)]),
    )
    # Im L also changes sign at an undamped pole or zero, where no finite gain puts a root.
    finite = (np.abs(L) > DOUBLE_ROOT_TOLERANCE * ends.max(axis=0)) & (
        DOUBLE_ROOT_TOLERANCE * np.abs(L) < ends.min(axis=0)
    )
    size = np.where(finite & (np.abs(L.imag) < -REPORTED_PRECISION * L.real), -L.real, np.nan)
    # A plant that diverges without its loop has a finite, negative L(0), and loses a root through zero.
    slow = Response.of(loop, REPORTED_PRECISION**2 * response.frequencies[:, :1] * [1, 2]).gain
    steady = (np.abs(slow[..., 0] / slow[..., 1] - 1) < REPORTED_PRECISION) & (slow[..., 0].real < 0)
    at_zero = np.where(steady, -slow[..., 0].real, np.nan)

    def least(factors: Array, static: Array) -> Margin:
        margin = marks.least(np.where(factors > 1, factors, np.nan), frequencies)
        through_zero = (static > 1) & (static < margin.value)
        return Margin(np.where(through_zero, static, margin.value), np.where(through_zero, 0.0, margin.frequency))

    return least(1 / size, 1 / at_zero), least(size, at_zero)
