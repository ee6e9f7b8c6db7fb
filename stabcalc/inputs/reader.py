"""This module reads a tree, against its declared keys, into flat, dotted keys with SI values."""

import math
import re
from collections.abc import Collection

from stabcalc.errors import FROM_OPTION, InputError, about, excerpt
from stabcalc.inputs import formula, inertia, numbers, units
from stabcalc.inputs import keys as k
from stabcalc.inputs.fields import Fields as Fields
from stabcalc.inputs.fields import join as join
from stabcalc.inputs.pasted.remarks import heed
from stabcalc.inputs.pasted.terms import Remarks
from stabcalc.inputs.shapes import VARIED as VARIED
from stabcalc.inputs.shapes import children as children
from stabcalc.inputs.shapes import elements
from stabcalc.inputs.spelling import UnknownKey as UnknownKey
from stabcalc.inputs.spelling import choose as choose
from stabcalc.inputs.spelling import nearest as nearest
from stabcalc.inputs.tree import Node
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE

_PART_HINT = "Name one number, such as inertia.2 or orbit.altitude."

_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class _Reader:
    def __init__(self, varied: Collection[str]) -> None:
        self.varied = varied
        self.fields = Fields()
        self.formulas: dict[str, tuple[str, k.Expression]] = {}
        self.amounts: dict[str, tuple[str, k.Number, str]] = {}  # numbers that may be formulas, with a list's unit
        self.matrices: dict[str, tuple[Node, k.Matrix]] = {}
        self.variables: dict[str, str] | None = None  # the file's own, with the key that declares each
        self.pasted: dict[str, Remarks] = {}

    def read(self, node: Node, key: k.Key, path: str, unit: str = "") -> None:
        self.fields.lines[path] = node.line
        try:
            if node.value is None:
                raise InputError("has no value")
            if isinstance(key, k.Vector) and (key.or_number or key.uniform) and not elements(node):
                key = key.or_number or key.item
            if path in self.varied and not isinstance(key, k.Number):
                raise InputError("is not one number, so it cannot be varied", line=FROM_OPTION, hint=_PART_HINT)
            match key:
                case k.Number():
                    self.number(node, key, path, unit)
                case k.Choice():
                    self.fields.values[path] = choose(node.value, key.options)
                case k.Flag():
                    self.fields.values[path] = _truth(node)
                case k.Deferred():
                    self.fields.deferred[path] = node
                case k.Direction():
                    self.vector(named_axis(node), [k.COMPONENT] * 3, path)
                case k.Text():
                    self.fields.values[path] = _text(node)
                case k.Expression():
                    self.formulas[path] = _text(node), key
                case k.Variables():
                    self.names(node, key, path)
                case k.Matrix():
                    self.matrices[path] = node, key
                case k.Vector():
                    short = key.last_optional and len((elements(node) or [[]])[0]) == key.size - 1
                    self.vector(node, [key.item] * (key.size - short), path)
                case k.Inertia():
                    self.inertia(node, key, path)
                case k.Table():
                    self.table(node, key, path)
                case k.Items():
                    self.items(node, key, path)
                case k.Group():
                    self.group(children(node, path), key, path)
                case k.Variants():
                    self.variants(children(node, path), key, path)
        except InputError as error:
            raise error.locate(line=node.line, key=path) from None

    def number(self, node: Node, key: k.Number, path: str, unit: str) -> None:
        if not isinstance(node.value, str):
            raise InputError("must be one number, not a list or a mapping")
        self.fields.numbers[path] = key
        if node.value == VARIED:
            self.fields.values[path] = math.nan if key.default is None else key.default
        elif path.startswith("constants.") and not formula.is_number(node.value):
            self.fields.values[path] = formula.pure_number(node.value)
        elif key.formula and not formula.is_bare(node.value):
            self.fields.values[path] = math.nan  # holds its place in the file's order
            self.amounts[path] = node.value, key, unit
        else:
            self.plain_number(node.value, key, path, unit)

    def plain_number(self, text: str, key: k.Number, path: str, unit: str) -> None:
        self.fields.values[path] = numbers.read(text, key.unit, unit)
        if typed := numbers.split(text)[1] or unit:
            self.fields.typed[path] = typed

    def declare(self, name: str, path: str) -> None:
        self.variables = self.variables or {}
        if name in self.variables:
            raise InputError(f"names {name} a second time", path, self.fields.line(path))
        self.variables[name] = path

    def names(self, node: Node, key: k.Variables, path: str) -> None:
        names = node.value
        if isinstance(names, str):
            names = [Node(name, node.line) for name in names.replace(",", " ").split()]
        if not isinstance(names, list) or not names:
            raise InputError("must be a list of names, such as [x, theta]")
        if len(names) > key.most:
            raise InputError(f"has {len(names):,} names, more than the limit of {key.most}")
        for i, name in enumerate(names):
            if not isinstance(name.value, str) or not re.fullmatch(k.NAME, name.value):
                hint = "A name is a letter, then letters, digits and underscores."
                raise InputError(f"{excerpt(name.source or str(name.value))} cannot be a name", hint=hint)
            self.declare(name.value, path)
            self.fields.values[join(path, i)] = name.value

    def vector(self, node: Node, items: list[k.Number], path: str, unit: str = "") -> None:
        lone = len(items) == 1 and isinstance(node.value, str) and not node.value.startswith("[")
        entries, own_unit = ([node], "") if lone else elements(node) or ([], "")
        if len(entries) != len(items):
            commas = len(entries) > len(items) and re.search(r"\d,\d", node.source or str(node.value))
            hint = numbers.COMMA_HINT if commas else ""
            has = f", and has {len(entries)}" if entries else ""
            raise InputError(f"must be a list of {len(items)} numbers{has}", hint=hint)
        unit = own_unit or unit
        for i, (child, item) in enumerate(zip(entries, items, strict=True)):
            self.read(child, item, join(path, i), unit)
        # In [100, 120, 40 g cm^2] the unit may be meant for all three. A value set by an option stands alone.
        texts = [str(child.value) for child in entries if child.line >= 0 and child.value != VARIED]
        written = [numbers.split(text) for text in texts if not items[0].formula or formula.is_number(text)]
        if not unit and len(written) > 1 and any(number and not suffix for number, suffix in written):
            suffix = written[-1][1]
            if suffix and not any(s for _, s in written[:-1]) and units.to_si(suffix, items[0].unit) != 1:
                hint = f"Give each number its unit, or put one after the list: [1, 2, 3] {suffix}."
                raise InputError(f"is ambiguous: {excerpt(suffix)} stands on the last number only", hint=hint)

    def inertia(self, node: Node, key: k.Inertia, path: str) -> None:
        try:
            given = inertia.understand(node)
        except UnknownKey as error:
            error.key = join(path, error.key)
            raise
        node = given.node
        if given.remarks:
            self.pasted[path] = given.remarks
        if not key.tensor:
            node = inertia.moments_of(node) or node
        rows, unit = elements(node) or ([], "")
        if not rows and isinstance(node.value, dict):
            self.group(children(node, path), key.axisymmetric, path)
        elif not any(isinstance(row.value, list) for row in rows):
            self.vector(node, [key.moment] * 3, path)
        elif not key.tensor:
            hint = "Give the moments about its principal axes, or set the products to 0 if they are negligible."
            raise InputError("must be three principal moments here, not a tensor with products", hint=hint)
        elif len(rows) != 3:
            raise InputError(f"a tensor has 3 rows, and this has {len(rows)}")
        else:
            for i, row in enumerate(rows):
                self.vector(row, [key.moment if i == j else k.PRODUCT for j in range(3)], join(path, i), unit)
            self.symmetrise(path)

    def symmetrise(self, path: str) -> None:
        """Keep each product of inertia once, above the diagonal."""
        fields = self.fields
        size = max(abs(fields.number(f"{path}.{i}.{i}")) for i in range(3))
        for i, j in ((0, 1), (0, 2), (1, 2)):
            upper, lower = fields.number(f"{path}.{i}.{j}"), fields.number(below := f"{path}.{j}.{i}")
            del fields.values[below], fields.numbers[below]
            fields.typed.pop(below, None)
            if abs(upper - lower) > MARGIN_TOLERANCE * size:
                raise InputError(f"a tensor is symmetric, but entry {i}.{j} is {upper:g} and {j}.{i} is {lower:g}")

    def table(self, node: Node, key: k.Table, path: str) -> None:
        if not isinstance(node.value, dict):
            raise InputError(f"must be a mapping such as {key.example}")
        if len(node.value) > key.most:
            raise InputError(f"has {len(node.value):,} entries, more than the limit of {key.most:,}")
        if key.declares and not node.value:
            raise InputError("is empty", hint=f"Write it like {key.example}.")
        for written, child in node.value.items():
            name = written.upper() if key.capitals else written
            if not re.fullmatch(key.names, name):
                hint = numbers.COMMA_HINT if child.value is None else f"Write names as in {key.example}."
                hint = formula.QUOTE_HINT if child.value is None and ")" in name else hint
                raise InputError(f"{excerpt(written)} cannot be a name here", path, child.line, hint)
            if join(path, name) in self.fields.values:
                raise InputError("is given twice", join(path, name), child.line)
            self.read(child, key.item, join(path, name))
            if key.declares:
                self.declare(formula.primed(name).rstrip("'"), join(path, name))

    def items(self, node: Node, key: k.Items, path: str) -> None:
        if not isinstance(node.value, list) or not key.fewest <= len(node.value) <= key.most:
            if isinstance(node.value, list) and len(node.value) > key.most > key.fewest:
                raise InputError(f"has {len(node.value):,} entries, more than the limit of {key.most}")
            count = key.most if key.fewest == key.most else f"{key.fewest} to {key.most}"
            raise InputError(f"must be a list of {count} entries")
        for i, child in enumerate(node.value):
            self.read(child, key.item, join(path, i))

    def variants(self, entries: dict[str, Node], key: k.Variants, path: str) -> None:
        tag_path = join(path, key.tag_name)
        self.entry(entries.pop(key.tag_name, None), key.tag, tag_path)
        chosen = str(self.fields.values[tag_path])
        try:
            self.group(entries, key.options[chosen], path, key.tag_name)
        except UnknownKey as error:
            error.look_in_variants(key, chosen, path)
            raise

    def group(self, entries: dict[str, Node], key: k.Group, path: str, *also_known: str) -> None:
        for name, child in entries.items():
            if name not in key.keys:
                error = UnknownKey.among([*key.keys, *also_known], join(path, name[:60]), child.line)
                if child.value is None and name[:1].isdigit():
                    error.hint = numbers.COMMA_HINT
                raise error
        skipped = [name for choice in key.choices for name in _passed_over(entries, key, choice, path)]
        for name, child_key in key.keys.items():
            if name not in skipped:
                self.entry(entries.get(name), child_key, join(path, name))

    def entry(self, node: Node | None, key: k.Key, path: str) -> None:
        if node is not None and not (node.value is None and k.takes_null(key)):
            self.read(node, key, path)
        elif isinstance(default := k.default_of(key), tuple):
            for i, number in enumerate(default):
                self.fields.values[join(path, i)] = float(number)
                self.fields.numbers[join(path, i)] = key.item if isinstance(key, k.Vector) else k.COMPONENT
        elif default is not None:
            self.fields.values[path] = default
            if isinstance(key, k.Number):
                self.fields.numbers[path] = key
        elif not key.optional:
            raise InputError("is missing", path, hint=f"Give {path}: {key.meaning}.")

    def parse_formulas(self) -> None:
        """Parse the formulas. They come last, because they use names from all over the file."""
        from stabcalc.inputs.scope import Scope

        fields = self.fields
        own = {} if self.variables is None and self.matrices else self.variables
        scope = Scope(fields, self.formulas, own)
        for path, (text, key) in self.formulas.items():
            with about(path, fields.line(path)):
                fields.values[path] = scope.expression(path, text, key)
        for path, (text, number, unit) in self.amounts.items():
            with about(path, fields.line(path)):
                if (amount := scope.amount(text, path in self.varied)) is None:
                    self.plain_number(text, number, path, unit)
                    continue
                if unit:
                    raise InputError("is a formula, which is in SI, so its list cannot have a unit")
                fields.values[path] = amount
                if isinstance(amount, formula.Formula):
                    del fields.numbers[path]
        for path, (node, matrix) in self.matrices.items():
            from stabcalc.inputs import matrices

            with about(path, node.line):
                fields.values[path], varied, typed = matrices.read(node, matrix, path, scope.entry, self.varied)
            fields.values |= varied
            fields.numbers |= dict.fromkeys(varied, matrices.ENTRY)
            fields.typed |= typed

    def show_constants(self) -> None:
        """Add a note that gives each constant in SI, since nothing checks a formula's dimensions."""
        fields = self.fields
        shown = [
            f"{path.removeprefix('constants.')} = {fields.values[path]:.6g} {fields.si_unit(path)}".rstrip()
            for path, key in fields.numbers.items()
            if key.unit == units.ANY and path not in self.varied and path.startswith("constants.")
        ]
        if shown and any(path.startswith("constants.") for path in fields.typed):
            fields.notes.append(f"The constants in SI: {', '.join(shown)}.")


