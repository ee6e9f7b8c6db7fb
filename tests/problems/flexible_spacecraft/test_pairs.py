import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import lpmv
from scipy.stats import qmc

from benchmarks import designs
from benchmarks.checks import roots
from stabcalc import analyse
from tests.problems.flexible_spacecraft.crafts import HEAVY, craft, has_mode

UNIT_BOOM = {"length": 1, "root": 0, "line_density": 1, "stiffness": 1}
HUB = {"mass": 500, "inertia": [300, 300, 400]}


@pytest.mark.parametrize(("rate", "flap"), [(1e-3, 3.5160), (3, 4.7973), (6, 7.3604), (12, 13.1702)])
def test_a_spinning_cantilever_flaps_and_lags_at_the_published_frequencies(rate, flap):
    result = craft(model="spin", rate=rate, hub=HEAVY, booms={"x1": UNIT_BOOM})
    assert has_mode(result, flap, 2e-5)
    assert has_mode(result, (flap**2 - rate**2) ** 0.5, 1e-4)
    assert len(result.eigenvalues) >= 24


def test_a_tip_mass_equal_to_the_booms_gives_the_tabulated_frequency():
    assert has_mode(
        craft(model="spin", rate=1e-3, hub=HEAVY, booms={"x1": UNIT_BOOM | {"tip_mass": 1}}), 1.247917**2, 1e-5
    )


@pytest.mark.parametrize("rate", [1e3, 1e5])
def test_a_wire_boom_is_a_string_with_a_bending_layer(rate):
    result = craft(model="spin", rate=rate, hub=HEAVY, booms={"x1": UNIT_BOOM})
    assert result.verdict == "stable"
    assert has_mode(result, (3 * rate / 2**0.5) ** 0.5, 3 / rate)  # the lag mode, held by the root layer alone
    assert has_mode(result, 6**0.5 * rate, 3 / rate)  # Legendre's third polynomial
    assert result.quantities["expansion_error"] < 1e-5


@pytest.mark.parametrize(("rate", "survives"), [(3.5159, True), (3.5161, False)])
def test_an_axial_boom_buckles_at_its_first_frequency(rate, survives):
    assert craft(model="spin", rate=rate, hub=HEAVY, booms={"x3": UNIT_BOOM}).survives_damping is survives


@pytest.mark.parametrize("stiffness", [1e6, 1e14, 1e25])
@pytest.mark.parametrize("inertia", [[100, 120, 40], [100, 49, 54], [120, 100, 40], [40, 120, 100]])
def test_stiff_booms_make_a_rigid_satellite(inertia, stiffness):
    booms = {axis: UNIT_BOOM | {"line_density": 0.1, "stiffness": stiffness} for axis in ("x1", "x2", "x3")}
    result = craft(rate=0.0011, hub={"mass": 50, "inertia": inertia}, booms=booms)
    rigid = analyse(
        {"model": "nadir-pointing", "inertia": result.quantities["inertia"], "orbit": {"rate": 0.0011}},
        "satellite-spin",
    )
    assert (result.verdict, result.survives_damping) == (rigid.verdict, rigid.survives_damping)
    assert roots(result)[:6] == pytest.approx(roots(rigid), rel=1e-7)
    assert len(result.eigenvalues) >= 24


@pytest.mark.parametrize(
    ("inertia", "verdict"),
    [
        ([2, 3, 4], "stable"),
        ([2, 4, 3], "unstable"),
        ([3, 4, 2], "linearly-stable"),
        ([3, 3, 0.01], "linearly-stable"),
        ([2, 3, 3], "marginal"),
        ([3, 4, 3], "marginal"),
        ([3, 3, 3], "marginal"),
    ],
)
def test_a_bare_hub_follows_the_major_axis_rule(inertia, verdict):
    result = craft(model="spin", rate=-2, hub={"mass": 1, "inertia": inertia})
    assert result.verdict == verdict
    assert roots(result) == pytest.approx(roots(analyse({"inertia": inertia, "spin": 2}, "satellite-spin")), abs=1e-7)


def test_an_axisymmetric_gravity_gradient_craft_is_free_in_yaw():
    boom = {"length": 20, "root": 0.5, "line_density": 0.02, "stiffness": 6}
    assert craft(rate=0.0011, hub={"mass": 200, "inertia": [40, 40, 30]}, booms={"x3": boom}).verdict == "marginal"


