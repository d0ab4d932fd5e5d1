"""Merges ruptures that would give a site almost the same ground motion.

Ruptures of one shape are sorted into cells by their distances from the site. A cell is a ring, one
step wide on the scale of `ring_coordinate`. Rings are divided further by the depth of the nearest
point, and by Rx, Ry0 and Repi where the GMMs read those. No cell spans a distance at which a GMM
jumps. Each cell then becomes one scenario:

    share = sum(share_i)        distance = sum(share_i distance_i) / share

Using the rate-weighted mean cancels the first-order error, so the error in the rate of exceedance
falls with the square of the step. The usual step is 0.04, or about 4% in distance. With it, this
and the package's other approximations together stay within 1% in rate, down to 1e-7 a year (see the
package's docstring).
"""

import math
from functools import cache

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.compiled import compiled, inlined
from damquake.geometry.distances import COLUMN_COUNT, REPI, RJB, RRUP, RX, RY0
from damquake.sources.quadrature import NO_LINE, along_lines
from damquake.sources.ruptures import Reach, Ruptures, Shapes

# Entries of the lookup table of rings, per unit of sqrt(km). At 100 km they are 0.08 km apart,
# which is far finer than a ring.
_TABLE_SCALE = 256.0
# The table covers half the Earth's circumference.
_FARTHEST_KM = 20_100.0
# The error at the kink of truncated scatter is estimated as _CELL_SHIFT * step of a shape's rate.
# The value is a rough bound: a cell holds up to a quarter of that rate, and moves it by up to a
# fifth of the cell's width. Where the error is too large, a ring is divided into up to _MOST_PARTS
# parts. That limit is a judgement, which caps the cost.
_CELL_SHIFT, _MOST_PARTS = 0.05, 8.0
# Where Rx and Ry0 affect the GMMs.
_UNUSED, _HANGING_WALL, _ANYWHERE = range(3)


def ring_coordinate(distance_km: Floats) -> Floats:
    """A scale of distance along which ln ground motion falls at a roughly constant rate.

        x = ln(r + 5 km) + r / 150 km

    The first term follows geometric spreading, which levels off near the source. The second follows
    anelastic attenuation. The two lengths are round values chosen by judgement. They set where the
    rings lie, and do not enter any ground motion.
    """
    return np.log(distance_km + 5) + distance_km / 150


@cache
def _ring_table(step: float) -> Floats:
    """ring_coordinate(r) / step, stored at index sqrt(r) * _TABLE_SCALE.

    Looking a ring up by a square root is quicker than taking a logarithm.
    """
    distance_km = (np.arange(math.sqrt(_FARTHEST_KM) * _TABLE_SCALE) / _TABLE_SCALE) ** 2
    return ring_coordinate(distance_km) / step


def merged(ruptures: Ruptures, shapes: Shapes, movable: Floats, reach: Reach) -> Ruptures:
    """Leaves out the ruptures that are beyond reach, and merges the rest shape by shape.

    `movable` is [bin], from Reach.movable_shares. To merge for several sites in one call, number
    the shapes as shape + site * (number of shapes).
    """
    limited = reach.limited_column
    if reach.limit_mags or not reach.step:
        limits_km = reach.limits_for_km(shapes.mag[ruptures.shape % len(shapes.mag)])
        within = ruptures.distances_km[:, limited] <= limits_km
        ruptures = ruptures.chosen(within & (ruptures.share > 0))
    if not reach.step:
        return ruptures
    rx_use = _UNUSED
    if reach.reads("rx_km", "ry0_km"):
        rx_use = _ANYWHERE if reach.unrestricted_rx else _HANGING_WALL
    shape, line, share, distances = _merge(
        ruptures.shape,
        ruptures.share,
        ruptures.distances_km,
        *shapes.top_and_footprint_km,
        shapes.bin,
        movable * shapes.count_by_bin,
        _ring_table(reach.step),
        np.array(reach.distance_breaks_km, np.float64),
        reach.step,
        limited,
        float(reach.max_distance_km),
        rx_use,
        reach.reads("rhyp_km", "repi_km"),
    )
    if not reach.quadrature:
        return Ruptures(shape, share, distances)
    place = ring_coordinate(distances[:, RJB]) / reach.step
    movable_steps = movable[shapes.bin[shape % len(shapes.bin)]] / reach.step
    return Ruptures(*along_lines(shape, line, place, share, distances, movable_steps))


