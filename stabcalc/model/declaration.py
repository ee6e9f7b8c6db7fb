"""What a problem declares about itself. Nothing here loads numerics, so help and `init` stay quick."""

from typing import TYPE_CHECKING

from msgspec import Struct, structs

from stabcalc.caveats import Code
from stabcalc.inputs import keys as k
from stabcalc.inputs.template import commented
from stabcalc.result import Level

if TYPE_CHECKING:
    from stabcalc.dynamics.system import System

_END = {"type": ["number", "string", "null"], "pattern": "[0-9]"}
_LIMIT = {"type": "object", "properties": {"min": _END, "max": _END}, "additionalProperties": False, "minProperties": 1}
_BAND = {"type": ["string", "array", "object"], "pattern": "^ *([+]/?-|±)|:", "minItems": 2, "maxItems": 2}
_CODE = {"enum": list(map(str, Code))}
COMMON_KEYS: dict[str, k.Key] = {
    "problem": k.Text("which problem this file describes", optional=True),
    "name": k.Text("a label for reports", optional=True),
    "require": k.Choice(
        "exit 1 unless the design reaches this level", optional=True, nullable=False, options=tuple(map(str, Level))
    ),
    "min_margin": k.Number("exit 1 unless the margin is at least this", optional=True),
    "limits": k.Deferred(
        "exit 1 unless these quantities keep in range: {NAME: {min, max}}",
        optional=True,
        schema={"type": "object", "additionalProperties": _LIMIT},
    ),
    "accept": k.Deferred(
        "the codes of the warnings that --strict lets pass: [CODE, ...]",
        optional=True,
        schema={"anyOf": [_CODE, {"type": "array", "items": _CODE}]},
    ),
    "tolerances": k.Deferred(
        "bands whose worst point `check` gates: {KEY: +-5%, KEY: +-2 kg, KEY: LO:HI}",
        optional=True,
        schema={"type": "object", "additionalProperties": _BAND},
        dotted_from=0,
    ),
    "phases": k.Deferred(
        "named sets of changes, which `check` gates one by one: {NAME: {KEY: VALUE}}",
        optional=True,
        schema={"type": "object", "additionalProperties": {"type": ["object", "null"]}, "maxProperties": k.MOST_PHASES},
        dotted_from=1,
    ),
}


class Model(Struct, frozen=True):
    keys: k.Group  # its meaning describes the model
    example: str  # YAML that runs as it is, a key a line
    # The model's equations, or the `module:name` of its own Analysis, which is imported when it is first needed.
    analysis: "System | str"
    adjustable: tuple[str, ...] = ()  # the keys of a System that a designer chooses, which a remedy may change
    # Where the file states the equations: the `module:name` of a function from its Fields to something hashable that
    # holds them. `analysis` then names a function from that to the file's own Analysis.
    structure: str = ""
    # A key that asks another question of the same equations, and what then takes the place of `analysis`.
    questions: dict[str, str] = {}


class Problem(Struct, frozen=True):
    models: dict[str, Model]  # the first is the default
    selector: str = "model"

    def keys(self) -> k.Variants:
        names = tuple(self.models)
        groups = {
            name: structs.replace(model.keys, keys=COMMON_KEYS | model.keys.keys) for name, model in self.models.items()
        }
        tag = k.Choice("which model applies", options=names, default=names[0])
        return k.Variants("a design", tag=tag, tag_name=self.selector, options=groups)

    def template(self, name: str, model: str) -> str:
        """Return a commented file to start from."""
        head = {"problem": name, self.selector: model, "name": "My design"}
        return commented(self.models[model].example, self.keys().options[model], head)
