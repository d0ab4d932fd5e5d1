"""Seeded random sources near a site at lon 0, lat 0, and a plain search of all their earthquakes.

The search shares no code with the product's. Zones and straight faults have their own geometry
here. Bent faults and interfaces take every rupture that the hazard engine lays out for them.
"""

import math

import numpy as np
import shapely

from damquake.geometry.distances import COLUMNS
from damquake.gmm.scenarios import Scenarios
from damquake.model.sources.geometry import ruptures_of, surface_of
from damquake.study import Study
from damquake_services.contracts.ground_motion import EvaluateRequest
from damquake_services.local import LocalServices

KM = 180 / math.pi / 6371
IMTS = ("PGA", "SA(0.2)", "SA(1.0)", "SA(3.0)")
KINDS = ("area", "fault", "grid", "bent", "area", "fault", "point", "slab", "bent", "interface")
WITH_HANGING_WALL = {"ASK14", "CB14", "CY14", "AS08", "CB08", "CY08"}
CRUSTAL = [
    ["ASK14", "BSSA14", "CB14", "CY14"],
    ["ASK14", "BSSA14", "CB14", "CY14"],
    ["ASK14"],
    ["CB14"],
    ["CY14", "BSSA14"],
    ["AS08", "BA08", "CB08", "CY08"],
]
SLAB = [["BCHydro16-slab", "Zhao06-slab"], ["Youngs97-slab"], ["AB03-slab"]]
INTERFACE = [["BCHydro16-interface", "Zhao06-interface"], ["Youngs97-interface"], CRUSTAL[0]]


def degrees(points_km):
    return (np.asarray(points_km) * KM).tolist()


def heading(azimuth):
    return np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])


def random_zone(kind, random):
    size_km = random.uniform(8, 60)
    centre = heading(random.uniform(0, 360)) * size_km * random.uniform(0, 2.2)
    top, bottom = (35, 100) if kind == "slab" else (0, random.uniform(12, 25))
    source = {
        "type": "area" if kind == "slab" else kind,
        "top_km": top,
        "bottom_km": bottom,
        "depths": [{"depth_km": km, "share": 0.5} for km in random.uniform(top + 1, bottom - 1, 2)],
        "depths_are": random.choice(["hypocentres", "hypocentres", "rupture_tops"]),
        "mechanisms": {
            "rake": random.choice([0, 90, -90]),
            "dip": random.choice([90, *random.uniform(20, 75, 3)]),
            "strike": random.uniform(0, 360) if random.random() < 0.55 else None,
        },
        "ruptures": {"scaling": "point" if random.random() < 0.1 else "PEER"},
    }
    if kind == "point":
        return source | dict(zip(("lon", "lat"), degrees(centre / 2), strict=True))
    if kind == "grid":
        nodes = centre + random.uniform(-size_km, size_km, (random.choice([6, 40, 400]), 2))
        lon, lat = degrees(nodes.T)
        return source | {"points": {"lon": lon, "lat": lat, "weight": [1] * len(lon)}}
    count = random.integers(4, 10)
    azimuths = (np.arange(count) + random.uniform(0, 0.8, count)) * 360 / count
    corners = centre + (heading(azimuths) * size_km * random.uniform(0.25, 1, count)).T
    return source | {"border": degrees(corners)}


def random_surface(kind, random):
    strike, count = random.uniform(0, 360), 1 if kind == "fault" else random.integers(2, 6)
    bends = random.uniform(-40, 40, count) * (kind != "fault") * (0.3 if kind == "interface" else 1)
    length_km = random.uniform(150, 400) if kind == "interface" else random.uniform(20, 130)
    trace = np.vstack([[0, 0], np.cumsum(heading(strike + bends).T * length_km / count, axis=0)])
    trace -= heading(strike) * length_km * random.uniform(-0.2, 1.2)
    common = {"rake": random.choice([0, 90, -90]), "ruptures": {"scaling": "PEER"}}
    if kind == "interface":
        trace -= heading(strike + 90) * random.uniform(-20, 200)
        bottom = trace + heading(strike + 90) * random.uniform(80, 150)
        return common | {
            "type": "interface",
            "top_edge": [[*point, 5] for point in degrees(trace)],
            "bottom_edge": [[*point, random.uniform(35, 55)] for point in degrees(bottom)],
        }
    trace -= heading(strike + 90) * random.choice(
        [random.uniform(-12, 25), random.uniform(-60, 70)]
    )
    return common | {
        "type": "fault",
        "trace": degrees(trace),
        "trace_at": "top",
        "dip": random.choice([90, *random.uniform(15, 75, 5)]),
        "dip_direction": "right",
        "top_km": random.choice([0, random.uniform(0, 5)]),
        "bottom_km": random.uniform(12, 25),
    }


