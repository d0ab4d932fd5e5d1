"""A ground-motion model (GMM) evaluated for scenarios that are given as arrays."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from damquake.arrays import Bools, Floats
from damquake.calculations.arguments import numbers, require
from damquake.calculations.gmm_choice import choice_of, options_that_spare
from damquake.error_keys import errors_at
from damquake.errors import InputError, suggest
from damquake.formats.scenario_table import plausible_span
from damquake.gmm.batches import evaluate_batch
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import COLUMNS, Scenarios
from damquake.imt import canonical, parse_list, spectral
from damquake.model.gmm_choices import build
from damquake.model.ground_motion import GmmChoice
from damquake.notices import Notice, caution, gravest_first, note

# Limits the memory that a model with dozens of branches takes before they are averaged.
_SCENARIOS_AT_ONCE = 5000


@dataclass(frozen=True)
class BranchMotion:
    """One branch of a model. Its motion has the axes of the mean's."""

    label: str
    weights: Floats
    """The branch's weight for each measure."""
    ln_median: Floats
    sigma: Floats


@dataclass(frozen=True)
class ScenarioMotion:
    """Motion in g (PGV in cm/s), as [measure, scenario]; as [measure] if no input is an array."""

    imts: tuple[str, ...]
    median: Floats
    ln_median: Floats
    sigma: Floats
    """The total standard deviation of the natural logarithm."""
    outside_valid_range: Bools
    """For each scenario, whether it lies outside the range that the model's authors state."""
    branches: tuple[BranchMotion, ...]
    """Empty unless they were asked for."""
    notices: tuple[Notice, ...]


def evaluate_gmm(
    model: str | os.PathLike[str] | Mapping[str, Any],
    *,
    imts: Sequence[str] | None = None,
    period_s: ArrayLike | None = None,
    branches: bool = False,
    **scenario: ArrayLike,
) -> ScenarioMotion:
    """The median and standard deviation of ground motion, as `damquake gmm eval` gives them.

    `model` is a name such as "BSSA14", or one entry of a study's `gmms` as a dict or a YAML file.
    Give either `imts`, such as ["PGV", "SA(1.0)"], or `period_s`, in which 0 is PGA.

    The other keywords are the fields of `Scenarios`: mag, rrup_km, rjb_km, rake, vs30 (m/s) and
    so on. Each is one number for all scenarios, or an array with a value for each.

    A model with branches gives the weighted mean of their medians and of their sigmas.
    """
    choice = choice_of(model)
    gmm = build(choice)
    measures = _measures(gmm, imts, period_s)
    scenarios = _scenarios(choice, gmm, scenario)
    kept = slice(None) if any(np.ndim(given) for given in scenario.values()) else 0
    ln_median, sigma = (
        values[0, :, kept] for values in motion_of(gmm, scenarios, measures, by_branch=False)
    )
    by_branch: list[BranchMotion] = []
    if branches:
        motions = motion_of(gmm, scenarios, measures, by_branch=True)
        by_branch += (
            BranchMotion(branch.label, weights, ln_medians[:, kept], sigmas[:, kept])
            for branch, weights, ln_medians, sigmas in zip(
                gmm.branches, gmm.branch_weights(measures), *motions, strict=True
            )
        )
    return ScenarioMotion(
        imts=measures,
        median=np.exp(ln_median),
        ln_median=ln_median,
        sigma=sigma,
        outside_valid_range=gmm.outside_valid_range(scenarios)[kept],
        branches=tuple(by_branch),
        notices=gravest_first(motion_notices(gmm, scenarios, lambda row: f"at index {row}")),
    )


