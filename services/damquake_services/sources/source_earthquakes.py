"""Each source's deterministic earthquakes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from damquake.errors import InputError, suggest
from damquake.geometry.sites import Sites
from damquake.geometry.sphere import distances_to_caps_km
from damquake.notices import messages
from damquake.sources.ruptures import Reach
from damquake_services.contracts.source_earthquakes import (
    SourceEarthquakeBatch,
    StreamSourceEarthquakesRequest,
)
from damquake_services.sources.base import SourcesServicer

if TYPE_CHECKING:
    from damquake.analyses.deterministic.earthquakes import ModelEarthquakes
    from damquake_services.sources.strongest_motion import MotionSearch

_ROWS_AT_ONCE = 50_000
_SITES_AT_ONCE = 1000


class SourceEarthquakeServicer(SourcesServicer):
    """Each source's deterministic earthquakes."""

    def stream_source_earthquakes(
        self, request: StreamSourceEarthquakesRequest
    ) -> Iterator[SourceEarthquakeBatch]:
        from damquake.analyses.deterministic.earthquakes import earthquakes_of
        from damquake.analyses.deterministic.published_earthquakes import published_rules
        from damquake_services.sources.strongest_motion import MotionSearch

        model, sites, published = request.model, request.sites, None
        if part := model.published:
            published = published_rules(self.packed(part.digest), self.part_sources(part))
        found = earthquakes_of(model.sources, request.rules, model.refinement, published)
        reaches = {reach.region: reach for reach in request.reaches}
        known = list(reaches)
        if request.strongest:
            known = [gmms.region for gmms in request.strongest.regions if gmms.region in reaches]
        if missing := {placed.earthquake.region for placed in found.earthquakes} - set(known):
            fix = suggest(min(missing), known) if known else "Add them."
            raise InputError(f"the region '{min(missing)}' has no GMMs. {fix}", key="ground_motion")
        search = MotionSearch(self.peers, request.strongest) if request.strongest else None
        size = min(max(1, _ROWS_AT_ONCE // max(len(found.earthquakes), 1)), _SITES_AT_ONCE)
        for first in range(0, len(sites), size):
            yield _batch(found, reaches, search, sites[first : first + size], first)


def _batch(
    found: ModelEarthquakes,
    reaches: Mapping[str, Reach],
    search: MotionSearch | None,
    sites: Sites,
    first_site: int,
) -> SourceEarthquakeBatch:
    from damquake.analyses.deterministic.positions import GEOMETRY
    from damquake.analyses.deterministic.strongest_position import Search
    from damquake_services.sources.strongest_motion import Pairs

    caps = [placed.approach.cap for placed in found.earthquakes]
    centres = np.array([cap.centre for cap in caps]).reshape(-1, 3)
    radii_km = np.array([cap.radius_km for cap in caps])
    gaps_km = distances_to_caps_km(sites.lon, sites.lat, centres, radii_km).T
    earthquakes, seen_by, searches = [], [], []
    for placed, gap_km in zip(found.earthquakes, gaps_km, strict=True):
        near = np.flatnonzero(gap_km <= reaches[placed.earthquake.region].max_distance_km + 1)
        if len(near) and placed.counts_at:
            near = near[placed.counts_at(sites.lon[near], sites.lat[near])]
        if len(near):
            approach, lon, lat = placed.approach, sites.lon[near], sites.lat[near]
            positions = approach.positions(lon, lat) if search and approach.positions else None
            earthquakes.append(placed.earthquake)
            seen_by.append(near)
            searches.append(Search(approach.closest(lon, lat), positions))
    earthquake = np.repeat(np.arange(len(seen_by)), list(map(len, seen_by)) or 0)
    site = np.concatenate([np.zeros(0, np.int64), *seen_by])
    pairs = Pairs(earthquakes, sites, reaches, earthquake, site)
    if search and searches:
        pair, geometry = search.strongest(pairs, searches)
    else:
        geometry = np.concatenate(
            [np.zeros((0, len(GEOMETRY))), *(own.closest for own in searches)]
        )
        pair = np.flatnonzero(pairs.within_reach(np.arange(len(site)), geometry))
        geometry = geometry[pair]
    used, number = np.unique(earthquake[pair], return_inverse=True)
    kept = tuple(earthquakes[index] for index in used)
    notices = tuple(found.notices_for({quake.source for quake in kept}))
    scenarios = pairs.scenarios(pair, geometry)
    return SourceEarthquakeBatch(
        first_site, len(sites), kept, number, site[pair], scenarios, messages(notices), notices
    )
