"""The sentence, the notes and the names of the modes for one particle."""

from collections.abc import Iterator, Mapping

import numpy as np

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.dynamics.search import STARTS
from stabcalc.model.case import Case, SteadyMotion
from stabcalc.model.outcomes import NO_EQUILIBRIUM
from stabcalc.model.quantities import Quantity
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import count, digits_apart, figure, span
from stabcalc.physics.bodies import AU, PARSEC
from stabcalc.problems.libration_drag import quantities as named
from stabcalc.problems.libration_drag import several, theorems
from stabcalc.problems.libration_drag.analysis import Libration
from stabcalc.problems.libration_drag.ellipse import EllipticModes
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.three_body import ThreeBody
from stabcalc.result import ShownUnit, TextTable, Verdict

ParticleCase = Case[Particle, Libration]

_TOO_STRONG = "The drag is too strong for the paper's first-order theory."
_MISPRINT = "The paper's criterion is misprinted; `explain` shows it beside the corrected form."
_LIGHTEST_PRIMARY = 1e6  # kg: a boulder of some ten metres. Lighter masses were probably meant as a ratio
_QUICKEST_PAIR = 378  # s to a radian: (4πGρ/3)^(-1/2), for bodies that touch, at 25,000 kg/m³
_LESSER_AMPLITUDE = 0.6  # a mode is not named for an axis along which it moves less than this share of its most
_LENGTHS = (ShownUnit("kpc", 1e3 * PARSEC), ShownUnit("pc", PARSEC), ShownUnit("au", AU), ShownUnit("km", 1e3))


def _law(case: ParticleCase) -> str:
    low, high = case.readings[named.GAMMA_MIN], case.readings[named.GAMMA_MAX]
    if np.isnan(low) and np.isnan(high):
        return ""
    if np.isnan(low) or np.isnan(high):
        needs = f"above {figure(low)}" if np.isnan(high) else f"below {figure(high)}"
    else:
        needs = f"from {figure(low)} to {figure(high)}"
    return f" A weak drag needs gamma {needs}; has {figure(case.parameters.gamma)}."


def _e_folding(case: ParticleCase) -> str:
    if named.E_FOLDING_TIME in case.readings:
        return span(case.readings[named.E_FOLDING_TIME])
    return f"{figure(1 / (2 * np.pi * np.nanmax(case.assessment.eigenvalues.real)))} orbits"


def _saddle(case: ParticleCase, primaries: ThreeBody) -> str:
    return f"{primaries.point} is a saddle of the amended potential: a disturbance grows e-fold in {_e_folding(case)}."


def _routh(primaries: ThreeBody) -> str:
    digits = digits_apart(primaries.routh_limit, primaries.lighter, 6)
    what = "a mass ratio" if primaries.mass_ratio <= 0.5 else "m1's share of the mass"
    whose = "Routh's limit, with the pressure" if primaries.beta else "Routh"
    limit, has = figure(primaries.routh_limit, digits), figure(primaries.lighter, digits)
    return f"{primaries.point} needs {what} below {limit} ({whose}); has {has}."


def _without_drag(case: ParticleCase) -> str:
    primaries, drag_free = case.parameters.primaries, case.assessment.detail.drag_free
    if abs(drag_free.margin) <= MARGIN_TOLERANCE:
        if drag_free.flat.any():
            directions = "one direction" if drag_free.flat.sum() == 1 else f"{drag_free.flat.sum()} directions"
            return f"The amended potential has no curvature in {directions}, so higher terms decide what happens there."
        return "Two modes of opposite energy meet at one frequency, so higher terms decide whether they grow."
    if primaries:
        return _routh(primaries) if primaries.triangular else _saddle(case, primaries)
    if drag_free.instability_degree == 0:
        return "The particle rests at a minimum of the amended potential."
    directions = ("one direction", "two directions", "all three directions")[int(drag_free.instability_degree) - 1]
    if not case.parameters.rate:
        return f"The potential has a maximum in {directions}."
    effect = "stabilises" if drag_free.margin > 0 else "does not stabilise"
    return f"The amended potential has a maximum in {directions}, and the Coriolis force {effect} the particle."


