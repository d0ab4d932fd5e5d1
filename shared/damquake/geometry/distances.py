"""The columns of a table of distances, which is [rupture, distance] in km.

rrup_km  the shortest distance to the rupture
rjb_km   the shortest horizontal distance to its surface projection (Joyner-Boore)
rx_km    the horizontal distance from its top edge, across strike; positive on the hanging wall
ry0_km   the horizontal distance beyond its nearer end, along strike
rhyp_km  the distance to the hypocentre
repi_km  the distance to the epicentre
"""

COLUMNS = ("rrup_km", "rjb_km", "rx_km", "ry0_km", "rhyp_km", "repi_km")
RRUP, RJB, RX, RY0, RHYP, REPI = range(len(COLUMNS))
COLUMN_COUNT = len(COLUMNS)

# GMMs jump at Rx = 0. A site within 1 mm of that line counts as on the hanging wall, so that
# rounding does not decide its side.
ON_EDGE_KM = 1e-6
