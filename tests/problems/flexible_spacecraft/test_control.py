"""A craft under feedback: its roots and margins against independent methods, its words, and its refusals."""

import numpy as np
import pytest

import stabcalc
from benchmarks import checks, designs
from stabcalc.engine import evaluate
from stabcalc.studies.simulate import simulate
from tests.examples import EXAMPLES
from tests.problems.flexible_spacecraft import loops
from tests.problems.flexible_spacecraft.crafts import BOOM, CENTRED, craft

HUB = {"mass": 500, "inertia": [400, 300, 500]}
GAINS = {"kp": [16, 12, 20], "kd": [110, 85, 140]}
MODE = {
    "kind": "mode",
    "name": "array",
    "frequency": "4 rad/s",
    "damping_ratio": 0.005,
    "at": [0, 1, 0],
    "translation": [0, 0, 4],
    "rotation": [10, 0, 0],
}
LOW_PASS = {"kind": "low-pass", "frequency": "8 rad/s", "damping_ratio": 0.7}
LABELS = ["parts-control", "parts-control-orbit"]


def held(*parts, hub=HUB, **control):
    return craft(
        model="inertial", hub=hub, parts=list(parts), control=control if "bandwidth" in control else GAINS | control
    )


def same_roots(first, second, rel):
    a, b = checks.roots(first), checks.roots(second)
    return len(a) == len(b) and (np.abs(a[:, None] - b).min(axis=1) <= rel * np.abs(a)).all()


def by_axis(result, name):
    return np.array([np.inf if value is None else value for value in result.quantities[name] or [None] * 3])


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize("zeta", [0.05, 0.7, 1, 3])
def test_a_rigid_loop_has_the_textbook_phase_margin_and_no_gain_limit(zeta):
    result, crossover = held(bandwidth=2, damping_ratio=zeta), np.sqrt(2 * zeta**2 + np.sqrt(1 + 4 * zeta**4))
    phase = np.arctan(2 * zeta * crossover)
    assert result.growth_rate == pytest.approx(np.roots([1, 4 * zeta, 4]).real.max(), rel=1e-6)
    assert result.quantities["phase_margins"] == pytest.approx([phase] * 3)
    assert result.quantities["delay_margin"] == pytest.approx(phase / (2 * crossover))
    assert (result.quantities["gain_margin"], result.quantities["gain_reduction_margin"]) == (None, None)


def test_an_integrator_sets_a_least_gain_by_rouths_criterion():
    assert held(ki=0.3).quantities["gain_reduction_margins"] == pytest.approx([1760 / 120, 1020 / 90, 2800 / 150])


def test_a_rate_loop_with_a_delay_has_the_roots_of_lamberts_function():
    from scipy.special import lambertw

    roots = checks.roots(held(hub={"mass": 1, "inertia": [1, 1, 1]}, kp=0, kd=1, delay=2))
    for branch in (0, 1):
        assert (np.abs(roots - lambertw(-2, branch) / 2) < 1e-9).sum() == 3


def test_sampling_is_half_a_step_of_delay():
    assert same_roots(held(sample_rate="10 Hz", delay=0.1), held(delay=0.15), 1e-9)
    assert held(sample_rate=10).quantities["total_delay"] == pytest.approx(0.05)


def _agrees_with_brute_force(label, seed):
    mapping = loops.unit_design(label, seed)
    control = mapping["control"]
    control["delay"] *= 1 + seed % 3
    plant, result = loops.plant_of(mapping)
    ours, theirs = checks.roots(result), loops.delay_roots(plant, control)
    near = [
        each[(np.abs(each) * control["delay"] < 15) & (each.real * control["delay"] > -8)] for each in (ours, theirs)
    ]
    wanted = near[1][(near[1].real > ours.real.min()) & (np.abs(near[1] + 1) > 1e-5)]  # the oracle adds roots at -1
    assert np.abs(near[0][:, None] - theirs).min(axis=1) == pytest.approx(0, abs=1e-6)
    assert np.abs(wanted[:, None] - ours).min(axis=1) == pytest.approx(0, abs=1e-6)
    if result.verdict.strength:
        peaks = [z.imag + z.real * np.sinh(np.linspace(-7, 7, 1500)) for z in ours if z.imag > -10 * z.real > 0]
        grid = np.unique(np.concatenate([np.geomspace(1e-5, 3e4, 8000), *peaks]))
        for name, expected in loops.margins_on_a_grid(plant, control, grid[grid > 0]).items():
            assert np.minimum(by_axis(result, name), 1e5) == pytest.approx(np.minimum(expected, 1e5), rel=5e-3), name


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("seed", [1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 60))])
def test_roots_agree_with_collocation_and_margins_with_a_dense_grid(label, seed):
    _agrees_with_brute_force(label, seed)


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("seed", range(5))
def test_each_margin_when_it_is_applied_puts_a_root_on_the_axis(label, seed):
    mapping = loops.unit_design(label, seed)
    plant, result = loops.plant_of(mapping)
    assert result.verdict.strength or set(result.quantities["phase_margins"] or [None]) == {None}
    changes = {
        "gain_margin": lambda margin, w: margin,
        "gain_reduction_margin": lambda margin, w: 1 / margin,
        "delay_margin": lambda margin, w: np.exp(-1j * w * margin),
    }
    for name, change in changes.items() if result.verdict.strength else ():
        for axis in np.flatnonzero(by_axis(result, f"{name}s") < 1e6):
            w, factors = max(result.quantities[f"{name}_frequencies"][axis], 1e-12), np.ones(3, dtype=complex)
            factors[axis] = change(result.quantities[f"{name}s"][axis], w)
            L = factors[:, None] * loops.open_loop(plant, mapping["control"], np.array([1j * w]))[0]
            assert np.abs(np.linalg.eigvals(L) + 1).min() < 1e-6