def _on_an_ellipse(case: ParticleCase, primaries: ThreeBody, modes: EllipticModes) -> str:
    if not primaries.triangular:
        return _saddle(case, primaries)
    verdict, wedge = case.assessment.outcome, modes.half_turn_margin <= modes.separation
    if verdict is Verdict.MARGINAL:
        edge = "the slow libration takes two orbits" if wedge else "the two librations merge"
        return f"{primaries.point} is on the boundary where {edge}, so higher terms decide."
    if verdict is Verdict.UNSTABLE:
        cause = (
            "The slow libration, of two orbits, is in parametric resonance"
            if wedge
            else "The two librations have merged"
        )
        return f"{cause}: a disturbance grows e-fold in {_e_folding(case)}."
    orbits = figure(1 / modes.frequency[0], digits_apart(1 / modes.frequency[0], 2))
    return f"{primaries.point} is linearly stable on this ellipse. Its slow libration takes {orbits} orbits."


def _no_equilibrium(case: ParticleCase) -> str:
    particle, primaries, reached = case.parameters, case.parameters.primaries, case.assessment.detail.exact.reached
    if np.isnan(case.assessment.detail.drag_free.q).any():
        return "The search found no equilibrium in the box."
    if primaries and primaries.blown_out:
        return (
            f"There is no {primaries.point}: it needs beta below 1, so that m1 attracts; has {figure(primaries.beta)}."
        )
    if particle.light_drag:
        drag = "Drag" if particle.strength else "Poynting-Robertson drag"
        share = figure(100 * reached, digits_apart(reached, 1))
        return f"{drag} removes the equilibrium: the primaries can balance only {share}% of it."
    limit = case.readings[named.dimensioned(particle.model).critical_strength]
    digits = digits_apart(limit, particle.strength, 4)
    limit_text, has = figure(limit, digits), figure(particle.strength, digits)
    return f"The equilibrium vanishes above a drag strength of {limit_text}; has {has}."


def _summary(case: ParticleCase) -> str:
    particle, primaries, detail, verdict = (
        case.parameters,
        case.parameters.primaries,
        case.assessment.detail,
        case.assessment.outcome,
    )
    if verdict is Verdict.NO_EQUILIBRIUM:
        return _no_equilibrium(case)
    if verdict is Verdict.UNDECIDED:
        return "With no drag the point has a direction of no curvature, so there is no telling where drag moves it."
    if primaries and primaries.eccentricity and detail.elliptic_modes:
        return _on_an_ellipse(case, primaries, detail.elliptic_modes)
    unstable_anyway = detail.drag_free.margin < -MARGIN_TOLERANCE and verdict is Verdict.UNSTABLE
    marginal_anyway = abs(detail.drag_free.margin) <= MARGIN_TOLERANCE and verdict is Verdict.MARGINAL
    if not particle.resisted or unstable_anyway or marginal_anyway:
        return _without_drag(case)
    if verdict is Verdict.MARGINAL:
        return "The drag neither damps nor destabilises the slowest mode, so higher terms decide."
    if verdict.strength:
        return f"The drag damps every mode.{_law(case)}"
    if particle.light_drag and not particle.strength:
        return f"Poynting-Robertson drag drives dust out: its libration grows e-fold in {_e_folding(case)}."
    return f"The drag destabilises a mode.{_law(case)}"


def _claims(case: ParticleCase, as_printed: bool) -> list[Verdict]:
    """Return what the paper's first-order theory concludes, as printed or corrected."""
    particle, rules = case.parameters, theorems.rules_for(case.parameters.model)
    tests = [test for test in case.assessment.criteria if test.applies]
    if not as_printed:
        tests = [test for test in tests if test.rule.scope != "as-printed"]
    elif any(test.rule == rules.theorem_3_printed for test in tests):
        tests = [test for test in tests if test.rule != rules.theorem_3]
    return theorems.conclusions(particle, case.assessment.detail.drag_free, tests) if particle.as_in_paper else []