def _passed_over(entries: dict[str, Node], key: k.Group, choice: k.Alternatives, path: str) -> list[str]:
    """Return the keys of the alternatives that the file did not take."""
    given = [name for name, node in entries.items() if node.value is not None or not key.keys[name].optional]
    options, default = " or ".join(option[0] for option in choice.options), choice.options[0]
    first = next((name for option in choice.options for name in option if name in given and choice.chosen_by(name)), "")
    if not first and any(k.is_required(key.keys[name]) for name in default):
        raise InputError("is missing", join(path, default[0]), hint=f"Give {options}.")
    rivals = choice.rivals(choice.chosen_by(first) or default)
    for name in rivals:
        if name in given and name not in key.amendments:
            hint = f"Give {options}, not both." if choice.chosen_by(name) else "Remove it."
            raise InputError(f"cannot be given with {first or default[0]}", join(path, name), entries[name].line, hint)
    return [name for name in rivals if name not in given]


def named_axis(node: Node) -> Node:
    """Return the unit vector of `x1`, `-z` and so on. A vector stays as it is."""
    if not isinstance(node.value, str) or re.search(r"[\[(,]", node.value):
        return node
    name = units.plain(node.value).replace(" ", "").lower()
    sign, name = ("-1", name[1:]) if name.startswith("-") else ("1", name.removeprefix("+"))
    if name not in k.AXES:
        hint = "Write x1, x2 or x3, with a sign if you like, or a vector such as [1, 1, 0]."
        raise InputError(f"{excerpt(node.value)} is not a direction", hint=hint)
    return Node([Node(sign if i == k.AXES[name] else "0", node.line) for i in range(3)], node.line)


def _truth(node: Node) -> bool:
    truth = _TRUTHS.get(node.value.strip().lower()) if isinstance(node.value, str) else None
    if truth is None:
        raise InputError("must be true or false")
    return truth


def _text(node: Node) -> str:
    text = node.value if isinstance(node.value, str) else node.source.replace("\n", " ")
    if not text:
        raise InputError("must be one line of text", hint="Put it in quotes.")
    return text


def read(root: Node, key: k.Key, varied: Collection[str] = (), path: str = "") -> Fields:
    """Return everything that a file says, with defaults filled in. Bounds are checked later, on arrays."""
    reader = _Reader(varied)
    try:
        reader.read(root, key, path)
    except UnknownKey as error:
        if not path:
            error.look_within(key)
        raise
    for inertia_path, remarks in reader.pasted.items():
        heed(remarks, key, reader.fields, inertia_path)
    if reader.formulas or reader.amounts or reader.matrices:
        reader.parse_formulas()
        reader.show_constants()
    return reader.fields
