"""The small changes that can be made to a source file."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_OPERATORS: dict[type[ast.AST], type[ast.AST]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.USub: ast.UAdd,
}
_COMPARISONS: dict[type[ast.cmpop], type[ast.cmpop]] = {
    ast.Lt: ast.GtE,
    ast.GtE: ast.Lt,
    ast.Gt: ast.LtE,
    ast.LtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
}
_PAIRS = [("min", "max"), ("minimum", "maximum"), ("argmin", "argmax"), ("sin", "cos")]
_FUNCTIONS = dict(_PAIRS) | {second: first for first, second in _PAIRS}
# Messages, annotations and signatures hold no arithmetic that reaches a result.
_SKIPPED_NODES = (ast.Raise, ast.JoinedStr, ast.arguments)
_SKIPPED_FIELDS = ("annotation", "returns", "decorator_list")
_NUMBA_DECORATORS = {"compiled", "compiled_sum", "inlined"}


@dataclass(frozen=True)
class Mutant:
    path: Path
    top: ast.stmt
    """The statement at the top level of the file that holds the change."""
    statement: ast.stmt
    """The innermost statement that holds it."""
    node: ast.expr | ast.AugAssign
    field: str
    value: object
    name: str

    def change_syntax_tree(self) -> None:
        setattr(self.node, self.field, self.value)


@cache
def syntax_tree(path: Path) -> ast.Module:
    return ast.parse(path.read_text(encoding="utf-8"))


def is_compiled(statement: ast.stmt) -> bool:
    decorators = getattr(statement, "decorator_list", [])
    return any(ast.unparse(decorator) in _NUMBA_DECORATORS for decorator in decorators)


def mutants_of(path: Path, label: str) -> Iterator[Mutant]:
    """Every mutant of the file's functions, methods and module-level assignments."""
    for top in syntax_tree(path).body:
        if isinstance(top, ast.ClassDef):
            roots: list[ast.stmt] = [part for part in top.body if isinstance(part, ast.FunctionDef)]
        else:
            roots = [top] if isinstance(top, ast.FunctionDef | ast.Assign | ast.AnnAssign) else []
        for root in roots:
            for statement, node in _walk(root, root):
                for field, value, change in _changes(node):
                    span = (
                        f"{node.lineno}:{node.col_offset}-{node.end_lineno}:{node.end_col_offset}"
                    )
                    yield Mutant(
                        path, top, statement, node, field, value, f"{label}:{span} {change}"
                    )


def _walk(
    node: ast.AST, statement: ast.stmt
) -> Iterator[tuple[ast.stmt, ast.expr | ast.AugAssign]]:
    if isinstance(node, _SKIPPED_NODES):
        return
    if isinstance(node, ast.stmt):
        statement = node
    if isinstance(node, ast.expr | ast.AugAssign):
        yield statement, node
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in _SKIPPED_FIELDS:
                yield from _walk(child, statement)


def _changes(node: ast.AST) -> Iterator[tuple[str, object, str]]:
    """The field to set, its new value, and the change in words."""
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            if isinstance(number, int):
                changed: float = number + max(1, number // 10)
            else:
                changed = 1.1 * number or 0.1
            yield "value", changed, f"{number:g} to {changed:g}"
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op) | ast.UnaryOp(op=op):
            if other := _OPERATORS.get(type(op)):
                yield "op", other(), f"{type(op).__name__} to {other.__name__}"
        case ast.Compare(ops=ops):
            for index, comparison in enumerate(ops):
                if opposite := _COMPARISONS.get(type(comparison)):
                    change = f"{type(comparison).__name__} to {opposite.__name__} ({index + 1})"
                    yield "ops", [*ops[:index], opposite(), *ops[index + 1 :]], change
        case ast.Name(id=name, ctx=ast.Load()) if name in ("min", "max"):
            yield "id", _FUNCTIONS[name], f"{name} to {_FUNCTIONS[name]}"
        case ast.Attribute(attr=name) if name in _FUNCTIONS:
            yield "attr", _FUNCTIONS[name], f"{name} to {_FUNCTIONS[name]}"
