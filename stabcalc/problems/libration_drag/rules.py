"""The criteria. A few depend on the model, in their unit or in the paper's number for them."""

from functools import cache

from msgspec import Struct

from stabcalc.model.criteria import Rule
from stabcalc.result import Kind, Scope

THEOREM_2 = Rule(
    id="theorem-2",
    title="in a well, gamma is between -1/3 and 1",
    source="Ivanov, Theorem 2",
    kind="sufficient",
    scope="first-order",
)
CURVE = Rule(
    id="curve",
    title="in a well, gamma exceeds -1/2",
    source="Ivanov, after (5.13)",
    kind="sufficient",
    scope="first-order",
)
LEMMA = Rule(
    id="lemma",
    title="the slowest decay, over the strength, is positive",
    source="Ivanov (3.4)",
    kind="necessary-and-sufficient",
    scope="first-order",
)
PRESSURE = Rule(
    id="pressure",
    title="m1's gravity outweighs its light",
    source="the balance of forces",
    kind="necessary",
)
RADIATION_DRAG = Rule(
    id="radiation-drag",
    title="every mode decays under the light's drag",
    source="the spectrum",
    kind="necessary-and-sufficient",
)
DECAY = Rule(
    id="decay",
    title="every mode decays under this drag",
    source="the spectrum",
    kind="necessary-and-sufficient",
    measure="the slowest rate of decay, over the drag's strength",
)
NO_DIVERGENCE = Rule(
    id="no-divergence",
    title="no mode grows where the potential falls away",
    source="the spectrum",
    kind="necessary",
    measure="minus the square of the growth rate, on the scale of the fastest mode",
)
HALF_TURN = Rule(
    id="half-turn",
    title="the slow mode is clear of one swing in two orbits",
    source="Floquet multipliers",
    kind="necessary",
)
MODES_APART = Rule(
    id="modes-apart",
    title="the slow mode and the fast one have not merged",
    source="Floquet multipliers",
    kind="necessary",
)
NO_SADDLE = Rule(
    id="no-saddle",
    title="no mode grows from one orbit to the next",
    source="Floquet multipliers",
    kind="necessary",
)


class DegreeRules(Struct, frozen=True, kw_only=True):
    even_degree: Rule
    gyroscopic: Rule
    routh: Rule


class ParticleRules(Struct, frozen=True, kw_only=True):
    minimum: Rule
    exact: DegreeRules  # with no drag
    first_order: DegreeRules  # with a weak one
    theorem_1: Rule
    theorem_3: Rule
    theorem_3_printed: Rule
    corollary: Rule


def _degree_rules(unit: str, scope: Scope) -> DegreeRules:
    def necessary(id: str, title: str, source: str = "Ivanov, Proposition 2", unit: str = "") -> Rule:
        return Rule(id=id, title=title, source=source, kind="necessary", unit=unit, scope=scope)

    return DegreeRules(
        even_degree=necessary("even-hills", "the potential falls away in no direction, or in two", unit=unit),
        gyroscopic=necessary("gyroscopic", "the Coriolis force keeps two modes apart"),
        routh=necessary("routh", "the mass ratio is below Routh's limit", "Ivanov, section 4"),
    )


@cache
def rules_for(model: str) -> ParticleRules:
    unit, surface = "" if model == "three-body" else "1/s^2", model == "surface"
    prime = "′" if surface else ""
    decides: Kind = "necessary-and-sufficient"
    return ParticleRules(
        minimum=Rule(
            id="potential-well",
            title="the amended potential has a minimum",
            source="Ivanov, section 3",
            kind="sufficient",
            unit=unit,
        ),
        exact=_degree_rules(unit, "stability"),
        first_order=_degree_rules(unit, "first-order"),
        theorem_1=Rule(
            id="theorem-1",
            title="linear drag damps every neutral mode",
            source=f"Ivanov, Theorem 1{prime}",
            kind="sufficient",
            scope="first-order",
        ),
        theorem_3=Rule(
            id="theorem-3",
            title="this drag law damps both planar modes",
            source="Ivanov (5.7), corrected" if surface else "Ivanov (3.6)",
            kind=decides,
            unit=unit,
            scope="first-order",
        ),
        theorem_3_printed=Rule(
            id="theorem-3-printed",
            title="the same, in its misprinted form",
            source="Ivanov (5.7)" if surface else "Ivanov (4.2)",
            kind=decides,
            unit=unit,
            scope="as-printed",
        ),
        corollary=Rule(
            id="corollary",
            title="in a well, the paper allows gamma > -1",
            source=f"Ivanov, Theorem 3{prime}",
            kind="sufficient",
            scope="as-printed",
        ),
    )
