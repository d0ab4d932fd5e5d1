"""The JSON Schema of a study file, with its short forms."""

import ast
import inspect
import json
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from damquake.schema.base import FromFile
from damquake.study import Study

_NUMBER = {"type": "number"}
_TEXT = {"type": "string"}


@cache
def field_docstrings(kind: type) -> dict[str, str]:
    """The docstring of each field of a class, read from its source.

    Pydantic could collect these, but that would slow the start of every run.
    """
    found = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("damquake"):
            (definition,) = ast.parse(inspect.getsource(base)).body
            assert isinstance(definition, ast.ClassDef)
            for field, below in pairwise(definition.body):
                match field, below:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        found[name] = " ".join(text.split())
    return found


def _alternatives(value: JsonSchemaValue, full: JsonSchemaValue, what: str) -> JsonSchemaValue:
    short = {
        "type": "object",
        "properties": {"shared": {"type": ["string", "number"]}},
        "additionalProperties": {"type": "number", "exclusiveMinimum": 0, "maximum": 1},
    }
    branches = {"$ref": f"{full['$ref']}/properties/branches"}
    description = f"One {what}, or weighted alternatives as {{{what}: weight, ...}}."
    return {"description": description, "anyOf": [value, short, branches, full]}


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        found = super().model_schema(schema)
        kind: type[BaseModel] = schema["cls"]
        for name, field in found["properties"].items():
            field["description"] = field_docstrings(kind).get(name, "")
        found["description"] = " ".join((kind.__doc__ or "").split("\n\n")[0].split())
        if issubclass(kind, FromFile) and (needed := found.pop("required", None)):
            found["anyOf"] = [{"required": needed}, {"required": ["file"]}]
        return found

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        """A name may be written as a number."""
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        choices = super().tagged_union_schema(schema)["oneOf"]
        tag = schema["discriminator"]
        return {"anyOf": choices} | ({"required": [tag]} if isinstance(tag, str) else {})

    def function_after_schema(
        self, schema: core_schema.AfterValidatorFunctionSchema
    ) -> JsonSchemaValue:
        """Adds the range of `within`, or the names of `among`, from damquake.schema.uncertain."""
        found = super().function_after_schema(schema)
        check = schema["function"]["function"]
        maker = getattr(check, "__qualname__", "").partition(".")[0]
        if maker not in ("within", "among"):
            return found
        given = inspect.getclosurevars(check).nonlocals
        if maker == "among":
            return found | {"examples": list(given["allowed"])}
        return found | {"minimum": given["lowest"], "maximum": given["highest"]}


def _shortened(node: Any) -> Any:
    """Rewrites a schema so that each uncertain parameter is a single reference.

    It also lets a GMM be given by its name alone.
    """
    if isinstance(node, list):
        return [_shortened(child) for child in node]
    if not isinstance(node, dict):
        return node
    options = node.get("anyOf", ())
    for full, name in (("Numbers", "Uncertain"), ("Names", "UncertainName")):
        if {"$ref": f"#/$defs/{full}"} in options:
            others = [option for option in options if not _is_part_of_uncertain(option)]
            own = {"$ref": f"#/$defs/{name}"}
            rest = {key: value for key, value in node.items() if key != "anyOf"}
            return rest | ({"anyOf": [own, *_shortened(others)]} if others else own)
    if node == {"$ref": "#/$defs/GmmChoice"}:
        return {"anyOf": [_TEXT, node]}
    return {key: _shortened(value) for key, value in node.items()}


def _is_part_of_uncertain(option: JsonSchemaValue) -> bool:
    inner = option.get("items") or option.get("additionalProperties") or option
    if inner.get("$ref", "").rpartition("/")[2] in (
        "Numbers",
        "Names",
        "NumberBranch",
        "NameBranch",
    ):
        return True
    is_weights = any(option.get("maximum") == 1 for option in inner.get("anyOf", ()))
    return is_weights or option in (_NUMBER, {"type": ["string", "number"]})


def study_schema() -> JsonSchemaValue:
    schema: JsonSchemaValue = _shortened(Study.model_json_schema(schema_generator=_Generator))
    definitions = schema.pop("$defs")
    definitions["Uncertain"] = _alternatives(_NUMBER, {"$ref": "#/$defs/Numbers"}, "number")
    definitions["UncertainName"] = _alternatives(_TEXT, {"$ref": "#/$defs/Names"}, "name")
    # A fault system's ruptures may each list their own sections.
    for definition in definitions.values():
        if "section_counts" in definition.get("properties", ()):
            sections = definition["properties"]["sections"]
            sections["items"] = {"anyOf": [sections["items"], {"type": "array", "items": _NUMBER}]}
            definition["required"] = [
                key for key in definition.get("required", ()) if key != "section_counts"
            ]
    head = {"$schema": _Generator.schema_dialect, "title": "damquake study"}
    return head | schema | head | {"$defs": dict(sorted(definitions.items()))}


def study_schema_text() -> str:
    return json.dumps(study_schema(), indent=1) + "\n"
