"""Small studies whose results once depended on the levels, or on the strikes tried."""

import csv

import numpy as np
import pytest

import damquake
from damquake.study import Study
from tests.studies import content, fault, point, run
from tests.whole_study.levels.plain_study import rock_motions

SITE = {"name": "S", "lon": 0, "lat": 0.17986432, "vs30": 760}
TWO_SIGMAS = {"truncation": "upper", "truncation_sigmas": 2}


def one_rupture(annual_rate, **settings):
    recurrence = {"type": "maximum_magnitude", "char_mag": 7, "annual_rate": annual_rate}
    source = fault(trace=[[-0.3, 0], [0.3, 0]], ruptures={"floats": False}, recurrence=recurrence)
    return content(source, sites=SITE, **{"gmms": "BSSA14"} | settings)


def test_a_limit_is_exceeded_under_truncated_motion():
    """The values are from quadrature of the truncated lognormal, and its quantile."""
    risk = {
        "modes": {"name": "m", "imt": "PGA", "events": {"median": 0.6, "beta_r": 0.2}},
        "limits": {"name": "L", "annual_failure_probability": 2e-5},
    }
    results = run(one_rupture(0.01, return_periods_yr=[10000], **TWO_SIGMAS) | {"risk": risk})
    case = results.risk.dams[0].cases[0]
    assert case.total.annual_failure_rate[0] == pytest.approx(2.569e-5, rel=0.002)
    assert case.limits[0].confidence == 0
    assert results.uhs.sa_g[0, 0, 0, 0] == pytest.approx(0.4572, rel=0.002)
    assert [notice.code for notice in results.notices] == ["uhs-between-levels"]


def test_samples_of_branches_that_end_at_different_loads():
    gmms = [
        {"model": "BSSA14", "label": str(shift), "ln_median_shift": shift, "weight": weight}
        for shift, weight in ((-0.2, 0.3), (0.0, 0.4), (0.2, 0.3))
    ]
    given = one_rupture(0.01, gmms=gmms, **TWO_SIGMAS)
    risk = {"modes": {"name": "m", "imt": "PGA", "events": {"median": 1.0, "beta_r": 0.3}}}
    results = run(given | {"risk": risk})
    total = results.risk.dams[0].cases[0].total
    plain = rock_motions(Study.model_validate(given))["PGA"]
    expected = plain.failure_rates(1.0, 0.3, 0, "m", 100, [0.05, 0.15, 0.5, 0.85, 0.95])
    assert total.annual_failure_rate == pytest.approx(expected, rel=0.015)
    assert total.annual_failure_rate[0] == pytest.approx(3.23e-6, rel=0.002)
    assert (total.share_above_curve, results.notices) == (pytest.approx(0, abs=1e-12), ())


def test_a_soil_that_saturates():
    keys = ("thickness_m", "vs_m_s", "unit_weight_kn_m3", "curves")
    layers = [
        dict(zip(keys, values, strict=True)) | more
        for *values, more in (
            (6, 180, 18, "darendeli", {"plasticity_index": 0}),
            (14, 250, 18.5, "darendeli", {"plasticity_index": 30, "ocr": 2}),
            (15, 450, 21, "menq", {"uniformity_coefficient": 15, "d50_mm": 8}),
        )
    ]
    mass = {"yield_coefficient": 0.15, "period_s": 0.23, "freeboard_m": 1}
    given = one_rupture(0.004, imts=["SA(0.3)"], return_periods_yr=[2475], fractiles=[]) | {
        "site_response": {
            "earthquake": {"mag": 7, "rrup_km": 20, "model": {"region": "western"}},
            "profile": {"water_table_m": 3, "layers": layers, "half_space": {"vs_m_s": 760}},
        },
        "risk": {"modes": {"name": "fb", "imt": "SA(0.3)", "events": {"displacement": mass}}},
    }
    results = run(given)
    (dam,), (amplification,) = results.risk.dams, results.site_response.response.measures
    curve = dam.displacements[0]
    rates = [curve.annual_rate[curve.displacement_cm == 50].item()]
    rates.append(dam.cases[0].total.annual_failure_rate[0])
    plain = rock_motions(results.study)["SA(0.3)"].on_soil(amplification)
    assert rates == pytest.approx([plain.sliding_rate(0.15, 0.23, d) for d in (50, 100)], rel=0.003)
    # Straight lines between 69 levels a decade give these, which are still a little low.
    assert rates == pytest.approx([3.96e-5, 2.96e-6], rel=0.02)
    assert results.uhs.sa_g.item() == pytest.approx(0.933, rel=0.004)
    gravest = results.notices[0]
    assert (gravest.severity, gravest.code, gravest.site) == ("critical", "soil-overstrained", "S")


