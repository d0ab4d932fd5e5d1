"""Whole studies of two point sources and two GMMs given as formulas."""

import math

import numpy as np
import pytest
from pygmm.baker_jayaram_2008 import calc_correls

from damquake.errors import InputError
from damquake.study import Study, StudyResults
from damquake.writing.files import result_files
from damquake_services import Client
from damquake_services.gateway.steps import deaggregation, deterministic, hazard, scenario_spectra
from damquake_services.gateway.study_run import StudyRun
from damquake_services.local import LocalServices

PERIODS_S = np.array([0.2, 0.5, 1.0, 2.0])
IMTS = [f"SA({period})" for period in PERIODS_S]
SLOPES, SIGMAS = np.array([0.5, 0.9, 1.3, 1.6]), np.array([0.5, 0.55, 0.6, 0.7])
# Hypocentral distance, magnitude and annual rate.
SOURCES = {"Near": (10, 5.8, 0.01), "Far": (60, 7.9, 0.004)}
# Weight, constant, and factor on sigma.
GMMS = [(0.7, 1.5, 1.0), (0.3, 1.8, 1.3)]


def motion(km, mag, constant, factor):
    return constant - 2 * PERIODS_S + SLOPES * (mag - 6.5) - math.log(km), factor * SIGMAS


def study(section, **more):
    sources = [
        {
            "type": "point",
            "name": name,
            "lon": 0,
            "lat": math.degrees(math.sqrt(km**2 - 64) / 6371),
            "depths": {"depth_km": 8},
            "bottom_km": 20,
            "mechanisms": {"rake": 0, "dip": 90},
            "ruptures": {"scaling": "point"},
            "recurrence": {"type": "maximum_magnitude", "char_mag": mag, "annual_rate": rate},
        }
        for name, (km, mag, rate) in SOURCES.items()
    ]
    gmms = [
        {
            "model": f"Own{number}",
            "weight": weight,
            "formula": {
                "unit": "g",
                "logarithm": "ln",
                "log_median": "c + slope * (mag - 6.5) - ln(rrup_km)",
                "sigma": "s",
                "coefficients": {
                    imt: {"c": constant - 2 * period, "slope": slope, "s": factor * sigma}
                    for imt, period, slope, sigma in zip(
                        IMTS, PERIODS_S, SLOPES, SIGMAS, strict=True
                    )
                },
            },
        }
        for number, (weight, constant, factor) in enumerate(GMMS)
    ]
    given = {
        "sites": {"name": "Dam", "lon": 0, "lat": 0, "vs30": 760},
        "sources": sources,
        "ground_motion": {"gmms": gmms},
        "hazard": {"imts": IMTS, "return_periods_yr": 1000},
        "scenario_spectra": section,
    }
    return Study.model_validate(given | more)


def spectra(section):
    return Client().run(study(section)).scenario_spectra.spectra


def averaged(km, mag):
    motions = [motion(km, mag, constant, factor) for _, constant, factor in GMMS]
    return np.average(motions, axis=0, weights=[weight for weight, _, _ in GMMS])


def test_every_spectrum_touches_the_uhs_and_the_design_spectra_cover_it():
    results = Client().run(study({"periods_s": [0.2, 2], "return_periods_yr": 1000}))
    uhs_g = results.uhs.sa_g[0, 0, 0]
    short, long = results.scenario_spectra.spectra
    for spectrum, at in ((short, 0), (long, 3)):
        for sa_g in (
            spectrum.cms_g,
            spectrum.scaled_median_g,
            spectrum.exact_cms_g,
            spectrum.design_g,
        ):
            assert sa_g[at] == pytest.approx(uhs_g[at], rel=1e-12)
        assert spectrum.exact_sigma[at] == spectrum.cms_sigma[at] == 0
    assert np.all(np.maximum(short.design_g, long.design_g) >= uhs_g * (1 - 1e-12))
    targets = [target for target in results.targets if target.kind != "uhs"]
    assert len({target.name for target in targets}) == 8
    assert all(
        target.mag and target.rrup_km and target.return_period_yr == 1000 for target in targets
    )
    files = result_files(results, {})
    assert files["scenario_spectra.csv"].count(b"\n") == 9
    assert b"Chapter missing" not in files["report.html"]


def test_each_period_gets_its_own_controlling_earthquake():
    short, long = spectra({"periods_s": [0.2, 2]})
    assert (short.source, long.source) == ("Near", "Far")
    ln_median, sigma = averaged(60, 7.9)
    epsilon = (math.log(long.uhs_g[3]) - ln_median[3]) / sigma[3]
    expected_g = np.exp(ln_median + calc_correls(PERIODS_S, 2.0) * epsilon * sigma)
    np.testing.assert_allclose(long.cms_g, expected_g, rtol=1e-3)
    shape = np.exp(ln_median - ln_median[3])
    np.testing.assert_allclose(long.scaled_median_g, long.uhs_g[3] * shape, rtol=1e-3)