def motion_of(
    gmm: GroundMotionModel, scenarios: Scenarios, imts: Sequence[str], *, by_branch: bool
) -> tuple[Floats, Floats]:
    """The ln median and the sigma, each [branch, measure, scenario].

    Unless `by_branch`, the one branch is the mean, formed as in the USGS's tables:
    median = sum(weight * median) and sigma = sum(weight * sigma).
    """
    weights = gmm.branch_weights(imts)[..., None]
    shape = (len(gmm.branches) if by_branch else 1, len(imts), len(scenarios))
    ln_median, sigma = np.empty(shape), np.empty(shape)
    for first in range(0, len(scenarios), _SCENARIOS_AT_ONCE):
        rows = slice(first, first + _SCENARIOS_AT_ONCE)
        motion = evaluate_batch(gmm, scenarios.part(rows), imts)
        if by_branch:
            ln_median[..., rows], sigma[..., rows] = motion.ln_median, motion.sigma
        else:
            ln_median[..., rows] = np.logaddexp.reduce(motion.ln_median + np.log(weights), axis=0)
            sigma[..., rows] = (weights * motion.sigma).sum(axis=0)
    return ln_median, sigma


def motion_notices(
    gmm: GroundMotionModel, scenarios: Scenarios, place_of: Callable[[int], str]
) -> Iterator[Notice]:
    """`place_of` says where the user finds a scenario, such as 'on line 3'."""
    declared = gmm.declaration
    if declared.is_vertical:
        yield note("vertical-component", "these motions are of the vertical component.")
    if outside := np.flatnonzero(gmm.outside_valid_range(scenarios)).tolist():
        spans = declared.valid_ranges
        ranges = ", ".join(f"{span.input} {span.lowest:g} to {span.highest:g}" for span in spans)
        first = scenarios.describe(outside[0], dict.fromkeys(span.input for span in spans))
        yield caution(
            "scenario-outside-gmm-range",
            f"{len(outside)} of {len(scenarios)} scenarios are outside the valid range of "
            f"{declared.name} ({ranges}); the first is {place_of(outside[0])} ({first}).",
        )


def _measures(
    gmm: GroundMotionModel, imts: Sequence[str] | None, period_s: ArrayLike | None
) -> tuple[str, ...]:
    if (imts is None) == (period_s is None):
        raise InputError('give either imts, such as ["PGA", "SA(1.0)"], or period_s.')
    with errors_at("period_s" if imts is None else "imts"):
        if period_s is not None:
            names = [spectral(period) for period in numbers(period_s, "period_s").tolist()]
        elif isinstance(imts, str):
            names = list(parse_list(imts))
        else:
            names = [str(imt) for imt in np.ravel(np.asarray(imts))]
        if not names:
            raise InputError("is empty. Give at least one measure.")
        measures = tuple(map(canonical, names))
        for imt in measures:
            gmm.bracket(imt)
    return measures


def _scenarios(
    choice: GmmChoice, gmm: GroundMotionModel, given: Mapping[str, ArrayLike]
) -> Scenarios:
    for name in given:
        if name not in COLUMNS:
            raise InputError(f"is not an input of a GMM. {suggest(name, COLUMNS)}", key=name)
    inputs = dict.fromkeys(("mag", *gmm.declaration.inputs))
    needed = [name for name in inputs if name not in gmm.defaulted_inputs]
    if missing := [name for name in needed if name not in given]:
        hints = (
            f' With the option "{option}": "{value}" it does not need {spared}.'
            for option, value, spared in options_that_spare(choice, gmm, missing)
        )
        raise InputError(f"{gmm.declaration.name} also needs {', '.join(missing)}.{''.join(hints)}")
    columns: dict[str, Any] = {
        name: _column(name, values, is_needed=name in needed) for name, values in given.items()
    }
    lengths = {name: len(columns[name]) for name, values in given.items() if np.ndim(values)}
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(
            f"the arrays differ in length: {listed}. Give a single number, or one for each "
            "scenario."
        )
    return Scenarios(**columns)


def _column(name: str, given: ArrayLike, *, is_needed: bool) -> Floats | Bools:
    if name == "vs30_measured":
        flags = np.asarray(given)
        values = numbers(flags.astype(float) if flags.dtype == np.bool_ else given, name)
        require((values == 0) | (values == 1), values, name, "Give True or False.")
        return values.astype(np.bool_)
    values = numbers(given, name, allow_unknown=not is_needed)
    lowest, highest = plausible_span(name)
    unit = " km" if name.endswith("_km") else " m/s" if name == "vs30" else ""
    advice = f"Give a value from {lowest:g} to {highest:g}{unit}."
    require(~((values < lowest) | (values > highest)), values, name, advice)
    return values
