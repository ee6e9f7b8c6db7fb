"""Every later version gives the answers of each release and keeps its names. It may add fields and change words."""

import json

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from tests.release import record

ANSWERS, INTERFACES = (
    {release: json.loads((record.HERE / release / name).read_text()) for release in record.RELEASES}
    for name in ("answers.json", "interface.json")
)
DIGITS = 1e-6  # relative: well above what a processor or a solver's steps can change
ZERO = 1e-12  # a released number may be rounding where the true one is zero


def roots(eigenvalues):
    return np.array([complex(each["re"], each["im"]) for each in eigenvalues])


def spectrum_changes(released, now, path):
    """Their order is free. Real parts are held apart, for a faint growth is small beside its frequency."""
    old, new = roots(released), roots(now)
    if len(old) != len(new):
        return [f"{path}: there were {len(old)}, and are {len(new)}"]
    new = new[linear_sum_assignment(np.abs(old[:, None] - new))[1]]
    rounding = 1e-14 * np.abs(old).max(initial=0)
    same = np.isclose(new.real, old.real, DIGITS, rounding) & np.isclose(new.imag, old.imag, DIGITS, rounding)
    return [f"{path}: was {a}, and is {b}" for a, b in zip(old[~same], new[~same], strict=True)]


def changes(released, now, path=""):
    """Whatever `now` has lost or altered."""
    if path.endswith("eigenvalues"):
        return spectrum_changes(released, now, path)
    if isinstance(released, dict) and isinstance(now, dict):
        lost = [f"{path}.{key}: is gone" for key in released if key not in now]
        kept = (changes(released[key], now[key], f"{path}.{key}") for key in released if key in now)
        return lost + [change for each in kept for change in each]
    if isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        return [change for i, old in enumerate(released) for change in changes(old, now[i], f"{path}.{i}")]
    if isinstance(released, float) and isinstance(now, float | int):
        same = now == pytest.approx(released, rel=DIGITS, abs=ZERO if abs(released) < ZERO / 100 else 0)
    else:
        same = now == released and isinstance(now, bool) == isinstance(released, bool)
    return [] if same else [f"{path}: was {released}, and is {now}"]


def recorded(parts):
    return [(release, part) for release in record.RELEASES for part in parts if part in INTERFACES[release]]


@pytest.mark.parametrize(("release", "example"), [(r, name) for r in record.RELEASES for name in record.examples(r)])
def test_a_released_example_keeps_its_answer(release, example):
    assert changes(ANSWERS[release][example], record.answer(record.examples(release)[example])) == []


@pytest.mark.parametrize(("release", "part"), recorded(record.UNORDERED))
def test_no_released_name_is_lost(release, part):
    released, now = INTERFACES[release][part], record.UNORDERED[part](release)
    assert [(where, name) for where, names in released.items() for name in names if name not in now[where]] == []


@pytest.mark.parametrize(("release", "part"), recorded(record.ORDERED))
def test_new_columns_and_arguments_come_after_the_released_ones(release, part):
    released, now = INTERFACES[release][part], record.ORDERED[part](release)
    assert {where: now[where][: len(names)] for where, names in released.items()} == released


def test_the_comparison_allows_a_new_field_and_the_last_digits_but_nothing_else():
    released = {"margin": 0.5, "holds": True, "eigenvalues": [{"re": 1e-12, "im": 1.0}, {"re": 0.0, "im": 2.0}]}
    assert not changes(released, released | {"margin": 0.5 + 1e-9, "new": 1})
    assert not changes(released, released | {"eigenvalues": released["eigenvalues"][::-1]})
    no_growth = [{"re": 0.0, "im": 1.0}, {"re": 0.0, "im": 2.0}]
    for slip in ({"margin": 0.5001}, {"margin": None}, {"holds": 1}, {"eigenvalues": []}, {"eigenvalues": no_growth}):
        assert changes(released, released | slip)
    assert changes(released, {"margin": 0.5})
