"""One conversion for every contract: each Python field goes to the message field of its name."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from google.protobuf import descriptor_pool, message_factory
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import DecodeError
from pydantic import BaseModel

from damquake.errors import InputError, Problem
from damquake.schema.validation import validated
from damquake_services.runtime.wire.arrays import fill_array, read_array
from damquake_services.runtime.wire.shapes import (
    REQUIRED,
    Array,
    Either,
    Enumerated,
    Keyed,
    Many,
    Member,
    MismatchError,
    Nullable,
    Record,
    Scalar,
    Shape,
    members_of,
)

PACKAGE = "damquake.v1"
SCALAR_TYPES = {float: "double", int: "int64", bool: "bool", str: "string", bytes: "bytes"}
ARRAY_TYPES = {"<f8": "DoubleArray", "<f4": "FloatArray", "<i8": "IntArray", "?": "BoolArray"}

# Every block of a job sends these again, and they are slow to validate.
_REMEMBERED = ("SourceSpec", "GmmChoice")
_UNSET: Any = object()
_T = TypeVar("_T")


class _Plain(NamedTuple):
    """A value that is assigned to a field."""

    to_wire: Callable[[Any], Any]
    read: Callable[[Any], Any]


class _Nested(NamedTuple):
    """A value that fills a message."""

    fill: Callable[[Any, Any], None]
    read: Callable[[Any], Any]


class _Slot(NamedTuple):
    """A field of a message. `take` gives _UNSET where the sender left it out."""

    put: Callable[[Any, Any], None]
    take: Callable[[Any], Any]


@cache
def pool() -> Any:
    """The descriptors of all contracts."""
    from damquake_services.generated import every_file  # noqa: F401

    return descriptor_pool.Default()


@cache
def message_class(name: str) -> Any:
    try:
        return message_factory.GetMessageClass(pool().FindMessageTypeByName(f"{PACKAGE}.{name}"))
    except KeyError:
        raise MismatchError(f"proto/ lacks the message {name}") from None


def fill(message: Any, value: Any) -> None:
    cls: Any = type(value)
    _record(cls, in_section=False).fill(message, value)


def read(cls: type[_T], message: Any) -> _T:
    """Sections of a study are validated, and mistakes raised as InputError with their keys."""
    return cast(_T, _record(cast(Any, cls), in_section=False).read(message))


def encode(value: Any) -> bytes:
    message = message_class(type(value).__name__)()
    fill(message, value)
    return bytes(message.SerializeToString())


def decode(cls: type[_T], content: bytes) -> _T:
    return read(cls, parse(cls.__name__, content))


def parse(name: str, content: bytes) -> Any:
    try:
        return message_class(name).FromString(content)
    except DecodeError:
        raise InputError(f"the message is not a valid {PACKAGE}.{name}.") from None


def _within(key: str, error: InputError) -> InputError:
    """A study's keys count from the study, as in a study file."""
    if key == "study" and all(problem.key for problem in error.problems):
        return error
    return InputError(
        replace(problem, key=key + ("" if problem.key[:1] in ("", "[") else ".") + problem.key)
        for problem in error.problems
    )


def _field(message: Any, name: str) -> Any:
    if name not in message.fields_by_name:
        raise MismatchError(f"the message {message.name} lacks the field {name}")
    return message.fields_by_name[name]


def _is_typed_as(shape: Shape, field: Any) -> bool:
    if isinstance(shape, Scalar):
        return bool(
            field.type == getattr(FieldDescriptor, f"TYPE_{SCALAR_TYPES[shape.kind].upper()}")
        )
    if isinstance(shape, Enumerated) or field.message_type is None:
        return isinstance(shape, Enumerated) and field.enum_type is not None
    message = field.message_type
    match shape:
        case Record(cls):
            return bool(message.name == cls.__name__)
        case Array(dtype):
            return bool(message.name == ARRAY_TYPES[dtype])
        case Either():
            return len(message.oneofs) == 1
    wrapped = {Many: "values", Keyed: "entries", Nullable: "value"}[type(shape)]
    return list(message.fields_by_name) == [wrapped]


def _converter(shape: Shape, field: Any, in_section: bool) -> _Plain | _Nested:
    if not _is_typed_as(shape, field):
        raise MismatchError(f"{field.full_name} is not of the type that holds {shape}")
    message = field.message_type
    match shape:
        case Scalar(kind):
            return _Plain(bool if kind is bool else _same, _same)
        case Enumerated():
            return _enumerated(shape, field.enum_type)
        case Array(dtype):
            return _Nested(partial(fill_array, dtype=dtype), partial(read_array, dtype=dtype))
        case Record(cls):
            return _record(cls, in_section=in_section)
        case Either():
            return _either(shape, message, in_section)
        case Nullable(inner):
            put, take = _single(inner, message.fields[0], in_section)
            return _Nested(
                lambda wrapper, value: None if value is None else put(wrapper, value),
                lambda wrapper: None if (value := take(wrapper)) is _UNSET else value,
            )
    return _Nested(*_repeated(shape, message.fields[0], in_section))


