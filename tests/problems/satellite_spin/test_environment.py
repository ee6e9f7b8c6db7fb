"""A satellite in its environment, against published figures, closed forms and its own free motion."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

import stabcalc
from benchmarks import designs
from benchmarks.checks import roots
from stabcalc import InputError
from stabcalc.dynamics.instance import evaluator
from stabcalc.engine import evaluate, surveys
from stabcalc.expr.graph import symbols
from stabcalc.physics import atmosphere, surroundings, torques
from stabcalc.physics.bodies import VACUUM_PERMEABILITY
from stabcalc.physics.vectors import X, Z
from tests.examples import EXAMPLES
from tests.problems.satellite_spin.satellites import N, nadir, satellite

BOOM, CUBESAT = [100, 120, 25], [0.036, 0.0415, 0.0075]
POLAR = {"altitude": 7e5, "inclination": 1.7}
SUN = {"area": 3, "pressure_centre": [0.1, 0, 0.5], "beta": 0.4}
ROD = {"axis": "x", "volume": 1e-7, "coercivity": 1, "remanence": 0.01, "saturation": 0.3}


def disturbed(inertia=BOOM, orbit=POLAR, model="nadir-pointing", **keys):
    return satellite(model=model, inertia=inertia, orbit=orbit, **keys)


def magnet(moment=0.3, inertia=(0.0222, 0.0222, 0.005), **keys):
    orbit = {"altitude": 6e5, "inclination": 0.96}
    return disturbed(list(inertia), orbit, "field-pointing", **{"dipole": [0, 0, moment], **keys})


def codes(result):
    return {warning.code for warning in result.warnings}


def test_the_budget_is_wertz_and_larsons():
    values = stabcalc.analyse(EXAMPLES["textbook-budget"]).quantities
    sizes = [values[f"{source}_torque"] for source in ("magnetic", "sunlight", "air")]
    assert sizes == pytest.approx([4.5e-5, 6.6e-6, 3.4e-6], rel=0.015)


def test_an_offset_centre_of_pressure_trims_pitch_against_the_gravity_gradient():
    result = disturbed(CUBESAT, {"altitude": 5e5}, air={"area": 0.034, "pressure_centre": [0, 0, 0.02]})
    values = result.quantities
    assert result.verdict == "stable"
    assert np.sin(values["pointing_error"]) == pytest.approx(values["air_torque"] / values["pitch_stiffness"])
    assert values["momentum_per_orbit"] == pytest.approx(values["air_torque"] * values["orbit_period"])


@pytest.mark.parametrize("share", [0.999, 1.001])
def test_a_constant_torque_overpowers_pitch_at_half_its_stiffness(share):
    result = nadir(BOOM, torque=[0, share * 1.5 * N**2 * 75, 0])
    assert (result.verdict == "no-equilibrium") == (share > 1)
    assert ("constant torque overpowers pitch" in result.summary) == (share > 1)
    assert result.quantities["peak_torque"] == pytest.approx(share * 1.5 * N**2 * 75)


@pytest.mark.parametrize("eccentricity", [0, 0.02, 0.1])
@pytest.mark.parametrize("inertia", [[100, 120, 75], [100, 120, 25], [100, 62, 80], [100, 120, 90]])
def test_with_no_disturbance_it_is_the_closed_form_or_the_reversible_solver(inertia, eccentricity):
    general, fast = (nadir(inertia, eccentricity, wheel=wheel) for wheel in ([0, 0.002, 0], 0.002))
    assert general.verdict == fast.verdict
    assert general.quantities["pointing_error"] == pytest.approx(fast.quantities["pointing_error"], rel=1e-5)
    ours, theirs = (np.exp(roots(each) * 2 * np.pi / N) for each in (general, fast))
    assert np.abs(ours[:, None] - theirs).min(axis=0, initial=np.inf) == pytest.approx(0 * theirs.real, abs=1e-6)
    if eccentricity > 0.05 and fast.verdict == "linearly-stable" and inertia[2] == 25:
        assert general.margin == pytest.approx(fast.margin, rel=1e-6)  # Krein's, from the signs of the modes


@pytest.mark.parametrize("seed", range(5))
def test_the_forced_motion_repeats_in_the_free_equations_and_has_their_errors(seed):
    """Those have other coordinates, the time for the anomaly, and the user's own axes."""
    mapping = designs.draw("environment-forced", seed).mapping | {"release": {"angles": [0, 0, 0]}, "pitch": "passive"}
    solved = evaluate.solve(designs.load(mapping))
    if solved.result.verdict == "no-equilibrium":
        assert solved.result.quantities["pointing_error"] is None
        return
    motion, state = solved.released(), solved.case.assessment.detail.stability.state
    _, normal, up = Rotation.from_quat([*state[:3] / 2, 1]).as_matrix()
    start, times = np.array([*state[3:], *up, *normal, 0]), np.linspace(0, motion.period, 2000)
    run = solve_ivp(
        lambda t, x: motion.rates(t, x.tolist()), times[[0, -1]], start, "DOP853", times, rtol=1e-11, atol=1e-14
    )
    growth = np.exp(max(solved.result.growth_rate, 0) * motion.period)
    assert run.y[3:9, -1] == pytest.approx(start[3:9], abs=1e-7 * growth)
    assert np.arccos(run.y[5]).max() == pytest.approx(solved.result.quantities["pointing_error"], rel=1e-4)


