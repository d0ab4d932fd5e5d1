"""The work of damquake gmm eval."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from damquake.errors import InputError, Problem
from damquake.formats.csv_text import csv_text
from damquake.formats.scenario_table import read_scenarios
from damquake.formats.table import Table
from damquake.gmm.scenarios import Scenarios
from damquake.model.ground_motion import GmmChoice
from damquake_services.contracts.ground_motion import (
    EvaluateRequest,
    GroundMotionApi,
    ResolveModelRequest,
    ResolveModelResponse,
)

_SCENARIOS_PER_CALL = 5000


def choice_of(model: str, options: Sequence[str] = ()) -> GmmChoice:
    """A model's name, or a file with one entry of a study's gmms; and options as key=value."""
    pairs: dict[str, str] = {}
    for text in options:
        key, equals, value = map(str.strip, text.partition("="))
        if not equals or key in pairs:
            raise InputError(f"write '{text}' as key=value, once for each key.", key="--option")
        pairs[key] = value
    content = dict(_read_choice(Path(model))) if model.endswith((".yaml", ".yml")) else {}
    content = {"model": model} | content | {"options": content.get("options", {}) | pairs}
    try:
        return GmmChoice.model_validate(content)
    except ValidationError as error:
        problems = (each["msg"].removeprefix("Value error, ") for each in error.errors())
        raise InputError(map(Problem, problems)) from None


def _read_choice(path: Path) -> GmmChoice:
    from damquake.reading.study_file import read_study_file

    document = read_study_file(path)
    inner = "ground_motion[0].gmms[0]."
    wrapped = replace(
        document,
        content={"ground_motion": [{"gmms": [document.content]}]},
        place_of=lambda key: document.place_of(key.removeprefix(inner)),
    )
    try:
        return wrapped.validated().ground_motion[0].gmms[0]
    except InputError as error:
        problems = (replace(each, key=each.key.removeprefix(inner)) for each in error.problems)
        raise InputError(problems) from None


def evaluated(
    service: GroundMotionApi, choice: GmmChoice, path: Path, imts: tuple[str, ...], by_branch: bool
) -> tuple[str, list[str]]:
    """The CSV, and the warnings."""
    resolved = service.resolve_model(ResolveModelRequest(choice, imts))
    try:
        scenarios, table = read_scenarios(path, resolved.declaration.inputs)
    except InputError as error:
        hint = "".join(_options_that_need_less(service, resolved, str(error)))
        raise InputError(replace(p, message=p.message + hint) for p in error.problems) from None
    weights = np.array([branch.weights for branch in resolved.branches])[..., None]
    rows: list[Sequence[object]] = []
    outside = np.zeros(len(table.rows), np.bool_)
    for first in range(0, len(table.rows), _SCENARIOS_PER_CALL):
        part = slice(first, first + _SCENARIOS_PER_CALL)
        found = service.evaluate(EvaluateRequest(resolved.gmm, imts, scenarios.part(part)))
        outside[part] = found.outside_valid_range
        ln_median, sigma = found.motion.ln_median, found.motion.sigma
        if not by_branch:
            # The mean of the medians themselves, as in the USGS's tables.
            ln_median = np.logaddexp.reduce(ln_median + np.log(weights), axis=0, keepdims=True)
            sigma = (weights * sigma).sum(axis=0, keepdims=True)
        for row, measure, number in np.ndindex(ln_median.shape[::-1]):
            place, branch = (number, measure, row), resolved.branches[number]
            extra = (branch.label, branch.weights[measure]) if by_branch else ()
            rows.append((first + row, imts[measure], ln_median[place], sigma[place], *extra))
    header = "row,imt,ln_median,sigma" + (",branch,weight" if by_branch else "")
    warnings = list(_warnings(resolved, scenarios, table, np.flatnonzero(outside).tolist()))
    return csv_text(header, rows), warnings


def _options_that_need_less(
    service: GroundMotionApi, resolved: ResolveModelResponse, message: str
) -> Iterator[str]:
    gmm, lacking = resolved.gmm, {name for name in resolved.declaration.inputs if name in message}
    for option in resolved.declaration.options if lacking else ():
        for value in option.values:
            other = gmm.model_copy(update={"options": gmm.options | {option.name: value}})
            try:
                inputs = service.resolve_model(ResolveModelRequest(other)).declaration.inputs
            except InputError:
                continue
            if spared := sorted(lacking.difference(inputs)):
                yield f" With --option {option.name}={value} it needs no {', '.join(spared)}."
                break


def _warnings(
    resolved: ResolveModelResponse, scenarios: Scenarios, table: Table, outside: list[int]
) -> Iterator[str]:
    declared = resolved.declaration
    if declared.is_vertical:
        yield "these motions are of the vertical component."
    known = set(table.found.values())
    if unread := [name for at, name in enumerate(table.headings) if name and at not in known]:
        yield f"{table.file}: these columns are not inputs, and were not read: {', '.join(unread)}."
    if outside:
        spans = (f"{s.input} {s.lowest:g} to {s.highest:g}" for s in declared.valid_ranges)
        scenario = scenarios.describe(
            outside[0], dict.fromkeys(s.input for s in declared.valid_ranges)
        )
        yield (
            f"{len(outside)} of {len(table.rows)} scenarios are outside the valid range of "
            f"{declared.name} ({', '.join(spans)}); the first is on line "
            f"{table.lines[outside[0]]} ({scenario})."
        )