def _same(value: Any) -> Any:
    return value


def _enumerated(shape: Enumerated, enum: Any) -> _Plain:
    names = shape.wire_names(enum.name)
    on_wire = {value.name: value.number for value in enum.values if value.number}
    if differing := set(names.values()) ^ set(on_wire):
        raise MismatchError(f"{enum.full_name} and its Literal differ in {sorted(differing)}")
    numbers = {value: on_wire[name] for value, name in names.items()}
    values = {number: value for value, number in numbers.items()}

    def read_enum(number: int) -> str:
        if number not in values:
            raise InputError(f"{number} is not a value of {enum.name}. Use one of {list(on_wire)}.")
        return values[number]

    return _Plain(numbers.__getitem__, read_enum)


def _holds(shape: Shape, value: Any) -> bool:
    match shape:
        case Scalar(kind):
            return isinstance(value.item() if isinstance(value, np.generic) else value, kind)
        case Enumerated(values):
            return isinstance(value, str) and value in values
        case Record(cls):
            return type(value) is cls
    return type(value) is {Array: np.ndarray, Many: tuple, Keyed: dict}[type(shape)]


def _either(shape: Either, message: Any, in_section: bool) -> _Nested:
    slots: dict[str, tuple[Shape, _Slot]] = {}
    for option in shape.options:
        fields = [field for field in message.fields if _is_typed_as(option, field)]
        if len(fields) != 1:
            raise MismatchError(f"the oneof of {message.name} needs exactly one {option}")
        slots[fields[0].name] = option, _single(option, fields[0], in_section)
    if extra := set(message.fields_by_name) - set(slots):
        raise MismatchError(f"the Python union lacks {message.name}.{min(extra)}")

    def fill_either(wrapper: Any, value: Any) -> None:
        for candidate in (value, float(value)) if type(value) is int else (value,):
            for option, slot in slots.values():
                if _holds(option, candidate):
                    slot.put(wrapper, candidate)
                    return
        raise TypeError(f"{message.name} cannot hold a {type(value).__name__}")

    def read_either(wrapper: Any) -> Any:
        chosen = wrapper.WhichOneof(message.oneofs[0].name)
        if chosen is None or (value := slots[chosen][1].take(wrapper)) is _UNSET:
            raise InputError(f"is empty. Set one of: {', '.join(slots)}.")
        return value

    return _Nested(fill_either, read_either)


def _single(shape: Shape, field: Any, in_section: bool) -> _Slot:
    converter, name = _converter(shape, field, in_section), field.name
    is_enum = isinstance(shape, Enumerated)
    if field.is_repeated or not (is_enum or field.has_presence):
        raise MismatchError(f"{field.full_name} must be optional, so that unset can be told")

    def put(message: Any, value: Any) -> None:
        if isinstance(converter, _Plain):
            setattr(message, name, converter.to_wire(value))
        else:
            getattr(message, name).SetInParent()
            converter.fill(getattr(message, name), value)

    def take(message: Any) -> Any:
        is_set = getattr(message, name) if is_enum else message.HasField(name)
        return converter.read(getattr(message, name)) if is_set else _UNSET

    return _Slot(put, take)


def _repeated(shape: Shape, field: Any, in_section: bool) -> _Slot:
    if not field.is_repeated:
        raise MismatchError(f"{field.full_name} must be repeated")
    if isinstance(shape, Keyed):
        return _entries(shape, field, in_section)
    assert isinstance(shape, Many)
    converter, name = _converter(shape.item, field, in_section), field.name

    def put(message: Any, items: Any) -> None:
        container = getattr(message, name)
        if isinstance(converter, _Plain):
            container.extend(items if converter.to_wire is _same else map(converter.to_wire, items))
        else:
            for item in items:
                converter.fill(container.add(), item)

    def take(message: Any) -> Any:
        if converter.read is _same:
            return tuple(getattr(message, name)[:])
        items = []
        for index, item in enumerate(getattr(message, name)):
            try:
                items.append(converter.read(item))
            except InputError as error:
                raise _within(f"[{index}]", error) from None
        return tuple(items)

    return _Slot(put, take)


def _entries(shape: Keyed, field: Any, in_section: bool) -> _Slot:
    if field.message_type is None:
        raise MismatchError(f"{field.full_name} must hold entries with a key and a value")
    _field(field.message_type, "key")
    slot = _single(shape.value, _field(field.message_type, "value"), in_section)

    def put(message: Any, entries: Any) -> None:
        for key, value in entries.items():
            slot.put(getattr(message, field.name).add(key=key), value)

    def take(message: Any) -> Any:
        entries = {}
        for entry in getattr(message, field.name):
            if entry.key in entries or (value := slot.take(entry)) is _UNSET:
                raise InputError("give each key once, with its value.", key=entry.key)
            entries[entry.key] = value
        return entries

    return _Slot(put, take)