def test_the_answer_does_not_depend_on_the_names_of_the_axes():
    def ask(turn, **keys):
        tensor = turn @ [[100, 0.5, -1], [0.5, 120, 0.8], [-1, 0.8, 25]] @ turn.T
        vectors = {"dipole": [0.01, -0.02, 0.05], "wheel": [1e-4, 0.01, 0], "torque": [1e-7, 0, 2e-7]}
        keys |= {key: (turn @ vector).tolist() for key, vector in vectors.items()}
        keys |= {"b_dot": (turn**2 @ [1e6, 2e6, 3e6]).tolist(), "products": "tensor"}
        return disturbed(tensor.tolist(), sunlight=SUN | {"pressure_centre": (turn @ [0.1, 0, 0.5]).tolist()}, **keys)

    plain = ask(np.eye(3))
    turned = ask(np.array([[0, 0, -1], [0, 1, 0], [1, 0, 0]]), axes={"nadir": "+x", "along_track": "+z"})
    for name in ("pointing_error", "axis_errors", "peak_torque", "momentum_per_orbit"):
        assert turned.quantities[name] == pytest.approx(plain.quantities[name], rel=1e-8)
    assert turned.growth_rate == pytest.approx(plain.growth_rate, rel=1e-6)


def test_a_motion_that_grows_by_thirty_decades_an_orbit_is_still_found():
    air = {"area": 0.03, "pressure_centre": [0.1, 0, 0.001]}
    result = disturbed(CUBESAT, {"altitude": 2.2e5, "eccentricity": 1e-4}, air=air)
    assert result.verdict == "unstable"
    assert result.growth_rate == pytest.approx((-result.quantities["yaw_stiffness"] / CUBESAT[2]) ** 0.5, rel=0.02)


def test_a_symmetric_boom_drifts_in_yaw_unless_its_heading_is_free():
    fixed, free = (disturbed([100, 100, 10], dipole=[0, 0, 0.1], yaw=yaw) for yaw in ("fixed", "free"))
    assert (fixed.verdict, free.verdict) == ("marginal", "linearly-stable")
    assert fixed.remedies[0].set == {"yaw": "free"}
    nearly = disturbed([100, 100.0001, 10], dipole=[0, 0, 1e-4])
    assert free.quantities["pointing_error"] == pytest.approx(1000 * nearly.quantities["pointing_error"], rel=0.02)


