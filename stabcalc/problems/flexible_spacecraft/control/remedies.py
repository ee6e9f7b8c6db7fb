"""Changes to the controller that might stabilise the loop: other gains, less delay, or a notch on the growing mode."""

from collections.abc import Iterator

import numpy as np

from stabcalc.model.case import Case
from stabcalc.model.remedies import Change, Proposal, among, rounded
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.control import modes
from stabcalc.problems.flexible_spacecraft.control.summary import hertz
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.result import Setting, Verdict

_Case = Case[Craft, Detail]
_NOTCHES = ((0.5, 0.05), (0.7, 0.01), (0.25, 0.1))  # damping ratios and depths
_MANY_PARTS = 40  # with more, each trial is slow, and only the first variant of each proposal is tried


def _scaled(case: _Case, factors: dict[str, float]) -> dict[str, Setting]:
    """Multiply some of the controller's keys, whether each is one number or one for each axis."""
    settings: dict[str, Setting] = {}
    for name, factor in factors.items():
        key = f"control.{name}"
        if case.number(key):
            settings[key] = rounded(case.number(key) * factor)
        elif any(each := [case.number(f"{key}.{i}") for i in range(3)]):
            settings[key] = [rounded(value * factor) for value in each]
    return settings


def _notches(case: _Case, frequency: float) -> Proposal:
    control = case.parameters.control
    assert control
    key = f"control.filters.{len(control.controller.filters)}"
    for width, depth in _NOTCHES:
        settings: dict[str, Setting] = {
            "kind": "notch",
            "frequency": hertz(frequency),
            "damping_ratio": width,
            "depth": depth,
        }
        yield Change({f"{key}.{name}": value for name, value in settings.items()})


def _proposals(case: _Case) -> Iterator[Proposal]:
    solution, roots = case.assessment.detail.solution, case.assessment.eigenvalues
    assert solution
    if case.assessment.outcome is not Verdict.UNSTABLE or not any(key.startswith("control.") for key in case.given):
        return
    root = complex(roots[np.nanargmax(roots.real)])
    # Scaling the bandwidth by f scales kp, kd and ki by f², f and f³, and keeps the shape of the rigid loop.
    factors = (0.71, 0.5, 0.25, 0.1) if root.imag else (1.41, 2, 4, 10)
    yield [Change(_scaled(case, {"bandwidth": f, "kp": f**2, "kd": f, "ki": f**3})) for f in factors]
    if root.imag:
        yield among(
            "control.delay", [case.number("control.delay") * f for f in (0.5, 0.25) if case.number("control.delay")]
        )
        yield among(
            "control.sample_rate",
            [case.number("control.sample_rate") * f for f in (2, 4) if case.number("control.sample_rate")],
        )
        if modes.named(solution, np.array([root]))[0].is_flexible:
            yield _notches(case, abs(root.imag))
        else:
            yield [Change(settings) for f in (2, 4) if (settings := _scaled(case, {"kd": f, "damping_ratio": f}))]
            yield [Change(settings) for f in (0.5, 0.1) if (settings := _scaled(case, {"ki": f}))]


def propose(case: _Case) -> Iterator[Proposal]:
    for proposal in _proposals(case):
        yield list(proposal)[: 1 if len(case.parameters.parts) > _MANY_PARTS else None]