def _light_notes(case: ParticleCase, primaries: ThreeBody) -> Iterator[Note]:
    if case.parameters.light_speed is None:
        effect = (
            "would change the verdict, for it drives dust out" if case.assessment.outcome.strength else "is left out"
        )
        if case.parameters.strength or primaries.eccentricity:
            effect = "is left out, and can change the verdict"
        asked = "radiation.drag" in case.given or primaries.eccentricity
        how = "" if asked else " Give radiation.light_speed to include it."
        text = f"This is radiation pressure alone. Poynting-Robertson drag {effect}.{how}"
        yield text if effect == "is left out" else Caveat(Code.DRAG_NEGLECTED, text)
    m1 = str(case.given.get("system", "sun")).partition("-")[0]
    if m1 != "sun":
        text = f"The light is taken to come from m1, which is {m1.capitalize()}. Sunlight from outside is not modelled."
        yield Caveat(Code.OUTSIDE_MODEL, text)


def _ellipse_notes(case: ParticleCase, primaries: ThreeBody, modes: EllipticModes) -> Iterator[Note]:
    if primaries.distance is not None:
        yield f"The distances vary by {figure(100 * primaries.eccentricity)}% each way round the orbit."
    if np.isnan(modes.growth).any():
        yield "A mode in the plane is not listed: so fast a growth hides it in rounding error."
    if case.assessment.outcome is Verdict.LINEARLY_STABLE and (ratio := modes.resonance):
        yield Caveat(
            Code.RESONANCE,
            f"The two librations are near a {ratio} resonance. There they can exchange energy, so a disturbance may "
            "grow although no eigenvalue does.",
        )


def _three_body_notes(case: ParticleCase, primaries: ThreeBody) -> Iterator[Note]:
    if primaries.mass_ratio > 0.5:
        yield "m2 is the heavier mass here. L2 lies beyond it, and L3 beyond m1."
    if primaries.beta:
        yield from _light_notes(case, primaries)
    if primaries.eccentricity and case.assessment.detail.elliptic_modes and not primaries.blown_out:
        yield from _ellipse_notes(case, primaries, case.assessment.detail.elliptic_modes)
    masses = [mass for key, mass in case.given.items() if key.startswith("masses.") and isinstance(mass, float)]
    if masses and primaries.distance is not None and sum(masses) < _LIGHTEST_PRIMARY:
        yield Caveat(
            Code.UNIT_SLIP, "The times take bare masses as kilograms. Write `1 Msun` or `1 Mearth` for others."
        )
    elif masses and (time := case.parameters.time_unit) is not None and time < _QUICKEST_PAIR:
        text = "To fit in this distance the primaries must be denser than any metal. A bare distance is in metres."
        yield Caveat(Code.UNIT_SLIP, text)


def _direction(shape: Array) -> str:
    """Name the axes along which a mode moves."""
    axes = [name for name, part in zip("xyz", shape, strict=True) if part > _LESSER_AMPLITUDE * shape.max()]
    return f"mostly {axes[0]}" if len(axes) == 1 else "-".join(axes)


def _modes(case: ParticleCase) -> list[str]:
    primaries, detail = case.parameters.primaries, case.assessment.detail
    shapes = np.nan_to_num(detail.exact.shapes)
    if primaries is None:
        return [_direction(shape) for shape in shapes.T]
    slow, fast = ("slow libration", "fast libration") if primaries.triangular else ("saddle", "in the plane")
    if primaries.eccentricity and detail.elliptic_modes:
        names, merged = [slow, slow, fast, fast, "vertical", "vertical"], detail.elliptic_modes.separation < 0
    else:
        frequencies, vertical = np.abs(case.assessment.eigenvalues.imag), shapes.argmax(axis=0) == 2
        names = np.select([vertical, frequencies < frequencies[~vertical].mean()], ["vertical", slow], fast).tolist()
        merged = primaries.triangular & (detail.drag_free.collision <= MARGIN_TOLERANCE)
    return [name.split()[-1] if merged else name for name in names]


