"""Periodic orbits of three bodies, against published tables and scipy's integrator."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import stabcalc
from benchmarks import designs
from stabcalc.engine import evaluate
from tests.examples import EXAMPLES

EARTH_MOON = 0.01215058560962404
# JPL's periodic-orbit database, Earth-Moon L2 northern halos: x, z, vy, Jacobi constant, period, stability index.
JPL = [
    (
        1.1801895376953091,
        0.02661959526447073,
        -0.15983377173327767,
        3.14903225455325,
        3.4097239162419113,
        574.471019364258,
    ),
    (
        1.1589028132163817,
        0.12741504635570253,
        -0.20997144894179126,
        3.0901151159191,
        3.2611173360604773,
        170.405268543231,
    ),
    (
        1.0225293572044083,
        0.18244450659922309,
        -0.10435995011600951,
        3.04599801919558,
        1.5178035526683518,
        1.33678978716921,
    ),
]
# Howell, Celestial Mechanics 32, 1984, Table I, for a mass ratio of 0.04: x, z, vy and half the period.
HOWELL = [
    (0.723268, 0.040000, 0.198019, 1.300177),
    (0.729988, 0.215589, 0.397259, 1.348532),
    (0.753700, 0.267595, 0.399909, 1.211253),
    (0.777413, 0.284268, 0.361870, 1.101099),
    (0.801125, 0.299382, 0.312474, 1.017241),
    (0.817724, 0.313788, 0.271306, 0.978635),
]


# Sharp, A Collection of Restricted Three-Body Test Problems: the mass ratio, x, vy and the period.
SHARP = [
    (0.012277471, 0.994, -2.1138987966945027, 5.43679543926019),
    (0.012277471, 0.997, -1.6251217072210773, 22.92972342344297),
    (0.012277471, 0.879962, -0.38089067106386965, 19.138746281183027),
    (0.012277471, 1.003, -1.4465123738451062, 12.267904265603897),
    (0.012277471, 1.2, -0.6697574151727109, 68.12790660471377),
    (0.000953875, -1.02745, 0.04033448829049041, 183.71316400018904),
    (0.000953875, -0.76665, -0.5123015866597882, 176.60722897242937),
    (0.000953875, -1.10137, 0.15354250908611455, 60.952121909407747),
]


def design(orbit, mu=EARTH_MOON, **keys):
    return {"problem": "libration-drag", "mass_ratio": mu, "orbit": orbit, **keys}


def analysed(*arguments, **keys):
    return stabcalc.analyse(design(*arguments, **keys))


def integrated(mu, state, duration):
    """The states and the last transition matrix, from equations that share no code with stabcalc's."""
    coriolis = np.array([[0, 2, 0], [-2, 0, 0], [0, 0, 0]])

    def rates(t, y):
        r, v, transition = y[:3], y[3:6], y[6:].reshape(6, 6)
        force, gradient = r * [1, 1, 0] + coriolis @ v, np.diag([1.0, 1, 0])
        for share, x in ((1 - mu, -mu), (mu, 1 - mu)):
            d = r - [x, 0, 0]
            force = force - share * d / (d @ d) ** 1.5
            gradient = gradient + share * (3 * np.outer(d, d) / (d @ d) - np.eye(3)) / (d @ d) ** 1.5
        return np.concatenate(
            [v, force, transition[3:].ravel(), (gradient @ transition[:3] + coriolis @ transition[3:]).ravel()]
        )

    run = solve_ivp(
        rates, (0, duration), [*state, *np.eye(6).ravel()], "DOP853", rtol=1e-12, atol=1e-13, dense_output=True
    )
    return run.sol(np.linspace(0, duration, 4001))[:6].T, run.y[6:, -1].reshape(6, 6)


def jacobi(mu, states):
    x, y, z = states.T[:3]
    r1, r2 = (np.sqrt((x - centre) ** 2 + y * y + z * z) for centre in (-mu, 1 - mu))
    return x * x + y * y + 2 * (1 - mu) / r1 + 2 * mu / r2 - (states[:, 3:] ** 2).sum(axis=1)


def assert_scipy_agrees(mu, result):
    quantities = result.quantities
    states, monodromy = integrated(mu, quantities["initial_state"], quantities["period"])
    assert states[-1] == pytest.approx(states[0], abs=1e-9 * max(np.abs(monodromy).max(), 10))
    assert jacobi(mu, states) == pytest.approx(quantities["jacobi"], abs=1e-8)
    distances = np.linalg.norm(states[:, :3] - [1 - mu, 0, 0], axis=1)
    sizes = [distances.min(), distances.max(), np.abs(states[:, 2]).max()]
    assert sizes == pytest.approx([quantities[name] for name in ("periapsis", "apoapsis", "height")], rel=1e-4)
    largest = np.abs(np.linalg.eigvals(monodromy)).max()
    assert (largest + 1 / largest) / 2 == pytest.approx(quantities["stability_index"], rel=1e-5)


