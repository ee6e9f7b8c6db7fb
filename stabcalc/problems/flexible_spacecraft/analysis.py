"""The three answers: the paper's conditions, the sharp energy test, and the spectrum."""

from typing import Any

import numpy as np
from msgspec import Struct

from stabcalc.mechanics.arrays import Array
from stabcalc.phrases import figure, versus
from stabcalc.problems import analysis as an
from stabcalc.problems.flexible_spacecraft import AXES, energy, vibration
from stabcalc.problems.flexible_spacecraft.parameters import Craft, read
from stabcalc.problems.flexible_spacecraft.structure import LEVELS, Structure, expand
from stabcalc.result import MARGINAL_BAND, Verdict

LISTED_MODES = 12
SETTLED = 1e-5  # the relative change at which refinement stops


class Detail(Struct, frozen=True):
    structure: Structure
    sharp: energy.Form
    paper: energy.Form


def _assess(structure: Structure) -> an.Assessment:
    craft, liquid = structure.craft, structure.liquid
    sharp, paper = (energy.second_variation(structure, bounded) for bounded in (False, True))
    criteria = energy.criteria(structure, sharp, paper)
    least = min(float(sharp.weakest[1].margin), 0.0 if liquid.crossed else np.inf)
    margin, roots = least, np.empty(0, dtype=complex)
    if least < -MARGINAL_BAND and not liquid.mass:
        roots, room = vibration.spectrum(structure, whole=False)
        margin = max(least, room)
        criteria.append(
            an.Test(
                "spectrum",
                "hub and boom modes",
                "necessary",
                "every mode is on the imaginary axis",
                an.exceeds(room, 0.0, 1.0),
            )
        )
    undecided = liquid.crossed or (liquid.mass and least < -MARGINAL_BAND)
    return an.Assessment(
        verdict=an.UNDECIDED if undecided else an.decide(margin, an.proved(least)),
        margin=margin,
        damping_margin=least,
        eigenvalues=roots * craft.rate if len(roots) or liquid.mass else np.zeros(1, dtype=complex),
        criteria=tuple(criteria),
        detail=Detail(structure, sharp, paper),
    )


def assess(craft: Craft) -> an.Assessment:
    """Refine until the change could no longer move the margin across zero."""
    found = _assess(expand(craft, 0))
    change = 1e-3
    for level in range(1, len(LEVELS) - 1):
        if not craft.booms or min(abs(found.margin), abs(found.damping_margin)) > change:
            break
        coarse, found = found, _assess(expand(craft, level))
        change = 10 * abs(found.margin - coarse.margin)
    return found


def _lowest(roots: Array) -> Array:
    """The slowest modes, and any that grow, with all their mirror images."""
    sizes = np.sort(np.abs(roots))
    lowest: Array = roots[(np.abs(roots) <= sizes[: 2 * LISTED_MODES][-1] * (1 + 1e-6)) | (roots.real != 0)]
    return lowest


def _refined(found: an.Assessment) -> tuple[Array, float]:
    """The lowest modes once they have settled, and the relative error left in them and in the energy margin."""
    structure: Structure = found.detail.structure
    wet = structure.liquid.mass > 0
    roots, error = np.empty(0) if wet else _lowest(vibration.spectrum(structure, whole=True)[0]), 0.0
    for level in range(structure.level + 1, len(LEVELS) if structure.pairs else 0):
        finer = expand(structure.craft, level)
        error = abs(
            float(energy.second_variation(finer, False).weakest[1].margin - found.detail.sharp.weakest[1].margin)
        )
        if wet:
            break
        better = _lowest(vibration.spectrum(finer, whole=True)[0])
        change = (np.abs(roots[:, None] - better).min(axis=1) / np.maximum(np.abs(roots), 1e-3)).max()
        # The growing modes stay those that decided the verdict.
        keep = found.eigenvalues.real != 0
        same = keep.sum() == (better.real != 0).sum()
        roots = (
            np.concatenate([better[better.real == 0], found.eigenvalues[keep] / structure.craft.rate])
            if same
            else roots
        )
        error = max(error, float(change))
        if change < SETTLED:
            break
    return roots * structure.craft.rate, error


def _summary(found: an.Assessment) -> str:
    detail: Detail = found.detail
    name, gap = detail.sharp.weakest
    if detail.structure.liquid.crossed:
        return "At this fill the liquid's surface crosses itself, and the energy test does not apply: change the fill."
    if name.startswith("buckling"):
        limit = f"the {name[-2:]} booms' first frequency ({versus(gap.value, gap.limit, 'rad/s')})"
        remedy = "Stiffen or shorten them."
    elif name == "drift":
        limit, remedy = f"the whole mass ({versus(gap.value, gap.limit, 'kg')})", "Use a heavier hub or a smaller tank."
    else:
        greater = next(AXES[i] for tilt, i, _ in energy.TILTS[detail.structure.craft.model].values() if tilt == name)
        buckled = not np.isfinite(gap.limit)
        limit = f"{name} ({'a boom has buckled' if buckled else versus(gap.value, gap.limit, 'kg m^2')})"
        remedy = "Stiffen or shorten the booms." if buckled else f"Raise the moment about {greater} to pass it."
    return {
        Verdict.STABLE: f"The energy is a minimum; the least room is in {limit}.",
        Verdict.MARGINAL: f"No stiffness is left in {limit}, or two modes meet, so that motion is free to drift.",
        Verdict.LINEARLY_STABLE: f"Held only gyroscopically: the energy test fails in {limit}. {remedy}",
        Verdict.UNSTABLE: f"A mode grows, and the energy test fails in {limit}. {remedy}",
        Verdict.UNDECIDED: f"The energy test fails in {limit}, and there is no sharper one with liquid. {remedy}",
    }[found.outcome]


def describe(craft: Craft, found: an.Assessment) -> an.Account:
    detail: Detail = found.detail
    structure, liquid = detail.structure, detail.structure.liquid
    roots, error = _refined(found)
    tilts = [detail.sharp.rows[name] for name, _, _ in energy.TILTS[craft.model].values()]
    quantities: dict[str, Any] = {"inertia": structure.moments, "mass": structure.mass}
    if liquid.mass:
        quantities |= {"liquid_mass": liquid.mass, "surface_level": liquid.level}
        quantities |= {
            "added_mass": liquid.added_mass * np.abs(craft.field),
            "added_inertia": [r.liquid for r in tilts],
        }
    if structure.pairs:
        quantities["boom_softening"] = [row.booms for row in tilts]
        name = "nu" if craft.model == "orbit" else "kappa"
        quantities |= {f"{name}_{AXES[i]}": pair.norm_bound * craft.rate**2 for i, pair in structure.pairs.items()}
        quantities["expansion_error"] = error
    notes = []
    if found.damping_margin < -MARGINAL_BAND and found.outcome is not Verdict.UNSTABLE:
        culprit = "A real, viscous liquid" if liquid.mass else "Any damping in the booms, or a viscous liquid,"
        notes.append(f"{culprit} will upset this motion.")
    if error > 1e-3:
        notes.append(f"The expansion of the booms has settled only to {figure(error, 2)}.")
    passes = detail.paper.weakest[1].margin > MARGINAL_BAND and not liquid.crossed
    if found.outcome is Verdict.STABLE and not passes:
        notes.append("The paper's conditions are only sufficient, and fail here. The sharp energy test passes.")
    published = Verdict.STABLE if passes else Verdict.UNDECIDED
    return an.Account(_summary(found), quantities, notes, published, eigenvalues=roots)


ANALYSIS = an.Analysis(read, assess, describe, pointwise=lambda craft: True, chunk=64)
