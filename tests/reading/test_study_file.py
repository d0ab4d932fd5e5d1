import json

import pytest
from ruamel.yaml import YAML

from damquake.reading.inputs import read_input
from damquake_services import Client
from tests.formats.support import STUDY, edited, read, refusal, write
from tests.paths import ROOT

SITE = "{name: Ridge Dam, lon: -122.1, lat: 37.6, vs30: 760}"
RECURRENCE = STUDY[STUDY.index("type: characteristic") : STUDY.index("\nground_motion")]


@pytest.mark.parametrize(
    ("old", "new", "line", "key", "words"),
    [
        ("dip: 90", "dipp: 90", 7, "sources[0].dipp", "Did you mean dip?"),
        ("    dip: 90\n", "", 4, "sources[0].dip", "is missing"),
        ("type: fault", "type: falt", 4, "sources[0].type", "Did you mean fault?"),
        ("type: fault\n    name", "name", 4, "sources[0].type", "is missing"),
        ("characteristic", "charactristic", 11, "sources[0].recurrence.type", "characteristic?"),
        ("char_mag", "charmag", 13, "sources[0].recurrence.charmag", "mean char_mag?"),
        ("1.0: 0.5", "1.0: 0.4", 12, "sources[0].recurrence.b", "add up"),
        ("1.0: 0.5", "1.0: half", 12, "sources[0].recurrence.b['1.0']", "not a number"),
        ("6.8", "6,8", 13, "sources[0].recurrence.char_mag", "decimal point"),
        ("vs30: 760", "vs30: 760 m/s", 2, "sites.vs30", "number alone"),
        ("vs30: 760", "vs30: 760, z1_km: 350", 2, "sites.z1_km", "metres"),
        ("lon: -122.1", "lon: true", 2, "sites.lon", "not a number"),
        ("lon: -122.1, ", "", 2, "sites.lon", "is missing"),
        (SITE, "\n  - {lon: 37.6, lat: -122.1, vs30: 760}", 3, "sites[0].lat", "swapped"),
        ("[-122.0, 37.9]", "[37.9, -122.0]", 6, "sources[0].trace[1][1]", "swapped"),
        ("CY14: 0.5", "CY14: 1.5", 18, "ground_motion.gmms.CY14", "1 or less"),
        ("SA(1.0)", "SA1", 20, "hazard.imts[1]", "not an intensity measure"),
        ("hazard:", "hazrd:", 19, "hazrd", "Did you mean hazard?"),
        ("hazard:", "hazard:\n  truncation: uper", 20, "hazard.truncation", "mean upper?"),
        ("rake: 0", "rake: 0\n    rake: 90", 10, "sources[0].rake", "also given on line 9"),
        ("1.0: 0.5", "1.0: 0.5, 1: 0.5", 12, "sources[0].recurrence.b['1']", "also given"),
        ("hazard:", "hazard:\n  levels: {PGA: [1], pga: [2]}", 20, "hazard.levels.pga", "also"),
        ("2475", "2,475", 21, "hazard.return_periods_yr", "one number or two"),
        ("475, 2475", "2,475", 21, "hazard.return_periods_yr", "one number or two"),
        ("dip: 90", "dip:", 7, "sources[0].dip", "nothing after it"),
        ("hazard:", "deaggregation:\nhazard:", 19, "deaggregation", "deaggregation: {}"),
        ("    dip", "\tdip", 7, "", "tab"),
        ("37.9]]", "37.9]", 6, "", "closing ]"),
        ("title: Ridge Dam", "title: Ridge Dam: left", 1, "", "quotes"),
        ("hazard:", "---\nhazard:", 20, "", "second document"),
        ("b: {0.8: 0.5, 1.0: 0.5}", "b: -0.9", 12, "sources[0].recurrence.b", "from 0 to 3"),
        ("slip_rate_mm_yr: 2", "annual_rate: 250", 10, "sources[0].recurrence", "interval_yr"),
        ("1.0: 0.5", "1.0: 50", 12, "sources[0].recurrence.b['1.0']", "not a percentage"),
        ("1.0: 0.5", "1.0: 50%", 12, "sources[0].recurrence.b['1.0']", "0.3 for 30%"),
        ("[-122.0, 37.9]", "[122.0, 37.9]", 6, "sources[0].trace", "lost a minus sign"),
        ("vs30: 760", "vs30: 5000", 2, "sites.vs30", "in ft/s, write 1524"),
        ("BSSA14: 0.5\n    CY14: 0.5", "[BSSA14, CY14]", 16, "ground_motion.gmms", "each a weight"),
        (
            RECURRENCE,
            "{type: tabulated, mags: [6, 7], annual_rates: [0.01, 2500]}",
            10,
            "sources[0].recurrence",
            "years between",
        ),
        (
            RECURRENCE,
            "{type: truncated_normal, mag_sigma: 0.1, char_mag: 7, max_mag: 6.5}",
            10,
            "sources[0].recurrence",
            "swapped",
        ),
        ("rake: 0", "rake: normal", 9, "sources[0].rake", "-90 for normal"),
        ("rake: 0", "rake: 0\n    ruptures: PEER", 10, "sources[0].ruptures", "are scaling, "),
        ("dip: 90", "DIP: 900", 7, "sources[0].dip", "out of range"),
        ("dip: 90", "dip: 90\n    Dip: 45", 8, "sources[0].Dip", "Did you mean dip?"),
        ("char_mag", "m_mag", 13, "sources[0].recurrence.m_mag", "min_mag or max_mag?"),
        (SITE, "{file: sits.csv}", 2, "sites.file", "does not exist"),
    ],
)
def test_a_mistake_is_told_once_with_its_place_and_fix(tmp_path, old, new, line, key, words):
    (problem,) = refusal(read, tmp_path, edited(old, new))
    assert (problem.file, problem.line, problem.key) == (str(tmp_path / "study.yaml"), line, key)
    assert words in problem.message


