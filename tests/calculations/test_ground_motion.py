"""evaluate_gmm and the two target spectra."""

import numpy as np
import pandas as pd
import pygmm
import pytest
from numpy.testing import assert_allclose
from pygmm.baker_jayaram_2008 import calc_cond_mean_spectrum

from damquake import InputError, conditional_mean_spectrum, evaluate_gmm, standard_spectrum
from tests.calculations.commands import (
    PRINTED,
    codes_of,
    column,
    messages_of,
    run,
    saved,
    warnings_of,
)

SCENARIO = {"mag": 7, "rjb_km": 20, "rake": 0, "vs30": 400}
EARTHQUAKE = {
    "period_s": [0.1, 0.2, 1.0, 2.0],
    "median_g": [0.314, 0.439, 0.218, 0.107],
    "sigma": [0.671, 0.682, 0.751, 0.801],
    "conditioning_period_s": 0.2,
    "level_g": 0.946,
}


def test_a_gmm_agrees_with_pygmm():
    scenario = pygmm.Scenario(mag=7, dist_jb=20, v_s30=400, mechanism="SS")
    other = pygmm.BooreStewartSeyhanAtkinson2014(scenario)
    motion = evaluate_gmm("bssa14", period_s=[0.2, 1, 3], **SCENARIO)
    assert_allclose(motion.median, other.interp_spec_accels([0.2, 1, 3]), rtol=1e-4)
    assert_allclose(motion.sigma, other.interp_ln_stds([0.2, 1, 3]), rtol=1e-4)
    assert motion.notices == ()


def test_thousands_of_scenarios_follow_sadigh_s_printed_equation():
    rrup_km = pd.Series(np.linspace(1, 100, 5003))
    motion = evaluate_gmm("Sadigh97", imts="PGA", mag=6, rrup_km=rrup_km, rake=0, vs30=760)
    printed = -0.624 + 6 - 2.1 * np.log(rrup_km + np.exp(1.29649 + 0.25 * 6))
    assert_allclose(motion.ln_median, [printed], rtol=1e-12)


def test_a_gmm_with_branches_gives_the_command_s_numbers_and_warning(tmp_path):
    columns = {"mag": [6, 9], "rrup_km": [10, 50], "rjb_km": [10, 50], "vs30": [760, 2000]}
    words = ("gmm", "eval", "NGA-East", "--scenarios", saved(tmp_path / "in.csv", **columns))
    words += ("--imts", "PGA,SA(1)", "--option", "medians=usgs17")
    model = {"model": "NGA-East", "options": {"medians": "usgs17"}}
    motion = evaluate_gmm(model, imts=["PGA", "sa(1)"], branches=True, **columns)
    mean, by_branch = run(*words), run(*words, "--branches")
    for name in ("ln_median", "sigma"):
        assert_allclose(getattr(motion, name).T.ravel(), column(mean, name), rtol=PRINTED)
        stacked = np.array([getattr(branch, name) for branch in motion.branches])
        assert_allclose(stacked.T.ravel(), column(by_branch, name), rtol=PRINTED)
    assert motion.outside_valid_range.tolist() == [False, True]
    (warning,) = warnings_of(mean)
    assert messages_of(motion) == {warning.replace("on line 3", "at index 1")}


def test_an_unknown_basin_depth_takes_the_model_s_default():
    given = evaluate_gmm("BSSA14", period_s=3, z1_km=[np.nan, 2], **SCENARIO).median[0]
    scenario = pygmm.Scenario(mag=7, dist_jb=20, v_s30=400, mechanism="SS")
    without_depth = pygmm.BooreStewartSeyhanAtkinson2014(scenario).interp_spec_accels([3])
    assert_allclose(given[:1], without_depth, rtol=1e-4)
    assert given[1] > 1.1 * given[0]


