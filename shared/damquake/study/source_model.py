"""A study's sources, built into ruptures and rates."""

from collections.abc import Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem
from damquake.sources.model import BuiltSource, SourceModel
from damquake.study.branching import BranchSets, Choices
from damquake.study.composite_sources import build_composite
from damquake.study.recurrence import Recurrence
from damquake.study.source_branches import BranchedSource, collecting, laid_out, source_branches
from damquake.study.source_geometry import ruptures_of, surface_of
from damquake.study.source_rates import magnitude_rates
from damquake.study.sources import GridSource, SimpleSource, Source
from damquake.study.uncertain import number

_MAX_RATES_PER_SOURCE = 50_000_000


def build_source_model(sources: Sequence[Source], refinement: int = 1) -> SourceModel:
    sets, branched = laid_out(sources)
    built, problems = list[BuiltSource](), list[Problem]()
    for source in branched:
        with collecting(problems, source.key, source.given.name):
            if isinstance(source, BranchedSource):
                built.append(build_source(source, sets, refinement))
            else:
                built.extend(build_composite(source, sets, refinement))
    if problems:
        raise InputError(problems)
    if not built:
        raise InputError("no source is active. Add one.", key="sources")
    return SourceModel(tuple(sets.sets), tuple(built))


def with_point_rates(source: SimpleSource, recurrence: Recurrence) -> Recurrence:
    """The recurrence, with the total rate of a grid whose points carry the rates."""
    if not isinstance(source, GridSource) or len(source.points.weight):
        return recurrence
    totals = source.points.rates.sum(axis=1).tolist()
    if len(source.points.annual_rate):
        return recurrence.model_copy(update={"annual_rate": totals[0]})
    return recurrence.model_copy(update={"annual_rates": tuple(totals)})


def build_source(source: BranchedSource, sets: BranchSets, refinement: int) -> BuiltSource:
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
    tree = source_branches(
        source.reported_as, source.given.region, branches, sets, rates, np.concatenate(bin_mags)
    )
    return BuiltSource(tree, tuple(parts), tuple(map(len, bin_mags)))
