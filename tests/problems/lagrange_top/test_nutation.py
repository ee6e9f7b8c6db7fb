import numpy as np
import pytest
from scipy.integrate import solve_ivp

from stabcalc import InputError
from tests.problems.lagrange_top.tops import CURTIS, TORQUE, A, C, lagrange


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
    values = lagrange(**CURTIS, spin=spin, release=release).quantities
    axis = np.array([np.sin(tilt), 0, np.cos(tilt)])
    velocity = np.array([tilt_rate * np.cos(tilt), precession * np.sin(tilt), -tilt_rate * np.sin(tilt)])

    def rates(t, state):  # the axis and the angular momentum, in space
        return [*np.cross(state[3:], state[:3]) / A, *np.cross(state[:3], [0, 0, -TORQUE])]

    start, period = [*axis, *(A * np.cross(axis, velocity) + C * spin * axis)], values["nutation_period"]
    path = solve_ivp(rates, (0, period), start, "DOP853", np.linspace(0, period, 40001), rtol=1e-13, atol=1e-16).y
    tilts = np.arctan2(np.hypot(path[0], path[1]), path[2])
    reach = values["tilt_max"] - values["tilt_min"]
    assert [tilts.min(), tilts.max()] == pytest.approx([values["tilt_min"], values["tilt_max"]], abs=2e-4 * reach)
    assert tilts[-1] == pytest.approx(tilt, abs=1e-7 * reach)
    if values["tilt_min"] > 0 and values["tilt_max"] < np.pi:
        assert np.unwrap(np.arctan2(path[1], path[0]))[-1] / period == pytest.approx(
            values["mean_precession"], rel=1e-6
        )


def test_steady_precession_keeps_its_tilt_and_its_rate():
    rate = min(np.roots([A * np.cos(1), -C * 100, TORQUE]))
    values = lagrange(**CURTIS, spin=100, release={"tilt": 1, "precession_rate": rate}).quantities
    assert [values["tilt_min"], values["tilt_max"], values["mean_precession"]] == pytest.approx([1, 1, rate])
    squared = (C * 100 / A) ** 2 - 4 * TORQUE * np.cos(1) / A + (rate * np.sin(1)) ** 2
    assert values["nutation_period"] == pytest.approx(2 * np.pi / squared**0.5, rel=1e-6)


def test_a_top_released_upright_stays_there():
    values = lagrange(**CURTIS, spin=100, release={"tilt": 0}).quantities
    assert (values["tilt_min"], values["tilt_max"]) == (0, 0)
    assert values["nutation_period"] == pytest.approx(
        2 * np.pi / (values["fast_precession"] - values["slow_precession"])
    )


@pytest.mark.parametrize(("tilt", "precession", "noted"), [(0, 0, True), (0.5, 3, False)])
def test_a_pass_through_the_vertical_is_noted(tilt, precession, noted):
    result = lagrange(**CURTIS, spin=105, release={"tilt": tilt, "tilt_rate": 4, "precession_rate": precession})
    assert any("passes through the vertical" in note for note in result.notes) == noted


def test_a_release_that_leaves_the_formulas_domain_is_refused():
    with pytest.raises(InputError, match=r"potential.*not defined"):
        lagrange(field="formula", inertia=[2, 2, 3], potential="u + sqrt(u - 0.5)", spin=0, release={"tilt": 0.3})
