"""Where an earthquake of a given magnitude can lie on one geometry of a source."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from damquake.arrays import Floats
from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.sphere import Cap, LocalPlane, lon_lat
from damquake.sources import closest_approach
from damquake.sources.closest_approach import Approach, NearestEpicentre
from damquake.sources.floating import Floating
from damquake.sources.points import Epicentres, PointRuptures
from damquake.study.source_geometry import epicentres_of, ruptures_of, surface_of
from damquake.study.sources import (
    AreaSource,
    DistributedSource,
    FaultSource,
    GridSource,
    InterfaceSource,
    PointSource,
)
from damquake.study.uncertain import name, number

Placeable = FaultSource | InterfaceSource | PointSource | AreaSource | GridSource


@dataclass(frozen=True)
class _Zone:
    """Epicentres that reach up to one magnitude."""

    cap: Cap
    nearest: NearestEpicentre
    top_mag: float = np.inf


def _cap_around(lon: Floats, lat: Floats) -> Cap:
    plane = LocalPlane.around(lon, lat)
    return plane.cap_around(plane.project(lon, lat))


class SourcePlace:
    """One geometry, with plain values."""

    def __init__(self, source: Placeable, refinement: int) -> None:
        self._source = source
        self.surface = surface_of(source, refinement)
        self.rake = number(getattr(source, "rake", 0.0))

    def approaches(
        self, mag: float, least_epicentral_km: float, *, lowered_by_place: bool
    ) -> Iterator[tuple[float, Approach]]:
        """Each way to place it, with its magnitude, which a grid's points may lower."""
        source = self._source
        if isinstance(source, FaultSource | InterfaceSource):
            yield mag, self._on_surface(source, mag)
            return
        shallowest = min(source.depths, key=lambda each: number(each.depth_km))
        # USGS distances are means over strike, which say nothing of the closest approach.
        shared = DistributedSource.model_fields.keys() - {"distances", "depths"}
        one_point = PointSource.model_construct(
            **{key: getattr(source, key) for key in shared},
            depths=(shallowest.model_copy(update={"share": 1.0}),),
            lon=0.0,
            lat=0.0,
        )
        for zone in self._zones:
            own_mag = min(mag, zone.top_mag) if lowered_by_place else mag
            ruptures = ruptures_of(one_point, None, np.array([own_mag]))
            assert isinstance(ruptures, PointRuptures)
            for each, rectangle in zip(source.mechanisms, ruptures.rectangles, strict=True):
                placed = closest_approach.around_epicentre(
                    zone.nearest,
                    zone.cap,
                    rectangle,
                    number(each.rake),
                    each.strike is None,
                    least_epicentral_km,
                )
                yield own_mag, placed

    def _on_surface(self, source: FaultSource | InterfaceSource, mag: float) -> Approach:
        rules, surface = source.ruptures, self.surface
        floating = Floating(name(rules.scaling), number(rules.aspect_ratio), spacing_km=1.0)
        if rules.down_dip == "full_width":
            floating = replace(floating, down_dip="full_width")
        assert surface is not None
        size_km = surface.length_km, surface.width_km
        if rules.floats:
            size_km = next(floating.sizes(mag, self.rake, *size_km))[:2]
        if isinstance(surface, CellSurface):
            return closest_approach.on_interface(surface, self.rake, *size_km)
        return closest_approach.on_fault(surface, self.rake, *size_km)

    @cached_property
    def _zones(self) -> list[_Zone]:
        source = self._source
        if isinstance(source, AreaSource):
            border, holes = np.array(source.border), [np.array(hole) for hole in source.holes]
            return [
                _Zone(
                    _cap_around(border[:, 0], border[:, 1]),
                    closest_approach.nearest_in(border, holes),
                )
            ]
        assert isinstance(source, PointSource | GridSource)
        epicentres = epicentres_of(source)
        mags: Floats = np.array([np.inf])
        if isinstance(source, GridSource) and len(source.points.annual_rates):
            mags = np.sort(source.recurrence[0].mags or ())
        top_mags = np.where(epicentres.shares > 0, mags[:, None], 0.0).max(axis=0)
        zones = []
        for top_mag in np.unique(top_mags[top_mags > 0]).tolist():
            own = Epicentres(epicentres.axes[top_mags == top_mag], np.ones((1, 0)))
            cap = _cap_around(*lon_lat(own.axes[:, 2]))
            zones.append(_Zone(cap, closest_approach.nearest_of(own), top_mag))
        return zones
