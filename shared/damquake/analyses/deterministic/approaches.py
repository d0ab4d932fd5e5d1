"""Where an earthquake of a given magnitude can lie on one geometry of a source."""

import itertools
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from damquake.analyses.deterministic.epicentre_sets import Area, Nodes
from damquake.analyses.deterministic.positions import Approach
from damquake.analyses.deterministic.surface_positions import on_fault, on_interface
from damquake.analyses.deterministic.zone_positions import ZoneRupture, around_epicentres
from damquake.arrays import Floats
from damquake.geometry.cell_surface import CellSurface
from damquake.model.sources.geometry import FAULT_SPACING_KM, ruptures_of, surface_of
from damquake.model.sources.schema import (
    AreaSource,
    DistributedSource,
    FaultSource,
    GridSource,
    InterfaceSource,
    PointSource,
)
from damquake.schema.uncertain import name, number
from damquake.sources.floating import Floating
from damquake.sources.points import PointRuptures

Placeable = FaultSource | InterfaceSource | PointSource | AreaSource | GridSource


class SourcePlace:
    """One geometry of a source, in which no value has alternatives."""

    def __init__(self, source: Placeable, refinement: int) -> None:
        self.source = source
        self.surface = surface_of(source, refinement)
        self.rake = number(getattr(source, "rake", 0.0))

    def approaches(
        self, mag: float, least_epicentral_km: float, *, lowered_by_place: bool
    ) -> Iterator[tuple[float, Approach]]:
        """Each way to place an earthquake, with its magnitude.

        With `lowered_by_place`, the magnitude is limited to the largest at each node of a grid.
        """
        source = self.source
        if isinstance(source, FaultSource | InterfaceSource):
            yield from ((mag, approach) for approach in self._on_surface(source, mag))
            return
        depths = sorted(source.depths, key=lambda depth: number(depth.depth_km))
        # USGS distances are means over strike, so they do not describe any single rupture.
        shared = DistributedSource.model_fields.keys() - {"distances", "depths"}
        one_point = PointSource.model_construct(
            **{key: getattr(source, key) for key in shared}, depths=tuple(depths), lon=0.0, lat=0.0
        )
        for top_mag, zone in self.zones.items():
            zone_mag = min(mag, top_mag) if lowered_by_place else mag
            ruptures = ruptures_of(one_point, None, np.array([zone_mag]))
            assert isinstance(ruptures, PointRuptures)
            planes = itertools.product(source.mechanisms, depths)
            for (mechanism, _), rectangle in zip(planes, ruptures.rectangles, strict=True):
                rupture = ZoneRupture(
                    rectangle, number(mechanism.rake), mechanism.strike is None, least_epicentral_km
                )
                yield zone_mag, around_epicentres(zone, rupture)

    def _on_surface(self, source: FaultSource | InterfaceSource, mag: float) -> Iterator[Approach]:
        """Ruptures have the size that the scaling relation gives, without its scatter."""
        rules, surface = source.ruptures, self.surface
        assert surface is not None
        floating = Floating(
            name(rules.scaling),
            number(rules.aspect_ratio),
            rules.spacing_km or FAULT_SPACING_KM,
            rules.down_dip,
            rules.positions,
        )
        whole_km = surface.length_km, surface.width_km
        if isinstance(surface, CellSurface):
            yield on_interface(surface, self.rake, mag, floating if rules.floats else None)
        elif not rules.floats:
            yield on_fault(surface, self.rake, *whole_km)
        elif rules.down_dip == "usgs":
            for placed in floating.place(mag, self.rake, *whole_km, surface.dip, surface.top_km):
                top_km = float(placed.tops_km[0])
                yield on_fault(surface, self.rake, placed.length_km, placed.width_km, top_km)
        else:
            yield on_fault(surface, self.rake, *next(floating.sizes(mag, self.rake, *whole_km))[:2])

    @cached_property
    def zones(self) -> dict[float, Nodes | Area]:
        """The epicentres that have earthquakes, by the largest magnitude that they reach."""
        source = self.source
        if isinstance(source, AreaSource):
            from damquake.geometry.polygon import Polygon

            holes = [np.array(hole) for hole in source.holes]
            return {np.inf: Area(Polygon.of(np.array(source.border), holes))}
        if isinstance(source, PointSource):
            return {np.inf: Nodes(np.array([source.lon]), np.array([source.lat]))}
        assert isinstance(source, GridSource)
        points = source.points
        mags: Floats = np.array(source.recurrence[0].mags if len(points.annual_rates) else [np.inf])
        top_mags = np.where(points.rates > 0, mags[:, None], 0.0).max(axis=0)
        return {
            top_mag: Nodes(points.lon[top_mags == top_mag], points.lat[top_mags == top_mag])
            for top_mag in np.unique(top_mags[top_mags > 0]).tolist()
        }
