"""The verdict: from the energy test where that passes, and from the spectrum where it fails."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import damped, spectra
from stabcalc.dynamics.closed_loop import ClosedLoop
from stabcalc.dynamics.feedback import Controller
from stabcalc.dynamics.loop_margins import Margin
from stabcalc.errors import InputError
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment, capped
from stabcalc.model.criteria import Rule, Test, exceeds
from stabcalc.numerics.arrays import Array, Numbers, diagonal, finite, outer
from stabcalc.numerics.tolerances import (
    DOUBLE_ROOT_TOLERANCE,
    MARGIN_TOLERANCE,
    REPORTED_PRECISION,
    TRUNCATION_TOLERANCE,
)
from stabcalc.phrases import degrees
from stabcalc.problems.flexible_spacecraft import energy, linear, modes, steady
from stabcalc.problems.flexible_spacecraft.assembly import Assembly, assemble, body, is_weightless
from stabcalc.problems.flexible_spacecraft.liquid import NO_LIQUID, Liquid, settle
from stabcalc.problems.flexible_spacecraft.paired import energy as paper_energy
from stabcalc.problems.flexible_spacecraft.paired import expansion, vibration
from stabcalc.problems.flexible_spacecraft.paired.structure import LEVELS, Structure, expand
from stabcalc.problems.flexible_spacecraft.parameters import Craft

_NO_ROOTS = np.empty(0, dtype=complex)
_MOST_BENDING = 60  # modes of all the booms in one plane, at the first level. With many booms each keeps fewer
_FEWEST_MODES = 2
_BATCHED_PARTS = 8  # with more, one design's own matrices outweigh the cost of a call

SPECTRUM = Rule(id="spectrum", title="no mode leaves the imaginary axis", source="hub and part modes", kind="necessary")
UPRIGHT = Rule(
    id="upright",
    title="it leans by less than 45 deg, past which this is not the motion that was drawn",
    source="the steady motion",
    kind="necessary",
    measure="45 deg over the lean, less one",
)


class Paper(Struct, frozen=True):
    """The expansion and the energy test of a craft that has Rubanovskii's form."""

    structure: Structure
    sharp: paper_energy.SecondVariation

    @property
    def bounded(self) -> paper_energy.SecondVariation:
        return paper_energy.second_variation(self.structure, bounded=True)


class Solution(Struct, frozen=True):
    """The assembly with its steady motion and its linear equations."""

    assembly: Assembly
    steady: steady.Steady
    linearised: linear.Linearised
    controller: Controller | None


class Detail(Struct, frozen=True, kw_only=True):
    level: int
    liquid: Liquid | None  # in the centred tank
    paper: Paper | None = None
    solution: Solution | None = None
    dissipates: Array | bool = False  # whether it has dampers of its own
    participation: modes.Participation | None = None
    nutation: Array | complex = complex(np.nan, np.nan)
    error: float = 0.0  # that the booms' expansion leaves
    # Under control. These have a batch axis even where the design is assessed alone.
    closed: ClosedLoop | None = None
    distance: Margin | None = None  # the least |1 + L| of each axis


def is_pointwise(craft: Craft) -> bool:
    """Booms and a centred liquid are solved for one design at a time."""
    return bool(craft.booms or craft.tank or len(craft.listed) > _BATCHED_PARTS or not (craft.listed or craft.control))


def regime(craft: Craft) -> Array:
    """Label each design by which of its tanks slosh, which axes have an integrator, and whether it has a delay."""
    flags = [is_weightless(part) for part in craft.listed]
    if craft.control:
        flags += [*(craft.control.controller.ki > 0).T, craft.control.controller.delay > 0]
    return np.asarray(sum(np.where(flag, 2**i, 0) for i, flag in enumerate(flags)) + 0 * craft.rate)


def _least(tests: list[Test]) -> Array:
    return np.asarray(np.min([np.where(test.applies, test.inequality.margin, np.inf) for test in tests], axis=0))


def with_viscous_liquid(rule: Rule) -> Rule:
    """A viscous liquid dissipates in any turning of the hub, so only an energy minimum is stable (Rumyantsev)."""
    return structs.replace(rule, kind="necessary-and-sufficient") if rule.id in energy.ATTITUDE else rule


