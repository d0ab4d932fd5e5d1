"""Studies for the tests of the services, and the comparison of their results."""

import dataclasses

import numpy as np
from ruamel.yaml import YAML

from damquake.model.sources.packed_model import ModelFacts, digest_of, pack
from damquake.study import Study

FAULT = {
    "type": "fault",
    "name": "Ridge",
    "trace": [[-122.37, 38], [-122.15, 37.75], [-121.81, 37.45]],
    "dip": {60: 0.5, 80: 0.5},
    "dip_direction": "NE",
    "bottom_km": 12,
    "rake": 180,
    "probability_active": 0.8,
    "recurrence": {
        "type": {"characteristic": 0.7, "maximum_magnitude": 0.3},
        "b": 0.9,
        "char_mag": 6.9,
        "slip_rate_mm_yr": {7: 0.2, 9: 0.6, 11: 0.2},
    },
}
AREA = {
    "type": "area",
    "name": "Background",
    "border": [[-123, 37], [-121, 37], [-121, 39], [-123, 39]],
    "spacing_km": 10,
    "bottom_km": 15,
    "depths": {"depth_km": 8},
    "mechanisms": {"rake": 0, "dip": 90, "strike": 30},
    "recurrence": {"type": "exponential", "b": 0.9, "max_mag": 6.5, "annual_rate": 0.05},
}


def study_data(site_count=1, **changes):
    sites = [
        {"name": f"Dam {n}", "lon": -122.1 + n % 10 / 50, "lat": 37.78 - n // 10 / 50, "vs30": 760}
        for n in range(site_count)
    ]
    return {
        "title": "Ridge Dam",
        "sites": sites,
        "sources": [FAULT, AREA],
        "ground_motion": {"gmms": "Sadigh97"},
        "hazard": {"imts": ["PGA"]},
    } | changes


def study(site_count=1, **changes):
    return Study.model_validate(study_data(site_count, **changes))


def assert_same(found, expected, place="results"):
    """Equal to the last bit, in every field."""
    if isinstance(expected, np.ndarray):
        np.testing.assert_array_equal(found, expected, err_msg=place, strict=True)
    elif dataclasses.is_dataclass(expected):
        assert type(found) is type(expected), place
        for field in dataclasses.fields(expected):
            name = field.name
            assert_same(getattr(found, name), getattr(expected, name), f"{place}.{name}")
    elif isinstance(expected, dict):
        assert_same(tuple(found.items()), tuple(expected.items()), place)
    elif isinstance(expected, tuple):
        assert len(found) == len(expected), place
        for index, pair in enumerate(zip(found, expected, strict=True)):
            assert_same(*pair, f"{place}[{index}]")
    else:
        assert found == expected or (found != found and expected != expected), place


def drill_study(site_count, held=None, failing=None, model="Drill"):
    """For the GMM in plug_in/, which waits at the site `held` and fails at the site `failing`."""
    data = study_data(site_count, ground_motion={"gmms": model})
    for site, vs30 in ((held, 555), (failing, 666)):
        if site is not None:
            data["sites"][site]["vs30"] = vs30
    return Study.model_validate(data)


def write_study(folder, data=None):
    path = folder / "study.yaml"
    YAML(typ="safe").dump(study_data() if data is None else data, path)
    return path


def packed(title):
    published = study(sources=[FAULT | {"dip": 60}])
    facts = ModelFacts(title=title, regions=published.ground_motion, truncation="none")
    return pack(facts, published.sources)


def on_model(content):
    return study(sources=[], ground_motion=[], national_model={"digest": digest_of(content)})
