"""What must hold of any answer. Each check lists its complaints."""

import warnings

import numpy as np

import stabcalc
from benchmarks import designs
from stabcalc.engine import checks as backstop
from stabcalc.engine import surveys
from stabcalc.model import outcomes as codes
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.result import Verdict
from stabcalc.studies import differences

DENSE, DENSE_IF_COSTLY = 2000, 150  # points of the sweep that `critical` is held to
_SEVERAL_MOTIONS = np.radians(15)  # a craft that leans further can pass from one steady motion to another
_BESIDE = 1e-6  # of the range: a point this near to a boundary may be on either side


def roots(motion):
    return np.array([complex(root.re, root.im) for root in motion.eigenvalues])


def contradictions(result):
    """Between the verdict, the margins, the eigenvalues and the exact criteria."""
    for motion in (result, *result.equilibria):
        verdict, margin, growth = motion.verdict, motion.margin, motion.growth_rate
        largest = roots(motion).real.max(initial=-np.inf)
        if verdict.strength and not (margin > 0 and largest <= 0 and ((growth or 0) < 0) == (verdict.strength == 3)):
            yield f"{verdict} with margin {margin} and growth {growth}"
        if verdict is Verdict.UNSTABLE and not (margin < 0 and (0 < growth == largest if motion.eigenvalues else True)):
            yield f"unstable with margin {margin} and growth {growth}"
        if verdict is Verdict.MARGINAL and largest > 0:
            yield f"marginal with growth {growth}"
        if (margin is None) != (verdict in (Verdict.NO_EQUILIBRIUM, Verdict.UNDECIDED)):
            yield f"{verdict} with margin {margin}"
        if motion.survives_damping and verdict.strength < Verdict.STABLE.strength:
            yield f"{verdict} survives damping"
    groups = {}
    for criterion in result.criteria:
        if criterion.scope in ("stability", "damping"):
            groups.setdefault(criterion.group or criterion.id, []).append(criterion)
        if criterion.margin and None not in (criterion.value, criterion.limit):
            true = criterion.value > criterion.limit if criterion.relation == ">" else criterion.value < criterion.limit
            if criterion.holds != true and abs(criterion.margin) > 1e-12:
                yield f"{criterion.id} misreports its own inequality"
    for name, group in groups.items():
        least = min(criterion.margin for criterion in group)
        if "sufficient" in group[0].kind and least > 1e3 * MARGIN_TOLERANCE and not result.verdict.strength:
            yield f"{name} is sufficient and holds, but the verdict is {result.verdict}"
        if "necessary" in group[0].kind and least < -MARGIN_TOLERANCE and result.verdict.strength:
            yield f"{name} is necessary and fails, but the verdict is {result.verdict}"


def overruling(solved):
    """The engine's check on the spectrum is a backstop, and a model's own criteria should never need it."""
    if backstop.is_overruled(solved.case.assessment):
        yield f"the engine overruled the model, for a mode grows at {solved.result.growth_rate:.4g}"


def false_remedies(result, mapping, placed):
    """Each is applied to the file afresh, as a user would apply it."""
    if result.verdict.strength and result.remedies:
        yield f"{result.verdict} has a remedy"
    for remedy in result.remedies:
        verdict = stabcalc.analyse(mapping, overrides=placed | remedy.set).verdict
        if verdict is not remedy.verdict or not verdict.strength:
            yield f"the remedy {remedy.set} gives {verdict}, not {remedy.verdict}"


def missed_boundaries(drawn, count=None):
    """`critical` must give each point of a dense sweep its verdict, and each of its own ranges must be real.

    A `marginal` or `failed` point may lie in a sliver that it does not list.
    """
    costly = surveys.check_fixed_keys(designs.load(drawn.mapping, drawn.key))
    count, (low, high) = count or (DENSE_IF_COSTLY if costly else DENSE), sorted((drawn.low, drawn.high))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a random scale looks like a slip of units
        ranges = stabcalc.critical(drawn.mapping, drawn.key, low, high).ranges
        middles = [(each.start + each.end) / 2 for each in ranges]
        x = np.append(low + (high - low) * (np.arange(count) + 0.382) / count, middles)  # off the search's own grid
        swept = stabcalc.sweep(drawn.mapping, {drawn.key: x}, jobs=1).verdict
    edges = np.array([each.end for each in ranges[:-1]])
    claimed = np.array([each.verdict for each in ranges])[np.searchsorted(edges, x)]
    clear = np.abs(x[:, None] - edges).min(axis=1, initial=np.inf) > _BESIDE * (high - low)
    brief = np.isin(swept, ("marginal", "failed")) & (swept != np.roll(swept, 1)) & (swept != np.roll(swept, -1))
    for i in np.flatnonzero((swept != claimed) & clear & ~brief)[:1]:
        yield f"critical has {claimed[i]} at {drawn.key} = {float(x[i])!r}, where a sweep has {swept[i]}"


def margins_towards_boundaries(design, key, low, high):
    """For each place where stability is lost along a key, the margins at ever smaller distances on the stable side.

    The places are found from the verdicts alone. Where another steady motion becomes the headline there is none.
    """
    x = np.linspace(low, high, 9)
    outcomes = surveys.survey(design, {key: x}).outcome
    for i in np.flatnonzero(np.diff(codes.is_stable(outcomes)))[:2]:
        inside, outside = x[[i, i + 1]] if codes.is_stable(outcomes[i]) else x[[i + 1, i]]
        margins = []
        for _ in range(15):  # at a Hamiltonian fold the margin falls only as the fourth root of the distance
            places = np.linspace(inside, outside, 5)
            found = surveys.survey(design, {key: places}, traced=True)
            edge = np.argmin(codes.is_stable(found.outcome))
            inside, outside = places[edge - 1 : edge + 1]
            margins.append(found.margin[edge - 1])
        jumps = np.linalg.norm(found.position[edge] - found.position[edge - 1]) > 0.01
        if design.problem == "flexible-spacecraft" and any(
            lean > _SEVERAL_MOTIONS
            for [lean] in surveys.survey(
                design, {key: np.array([inside])}, quantities=("lean", "wobble")
            ).quantities.values()
        ):
            continue
        if codes.is_verdict(found.outcome[edge]) and not (jumps and codes.has_margin(found.outcome[edge])):
            yield margins


def spectrum_error(solved):
    """How far the eigenvalues are from the nonlinear equations' Jacobian's, over the fastest rate, or None."""
    result = solved.result
    if not result.eigenvalues:
        return None
    motion = solved.motion(False)
    if motion.period:
        return None
    # A simulated boom has few modes, so only its slow ones can match.
    ours = roots(result)[np.abs(roots(result)) < (1 if motion.stiff else np.inf) * motion.fastest]
    theirs = np.linalg.eigvals(differences.jacobians(motion)[0])
    missed = np.abs(ours[:, None] - theirs).min(axis=1).max(initial=0)
    return float(max(missed, theirs.real.max() - max(result.growth_rate, 0)) / motion.fastest)
