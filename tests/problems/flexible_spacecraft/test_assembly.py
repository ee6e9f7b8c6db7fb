"""The assembled craft: its motion, its words, its studies and its refusals."""

import numpy as np
import pytest

import stabcalc
from benchmarks import checks, designs
from stabcalc.engine import evaluate
from stabcalc.studies.simulate import simulate
from tests.examples import EXAMPLES
from tests.problems.flexible_spacecraft.crafts import (
    BALL,
    BOOM,
    CENTRED,
    LOAD,
    OBLATE,
    PROLATE,
    RING,
    TANK,
    WHEEL,
    WIRE,
    spinner,
)

PARTS = {
    "mass": LOAD,
    "rotor": WHEEL | {"axis": [0.1, 0, 1], "momentum": 30},
    "ring": RING,
    "ball": BALL,
    "ball joint": WIRE | {"length": 3, "mass": 2, "direction": [1, 0.2, 0.3], "stiffness": 30, "damping": 2},
    "hinge": WIRE | {"length": 3, "mass": 2, "hinge": [0, 1, 1], "stiffness": 30, "damping": 2},
    "boom": BOOM | {"direction": [1, 0, 0.3], "length": 3, "stiffness": 5, "damping_ratio": 0.05},
    "tank": TANK,
}


def solved(part, model="spin"):
    inertia = [100, 110, 160] if model == "spin" else [110, 160, 70]
    keys = {"model": model, "rate": 1, "hub": OBLATE | {"inertia": inertia}, "parts": [part]}
    return evaluate.solve(designs.load({"problem": "flexible-spacecraft", **keys}))


def undamped(part):
    return {key: 0 if key.startswith("damping") else value for key, value in part.items()}


@pytest.mark.parametrize("name", PARTS)
def test_in_a_large_motion_each_part_keeps_momentum_and_undamped_keeps_energy(name):
    free, path = simulate(solved(undamped(PARTS[name])), kick=0.2, duration=3)
    assert path.deviation.max() > 0.05
    assert set(free.invariants) == {"angular_momentum", "energy"}
    assert free.invariant_drift < 1e-7
    assert simulate(solved(PARTS[name]), kick=0.2, duration=3)[0].invariants["angular_momentum"] < 1e-7


@pytest.mark.parametrize("name", [name for name in PARTS if name != "tank"])
def test_on_orbit_each_undamped_part_keeps_jacobis_integral(name):
    part = undamped(PARTS[name]) | ({"direction": [0.3, 0, 1]} if name == "boom" else {})
    assert simulate(solved(part, "orbit"), kick=0.2, duration=3)[0].invariants["jacobi"] < 1e-7


@pytest.mark.parametrize("label", ["parts-spin", "parts-orbit"])
def test_the_spectrum_is_that_of_the_nonlinear_equations(label):
    answers = [evaluate.solve(designs.load(designs.draw(label, seed).mapping)) for seed in range(20)]
    errors = [checks.spectrum_error(each) for each in answers if each.result.eigenvalues]
    assert len(errors) > 12
    assert max(errors) < 1e-6


def test_a_run_shows_the_nutation_dying_at_its_time_constant():
    tuned = {"parts.0.stiffness": 7, "parts.0.damping": 1}
    time = stabcalc.analyse(EXAMPLES["nutation-damper"], overrides=tuned).quantities["nutation_time_constant"]
    run = stabcalc.simulate(EXAMPLES["nutation-damper"], overrides=tuned, duration=3 * time)
    assert run.agrees
    nutation, late = run.columns["nutation"], run.time > time
    assert np.polyfit(run.time[late], np.log(nutation[late]), 1)[0] == pytest.approx(-1 / time, rel=0.02)


