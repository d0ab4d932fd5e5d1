"""In a study with a soil profile, every section knows which ground it is on."""

import pytest

from damquake import study_from_dict, write_results
from damquake_services import Client
from tests.studies import site
from tests.whole_study.support import SOIL, rows_of, study_content


def standard_spectra(site_class, **more):
    section = {"site_class": site_class, "rock": {"ss_g": 0.25, "s1_g": 0.1}}
    return Client().run(
        study_from_dict({"site_response": SOIL, "standard_spectra": section, **more})
    )


@pytest.mark.parametrize("sites", [{"sites": site()}, {}])
def test_standard_spectra_take_their_class_from_the_profile(sites):
    """250 m/s is class D, whose Fa at an Ss of 0.25 g is 1.6 (the USACE note, Table 2)."""
    (spectrum,) = standard_spectra("from_vs30", **sites).standard_spectra.spectra
    assert (spectrum.site_class, spectrum.epga_g) == ("D", pytest.approx(1.6 * 0.25 / 2.5))


@pytest.mark.parametrize(
    ("site_class", "expected"),
    [
        ("C", [("critical", "site-class-too-hard")]),
        ("D", []),
        ("E", [("caution", "site-class-too-soft")]),
    ],
)
def test_a_named_class_is_held_against_the_profile(site_class, expected):
    notices = standard_spectra(site_class, sites=site()).notices
    found = [(notice.severity, notice.code) for notice in notices if "site-class" in notice.code]
    assert found == expected


def test_every_table_and_key_number_says_its_ground(tmp_path):
    write_results(Client().run(study_from_dict(study_content({"site_response": SOIL}))), tmp_path)
    on_rock = ("hazard_", "deaggregation", "scenario_", "deterministic", "uhs_rock")
    on_soil = ("uhs.", "soil_hazard_", "risk_load_ranges", "risk_fragility.", "slope_displacement")
    for ground, starts in (("rock", on_rock), ("soil", on_soil)):
        for start in starts:
            paths = [path for path in tmp_path.glob("*.csv") if path.name.startswith(start)]
            assert {row["ground"] for path in paths for row in rows_of(path)} == {ground}, start
    summary = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<nav>")[0]
    assert "On rock: Deterministic PGA" in summary and "On rock: Dominant earthquake" in summary