def test_a_weathervanes_roll_may_be_free():
    keys = {"inertia": [0.0067, 0.042, 0.042], "air": {"area": 0.01, "pressure_centre": 0.05}}
    fixed, free = (disturbed(orbit={"altitude": 3e5}, roll=roll, **keys) for roll in ("fixed", "free"))
    assert (fixed.verdict, free.verdict, len(free.eigenvalues)) == ("marginal", "stable", 4)
    assert fixed.remedies[0].set == {"roll": "free"}
    elliptic = disturbed(orbit={"altitude": 3e5, "eccentricity": 1e-5}, roll="free", **keys)
    assert elliptic.verdict == "linearly-stable"
    assert sorted(root.frequency for root in elliptic.eigenvalues) == pytest.approx(sorted(abs(roots(free))), rel=1e-4)
    rolled = disturbed([0.0067, 0.04, 0.042], {"altitude": 3e5}, air=keys["air"], roll="free")
    assert roots(rolled) == pytest.approx(roots(disturbed([0.0067, 0.042, 0.04], {"altitude": 3e5}, air=keys["air"])))


def test_a_momentum_bias_craft_is_stable_once_its_pitch_is_controlled():
    keys = {"inertia": [900, 400, 1000], "orbit": {"altitude": 35786e3}}
    passive, controlled = (disturbed(**keys, wheel=50, pitch=pitch) for pitch in ("passive", "controlled"))
    assert (passive.verdict, passive.remedies[0].set) == ("unstable", {"pitch": "controlled"})
    assert controlled.verdict == "stable"
    assert abs(roots(controlled)).max() == pytest.approx(50 / (900 * 1000) ** 0.5, rel=0.01)
    assert roots(disturbed(**keys, wheel=[0, 50, 0], pitch="controlled")) == pytest.approx(roots(controlled))


def test_a_controlled_pitch_on_an_ellipse_is_the_limit_of_a_stiff_loop():
    keys = {"inertia": [90, 100, 95], "orbit": POLAR | {"eccentricity": 0.01}, "wheel": 0.3, "pitch": "controlled"}
    mapping = {"problem": "satellite-spin", "model": "nadir-pointing", "dipole": [0.05, 0.05, 0.1], **keys}
    solved = evaluate.solve(designs.load(mapping | {"release": {"angles": [0, 0, 0]}}))
    motion, (roll, yaw, p, r) = solved.released(), solved.case.assessment.detail.stability.state
    _, normal, up = Rotation.from_quat([roll / 2, 0, yaw / 2, 1]).as_matrix()
    start = [p, motion.release[1], r, *up, *normal, 0]
    end = solve_ivp(lambda t, x: motion.rates(t, x.tolist()), (0, motion.period), start, "DOP853", rtol=1e-9).y[:, -1]
    assert end[[4, 6]] == pytest.approx([up[1], normal[0]], abs=0.01 * solved.result.quantities["attitude_error"])


def test_a_resonance_with_the_orbit_is_a_warning():
    near, far = (disturbed([100, 120, Iz], dipole=[0, 0, 0.01]) for Iz in (61, 25))
    assert ("resonance" in codes(near), near.quantities["axis_errors"][1] > 10 * far.quantities["axis_errors"][1]) == (
        True,
        True,
    )


def test_a_bare_cubesat_is_warned_of_its_dipole_and_a_large_satellite_is_not():
    small, large = (disturbed(inertia, {"altitude": 5e5}) for inertia in (CUBESAT, BOOM))
    assert (small.verdict, "torques-neglected" in codes(small), codes(large)) == ("stable", True, set())
    assert "torques-neglected" not in codes(disturbed(CUBESAT, dipole=[0, 0, 1e-5]))


