"""A study's sources, built into ruptures and rates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem
from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.fault_surface import FaultSurface
from damquake.model.sources.branches import (
    BranchedSource,
    CompositeSource,
    collecting,
    laid_out,
    source_branches,
)
from damquake.model.sources.composite_sources import build_composite
from damquake.model.sources.geometry import in_named_convention, ruptures_of, surface_of
from damquake.model.sources.rates import magnitude_rates
from damquake.model.sources.recurrence import Recurrence
from damquake.model.sources.rupture_count import RuptureTally, count_in, count_on
from damquake.model.sources.schema import AreaSource, GridSource, SimpleSource, Source
from damquake.schema.branching import BranchSets
from damquake.schema.uncertain import number
from damquake.sources.model import BuiltSource, SourceModel

# Bounds the [branch, bin] table of one source to 400 MB.
_MAX_RATES_PER_SOURCE = 50_000_000


@dataclass(frozen=True)
class _RatedGeometry:
    """One geometry with its magnitudes and rates, before its ruptures are built."""

    source: SimpleSource
    surface: FaultSurface | CellSurface | None
    mags: Floats
    annual_rates: Floats
    """[branch, bin]."""


def build_source_model(sources: Sequence[Source], refinement: int = 1) -> SourceModel:
    """Builds the ruptures and rates of all the sources.

    The ruptures are counted first, so that a study that would fill the memory is refused early.
    """
    sets, branched = laid_out(sources)
    problems, tally = list[Problem](), RuptureTally()
    counted: list[tuple[BranchedSource | CompositeSource, list[_RatedGeometry]]] = []
    for source in branched:
        count = 0
        with collecting(problems, source.key, source.given.name):
            if isinstance(source, BranchedSource):
                geometries = _rated_geometries(source, refinement)
                count = _rupture_count(geometries, refinement)
            else:
                geometries, count = [], count_in(source.given, refinement)
            counted.append((source, geometries))
        tally.add(source.given.name, count)

    built = list[BuiltSource]()
    for source, geometries in counted:
        with collecting(problems, source.key, source.given.name):
            if isinstance(source, BranchedSource):
                built.append(_built(source, geometries, sets, refinement))
            else:
                built.extend(build_composite(source, sets, refinement))
    if problems:
        raise InputError(problems)
    if not built:
        raise InputError("no source is active. Add one.", key="sources")
    return SourceModel(tuple(sets.sets), tuple(built))


def build_source(source: BranchedSource, sets: BranchSets, refinement: int) -> BuiltSource:
    geometries = _rated_geometries(source, refinement)
    RuptureTally().add(source.given.name, _rupture_count(geometries, refinement))
    return _built(source, geometries, sets, refinement)


def with_point_rates(source: SimpleSource, recurrence: Recurrence) -> Recurrence:
    """The recurrence, with the total rate of a grid whose points carry the rates."""
    if not isinstance(source, GridSource) or len(source.points.weight):
        return recurrence
    totals = source.points.rates.sum(axis=1).tolist()
    if len(source.points.annual_rate):
        return recurrence.model_copy(update={"annual_rate": totals[0]})
    return recurrence.model_copy(update={"annual_rates": tuple(totals)})


def _rated_geometries(source: BranchedSource, refinement: int) -> list[_RatedGeometry]:
    rated, branch_count, bin_count = [], 0, 0
    for geometry in source.geometries:
        plain = geometry.source
        surface = surface_of(plain, refinement)
        rake = number(getattr(plain, "rake", 0.0))
        tables = [
            magnitude_rates(with_point_rates(plain, recurrence), surface, rake, refinement)
            for _, recurrence in geometry.branches
        ]
        all_mags, all_rates = map(np.concatenate, zip(*tables, strict=True))
        mags, column = np.unique(np.round(all_mags, 6), return_inverse=True)
        branch_count, bin_count = branch_count + len(tables), bin_count + len(mags)
        if branch_count * bin_count > _MAX_RATES_PER_SOURCE:
            raise InputError(
                f"its branches times its magnitude bins exceed {_MAX_RATES_PER_SOURCE:,}. Remove "
                "alternatives that matter little, or tie some together with shared."
            )
        row = np.repeat(np.arange(len(tables)), [len(own_mags) for own_mags, _ in tables])
        rates = np.zeros((len(tables), len(mags)))
        np.add.at(rates, (row, column), all_rates)
        rated.append(_RatedGeometry(plain, surface, mags, rates))
    return rated


def _rupture_count(geometries: Sequence[_RatedGeometry], refinement: int) -> int:
    if isinstance(geometries[0].source, AreaSource):
        geometries = geometries[:1]  # They all share its epicentres.
    return sum(
        count_on(geometry.source, geometry.surface, geometry.mags, refinement)
        for geometry in geometries
    )


def _built(
    source: BranchedSource, geometries: Sequence[_RatedGeometry], sets: BranchSets, refinement: int
) -> BuiltSource:
    parts = [
        in_named_convention(
            geometry.source,
            ruptures_of(geometry.source, geometry.surface, geometry.mags, refinement),
        )
        for geometry in geometries
    ]
    branches = [choices for geometry in source.geometries for choices, _ in geometry.branches]
    bin_mags = np.concatenate([geometry.mags for geometry in geometries])
    rates = np.zeros((len(branches), len(bin_mags)))
    top = left = 0
    for block in (geometry.annual_rates for geometry in geometries):
        rates[top : top + block.shape[0], left : left + block.shape[1]] = block
        top, left = top + block.shape[0], left + block.shape[1]
    tree = source_branches(source.reported_as, source.given.region, branches, sets, rates, bin_mags)
    return BuiltSource(tree, tuple(parts), tuple(len(geometry.mags) for geometry in geometries))
