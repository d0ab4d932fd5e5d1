import pytest

from tests.formats.usgs.peer_cases import CASES, misfits

# Just above the figures of docs/verification.md. PEER's own criterion is 3%.
LIMITS_PERCENT = dict.fromkeys(CASES, 0.01) | {
    "Set1-Case8a": 0.09,
    "Set1-Case8b": 0.02,
    "Set1-Case8c": 0.03,
    "Set1-Case10": 0.33,
    "Set1-Case11": 0.08,
    "Set2-Case2a": 0.05,
    "Set2-Case2b": 0.14,
    "Set2-Case2c": 0.07,
    "Set2-Case2d": 0.06,
    "Set2-Case4b": 0.43,
}


@pytest.mark.verification
@pytest.mark.parametrize("case", CASES)
def test_between_nshmp_haz_and_haz_or_close_to_one(reference, case, tmp_path):
    found = misfits(reference / "peer-verification", case, tmp_path)
    assert 100 * found.max() <= LIMITS_PERCENT[case]