@pytest.mark.parametrize(("x", "z", "vy", "constant", "period", "index"), JPL)
def test_jpls_halos_are_found_by_name_and_from_their_states(x, z, vy, constant, period, index):
    state = [x, 0, z, 0, vy, 0]
    for orbit in ({"family": "halo", "period": period}, {"state": state, "period": period}):
        quantities = analysed(orbit, point="L2").quantities
        assert quantities["initial_state"] == pytest.approx(state, abs=1e-9)
        assert (quantities["jacobi"], quantities["stability_index"]) == pytest.approx((constant, index), rel=1e-8)


def test_jpls_lyapunov_orbit_is_found_by_its_period():
    quantities = analysed({"family": "lyapunov", "period": 2.7041588513971861}, point="L1").quantities
    assert quantities["initial_state"] == pytest.approx(
        [0.82967381582787081, 0, 0, 0, 0.064159717067070993, 0], abs=1e-9
    )


@pytest.mark.parametrize(("x", "z", "vy", "half"), HOWELL)
def test_howells_halos_are_found_by_their_height(x, z, vy, half):
    quantities = analysed({"family": "halo", "height": z}, 0.04, point="L1").quantities
    assert [*quantities["initial_state"], quantities["period"] / 2] == pytest.approx(
        [x, 0, z, 0, vy, 0, half], abs=1e-5
    )


def test_howells_first_halo_has_her_two_indices():
    result = analysed({"state": [0.723268, 0, 0.04, 0, 0.198019, 0], "period": 2 * 1.300177}, 0.04)
    indices = sorted(np.cosh(complex(root) * result.quantities["period"]).real for root in result.eigenvalues)
    assert indices[::2] == pytest.approx([0.98085, 1181.69], rel=2e-4)


@pytest.mark.parametrize(
    ("mu", "point", "orbit"),
    [
        (EARTH_MOON, "L2", {"family": "halo", "periapsis": 0.01, "branch": "south"}),
        (EARTH_MOON, "L3", {"family": "halo", "height": 0.5}),
        (EARTH_MOON, "L3", {"family": "lyapunov", "jacobi": 2.5}),
        (0.5, "L1", {"family": "halo", "height": 0.2}),
        (0.9, "L3", {"family": "lyapunov", "period": 4}),
        (3e-6, "L4", {"family": "dro", "periapsis": 0.03}),
        (EARTH_MOON, "L4", {"family": "dro", "jacobi": 2.2}),
        # Arenstorf's orbit: Hairer, Nørsett and Wanner, Solving ODEs I, 1993, sec. II.0.
        (0.012277471, "L4", {"state": [0.994, 0, 0, 0, -2.001585106379082, 0], "period": 17.06521656015796}),
        (EARTH_MOON, "L4", {"state": [0.51, 0.866, 0, 0.012, -0.02, 0], "period": 6.582}),  # round L4, with no symmetry
    ],
)
def test_an_orbit_closes_and_has_its_multipliers_under_scipy(mu, point, orbit):
    result = analysed(orbit, mu, point=point)
    assert_scipy_agrees(mu, result)
    assert all(result.quantities[key] == pytest.approx(orbit[key]) for key in orbit.keys() & result.quantities.keys())


@pytest.mark.slow
def test_an_orbit_may_be_pasted_from_any_point_of_it():
    own = analysed({"family": "halo", "period": 1.6}, point="L2").quantities
    states, _ = integrated(EARTH_MOON, own["initial_state"], 1.6)
    for state in states[[700, 2000]]:
        pasted = analysed({"state": state.round(7).tolist(), "period": 1.6}).quantities
        assert pasted["stability_index"] == pytest.approx(own["stability_index"], rel=1e-7)


def test_the_monodromy_matrix_is_symplectic_and_is_scipys():
    solved = evaluate.solve(designs.load(design({"family": "halo", "period": 3}, point="L2")))
    monodromy, turn = solved.case.assessment.detail.orbits.monodromy, np.array([[0, -2, 0], [2, 0, 0], [0, 0, 0]])
    form = np.block([[turn, np.eye(3)], [-np.eye(3), np.zeros((3, 3))]])
    assert monodromy.T @ form @ monodromy == pytest.approx(form, abs=1e-7)
    assert monodromy == pytest.approx(integrated(EARTH_MOON, solved.result.quantities["initial_state"], 3)[1], abs=1e-7)


