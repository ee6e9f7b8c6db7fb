"""Trajectories as piecewise polynomials, in the form that Gauss–Legendre collocation gives them."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from msgspec import Struct

from stabcalc.numerics import collocation
from stabcalc.numerics.arrays import Array, ratio
from stabcalc.numerics.collocation import STAGES
from stabcalc.numerics.quadrature import gauss

NODES = np.append(0.0, gauss(STAGES)[0])  # the start of a step and its stages, as shares of the step
_DEGREES = np.arange(STAGES + 1)
_SAMPLES = np.linspace(-1, 1, 21)  # from which the search for an extreme value in a step starts


def _powers(u: Array) -> Array:
    return np.vander(u.ravel(), STAGES + 1, increasing=True).reshape(*u.shape, -1)


@cache
def to_coefficients() -> Array:
    """The matrix from values at NODES to the coefficients of the powers of u, which runs from −1 to 1 over a step."""
    return np.asarray(np.linalg.inv(_powers(2 * NODES - 1)))


def phases(widths: Array) -> Array:
    """The share of the duration that has passed at each node of a mesh, (batch, steps, 1 + STAGES)."""
    return np.asarray((np.cumsum(widths, axis=-1) - widths)[..., None] + widths[..., None] * NODES)


class Arc(Struct, frozen=True):
    """A batch of trajectories. The steps number a power of two."""

    values: Array  # (batch, steps, 1 + STAGES, n)
    widths: Array  # (batch, steps), as shares of the duration
    duration: Array  # (batch,)

    @property
    def steps(self) -> int:
        return int(self.widths.shape[-1])

    @property
    def start(self) -> Array:
        return self.values[..., 0, 0, :]

    @property
    def step_ends(self) -> Array:
        first = self.values[..., 0, :]
        return np.asarray(first + collocation.tableau()[2] @ (self.values[..., 1:, :] - first[..., None, :]))

    @property
    def amplitude(self) -> Array:
        """The range of each state."""
        return np.asarray(np.ptp(self.values, axis=(-3, -2)))

    @property
    def flat(self) -> Array:
        """The values and the duration, as one vector of unknowns."""
        return np.column_stack([self.values.reshape(len(self.values), -1), self.duration])

    @property
    def batched(self) -> "Arc":
        """A single arc, which has no batch axis, as a batch of one."""
        return Arc(self.values[None], self.widths[None], np.array([self.duration]))

    def like(self, flat: Array) -> "Arc":
        """The arcs with these unknowns, on this batch's meshes or on the one mesh of a batch of one."""
        widths = np.broadcast_to(self.widths, (len(flat), self.steps))
        return Arc(flat[:, :-1].reshape(-1, *self.values.shape[1:]), widths, flat[:, -1])

    def at(self, phase: Array) -> Array:
        """The states at shares (batch, points) of the duration."""
        rows, starts = np.arange(len(phase))[:, None], np.cumsum(self.widths, axis=-1) - self.widths
        step = np.array([np.searchsorted(*pair, side="right") for pair in zip(starts[:, 1:], phase, strict=True)])
        u, values = 2 * (phase - starts[rows, step]) / self.widths[rows, step] - 1, self.values[rows, step]
        weights = (_powers(u) @ to_coefficients())[..., None, :]
        return np.asarray(values[..., 0, :] + (weights @ (values - values[..., :1, :]))[..., 0, :])

    def on(self, widths: Array) -> "Arc":
        """The same trajectories on other meshes."""
        phase = phases(widths)
        return Arc(self.at(phase.reshape(len(phase), -1)).reshape(*phase.shape, -1), widths, self.duration)

    def subdivided(self, steps: int) -> "Arc":
        parts = steps // self.steps
        return self if parts == 1 else self.on(np.repeat(self.widths / parts, parts, axis=-1))

    def unfolded(self, mirror: Sequence[float]) -> "Arc":
        """Whole orbits from their first halves. The `mirror` has the sign that each state takes when time runs back."""
        if not mirror:
            return self
        back = np.concatenate([self.step_ends[:, :, None], self.values[:, :, :0:-1]], axis=2)[:, ::-1] * mirror
        widths = np.hstack([self.widths, self.widths[:, ::-1]]) / 2
        return Arc(np.concatenate([self.values, back], axis=1), widths, 2 * self.duration)

    def greatest(self, function: Callable[[Array], Array]) -> Array:
        """The greatest value along each arc of a smooth function of the states, which have their variables last."""
        at_nodes = function(self.values)
        series = (at_nodes - at_nodes[..., :1]) @ to_coefficients().T
        first = series[..., 1:] * _DEGREES[1:]
        second = first[..., 1:] * _DEGREES[1:-1]
        u = _SAMPLES[(series @ _powers(_SAMPLES).T).argmax(axis=-1)]
        for _ in range(3):  # Newton's method, in each step at once
            powers = _powers(u)
            derivative, curvature = (first * powers[..., :-1]).sum(axis=-1), (second * powers[..., :-2]).sum(axis=-1)
            u = np.clip(u - np.clip(ratio(np.where(curvature < 0, derivative, 0.0), curvature), -0.1, 0.1), -1, 1)
        return np.asarray((at_nodes[..., 0] + (series * _powers(u)).sum(axis=-1)).max(axis=-1))


def equidistributed(widths: Array, weights: Array, steps: int) -> Array:
    """Meshes whose steps each hold an equal part of the `weights` (batch, old steps), after de Boor (1973)."""
    total, edges = (np.pad(np.cumsum(each, axis=-1), ((0, 0), (1, 0))) for each in (weights, widths))
    shares = np.linspace(0, 1, steps + 1)
    return np.diff([np.interp(shares * row[-1], row, old) for row, old in zip(total, edges, strict=True)], axis=-1)
