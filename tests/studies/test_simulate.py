import numpy as np
import pytest
from msgspec import structs

import stabcalc
from benchmarks import designs
from benchmarks.checks import spectrum_error
from stabcalc.api.arguments import load
from stabcalc.engine import evaluate
from stabcalc.result import Verdict
from stabcalc.studies import growth
from stabcalc.studies.simulate import simulate
from tests.examples import EXAMPLES, ROOT

RELEASED = {path.stem for path in (ROOT / "tests/release/0.2.0").rglob("*.yaml")}  # each of these has an invariant
UNTESTABLE = {"rolling-disc": "marginal", "six-booms-and-tank": "liquid is not simulated"}


def run(cli, example, *options):
    return cli("simulate", EXAMPLES[example], "--json", *options).json


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_motion_of_every_example_agrees_or_says_why_it_cannot(cli, example):
    found = run(cli, example)
    assert all(drift < 1e-8 for drift in found["invariants"].values())  # a forced or damped system may have none
    assert found["invariants"] or example not in RELEASED
    if example in UNTESTABLE:
        assert (found["agrees"], UNTESTABLE[example] in found["summary"]) == (None, True)
        return
    assert found["agrees"] is True
    if found["predicted_growth_rate"]:
        assert found["growth_rate"] == pytest.approx(found["predicted_growth_rate"], rel=0.05)


@pytest.mark.parametrize("example", ["explorer-1", "twin-stars", "l4-with-drag"])
def test_a_run_too_short_to_tell_says_so(cli, example):
    assert run(cli, example, "--duration", "0.01")["agrees"] is None


def test_a_long_run_of_a_falling_top_still_measures_its_growth(cli):
    found = run(cli, "lecture-gyroscope", "--set", "spin=50", "--duration", "10 s", "--kick", "1e-6")
    assert (found["agrees"], found["max_deviation"] > 1, found["invariant_drift"] < 1e-8) == (True, True, True)
    assert found["growth_rate"] == pytest.approx(10.7899, rel=0.01)


def test_a_large_kick_cannot_contradict_a_local_verdict(cli):
    assert run(cli, "earth-moon-l4", "--kick", "0.3")["agrees"] is None


@pytest.mark.parametrize(
    ("inertia", "claim", "rate"),
    [([2, 4, 3], "stable", 0.0), ([2, 3, 4], "unstable", 0.3), ([2, 3, 4], "asymptotically-stable", -0.1)],
)
def test_a_wrong_verdict_is_caught(inertia, claim, rate):
    solved = evaluate.solve(designs.load({"problem": "satellite-spin", "inertia": inertia, "spin": 1}))
    wrong = structs.replace(solved.result, verdict=Verdict(claim), growth_rate=rate)
    assert simulate(structs.replace(solved, result=wrong))[0].agrees is False


def test_with_a_damper_explorer_1_falls_into_a_flat_spin_and_keeps_its_momentum(cli):
    last = cli("simulate", EXAMPLES["explorer-1"], "--damping", "--format", "jsonl").lines[-1]
    assert np.hypot(last["w_x"], last["w_y"]) == pytest.approx(0.0652 * 25 * np.pi / 4.9, rel=0.02)
    assert abs(last["w_z"]) < 0.05
    found = run(cli, "explorer-1", "--damping")
    assert (found["agrees"], "flat spin" in found["summary"], found["invariant_drift"] < 1e-8) == (True, True, True)


@pytest.mark.parametrize(
    ("example", "sets", "settles"),
    [
        ("explorer-1", ["inertia.2=7"], True),
        ("koshlyakov", [], True),
        ("lecture-gyroscope", [], False),
        ("gravity-gradient", [], True),
        ("gravity-gradient", ["inertia=[100, 49, 54]"], False),
        ("degtyarev-earth", [], True),
        ("gravity-boom", ["booms.x3.length=2"], True),
        ("themis", ["booms=null", "hub.inertia=[13, 14, 6]"], False),
    ],
)
def test_a_damper_spares_exactly_the_minima_of_energy(cli, example, sets, settles):
    found = run(cli, example, "--damping", *(f"--set={option}" for option in sets))
    assert (found["agrees"], "decays" in found["summary"]) == (True, settles)


def test_damping_is_refused_where_it_has_no_meaning(cli):
    assert cli("simulate", EXAMPLES["earth-moon-l4"], "--damping").refuses("--damping")


def test_with_no_equilibrium_there_is_nothing_to_run(cli):
    assert run(cli, "l4-with-drag", "--set", "drag.strength=0.1")["agrees"] is None


def test_a_duration_in_days_is_turned_into_the_models_own_time(cli):
    assert run(cli, "earth-moon-l4", "--duration", "27.321661 days")["duration"] == pytest.approx(2 * np.pi)


