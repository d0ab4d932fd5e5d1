"""Small studies whose answers have closed forms."""

import math

import numpy as np
from scipy.stats import norm

from damquake.study import Study
from damquake.writing.files import result_files
from damquake_services.client import Client

DEPTH_KM = 10.0


def point_source(name="Point", lon=-122.0, lat=38.0, annual_rate=0.02, mag=6.0):
    return {
        "type": "point",
        "name": name,
        "lon": lon,
        "lat": lat,
        "bottom_km": 20,
        "depths": {"depth_km": DEPTH_KM},
        "mechanisms": {"rake": 0, "dip": 90},
        "ruptures": {"scaling": "point"},
        "recurrence": {"type": "tabulated", "mags": [mag], "annual_rate": annual_rate},
    }


def fault(name="Fault", lon=-122.0, lat=38.0, **more):
    return {
        "type": "fault",
        "name": name,
        "trace": [[lon, lat - 0.1], [lon, lat + 0.1]],
        "dip": 45,
        "dip_direction": "E",
        "bottom_km": 12,
        "rake": 90,
        "recurrence": {"type": "maximum_magnitude", "char_mag": 6.5, "annual_rate": 0.01},
    } | more


def sadigh_pga_g(epicentral_km, epsilon):
    """Sadigh and others (1997), Tables 2 and 3: rock, strike slip, M 6."""
    rrup_km = np.hypot(epicentral_km, DEPTH_KM)
    ln_median = -0.624 + 6.0 - 2.1 * np.log(rrup_km + math.exp(1.29649 + 0.25 * 6.0))
    return np.exp(ln_median + epsilon * (1.39 - 0.14 * 6.0))


def epsilon_at(return_period_yr, annual_rate=0.02):
    return norm.isf(1 / (return_period_yr * annual_rate))


def study(**parts):
    usual = {
        "sites": {"name": "Dam", "lon": -122.1, "lat": 38.0, "vs30": 760},
        "sources": [point_source()],
        "ground_motion": {"gmms": "Sadigh97"},
        "hazard": {"imts": ["PGA"]},
    }
    return Study.model_validate({k: v for k, v in (usual | parts).items() if v is not None})


def run(**parts):
    return Client().run(study(**parts))


def files_of(results, report=False):
    return {name: text.decode() for name, text in result_files(results, {}, report=report).items()}
