"""Distances to plane rectangular ruptures around epicentres."""

import math

import numpy as np

from damquake.arrays import Floats
from damquake.compiled import compiled
from damquake.geometry.distances import COLUMN_COUNT, ON_EDGE_KM, REPI, RHYP, RJB, RRUP, RX, RY0


@compiled
def rectangle_distances(site_offsets_km: Floats, rectangles: Floats) -> Floats:
    """The table of distances [rectangle * epicentre, distance] in km, rectangle by rectangle.

    `site_offsets_km` is [epicentre, 2], the site's position east and north of each epicentre.
    `rectangles` is [rectangle, 7]: strike and dip in degrees, then length, width, depth of the top,
    depth of the hypocentre and Rx of the epicentre in km. Along strike, each rectangle is centred
    on the epicentre.
    """
    count = len(site_offsets_km)
    table = np.empty((len(rectangles) * count, COLUMN_COUNT))
    for shape in range(len(rectangles)):
        strike, dip = math.radians(rectangles[shape, 0]), math.radians(rectangles[shape, 1])
        half_length, width = rectangles[shape, 2] / 2, rectangles[shape, 3]
        ztor, zhyp = rectangles[shape, 4], rectangles[shape, 5]
        to_east, to_north = math.sin(strike), math.cos(strike)
        sine, cosine = math.sin(dip), math.cos(dip)
        edge_to_epicentre = rectangles[shape, 6]
        for point in range(count):
            east, north = site_offsets_km[point, 0], site_offsets_km[point, 1]
            rx = east * to_north - north * to_east + edge_to_epicentre
            ry0 = max(abs(east * to_east + north * to_north) - half_length, 0.0)
            down = min(max(rx * cosine - ztor * sine, 0.0), width)
            beside = max(-rx, rx - width * cosine, 0.0)
            repi2 = east * east + north * north
            row = shape * count + point
            table[row, RRUP] = math.sqrt(
                (rx - down * cosine) ** 2 + (ztor + down * sine) ** 2 + ry0 * ry0
            )
            table[row, RJB] = math.sqrt(beside * beside + ry0 * ry0)
            table[row, RX], table[row, RY0] = (0.0 if abs(rx) < ON_EDGE_KM else rx), ry0
            table[row, RHYP], table[row, REPI] = math.sqrt(repi2 + zhyp * zhyp), math.sqrt(repi2)
    return table
