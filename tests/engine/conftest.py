"""A toy problem that can be made to lie, so that the engine's checks have something to catch."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest
from msgspec import Struct

from stabcalc.dynamics import spectra
from stabcalc.engine import registry
from stabcalc.errors import NotSolved
from stabcalc.inputs import keys as k
from stabcalc.model import outcomes
from stabcalc.model.analysis import Analysis
from stabcalc.model.assessment import Assessment
from stabcalc.model.criteria import Rule, exceeds
from stabcalc.model.declaration import Model, Problem
from stabcalc.model.quantities import Measure, Quantity
from stabcalc.model.remedies import Change, among, past
from stabcalc.model.summary import Summary

STIFF = Rule(id="stiff", title="the spring resists", source="Hooke", kind="necessary-and-sufficient")
PERIOD = Quantity("period", "Period", "s")


class Springs(Struct):
    seen: np.ndarray
    ignored: np.ndarray  # the model's own verdict overlooks this one


def assess(springs):
    gap = exceeds(springs.seen, 1.0)
    return Assessment(
        verdict=outcomes.decide(gap.margin),
        margin=gap.margin,
        damping_margin=gap.margin,
        eigenvalues=np.concatenate([spectra.pair(springs.seen - 1), spectra.pair(springs.ignored)], axis=-1),
        error_bound=1e-4,
        criteria=(STIFF.on(gap),),
        detail=None,
    )


def period(springs, outcome):
    if np.any(springs.seen == 13):
        raise NotSolved("is unlucky", "seen")
    return {PERIOD: 2 * np.pi / np.sqrt(springs.seen - 1)}


def propose(case):
    yield among("seen", [0.5, 0.9])  # neither works
    yield [Change({"no_such_key": 1.0}), Change({"seen": -1.0}), *past("seen", 1.0, +1)]


ANALYSIS = Analysis(
    read=lambda values: Springs(values["seen"], values["ignored"]),
    assess=assess,
    measures=[Measure((PERIOD,), period)],
    describe=lambda case: Summary(summary="The model's own words."),
    propose=propose,
    motion=None,
    derive=lambda derivation, case: derivation.criterion(
        STIFF, derivation.given("k", case.parameters.seen, "", "k"), 1
    ),
)
KEYS = k.Group("two springs", keys={"seen": k.Number("one", above=0), "ignored": k.Number("the other", default=1.0)})


@pytest.fixture(autouse=True)
def springs(monkeypatch):
    problem, load = Problem(models={"two": Model(KEYS, "seen: 2", analysis="springs:ANALYSIS")}), registry.load
    monkeypatch.setitem(sys.modules, "springs", SimpleNamespace(ANALYSIS=ANALYSIS))
    monkeypatch.setitem(registry.PROBLEMS, "springs", "Two springs.")
    monkeypatch.setattr(registry, "load", lambda name: problem if name == "springs" else load(name))