def bind(member: Member, message: Any, in_section: bool = False) -> _Slot:
    """Raises MismatchError unless the message has a field that carries the member without loss."""
    field = _field(message, member.name)
    return (_repeated if member.is_repeated else _single)(member.shape, field, in_section)


def _is_default(value: Any, default: Any) -> bool:
    if isinstance(value, np.ndarray):
        is_absent_column = not value.size and isinstance(default, tuple) and not default
        return is_absent_column or (
            isinstance(default, np.ndarray) and np.array_equal(value, default)
        )
    return value is default or bool(value == default)


class _RecordCodec:
    """Within a section, sections are read as plain data, so that all mistakes are told at once."""

    def __init__(self, cls: Any, in_section: bool) -> None:
        self._cls, self._in_section = cls, in_section
        self._is_section = issubclass(cls, BaseModel)
        message, members = message_class(cls.__name__).DESCRIPTOR, members_of(cls)
        holds_data = self._is_section or (in_section and issubclass(cls, tuple))
        self._constants = {member.name: member.constant for member in members if member.constant}
        self._slots = [
            (member, bind(member, message, holds_data)) for member in members if not member.constant
        ]

    def fill(self, message: Any, value: Any) -> None:
        if type(value) is not self._cls:
            value = self._as_declared(value)
        for member, slot in self._slots:
            part = getattr(value, member.name)
            if part is None and member.none_if_unset:
                continue
            # Validators ask which keys were written, so a default that was not stays unset.
            unwritten = self._is_section and member.name not in value.model_fields_set
            if not (unwritten and _is_default(part, member.default)):
                slot.put(message, part)

    def _as_declared(self, value: Any) -> Any:
        if type(value) is tuple and issubclass(self._cls, tuple):
            return self._cls(*value)
        given: type = type(value)
        if isinstance(value, self._cls) and len(members_of(given)) == len(members_of(self._cls)):
            return value
        raise TypeError(f"a {type(value).__name__} stands where {self._cls.__name__} is declared")

    def read(self, message: Any) -> Any:
        given: dict[str, Any] = dict(self._constants)
        problems: list[Problem] = []
        for member, slot in self._slots:
            try:
                part = slot.take(message)
            except InputError as error:
                problems += _within(member.name, error).problems
                continue
            if member.default is not REQUIRED:
                if part is not _UNSET and (not member.is_repeated or part):
                    given[member.name] = part
            elif part is not _UNSET or member.none_if_unset:
                given[member.name] = None if part is _UNSET else part
            elif not self._is_section:
                problems.append(Problem("is missing. Set it.", member.name))
        if problems:
            raise InputError(problems)
        if not self._is_section:
            return self._cls(**given)
        fields = self._cls.model_fields
        given = {fields[name].alias or name: part for name, part in given.items()}
        return given if self._in_section else validated(self._cls, given)


class _Remembering:
    """Converts an immutable value once, for as long as it keeps coming."""

    def __init__(self, codec: _Nested, kept: int) -> None:
        self._codec, self._kept, self._lock = codec, kept, threading.Lock()
        self._by_identity: OrderedDict[Any, Any] = OrderedDict()
        self._by_content: OrderedDict[Any, Any] = OrderedDict()

    def _recall(self, memory: OrderedDict[Any, Any], key: Any, make: Callable[[], Any]) -> Any:
        with self._lock:
            found = memory[key] = memory.pop(key) if key in memory else make()
            if len(memory) > self._kept:
                memory.popitem(last=False)
            return found

    def fill(self, message: Any, value: Any) -> None:
        def serialised() -> tuple[Any, bytes]:
            fresh = type(message)()
            self._codec.fill(fresh, value)
            return value, fresh.SerializeToString()  # Holding the value keeps its id its own.

        message.MergeFromString(self._recall(self._by_identity, id(value), serialised)[1])

    def read(self, message: Any) -> Any:
        digest = hashlib.sha256(message.SerializeToString()).digest()
        return self._recall(self._by_content, digest, lambda: self._codec.read(message))


@cache
def _record(cls: type, *, in_section: bool) -> _Nested:
    # Bound on first use: a record may hold itself, and a call needs few of them.
    codec = cache(lambda: _RecordCodec(cls, in_section))
    nested = _Nested(
        lambda message, value: codec().fill(message, value), lambda message: codec().read(message)
    )
    if cls.__name__ in _REMEMBERED and not in_section:
        remembering = _Remembering(nested, kept=4 if cls.__name__ == "SourceSpec" else 64)
        return _Nested(remembering.fill, remembering.read)
    return nested
