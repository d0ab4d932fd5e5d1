"""Asks the sources service for the distances with which a study's placement is checked."""

from functools import cache

from damquake.arrays import Floats
from damquake.model import placement
from damquake.sources.tree import SourceBranches
from damquake_services.contracts.sources import (
    DescribeSourcesRequest,
    LocateSitesRequest,
    LocateSitesResponse,
)
from damquake_services.gateway.study_run import StudyRun


def check_placement(study_run: StudyRun) -> None:
    service, sites, settings = study_run.peers.sources, study_run.sites, study_run.settings

    def locate(lon: Floats, lat: Floats) -> LocateSitesResponse:
        return service.locate_sites(LocateSitesRequest(study_run.model, lon, lat))

    @cache
    def sources() -> tuple[SourceBranches, ...]:
        return service.describe_sources(DescribeSourcesRequest(study_run.model)).sources

    reach_km = placement.reach_by_region_km(study_run.study.ground_motion, settings.max_distance_km)
    distances = locate(sites.lon, sites.lat)
    placement.check_sites(sites, study_run.is_grid, distances, reach_km, locate)
    national = study_run.results.national_model
    published = {source.name for source in national.sources} if national else set()
    study_run.notify(
        *placement.far_source_notices(sites, distances, reach_km, locate, sources, published)
    )
    if limits := settings.max_distance_by_mag:
        study_run.notify(*placement.lost_magnitude_notices(sources(), limits[-1].mag))
