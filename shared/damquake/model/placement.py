"""Finds sites and sources that are too far apart, and typing mistakes that would explain it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem, some_of
from damquake.geometry.sites import Sites
from damquake.model.ground_motion import RegionGmms
from damquake.notices import Notice, caution
from damquake.sources.tree import SourceBranches

_MOST_PROBLEMS = 5
# Corrections are tried for this many sites at most, which bounds the work for a large grid.
_SITES_TRIED = 100
# A source nearer than this may be real, even if its mirror image across the equator or the prime
# meridian would be nearer still. The value is a judgement.
_IMPLAUSIBLY_FAR_KM = 2000.0
# The question to ask the user, and the correction that would undo that mistake.
_CORRECTIONS: dict[str, Callable[[Any, Any], tuple[Any, Any]]] = {
    "Has the longitude lost its minus sign, or gained one?": lambda lon, lat: (-lon, lat),
    "Has the latitude lost its minus sign, or gained one?": lambda lon, lat: (lon, -lat),
    "Are latitude and longitude swapped?": lambda lon, lat: (lat, lon),
}


class Distances(Protocol):
    """Lower bounds on the distances between some places and the sources."""

    @property
    def least_distance_km(self) -> Floats:
        """[place]: to the nearest source."""

    @property
    def source_distance_km(self) -> Floats:
        """[source]: to the nearest place."""


Locate = Callable[[Floats, Floats], Distances]
"""Measures from places, given as longitudes and latitudes, to the study's sources."""


def reach_by_region_km(regions: Sequence[RegionGmms], default_km: float) -> dict[str, float]:
    return {given.region: given.max_distance_km or default_km for given in regions}


def check_sites(
    sites: Sites, is_grid: bool, distances: Distances, reach_km: Mapping[str, float], locate: Locate
) -> None:
    """Refuses sites out of reach, if all of them are or if a typing mistake explains it."""
    longest_km = max(reach_km.values())
    far = np.flatnonzero(distances.least_distance_km > longest_km)
    problems = []
    for site in far[:_SITES_TRIED]:
        lon, lat = float(sites.lon[site]), float(sites.lat[site])
        corrected = np.array([correct(lon, lat) for correct in _CORRECTIONS.values()])
        is_near = locate(*corrected.T).least_distance_km <= longest_km
        hints = [hint for hint, fits in zip(_CORRECTIONS, is_near, strict=True) if fits]
        if len(far) == len(sites) or (hints and not is_grid):
            fix = hints[0] if hints else "Check its coordinates, the sources' and max_distance_km."
            message = f"no source is within {longest_km:g} km of site {sites.name[site]}"
            key = "sites.grid" if is_grid else f"sites.points[{site}]"
            problems.append(Problem(f"{message} (lon {lon:g}, lat {lat:g}). {fix}", key))
    if problems:
        raise InputError(problems[:_MOST_PROBLEMS])


def far_source_notices(
    sites: Sites,
    distances: Distances,
    reach_km: Mapping[str, float],
    locate: Locate,
    describe_sources: Callable[[], tuple[SourceBranches, ...]],
    published_names: Collection[str],
) -> list[Notice]:
    """Names the study's own sources that are out of every site's reach.

    A very distant source is refused if a typing mistake would explain it. The sources of a
    published model are not reported, because many of them are expected to be far away.
    """
    distance_km = distances.source_distance_km
    if distance_km.max() <= min(reach_km.values()):
        return []
    sources = describe_sources()
    limit_km = np.array([reach_km.get(source.region, np.inf) for source in sources])
    is_far = (distance_km > limit_km) & [source.name not in published_names for source in sources]
    if not is_far.any():
        return []
    lon, lat = sites.lon[:_SITES_TRIED], sites.lat[:_SITES_TRIED]
    for hint, correct in _CORRECTIONS.items():
        becomes_near = locate(*correct(lon, lat)).source_distance_km <= limit_km
        for index in np.flatnonzero(is_far & becomes_near & (distance_km > _IMPLAUSIBLY_FAR_KM)):
            raise InputError(
                f"'{sources[index].name}' is {distance_km[index]:,.0f} km from the nearest "
                f"site. {hint}",
                key="sources",
            )
    names = [sources[index].name for index in np.flatnonzero(is_far)]
    message = f"These sources are beyond max_distance_km from every site: {some_of(names)}."
    return [caution("source-out-of-reach", message, section="sources")]


def lost_magnitude_notices(sources: Sequence[SourceBranches], last_mag: float) -> list[Notice]:
    """Names the sources with earthquakes above the last magnitude of max_distance_by_mag."""
    names = [
        source.name for source in sources if source.mean_rates[source.bin_mags > last_mag].any()
    ]
    message = (
        f"Earthquakes above M {last_mag:g}, the last magnitude of max_distance_by_mag, are left "
        f"out at every distance, on: {some_of(names)}."
    )
    return [caution("magnitudes-left-out", message, section="hazard")] if names else []