def _with_liquid(craft: Craft, tests: list[Test], detail: Detail) -> Assessment[Detail]:
    """There is no spectrum, so a failed energy test decides only if the liquid is known to dissipate."""
    crossed, viscous = bool(detail.liquid and detail.liquid.crossed), bool(craft.tank and craft.tank.viscous)
    least = min([0.0] * crossed + [float(test.inequality.margin) for test in tests if test.applies])
    turns_over = viscous and any(
        test.inequality.margin < -MARGIN_TOLERANCE for test in tests if test.rule.id in energy.ATTITUDE
    )
    if viscous and not crossed:
        tests = [structs.replace(test, rule=with_viscous_liquid(test.rule)) for test in tests]
    return Assessment(
        verdict=codes.UNDECIDED if crossed or (least < -MARGIN_TOLERANCE and not turns_over) else codes.decide(least),
        margin=least,
        damping_margin=least,
        eigenvalues=_NO_ROOTS,
        error_bound=0.0,
        criteria=tuple(tests),
        detail=detail,
    )


def _error_bound(roots: Array, error_bound: Numbers, verdict: Array) -> Array:
    """On a boundary the margins decide, because rounding splits a double root that they resolve."""
    return np.where((verdict == codes.MARGINAL)[..., None] & (roots.real > 0), np.inf, error_bound)


def _in_pairs(craft: Craft, paper: Paper, detail: Detail) -> Assessment[Detail]:
    """Assess an undamped craft of the paper's form. Until `complete`, it has only the modes that decide the verdict."""
    tests, least = list(paper.sharp.tests), paper.sharp.margin
    margin, roots = least, np.zeros(1, dtype=complex)
    if least < -MARGIN_TOLERANCE:
        roots, distance = vibration.axis_margin(paper.structure)
        distance = min(distance, float(_nearest_zero(tests)))
        margin, roots = max(least, distance), craft.rate * roots
        tests.append(SPECTRUM.on(exceeds(distance, 0.0, 1.0)))
    verdict = codes.decide(margin, codes.proved(least))
    return Assessment(
        verdict=verdict,
        margin=margin,
        damping_margin=least,
        eigenvalues=roots,
        error_bound=_error_bound(roots, 0.0, verdict),
        criteria=tuple(tests),
        detail=detail,
    )


def _coupled(spectrum: damped.Spectrum, participation: modes.Participation, turning_axis: int) -> Array:
    """Tell for each pair of modes whether they share coordinates and turn the hub alike, so that they can interact."""
    sizes, (tilts, about) = np.abs(spectrum.shapes), modes.turns_hub(participation.energies, turning_axis)
    kind = 2 * tilts + about
    return np.asarray((sizes.mT @ sizes > DOUBLE_ROOT_TOLERANCE) & (kind[..., :, None] == kind[..., None, :]))


def _axis_margin(solution: Solution, spectrum: damped.Spectrum, coupled: Array, dissipates: Array) -> Array:
    """Measure how far the undamped modes of negative energy, and those coupled to them, are from leaving the axis."""
    roots, level = (
        spectrum.roots / solution.linearised.slow_rate[..., None],
        np.abs(spectrum.roots.real) <= spectrum.error_bound,
    )
    roots = np.where(level, 1j * roots.imag, roots)
    # A ring with no damping keeps its own momentum, and that zero is no boundary.
    rank = np.abs(roots).argsort(axis=-1).argsort(axis=-1)
    counted = spectrum.resolved & (rank >= _free_rings(solution)[..., None]) & (level | ~dissipates[..., None])
    exposed = (coupled & (counted & (spectrum.energy < spectra.ENERGY_SIGN_TOLERANCE))[..., None, :]).any(axis=-1)
    return spectra.axis_margin(np.where(counted & exposed, roots, np.nan + 1j), spectrum.energy, coupled)


def _free_rings(solution: Solution) -> Array:
    return np.asarray(sum(np.where(ring.damping == 0, 1, 0) for _, ring in solution.assembly.rings))


def _nearest_zero(tests: list[Test]) -> Array:
    """Measure how far the energy is from gaining or losing a direction of negative stiffness."""
    nearest = np.min([np.where(test.applies, np.abs(test.inequality.margin), np.inf) for test in tests], axis=0)
    return np.where(
        np.min([np.abs(test.inequality.margin) for test in tests], axis=0) <= MARGIN_TOLERANCE, 0.0, nearest
    )