def test_the_sentence_gives_the_nutations_time_constant_and_each_mode_is_named():
    result = spinner(BALL | {"name": "my ball"})
    nutation = next(root for root in result.eigenvalues if root.mode == "nutation")
    assert [root.mode for root in result.eigenvalues] == ["nutation"] * 2 + ["my ball"] * 2
    assert result.quantities["nutation_time_constant"] == result.quantities["settling_time"] == -1 / nutation.re
    assert result.quantities["nutation_period"] == 2 * np.pi / nutation.im
    assert f"time constant of {-1 / nutation.re / 60:.3g} min" in result.summary


def test_a_craft_that_topples_has_no_nutation():
    result = spinner(BALL, hub={"mass": 200, "inertia": [100, 160, 110]})
    assert (result.verdict, result.quantities["nutation_period"]) == ("unstable", None)
    assert "(tilt) grows" in result.summary


def test_a_mode_that_no_damper_reaches_leaves_the_craft_stable_and_is_named():
    ring = RING | {"damping": 1e-3}
    result = stabcalc.analyse(
        {"rate": 1e-3, "hub": {"mass": 9, "inertia": [100, 120, 40]}, "parts": [ring]}, "flexible-spacecraft"
    )
    assert (result.verdict, result.growth_rate, result.quantities["settling_time"]) == ("stable", 0, None)
    assert [root.mode for root in result.eigenvalues if root.re == 0] == ["pitch"] * 2
    assert result.notes[0].endswith("are undamped: pitch.")


def test_a_damper_that_misses_the_nutation_leaves_a_minor_axis_spin_linearly_stable():
    result = spinner(RING | {"axis": "x3"}, hub=PROLATE)
    assert (result.verdict, result.survives_damping) == ("linearly-stable", False)
    assert result.quantities["nutation_time_constant"] is None


def test_an_undamped_boom_always_has_undamped_modes():
    boom = BOOM | {"direction": [1, 0.2, 0.3], "length": 2}
    assert [spinner(each, RING).verdict for each in (boom, boom | {"damping_ratio": 0.01})] == [
        "stable",
        "asymptotically-stable",
    ]


def test_a_map_of_the_fill_goes_from_empty_to_full():
    mapping = {"problem": "flexible-spacecraft", "model": "spin", "rate": 2, "hub": OBLATE, "parts": [TANK]}
    fills = [0, 0.3, 0.99, 1]
    grid = stabcalc.sweep(mapping, {"parts.0.fill": fills}, quantities=["nutation_period"])
    assert grid.verdict.tolist() == ["stable", "asymptotically-stable", "asymptotically-stable", "stable"]
    singly = [spinner(TANK | {"fill": fill}).quantities["nutation_period"] for fill in fills]
    assert grid.quantities["nutation_period"] == pytest.approx(singly)


def test_critical_finds_the_momentum_that_a_damped_dual_spinner_needs():
    hub = {"mass": 300, "inertia": [400, 420, 150]}
    mapping = {"problem": "flexible-spacecraft", "model": "spin", "rate": 1, "hub": hub, "parts": [WHEEL, RING]}
    [edge] = stabcalc.critical(mapping, "parts.0.momentum", 10, 600).boundaries
    assert edge.at == pytest.approx(420 - 150, rel=1e-7)