def test_products_of_inertia_alone_give_the_same_errors_and_budget_either_way():
    tensor = [[100, 0.5, -1], [0.5, 120, 0.8], [-1, 0.8, 25]]
    closed, general = (nadir(tensor, products="tensor", **keys).quantities for keys in ({}, {"wheel": [0, 0, 0]}))
    for name in ("pointing_error", "attitude_error", "gravity_torque", "momentum_per_orbit"):
        assert closed[name] == pytest.approx(general[name])
    closed, general = (nadir(tensor, 0.1, products="tensor", **keys).quantities for keys in ({}, {"wheel": [0, 0, 0]}))
    for name in ("gravity_torque", "momentum_per_orbit"):
        assert closed[name] == pytest.approx(general[name], rel=1e-5)


def test_the_magnets_error_peaks_at_a_harmonic_of_the_orbit():
    orbit = POLAR | {"inclination": np.pi / 2}
    design = {"problem": "satellite-spin", "model": "field-pointing", "inertia": [1, 1, 0.5], "orbit": orbit}
    wanted, moments = ["pointing_error", "compass_ratio"], {"dipole.2": np.linspace(1.6, 2.8, 25)}
    values = stabcalc.sweep(design | {"dipole": [0, 0, 1]}, moments, quantities=wanted, jobs=1).quantities
    errors = values["pointing_error"]
    assert np.nanmax(errors) > 2 * np.nanmin(errors)
    assert values["compass_ratio"][np.nanargmax(errors)] == pytest.approx(8, abs=0.3)


@pytest.mark.parametrize("moment", [2.2, 3.2])
def test_a_damped_magnets_spin_is_followed_although_nothing_holds_it_on_the_field_line(moment):
    result = disturbed([1, 1, 0.5], model="field-pointing", dipole=[0, 0, moment], b_dot=1e5)
    assert (result.verdict, result.quantities["magnet_spin"] != 0) == ("asymptotically-stable", True)


@pytest.mark.slow
def test_just_past_a_fold_it_does_not_land_on_another_motion():
    drawn = designs.draw("environment-magnet", 0)
    moments = drawn.low + (drawn.high - drawn.low) * np.linspace(0.638, 0.646, 17)
    cells = surveys.survey(designs.load(drawn.mapping, drawn.key), {drawn.key: moments})
    assert np.isnan(cells.margin[0]) and np.nanmax(cells.margin) < 0.05


def test_a_magnet_may_lie_on_any_axis_and_unequal_moments_are_a_warning():
    along_z, along_x = magnet(), magnet(inertia=(0.005, 0.0222, 0.0222), dipole=[-0.3, 0, 0])
    assert along_x.quantities["pointing_error"] == pytest.approx(along_z.quantities["pointing_error"])
    unequal = magnet(inertia=(0.0242, 0.0202, 0.005), rods=[ROD])
    assert unequal.quantities["pointing_error"] == pytest.approx(along_z.quantities["pointing_error"])
    assert ("outside-model" in codes(unequal), "outside-model" in codes(along_z)) == (True, False)


def test_the_eclipse_is_that_of_a_cylinder():
    radii, e, beta = np.array([1.1, 1.1, 6.6, 3.0]), np.array([0, 0, 0, 0.6]), np.array([0.3, 1.3, 0, 0.2])
    start, end = surroundings.eclipse(radii, e, beta, np.full(4, 2.0))
    anomaly = np.linspace(0, 2 * np.pi, 100_000)[:, None]
    distance, towards = radii * (1 - e * e) / (1 + e * np.cos(anomaly)), -np.cos(beta) * np.cos(anomaly - 2)
    assert (end - start) / (2 * np.pi) == pytest.approx(
        ((towards < 0) & (distance**2 * (1 - towards**2) < 1)).mean(0), abs=3e-5
    )


def test_the_smooth_atmosphere_follows_the_table():
    altitudes = 1e3 * np.array([100, 110, 120, 150, 200, 300, 400, 500, 600, 800, 1000])
    assert atmosphere.smooth_density(altitudes) == pytest.approx(atmosphere.density(altitudes), rel=0.025, abs=0)


