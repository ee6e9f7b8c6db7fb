"""The verdict, from the exact spectrum at the given drag, beside the paper's first-order criteria."""

from typing import Any

import numpy as np
from msgspec import Struct

from stabcalc.mechanics import continuation
from stabcalc.phrases import digits_apart, figure
from stabcalc.problems import analysis as an
from stabcalc.problems.libration_drag import PROBLEM, theorems, vacuum
from stabcalc.problems.libration_drag.dragged import Dragged, dragged
from stabcalc.problems.libration_drag.parameters import Particle, read
from stabcalc.problems.libration_drag.systems import ThreeBody
from stabcalc.result import MARGINAL_BAND, Verdict

_TOO_STRONG = "The drag is too strong for the paper's first-order theory."


class Detail(Struct, frozen=True):
    vacuum: vacuum.Vacuum
    theory: theorems.FirstOrder
    exact: Dragged


def assess(particle: Particle) -> an.Assessment:
    still = vacuum.vacuum(particle)
    theory, exact = theorems.first_order(particle, still), dragged(particle, still)
    drag, growth = particle.strength > 0, exact.roots.real.max(axis=-1)
    # Where two drag-free roots coincide, rounding alone splits them by more than a faint drag does.
    blurred = (np.abs(still.margin) <= MARGINAL_BAND) & (np.abs(growth) < 1e-7 * still.terms.unit)
    margin = np.where(drag, np.where(blurred, 0.0, -growth / particle.strength), still.margin)
    verdict = an.decide(margin, np.where(drag, an.ASYMPTOTICALLY_STABLE, an.proved(still.well.margin)))
    # A wind on a point that is not isolated may sweep it away, or may not.
    adrift = drag & ~still.on_axis & (np.abs(still.even.margin) <= 1e-12) & (still.margin >= -MARGINAL_BAND)
    verdict = np.where(exact.status == continuation.FOLDED, an.NO_EQUILIBRIUM, np.where(adrift, an.UNDECIDED, verdict))
    lost = np.isnan(still.q).any(axis=-1)
    unsolved = (
        an.Unsolved(
            lost,
            "no equilibrium could be found from this first guess",
            "near",
            "Try a guess closer to where the forces balance, where the formulas are smooth. Check that the "
            "potential is an energy, lowest where the particle is drawn to.",
        ),
        an.Unsolved(
            drag & still.on_axis & (particle.gamma != 0),
            "only linear drag is defined at rest in the medium, on the axis or with no rate",
            particle.law_key,
            "Use gamma: 0.",
        ),
        an.Unsolved(
            exact.status == continuation.STALLED,
            "the equilibrium could not be followed up to this strength",
            "drag.strength",
            "Try a weaker drag. `stabcalc sweep` shows how far the equilibrium lasts.",
        ),
    )
    return an.Assessment(
        verdict=verdict,
        margin=margin,
        eigenvalues=exact.roots,
        criteria=(*vacuum.criteria(particle, still), *theory.criteria),
        traces=(still.margin,),
        position=still.place.position / still.reach[..., None],
        unsolved=unsolved,
        detail=Detail(still, theory, exact),
    )


def _law_range(theory: theorems.FirstOrder) -> str:
    low, high = (figure(edge) for edge in (theory.gamma_min, theory.gamma_max))
    if np.isnan(theory.gamma_max):
        return "any gamma" if np.isnan(theory.gamma_min) else f"gamma above {low}"
    return f"gamma below {high}" if np.isnan(theory.gamma_min) else f"gamma from {low} to {high}"


