import os
import subprocess
import sys

import pytest

from tests.paths import ROOT
from tests.required_references import SETTINGS

TESTS = """
import pytest
from tests.gmm.openquake_peer import evaluate

def test_needs_the_folder(reference): ...
def test_needs_an_engine(openquake_python): ...
def test_needs_a_gmm(): evaluate([])

@pytest.mark.skip(reason="set DAMQUAKE_REFERENCE")
def test_is_marked(): ...

def test_skips_for_another_reason(): pytest.skip("only Linux forks")
"""


@pytest.mark.parametrize(
    ("switch", "status", "counts"),
    [("", 0, "5 skipped"), ("1", 1, "1 failed, 1 skipped, 3 errors")],
)
def test_a_skip_for_want_of_a_reference_fails_only_with_the_switch(
    tmp_path, switch, status, counts
):
    (tmp_path / "test_skips.py").write_text(TESTS)
    without = {name: value for name, value in os.environ.items() if name not in SETTINGS}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "tests.conftest", tmp_path],
        cwd=ROOT,
        env=without | {"DAMQUAKE_REQUIRE_REFERENCES": switch},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == status, done.stdout
    assert done.stdout.splitlines()[-1].startswith(counts)
