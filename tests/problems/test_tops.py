import mpmath
import numpy as np
import pytest
from scipy.integrate import dblquad, solve_ivp
from scipy.spatial.transform import Rotation

from benchmarks import designs
from benchmarks.checks import roots
from stabcalc import InputError, analyse

A, C, TORQUE = 12e-4, 4.5e-4, 0.5 * 9.807 * 0.05
CURTIS = {"inertia": [A, A, C], "mass": 0.5, "centre_of_mass": 0.05, "gravity": 9.807}
SKEWED = {"inertia": [0.010, 0.012, 0.018], "mass": 2, "gravity": 9.81, "centre_of_mass": [0.005, 0.0075, 0.025]}


def lagrange(**keys):
    return analyse(keys, "lagrange-top")


def vertical(**keys):
    return analyse(keys, "vertical-top")


def test_the_textbook_top_sleeps_above_its_critical_spin():
    slow, fast = lagrange(**CURTIS, spin=50), lagrange(**CURTIS, spin=-104.72)
    assert (slow.verdict, fast.verdict) == ("unstable", "stable")
    assert "needs 76.2 rad/s (728 rpm); has 50" in slow.summary
    assert (fast.margin, fast.damping_margin) == pytest.approx((0.374, -1.03), abs=5e-4)
    assert "centre-of-mass" in fast.notes[0]


@pytest.mark.parametrize(
    ("height", "spin", "verdict"),
    [(-0.03, 0, "stable"), (0, 0, "marginal"), (0, 1e-3, "stable"), (1e-6, 0, "unstable")],
)
def test_a_top_with_little_or_no_spin(height, spin, verdict):
    assert lagrange(**CURTIS | {"centre_of_mass": height}, spin=spin).verdict == verdict


def test_the_gravity_gradient_alone_rights_a_rod_at_the_earths_surface():
    result = lagrange(**CURTIS | {"centre_of_mass": 0}, spin=0, field="newtonian", distance="6371 km")
    assert result.verdict == "stable"
    assert result.eigenvalues[0].im == pytest.approx((3 * 9.807 / 6371e3 * (A - C) / A) ** 0.5)


def ring_slope(R, radius, z):
    """U′(1) of a ring of unit mass with unit gravity, in enough digits to leave no doubt."""
    with mpmath.workdps(50):
        R, radius, z = map(mpmath.mpf, (R, radius, z))
        D = (R + z) ** 2 + radius**2
        return float(-(R**2) * (R * z * D**-1.5 + 1.5 * R**2 * radius**2 * D**-2.5))


@pytest.mark.parametrize("distance", [0.7, 2, 100, 6371e3])
@pytest.mark.parametrize("height", [0.3, 0])
def test_the_exact_field_of_a_ring_keeps_its_digits_at_any_distance(distance, height):
    part = {"shape": "ring", "mass": 1, "radius": 0.5, "height": height}
    result = lagrange(parts=[part], field="exact", distance=distance, gravity=1, spin=1)
    assert result.quantities["field_slope"] == pytest.approx(ring_slope(distance, 0.5, height), rel=1e-11)


@pytest.mark.parametrize(
    ("part", "low", "high", "width"),
    [
        ({"shape": "cylinder", "length": 0.8}, -0.1, 0.7, lambda z: 0.5),
        ({"shape": "cone", "length": 0.8}, -0.3, 0.5, lambda z: 0.5 * (z + 0.3) / 0.8),
        ({"shape": "sphere"}, -0.2, 0.8, lambda z: max(0.25 - (z - 0.3) ** 2, 0) ** 0.5),
    ],
)
def test_a_solid_is_the_sum_of_its_rings(part, low, high, width):
    def mean(f):
        volume = dblquad(lambda r, z: r, low, high, 0, width)[0]
        return dblquad(lambda r, z: r * f(r, z), low, high, 0, width, epsabs=1e-10)[0] / volume

    result = lagrange(
        parts=[part | {"mass": 1, "radius": 0.5, "height": 0.3}], field="exact", distance=2, gravity=1, spin=1
    )
    assert result.quantities["field_slope"] == pytest.approx(mean(lambda r, z: ring_slope(2, r, z)), rel=1e-7)
    assert result.quantities["inertia"][1:] == pytest.approx(
        [mean(lambda r, z: r * r / 2 + z * z), mean(lambda r, z: r * r)]
    )
    assert mean(lambda r, z: z) == pytest.approx(0.3)


