"""The hazard integral: scenarios' rates times their probabilities of exceedance, in float64."""

import threading
from collections.abc import Sequence

import numpy as np

from damquake.arrays import Bools, Floats, Ints
from damquake.compiled import compiled
from damquake.gmm.scenarios import GroundMotion
from damquake.hazard.variability import Variability

MEDIAN_STEP = 0.02
SIGMA_STEP = 0.008
_LOWEST_LN_MEDIAN, _LN_MEDIAN_SPAN = -17.0, 24.0
_LOWEST_SIGMA, _SIGMA_SPAN = 0.4, 1.0

_scratch = threading.local()


class Integrator:
    """Sums scenarios into curves. The levels of all measures stand end to end on one axis.

    Scenarios with nearly the same median and sigma are pooled at their rate-weighted centre first,
    so that each level is visited once per pool.
    """

    def __init__(self, levels: Sequence[Floats], variability: Variability, fineness: float) -> None:
        self._ln_levels = np.log(np.concatenate(levels))
        self._level_starts = np.cumsum([0, *map(len, levels)])
        self._zero_sigma = variability.truncation == "zero_sigma"
        epsilon, exceedance = variability.table()
        self._table = np.append(exceedance, 0.0)
        self._epsilon_span = float(epsilon[0]), float(epsilon[-1])
        self._pools_per_unit = fineness / MEDIAN_STEP, fineness / SIGMA_STEP

    @property
    def level_count(self) -> int:
        return len(self._ln_levels)

    def curves(
        self, motion: GroundMotion, rates: Floats, group_starts: Ints, flagged: Bools
    ) -> Floats:
        """[group, unflagged or flagged, GMM branch, level], for groups of adjacent scenarios."""
        shape = (len(group_starts) - 1, 2, len(motion.ln_median), self.level_count)
        curves = np.zeros(shape)
        if self._zero_sigma:
            group = np.repeat(np.arange(shape[0]), np.diff(group_starts))
            self._add_steps(motion.ln_median, rates, 2 * group + flagged, curves)
            return curves
        _integrate(
            _plain(motion.ln_median),
            _plain(motion.sigma),
            _plain(rates),
            group_starts,
            np.array(flagged, np.bool_),
            self._ln_levels,
            self._level_starts,
            self._table,
            *self._epsilon_span,
            *self._pools_per_unit,
            self._pool_index(),
            curves,
        )
        return curves

    def _add_steps(self, ln_median: Floats, rates: Floats, row: Ints, curves: Floats) -> None:
        rows = 2 * len(curves)
        for branch, measure in np.ndindex(ln_median.shape[:2]):
            part = slice(*self._level_starts[measure : measure + 2])
            columns = part.stop - part.start + 1
            exceeded = np.searchsorted(self._ln_levels[part], ln_median[branch, measure])
            counts = np.bincount(row * columns + exceeded, rates, rows * columns)
            from_top = counts.reshape(-1, 2, columns)[..., ::-1].cumsum(axis=-1)
            curves[:, :, branch, part] = from_top[..., -2::-1]

    def _pool_index(self) -> Ints:
        """This thread's table from a pool's place to its number; all zero between uses."""
        medians, sigmas = self._pools_per_unit
        size = 2 * int(_LN_MEDIAN_SPAN * medians) * int(_SIGMA_SPAN * sigmas)
        if len(getattr(_scratch, "index", ())) < size:
            _scratch.index = np.zeros(size, np.int32)
        index: Ints = _scratch.index
        return index


def _plain(values: Floats) -> Floats:
    """Contiguous and read-only, so that one compiled form serves every caller."""
    view = np.ascontiguousarray(values, np.float64).view()
    view.flags.writeable = False
    return view


@compiled
def _integrate(
    ln_median: Floats,
    sigma: Floats,
    rates: Floats,
    group_starts: Ints,
    flagged: Bools,
    ln_levels: Floats,
    level_starts: Ints,
    table: Floats,
    lowest_epsilon: float,
    highest_epsilon: float,
    per_median: float,
    per_sigma: float,
    pool_index: Ints,
    curves: Floats,
) -> None:
    median_count, sigma_count = int(_LN_MEDIAN_SPAN * per_median), int(_SIGMA_SPAN * per_sigma)
    last = len(table) - 2.0
    per_epsilon = last / (highest_epsilon - lowest_epsilon)
    pools, places = np.empty((len(rates), 3)), np.empty(len(rates), np.int64)
    for branch in range(ln_median.shape[0]):
        for measure in range(ln_median.shape[1]):
            medians, sigmas = ln_median[branch, measure], sigma[branch, measure]
            for group in range(len(group_starts) - 1):
                count = 0
                for row in range(group_starts[group], group_starts[group + 1]):
                    rate = rates[row]
                    x = (medians[row] - _LOWEST_LN_MEDIAN) * per_median
                    y = (sigmas[row] - _LOWEST_SIGMA) * per_sigma
                    # A scenario off the table keeps a pool to itself, marked by a negative place.
                    place, pool = int(flagged[row]) - 2, -1
                    if 0 <= x < median_count and 0 <= y < sigma_count:
                        place += 2 + 2 * (int(y) * median_count + int(x))
                        pool = pool_index[place] - 1
                    if pool < 0:
                        pool = count
                        count += 1
                        places[pool] = place
                        pools[pool, 0] = pools[pool, 1] = pools[pool, 2] = 0.0
                        if place >= 0:
                            pool_index[place] = count
                    pools[pool, 0] += rate
                    pools[pool, 1] += rate * medians[row]
                    pools[pool, 2] += rate * sigmas[row]

                for pool in range(count):
                    if places[pool] >= 0:
                        pool_index[places[pool]] = 0
                    rate = pools[pool, 0]
                    if rate <= 0:
                        continue
                    slope = per_epsilon * rate / pools[pool, 2]
                    offset = -slope * pools[pool, 1] / rate - lowest_epsilon * per_epsilon
                    curve = curves[group, places[pool] & 1, branch]
                    for level in range(level_starts[measure], level_starts[measure + 1]):
                        at = max(offset + slope * ln_levels[level], 0.0)
                        if not at < last:
                            break
                        below = int(at)
                        low = table[below]
                        curve[level] += rate * (low + (at - below) * (table[below + 1] - low))
