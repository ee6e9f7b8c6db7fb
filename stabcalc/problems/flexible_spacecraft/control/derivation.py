"""The controller and the characteristic equation that `explain` shows."""

import numpy as np

from stabcalc.dynamics.feedback import Controller
from stabcalc.model.case import Case
from stabcalc.model.derivation import Derivation
from stabcalc.phrases import figure
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft import quantities as qs
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.axes import in_file_order
from stabcalc.problems.flexible_spacecraft.parameters import Craft

_GAINS = {"kp": "N m/rad", "kd": "N m s/rad", "ki": "N m/(rad s)"}


def _polynomial(coefficients: list[float]) -> str:
    terms = zip(coefficients[::-1], ("", " s", " s^2"), strict=False)
    return " + ".join(f"{figure(each, 5)}{power}".replace("1 s", "s", each == 1) for each, power in terms if each)


def derive(derivation: Derivation, case: Case[Craft, Detail], controller: Controller) -> None:
    derivation.assumptions += [
        "The sensor and the torques are on the hub, and neither has limits or noise.",
        "About each axis the torque is -c(s) times the angle, with c = (kp + kd s + ki/s) F(s) exp(-s tau).",
        *(
            f"F has the factor ({_polynomial(each.numerator.tolist())}) / ({_polynomial(each.denominator.tolist())})."
            for each in controller.filters
        ),
    ]
    for axis, moment in zip(AXES, np.asarray(case.readings[qs.INERTIA]), strict=True):
        if np.isfinite(moment):
            derivation.given(f"J_{axis}", moment, "kg m^2", f"whole moment about {axis}")
    for name, unit in _GAINS.items():
        for axis, gain in zip(AXES, in_file_order(case.parameters.axes, getattr(controller, name)), strict=True):
            derivation.given(f"{name}_{axis}", gain, unit, f"gain about {axis}")
    derivation.given("tau", controller.delay, "s", "delay, with half a step of any sampling")
    derivation.spectrum = (
        "The roots are those of det(Z(s) + diag c(s)), where Z is the 3 x 3 dynamic stiffness of the craft at its "
        "hub, with the modes that the hub cannot see. A delay gives infinitely many, and the rightmost are listed."
    )
    derivation.reasoning = (
        "The verdict comes from those roots, and the argument principle confirms that no unstable one is missing. A "
        "stable loop's margin is the least |1 + L|, where L is the gain around one axis with the other two closed."
    )
