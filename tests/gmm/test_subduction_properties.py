"""What the subduction models promise besides their numbers."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from damquake.errors import InputError
from damquake.gmm.registry import find
from damquake.gmm.scenarios import Scenarios
from tests.gmm.subduction_scenarios import model, sweep

FAMILIES = ("Youngs97", "AB03", "Zhao06", "BCHydro16", "AG20", "KBCG20", "PSBAH20")
NAMES = ("AM09", *(f"{name}-{kind}" for name in FAMILIES for kind in ("interface", "slab")))
SCENARIOS = sweep(40)


def variants(name):
    """Every combination of options that the model accepts."""
    options = find(name).declaration.options
    for values in itertools.product(*(option.values for option in options)):
        try:
            yield model(name, **{o.name: value for o, value in zip(options, values, strict=True)})
        except InputError:
            continue


def scenarios(**columns):
    return Scenarios(**{name: np.atleast_1d(np.asarray(x, float)) for name, x in columns.items()})


def ln_medians(gmm, given, imts=None):
    return gmm.evaluate(given, imts or gmm.declaration.imts).ln_median[0]


@pytest.mark.parametrize("name", NAMES)
def test_the_declared_inputs_are_all_that_a_variant_reads(name):
    for gmm in variants(name):
        declared = Scenarios(**{key: getattr(SCENARIOS, key) for key in gmm.declaration.inputs})
        expected = ln_medians(gmm, SCENARIOS)
        assert np.isfinite(expected).all()
        np.testing.assert_array_equal(ln_medians(gmm, declared), expected)
        assert {span.input for span in gmm.declaration.valid_ranges} <= {*gmm.declaration.inputs}


@pytest.mark.parametrize("name", NAMES)
def test_a_column_of_length_one_holds_for_every_row(name):
    for gmm in variants(name):
        inputs, imts = gmm.declaration.inputs, gmm.declaration.imts
        for varying in inputs:
            short = {key: getattr(SCENARIOS, key)[: 40 if key == varying else 1] for key in inputs}
            full = {key: np.broadcast_to(column, 40) for key, column in short.items()}
            of_short, of_full = (gmm.evaluate(Scenarios(**given), imts) for given in (short, full))
            np.testing.assert_allclose(of_short.ln_median, of_full.ln_median, rtol=0, atol=1e-11)
            np.testing.assert_allclose(of_short.sigma, of_full.sigma, rtol=0, atol=1e-11)


@pytest.mark.parametrize("name", NAMES)
def test_a_measure_does_not_depend_on_the_others_asked_for(name):
    for gmm in variants(name):
        imts = gmm.declaration.imts
        together = gmm.evaluate(SCENARIOS, imts)
        for rows in (slice(2, 3), slice(3, 4), slice(-1, None), slice(None, None, -3)):
            apart = gmm.evaluate(SCENARIOS, imts[rows])
            np.testing.assert_allclose(apart.ln_median, together.ln_median[:, rows], atol=1e-11)
            np.testing.assert_allclose(apart.sigma, together.sigma[:, rows], atol=1e-11)


@pytest.mark.parametrize("name", NAMES)
def test_runs_of_one_magnitude_and_depth_change_nothing(name):
    gmm = model(name)
    repeated = Scenarios(
        **{key: np.repeat(getattr(SCENARIOS, key), 9) for key in gmm.declaration.inputs}
    )
    expected = np.repeat(ln_medians(gmm, SCENARIOS), 9, axis=1)
    np.testing.assert_allclose(ln_medians(gmm, repeated), expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize("name", NAMES)
def test_zero_distance_and_great_depth_are_finite(name):
    given = scenarios(
        mag=7.5, rrup_km=[0, 700], rhyp_km=[0, 700], ztor_km=[0, 700], zhyp_km=[0, 700], vs30=300
    )
    assert np.isfinite(ln_medians(model(name), given)).all()


@pytest.mark.parametrize("name", ["AM09", "AB03-slab", "Zhao06-interface", "BCHydro16-slab"])
def test_a_hundredth_of_a_second_is_pga(name):
    pga, shortest = ln_medians(model(name), SCENARIOS, ["PGA", "SA(0.01)"])
    np.testing.assert_allclose(shortest, pga)


@pytest.mark.parametrize(
    ("name", "imt"),
    [("Zhao06-slab", "SA(7.5)"), ("Youngs97-slab", "SA(4.0)"), ("AB03-interface", "SA(4.0)")],
)
def test_periods_beyond_the_paper_are_refused(name, imt):
    with pytest.raises(InputError, match="does not give"):
        model(name).evaluate(SCENARIOS, [imt])


@pytest.mark.parametrize(
    ("name", "options", "advice"),
    [
        ("Zhao06-slab", {"basin": "usgs2018"}, "convention: usgs"),
        ("AM09", {"convention": "usgs", "site_term": "BA08"}, "Remove site_term"),
        ("AG20-slab", {"region": "japan", "epistemic": "high"}, "regions global"),
        ("AG20-slab", {"adjustment": "none"}, "alaska, cascadia"),
        ("KBCG20-interface", {"basin": "seattle"}, "regions cascadia"),
        ("KBCG20-interface", {"region": "cascadia", "backarc_path": "half"}, "japan_pacific"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(name, options, advice):
    with pytest.raises(InputError, match=advice):
        model(name, **options)


def test_kbcg20_refuses_a_basin_depth_of_zero():
    with pytest.raises(InputError, match="z2p5_km, which must be above zero"):
        ln_medians(model("KBCG20-slab", region="cascadia"), replace(SCENARIOS, z2p5_km=np.zeros(1)))


def test_the_usgs_extrapolation_is_refused_where_it_has_a_pole():
    gmm = model("Zhao06-interface", convention="usgs", basin="usgs2018")
    with pytest.raises(InputError, match="reaches 1 g"):
        ln_medians(gmm, scenarios(mag=9.5, rrup_km=0, vs30=30, z2p5_km=10))


def test_am09_reports_a_site_that_it_does_not_amplify():
    given = scenarios(mag=9, rrup_km=100, vs30=[760, 400])
    assert model("AM09").outside_valid_range(given).tolist() == [False, True]
    assert not model("AM09", site_term="BA08").outside_valid_range(given).any()


@pytest.mark.parametrize(
    ("vs30", "slope"),
    [
        (150, -0.64),
        (240, -0.5 * math.log(240 / 300) / math.log(180 / 300) - 0.14),
        (500, -0.14 * math.log(500 / 760) / math.log(300 / 760)),
        (1000, 0.0),
    ],
)
def test_am09_site_term_is_boore_and_atkinsons(vs30, slope):
    """Their eqs. 7 to 13 for PGA, from weak shaking through the cubic to strong."""
    given = scenarios(mag=9, rrup_km=np.geomspace(10, 800, 60), vs30=vs30)
    (ln_rock,) = ln_medians(model("AM09"), given, ["PGA"])
    pga, x = np.exp(ln_rock), ln_rock - math.log(0.03)
    dx, dy = math.log(0.09 / 0.03), slope * math.log(0.09 / 0.06)
    c, d = (3 * dy - slope * dx) / dx**2, -(2 * dy - slope * dx) / dx**3
    weak = slope * math.log(0.06 / 0.1)
    nonlinear = np.select(
        [pga <= 0.03, pga <= 0.09], [weak, weak + c * x**2 + d * x**3], slope * np.log(pga / 0.1)
    )
    assert set(np.digitize(pga, [0.03, 0.09])) == {0, 1, 2}
    (ln_soil,) = ln_medians(model("AM09", site_term="BA08"), given, ["PGA"])
    np.testing.assert_allclose(ln_soil - ln_rock, -0.36 * math.log(vs30 / 760) + nonlinear)
