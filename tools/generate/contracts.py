"""Brings the .proto files into step with the Python types.

The committed files own the field numbers. This appends fields, enum values, messages and calls,
and refreshes comments. It never renumbers, renames or removes: it stops where it would have to.
"""

import dataclasses
from collections import Counter
from pathlib import Path

from damquake_services.contracts import coordination, refusals
from damquake_services.runtime.wire import calls
from damquake_services.runtime.wire.codec import ARRAY_TYPES, SCALAR_TYPES
from damquake_services.runtime.wire.shapes import (
    Array,
    Either,
    Enumerated,
    Keyed,
    Many,
    Member,
    Nullable,
    Record,
    Scalar,
    Shape,
    camel_case,
    members_of,
    records_in,
    snake_case,
)
from tools.generate.comments import comment_of, summary_of
from tools.generate.proto_text import Block, Field, Rpc, parse, render

# For each shape that needs a message around it: that message's suffix, comment and only field.
_WRAPPERS = {
    Many: (
        "List",
        "A list, where an empty one differs from none, or within another list.",
        "values",
    ),
    Keyed: (
        "Entries",
        "A mapping, where an empty one differs from none, or within a list.",
        "entries",
    ),
    Nullable: ("OrNone", "A value that may be none, although its default is not.", "value"),
}


def _named_records() -> dict[str, type]:
    """Every class that crosses the wire, by the name of its message."""
    waiting = [
        record
        for module in (coordination, refusals)
        for record in vars(module).values()
        if isinstance(record, type) and dataclasses.is_dataclass(record)
    ]
    for service in calls.SERVICES:
        for signature in calls.signatures_of(service):
            waiting += [signature.request, signature.response]
    records: dict[str, type] = {}
    for record in waiting:  # The list grows as the members of each record are found.
        if record.__name__ not in records:
            records[record.__name__] = record
            waiting += [
                inner for member in members_of(record) for inner in records_in(member.shape)
            ]
        elif records[record.__name__] is not record:
            raise SystemExit(f"Two classes are named {record.__name__}. Rename the new one.")
    return records


