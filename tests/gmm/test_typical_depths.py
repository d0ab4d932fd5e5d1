"""The depth to a shear-wave velocity of 1 km/s that a GMM takes where none is given."""

import math

import numpy as np
import pytest

from damquake.gmm.basin import z1_as08_km


def test_each_branch_of_abrahamson_and_silvas_equation_17():
    ln_m = [6.745, 6.745 - 1.35 * math.log(490 / 180), 5.394 - 4.48 * math.log(760 / 500)]
    assert z1_as08_km(np.array([150.0, 490.0, 760.0])) == pytest.approx(np.exp(ln_m) / 1000)
