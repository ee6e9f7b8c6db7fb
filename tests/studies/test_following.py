"""`critical`, `sweep` and `tolerance` stay on the file's own equilibrium, and name the bifurcations that they meet."""

import math

import numpy as np
import pytest

import stabcalc
from stabcalc.api.arguments import load
from stabcalc.engine.following import keeps_its_branch
from stabcalc.studies import sweep
from tests.studies.systems import LORENZ, LORENZ_HOPF, WIRE, ZIEGLER, equations, scalar


def boundaries(source, key="constants.a", low=-1, high=1):
    return [(b.at, b.below, b.above, b.bifurcation) for b in stabcalc.critical(source, key, low, high).boundaries]


def at(value):
    return pytest.approx(value, rel=1e-6, abs=1e-9)


def test_the_bead_on_a_wire_has_one_pitchfork_and_a_stable_branch_beyond_it():
    assert boundaries(WIRE, "rate", 1, 15) == [(at(math.sqrt(9.81 / 0.2)), "no-equilibrium", "stable", "branch")]
    grid = stabcalc.sweep(WIRE, {"rate": "10:16:13"}, ["equilibrium.0"])
    assert grid.counts == {"stable": 13}
    assert grid.quantities["equilibrium.0"] == pytest.approx(np.sqrt(0.04 - (9.81 / grid.axes["rate"] ** 2) ** 2))


def test_a_map_of_the_bead_has_its_equilibrium_exactly_where_the_wire_turns_fast_enough():
    grid = stabcalc.sweep(WIRE, {"rate": "1:15:40", "constants.R": "0.05:0.5:40"}, jobs=1)
    rate, radius = np.meshgrid(*grid.axes.values(), indexing="ij")
    assert (grid.verdict == np.where(rate**2 * radius > 9.81, "stable", "no-equilibrium")).all()


STABLE, NONE = "asymptotically-stable", "no-equilibrium"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (scalar("a - x^2", 0.5, 1), [(0, NONE, STABLE, "fold")]),
        (scalar("a - x^2", 0), [(0, NONE, STABLE, "fold")]),  # the file's own design is on the fold
        (scalar("a - x^2", -0.5, 1), [(0, NONE, STABLE, "fold")]),  # and here it is past it
        (scalar("a*x - x^3", -0.5), [(0, STABLE, "unstable", "branch")]),
        (scalar("a*x - 1e12*x^3", 0.5, 1e-6), [(0, NONE, STABLE, "branch")]),
        (scalar("(x - a^2)*(x - 2*a + 0.75)", -0.5, 0.2), [(0.5, "unstable", STABLE, "branch")]),
        (scalar("a*x - x^3 + 1e-6", -0.5), []),  # an imperfect pitchfork has no bifurcation on this branch
        (scalar("1e-6 - (x - a)*(x - 2*a)", -0.5, -0.5), []),  # nor have two branches that nearly cross
        (scalar("a - x^3", -0.5, -1), []),  # a vertical tangent
        (scalar("a - 2*x + abs(x)", -0.5, -1), []),  # a kink
        (scalar("1 - a*x", 0.5), [(0, "unstable", STABLE, None)]),  # through infinity, as a linear system may go
    ],
)
def test_awkward_branches(source, expected):
    assert boundaries(source) == [(at(place), *rest) for place, *rest in expected]


