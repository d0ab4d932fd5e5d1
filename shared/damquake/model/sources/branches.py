"""Expands each source's logic tree into geometries, and the recurrences on each geometry."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.recurrence import Recurrence
from damquake.model.sources.schema import AlternativeSources, ClusterSource, SimpleSource, Source
from damquake.schema.branching import BranchSets, Choices, combinations, together
from damquake.schema.uncertain import number
from damquake.sources.tree import ANY, SourceBranches


@dataclass(frozen=True)
class Geometry:
    """One geometry of a source, free of alternatives, and the branches that use it."""

    source: SimpleSource
    branches: tuple[tuple[Choices, Recurrence], ...]


@dataclass(frozen=True)
class BranchedSource:
    """A source's active branches."""

    key: str
    reported_as: str
    given: SimpleSource
    geometries: tuple[Geometry, ...]


@dataclass(frozen=True)
class CompositeSource:
    """A source of several faults, with a cluster's rate on each of its branches."""

    key: str
    reported_as: str | None
    given: ClusterSource | SystemSource
    branches: tuple[tuple[Choices, float], ...]


def source_branches(
    name: str,
    region: str,
    branches: Sequence[Choices],
    sets: BranchSets,
    annual_rates: Floats,
    bin_mags: Floats,
) -> SourceBranches:
    used = sorted({index for choices in branches for index in choices})
    return SourceBranches(
        name=name,
        region=region,
        branch_sets=np.array(used, np.int64),
        choices=np.array(
            [[choices.get(index, ANY) for index in used] for choices in branches], np.int64
        ),
        weights=np.array([sets.weight(choices) for choices in branches], np.float64),
        annual_rates=annual_rates,
        bin_mags=bin_mags,
    )


@contextmanager
def collecting(problems: list[Problem], key: str, name: str) -> Iterator[None]:
    """Collects a source's mistakes under its key, so that all sources are reported at once."""
    try:
        yield
    except InputError as error:
        problems.extend(
            replace(problem, key=key, message=f"in '{name}', {problem.message}")
            for problem in error.problems
        )


def branched_sources(sources: Sequence[Source]) -> tuple[BranchSets, list[BranchedSource]]:
    """The sources that have a recurrence of their own."""
    sets, every = laid_out(sources)
    return sets, [source for source in every if isinstance(source, BranchedSource)]


def laid_out(
    sources: Sequence[Source],
) -> tuple[BranchSets, list[BranchedSource | CompositeSource]]:
    """The branch sets of all the sources, and each source with its branches expanded."""
    sets, problems = BranchSets(), list[Problem]()
    branched = list(_flattened(sources, sets, problems, "sources", "", {}, None))
    if problems:
        raise InputError(problems)
    return sets, branched


def _flattened(
    sources: Sequence[Source],
    sets: BranchSets,
    problems: list[Problem],
    list_key: str,
    prefix: str,
    only_if: Choices,
    reported_as: str | None,
) -> Iterator[BranchedSource | CompositeSource]:
    for index, source in enumerate(sources):
        key, title = f"{list_key}[{index}]", prefix + source.name
        with collecting(problems, key, source.name):
            if isinstance(source, ClusterSource | SystemSource):
                variants = sets.variants(source, f"{title}: ", ("members", "sections", "ruptures"))
                branches = tuple(
                    (choices, number(getattr(variant, "annual_rate", 0.0)))
                    for choices, (_, variant) in combinations([[(only_if, None)], variants])
                )
                yield CompositeSource(key, reported_as, source, branches)
                continue
            if not isinstance(source, AlternativeSources):
                geometries = _geometries(source, sets, title, only_if)
                if geometries:
                    yield BranchedSource(key, reported_as or source.name, source, geometries)
                continue
            labels, weights = (
                [model.name for model in source.models],
                [model.weight for model in source.models],
            )
            options = sets.options(title, labels, weights, source.shared)
            name = reported_as or (source.name if source.report == "together" else None)
            for place, (model, option) in enumerate(zip(source.models, options, strict=True)):
                if (both := together(only_if, option)) is not None:
                    inner = f"{key}.models[{place}].sources"
                    within = f"{title} ({model.name}), " if len(options) > 1 else prefix
                    yield from _flattened(model.sources, sets, problems, inner, within, both, name)


def _geometries(
    source: SimpleSource, sets: BranchSets, title: str, only_if: Choices
) -> tuple[Geometry, ...]:
    active = source.probability_active
    if active == 0:
        return ()
    if active < 1:
        options = sets.options(f"{title}: activity", ("active", "inactive"), (active, 1 - active))
        only_if = only_if | options[0]
    count = len(source.recurrence)
    options = sets.options(
        f"{title}: recurrence",
        [f"recurrence[{index}]" for index in range(count)],
        [recurrence.weight for recurrence in source.recurrence],
        source.recurrence_shared,
    )
    recurrences = [
        (both, variant)
        for option, recurrence, index in zip(options, source.recurrence, range(count), strict=True)
        for choices, variant in sets.variants(
            recurrence, f"{title}: " + (f"recurrence[{index}]." if count > 1 else "")
        )
        if (both := together(option, choices)) is not None
    ]
    shapes = sets.variants(source, f"{title}: ", skip=("recurrence", "points"))
    numbered = [(choices, index) for index, (choices, _) in enumerate(shapes)]
    by_shape: dict[int, list[tuple[Choices, Recurrence]]] = {}
    for choices, (_, index, recurrence) in combinations([[(only_if, None)], numbered, recurrences]):
        by_shape.setdefault(index, []).append((choices, recurrence))
    return tuple(
        Geometry(shapes[index][1], tuple(branches)) for index, branches in by_shape.items()
    )
