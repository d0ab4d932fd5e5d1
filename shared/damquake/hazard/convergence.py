"""Hazard results that do not depend on the levels at which a study reports its curves.

A curve is read between its levels as in `between_levels`, which also estimates the error of the
reading. Wherever that error is too large, the curve is computed again on closer levels, until it is
small enough. A smooth curve on the default levels seldom needs this.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.hazard.between_levels import CORNERED, SMOOTH, STEPPED, CurveShape, divided
from damquake.hazard.curves import HazardCurves, MeanMotions, MeasureCurves, levels_at_rate
from damquake.notices import Notice, caution, critical

# The estimated relative errors that are accepted, first for the mean and then for fractiles and end
# branches. One pair is for a motion, and the other for the failure rate of any fragility.
# tests/whole_study/levels measures the true errors that they leave.
_MOTION_TOLERANCES = (0.006, 0.01)
_RATE_TOLERANCES = (0.004, 0.015)
# The steepest slope of ln probability of failure against ln load that is allowed for. It is that of
# a lognormal fragility with a beta of 0.1, where the probability is one in a million.
_STEEPEST_FRAGILITY = 50.0
# Where a failure rate is below this annual rate, its error is measured against this rate instead.
_LEAST_RATE = 3e-8
# Limits on the work, set by judgement: one round cuts an interval into at most 8 parts, there are
# at most 10 rounds, and no interval becomes narrower than _NARROWEST_LN in ln level.
_MOST_PARTS, _MOST_ROUNDS = 8, 10
_NARROWEST_LN = 2e-5
# The same for a large block of sites, whose levels would otherwise add up to thousands. It is 200
# levels a decade.
_NARROWEST_LN_FOR_MANY = 0.0115
# Limits on memory: the levels of one curve, and the rates of one measure in a block of sites.
_MOST_LEVELS, _MOST_RATES = 4000, 8_000_000
_CURVES_AT_ONCE = 200
# An error that remains above this makes the notice critical. This is a judgement.
_GRAVE_ERROR = 0.1

MOST_SITES_ALONE = 16
"""The largest block of sites that share no tables. It is small, as every site of a block is
computed on the levels that any of them needs."""
MOST_SITES_SHARING = 1600
"""The largest block of sites that share tables. It bounds the memory."""


@dataclass(frozen=True)
class CurvesWanted:
    """A request for some of a study's curves, on other levels."""

    sites: Ints
    """Rising indexes into the study's sites, all of one block."""
    levels: Mapping[str, Floats]
    """The levels of each measure that is wanted."""
    fractiles: bool = False
    branch_imts: tuple[str, ...] = ()
    """The measures whose end branches are wanted."""


