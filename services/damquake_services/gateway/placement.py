"""Sites and sources that are too far from each other, and the slips of the pen that explain it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from damquake.arrays import Floats
from damquake.errors import InputError, Problem, some_of
from damquake.notices import caution
from damquake_services.contracts.sources import (
    DescribeSourcesRequest,
    LocateSitesRequest,
    LocateSitesResponse,
)
from damquake_services.gateway.study_run import StudyRun

_NAMED = 5
_SITES_TRIED = 100
# Nearer than this, a mirror image across the equator or Greenwich may well be a real source.
_IMPLAUSIBLY_FAR_KM = 2000.0
_SLIPS: dict[str, Callable[[Any, Any], tuple[Any, Any]]] = {
    "Has the longitude lost its minus sign, or gained one?": lambda lon, lat: (-lon, lat),
    "Has the latitude lost its minus sign, or gained one?": lambda lon, lat: (lon, -lat),
    "Are latitude and longitude swapped?": lambda lon, lat: (lat, lon),
}


def _locate(run: StudyRun, lon: Floats, lat: Floats) -> LocateSitesResponse:
    return run.peers.sources.locate_sites(LocateSitesRequest(run.model, lon, lat))


def check_placement(run: StudyRun) -> None:
    default_km = run.settings.max_distance_km
    reach_km = {each.region: each.max_distance_km or default_km for each in run.study.ground_motion}
    located = _locate(run, run.sites.lon, run.sites.lat)
    _check_sites(run, located, max(reach_km.values()))
    _check_sources(run, located, reach_km)


def _check_sites(run: StudyRun, located: LocateSitesResponse, reach_km: float) -> None:
    """A far site is a mistake if all are far, or if a slip explains it."""
    sites, far = run.sites, np.flatnonzero(located.least_distance_km > reach_km)
    problems = []
    for site in far[:_SITES_TRIED]:
        lon, lat = float(sites.lon[site]), float(sites.lat[site])
        corrected = np.array([slip(lon, lat) for slip in _SLIPS.values()])
        near = _locate(run, *corrected.T).least_distance_km <= reach_km
        hints = [hint for hint, fits in zip(_SLIPS, near, strict=True) if fits]
        if len(far) == len(sites) or (hints and not run.is_grid):
            fix = hints[0] if hints else "Check its place, the sources', and max_distance_km."
            message = f"no source is within {reach_km:g} km of site {sites.name[site]}"
            key = "sites.grid" if run.is_grid else f"sites.points[{site}]"
            problems.append(Problem(f"{message} (lon {lon:g}, lat {lat:g}). {fix}", key))
    if problems:
        raise InputError(problems[:_NAMED])


def _check_sources(
    run: StudyRun, located: LocateSitesResponse, by_region: dict[str, float]
) -> None:
    """Each of the study's own sources that adds nothing, or only a part, is named."""
    distance_km, limits = located.source_distance_km, run.settings.max_distance_by_mag
    if distance_km.max() <= min(by_region.values()) and not limits:
        return
    sources = run.peers.sources.describe_sources(DescribeSourcesRequest(run.model)).sources
    model = run.results.national_model
    published = {each.name for each in model.sources} if model else set()
    reach_km = np.array([by_region.get(each.region, np.inf) for each in sources])
    far = (distance_km > reach_km) & [each.name not in published for each in sources]
    if far.any():
        lon, lat = run.sites.lon[:_SITES_TRIED], run.sites.lat[:_SITES_TRIED]
        for hint, slip in _SLIPS.items():
            near = _locate(run, *slip(lon, lat)).source_distance_km <= reach_km
            for index in np.flatnonzero(far & near & (distance_km > _IMPLAUSIBLY_FAR_KM)):
                raise InputError(
                    f"'{sources[index].name}' is {distance_km[index]:,.0f} km from the nearest "
                    f"site. {hint}",
                    key="sources",
                )
        names = [sources[index].name for index in np.flatnonzero(far)]
        run.notify(
            caution(
                "source-out-of-reach",
                f"These sources are beyond max_distance_km from every site: {some_of(names)}.",
                section="sources",
            )
        )
    if limits:
        names = [
            each.name for each in sources if each.mean_rates[each.bin_mags > limits[-1].mag].any()
        ]
        if names:
            run.notify(
                caution(
                    "magnitudes-left-out",
                    f"Earthquakes above M {limits[-1].mag:g}, the last magnitude of "
                    f"max_distance_by_mag, are left out at every distance, on: {some_of(names)}.",
                    section="hazard",
                )
            )
