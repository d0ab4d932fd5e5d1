"""Notices come gravest first, and the report's first page marks the numbers that they touch."""

import ast
import re

import pytest

from damquake import Notice, read_results, study_from_dict, write_results
from damquake.notices import SEVERITIES
from damquake_services import Client
from tests.paths import ROOT
from tests.studies import site
from tests.whole_study.support import rows_of, study_content

TWO_SITES = {
    "sites": [site(name="Dam"), site(east_km=0.1, name="Weir")],
    "time_histories": None,
    "risk": None,
    "scenario_spectra": None,
    "deaggregation": None,
    "fault_displacement": {"return_periods_yr": [100]},
    "notes": ["Mind this."],
    "standard_spectra.site_class": "A",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notices")
    write_results(Client().run(study_from_dict(study_content(TWO_SITES))), folder, report=False)
    return folder


def first_page(results, folder):
    write_results(results, folder)
    return (folder / "report.html").read_text(encoding="utf-8").partition("<nav>")[0]


def test_the_table_holds_the_gravest_first_and_warnings_hold_the_same(folder):
    rows, results = rows_of(folder / "notices.csv"), read_results(folder)
    assert list(rows[0]) == ["severity", "code", "section", "site", "message"]
    assert list(rows[0].values())[:4] == [
        "critical",
        "site-class-too-hard",
        "standard_spectra",
        "Dam",
    ]
    ranks = [SEVERITIES.index(row["severity"]) for row in rows]
    assert ranks == sorted(ranks)
    assert "Mind this." in results.warnings
    assert list(results.warnings) == list(dict.fromkeys(row["message"] for row in rows))


def test_the_first_page_shows_every_critical_notice_and_marks_what_it_touches(folder, tmp_path):
    results = read_results(folder)
    results.warnings = ()
    results.notices = (
        Notice("critical", "a", "About the GMMs at the weir.", "ground_motion", "Weir"),
        *(Notice("critical", "b", f"Deterministic {n}.", "deterministic") for n in range(2, 6)),
    )
    page = first_page(results, tmp_path)
    assert all(f"<li>{notice.message}</li>" in page for notice in results.notices)
    marks = {
        (part.partition("<")[0], label.split(",")[0]): re.findall(r"notices? ([\d, ]+)<", tile)
        for part in page.split("<h3>Site ")[1:]
        for label, tile in re.findall(r"<dt>(.*?)</dt>(.*?)</div>", part)
    }
    assert marks["Dam", "Mean PGA"] == []
    assert marks["Dam", "Deterministic PGA"] == ["2, 3, 4, 5"]
    assert marks["Weir", "Mean PGA"] == marks["Weir", "EPGA"] == ["1"]
    assert marks["Weir", "Deterministic PGA"] == ["1, 2, 3, 4, 5"]
    assert marks["Weir", "Deterministic fault offset"] == []
    assert ("Weir", "Surface rupture at the dam") in marks and ">0 m<" not in page


def codes_in_the_source():
    for path in (*ROOT.glob("shared/**/*.py"), *ROOT.glob("services/**/*.py")):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and call.args and isinstance(call.args[0], ast.Constant):
                code = call.args[0].value
                if isinstance(code, str) and re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", code):
                    names = {node.id for node in ast.walk(call.func) if isinstance(node, ast.Name)}
                    yield from ((code, severity) for severity in names & set(SEVERITIES))


def test_the_manual_lists_exactly_the_critical_codes():
    table = (ROOT / "docs/notices.md").read_text(encoding="utf-8").partition("## Critical")[2]
    in_source = {code for code, severity in codes_in_the_source() if severity == "critical"}
    assert set(re.findall(r"(?m)^\| `(.+?)` \|", table)) == in_source


def test_a_code_has_one_severity():
    pairs = set(codes_in_the_source())
    assert len(pairs) == len(dict(pairs)) > 100
