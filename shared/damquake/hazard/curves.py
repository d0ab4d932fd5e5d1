"""Hazard curves: annual rates of exceeding levels of ground motion."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.errors import InputError
from damquake.geometry.sites import Sites
from damquake.imt import canonical
from damquake.sources.tree import BranchSet


@dataclass(frozen=True)
class MeasureCurves:
    """Annual rates for one intensity measure. An axis that was not asked for has length zero."""

    imt: str
    """PGA, PGV or SA(period)."""
    levels: Floats
    """Rising levels, in g (PGV in cm/s)."""
    mean: Floats
    """[site, level]."""
    fractiles: Floats
    """[site, fractile, level]."""
    by_source: Floats
    """[site, source, level]: each source's part of the mean."""
    by_gmm: Floats
    """[site, GMM, level]: the mean if that GMM alone stood for its region."""
    by_branch: Floats
    """[site, alternative, level]: the mean given each alternative of each branch set, in order."""
    end_branches: Floats
    """[site, end branch, level]: the enumerated or sampled curves behind the fractiles."""

    @property
    def statistics(self) -> Floats:
        """[site, statistic, level]: the mean, then each fractile."""
        return np.concatenate([self.mean[:, None], self.fractiles], axis=1)


_CURVE_NAMES = ("mean", "fractiles", "by_source", "by_gmm", "by_branch", "end_branches")


@dataclass(frozen=True)
class MeanMotions:
    """The converged motions at some return periods, on the mean curves."""

    return_periods_yr: tuple[float, ...]
    """The return periods."""
    motions: Floats
    """[site, measure, return period], in g (PGV in cm/s); NaN outside the curve's levels."""


@dataclass(frozen=True)
class OutOfRange:
    """Use of one GMM beyond its valid range."""

    gmm: str
    """The GMM and its region."""
    scenario_count: int
    """How many scenarios were outside, summed over sites."""
    largest_share: float
    """Their largest share of the mean hazard, at return periods of 100 to 100,000 years."""


@dataclass(frozen=True)
class HazardCurves:
    """The hazard at some sites."""

    sites: Sites
    """The sites, in the order of the first axis of every curve."""
    measures: tuple[MeasureCurves, ...]
    """Curves for each intensity measure."""
    fractiles: tuple[float, ...] = ()
    """The fractiles, between 0 and 1."""
    source_names: tuple[str, ...] = ()
    """The names of the sources in by_source."""
    gmm_names: tuple[str, ...] = ()
    """The names of the GMMs in by_gmm."""
    branch_sets: tuple[BranchSet, ...] = ()
    """The logic tree, which labels by_branch."""
    end_branch_weights: tuple[float, ...] = ()
    """Weights of end_branches; the same end branch has the same index at every measure."""
    out_of_range: tuple[OutOfRange, ...] = ()
    """GMMs that were used beyond their valid range."""
    mean_motions: MeanMotions | None = None
    """In a study's results, the mean motions at its return periods, which are converged."""

    @property
    def statistics(self) -> tuple[str, ...]:
        return ("mean", *(f"fractile-{fractile:g}" for fractile in self.fractiles))

    def measure(self, imt: str) -> MeasureCurves:
        for curves in self.measures:
            if curves.imt == canonical(imt):
                return curves
        computed = ", ".join(curves.imt for curves in self.measures)
        raise InputError(f"the hazard has no {imt}, only {computed}. Add it to hazard.imts.")

    def mean_motion(self, imt: str, return_period_yr: float) -> Floats:
        """[site]: the motion with a return period on the mean curve, in g (PGV in cm/s).

        It is converged if the return period is one of the study's, and otherwise interpolated in
        log-log.
        """
        measure, known = self.measure(imt), self.mean_motions
        if known is None or return_period_yr not in known.return_periods_yr:
            return levels_at_rate(measure.levels, measure.mean, 1 / return_period_yr)
        row = [curves.imt for curves in self.measures].index(measure.imt)
        return known.motions[:, row, known.return_periods_yr.index(return_period_yr)]

    def at_sites(self, indexes: Ints) -> "HazardCurves":
        """The mean, fractiles and end branches of some of the sites."""
        measures = []
        for curves in self.measures:
            empty = np.zeros((len(indexes), 0, len(curves.levels)))
            statistics, branches = (
                (curves.mean[indexes], curves.fractiles[indexes]),
                curves.end_branches,
            )
            measures.append(
                MeasureCurves(
                    curves.imt, curves.levels, *statistics, empty, empty, empty, branches[indexes]
                )
            )
        sites, weights = self.sites.chosen(indexes), self.end_branch_weights
        return HazardCurves(sites, tuple(measures), self.fractiles, end_branch_weights=weights)

    def with_end_branches_of(self, imts: Collection[str]) -> "HazardCurves":
        """Drops the end branches of all other measures, as each site can have thousands."""
        measures = tuple(
            curves
            if curves.imt in imts
            else replace(curves, end_branches=curves.end_branches[:, :0].copy())
            for curves in self.measures
        )
        weights = self.end_branch_weights if imts else ()
        return replace(self, measures=measures, end_branch_weights=weights)


def join_levels(parts: Sequence[MeasureCurves]) -> MeasureCurves:
    """Joins the curves of one measure that were computed on consecutive runs of levels."""
    joined: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts], axis=-1)
        for name in ("levels", *_CURVE_NAMES)
    }
    return replace(parts[0], **joined)


def join_sites(blocks: Sequence[HazardCurves]) -> HazardCurves:
    """Joins the curves of consecutive blocks of sites."""
    first = blocks[0]
    measures = []
    for parts in zip(*(block.measures for block in blocks), strict=True):
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts]) for name in _CURVE_NAMES
        }
        measures.append(replace(parts[0], **joined))
    uses: dict[str, OutOfRange] = {}
    for use in (use for block in blocks for use in block.out_of_range):
        so_far = uses.get(use.gmm, OutOfRange(use.gmm, 0, 0.0))
        count = so_far.scenario_count + use.scenario_count
        uses[use.gmm] = OutOfRange(use.gmm, count, max(so_far.largest_share, use.largest_share))
    return replace(
        first,
        sites=Sites.joined([block.sites for block in blocks]),
        measures=tuple(measures),
        out_of_range=tuple(uses[name] for name in sorted(uses)),
    )


def levels_at_rate(levels: Floats, annual_rates: Floats, annual_rate: float) -> Floats:
    """The level at which each of the curves [..., level] has an annual rate H; NaN if it has none.

    The interpolation is a straight line in log-log between the two levels on either side:

        z = z1 * (z2 / z1) ** (ln(H / H1) / ln(H2 / H1))
    """
    count = np.count_nonzero(annual_rates >= annual_rate, axis=-1, keepdims=True)
    before, after = np.maximum(count - 1, 0), np.minimum(count, len(levels) - 1)
    higher = np.take_along_axis(annual_rates, before, axis=-1)
    lower = np.take_along_axis(annual_rates, after, axis=-1)
    with np.errstate(all="ignore"):
        weight = np.log(annual_rate / higher) / np.log(lower / higher)
        between = levels[before] * (levels[after] / levels[before]) ** weight
    between = np.where((before < after) & (lower > 0), between, np.nan)
    return np.where(higher == annual_rate, levels[before], between)[..., 0]


def level_at_rate(levels: Floats, annual_rates: Floats, annual_rate: float) -> float | None:
    """The same as `levels_at_rate` for one curve; None if the curve does not reach the rate."""
    level = float(levels_at_rate(levels, annual_rates, annual_rate))
    return None if math.isnan(level) else level
