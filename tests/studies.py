"""Small studies, and ways to run them."""

import csv
import math
import subprocess
import sys
from collections import defaultdict

import numpy as np

from damquake.study import Study
from damquake_services import Client

KM_PER_DEGREE = math.radians(6371.0)


def place(east_km, north_km):
    """A point near the equator, where degrees are lengths."""
    return [east_km / KM_PER_DEGREE, north_km / KM_PER_DEGREE]


def site(east_km=10.0, north_km=0.0, **soil):
    lon, lat = place(east_km, north_km)
    return {"lon": lon, "lat": lat, "vs30": 760} | soil


def fault(name="Fault", **changes):
    """Fault 1 of PEER's tests: vertical, 25 by 12 km, slipping 2 mm a year."""
    return {
        "type": "fault",
        "name": name,
        "trace": [place(0, -12.5), place(0, 12.5)],
        "dip": 90,
        "bottom_km": 12,
        "rake": 0,
        "ruptures": {"scaling": "PEER"},
        "recurrence": {"type": "maximum_magnitude", "char_mag": 6.5, "slip_rate_mm_yr": 2},
    } | changes


def point(name="Point", **changes):
    return {
        "type": "point",
        "name": name,
        "lon": 0,
        "lat": 0,
        "bottom_km": 20,
        "depths": {"depth_km": 8},
        "mechanisms": {"rake": 0, "dip": 90, "strike": 0},
        "ruptures": {"scaling": "point"},
        "recurrence": {"type": "maximum_magnitude", "char_mag": 6, "annual_rate": 0.01},
    } | changes


def content(*sources, gmms="Sadigh97", sites=None, **hazard):
    return {
        "sites": sites or site(),
        "sources": list(sources),
        "ground_motion": {"gmms": gmms},
        "hazard": {"imts": ["PGA"], "return_periods_yr": []} | hazard,
    }


def run(given):
    return Client().run(Study.model_validate(given))


def curves(*sources, **settings):
    """The first measure's curves."""
    return run(content(*sources, **settings)).hazard.measures[0]


def sadigh_rock_pga(mag, rrup_km):
    """ln median and sigma for strike slip up to M 6.5: Sadigh et al. (1997), tables 2 and 3."""
    ln_median = -0.624 + mag - 2.1 * np.log(rrup_km + np.exp(1.29649 + 0.25 * mag))
    return ln_median, 1.39 - 0.14 * mag


def damquake(*arguments, **options):
    command = [sys.executable, "-m", "damquake_services", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def read_curves(path):
    """Levels and rates from a hazard_curves.csv, by position, measure and statistic."""
    points = defaultdict(list)
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            key = (
                round(float(row["lon"]), 3),
                round(float(row["lat"]), 3),
                row["imt"],
                row["statistic"],
            )
            points[key].append((float(row["level"]), float(row["annual_rate"])))
    return {key: np.array(sorted(curve)).T for key, curve in points.items()}


def _level(levels, rates, rate):
    for index in np.flatnonzero((rates[:-1] >= rate) & (rate > rates[1:]) & (rates[1:] > 0)):
        pair = [index + 1, index]
        return math.exp(np.interp(math.log(rate), np.log(rates[pair]), np.log(levels[pair])))
    return math.inf


def ground_motion_errors(actual, expected):
    """Relative differences in level at rates of 1e-2 to 1e-5, where one is expected."""
    errors = [
        abs(_level(*actual[key], rate) / wanted - 1)
        for key, curve in expected.items()
        for rate in (1e-2, 1 / 475, 1 / 2475, 1e-4, 1e-5)
        if math.isfinite(wanted := _level(*curve, rate))
    ]
    assert errors
    return np.array(errors)
