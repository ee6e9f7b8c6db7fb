"""Growth or decay that is too slow to watch, measured from a few short runs of the nonlinear equations.

The difference of two runs, kicked equally and oppositely, obeys the linear equations but for terms in the cube of the
kick. A linear map from one sample to a later one is fitted by least squares, and its eigenvalues give each mode's
rate. This is dynamic mode decomposition (Schmid, J. Fluid Mech. 656, 2010). The fit is repeated with a smaller kick
and a shorter run, and a rate counts only where the two agree.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.motion import Motion
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import CONVERGED, SIGNIFICANCE_RATIO
from stabcalc.studies import growth
from stabcalc.studies.integrate import Trajectory, fitting
from stabcalc.studies.runs import LARGE, affordable, turn

# Each kick, and its run's share of the longest. A large kick outweighs rounding, and a small one stays linear.
_TRIALS = ((1e-5, 1.0), (2e-6, 0.8), (1e-7, 0.9), (1e-8, 0.7))
_WORK = 30_000  # evaluations of a rigid body's equations that one run may take
_FEWEST_TURNS, _MOST_TURNS = 8, 30
SLOWEST = 3e-3  # of the fastest rate: a slower mode hardly moves in so many turns, and spoils the fit
_PERIODS = 20  # of a periodic motion, which gives one sample each
_SAMPLES = 120
_MATCH_TOLERANCE = (
    0.05  # how near a fitted root must be to a predicted one, as a share of that one's distance from rest
)


class _Fit(Struct, frozen=True):
    roots: Array  # what each mode is multiplied by in `interval`
    interval: float

    @property
    def rate(self) -> float:
        return float(np.log(np.abs(self.roots).max()) / self.interval)

    def finds(self, eigenvalue: complex) -> bool:
        root = np.exp(eigenvalue * self.interval)
        return bool(np.abs(self.roots - root).min() < _MATCH_TOLERANCE * abs(root - 1))


class Estimate(Struct, frozen=True):
    """The greatest growth rate among the modes that a kick excites, from two fits."""

    fits: tuple[_Fit, _Fit]
    floor: float  # the least rate that the integrator's own error could not produce

    @property
    def rate(self) -> float:
        return self.fits[0].rate

    @property
    def error_bound(self) -> float:
        return abs(self.fits[0].rate - self.fits[1].rate) + self.floor

    @property
    def is_clear(self) -> bool:
        return abs(self.rate) > SIGNIFICANCE_RATIO * self.error_bound

    def finds(self, eigenvalue: complex) -> bool:
        """Whether both fits have this mode, so that the runs were long enough to see it."""
        return all(fit.finds(eigenvalue) for fit in self.fits)


def _fit(motion: Motion, kick: float, share: float) -> _Fit | None:
    if motion.period:
        count, step, lag = round(share * _PERIODS), motion.period, 1
    else:
        turns = share * np.clip(affordable(motion, _WORK) / turn(motion), _FEWEST_TURNS, _MOST_TURNS)
        count, step, lag = _SAMPLES, turns * turn(motion) / _SAMPLES, _SAMPLES // 10
    offsets = []
    for signed in (kick, -kick):
        path = Trajectory(motion, motion.disturb(signed), step, fitting(kick))
        path.advance(count * step, 10 * _WORK, LARGE)
        if len(path.times) <= count:
            return None
        offsets.append(path.offsets)
    roots = growth.multipliers(offsets[0] - offsets[1], lag)
    return _Fit(roots, lag * step) if len(roots) else None


def estimates(motion: Motion) -> Iterator[Estimate]:
    """Yield estimates from successively smaller kicks. Each is computed only when it is asked for."""
    floor = max(fitting(_TRIALS[0][0]).relative / SIGNIFICANCE_RATIO, CONVERGED / 10) * motion.fastest
    for first, second in pairwise(_fit(motion, kick, share) for kick, share in _TRIALS):
        if first is None or second is None:
            return
        yield Estimate((first, second), floor)
