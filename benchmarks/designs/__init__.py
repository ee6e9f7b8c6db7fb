"""Seeded random designs for every model, over ten decades of mass, length and time.

Each module here has two tables, by label:

- `MODELS`: the problem, the keys that choose the model, and a function from `Dice` to a `Draw` of the rest.
- `AWKWARD`: a list of more such functions, for the designs that chance never draws: equal moments, exact zeros,
  stiffnesses far apart, ties, a point on a boundary. They are taken in turn.
"""

import numpy as np

from benchmarks.designs import custom, environment, flexible, libration, orbits, periodic, satellite, tops
from benchmarks.designs.dice import Dice as Dice
from stabcalc.engine import design, surveys
from stabcalc.inputs import tree
from stabcalc.model import outcomes as codes

_MODULES = (satellite, periodic, environment, tops, libration, orbits, flexible, custom)
MODELS = {label: model for module in _MODULES for label, model in module.MODELS.items()}
AWKWARD = {label: makers for module in _MODULES for label, makers in module.AWKWARD.items()}


def draw(label, seed, awkward=False):
    problem, choice, make = MODELS[label]
    if awkward:
        make = AWKWARD[label][seed % len(AWKWARD[label])]
    drawn = make(Dice([seed, *label.encode()]))
    drawn.mapping = {"problem": problem, **choice, **drawn.mapping}
    return drawn


def load(mapping, *varied):
    return design.load(tree.Document("<drawn>", tree.from_python(mapping)), varied=varied)


def near_a_boundary(drawn, seed):
    """The design moved to between 1e-6 and 3e-2 of its range from a change of verdict, or None if there is none."""
    varied, dice = load(drawn.mapping, drawn.key), Dice(seed)
    low, high = drawn.low, drawn.high
    for _ in range(8):
        x = np.linspace(low, high, 8)
        outcomes = surveys.survey(varied, {drawn.key: x}).outcome
        changes = np.flatnonzero((np.diff(outcomes) != 0) & (np.maximum(outcomes[1:], outcomes[:-1]) < codes.INVALID))
        if not len(changes):
            return None
        low, high = x[dice.pick(*changes) :][:2]
    value = low + dice.pick(-1, 1) * dice.log(1e-6, 3e-2) * (drawn.high - drawn.low)
    return varied.at({drawn.key: float(value)}) if drawn.low <= value <= drawn.high else None


def sample(label, seed):
    """Every other design is near a boundary, where the model has one in reach."""
    drawn = draw(label, seed)
    near = near_a_boundary(drawn, seed) if seed % 2 else None
    return near or load(drawn.mapping), near is not None
