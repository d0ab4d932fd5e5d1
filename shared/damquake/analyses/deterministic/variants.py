"""The geometry, magnitude and slip rate that stand for a source's logic tree."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.deterministic.approaches import SourcePlace
from damquake.analyses.deterministic.schema import EarthquakeRules
from damquake.arrays import Floats
from damquake.model.sources.branches import BranchedSource
from damquake.model.sources.fault_facts import FaultFacts, surface_of_fault
from damquake.model.sources.rates import characteristic_mag, distribution, magnitude_rates
from damquake.model.sources.recurrence import Recurrence
from damquake.model.sources.schema import FaultSource, InterfaceSource
from damquake.schema.uncertain import number
from damquake.sources.recurrence import (
    CHARACTERISTIC_HALF_WIDTH,
    Characteristic,
    Tabulated,
    TruncatedExponential,
    TruncatedNormal,
)

# The magnitude of a stated recurrence is found in bins that are this many times finer than usual.
_MAGNITUDE_REFINEMENT = 10
# Weights whose ratio is above this differ only by rounding.
_EQUAL = 1 - 1e-9


@dataclass(frozen=True)
class Variant:
    """One geometry of a source, and the recurrences on it with their weights in the whole tree."""

    source: BranchedSource
    place: SourcePlace
    recurrences: list[Recurrence]
    weights: Floats
    facts: FaultFacts | None = None
    """Mean magnitudes and their weights, which only a fault of a published model has."""

    @property
    def fault(self) -> FaultSource | InterfaceSource:
        assert isinstance(self.place.source, FaultSource | InterfaceSource)
        return self.place.source

    @property
    def surface_key(self) -> tuple[object, object]:
        """Which fault it is, and which geometry of it."""
        line, geometry = surface_of_fault(self.fault)
        return (self.fault.name, line), geometry


def likeliest(members: Sequence[Sequence[Variant]], rules: EarthquakeRules) -> list[Variant]:
    """The most likely geometries of each source, or all of them with `alternatives: largest`."""
    if rules.alternatives == "largest":
        return [variant for variants in members for variant in variants]
    chosen = []
    for variants in members:
        highest = max(variant.weights.sum() for variant in variants)
        chosen += [variant for variant in variants if variant.weights.sum() > highest * _EQUAL]

    # A published model lists each geometry of a fault as sources of their variant.
    facts = {
        (variant.surface_key, variant.fault.ruptures.floats): variant.facts
        for variant in chosen
        if variant.facts
    }
    weights: dict[object, dict[object, float]] = defaultdict(lambda: defaultdict(float))
    for ((fault, geometry), _), fault_facts in facts.items():
        weights[fault][geometry] += sum(fault_facts.weights)

    def is_likeliest(fault: object, geometry: object) -> bool:
        return weights[fault][geometry] > max(weights[fault].values()) * _EQUAL

    return [
        variant for variant in chosen if not variant.facts or is_likeliest(*variant.surface_key)
    ]


def is_partial_rupture(variants: Sequence[Variant], mags: Sequence[float]) -> list[bool]:
    """Whether each variant floats on a published fault whose full rupture is at least as large."""
    whole: dict[object, float] = defaultdict(float)
    for variant, mag in zip(variants, mags, strict=True):
        if variant.facts and not variant.fault.ruptures.floats:
            whole[variant.surface_key] = max(whole[variant.surface_key], mag)
    return [
        variant.facts is not None
        and variant.fault.ruptures.floats
        and mag <= whole[variant.surface_key]
        for variant, mag in zip(variants, mags, strict=True)
    ]


def _representative(values: Sequence[float], weights: Floats, rules: EarthquakeRules) -> float:
    distinct, number = np.unique(np.round(values, 9), return_inverse=True)
    totals = np.bincount(number, weights)
    if rules.alternatives == "weighted":
        return round(float(distinct @ totals / totals.sum()), 9)
    if rules.alternatives == "preferred":
        distinct = distinct[totals > totals.max() * (1 - 1e-9)]
    return float(distinct[-1])


def maximum_mag(variant: Variant, rules: EarthquakeRules) -> float:
    """The magnitude of the maximum earthquake, over the recurrences of one geometry."""
    if variant.facts and rules.magnitude == "characteristic":
        return _representative(variant.facts.mags, np.array(variant.facts.weights), rules)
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


def slip_rate_mm_yr(variant: Variant, rules: EarthquakeRules) -> float | None:
    """The slip rate of the branches that state one, or None.

    It is not inferred from a rupture's recurrence, which would understate the slip of its fault.
    """
    rates = [recurrence.slip_rate_mm_yr for recurrence in variant.recurrences]
    stated = [index for index, rate in enumerate(rates) if rate is not None]
    if not stated:
        return None
    return _representative([number(rates[i]) for i in stated], variant.weights[stated], rules)


def recurring_mags(variants: Sequence[Variant], rules: EarthquakeRules) -> dict[float, float]:
    """For each recurrence interval T in years, the largest M with rate(magnitude >= M) >= 1 / T.

    The rates are the logic tree's means. An interval that no magnitude reaches is left out.
    """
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
