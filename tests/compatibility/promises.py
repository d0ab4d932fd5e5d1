"""The public interface, as one line for each thing that a program may rely on.

A line is `subject: fact`. An addition only adds lines, so a change shows as a line that is gone.
"""

import csv
import dataclasses
import inspect
import types
import typing
from pathlib import Path

import numpy as np
import typer
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel

import damquake
import damquake_services
from damquake_services.cli.main import build_app
from damquake_services.gateway.http.routes import router
from damquake_services.runtime import settings

REQUIRED = ": required"
# The lines of those subjects whose keys, parameters or options follow.
OWNERS = (": spelt out here", ": class", ": callable", ": command", ": route")
PUBLIC = (*damquake.__all__, *damquake_services.__all__)
# Public besides fields and constructors. Every method of Client is public too.
MEMBERS = {
    "GroundMotionModel": ("predict", "evaluate", "branch_weights"),
    "Scenarios": ("__len__",),
    "Job": ("has_ended",),
    "HazardCurves": ("measure", "statistics"),
    "MeasureCurves": ("statistics",),
}
# Programs read these, but do not build them.
NOT_CONSTRUCTED = ("Study", "StudyResults", "Job", "JobEvent")


@dataclasses.dataclass(frozen=True)
class Walk:
    """Which classes to spell out: all but those that enclose this place, or else each only once."""

    each_once: bool = False
    done: set = dataclasses.field(default_factory=set)

    def into(self, cls):
        walk = self if self.each_once else Walk(done=set(self.done))
        walk.done.add(cls)
        return walk


def promises(results_folders, *, abridged=False):
    """A record is abridged. It is compared with the whole, where a new key can displace no line."""
    lines = {*python_names(Walk(abridged))}
    lines |= {*commands(typer.main.get_command(build_app()), "damquake")}
    lines |= {*routes(), *variables()}
    return lines | {line for folder in results_folders for line in tables(folder)}


def broken(recorded, current):
    """What is gone or changed, and what is newly required of callers that had no need of it."""
    gone = {line for line in recorded - current if not line.endswith(REQUIRED)}
    subjects = {line.partition(": ")[0] for line in recorded if line.endswith(OWNERS)}
    demanded = {
        line
        for line in current - recorded
        if line.endswith(REQUIRED) and _owner(line.removesuffix(REQUIRED)) in subjects
    }
    return sorted([*(f"gone: {line}" for line in gone), *(f"new: {line}" for line in demanded)])


def _owner(subject):
    """That of `study.hazard.seed`, `Client.run progress` or `damquake run --out`."""
    return subject[: max(subject.rfind(" "), subject.rfind("."))]


# Python, with the study's keys and the results' fields


def python_names(walk):
    for package in (damquake, damquake_services):
        for name in package.__all__:
            subject, named = f"{package.__name__}.{name}", getattr(package, name)
            if inspect.isclass(named):
                yield from _class(subject, named, walk)
            else:
                yield from of_callable(subject, named)


def _class(subject, cls, walk):
    yield f"{subject}: class"
    if issubclass(cls, Exception):
        for base in cls.__mro__[1:]:
            if base.__module__ == "builtins" or base.__name__ in PUBLIC:
                yield f"{subject}: a kind of {base.__name__}"
    if cls.__name__ not in NOT_CONSTRUCTED and inspect.isfunction(cls.__init__):
        yield from of_callable(f"{subject}()", cls.__init__)
    for method in getattr(cls, "__abstractmethods__", ()):
        yield f"{subject}.{method}{REQUIRED}"
    yield from _inside(subject, cls, walk)


def of_callable(subject, function):
    yield f"{subject}: callable"
    parameters = inspect.signature(function).parameters.values()
    for position, each in enumerate(each for each in parameters if each.name != "self"):
        named = f"{subject} {each.name}"
        yield f"{named}: parameter"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{named}: position {position}"
        if each.default is each.empty:
            yield f"{named}{REQUIRED}"
        elif isinstance(each.default, str | int | float | tuple | None):
            yield f"{named}: default {each.default!r}"


def _fields(cls):
    """Each field's type and default. Only a study's keys have defaults that callers rely on."""
    if issubclass(cls, BaseModel):
        hints = typing.get_type_hints(cls)
        return {name: (hints[name], info) for name, info in cls.model_fields.items()}
    names = [field.name for field in dataclasses.fields(cls)] if _is_record(cls) else None
    hints = typing.get_type_hints(cls)
    return {name: (hints[name], None) for name in names or hints if not name.startswith("_")}


def _is_record(hint):
    return inspect.isclass(hint) and (dataclasses.is_dataclass(hint) or issubclass(hint, BaseModel))


