"""The motion that the search for an earthquake's strongest position asks for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from damquake.analyses.deterministic.positions import GEOMETRY
from damquake.analyses.deterministic.results import SourceEarthquake
from damquake.analyses.deterministic.spectra import design_epsilon
from damquake.analyses.deterministic.strongest_position import Search, strongest_positions
from damquake.arrays import Bools, Floats, Ints
from damquake.geometry.sites import Sites
from damquake.gmm.scenarios import Scenarios
from damquake.sources.ruptures import Reach
from damquake_services.contracts.source_earthquakes import StrongestMotion
from damquake_services.deterministic_motion import gmm_weights, quick_motion
from damquake_services.motions import resolve_regions
from damquake_services.peers import Peers

_SOIL = ("vs30", "vs30_measured", "z1_km", "z2p5_km")


@dataclass(frozen=True)
class Pairs:
    """Earthquakes, each with the sites that may be within its reach."""

    earthquakes: Sequence[SourceEarthquake]
    sites: Sites
    reaches: Mapping[str, Reach]
    earthquake: Ints
    """[pair]."""
    site: Ints
    """[pair]."""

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
        own = self.earthquake[pair]
        return np.asarray(geometry[np.arange(len(pair)), column[own]] <= limit_km[own])


class MotionSearch:
    """Runs the search with motions from the ground-motion service."""

    def __init__(self, peers: Peers, wanted: StrongestMotion) -> None:
        self._peers, self._wanted = peers, wanted
        self._regions = resolve_regions(peers, wanted.regions, wanted.imts)

    def strongest(self, pairs: Pairs, searches: Sequence[Search]) -> tuple[Ints, Floats]:
        wanted, earthquakes = self._wanted, pairs.earthquakes
        names = [region.given.region for region in self._regions]
        region_of = np.array([names.index(earthquake.region) for earthquake in earthquakes])
        slip_rates = np.array([quake.slip_rate_mm_yr for quake in earthquakes], np.float64)
        epsilon = design_epsilon(slip_rates, wanted.analysis.epsilon_without_slip_rate)
        # The slip rate's percentile is often the 84th, and then needs no search of its own.
        epsilons = np.column_stack([0 * epsilon, 0 * epsilon + 1, epsilon]).astype(np.float32)
        epsilons = epsilons[:, :2] if (epsilon == 1).all() else epsilons

        def ln_motion(pair: Ints, geometry: Floats) -> tuple[Floats, Ints]:
            shape = len(pair), epsilons.shape[1], len(wanted.imts)
            values, side = np.full(shape, -np.inf, np.float32), np.zeros(len(pair), np.int64)
            earthquake, counts = pairs.earthquake[pair], pairs.within_reach(pair, geometry)
            for number, region in enumerate(self._regions):
                if not len(rows := np.flatnonzero(counts & (region_of[earthquake] == number))):
                    continue
                scenarios = pairs.scenarios(pair[rows], geometry[rows])
                gmms = gmm_weights(region, scenarios, wanted.analysis)
                ln_median, sigma = quick_motion(
                    self._peers, region, wanted.imts, scenarios, gmms.weights
                )
                values[rows] = (
                    ln_median[:, None] + epsilons[earthquake[rows], :, None] * sigma[:, None]
                )
                down_dip = (scenarios.rx_km >= 0) & (scenarios.dip < 90)
                side[rows] = down_dip.astype(np.int64) + gmms.hanging_wall
            return np.asarray(values.reshape(len(pair), -1)), side

        contest = pairs.numbered(
            [
                (quake.recurrence_yr, None if wanted.controlling_only else quake.source)
                for quake in earthquakes
            ]
        )
        return strongest_positions(searches, ln_motion, contest * len(pairs.sites) + pairs.site)
