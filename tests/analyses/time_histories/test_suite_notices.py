from dataclasses import replace

import pytest

from damquake.analyses.time_histories.chapter import chapter
from damquake.analyses.time_histories.suite_notices import suite_notices
from damquake.study import Study
from damquake_services.client import Client
from tests.analyses.time_histories.test_study import KNOWN, PAIR, study


def run(sections=None, **suite):
    content = study(**suite).model_dump(exclude_unset=True) | (sections or {})
    return Client().run(Study.model_validate(content))


def severities(results):
    return {n.code: n.severity for n in results.notices if n.section == "time_histories"}


@pytest.fixture(scope="module")
def matched():
    return run(method="match", count=1)


def test_a_sound_suite_has_nothing_critical_and_no_alert(matched):
    assert severities(matched) == {"suite-synthetic": "caution", "suite-few-records": "caution"}
    assert not chapter(matched).key_numbers[0].alert


@pytest.mark.parametrize(
    ("ratio", "expected"), [(0.91, []), (0.85, ["caution"]), (0.79, ["critical"])]
)
def test_a_shortfall_is_graded(ratio, expected, matched):
    (suite,) = matched.time_histories.suites
    notices = suite_notices(replace(suite, geometric_mean_g=ratio * suite.target_g))
    assert [notice.severity for notice in notices if "its mean" in notice.message] == expected


def test_a_mean_far_below_its_target_is_critical_and_marks_the_key_number():
    # No earthquake's spectrum rises from 0.2 to 2 s as this does.
    results = run(target={"period_s": [0.2, 2], "sa_g": [0.2, 0.5]}, count=1)
    assert results.notices[0].code == "suite-far-below-target"
    assert results.notices[0].severity == "critical"
    assert chapter(results).key_numbers[0].alert


def test_relaxed_rules_and_far_smaller_earthquakes_are_told():
    results = run(mag=8.0, mag_tolerance=2, rrup_km=40, min_rrup_km=0)
    assert severities(results)["suite-magnitudes-far-too-small"] == "critical"
    (told,) = (n.message for n in results.notices if n.code == "suite-beyond-ferc-limits")
    assert "2 without a magnitude from 7.75 to 8.25; 2 without a distance from 20 to 60 km." in told


def test_a_suite_knows_the_period_and_the_earthquake_of_its_scenario():
    scenario = {"scenario_spectra": {"periods_s": 1.0, "return_periods_yr": 2475}}
    found = severities(run(scenario, target="cms", max_period_s=0.5, mag=4.5, mag_tolerance=2))
    assert found["suite-misses-conditioning-period"] == "caution"
    assert found["suite-earthquake-far-too-small"] == "critical"


@pytest.mark.parametrize(("imt", "told"), [("SA(1.0)", True), ("SA(0.2)", False)])
def test_a_uhs_whose_earthquake_is_of_another_period_is_told(imt, told):
    section = {"deaggregation": {"controlling_imt": imt}}
    found = severities(run(section, mag=None, mag_tolerance=2, max_period_s=0.5))
    assert ("suite-earthquake-of-other-period" in found) == told


@pytest.mark.parametrize(("ground", "told"), [("rock", "without the site"), ("soil", "twice")])
def test_a_suite_says_which_ground_its_motions_are_for(ground, told, matched):
    (suite,) = matched.time_histories.suites
    target = replace(suite.plan.target, name=f"UHS 475 yr ({ground})")
    notices = suite_notices(replace(suite, plan=replace(suite.plan, target=target)))
    assert [told in notice.message for notice in notices if notice.code == "suite-ground"] == [True]


def test_a_coarse_step_and_an_unchosen_vertical_are_told():
    h1, h2 = ({"dt_s": 0.02, "acceleration_g": 3 * record.acceleration_g[::2]} for record in PAIR)
    recordings = [
        {"name": "Dam", **KNOWN, "h1": h1, "h2": h2},
        {"name": "Far", **KNOWN, "rrup_km": 90, "h1": h1, "h2": h2 | {"description": "UP"}},
    ]
    for shortest_s in (0.05, 0.4):
        target = {"period_s": [shortest_s, 0.5], "sa_g": [0.8, 0.8]}
        content = study(target=target, count=1).model_dump(exclude_unset=True)
        content["time_histories"]["library"] = {"recordings": recordings}
        found = severities(Client().run(Study.model_validate(content)))
        assert ("record-step-coarse" in found) == (shortest_s == 0.05)
        assert found["library-vertical-as-horizontal"] == "caution"
