"""Uncertain values: weighted alternatives that a study gives in place of a single value."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Discriminator, Tag

from damquake.errors import suggest
from damquake.schema.base import Section, Weight
from damquake.schema.letter_case import spelt_as


class NumberBranch(Section):
    """One alternative number."""

    value: float
    """The value on this branch."""
    weight: Weight
    """Its weight."""


class NameBranch(Section):
    """One alternative name."""

    value: str
    """The name on this branch."""
    weight: Weight
    """Its weight."""


class Numbers(Section):
    """Alternative numbers with weights. The short form is {5: 0.2, 9: 0.6, 12: 0.2}."""

    branches: tuple[NumberBranch, ...]
    """The alternatives."""
    shared: str | None = None
    """Parameters that give the same name here take their first, second, ... branch together."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"branches": [branch.weight for branch in self.branches]}


class Names(Section):
    """Alternative names with weights. The short form is {characteristic: 0.7, exponential: 0.3}."""

    branches: tuple[NameBranch, ...]
    """The alternatives."""
    shared: str | None = None
    """Parameters that give the same name here take their first, second, ... branch together."""

    def weight_sets(self) -> dict[str, list[float]]:
        return {"branches": [branch.weight for branch in self.branches]}


def _in_full(given: Any) -> Any:
    """Expands the short forms, a list of branches or {value: weight}, to the full form."""
    if isinstance(given, list | tuple):
        return {"branches": given}
    if isinstance(given, dict) and "branches" not in given:
        branches = [
            {"value": value, "weight": weight}
            for value, weight in given.items()
            if value != "shared"
        ]
        return {"branches": branches, "shared": given.get("shared")}
    if isinstance(given, bool):
        raise ValueError("write a number or a name here, not true or false.")
    return given


def _form(given: Any) -> str:
    return "<alternatives>" if isinstance(given, dict | Section) else "<value>"


Uncertain = Annotated[
    Annotated[float, Tag("<value>")] | Annotated[Numbers, Tag("<alternatives>")],
    Discriminator(_form),
    BeforeValidator(
        _in_full,
        json_schema_input_type=float | Numbers | list[NumberBranch] | dict[str, Weight | str],
    ),
]
UncertainName = Annotated[
    Annotated[str, Tag("<value>")] | Annotated[Names, Tag("<alternatives>")],
    Discriminator(_form),
    BeforeValidator(
        _in_full, json_schema_input_type=str | Names | list[NameBranch] | dict[str, Weight | str]
    ),
]


def numbers_of(given: float | Numbers) -> list[float]:
    return [branch.value for branch in given.branches] if isinstance(given, Numbers) else [given]


def names_of(given: str | Names) -> list[str]:
    return [branch.value for branch in given.branches] if isinstance(given, Names) else [given]


def number(given: float | Numbers | None) -> float:
    """The value of a parameter on a branch whose choices have been made."""
    assert isinstance(given, float | int)
    return given


def name(given: str | Names | None) -> str:
    """The value of a parameter on a branch whose choices have been made."""
    assert isinstance(given, str)
    return given


def within(lowest: float, highest: float, unit: str = "") -> AfterValidator:
    """A validator that requires every alternative to be within a plausible range."""

    def check(given: float | Numbers) -> float | Numbers:
        for value in numbers_of(given):
            if not lowest <= value <= highest:
                span = f"{lowest:g} to {highest:g} {unit}".strip()
                raise ValueError(f"{value:g} is out of range. Give a value from {span}.")
        return given

    return AfterValidator(check)


def among(known: Iterable[str]) -> AfterValidator:
    """A validator that requires every alternative to be a known name, in any letter case."""
    allowed = tuple(known)

    def check(given: str | Names) -> str | Names:
        if isinstance(given, Names):
            branches = (
                branch.model_copy(update={"value": check(branch.value)})
                for branch in given.branches
            )
            return given.model_copy(update={"branches": tuple(branches)})
        if (spelt := given if given in allowed else spelt_as(given, allowed)) is None:
            raise ValueError(f"'{given}' is not known here. {suggest(given, allowed)}")
        return spelt

    return AfterValidator(check)
