"""The values printed by Hadjian, "Extension of seismic zonation maps...", to their last digit."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from damquake.analyses.risk.keys.design import HadjianDesign
from damquake.analyses.risk.numerics import hadjian
from damquake.analyses.risk.numerics.loads import LoadHazard
from damquake_services.contracts.risk import HadjianRequest
from tests.analyses.risk.support import SERVICE, closed_form

TABLE_1 = {  # b, n, A_R, K_H
    1: (-6.28, 0.429, 1.80, 3.93),
    2: (-4.96, 0.406, 1.86, 3.72),
    3: (-4.22, 0.384, 1.92, 3.52),
    4: (-6.78, 0.343, 2.08, 3.15),
    5: (-5.81, 0.333, 2.13, 3.05),
    6: (-5.06, 0.321, 2.19, 2.94),
}
FLEXURE = hadjian.Resistance(cov=0.13, mean_to_nominal=1.12, resistance_factor=0.9)


def design(number=None, hazard=None, **given):
    if number:
        given["curve"] = dict(zip("bn", TABLE_1[number], strict=False))
    return SERVICE.design_by_hadjian(HadjianRequest(HadjianDesign(**given), hazard))


@pytest.mark.parametrize("number", TABLE_1)
def test_table_1(number):
    b, n, a_r, k_h = TABLE_1[number]
    result = design(number, zeta=0.4, medians=1, slope_return_period_yr=1e4)
    assert result.a_r == pytest.approx(a_r, abs=0.005)
    # K_H is proportional to n, which is itself printed to three digits only.
    assert result.k_h == pytest.approx(k_h, abs=0.005 + k_h * 0.0005 / n)
    assert (result.b, result.n) == pytest.approx((b, n), rel=1e-5)


@pytest.mark.parametrize(
    ("zeta", "recomputed", "printed", "centred", "below"),
    [(0.2, 1.3185e-4, 1.34e-4, 1.70e-4, 1.30e-4), (0.4, 2.3525e-4, 2.38e-4, 2.70e-4, 2.45e-4)],
)
def test_the_comparison_of_the_two_forms(zeta, recomputed, printed, centred, below):
    result = design(2, zeta=zeta, medians=0.582, design_return_period_yr=1000)
    (row,) = result.capacities

    def density(a):
        return 10 ** (-4.96 * a**0.406) * stats.lognorm.pdf(a, zeta, scale=0.582)

    assert row.exact_rate == pytest.approx(integrate.quad(density, 0.01, 10)[0], rel=1e-5)
    assert row.exact_rate == pytest.approx(recomputed, abs=0.00005e-4)
    assert row.exact_rate == pytest.approx(printed, rel=0.02)
    # The paper rounds the level to 0.291 g, and so the design factor to 2.
    assert result.design_level == pytest.approx(0.291, rel=0.005)
    assert (result.a_r_centred, result.k_h_centred) == pytest.approx((2.29, 2.78), abs=0.005)
    assert (result.a_r, result.k_h) == pytest.approx((2.03, 3.25), abs=0.005)
    assert hadjian.closed_form_rate(1e-3, 2, 2.78, zeta) == pytest.approx(centred, abs=0.005e-4)
    assert hadjian.closed_form_rate(1e-3, 2, 3.25, zeta) == pytest.approx(below, abs=0.005e-4)
    twice = 2 * result.design_level
    (row,) = design(2, zeta=zeta, medians=twice, design_return_period_yr=1000).capacities
    assert row.closed_form_rate_centred == pytest.approx(centred, rel=0.005)
    assert row.closed_form_rate == pytest.approx(below, rel=0.005)


def test_on_a_power_law_the_closed_form_is_exact():
    curve = {"k1": 2e-5, "k_h": 3.25}
    result = design(curve=curve, zeta=0.4, medians=0.6, failure_return_periods_yr=5000)
    (capacity,), (needed,) = result.capacities, result.requirements
    assert (result.k1, result.k_h) == pytest.approx((2e-5, 3.25))
    assert capacity.exact_rate == pytest.approx(closed_form(0.6, 0.4, 2e-5, 3.25))
    assert capacity.closed_form_rate == pytest.approx(capacity.exact_rate)
    assert closed_form(needed.median_resistance, 0.4, 2e-5, 3.25) == pytest.approx(1 / 5000)
    assert needed.design_factor_closed_form == pytest.approx(needed.design_factor)
    assert not result.warnings


def test_the_load_factor_example():
    assert FLEXURE.load_factor(1.08) == pytest.approx(0.875, abs=0.0005)
    assert FLEXURE.nominal_to_median == pytest.approx(0.9, abs=0.005)
    result = design(2, zeta_load=0.38, failure_return_periods_yr=1000, slope_return_period_yr=1e4)
    (row,) = result.requirements
    assert result.zeta == pytest.approx(0.4, abs=0.005)
    assert result.chance_below_nominal == pytest.approx(0.21, abs=0.005)
    # 1.08 was read from a chart. The paper has Curve 5 controlling, which needs less: 0.95.
    assert row.design_factor_closed_form == pytest.approx(1.08, rel=0.03)
    assert row.load_factor / row.design_factor == pytest.approx(0.875 / 1.08, abs=0.0005)
    assert 0.9 * row.nominal_resistance == pytest.approx(row.load_factor * result.design_level)


def test_the_two_thirds_of_nehrp():
    factor = (2 / 3) / FLEXURE.load_factor(1)
    assert factor == pytest.approx(0.823, abs=0.0005)
    years = [1 / hadjian.closed_form_rate(4e-4, factor, TABLE_1[c][3], 0.4) for c in (2, 5)]
    assert np.round(years, -2).tolist() == [400, 700]


def test_table_2():
    # For zeta 0.3 to 0.6. The paper misprints 1.63 as 1.65, and 1.24 as 1.3.
    table = {
        500: [(0.78, 0.6), (0.96, 0.8), (1.12, 0.9), (1.27, 1.0)],
        1000: [(0.95, 0.8), (1.16, 0.9), (1.35, 1.1), (1.54, 1.24)],
        2000: [(1.14, 0.9), (1.39, 1.1), (1.63, 1.3), (1.85, 1.5)],
        5000: [(1.46, 1.2), (1.79, 1.5), (2.09, 1.7), (2.37, 1.9)],
    }
    for years, row in table.items():
        for zeta, (factor, load_factor) in zip((0.3, 0.4, 0.5, 0.6), row, strict=True):
            computed = hadjian.envelope_design_factor(years, zeta)
            assert computed == pytest.approx(factor, abs=0.006)
            assert FLEXURE.load_factor(factor) == pytest.approx(load_factor, abs=0.05)
    assert FLEXURE.load_factor(hadjian.envelope_design_factor(1000, 0.6)) == pytest.approx(
        1.24, abs=0.005
    )
    assert math.isnan(hadjian.envelope_design_factor(20_000, 0.4))


def test_table_3():
    table = {
        1.0: [900, 600, 400, 200, 100],
        1.25: [2100, 1500, 900, 500, 200],
        1.5: [3900, 2900, 1800, 1000, 500],
    }
    for importance, row in table.items():
        factor = importance * (2 / 3) / FLEXURE.load_factor(1)
        for zeta, printed in zip((0.2, 0.3, 0.4, 0.5, 0.6), row, strict=True):
            rates = [hadjian.closed_form_rate(4e-4, factor, TABLE_1[c][3], zeta) for c in (2, 5)]
            assert round(1 / max(rates), -2) == printed


def test_a_tabulated_curve_gives_back_its_form():
    levels = np.geomspace(0.01, 4, 60)
    hazard = LoadHazard("PGA", levels, 10 ** (-4.96 * levels**0.406))
    result = design(hazard=hazard, zeta=0.4, medians=0.582)
    assert (result.b, result.n) == pytest.approx((-4.96, 0.406), rel=1e-3)
    assert result.capacities[0].exact_rate == pytest.approx(2.3525e-4, rel=2e-3)
    short = LoadHazard("PGA", levels[:40], hazard.annual_rate[:40])
    assert "A_R needs the rates" in design(hazard=short, zeta=0.4, medians=0.582).warnings[0]
