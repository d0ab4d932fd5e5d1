"""The manual's reference of the study file, written from its JSON Schema."""

import json
from collections.abc import Iterator
from typing import Any

Schema = dict[str, Any]

_HEAD = """\
# Study reference

Every key of a study file. [The study file](study-file.md) explains how to write one.
`damquake schema --markdown` generates this page from the schema.

An *uncertain* number or name also takes weighted alternatives, as `{5: 0.3, 9: 0.7}`. A key with
no default and not marked *required* may be left out.
"""
_WORDS = {"Uncertain": "uncertain number", "UncertainName": "uncertain name"}
_TYPES = {"number": "number", "integer": "whole number", "boolean": "true or false"}
_BOUNDS = {
    "minimum": "from",
    "exclusiveMinimum": "above",
    "maximum": "up to",
    "exclusiveMaximum": "below",
}


def _name(schema: Schema) -> str:
    return str(schema.get("$ref", "")).rpartition("/")[2]


def _options(schema: Schema) -> list[Schema]:
    if "anyOf" not in schema or "properties" in schema:
        return [] if schema.get("type") == "null" else [schema]
    return [inner for option in schema["anyOf"] for inner in _options(option)]


def _limits(schema: Schema) -> str:
    if "examples" in schema:
        return ": " + ", ".join(f"`{example}`" for example in schema["examples"])
    if "minimum" in schema and "maximum" in schema:
        return f" ({schema['minimum']:g} to {schema['maximum']:g})"
    bounds = [f"{words} {schema[key]:g}" for key, words in _BOUNDS.items() if key in schema]
    return f" ({', '.join(bounds)})" if bounds else ""


def _takes(schema: Schema, definitions: Schema) -> str:
    if "anyOf" in schema:
        forms = list(dict.fromkeys(_takes(option, definitions) for option in _options(schema)))
        if len(forms) == 2 and forms[1] == f"list of {forms[0]}":
            return f"{forms[0]}, or a list of them"
        return " or ".join(forms) + _limits(schema)
    if name := _name(schema):
        if name in _WORDS:
            return _WORDS[name] + _limits(schema)
        if "properties" not in definitions[name]:
            return _takes(definitions[name], definitions)
        return f"[{name}](#{name.lower()})"
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{choice}`" for choice in schema.get("enum", [schema.get("const")]))
    if "prefixItems" in schema:
        names = [item.get("title", "number").lower() for item in schema["prefixItems"]]
        return f"`[{', '.join(name.replace(' ', '_') for name in names)}]`"
    if schema.get("type") == "array":
        return f"list of {_takes(schema.get('items', {}), definitions)}"
    if schema.get("type") == "object":
        values = schema.get("additionalProperties")
        return (
            f"mapping to {_takes(values, definitions)}" if isinstance(values, dict) else "mapping"
        )
    return _TYPES.get(str(schema.get("type")), "text") + _limits(schema)


def _default(field: Schema, is_required: bool) -> str:
    if is_required:
        return "*required*"
    value = field.get("default")
    if value in (None, "", [], {}):
        return ""
    if isinstance(value, dict):
        return "its defaults"
    text = json.dumps(value).replace('"', "")
    return f"`{text}`" if len(text) <= 60 else ""


def _named_in(node: Any) -> Iterator[str]:
    if isinstance(node, dict) and (name := _name(node)):
        yield name
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _named_in(child)


def _chapters(name: str, definitions: Schema, seen: set[str]) -> Iterator[str]:
    """The section's own table, then those of the sections that first appear in it."""
    seen.add(name)
    section = definitions[name]
    if "properties" in section:
        rows = ["| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
        for key, field in section["properties"].items():
            default = _default(field, key in section.get("required", ()))
            if key == "type" and "const" in field:
                default = "*required*"
            cells = (f"`{key}`", _takes(field, definitions), default, field["description"])
            rows.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
        level = "##" if name == "Study" else "###"
        yield f"{level} {name}\n\n{section['description']}\n\n" + "\n".join(rows) + "\n"
    for key, part in section["properties"].items() if name == "Study" else [("", section)]:
        if key and set(_named_in(part)) - seen:
            yield f"## Under `{key}`\n"
        for inner in _named_in(part):
            if inner in definitions and inner not in seen:
                yield from _chapters(inner, definitions, seen)


def study_reference(schema: Schema) -> str:
    definitions = schema["$defs"] | {
        "Study": {key: part for key, part in schema.items() if key != "$defs"}
    }
    return "\n".join([_HEAD, *_chapters("Study", definitions, set())])
