import numpy as np
import pytest

from benchmarks.checks import roots
from stabcalc import InputError, analyse
from tests.examples import EXAMPLES

TWINS = [{"gm": 1, "z": -1}, {"gm": 1, "z": 1}]
EARTH = {"gm": 3.986004418e14, "body_radius": 6378137.0, "radius": 7e6}
J2, J3 = 1.08263e-3, -2.5327e-6


def orbit(**keys):
    return analyse(keys, "two-centre-orbit")


def test_degtyarevs_earth_is_stable_with_corrected_figures():
    result = orbit(centres=[{"gm": 1.1, "z": 0.09}, {"gm": -0.1, "z": 1}], radius=1.14)
    assert (result.verdict, result.published.agrees) == ("stable", True)
    assert result.quantities["height"] == pytest.approx(0.0507679, abs=1e-7)
    r, m1, m2, c1, c2 = 1.14, 1.1, -0.1, 0.09 - 0.0507679, 0.0507679 - 1
    own = sum(m**2 * (r**4 - 7 * r**2 * c**2 - 8 * c**4) / (r**2 + c**2) ** 5 for m, c in ((m1, c1), (m2, c2)))
    mixed = (r**4 + r**2 * (c1**2 + c2**2 + 9 * c1 * c2) - 8 * c1**2 * c2**2) / ((r**2 + c1**2) * (r**2 + c2**2)) ** 2.5
    assert result.criteria[1].value - result.criteria[1].limit == pytest.approx(own + 2 * m1 * m2 * mixed)  # (2.4)


@pytest.mark.parametrize("second", [{"gm": 0, "z": 5}, {"gm": 1, "z": 2}])
def test_one_centre_is_keplers_problem(second):
    result = orbit(centres=[{"gm": 4 - second["gm"], "z": 2}, second], radius=2)
    assert (result.verdict, result.quantities["height"], result.quantities["plane_count"]) == ("stable", 2, 1)
    assert np.abs(roots(result)) == pytest.approx([0.5**0.5] * 4)


@pytest.mark.parametrize(
    ("factor", "verdict", "count"), [(1 - 1e-7, "unstable", 3), (1, "marginal", 1), (1 + 1e-7, "stable", 1)]
)
def test_the_middle_plane_of_twin_centres_forks_at_root_two(factor, verdict, count):
    result = orbit(centres=TWINS, radius=2**0.5 * factor)
    assert (result.verdict, result.quantities["plane_count"]) == (verdict, count)


def test_repelling_centres_hold_no_orbit():
    result = orbit(centres=[{"gm": -1, "z": -1}, {"gm": -2, "z": 1}], radius=1)
    assert (result.verdict, result.equilibria, result.quantities["plane_count"]) == ("no-equilibrium", [], 0)


@pytest.mark.parametrize("seed", range(60))
def test_every_plane_is_found_by_the_closed_form_and_by_the_formula(seed):
    generator = np.random.default_rng(seed)
    m, r = generator.uniform(-3, 3), 10 ** generator.uniform(-2, 0.7)
    z = np.sinh(np.linspace(-12, 12, 400_000))
    tides = [gm / (r**2 + (z - place) ** 2) ** 1.5 for gm, place in ((1, -1), (m, 1))]
    lift = tides[0] * (z + 1) + tides[1] * (z - 1)
    expected = z[:-1][(lift[:-1] * lift[1:] < 0) & (sum(tides)[:-1] > 0)]
    written = {"model": "potential", "potential": "-1/hypot(r, z + 1) - m/hypot(r, z - 1)", "constants": {"m": m}}
    for keys in ({"centres": [TWINS[0], {"gm": m, "z": 1}]}, written):
        heights = [plane.quantities["height"] for plane in orbit(**keys, radius=r).equilibria]
        assert heights == pytest.approx(expected, rel=2e-4, abs=2e-4)


def test_j2_turns_the_node_and_the_apse_at_the_first_order_rates():
    found = orbit(model="zonal", harmonics={"J2": J2}, **EARTH).quantities
    rate = 1.5 * J2 * (6378137 / 7e6) ** 2 * found["orbit_rate"]
    assert [found["apsidal_rate"], found["nodal_rate"]] == pytest.approx([rate, -rate], rel=3e-3)


def test_j3_puts_the_plane_twenty_metres_south():
    assert orbit(model="zonal", harmonics={"J2": J2, "J3": J3}, **EARTH).quantities["height"] == pytest.approx(
        -20.04, abs=0.01
    )


@pytest.mark.parametrize(("j2", "j3"), [(J2, J3), (0.05, 0.004), (-0.02, 0.003)])
def test_vintis_field_is_the_zonal_one_with_the_harmonics_of_its_centres(j2, j3):
    harmonics = [0, j2]  # J1, J2: each next one follows from the quadratic whose roots are the centres
    for _ in range(40):
        harmonics.append(j3 / j2 * harmonics[-1] - j2 * harmonics[-2])
    table = {f"J{n}": J for n, J in enumerate(harmonics, 1) if n > 1 and abs(J) > 1e-40}
    vinti, zonal = (
        orbit(model="vinti", harmonics={"J2": j2, "J3": j3}, **EARTH),
        orbit(model="zonal", harmonics=table, **EARTH),
    )
    assert roots(vinti) == pytest.approx(roots(zonal), rel=1e-11)
    assert vinti.quantities["height"] == pytest.approx(zonal.quantities["height"], rel=1e-8)


def test_an_orbit_inside_the_body_gets_a_note():
    assert "inside the body" in orbit(model="zonal", body="earth", radius="6000 km").notes[0]


def test_a_flat_rotation_curve_has_an_epicycle_root_two_times_its_rate():
    found = orbit(model="potential", potential="ln(r^2 + (z/0.5)^2)/2", radius=3).quantities
    assert [found["epicyclic_frequency"], found["vertical_frequency"]] == pytest.approx([2**0.5 / 3, 2 / 3])


@pytest.mark.parametrize(("power", "verdict"), [(1.9, "stable"), (2, "marginal"), (2.1, "unstable")])
def test_a_force_steeper_than_the_inverse_cube_has_no_stable_circle(power, verdict):
    assert orbit(model="potential", potential="-hypot(r, z)^-N", constants={"N": power}, radius=1.3).verdict == verdict


def test_a_field_that_ignores_z_is_marginal_and_one_that_fades_has_no_false_planes():
    assert orbit(model="potential", potential="log(r)", radius=1).verdict == "marginal"
    assert orbit(model="potential", potential="log(r) - exp(-z^2)", radius=1).quantities["plane_count"] == 1


@pytest.mark.parametrize("height", ["z", "z - 0.123"])
def test_a_razor_thin_disc_is_refused_and_not_called_empty(height):
    with pytest.raises(InputError, match=r"potential.*kink"):
        orbit(model="potential", potential=f"-1/sqrt(r^2 + (1 + abs({height}))^2)", radius=1)


def test_a_built_in_body_takes_an_altitude_and_a_harmonic_in_place_of_its_own(cli):
    call = ("two-centre-orbit", EXAMPLES["low-earth-orbit"], "--json")
    assert cli(*call).json["quantities"]["height"] != 0
    assert cli(*call, "--set", "harmonics.J3=0").json["quantities"]["height"] == pytest.approx(0, abs=1e-6)
    by_altitude = cli(*call, "--set", "altitude=621863.4 m").json["quantities"]["orbit_period"]
    assert by_altitude == pytest.approx(cli(*call).json["quantities"]["orbit_period"])