def _with_kelvins_theorem(spectrum: damped.Spectrum, pencil: damped.Pencil, applies: Array) -> damped.Spectrum:
    """With an odd number of negative stiffnesses a real root is positive, whatever its error bound (Kelvin)."""
    if not applies.any():
        return spectrum
    odd = applies & (np.linalg.slogdet(finite(pencil.Q * outer(pencil.size, pencil.size)))[0] < 0)
    real = np.where(spectrum.roots.imag == 0, spectrum.roots.real, -np.inf)
    proved = odd[..., None] & (real > 0) & (real == real.max(axis=-1, keepdims=True))
    return structs.replace(spectrum, error_bound=np.where(proved, 0.0, spectrum.error_bound))


def _by_spectrum(craft: Craft, solution: Solution, tests: list[Test], detail: Detail) -> Assessment[Detail]:
    least, nearest, dynamics = _least(tests), _nearest_zero(tests), linear.dynamics(solution.linearised)
    spectrum, fails = damped.spectrum(dynamics.pencil, least > MARGIN_TOLERANCE), least < -MARGIN_TOLERANCE
    spectrum = _with_kelvins_theorem(spectrum, dynamics.pencil, fails & (nearest > 0) & (_free_rings(solution) == 0))
    real, dissipates = spectrum.roots.real, np.asarray(solution.linearised.D.any(axis=(-2, -1)))
    participation, distance = (
        modes.participation(solution.assembly, solution.linearised, dynamics, spectrum),
        np.ones_like(least),
    )
    if fails.any():
        coupled = _coupled(spectrum, participation, craft.turning_axis)
        distance = np.minimum(_axis_margin(solution, spectrum, coupled, dissipates), nearest)
    # Any growth that a damper causes counts, however faint, so that the margin is the energy test's.
    by_spectrum = fails & ~(dissipates & (real > spectrum.error_bound).any(axis=-1))
    margin = np.where(by_spectrum, np.maximum(least, distance), least)
    decays = (real < 0).all(axis=-1) & all(boom.damping_ratio > 0 for boom in craft.booms)
    verdict = codes.decide(margin, np.where(decays & ~fails, codes.ASYMPTOTICALLY_STABLE, codes.proved(least)))
    listed = modes.listed(solution.assembly, dynamics, spectrum, participation)
    roots = np.where(listed, spectrum.roots, complex(np.nan, np.nan))
    nutation = modes.nutation(
        np.where(np.abs(real) <= spectrum.error_bound, 1j * roots.imag, roots), participation.tilting
    )
    return Assessment(
        verdict=verdict,
        margin=margin,
        damping_margin=least,
        eigenvalues=roots,
        error_bound=_error_bound(roots, spectrum.error_bound, verdict),
        criteria=(*tests, SPECTRUM.on(exceeds(distance, 0.0, 1.0), applies=by_spectrum)),
        detail=structs.replace(detail, dissipates=dissipates, participation=participation, nutation=nutation),
    )


