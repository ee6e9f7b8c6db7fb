"""The engine holds any model to its spectrum, and tries its advice."""

import json

import pytest

import stabcalc


def springs(**keys):
    return stabcalc.analyse({"problem": "springs", **keys})


@pytest.mark.parametrize("seen", [1, 2, 1e12])
def test_a_growing_mode_means_unstable_whatever_is_zero_or_stiff_elsewhere(seen):
    result = springs(seen=seen, ignored=-0.25)
    assert (result.verdict, result.growth_rate, result.margin, result.survives_damping) == ("unstable", 0.5, -1, False)
    assert "own words" not in result.summary
    assert [criterion.id for criterion in result.criteria if not criterion.holds][-1] == "no-growth"


def test_a_sweep_is_held_to_the_spectrum_too(cli):
    design = {"problem": "springs", "seen": 2}
    rows = cli("sweep", "-", "--vary", "ignored=-1:1:2", "--format", "jsonl", stdin=design).lines
    assert [(row["verdict"], row["growth_rate"]) for row in rows] == [("unstable", 1), ("stable", 0)]


def test_the_derivation_shows_why_the_model_was_overruled(cli):
    shown = cli("explain", "-", "--json", stdin={"problem": "springs", "seen": 2, "ignored": -4}).json
    assert (shown["criteria"][-1]["id"], shown["criteria"][-1]["value"]["value"]) == ("no-growth", 2)


def test_a_marginal_design_shows_no_growth_within_its_error_bound():
    result = springs(seen=1 - 1e-12)
    assert (result.verdict, result.growth_rate) == ("marginal", 0)
    assert {root.re for root in result.eigenvalues} == {0}


def test_only_the_advice_that_works_is_given():
    result = springs(seen=0.6)
    assert [(remedy.set, remedy.verdict) for remedy in result.remedies] == [({"seen": 1.05}, "stable")]
    assert result.summary == "The model's own words. To make it stable, set seen to 1.05."


def test_a_change_by_more_than_a_factor_of_two_is_listed_but_not_offered():
    result = springs(seen=0.2)
    assert [(remedy.set, remedy.modest) for remedy in result.remedies] == [({"seen": 1.05}, False)]
    assert result.summary == "The model's own words."


def test_there_is_no_advice_where_none_works_or_none_is_needed():
    for result in springs(seen=0.2, ignored=-1), springs(seen=2):
        assert (result.remedies, result.summary) == ([], "The model's own words.")


def test_a_design_that_raises_does_not_take_its_batch_with_it(cli):
    lines = "\n".join(json.dumps({"problem": "springs", "seen": seen}) for seen in (2, 13, 5, 17))
    rows = cli("check", "-", "--json", stdin=lines).lines
    assert [row["passed"] for row in rows] == [True, False, True, True]
    assert "<stdin>:2: seen: is unlucky" in rows[1]["error"]


def test_a_tensor_whose_verdict_hangs_on_the_sign_of_its_products_gets_a_note():
    tensor = [[20, 3, 4], [3, 27, 4], [4, 4, 21]]
    design = {"problem": "satellite-spin", "inertia": tensor, "spin": 1}
    verdicts = {word: stabcalc.analyse(design | {"products": word}) for word in ("tensor", "integral")}
    assert verdicts["tensor"].verdict != verdicts["integral"].verdict
    assert (
        f"`products: integral` the verdict would be {verdicts['integral'].verdict}" in stabcalc.analyse(design).notes[0]
    )
    assert not any("convention" in note for note in verdicts["tensor"].notes)


def test_a_key_of_another_problem_says_whose_it_is(cli):
    assert cli("check", "-", stdin={"problem": "springs", "seen": 2, "booms": {}}).code == 2
    with pytest.raises(stabcalc.InputError) as refusal:
        springs(seen=2, booms={})
    assert "It is a key of flexible-spacecraft." in refusal.value.hint
