"""The columns of a table of distances."""

COLUMNS = ("rrup_km", "rjb_km", "rx_km", "ry0_km", "rhyp_km", "repi_km")
RRUP, RJB, RX, RY0, RHYP, REPI = range(len(COLUMNS))
COLUMN_COUNT = len(COLUMNS)

# GMMs jump at Rx = 0, so rounding must not decide the side of a site that is on the edge.
ON_EDGE_KM = 1e-6
