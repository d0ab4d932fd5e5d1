"""The limit on a whole study's ruptures."""

import pytest

from damquake.model.sources import building as source_model
from damquake.schema.limits import LimitError
from damquake.study import Study
from tests.studies import content, fault, place, point


def faults(count, spacing_km):
    """An M 6 rupture of 10 by 10 km has 15 km of room along this fault, and 2 km down it."""
    recurrence = {"type": "maximum_magnitude", "char_mag": 6, "annual_rate": 0.01}
    rules = {"scaling": "PEER", "aspect_ratio": 1, "spacing_km": spacing_km}
    return [fault(f"F{n}", recurrence=recurrence, ruptures=rules) for n in range(count)]


def build(sources, refinement=1):
    return source_model.build_source_model(Study(**content(*sources)).sources, refinement)


@pytest.fixture(autouse=True)
def _nothing_is_built(monkeypatch):
    monkeypatch.setattr(source_model, "ruptures_of", lambda *_: pytest.fail("it was built"))


def test_faults_that_are_each_small_are_refused_together():
    # 15 / 0.011 and 2 / 0.011 places, rounded up, are 1364 by 182; 403 such faults pass the limit.
    told = r"at least 100,043,944 ruptures, and the limit is 100,000,000.*'F0' \(248,248\)"
    with pytest.raises(LimitError, match=told) as raised:
        build(faults(500, 0.011))
    assert raised.value.problems[0].key == "sources"


def test_refinement_and_alternatives_of_geometry_count():
    with pytest.raises(LimitError, match=r"'F0' \(496,496\)"):
        build([fault | {"rake": {0: 0.5, 180: 0.5}} for fault in faults(250, 0.022)], refinement=2)


def test_an_area_counts_its_epicentres():
    area = point("Zone", type="area", spacing_km=0.1)
    del area["lon"], area["lat"]
    area["border"] = [place(-150, -150), place(150, -150), place(150, 150), place(-150, 150)]
    with pytest.raises(LimitError, match=r"'Zone 0' \((9,00|8,99)\d,\d{3}\)"):
        build([area | {"name": f"Zone {n}"} for n in range(12)])