def random_study(seed):
    random, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    is_zone = kind in ("area", "grid", "point", "slab")
    source = (random_zone if is_zone else random_surface)(kind, random)
    mag = random.uniform(*{"interface": (7, 8.4), "slab": (6.5, 7.8)}.get(kind, (5.6, 7.4)))
    choices = {"slab": SLAB, "interface": INTERFACE}.get(kind, CRUSTAL)
    gmms = choices[random.integers(len(choices))]
    stated = {"name": kind, "slip_rate_mm_yr": 0.55}
    if is_zone and random.random() < 0.3:
        stated["least_epicentral_km"] = random.uniform(3, 20)
    recurrence = {"type": "maximum_magnitude", "char_mag": mag}
    given = {
        "sites": {"lon": 0, "lat": 0, "vs30": random.choice([200, 400, 760, 1100])},
        "sources": [source | {"name": kind, "recurrence": recurrence}],
        "ground_motion": {"gmms": dict.fromkeys(gmms, 1 / len(gmms)), "max_distance_km": 1000},
        "deterministic": {"imts": IMTS, "earthquakes": {"sources": stated}},
    }
    return Study.model_validate(_plain(given))


def _plain(value):
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value


def peer_size_km(mag, most_width_km, most_length_km=math.inf):
    """PEER's tests: log10 of the area is M - 4, and the length is twice the width while it fits."""
    area = 10 ** (mag - 4)
    length = min(area / min(math.sqrt(area / 2), most_width_km), most_length_km)
    return length, min(area / length, most_width_km)


def seen_from_origin(middle_km, strike, dip, length_km, width_km, ztor_km):
    """Distances to rectangles whose top edges have their middles at [row, east or north]."""
    cosine, sine = math.cos(math.radians(dip)) * (dip < 90), math.sin(math.radians(dip))
    along, across = heading(strike).T, heading(strike + 90).T
    ahead, rx = (-middle_km * along).sum(axis=-1), (-middle_km * across).sum(axis=-1)
    ry0 = np.maximum(np.abs(ahead) - length_km / 2, 0)
    # The site in the rupture's own plane, and its distance from that plane.
    down, off = rx * cosine - ztor_km * sine, rx * sine + ztor_km * cosine
    return {
        "rrup_km": np.sqrt(off**2 + (down - np.clip(down, 0, width_km)) ** 2 + ry0**2),
        "rjb_km": np.hypot(rx - np.clip(rx, 0, width_km * cosine), ry0),
        "rx_km": rx,
        "ry0_km": ry0,
        "ztor_km": ztor_km,
        "dip": dip,
        "width_km": width_km,
    }


def epicentres_km(source, least_km):
    if source.type == "area":
        polygon = shapely.Polygon(np.array(source.border) / KM)
        radii = np.concatenate([[least_km + 1e-9], np.geomspace(0.3, 200, 130)])
        around = (radii[:, None, None] * heading(np.arange(0, 360, 2.0)).T).reshape(-1, 2)
        border = shapely.get_coordinates(shapely.segmentize(polygon.exterior, 0.1))
        places = np.vstack([around[shapely.contains_xy(polygon, *around.T)], border])
    else:
        points = getattr(source, "points", source)
        places = np.column_stack([points.lon, points.lat]) / KM
    return places[np.hypot(*places.T) >= least_km]