def _without_drag(particle: Particle, still: vacuum.Vacuum) -> str:
    system = particle.system
    if abs(still.margin) <= MARGINAL_BAND:
        if abs(still.even.margin) <= MARGINAL_BAND:
            return "The potential is flat in one direction, along which the particle is free to drift."
        return "Two modes meet at one frequency, so their joint swing is free to grow."
    if isinstance(system, ThreeBody) and system.triangular:
        return f"{system.point} needs a mass ratio below 0.0385209 (Routh); has {figure(system.lighter, 6)}."
    if still.hills == 0:
        return "The particle rests at a minimum of the amended potential."
    if still.hills == 2:
        held = "holds it" if still.margin > 0 else "is too weak to hold it; a faster frame or a flatter hill would help"
        return f"The particle rests on a hill of the amended potential, and the Coriolis force {held}."
    return "The amended potential falls away in an odd number of directions, which no spin or weak drag can mend."


def _summary(particle: Particle, found: an.Assessment) -> str:
    detail: Detail = found.detail
    verdict, law = found.outcome, f"{_law_range(detail.theory)}; has {figure(particle.gamma)}"
    if verdict is Verdict.NO_EQUILIBRIUM:
        digits = digits_apart(detail.exact.reached, particle.strength, 4)
        limit, strength = figure(detail.exact.reached, digits), figure(particle.strength, digits)
        return f"Drag sweeps the point away above strength {limit}; has {strength}."
    if verdict is Verdict.UNDECIDED:
        return "The drag-free equilibrium is not isolated, so there is no telling where drag moves it."
    if not particle.strength or (detail.vacuum.margin <= MARGINAL_BAND and not verdict.strength):
        return _without_drag(particle, detail.vacuum)
    if verdict is Verdict.MARGINAL:
        return "The drag neither damps nor drives the slowest mode, which is free to keep its size."
    if detail.vacuum.on_axis or detail.vacuum.margin <= MARGINAL_BAND:
        return "The drag damps every mode." if verdict.strength else "The drag drives a mode."
    if verdict.strength:
        return f"The drag damps every mode. A weak one needs {law}."
    return f"The drag drives a mode. A weak one needs {law}."


def describe(particle: Particle, found: an.Assessment) -> an.Account:
    detail: Detail = found.detail
    exists, system = found.verdict <= an.UNSTABLE, particle.system
    quantities: dict[str, Any] = {
        "equilibrium": detail.exact.position if exists else None,
        "shift": detail.exact.shift if exists else None,
        "first_order_shift": detail.exact.first_order_shift,
        "curvatures": -detail.vacuum.terms.stiffnesses,
        "gamma_min": detail.theory.gamma_min,
        "gamma_max": detail.theory.gamma_max,
    }
    if found.outcome is Verdict.NO_EQUILIBRIUM:
        quantities["critical_strength"] = detail.exact.reached
    printed, corrected = (
        theorems.conclusions(particle, detail.vacuum, detail.theory.criteria, as_printed)
        for as_printed in (True, False)
    )
    # Of two printed statements that conflict, the user needs to hear of the wrong one.
    published = max(printed, key=lambda claim: claim.contradicts(found.outcome), default=None)
    outrun = any(claim.contradicts(found.outcome) for claim in corrected)
    disputed = published is not None and published.contradicts(found.outcome)
    notes, units = [_TOO_STRONG] if outrun and not disputed else [], None
    if isinstance(system, ThreeBody):
        quantities["mass_ratio"] = system.mass_ratio
        units = dict.fromkeys(PROBLEM.quantities.keys() - {"periods_days"}, "")
        if particle.time_unit and exists:
            frequencies = np.sort(found.eigenvalues.imag[found.eigenvalues.imag > 0])
            quantities["periods_days"] = 2 * np.pi / frequencies * particle.time_unit / 86400
        if system.mass_ratio > 0.5:
            notes.append("m2 is the heavier mass here. L2 lies beyond it, and L3 beyond m1.")
    misprint = "The paper's criterion is misprinted; its corrected form is listed beside it, and `explain` shows both."
    dispute = _TOO_STRONG if outrun else misprint
    summary = _summary(particle, found)
    return an.Account(summary, quantities, notes, published, dispute, time_unit=particle.time_unit, units=units)


ANALYSIS = an.Analysis(read, assess, describe, chunk=1 << 12)