def _featured(case: ParticleCase) -> list[Quantity]:
    particle, names = case.parameters, named.dimensioned(case.parameters.model)
    wanted = [named.FROM_M1, named.FROM_M2] if named.FROM_M1 in case.readings else [names.equilibrium]
    wanted += [names.critical_strength, named.E_FOLDING_TIME]
    wanted += [names.shift] if particle.strength else []
    wanted += [named.MASS_RATIO if particle.primaries else names.curvatures]
    return [each for each in wanted if each in case.readings and np.isfinite(case.readings[each]).all()]


def _shown_in(case: ParticleCase) -> Mapping[str, ShownUnit]:
    """Choose the largest unit of which the nearer primary is a tenth or more away."""
    if named.FROM_M1 not in case.readings:
        return {}
    nearer = np.minimum(case.readings[named.FROM_M1], case.readings[named.FROM_M2])
    return next(({"m": unit} for unit in _LENGTHS if nearer >= unit.size / 10), {})


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _of_all_points(points: Mapping[str, SteadyMotion]) -> str:
    """Give the verdicts of the five points in one sentence."""
    groups: dict[str, list[str]] = {}
    for name, motion in points.items():
        words = motion.assessment.outcome.replace("-", " ").replace("no equilibrium", "absent")
        groups.setdefault(words, []).append(name)
    clauses = (f"{_listed(names)} {'are' if len(names) > 1 else 'is'} {words}" for words, names in groups.items())
    return f"{'; '.join(clauses)}. The verdict and the details are those of L4."


def _table_of_points(points: Mapping[str, SteadyMotion]) -> TextTable:
    def row(name: str, motion: SteadyMotion) -> list[str]:
        x, y, _ = np.ravel(motion.readings[named.dimensioned("three-body").equilibrium])
        numbers = (
            figure(value, 8) if np.isfinite(value) else "none" for value in (x, y, motion.readings[named.JACOBI])
        )
        return [name, *numbers, motion.assessment.outcome]

    return TextTable(["Point", "x", "y", "Jacobi constant", "Verdict"], [row(*each) for each in points.items()])


def _reachable(points: Mapping[str, SteadyMotion], jacobi: float) -> str:
    reached = [name for name, motion in points.items() if jacobi <= motion.readings[named.JACOBI]]
    which = f"enough energy to be at {_listed(reached)}" if reached else "too little energy to be at any of them"
    return f"Of the five points, a particle with a Jacobi constant of {figure(jacobi, 10)} has {which}."


def _search_notes(particle: Particle) -> Iterator[Note]:
    assessment = several.in_the_box(particle)[1]
    yield f"The search ran Newton's method from {count(STARTS, 'start')}, which is no proof that it found all."
    if swept := np.count_nonzero(assessment.verdict == NO_EQUILIBRIUM):
        yield f"The drag removes {swept} of the equilibria that exist without it, and those are not listed."
    if assessment.detail.drag_free.flat.any(axis=-1).sum() > several.MOST_DEGENERATE:
        yield "The equilibria are not isolated: they fill a curve or a surface, of which one point is listed."


def describe(case: ParticleCase) -> Summary:
    particle, verdict = case.parameters, case.assessment.outcome
    # Of two printed statements that conflict, the user needs to hear of the wrong one.
    published = max(_claims(case, as_printed=True), key=lambda claim: claim.contradicts(verdict), default=None)
    too_strong = any(claim.contradicts(verdict) for claim in _claims(case, as_printed=False))
    notes: list[Note] = [_TOO_STRONG] if too_strong and not (published and published.contradicts(verdict)) else []
    if particle.primaries:
        notes += _three_body_notes(case, particle.primaries)
    if particle.box is not None:
        notes += _search_notes(particle)
    every = case.given.get("point") == "all"
    points = several.libration_points(particle) if every or "jacobi" in case.given else {}
    if "jacobi" in case.given:
        notes.append(_reachable(points, case.number("jacobi")))
    return Summary(
        summary=_of_all_points(points) if every else _summary(case),
        tables=[_table_of_points(points)] if every else [],
        notes=notes,
        published=published,
        dispute=_TOO_STRONG if too_strong else _MISPRINT,
        modes=_modes(case),
        featured=_featured(case),
        shown_in=_shown_in(case),
        time_unit=None if particle.time_unit is None else float(particle.time_unit),
    )
