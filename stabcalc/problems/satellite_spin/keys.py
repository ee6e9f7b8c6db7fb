"""The keys that every satellite has."""

from stabcalc.inputs import keys as k
from stabcalc.problems.common.keys import axes


def body(*, spinning: bool) -> dict[str, k.Key]:
    return {
        "inertia": k.Inertia("moments about body x, y, z, or the 3 x 3 tensor", tensor=True),
        "products": k.PRODUCTS,
        "axes": axes(spinning=spinning),
    }