def _inside(subject, cls, walk):
    """Inner classes are known by where they stand, since their names are not public."""
    walk = walk.into(cls)
    for name, (hint, info) in _fields(cls).items():
        yield from of_type(f"{subject}.{name}", hint, walk)
        if info is not None and info.is_required():
            yield f"{subject}.{name}{REQUIRED}"
        elif info is not None and (default := _default(info)) is not None:
            yield f"{subject}.{name}: default {_shown(default)}"
    methods = [name for name in vars(cls) if name[0] != "_" or name == "__enter__"]
    for name in methods if cls.__name__ == "Client" else MEMBERS.get(cls.__name__, ()):
        member = getattr(cls, name, None)
        if inspect.isfunction(member):
            yield from of_callable(f"{subject}.{name}", member)
        elif member is not None:
            yield f"{subject}.{name}: attribute"


def _default(info):
    return info.get_default(call_default_factory=True)


def _shown(default):
    if isinstance(default, BaseModel):
        return repr(default.model_dump(exclude_unset=True))
    return f"[{', '.join(map(_shown, default))}]" if isinstance(default, tuple) else repr(default)


def of_type(subject, hint, walk):
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        records = [each for each in arguments if _is_record(each)]
        for each in arguments:
            tag = f"<{_tag(each)}>" if each in records and len(records) > 1 else ""
            yield from of_type(subject + tag, each, walk)
    elif origin is typing.Literal:
        yield from (f"{subject}: may be {value!r}" for value in arguments)
    elif origin is tuple and arguments[1:] == (...,):
        yield from of_type(f"{subject}[]", arguments[0], walk)
    elif origin is dict:
        yield from of_type(f"{subject}{{}}", arguments[1], walk)
    elif origin is np.ndarray:
        yield f"{subject}: array of {typing.get_args(arguments[1])[0].__name__}"
    elif not _is_record(hint) or hint.__name__ in PUBLIC:
        yield f"{subject}: {hint if origin else hint.__name__}"
    else:
        yield f"{subject}: section"
        if hint not in walk.done:
            yield f"{subject}: spelt out here"
            yield from _inside(subject, hint, walk)


def _tag(cls):
    """What tells one of several kinds of section from the others."""
    fields = _fields(cls)
    return typing.get_args(fields["type"][0])[0] if "type" in fields else next(iter(fields))


# Commands and tables


def commands(command, subject):
    yield f"{subject}: command"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        is_argument = each in arguments
        names = [f"#{arguments.index(each) + 1}"] if is_argument else each.opts
        for name in (*names, *each.secondary_opts):
            yield f"{subject} {name}: {'flag' if getattr(each, 'is_flag', False) else 'value'}"
        if each.required:
            yield f"{subject} {names[0]}{REQUIRED}"
        elif each.default is not None:
            default = each.default.as_posix() if isinstance(each.default, Path) else each.default
            yield f"{subject} {names[0]}: default {default!r}"
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{subject} {name}")


def tables(folder):
    for path in folder.glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            for number, column in enumerate(next(csv.reader(file)), 1):
                yield f"{path.name} {column}: column {number}"


# Routes and settings


def routes():
    document = get_openapi(title="damquake", version="1", routes=router.routes)
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            subject = f"{method.upper()} {path}"
            yield f"{subject}: route"
            for each in operation.get("parameters", ()):
                yield f"{subject} {each['name']}: in the {each['in']}"
                if each["required"]:
                    yield f"{subject} {each['name']}{REQUIRED}"
            for media in operation.get("requestBody", {}).get("content", ()):
                yield f"{subject}: takes {media}"
            for status, response in operation["responses"].items():
                yield f"{subject}: answers {status}"
                for media, body in response.get("content", {}).items():
                    answer = f"{subject} {status} {media}"
                    yield from _json(answer, body.get("schema", {}), document["components"])


def _json(subject, schema, components):
    """The study, which the document only refers to, has its keys recorded elsewhere."""
    schema = components["schemas"].get(schema.get("$ref", "").rpartition("/")[2], schema)
    if "type" in schema:
        yield f"{subject}: {schema['type']}"
    for each in schema.get("anyOf", ()):
        yield from _json(subject, each, components)
    for name, each in schema.get("properties", {}).items():
        yield from _json(f"{subject}.{name}", each, components)
    if "items" in schema:
        yield from _json(f"{subject}[]", schema["items"], components)


def variables():
    for name in (*settings.Settings.model_fields, *settings.READ_ELSEWHERE):
        yield f"{settings.PREFIX}{name.upper()}: setting"
