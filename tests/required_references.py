"""With DAMQUAKE_REQUIRE_REFERENCES=1, a test that would skip for want of another program fails."""

import os

import pytest

SETTINGS = ("DAMQUAKE_REFERENCE", "DAMQUAKE_OPENQUAKE_PYTHON")


def _failed_if_required(report):
    required = os.environ.get("DAMQUAKE_REQUIRE_REFERENCES", "0") not in ("", "0")
    if required and report.skipped and not hasattr(report, "wasxfail"):
        *_, reason = report.longrepr
        if any(setting in reason for setting in SETTINGS):
            report.outcome = "failed"
            report.longrepr = f"DAMQUAKE_REQUIRE_REFERENCES allows no such skip. {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _failed_if_required((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _failed_if_required((yield))
