"""The controller from a file's values."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.feedback import Controller, Filter
from stabcalc.numerics.arrays import Array, stack
from stabcalc.problems.flexible_spacecraft.axes import TurnedValues


class Control(Struct, frozen=True):
    """A controller whose kp and kd may still have to be multiplied by the craft's moments of inertia."""

    controller: Controller
    per_inertia: bool

    def on(self, moments: Array) -> Controller:
        if not self.per_inertia:
            return self.controller
        return structs.replace(self.controller, kp=self.controller.kp * moments, kd=self.controller.kd * moments)


def _filter(values: TurnedValues, key: str) -> Filter:
    w, one = values[f"{key}.frequency"], values.constant(1.0)
    if f"{key}.damping_ratio" not in values:
        return Filter(stack(0 * w, w), stack(one, w))
    width = 2 * values[f"{key}.damping_ratio"] * w
    is_notch = values.text(f"{key}.kind") == "notch"
    numerator = stack(one, width * values[f"{key}.depth"], w * w) if is_notch else stack(0 * w, 0 * w, w * w)
    return Filter(numerator, stack(one, width, w * w))


def read(values: TurnedValues) -> Control | None:
    """A craft at rest in space with no `control` has gains of zero. Any other craft without it has no loop."""
    if "control" not in values and values.text("model") != "inertial":
        return None
    hint = "Give the liquid as a `mass`, and its slosh as a `spring-damper` or an `arm`."
    values.refuse("tank" in values, "tank", "a centred tank has no equations of motion to close a loop around", hint)
    kp, kd = values.by_axis("control.kp"), values.by_axis("control.kd")
    if per_inertia := "control.bandwidth" in values:
        bandwidth = values.by_axis("control.bandwidth")
        kp, kd = bandwidth**2, 2 * values.by_axis("control.damping_ratio") * bandwidth
    controller = Controller(
        kp=kp,
        kd=kd,
        ki=values.by_axis("control.ki"),
        filters=tuple(_filter(values, f"control.filters.{i}") for i in values.names("control.filters")),
        # A zero-order hold lags by half its step (Franklin, Powell and Workman, Digital Control, 1998, sec. 3.2).
        delay=values.get("control.delay", 0.0) + 0.5 / values.get("control.sample_rate", np.inf),
    )
    return Control(controller, per_inertia)