def test_the_trajectory_and_its_figure_are_written(cli, tmp_path):
    for name in ("run.npz", "run.png"):
        assert "deviation" in cli("simulate", EXAMPLES["twin-stars"], "--output", tmp_path / name).out
    assert np.load(tmp_path / "run.npz")["r"][0] == pytest.approx(0.5, abs=3e-5)  # the kick
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("frequency", [0, 0.3, 40])
def test_a_growth_rate_is_measured_however_slowly_it_beats(frequency):
    t = np.linspace(0, 5, 200)
    signal = np.stack([np.cos(frequency * t), 0.01 * np.sin(frequency * t)], axis=1) * np.exp(t)[:, None]
    assert growth.steady_rate(signal, t[1]) == pytest.approx(1, rel=1e-2)
    forced = signal * (2 + np.sin(2 * np.pi * np.arange(200) / 16))[:, None]
    assert growth.periodic_rate(forced, t[1], 16) == pytest.approx(1, rel=1e-2)


@pytest.mark.parametrize(("label", "seed"), [("flexible-orbit", 111), ("nadir-ellipse", 62), ("drag-potential", 65)])
def test_two_modes_of_almost_one_rate_are_told_apart(label, seed):
    found, _ = simulate(evaluate.solve(designs.sample(label, seed)[0]))
    assert found.growth_rate == pytest.approx(found.predicted_growth_rate, rel=0.01)


@pytest.mark.parametrize("seed", [101, 103])
def test_differences_find_the_fast_mode_of_a_narrow_trough(seed):
    solved = evaluate.solve(designs.load(designs.draw("drag-surface", seed, True).mapping))
    assert spectrum_error(solved) < 1e-6


def test_differences_keep_the_creep_of_a_stiff_damper():
    ball = {"kind": "spring-damper", "mass": 4, "at": [0.8, 0, 0], "axis": "x3", "stiffness": 20, "damping": 1e8}
    ring = {"kind": "ring-damper", "axis": "x1", "inertia": 0.1, "damping": 0.1}
    craft = {"problem": "flexible-spacecraft", "model": "spin", "rate": 2, "parts": [ball, ring]}
    found, _ = simulate(evaluate.solve(designs.load(craft | {"hub": {"mass": 200, "inertia": [100, 110, 160]}})))
    reduced = 4 * 200 / 204
    softening = (reduced * 0.8 * 2) ** 2 / (160 + reduced * 0.64 - 100)
    assert (found.agrees, found.growth_rate) == (None, pytest.approx(-(20 - softening) / 1e8, rel=1e-3))


@pytest.mark.parametrize(("duration", "said"), [(12.0, True), (30.0, False)])
def test_a_run_shorter_than_two_orbits_says_that_its_rate_is_not_the_mean(duration, said):
    design = {"problem": "libration-drag", "mass_ratio": 0.2, "point": "L4", "eccentricity": 0.4}
    found, _ = simulate(evaluate.solve(designs.load(design)), duration=duration)
    assert any("less than two periods" in note for note in found.notes) == said


@pytest.mark.parametrize("eccentricity", [0.05, 0.4, 0.67])
def test_growth_that_is_over_in_little_more_than_an_orbit_is_measured_over_a_whole_one(eccentricity):
    design = {"problem": "libration-drag", "mass_ratio": 0.0104, "point": "L1", "eccentricity": eccentricity}
    found, _ = simulate(evaluate.solve(designs.load(design)))
    # The orbit's first sample still has other modes in it.
    assert found.growth_rate == pytest.approx(found.predicted_growth_rate, rel=0.03)


@pytest.mark.parametrize("example", ["nutation-damper", "one-boom"])
def test_a_damped_craft_is_kicked_visibly_and_watched_until_it_has_settled(example):
    run = stabcalc.simulate(EXAMPLES[example])
    assert (run.agrees, run.method, run.kick > 1e-3) == (True, "watched", True)
    assert run.duration * run.predicted_growth_rate < -2.5
    assert run.growth_rate == pytest.approx(run.predicted_growth_rate, rel=0.01)


def test_a_slow_growth_is_seen_over_the_duration_that_is_asked_for():
    ring = {"kind": "ring-damper", "axis": "x1", "inertia": 2, "damping": 3}
    craft = {"model": "spin", "rate": 6, "hub": {"mass": 200, "inertia": [100, 100, 30]}, "parts": [ring]}
    run = stabcalc.simulate(craft, duration=1514, problem="flexible-spacecraft")
    assert (run.agrees, run.growth_rate) == (True, pytest.approx(0.005944, rel=0.01))
    assert run.max_deviation > 0.01


def test_a_run_that_could_not_try_a_resonance_does_not_agree():
    assert stabcalc.simulate(EXAMPLES["resonant-l4"], overrides={"mass_ratio": 0.0135160}).agrees is None


def test_a_relaxed_run_is_the_path_that_an_ordinary_solver_steps_through():
    from scipy.integrate import solve_ivp

    solved = evaluate.solve(load(EXAMPLES["nutation-damper"], None, None))
    _, path = simulate(solved, kick=0.02, duration=60)
    motion = solved.motion()
    stepped = solve_ivp(motion.rates, (0, path.duration), motion.disturb(0.02), "DOP853", rtol=1e-12, atol=1e-12)
    assert path.states[-1] / motion.scale == pytest.approx(stepped.y[:, -1] / motion.scale, abs=1e-8)


@pytest.mark.parametrize("change", ["parts.0.damping_ratio=1e50", "parts.1.at.0=1e50"])
def test_a_run_that_overflows_cannot_tell(cli, change):
    assert run(cli, "one-boom", "--set", change)["agrees"] is None
