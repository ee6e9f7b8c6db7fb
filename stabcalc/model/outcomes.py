"""Verdicts as codes in arrays, with the two outcomes that are no verdict."""

import numpy as np

from stabcalc.numerics.arrays import Array, Numbers
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.result import Verdict

ASYMPTOTICALLY_STABLE = 0
STABLE = 1
LINEARLY_STABLE = 2
MARGINAL = 3
UNSTABLE = 4
NO_EQUILIBRIUM = 5
UNDECIDED = 6
INVALID = 7  # the design breaks a constraint
FAILED = 8  # a solver gave up

VERDICTS = {
    ASYMPTOTICALLY_STABLE: Verdict.ASYMPTOTICALLY_STABLE,
    STABLE: Verdict.STABLE,
    LINEARLY_STABLE: Verdict.LINEARLY_STABLE,
    MARGINAL: Verdict.MARGINAL,
    UNSTABLE: Verdict.UNSTABLE,
    NO_EQUILIBRIUM: Verdict.NO_EQUILIBRIUM,
    UNDECIDED: Verdict.UNDECIDED,
}
_NAMES = {code: str(verdict) for code, verdict in VERDICTS.items()} | {INVALID: "invalid", FAILED: "failed"}
OUTCOMES = [_NAMES[code] for code in range(len(_NAMES))]  # each code's name


def is_stable(code: Numbers) -> Array:
    return np.asarray((code == ASYMPTOTICALLY_STABLE) | (code == STABLE) | (code == LINEARLY_STABLE))


def is_on_axis(code: Numbers) -> Array:
    """Whether the verdict says that no mode grows and some mode keeps its size."""
    return np.asarray((code == STABLE) | (code == LINEARLY_STABLE))


def has_margin(code: Numbers) -> Array:
    return np.asarray(is_stable(code) | (code == MARGINAL) | (code == UNSTABLE))


def is_verdict(code: Numbers) -> Array:
    return np.asarray((code != INVALID) & (code != FAILED))


def decide(margin: Numbers, stable: Numbers = STABLE) -> Array:
    """The verdict that a margin gives. `stable` is the one to give where it is positive."""
    return np.where(margin > MARGIN_TOLERANCE, stable, np.where(margin < -MARGIN_TOLERANCE, UNSTABLE, MARGINAL))


def proved(energy_margin: Numbers) -> Array:
    """How stable a spectrum on the imaginary axis is: Lyapunov stable where the energy is a strict minimum."""
    return np.where(energy_margin > MARGIN_TOLERANCE, STABLE, LINEARLY_STABLE)