def test_a_thin_cylinder_is_a_disc():
    def slope(**shape):
        part = {"mass": 1, "radius": 0.5, "height": 0.3, **shape}
        return lagrange(parts=[part], field="exact", distance=1, spin=1).quantities["field_slope"]

    assert slope(shape="disc") == pytest.approx(slope(shape="cylinder", length=1e-6))


def test_a_top_that_could_hit_the_centre_is_refused():
    with pytest.raises(InputError, match="distance"):
        lagrange(parts=[{"shape": "ring", "mass": 1, "radius": 1, "height": 0}], field="exact", distance=1, spin=1)


def test_curtiss_top_nutates_down_to_75_degrees():
    quantities = lagrange(**CURTIS, spin="1000 rpm", release={"tilt": "60 deg"}).quantities
    assert np.degrees([quantities["tilt_min"], quantities["tilt_max"]]) == pytest.approx([60, 75.41], abs=0.005)


@pytest.mark.parametrize(
    ("spin", "tilt", "tilt_rate", "precession"),
    [
        (60, 0.5, 3, -4),
        (104.7, 1.0, 0, 0),
        (104.7, 1.0, 0, 30),
        (-104.7, 2.5, -5, 2),
        (50, 1e-4, 0, 0),
        (104.7, 0, 4, 0),
        (104.7, 1e-3, 4, 100),
        (0, 2.0, 0, 0),
        (0, 1.0, 40, 0),
        (30, np.pi, 5, 0),
        (3000, 0.7, 0, 0),
    ],
)
def test_a_released_top_moves_as_the_quadrature_says(spin, tilt, tilt_rate, precession):
    release = {"tilt": tilt, "tilt_rate": tilt_rate, "precession_rate": precession}
    found = lagrange(**CURTIS, spin=spin, release=release).quantities
    axis = np.array([np.sin(tilt), 0, np.cos(tilt)])
    velocity = np.array([tilt_rate * np.cos(tilt), precession * np.sin(tilt), -tilt_rate * np.sin(tilt)])

    def rates(t, state):  # the axis and the angular momentum, in space
        return [*np.cross(state[3:], state[:3]) / A, *np.cross(state[:3], [0, 0, -TORQUE])]

    start, period = [*axis, *(A * np.cross(axis, velocity) + C * spin * axis)], found["nutation_period"]
    path = solve_ivp(rates, (0, period), start, "DOP853", np.linspace(0, period, 40001), rtol=1e-13, atol=1e-16).y
    tilts = np.arctan2(np.hypot(path[0], path[1]), path[2])
    reach = found["tilt_max"] - found["tilt_min"]
    assert [tilts.min(), tilts.max()] == pytest.approx([found["tilt_min"], found["tilt_max"]], abs=2e-4 * reach)
    assert tilts[-1] == pytest.approx(tilt, abs=1e-7 * reach)
    if found["tilt_min"] > 0 and found["tilt_max"] < np.pi:
        assert np.unwrap(np.arctan2(path[1], path[0]))[-1] / period == pytest.approx(found["mean_precession"], rel=1e-6)


def test_steady_precession_keeps_its_tilt_and_its_rate():
    rate = min(np.roots([A * np.cos(1), -C * 100, TORQUE]))
    found = lagrange(**CURTIS, spin=100, release={"tilt": 1, "precession_rate": rate}).quantities
    assert [found["tilt_min"], found["tilt_max"], found["mean_precession"]] == pytest.approx([1, 1, rate])
    squared = (C * 100 / A) ** 2 - 4 * TORQUE * np.cos(1) / A + (rate * np.sin(1)) ** 2
    assert found["nutation_period"] == pytest.approx(2 * np.pi / squared**0.5, rel=1e-6)


def test_a_top_released_upright_stays_there():
    found = lagrange(**CURTIS, spin=100, release={"tilt": 0}).quantities
    assert (found["tilt_min"], found["tilt_max"]) == (0, 0)
    assert found["nutation_period"] == pytest.approx(2 * np.pi / (found["fast_precession"] - found["slow_precession"]))


def test_a_formula_for_uniform_gravity_gives_the_uniform_answer():
    motion = {"spin": 90, "release": {"tilt": 0.8, "tilt_rate": 1}}
    written = lagrange(inertia=[A, A, C], field="formula", potential="S*u", constants={"S": TORQUE}, **motion)
    built_in = lagrange(**CURTIS, **motion)
    for name in ("critical_spin", "tilt_max", "nutation_period", "mean_precession"):
        assert written.quantities[name] == pytest.approx(built_in.quantities[name], rel=1e-10)