def test_all_mistakes_are_told_at_once_with_those_of_later_checks(tmp_path):
    text = edited("760", "fast", "rake: 0", "rake: 0\n    rake: 1", "CY14", "CY41", "imts", "imt")
    problems = refusal(read, tmp_path, text, check=Client().check)
    assert [(problem.line, problem.key) for problem in problems] == [
        (2, "sites.vs30"),
        (10, "sources[0].rake"),
        (19, "ground_motion.gmms.CY41"),
        (21, "hazard.imt"),
    ]


@pytest.mark.parametrize("slip", [("hazard:", "hazrd:"), ("sites:", "site:"), ("gmms", "gms")])
def test_later_checks_add_nothing_that_only_follows_from_a_mistake(tmp_path, slip):
    assert len(refusal(read, tmp_path, edited(*slip), check=Client().check)) == 1


def test_a_later_check_names_the_row_of_an_attached_table(tmp_path):
    table = write(tmp_path, "s.csv", "name,lon,lat\nA,-122.1,37.6\nB,122.1,37.6\n")
    study = write(tmp_path, "study.yaml", edited(SITE, "{file: s.csv, vs30: 760}"))
    (problem,) = refusal(Client().check, study)
    assert (problem.file, problem.line) == (str(table), 3)
    assert "minus sign" in problem.message


def test_an_attached_table_keeps_its_file_and_line(tmp_path):
    table = write(tmp_path, "s.csv", "lon,lat,vs30\n-122.1,37.6,760\n-122.1,37.7,7\n")
    text = edited(SITE, "{file: s.csv}", "dip: 90", "dip: 900")
    places = [
        (problem.file, problem.line, problem.key) for problem in refusal(read, tmp_path, text)
    ]
    assert places == [(str(table), 3, "vs30"), (str(tmp_path / "study.yaml"), 7, "sources[0].dip")]