def zone_earthquakes(source, mag, least_km):
    (mechanism,), places = source.mechanisms, epicentres_km(source, least_km)
    if not len(places):
        return
    strikes, dip = np.full(len(places), mechanism.strike or 0.0), mechanism.dip
    if mechanism.strike is None:
        # Every strike is tried, so one epicentre stands for all that are equally far away.
        radii = np.hypot(*places.T)
        places = places[np.argsort(radii)]
        places = places[np.unique(np.round(np.log(np.sort(radii) + 5) / 0.02), True)[1]]
        places, strikes = np.repeat(places, 240, axis=0), np.tile(np.arange(240) * 1.5, len(places))
    sine, repi = math.sin(math.radians(dip)), np.hypot(*places.T)
    for depth in (hypocentre.depth_km for hypocentre in source.depths):
        is_top = source.depths_are == "rupture_tops"
        length, width = peer_size_km(
            mag, (source.bottom_km - (depth if is_top else source.top_km)) / sine
        )
        if source.ruptures.scaling == "point":
            length = width = 0.0
        height = width * sine
        if is_top:
            ztor, zhyp, middle = depth, depth + height / 2, places
        else:
            ztor, zhyp = (
                np.clip(depth - height / 2, source.top_km, source.bottom_km - height),
                depth,
            )
            middle = places - heading(strikes + 90).T * (zhyp - ztor) / math.tan(math.radians(dip))
        yield seen_from_origin(middle, strikes, dip, length, width, ztor) | {
            "zhyp_km": zhyp,
            "repi_km": repi,
            "rhyp_km": np.hypot(repi, zhyp),
            "rake": mechanism.rake,
        }


def straight_fault_earthquakes(source, mag):
    (start, end), dip = np.array(source.trace) / KM, source.dip
    sine, strike = math.sin(math.radians(dip)), math.degrees(math.atan2(*(end - start)))
    fault_km = math.dist(start, end), (source.bottom_km - source.top_km) / sine
    length, width = peer_size_km(mag, fault_km[1], fault_km[0])
    along, down = map(
        np.ravel,
        np.meshgrid(
            np.linspace(0, fault_km[0] - length, 120), np.linspace(0, fault_km[1] - width, 150)
        ),
    )
    middle = start + np.outer(along + length / 2, heading(strike))
    middle += np.outer(down * math.cos(math.radians(dip)), heading(strike + 90))
    ztor = source.top_km + down * sine
    yield seen_from_origin(middle, strike, dip, length, width, ztor) | {
        "zhyp_km": ztor + width * sine / 2,
        "rake": source.rake,
    }


def engine_earthquakes(source, mag):
    ruptures = ruptures_of(source, surface_of(source), np.array([mag]), refinement=3)
    for seen in ruptures.seen_from(0, 0, None):
        shapes = ("rake", "dip", "ztor_km", "zhyp_km", "width_km")
        yield dict(zip(COLUMNS, seen.distances_km.T, strict=True)) | {
            name: getattr(ruptures.shapes, name)[seen.shape] for name in shapes
        }


def strongest_motion(study):
    """[median, 84th or slip rate, measure]: the largest motion of any earthquake; 0 for none."""
    (source,), (stated,) = study.sources, study.deterministic.earthquakes.sources
    mag, gmms = source.recurrence[0].char_mag, study.ground_motion[0].gmms
    if source.type not in ("fault", "interface"):
        tables = zone_earthquakes(source, mag, stated.least_epicentral_km or 0)
    elif source.name == "fault":
        tables = straight_fault_earthquakes(source, mag)
    else:
        tables = engine_earthquakes(source, mag)
    service, soil = LocalServices().ground_motion, study.sites.sites().soil
    epsilons, largest = np.array([0, 1, math.log(0.55 / 0.3, 3)]), np.zeros((3, len(IMTS)))
    has_term = np.array([gmm.model in WITH_HANGING_WALL for gmm in gmms])
    for table in tables:
        columns = {name: np.atleast_1d(np.asarray(own, float)) for name, own in table.items()}
        scenarios = Scenarios(mag=np.array([mag]), **columns, **soil)
        motions = [service.evaluate(EvaluateRequest(gmm, IMTS, scenarios)).motion for gmm in gmms]
        hanging = (scenarios.dip < 90) & (scenarios.rx_km >= 0) & (scenarios.rjb_km <= 30)
        counts = has_term[:, None] | ~(hanging & has_term.any())
        ln_motion = sum(
            weight * (motion.ln_median[0] + epsilons[:, None, None] * motion.sigma[0])
            for weight, motion in zip(counts / counts.sum(axis=0), motions, strict=True)
        )
        largest = np.maximum(largest, np.exp(ln_motion.max(axis=-1)))
    return largest
