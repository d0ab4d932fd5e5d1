"""The part of a published model that matters to some sites."""

from collections.abc import Mapping, Sequence

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem, suggest
from damquake.geometry.sphere import distances_to_caps_km
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.names import BACKGROUND, common_name, matching
from damquake.model.sources.packed_model import PackedModel
from damquake.model.sources.schema import GridSource, Source

_CELLS_PER_DEGREE = 5
_COLUMN = 10_000
"""From the number of a cell to that of the next to the east."""


def excluded_names(model: PackedModel, patterns: Sequence[str]) -> tuple[str, ...]:
    names = dict.fromkeys(name for entry in model.entries for name in entry.names)
    excluded, problems = list[str](), []
    for index, pattern in enumerate(patterns):
        if not (matches := matching(pattern, names)):
            fix = suggest(pattern, names, "national_model_sources.csv lists them.")
            key = f"national_model.exclude[{index}]"
            problems.append(Problem(f"the model has no source '{pattern}'. {fix}", key))
        excluded += matches
    if problems:
        raise InputError(problems)
    return tuple(dict.fromkeys(excluded))


def within_reach(
    model: PackedModel, lon: Floats, lat: Floats, reach_km: Mapping[str, float]
) -> list[int]:
    """The sources that may come within their region's reach of any site."""
    radii_km = np.array([each.radius_km + reach_km[each.region] for each in model.entries])
    near = np.zeros(len(radii_km), np.bool_)
    for first in range(0, len(lon), 1000):
        some = slice(first, first + 1000)
        near |= (distances_to_caps_km(lon[some], lat[some], model.centres, radii_km) <= 0).any(
            axis=0
        )
    return np.flatnonzero(near).tolist()


def uncovered(
    model: PackedModel, near: Sequence[Source], excluded: Sequence[str], lon: Floats, lat: Floats
) -> tuple[int, ...]:
    """The sites with no node of the background grid in their own cell or in one next to it."""
    names = {entry.names[0] for entry in model.entries if common_name(entry.names[0]) == BACKGROUND}
    if names <= set(excluded):
        return ()

    def cell(lon: Floats, lat: Floats) -> Floats:
        return np.floor(lon % 360 * _CELLS_PER_DEGREE) * _COLUMN + np.floor(lat * _CELLS_PER_DEGREE)

    grids = [each.points for each in near if isinstance(each, GridSource) and each.name in names]
    cells = np.unique(np.concatenate([np.zeros(0), *(cell(each.lon, each.lat) for each in grids)]))
    around = np.add.outer([-_COLUMN, 0, _COLUMN], [-1, 0, 1]).ravel()
    return tuple(
        np.flatnonzero(~np.isin(cell(lon, lat)[:, None] + around, cells).any(axis=1)).tolist()
    )


def without(source: Source, names: Sequence[str]) -> Source:
    """A fault system loses every rupture that breaks any part of a named fault."""
    if not isinstance(source, SystemSource):
        return source
    ruptures = source.ruptures
    named = np.array([section.fault in names for section in source.sections])
    starts = np.cumsum(ruptures.section_counts) - ruptures.section_counts
    lost = np.logical_or.reduceat(named[ruptures.sections], starts)
    kept = ruptures.model_copy(update={"annual_rate": np.where(lost, 0.0, ruptures.annual_rate)})
    return source.model_copy(update={"ruptures": kept})
