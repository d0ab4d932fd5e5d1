"""The rakes at which the V/H ratio of Gülerce and Abrahamson (2011) changes its style."""

import numpy as np
import pytest

from damquake.gmm import registry
from damquake.gmm.vertical import VerticalRatio
from tests.gmm.calls import scenarios_of


@pytest.mark.parametrize(
    ("pure_rake", "rakes"), [(90, (31, 149)), (-90, (-119, -61)), (0, (29, 151, -121, -59))]
)
def test_reverse_is_within_60_degrees_of_pure_and_normal_within_30(pure_rake, rakes):
    # On rock this stiff the ratio does not depend on the horizontal model's own styles.
    scenarios = scenarios_of(mag=7, rrup_km=10, rjb_km=10, vs30=1500, rake=[pure_rake, *rakes])
    model = VerticalRatio(registry.find("BSSA14")())
    ln_ratio = model.evaluate(scenarios, model.declaration.imts).ln_median[0]
    assert np.ptp(ln_ratio, axis=1) == pytest.approx(0)
