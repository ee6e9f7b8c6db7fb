"""The numbers behind the verdicts of a batch of designs."""

from typing import Generic, TypeVar

import numpy as np
from msgspec import Struct, structs

from stabcalc.model.criteria import Rule, Test, exceeds
from stabcalc.model.outcomes import VERDICTS, is_stable
from stabcalc.numerics.arrays import Array, Mask, Numbers
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.result import Verdict

D_co = TypeVar("D_co", covariant=True)


class Unsolved(Struct, frozen=True):
    """The designs on which a solver gave up. With a `key`, the user can do something about it."""

    where: Mask
    cause: str
    key: str = ""
    hint: str = ""


class Assessment(Struct, Generic[D_co], frozen=True, kw_only=True):
    verdict: Array | int  # codes from `outcomes`
    margin: Numbers
    damping_margin: Numbers = np.nan  # NaN where damping has no meaning
    eigenvalues: Array  # on the last axis, padded with NaN
    # The error bound of each eigenvalue's real part; it broadcasts against them. It comes from that mode's own
    # terms, never from a stiffer mode's, and covers what a margin within MARGIN_TOLERANCE of zero would do to the
    # mode. The engine calls a design unstable wherever a real part is above it.
    error_bound: Numbers
    criteria: tuple[Test, ...]
    detail: D_co  # whatever else the quantities, the summary, the motion and the derivation need
    traces: tuple[Numbers, ...] = ()  # further smooth margins whose zeros may be boundaries
    # For a periodic motion: sums of two modes' frequencies, in turns a period and not reduced, on the last axis.
    # Each is continuous in every key, and a band of resonance can lie only where one of them is a whole number.
    windings: Array | None = None
    period: Array | None = None  # of a periodic orbit, whose eigenvalues are then its Floquet exponents
    fold_test: Array | None = None  # of a family of orbits: it changes sign where an integral turns back along it
    position: Array | None = None  # of the headline among several steady motions, in units of order one
    unsolved: tuple[Unsolved, ...] = ()

    @property
    def outcome(self) -> Verdict:
        """The verdict of a single design."""
        return VERDICTS[int(self.verdict)]

    def test(self, rule: Rule) -> Test:
        return next(test for test in self.criteria if test.rule == rule)


def capped(assessment: Assessment[D_co], rule: Rule, cap: Numbers) -> Assessment[D_co]:
    """Lower the margin of each stable design to `cap`, which is its distance from some further boundary.

    The verdict stays, so the margin stays above the tolerance. The rule is listed wherever it sets the margin.
    """
    inequality = exceeds(np.maximum(cap, 2 * MARGIN_TOLERANCE), 0.0, 1.0)
    lowered = is_stable(assessment.verdict) & (inequality.margin < assessment.margin)
    if not lowered.any():
        return assessment
    criteria = (*assessment.criteria, rule.on(inequality, applies=lowered))
    return structs.replace(
        assessment, margin=np.where(lowered, inequality.margin, assessment.margin), criteria=criteria
    )
