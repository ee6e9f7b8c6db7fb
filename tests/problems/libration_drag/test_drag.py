import mpmath
import numpy as np
import pytest

from benchmarks import designs
from benchmarks.checks import roots
from stabcalc import InputError, analyse

SPRING = {"model": "potential", "potential": "(1.09*(x - 1)^2 + 9.09*y^2 + z^2)/2", "rate": 0.3, "near": [1, 0, 0]}


def particle(**keys):
    return analyse(keys, "libration-drag")


def centrifuge(alpha, beta, square, **keys):
    formulas = {"surface": "x^2 + alpha*x^3 + beta*y^2", "potential": "z", "constants": {"alpha": alpha, "beta": beta}}
    return particle(model="surface", **formulas, rate=square**0.5, near=[(square - 2) / (3 * alpha), 0], **keys)


def test_the_earth_moon_l4_frequencies_and_periods():
    result = particle(system="earth-moon")
    assert roots(result).imag[::2] == pytest.approx([0.2982082, 0.9545009, 1], abs=1e-7)
    assert result.quantities["periods_days"] == pytest.approx([91.62, 28.62, 27.32], abs=0.01)


def test_the_collinear_points_of_the_earth_and_moon():
    places = [particle(system="earth-moon", point=point).quantities["equilibrium"][0] for point in ("L1", "L2", "L3")]
    assert places == pytest.approx([0.83691513, 1.15568217, -1.00506265], abs=1e-8)


@pytest.mark.parametrize("ratio", [1e-20, 1e-12, 1e-7])
def test_a_tiny_mass_ratio_gives_the_known_limits_and_is_not_marginal(ratio):
    slow, far, near = (particle(mass_ratio=ratio, point=point) for point in ("L4", "L3", "L1"))
    assert (slow.verdict, far.verdict, near.verdict) == ("linearly-stable", "unstable", "unstable")
    assert slow.eigenvalues[0].im == pytest.approx((27 * ratio / 4) ** 0.5, rel=1e-5)
    assert far.growth_rate == pytest.approx((21 * ratio / 8) ** 0.5, rel=1e-5)
    assert near.growth_rate == pytest.approx((1 + 2 * 7**0.5) ** 0.5, rel=5e-3)


@pytest.mark.parametrize(("point", "twin"), [("L1", "L1"), ("L2", "L3"), ("L3", "L2"), ("L4", "L5")])
def test_swapping_the_masses_turns_the_picture_half_round(point, twin):
    drag = {"strength": 1e-3, "gamma": 0.2}
    swapped, usual = particle(masses=[1, 50], point=point, drag=drag), particle(masses=[50, 1], point=twin, drag=drag)
    assert swapped.quantities["equilibrium"] == pytest.approx(-np.array(usual.quantities["equilibrium"]))
    assert swapped.growth_rate == pytest.approx(usual.growth_rate)


@pytest.mark.parametrize("ratio", [1e-12, 9.54e-4, 0.01215, 0.038])
def test_the_range_of_gamma_is_the_corrected_inequality(ratio):
    m = ratio * (1 - ratio)
    root, skew = ((1 - 27 * m) / 4) ** 0.5, 3 * (2 - 5 * m) / (4 * (1 - m))
    found = particle(mass_ratio=ratio).quantities
    assert [found["gamma_min"], found["gamma_max"]] == pytest.approx(
        [-root / (root + skew), root / (skew - root)], rel=1e-9
    )


@pytest.mark.parametrize("point", ["L1", "L4", "L5"])
@pytest.mark.parametrize(
    ("ratio", "strength"),
    [(0.01215, 1e-14), (0.01215, 1e-9), (0.01215, 4e-3), (3e-6, 1e-14), (3e-6, 1e-6), (0.0385208965, 9e-9)],
)
@pytest.mark.parametrize("gamma", [-0.3, 0.5])
def test_the_spectrum_with_drag_matches_sixty_digits(point, ratio, strength, gamma):
    result = particle(mass_ratio=ratio, point=point, drag={"strength": strength, "gamma": gamma})
    with mpmath.workdps(60):
        mu = mpmath.mpf(ratio)

        def force(x, y, u, v, drag, wind):
            a, b = (1 - mu) / mpmath.hypot(x + mu, y) ** 3, mu / mpmath.hypot(x - 1 + mu, y) ** 3
            drag *= (mpmath.hypot(u - y, v + x) / wind) ** (2 * gamma)
            return x + 2 * v - a * (x + mu) - b * (x - 1 + mu) - drag * (u - y), y - 2 * u - (a + b) * y - drag * (
                v + x
            )

        guess = result.quantities["equilibrium"][:2]
        drag_free = mpmath.findroot(
            lambda x, y: force(x, y, 0, 0, 0, 1), particle(mass_ratio=ratio, point=point).quantities["equilibrium"][:2]
        )
        place = mpmath.findroot(lambda x, y: force(x, y, 0, 0, strength, mpmath.norm(drag_free)), guess)
        jacobian = mpmath.jacobian(lambda *s: (*s[2:], *force(*s, strength, mpmath.norm(drag_free))), [*place, 0, 0])
        exact, shift = [complex(root) for root in mpmath.eig(jacobian)[0]], [float(part) for part in place - drag_free]
    for root in exact:
        ours = min(roots(result), key=lambda candidate: abs(candidate - root) + abs(candidate.real / root.real - 1))
        assert (ours.real, ours.imag) == pytest.approx((root.real, root.imag), rel=1e-6, abs=1e-30)
    assert result.quantities["shift"][:2] == pytest.approx(shift, abs=1e-6 * np.abs(shift).max())


