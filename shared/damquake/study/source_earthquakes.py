"""Each source's maximum earthquake, and those of stated recurrences: FERC (2018), section 4.1."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem, suggest
from damquake.sources.closest_approach import Approach
from damquake.sources.recurrence import (
    CHARACTERISTIC_HALF_WIDTH,
    Characteristic,
    Tabulated,
    TruncatedExponential,
    TruncatedNormal,
)
from damquake.sources.source_earthquake import SourceEarthquake
from damquake.study.branching import BranchSets
from damquake.study.deterministic import DeterministicSource, EarthquakeRules
from damquake.study.plain_faults import with_plain_faults
from damquake.study.recurrence import Recurrence
from damquake.study.source_approaches import Placeable, SourcePlace
from damquake.study.source_branches import BranchedSource, branched_sources, collecting
from damquake.study.source_model import with_point_rates
from damquake.study.source_rates import characteristic_mag, distribution, magnitude_rates
from damquake.study.sources import DistributedSource, Source
from damquake.study.uncertain import number

_KEY = "deterministic.earthquakes"
# Divides the magnitude bins in which a stated recurrence is looked for.
_MAGNITUDE_REFINEMENT = 10


@dataclass
class ModelEarthquakes:
    """The earthquakes of a model, each with the way it is placed."""

    earthquakes: list[tuple[SourceEarthquake, Approach]] = field(default_factory=list)
    too_rare: dict[str, list[float]] = field(default_factory=dict)
    """By source: stated recurrences that are shorter than that of its smallest earthquake."""


@dataclass(frozen=True)
class _Variant:
    """One geometry of a source, and the recurrences on it with their weights in the whole tree."""

    source: BranchedSource
    place: SourcePlace
    recurrences: list[Recurrence]
    weights: Floats


def earthquakes_of(
    sources: Sequence[Source], rules: EarthquakeRules, refinement: int = 1
) -> ModelEarthquakes:
    found, problems = ModelEarthquakes(), list[Problem]()
    sets, branched = branched_sources(list(map(with_plain_faults, sources)))
    _check_names(rules, branched)
    groups: dict[str, list[list[_Variant]]] = defaultdict(list)
    for source in branched:
        with collecting(problems, source.key, source.given.name):
            variants = _variants(source, sets, rules, refinement)
            groups[source.reported_as].append(variants)
    for reported_as, members in groups.items():
        with collecting(problems, members[0][0].source.key, reported_as):
            _add_group(found, reported_as, members, rules)
    if problems:
        raise InputError(problems)
    return found


def _check_names(rules: EarthquakeRules, branched: Sequence[BranchedSource]) -> None:
    named: dict[str, list[BranchedSource]] = defaultdict(list)
    for source in branched:
        for name in {source.reported_as, source.given.name}:
            named[name].append(source)
    problems = []
    for index, each in enumerate(rules.sources):
        key = f"{_KEY}.sources[{index}]"
        if each.name not in named:
            message = f"no active source is named '{each.name}'. {suggest(each.name, named)}"
            problems.append(Problem(message, f"{key}.name"))
        elif each.least_epicentral_km is not None and not any(
            isinstance(source.given, DistributedSource) for source in named[each.name]
        ):
            message = "it would have no effect on a fault or an interface. Remove it."
            problems.append(Problem(message, f"{key}.least_epicentral_km"))
    if problems:
        raise InputError(problems)


def _variants(
    source: BranchedSource, sets: BranchSets, rules: EarthquakeRules, refinement: int
) -> list[_Variant]:
    variants = []
    for geometry in source.geometries:
        plain = geometry.source
        assert isinstance(plain, Placeable)
        recurrences = [with_point_rates(plain, each) for _, each in geometry.branches]
        if rules.recurrence_yr and not all(each.has_rate for each in recurrences):
            raise InputError(
                f"an earthquake of a stated recurrence needs a rate. Add one, or remove {_KEY}"
                ".recurrence_yr."
            )
        weights = np.array([sets.weight(choices) for choices, _ in geometry.branches], np.float64)
        weights /= source.given.probability_active
        variants.append(_Variant(source, SourcePlace(plain, refinement), recurrences, weights))
    return variants


def _add_group(
    found: ModelEarthquakes,
    reported_as: str,
    members: Sequence[Sequence[_Variant]],
    rules: EarthquakeRules,
) -> None:
    """The sources that are reported under one name share their recurrence."""
    stated = {each.name: each for each in rules.sources}
    unstated = DeterministicSource(name="")
    group = stated.get(reported_as, unstated)
    chosen = [variant for variants in members for variant in _chosen(variants, rules)]
    mags = np.array([_maximum_mag(variant, rules) for variant in chosen])
    if group.mag is not None:
        mags = np.where(mags == mags.max(), group.mag, np.minimum(mags, group.mag))
    recurring = _recurring_mags([each for variants in members for each in variants], rules)
    if too_rare := [years for years in rules.recurrence_yr if years not in recurring]:
        found.too_rare[reported_as] = too_rare

    for variant, maximum in zip(chosen, mags.tolist(), strict=True):
        given = variant.source.given
        own = stated.get(given.name, unstated) if given.name != reported_as else unstated
        maximum = own.mag or maximum
        slip = _first(own.slip_rate_mm_yr, group.slip_rate_mm_yr, _slip_rate_mm_yr(variant, rules))
        least_km = _first(own.least_epicentral_km, group.least_epicentral_km) or 0.0
        mapped = variant.place.surface is not None
        cases: dict[float | None, float] = {None: maximum}
        cases |= {years: min(mag, maximum) for years, mag in recurring.items()}
        for years, mag in cases.items():
            lowered = years is not None or not (own.mag or group.mag)
            found.earthquakes += [
                (
                    SourceEarthquake(
                        reported_as, given.name, given.region, years, at, slip, mapped
                    ),
                    approach,
                )
                for at, approach in variant.place.approaches(
                    mag, least_km, lowered_by_place=lowered
                )
            ]


def _first(*values: float | None) -> float | None:
    return next((value for value in values if value is not None), None)


def _chosen(variants: Sequence[_Variant], rules: EarthquakeRules) -> Iterator[_Variant]:
    """The likeliest geometries; every one for the rule that takes the largest."""
    highest = max(variant.weights.sum() for variant in variants)
    for variant in variants:
        if rules.alternatives == "largest" or variant.weights.sum() > highest * (1 - 1e-9):
            yield variant


def _representative(values: Sequence[float], weights: Floats, rules: EarthquakeRules) -> float:
    distinct, number = np.unique(np.round(values, 9), return_inverse=True)
    totals = np.bincount(number, weights)
    if rules.alternatives == "weighted":
        return round(float(distinct @ totals / totals.sum()), 9)
    if rules.alternatives == "preferred":
        distinct = distinct[totals > totals.max() * (1 - 1e-9)]
    return float(distinct[-1])


def _maximum_mag(variant: _Variant, rules: EarthquakeRules) -> float:
    place, mags = variant.place, []
    for recurrence in variant.recurrences:
        magnitudes = distribution(recurrence, place.surface, place.rake)
        if isinstance(magnitudes, Tabulated):
            occurring = magnitudes.mags[magnitudes.counts > 0]
            mag = float((occurring if len(occurring) else magnitudes.mags).max())
        elif isinstance(magnitudes, Characteristic):
            mag = magnitudes.char_mag + CHARACTERISTIC_HALF_WIDTH
        else:
            assert isinstance(magnitudes, TruncatedExponential | TruncatedNormal)
            mag = magnitudes.max_mag
        ends_at_max_mag = recurrence.type == "exponential" and recurrence.max_mag is not None
        if rules.magnitude == "characteristic" and not ends_at_max_mag:
            mag = min(mag, characteristic_mag(recurrence, place.surface, place.rake) or mag)
        mags.append(mag)
    return _representative(mags, variant.weights, rules)


def _slip_rate_mm_yr(variant: _Variant, rules: EarthquakeRules) -> float | None:
    """From the branches that state one. A rupture's own rate would understate its fault's slip."""
    rates = [each.slip_rate_mm_yr for each in variant.recurrences]
    stated = [index for index, rate in enumerate(rates) if rate is not None]
    if not stated:
        return None
    return _representative([number(rates[i]) for i in stated], variant.weights[stated], rules)


def _recurring_mags(variants: Sequence[_Variant], rules: EarthquakeRules) -> dict[float, float]:
    """The largest magnitude that is reached once in each recurrence, at the tree's mean rates."""
    if not rules.recurrence_yr:
        return {}
    tables = []
    for variant in variants:
        surface, rake = variant.place.surface, variant.place.rake
        for recurrence, weight in zip(variant.recurrences, variant.weights, strict=True):
            mags, rates = magnitude_rates(recurrence, surface, rake, _MAGNITUDE_REFINEMENT)
            tables.append((mags, weight * rates))
    mags, rates = map(np.concatenate, zip(*tables, strict=True))
    order = np.argsort(-mags)
    cumulative = np.cumsum(rates[order])
    places = np.searchsorted(cumulative, (1 - 1e-9) / np.array(rules.recurrence_yr))
    return {
        years: float(mags[order[place]])
        for years, place in zip(rules.recurrence_yr, places, strict=True)
        if place < len(mags)
    }
