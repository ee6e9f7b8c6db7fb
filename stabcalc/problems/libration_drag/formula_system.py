"""A potential, and perhaps a surface or a wire, given as formulas; and the search for its equilibrium."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Function
from stabcalc.numerics.arrays import Array, defined, norm, outer, stack, take, times, unstack
from stabcalc.numerics.tolerances import EPSILON, REPORTED_PRECISION, ROUNDING
from stabcalc.problems.libration_drag.place import IN_PLANE, Place, generalised

_MOST_STEPS, _MOST_HALVINGS = 150, 25  # enough for the slow approach to a root of high order
_EXACT = 5 * EPSILON  # a step, over the size of the system, that moves nothing
_NOISY = EPSILON**0.5  # one this short may be all rounding, as it is at a double root
_FLAT = 50 * EPSILON  # a curvature, over the most that its coordinate has shown, that is taken for none
APART = 1e6  # stiffnesses this far apart have no common scale


class FormulaSystem(Struct, frozen=True, kw_only=True):
    """q is x, y and z, less those that a surface or a curve gives as formulas."""

    rate: Array
    potential: Function
    constraints: tuple[Function, ...]
    near: Array

    def at(self, q: Array) -> Place:
        free = q.shape[-1]
        jets = [constraint.jet(*unstack(q)) for constraint in self.constraints]
        position = stack(*unstack(q), *(jet[0] for jet in jets))
        tangent, bend = np.zeros((*q.shape[:-1], 3, free)), np.zeros((*q.shape[:-1], 3, free, free))
        tangent[..., :free, :] = np.eye(free)
        for i, (_, slope, curvature) in enumerate(jets, free):
            tangent[..., i, :], bend[..., i, :, :] = slope, curvature
        _, gradient, hessian = self.potential.jet(*unstack(position))
        whirl = self.rate[..., None] ** 2 * IN_PLANE
        force, force_slope = whirl * position - gradient, whirl[..., None] * np.eye(3) - hessian
        return Place(position, tangent, bend, *generalised(tangent, bend, force, force_slope))

    def rescaled(self, factors: dict[str, Array | float]) -> "FormulaSystem":
        """With each of these constants multiplied by its factor."""

        def scaled(function: Function) -> Function:
            pairs = zip(function.formula.constants, function.constants, strict=True)
            return structs.replace(function, constants=tuple(value * factors.get(name, 1.0) for name, value in pairs))

        return structs.replace(self, potential=scaled(self.potential), constraints=tuple(map(scaled, self.constraints)))

    @property
    def constants(self) -> dict[str, Array]:
        """Those that the formulas use."""
        functions = (self.potential, *self.constraints)
        return {name: c for f in functions for name, c in zip(f.formula.constants, f.constants, strict=True)}

    def equilibrium(self) -> tuple[Array, Array]:
        """The drag-free point that damped Newton steps reach from `near`, or NaN, and the size of the system."""
        q, count = self.near.copy(), len(self.near)
        live, found, size = np.arange(count), np.zeros(count, dtype=bool), norm(self.near)
        last, flats, firmness = np.full(count, np.inf), np.full(count, np.inf), np.zeros_like(q)
        for _ in range(_MOST_STEPS):
            system, extent = take(self, live), np.maximum(size[live], norm(q[live]))
            place = system.at(q[live])
            firmness[live] = np.fmax(firmness[live], np.abs(place.hessian).sum(axis=-1) + system.rate[:, None] ** 2)
            inverse, flat = _inverse(place.hessian, firmness[live])
            step = -times(inverse, place.gradient)
            unmet = np.abs(place.gradient + times(place.hessian, step))
            balanced = (unmet <= ROUNDING * firmness[live] * extent[:, None]).all(axis=-1)
            length = norm(step) / np.maximum(extent, np.finfo(float).tiny)
            # Along a very soft direction, a force that is all rounding still makes a step of some length.
            lost = (np.abs(place.gradient) <= _EXACT * firmness[live] * extent[:, None]).all(axis=-1)
            noisy = (length <= _NOISY) | (lost & (length <= REPORTED_PRECISION))
            done = (length <= _EXACT) | (noisy & (length >= last[live]))
            # A direction that went flat during long strides is a force fading away, not a balance.
            faded = (flat > flats[live]) & (last[live] > REPORTED_PRECISION)
            found[live[done & balanced & ~faded]] = True
            step, stuck = _shortened(system, q[live], place, inverse, ~noisy)
            q[live] += step
            size[live] = np.where(size[live] > 0, size[live], norm(step))
            last[live], flats[live] = length, flat
            live = live[~done & ~faded & ~stuck & np.isfinite(length)]
            if not len(live):
                break
        size = np.maximum(np.maximum(size, norm(q)), norm(self.at(q).position * IN_PLANE))
        q = np.where(np.abs(q) > _EXACT * size[:, None], q, 0.0)
        return np.where(found[:, None], q, np.nan), np.where(size > 0, size, 1.0)


def _inverse(hessian: Array, firmness: Array) -> tuple[Array, Array]:
    """An inverse that leaves flat directions alone, and their number. Each coordinate is scaled by its own firmness."""
    smooth, weight = defined(hessian)[:, None, None], np.where(firmness > 0, firmness, 1.0) ** -0.5
    scaled = np.where(smooth, hessian * outer(weight, weight), 0.0)
    values, axes = np.linalg.eigh(scaled)
    flat = np.abs(values) <= _FLAT * np.abs(values).max(axis=-1, keepdims=True)
    inverse = (axes / np.where(flat, np.inf, values)[:, None, :]) @ axes.swapaxes(-1, -2)
    return np.where(smooth, inverse * outer(weight, weight), np.nan), flat.sum(axis=-1)


def _shortened(system: FormulaSystem, q: Array, place: Place, inverse: Array, long: Array) -> tuple[Array, Array]:
    """Newton's step, halved where it is `long` until it comes nearer to a balance, and where it never does.

    Nearer means a smaller force. Where a stiff direction's force would drown the others, it means a shorter next step.
    """
    stiff = np.abs(place.hessian).max(axis=(-2, -1)) * np.abs(inverse).max(axis=(-2, -1)) > APART

    def miss(force: Array) -> Array:
        return np.where(stiff, norm(times(inverse, force)), norm(force))

    step, worse, before = -times(inverse, place.gradient), long, miss(place.gradient)
    for _ in range(_MOST_HALVINGS):
        if worse.any():
            worse = long & ~(miss(system.at(q + step).gradient) < before)
            step[worse] /= 2
    return step, worse
