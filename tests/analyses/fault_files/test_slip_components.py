"""The slip rate on a fault's plane from its published components, by trigonometry."""

import json
import math

import pytest

from tests.analyses.fault_files.test_fault_files import NORMAL, feature, run_file, slip_rates


@pytest.mark.parametrize(
    ("properties", "expected_mm_yr"),
    [
        (NORMAL | {"dip_slip_rate": "(4,,)", "strike_slip_rate": "(3,,)"}, 5),
        # Of oblique slip, sin 60 is down dip, and half of that is vertical.
        ({"rate-type": "VERTICAL_SLIP", "rate": 1, "dip": 30, "rake": -60}, 4 / math.sqrt(3)),
    ],
)
def test_oblique_slip_is_the_length_of_its_vector(tmp_path, properties, expected_mm_yr):
    path = tmp_path / "faults.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature(**properties)]}))
    assert list(slip_rates(run_file(path))) == pytest.approx([expected_mm_yr], rel=1e-3)