def test_the_verdict_changes_at_the_gain_margin_and_at_the_delay_margin():
    control = {"ki": [0.3] * 3, "delay": 0.1, "filters": [LOW_PASS]}
    margins = held(MODE, **control).quantities
    assert margins["gain_margin"] == pytest.approx(1.385172157)
    for share, verdict in ((0.999, "asymptotically-stable"), (1.001, "unstable")):
        gains = {
            name: np.array((GAINS | control)[name]) * margins["gain_margin"] * share for name in ("kp", "kd", "ki")
        }
        assert held(MODE, **control | gains).verdict == verdict
        assert held(MODE, **control | {"delay": 0.1 + share * margins["delay_margin"]}).verdict == verdict


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_margins_without_delay_agree_with_python_control(seed):
    ct = pytest.importorskip("control")
    mapping = loops.unit_design("parts-control", seed)
    mapping["control"]["delay"] = 0
    plant, result = loops.plant_of(mapping)
    controllers = [ct.tf(*loops.polynomials(mapping["control"], axis)) / ct.tf([1, 1], 1) for axis in range(3)]
    L = ct.append(*map(ct.ss, controllers)) * ct.ss(plant.A, plant.B, plant.C + plant.C @ plant.A, plant.D)
    poles = ct.feedback(L, np.eye(3)).poles()
    assert np.abs(checks.roots(result)[:, None] - poles).min(axis=1) == pytest.approx(0, abs=1e-6)
    for axis in range(3) if result.verdict.strength else ():
        loop = ct.feedback(L, np.diag(np.arange(3) != axis) * 1.0)[axis, axis]
        peaks = [z.imag + z.real * np.sinh(np.linspace(-6, 6, 300)) for z in poles if z.imag > -10 * z.real > 0]
        grid = np.unique(np.concatenate([np.geomspace(1e-2, 3e3, 1500), *peaks]))
        sampled = ct.frd(loop, grid[grid > 0], smooth=True)
        gains, phases, distances, *_ = ct.stability_margins(sampled, returnall=True)
        expected = {
            "gain_margins": min([1e3, *gains[gains > 1]]),
            "gain_reduction_margins": min([1e3, *1 / gains[gains < 1]]),
            "phase_margins": np.radians(np.abs(phases).min()),
            "peak_sensitivities": 1 / min([1, *distances]),
        }
        assert {name: min(by_axis(result, name)[axis], 1e3) for name in expected} == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("keys", [{"model": "inertial"}, {"model": "orbit", "rate": 1e-6}])
def test_a_mode_made_from_a_hinged_arm_gives_the_arms_roots(keys):
    mass, length, stiffness, damping, at = 20, 4, 900, 6, np.array([0.3, 1, -0.2])
    moment = mass * length**2 / 3
    arm = {"kind": "arm", "at": at, "direction": "x2", "hinge": "x1", "length": length, "mass": mass}
    rigid = {"kind": "mass", "mass": mass, "at": np.add(at, [0, length / 2, 0]), "inertia": [moment / 4, 0, moment / 4]}
    mode = {
        "kind": "mode",
        "at": at,
        "frequency": (stiffness / moment) ** 0.5,
        "damping_ratio": damping / (2 * (stiffness * moment) ** 0.5),
        "translation": [0, 0, mass * length / 2 / moment**0.5],
        "rotation": [moment**0.5, 0, 0],
    }
    keys = keys | {"hub": HUB, "control": GAINS | {"delay": 0.1}}
    hinged, modal = (
        craft(parts=[arm | {"stiffness": stiffness, "damping": damping}], **keys),
        craft(parts=[rigid, mode], **keys),
    )
    assert same_roots(hinged, modal, 1e-8)
    assert hinged.quantities["gain_margins"] == pytest.approx(modal.quantities["gain_margins"])


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("seed", range(2))
def test_the_roots_are_those_of_the_nonlinear_equations(label, seed):
    mapping = loops.unit_design(label, seed)
    mapping["parts"].append({"kind": "mass", "mass": 0.3, "at": [0.5, 0.3, 0.4]})  # on orbit, a steady torque
    solved = evaluate.solve(designs.load(mapping))
    motion = solved.motion(False)
    assert np.abs(motion.rates(0, motion.steady) / motion.scale).max() < 1e-9
    assert checks.spectrum_error(solved) < 1e-6


