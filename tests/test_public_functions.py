"""What `import damquake` offers."""

import dataclasses
import json
import re
import subprocess
import sys
import typing

import numpy as np
import pytest

import damquake
import damquake_services
from damquake import InputError
from tests.paths import ROOT
from tests.studies import content, point

SLIDING = {"name": "Sliding", "imt": "PGA", "events": {"median": 0.2, "beta_r": 0.4}}


@pytest.fixture(scope="module")
def results():
    given = content(point(), fractiles=[], return_periods_yr=[475]) | {
        "risk": {"modes": SLIDING, "samples": 0}
    }
    return damquake_services.Client().run(damquake.study_from_dict(given))


@pytest.fixture
def folder(results, tmp_path):
    assert damquake.write_results(results, tmp_path, report=False) == ()
    return tmp_path


def edit(path, change):
    stored = json.loads(path.read_bytes())
    change(stored)
    path.write_text(json.dumps(stored))


def test_importing_the_packages_loads_no_numerics():
    script = (
        "import sys, damquake, damquake_services; print({'numpy', 'pydantic'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize("package", [damquake, damquake_services])
def test_every_public_name_loads_and_no_other_is_made_up(package):
    assert [getattr(package, name).__name__ for name in package.__all__] == package.__all__
    assert set(package.__all__) <= set(dir(package))
    assert not hasattr(package, "Nothing")


def test_the_manual_lists_the_fields_that_each_function_returns():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    section = page.partition("### What each function returns")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)` \| (.*)", section, re.MULTILINE)
    assert len(rows) == 9
    for name, listed in rows:
        returned = typing.get_type_hints(getattr(damquake, name))["return"]
        fields = [field.name for field in dataclasses.fields(returned)]
        assert fields == [*re.findall(r"`(\w+)`", listed), "notices"]
        assert returned.__dataclass_params__.frozen


@pytest.mark.parametrize("imts", [["sa(1)", "PGA"], "SA(1.0),PGA"])
def test_sites_and_measures_replace_a_file_s(imts, tmp_path):
    (tmp_path / "study.json").write_text(json.dumps(content(point())))
    (tmp_path / "dams.csv").write_text("name,lon,lat\nElm,0.1,0\n")
    study = damquake.read_study(
        str(tmp_path / "study.json"), sites=str(tmp_path / "dams.csv"), imts=imts
    )
    assert [site.name for site in study.sites.points] == ["Elm"]
    assert study.hazard.imts == ("SA(1.0)", "PGA")


def test_a_dict_reads_files_only_when_given_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dams.csv").write_text("name,lon,lat,vs30,owner\nElm,0.1,0,760,Town\n")
    given = content(point(), sites={"file": "dams.csv"})
    with pytest.raises(InputError, match="does not open files"):
        damquake.study_from_dict(given)
    study = damquake.study_from_dict(given, folder=tmp_path)
    assert study.sites.points[0].name == "Elm"
    assert "'owner'" in study.notes[0]
    assert given["sites"] == {"file": "dams.csv"}


@pytest.mark.parametrize("folder", [None, "."])
def test_a_mistake_in_a_dict_has_its_key_and_no_file(folder):
    with pytest.raises(InputError) as refused:
        damquake.study_from_dict(content(point(lat=91)), folder=folder)
    assert [(problem.key, problem.file) for problem in refused.value.problems] == [
        ("sources[0].lat", "")
    ]


def test_infinity_no_value_and_empty_axes_survive_in_strict_json(results, folder):
    json.loads((folder / "results.json").read_bytes(), parse_constant=pytest.fail)
    reopened = damquake.read_results(folder)
    last_range = reopened.risk.dams[0].cases[0].load_ranges[-1]
    assert last_range.level_to == np.inf
    assert np.isnan(last_range.annual_life_loss)
    pga = reopened.hazard.measure("PGA")
    assert pga.fractiles.shape == (1, 0, len(pga.levels))
    assert (pga.statistics == results.hazard.measure("PGA").statistics).all()
    assert (reopened.study, reopened.warnings) == (results.study, results.warnings)


def test_results_of_another_version_say_so(folder):
    edit(folder / "manifest.json", lambda stored: stored["versions"].update(damquake="0.0.1"))
    assert "damquake 0.0.1" in damquake.read_results(folder).warnings[-1]


@pytest.mark.parametrize(
    ("name", "change", "told"),
    [
        ("results.json", lambda stored: stored.update(format_version=2), "a later damquake"),
        ("results.json", lambda stored: stored.pop("format_version"), "not written by damquake"),
        ("results.json", lambda stored: stored["uhs"].update(new=1), "uhs.new: is unknown"),
        ("results.json", lambda stored: stored["uhs"].pop("sa_g"), "uhs: is not as"),
        ("results.json", lambda stored: stored["uhs"].update(sites="Dam"), "uhs.sites: is not as"),
        ("results.json", lambda stored: stored["uhs"].update(period_s=["x"]), "uhs.period_s: is"),
        ("manifest.json", lambda stored: stored["study"].update(sources=1), "study: is not as"),
    ],
)
def test_a_changed_file_is_refused_with_the_place(name, change, told, folder):
    edit(folder / name, change)
    with pytest.raises(InputError, match=told) as refused:
        damquake.read_results(folder)
    assert refused.value.problems[0].file == str(folder / name)


def test_what_is_not_a_whole_folder_is_refused(folder):
    with pytest.raises(InputError, match="Name the folder"):
        damquake.read_results(folder / "results.json")
    (folder / "results.json").write_bytes((folder / "results.json").read_bytes()[:100])
    with pytest.raises(InputError, match="is damaged"):
        damquake.read_results(folder)
    with pytest.raises(InputError, match=r"manifest\.json: cannot be read"):
        damquake.read_results(folder / "absent")
