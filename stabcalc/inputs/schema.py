"""This module writes JSON Schema from the declarations of keys."""

from typing import Any

from stabcalc.inputs import keys as k

Schema = dict[str, Any]  # JSON
DIALECT = "https://json-schema.org/draft/2020-12/schema"


def _list(item: Schema, size: int) -> Schema:
    return {"type": "array", "items": item, "minItems": size, "maxItems": size}


def _with_unit(*lists: Schema) -> Schema:
    """Return each form of a list, with those that give one unit for all of it."""
    parts = {"values": {"anyOf": list(lists)}, "unit": {"type": "string"}}
    named = {"type": "object", "properties": parts, "required": list(parts), "additionalProperties": False}
    return {"anyOf": [*lists, {"type": "string"}, named]}


def _number(key: k.Number) -> Schema:
    bounds = {
        "exclusiveMinimum": key.above,
        "minimum": key.at_least,
        "exclusiveMaximum": key.below,
        "maximum": key.at_most,
    }
    stated = {name: limit for name, limit in bounds.items() if limit is not None}
    return {
        "type": ["number", "string"],
        **({} if key.formula or key.unit == "any" else {"pattern": "[0-9]"}),
        **stated,
    }


def _or_null(schema: Schema) -> Schema:
    """Let an optional key be null, which is the same as leaving it out."""
    if "enum" in schema:
        return schema | {"enum": [*schema["enum"], None]}
    if "type" in schema and "allOf" not in schema:
        types = [schema["type"]] if isinstance(schema["type"], str) else schema["type"]
        return schema | {"type": list(dict.fromkeys([*types, "null"]))}
    return {"description": schema["description"], "anyOf": [schema, {"type": "null"}]}


def _named_terms() -> Schema:
    terms = {"^[IiJjLl]?_?[xyzXYZ123]{1,2}$": of(k.PRODUCT)}
    unit = {"unit": {"type": "string"}}
    return {
        "type": "object",
        "properties": unit,
        "patternProperties": terms,
        "additionalProperties": False,
        "minProperties": 3,
    }


def _group(key: k.Group, tag: Schema) -> Schema:
    def required(names: tuple[str, ...]) -> list[str]:
        return [name for name in names if k.is_required(key.keys[name])]

    def absent(name: str) -> Schema | bool:
        return {"type": "null"} if key.keys[name].optional else False

    def chosen(choice: k.Alternatives, option: tuple[str, ...]) -> Schema:
        rivals = (name for name in choice.rivals(option) if name not in key.amendments)
        return {"required": required(option), "properties": {name: absent(name) for name in rivals}}

    alternatives = [name for choice in key.choices for option in choice.options for name in option]
    schema: Schema = {
        "type": "object",
        "properties": tag
        | {name: _or_null(of(child)) if k.takes_null(child) else of(child) for name, child in key.keys.items()},
        "required": required(tuple(name for name in key.keys if name not in alternatives)),
        "additionalProperties": False,
    }
    if key.choices:
        schema["allOf"] = [{"anyOf": [chosen(choice, option) for option in choice.options]} for choice in key.choices]
    return schema


def _variants(key: k.Variants) -> Schema:
    tag = {key.tag_name: of(key.tag)}
    cases = [
        {
            "if": {
                "properties": {key.tag_name: {"const": name}},
                "required": [key.tag_name] * (name != key.tag.default),
            },
            "then": _group(group, tag),
        }
        for name, group in key.options.items()
    ]
    return {"type": "object", "properties": tag, "required": [key.tag_name] * k.is_required(key.tag), "allOf": cases}


def of(key: k.Key) -> Schema:
    schema: Schema = {"type": ["string", "number", "boolean"]}
    match key:
        case k.Number():
            schema = _number(key)
        case k.Choice():
            schema = {"enum": list(key.options)}
        case k.Flag():
            schema = {"type": "boolean"}
        case k.Deferred():
            schema = dict(key.schema)
        case k.Direction():
            axes = [sign + name for name in k.AXES for sign in ("", "+", "-")]
            schema = {"anyOf": [{"enum": axes}, _list(of(k.COMPONENT), 3)]}
        case k.Vector():
            schema = _with_unit(_list(of(key.item), key.size))
            schema["anyOf"] += [_list(of(key.item), key.size - 1)] * key.last_optional
            schema["anyOf"] += [of(key.item)] * (key.size == 1 or key.uniform)
            schema["anyOf"] += [of(key.or_number)] if key.or_number else []
        case k.Variables():
            names = {"type": "array", "items": {"type": ["string", "boolean"]}, "minItems": 1, "maxItems": key.most}
            schema = {"anyOf": [names, {"type": "string"}]}
        case k.Matrix():
            entry = {"type": ["number", "string"]}
            row = {"anyOf": [{"type": "array", "items": entry, "maxItems": key.most}, entry]}
            rows = {"anyOf": [{"type": "array", "items": row, "minItems": 1, "maxItems": key.most}, entry]}
            schema = {"anyOf": [rows, {"type": "object", "additionalProperties": rows, "minProperties": 1}]}
        case k.Inertia():
            schema = _with_unit(_list(of(key.moment), 3), _list(_list(of(k.PRODUCT), 3), 3), {"type": "string"})
            schema["anyOf"] += [of(key.axisymmetric), _named_terms(), _list(of(k.PRODUCT), 9)]
        case k.Table():
            pattern = {"pattern": f"^{key.names}$"} if key.capitals else {}
            schema = {"type": "object", "additionalProperties": of(key.item), "propertyNames": pattern}
        case k.Items():
            schema = {"type": "array", "items": of(key.item), "minItems": key.fewest, "maxItems": key.most}
        case k.Group():
            schema = _group(key, {})
        case k.Variants():
            schema = _variants(key)
    default = k.default_of(key)
    stated = {} if default is None else {"default": list(default) if isinstance(default, tuple) else default}
    return {"description": k.describe(key), **schema, **stated}


def of_files(problems: dict[str, k.Variants]) -> Schema:
    """Return the schema of a file for any of these problems. Where there are several, its `problem:` says which."""
    several = len(problems) > 1
    names = list(problems) if several else [*problems, None]
    choice = {"problem": {"description": "which problem this file describes", "enum": names}}
    cases = [
        {
            "if": {"properties": {"problem": {"const": name}}, "required": ["problem"]} if several else True,
            "then": of(keys),
        }
        for name, keys in problems.items()
    ]
    head = {"$schema": DIALECT, "title": "stabcalc design", "type": "object"}
    return head | {"properties": choice, "required": ["problem"] * several, "allOf": cases}
