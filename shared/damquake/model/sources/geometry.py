"""The surfaces and ruptures of one branch of a source."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.geometry.cell_surface import CellSurface
from damquake.geometry.compass import dips_right
from damquake.geometry.fault_surface import FaultSurface
from damquake.model.sources.parts import Point
from damquake.model.sources.schema import (
    AreaSource,
    FaultSource,
    GridSource,
    InterfaceSource,
    PointSource,
    SimpleSource,
)
from damquake.schema.uncertain import name, number
from damquake.sources.fault import FaultRuptures
from damquake.sources.floating import Floating
from damquake.sources.interface import InterfaceRuptures
from damquake.sources.openquake_epicentres import Box, EpicentreLimit
from damquake.sources.openquake_surfaces import whole_surface
from damquake.sources.points import Epicentres, Plane, PointRuptures
from damquake.sources.ruptures import RuptureSet
from damquake.sources.usgs_points import UsgsPointRuptures
from damquake.weights import normalised

FAULT_SPACING_KM = 1.0
INTERFACE_SPACING_KM = 5.0
MAX_INTERFACE_CELLS = 2_000_000
STRIKES_PER_HALF_TURN = 24
"""Ruptures of unknown strike are placed at steps of 7.5 degrees."""
FEW_EPICENTRES = 32
"""A source with no more epicentres than this gets four times as many strikes, because so few
epicentres do not average out the edges of the hanging wall."""


def surface_of(source: SimpleSource, refinement: int = 1) -> FaultSurface | CellSurface | None:
    """The surface of a fault or an interface; None for a source without a mapped surface."""
    if isinstance(source, InterfaceSource):
        spacing_km = (source.ruptures.spacing_km or INTERFACE_SPACING_KM) / refinement
        return _interface([np.array(edge) for edge in source.edges], spacing_km)
    if not isinstance(source, FaultSource):
        return None
    trace = np.array(source.trace)
    if not dips_right(source.trace, source.dip_direction or "right"):
        trace = trace[::-1]
    top_km = number(source.top_km)
    trace_depth_km = 0.0 if source.trace_at == "surface" else top_km
    surface = FaultSurface.below(
        trace, number(source.dip), top_km, number(source.bottom_km), trace_depth_km
    )
    if source.ruptures.positions != "openquake":
        return surface
    return surface.in_whole_steps((source.ruptures.spacing_km or FAULT_SPACING_KM) / refinement)


def _interface(edges: list[Floats], spacing_km: float) -> CellSurface:
    """The cells are counted on a coarse mesh first, as too many would exhaust the memory."""
    surface = CellSurface.between(edges, max(spacing_km, INTERFACE_SPACING_KM))
    if (count := surface.area_km2 / spacing_km**2) > MAX_INTERFACE_CELLS:
        raise InputError(
            f"the surface has {count:,.0f} cells of {spacing_km:g} km, and the limit is "
            f"{MAX_INTERFACE_CELLS:,}. Raise ruptures.spacing_km."
        )
    return CellSurface.between(edges, spacing_km) if spacing_km < INTERFACE_SPACING_KM else surface


def ruptures_of(
    source: SimpleSource,
    surface: FaultSurface | CellSurface | None,
    mags: Floats,
    refinement: int = 1,
) -> RuptureSet:
    """The ruptures of one geometry at the rising magnitudes `mags`.

    For a grid with rates by magnitude, `mags` must be the magnitudes of its recurrence.
    """
    if not isinstance(source, FaultSource | InterfaceSource):
        return _point_ruptures(source, mags, refinement)
    rules = source.ruptures
    floating = Floating(
        name(rules.scaling),
        number(rules.aspect_ratio),
        (rules.spacing_km or FAULT_SPACING_KM) / refinement,
        rules.down_dip,
        rules.positions,
        rules.area_sigma_log10,
        rules.peak_depth_fraction,
    )
    rule = floating if rules.floats else None
    if isinstance(surface, CellSurface):
        return InterfaceRuptures.on(
            surface, mags, number(source.rake), rule, rules.positions == "openquake"
        )
    assert surface is not None
    return FaultRuptures.on(surface, mags, number(source.rake), rule)


def in_named_convention(source: SimpleSource, ruptures: RuptureSet) -> RuptureSet:
    """Applies OpenQuake's convention to whole-surface ruptures, if the source asks for it."""
    if not isinstance(source, FaultSource | InterfaceSource) or source.ruptures.floats:
        return ruptures
    return whole_surface(ruptures) if source.ruptures.positions == "openquake" else ruptures


