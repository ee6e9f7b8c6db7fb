"""The problems, each loaded only when it is asked for."""

from collections.abc import Hashable
from functools import lru_cache
from importlib import import_module
from pkgutil import resolve_name
from typing import TYPE_CHECKING, cast

from stabcalc.model.declaration import Problem

if TYPE_CHECKING:
    from stabcalc.model.analysis import Analysis

PROBLEMS = {
    "satellite-spin": "A rigid satellite: spin, nadir pointing, air, tip-off.",
    "lagrange-top": "A symmetric top, asleep on its pivot.",
    "libration-drag": "A libration point or any particle in a turning frame.",
    "vertical-top": "Any heavy body turning steadily about the vertical.",
    "two-centre-orbit": "A circular orbit in an axisymmetric field.",
    "flexible-spacecraft": "A hub with booms, dampers, rotors and tanks.",
    "custom": "Your own Lagrangian, equations or matrices.",
}


def package(name: str) -> str:
    return f"stabcalc.problems.{name.replace('-', '_')}"


def load(name: str) -> Problem:
    problem: Problem = import_module(package(name)).PROBLEM
    return problem


@lru_cache(maxsize=256)
def analysis(problem: str, model: str, question: str = "", structure: Hashable = None) -> "Analysis[object, object]":
    """Return a model's functions. The engine hands each only what the others made, so it need not know their types."""
    declared = load(problem).models[model]
    if isinstance(name := declared.questions.get(question, declared.analysis), str):
        named = resolve_name(name)
        return cast("Analysis[object, object]", named(structure) if declared.structure else named)
    from stabcalc.model.generic import adapter

    return cast("Analysis[object, object]", adapter.analysis(name, declared.adjustable))
