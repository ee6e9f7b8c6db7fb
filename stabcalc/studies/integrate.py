"""Integrate a motion with scipy, in evenly spaced samples, for as long as the caller wants."""

import math
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from typing import Protocol

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.motion import Motion, Series
from stabcalc.dynamics.relaxation import TIGHT, BatchRates, Relaxation
from stabcalc.numerics.arrays import Array

MOST_SAMPLES = 8192  # past this, every other one is dropped
_ESCAPED = 1e9  # a scaled state this large has left for good
_DIFFERENCE_STEP = 1e-8  # about the square root of a rounding, which is best for a one-sided difference
_WAKE = 0.1  # seconds between looks for Ctrl-C, which on Windows does not end a wait
_RELAXED_STEP = 1.9  # radians of the fastest mode. The method shortens it where that mode is excited

Rates = Callable[[float, Array], Array]
# Where it is set, it is told now and then what share of a run is done.
progress: ContextVar[Callable[[float], None] | None] = ContextVar("progress", default=None)


class Accuracy(Struct, frozen=True):
    relative: float
    absolute: float
    relaxed: float = TIGHT  # for waveform relaxation


def near_accuracy(motion: Motion, kick: float) -> Accuracy:
    """The tolerances near the steady motion: some digits of the kick, but no finer than rounding allows."""
    if motion.stiff:
        return Accuracy(1e-5, float(np.clip(1e-3 * kick, 1e-14, 1e-8)))
    if motion.is_costly:
        return Accuracy(1e-8, float(np.clip(1e-6 * kick, 1e-14, 1e-11)))
    return Accuracy(1e-11, float(np.clip(1e-7 * kick, 2e-15, 1e-12)))


def far_accuracy(motion: Motion, kick: float) -> Accuracy:
    """The tolerances for a motion that may go far, and must still keep its invariants."""
    return Accuracy(1e-8 if motion.stiff else 1e-12, near_accuracy(motion, kick).absolute)


def fitting(kick: float) -> Accuracy:
    """The tolerances for a short run whose every digit is used."""
    return Accuracy(1e-11, max(1e-10 * kick, 2e-16))


class _Solver(Protocol):
    def reach(self, phase: float) -> Array | None:
        """The state at this later time, or None if a step failed."""


class _Explicit:
    """Dormand and Prince's method of order 8 (Hairer, Nørsett and Wanner, Solving ODEs I, 1993, sec. II.10)."""

    def __init__(self, rates: Rates, start: Array, accuracy: Accuracy) -> None:
        from scipy.integrate import ode

        self._ode = ode(rates).set_integrator("dop853", rtol=accuracy.relative, atol=accuracy.absolute, nsteps=200_000)
        self._ode.set_initial_value(start, 0)

    def reach(self, phase: float) -> Array | None:
        state: Array = self._ode.integrate(phase).copy()
        return state if self._ode.successful() else None


class _Stepping:
    """The same method, or for a `stiff` motion Radau IIA of order 5, which steps over fast modes that are at rest.

    Its steps cost more, but a sample costs none.
    """

    def __init__(self, rates: Rates, start: Array, accuracy: Accuracy, *, stiff: bool) -> None:
        from scipy.integrate import DOP853, Radau

        def jacobian(phase: float, state: Array) -> Array:
            """Only the solver's iteration uses it, so its error cannot bias the path."""
            here = rates(phase, state)
            return np.stack(
                [
                    (rates(phase, state + shift) - here) / _DIFFERENCE_STEP
                    for shift in _DIFFERENCE_STEP * np.eye(len(state))
                ],
                1,
            )

        method = partial(Radau, jac=jacobian) if stiff else DOP853
        self._solver = method(rates, 0, start, np.inf, rtol=accuracy.relative, atol=accuracy.absolute)
        self._between: Callable[[float], Array] | None = None

    def reach(self, phase: float) -> Array | None:
        while self._solver.t < phase:
            self._between = None
            if self._solver.step():
                return None
        self._between = self._between or self._solver.dense_output()
        return np.asarray(self._between(phase))


class _Relaxing:
    """Waveform relaxation while the motion stays near the steady one, and then a solver that steps."""

    def __init__(
        self, rates: BatchRates, start: Array, spacing: float, tolerance: float, stepping: Callable[[Array], _Solver]
    ) -> None:
        """Samples will be asked for at multiples of `spacing`."""
        self._step = spacing / math.ceil(spacing / _RELAXED_STEP)
        self._relaxation, self._start_stepping = Relaxation(rates, start, self._step, tolerance), stepping
        self._window, self._steps_done = start[None], 0
        self._stepping: _Solver | None = None

    def reach(self, phase: float) -> Array | None:
        index = round(phase / self._step)
        while self._stepping is None and index > self._steps_done:
            if (window := self._relaxation.advance()) is None:
                self._stepping = self._start_stepping(self._relaxation.state)
            else:
                self._window, self._steps_done = window, self._steps_done + len(window)
        if self._stepping:
            return self._stepping.reach(phase - self._steps_done * self._step)
        return np.asarray(self._window[index - self._steps_done - 1])