def test_a_spinning_drum_has_the_added_moment_of_its_void():
    tank = {"shape": "cylinder", "radius": 0.5, "length": 1.2, "axis": "x3", "density": 1000, "fill": 0.36}
    found = craft(model="spin", rate=2, hub=HUB, tank=tank).quantities
    assert found["surface_level"] == pytest.approx(0.16)
    assert found["added_inertia"] == pytest.approx([2 / 3 * np.pi * 1000 * 0.16 * 0.6**3] * 2, rel=1e-9)


TANKS = [
    ({"shape": "sphere", "radius": 0.6}, [0.6] * 3, lambda x: (x**2).sum(axis=1) < 0.36),
    ({"shape": "box", "size": [0.8, 1.2, 1]}, [0.4, 0.6, 0.5], lambda x: np.ones(len(x), dtype=bool)),
    *(
        (
            {"shape": "cylinder", "radius": 0.5, "length": 1.4, "axis": f"x{i + 1}"},
            np.where(np.arange(3) == i, 0.7, 0.5),
            lambda x, i=i: (x**2).sum(axis=1) - x[:, i] ** 2 < 0.25,
        )
        for i in range(3)
    ),
]


@pytest.mark.parametrize("model", ["orbit", "spin"])
@pytest.mark.parametrize("fill", [0.1, 0.5, 0.9])
@pytest.mark.parametrize(("tank", "half", "inside"), TANKS)
def test_the_liquid_settles_and_gives_way_as_a_cloud_of_points_does(model, fill, tank, half, inside):
    found = craft(model=model, rate=1e-3, hub=HUB, tank=tank | {"density": 1000, "fill": fill}).quantities
    points = (2 * qmc.Sobol(3, seed=1).random_base2(18) - 1) * half
    each = 1000 * 8 * np.prod(half) / len(points)
    points = points[inside(points)]
    field = np.array([0, 1, -3] if model == "orbit" else [-1, -1, 0])
    height = -(points**2) @ field
    wet = height > np.quantile(height, 1 - fill)
    second = each * (points[wet] ** 2).sum(axis=0)
    assert np.subtract(found["inertia"], HUB["inertia"]) == pytest.approx(second.sum() - second, rel=3e-3)
    # Tilt the field about x1, and compare the energy of the resettled liquid with that of the frozen one.
    angle = 0.06
    turn = np.array([[1, 0, 0], [0, np.cos(angle), np.sin(angle)], [0, -np.sin(angle), np.cos(angle)]])
    tilted = -((points @ turn) ** 2) @ field
    gain = each * (np.sort(tilted)[-wet.sum() :].sum() - tilted[wet].sum()) / angle**2
    assert found["added_inertia"][0] * abs(field[1] - field[2]) == pytest.approx(gain, rel=0.08)


def test_a_full_tank_is_frozen_and_an_empty_one_is_absent():
    def with_fill(fill, inertia):
        tank = {"shape": "sphere", "radius": 0.5, "density": 1000, "fill": fill}
        return craft(model="spin", rate=2, hub={"mass": 500, "inertia": inertia}, tank=tank)

    full = with_fill(1, [300, 300, 400])
    assert full.quantities["inertia"][0] - 300 == pytest.approx(0.4 * 0.25 * 1000 * np.pi / 6)
    assert (full.verdict, full.quantities["added_inertia"]) == ("stable", [0, 0])
    wet = with_fill(1, [300, 300, 200])
    assert (wet.verdict, wet.survives_damping, wet.eigenvalues, wet.growth_rate) == ("undecided", False, [], None)
    assert "viscous" in wet.notes[0]
    assert with_fill(0, [300, 300, 200]).verdict == "linearly-stable"


def test_a_surface_that_crosses_itself_is_undecided():
    tank = {"shape": "cylinder", "radius": 0.3, "length": 1, "axis": "x1", "density": 1000, "fill": "2/3"}
    assert craft(rate=1e-3, hub={"mass": 500, "inertia": [300, 400, 200]}, tank=tank).verdict == "undecided"


@pytest.mark.parametrize("label", ["flexible-orbit", "flexible-spin"])
def test_the_papers_conditions_pass_nothing_that_the_energy_test_fails(label):
    published = set()
    for seed in range(60):
        mapping = designs.draw(label, seed).mapping
        for boom in mapping["booms"].values():
            boom["area"] = boom["length"] ** 2 * 0.01 * (seed % 2)
        result = analyse(mapping)
        margins = {criterion.id: criterion.margin for criterion in result.criteria}
        assert all(margin <= max(margins[id.removeprefix("paper-")], 0) + 1e-9 for id, margin in margins.items())
        assert result.published.agrees
        published.add(result.published.verdict)
    assert published == {"stable", "undecided"}