def test_a_rod_that_is_cycled_to_saturation_loses_the_area_of_its_major_loop():
    field, rate, lag = symbols("field rate lag")
    load, lag_rate = torques.hysteresis_rod(X, X * field + Z, X * rate, lag, 1.0, (2.0, 0.1, 0.3))
    function, peak = evaluator((field, rate, lag), (lag_rate, load.torque.y)).bound({}), 2000 * VACUUM_PERMEABILITY

    def rates(t, state):
        change, torque = function(-peak * np.cos(t), peak * np.sin(t), state[0])
        return [change, torque * peak * np.sin(t)]  # the torque across a unit field is minus the rod's moment

    loss = solve_ivp(rates, (0, 2 * np.pi), [-1, 0], "LSODA", rtol=1e-8, atol=1e-10).y[1, -1]
    assert loss == pytest.approx(4 * 2.0 * 0.3, rel=0.01)


@pytest.mark.slow
def test_saturated_coils_detumble_more_slowly_and_a_release_needs_no_steady_motion():
    def run(**overrides):
        return stabcalc.simulate(EXAMPLES["b-dot-detumble"], release=True, overrides=overrides)

    strong, weak = run(max_dipole=10), run(max_dipole=0.02)
    momentum = np.linalg.norm(np.radians([8, -6, 10]) * CUBESAT)
    assert 0 < strong.detumble_time < weak.detumble_time
    assert weak.detumble_time > 0.9 * momentum / (0.02 * 3**0.5 * 4.7e-5)  # the most that the coils can give
    folded = run(**{"orbit.eccentricity": 0.03, "inertia.2": 0.022, "torque": [0, 1e-7, 0]})
    assert (folded.verdict, folded.duration > 0) == ("no-equilibrium", True)


@pytest.mark.slow
def test_a_magnet_and_rods_settle_in_days_as_csswe_did():
    run = stabcalc.simulate(EXAMPLES["magnet-and-rods"], release=True)
    assert 2 < run.detumble_time / 86400 < 10
    assert np.degrees(run.columns["pointing_error"][-100:]).max() < 15


@pytest.mark.slow
def test_a_run_under_air_sunlight_and_a_dipole_is_basilisks():
    pytest.importorskip("Basilisk")
    from benchmarks.peers.basilisk_environment import TOLERANCE, compare

    difference, largest = compare()
    assert difference < TOLERANCE * largest


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"orbit": {"altitude": 7e5}, "dipole": [0, 0, 1]}, "orbit.inclination: is missing"),
        ({"orbit": POLAR | {"body": "mars"}, "b_dot": 1}, "field_moment: is missing"),
        ({"orbit": {"rate": N}, "sunlight": SUN}, "sunlight: needs an orbit"),
        ({"max_dipole": 1}, "max_dipole: is not used"),
        ({"field_moment": 1e15}, "field_moment: is not used"),
        ({"b_dot": [1, -1, 1]}, "b_dot.1: must be at least 0"),
        ({"rods": [ROD | {"remanence": 0.5}]}, "rods.0.remanence: must be less"),
        ({"yaw": "free", "roll": "free"}, "roll: cannot be free"),
        ({"orbit": {"perigee": 5e4, "apogee": 5e5}, "air": {"area": 1, "pressure_centre": 1}}, "air.density"),
        ({"model": "field-pointing", "dipole": [0, 0, 0]}, "dipole: is zero"),
        ({"model": "field-pointing", "dipole": [1, 0, 1]}, "dipole: is far from every principal axis"),
        ({"model": "field-pointing", "dipole": [0, 0, 1], "torque": [0, 0, 1e-9]}, "torque: has a part along"),
    ],
)
def test_what_has_no_model_is_refused_by_its_key(keys, cause):
    with pytest.raises(InputError, match=cause):
        disturbed(**keys)