def test_a_given_scenario_or_source_is_used():
    scenarios = [{"period_s": 0.2, "source": "Far"}, {"period_s": 1, "mag": 6, "rrup_km": 12}]
    on_source, given = spectra({"scenarios": scenarios})
    assert on_source.earthquake.mag == pytest.approx(7.9)
    np.testing.assert_allclose(given.median_g, np.exp(averaged(12, 6)[0]), rtol=1e-9)


@pytest.mark.parametrize("mag", [7.9, 8.3])
def test_a_scenario_beyond_a_gmms_range_is_told(mag):
    """BA08 holds up to M 8; the model's own M 7.9 is like both scenarios."""
    section = {"scenarios": {"period_s": 1, "mag": mag, "rrup_km": 60}}
    warnings = Client().run(study(section, ground_motion={"gmms": "BA08"})).warnings
    assert any("beyond the valid range of BA08" in warning for warning in warnings) == (mag > 8)


def test_a_mean_that_is_no_real_earthquake_is_told():
    section = {"periods_s": 0.5, "controlling": "mean"}
    results = Client().run(study(section, deaggregation={"imts": "SA(0.5)"}))
    (spectrum,), (case,) = results.scenario_spectra.spectra, results.deaggregation.cases
    assert spectrum.earthquake.mag[0] == pytest.approx(case.mean.mag, abs=0.01)
    assert any("No rupture of the model is like" in warning for warning in results.warnings)


def simulated(count=1_000_000):
    """Spectra of random earthquakes, with the magnitude of each."""
    random, rows = np.random.default_rng(1), []
    correlations = [calc_correls(PERIODS_S, period) for period in PERIODS_S]
    for km, mag, rate in SOURCES.values():
        for weight, constant, factor in GMMS:
            ln_median, sigma = motion(km, mag, constant, factor)
            size = round(count * weight * rate / 0.005)
            epsilon = random.multivariate_normal(np.zeros(4), correlations, size)
            rows.append(np.column_stack([ln_median + sigma * epsilon, np.full(size, mag)]))
    return np.concatenate(rows)


def test_the_exact_spectrum_is_that_of_simulated_motions_which_have_the_level():
    (found,), motions = spectra({"periods_s": 0.5}), simulated()
    own = motions[np.abs(motions[:, 1] - math.log(found.uhs_g[1])) < 0.02]
    assert len(own) > 10_000
    np.testing.assert_allclose(np.log(found.exact_cms_g), own[:, :4].mean(axis=0), atol=0.02)
    np.testing.assert_allclose(found.exact_sigma, own[:, :4].std(axis=0), atol=0.02)
    assert found.exact_mag == pytest.approx(own[:, 4].mean(), abs=0.02)


def test_weights_by_exceedance_are_those_of_the_deaggregation():
    (found,), motions = spectra({"periods_s": 0.5, "exact_weights": "exceedance"}), simulated()
    own = motions[motions[:, 1] > math.log(found.uhs_g[1])]
    assert found.exact_mag == pytest.approx(own[:, 4].mean(), abs=0.01)


def test_steps_take_the_risks_return_period():
    given = study({"periods_s": 1}, deaggregation={"imts": "SA(1)"}, deterministic={})
    run = StudyRun(given, LocalServices(), StudyResults(given), lambda step, fraction: None)
    hazard.run(run)
    run.extra_return_periods_yr = {"Dam": [7300.0]}
    for step in (deaggregation, scenario_spectra, deterministic):
        step.run(run)
    for found in (run.results.deaggregation.cases, run.results.scenario_spectra.spectra):
        assert [case.return_period_yr for case in found] == [1000, 7300]


def test_a_return_period_without_a_uhs_is_told():
    results = Client().run(study({"return_periods_yr": [10, 1000]}))
    assert {spectrum.return_period_yr for spectrum in results.scenario_spectra.spectra} == {1000}
    assert any("no scenario spectra at 10 years" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    ("section", "more", "message"),
    [
        ({}, {"hazard": None}, "need the hazard"),
        ({"periods_s": 0.3}, {}, r"periods_s: the hazard has no SA\(0.3\)"),
        ({"periods_s": 0.5, "correlation": "ferc"}, {}, "correlation: FERC's table has no column"),
        ({"scenarios": {"period_s": 1, "source": "Neer"}}, {}, r"\[0\].source: .* mean Near"),
        ({"scenarios": {"period_s": 1, "region": "slab"}}, {}, r"\[0\].region: "),
        ({}, {"hazard": {"imts": IMTS, "truncation": "zero_sigma"}}, "need scatter"),
    ],
)
def test_mistakes_are_told_before_any_computing(section, more, message):
    with pytest.raises(InputError, match=message):
        Client().check(study(section, **more))
