"""Each source's maximum earthquake, and those of stated recurrences: FERC (2018), section 4.1."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from damquake.analyses.deterministic.approaches import Placeable, SourcePlace
from damquake.analyses.deterministic.positions import Approach
from damquake.analyses.deterministic.published_earthquakes import OWN_GROUND_KM, Published
from damquake.analyses.deterministic.results import SourceEarthquake
from damquake.analyses.deterministic.schema import DeterministicSource, EarthquakeRules
from damquake.analyses.deterministic.variants import (
    Variant,
    is_partial_rupture,
    likeliest,
    maximum_mag,
    recurring_mags,
    slip_rate_mm_yr,
)
from damquake.arrays import Bools, Floats
from damquake.errors import InputError, Problem, some_of, suggest
from damquake.model.sources.branches import BranchedSource, branched_sources, collecting
from damquake.model.sources.building import with_point_rates
from damquake.model.sources.fault_facts import fault_key
from damquake.model.sources.names import common_name, matching
from damquake.model.sources.plain_faults import with_plain_faults
from damquake.model.sources.schema import (
    ClusterSource,
    DistributedSource,
    FaultSource,
    InterfaceSource,
    Source,
)
from damquake.notices import Notice, critical, note
from damquake.schema.branching import BranchSets

_KEY = "deterministic.earthquakes"


@dataclass(frozen=True)
class PlacedEarthquake:
    earthquake: SourceEarthquake
    approach: Approach
    counts_at: Callable[[Floats, Floats], Bools] | None = None
    """Tells from longitudes and latitudes for which sites it counts. None means for all."""


@dataclass
class ModelEarthquakes:
    """The earthquakes of a model, each with the way it is placed."""

    earthquakes: list[PlacedEarthquake] = field(default_factory=list)
    too_rare: dict[str, list[float]] = field(default_factory=dict)
    """By source: stated recurrences that are shorter than that of its smallest earthquake."""
    without_facts: set[str] = field(default_factory=set)
    """Faults of a model that was packed without their mean magnitudes and weights."""

    def notices_for(self, near: set[str]) -> Iterator[Notice]:
        """The notices about the sources with these names."""
        if near & self.without_facts:
            yield critical(
                "deterministic-model-lacks-fault-facts",
                "The national model was packed without its faults' mean magnitudes and the weights "
                "of their dips, as damquake 0.1.0 packed it. Each fault therefore takes its "
                "largest magnitude and most severe dip, which overstates the deterministic "
                "motion. Name the model's folder, or pack it again.",
            )
        for years in sorted({years for listed in self.too_rare.values() for years in listed}):
            if names := [name for name in sorted(near) if years in self.too_rare.get(name, ())]:
                yield note(
                    "deterministic-recurrence-too-short",
                    f"These sources have no {years:g}-year earthquake, as even their smallest is "
                    f"rarer: {some_of(names)}.",
                )


def earthquakes_of(
    sources: Sequence[Source],
    rules: EarthquakeRules,
    refinement: int = 1,
    published: Published | None = None,
) -> ModelEarthquakes:
    """The earthquakes of the study's own sources, and then those of its published model."""
    model, problems, published = ModelEarthquakes(), list[Problem](), published or Published()
    all_sources = [*sources, *published.sources]
    sets, branched = branched_sources(list(map(with_plain_faults, all_sources)))
    _check_names(rules, branched)
    groups: dict[str, list[list[Variant]]] = defaultdict(list)
    for source in _not_excluded(branched, all_sources, rules):
        with collecting(problems, source.key, source.given.name):
            variants = _variants(source, sets, rules, refinement, published)
            groups[source.reported_as].append(variants)
    for reported_as, members in groups.items():
        with collecting(problems, members[0][0].source.key, reported_as):
            _add_group(model, reported_as, members, rules, published)
    if problems:
        raise InputError(problems)
    kinds = FaultSource | InterfaceSource | ClusterSource
    for name in {source.name for source in published.sources if isinstance(source, kinds)}:
        if not all(variant.facts for variants in groups.get(name, ()) for variant in variants):
            model.without_facts.add(name)
    return model


def _names(source: BranchedSource) -> set[str]:
    return {source.reported_as, common_name(source.reported_as), source.given.name}


def _check_names(rules: EarthquakeRules, branched: Sequence[BranchedSource]) -> None:
    named: dict[str, list[BranchedSource]] = defaultdict(list)
    for source in branched:
        for name in sorted(_names(source)):
            named[name].append(source)
    problems = []
    for index, stated in enumerate(rules.sources):
        key = f"{_KEY}.sources[{index}]"
        if stated.name not in named:
            message = f"no active source is named '{stated.name}'. {suggest(stated.name, named)}"
            problems.append(Problem(message, f"{key}.name"))
        elif stated.least_epicentral_km is not None and not any(
            isinstance(source.given, DistributedSource) for source in named[stated.name]
        ):
            message = "it would have no effect on a fault or an interface. Remove it."
            problems.append(Problem(message, f"{key}.least_epicentral_km"))
    if problems:
        raise InputError(problems)


