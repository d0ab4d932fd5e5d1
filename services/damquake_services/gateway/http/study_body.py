"""A study in the body of a request: the text of a study file, as YAML or JSON."""

import json
from dataclasses import replace
from typing import Any

from fastapi import Request

from damquake.errors import InputError
from damquake.formats.text import decode
from damquake.formats.yaml_text import ParsedYaml, parse_yaml
from damquake.schema.validation import validated
from damquake.study import Study
from damquake_services.runtime.server import study_too_large
from damquake_services.runtime.settings import Settings


async def bounded_body(request: Request, settings: Settings) -> bytes:
    if int(request.headers.get("content-length", 0)) > settings.max_study_bytes:
        raise study_too_large(settings)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > settings.max_study_bytes:
            raise study_too_large(settings)
    return bytes(body)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"the key '{key}' is given twice. Remove one.")
        mapping[key] = value
    return mapping


def _from_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        message = f"is not JSON: {error.msg.lower()}, at column {error.colno}. Correct it."
        raise InputError(message, line=error.lineno) from None
    except (RecursionError, ValueError):
        message = "is nested too deeply, or holds a number that is too long. Correct it."
        raise InputError(message) from None


def study_from(body: bytes, content_type: str) -> Study:
    text = decode(body)
    parsed = ParsedYaml(_from_json(text)) if "json" in content_type else parse_yaml(text)
    if not isinstance(parsed.content, dict):
        raise InputError("the body is not a study. Send a study file, with curl as --data-binary.")
    try:
        study = validated(Study, parsed.content)
    except InputError as error:
        placed = (
            replace(problem, line=parsed.lines.get(problem.key, 0)) for problem in error.problems
        )
        raise InputError([*parsed.problems, *placed]) from None
    if parsed.problems:
        raise InputError(parsed.problems)
    return study
