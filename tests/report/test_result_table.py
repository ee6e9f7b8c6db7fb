"""The short table answers first, and `--all` has everything that the JSON has."""

import math
import re
import shlex

import pytest
from msgspec import structs

from benchmarks import designs
from stabcalc import analyse
from stabcalc.engine import evaluate
from stabcalc.report import amounts
from stabcalc.report.result_table import full_parts, short_parts
from stabcalc.report.terminal import render
from stabcalc.result import Display, Eigenvalue, ShownUnit
from tests.examples import EXAMPLES, problem_of

NADIR = {"problem": "satellite-spin", "model": "nadir-pointing"}
NUMBER = r"-?\d[\d.]*(?:e-?\d+)?"


def flat(text):
    return " ".join(text.split())


def printed_roots(text):
    """The eigenvalues, read back from the last column of the table of modes."""
    header = re.search(r"^(.*Amplitude +)Eigenvalue.*\n((?:.+\n)+)", text, re.M)
    cells = flat(" ".join(row[len(header[1]) :] + ";" for row in header[2].splitlines())) if header else ""
    roots = []
    for real, sign, imaginary in re.findall(rf"(?:({NUMBER})(?![\d.ei]) ?)?(?:([±+-])({NUMBER})i)?;", cells):
        if real or sign:
            parts = {"±": (1, -1), "+": (1,), "-": (-1,), "": (0,)}[sign]
            roots += [complex(float(real or 0), side * float(imaginary or 0)) for side in parts]
    return roots


def same_roots(printed, eigenvalues):
    expected = [complex(float(f"{root.re:.5g}"), float(f"{root.im:.5g}")) for root in eigenvalues]
    printed = [complex(float(f"{root.real:.5g}"), float(f"{root.imag:.5g}")) for root in printed]
    order = {"key": lambda root: (root.real, root.imag)}
    return sorted(printed, **order) == pytest.approx(sorted(expected, **order), rel=2e-4, abs=0)


def assert_the_tables_keep_to(result):
    short, full = render(*short_parts(result)), render(*full_parts(result))
    for text in (short, full):
        assert text.startswith(result.verdict.upper())
        assert all(words.replace(" ", "") in "".join(text.split()) for words in (result.summary, *result.notes))
        assert max(map(len, text.splitlines())) <= 80
    assert same_roots(printed_roots(full), result.eigenvalues)
    size = amounts.rate_unit(result, result.display.units).size
    growing = [root * size for root in printed_roots(short) if root.real > 0]
    assert same_roots(growing, [root for root in result.eigenvalues if root.re > 0])
    assert all(f"\n{name}:" in full for name in [*result.quantities, *(each.id for each in result.criteria)])
    failing = [each for each in result.criteria if not each.holds and each.scope != "as-printed"]
    for each in (each for each in failing if not each.id.startswith("paper-")):
        twins = [other.id for other in failing if (other.value, other.limit) == (each.value, each.limit)]
        assert any(f"({name}" in short for name in twins)


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_examples_tables_keep_to_its_result(example):
    result = analyse(EXAMPLES[example])
    assert_the_tables_keep_to(result)
    headline = structs.replace(result, equilibria=[])  # in their list, the origin is a position like any other
    assert not re.search(r"jointly|kappa_|expansion_error|\b0, 0, 0\b", render(*short_parts(headline)))


@pytest.mark.parametrize("label", designs.MODELS)
def test_a_random_designs_tables_keep_to_its_result(label):
    for seed in range(4):
        assert_the_tables_keep_to(evaluate.solve(designs.load(designs.draw(label, seed).mapping)).result)


@pytest.mark.parametrize(("example", "most"), [("themis", 30), ("earth-moon-l4", 26), ("explorer-1", 22)])
def test_the_answer_fits_a_screen(cli, example, most):
    short, full = (cli(problem_of(example), EXAMPLES[example], *more).out for more in ([], ["--all"]))
    assert len(short.splitlines()) <= most
    assert "See --all" in short.splitlines()[-1]
    assert len(full.splitlines()) > len(short.splitlines())
    assert "\x1b" not in short


def test_a_growing_exponent_of_a_negative_multiplier_is_shown(cli):
    hyperion = NADIR | {"inertia": [171625, 200356, 112781], "orbit": {"period": "21.28 days", "eccentricity": 0.1}}
    for more in ([], ["--all"]):
        roots = printed_roots(cli("satellite-spin", "-", *more, stdin=hyperion).out)
        assert max(root.real for root in roots) == pytest.approx(4.3445e-7, rel=1e-4)


def test_every_growing_mode_is_shown_however_fast_and_on_whichever_side():
    slow = [Eigenvalue(0.0, sign * rate) for rate in (1.0, 2.0, 3.0, 4.0, 5.0) for sign in (1, -1)]
    fast = [Eigenvalue(1e-9, -50.0, "the [whip]"), Eigenvalue(0.5, 70.0), Eigenvalue(0.5, -70.0), Eigenvalue(90.0, 0.0)]
    result = structs.replace(analyse(EXAMPLES["twin-stars"]), eigenvalues=slow + fast)
    assert_the_tables_keep_to(result)
    short = render(*short_parts(result))
    assert same_roots(printed_roots(short), slow[:6] + fast)
    assert "the [whip]" in short


