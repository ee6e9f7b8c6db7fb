"""One design with all its numbers: the summary, the remedies, the motion and the derivation start from it."""

from collections.abc import Mapping
from typing import Generic, SupportsFloat, TypeVar, cast

from msgspec import Struct

from stabcalc import phrases
from stabcalc.model.assessment import Assessment, D_co
from stabcalc.model.quantities import Readings
from stabcalc.result import ShownUnit

P_co = TypeVar("P_co", covariant=True)


class Case(Struct, Generic[P_co, D_co], frozen=True, kw_only=True):
    """Its arrays have no batch axis."""

    parameters: P_co
    assessment: Assessment[D_co]
    readings: Readings
    given: Mapping[str, object]  # the file's dotted keys and their SI values, with the defaults
    units: Mapping[str, ShownUnit]  # the file's own, by the SI unit that each stands for

    def number(self, key: str) -> float:
        """A numeric key's value, or 0 where the design has no such key."""
        return float(cast(float, self.given.get(key, 0.0)))

    def own(self, unit: str, *values: SupportsFloat) -> ShownUnit:
        """The file's unit in place of this SI one, if it suits the values. So a sentence speaks as the table does."""
        plain = ShownUnit(unit, 1.0)
        return self.units.get(unit, plain).or_else(plain, *map(float, values))

    def versus(self, a: SupportsFloat, b: SupportsFloat, unit: str) -> str:
        """Two SI values, in the file's own unit."""
        own = self.own(unit, a, b)
        return phrases.versus(float(a) / own.size, float(b) / own.size, own.name)


class SteadyMotion(Struct, frozen=True):
    """One of a design's several steady motions. The first of its readings tells it from the others."""

    assessment: Assessment[object]
    readings: Readings
