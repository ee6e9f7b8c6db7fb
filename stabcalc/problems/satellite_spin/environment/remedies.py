"""Changes that might give a disturbed satellite a stable motion."""

from collections.abc import Iterator

from stabcalc.model.remedies import Change, Proposal, rounded
from stabcalc.problems.satellite_spin.environment import analysis
from stabcalc.problems.satellite_spin.environment.analysis import EnvironmentCase
from stabcalc.problems.satellite_spin.environment.equations import SOURCES
from stabcalc.problems.satellite_spin.environment.summary import AXIS_NAMES, main_cause
from stabcalc.result import Verdict

_STRONGER = (1.1, 1.25, 1.5, 2.0)


def _scaled(case: EnvironmentCase, key: str, factors: tuple[float, ...], kept: int | None = None) -> Iterator[Change]:
    """The vector or number under this key times each factor, apart from its component along the nominal axis `kept`."""
    vector = [case.number(f"{key}.{i}") for i in range(3)]
    weights = [0, 0, 0] if kept is None else abs(case.parameters.basis[kept]).tolist()
    for factor in factors:
        if key in case.given and kept is None:
            yield Change({key: rounded(factor * case.number(key))})
        elif key not in case.given:
            scaled = [
                value if weight else rounded(factor * value) for value, weight in zip(vector, weights, strict=True)
            ]
            yield Change({key: scaled})


def propose(case: EnvironmentCase) -> Iterator[Proposal]:
    environment, response = case.parameters, case.assessment.detail
    if environment.follows_field:
        yield _scaled(case, "dipole", _STRONGER)
        return
    if case.assessment.test(analysis.NO_DRIFT).applies:
        if (name := AXIS_NAMES[int(environment.symmetry_axis)]) != "pitch":
            yield [Change({name: "free"}, f"set `{name}: free` if the {name} does not matter")]
        return
    cause = main_cause(case, int(response.excursion.by_axis.argmax()))
    share = float(response.reached) if case.assessment.outcome is Verdict.NO_EQUILIBRIUM else 1.0
    for key, source in SOURCES.items():
        if source.name == cause and environment.has(key) and key != "torque":
            yield _scaled(case, key, tuple(share * factor for factor in (0.5, 0.8, 0.25, 0.1)), source.holding)
