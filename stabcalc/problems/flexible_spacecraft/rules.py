"""The criteria."""

import numpy as np
from msgspec import structs

from stabcalc.model.criteria import Inequality, Rule
from stabcalc.numerics.arrays import Numbers
from stabcalc.problems.flexible_spacecraft import AXES

# For a turn about each axis: its name, and the axes whose moments must be the greater and the lesser.
TILTS = {
    "orbit": {0: ("roll", 1, 2), 1: ("pitch", 0, 2), 2: ("yaw", 1, 0)},
    "spin": {0: ("tilt-x1", 2, 1), 1: ("tilt-x2", 2, 0)},
}
ATTITUDE = frozenset(name for tilts in TILTS.values() for name, _, _ in tilts.values())
# The pairs that the field can buckle, and the squared frequency that each must exceed, over Ω².
BUCKLING = {"orbit": {0: 3.0, 1: 3.0}, "spin": {2: 1.0}}
OF_ANY_PARTS = "the energy's second variation"

SPECTRUM = Rule(id="spectrum", title="no mode leaves the imaginary axis", source="hub and part modes", kind="necessary")
UPRIGHT = Rule(
    id="upright",
    title="it leans by less than 45 deg, past which this is not the motion that was drawn",
    source="the steady motion",
    kind="necessary",
    measure="45 deg over the lean, less one",
)
MEIROVITCH = Rule(
    id="meirovitch",
    title="Meirovitch's conditions, which leave out the booms' shortening",
    source="Rubanovskii (6.1)",
    kind="sufficient",
    unit="kg m^2",
    scope="as-printed",
)


def of_energy(id: str, title: str, unit: str, source: str = OF_ANY_PARTS) -> Rule:
    return Rule(id=id, title=title, source=source, kind="sufficient", unit=unit, scope="damping", group="energy")


def tilt(name: str, unit: str = "kg m^2", source: str = OF_ANY_PARTS) -> Rule:
    what = f"a tilt about {name[-2:]}" if name.startswith("tilt") else name
    return of_energy(name, f"{what} keeps its stiffness", unit, source)


def buckling(axis: int, source: str = OF_ANY_PARTS) -> Rule:
    title = f"the {AXES[axis]} booms' first frequency is above the field's"
    return of_energy(f"buckling-{AXES[axis]}", title, "rad/s", source)


def part(key: str, label: str) -> Rule:
    id = key.replace("parts.", "part-").replace("booms.", "buckling-")
    return of_energy(id, f"the field does not overcome {label}", "1/s^2")


def drift(source: str) -> Rule:
    return of_energy("drift", "the mass outweighs what can shift along the orbit normal", "kg", source)


TOGETHER = of_energy("drift", "the parts do not give way together", "")


def papers_version(rule: Rule, source: str) -> Rule:
    return structs.replace(rule, id=f"paper-{rule.id}", source=source, scope="stability", group="paper")


def with_viscous_liquid(rule: Rule) -> Rule:
    """It dissipates in any turning of the hub, so no attitude of more than least energy lasts (Rumyantsev)."""
    return structs.replace(rule, kind="necessary-and-sufficient") if rule.id in ATTITUDE else rule


def moment_inequality(value: Numbers, limit: Numbers, least_scale: Numbers) -> Inequality:
    """value > limit, as a share of the limit. A limit is infinite once a part that turns the hub has given way."""
    margin = np.where(np.isinf(limit), -1.0, (value - limit) / np.maximum(np.abs(limit), least_scale))
    return Inequality(value=value, limit=limit, margin=margin, sense=1)
