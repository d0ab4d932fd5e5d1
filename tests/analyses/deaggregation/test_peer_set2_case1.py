"""PEER report 2018/03, Set 2 case 1, against the output of HAZ."""

import numpy as np
import pytest

from damquake.geometry.sphere import LocalPlane
from damquake.study import Study
from damquake_services import Client

PLANE = LocalPlane.around([-65.0], [0.0])
SCALING = {"scaling": "PEER", "aspect_ratio": 2, "spacing_km": 0.5}


def places(east_km, north_km):
    return np.column_stack(PLANE.unproject(np.column_stack([east_km, north_km]))).tolist()


def fault(name, length_km, north_km, char_mag, slip_rate_mm_yr):
    return {
        "type": "fault",
        "name": name,
        "trace": places([-length_km / 2, length_km / 2], [north_km] * 2),
        "dip": 90,
        "bottom_km": 12,
        "rake": 0,
        "ruptures": SCALING,
        "recurrence": {
            "type": "characteristic",
            "b": 0.9,
            "char_mag": char_mag,
            "slip_rate_mm_yr": slip_rate_mm_yr,
        },
    }


def case_study(levels):
    angles = np.radians(np.arange(0, 360, 4))
    area = {
        "type": "area",
        "name": "Area",
        "border": places(100 * np.sin(angles), 100 * np.cos(angles)),
        "depths": [{"depth_km": km, "share": 1 / 6} for km in range(5, 11)],
        "bottom_km": 12,
        "mechanisms": {"rake": 0, "dip": 90},
        "ruptures": {"scaling": "point"},
        "recurrence": {"type": "exponential", "b": 0.9, "max_mag": 6.5, "annual_rate": 0.0395},
    }
    bins = {"mag_width": 0.1, "distance_edges_km": [0, 20, 40, 60, 80, 100]}
    return Study.model_validate(
        {
            "sites": {"lon": -65, "lat": 0, "vs30": 760},
            "sources": [area, fault("B", 85, 50, 6.75, 2), fault("C", 50, -25, 6.5, 1)],
            "ground_motion": {"gmms": "Sadigh97"},
            "hazard": {"imts": "PGA"},
            "deaggregation": {"levels": {"PGA": levels}, "bins": bins},
        }
    )


def numbers_after(label, lines):
    line = next(line for line in lines if line.strip().startswith(label))
    return np.array(line.split()[-18:], float)


def test_means_and_bins_match_haz(reference):
    folder = reference / "peer-verification" / "haz-set2-case1"
    lines = (folder / "Set2Test1_Site1.out4").read_text().splitlines()
    levels = numbers_after("AMP:", lines)
    cases = Client().run(case_study(levels.tolist())).deaggregation.cases
    means = np.array([[c.mean.mag, c.mean.distance_km, c.mean.eps_threshold] for c in cases]).T
    mag, km, epsilon = (numbers_after(label, lines) for label in ("M_bar", "D_bar", "Eps_bar"))
    rates = numbers_after("Wt_Total", (folder / "Set2Test1_Site1.out3").read_text().splitlines())

    rows = np.array([row for line in lines if len(row := line.split()) == 24], float)
    rows = rows[(rows[:, 0] > -5) | (rows[:, 1] < 5)]  # Not the sums over epsilon.
    worst_bin = 0.0
    for column, case in enumerate(cases, 6):
        bins, assigned = case.bins, 0.0
        for row in rows:
            own = np.isclose(bins.mag_min, row[2]) & (bins.dist_min_km == row[4])
            own &= bins.eps_min == (row[0] if row[0] > -5 else -np.inf)
            worst_bin = max(worst_bin, abs(bins.fraction[own].sum() - row[column]))
            assigned += bins.fraction[own].sum()
        assert assigned == pytest.approx(1)

    errors = {
        "mean M": np.abs(means[0] - mag).max(),
        "mean R, relative": np.abs(means[1] / km - 1).max(),
        "mean epsilon": np.abs(means[2] - epsilon).max(),
        "rate, relative": np.abs([c.annual_rate for c in cases] / rates - 1).max(),
        "fraction of a bin": worst_bin,
    }
    print({name: round(float(error), 4) for name, error in errors.items()})
    assert np.all(np.array(list(errors.values())) <= [0.006, 0.005, 0.006, 0.0007, 0.01]), errors