@dataclass
class ConvergedHazard:
    """The hazard on rock or on soil, from which converged numbers can be read.

    An answer depends only on the study and on the question, not on what was asked before.
    """

    reported: HazardCurves
    compute: Callable[[CurvesWanted], HazardCurves]
    roughness: float
    block_of_site: Ints
    """[site]: the number of its block. The sites of a block are computed together."""
    usual_levels: Callable[[str], Floats]
    """The default levels of a measure, which span all motions that matter."""
    return_periods_yr: tuple[float, ...]
    """The study's return periods. Their motions are found once, and kept."""
    notify: Callable[[Notice], None]
    smooth_down_to_rate: float = math.inf
    """Above this annual rate, the corners that `roughness` allows for are too slight to matter."""
    _common: dict[str, Floats] = field(default_factory=dict, init=False)

    @property
    def imts(self) -> tuple[str, ...]:
        return tuple(measure.imt for measure in self.reported.measures)

    def blocks(self, sites: Ints | None = None) -> list[Ints]:
        sites = np.arange(len(self.reported.sites)) if sites is None else sites
        cuts = np.flatnonzero(np.diff(self.block_of_site[sites])) + 1
        return np.split(sites, cuts) if len(sites) else []

    def motions(
        self,
        return_periods_yr: Sequence[float],
        sites: Sequence[int] | None = None,
        imts: Sequence[str] | None = None,
        *,
        fractiles: bool = True,
    ) -> dict[str, Floats]:
        """The motion at each return period, as [site, statistic, return period] for each measure.

        Motions are in g (PGV in cm/s), and NaN outside the reported levels. The statistics are the
        mean and, if asked for, each fractile. `sites` are rising indexes.
        """
        everywhere = np.arange(len(self.reported.sites))
        rows = everywhere if sites is None else np.array(sites, np.int64)
        imts = self.imts if imts is None else imts
        others = [years for years in return_periods_yr if years not in self.return_periods_yr]
        parts = [self._solved(others, rows, imts, fractiles)] if others else []
        order = others
        if len(others) < len(return_periods_yr) or not others:
            if not self._common:
                self._common = self._solved(self.return_periods_yr, everywhere, self.imts, True)
            kept = slice(None if fractiles else 1)
            parts.append({imt: self._common[imt][rows, kept] for imt in imts})
            order = [*others, *self.return_periods_yr]
        columns = [order.index(years) for years in return_periods_yr]
        return {
            imt: np.concatenate([part[imt] for part in parts], axis=-1)[..., columns]
            for imt in imts
        }

    def mean_motions(self) -> MeanMotions | None:
        """The mean motions at the study's return periods; None if it has none."""
        if not (years := self.return_periods_yr):
            return None
        by_measure = self.motions(years, fractiles=False).values()
        return MeanMotions(years, np.concatenate(list(by_measure), axis=1))

    def return_periods_yr_of(self, imt: str, motions: Floats) -> Floats:
        """The return period of each of motions[site, ...] on the site's mean curve.

        It is NaN for a motion that is outside the reported levels, or that is never exceeded.
        """
        measure, flat = self.reported.measure(imt), motions.reshape(len(motions), -1)
        is_inside = (flat >= measure.levels[0]) & (flat <= measure.levels[-1])
        if len(measure.levels) < 2:
            return np.full(motions.shape, np.nan)
        ln_motions = np.log(np.where(is_inside, flat, measure.levels[0]))
        rates, errors = CurveShape(measure.levels, measure.mean).own_rates_at(
            ln_motions, self.roughness
        )
        is_doubtful = ((errors > _RATE_TOLERANCES[1]) & is_inside).any(axis=1)
        for sites in self.blocks(np.flatnonzero(is_doubtful)):
            (closer,) = self.whole_curves(sites, [imt]).measures
            shape = CurveShape(closer.levels, closer.mean)
            rates[sites] = shape.own_rates_at(ln_motions[sites], self.roughness)[0]
        return (1 / np.where(is_inside & (rates > 0), rates, np.nan)).reshape(motions.shape)

    def _solved(
        self, return_periods_yr: Sequence[float], sites: Ints, imts: Sequence[str], fractiles: bool
    ) -> dict[str, Floats]:
        """Reads the motions, and computes closer levels around those that are still in doubt."""
        rates = 1 / np.array(return_periods_yr, np.float64)
        fractiles = fractiles and bool(self.reported.fractiles)
        is_smooth = rates.min(initial=1.0) >= self.smooth_down_to_rate
        roughness = SMOOTH if is_smooth else self.roughness
        searches = {
            imt: _Search(self.reported.measure(imt), sites, rates, fractiles, roughness)
            for imt in imts
        }

        def open_rows(rows: Ints) -> Ints:
            return rows[np.any([search.is_open(rows) for search in searches.values()], axis=0)]

        for block in self.blocks(sites[open_rows(np.arange(len(sites)))] if imts else sites[:0]):
            rows = np.searchsorted(sites, block)
            for _ in range(_MOST_ROUNDS):
                if not len(rows := open_rows(rows)):
                    break
                levels = {
                    imt: search.next_levels(rows)
                    for imt, search in searches.items()
                    if search.is_open(rows).any()
                }
                for measure in self.compute(CurvesWanted(sites[rows], levels, fractiles)).measures:
                    searches[measure.imt].improve(rows, measure)
            for imt, search in searches.items():
                if len(left := rows[search.is_open(rows)]):
                    self._tell_unsettled(imt, int(sites[left[0]]), search.errors[left].max())
        return {imt: search.motions for imt, search in searches.items()}

    def whole_curves(
        self,
        sites: Ints,
        imts: Sequence[str],
        branch_imts: Sequence[str] = (),
        *,
        for_convolution: bool = False,
    ) -> HazardCurves:
        """Curves on levels so close that `CurveShape` can read them from end to end.

        This holds for the mean, and for the end branches of `branch_imts`. With `for_convolution`,
        it also holds for the fractiles and for the motions at the study's return periods.
        """
        fractiles = for_convolution and bool(self.reported.fractiles)
        levels = {
            imt: _spanning(self.reported.measure(imt).levels, self.usual_levels(imt))
            for imt in imts
        }
        branches = tuple(imt for imt in branch_imts if imt in imts)
        curves = self.reported.at_sites(sites)
        found = {
            measure.imt: measure
            for measure in curves.measures
            if np.array_equal(measure.levels, levels.get(measure.imt, ()))
            and (measure.end_branches.size or measure.imt not in branches)
        }
        rates = 1 / np.array(self.return_periods_yr if for_convolution else (), np.float64)
        weights = curves.end_branch_weights
        for round_number in range(_MOST_ROUNDS + 1):
            if missing := {imt: wanted for imt, wanted in levels.items() if imt not in found}:
                missing_branches = tuple(imt for imt in branches if imt in missing)
                computed = self.compute(CurvesWanted(sites, missing, fractiles, missing_branches))
                found |= {measure.imt: measure for measure in computed.measures}
                weights = computed.end_branch_weights or weights
            for imt in list(levels):
                measure = found[imt]
                doubts = self._doubts(measure, fractiles, imt in branches, rates)
                parts = _parts(measure, doubts)
                if parts.max() > 1 and round_number < _MOST_ROUNDS:
                    levels[imt] = np.exp(divided(np.log(measure.levels), parts))
                    del found[imt]
                    continue
                del levels[imt]
                if (worst := doubts.max()) > 2 and len(sites) <= MOST_SITES_ALONE:
                    self._tell_unsettled(imt, int(sites[0]), worst * _RATE_TOLERANCES[0])
        measures = tuple(found[imt] for imt in imts)
        return replace(curves, measures=measures, end_branch_weights=weights)

    def _doubts(
        self, measure: MeasureCurves, fractiles: bool, branches: bool, annual_rates: Floats
    ) -> Floats:
        """[interval]: the largest estimated error of any curve, divided by its tolerance."""
        least_rate = min([_LEAST_RATE, *(annual_rates / 3)])
        groups = [(measure.mean, 0)] + [(measure.fractiles, 1)] * fractiles
        doubts = np.zeros(len(measure.levels) - 1)
        for group, kind in groups + [(measure.end_branches, 1)] * branches:
            for shape in _shapes(measure.levels, group):
                errors = _failure_rate_errors(shape, self.roughness, least_rate)
                doubts = np.maximum(doubts, errors.max(axis=0) / _RATE_TOLERANCES[kind])
        for group, kind in groups if len(annual_rates) else ():
            for shape in _shapes(measure.levels, group):
                _, errors, intervals = shape.levels_at(annual_rates, self.roughness)
                np.maximum.at(doubts, intervals, errors / _MOTION_TOLERANCES[kind])
        return doubts

    def _tell_unsettled(self, imt: str, site: int, error: float) -> None:
        name = self.reported.sites.name[site]
        message = (
            f"The hazard curves of {imt} at site {name} have more steps or corners than the "
            f"closest levels can follow. Results may be off by {error:.0%} or more. "
            "Use fewer hazard.end_branches, or a truncation that leaves some scatter."
        )
        if error > _GRAVE_ERROR:
            self.notify(critical("curves-far-from-converged", message, site=name))
        else:
            self.notify(caution("curves-not-converged", message, site=name))


