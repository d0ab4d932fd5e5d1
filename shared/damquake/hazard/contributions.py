"""What each scenario adds to the mean hazard of one site and one measure."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.hazard.epsilon_tail import RATE, TRAITS, BranchMotion, EpsilonTail
from damquake.hazard.variability import Variability
from damquake.sources.tree import SourceBranches, SourceTree

# In the search for a level, scenarios whose ln median and sigma agree within these steps are
# pooled. The steps affect only the speed, as the search is corrected against the scenarios
# themselves.
_MEDIAN_STEP, _SIGMA_STEP = 0.005, 0.002
# These two bound the memory.
_POOLED_AT_ONCE = 1_000_000
_CELLS_AT_ONCE = 2_000_000
# The search for a level covers this span, and stops when it is this narrow.
_LN_LEVEL_SPAN = (-30.0, 15.0)
_LN_LEVEL_TOLERANCE = 1e-6


@dataclass(frozen=True)
class SiteRates:
    """The mean annual rates of a site's scenarios, and the sources that they belong to."""

    tree: SourceTree
    source: Ints
    """[scenario]: index into the tree."""
    source_bin: Ints
    """[scenario]: its magnitude bin within its source."""
    share: Floats
    """[scenario]: its share of the rate of that bin."""
    annual_rate: Floats

    @classmethod
    def of(cls, tree: SourceTree, bins: Ints, shares: Floats) -> "SiteRates":
        """`bins` are the scenarios' magnitude bins, numbered through all the sources."""
        first_bin = np.cumsum([0, *(len(source.bin_mags) for source in tree.sources)])
        source = np.searchsorted(first_bin, bins, side="right") - 1
        mean_rates = np.zeros(first_bin[-1])
        for index in np.unique(source):
            mean_rates[first_bin[index] : first_bin[index + 1]] = tree.sources[index].mean_rates
        return cls(tree, source, bins - first_bin[source], shares, shares * mean_rates[bins])

    @cached_property
    def cluster_rows(self) -> dict[int, Ints]:
        """The scenarios of each cluster source."""
        return {
            index: np.flatnonzero(self.source == index)
            for index in np.unique(self.source).tolist()
            if len(self.tree.sources[index].cluster_rates)
        }

    @cached_property
    def source_names(self) -> tuple[tuple[str, ...], Ints]:
        """The names under which the sources are reported, and each scenario's among them."""
        names, number = np.unique(
            [source.name for source in self.tree.sources], return_inverse=True
        )
        return tuple(names.tolist()), number[self.source]


class _Cluster:
    """Earthquakes that come together count once, however many of them exceed a level."""

    def __init__(self, source: SourceBranches, rates: SiteRates, rows: Ints) -> None:
        self.rows, self._source, self._mean_rates = rows, source, rates.annual_rate[rows]
        bins = rates.source_bin[rows]
        self._shares = source.annual_rates[:, bins] * rates.share[rows]
        members = source.bin_member[bins]
        self._members = [members == member for member in np.unique(members)]
        self._pieces: dict[int, list[tuple[Floats, Floats, Floats]]] = {}

    def keep(self, motion: BranchMotion) -> None:
        rows = self.rows[(self.rows >= motion.rows.start) & (self.rows < motion.rows.stop)]
        if len(rows):
            rows = rows - motion.rows.start
            piece = motion.weights, motion.ln_median[:, rows], motion.sigma[:, rows]
            self._pieces.setdefault(motion.rows.start, []).append(piece)

    @cached_property
    def _motion(self) -> tuple[Floats, Floats, Floats]:
        batches = [
            list(map(np.concatenate, zip(*pieces, strict=True))) for pieces in self._pieces.values()
        ]
        weights, ln_medians, sigmas = zip(*batches, strict=True)
        return weights[0], np.hstack(ln_medians), np.hstack(sigmas)

    def exact_and_summed_rates(self, tail: EpsilonTail, ln_level: float) -> tuple[float, float]:
        """The annual rate at which the cluster exceeds a level, and the plain sum over its members.

        Toro and Silva (2001): the exact rate is the cluster's rate times 1 - product(1 - P_i),
        where P_i is the probability that member i exceeds the level.
        """
        weights, ln_median, sigma = self._motion
        exceeds = tail.exceedance((ln_level - ln_median) / sigma).T
        with np.errstate(divide="ignore"):
            ln_none = sum(
                np.log1p(-np.minimum(self._shares[:, in_member] @ exceeds[in_member], 1))
                for in_member in self._members
            )
        exact = (self._source.weights * self._source.cluster_rates) @ -np.expm1(ln_none) @ weights
        return float(exact), float(self._mean_rates @ exceeds @ weights)