def _point_ruptures(
    source: PointSource | AreaSource | GridSource, mags: Floats, refinement: int
) -> RuptureSet:
    mechanism_shares = normalised([mechanism.share for mechanism in source.mechanisms])
    depth_shares = normalised([depth.share for depth in source.depths])
    planes = [
        Plane(
            mechanism.strike,
            number(mechanism.dip),
            number(mechanism.rake),
            number(depth.depth_km),
            share * part,
        )
        for mechanism, share in zip(source.mechanisms, mechanism_shares, strict=True)
        for depth, part in zip(source.depths, depth_shares, strict=True)
    ]
    epicentres = epicentres_of(source, refinement)
    is_sparse = source.distances == "exact" and len(epicentres.axes) <= FEW_EPICENTRES
    points = PointRuptures.around(
        epicentres,
        mags,
        planes,
        scaling=name(source.ruptures.scaling),
        aspect_ratio=number(source.ruptures.aspect_ratio),
        top_km=number(source.top_km),
        bottom_km=number(source.bottom_km),
        strike_count=STRIKES_PER_HALF_TURN * refinement * (4 if is_sparse else 1),
        depths_are_tops=source.depths_are == "rupture_tops",
    )
    if source.far_epicentres != "counted":
        points = replace(points, epicentre_limit=_epicentre_limit(source, points, mags))
    if source.distances == "exact":
        return points
    return UsgsPointRuptures(
        points, name(source.ruptures.scaling), source.distances == "usgs_binned"
    )


def _epicentre_limit(
    source: PointSource | AreaSource | GridSource, points: PointRuptures, mags: Floats
) -> EpicentreLimit:
    box = None
    if source.far_epicentres == "openquake_box" and isinstance(source, AreaSource):
        box = Box.around(*np.array(source.border).T)
    elif source.far_epicentres == "openquake_box" and isinstance(source, GridSource):
        box = Box.around(source.points.lon, source.points.lat)
    _, dip, length_km, width_km, *_ = points.rectangles.reshape(len(mags), -1, 7)[:, -1].T
    return EpicentreLimit(mags, np.hypot(length_km, width_km * np.cos(np.radians(dip))) / 2, box)


def epicentres_of(source: PointSource | AreaSource | GridSource, refinement: int = 1) -> Epicentres:
    if isinstance(source, PointSource):
        return Epicentres.at(np.array([source.lon]), np.array([source.lat]), np.ones(1))
    if isinstance(source, AreaSource):
        return _area(source.border, source.holes, source.spacing_km / refinement, source.grid)
    points, rates = source.points, source.points.rates
    if len(points.annual_rates):
        rates = rates[np.argsort(source.recurrence[0].mags or ())]
    total = rates.sum(axis=1, keepdims=True)
    shares = rates / np.where(total > 0, total, 1.0)
    return Epicentres.at(points.lon, points.lat, shares)


@lru_cache(maxsize=1)
def _area(
    border: tuple[Point, ...], holes: tuple[tuple[Point, ...], ...], spacing_km: float, grid: str
) -> Epicentres:
    """An area's epicentres. They are cached, because all of its branches share them."""
    from damquake.geometry.polygon import Polygon

    polygon = Polygon.of(np.array(border), [np.array(hole) for hole in holes], grid == "openquake")
    if grid == "openquake":
        lon, lat = polygon.nodes_from_northwest(spacing_km)
        return Epicentres.at(lon, lat, np.full(len(lon), 1 / len(lon)))
    lon, lat, area_km2 = polygon.cells(spacing_km)
    return Epicentres.at(lon, lat, area_km2 / area_km2.sum())