@pytest.mark.slow
def test_a_tiny_mass_ratio_gives_hills_problem():
    first, second = (analysed({"family": "halo", "period": 2.8}, mu, point="L2").quantities for mu in (1e-15, 1e-18))
    assert first["stability_index"] == pytest.approx(second["stability_index"], rel=1e-3)
    assert first["height"] == pytest.approx(10 * second["height"], rel=1e-3)


def test_a_small_lyapunov_orbit_grows_as_its_point_does():
    point = stabcalc.analyse({"problem": "libration-drag", "mass_ratio": EARTH_MOON, "point": "L1"})
    orbit = analysed({"family": "lyapunov", "jacobi": point.quantities["jacobi"] - 1e-8}, point="L1")
    assert orbit.growth_rate == pytest.approx(point.growth_rate, rel=1e-6)


@pytest.mark.slow
def test_the_first_member_that_has_a_value_is_taken_up_to_its_turning_point():
    family = design({"family": "halo", "period": 3}, point="L2")
    members = stabcalc.sweep(family, {"orbit.period": np.linspace(2.38, 2.385, 11)}, quantities=["jacobi"])
    least = members.quantities["jacobi"].min()
    for constant in (3.04, least + 1e-8):
        assert analysed({"family": "halo", "jacobi": constant}, point="L2").quantities["period"] > 2.3821


def test_real_units_give_gateways_orbit_and_a_south_halo_mirrors_a_north_one():
    south, north = (
        stabcalc.analyse(EXAMPLES["gateway"], overrides={"orbit.branch": side}) for side in ("south", "north")
    )
    assert south.quantities["period_seconds"] == pytest.approx(6.56 * 86400)
    assert 3100e3 < south.quantities["periapsis_metres"] < 3400e3
    assert south.quantities["initial_state"][2] == pytest.approx(-north.quantities["height"])
    assert south.quantities["doubling_time"] == pytest.approx(np.log(2) * south.time_unit / south.growth_rate)


def test_a_stable_orbit_meets_any_least_doubling_time():
    [limit] = stabcalc.analyse(EXAMPLES["distant-retrograde"], overrides={"limits.doubling_time.min": "9 days"}).limits
    assert (limit.value, limit.holds) == (None, True)


def test_an_orbit_below_the_surface_is_warned_of():
    codes = [
        [each.code for each in stabcalc.analyse(EXAMPLES["gateway"], overrides={"orbit.periapsis": km}).warnings]
        for km in ("1700 km", "1800 km")
    ]
    assert codes == [["inside-body"], []]


def test_critical_finds_the_stable_window_of_the_l2_halos_and_names_its_ends():
    for source in (EXAMPLES["gateway"], EXAMPLES["catalogue-halo"]):
        ends = stabcalc.critical(source, "orbit.period", 2, 3).boundaries
        assert [each.bifurcation for each in ends] == ["period-doubling", "fold"]
    for end, multiplier in zip(ends, (-1, 1), strict=True):
        result = analysed({"family": "halo", "period": end.at - multiplier * 1e-7}, point="L2")
        assert 0 < result.margin < 1e-3
        roots = np.linalg.eigvals(
            integrated(EARTH_MOON, result.quantities["initial_state"], result.quantities["period"])[1]
        )
        assert (np.abs(roots - multiplier) < 0.05).sum() == (2 if multiplier < 0 else 4)