class Contributions:
    """Sums of rate times probability of exceedance, over scenarios and GMM branches.

    `motions` is called several times, and must give the same pieces each time.
    """

    def __init__(
        self,
        rates: SiteRates,
        motions: Callable[[], Iterable[BranchMotion]],
        variability: Variability,
    ) -> None:
        self._rates, self._motions, self._tail = rates, motions, EpsilonTail(variability)

    @cached_property
    def _clusters(self) -> list[_Cluster]:
        rates = self._rates
        clusters = [
            _Cluster(rates.tree.sources[index], rates, rows)
            for index, rows in rates.cluster_rows.items()
        ]
        for motion in self._motions() if clusters else ():
            for cluster in clusters:
                cluster.keep(motion)
        return clusters

    def rates_at(self, ln_level: float) -> Floats:
        """The scenarios' rates, with each cluster's scaled to give its exact hazard at a level."""
        rates = self._rates.annual_rate.copy() if self._clusters else self._rates.annual_rate
        for cluster in self._clusters:
            exact, summed = cluster.exact_and_summed_rates(self._tail, ln_level)
            rates[cluster.rows] *= exact / summed if summed else 1.0
        return rates

    def sums(
        self,
        ln_levels: Floats,
        groups: Ints,
        traits: Floats | None = None,
        tail: EpsilonTail | None = None,
    ) -> Floats:
        """The sums [level, group, epsilon bin, column]. `epsilon_tail` defines the columns.

        `groups` is [scenario] and `traits` is [scenario, trait]. A level of NaN gives zeros.
        """
        tail = tail or self._tail
        traits = np.zeros((len(groups), 0)) if traits is None else traits
        shape = (len(ln_levels), groups.max(initial=-1) + 1, tail.bin_count)
        sums = np.zeros((*shape, TRAITS + traits.shape[1]))
        rates = {
            index: self.rates_at(ln_level)
            for index, ln_level in enumerate(ln_levels)
            if not math.isnan(ln_level)
        }
        for motion in self._motions():
            rows = motion.rows
            for index, level_rates in rates.items():
                tail.add(
                    sums[index],
                    motion,
                    ln_levels[index],
                    level_rates[rows],
                    groups[rows],
                    traits[rows],
                )
        return sums

    def sums_by_level(
        self, ln_levels: Floats, groups: Ints, traits: Floats, tail: EpsilonTail | None = None
    ) -> Iterator[Floats]:
        """The same as `sums`, level by level, so that fine bins do not fill the memory."""
        cells = (groups.max(initial=0) + 1) * (tail or self._tail).bin_count
        at_once = max(1, _CELLS_AT_ONCE // cells)
        for first in range(0, len(ln_levels), at_once):
            yield from self.sums(ln_levels[first : first + at_once], groups, traits, tail)

    def ln_levels_at(self, annual_rates: Floats) -> Floats:
        """The ln level that has each annual rate; NaN if all the scenarios together are rarer.

        For speed, the search runs on pools of scenarios with similar motions. The rate at the level
        found is then summed from the scenarios themselves. If it is off by more than 0.01%, the
        search is repeated with a corrected target, up to four times.
        """
        one_group = np.zeros(len(self._rates.source), np.int64)
        aims = annual_rates.copy()
        ln_levels = np.array([self._search(aim) for aim in aims])
        open_cases = np.flatnonzero(~np.isnan(ln_levels))
        for _ in range(4):
            if not len(open_cases):
                break
            found = self.sums(ln_levels[open_cases], one_group)[:, 0, 0, RATE]
            ratio = found / annual_rates[open_cases]
            is_off = (np.abs(ratio - 1) > 1e-4) & (ratio > 0)
            open_cases = open_cases[is_off]
            aims[open_cases] /= ratio[is_off]
            for case in open_cases:
                if not math.isnan(better := self._search(aims[case])):
                    ln_levels[case] = better
        return ln_levels

    def _search(self, annual_rate: float) -> float:
        """Uses bisection, as a curve with truncated or no scatter has corners and steps."""
        low, high = _LN_LEVEL_SPAN
        if self._pooled_rate(low) <= annual_rate:
            return math.nan
        while high - low > _LN_LEVEL_TOLERANCE:
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self._pooled_rate(middle) >= annual_rate else (low, middle)
            )
        return low

    def _pooled_rate(self, ln_level: float) -> float:
        rates, motion = self._pools
        sums = np.zeros((1, 1, TRAITS))
        group, no_traits = np.zeros(len(rates), np.int64), np.zeros((len(rates), 0))
        self._tail.add(sums, motion, ln_level, rates, group, no_traits)
        clusters = (
            cluster.exact_and_summed_rates(self._tail, ln_level)[0] for cluster in self._clusters
        )
        return float(sums[0, 0, RATE]) + sum(clusters)

    @cached_property
    def _pools(self) -> tuple[Floats, BranchMotion]:
        waiting, count = [np.zeros((3, 0))], 0
        for piece in self._single_scenarios():
            waiting.append(piece)
            count += piece.shape[1]
            if count > _POOLED_AT_ONCE:
                waiting, count = [_pooled(np.hstack(waiting))], 0
        rates, ln_median, sigma = _pooled(np.hstack(waiting))
        return rates, BranchMotion(slice(0, len(rates)), np.ones(1), ln_median[None], sigma[None])

    def _single_scenarios(self) -> Iterator[Floats]:
        """Rows of rate, ln median and sigma, for the scenarios that are not in a cluster."""
        rates = self._rates.annual_rate.copy()
        for rows in self._rates.cluster_rows.values():
            rates[rows] = 0.0
        for motion in self._motions():
            weighted = np.outer(motion.weights, rates[motion.rows])
            yield np.stack([weighted, motion.ln_median, motion.sigma]).reshape(3, -1)


def _pooled(scenarios: Floats) -> Floats:
    """Rows of rate, ln median and sigma. Similar motions are joined at their rate-weighted mean."""
    rates, ln_median, sigma = scenarios
    if not len(rates):
        return scenarios
    lowest, highest = _LN_LEVEL_SPAN
    column = ((np.clip(ln_median, lowest, highest) - lowest) / _MEDIAN_STEP).astype(np.int64)
    row = (sigma / _SIGMA_STEP).astype(np.int64)
    column -= column.min()
    cell = (row - row.min()) * (column.max() + 1) + column
    total = np.bincount(cell, rates)
    used = np.flatnonzero(total)
    centres = [
        np.bincount(cell, rates * values)[used] / total[used] for values in (ln_median, sigma)
    ]
    return np.array([total[used], *centres])
