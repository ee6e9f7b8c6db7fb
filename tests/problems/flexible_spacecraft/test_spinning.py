"""Kane's sphere, a release, a measured energy sink, and a craft that is written in other axes."""

import copy

import numpy as np
import pytest

import stabcalc
from benchmarks import checks, designs
from stabcalc.engine import evaluate
from stabcalc.studies.simulate import simulate
from tests.problems.flexible_spacecraft.crafts import CENTRED, OBLATE, PROLATE, RING, spinner

SPHERE = {"kind": "sphere-damper", "inertia": 0.1, "damping": 0.1}
SPINNER = {"problem": "flexible-spacecraft", "model": "spin", "rate": 2}


def test_a_sphere_damper_gives_the_roots_of_kanes_equations():
    moments, J, c, spin = np.array([1.15, 2.1, 1.1]), 0.1, 0.1, np.array([0, 0, 2.0])

    def rates(state):
        w, s = state[:3], state[3:]
        return np.r_[(c * (s - w) - np.cross(w, (moments - J) * w)) / (moments - J), c / J * (w - s) - np.cross(w, s)]

    jacobian = np.array([rates(np.r_[spin, spin] + step) - rates(np.r_[spin, spin] - step) for step in np.eye(6)]).T / 2
    result = spinner(SPHERE, hub={"mass": 1, "inertia": moments})
    assert (result.verdict, len(result.eigenvalues)) == ("unstable", 5)
    assert np.abs(checks.roots(result)[:, None] - np.linalg.eigvals(jacobian)).min(axis=1).max() < 1e-10


@pytest.mark.parametrize("keys", [{}, {"model": "orbit", "rate": 0.005}])
def test_the_nonlinear_equations_of_a_sphere_have_its_spectrum(keys):
    load = {"kind": "mass", "mass": 0.05, "at": [0.5, 0.2, 0.6]}
    mapping = SPINNER | {"hub": {"mass": 1, "inertia": [1.5, 2.1, 1.1]}, "parts": [SPHERE, load]} | keys
    assert checks.spectrum_error(evaluate.solve(designs.load(mapping))) < 1e-7


@pytest.mark.parametrize("release", [{"nutation": "2 deg"}, {"rates": [0.03, -0.02, 0.01]}])
@pytest.mark.parametrize("inertia", [[100, 130, 160], [100, 110, 40]])
def test_the_nutation_angle_after_a_time_is_the_envelope_of_the_nonlinear_motion(release, inertia):
    mapping = SPINNER | {
        "hub": {"mass": 200, "inertia": inertia},
        "parts": [RING | {"damping": 0.5}],
        "release": release | {"time": 300},
    }
    solved = evaluate.solve(designs.load(mapping))
    path, readings = simulate(solved, duration=304, release=True)[1], solved.result.quantities
    angle = path.columns()["nutation"]
    assert angle[path.times < 6].max() == pytest.approx(readings["release_nutation"], rel=0.03)
    assert angle[path.times > 296].max() == pytest.approx(readings["nutation_angle"], rel=0.04)
    assert abs(np.log(readings["nutation_angle"] / readings["release_nutation"])) > 0.3


def test_a_craft_that_topples_has_no_nutation_angle_and_a_large_one_is_warned_of():
    release = {"nutation": "10 deg", "time": "10 min"}
    assert spinner(hub={"mass": 1, "inertia": [100, 160, 130]}, release=release).quantities["nutation_angle"] is None
    assert [warning.code for warning in spinner(RING, hub=PROLATE, release=release).warnings] == ["release"]


@pytest.mark.parametrize(("hub", "verdict", "sign"), [(OBLATE, "stable", -1), (PROLATE, "unstable", 1)])
def test_a_measured_time_constant_takes_its_sign_from_the_major_axis_rule(hub, verdict, sign):
    tank, release = CENTRED | {"time_constant": "5 min"}, {"nutation": "1 deg", "time": "10 min"}
    result = spinner(hub=hub, tank=tank, release=release)
    A, B, C = result.quantities["inertia"]
    assert (result.verdict, result.quantities["nutation_growth_rate"]) == (verdict, pytest.approx(sign / 300))
    assert result.quantities["nutation_period"] == pytest.approx(np.pi / np.sqrt((C - A) * (C - B) / (A * B)))
    assert np.tan(result.quantities["nutation_angle"]) == pytest.approx(np.tan(np.radians(1)) * np.exp(2 * sign))
    assert 0 < spinner(RING, hub=hub, tank=tank).quantities["nutation_time_constant"] < 300


def _rewritten(mapping, order, signs):
    """Return the same craft in axes whose axis order[i], times signs[i], is the model's axis i."""
    turn, mapping = np.eye(3)[list(order)] * np.array(signs)[:, None], copy.deepcopy(mapping)
    names = {f"x{i + 1}": f"x{order[i] + 1}" for i in range(3)}
    for group in (mapping["hub"], mapping.get("tank", {}), mapping.get("control", {}), *mapping.get("parts", [])):
        for key, value in group.items():
            if key in ("inertia", "size", "kp", "kd", "ki") and np.ndim(value):
                group[key] = value @ np.abs(turn)
            elif key == "axis" and "shape" in group:
                group[key] = names[value]
            elif key in ("at", "axis", "direction", "hinge", "translation", "rotation"):
                named = isinstance(value, str)
                group[key] = (np.eye(3)[int(value[-1]) - 1] * (-1) ** value.startswith("-") if named else value) @ turn
    mapping["booms"] = {names[axis]: pair for axis, pair in mapping.get("booms", {}).items()}
    first, _, third = ("+-"[sign < 0] + "xyz"[axis] for axis, sign in zip(order, signs, strict=True))
    return mapping | {
        "axes": {"spin": third} if mapping["model"] == "spin" else {"radial": third, "along_track": first}
    }, turn


@pytest.mark.parametrize(
    "label", ["flexible-spin", "flexible-orbit", "parts-spin", "parts-orbit", "parts-control-orbit"]
)
@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 12))])
def test_a_craft_that_is_written_in_other_axes_gets_the_same_answer(label, seed):
    mapping = designs.draw(label, seed).mapping
    rewritten, turn = _rewritten(mapping, *[((1, 2, 0), (1, 1, 1)), ((2, 0, 1), (-1, 1, -1))][seed % 2])
    plain, turned = stabcalc.analyse(mapping), stabcalc.analyse(rewritten)
    assert (turned.verdict, turned.margin, turned.published) == (
        plain.verdict,
        pytest.approx(plain.margin),
        plain.published,
    )
    for name in {"spin_axis", "vertical", "centre_of_mass", "inertia", "delay_margins"} & set(plain.quantities):
        if plain.quantities[name]:
            expected = plain.quantities[name] @ (np.abs(turn) if name in ("inertia", "delay_margins") else turn)
            assert turned.quantities[name] == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())
    assert list(checks.false_remedies(turned, rewritten, {})) == []
    assert bool(turned.remedies) == bool(plain.remedies)
    assert set(evaluate.solve(designs.load(rewritten)).derivation().criteria) == {each.id for each in turned.criteria}


def test_criteria_and_sentences_use_the_files_axes():
    boom = {"root": 0.5, "length": 6, "line_density": 0.1, "stiffness": 4}
    result = spinner(hub={"mass": 200, "inertia": [160, 100, 110]}, axes={"spin": "x"}, booms={"x1": boom})
    assert {"tilt-x2", "tilt-x3", "buckling-x1"} <= {criterion.id for criterion in result.criteria}
    assert "overcomes the x1 booms" in result.summary