def test_a_run_follows_the_delay_equation_that_is_integrated_by_the_method_of_steps():
    from scipy.integrate import solve_ivp

    control = {"kp": 1, "kd": 1.2, "delay": 0.5}
    mapping = {"problem": "flexible-spacecraft", "model": "inertial", "hub": {"mass": 1, "inertia": [1, 1, 1]}}
    path = simulate(evaluate.solve(designs.load(mapping | {"control": control})), kick=1e-6, duration=5)[1]
    angle = path.columns()["angle_x1"]
    state = np.array([angle[0], path.states[0, 0]])

    def past(time, held=state):
        return held

    for start in np.arange(0, 5, 0.5):
        rates = lambda t, y, past=past: [y[1], -past(t - 0.5) @ [1, 1.2]]  # noqa: E731
        past = solve_ivp(rates, (start, start + 0.5), state, dense_output=True, rtol=1e-10, atol=1e-18).sol
        state = past(start + 0.5)
    assert angle[-1] == pytest.approx(state[0], abs=1e-4 * np.abs(angle).max())


@pytest.mark.parametrize("seed", range(4))
def test_with_no_lag_a_collocated_loop_never_drives_an_undamped_structure(seed):
    dice = np.random.default_rng(seed)
    booms = [BOOM | {"at": dice.normal(size=3), "direction": dice.normal(size=3)} for _ in range(seed % 3)]
    twins = [MODE | {"damping_ratio": 0, "rotation": dice.normal(size=3) * 10.0**-seed}] * 3
    assert held(*booms, *twins).verdict == "linearly-stable"


@pytest.mark.parametrize("frequency", [400, 1e4, 1e8])
def test_a_mode_that_decays_within_the_delay_is_still_counted_and_sampled(frequency):
    mode = MODE | {"frequency": frequency, "damping_ratio": 0.02}
    assert held(mode, delay=0.5).quantities["phase_margin"] == pytest.approx(
        held(delay=0.5).quantities["phase_margin"], rel=1e-4
    )


def test_an_undamped_mode_that_the_loop_barely_sees_grows_at_the_rate_of_perturbation_theory():
    result = held(MODE | {"damping_ratio": 0, "translation": [0, 0, 0], "rotation": [0.01, 0, 0]}, delay=0.6)
    c = (16 + 440j) * np.exp(-2.4j)
    assert (result.verdict, result.margin < 0) == ("unstable", True)
    assert result.growth_rate == pytest.approx((-1e-4 * 64j / 2 / (c - 400 * 16)).real, rel=1e-3)


def test_an_axis_with_no_stiffness_is_marginal_and_has_no_margins():
    result = held(kp=[16, 0, 20])
    assert (result.verdict, result.quantities["phase_margin"], "x2 attitude" in result.summary) == (
        "marginal",
        None,
        True,
    )
    assert 0 < held(kp=[16, 1e-4, 20]).margin < 0.01


def test_an_unbounded_margin_meets_any_minimum_and_an_unstable_loop_meets_none():
    design = {
        "problem": "flexible-spacecraft",
        "model": "inertial",
        "hub": HUB,
        "limits": {"gain_margin": {"min": "6 dB"}},
    }
    holds = [
        stabcalc.analyse(design | {"control": GAINS | {"delay": delay}}).limits[0].holds for delay in (0, 0.4, 3, 5)
    ]
    assert holds == [True, True, False, False]


def test_the_sentence_names_the_mode_and_the_axis():
    limited, driven = (held(MODE, delay=delay, filters=[LOW_PASS]) for delay in (0.1, 0.3))
    assert "limited by the array mode at 0.941 Hz, about x1" in limited.summary
    assert driven.summary.startswith("The loop is unstable about x1: the array mode")
    assert "nutation" in stabcalc.analyse(EXAMPLES["momentum-bias-delay"]).summary
    assert any("control.filters.1.kind" in remedy.set for remedy in driven.remedies)