class _Search:
    """The best readings so far for one measure. Arrays are [site, statistic, return period]."""

    def __init__(
        self, measure: MeasureCurves, sites: Ints, rates: Floats, fractiles: bool, roughness: float
    ) -> None:
        self._rates, self._fractiles, self._roughness = rates, fractiles, roughness
        self.motions, self.errors, self._around = self._read(measure, sites)
        self._tolerances = np.full((self.motions.shape[1], 1), _MOTION_TOLERANCES[1])
        self._tolerances[0] = _MOTION_TOLERANCES[0]

    def _read(self, measure: MeasureCurves, sites: Ints | slice) -> tuple[Floats, Floats, Floats]:
        """The motions, their errors, and the ln levels of the five intervals around each."""
        curves = (measure.statistics if self._fractiles else measure.mean[:, None])[sites]
        size = (*curves.shape[:2], len(self._rates))
        if len(measure.levels) < 2 or not len(self._rates):
            motions = np.empty(size)
            for column, rate in enumerate(self._rates):
                motions[..., column] = levels_at_rate(measure.levels, curves, rate)
            return motions, np.zeros(size), np.zeros((*size, 6))
        shape = CurveShape(measure.levels, curves)
        motions, errors, intervals = shape.levels_at(self._rates, self._roughness)
        around = np.clip(intervals[..., None] + np.arange(-2, 4), 0, len(measure.levels) - 1)
        return motions, errors, shape.ln_levels[around]

    def is_open(self, rows: Ints) -> Bools:
        """[row]: whether any motion of the site still has too large an error."""
        return np.asarray((self.errors[rows] > self._tolerances).any(axis=(1, 2)))

    def next_levels(self, rows: Ints) -> Floats:
        around = np.unique(self._around[rows][self.errors[rows] > self._tolerances], axis=0)
        inner = np.linspace(around[:, 2], around[:, 3], _MOST_PARTS + 1)
        # Neighbouring intervals name the same level with different rounding.
        return np.exp(np.unique(np.round(np.append(around, inner), 11)))

    def improve(self, rows: Ints, measure: MeasureCurves) -> None:
        motions, errors, around = self._read(measure, slice(None))
        was_open = self.errors[rows] > self._tolerances
        is_better = np.isfinite(motions) & (was_open | (errors < self.errors[rows]))
        self.motions[rows] = np.where(is_better, motions, self.motions[rows])
        self.errors[rows] = np.where(is_better, errors, self.errors[rows])
        self._around[rows] = np.where(is_better[..., None], around, self._around[rows])


