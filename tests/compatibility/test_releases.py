"""What each release promised still holds, and what it stored still opens.

A failure here is a break for users: restore the old name or add a migration. Never record again.
"""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

import damquake
from damquake_services import Client
from tests.compatibility.promises import broken, promises
from tests.compatibility.record import RELEASES, recorded_in, run_small_studies


def each_of(pattern):
    found = sorted(RELEASES.glob(pattern))
    assert found, pattern
    return pytest.mark.parametrize(
        "path", found, ids=lambda path: path.relative_to(RELEASES).as_posix()
    )


def leaves(value, key=""):
    """Every value by its place, with each array's type and shape; NaN equals NaN."""
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, np.ndarray):
        yield f"{key} array", (value.dtype, value.shape)
        value = value.tolist()
    if isinstance(value, dict):
        for name, item in value.items():
            yield from leaves(item, f"{key}.{name}")
    elif isinstance(value, list | tuple):
        yield f"{key} length", len(value)
        for index, item in enumerate(value):
            yield from leaves(item, f"{key}[{index}]")
    else:
        yield key, "NaN" if value != value else value


def missing_from(whole, part):
    found = dict(leaves(whole))
    return [key for key, value in leaves(part) if key not in found or found[key] != value]


def json_in(path):
    return json.loads(path.read_bytes())


@pytest.fixture(scope="module", params=sorted(RELEASES.glob("*")), ids=lambda path: path.name)
def rerun(request, tmp_path_factory):
    """A release's folder, and what its studies give today."""
    out = tmp_path_factory.mktemp("rerun")
    return request.param, run_small_studies(request.param / "studies", out)


def test_no_name_key_option_or_column_is_removed_or_changed(rerun):
    release, ran = rerun
    assert broken(recorded_in(release), promises(ran)) == []


def test_results_reopen_as_they_were_computed(rerun):
    for folder, results in rerun[1].items():
        assert missing_from(damquake.read_results(folder), results) == []


@each_of("*/studies/*.yaml")
def test_a_stored_study_has_no_mistake_and_survives_as_a_dict(path):
    study = Client().check(path).study
    assert study.title in path.read_text(encoding="utf-8")
    assert damquake.study_from_dict(study.model_dump()) == study


@each_of("*/results/*")
def test_stored_results_open_whole(path, tmp_path):
    results = damquake.read_results(path)
    results.warnings = tuple(each for each in results.warnings if "were stored by" not in each)
    damquake.write_results(results, tmp_path, report=False)
    assert missing_from(json_in(tmp_path / "results.json"), json_in(path / "results.json")) == []
    stored, rewritten = json_in(path / "manifest.json"), json_in(tmp_path / "manifest.json")
    for key in ("study", "input_sha256", "gmm_releases"):
        assert missing_from(rewritten[key], stored[key]) == []
    assert set(stored["files"]) <= set(rewritten["files"])
    assert damquake.read_study(path / "manifest.json").title == stored["study"]["title"]


@pytest.mark.verification
@each_of("*/results/*")
def test_stored_results_give_a_report(path, tmp_path):
    damquake.write_results(damquake.read_results(path), tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Provenance" in page and "Chapter missing" not in page


def test_the_newest_record_has_every_section():
    newest = max(RELEASES.glob("*"), key=lambda path: tuple(map(int, path.name.split("."))))
    stored = {key for path in newest.glob("results/*") for key in json_in(path / "results.json")}
    prefix, suffix = "damquake.StudyResults.", ": NoneType"
    optional = (line for line in recorded_in(newest) if line.endswith(suffix))
    fields = {line.removeprefix(prefix).removesuffix(suffix) for line in optional}
    sections = set(filter(str.isidentifier, fields))
    assert "hazard" in sections
    assert sections - stored == set(), f"add them to a study in {Path(__file__).parent / 'studies'}"
