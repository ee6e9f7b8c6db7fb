"""What pasted text says besides its numbers, passed on to the keys beside the inertia and to the user."""

from collections.abc import Iterable

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import keys as k
from stabcalc.inputs.fields import Fields, beside
from stabcalc.inputs.pasted.terms import Remarks, Signs

_CENTRE = "centre-of-mass"
# Keys of a design that are also properties in CAD reports.
_REPORTED = {
    "area",
    "body",
    "centre_of_mass",
    "density",
    "height",
    "inertia",
    "length",
    "mass",
    "name",
    "radius",
    "size",
}


def _settle_products(signs: Signs, fields: Fields, key: str) -> None:
    """The file may overrule the custom of a format, but not what a report says in words."""
    given = fields.values.setdefault(key, signs.products)
    if signs.binding and given != signs.products:
        cause = f"is {given}, but the pasted report states the convention that is called {signs.products} here"
        raise InputError(cause, key, fields.line(key), "Remove it, and the report's own is used.")


def _settle_point(fields: Fields, key: str) -> None:
    if key in fields.lines and fields.values[key] != _CENTRE:
        cause = f"is {fields.values[key]}, but the pasted inertia is about the centre of mass"
        raise InputError(cause, key, fields.line(key), "Remove it.")
    fields.values[key] = _CENTRE


def _has_products(fields: Fields, path: str) -> bool:
    return any(fields.values.get(f"{path}.{pair}") for pair in ("0.1", "0.2", "1.2"))


def _shown(fields: Fields, path: str) -> str:
    sign = -1 if fields.values.get(beside(path, "products")) == "integral" else 1

    def entry(i: int, j: int) -> str:
        value = fields.number(f"{path}.{min(i, j)}.{max(i, j)}")
        return f"{value if i == j else sign * value + 0.0:.6g}"

    if f"{path}.0.0" in fields.values:
        return "the tensor [" + ", ".join(f"[{', '.join(entry(i, j) for j in range(3))}]" for i in range(3)) + "]"
    parts = ("transverse", "transverse", "axial") if f"{path}.axial" in fields.values else range(3)
    return f"the moments [{', '.join(format(fields.number(f'{path}.{part}'), '.6g') for part in parts)}]"


def _on_signs(signs: Signs, fields: Fields, key: str) -> str:
    if fields.values.get(key) != "integral":
        return ""
    reason = signs.reason if signs.products == "integral" else f"as `{key}` says"
    return f" Its products are integrals, {reason}, so their signs were reversed."


def _refuse_keys(written: Iterable[str], root: k.Key, fields: Fields, path: str) -> None:
    """Refuse a key of the design that was indented into the pasted text. Reports capitalise their own words."""
    for word in written:
        name = k.spelling(word)
        if (word.islower() and " " not in word) or (name not in _REPORTED and name in k.names_within(root)):
            cause = f"holds {excerpt(word + ':')}, which looks like a key of the design and not a part of an inertia"
            raise InputError(
                cause, path, fields.line(path), "Indent that line no further than `inertia:`, or remove it."
            )


def heed(remarks: Remarks, root: k.Key, fields: Fields, path: str) -> None:
    """Check the remarks against the design's declaration `root`, and pass them on to its fields."""
    _refuse_keys(remarks.keys, root, fields, path)
    products, point = beside(path, "products"), beside(path, "inertia_about")
    if remarks.signs.products and f"{path}.0.0" in fields.values:
        _settle_products(remarks.signs, fields, products)
    if remarks.centred and point in fields.values:
        _settle_point(fields, point)
    where = ", about the centre of mass" * remarks.centred + " and turned into the link's axes" * remarks.turned
    signs = _on_signs(remarks.signs, fields, products) if _has_products(fields, path) else ""
    fields.notes.append(f"`{path}` was read as {_shown(fields, path)} kg m^2{where}.{signs}")
    fields.pasted.append(path)