@pytest.mark.parametrize(
    ("rate", "function", "own", "ranges"),
    [
        ("a - x + b*sin(x)", lambda x, a, b: a - x + b * np.sin(x), (1, 0.5), ("-20:20:31", "0:3:32")),
        ("a + b*x - x^3", lambda x, a, b: a + b * x - x**3, (-1, -0.5), ("-2:2:31", "-1:2:32")),
        ("a + b*x - x^3", lambda x, a, b: a + b * x - x**3, (-0.5, 1), ("-5:5:31", "-1:2:32")),
    ],
)
def test_a_map_stops_at_every_fold_and_at_no_other_place(rate, function, own, ranges):
    """The equation is linear in the share t of the path, so t(x) is explicit, and a fold is where it turns back."""
    source = equations({"x'": rate}, dict(zip("ab", own, strict=True)), near={"x": own[0]})
    start = stabcalc.analyse(source).quantities["x"]
    grid = stabcalc.sweep(source, dict(zip(["constants.a", "constants.b"], ranges, strict=True)), ["x"], jobs=1)
    a, b = (each.reshape(-1, 1) for each in np.meshgrid(*grid.axes.values(), indexing="ij"))
    x = start + np.sign(function(start, a, b)) * np.linspace(0, 5, 4000)[1:] ** 2
    t = function(x, *own) / (function(x, *own) - function(x, a, b))
    fallen, rows = np.maximum.accumulate(t, axis=-1) - t, np.arange(len(t))
    end = ((t >= 1) | (t < 0)).argmax(axis=-1)
    overhang = np.where(np.arange(t.shape[-1]) < end[:, None], fallen, 0.0).max(axis=-1)
    followed = grid.quantities["x"].ravel()
    assert followed[overhang == 0] == pytest.approx(x[rows, end][overhang == 0], abs=0.02)
    assert np.isnan(followed[overhang > 1e-4]).all() and (overhang > 1e-4).sum() > 100


def test_a_map_does_not_depend_on_its_chunks_or_its_processes(monkeypatch):
    vary = {"constants.rho": "0:40:23", "constants.sigma": "2:20:7"}
    whole = stabcalc.sweep(LORENZ, vary, ["x"], jobs=1)
    monkeypatch.setattr(sweep, "_step", lambda design, costly: 50)
    monkeypatch.setattr(sweep, "_WORTH_SHARING", 0.0)
    shared = stabcalc.sweep(LORENZ, vary, ["x"], jobs=2)
    assert (whole.verdict == shared.verdict).all()
    np.testing.assert_allclose(whole.quantities["x"], shared.quantities["x"], rtol=1e-12)


def test_a_tolerance_box_fails_past_a_fold_although_another_equilibrium_is_stable_there():
    source = scalar("a + x - x^3", 0.3, -1)  # the lower branch ends at a = 2/√27
    assert stabcalc.tolerance(source, {"constants.a": (0.2, 0.38)}).passed
    box = stabcalc.tolerance(source, {"constants.a": (0.2, 0.6)})
    assert (box.passed, box.worst.verdict) == (False, NONE) and box.worst.values["constants.a"] > 2 / math.sqrt(27)


def test_a_motion_that_near_states_moves_with_it():
    rates = {"x'": "-y*z", "y'": "x*z", "z'": "-x*y/3"}  # Euler's equations, for moments of 1, 2 and 3
    grid = stabcalc.sweep(equations(rates, {"w": 1}, near={"y": "w"}), {"constants.w": [1, 2, 5]})
    assert grid.growth_rate == pytest.approx(np.array([1, 2, 5]) / math.sqrt(3))


def test_a_sweep_of_the_first_guess_shows_where_each_guess_leads():
    grid = stabcalc.sweep(scalar("a*x - x^3", 1, 1), {"near.x": [-1.2, 0.1, 1.2]}, ["x"])
    assert grid.quantities["x"] == pytest.approx([-1, 0, 1])


def test_a_remedy_keeps_to_the_branch():
    design = load(scalar("a + x - x^3", 0.3, -1), None, None)
    assert keeps_its_branch(design, design.changed({"constants.a": 0.35}))
    assert not keeps_its_branch(design, design.changed({"constants.a": 1.0}))


def test_lorenz_has_a_subcritical_hopf_point():
    [merge, hopf] = stabcalc.critical(LORENZ, "constants.rho", 0, 40).boundaries
    assert (merge.at, merge.kind, merge.bifurcation, merge.frequency) == (at(1), "existence", "branch", None)
    assert (hopf.at, hopf.bifurcation) == (at(LORENZ_HOPF), "hopf")
    assert hopf.frequency == at(math.sqrt(8 / 3 * (10 + LORENZ_HOPF))) and hopf.lyapunov_coefficient > 0