def test_the_sketch_and_the_derivation_show_each_part_where_it_is():
    answer = solved(WIRE | {"name": "long_wire & <co>"})
    [_, wire] = answer.sketch().shapes
    assert (wire.label, wire.at, wire.to) == ("long_wire & <co>", (0.5, 0, 0), (10.5, 0, 0))
    assert "parts.0 (long_wire & <co>) at [0.5, 0, 0] m along [1, 0, 0]" in answer.derivation().assumptions[1]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"parts": [RING, {"kind": "flywheel"}]}, ("parts.1.kind", "rotor")),
        ({"parts": [WHEEL | {"axis": [0, 0, 0]}]}, ("parts.0.axis", "points nowhere")),
        ({"parts": [RING | {"inertia": 60}, RING | {"inertia": 60}]}, ("parts.1.inertia", "can contain")),
        ({"parts": [WIRE | {"tip_mass": 0}]}, ("parts.0.mass", "no mass")),
        ({"parts": [BALL | {"mass": 0}]}, ("parts.0.mass", "above 0")),
        ({"parts": [WIRE | {"hinge": [1, 1, 0]}]}, ("parts.0.hinge", "right angles")),
        ({"parts": [BALL | {"length": 1}]}, ("parts.0.length", "arm")),
        ({"parts": [LOAD | {"inertia": [1, 1, 5]}]}, ("parts.0.inertia", "no body")),
        ({"parts": [TANK | {"at": [0, 0, 1]}]}, ("parts.0.at", "centred")),
        ({"parts": [TANK], "model": "orbit", "rate": 1e-3}, ("parts.0.kind", "needs a spin")),
        ({"parts": [TANK, WHEEL], "rate": 0}, ("rate", "tank")),
        ({"parts": [RING], "rate": 0}, ("rate", "rotor")),
        ({"parts": [BOOM | {"stiffness": 0}]}, ("parts.0.stiffness", "taut")),
        ({"parts": [BOOM | {"direction": "x1", "stiffness": 0, "damping_ratio": 0.1}]}, ("damping_ratio", "`arm`")),
        ({"parts": [LOAD], "tank": CENTRED}, ("tank", "leans")),
        ({"parts": [LOAD] * 65}, ("parts", "limit of 64")),
    ],
)
def test_bad_input_names_the_part_and_the_key(cli, keys, words):
    assert cli("flexible-spacecraft", "-", stdin={"model": "spin", "rate": 2, "hub": OBLATE} | keys).refuses(*words)


def test_a_thin_rod_may_be_a_load():
    assert spinner(LOAD | {"at": [0, 0, 0], "inertia": [0, 5, 5]}).quantities["inertia"] == pytest.approx(
        [100, 115, 165]
    )


@pytest.mark.parametrize("parts", [[], [WHEEL | {"momentum": 0}]])
def test_a_rigid_craft_has_the_resonances_of_the_rigid_satellite(parts):
    listed = []
    for inertia in ([100, 67.8, 76.5], [100, 79.9, 86.4], [100, 68.8, 77.1], [100, 88.5, 98.0]):
        orbit = {"rate": 1e-3}
        ours = stabcalc.analyse(
            {"orbit": orbit, "hub": {"mass": 1, "inertia": inertia}, "parts": parts}, "flexible-spacecraft"
        )
        theirs = stabcalc.analyse({"model": "nadir-pointing", "orbit": orbit, "inertia": inertia}, "satellite-spin")
        assert [each.ratio for each in ours.resonances] == [each.ratio for each in theirs.resonances]
        listed += ours.resonances
    assert listed


def test_a_steady_motion_is_found_where_the_undeflected_craft_has_no_yaw_stiffness():
    """The boom's steady bend supplies the yaw stiffness, so continuation from the straight boom folds."""
    drawn = designs.draw("boom-orbit", 5)
    results = [stabcalc.analyse(drawn.mapping, overrides={drawn.key: moment}) for moment in (1.488e6, 1.486e6, 1.480e6)]
    assert {result.verdict for result in results} == {"asymptotically-stable"}
    assert results[0].margin > results[1].margin > results[2].margin
    assert results[1].quantities["lean"] == pytest.approx(0.023, abs=0.002)


def test_a_craft_with_many_booms_tries_only_the_remedies_that_can_work():
    angles = np.arange(18) * np.pi / 9
    wires = [BOOM | {"at": [0, 0, 0], "direction": [np.cos(a), np.sin(a), 0], "length": 1} for a in angles]
    design = designs.load(
        {"problem": "flexible-spacecraft", "model": "spin", "rate": 1, "hub": PROLATE, "parts": wires}
    )
    [solved] = evaluate.solve_all([design], advise=False)
    changes = [change for proposal in design.analysis.propose(solved.case) for change in proposal]
    assert [list(change.settings) for change in changes] == [["hub.inertia.2"]]