def test_any_strike_is_the_mean_of_many_strikes():
    def rates(mechanisms):
        recurrence = {"type": "tabulated", "mags": [7.0], "annual_rates": [0.01]}
        source = point(bottom_km=15, mechanisms=mechanisms, ruptures={}, recurrence=recurrence)
        site = {"lon": 0.224830, "lat": 0, "vs30": 760}
        given = content(source, gmms={"ASK14": 0.5, "CY14": 0.5}, sites=site, levels_g=[1, 3, 5])
        return run(given).hazard.measures[0].mean[0]

    reverse = {"rake": 90, "dip": 40}
    listed = rates([reverse | {"strike": 3.6 * (n + 0.5), "share": 0.01} for n in range(100)])
    assert listed[1:] == pytest.approx([2.201e-6, 9.11e-8], rel=0.005)
    assert rates(reverse) == pytest.approx(listed, rel=0.01)


@pytest.mark.parametrize("section", [{}, {"levels_m": [0.05, 1, 30]}], ids=["default", "three"])
def test_there_is_no_displacement_without_surface_rupture(section):
    recurrence = {"type": "characteristic", "b": 0.8, "char_mag": 6.5, "slip_rate_mm_yr": 0.025}
    given = {
        "sites": {"lon": 0, "lat": 0, "vs30": 760},
        "sources": [fault(rake=-90, recurrence=recurrence)],
        "fault_displacement": {"return_periods_yr": [2475, 2e5]} | section,
    }
    event = {"median": 1.5, "beta_r": 0.4}
    risk = {"modes": {"name": "Filter", "imt": "fault_displacement", "events": event}}
    results = run(given | {"risk": risk})
    case, found = results.risk.dams[0].cases[0], results.fault_displacement
    rupture_rate = found.faults[0].rupture_rate
    rows = [row for row in case.load_ranges if row.mode == "Filter"][1:]
    before = [row for row in rows if row.return_period_to_yr < 1 / rupture_rate]
    assert len(before) > 3
    assert {(row.level_to, row.annual_rate_of_load, row.annual_failure_rate) for row in before} == {
        (0, 0, 0)
    }
    assert sum(row.annual_rate_of_load for row in rows) == pytest.approx(rupture_rate, rel=1e-3)

    levels_m = np.geomspace(0.01, 30, 900)
    dense = run(given | {"fault_displacement": {"levels_m": levels_m.tolist()}})
    rates, ln_m = dense.fault_displacement.mean[0], np.log(levels_m)
    density = np.exp(-(((ln_m - np.log(1.5)) / 0.4) ** 2) / 2) / (0.4 * np.sqrt(2 * np.pi))
    expected = np.trapezoid(rates * density, ln_m)
    assert case.total.annual_failure_rate[0] == pytest.approx(expected, rel=0.003)
    expected_m = np.interp(-1 / 2e5, -rates, levels_m)
    assert found.at_return_period_m[0] == pytest.approx([0, expected_m], rel=0.003)


def test_the_rock_spectra_stay_beside_the_soil(tmp_path):
    on_rock = one_rupture(0.01, imts=["PGA", "SA(1.0)"], return_periods_yr=[2475], **TWO_SIGMAS)
    layer = {"thickness_m": 30, "vs_m_s": 250, "unit_weight_kn_m3": 19, "curves": "linear"}
    profile = {"layers": [layer | {"damping_percent": 3}], "half_space": {"vs_m_s": 760}}
    earthquake = {"mag": 7, "rrup_km": 10, "model": {"region": "western"}}
    soil = {"method": "linear", "earthquake": earthquake, "profile": profile}
    results, expected = run(on_rock | {"site_response": soil}), run(on_rock).uhs.sa_g
    assert (results.site_response.rock_uhs.sa_g == expected).all()
    targets = {target.name: target.sa_g for target in results.targets}
    assert list(targets) == ["UHS 2475 yr (soil)", "UHS 2475 yr (rock)"]
    assert (targets["UHS 2475 yr (rock)"] == expected[0, 0, 0]).all()
    # A linear soil with no scatter multiplies every motion by one factor.
    factors = [own.median[0] for own in results.site_response.response.measures]
    assert results.uhs.sa_g == pytest.approx(expected * factors, rel=0.005)

    damquake.write_results(results, tmp_path)
    with (tmp_path / "uhs_rock.csv").open(newline="") as file:
        assert [float(row["sa_g"]) for row in csv.DictReader(file)] == pytest.approx(
            expected.ravel()
        )
    assert "on the rock below the soil" in (tmp_path / "report.html").read_text(encoding="utf-8")
