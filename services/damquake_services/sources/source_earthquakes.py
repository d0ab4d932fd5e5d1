"""Each source's deterministic earthquakes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from damquake.errors import InputError, some_of, suggest
from damquake.geometry.sites import Sites
from damquake.geometry.sphere import distances_to_caps_km
from damquake.gmm.scenarios import Scenarios
from damquake.sources.ruptures import Reach
from damquake_services.contracts.source_earthquakes import (
    SourceEarthquakeBatch,
    StreamSourceEarthquakesRequest,
)
from damquake_services.sources.base import SourcesServicer

if TYPE_CHECKING:
    from damquake.study.source_earthquakes import ModelEarthquakes

_ROWS_AT_ONCE = 50_000
_SOIL = ("vs30", "vs30_measured", "z1_km", "z2p5_km")


class SourceEarthquakeServicer(SourcesServicer):
    """Each source's deterministic earthquakes."""

    def stream_source_earthquakes(
        self, request: StreamSourceEarthquakesRequest
    ) -> Iterator[SourceEarthquakeBatch]:
        from damquake.study.source_earthquakes import earthquakes_of

        model, sites = request.model, request.sites
        found = earthquakes_of(self.sources_of(model), request.rules, model.refinement)
        reaches = {reach.region: reach for reach in request.reaches}
        if missing := {earthquake.region for earthquake, _ in found.earthquakes} - set(reaches):
            fix = suggest(min(missing), reaches) if reaches else "Add them."
            raise InputError(f"the region '{min(missing)}' has no GMMs. {fix}", key="ground_motion")
        size = max(1, _ROWS_AT_ONCE // max(len(found.earthquakes), 1))
        for first in range(0, len(sites), size):
            yield _batch(found, reaches, sites[first : first + size], first)


def _batch(
    found: ModelEarthquakes, reaches: Mapping[str, Reach], sites: Sites, first_site: int
) -> SourceEarthquakeBatch:
    caps = [approach.cap for _, approach in found.earthquakes]
    centres = np.array([cap.centre for cap in caps]).reshape(-1, 3)
    radii_km = np.array([cap.radius_km for cap in caps])
    gaps_km = distances_to_caps_km(sites.lon, sites.lat, centres, radii_km).T
    earthquakes, seen_by, parts = [], [np.zeros(0, np.int64)], []
    for (earthquake, approach), gap_km in zip(found.earthquakes, gaps_km, strict=True):
        reach = reaches[earthquake.region]
        near = np.flatnonzero(gap_km <= reach.max_distance_km + 1)
        if not len(near):
            continue
        columns = approach.columns(sites.lon[near], sites.lat[near])
        columns["mag"] = np.full(len(near), earthquake.mag)
        kept = columns[f"{reach.max_distance_metric}_km"] <= reach.max_distance_km
        if kept.any():
            earthquakes.append(earthquake)
            seen_by.append(near[kept])
            parts.append({name: values[kept] for name, values in columns.items()})
    site = np.concatenate(seen_by)
    scenarios = Scenarios(
        **{
            name: getattr(sites, name)[site]
            if name in _SOIL
            else np.concatenate([np.zeros(0), *(part[name] for part in parts)])
            for name in (each.name for each in fields(Scenarios))
        }
    )
    number = np.repeat(np.arange(len(parts)), [len(each) for each in seen_by[1:]]).astype(np.int64)
    warnings = tuple(_warnings(found, {earthquake.source for earthquake in earthquakes}))
    return SourceEarthquakeBatch(
        first_site, len(sites), tuple(earthquakes), number, site, scenarios, warnings
    )


def _warnings(found: ModelEarthquakes, near: set[str]) -> Iterator[str]:
    for years in sorted({years for each in found.too_rare.values() for years in each}):
        if names := [name for name in sorted(near) if years in found.too_rare.get(name, ())]:
            yield (
                f"These sources have no {years:g}-year earthquake, as even their smallest is "
                f"rarer: {some_of(names)}."
            )
