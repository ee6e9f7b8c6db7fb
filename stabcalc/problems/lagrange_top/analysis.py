"""Whether the top sleeps: Beletskii (5.2) to (5.4)."""

from typing import Any

import numpy as np
from msgspec import structs

from stabcalc.mechanics.arrays import Array
from stabcalc.phrases import figure, needs_spin
from stabcalc.problems import analysis as an
from stabcalc.problems.common import readers
from stabcalc.problems.common.sleeping import Sleeper
from stabcalc.problems.lagrange_top.parameters import Series, Top, Written, read
from stabcalc.result import MARGINAL_BAND, Verdict

_SOURCES = {"uniform": "Beletskii (5.3)", "newtonian": "Beletskii (5.4)"}


def _torque_scale(top: Top, potential: Series | Written) -> Array:
    """A torque of the field's own size, which does not vanish along with U′(1)."""
    if top.field == "formula":
        slopes = np.abs(potential(np.zeros_like(top.spin)[..., None] + np.linspace(0, 1, 5))[1])
        scale = np.where(np.isfinite(slopes), slopes, 0).max(axis=-1)
    elif top.field == "uniform":
        scale = top.gravity * np.sqrt(top.mass * top.transverse)
    else:
        tide = 3 * np.maximum(top.transverse, top.axial) / top.distance
        scale = top.gravity * (top.mass * np.abs(top.height) + tide)
    return np.asarray(scale)


def assess(top: Top) -> an.Assessment:
    potential = top.potential()
    slope = -potential(np.ones_like(top.spin))[1]
    sleeper = Sleeper(top.transverse, top.axial, top.spin, slope, _torque_scale(top, potential))
    flung = (top.transverse - top.axial) * top.spin**2
    damping = an.exceeds(
        slope, flung, np.maximum(np.abs(flung), np.where(top.spin, np.abs(slope), sleeper.torque_scale))
    )
    least_energy = an.Test(
        "damping",
        "energy minimum",
        "sufficient",
        "the field outweighs the spin's pull to lie down",
        damping,
        "N m",
        scope="damping",
    )
    kinked = an.Unsolved(
        ~np.isfinite(slope) & (top.field == "formula"),
        "has no finite slope at u = 1, the vertical",
        "potential",
        "Write it as a smooth function of u, the cosine of the tilt.",
    )
    return an.Assessment(
        verdict=an.decide(sleeper.margin),
        margin=sleeper.margin,
        damping_margin=damping.margin,
        eigenvalues=sleeper.eigenvalues,
        criteria=(*sleeper.criteria(_SOURCES.get(top.field, "Beletskii (5.2)")), least_energy),
        unsolved=(kinked,),
        detail=(sleeper, potential),
    )


def _summary(sleeper: Sleeper, verdict: Verdict) -> str:
    if verdict is Verdict.MARGINAL:
        cause = "The spin is at its critical value" if sleeper.spin else "There is no spin and no righting torque"
        return f"{cause}, so the tilt is free to drift."
    if sleeper.field_slope < 0:
        return f"To sleep it {needs_spin(sleeper.critical_spin, sleeper.spin)}."
    if sleeper.field_slope == 0:
        return "The field has no torque on it, so any spin holds it."
    return f"It needs no spin: the field rights it with {figure(sleeper.field_slope)} N m a radian."


def _release(top: Top, potential: Series | Written, release: Array) -> dict[str, Any]:
    from stabcalc.problems.lagrange_top.nutation import nutation  # it sets up its quadrature as it loads

    def per_inertia(u: float, x: Array) -> Array:
        slope: Array = potential.chord(u, x) / top.transverse
        return slope

    return structs.asdict(nutation(per_inertia, float(top.axial * top.spin / top.transverse), *release))


def describe(top: Top, found: an.Assessment) -> an.Account:
    sleeper, potential = found.detail
    moments = np.array([top.transverse, top.transverse, top.axial])
    slow, fast = (rate.real if rate.imag == 0 else None for rate in sleeper.precession)
    quantities = {
        "critical_spin": sleeper.critical_spin,
        "slow_precession": slow,
        "fast_precession": fast,
        "field_slope": sleeper.field_slope,
        "inertia": moments,
    }
    notes = []
    if top.parts:
        quantities |= {"mass": top.mass, "centre_of_mass": top.height}
    elif top.formula is None and readers.too_little_inertia(np.diag(moments), top.mass, np.array([0, 0, top.height])):
        notes.append(readers.OFFSET_NOTE)
    if top.field == "newtonian" and top.distance < 10 * np.sqrt(moments.max() / top.mass):
        notes.append("The centre is within ten radii of gyration. Check the unit of distance, or use `field: exact`.")
    if found.outcome is Verdict.STABLE and found.damping_margin <= MARGINAL_BAND:
        needed = np.sqrt(sleeper.field_slope / (top.transverse - top.axial))
        side = "above" if top.axial > top.transverse else "below"
        remedy = f"unless the spin is {side} {figure(needed)} rad/s" if 0 < needed < np.inf else "at any spin"
        notes.append(f"Internal damping will tip this top over, {remedy}.")
    if top.release is not None:
        quantities |= _release(top, potential, top.release)
        if quantities["tilt_min"] < 1e-12 < quantities["tilt_max"] or quantities["tilt_max"] > np.pi - 1e-12:
            notes.append("The axis passes through the vertical. The mean precession leaves out the half turn there.")
    published = None if found.outcome is Verdict.MARGINAL else found.outcome
    return an.Account(_summary(sleeper, found.outcome), quantities, notes, published)


ANALYSIS = an.Analysis(read, assess, describe)
