"""The .proto files as objects that can be extended and written again.

It reads only the part of the protobuf language that the contracts use, and refuses the rest.
"""

import re
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

PACKAGE = "damquake.v1"
IMPORT_PREFIX = "damquake/v1/"
_WIDTH = 100


@dataclass
class Field:
    """A field of a message, or with no type a value of an enum."""

    name: str
    number: int
    comment: str
    type: str = ""
    label: str = ""


@dataclass
class Rpc:
    name: str
    request: str
    response: str
    is_stream: bool
    comment: str


@dataclass
class Block:
    """A message, an enum, a oneof or a service."""

    kind: str
    name: str
    comment: str
    blocks: list["Block"] = field(default_factory=list)
    fields: list[Field] = field(default_factory=list)
    rpcs: list[Rpc] = field(default_factory=list)

    def all_fields(self) -> list[Field]:
        in_oneofs = (block.fields for block in self.blocks if block.kind == "oneof")
        return [*self.fields, *(member for members in in_oneofs for member in members)]

    def next_number(self) -> int:
        return max((member.number for member in self.all_fields()), default=0) + 1


_HEADER = re.compile(r'syntax = "proto3";|package [\w.]+;|import "[\w/.]+";|')
_OPENING = re.compile(r"(message|enum|oneof|service) (\w+) \{(\}?)")
_FIELD = re.compile(r"(?:(optional|repeated) )?(?:(\w+) )?(\w+) = (\d+);")
_RPC = re.compile(r"rpc (\w+)\((\w+)\) returns \((stream )?(\w+)\);")


def parse(path: Path) -> list[Block]:
    """The messages and services of one file."""
    open_blocks, comment_lines = [Block("file", path.name, "")], list[str]()
    for line_number, indented in enumerate(path.read_text("utf-8").splitlines(), 1):
        line, inside = indented.strip(), open_blocks[-1]
        if line.startswith("//"):
            comment_lines.append(line[2:].strip())
            continue
        comment, comment_lines = " ".join(comment_lines), []
        if match := _OPENING.fullmatch(line):
            inside.blocks.append(block := Block(match[1], match[2], comment))
            if not match[3]:
                open_blocks.append(block)
        elif line == "}":
            open_blocks.pop()
        elif match := _RPC.fullmatch(line):
            inside.rpcs.append(Rpc(match[1], match[2], match[4], bool(match[3]), comment))
        elif match := _FIELD.fullmatch(line):
            label, type_name, name, number = match.groups("")
            inside.fields.append(Field(name, int(number), comment, type_name, label))
        elif not _HEADER.fullmatch(line):
            raise SystemExit(f"{path}:{line_number}: the generator cannot read '{line}'.")
    return open_blocks[0].blocks


def render(blocks: list[Block], imported_files: list[str]) -> str:
    imports = "\n".join(f'import "{IMPORT_PREFIX}{name}";' for name in sorted(imported_files))
    parts = ['syntax = "proto3";', f"package {PACKAGE};", imports, *map(_block_text, blocks)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _commented(comment: str, code: str, indent: str) -> str:
    start = f"{indent}// "
    lines = textwrap.wrap(
        comment, _WIDTH, initial_indent=start, subsequent_indent=start, break_on_hyphens=False
    )
    return "\n".join([*lines, indent + code])


def _block_text(block: Block, indent: str = "") -> str:
    inner = indent + "  "
    lines = [_commented(member.comment, _field_text(member), inner) for member in block.fields]
    lines += [_commented(rpc.comment, _rpc_text(rpc), inner) for rpc in block.rpcs]
    parts = [*(_block_text(nested, inner) for nested in block.blocks), "\n".join(lines)]
    body = "\n\n".join(filter(None, parts))
    braces = f"{{\n{body}\n{indent}}}" if body else "{}"
    return _commented(block.comment, f"{block.kind} {block.name} {braces}", indent)


def _field_text(member: Field) -> str:
    return " ".join(filter(None, (member.label, member.type, member.name))) + f" = {member.number};"


def _rpc_text(rpc: Rpc) -> str:
    return f"rpc {rpc.name}({rpc.request}) returns ({'stream ' * rpc.is_stream}{rpc.response});"
