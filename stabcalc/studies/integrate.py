"""Integrate a disturbed motion with scipy, in evenly spaced samples, for as long as the caller wants."""

import math
import warnings
from typing import Any

import numpy as np
from scipy.integrate import Radau, ode

from stabcalc.mechanics.arrays import Array
from stabcalc.mechanics.motion import Motion

MOST_SAMPLES = 4096  # past this, every other one is dropped


class Trajectory:
    """The solver sees the departure from the steady state, scaled to order one. Its tolerance follows the kick."""

    def __init__(self, motion: Motion, kick: float, step: float, large: bool) -> None:
        """`step` is the time between samples. A `large` motion is expected to stray far from the steady one."""
        self.motion, self.step, self.evaluations, self.broken = motion, step, 0, False
        self._samples = [(motion.disturb(kick) - motion.steady) / motion.scale]
        self._per_tick = 1 / (motion.scale * motion.fastest)
        self._allowance = math.inf
        self._solver: Any
        if motion.stiff:
            rtol, atol = 1e-8 if large else 1e-5, np.clip(1e-3 * kick, 1e-14, 1e-8)
            self._solver = Radau(self._rates, 0, self._samples[0], np.inf, rtol=rtol, atol=atol, jac=self._jacobian)
        else:
            rtol, atol = 1e-12 if large else 1e-11, np.clip(1e-7 * kick, 2e-15, 1e-12)
            self._solver = ode(self._rates).set_integrator("dop853", rtol=rtol, atol=atol, nsteps=200_000)
            self._solver.set_initial_value(self._samples[0], 0)

    def _rates(self, tick: float, scaled: Array) -> Array:
        self.evaluations += 1
        if self.work > self._allowance:  # the solver cannot be stopped between samples, so hurry it to the next
            return 0 * scaled
        motion = self.motion
        try:
            rates = motion.rates(tick / motion.fastest, (motion.steady + motion.scale * scaled).tolist())
            scaled_rates: Array = np.multiply(rates, self._per_tick, dtype=float)
            return scaled_rates
        except (ArithmeticError, ValueError, TypeError):  # it has left the formula's domain, or hit a mass
            self.broken = True
            return 0 * scaled

    def _jacobian(self, tick: float, scaled: Array) -> Array:
        """By differences. Only the implicit solver's iteration uses it, so it cannot bias the path."""
        here = self._rates(tick, scaled)
        return np.stack(
            [(self._rates(tick, scaled + nudge) - here) / 1e-8 for nudge in 1e-8 * np.eye(len(scaled))], axis=1
        )

    def _reach(self, tick: float) -> Array | None:
        state: Array
        if not self.motion.stiff:
            state = self._solver.integrate(tick).copy()
            return state if self._solver.successful() and self.work <= self._allowance else None
        while self._solver.t < tick:
            if self._solver.step() or self.work > self._allowance:
                return None
        return np.asarray(self._solver.dense_output()(tick))

    @property
    def duration(self) -> float:
        return (len(self._samples) - 1) * self.step

    @property
    def work(self) -> float:
        return self.evaluations * self.motion.effort

    def advance(self, until: float, budget: float, ceiling: float = math.inf) -> None:
        """Go on to this time, unless the work passes `budget` or the deviation `ceiling` first."""
        self._allowance = 1.1 * budget
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a failed step is reported through `broken`
            while self.duration < until - self.step / 2 and self.work < budget and not self.broken:
                if len(self._samples) > MOST_SAMPLES:
                    self._samples, self.step = self._samples[::2], 2 * self.step
                try:
                    state = self._reach((self.duration + self.step) * self.motion.fastest)
                except (ArithmeticError, ValueError):
                    state = None
                if state is None or self.broken or not np.abs(state).max() < 1e9:
                    self.broken = self.work < budget
                    return
                self._samples.append(state)
                if len(self._samples) % 4 == 0 and np.linalg.norm(self._offsets(state[None])) > ceiling:
                    return

    def _offsets(self, scaled: Array) -> Array:
        return self.motion.offset(self.motion.steady + self.motion.scale * scaled) if self.motion.offset else scaled

    @property
    def times(self) -> Array:
        return self.step * np.arange(len(self._samples))

    @property
    def states(self) -> Array:
        states: Array = self.motion.steady + self.motion.scale * np.array(self._samples)
        return states

    @property
    def offsets(self) -> Array:
        return self._offsets(np.array(self._samples))

    @property
    def deviation(self) -> Array:
        size: Array = np.linalg.norm(self.offsets, axis=1)
        return size
