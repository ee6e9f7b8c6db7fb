"""Verification of advice: each change that a model proposes is assessed as a design of its own.

A remedy keeps the same steady motion, leaves a useful margin, and meets the file's requirement. The sentence offers
it only if it is also modest.
"""

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
from msgspec import Struct

from stabcalc.engine import surveys
from stabcalc.engine.design import Design
from stabcalc.engine.surveys import Survey
from stabcalc.errors import InputError
from stabcalc.inputs.units import ANY
from stabcalc.inputs.values import Values
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.model.remedies import Change, Proposal, rounded
from stabcalc.numerics.arrays import norm, take
from stabcalc.phrases import exactly
from stabcalc.result import Remedy, Setting, ShownUnit, Verdict

MOST_REMEDIES = 3
USEFUL_MARGIN = 0.005
MODEST_FACTOR = 2.0
_IN_THE_SENTENCE = 2
_MOST_LEAN = math.radians(15)
_MOST_SHIFT = 0.25  # of the steady motion's position, on its scale of order one
_NATURAL_INERTIA = 1e16  # kg m², that of an asteroid a few hundred metres across. Nobody designs such a body
# How many variants of each proposal go in each round. The first usually works, and a batch is cheaper than a round.
_ROUNDS = (1, 3, 8, 20)
_INERTIA_KEY = re.compile(r"(?P<inertia>(?:.*\.)?inertia)(?:\.(?P<part>\w+))?(?:\.\d)?")
_MOMENTS = {"0": 0, "1": 1, "2": 2, "transverse": 0, "axial": 2}


class VerifiedRemedy(Struct, frozen=True):
    """A change that was tried and works."""

    change: Change
    remedy: Remedy


class Failing(Struct, frozen=True):
    """A design that is not stable, and the changes that its model proposes."""

    design: Design
    assessment: Assessment[object]
    proposals: Iterable[Proposal]


def _unit(design: Design, key: str) -> ShownUnit:
    """Return the unit in which the file writes this key, or else its unit for such a quantity, or else SI."""
    if _INERTIA_KEY.fullmatch(key):
        return design.units.get("kg m^2", ShownUnit("kg m^2", 1.0))
    if typed := design.fields.typed_unit(key):
        return ShownUnit(typed.text, typed.factor)
    declared = design.fields.numbers.get(key)
    si = declared.unit if declared and declared.unit != ANY else ""
    return ShownUnit(si, 1.0) if key in design.fields.lines else design.units.get(si, ShownUnit(si, 1.0))


def _in_round_numbers(design: Design, key: str, value: Setting) -> Setting:
    """Round a value in the file's own unit, to as many digits as it has in SI."""
    if isinstance(value, list):
        return [_round_in(_unit(design, key), each) for each in value]
    return _round_in(_unit(design, key), value) if isinstance(value, float) else value


def _round_in(unit: ShownUnit, value: float) -> float:
    digits = next((digits for digits in range(3, 7) if rounded(value, digits) == value), 4)
    return rounded(value / unit.size, digits) * unit.size


def _present_values(design: Design, key: str) -> list[float]:
    """Return the file's values for a key. A moment of inertia is read from whichever form the file uses."""
    if moment := _INERTIA_KEY.fullmatch(key):
        moments = Values(design.fields.values, 1).tensor(moment["inertia"])[0].diagonal().tolist()
        return [moments[_MOMENTS[moment["part"]]]] if moment["part"] else list(moments)
    return [design.nominal(key) if key in design.fields.values else 0.0]


def _is_modest(design: Design, key: str, value: Setting) -> bool:
    if not isinstance(value, float | list):
        return True
    pairs = zip(_present_values(design, key), value if isinstance(value, list) else [value], strict=True)
    slack = MODEST_FACTOR * (1 + 1e-9)
    return all(old != 0 and 1 / slack <= new / old <= slack for old, new in pairs)


def _variants(design: Design, changes: Iterable[Change]) -> Iterator[tuple[Change, Design]]:
    """Yield each change in round numbers, with its design. Large changes of an inertia are left out."""
    for change in changes:
        settings = {key: _in_round_numbers(design, key, value) for key, value in change.settings.items()}
        if all(_is_modest(design, key, value) for key, value in settings.items() if _INERTIA_KEY.fullmatch(key)):
            try:
                yield Change(settings, change.phrase), design.changed(settings)
            except InputError:  # `--set` would refuse it
                continue


