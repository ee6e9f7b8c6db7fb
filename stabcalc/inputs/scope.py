"""The names that a file's formulas may use: its variables, its constants and its definitions."""

import math
import re
from collections.abc import Mapping

from stabcalc.dynamics.lagrangian import TIME
from stabcalc.errors import InputError, excerpt
from stabcalc.expr.graph import Node, substituted
from stabcalc.inputs import formula, numbers
from stabcalc.inputs import keys as k
from stabcalc.inputs.fields import Fields
from stabcalc.inputs.formula import Formula

_DEFINE = "define."
_WITH_UNIT = re.compile(r"[-+]? ?[\d.]+(?:[eE][-+]?\d+)?(?:/[\d.]+)?(?![eE][-+]?\d) *(?:[^\W\d]|[%°]|1/)")


class Scope:
    """A parser for one file's formulas. It checks that no name has two meanings, and reads the definitions first."""

    def __init__(
        self, fields: Fields, formulas: Mapping[str, tuple[str, k.Expression]], own: Mapping[str, str] | None
    ) -> None:
        """`own` has the variables that the file declares, with their keys. It is None where the model fixes them."""
        self.fields, self.has_rates = fields, own is not None
        self.constants = [key.removeprefix("constants.") for key in fields.values if key.startswith("constants.")]
        fixed = [name for _, key in formulas.values() for name in key.variables or ()]
        self.variables = tuple(dict.fromkeys(fixed if own is None else [*own, TIME.name]))
        self.waiting = {path.removeprefix(_DEFINE): formulas[path][0] for path in formulas if path.startswith(_DEFINE)}
        self._check_names(own or {})
        self.parsed: dict[str, Formula] = {}
        self.definitions: dict[str, Node] = {}
        for name, text in self.waiting.items():
            try:
                self.parsed[_DEFINE + name] = definition = self._parse(text, self.variables)
            except InputError as error:
                raise error.locate(line=fields.line(_DEFINE + name), key=_DEFINE + name) from None
            self.definitions[name] = definition.node

    def _check_names(self, own: Mapping[str, str]) -> None:
        meanings = {TIME.name: "the time"} if self.has_rates else dict.fromkeys(self.variables, "a coordinate")
        named = [(name, path, "a coordinate") for name, path in own.items()]
        named += [(name, f"constants.{name}", "a constant") for name in self.constants]
        named += [(name, _DEFINE + name, "a definition") for name in self.waiting]
        for name, path, meaning in named:
            is_rate = self.has_rates and formula.primed(name) != name
            if taken := "the name of a rate" if is_rate else meanings.get(name):
                subject = "is" if path.endswith(f".{name}") else f"{name} is"
                raise InputError(f"{subject} {taken}, so it cannot be {meaning}", path, self.fields.line(path))
            meanings[name] = meaning

    def _parse(self, text: str, variables: tuple[str, ...]) -> Formula:
        return formula.parse(
            text, variables, self.constants, self.definitions, rates=self.has_rates, later=self.waiting
        )

    def expression(self, path: str, text: str, key: k.Expression) -> Formula:
        if path in self.parsed:
            return self.parsed[path]
        parsed = self._parse(text, key.variables or self.variables)
        if key.variables and (others := set(formula.variables_in(parsed.node)) - set(key.variables)):
            cause = f"depends on {min(others)} through a definition, and may depend only on {', '.join(key.variables)}"
            raise InputError(cause)
        return parsed

    def _formula(self, text: str) -> Formula | None:
        """Return a formula, or None if the text is a number with a unit. In 2/s, s is a constant if there is one."""
        try:
            return self._parse(text, self.variables)
        except InputError:
            if _WITH_UNIT.match(text) or re.fullmatch(r"[\d.eE+-]+ */ *(?:s|min|h|m)(?:\^\d)?|[-+.\d]+,\d+", text):
                return None
            if formula.is_number(text) and not numbers.split(text)[1].startswith(("/", "(", "'")):
                return None
            raise

    def entry(self, text: str) -> Formula | None:
        """Parse an entry of a matrix. One such as `2 m` is refused if m is a constant, for it may mean a product."""
        parsed = self._formula(text)
        if parsed is None and (name := re.match(r"\w*", numbers.split(text)[1])) and name[0] in self.constants:
            hint = f"Write a product with *, as in 2*{name[0]}, or give the number in SI with no unit."
            raise InputError(f"{excerpt(text)} is ambiguous: {name[0]} is a constant, and may be a unit", hint=hint)
        return parsed

    def amount(self, text: str, varied: bool) -> Formula | float | None:
        """Parse a formula in the constants alone. Evaluate it if it has no constant, or if a study varies it."""
        if (parsed := self._formula(text)) is None:
            return None
        if variables := formula.variables_in(parsed.node):
            raise InputError(f"may depend only on the constants, and depends on {variables[0]}")
        if parsed.constants and not varied:
            return Formula(text, (), parsed.constants, parsed.node)
        given = {formula.constant(name): self.fields.number(f"constants.{name}") for name in parsed.constants}
        value = substituted([parsed.node], given)[0].value
        return value if math.isfinite(value) else math.nan