def _spanning(levels: Floats, usual: Floats) -> Floats:
    """The given levels, with those of the usual ones that lie beyond them or in a wide gap."""
    step = np.log(usual[1] / usual[0])
    edges = np.r_[-np.inf, np.log(levels), np.inf]
    after = np.searchsorted(edges, np.log(usual))
    room = np.minimum(edges[after] - np.log(usual), np.log(usual) - edges[after - 1])
    return np.union1d(levels, usual[room > 0.6 * step])


def _shapes(levels: Floats, curves: Floats) -> Iterator[CurveShape]:
    flat = curves.reshape(-1, len(levels))
    for first in range(0, len(flat), _CURVES_AT_ONCE):
        yield CurveShape(levels, flat[first : first + _CURVES_AT_ONCE])


def _failure_rate_errors(shape: CurveShape, roughness: float, least_rate: float) -> Floats:
    """[curve, interval]: the largest relative error that each interval can cause in a failure rate.

    A failure rate is the integral of H dP, where H is the hazard curve and P the fragility. Suppose
    that ln P rises by at most S for each unit of ln load. An interval of width h then holds at most
    a fraction S * h of P. The failure rate is also at least P times the largest value of H * exp(-S
    * d), where d is any ln distance below the interval. The ratio of the two bounds is the
    interval's largest possible share of the failure rate, and the result is that share times the
    error of H in the interval.
    """
    errors = shape.ln_rate_errors(min(roughness, CORNERED))
    if roughness == STEPPED:
        is_wide = shape.widths * _STEEPEST_FRAGILITY > 2
        errors = np.where(is_wide, shape.ln_rate_errors(STEPPED), errors)
    tilt = _STEEPEST_FRAGILITY * shape.ln_levels
    ln_failures = np.maximum.accumulate(shape.ln_rates + tilt, axis=-1) - tilt
    shares = np.exp(shape.ln_rates - np.maximum(ln_failures, np.log(least_rate)))[:, :-1]
    held = np.minimum(_STEEPEST_FRAGILITY * shape.widths, 1.0)
    return np.asarray(-np.expm1(-errors) * shares * held)


def _parts(measure: MeasureCurves, doubts: Floats) -> Ints:
    """[interval]: the number of parts to cut it into.

    If there is not room for all the new levels, the intervals with the largest errors come first.
    """
    is_many = len(measure.mean) > MOST_SITES_ALONE
    narrowest = _NARROWEST_LN_FOR_MANY if is_many else _NARROWEST_LN
    # The error falls in proportion to the width at a step, and to its square at a corner. The power
    # of 0.7 is a compromise between the two, and the factor of 1.3 a margin.
    wanted = np.where(doubts > 1, np.ceil(1.3 * doubts**0.7), 1)
    possible = np.clip(np.diff(np.log(measure.levels)) // narrowest, 1, _MOST_PARTS)
    parts = np.minimum(wanted, possible).astype(np.int64)
    curve_count = len(measure.mean) * max(measure.end_branches.shape[1], 1)
    room = min(max(_MOST_RATES // curve_count, 400), _MOST_LEVELS) - len(measure.levels)
    while (parts - 1).sum() > room and parts.max() > 2:
        parts = np.minimum(parts, parts.max() - 1)
    order = np.argsort(-doubts, kind="stable")
    parts[order[np.cumsum(parts[order] - 1) > room]] = 1
    return parts
