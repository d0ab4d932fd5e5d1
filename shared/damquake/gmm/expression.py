"""Formulas that a user types. They are parsed into known operations, and never run as Python."""

import ast
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, suggest

# These limits keep a formula well within what Python's parser and call stack can take.
MAX_CHARACTERS = 4000
MAX_DEPTH = 100

_Operation = Callable[..., Any]
_Node = Callable[[Mapping[str, Floats]], Any]


def _truth(test: _Operation) -> _Operation:
    """Makes a comparison give 1 if true, 0 if false, and NaN if an operand is NaN.

    An undefined value then shows in the result, instead of silently choosing one side of an `if`.
    """
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b))


def _choose(condition: Floats, if_true: Floats, if_false: Floats) -> Floats:
    return np.where(np.isnan(condition), np.nan, np.where(condition, if_true, if_false))


_OPERATORS: dict[type, _Operation] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: lambda a: _choose(a, np.zeros(()), np.ones(())),
    ast.And: _truth(np.logical_and),
    ast.Or: _truth(np.logical_or),
    ast.Lt: _truth(np.less),
    ast.LtE: _truth(np.less_equal),
    ast.Gt: _truth(np.greater),
    ast.GtE: _truth(np.greater_equal),
    ast.Eq: _truth(np.equal),
    ast.NotEq: _truth(np.not_equal),
}
# Each function with its number of arguments. None means two or more.
FUNCTIONS: dict[str, tuple[_Operation, int | None]] = {
    "ln": (np.log, 1),
    "log10": (np.log10, 1),
    "exp": (np.exp, 1),
    "sqrt": (np.sqrt, 1),
    "abs": (np.abs, 1),
    "tanh": (np.tanh, 1),
    "cosh": (np.cosh, 1),
    "sin_deg": (lambda a: np.sin(np.radians(a)), 1),
    "cos_deg": (lambda a: np.cos(np.radians(a)), 1),
    "min": (lambda *values: reduce(np.minimum, values), None),
    "max": (lambda *values: reduce(np.maximum, values), None),
}


class Expression:
    """Numbers, names, + - * / ^, comparisons, and, or, not, `a if test else b`, and FUNCTIONS."""

    def __init__(self, text: str) -> None:
        self.names: set[str] = set()
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"a formula has at most {MAX_CHARACTERS} characters. Split it up.")
        if "#" in text:
            raise InputError("a formula cannot hold a # comment. Remove it.")
        source = self._source = " ".join(text.replace("^", "**").split())
        try:
            tree = ast.parse(source, mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            at = max((getattr(error, "offset", None) or len(source)) - 1, 0)
            raise InputError(
                f"the formula cannot be read near '{source[max(at - 12, 0) : at + 12]}'. "
                "Check its brackets, and write * for every product."
            ) from None
        self._root = self._node(tree.body, 0)

    def __call__(self, values: Mapping[str, Floats]) -> Floats:
        return np.asarray(self._root(values), np.float64)

    def _node(self, node: ast.expr, depth: int) -> _Node:
        if depth > MAX_DEPTH:
            raise InputError(f"the formula nests more than {MAX_DEPTH} operations. Split it up.")

        def apply(operation: _Operation, *operands: ast.expr) -> _Node:
            nodes = [self._node(operand, depth + 1) for operand in operands]
            return lambda values: operation(*(evaluate(values) for evaluate in nodes))

        match node:
            case ast.Constant(int() | float() as value) if abs(value) < 1e300:
                number = np.float64(value)
                return lambda values: number
            case ast.Name(name):
                self.names.add(name)
                return lambda values: values[name]
            case ast.UnaryOp(operator, operand) if type(operator) in _OPERATORS:
                return apply(_OPERATORS[type(operator)], operand)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return apply(_OPERATORS[type(operator)], left, right)
            case ast.BoolOp(operator, operands):
                return apply(lambda *values: reduce(_OPERATORS[type(operator)], values), *operands)
            case ast.Compare(left, tests, others) if all(type(t) in _OPERATORS for t in tests):
                return apply(_chain([_OPERATORS[type(test)] for test in tests]), left, *others)
            case ast.IfExp(condition, if_true, if_false):
                return apply(_choose, condition, if_true, if_false)
            case ast.Call(ast.Name(name), arguments, []):
                return apply(_function(name, len(arguments)), *arguments)
        part = ast.get_source_segment(self._source, node) or ""
        raise InputError(
            f"'{part[:60]}' is not allowed in a formula. Use numbers, names, "
            f"+ - * / ^, comparisons, 'a if test else b', and {', '.join(FUNCTIONS)}."
        )


def _chain(tests: list[_Operation]) -> _Operation:
    """A chained comparison such as a < b <= c, which is 1 only if every link is true."""
    return lambda *values: reduce(
        np.multiply, (test(values[i], values[i + 1]) for i, test in enumerate(tests))
    )


def _function(name: str, given: int) -> _Operation:
    if name == "log":
        raise InputError("log could mean either base. Write ln or log10.")
    if name not in FUNCTIONS:
        raise InputError(
            f"there is no function '{name}'. {suggest(name, FUNCTIONS)} For a product, write *."
        )
    function, wanted = FUNCTIONS[name]
    if given != wanted and (wanted is not None or given < 2):
        raise InputError(f"{name} takes {wanted or 'two or more'} argument(s), not {given}.")
    return function