def test_zieglers_column_flutters():
    [boundary] = stabcalc.critical(ZIEGLER, "constants.P", 0.1, 3).boundaries
    assert (boundary.at, boundary.bifurcation, boundary.frequency) == (at(3.5 - 2**0.5), "flutter", at(0.5**0.25))


def test_a_paul_trap_doubles_its_period():
    trap = equations({"x''": "2*a*cos(2*t)*x"}, {"a": 0.7}, period="pi")
    assert boundaries(trap, low=0.5, high=1) == [(at(0.9080463), "linearly-stable", "unstable", "period-doubling")]


@pytest.mark.slow
def test_a_forced_duffing_oscillator_is_followed_to_its_fold():
    """Harmonic balance puts the end of the small response where (1 − ω² + 3A²/4)² A² + (0.2 ω A)² = 0.25 turns."""
    duffing = equations({"x''": "-0.2*x' - x - x^3 + 0.5*cos(a*t)"}, {"a": 2}, period="2*pi/a")
    amplitude = np.linspace(0.3, 1.2, 10_000)
    stiffness = 1 + 0.75 * amplitude**2
    square = stiffness - 0.02 + np.sqrt((stiffness - 0.02) ** 2 - stiffness**2 + 0.25 / amplitude**2)
    assert boundaries(duffing, low=1.2, high=3) == [
        (pytest.approx(square.min() ** 0.5, rel=2e-3), NONE, STABLE, "fold")
    ]


def test_the_built_in_problems_name_their_bifurcations():
    [routh] = stabcalc.critical("configs/earth-moon-l4.yaml", "mass_ratio", 0.001, 0.5).boundaries
    assert (routh.bifurcation, routh.frequency) == ("flutter", at(0.5**0.5))
    spinner = {"problem": "satellite-spin", "inertia": [2, 3, 2.5], "spin": 1}
    assert boundaries(spinner, "inertia.0", 1.5, 2.9) == [(at(2.5), "unstable", "stable", "branch")]


def test_an_element_of_a_list_can_be_mapped_and_limited():
    springs = {"problem": "custom", "coordinates": ["x", "y"], "constants": {"k": 4}}
    springs |= {"lagrangian": "(x'^2 + y'^2 - k*x^2 - 9*y^2)/2", "limits": {"frequencies.0": {"min": 1.5}}}
    grid = stabcalc.sweep(springs, {"constants.k": [1, 4, 16]}, ["frequencies.1"])
    assert grid.quantities["frequencies.1"] == pytest.approx([3, 3, 4]) and grid.passed.tolist() == [False, True, True]
    assert [(each.value, each.holds) for each in stabcalc.analyse(springs).limits] == [(at(2), True)]
    assert stabcalc.critical(springs, "constants.k", 1, 16).limit_boundaries[0].at == at(2.25)
    [amended] = stabcalc.analyse(springs, overrides={"limits.frequencies.0.max": 1.8}).limits
    assert (amended.min, amended.max, amended.holds) == (1.5, 1.8, False)
    with pytest.raises(stabcalc.InputError, match="position"):
        stabcalc.sweep(springs, {"constants.k": [1]}, ["frequencies.first"])


def test_only_a_sweep_varies_the_search_box(cli):
    design = {"problem": "custom", "model": "equations", "equations": {"x'": "2 - x"}, "search": {"x": [0, 1]}}
    for study in ("critical", "tolerance"):
        assert cli(study, "-", "--vary", "search.x.1=1:3", stdin=design).refuses("search.x.1", "sweep")
    rows = cli("sweep", "-", "--vary", "search.x.1=1:3:2", "--format", "jsonl", stdin=design).lines
    assert [row["verdict"] for row in rows] == ["no-equilibrium", "asymptotically-stable"]
