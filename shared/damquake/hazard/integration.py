"""The hazard integral: the sum of the scenarios' rates times their probabilities of exceedance.

    H(z) = sum over scenarios of rate * P(epsilon > (ln z - ln median) / sigma)

This is FERC R20, eq. 10. Rates are annual, and the level z is in g (PGV in cm/s). For speed, the
probabilities are found in single precision, several at a time. Each is within 0.01% of its own
value, however small that is. Rates are multiplied and summed in double precision.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from damquake.arrays import Floats, Ints, Singles
from damquake.compiled import compiled, compiled_sum
from damquake.gmm.quick_motion import QuickMotion
from damquake.hazard.variability import Variability

# Above the first epsilon the normal tail, 2e-33, is taken as zero. Below the second it is 1 to
# within single precision.
_FARTHEST_EPSILON = 12.0
_CERTAIN_EPSILON = -6.0
# Maps epsilon to the variable in which the tail is fitted: see _polynomials. It affects only the
# accuracy of that fit. How the value was chosen is not recorded.
_TAIL_SCALE = 0.27
_ROWS_AT_ONCE = 512


@cache
def _polynomials() -> Singles:
    """The coefficients of two polynomials, fitted by least squares in relative error.

    The first, of degree 5 in t = 1 / (1 + 0.27 x), gives the normal tail beyond x divided by
    exp(-x^2 / 2). The second, of degree 4, gives 2^f for f from -0.5 to 0.5.
    """
    nodes = np.cos(np.linspace(0, np.pi, 80))
    least = 1 / (1 + _TAIL_SCALE * _FARTHEST_EPSILON)
    t = least + (1 - least) * (nodes + 1) / 2
    x = (1 / t - 1) / _TAIL_SCALE
    ratio = np.array([math.erfc(epsilon / math.sqrt(2)) / 2 for epsilon in x]) * np.exp(x * x / 2)
    tail = np.polyfit(t, ratio, 5, w=1 / ratio)
    power = np.polyfit(nodes / 2, 2 ** (nodes / 2), 4, w=2 ** (-nodes / 2))
    return np.concatenate([tail, power]).astype(np.float32)


class Integrator:
    """Sums scenarios into curves. The levels of all measures stand end to end on one axis."""

    def __init__(self, levels: Sequence[Floats], variability: Variability) -> None:
        self._ln_levels = np.log(np.concatenate(levels))
        self._level_starts = np.cumsum([0, *map(len, levels)])
        self._variability = variability
        self.level_count = len(self._ln_levels)
        self._parts = [
            (
                np.array([factor, max(low, _CERTAIN_EPSILON), min(high, _FARTHEST_EPSILON), above]),
                weight,
            )
            for factor, low, high, above, weight in variability.parts()
        ]

    def curves(self, motion: QuickMotion, rates: Floats, group_starts: Ints) -> Floats:
        """The annual rates [group, kind, GMM branch, level], summed over each group of scenarios.

        A group is a run of adjacent scenarios, and `group_starts` ends with the number of
        scenarios. Kind 0 sums them all, and kind 1 only those outside the GMM's valid range.
        """
        flagged = motion.outside_valid_range
        curves = np.zeros((len(group_starts) - 1, 2, len(motion.ln_median), len(self._ln_levels)))
        if self._variability.truncation == "zero_sigma":
            group = np.repeat(np.arange(len(curves)), np.diff(group_starts))
            self._add_steps(motion.ln_median, rates, group, curves[:, 0])
            if flagged.any():
                self._add_steps(motion.ln_median, rates * flagged, group, curves[:, 1])
            return curves
        for limits, weight in self._parts:
            _integrate(
                _plain(motion.ln_median),
                _plain(motion.sigma),
                np.array([rates * weight, rates * weight * flagged]),
                group_starts,
                self._ln_levels,
                self._level_starts,
                limits,
                _polynomials(),
                curves,
            )
        return curves

    def weighted_curves(
        self,
        motions: Sequence[QuickMotion],
        rates: Floats,
        weights: Singles,
        rows: slice,
    ) -> Floats:
        """The annual rates [kind, GMM branch, site, level], for sites that share their scenarios.

        `weights` is [site, scenario], and the kinds are those of `curves`. The matrix product is in
        single precision, so the rates go into it as fractions of the largest.
        """
        scale = rates[rows].max() or 1.0
        tables: list[Singles] = []
        flagged_tables: list[Singles] = []
        flagged_branches: list[int] = []
        for motion in motions:
            flagged = motion.outside_valid_range
            table = self._table(motion, rates[rows] / scale, rows)
            if flagged[rows].any():
                flagged_tables += list(table * flagged[rows])
                flagged_branches += range(len(tables), len(tables) + len(table))
            tables += list(table)
        sums = np.concatenate(tables + flagged_tables) @ weights[:, rows].T
        by_branch = sums.reshape(-1, self.level_count, len(weights)).swapaxes(1, 2)
        curves = np.zeros((2, len(tables), *by_branch.shape[1:]))
        curves[0], curves[1, flagged_branches] = np.split(by_branch, [len(tables)])
        return np.asarray(curves * scale)

    def _table(self, motion: QuickMotion, rates: Floats, rows: slice) -> Singles:
        """[GMM branch, level, scenario]: rate times probability of exceedance."""
        table = np.zeros((len(motion.ln_median), self.level_count, len(rates)), np.float32)
        for limits, weight in self._parts:
            _tabulate(
                motion.ln_median[..., rows].astype(np.float32),
                (1 / (limits[0] * motion.sigma[..., rows])).astype(np.float32),
                (rates * weight).astype(np.float32),
                self._ln_levels,
                self._level_starts,
                limits,
                _polynomials(),
                table,
            )
        return table

    def make_falling(self, curves: Floats) -> None:
        """Removes, in place, slight rises and negative rates from curves [..., level].

        Interpolation between distances has weights of both signs, which cause these where a curve
        is flat.
        """
        for first, end in itertools.pairwise(self._level_starts):
            of_measure = curves[..., first:end]
            np.minimum.accumulate(np.maximum(of_measure, 0.0), axis=-1, out=of_measure)

    def _add_steps(self, ln_median: Singles, rates: Floats, group: Ints, curves: Floats) -> None:
        for branch, measure in np.ndindex(ln_median.shape[:2]):
            part = slice(*self._level_starts[measure : measure + 2])
            columns = part.stop - part.start + 1
            exceeded = np.searchsorted(self._ln_levels[part], ln_median[branch, measure])
            counts = np.bincount(group * columns + exceeded, rates, len(curves) * columns)
            from_top = counts.reshape(-1, columns)[:, ::-1].cumsum(axis=1)
            curves[:, branch, part] = from_top[:, -2::-1]


def _plain(values: Singles) -> Singles:
    """A contiguous, read-only view, so that one compiled function serves every caller."""
    view = np.ascontiguousarray(values, np.float32).view()
    view.flags.writeable = False
    return view


@compiled
def _tails(
    ln_level: float,
    medians: Singles,
    per_sigma: Singles,
    limits: Floats,
    coefficients: Singles,
    out: Singles,
) -> None:
    """Writes to `out` the probability from each scenario's epsilon up to the upper cut-off.

    `limits` holds the factor on sigma, the lower and upper cut-offs, and the tail above the upper
    one. An epsilon below the lower cut-off is raised to it.
    """
    unity, level, scale = np.float32(1), np.float32(ln_level), np.float32(_TAIL_SCALE)
    lowest, highest, above = np.float32(limits[1]), np.float32(limits[2]), np.float32(limits[3])
    a5, a4, a3, a2, a1, a0 = (
        coefficients[0],
        coefficients[1],
        coefficients[2],
        coefficients[3],
        coefficients[4],
        coefficients[5],
    )
    b4, b3, b2, b1, b0 = (
        coefficients[6],
        coefficients[7],
        coefficients[8],
        coefficients[9],
        coefficients[10],
    )
    for row in range(len(out)):
        epsilon = (level - medians[row]) * per_sigma[row]
        epsilon = epsilon if epsilon > lowest else lowest
        x = abs(epsilon if epsilon < highest else highest)
        t = unity / (unity + scale * x)
        exponent = x * x * np.float32(-0.5 / math.log(2))
        whole = np.rint(exponent)
        f = exponent - whole
        # Two to a whole power, written straight into the exponent's bits.
        power = np.int32((np.int32(whole) + np.int32(127)) << np.int32(23)).view(np.float32)
        power *= (((b4 * f + b3) * f + b2) * f + b1) * f + b0
        tail = power * (((((a5 * t + a4) * t + a3) * t + a2) * t + a1) * t + a0)
        tail = (tail if epsilon > 0 else unity - tail) - above
        out[row] = tail if (epsilon < highest) & (tail > 0) else np.float32(0)


@compiled
def _tabulate(
    medians: Singles,
    per_sigma: Singles,
    rates: Singles,
    ln_levels: Floats,
    level_starts: Ints,
    limits: Floats,
    polynomials: Singles,
    table: Singles,
) -> None:
    tails = np.empty(len(rates), np.float32)
    for branch in range(medians.shape[0]):
        for measure in range(medians.shape[1]):
            own_medians, own_per_sigma = medians[branch, measure], per_sigma[branch, measure]
            for level in range(level_starts[measure], level_starts[measure + 1]):
                _tails(ln_levels[level], own_medians, own_per_sigma, limits, polynomials, tails)
                for row in range(len(rates)):
                    table[branch, level, row] += rates[row] * tails[row]


@compiled_sum
def _dot(rates: Floats, tails: Singles, first: int, end: int) -> float:
    total = 0.0
    for row in range(np.uint64(first), np.uint64(end)):
        total += rates[row] * tails[row]
    return total


@compiled
def _integrate(
    ln_median: Singles,
    sigma: Singles,
    rates: Floats,
    group_starts: Ints,
    ln_levels: Floats,
    level_starts: Ints,
    limits: Floats,
    polynomials: Singles,
    curves: Floats,
) -> None:
    buffers = np.zeros((3, _ROWS_AT_ONCE), np.float32)
    first = first_group = 0
    while first < rates.shape[1]:
        while group_starts[first_group + 1] <= first:
            first_group += 1
        # A group is cut only at steps from its own start, so its sum is the same in any batch.
        end = min(first + _ROWS_AT_ONCE, group_starts[first_group + 1])
        for group in range(first_group + 2, len(group_starts)):
            if group_starts[group] > first + _ROWS_AT_ONCE:
                break
            end = group_starts[group]
        count, kinds = end - first, 1
        # Pad to whole vectors, as a remainder computed one by one would round differently.
        padded = (count + 63) // 64 * 64
        medians, per_sigma, tails = buffers[0, :padded], buffers[1, :padded], buffers[2, :padded]
        every, flagged = rates[0, first:end], rates[1, first:end]
        for row in range(count):
            kinds = 2 if flagged[row] > 0 else kinds
        for branch in range(ln_median.shape[0]):
            for measure in range(ln_median.shape[1]):
                given, deviations = (
                    ln_median[branch, measure, first:end],
                    sigma[branch, measure, first:end],
                )
                for row in range(count):
                    medians[row] = given[row]
                    per_sigma[row] = np.float32(1) / np.float32(limits[0] * deviations[row])
                for level in range(level_starts[measure], level_starts[measure + 1]):
                    _tails(ln_levels[level], medians, per_sigma, limits, polynomials, tails)
                    group, reached = first_group, 0.0
                    while group < len(curves) and group_starts[group] < end:
                        start = max(group_starts[group] - first, 0)
                        stop = min(group_starts[group + 1] - first, count)
                        total = _dot(every, tails, start, stop)
                        curves[group, 0, branch, level] += total
                        if kinds == 2:
                            curves[group, 1, branch, level] += _dot(flagged, tails, start, stop)
                        group, reached = group + 1, reached + total
                    if reached == 0:
                        break
        first = end