def _is_natural(design: Design) -> bool:
    given = any(key.startswith("inertia.") for key in design.fields.numbers)
    return given and min(_present_values(design, "inertia")) > _NATURAL_INERTIA


def _same_branch(design: Design, changed: Design) -> bool:
    if design.analysis.started_from is None:
        return True
    from stabcalc.engine import following  # which a model with closed forms need not load

    return following.keeps_its_branch(design, changed)


def _works(failing: Failing, changed: Design, trial: Survey) -> bool:
    design, position = failing.design, failing.assessment.position
    if not codes.is_stable(trial.outcome) or not trial.margin >= USEFUL_MARGIN:
        return False
    if any(trial.quantities[name] > _MOST_LEAN for name in design.analysis.leans):
        return False
    exists = failing.assessment.outcome is not Verdict.NO_EQUILIBRIUM
    if position is not None and exists and norm(trial.position[: len(position)] - position) > _MOST_SHIFT:
        return False
    requirement = design.requirement()
    return (requirement is None or bool(requirement.passes(trial.standing()))) and _same_branch(design, changed)


def _verified(design: Design, change: Change, trial: Survey) -> VerifiedRemedy:
    modest = all(_is_modest(design, key, value) for key, value in change.settings.items())
    options = [f"{key}={_amount(design, key, value)}" for key, value in change.settings.items()]
    verdict = codes.VERDICTS[int(trial.outcome)]
    return VerifiedRemedy(change, Remedy(dict(change.settings), verdict, float(trial.margin), modest, options))


def verify(designs: Sequence[Failing]) -> list[list[VerifiedRemedy]]:
    """For each design, return the first variant of each proposal that works, with the modest ones first."""
    waiting = {
        (i, rank): _variants(failing.design, proposal)
        for i, failing in enumerate(designs)
        for rank, proposal in enumerate(failing.proposals)
        if not _is_natural(failing.design)
    }
    names = {name for i, _ in waiting for name in (*designs[i].design.limits, *designs[i].design.analysis.leans)}
    verified: list[dict[int, VerifiedRemedy]] = [{} for _ in designs]
    for count in _ROUNDS:
        trials = [(place, *variant) for place, variants in waiting.items() for variant in islice(variants, count)]
        survey = surveys.survey_each([design for _, _, design in trials], names)
        for row in np.flatnonzero(codes.is_stable(survey.outcome)):
            ((i, rank), change, changed), trial = trials[row], take(survey, row)
            if rank not in verified[i] and _works(designs[i], changed, trial):
                verified[i][rank] = _verified(designs[i].design, change, trial)
        waiting = {
            (i, rank): rest
            for (i, rank), rest in waiting.items()
            if rank not in verified[i] and len(verified[i]) < MOST_REMEDIES
        }
    return [_best([each[rank] for rank in sorted(each)]) for each in verified]


def _best(remedies: Sequence[VerifiedRemedy]) -> list[VerifiedRemedy]:
    distinct = {repr(each.change.settings): each for each in remedies}.values()
    return sorted(distinct, key=lambda each: not each.remedy.modest)[:MOST_REMEDIES]


def _amount(design: Design, key: str, value: Setting) -> str:
    if not isinstance(value, float | list):
        return value if isinstance(value, str) else json.dumps(value)
    unit = _unit(design, key)
    numbers = [exactly(rounded(each / unit.size, 12)) for each in (value if isinstance(value, list) else [value])]
    written = f"[{', '.join(numbers)}]" if isinstance(value, list) else numbers[0]
    return f"{written} {unit.name}".rstrip()


def _phrase(design: Design, change: Change) -> str:
    phrase = change.phrase or f"set {' and '.join(f'{key} to <{key}>' for key in change.settings)}"
    return re.sub(r"<([\w.]+)>", lambda slot: _amount(design, slot[1], change.settings[slot[1]]), phrase)


def advice(design: Design, remedies: Sequence[VerifiedRemedy]) -> str:
    """Write a sentence that offers the first modest remedies, and claims only the weaker of their verdicts."""
    offered = [each for each in remedies if each.remedy.modest][:_IN_THE_SENTENCE]
    if not offered:
        return ""
    proved = all(each.remedy.verdict is not Verdict.LINEARLY_STABLE for each in offered)
    phrases = [_phrase(design, each.change) for each in offered]
    ways = ("; or " if any(", " in phrase for phrase in phrases) else ", or ").join(phrases)
    return f"To make it {'stable' if proved else 'linearly stable'}, {ways}."
