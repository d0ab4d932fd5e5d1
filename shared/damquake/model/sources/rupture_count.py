"""Counts the ruptures of a study's sources without building them."""

import math
from collections import Counter

import numpy as np

from damquake.arrays import Floats
from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.fault_surface import FaultSurface
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.geometry import FAULT_SPACING_KM, INTERFACE_SPACING_KM, surface_of
from damquake.model.sources.rates import magnitude_rates
from damquake.model.sources.schema import (
    AreaSource,
    ClusterSource,
    FaultSource,
    GridSource,
    InterfaceSource,
    SimpleSource,
)
from damquake.schema.limits import MAX_STUDY_RUPTURES, LimitError
from damquake.schema.uncertain import name, number
from damquake.sources.floating import Floating

_SOURCES_NAMED = 3


def count_on(
    source: SimpleSource, surface: FaultSurface | CellSurface | None, mags: Floats, refinement: int
) -> int:
    """The ruptures of one geometry.

    An epicentre counts once, because its ruptures are made only when a site is near.
    """
    if isinstance(source, FaultSource | InterfaceSource):
        assert surface is not None
        return _on_surface(source, surface, mags, refinement)
    if isinstance(source, AreaSource):
        from damquake.geometry.polygon import Polygon

        polygon = Polygon.of(np.array(source.border), [np.array(hole) for hole in source.holes])
        return math.ceil(float(polygon.shape.area) / (source.spacing_km / refinement) ** 2)
    return len(source.points.lon) if isinstance(source, GridSource) else 1


def count_in(source: ClusterSource | SystemSource, refinement: int) -> int:
    if isinstance(source, SystemSource):
        return len(source.ruptures.mag)
    count = 0
    for member in source.members:
        surface = surface_of(member, refinement)
        mags, _ = magnitude_rates(member.recurrence[0], surface, number(member.rake))
        count += count_on(member, surface, mags, refinement)
    return count


def _on_surface(
    source: FaultSource | InterfaceSource,
    surface: FaultSurface | CellSurface,
    mags: Floats,
    refinement: int,
) -> int:
    """Exact for a fault's continuous positions, and an estimate for the others."""
    rules = source.ruptures
    if not rules.floats:
        return len(mags)
    usual_km = INTERFACE_SPACING_KM if isinstance(source, InterfaceSource) else FAULT_SPACING_KM
    spacing_km = (rules.spacing_km or usual_km) / refinement
    floating = Floating(
        name(rules.scaling),
        number(rules.aspect_ratio),
        spacing_km,
        rules.down_dip,
        rules.positions,
        rules.area_sigma_log10,
    )
    rake, whole_km = number(source.rake), (surface.length_km, surface.width_km)
    sizes_km = [size[:2] for mag in mags.tolist() for size in floating.sizes(mag, rake, *whole_km)]
    room_km = np.subtract(whole_km, np.reshape(sizes_km, (-1, 2)))
    along, down = np.maximum(np.ceil(room_km / spacing_km - 1e-9), 1).T
    if rules.down_dip == "usgs":
        down = np.minimum(down, 4)  # It has at most four depths, whatever the spacing.
    return int(along @ down)


class RuptureTally:
    """Refuses a study as soon as the sources counted so far pass the limit."""

    def __init__(self) -> None:
        self._by_source: Counter[str] = Counter()
        self._total = 0

    def add(self, source_name: str, count: int) -> None:
        self._by_source[source_name] += count
        self._total += count
        if self._total > MAX_STUDY_RUPTURES:
            largest = self._by_source.most_common(_SOURCES_NAMED)
            named = ", ".join(f"'{source}' ({count:,})" for source, count in largest)
            raise LimitError(
                f"the study has at least {self._total:,} ruptures, and the limit is "
                f"{MAX_STUDY_RUPTURES:,}. The most are on {named}. Raise spacing_km there, remove "
                "alternatives of geometry, or lower hazard.refinement.",
                key="sources",
            )
