import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from damquake import read_results, write_results
from damquake.formats import text
from damquake.formats.results_folder import write_folder
from damquake.writing.files import streamed_files
from tests.studies import content, fault, run, site


def run_of(inputs=(), **files):
    files = {name.replace("__", "/") + ".csv": text.encode() for name, text in files.items()}
    files["results.json"] = repr(files).encode()
    hashes = {str(n): hashlib.sha256(content).hexdigest() for n, content in enumerate(inputs)}
    listing = {"files": sorted(files), "input_sha256": hashes}
    return files | {"manifest.json": json.dumps(listing).encode()}


def content_of(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_an_earlier_runs_files_go_and_other_peoples_stay(tmp_path):
    out = tmp_path / "deep/out"
    write_folder(out, run_of(a="1", b="1", records__x="1", figures__x="1"))
    mine = {"notes.txt": b"mine", "figures/mine.png": b"mine"}
    for name, held in mine.items():
        (out / name).write_bytes(held)
    assert write_folder(out, run_of(a="2")) == []
    assert content_of(out) == run_of(a="2") | mine
    assert not (out / "records").exists()


def test_a_strangers_file_in_the_way_is_kept(tmp_path):
    theirs = {"a.csv": b"theirs", "b.csv": b"theirs", "manifest.json": b'{"files": ["b.csv"]}'}
    for name, held in theirs.items():
        (tmp_path / name).write_bytes(held)
    assert len(write_folder(tmp_path, run_of(a="1"))) == 2
    assert content_of(tmp_path) == run_of(a="1") | {
        "a.kept-1.csv": b"theirs",
        "b.csv": b"theirs",
        "manifest.kept-1.json": theirs["manifest.json"],
    }


def test_an_earlier_result_that_this_run_read_stays(tmp_path):
    write_folder(tmp_path, run_of(hazard="curve"))
    write_folder(tmp_path, run_of([b"curve"], risk="1"))
    assert (tmp_path / "hazard.csv").read_text() == "curve"


def test_a_manifest_cannot_remove_files_outside_its_folder(tmp_path):
    (tmp_path / "outside.txt").write_text("mine")
    (out := tmp_path / "out").mkdir()
    names = ["results.json", "../outside.txt", str(tmp_path / "outside.txt")]
    (out / "manifest.json").write_text(json.dumps({"files": names}))
    write_folder(out, run_of(a="1"))
    assert (tmp_path / "outside.txt").read_text() == "mine"


@pytest.mark.parametrize(("method", "steps"), [("open", 4), ("rename", 8)])
def test_an_interruption_at_any_step_leaves_the_earlier_results(
    tmp_path, monkeypatch, method, steps
):
    write_folder(tmp_path, earlier := run_of(a="1", b="1"))
    real = getattr(Path, method)
    for step in range(steps):
        calls = iter(range(99))

        def interrupted(*arguments, step=step, calls=calls, **options):
            done = real(*arguments, **options)
            if next(calls) == step:
                if method == "open":
                    done.close()
                raise KeyboardInterrupt
            return done

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(Path, method, interrupted)
            write_folder(tmp_path, run_of(a="2", c="2"))
        assert content_of(tmp_path) == earlier


def test_a_failed_first_run_leaves_no_folder(tmp_path):
    with pytest.raises(OSError):
        write_folder(tmp_path / "out", {"a": b"1", "a/b": b"a file cannot be a folder too"})
    assert list(tmp_path.iterdir()) == []


def test_large_files_are_made_in_pieces():
    sites = [site(east_km, 0, name=str(east_km)) for east_km in range(5, 45)]
    given = content(fault(), sites=sites, imts=["PGA", "SA(0.2)", "SA(1.0)", "SA(2.0)"])
    files = streamed_files(run(given), {}, report=False)
    for name in ("results.json", "hazard_curves.csv"):
        sizes = list(map(len, files[name]))
        assert max(sizes) < sum(sizes) / 3


def test_results_reopen_beyond_the_limit_on_input_files(tmp_path, monkeypatch):
    results = run(content(fault()))
    write_results(results, tmp_path, report=False)
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 100)
    reopened = read_results(tmp_path).hazard.measures[0]
    np.testing.assert_array_equal(reopened.mean, results.hazard.measures[0].mean)
