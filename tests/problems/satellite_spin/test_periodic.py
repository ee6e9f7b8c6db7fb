import numpy as np
import pytest
from scipy.integrate import solve_ivp

from benchmarks import designs
from benchmarks.checks import roots
from stabcalc import InputError, analyse
from stabcalc.engine import evaluate
from tests.examples import EXAMPLES
from tests.problems.satellite_spin.satellites import N, nadir, satellite


@pytest.mark.parametrize("alpha", [0.05, 0.6, 1.5, 2.8])
def test_a_slight_ellipse_forces_the_classical_libration(alpha):
    e, result = (
        1e-5,
        nadir(
            [4 + alpha * 4 / 3, 4, 4] if alpha < 1 else [0.2 + alpha * 4 / 3, 4, 0.2] if alpha > 2.7 else [3.5, 4, 1.5],
            1e-5,
        ),
    )
    assert result.quantities["pitch_amplitude"] == pytest.approx(2 * e / abs(alpha - 1), rel=1e-3)
    assert result.quantities["libration_amplitude"] == pytest.approx(2 * e * alpha / abs(alpha - 1), rel=1e-3)


def test_the_parametric_resonance_grows_at_three_eighths_of_the_eccentricity():
    result = nadir([100, 120, 90], 1e-6)
    assert result.verdict == "unstable"
    assert result.growth_rate == pytest.approx(3 / 8 * 1e-6 * N, rel=1e-3)


def test_the_forced_motion_folds_where_averaging_says_near_the_resonance():
    alpha = 1.01
    fold = (2 / 27) ** 0.5 * (alpha - 1) ** 1.5 / alpha**0.5
    inertia = [60 + 40 * alpha, 120, 60]
    assert nadir(inertia, 1.03 * fold).verdict == "no-equilibrium"
    assert nadir(inertia, 0.97 * fold).verdict != "no-equilibrium"


def test_at_exact_resonance_the_libration_is_the_cube_root_of_the_eccentricity():
    assert nadir([100, 120, 60], 1e-5).quantities["pitch_amplitude"] == pytest.approx((32e-5) ** (1 / 3) / 2, rel=1e-2)


@pytest.mark.parametrize("inertia", [[100, 100, 4], [100, 120, 100]])
def test_a_free_axis_stays_marginal_on_an_ellipse(inertia):
    assert nadir(inertia, 0.02).verdict == "marginal"


@pytest.mark.parametrize("seed", range(6))
def test_floquet_multipliers_are_those_of_the_nonlinear_motion(seed):
    solved = evaluate.solve(designs.load(designs.draw("nadir-ellipse", seed).mapping))
    if solved.result.verdict == "no-equilibrium":
        assert solved.result.eigenvalues == []
        return
    motion = solved.motion(False)

    def after_an_orbit(nudge):
        def rates(turns, scaled):
            return motion.period * np.array(motion.rates(0, list(scaled * motion.scale))) / motion.scale

        return solve_ivp(rates, (0, 1), motion.steady / motion.scale + nudge, "DOP853", rtol=1e-12, atol=1e-13).y[
            :9, -1
        ]

    assert after_an_orbit(0) == pytest.approx((motion.steady / motion.scale)[:9], abs=1e-6)
    monodromy = [(after_an_orbit(step) - after_an_orbit(-step)) / 2e-7 for step in 1e-7 * np.eye(12)[:9]]
    theirs = np.linalg.eigvals(np.array(monodromy))
    for multiplier in np.exp(roots(solved.result) * motion.period):
        assert np.abs(theirs - multiplier).min() < 1e-3 * max(abs(multiplier), 1)


def test_a_large_wheel_on_an_ellipse_is_still_resolved():
    assert nadir([120, 100, 40], 0.01, wheel=20).verdict == "linearly-stable"


@pytest.mark.parametrize("axial", [20, 40, 90, 99, 110, 150, 200])
def test_a_spinner_is_unstable_exactly_in_its_bands(axial):
    def spinner(spin):
        return satellite(model="spinner", inertia={"transverse": 100, "axial": axial}, spin=spin, orbit={"rate": N})

    bands = list(zip(*(spinner(0).quantities[f"unstable_spin_{end}"] for end in ("from", "to")), strict=True))
    for spin in [
        *np.linspace(-25 * N, 25 * N, 40),
        *(edge + side * 1e-6 * N for band in bands for edge in band for side in (-1, 1)),
    ]:
        assert (spinner(spin).verdict == "unstable") == any(low < spin < high for low, high in bands)
    assert spinner(0).survives_damping is None


def spinner(inertia, eccentricity=0, **keys):
    return satellite(model="spinner", inertia=inertia, orbit={"rate": N, "eccentricity": eccentricity}, **keys)


@pytest.mark.parametrize("inertia", [[100, 120, 180], [100, 120, 40], [100, 180, 120]])
def test_at_30_rpm_a_spinner_with_three_moments_is_a_free_one(inertia):
    on_orbit, free = spinner(inertia, spin="30 rpm"), satellite(inertia=inertia, spin="30 rpm")
    assert on_orbit.verdict == {"stable": "linearly-stable"}.get(free.verdict, free.verdict)
    assert on_orbit.growth_rate == pytest.approx(free.growth_rate, rel=1e-5)


@pytest.mark.parametrize("spin", [-5, -1, 0, 0.4, 2, 6])
def test_as_two_moments_meet_the_spinner_becomes_the_axisymmetric_one(spin):
    nearly, exactly = (spinner([100, 100 + excess, 150], spin=spin * N) for excess in (1e-5, 0))
    assert nearly.growth_rate == pytest.approx(exactly.growth_rate, abs=1e-6 * N)


def test_mercury_librates_as_radar_finds_and_as_the_pendulum_of_its_resonance_says():
    result, e, asymmetry = analyse(EXAMPLES["mercury"]), 0.2056, 2.03e-4
    assert result.verdict == "linearly-stable"
    assert np.degrees(result.quantities["libration_amplitude"]) * 3600 == pytest.approx(35.8, rel=0.04)  # and overtones
    strength = 7 * e / 2 - 123 * e**3 / 16 + 489 * e**5 / 128  # Cayley's coefficient of the 3:2 term
    assert result.quantities["libration_period"] / 86400 == pytest.approx(
        87.96935 / (3 * asymmetry * strength) ** 0.5, 1e-3
    )


def test_hyperion_cannot_keep_its_axis_on_the_normal():
    result = analyse(EXAMPLES["hyperion"])
    assert (result.verdict, {root.mode for root in result.eigenvalues if root.re > 0}) == ("unstable", {"tilt"})


def test_the_one_to_one_resonance_is_the_nadir_pointing_satellite():
    locked, pointing = spinner([90, 100, 120], 0.05, resonance="1:1"), nadir([100, 120, 90], 0.05)
    assert (locked.verdict, locked.growth_rate) == (pointing.verdict, pytest.approx(pointing.growth_rate))
    assert locked.quantities["libration_amplitude"] == pytest.approx(pointing.quantities["libration_amplitude"])


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"spin": 3 * N}, "spin: .*only in a resonance"),
        ({"resonance": "4:3"}, "resonance"),
        ({"resonance": 182}, "quotes|turns to"),
    ],
)
def test_a_rotation_that_does_not_repeat_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        spinner([100, 110, 150], 0.1, **keys)
