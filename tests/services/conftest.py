import pytest

from tests.services.fleet import FOR_HAZARD, Fleet


@pytest.fixture(scope="session")
def fleet(tmp_path_factory):
    """All six services with tokens and low limits, for the tests that harm no process."""
    limits = {"max_study_mb": 8, "max_sites": 2000, "max_queued_jobs": 6, "running_jobs": 2}
    with Fleet(tmp_path_factory.mktemp("fleet"), max_attempts=3, **limits) as fleet:
        yield fleet.start(*FOR_HAZARD, "hazard", "risk")
