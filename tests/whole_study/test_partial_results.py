"""A late section that fails does not cost the user the finished ones."""

import pytest

from damquake import InputError, read_results, study_from_dict
from damquake_services import Client
from tests.studies import damquake
from tests.whole_study.support import files_in, manifest_of, rows_of, study_content, write_study

# The library has one recording, which only the run can hold against the target's earthquake.
TOO_FEW_RECORDS = {"time_histories.suites.0.count": 7}


def test_the_finished_sections_are_written_and_marked(tmp_path):
    out = tmp_path / "out"
    failed = damquake("run", write_study(tmp_path, TOO_FEW_RECORDS), "--out", out)
    assert failed.returncode == 2
    assert "error:" in failed.stderr and "marked as partial" in failed.stderr
    assert {"hazard_curves.csv", "deaggregation.csv", "scenario_spectra.csv"} <= set(files_in(out))
    assert "time_histories.csv" not in files_in(out)
    assert manifest_of(out)["partial"] is True
    assert read_results(out).unfinished == ("time_histories",)
    first = rows_of(out / "notices.csv")[0]
    assert list(first.values())[:3] == ["critical", "partial-results", "time_histories"]
    assert "These results are partial. They lack: time histories" in (
        out / "report.html"
    ).read_text(encoding="utf-8")

    mended = damquake("run", write_study(tmp_path), "--out", out, "--reuse", out, "--no-report")
    assert mended.returncode == 0, mended.stderr
    assert manifest_of(out)["partial"] is False
    assert "hazard" in manifest_of(out)["reused"] and "time_histories.csv" in files_in(out)
    assert "partial-results" not in {row["code"] for row in rows_of(out / "notices.csv")}

    complete = files_in(out)
    again = damquake("run", write_study(tmp_path, TOO_FEW_RECORDS), "--out", out, "--no-report")
    assert again.returncode == 2
    assert files_in(out) == complete
    assert manifest_of(tmp_path / "out-partial")["unfinished"] == ["time_histories"]


def test_python_is_given_the_finished_sections_and_then_the_error():
    kept, unreachable = [], {"hazard.levels_g": [0.001, 0.01], "risk": None}
    with pytest.raises(InputError, match="Add higher levels"):
        Client().run(study_from_dict(study_content(unreachable)), on_partial=kept.append)
    (partial,) = kept
    assert partial.hazard is not None and partial.uhs is None
    assert partial.unfinished[:2] == ("uhs", "deaggregation")
    assert "were not run: deaggregation, scenario_spectra" in partial.warnings[0]


def test_a_mistake_that_the_check_finds_leaves_nothing(tmp_path):
    study = write_study(tmp_path, {"risk.modes.0.imt": "SA(3.0)"})
    assert damquake("run", study, "--out", tmp_path / "out").returncode == 2
    assert list(tmp_path.iterdir()) == [study]