class Contracts:
    def __init__(self, folder: Path) -> None:
        self._files = {path.name: parse(path) for path in sorted(folder.glob("*.proto"))}
        self._blocks = {block.name: block for blocks in self._files.values() for block in blocks}
        self._file_of = {
            block.name: name for name, blocks in self._files.items() for block in blocks
        }
        self._records = _named_records()

    def updated_files(self) -> dict[str, str]:
        for name, record in self._records.items():
            if name not in self._blocks:
                self._add(Block("message", name, ""), self._file_for(record))
        for record in self._records.values():
            self._update_message(record)
        for service in calls.SERVICES:
            self._update_service(service)
        return {name: render(blocks, self._imports(name)) for name, blocks in self._files.items()}

    def _add(self, block: Block, file: str) -> Block:
        self._files.setdefault(file, []).append(block)
        self._blocks[block.name], self._file_of[block.name] = block, file
        return block

    def _file_for(self, new: type) -> str:
        """The file that has most messages of the class's module, or else one named for it."""
        files = Counter(
            self._file_of[name]
            for name, record in self._records.items()
            if record.__module__ == new.__module__ and name in self._file_of
        )
        if files:
            return files.most_common(1)[0][0]
        *_, package, module = new.__module__.split(".")
        return f"{package if '.analyses.' in new.__module__ else module}.proto"

    def _imports(self, file: str) -> list[str]:
        used = {member.type for block in self._files[file] for member in block.all_fields()}
        for block in self._files[file]:
            used |= {name for rpc in block.rpcs for name in (rpc.request, rpc.response)}
        nested = {inner.name for block in self._files[file] for inner in block.blocks}
        return list(
            {self._file_of[name] for name in used - nested if name in self._file_of} - {file}
        )

    def _update_message(self, record: type) -> None:
        message = self._blocks[record.__name__]
        message.comment = summary_of(record)
        members = {member.name: member for member in members_of(record) if not member.constant}
        fields = {field.name: field for field in message.fields}
        for name in fields.keys() - members.keys():
            raise SystemExit(
                f"{record.__name__}.{name} is in proto/ but not in Python. Put it back: a released "
                "field is never removed or renamed. If it was never released, delete it in proto/."
            )
        for name, member in members.items():
            if name not in fields:
                fields[name] = self._new_field(message, name, member.shape, member.is_repeated)
                message.fields.append(fields[name])
            elif not self._carries(message, fields[name], member.shape, member.is_repeated):
                raise SystemExit(
                    f"{record.__name__}.{name} has changed its type, which would break the "
                    "contract. Keep its type, and add a field with a new name."
                )
            fields[name].comment = comment_of(record, member)
            self._extend(message, fields[name].type, _item_of(member))

    def _new_field(self, message: Block, name: str, shape: Shape, is_repeated: bool) -> Field:
        if is_repeated and isinstance(shape, Keyed):
            type_name = self._entry_type(message, name, shape)
        else:
            item = shape.item if is_repeated and isinstance(shape, Many) else shape
            type_name = self._type_for(message, name, item)
        label = "repeated" if is_repeated else "optional" if isinstance(shape, Scalar) else ""
        return Field(name, message.next_number(), "", type_name, label)

    def _type_for(self, message: Block, name: str, shape: Shape) -> str:
        """The type that carries a shape, which is made if no existing one does."""
        match shape:
            case Scalar(kind):
                return SCALAR_TYPES[kind]
            case Array(dtype):
                return ARRAY_TYPES[dtype]
            case Record(record):
                return record.__name__
            case Enumerated():
                enum = Block("enum", camel_case(name), f"The values of {name}.")
                enum.fields.append(
                    Field(f"{snake_case(enum.name).upper()}_UNSPECIFIED", 0, "Not set.")
                )
                message.blocks.append(enum)
                _extend_enum(enum, shape)
                return enum.name
        for existing in sorted(self._blocks.keys() - self._records.keys()):
            if self._is_type_of(message, existing, shape, exactly=True):
                return existing
        file = self._file_of[message.name]
        if isinstance(shape, Either):
            union = Block("message", message.name + camel_case(name), f"The forms of {name}.")
            union.blocks.append(Block("oneof", "kind", "Exactly one is set."))
            self._extend_union(self._add(union, file), shape)
            return union.name
        suffix, comment, field_name = _WRAPPERS[type(shape)]
        wrapper = Block("message", message.name + camel_case(name) + suffix, comment)
        self._add(wrapper, file)
        inner = shape.inner if isinstance(shape, Nullable) else shape
        field = self._new_field(wrapper, field_name, inner, not isinstance(shape, Nullable))
        wrapper.fields.append(dataclasses.replace(field, comment="What it holds."))
        return wrapper.name

    def _entry_type(self, message: Block, name: str, shape: Keyed) -> str:
        for existing in sorted(self._blocks.keys() - self._records.keys()):
            if self._is_entry_of(existing, shape, exactly=True):
                return existing
        comment = "One entry of a mapping whose order is kept."
        entry = Block("message", f"{message.name}{camel_case(name)}Item", comment)
        self._add(entry, self._file_of[message.name])
        entry.fields.append(Field("key", 1, "Unique within the mapping.", "string"))
        value = self._new_field(entry, "value", shape.value, False)
        entry.fields.append(dataclasses.replace(value, comment="What the key stands for."))
        return entry.name

    def _carries(
        self, message: Block, field: Field, shape: Shape, is_repeated: bool, exactly: bool = False
    ) -> bool:
        """Unless `exactly`, an enum or a oneof may lack options that Python has gained."""
        if (field.label == "repeated") != is_repeated:
            return False
        if is_repeated and isinstance(shape, Keyed):
            return self._is_entry_of(field.type, shape, exactly)
        item = shape.item if is_repeated and isinstance(shape, Many) else shape
        return self._is_type_of(message, field.type, item, exactly)

    def _is_entry_of(self, type_name: str, shape: Keyed, exactly: bool) -> bool:
        entry = self._blocks.get(type_name)
        return (
            entry is not None
            and [field.name for field in entry.fields] == ["key", "value"]
            and self._carries(entry, entry.fields[1], shape.value, False, exactly)
        )

    def _is_type_of(self, message: Block, type_name: str, shape: Shape, exactly: bool) -> bool:
        if isinstance(shape, Scalar | Array | Record):
            return type_name == self._type_for(message, "", shape)
        if isinstance(shape, Enumerated):
            enum = _enum_in(message, type_name)
            on_wire = {value.name for value in enum.fields if value.number} if enum else {""}
            in_python = set(shape.wire_names(type_name).values())
            return on_wire == in_python if exactly else on_wire <= in_python
        block = self._blocks.get(type_name)
        if block is None:
            return False
        if isinstance(shape, Either):
            options = [
                self._option_of(block, field, shape, exactly) for field in block.all_fields()
            ]
            is_whole = len(options) == len(shape.options)
            return bool(options) and not block.fields and all(options) and (is_whole or not exactly)
        if [field.name for field in block.fields] != [_WRAPPERS[type(shape)][2]]:
            return False
        inner = shape.inner if isinstance(shape, Nullable) else shape
        return self._carries(block, block.fields[0], inner, inner is shape, exactly)

    def _option_of(self, union: Block, field: Field, shape: Either, exactly: bool) -> Shape | None:
        fitting = (o for o in shape.options if self._is_type_of(union, field.type, o, exactly))
        return next(fitting, None)

    def _extend(self, message: Block, type_name: str, shape: Shape) -> None:
        """Appends to the enums and oneofs within a field's type what Python has gained."""
        block = self._blocks.get(type_name)
        if isinstance(shape, Enumerated) and (enum := _enum_in(message, type_name)):
            _extend_enum(enum, shape)
        elif isinstance(shape, Either) and block:
            self._extend_union(block, shape)
        elif isinstance(shape, Many | Keyed | Nullable) and block:
            is_entries = block.fields[-1].name == "entries"
            (inner,) = [shape] if is_entries else vars(shape).values()
            self._extend(block, block.fields[-1].type, inner)

    def _extend_union(self, union: Block, shape: Either) -> None:
        (oneof,) = (block for block in union.blocks if block.kind == "oneof")
        fields = {self._option_of(union, field, shape, False): field for field in oneof.fields}
        for option in shape.options:
            if option not in fields:
                type_name = self._type_for(union, "choice", option)
                name = snake_case(type_name) + ("_value" if isinstance(option, Scalar) else "")
                fields[option] = Field(name, union.next_number(), f"As a {type_name}.", type_name)
                oneof.fields.append(fields[option])
            if isinstance(option, Record):
                fields[option].comment = summary_of(option.cls)
            self._extend(union, fields[option].type, option)

    def _update_service(self, service: str) -> None:
        interface = calls.interface_of(service)
        block = self._blocks[f"{camel_case(service)}Service"]
        block.comment = summary_of(interface)
        rpcs = {rpc.name: rpc for rpc in block.rpcs}
        signatures = {camel_case(call.name): call for call in calls.signatures_of(service)}
        for name in rpcs.keys() - signatures.keys():
            raise SystemExit(f"{interface.__name__} lacks a method for {name}. Put it back.")
        for name, signature in signatures.items():
            if name not in rpcs:
                request = self._payload(block, name, "Request", signature.request)
                response = self._payload(block, name, "Response", signature.response)
                rpcs[name] = Rpc(name, request, response, signature.is_stream, "")
                block.rpcs.append(rpcs[name])
            rpc = rpcs[name]
            rpc.comment = summary_of(getattr(interface, signature.name))
            for type_name, record in (
                (rpc.request, signature.request),
                (rpc.response, signature.response),
            ):
                if type_name != record.__name__:
                    self._blocks[type_name].fields[0].comment = summary_of(record)

    def _payload(self, service: Block, rpc: str, role: str, record: type) -> str:
        """buf wants each call to have messages of its own, so any other class gets an envelope."""
        is_taken = any(
            rpc + role in (other.request, other.response)
            for block in self._blocks.values()
            for other in block.rpcs
        )
        if record.__name__ == rpc + role and not is_taken:
            return record.__name__
        name = (service.name if rpc + role in self._blocks else "") + rpc + role
        envelope = Block("message", name, f"The {role.lower()} of {rpc}.")
        envelope.fields.append(Field(snake_case(record.__name__), 1, "", record.__name__))
        return self._add(envelope, self._file_of[service.name]).name


def _item_of(member: Member) -> Shape:
    """What a field's own type carries; for a repeated list that is one item."""
    shape = member.shape
    return shape.item if member.is_repeated and isinstance(shape, Many) else shape


def _enum_in(message: Block, name: str) -> Block | None:
    return next((b for b in message.blocks if b.kind == "enum" and b.name == name), None)


def _extend_enum(enum: Block, shape: Enumerated) -> None:
    present = {value.name for value in enum.fields}
    for text, name in shape.wire_names(enum.name).items():
        if name not in present:
            enum.fields.append(Field(name, enum.next_number(), f'Written "{text}".'))
