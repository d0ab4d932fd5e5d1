"""Turns a study's weighted alternatives into branch sets, and into each branch's values."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from damquake.errors import InputError
from damquake.schema.base import Section
from damquake.schema.uncertain import Names, Numbers
from damquake.sources.tree import BranchSet
from damquake.weights import normalised

MAX_BRANCHES_PER_SOURCE = 100_000

Choices = dict[int, int]
"""The index of the alternative that is taken, by the index of its branch set."""
_Part = TypeVar("_Part", bound=Section)


class BranchSets:
    """The branch sets of a study, numbered in the order in which they are added."""

    def __init__(self) -> None:
        self.sets: list[BranchSet] = []
        self._shared: dict[str, int] = {}

    def options(
        self, name: str, labels: Sequence[str], weights: Sequence[float], shared: str | None = None
    ) -> list[Choices]:
        """Adds a branch set, and returns the choice that leads to each of its alternatives.

        A single alternative needs no branch set. Sets with the same `shared` name are one set.
        """
        if len(labels) == 1 and shared is None:
            return [{}]
        branch_set = BranchSet(shared or name, tuple(labels), normalised(weights))
        index = (
            len(self.sets) if shared is None else self._shared.setdefault(shared, len(self.sets))
        )
        if index == len(self.sets):
            self.sets.append(branch_set)
        known = self.sets[index].weights
        if len(known) != len(weights) or not all(map(math.isclose, known, branch_set.weights)):
            raise InputError(
                f"'{shared}' is shared, but has the weights {list(known)} in one place and "
                f"{list(weights)} in another. Give it the same weights, in the same order."
            )
        return [{index: choice} for choice in range(len(labels))]

    def weight(self, choices: Choices) -> float:
        """The product of the weights of the chosen alternatives."""
        return math.prod(self.sets[index].weights[choice] for index, choice in choices.items())

    def variants(
        self, section: _Part, prefix: str, skip: Iterable[str] = ()
    ) -> list[tuple[Choices, _Part]]:
        """A copy of the section, with plain values only, for each combination of its choices."""
        uncertain = {}
        for key, value in section:
            if key not in skip and (options := self._options_of(value, f"{prefix}{key}")):
                uncertain[key] = options
        if not uncertain:
            return [({}, section)]
        return [
            (choices, section.model_copy(update=dict(zip(uncertain, values, strict=True))))
            for choices, values in combinations(list(uncertain.values()))
        ]

    def _options_of(self, value: Any, name: str) -> list[tuple[Choices, Any]] | None:
        if value is None or type(value) in (float, int, str, bool):
            return None  # A shortcut for most values: isinstance is slow on pydantic's classes.
        if isinstance(value, Numbers | Names):
            values = [branch.value for branch in value.branches]
            labels = [option if isinstance(option, str) else f"{option:g}" for option in values]
            weights = [branch.weight for branch in value.branches]
            return list(zip(self.options(name, labels, weights, value.shared), values, strict=True))
        if isinstance(value, Section):
            return self.variants(value, f"{name}.")
        if isinstance(value, tuple) and value and isinstance(value[0], Section):
            return combinations(
                [self.variants(entry, f"{name}[{index}].") for index, entry in enumerate(value)]
            )
        return None


def together(first: Choices, second: Choices) -> Choices | None:
    """Merges two sets of choices. Returns None if they take different branches of a shared set."""
    both = first | second
    return both if both == second | first else None


def combinations(parts: Sequence[Sequence[tuple[Choices, Any]]]) -> list[tuple[Choices, Any]]:
    """Every consistent way to take one option of each part, with the values as a tuple."""
    combined: list[tuple[Choices, tuple[Any, ...]]] = [({}, ())]
    for options in parts:
        extended = (
            (both, (*values, value))
            for (so_far, values), (choices, value) in itertools.product(combined, options)
            if (both := together(so_far, choices)) is not None
        )
        combined = list(itertools.islice(extended, MAX_BRANCHES_PER_SOURCE + 1))
        if len(combined) > MAX_BRANCHES_PER_SOURCE:
            raise InputError(
                f"it has more than {MAX_BRANCHES_PER_SOURCE:,} branches, which is the limit for "
                "one source. Remove alternatives that matter little, or tie some together with the "
                "key `shared`."
            )
    return combined
