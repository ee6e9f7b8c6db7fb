"""The top's criteria. `hanging` is shared with `vertical-top`."""

from msgspec import structs

from stabcalc.model.criteria import Rule
from stabcalc.problems.common import sleeping

_EQUATIONS = {"uniform": "5.3", "newtonian": "5.4", "exact": "5.2", "formula": "5.2"}
SLEEPING_SPIN = {
    field: structs.replace(sleeping.SLEEPING_SPIN, source=f"Beletskii ({number})")
    for field, number in _EQUATIONS.items()
}
DAMPING = Rule(
    id="damping",
    title="the field outweighs the spin's pull to lie down",
    source="energy minimum",
    kind="sufficient",
    unit="N m",
    scope="damping",
)
