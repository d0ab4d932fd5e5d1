"""A run that reuses earlier results gives the files of a run that does not."""

import pytest

from damquake import InputError, read_results, study_from_dict, write_results
from damquake_services import Client
from damquake_services.local import LocalServices
from tests.whole_study.support import SOIL, files_in, manifest_of, study_content

TARGET = {
    "risk.targets": [{"imt": "PGA", "beta": 0.5}],
    "time_histories.suites.0.target": "CMS 0.2 s 2475 yr",
}
SPECTRA = {"uhs", "deaggregation", "scenario_spectra"}
EVERYTHING = {"hazard", "risk", *SPECTRA, "deterministic", "standard_spectra", "time_histories"}
GROUNDS = {
    "rock": {},
    "truncated": {"hazard.truncation": "upper", "hazard.truncation_sigmas": 2},
    "soil": {"site_response": SOIL},
}


def run_into(folder, changes, **options):
    study = study_from_dict(study_content(changes))
    write_results(Client().run(study, **options), folder, report=False)
    return folder


def numbers_in(folder):
    return {name: content for name, content in files_in(folder).items() if name != "manifest.json"}


def computed_in(folder):
    results = read_results(folder)
    return {step.name for step in results.finished} - set(results.reused)


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    folder = tmp_path_factory.mktemp("earlier")
    return {name: run_into(folder / name, changes) for name, changes in GROUNDS.items()}


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize(
    ("changes", "computed"),
    [
        ({"title": "Another title"}, set()),
        ({"time_histories.suites.0.max_scale_factor": 19}, {"time_histories"}),
        ({"risk.modes.0.events.0.median": 0.5}, {"risk"}),
        ({"risk.modes.1.events.displacement.yield_coefficient": 0.1}, {"risk"}),
    ],
)
def test_a_fragility_or_a_record_rule_needs_no_earthquake(
    earlier, ground, changes, computed, tmp_path, monkeypatch
):
    changes = GROUNDS[ground] | changes
    fresh = run_into(tmp_path / "fresh", changes)
    monkeypatch.setattr(
        LocalServices, "hazard", property(lambda _: pytest.fail("hazard was called"))
    )
    reused = run_into(tmp_path / "reused", changes, reuse=earlier[ground])
    assert computed_in(reused) == computed
    assert numbers_in(reused) == numbers_in(fresh)


@pytest.mark.parametrize(
    ("ground", "changes", "computed"),
    [
        ("rock", {"sources.0.recurrence.slip_rate_mm_yr": 3}, EVERYTHING),
        ("rock", {"sites.vs30": 700}, EVERYTHING),
        ("rock", {"ground_motion.gmms": "CY14"}, EVERYTHING),
        ("rock", {"risk.modes.0.imt": "SA(1.0)"}, {"risk"}),
        ("rock", {"risk.samples": 300}, {"risk"}),
        ("rock", TARGET, {"risk", *SPECTRA, "time_histories"}),
        ("rock", {"deaggregation": None}, {"scenario_spectra", "time_histories"}),
        ("rock", {"risk": None}, set()),
        ("rock", {"site_response": SOIL}, {*EVERYTHING, "site_response"} - {"hazard"}),
        ("soil", {"site_response": None}, EVERYTHING - {"hazard"}),
        (
            "soil",
            {"risk.modes.0.imt": "SA(1.0)"},
            {"site_response", "risk", "uhs", "standard_spectra"},
        ),
        (
            "soil",
            {"site_response.profile.layers.0.vs_m_s": 400},
            {"site_response", "risk", "uhs", "standard_spectra", "time_histories"},
        ),
    ],
)
def test_what_rests_on_a_change_is_computed_again(earlier, ground, changes, computed, tmp_path):
    changes = GROUNDS[ground] | changes
    reused = run_into(tmp_path / "reused", changes, reuse=earlier[ground])
    assert computed_in(reused) == computed
    assert numbers_in(reused) == numbers_in(run_into(tmp_path / "fresh", changes))


def test_results_of_another_version_are_not_reused(earlier, tmp_path):
    stored = read_results(earlier["rock"])
    stored.version = ""
    folder = run_into(tmp_path, {}, reuse=stored)
    assert manifest_of(folder)["reused"] == []
    assert "nothing-reused" in [notice.code for notice in read_results(folder).notices]


def test_a_folder_without_results_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"manifest\.json"):
        run_into(tmp_path / "out", {}, reuse=tmp_path)
