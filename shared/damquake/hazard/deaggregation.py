"""Contributions gathered by magnitude, distance, epsilon and source: FERC R20.10.2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.hazard.epsilon_tail import EXCEEDING, RATE, THRESHOLD, TRAITS
from damquake.hazard.modes import peak_of_each_cell
from damquake.hazard.shares import Deaggregation, DeaggregationBins, DeaggregationMode, HazardShare

_MAG, _DISTANCE, _RRUP = range(TRAITS, TRAITS + 3)
# A value that rounding has put just below an edge belongs above it.
_ON_EDGE = 1e-7


@dataclass(frozen=True)
class BinEdges:
    """Rising bin edges. Bin 0 lies below the first edge, and the last bin above the last edge."""

    mag: Floats
    distance_km: Floats
    epsilon: Floats
    rule: str = "lower"

    def bins_of(self, mag: Floats, distance_km: Floats) -> tuple[Ints, Ints]:
        if self.rule != "openquake":
            return bin_of(self.mag, mag), bin_of(self.distance_km, distance_km)
        # OpenQuake stores magnitudes in single precision, which puts 6.3 above an edge at 6.3.
        mag_bin = np.searchsorted(self.mag, mag.astype(np.float32).astype(np.float64))
        return np.maximum(mag_bin, 1), bin_of(self.distance_km[:-1], distance_km)


def even_edges(width: float, highest: float) -> Floats:
    """Multiples of a width, from zero to beyond a value."""
    return np.round(width * np.arange(math.floor(highest / width + _ON_EDGE) + 2), 9)


def bin_of(edges: Floats, values: Floats) -> Ints:
    return np.searchsorted(edges, values + _ON_EDGE, side="right")


def _totals(group: Ints, values: Floats) -> Floats:
    return np.asarray(np.bincount(group, values), np.float64)


def _bounds(edges: Floats, bins: Ints, lowest: float = -np.inf) -> tuple[Floats, Floats]:
    padded = np.concatenate([[lowest], edges, [np.inf]])
    return padded[bins], padded[bins + 1]


class ScenarioGroups:
    """A site's scenarios in groups of one source, one magnitude bin and one distance bin."""

    def __init__(
        self,
        edges: BinEdges,
        source_names: Sequence[str],
        source: Ints,
        mag: Floats,
        distance_km: Floats,
        rrup_km: Floats,
    ) -> None:
        self._edges, self._source_names = edges, source_names
        self.traits = np.column_stack([mag, distance_km, rrup_km])
        columns = len(edges.distance_km) + 1
        mag_bin, distance_bin = edges.bins_of(mag, distance_km)
        cell = mag_bin * columns + distance_bin
        keys, self.of_scenario = np.unique(cell * len(source_names) + source, return_inverse=True)
        cell, self._source = np.divmod(keys, len(source_names))
        cells, self._cell = np.unique(cell, return_inverse=True)
        self._mag_bin, self._distance_bin = np.divmod(cells, columns)

    def mean(self, sums: Floats) -> HazardShare | None:
        """The means over all scenarios, from sums[group, epsilon bin, column]; None if empty."""
        by_group = sums.sum(axis=1)
        contributes = by_group[:, RATE] > 0
        return self._share(by_group, contributes) if contributes.any() else None

    def deaggregation(
        self,
        sums: Floats,
        site: str,
        imt: str,
        level: float,
        return_period_yr: float | None,
        least_mode_fraction: float,
    ) -> Deaggregation:
        """The shares of the rate of exceeding a level, from sums[group, epsilon bin, column].

        FERC R20.10.2. Scenario i contributes c_i = rate_i * P(motion > level). The share of a group
        is its sum of c_i over the total, and its mean magnitude is sum(c_i * M_i) / sum(c_i). Mean
        distances and epsilons are found in the same way. The largest mode is always listed, and
        others if their share is at least `least_mode_fraction`.
        """
        by_group = sums.sum(axis=1)
        rates = by_group[:, RATE]
        height = _totals(self._cell, rates)
        peak = self._peaks(height)[self._cell]
        hills = np.bincount(peak, rates)
        listed = [
            top
            for rank, top in enumerate(np.argsort(-hills, kind="stable").tolist())
            if hills[top] > 0 and (not rank or hills[top] >= least_mode_fraction * rates.sum())
        ]
        modal_bin = None
        if listed:
            highest = int(height.argmax())
            modal_bin = self._mode(by_group, highest, self._cell == highest)
        sources = [
            self._share(by_group, self._source == index)
            for index in np.unique(self._source[rates > 0])
        ]
        return Deaggregation(
            site=site,
            imt=imt,
            level=level,
            return_period_yr=return_period_yr,
            annual_rate=float(rates.sum()),
            mean=self.mean(sums),
            modal_bin=modal_bin,
            modes=tuple(self._mode(by_group, top, peak == top) for top in listed),
            sources=tuple(sorted(sources, key=lambda share: -share.fraction)),
            bins=self._bins(sums),
        )

    def in_largest_mode(self, contributions: Floats) -> Bools:
        """[scenario]: whether it belongs to the peak with the largest sum of `contributions`."""
        cell = self._cell[self.of_scenario]
        peak = self._peaks(_totals(cell, contributions))[cell]
        return np.asarray(peak == np.bincount(peak, contributions).argmax())

    def _peaks(self, height: Floats) -> Ints:
        peaks, used = np.arange(len(height)), np.flatnonzero(height)
        peaks[used] = used[
            peak_of_each_cell(self._mag_bin[used], self._distance_bin[used], height[used])
        ]
        return peaks

    def _share(self, by_group: Floats, chosen: Bools) -> HazardShare:
        chosen_sums = by_group[chosen]
        total = chosen_sums.sum(axis=0)
        means = (total / total[RATE]).tolist()
        return HazardShare(
            fraction=float(total[RATE] / by_group[:, RATE].sum()),
            mag=means[_MAG],
            distance_km=means[_DISTANCE],
            rrup_km=means[_RRUP],
            eps_threshold=means[THRESHOLD],
            eps_exceeding=means[EXCEEDING],
            source=self._source_names[
                int(_totals(self._source[chosen], chosen_sums[:, RATE]).argmax())
            ],
        )

    def _mode(self, by_group: Floats, top: int, chosen: Bools) -> DeaggregationMode:
        mags = _bounds(self._edges.mag, self._mag_bin[top])
        distances = _bounds(self._edges.distance_km, self._distance_bin[top], 0.0)
        return DeaggregationMode(self._share(by_group, chosen), *map(float, (*mags, *distances)))

    def _bins(self, sums: Floats) -> DeaggregationBins:
        by_cell = np.zeros((len(self._mag_bin), *sums.shape[1:]))
        np.add.at(by_cell, self._cell, sums)
        cell, epsilon_bin = np.nonzero(by_cell[..., RATE] > 0)
        columns = by_cell[cell, epsilon_bin].T
        return DeaggregationBins(
            *_bounds(self._edges.mag, self._mag_bin[cell]),
            *_bounds(self._edges.distance_km, self._distance_bin[cell], 0.0),
            *_bounds(self._edges.epsilon, epsilon_bin),
            fraction=columns[RATE] / columns[RATE].sum(),
            mag=columns[_MAG] / columns[RATE],
            distance_km=columns[_DISTANCE] / columns[RATE],
            eps_threshold=columns[THRESHOLD] / columns[RATE],
            eps_exceeding=columns[EXCEEDING] / columns[RATE],
        )
