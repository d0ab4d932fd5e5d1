"""A made-up catalogue whose a, b, completeness and aftershocks are known.

python -m tests.analyses.catalogues.synthetic > examples/catalogue-synthetic.csv
"""

import numpy as np

from tests.studies import KM_PER_DEGREE

A, B, MAX_MAG, START, END = 3.9, 1.0, 7.0, 1900, 2020
COMPLETENESS = {3.0: 1980, 4.0: 1950, 5.0: 1900}


def _magnitudes(random, count, lowest, highest):
    return lowest - np.log10(1 - random.random(count) * (1 - 10 ** (B * (lowest - highest)))) / B


def catalogue(seed, *, a=A, side_km=1500.0, centre=(0.0, 0.0), aftershocks=True, belt=0.0):
    """Columns, and which events are mainshocks. A share `belt` lies along one diagonal."""
    random = np.random.default_rng(seed)
    count = random.poisson((10 ** (a - B * 3) - 10 ** (a - B * MAX_MAG)) * (END - START))
    mag, year = _magnitudes(random, count, 3.0, MAX_MAG), random.uniform(START, END, count)
    xy = random.uniform(-side_km / 2, side_km / 2, (count, 2))
    in_belt = random.random(count) < belt
    xy[in_belt, 0] = 0.4 * xy[in_belt, 1] + random.normal(0, 15, in_belt.sum())
    parent = np.repeat(
        np.arange(count), random.poisson(0.25 * 10 ** (0.8 * (mag - 3))) * aftershocks
    )
    # Omori's 1/t, within a third of the time and distance that Gardner and Knopoff allow.
    longest_days = np.minimum(10 ** (0.5409 * mag[parent] - 0.547), 880) / 3
    days = 0.01 * (longest_days / 0.01) ** random.random(len(parent))
    spread_km = 10 ** (0.1238 * mag[parent, None] + 0.983) / 10
    xy = np.vstack([xy, xy[parent] + spread_km * random.normal(size=(len(parent), 2))])
    year = np.append(year, year[parent] + days / 365.25)
    mag = np.append(mag, _magnitudes(random, len(parent), 3.0, mag[parent]))
    since = np.array(list(COMPLETENESS.values()))[np.digitize(mag, list(COMPLETENESS)) - 1]
    listed = (year < END) & ((year >= since) | (random.random(len(mag)) < 0.15))
    order = np.flatnonzero(listed)[np.argsort(year[listed])]
    lat = centre[1] + xy[:, 1] / KM_PER_DEGREE
    lon = centre[0] + xy[:, 0] / KM_PER_DEGREE / np.cos(np.radians(centre[1]))
    columns = {"year": year, "lon": (lon + 180) % 360 - 180, "lat": lat, "mag": mag}
    return {key: column[order] for key, column in columns.items()}, order < count


def section(events, **changes):
    return {
        "events": {"mag_type": ["mw"]} | events,
        "completeness": COMPLETENESS,
        "until_year": END,
        "smoothing": {"type": "uniform"},
        "spacing_km": 100,
        "max_mag": MAX_MAG,
        "depths": {"depth_km": 8},
        "mechanisms": {"rake": 0, "dip": 90},
        "bottom_km": 15,
    } | changes