@inlined
def _ring(rings: Floats, distance_km: float, parts: float = 1.0) -> int:
    return int(rings[int(math.sqrt(distance_km) * _TABLE_SCALE)] * parts)


@compiled
def _merge(
    shape: Ints,
    share: Floats,
    distances: Floats,
    ztor_km: Floats,
    footprint_km: Floats,
    bins: Ints,
    movable: Floats,
    rings: Floats,
    breaks_km: Floats,
    step: float,
    limited: int,
    max_distance_km: float,
    rx_use: int,
    hypocentral: bool,
) -> tuple[Ints, Ints, Floats, Floats]:
    """Returns the shape, line, share and mean distances of each cell.

    Cells have the same line number if they differ only in their ring, so that quadrature.py may
    combine them. A cell with NO_LINE is left as it is.
    """
    count = len(shape)
    line = np.empty(count, np.int64)
    out_shape, out_share = np.empty(count, np.int64), np.empty(count)
    sums, keys = np.empty((count, COLUMN_COUNT)), np.empty((count, 2), np.int64)
    # A hash table of cells. `latest` holds the newest cell of each slot, and `earlier` links each
    # cell to the one before it in the same slot.
    latest, earlier = np.full(4096, -1), np.empty(count, np.int64)
    cells = first_cell = 0
    current, parts, top_km, footprint = -1, 1.0, 0.0, 0.0
    for row in range(count):
        weight = share[row]
        if distances[row, limited] > max_distance_km or weight <= 0:
            continue
        if shape[row] != current:
            current, first_cell = shape[row], cells
            own = current % len(bins)
            top_km, footprint = ztor_km[own], footprint_km[own]
            parts = min(max(math.sqrt(_CELL_SHIFT * step / movable[bins[own]]), 1), _MOST_PARTS)
        rrup, rjb = distances[row, RRUP], distances[row, RJB]

        # This is above zero if the rupture's nearest point is below its top edge. A cell's key
        # packs the ring of Rjb, the class of that extra depth and the ring of Repi, 20 bits each.
        deeper = rrup * rrup - rjb * rjb - top_km * top_km
        key = _ring(rings, rjb, parts)
        if deeper > 1e-6:
            key += int(deeper / ((rrup + 1e-9) * (rrup + 5) * step)) << 20
        if hypocentral:
            key += _ring(rings, distances[row, REPI]) << 40
        side = 0
        rx, ry0 = distances[row, RX], distances[row, RY0]
        if rx_use == _ANYWHERE:
            side = (rx >= 0) + 2 * _ring(rings, abs(rx)) + (_ring(rings, ry0) << 21)
        elif rx_use == _HANGING_WALL and footprint > 0 and rx >= 0:
            # Hanging-wall terms fade within a few widths of the surface projection. Inside that
            # zone the cells are also divided by Rx and Ry0; beyond it two classes are enough. The
            # lengths here, in km, are judgements that the 1% test checks.
            if rjb < 2.5 * footprint + 8:
                side = 3 + int(rx / (step * (footprint + 2))) + (int(ry0 / (8 * step)) << 21)
            else:
                side = 1 + (rx > 8)
        for distance_km in breaks_km:
            side += (int(rrup >= distance_km) << 42) + (int(rjb >= distance_km) << 52)

        slot = (key + (key >> 20) * 263 + side * 613 + (side >> 21) * 97) & 4095
        cell = latest[slot]
        while cell >= first_cell and (keys[cell, 0] != key or keys[cell, 1] != side):
            cell = earlier[cell]
        if cell < first_cell:
            cell = cells
            cells += 1
            earlier[cell], latest[slot] = latest[slot], cell
            keys[cell, 0], keys[cell, 1] = key, side
            out_shape[cell], out_share[cell] = current, 0.0
            alone = hypocentral or rx_use == _ANYWHERE or side & (1 << 42) - 1 > 2
            line[cell] = NO_LINE if alone else side + (key >> 20 << 2)
            for column in range(COLUMN_COUNT):
                sums[cell, column] = 0.0
        out_share[cell] += weight
        for column in range(COLUMN_COUNT):
            sums[cell, column] += weight * distances[row, column]

    for cell in range(cells):
        for column in range(COLUMN_COUNT):
            sums[cell, column] /= out_share[cell]
    return out_shape[:cells], line[:cells], out_share[:cells], sums[:cells]
