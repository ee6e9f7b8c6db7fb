"""What holds for every model, on seeded random designs."""

import msgspec
import numpy as np
import pytest

from benchmarks import campaign, checks, designs
from stabcalc import InputError
from stabcalc.engine import evaluate, surveys
from stabcalc.model import outcomes as codes

# Each of their designs needs a nonlinear solution, a continuation, or the roots of a delay equation.
SECOND_TIER = (
    "boom",
    "drag",
    "environment",
    "flexible-spin",
    "galaxy",
    "nadir-ellipse",
    "parts",
    "radiation",
    "spinner-resonant",
)
pytestmark = pytest.mark.parametrize(
    "label",
    [
        pytest.param(label, marks=[pytest.mark.slow] if label.startswith(SECOND_TIER) else [])
        for label in designs.MODELS
    ],
)


def few(label, many):
    return range(
        many // 6
        if label.startswith(("flexible", "boom", "environment"))
        else many // 2
        if label.startswith("parts")
        else many
    )


def test_criteria_eigenvalues_and_margins_never_contradict_one_another(label):
    results = [evaluate.solve(designs.sample(label, seed)[0]).result for seed in few(label, 48)]
    assert [fault for result in results for fault in checks.contradictions(result)] == []
    assert len({result.verdict for result in results}) > 1
    measures = designs.sample(label, 0)[0].analysis.measures
    declared = {quantity.name for measure in measures for quantity in measure.quantities}
    assert all(name in declared for result in results for name in result.quantities)


def test_the_nonlinear_motion_confirms_the_verdict(label):
    """Designs are tried until two runs are conclusive, for an inconclusive run shows nothing."""
    conclusive = 0
    for seed in range(12):
        trial = campaign.trial(label, seed)
        assert trial.solved
        assert trial.faults == []
        if (conclusive := conclusive + (trial.agrees is True)) == 2:
            return
    pytest.fail(f"only {conclusive} of 12 runs were conclusive")


def test_the_margin_goes_to_zero_at_every_boundary_of_stability(label):
    approached = 0
    for seed in range(60):
        drawn = designs.draw(label, seed, awkward=seed >= 40 and label in designs.AWKWARD)
        varied = designs.load(drawn.mapping, drawn.key)
        for margins in checks.margins_towards_boundaries(varied, drawn.key, drawn.low, drawn.high):
            assert margins[-1] < max(max(margins) / 10, 1e-3), (seed, margins)
            approached += 1
        if approached >= len(few(label, 6)):
            return
    assert approached


def test_awkward_designs_are_answered_without_contradiction_and_their_remedies_work(label):
    kinds = designs.AWKWARD.get(label, ())
    for drawn in [designs.draw(label, 3), *(designs.draw(label, seed, True) for seed in range(len(kinds)))]:
        solved = evaluate.solve(designs.load(drawn.mapping))
        assert [*checks.contradictions(solved.result), *checks.overruling(solved)] == []
        assert list(checks.false_remedies(solved.result, drawn.mapping, {})) == []


def test_a_sweep_of_any_quantity_gives_what_a_query_does(label):
    drawn = designs.draw(label, 0)
    varied, x = designs.load(drawn.mapping, drawn.key), np.linspace(drawn.low, drawn.high, 5)[1:4]
    names = [each.name for measure in varied.analysis.measures for each in measure.quantities if each.shape == "scalar"]
    cells = surveys.survey(varied, {drawn.key: x}, quantities=names)
    for i in np.flatnonzero(codes.is_verdict(cells.outcome)):
        queried = evaluate.solve(varied.at({drawn.key: float(x[i])})).result.standing().quantities
        swept = {name: cells.quantities[name][i] for name in names}
        assert swept == pytest.approx({name: queried[name] for name in names}, rel=1e-7, abs=0, nan_ok=True)


def test_sweep_cells_equal_single_queries(label):
    for seed in few(label, 6):
        drawn = designs.draw(label, seed)
        varied, x = designs.load(drawn.mapping, drawn.key), np.linspace(0.9 * drawn.low, 1.1 * drawn.high, 9)
        cells = surveys.survey(varied, {drawn.key: x})
        for i, value in enumerate(x):
            try:
                result = evaluate.solve(varied.at({drawn.key: float(value)})).result
            except InputError:
                assert cells.outcome[i] >= codes.INVALID
                continue
            assert codes.OUTCOMES[cells.outcome[i]] == result.verdict
            for name in ("margin", "damping_margin", "growth_rate"):
                single = getattr(result, name)
                expected = np.nan if single is None else single
                assert getattr(cells, name)[i] == pytest.approx(expected, rel=1e-7, abs=0, nan_ok=True)


def test_designs_solved_together_get_the_answers_that_they_get_alone(label):
    batch = [designs.load(designs.draw(label, seed).mapping) for seed in few(label, 12)]
    for design, together in zip(batch, evaluate.solve_all(batch), strict=True):
        alone = evaluate.solve(design).result
        assert (together.result.verdict, together.result.summary) == (alone.verdict, alone.summary)
        assert checks.roots(together.result) == pytest.approx(checks.roots(alone), rel=1e-9, abs=0)
        assert msgspec.json.decode(msgspec.json.encode(alone), type=type(alone)) == alone


def test_a_verdict_does_not_depend_on_the_scale_of_the_units(label):
    problem, choice, make = designs.MODELS[label]
    for seed in few(label, 12):
        results = []
        for kg, m, hz in ((1, 1, 1), (1e-9, 1e7, 1e-8)):
            dice = designs.Dice(seed)
            dice.kg, dice.m, dice.hz, dice.inertia = kg, m, hz, kg * m**2
            results.append(evaluate.solve(designs.load({"problem": problem, **choice, **make(dice).mapping})).result)
        assert results[0].verdict == results[1].verdict
        assert (results[0].margin or 0) == pytest.approx(results[1].margin or 0, rel=1e-6)
