import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import mathieu_a, mathieu_b

from stabcalc.dynamics import floquet


def mathieu(t, a, q):
    return floquet.matrices((0, 0.5), (q * np.cos(t) - a / 2, 0))


def turning(t, first, second, e):
    """x″ − 2y′ = first x/(1 + e cos t) and y″ + 2x′ = second y/(1 + e cos t), in (x, y′ + x, x′ − y, −y)."""
    a, b = first / (1 + e * np.cos(t)), second / (1 + e * np.cos(t))
    return floquet.matrices((0, 0, 1, -1), (0, 0, -1, 1 - b), (a - 1, 1, 0, 0), (1, -1, 0, 0))


def danby(mu, e):
    split = 1.5 * np.sqrt(1 - 3 * mu * (1 - mu))
    return floquet.solve(turning, 1.5 + split, 1.5 - split, e, freedoms=2, fastest=1.0)


def oscillators(t, first, second, coupling):
    """Two of these signed frequencies, with a coupling that pulses."""
    k = coupling * np.cos(t)
    return floquet.matrices((0, 0, first, 0), (0, 0, 0, second), (-first, k, 0, 0), (k, -second, 0, 0))


def coupled(first, second, coupling, **options):
    return floquet.solve(oscillators, first, second, coupling, freedoms=2, fastest=1.0, **options)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_mathieus_equation_is_unstable_between_its_characteristic_values(order):
    low, high = mathieu_b(order, 1), mathieu_a(order, 1)
    a = np.array([low - 1e-8, low + 1e-8, high - 1e-8, high + 1e-8])
    found = floquet.solve(mathieu, a, 1.0, freedoms=1, fastest=1.0)
    assert np.sign(found.margin).tolist() == [1, -1, -1, 1]
    assert np.sign(found.windings[:, 0] - order).tolist() == [-1, 0, 0, 1]


@pytest.mark.parametrize(
    "parameters", [(2.97, 0.03, 0.05), (2.93, 0.07, 0.2), (2.8, 0.2, 0.1), (2.99, 0.01, 0.9), (7.4, -2.2, 0.3)]
)
def test_the_multipliers_are_those_of_a_direct_integration(parameters):
    def rates(t, y):
        return (turning(t, *parameters) @ y.reshape(4, 4)).ravel()

    end = solve_ivp(rates, (0, 2 * np.pi), np.eye(4).ravel(), "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    direct = np.linalg.eigvals(end.reshape(4, 4))
    ours = floquet.solve(turning, *parameters, freedoms=2, fastest=1.0).multipliers
    assert np.abs(ours[:, None] - direct).min(axis=0).max() < 1e-8 * np.abs(direct).max()


def test_danbys_wedge_is_resolved_at_an_eccentricity_of_one_in_ten_thousand():
    centre, half_width = 0.5 - 2**0.5 / 3, 1e-4 * (11 / 3456) ** 0.5
    found = danby(centre + half_width * np.array([-1.01, -0.99, 0.99, 1.01]), 1e-4)
    assert np.sign(found.margin).tolist() == [1, -1, -1, 1]
    assert (found.exponents.real > found.error_bound).any(axis=-1).tolist() == [False, True, True, False]


def test_constant_frequencies_come_back_unreduced_but_for_whole_turns_traded():
    first, second = np.random.default_rng(0).uniform(-40, 40, (2, 40))
    found = coupled(first, second, 0.0)
    assert found.frequencies.sum(axis=-1) == pytest.approx(first + second, abs=1e-9)
    assert np.sort(found.frequencies % 1) == pytest.approx(np.sort(np.stack([first, second], -1) % 1), abs=1e-9)


def test_only_modes_of_opposite_krein_sign_leave_the_circle_when_they_meet():
    assert coupled(1.3, 0.3, 0.0).margin == pytest.approx(0.4)
    assert coupled(1.3, 0.3, 1e-3).margin == pytest.approx(0.4, abs=1e-2)
    assert coupled(1.3, -0.3, 0.0).margin == 0
    assert coupled(1.3, -0.3, 1e-6).exponents.real.max() == pytest.approx(2 * np.pi * 1e-6 / 4, rel=1e-4)


@pytest.mark.parametrize("second", [0.3, -0.3, 0.97])
def test_windings_are_continuous_through_bands_and_whole_inside_them(second):
    found = coupled(np.linspace(-2.2, 2.2, 1200), second, 0.25)
    assert np.abs(np.diff(found.windings, axis=0)).max() < 0.1
    whole = (found.windings == np.round(found.windings)).any(axis=-1)
    assert whole.any()
    assert (whole == (found.margin <= 0)).all()


def test_a_known_symmetry_gives_multipliers_of_exactly_one():
    found = floquet.solve(turning, 3.0, 0.0, 0.3, freedoms=2, fastest=1.0, neutral=True)
    assert found.exponents[:2].tolist() == [0, 0]
    assert found.margin == 0


def test_growth_beyond_the_range_of_floats_is_still_measured():
    found = floquet.solve(mathieu, -4e5, 0.0, freedoms=1, fastest=300.0)
    assert found.exponents.real.max() == pytest.approx(np.pi * 4e5**0.5, rel=1e-9)


def test_a_design_has_the_same_answer_in_any_batch():
    mu, e = np.array([0.01, np.nan, 0.03, 0.045]), np.array([0.01, 0.1, 0.95, 0.3])
    together = danby(mu, e)
    assert together.failed.tolist() == [False, True, False, False]
    for i in (0, 2, 3):
        assert danby(mu[i], e[i]).exponents.tolist() == together.exponents[i].tolist()
