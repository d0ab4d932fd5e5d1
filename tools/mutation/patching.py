"""Puts a mutant into modules that are already imported. No file is ever changed."""

import ast
import gc
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from numba.core.dispatcher import Dispatcher

from tools.mutation.mutants import Mutant, is_compiled, syntax_tree

Line = tuple[str, int]


def _holds_values(statement: ast.stmt) -> bool:
    """An assignment keeps the values that it read, and so does a function that numba compiles."""
    return is_compiled(statement) or isinstance(statement, ast.Assign | ast.AnnAssign)


def _defined_names(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef):
        return [statement.name]
    if isinstance(statement, ast.ClassDef):
        return []
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


@cache
def _readers(path: Path) -> dict[str, list[tuple[ast.stmt, int]]]:
    """For each name, the top-level statements and the lines that read it."""
    readers = defaultdict(list)
    for top in syntax_tree(path).body:
        for node in ast.walk(top):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
                readers[node.id].append((top, node.lineno))
    return readers


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


def _compile(path: Path, body: list[ast.stmt]) -> CodeType:
    return compile(ast.Module(body, []), str(path), "exec", dont_inherit=True)


class LoadedProject:
    """The project's imported modules, its tests included."""

    def __init__(self, root: Path) -> None:
        self.modules: dict[Path, ModuleType] = {}
        self._imports: dict[tuple[str, str], list[tuple[Path, ast.stmt, str]]] = defaultdict(list)
        for module in list(sys.modules.values()):
            path = Path(vars(module).get("__file__") or "/")
            if any(
                path.is_relative_to(root / folder) for folder in ("shared", "services", "tests")
            ):
                self.modules[path] = module
                for node in ast.walk(syntax_tree(path)):
                    if isinstance(node, ast.ImportFrom) and node.module:
                        for alias in node.names:
                            importer = (path, node, alias.asname or alias.name)
                            self._imports[node.module, alias.name].append(importer)
        self._functions: dict[tuple[str, CodeType], list[FunctionType]] = defaultdict(list)
        for function in gc.get_objects():
            if type(function) is FunctionType:
                self._functions[function.__code__.co_filename, function.__code__].append(function)

    def stale_statements(self, mutant: Mutant) -> list[tuple[Path, ast.stmt]]:
        """What must run again, in order, for tables and compiled loops to hold the change."""
        own = [(mutant.path, mutant.top)] if _holds_values(mutant.top) else []
        return own + list(self._dependents(mutant.path, _defined_names(mutant.top), (mutant.top,)))

    def _dependents(
        self, path: Path, names: list[str], chain: tuple[ast.stmt, ...]
    ) -> Iterator[tuple[Path, ast.stmt]]:
        for name in names:
            for top in dict.fromkeys(top for top, _ in _readers(path).get(name, [])):
                if _holds_values(top) and top not in chain:
                    yield path, top
                    yield from self._dependents(path, _defined_names(top), (*chain, top))
            for importer, statement, alias in self._imports[self.modules[path].__name__, name]:
                yield importer, statement
                yield from self._dependents(importer, [alias], chain)

    def lines_affected(self, mutant: Mutant) -> set[Line]:
        """The mutant's own statement, and every line that reads a value which holds the change."""
        statement = mutant.statement
        inner = getattr(statement, "body", None)
        last = inner[0].lineno - 1 if inner else statement.end_lineno or statement.lineno
        lines = {(str(mutant.path), line) for line in range(statement.lineno, last + 1)}
        for path, stale in self.stale_statements(mutant):
            for name in _defined_names(stale):
                importers = self._imports[self.modules[path].__name__, name]
                for reader, alias in [(path, name), *((at, alias) for at, _, alias in importers)]:
                    lines |= {(str(reader), line) for _, line in _readers(reader).get(alias, [])}
        return lines

    def apply(self, mutant: Mutant, *, as_control: bool = False) -> None:
        """For a forked process only. A control takes the same steps with the code unchanged."""
        # Numba would load the original from its cache, or leave the mutant in it.
        Dispatcher.enable_caching = lambda self: None  # type: ignore[method-assign]
        body = syntax_tree(mutant.path).body
        original = _compile(mutant.path, body)
        if not as_control:
            mutant.change_syntax_tree()
        changed = _compile(mutant.path, body)
        for old, new in zip(_code_objects(original), _code_objects(changed), strict=True):
            for function in self._functions[str(mutant.path), old]:
                function.__code__ = new
        for path, statement in self.stale_statements(mutant):
            exec(_compile(path, [statement]), vars(self.modules[path]))