def test_identical_booms_give_the_papers_inequality_8_11():
    boom = {"length": 3, "root": 0.5, "line_density": 0.2, "stiffness": 30}
    result = craft(model="spin", rate=2, hub=HUB, booms={"x1": boom, "x2": boom, "x3": boom})
    k0, k1, J = result.quantities["kappa_x3"], result.quantities["kappa_x1"], 0.2 * (3.5**3 - 0.5**3) / 3
    limit = next(criterion.limit for criterion in result.criteria if criterion.id == "paper-tilt-x1")
    assert limit - result.quantities["inertia"][1] == pytest.approx(2 * J * 4 * (k0 + k1 - 4) / (k1 * (k0 - 4)))


def test_an_expansion_that_does_not_converge_says_so():
    result = craft(rate=1e-3, hub=HEAVY, booms={"x2": UNIT_BOOM | {"stiffness": 1e-12}})
    assert (result.verdict, result.quantities["expansion_error"] > 1e-3) == ("unstable", True)
    assert "converged only" in result.notes[-1]


@pytest.mark.parametrize("root", [0.05, 0.3])
def test_a_limp_wire_flaps_at_the_zeros_of_legendres_function(root):
    result = craft(model="spin", rate=2, hub=HEAVY, booms={"x1": UNIT_BOOM | {"root": root, "stiffness": 0}})
    for low, high in ((0.9, 2), (2.9, 4.5)):
        degree = brentq(lambda nu: lpmv(0, nu, root / (1 + root)), low, high)
        flap = 2 * (degree * (degree + 1) / 2) ** 0.5
        assert has_mode(result, flap, 1e-7)
        assert has_mode(result, (flap**2 - 4) ** 0.5, 1e-7)


def test_a_limp_wire_from_the_very_centre_is_free_to_swing():
    assert craft(model="spin", rate=2, hub=HUB, booms={"x1": UNIT_BOOM | {"stiffness": 0}}).verdict == "marginal"


def test_each_mode_of_a_boom_at_rest_has_its_damping_ratio():
    boom = UNIT_BOOM | {"tip_mass": 0.3, "damping_ratio": 0.02}
    result = craft(model="spin", rate=1e-4, hub=HEAVY, booms={"x1": boom})
    bending = [root for root in roots(result) if abs(root) > 1]
    assert len(bending) == 24
    assert [-root.real / abs(root) for root in bending] == pytest.approx([0.02] * 24, rel=1e-6)


def test_damping_leaves_the_papers_criteria_and_the_margin_as_they_were():
    plain, damped = (
        craft(model="spin", rate=2, hub=HUB, booms={"x3": UNIT_BOOM | {"damping_ratio": ratio}}) for ratio in (0, 0.01)
    )
    assert (plain.verdict, damped.verdict) == ("stable", "asymptotically-stable")
    assert (damped.criteria, damped.margin, damped.published) == (plain.criteria, plain.margin, plain.published)


@pytest.mark.parametrize(
    ("model", "inertia", "verdict"),
    [
        ("spin", [300, 300, 150], "unstable"),
        ("spin", [300, 300, 450], "stable"),
        ("orbit", [300, 200, 400], "unstable"),
    ],
)
def test_a_viscous_liquid_makes_the_energy_test_of_the_attitude_decide(model, inertia, verdict):
    tank = {"shape": "sphere", "radius": 0.5, "density": 1000, "fill": 0.5, "viscous": True}
    result = craft(model=model, rate=1e-3, hub={"mass": 500, "inertia": inertia}, tank=tank)
    assert (result.verdict, result.growth_rate) == (verdict, None if verdict == "unstable" else 0)
    assert {each.kind for each in result.criteria if each.group == "energy" and each.id != "drift"} == {
        "necessary-and-sufficient"
    }


@pytest.mark.parametrize("damping_ratio", [0, 0.01])
@pytest.mark.parametrize("line_density", [1e-9, 1e-20])
def test_a_massless_boom_is_a_spring_for_its_tip(line_density, damping_ratio):
    boom = UNIT_BOOM | {"line_density": line_density, "tip_mass": 2, "damping_ratio": damping_ratio}
    assert has_mode(craft(model="spin", rate=1e-4, hub=HEAVY, booms={"x1": boom}), (3 / 2) ** 0.5, 1e-6)
