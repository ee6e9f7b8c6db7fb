"""The linear equations of a steady motion, as `linearise` writes them."""

from collections.abc import Sequence

from msgspec import Struct

from stabcalc.numerics.arrays import Array


class StateSpace(Struct, frozen=True, kw_only=True):
    """x′ = A x + B u and y = C x + D u, in departures from the steady motion. Only a plant has B, C and D."""

    A: Array
    states: Sequence[str]
    B: Array | None = None
    C: Array | None = None
    D: Array | None = None
    inputs: Sequence[str] = ()
    outputs: Sequence[str] = ()
    notes: Sequence[str] = ()  # whatever a user of the matrices must know, such as what they leave out
