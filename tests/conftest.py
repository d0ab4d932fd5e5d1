import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.browser import browser  # noqa: F401
from tests.required_references import pytest_make_collect_report, pytest_runtest_makereport  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of other programs' inputs and results, which the repository does not hold."""
    folder = os.environ.get("DAMQUAKE_REFERENCE")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set DAMQUAKE_REFERENCE to the folder of reference data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def openquake_python():
    """The Python of an environment with OpenQuake, such as `make openquake` builds."""
    if not (python := os.environ.get("DAMQUAKE_OPENQUAKE_PYTHON")):
        pytest.skip("set DAMQUAKE_OPENQUAKE_PYTHON to a Python that has openquake.engine")
    return str(Path(python).absolute())


def pytest_configure(config):
    # A user gets the rest of the report when one chapter fails; a test must fail.
    config.addinivalue_line("filterwarnings", "error:The report lacks")


@pytest.fixture(scope="session", autouse=True)
def _own_model_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DAMQUAKE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