@pytest.mark.parametrize(
    "name", ["No", "007", "1.10", "1e3", "True", "2024-01-02", "0x1F", "12:30"]
)
def test_a_name_is_the_text_that_was_written(tmp_path, name):
    assert read(tmp_path, edited("name: Ridge Dam", f"name: {name}")).sites.points[0].name == name


def test_numbers_and_flags_in_any_usual_spelling(tmp_path):
    settings = "hazard:\n  levels_g: [1e-4, .5, 010]\n  by_gmm: no\n  by_source: FALSE\n  seed: 010"
    hazard = read(tmp_path, edited("hazard:", settings)).hazard
    assert (hazard.levels_g, hazard.seed) == ((0.0001, 0.5, 10.0), 10)
    assert {type(level) for level in hazard.levels_g} == {float}
    assert (hazard.by_gmm, hazard.by_source) == (False, False)


def test_letter_case_matters_only_in_names_of_ones_own(tmp_path):
    more = "hazard:\n  truncation: upper\n  truncation_sigmas: 3"
    clean = edited("hazard:", more, "characteristic", "{characteristic: 0.5, exponential: 0.5}")
    shouted = clean.upper().replace("RIDGE DAM", "Ridge Dam").replace("VALLEY", "Valley")
    assert read(tmp_path, shouted) == read(tmp_path, clean)


def test_the_name_of_a_site_list_may_stand_alone(tmp_path):
    table = write(tmp_path, "s.csv", "lon,lat,vs30\n-122.1,37.6,400\n")
    text = edited(SITE, "s.csv")
    assert read(tmp_path, text).sites.sites().vs30 == [400]
    other = write(tmp_path, "other.csv", "lon,lat\n-122,37\n")
    assert read(tmp_path, text, sites=other).sites.sites().vs30 == [400]
    write(tmp_path, "s.csv", "lon,lat,vs30\n-122.1,37.6,7\n")
    (problem,) = refusal(read, tmp_path, text)
    assert (problem.file, problem.line) == (str(table), 2)


def test_many_small_earthquakes_are_not_taken_for_an_interval(tmp_path):
    text = edited("slip_rate_mm_yr: 2", "annual_rate: 250\n      min_mag: 2")
    assert read(tmp_path, text).sources[0].recurrence[0].annual_rate == 250


def test_aliases_and_merged_keys(tmp_path):
    second = "  - {<<: *valley, name: Twin, rake: 180}\nground_motion:"
    text = edited("- type", "- &valley\n    type", "ground_motion:", second)
    first, twin = read(tmp_path, text).sources
    assert twin == first.model_copy(update={"name": "Twin", "rake": 180})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "a0: &a0 [x]\n"
            + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 30)),
            "aliases",
        ),
        ("a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 99)), "nested"),
        ("a: &a [*a]", "&a, which is not"),
        ("a: " + "[" * 100_000, "nested"),
        ("a: " + "x" * 5_000_000, "limit"),
        ("a: !!python/object:os.system x", "tag"),
        ("", "is empty"),
        ("- a", "not a study"),
    ],
    ids=range(8),
)
def test_limits(tmp_path, text, words):
    assert words in refusal(read, tmp_path, text)[0].message


def test_an_interface_of_too_many_cells_is_refused_before_they_are_made(tmp_path):
    interface = """\
  - type: interface
    name: Slab
    top_edge: [[-123, 37, 5], [-123, 38, 5]]
    bottom_edge: [[-122, 37, 30], [-122, 38, 30]]
    ruptures: {scaling: WC94, spacing_km: 0.06}
    recurrence: {type: maximum_magnitude, char_mag: 8, annual_rate: 0.001}
ground_motion:"""
    study = write(tmp_path, "study.yaml", edited("ground_motion:", interface))
    assert "cells of 0.06 km, and the limit" in refusal(Client().check, study)[0].message


