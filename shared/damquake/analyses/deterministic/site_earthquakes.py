"""The earthquakes near each site, at their closest approach or in their strongest positions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.deterministic.earthquakes import ModelEarthquakes
from damquake.analyses.deterministic.gmm_motion import gmm_weights, quick_motion
from damquake.analyses.deterministic.positions import GEOMETRY
from damquake.analyses.deterministic.results import SourceEarthquake, SourceEarthquakeBatch
from damquake.analyses.deterministic.schema import DeterministicSection
from damquake.analyses.deterministic.spectra import design_epsilon
from damquake.analyses.deterministic.strongest_position import Search, strongest_positions
from damquake.arrays import Bools, Floats, Ints
from damquake.geometry.sites import Sites
from damquake.geometry.sphere import distances_to_caps_km
from damquake.gmm.scenarios import Scenarios
from damquake.model.resolved_gmms import EvaluateGmmQuickly, ResolvedRegion
from damquake.notices import messages
from damquake.sources.ruptures import Reach

_SOIL = ("vs30", "vs30_measured", "z1_km", "z2p5_km")
# These limit the size of a batch: earthquakes times sites, and sites alone.
_ROWS_AT_ONCE, _SITES_AT_ONCE = 50_000, 1000


@dataclass(frozen=True)
class Pairs:
    """The pairs of an earthquake and a site that may be within its reach."""

    earthquakes: Sequence[SourceEarthquake]
    sites: Sites
    reaches: Mapping[str, Reach]
    earthquake: Ints
    """[pair]: index into earthquakes."""
    site: Ints
    """[pair]: index into sites."""

    def numbered(self, keys: Sequence[object]) -> Ints:
        """[pair]: a number that is the same for earthquakes with the same key."""
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        return np.array([numbers[key] for key in keys], np.int64)[self.earthquake]

    def scenarios(self, pair: Ints, geometry: Floats) -> Scenarios:
        mags = np.array([earthquake.mag for earthquake in self.earthquakes], np.float64)
        return Scenarios(
            mag=mags[self.earthquake[pair]],
            **dict(zip(GEOMETRY, np.ascontiguousarray(geometry.T), strict=True)),
            **{name: getattr(self.sites, name)[self.site[pair]] for name in _SOIL},
        )

    def within_reach(self, pair: Ints, geometry: Floats) -> Bools:
        reaches = [self.reaches[earthquake.region] for earthquake in self.earthquakes]
        column = np.array([reach.limited_column for reach in reaches], np.int64)
        limit_km = np.array([reach.max_distance_km for reach in reaches])
        earthquake_of_row = self.earthquake[pair]
        return np.asarray(
            geometry[np.arange(len(pair)), column[earthquake_of_row]] <= limit_km[earthquake_of_row]
        )


@dataclass(frozen=True)
class MotionSearch:
    """The motion that the search for the strongest positions maximises."""

    section: DeterministicSection
    regions: Sequence[ResolvedRegion]
    imts: tuple[str, ...]
    evaluate: EvaluateGmmQuickly
    controlling_only: bool
    """Whether to leave out the sources that cannot control a site."""

    def strongest(self, pairs: Pairs, searches: Sequence[Search]) -> tuple[Ints, Floats]:
        """The pair and the geometry of each position that is strongest in some respect.

        The search maximises ln median + epsilon sigma for every measure and percentile.
        """
        earthquakes = pairs.earthquakes
        names = [region.given.region for region in self.regions]
        region_of = np.array([names.index(earthquake.region) for earthquake in earthquakes])
        slip_rates = np.array([quake.slip_rate_mm_yr for quake in earthquakes], np.float64)
        epsilon = design_epsilon(slip_rates, self.section.epsilon_without_slip_rate)
        # The slip rate's percentile is often the 84th, and then needs no search of its
        # earthquake_of_row.
        epsilons = np.column_stack([0 * epsilon, 0 * epsilon + 1, epsilon]).astype(np.float32)
        epsilons = epsilons[:, :2] if (epsilon == 1).all() else epsilons

        def ln_motion(pair: Ints, geometry: Floats) -> tuple[Floats, Ints]:
            shape = len(pair), epsilons.shape[1], len(self.imts)
            values, side = np.full(shape, -np.inf, np.float32), np.zeros(len(pair), np.int64)
            earthquake, counts = pairs.earthquake[pair], pairs.within_reach(pair, geometry)
            for number, region in enumerate(self.regions):
                if not len(rows := np.flatnonzero(counts & (region_of[earthquake] == number))):
                    continue
                scenarios = pairs.scenarios(pair[rows], geometry[rows])
                gmms = gmm_weights(region, scenarios, self.section)
                ln_median, sigma = quick_motion(
                    self.evaluate, region, self.imts, scenarios, gmms.weights
                )
                values[rows] = (
                    ln_median[:, None] + epsilons[earthquake[rows], :, None] * sigma[:, None]
                )
                down_dip = (scenarios.rx_km >= 0) & (scenarios.dip < 90)
                side[rows] = down_dip.astype(np.int64) + gmms.hanging_wall
            return np.asarray(values.reshape(len(pair), -1)), side

        # Earthquakes of one case compete within their source, or among all if only the leaders
        # stay.
        contest = pairs.numbered(
            [
                (quake.recurrence_yr, None if self.controlling_only else quake.source)
                for quake in earthquakes
            ]
        )
        return strongest_positions(searches, ln_motion, contest * len(pairs.sites) + pairs.site)


def batches(
    chosen: ModelEarthquakes,
    reaches: Mapping[str, Reach],
    search: MotionSearch | None,
    sites: Sites,
) -> Iterator[SourceEarthquakeBatch]:
    """For consecutive blocks of sites. Without a search, each earthquake is at its closest."""
    size = min(max(1, _ROWS_AT_ONCE // max(len(chosen.earthquakes), 1)), _SITES_AT_ONCE)
    for first in range(0, len(sites), size):
        yield _batch(chosen, reaches, search, sites[first : first + size], first)


def _batch(
    chosen: ModelEarthquakes,
    reaches: Mapping[str, Reach],
    search: MotionSearch | None,
    sites: Sites,
    first_site: int,
) -> SourceEarthquakeBatch:
    caps = [placed.approach.cap for placed in chosen.earthquakes]
    centres = np.array([cap.centre for cap in caps]).reshape(-1, 3)
    radii_km = np.array([cap.radius_km for cap in caps])
    gaps_km = distances_to_caps_km(sites.lon, sites.lat, centres, radii_km).T
    earthquakes, seen_by, searches = [], [], []
    for placed, gap_km in zip(chosen.earthquakes, gaps_km, strict=True):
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
            [np.zeros((0, len(GEOMETRY))), *(near_sites.closest for near_sites in searches)]
        )
        pair = np.flatnonzero(pairs.within_reach(np.arange(len(site)), geometry))
        geometry = geometry[pair]
    used, number = np.unique(earthquake[pair], return_inverse=True)
    kept = tuple(earthquakes[index] for index in used)
    notices = tuple(chosen.notices_for({quake.source for quake in kept}))
    scenarios = pairs.scenarios(pair, geometry)
    return SourceEarthquakeBatch(
        first_site, len(sites), kept, number, site[pair], scenarios, messages(notices), notices
    )
