"""The NGA-East medians for hard rock, with Vs30 = 3000 m/s.

tables/nga_east_medians.npz holds those of Goulet et al. (2017), PEER report 2017/03, and the seed
models of PEER report 2015/04 with their updates. Each is an array [measure, magnitude, Rrup] of ln
median, rounded to a multiple of 2^-14.
"""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.compiled import compiled
from damquake.gmm.coefficients import TABLES, CoefficientTable
from damquake.gmm.median_table import interval_of
from damquake.gmm.scenarios import Scenarios

_FILE = TABLES / "nga_east_medians.npz"
_SP16 = CoefficientTable("shahjouei_pezeshk_2016.csv")
# The USGS interpolates in ln distance throughout, with this in place of zero.
_NEAREST_KM = 1e-5


@cache
def _axes() -> tuple[Floats, Floats]:
    with np.load(_FILE) as stored:
        return stored["magnitudes"], np.log(np.maximum(stored["rrup_km"], _NEAREST_KM))


@lru_cache(maxsize=16)
def _tables(names: tuple[str, ...], imts: tuple[str, ...]) -> Floats:
    with np.load(_FILE) as stored:
        rows = list(map(stored["imts"].tolist().index, imts))
        return np.array([stored[name][rows] for name in names], np.float64)


def ln_medians(names: Sequence[str], imts: Sequence[str], scenarios: Scenarios) -> Floats:
    """ln medians [median, measure, scenario], bilinear in magnitude and ln Rrup.

    If SP16 is among `names`, it must be the last. Beyond the tables the value at their edge is
    used, as the USGS does. Such scenarios are outside the valid range.
    """
    count = len(scenarios)
    tabulated = tuple(name for name in names if name != "SP16")
    found = np.empty((len(names), len(imts), count))
    if tabulated:
        magnitudes, ln_distances = _axes()
        ln_rrup = np.log(np.maximum(scenarios.rrup_km, _NEAREST_KM))
        row, up = interval_of(magnitudes, np.broadcast_to(scenarios.mag, count))
        column, out = interval_of(ln_distances, np.broadcast_to(ln_rrup, count))
        tables = _tables(tabulated, tuple(imts))
        _interpolate(tables, row, np.clip(up, 0, 1), column, np.clip(out, 0, 1), found)
    if len(tabulated) < len(names):
        found[-1] = _shahjouei_pezeshk(imts, scenarios.mag, scenarios.rjb_km)
    return found


@compiled
def _interpolate(
    tables: Floats, row: Ints, up: Floats, column: Ints, out: Floats, found: Floats
) -> None:
    width = np.uint64(tables.shape[3])
    one = np.uint64(1)
    # Unsigned indices spare the compiled loop a test for negative ones.
    cells = (row * tables.shape[3] + column).astype(np.uint64)
    for median in range(tables.shape[0]):
        for measure in range(tables.shape[1]):
            table, line = tables[median, measure].ravel(), found[median, measure]
            for i in range(len(cells)):
                below, above = cells[i], cells[i] + width
                smaller = table[below] + out[i] * (table[below + one] - table[below])
                larger = table[above] + out[i] * (table[above + one] - table[above])
                line[i] = smaller + up[i] * (larger - smaller)


def _shahjouei_pezeshk(imts: Sequence[str], mag: Floats, rjb_km: Floats) -> Floats:
    """Shahjouei and Pezeshk (2016), the only seed model that is an equation and not a table.

    Its geometric spreading has three segments, which meet at 60 and 120 km.
    """
    c = _SP16.at(imts)
    distance_km = np.sqrt(rjb_km**2 + c.c11**2)
    ln_distance = np.log(distance_km)
    first, second = np.log(60.0), np.log(120.0)
    spreading = (
        (c.c4 + c.c5 * mag) * np.minimum(ln_distance, first)
        + (c.c6 + c.c7 * mag) * (np.clip(ln_distance, first, second) - first)
        + (c.c8 + c.c9 * mag) * np.maximum(ln_distance - second, 0)
    )
    log10_rest = c.c1 + (c.c2 + c.c3 * mag) * mag + c.c10 * distance_km
    ln_median: Floats = np.log(10) * log10_rest + spreading
    return ln_median
