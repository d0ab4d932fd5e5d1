"""Which faults of a source model cross which sites."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from damquake.analyses.fault_displacement.passing_ruptures import FaultCrossing, passing
from damquake.arrays import Floats
from damquake.errors import InputError, suggest
from damquake.geometry.compass import dips_right
from damquake.geometry.sites import Sites
from damquake.geometry.sphere import LocalPlane
from damquake.model.sources.branches import BranchedSource, CompositeSource, laid_out
from damquake.model.sources.building import build_source
from damquake.model.sources.parts import Point
from damquake.model.sources.rates import characteristic_mag
from damquake.model.sources.recurrence import Recurrence
from damquake.model.sources.schema import ClusterSource, FaultSource, InterfaceSource, Source
from damquake.schema.uncertain import number, numbers_of
from damquake.sources.fault import FaultRuptures
from damquake.sources.model import BuiltSource
from damquake.sources.tree import BranchSet

_NEAR_KM = 3.0
"""A fault this near a site gets a caution if it is not counted. The value is a judgement."""


def find_crossings(
    sources: Sequence[Source], sites: Sites, names: Sequence[str], within_km: float, refinement: int
) -> tuple[tuple[BranchSet, ...], tuple[FaultCrossing, ...], tuple[str, ...]]:
    """Finds where the named faults, or all faults if none is named, cross the sites.

    Returns the branch sets that the crossings depend on, the crossings, and warnings.
    """
    sets, every = laid_out(sources)
    crossings, warnings, nearest_km = [], list[str](), dict[str, float]()
    for source in every:
        if isinstance(source, CompositeSource):
            warnings += _composite_warnings(source, sites, within_km, refuse=not names)
            continue
        fault = source.given
        if isinstance(fault, InterfaceSource):
            warnings += _interface_warnings(fault, sites, within_km)
        if not isinstance(fault, FaultSource):
            continue
        known_as = {fault.name, source.reported_as}
        distances_km, along_km = _located(_oriented(fault), sites)
        for name in known_as:
            nearest_km[name] = min(nearest_km.get(name, np.inf), float(distances_km.min()))
        crosses = (distances_km <= within_km) & bool(not names or known_as.intersection(names))
        warnings += [
            f"'{fault.name}' passes {distances_km[site]:.1f} km from site {sites.name[site]}, and "
            "is not counted in its displacement."
            for site in np.flatnonzero(~crosses & (distances_km <= max(_NEAR_KM, within_km)))
        ]
        if crosses.any():
            built = build_source(source, sets, refinement)
            crossings += [
                _crossing(source, built, sites.name[site], distances_km[site], along_km[site])
                for site in np.flatnonzero(crosses)
            ]
    _check_found(names, nearest_km, within_km)
    used = np.unique(np.concatenate([crossing.branches.branch_sets for crossing in crossings]))
    renumbered = tuple(
        replace(
            crossing,
            branches=replace(
                crossing.branches, branch_sets=np.searchsorted(used, crossing.branches.branch_sets)
            ),
        )
        for crossing in crossings
    )
    return tuple(sets.sets[index] for index in used), renumbered, tuple(dict.fromkeys(warnings))


def _check_found(names: Sequence[str], nearest_km: dict[str, float], within_km: float) -> None:
    if not nearest_km:
        raise InputError("the study has no active source of the type fault. Add the fault.")
    for name in names or [min(nearest_km, key=nearest_km.__getitem__)]:
        if name not in nearest_km:
            hint = suggest(name, nearest_km)[:400]
            raise InputError(f"no active fault is named '{name}'. {hint}", key="faults")
        if nearest_km[name] > within_km:
            raise InputError(
                f"the trace of '{name}'{'' if names else ', the nearest fault,'} passes "
                f"{nearest_km[name]:.2f} km from the nearest site. Correct the trace, or raise "
                "within_km if the fault may cross the dam.",
                key="within_km",
            )


def _oriented(fault: FaultSource) -> tuple[Point, ...]:
    """The trace, in the direction in which distance along the fault's surface is measured."""
    return (
        fault.trace
        if dips_right(fault.trace, fault.dip_direction or "right")
        else fault.trace[::-1]
    )


def _located(trace: Sequence[Point], sites: Sites) -> tuple[Floats, Floats]:
    """Each site's distance from a trace, and the distance along the trace to it, in km."""
    lon, lat = np.array(trace).T
    plane = LocalPlane.around(lon, lat)
    line = shapely.LineString(plane.project(lon, lat))
    places = shapely.points(plane.project(sites.lon, sites.lat))
    return shapely.distance(line, places), shapely.line_locate_point(line, places)


def _interface_warnings(source: InterfaceSource, sites: Sites, within_km: float) -> Iterator[str]:
    distances_km, _ = _located([Point(point.lon, point.lat) for point in source.top_edge], sites)
    for site in np.flatnonzero(distances_km <= within_km):
        yield (
            f"The top edge of the interface '{source.name}' passes under site {sites.name[site]}, "
            "but gives no displacement. If it breaks the surface, describe it as a fault."
        )


def _composite_warnings(
    source: CompositeSource, sites: Sites, within_km: float, *, refuse: bool
) -> Iterator[str]:
    given = source.given
    parts = given.members if isinstance(given, ClusterSource) else given.sections
    if any(_located(part.trace, sites)[0].min() <= within_km for part in parts):
        message = f"the {given.type} '{given.name}' crosses a site, but gives no displacement."
        if refuse:
            raise InputError(f"{message} Add that fault as a source, and name it under faults.")
        yield message[0].upper() + message[1:]


def _crossing(
    source: BranchedSource, built: BuiltSource, site: str, distance_km: float, along_km: float
) -> FaultCrossing:
    assert isinstance(source.given, FaultSource)
    rows, rakes, mags, first_bin = [], [], list[float](), 0
    for geometry, ruptures, count in zip(
        source.geometries, built.geometries, built.bin_counts, strict=True
    ):
        assert isinstance(ruptures, FaultRuptures) and isinstance(geometry.source, FaultSource)
        length_km, rake = ruptures.surface.length_km, number(geometry.source.rake)
        bins, position, share = passing(ruptures, min(along_km, length_km))
        rows.append((first_bin + bins, position, share))
        rakes.append(np.full(count, rake))
        for _, recurrence in geometry.branches:
            mags.append(_design_mag(recurrence, ruptures, rake))
        first_bin += count
    bins, position, share = map(np.concatenate, zip(*rows, strict=True))
    return FaultCrossing(
        site=site,
        fault=source.given.name,
        distance_km=float(distance_km),
        along_fraction=float(max(min(along_km, length_km - along_km), 0.0) / length_km),
        branches=built.branches,
        bin=bins,
        position=position,
        share=share,
        bin_rakes=np.concatenate(rakes),
        branch_mags=np.array(mags),
        top_km=max(numbers_of(source.given.top_km)),
    )


def _design_mag(recurrence: Recurrence, ruptures: FaultRuptures, rake: float) -> float:
    """The magnitude of a branch's deterministic offset: its characteristic or its largest."""
    if recurrence.type == "tabulated":
        mags = recurrence.mags or ()
        rates = recurrence.annual_rates or recurrence.relative_rates or ()
        return max([mag for mag, rate in zip(mags, rates, strict=False) if rate] or mags)
    if recurrence.type == "exponential" and recurrence.max_mag is not None:
        return number(recurrence.max_mag) + number(recurrence.mag_offset or 0.0)
    return number(characteristic_mag(recurrence, ruptures.surface, rake))
