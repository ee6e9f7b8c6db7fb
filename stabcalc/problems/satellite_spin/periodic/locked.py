"""A body that is locked to its orbit: its periodic libration, and the small motions about that."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.floquet import Floquet
from stabcalc.model.assessment import Unsolved
from stabcalc.model.criteria import Inequality, Rule, Test, exceeds, under
from stabcalc.model.outcomes import LINEARLY_STABLE, NO_EQUILIBRIUM, decide
from stabcalc.numerics import continuation
from stabcalc.numerics.arrays import Array, Mask, Numbers
from stabcalc.problems.satellite_spin.periodic import modes
from stabcalc.problems.satellite_spin.periodic.libration import PeriodicLibration

PITCH_MULTIPLIERS = Rule(
    id="pitch-multipliers",
    title="the pitch multipliers stay on the unit circle",
    source="Floquet theory",
    kind="necessary",
)


class Locked(Struct, frozen=True, kw_only=True):
    """A libration and its multipliers over one orbit, which are NaN where the libration was not reached."""

    libration: PeriodicLibration
    pitch: Floquet
    tilts: Floquet

    @property
    def exists(self) -> Array:
        return np.asarray(self.libration.status == continuation.ARRIVED)

    @property
    def folded(self) -> Array:
        return np.asarray(self.libration.status == continuation.FOLDED)

    @property
    def margin(self) -> Array:
        return np.asarray(np.minimum(self.pitch.margin, self.tilts.margin))

    @property
    def verdict(self) -> Array:
        return np.where(self.exists, decide(self.margin, LINEARLY_STABLE), NO_EQUILIBRIUM)

    @property
    def windings(self) -> Array:
        return np.concatenate([self.pitch.windings, self.tilts.windings], axis=-1)

    def eigenvalues(self, n: Array) -> Array:
        return per_second(np.concatenate([self.pitch.exponents, self.tilts.exponents], axis=-1), 2 * np.pi / n)

    def error_bound(self, n: Array) -> Array:
        return per_second(np.concatenate([self.pitch.error_bound, self.tilts.error_bound], axis=-1), 2 * np.pi / n)

    def fold(self, rule: Rule, followed: Array) -> Test:
        """The parameter that was `followed` from zero, against the value at which the libration ends."""
        end = np.where(self.folded, followed * self.libration.reached, np.nan)
        return rule.on(under(followed, end), applies=self.folded)

    def lost(self) -> Unsolved:
        where = (self.libration.status == continuation.STALLED) | (self.exists & self.pitch.failed)
        return Unsolved(where, "the forced pitch motion could not be followed this far", "orbit.eccentricity")


def per_second(exponents: Array, period: Array) -> Array:
    return np.asarray(exponents / np.asarray(period)[..., None])


def on_unit_circle(margin: Array) -> Inequality:
    """The criterion that multipliers keep to the unit circle."""
    return exceeds(margin, 0.0, 1.0)


def too_fast(where: Mask, key: str) -> Unsolved:
    return Unsolved(where, "nutation is too fast to follow round an orbit", key, "Judge it with eccentricity 0.")


def locked(moments: Array, libration: PeriodicLibration, e: Array, turns: Numbers, bias: Numbers = 0.0) -> Locked:
    return Locked(
        libration=libration,
        pitch=modes.locked_pitch(moments, libration.sines, e, turns),
        tilts=modes.locked_tilts(moments, libration.sines, e, turns, bias),
    )


def without_free_tilt(motion: Locked, where: Array) -> Locked:
    """Leave out the pair of multipliers that a symmetry holds at 1.

    The momentum about the axis of symmetry is then conserved, so the other mode cannot resonate with this one.
    """
    tilts, each = motion.tilts, np.asarray(where & ~motion.tilts.failed)[..., None]
    tilts = structs.replace(
        tilts,
        exponents=np.where(each & [True, True, False, False], np.nan, tilts.exponents),
        margins=np.where(each, tilts.margins[..., 1:2], tilts.margins),
    )
    return structs.replace(motion, tilts=tilts)
