"""Seeded studies with every kind of source, near the site and far from it."""

import numpy as np

from tests.studies import place, site

CRUSTAL = ("ASK14", "BSSA14", "CB14", "CY14", "I14")
SUBDUCTION = ("BCHydro16-interface", "Zhao06-interface")


def _offset(random):
    distance_km, turn = np.exp(random.uniform(0, np.log(200))), random.uniform(0, 2 * np.pi)
    return distance_km * np.array([np.sin(turn), np.cos(turn)])


def _recurrence(random):
    rate = {"annual_rate": 10 ** random.uniform(-3, -0.5), "mag_step": 0.2}
    if random.random() < 0.5:
        return {"type": "characteristic", "b": 0.9, "char_mag": random.uniform(6.2, 7.5)} | rate
    return {
        "type": "exponential",
        "b": random.uniform(0.7, 1.1),
        "max_mag": random.uniform(6, 7.6),
    } | rate


def _fault(random):
    headings = random.uniform(0, 2 * np.pi) + np.cumsum(
        random.uniform(-0.6, 0.6, random.integers(1, 5))
    )
    steps = random.uniform(8, 30, (len(headings), 1)) * np.column_stack(
        [np.sin(headings), np.cos(headings)]
    )
    trace = np.vstack([[0, 0], np.cumsum(steps, axis=0)])
    return {
        "type": "fault",
        "trace": [place(*point_km) for point_km in trace - trace.mean(axis=0) + _offset(random)],
        "dip": random.choice([90, random.uniform(20, 80), random.uniform(30, 60)]),
        "dip_direction": "right",
        "trace_at": "top",
        "top_km": random.choice([0, random.uniform(0, 6)]),
        "bottom_km": random.uniform(11, 20),
        "rake": random.choice([0, 90, -90]),
        "recurrence": _recurrence(random),
    }


def _distributed(random):
    return {
        "bottom_km": 20,
        "depths": [{"depth_km": random.uniform(2, 18), "share": 0.5} for _ in range(2)],
        "mechanisms": {
            "rake": random.choice([0, 90, -90]),
            "dip": random.choice([90, random.uniform(25, 70)]),
            "strike": random.uniform(0, 360) if random.random() < 0.7 else None,
        },
        "recurrence": _recurrence(random),
    }


def _area(random):
    turns = np.arange(5) * 2 * np.pi / 5 + random.uniform(0, 1, 5)
    corners = random.uniform(20, 70, (5, 1)) * np.column_stack([np.sin(turns), np.cos(turns)])
    border = [place(*corner_km) for corner_km in corners + _offset(random)]
    fields = _distributed(random)
    spacing_km = 8 if fields["mechanisms"]["strike"] is None else 2
    return fields | {"type": "area", "border": border, "spacing_km": spacing_km}


def _grid(random):
    """Rates that vary a hundred thousand times from node to node."""
    lon, lat = np.array(
        [place(*point_km) for point_km in random.uniform(-100, 100, (150, 2)) + _offset(random)]
    ).T
    points = {"lon": lon, "lat": lat, "weight": 10 ** random.uniform(-5, 0, len(lon))}
    return _distributed(random) | {"type": "grid", "points": points}


def _interface(random):
    west = -random.uniform(40, 250)
    return {
        "type": "interface",
        "region": "interface",
        "top_edge": [
            [*place(west + bulge, north), 6] for bulge, north in ((0, -300), (-30, 0), (10, 250))
        ],
        "bottom_edge": [[*place(west + 120, north), 35] for north in (-300, 250)],
        "ruptures": {"scaling": "Strasser10-interface", "spacing_km": 10},
        "recurrence": {
            "type": "exponential",
            "b": 0.8,
            "min_mag": 7.4,
            "max_mag": 9,
            "mag_step": 0.2,
            "annual_rate": 0.005,
        },
    }


def random_study(seed, site_count=3, **hazard):
    random = np.random.default_rng(seed)
    makers = random.choice(
        [_fault, _fault, _fault, _area, _area, _grid, _interface], random.integers(1, 4)
    )
    gmms = random.choice(CRUSTAL, random.integers(1, 4), replace=False).tolist()
    vs30 = random.choice([270, 450, 760, 1100])
    places_km = [(0, 0), *np.random.default_rng(seed).uniform(-80, 80, (site_count - 1, 2))]
    return {
        "sites": [site(*place_km, name=str(n), vs30=vs30) for n, place_km in enumerate(places_km)],
        "sources": [make(random) | {"name": str(number)} for number, make in enumerate(makers)],
        "ground_motion": [
            {"gmms": dict.fromkeys(gmms, 1 / len(gmms))},
            {"region": "interface", "gmms": dict.fromkeys(SUBDUCTION, 0.5)},
        ],
        "hazard": {
            "imts": ["PGA", "SA(0.2)", "SA(2.0)"],
            "return_periods_yr": [],
            "max_distance_km": 300,
        }
        | hazard,
    }
