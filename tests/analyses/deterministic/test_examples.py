"""The examples, run whole, against what their sources print."""

import numpy as np
import pytest
from ruamel.yaml import YAML

from damquake_services import Client
from tests.paths import ROOT


def example(name):
    return YAML(typ="safe").load(ROOT / "examples" / f"{name}.yaml")


def run(name):
    return Client().run(ROOT / "examples" / f"{name}.yaml")


def case_of(results, imt):
    return next(
        c for c in results.deaggregation.cases if (c.imt, c.return_period_yr) == (imt, 2000)
    )


def test_the_lectures_problem():
    found = run("lecture-deterministic").deterministic
    spectra = found.spectra
    assert spectra.source == ("S1", "S2", "S3", "S4")
    np.testing.assert_allclose(
        spectra.scenarios.repi_km, [80.9, 43.012, 36.055, 57.008], atol=0.005
    )
    np.testing.assert_allclose(spectra.scenarios.rhyp_km, [86.29, 52.44, 37.42, 57.88], atol=0.01)
    np.testing.assert_allclose(spectra.motion[:, 0, 0], [0.1365, 0.0340, 0.0306, 0.0884], atol=6e-5)
    assert spectra.source[found.controlling[0, 0, found.percentile_index, 0]] == "S1"


def test_east_bay_is_controlled_as_in_r20():
    results = run("east-bay")
    for case in results.deaggregation.cases:
        assert case.annual_rate * case.return_period_yr == pytest.approx(1, abs=1e-3)
    for imt in ("PGA", "SA(1.0)"):
        mode = case_of(results, imt).modal_bin
        assert (mode.mag_min, mode.mag_max, mode.dist_min_km, mode.dist_max_km) == (6.5, 7, 0, 5)
    spectra = results.deterministic.spectra
    (row,) = np.unique(results.deterministic.controlling[0, 0])
    assert (spectra.source[row], spectra.rupture[row]) == ("Hayward-Rodgers Creek", "HS+HN+RC")
    assert spectra.scenarios.mag[row] == pytest.approx(7.25, abs=0.01)
    assert spectra.scenarios.rrup_km[row] == pytest.approx(3.5, abs=0.1)


def test_the_pacific_northwest_is_controlled_as_in_r20():
    results = run("pacific-northwest")
    assert case_of(results, "PGA").sources[0].source.endswith("deep")
    long = case_of(results, "SA(2.0)")
    assert (long.modal_bin.share.source, long.modal_bin.mag_min, long.modal_bin.dist_min_km) == (
        "Cascadia",
        8.5,
        50,
    )
    assert len(long.modes) > 1
    assert any("0.999" in warning for warning in results.warnings)