def test_a_vertical_model_says_so():
    model = {"model": "BSSA14", "vertical": "GA11"}
    assert codes_of(evaluate_gmm(model, imts="PGA", rrup_km=20, **SCENARIO)) == [
        "vertical-component"
    ]


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"mag": [7, np.nan]}, r"mag\[1\]: is nan"),
        ({"mag": np.ma.array([7, 6], mask=[0, 1])}, r"mag\[1\]: is nan"),
        ({"mag": [[7, 6]]}, "mag: has the shape"),
        ({"mag": "7"}, "mag: give a number"),
        ({"mag": []}, "mag: is empty"),
        ({"mag": [6, 7], "rjb_km": [1]}, "mag has 2, rjb_km has 1"),
        ({"vs30": 0.76}, "vs30: is 0.76.* m/s"),
        ({"z1_km": 350}, "z1_km: is 350.* km"),
        ({"vs30_measured": 2}, "True or False"),
        ({"rjb": 3}, "Did you mean rjb_km"),
        ({"period_s": 20}, r"period_s: BSSA14 does not give SA\(20.0\)"),
        ({"period_s": -1}, "period_s: "),
        ({"imts": ["PGA"]}, "either imts"),
        ({"model": "ASK14"}, "ASK14 also needs .*ry0_km.*hanging_wall_taper"),
        ({"model": {"model": "BSSA14", "sigm": 0.5}}, "sigm: .*sigma"),
    ],
)
def test_a_mistake_in_a_scenario_is_refused(change, told):
    with pytest.raises(InputError, match=told):
        evaluate_gmm(**{"model": "BSSA14", "period_s": 1} | SCENARIO | change)


def test_the_conditional_mean_spectrum_is_that_of_ferc_s_table_20b_4a():
    spectrum = conditional_mean_spectrum(**EARTHQUAKE, correlation="ferc")
    assert spectrum.epsilon == pytest.approx(1.126, abs=5e-4)
    assert_allclose(spectrum.cms_g, [0.624, 0.947, 0.319, 0.135], rtol=0.01)
    assert spectrum.notices == ()


def test_the_conditional_mean_spectrum_agrees_with_pygmm():
    spectrum = conditional_mean_spectrum(**EARTHQUAKE)
    period_s, median_g, sigma = (
        np.array(EARTHQUAKE[key]) for key in ("period_s", "median_g", "sigma")
    )
    ln_cms, cms_sigma = calc_cond_mean_spectrum(
        period_s, np.log(median_g), sigma, 0.2, np.log(0.946)
    )
    assert_allclose(spectrum.cms_g, np.exp(ln_cms), rtol=1e-9)
    assert_allclose(spectrum.cms_sigma, cms_sigma, atol=1e-7)


def test_a_level_in_m_s2_gets_a_notice():
    spectrum = conditional_mean_spectrum(**EARTHQUAKE | {"level_g": 9.3})
    assert codes_of(spectrum) == ["cms-epsilon-unusual"]


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"conditioning_period_s": 0.25}, "not among period_s"),
        ({"sigma": [0.6, 0.6]}, "sigma: has 2 values"),
        ({"sigma": [0.6, 0, 0.6, 0.6]}, r"sigma\[1\]"),
        ({"median_g": [-1.2, -0.8, -1.5, -2.2]}, r"median_g\[0\]"),
        ({"level_g": 928}, "level_g: is 928"),
        ({"period_s": [0.1, 0.2, 0.2, 2]}, "given twice"),
        ({"period_s": [0.1, 0.2, 1, 20]}, "10 s"),
        ({"correlation": "FERC"}, "correlation: "),
    ],
)
def test_a_mistake_in_a_conditional_spectrum_is_refused(change, told):
    with pytest.raises(InputError, match=told):
        conditional_mean_spectrum(**EARTHQUAKE | change)


def test_the_standard_spectrum_follows_the_usace_tables():
    # Class D has Fa = 1.4 at 0.5 g and Fv = 2 at 0.2 g; the vertical factor at 25 km is 0.84.
    spectrum = standard_spectrum(ss_g=0.5, s1_g=0.2, site_class="D", period_s=[0, 0.3, 2])
    assert_allclose(spectrum.horizontal_g, [0.4 * 0.7, 0.7, 0.4 / 2])
    assert_allclose(spectrum.vertical_g, [0.84 * 0.28, 0.84 * 0.7, 0.67 * 0.2])
    assert spectrum.epga_g == pytest.approx(0.7 / 2.5)


def test_the_standard_spectrum_gives_the_command_s_numbers_and_warning():
    done = run("standard-spectrum", "--ss", 0.3, "--s1", 0.4, "--site-class", "C", "--damping", 7)
    spectrum = standard_spectrum(ss_g=0.3, s1_g=0.4, site_class="C", damping_percent=7)
    for name in ("period_s", "horizontal_g", "vertical_g"):
        assert_allclose(getattr(spectrum, name), column(done, name), rtol=PRINTED)
    assert messages_of(spectrum) == warnings_of(done) != set()


@pytest.mark.parametrize(
    "change", [{"ss_g": 90}, {"s1_g": np.nan}, {"site_class": "F"}, {"damping_percent": 0.05}]
)
def test_a_mistake_in_a_standard_spectrum_is_refused(change):
    with pytest.raises(InputError):
        standard_spectrum(**{"ss_g": 0.5, "s1_g": 0.2, "site_class": "D"} | change)