def _not_excluded(
    branched: Sequence[BranchedSource], listed: Sequence[Source], rules: EarthquakeRules
) -> list[BranchedSource]:
    """A source is also left out with the group or the fault system that lists it."""
    outermost = {f"sources[{index}]": source.name for index, source in enumerate(listed)}
    names = [_names(source) | {outermost[source.key.partition(".")[0]]} for source in branched]
    known, excluded, problems = sorted(set[str]().union(*names)), set[str](), []
    for index, pattern in enumerate(rules.exclude):
        if not (matches := matching(pattern, known)):
            fix = suggest(pattern, known, f"The sources within reach are {some_of(known, 10)}.")
            message = f"no active source is named '{pattern}'. {fix}"
            problems.append(Problem(message, f"{_KEY}.exclude[{index}]"))
        excluded.update(matches)
    if problems:
        raise InputError(problems)
    return [
        source for source, aliases in zip(branched, names, strict=True) if not aliases & excluded
    ]


def _variants(
    source: BranchedSource,
    sets: BranchSets,
    rules: EarthquakeRules,
    refinement: int,
    published: Published,
) -> list[Variant]:
    variants = []
    for geometry in source.geometries:
        plain, facts = geometry.source, None
        assert isinstance(plain, Placeable)
        recurrences = [with_point_rates(plain, recurrence) for _, recurrence in geometry.branches]
        if rules.recurrence_yr and not all(recurrence.has_rate for recurrence in recurrences):
            raise InputError(
                f"an earthquake of a stated recurrence needs a rate. Add one, or remove {_KEY}"
                ".recurrence_yr."
            )
        weights = np.array([sets.weight(choices) for choices, _ in geometry.branches], np.float64)
        weights /= source.given.probability_active
        if published.faults and isinstance(plain, FaultSource | InterfaceSource):
            facts = published.faults.get(fault_key(source.reported_as, plain))
        variants.append(
            Variant(source, SourcePlace(plain, refinement), recurrences, weights, facts)
        )
    return variants


def _add_group(
    model: ModelEarthquakes,
    reported_as: str,
    members: Sequence[Sequence[Variant]],
    rules: EarthquakeRules,
    published: Published,
) -> None:
    """Adds the earthquakes of the sources that are reported under one name.

    Their rates are added up to find the earthquake of a stated recurrence.
    """
    group, chosen = rules.stated_for(reported_as), likeliest(members, rules)
    is_background = reported_as in published.background
    mags = np.array([maximum_mag(variant, rules) for variant in chosen])
    partial_ruptures = is_partial_rupture(chosen, mags.tolist())
    if group.mag is not None:
        mags = np.where(mags == mags.max(), group.mag, np.minimum(mags, group.mag))
    elif is_background:
        mags = np.minimum(mags, rules.background_mag)
    recurring = recurring_mags([variant for variants in members for variant in variants], rules)
    if too_rare := [years for years in rules.recurrence_yr if years not in recurring]:
        model.too_rare[reported_as] = too_rare

    for variant, maximum, is_partial in zip(chosen, mags.tolist(), partial_ruptures, strict=True):
        given, place = variant.source.given, variant.place
        stated = DeterministicSource(name="")
        stated = rules.stated_for(given.name) if given.name != reported_as else stated
        maximum = stated.mag or maximum
        slip = _first(
            stated.slip_rate_mm_yr, group.slip_rate_mm_yr, slip_rate_mm_yr(variant, rules)
        )
        usual_km = rules.background_epicentral_km if is_background else 0.0
        least_km = _first(stated.least_epicentral_km, group.least_epicentral_km, usual_km) or 0.0
        counts_at = None
        if is_background and published.has_several_regions:
            counts_at = partial(_is_on_own_ground, place)
        cases: dict[float | None, float] = {} if is_partial else {None: maximum}
        cases |= {years: min(mag, maximum) for years, mag in recurring.items()}
        for years, mag in cases.items():
            lowered = years is not None or not (stated.mag or group.mag)
            for placed_mag, approach in place.approaches(mag, least_km, lowered_by_place=lowered):
                earthquake = SourceEarthquake(
                    *(reported_as, given.name, given.region, years, placed_mag, slip),
                    on_mapped_surface=place.surface is not None,
                    is_model_background=is_background,
                )
                model.earthquakes.append(PlacedEarthquake(earthquake, approach, counts_at))


def _is_on_own_ground(place: SourcePlace, lon: Floats, lat: Floats) -> Bools:
    nearest_km = [np.hypot(*zone.nearest(lon, lat).T) for zone in place.zones.values()]
    return np.asarray(np.min(nearest_km, axis=0) <= OWN_GROUND_KM)


def _first(*values: float | None) -> float | None:
    return next((value for value in values if value is not None), None)
