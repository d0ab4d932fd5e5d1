"""The Python contracts' types, reduced to the few shapes that can cross the wire."""

import dataclasses
import re
import types
import typing
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel

from damquake.arrays import Bools, Floats, Ints, Singles

REQUIRED: Any = object()


class MismatchError(TypeError):
    """A Python contract and its .proto file disagree."""


@dataclass(frozen=True)
class Scalar:
    kind: type


@dataclass(frozen=True)
class Enumerated:
    values: tuple[str, ...]

    def wire_names(self, enum_name: str) -> dict[str, str]:
        """Each value's name in protobuf; one that differs only in case or signs gets a number."""
        names: dict[str, str] = {}
        for value in self.values:
            words = re.sub("[^A-Z0-9]+", "_", f"{snake_case(enum_name)}_{value}".upper()).strip("_")
            taken = [name for name in names.values() if re.fullmatch(rf"{words}(_\d)?", name)]
            names[value] = f"{words}_{len(taken) + 1}" if words in taken else words
        return names


@dataclass(frozen=True)
class Array:
    dtype: str


@dataclass(frozen=True)
class Record:
    """A dataclass, a section of a study or a named tuple."""

    cls: type


@dataclass(frozen=True)
class Many:
    item: "Shape"


@dataclass(frozen=True)
class Keyed:
    """A dict. It travels as a list of entries, because a protobuf map forgets their order."""

    value: "Shape"


@dataclass(frozen=True)
class Either:
    options: tuple["Shape", ...]


@dataclass(frozen=True)
class Nullable:
    inner: "Shape"


Shape = Scalar | Enumerated | Array | Record | Many | Keyed | Either | Nullable


@dataclass(frozen=True)
class Member:
    """One field of a record."""

    name: str
    shape: Shape
    default: Any
    none_if_unset: bool
    """None travels as absence. With any other default it needs a wrapper, and stays in `shape`."""

    @property
    def is_repeated(self) -> bool:
        """A repeated field cannot tell empty from unset, so it serves only where they are alike."""
        is_collection = isinstance(self.shape, Many | Keyed) and not self.none_if_unset
        return is_collection and (self.default is REQUIRED or not self.default)

    @property
    def constant(self) -> str | None:
        """The only value of a discriminator, which the oneof around its record carries."""
        if isinstance(self.shape, Enumerated) and not self.none_if_unset:
            return self.shape.values[0] if len(self.shape.values) == 1 else None
        return None


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name).lower()


def camel_case(name: str) -> str:
    return "".join(word.capitalize() for word in re.split("[^A-Za-z0-9]+", name))


def shape_of(hint: Any) -> Shape:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if hint in (float, int, bool, str, bytes):
        return Scalar(hint)
    for alias, dtype in ((Floats, "<f8"), (Singles, "<f4"), (Ints, "<i8"), (Bools, "?")):
        if hint == alias:
            return Array(dtype)
    if origin is Literal:
        kinds = set(map(type, arguments))
        if len(kinds) == 1:
            return Enumerated(arguments) if kinds == {str} else Scalar(kinds.pop())
    elif origin is tuple and arguments[1:] == (...,):
        return Many(shape_of(arguments[0]))
    elif origin is dict and (arguments[0] is str or typing.get_origin(arguments[0]) is Literal):
        return Keyed(shape_of(arguments[1]))
    elif origin in (typing.Union, types.UnionType):
        return _union(arguments)
    elif isinstance(hint, type) and (
        dataclasses.is_dataclass(hint) or issubclass(hint, BaseModel) or hasattr(hint, "_fields")
    ):
        return Record(hint)
    raise MismatchError(f"the type {hint} cannot cross the wire")


def _union(hints: tuple[Any, ...]) -> Shape:
    shapes = [shape_of(hint) for hint in hints if hint is not types.NoneType]
    names = tuple(
        name for shape in shapes if isinstance(shape, Enumerated) for name in shape.values
    )
    options = tuple(
        dict.fromkeys(Enumerated(names) if isinstance(e, Enumerated) else e for e in shapes)
    )
    shape = options[0] if len(options) == 1 else Either(options)
    return Nullable(shape) if types.NoneType in hints else shape


def _defaults(cls: Any) -> dict[str, Any]:
    if issubclass(cls, BaseModel):
        return {
            name: REQUIRED if info.is_required() else info.get_default(call_default_factory=True)
            for name, info in cls.model_fields.items()
        }
    if not dataclasses.is_dataclass(cls):
        return {name: cls._field_defaults.get(name, REQUIRED) for name in cls._fields}
    defaults = {}
    for field in dataclasses.fields(cls):
        if field.default_factory is not dataclasses.MISSING:
            defaults[field.name] = field.default_factory()
        else:
            defaults[field.name] = (
                REQUIRED if field.default is dataclasses.MISSING else field.default
            )
    return defaults


@cache
def members_of(cls: type) -> tuple[Member, ...]:
    hints, members = typing.get_type_hints(cls), []
    for name, default in _defaults(cls).items():
        try:
            shape = shape_of(hints[name])
        except MismatchError as error:
            raise MismatchError(f"{cls.__name__}.{name}: {error}") from None
        if isinstance(shape, Nullable) and (default is None or default is REQUIRED):
            members.append(Member(name, shape.inner, default, none_if_unset=True))
        else:
            members.append(Member(name, shape, default, none_if_unset=False))
    return tuple(members)


def records_in(shape: Shape) -> list[type]:
    """The records that a shape holds directly."""
    match shape:
        case Record(cls):
            return [cls]
        case Many(inner) | Keyed(inner) | Nullable(inner):
            return records_in(inner)
        case Either(options):
            return [cls for option in options for cls in records_in(option)]
    return []
