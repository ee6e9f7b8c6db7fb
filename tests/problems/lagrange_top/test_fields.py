import mpmath
import pytest
from scipy.integrate import dblquad

from stabcalc import InputError
from tests.problems.lagrange_top.tops import CURTIS, TORQUE, A, C, lagrange


def test_the_gravity_gradient_alone_rights_a_rod_at_the_earths_surface():
    result = lagrange(**CURTIS | {"centre_of_mass": 0}, spin=0, field="newtonian", distance="6371 km")
    assert result.verdict == "stable"
    assert result.eigenvalues[0].im == pytest.approx((3 * 9.807 / 6371e3 * (A - C) / A) ** 0.5)


def ring_slope(R, radius, z):
    """U′(1) of a ring of unit mass with unit gravity, in extended precision."""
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


def test_a_cylinder_almost_touching_the_centre_is_still_the_sum_of_its_rings():
    part = {"shape": "cylinder", "mass": 1, "radius": 0.1, "length": 2, "height": 0}
    rings = dblquad(lambda r, z: r * ring_slope(1.11, r, z), -1, 1, 0, 0.1, epsabs=1e-11)[0] / 0.01
    values = lagrange(parts=[part], field="exact", distance=1.11, gravity=1, spin=1).quantities
    assert values["field_slope"] == pytest.approx(rings, rel=1e-9)


def test_a_formula_for_uniform_gravity_gives_the_uniform_answer():
    motion = {"spin": 90, "release": {"tilt": 0.8, "tilt_rate": 1}}
    written = lagrange(inertia=[A, A, C], field="formula", potential="S*u", constants={"S": TORQUE}, **motion)
    built_in = lagrange(**CURTIS, **motion)
    for name in ("critical_spin", "tilt_max", "nutation_period", "mean_precession"):
        assert written.quantities[name] == pytest.approx(built_in.quantities[name], rel=1e-10)


def test_a_potential_with_no_derivative_at_the_vertical_is_refused():
    with pytest.raises(InputError, match=r"potential.*derivative"):
        lagrange(inertia=[2, 2, 3], field="formula", potential="sqrt(1 - u^2)", spin=1)


def test_a_torsion_spring_in_the_tilt_has_the_derivative_of_its_limit_at_the_vertical():
    result = lagrange(
        field="formula", inertia=[2, 2, 3], potential="W*u + k*acos(u)^2/2", constants={"W": 3, "k": 1}, spin=1
    )
    assert result.quantities["field_slope"] == pytest.approx(1 - 3)


@pytest.mark.parametrize(("distance", "warned"), [(5, True), (50, False)])
def test_the_newtonian_field_warns_where_it_parts_from_the_exact_one(distance, warned):
    top = {"parts": [{"shape": "ring", "mass": 1, "radius": 1, "height": 1}], "distance": distance, "spin": 1}
    rough, exact = (lagrange(**top, field=field) for field in ("newtonian", "exact"))
    assert any("this field is rough" in note for note in rough.notes) == warned
    assert (abs(rough.quantities["field_slope"] / exact.quantities["field_slope"] - 1) > 0.01) == warned