def test_json_has_the_same_study_and_lines(tmp_path):
    text = json.dumps(YAML(typ="safe").load(STUDY), indent="\t")
    assert read(tmp_path, text, "study.json") == read(tmp_path, STUDY)
    line = text[: text.index('"dip"')].count("\n") + 1
    for new, key in (('"dipp"', "dipp"), ('"rake": 5, "rake": 6, "dip"', "rake")):
        problem = refusal(read, tmp_path, text.replace('"dip"', new), "study.json")[0]
        assert (problem.line, problem.key) == (line, f"sources[0].{key}")
    assert refusal(read, tmp_path, text.replace('"dip"', "dip"), "study.json")[0].line == line
    assert "nested" in refusal(read, tmp_path, "[" * 500_000, "study.json")[0].message


@pytest.mark.parametrize(
    "sites",
    [
        "{lon: 1, lat: 2, vs30: 400, z1_km: 0.3}",
        "[{lon: 1, lat: 2, vs30: 400, z1_km: 0.3}, {lon: 2, lat: 2, vs30: 400.0, z1_km: 0.3}]",
        "{vs30: 400, points: [{lon: 1, lat: 2, z1_km: 0.3}]}",
        "{vs30: 400, z1_km: 0.3, grid: {west: 0, east: 1, south: 0, north: 1, spacing_deg: 1}}",
        "{file: old.csv, z1_km: 0.3}",
    ],
)
def test_replaced_sites_take_the_inputs_soil_for_a_missing_column(tmp_path, sites):
    write(tmp_path, "old.csv", "lon,lat,vs30\n1,2,400\n3,4,400\n")
    new = write(tmp_path, "new.csv", "name,lon,lat\nNew,-122,37\n")
    found = read(tmp_path, edited(SITE, sites), sites=new).sites.sites()
    assert (found.name, found.vs30[0], found.z1_km[0]) == (("New",), 400, 0.3)


def test_replaced_sites_need_a_column_in_which_the_inputs_differ(tmp_path):
    text = edited(SITE, "[{lon: 1, lat: 2, vs30: 400, z1_km: 0.3}, {lon: 2, lat: 2, vs30: 500}]")
    new = write(tmp_path, "new.csv", "lon,lat\n-122,37\n")
    assert "no column vs30, z1_km" in refusal(read, tmp_path, text, sites=new)[0].message
    write(tmp_path, "new.csv", "lon,lat,vs30,z1_km\n-122,37,300,\n")
    assert read(tmp_path, text, sites=new).sites.points[0].vs30 == 300


def test_a_depth_marked_unknown_does_not_take_the_inputs(tmp_path):
    new = write(tmp_path, "new.csv", "lon,lat,z1pt0\n-122,37,-999\n")
    sites = read(tmp_path, edited("760", "760, z1_km: 0.3"), sites=new).sites
    assert (sites.z1_km, sites.points[0].z1_km) == (None, None)


def test_replaced_measures_keep_their_levels(tmp_path):
    text = edited("hazard:", "hazard:\n  levels: {pga: [0.1], sa(1): [0.2, 0.3]}")
    hazard = read(tmp_path, text, imts=["SA(1.0)", "SA(2.0)"]).hazard
    assert (hazard.imts, hazard.levels) == (("SA(1.0)", "SA(2.0)"), {"SA(1.0)": (0.2, 0.3)})


def test_a_misspelt_path_gets_the_nearest(tmp_path):
    write(tmp_path, "study.yaml", STUDY)
    assert "Did you mean study.yaml?" in refusal(read_input, tmp_path / "study.yml")[0].message


def test_the_manuals_study_and_site_list(tmp_path):
    def shown(page, language):
        return (
            (ROOT / "docs" / page).read_text("utf-8").split(f"```{language}\n")[1].split("```")[0]
        )

    sites = write(tmp_path, "dams.csv", shown("input-files.md", "csv"))
    study = read(tmp_path, shown("study-file.md", "yaml"), sites=sites)
    assert Client().check(study).study.sites.sites().name == ("Ridge Dam", "Valley Dam")