def solve(craft: Craft, level: int, *, frozen: bool = False) -> Solution:
    count, degree = LEVELS[level]
    booms = len(craft.booms) + len(craft.pairs)
    count = min(count, max(_MOST_BENDING // max(booms, 1), _FEWEST_MODES) + level)
    assembly = assemble(craft, (count, degree), frozen=frozen)
    controller = craft.control.on(diagonal(body(assembly, 0 * assembly.sizes).inertia)) if craft.control else None
    motion = steady.find(assembly, np.where(controller.ki > 0, np.inf, controller.kp) if controller else 0.0)
    return Solution(assembly, motion, linear.linearise(assembly, motion), controller)


def _of_any_parts(craft: Craft, detail: Detail) -> Assessment[Detail]:
    solution = solve(craft, detail.level)
    detail, exists = structs.replace(detail, solution=solution), solution.steady.exists
    if detail.liquid and not (exists and solution.steady.lean < TRUNCATION_TOLERANCE):
        leans = f"this one leans by {degrees(solution.steady.lean)}" if exists else "this one has no steady motion"
        hint = "Balance it, or give the liquid as a `mass` or as off-centre `tank` parts."
        raise InputError(f"a centred tank needs a craft that does not lean, and {leans}", "tank", hint=hint)
    tests = energy.tests(solution.assembly, solution.linearised)
    assessment = _with_liquid(craft, tests, detail) if detail.liquid else _by_spectrum(craft, solution, tests, detail)
    assessment = capped(assessment, UPRIGHT, steady.MOST_LEAN / solution.steady.lean - 1)
    return structs.replace(
        assessment,
        verdict=np.where(exists, assessment.verdict, codes.NO_EQUILIBRIUM),
        criteria=tuple(structs.replace(test, applies=test.applies & exists) for test in assessment.criteria),
        position=solution.steady.frame[..., 2, :],
    )


def _of_the_papers_form(craft: Craft, detail: Detail) -> Assessment[Detail]:
    structure = expand(craft, detail.level, detail.liquid or NO_LIQUID)
    paper = Paper(structure, paper_energy.second_variation(structure, bounded=False))
    detail = structs.replace(detail, paper=paper)
    if detail.liquid:
        return _with_liquid(craft, paper.sharp.tests, detail)
    if any(boom.damping_ratio for boom in craft.booms):
        solution = solve(craft, detail.level)
        return _by_spectrum(craft, solution, paper.sharp.tests, structs.replace(detail, solution=solution))
    return _in_pairs(craft, paper, detail)


def _at_level(craft: Craft, level: int) -> Assessment[Detail]:
    liquid = settle(craft.tank, craft.field)
    detail = Detail(level=level, liquid=liquid if liquid.mass else None)
    return (_of_the_papers_form if craft.has_papers_form else _of_any_parts)(craft, detail)


def assess(craft: Craft) -> Assessment[Detail]:
    """Refine the booms until the change could no longer move the margin across zero."""
    assessment, change = _at_level(craft, 0), REPORTED_PRECISION
    for level in range(1, len(LEVELS) - 1 if craft.booms else 0):
        if min(abs(float(assessment.margin)), abs(float(assessment.damping_margin))) > change:
            break
        coarse, assessment = assessment, _at_level(craft, level)
        change = 10 * abs(float(assessment.margin - coarse.margin))
    return assessment


def expansion_error(craft: Craft, assessment: Assessment[Detail]) -> float:
    """Return the change in the energy margin, or in any listed mode, at the next level of the booms' expansion."""
    detail = assessment.detail
    if not detail.solution:
        return detail.error
    finer, slow_rate = _at_level(craft, detail.level + 1), detail.solution.linearised.slow_rate
    coarse, fine = (roots[np.isfinite(roots)] / slow_rate for roots in (assessment.eigenvalues, finer.eigenvalues))
    return max(expansion.relative_change(coarse, fine), abs(float(finer.damping_margin - assessment.damping_margin)))


def _with_energy_sink(craft: Craft, assessment: Assessment[Detail], time_constant: Array) -> Assessment[Detail]:
    """Add a measured rate of dissipation to the nutation of the craft with its centred liquid frozen.

    Dissipation makes the nutation grow exactly where the energy test of the attitude fails (the energy-sink argument:
    Hughes, Spacecraft Attitude Dynamics, 1986, ch. 5).
    """
    frozen = solve(craft, 0, frozen=True)
    dynamics = linear.dynamics(frozen.linearised)
    spectrum = damped.spectrum(dynamics.pencil, np.array(False))
    tilting = modes.participation(frozen.assembly, frozen.linearised, dynamics, spectrum).tilting
    root = complex(modes.nutation(spectrum.roots, tilting))
    least = min(float(test.inequality.margin) for test in assessment.criteria if test.rule.id in energy.ATTITUDE)
    rate = -np.sign(least) * (abs(root.real) + 1 / float(time_constant))
    nutation = complex(rate, root.imag) if np.isfinite(root) else root
    return structs.replace(assessment, detail=structs.replace(assessment.detail, nutation=nutation))


def complete(craft: Craft, assessment: Assessment[Detail]) -> Assessment[Detail]:
    """Add a measured energy sink and, for a craft of Rubanovskii's form, his criteria and the remaining modes."""
    if assessment.detail.liquid and craft.tank and craft.tank.time_constant is not None:
        assessment = _with_energy_sink(craft, assessment, craft.tank.time_constant)
    detail, paper = assessment.detail, assessment.detail.paper
    if not paper:
        return assessment
    papers = (*paper.bounded.tests, *paper_energy.meirovitch(paper.structure))
    assessment = structs.replace(assessment, criteria=(*assessment.criteria, *papers))
    if detail.solution:
        return assessment
    error = expansion.margin_change(paper.structure, paper.sharp.margin) if craft.pairs else 0.0
    if detail.liquid:
        return structs.replace(assessment, detail=structs.replace(detail, error=error))
    refined = expansion.refined(paper.structure)
    roots, nutation = craft.rate * refined.roots, craft.rate * refined.nutation
    return structs.replace(
        assessment,
        eigenvalues=roots,
        error_bound=_error_bound(roots, 0.0, np.asarray(assessment.verdict)),
        detail=structs.replace(
            detail, participation=refined.participation, nutation=nutation, error=max(error, refined.change)
        ),
    )