def test_the_last_mode_to_die_away_is_shown_however_fast_it_turns():
    roots = [Eigenvalue(-1.0, 0.0), Eigenvalue(-2.0, 0.0), Eigenvalue(-3.0, 0.0), Eigenvalue(-4.0, 0.0)]
    ringing = [Eigenvalue(-0.001, 9.0), Eigenvalue(-0.001, -9.0)]
    result = structs.replace(analyse(EXAMPLES["l4-with-drag"]), eigenvalues=roots + ringing)
    assert same_roots(printed_roots(render(*short_parts(result))), roots[:3] + ringing)


def test_the_papers_criterion_keeps_one_line_and_gets_a_row_where_it_disagrees(cli):
    agreeing = cli("flexible-spacecraft", EXAMPLES["themis"]).out
    assert re.search(r"^The paper says +stable \(margin \+0\.0321, Rubanovskii \(8\.11\)\)$", agreeing, re.M)
    assert "paper-" not in agreeing
    assert "(tilt-x1)" in agreeing
    differing = flat(cli("vertical-top", EXAMPLES["koshlyakov"]).out)
    assert all(words in differing for words in ("DIFFERS", "(no-circulation,"))


def test_featured_quantities_have_plain_titles_and_zeros_are_dropped():
    readings = {"lean": math.pi / 6, "shift": [0.0, 0.0], "periods": [7200.0, None], "gone": None, "kappa": 3.0}
    result = structs.replace(
        analyse(EXAMPLES["twin-stars"]),
        quantities=readings,
        equilibria=[],
        units=dict(zip(readings, ("rad", "m", "s", "s", ""), strict=True)),
        display=Display(
            titles={name: f"The {name}" for name in readings}, featured=["lean", "shift", "periods", "gone"]
        ),
    )
    assert re.findall(r"^The (\w+)  +(.*)", render(*short_parts(result)), re.M) == [
        ("lean", "30 deg"),
        ("periods", "120 min, none"),
    ]
    assert "periods: The periods 7200, none s (120 min, none)" in flat(render(*full_parts(result)))


def test_numbers_are_in_the_users_units_unless_those_are_absurd(cli):
    out = cli("lagrange-top", EXAMPLES["toy-top"]).out
    assert re.search(r" 1500 +> 720\.5 rpm", out)
    millimetres = {"m": ShownUnit("mm", 1e-3)}
    assert amounts.familiar(0.031, "m", millimetres) == "31 mm"
    assert amounts.familiar(7e6, "m", millimetres) == "7e6 m"
    assert amounts.familiar(2e41, "kg", {"kg": ShownUnit("Msun", 2e30)}) == "1e11 Msun"
    assert amounts.familiar(0.08, "s", {"s": ShownUnit("days", 86400)}) == "0.08 s"


def test_a_galaxys_modes_are_in_its_own_units(cli):
    call = ("two-centre-orbit", EXAMPLES["milky-way"])
    out, slowest = cli(*call).out, cli(*call, "--json").json["eigenvalues"][0]["im"]
    assert "Eigenvalue (1/Myr)" in out
    assert printed_roots(out)[0].imag == pytest.approx(slowest * 3.15576e13, rel=1e-4)


def test_a_broken_limit_is_in_the_first_line_and_in_the_users_unit(cli):
    limit = ("--set", "limits={critical_spin: {max: 700 rpm}}")
    outcome = cli("lagrange-top", EXAMPLES["toy-top"], *limit)
    assert (outcome.code, "breaks 1 limit" in outcome.out.splitlines()[0]) == (1, True)
    assert re.search(r" 720\.5 +<= 700 rpm +-0\.0293 +NO", outcome.out)
    box = cli("tolerance", EXAMPLES["toy-top"], *limit, "--vary", "parts.0.mass=+-1%").out
    least, most = re.search(r"critical_spin +(\S+) +(\S+) +<= 700 rpm +NO", box).groups()
    assert float(least) < 720.5 < float(most)


@pytest.mark.parametrize("example", ["newtonian-top", "tumbling-box", "twin-stars"])
def test_each_listed_remedy_can_be_pasted_after_the_command(cli, example):
    call = (problem_of(example), EXAMPLES[example])
    rows = re.findall(r"^(--set .*?)  +(\S+) +\S+$", cli(*call, "--all").out, re.M)
    assert len(rows) == len(cli(*call, "--json").json["remedies"]) > 0
    for options, verdict in rows:
        assert cli(*call, *shlex.split(options), "--json").json["verdict"] == verdict


def test_a_notebook_shows_the_short_table_and_holds_the_rest():
    short, _, rest = analyse(EXAMPLES["themis"])._repr_html_().partition("<details>")
    assert all(words in short for words in (">STABLE<", ">273.6</td>", "&gt; 265.1"))
    assert ("paper-tilt-x1" in short, "paper-tilt-x1" in rest) == (False, True)