def test_a_sweep_in_real_units_writes_a_catalogue(cli, tmp_path):
    span = "orbit.period=6 days:15 days:4"
    assert cli("sweep", EXAMPLES["gateway"], "--vary", span, "--output", tmp_path / "halos.csv").code == 0
    rows = np.genfromtxt(tmp_path / "halos.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    assert rows["verdict"].tolist() == ["unstable", "unstable", "unstable", "invalid"]
    assert rows["period"][1] == pytest.approx(9 / 27.321661 * 2 * np.pi)
    state = [rows[f"initial_state{i}"][1] for i in range(6)]
    assert integrated(EARTH_MOON, state, rows["period"][1])[0][-1] == pytest.approx(state, abs=1e-9)


@pytest.mark.parametrize(
    "example", [pytest.param("gateway", marks=pytest.mark.slow), "sun-earth-halo", "distant-retrograde"]
)
def test_a_disturbed_orbit_leaves_or_stays_as_its_verdict_says(example):
    run = stabcalc.simulate(EXAMPLES[example])
    assert run.agrees
    assert run.growth_rate == pytest.approx(run.predicted_growth_rate, abs=5e-3)
    assert run.invariants["jacobi"] < 1e-9


@pytest.mark.parametrize(
    ("orbit", "keys", "words"),
    [
        ({"family": "halo", "period": 5}, {"point": "L2"}, ("orbit.period", "to 3.4155")),
        ({"family": "lyapunov", "jacobi": 3.2}, {"point": "L1"}, ("orbit.jacobi", "to 3.1883")),
        ({"family": "halo", "period": 3}, {}, ("point", "L1, L2 or L3")),
        ({"family": "halo", "period": "7 days"}, {"point": "L2"}, ("orbit.period", "no real units")),
        ({"family": "halo", "period": "7 km"}, {"point": "L2"}, ("orbit.period",)),
        ({"family": "halo"}, {"point": "L2"}, ("orbit", "period")),
        ({"family": "halo", "period": 3, "jacobi": 3}, {"point": "L2"}, ("period", "jacobi")),
        ({"family": "dro", "height": 0.1}, {}, ("orbit.height", "zero")),
        ({"family": "dro", "period": 1, "branch": "south"}, {}, ("orbit.branch",)),
        ({"family": "dro", "period": 1}, {"eccentricity": 0.1}, ("eccentricity", "orbit")),
        ({"family": "dro", "period": 1}, {"drag": {"strength": 1e-3}}, ("drag", "orbit")),
        ({"family": "dro", "period": 1}, {"radiation": {"beta": 0.1}}, ("radiation", "orbit")),
        ({"state": [0.8, 0, 0, 0, 0.1, 0], "jacobi": 3}, {}, ("orbit.jacobi", "period")),
        ({"state": [0.5, 0, 0, 0, 0.1, 0], "period": 2.2}, {}, ("orbit", "no periodic orbit")),
        ({"state": [0.83691513, 0, 0, 0, 0, 0], "period": 2}, {}, ("orbit", "equilibrium")),
        ({"state": [1 - EARTH_MOON, 0, 0, 0, 1, 0], "period": 2}, {}, ("orbit", "not defined")),
    ],
)
def test_bad_input_is_refused_with_its_key(cli, orbit, keys, words):
    assert cli("libration-drag", "-", stdin=design(orbit, **keys)).refuses(*words)


@pytest.mark.slow
@pytest.mark.parametrize(("mu", "x", "vy", "period"), SHARP)
def test_sharps_long_orbits_are_kept_as_they_are_given(mu, x, vy, period):
    state = [x, 0, 0, 0, vy, 0]
    quantities = analysed({"state": state, "period": period}, mu).quantities
    assert quantities["initial_state"] == pytest.approx(state, abs=1e-7)
    largest = np.abs(np.linalg.eigvals(integrated(mu, state, period)[1])).max()
    assert (largest + 1 / largest) / 2 == pytest.approx(quantities["stability_index"], rel=2e-2)


@pytest.mark.slow
@pytest.mark.parametrize("mu", [1e-5, 1e-3, 0.1, 0.4, 0.95])
@pytest.mark.parametrize("point", ["L1", "L2", "L3"])
def test_members_all_along_each_family_close_under_scipy(mu, point):
    hill, checked = np.cbrt(min(mu, 1 - mu) / 3), 0
    constant = stabcalc.analyse({"problem": "libration-drag", "mass_ratio": mu, "point": point}).quantities["jacobi"]
    orbits = [{"family": "lyapunov", "jacobi": constant - share * hill**2} for share in (0.01, 1, 3)]
    orbits += [{"family": "halo", "height": share * hill} for share in (0.01, 0.3, 0.9)]
    for orbit in [*orbits, {"family": "dro", "period": int(point[1]) * 1.9}]:
        try:
            result = analysed(orbit, mu, point=point)
        except stabcalc.InputError as error:
            assert "is outside" in str(error)
            continue
        assert_scipy_agrees(mu, result)
        checked += 1
    assert checked >= 4


def test_an_orbit_from_a_state_is_followed_to_another_mass_ratio():
    x, z, vy, _, period, _ = JPL[1]
    followed = stabcalc.sweep(design({"state": [x, 0, z, 0, vy, 0], "period": period}), {"mass_ratio": [0.005, 0.05]})
    named = [analysed({"family": "halo", "period": period}, mu, point="L2").growth_rate for mu in (0.005, 0.05)]
    assert followed.growth_rate == pytest.approx(named)
