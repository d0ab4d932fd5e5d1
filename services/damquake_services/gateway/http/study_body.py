"""A study in the body of a request: the text of a study file, as YAML or JSON."""

import json
from typing import Any

from fastapi import Request
from ruamel.yaml import YAML, YAMLError

from damquake.errors import InputError
from damquake.study.study import Study
from damquake_services.runtime.server import study_too_large
from damquake_services.runtime.settings import Settings
from damquake_services.runtime.validation import validated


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


def _expanded_size(value: Any, known: dict[int, int]) -> int:
    """With YAML's aliases written out, each of which can stand for any amount."""
    if not isinstance(value, dict | list):
        return len(value) + 1 if isinstance(value, str) else 2
    if id(value) not in known:
        parts = [*value, *value.values()] if isinstance(value, dict) else value
        known[id(value)] = 2 + sum(_expanded_size(part, known) for part in parts)
    return known[id(value)]


def study_from(body: bytes, content_type: str, settings: Settings) -> Study:
    try:
        text = body.decode("utf-8-sig")
        if "json" in content_type:
            content = json.loads(text, object_pairs_hook=_without_repeats)
        else:
            content = YAML(typ="safe").load(text)
            if _expanded_size(content, {}) > settings.max_study_bytes:
                raise study_too_large(settings)
    except InputError:
        raise
    except UnicodeDecodeError:
        raise InputError("the study is not UTF-8 text. Save it as UTF-8.") from None
    except json.JSONDecodeError as error:
        message = f"the JSON breaks at line {error.lineno}: {error.msg}. Correct it."
        raise InputError(message, line=error.lineno) from None
    except (YAMLError, ValueError, TypeError) as error:
        line = mark.line + 1 if (mark := getattr(error, "problem_mark", None)) else 0
        place, fault = f" at line {line}" if line else "", getattr(error, "problem", error)
        raise InputError(f"the YAML breaks{place}: {fault}. Correct it.", line=line) from None
    except RecursionError:
        raise InputError("the study is nested too deeply, or within itself. Flatten it.") from None
    if not isinstance(content, dict):
        raise InputError("the body is no study. Send a study file, with curl as --data-binary.")
    return validated(Study, content)
