"""A study's sources, built into ruptures and rates."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem
from damquake.sources.model import BuiltSource, SourceModel
from damquake.sources.tree import ANY, SourceBranches
from damquake.study.branching import BranchSets, Choices
from damquake.study.recurrence import Recurrence
from damquake.study.source_branches import BranchedSource, branched_sources, collecting
from damquake.study.source_geometry import ruptures_of, surface_of
from damquake.study.source_rates import magnitude_rates
from damquake.study.sources import GridSource, SimpleSource, Source
from damquake.study.uncertain import number

_MAX_RATES_PER_SOURCE = 50_000_000


def build_source_model(sources: Sequence[Source], refinement: int = 1) -> SourceModel:
    sets, branched = branched_sources(sources)
    built, problems = list[BuiltSource](), list[Problem]()
    for source in branched:
        with collecting(problems, source.key, source.given.name):
            built.append(_build(source, sets, refinement))
    if problems:
        raise InputError(problems)
    if not built:
        raise InputError("no source is active. Add one.", key="sources")
    return SourceModel(tuple(sets.sets), tuple(built))


def with_point_rates(source: SimpleSource, recurrence: Recurrence) -> Recurrence:
    """The recurrence, with the total rate of a grid whose points carry the rates."""
    if not isinstance(source, GridSource) or source.points.weight:
        return recurrence
    if source.points.annual_rate:
        return recurrence.model_copy(update={"annual_rate": sum(source.points.annual_rate)})
    totals = tuple(map(sum, zip(*source.points.annual_rates, strict=True)))
    return recurrence.model_copy(update={"annual_rates": totals})


def _build(source: BranchedSource, sets: BranchSets, refinement: int) -> BuiltSource:
    branches: list[Choices] = []
    parts, bin_mags, blocks = [], [], list[Floats]()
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
        bin_mags.append(mags)
        branches += [choices for choices, _ in geometry.branches]
        if len(branches) * sum(map(len, bin_mags)) > _MAX_RATES_PER_SOURCE:
            raise InputError(
                f"its branches times its magnitude bins exceed {_MAX_RATES_PER_SOURCE:,}. Remove "
                "alternatives that matter little, or tie some together with shared."
            )
        row = np.repeat(np.arange(len(tables)), [len(each) for each, _ in tables])
        blocks.append(np.zeros((len(tables), len(mags))))
        np.add.at(blocks[-1], (row, column), all_rates)
        parts.append(ruptures_of(plain, surface, mags, refinement))

    rates = np.zeros((len(branches), sum(map(len, bin_mags))))
    top = left = 0
    for block in blocks:
        rates[top : top + block.shape[0], left : left + block.shape[1]] = block
        top, left = top + block.shape[0], left + block.shape[1]
    used = sorted({index for choices in branches for index in choices})
    tree = SourceBranches(
        name=source.reported_as,
        region=source.given.region,
        branch_sets=np.array(used, np.int64),
        choices=np.array([[each.get(index, ANY) for index in used] for each in branches], np.int64),
        weights=np.array([sets.weight(choices) for choices in branches], np.float64),
        annual_rates=rates,
        bin_mags=np.concatenate(bin_mags),
    )
    return BuiltSource(tree, tuple(parts), tuple(map(len, bin_mags)))
