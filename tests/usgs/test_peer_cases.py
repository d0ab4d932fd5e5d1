import numpy as np
import pytest

from tests.usgs.peer_cases import CASES, has_zero_sigma, misfits


@pytest.mark.verification
@pytest.mark.parametrize("case", CASES)
def test_within_three_percent_of_nshmp_haz_or_haz(reference, case, tmp_path):
    folder = reference / "peer-verification"
    passed = np.mean(misfits(folder, case, tmp_path) <= 0.03)
    assert passed >= (0.95 if has_zero_sigma(folder, case) else 1.0)
