"""Hazard curves as CSV, in the layout of hazard_curves.csv."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.formats.csv_text import cell, scientific
from damquake.hazard.curves import HazardCurves

_ROWS_AT_ONCE = 5000  # Few enough for the processor's cache.


def curves_csv(curves: HazardCurves) -> Iterator[bytes]:
    """The mean and the fractiles, in the layout of hazard_curves.csv."""
    return labelled_curves_csv(curves, "statistics", "statistic", curves.statistics)


def labelled_curves_csv(
    curves: HazardCurves, field: str, heading: str, labels: Sequence[str]
) -> Iterator[bytes]:
    """Yields the CSV in blocks of whole rows.

    There can be millions of rows, so the text that they share is formatted only once. `field` names
    the array of each measure to write, shaped [site, label, level], and `heading` is the heading of
    the labels' column.
    """
    keys = [
        f",{measure.imt},{level},{label},".encode()
        for measure in curves.measures
        for label, level in itertools.product(labels, map(cell, measure.levels.tolist()))
    ]
    sites = curves.sites
    places = zip(sites.name, sites.lon.tolist(), sites.lat.tolist(), strict=True)
    starts = [b"\n" + ",".join(map(cell, place)).encode() for place in places]
    rates = [getattr(measure, field).reshape(len(sites), -1) for measure in curves.measures]
    yield f"site,lon,lat,imt,level,{heading},annual_rate\n".encode()
    sites_at_once = max(1, _ROWS_AT_ONCE // len(keys))
    for first in range(0, len(sites), sites_at_once):
        block = slice(first, first + sites_at_once)
        pieces: list[bytes] = []
        for start in starts[block]:
            pieces += [start] * (3 * len(keys))
        pieces[1::3] = keys * len(starts[block])
        pieces[2::3] = scientific(np.hstack([measure_rates[block] for measure_rates in rates]))
        yield b"".join(pieces)[1:] + b"\n"