def test_a_potential_with_no_slope_at_the_vertical_is_refused():
    with pytest.raises(InputError, match=r"potential.*slope"):
        lagrange(inertia=[2, 2, 3], field="formula", potential="sqrt(1 - u^2)", spin=1)


def test_koshlyakovs_unstable_top_is_stable():
    result = vertical(**SKEWED, spin=30)
    assert (result.verdict, result.survives_damping) == ("stable", True)
    assert (result.published.verdict, result.published.agrees) == ("unstable", False)
    u1, u2 = result.quantities["u1"], result.quantities["u2"]
    n, u0, P = 1 - 2 * (u1**2 + u2**2), (1 - u1**2 - u2**2) ** 0.5, 19.62
    assert 2 * (0.006 * n * 900 - P * 0.025) * u0 * u1 == pytest.approx(P * n * 0.0075)  # the paper's (7)
    assert [result.quantities["h12"], result.quantities["f12"]] == pytest.approx([4.752e-5, -2.279842e-8], rel=1e-6)


@pytest.mark.parametrize("spin", [0, 50, 80, 500])
@pytest.mark.parametrize("height", [0.05, -0.05])
def test_a_symmetric_body_gets_the_verdict_of_lagranges_top(spin, height):
    general = vertical(**CURTIS | {"centre_of_mass": [0, 0, height]}, spin=spin)
    symmetric = lagrange(**CURTIS | {"centre_of_mass": height}, spin=spin)
    assert (general.verdict, general.survives_damping) == (symmetric.verdict, symmetric.survives_damping)
    assert general.margin == pytest.approx(symmetric.margin)
    assert roots(general) == pytest.approx(roots(symmetric))


def test_a_cone_of_steady_axes_counts_once():
    result = vertical(**CURTIS | {"centre_of_mass": [0, 0, 0.05]}, spin=80)
    assert result.quantities["rotation_count"] == 3
    assert result.equilibria[1].quantities["axis"][2] == pytest.approx(TORQUE / (80**2 * (C - A)))


@pytest.mark.parametrize(("inertia", "count"), [([2, 3, 4], 6), ([3, 3, 4], 3), ([3, 3, 3], 1)])
def test_a_weightless_body_turns_about_its_principal_axes(inertia, count):
    result = vertical(inertia=inertia, mass=1, centre_of_mass=[0, 0, 0], spin=2)
    assert (result.quantities["rotation_count"], result.quantities["axis"]) == (count, [0, 0, 1])


@pytest.mark.parametrize("seed", range(40))
def test_every_steady_rotation_is_found_and_is_steady(seed):
    mapping = designs.draw("vertical-top", seed).mapping
    offset, tensor, w = np.array(mapping["centre_of_mass"]), np.diag(mapping["inertia"]), mapping["spin"]
    if mapping["inertia_about"] == "centre-of-mass":
        tensor += mapping["mass"] * (offset @ offset * np.eye(3) - np.outer(offset, offset))
    lever = mapping["mass"] * mapping["gravity"] * offset / (w**2 * tensor.max())
    tensor /= tensor.max()
    axes = [np.array(each.quantities["axis"]) for each in analyse(mapping).equilibria]
    for axis in axes:
        assert np.cross(axis, lever - tensor @ axis) == pytest.approx([0, 0, 0], abs=1e-12 * (1 + np.abs(lever).max()))
    # Each real σ of this quadratic eigenvalue problem is one steady axis, once the symmetry is broken slightly.
    lever = lever + 1e-5 * Rotation.random(random_state=seed).apply([1, 0, 0])
    sigmas = np.linalg.eigvals(np.block([[tensor, -np.eye(3)], [-np.outer(lever, lever), tensor]]))
    assert len(axes) == (sigmas.imag == 0).sum()


def test_a_cylinder_almost_touching_the_centre_is_still_the_sum_of_its_rings():
    part = {"shape": "cylinder", "mass": 1, "radius": 0.1, "length": 2, "height": 0}
    rings = dblquad(lambda r, z: r * ring_slope(1.11, r, z), -1, 1, 0, 0.1, epsabs=1e-11)[0] / 0.01
    found = lagrange(parts=[part], field="exact", distance=1.11, gravity=1, spin=1).quantities
    assert found["field_slope"] == pytest.approx(rings, rel=1e-9)