class Trajectory:
    """The solver sees the departure from the steady state, scaled to order one, against the fastest mode's phase."""

    def __init__(self, motion: Motion, start: Array, step: float, accuracy: Accuracy) -> None:
        """`step` is the time between samples."""
        self.motion, self.step, self.broken = motion, step, False
        self.work = 0.0  # in evaluations of a rigid body's equations
        self._samples = [(start - motion.steady) / motion.scale]
        self._per_radian = 1 / (motion.scale * motion.fastest)
        self._allowance = math.inf
        self._fault: Exception | None = None
        method = partial(_Stepping, stiff=motion.stiff) if motion.is_costly else _Explicit

        def stepping(scaled: Array) -> _Solver:
            return method(self._rates, scaled, accuracy)

        self._solver = (
            _Relaxing(self._batch_rates, self._samples[0], step * motion.fastest, accuracy.relaxed, stepping)
            if motion.batch_rates
            else stepping(self._samples[0])
        )

    def _batch_rates(self, scaled: Array) -> Array:
        motion = self.motion
        assert motion.batch_rates
        self.work += motion.effort + len(scaled) * motion.batch_effort
        if self.work > self._allowance:
            raise ArithmeticError("the run is out of time, or has been interrupted")
        return np.asarray(motion.batch_rates(motion.steady + motion.scale * scaled) * self._per_radian)

    def _rates(self, phase: float, scaled: Array) -> Array:
        """The solver swallows exceptions and cannot be stopped between samples. Rates of zero hurry it to the next."""
        motion = self.motion
        self.work += motion.effort
        if self.work > self._allowance or self.broken:
            return 0 * scaled
        try:
            rates = motion.rates(phase / motion.fastest, (motion.steady + motion.scale * scaled).tolist())
            scaled_rates: Array = np.multiply(rates, self._per_radian, dtype=float)
            return scaled_rates
        except (ArithmeticError, ValueError, TypeError):  # it has left the formula's domain, or hit a mass
            self.broken = True
        except Exception as fault:
            self.broken, self._fault = True, fault
        return 0 * scaled

    def advance(self, until: float, budget: float, ceiling: float = math.inf) -> None:
        """Go on to this time, unless the work passes `budget` or the deviation `ceiling` first.

        Python handles signals in its main thread alone. The solver gets another, or it would swallow Ctrl-C too.
        """
        self._allowance = 1.1 * budget
        with warnings.catch_warnings(), ThreadPoolExecutor(1) as thread:
            warnings.simplefilter("ignore")  # a failed step is reported through `broken`
            try:
                sampling = thread.submit(self._sample, until, budget, ceiling)
                while not sampling.done():
                    wait([sampling], _WAKE)
                    if report := progress.get():
                        report(max(self.duration / until, self.work / budget))
            finally:
                self._allowance = -math.inf
        sampling.result()
        if self._fault:
            raise self._fault

    @np.errstate(all="ignore")
    def _sample(self, until: float, budget: float, ceiling: float) -> None:
        while self.duration < until - self.step / 2 and self.work < budget and not self.broken:
            if len(self._samples) > MOST_SAMPLES:
                self._samples, self.step = self._samples[::2], 2 * self.step
            state = None
            with suppress(ArithmeticError, ValueError):
                state = self._solver.reach((self.duration + self.step) * self.motion.fastest)
            if state is None or self.broken or self.work > self._allowance or not np.abs(state).max() < _ESCAPED:
                self.broken = self.work < budget
                return
            self._samples.append(state)
            if len(self._samples) % 4 == 0 and np.linalg.norm(self._offsets(state[None])) > ceiling:
                return

    def _offsets(self, scaled: Array) -> Array:
        return self.motion.offset(self.motion.steady + self.motion.scale * scaled) if self.motion.offset else scaled

    @property
    def duration(self) -> float:
        return (len(self._samples) - 1) * self.step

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
        size: Array = np.hypot.reduce(self.offsets, axis=1, initial=0.0)  # a sum of squares could overflow
        return size

    @property
    def gain(self) -> float:
        """The largest deviation over the first."""
        deviation = self.deviation
        return float(deviation.max() / deviation[0])

    @np.errstate(all="ignore")
    def watched(self) -> list[Series]:
        return list(self.motion.watch(self.times, self.states)) if self.motion.watch else []

    def columns(self) -> dict[str, Array]:
        """The time, the deviation, the state, and then what the model watches, in SI or the model's own units."""
        columns = {"time": self.times, "deviation": self.deviation}
        columns |= dict(zip(self.motion.columns, self.states.T, strict=True))
        return columns | {series.name: series.values for series in self.watched() if series.name not in columns}