@pytest.mark.slow
@pytest.mark.parametrize("others", [0, 9])
def test_tolerance_finds_a_light_mode_that_is_driven_only_in_a_narrow_band(others):
    """Just below a narrow notch the controller lags, and the mode is unstable over less than 1% of its frequency."""
    notch = {"kind": "notch", "frequency": "20.37 rad/s", "damping_ratio": 0.002, "depth": 0.05}
    light = MODE | {"frequency": 18, "damping_ratio": 1e-7, "translation": [0, 0, 0], "rotation": [1, 0, 0]}
    slow = [
        light | {"frequency": f"{1 + i / 2} rad/s", "rotation": [0, 1, 0], "damping_ratio": 0.02} for i in range(others)
    ]
    control = GAINS | {"delay": 0.035, "filters": [notch]}
    design = {
        "problem": "flexible-spacecraft",
        "model": "inertial",
        "hub": HUB,
        "parts": [light, *slow],
        "control": control,
    }
    assert (
        stabcalc.sweep(design, {"parts.0.frequency": np.linspace(15, 25, 13)}).verdict.tolist().count("unstable") == 0
    )
    assert stabcalc.analyse(design, overrides={"parts.0.frequency": 20.335}).verdict == "unstable"
    assert stabcalc.tolerance(design, {"parts.0.frequency": (15, 25)}).worst.verdict == "unstable"


@pytest.mark.slow
def test_two_hundred_modes_in_a_table_are_the_same_modes_as_parts():
    dice, count = np.random.default_rng(0), np.arange(1, 201)
    rows = np.column_stack([0.5 * count**1.1, dice.normal(size=(200, 6)) / count[:, None]])
    table = "frequency (Hz) T1 T2 T3 R1 R2 R3\n" + "\n".join(" ".join(map(repr, row)) for row in rows.tolist())
    shared = {"kind": "mode", "damping_ratio": 0.005, "at": [0, 1, 0]}
    parts = [shared | {"frequency": 2 * np.pi * row[0], "translation": row[1:4], "rotation": row[4:]} for row in rows]
    pasted, listed = held(shared | {"table": table}, delay=0.1), held(*parts, delay=0.1)
    assert pasted.verdict == "asymptotically-stable"
    assert same_roots(pasted, listed, 1e-9)


def test_warnings_of_a_bare_frequency_of_aliasing_and_of_an_undamped_boom():
    assert [codes(held(MODE | {"frequency": each})) for each in (0.8, "0.8 Hz", "0.8 rad/s")] == [["unit-slip"], [], []]
    assert [codes(held(MODE, sample_rate=rate)) for rate in (1, 20)] == [["outside-model"], []]
    assert codes(held(BOOM, delay=1e-9)) == ["outside-model"]


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"parts": [MODE | {"rotation": [30, 0, 0]}]}, "parts.0"),
        ({"parts": [MODE, MODE, MODE]}, "parts.1"),
        ({"parts": [MODE | {"translation": [23, 0, 0], "at": [0, 0, 0]}]}, "parts.0"),
        ({"parts": [{"kind": "mode", "table": "frequency R1\n1 2"}]}, "parts.0.table"),
        (
            {"parts": [{"kind": "mode", "damping_ratio": 0.01, "table": "f (Hz) zeta R1\n1 0 2"}]},
            "parts.0.damping_ratio",
        ),
        ({"parts": [MODE], "model": "spin", "rate": 1, "control": None}, "parts.0.kind"),
        ({"tank": CENTRED}, "tank"),
        ({"control": GAINS | {"kd": [1, -1, 1]}}, "control.kd.1"),
        (
            {"control": GAINS | {"filters": [{"kind": "notch", "frequency": 30, "damping_ratio": 1}]}},
            "control.filters.0.depth",
        ),
    ],
)
def test_bad_input_names_the_part_and_the_key(keys, key):
    design = {
        name: value for name, value in ({"model": "inertial", "hub": HUB, "control": GAINS} | keys).items() if value
    }
    with pytest.raises(stabcalc.InputError) as refusal:
        craft(**design)
    assert refusal.value.key == key


def test_the_charts_mark_each_bounded_margin_on_its_curve():
    design = designs.load(
        {
            "problem": "flexible-spacecraft",
            "model": "inertial",
            "hub": HUB,
            "control": GAINS | {"ki": 0.3, "delay": 0.4},
        }
    )
    solved = evaluate.solve(design)
    margins, nichols = solved.result.quantities, design.analysis.charts(solved.case)[2]
    expected = [
        (-180, -20 * np.log10(margins["gain_margin"])),
        (-180, 20 * np.log10(margins["gain_reduction_margin"])),
        (np.degrees(margins["phase_margin"]) - 180, 0),
    ]
    assert np.array([(label.x, label.y) for label in nichols.labels]) == pytest.approx(np.array(expected), abs=1e-6)