@pytest.mark.parametrize("ratio", [1e-3, 1e-9])
def test_l4_is_swept_away_near_0_7265_of_the_mass_ratio(ratio):
    assert particle(mass_ratio=ratio, drag={"strength": 0.7264 * ratio}).verdict == "asymptotically-stable"
    gone = particle(mass_ratio=ratio, drag={"strength": 0.7267 * ratio})
    assert (gone.verdict, gone.margin, gone.eigenvalues) == ("no-equilibrium", None, [])
    assert particle(mass_ratio=ratio, drag={"strength": 0.9}).verdict == "no-equilibrium"


def test_a_strong_drag_can_outrun_first_order_theory_and_a_note_says_so():
    result = particle(mass_ratio=0.01215, drag={"strength": 1e-3, "gamma": 0.39})
    assert (result.verdict, result.published.agrees) == ("asymptotically-stable", False)
    assert "too strong" in result.notes[0]


def test_the_printed_corollary_calls_a_growing_mode_stable():
    result = particle(**SPRING, drag={"strength": 1e-3, "gamma": -0.8})
    assert (result.verdict, result.published.verdict) == ("unstable", "asymptotically-stable")
    assert result.growth_rate == pytest.approx(2.79e-4, rel=1e-3)


@pytest.mark.parametrize("label", ["three-body", "drag-potential", "drag-surface", "drag-curve"])
def test_the_corrected_theorems_decide_a_faint_drag(label):
    decided = 0
    for seed in range(60):
        mapping = designs.draw(label, seed).mapping
        strength = 1e-9 * mapping.get("rate", mapping.get("mass_ratio"))
        result = analyse(mapping | {"drag": {"strength": strength, "gamma": seed / 20 - 1.52}})
        for criterion in (each for each in result.criteria if each.scope == "first-order"):
            if "sufficient" in criterion.kind and criterion.holds:
                assert result.verdict == "asymptotically-stable"
            if "necessary" in criterion.kind and not criterion.holds:
                assert result.verdict == "unstable"
            decided += criterion.kind == "necessary-and-sufficient"
    assert decided > 10


def test_the_centrifuge_shifts_as_the_paper_says():
    result = centrifuge(1, 2, 2.89, drag={"strength": 1e-9, "exponent": 2})
    assert result.verdict == "asymptotically-stable"
    assert result.quantities["shift"][1] == pytest.approx(1e-9 * 1.7 * 0.89 / (3 * (2.89 - 4)), rel=1e-6)


def test_a_steep_centrifuge_grows_although_it_meets_the_printed_condition():
    assert centrifuge(0.1, 0.3, 1.2).growth_rate == pytest.approx(0.4054, abs=1e-4)


def test_a_bead_on_a_hoop_swings_at_the_textbook_frequency():
    hoop = {"y": "0", "z": "-sqrt(1 - x^2)"}
    result = particle(model="curve", curve=hoop, potential="z", rate=2, near=[0.95])
    assert result.verdict == "stable"
    assert result.eigenvalues[0].im == pytest.approx(2 * (1 - 1 / 16) ** 0.5)


def test_the_three_body_problem_as_a_formula_gives_the_built_in_answer():
    drag, potential = {"strength": 1e-4, "gamma": 0.3}, "-(1-m)/sqrt((x+m)^2+y^2+z^2) - m/sqrt((x-1+m)^2+y^2+z^2)"
    written = particle(
        model="potential", potential=potential, constants={"m": 0.01}, rate=1, near=[0.49, 0.87, 0], drag=drag
    )
    assert roots(written) == pytest.approx(roots(particle(mass_ratio=0.01, drag=drag)), rel=1e-9)


def test_on_the_axis_only_linear_drag_is_defined():
    bowl = {"model": "potential", "potential": "(x^2 + y^2 + z^2)/2", "rate": 2, "near": [0.1, 0.2, 0.3]}
    assert particle(**bowl, drag={"strength": 1e-14}).growth_rate == pytest.approx(-5e-15)
    with pytest.raises(InputError, match=r"drag.exponent.*linear"):
        particle(**bowl, drag={"strength": 1e-3, "exponent": 2})


@pytest.mark.parametrize("potential", ["x^3 + y^2 + z^2", "x^4 + y^2 + z^2", "y^2 + z^2", "0"])
def test_a_flat_direction_is_marginal(potential):
    assert particle(model="potential", potential=potential, rate=0, near=[0.3, 0.1, 0.1]).verdict == "marginal"


def test_a_ring_of_equilibria_in_a_wind_is_undecided():
    kepler = {"model": "potential", "potential": "-1/sqrt(x^2 + y^2 + z^2)", "rate": 1, "near": [1.1, 0, 0]}
    assert particle(**kepler).verdict == "marginal"
    assert particle(**kepler, drag={"strength": 1e-3}).verdict == "undecided"


@pytest.mark.parametrize("potential", ["z", "exp(x) + y^2 + z^2", "-1/sqrt(x^2 + y^2 + z^2)", "sqrt(-1 - x^2)"])
def test_an_equilibrium_that_cannot_be_found_is_said_to_be_so(potential):
    with pytest.raises(InputError, match="near: no equilibrium could be found"):
        particle(model="potential", potential=potential, rate=0, near=[1, 0.5, 0])
