"""damquake up, run --server and jobs."""

import json
import shutil
import socket
import subprocess
from contextlib import contextmanager

import httpx
import pytest

from damquake_services.cli import main
from tests.services.fleet import DAMQUAKE, TOKENS, damquake, plain_environment
from tests.services.studies import study_data, write_study


@contextmanager
def up(data):
    """Gives the addresses that it printed."""
    command = [*DAMQUAKE, "up", "--port", "0", "--http-port", "0", "--data", data]
    with subprocess.Popen(
        command, env=plain_environment(), stdout=subprocess.PIPE, text=True
    ) as run:
        try:
            lines = [run.stdout.readline() for _ in range(4)]
            assert lines[-1].startswith("Ready")
            yield dict(line.split() for line in lines[:3])
        finally:
            run.terminate()
    assert run.returncode == 0


def files_in(folder):
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    manifest = json.loads(files["manifest.json"])
    del manifest["created"]
    return files | {"manifest.json": manifest}


@pytest.mark.verification
def test_up_gives_the_files_of_a_local_run_and_a_copy_of_its_folder_keeps_them(tmp_path):
    (tmp_path / "inputs").mkdir()
    (tmp_path / "inputs" / "sites.csv").write_text("name,lon,lat,vs30\nDam,-122.1,37.78,760\n")
    path = write_study(tmp_path, study_data(sites={"file": "inputs/sites.csv"}))
    local = damquake("run", path, "--out", tmp_path / "local", "--no-report")
    assert local.returncode == 0, local.stderr
    expected = files_in(tmp_path / "local")
    assert set(expected["manifest.json"]["input_sha256"]) == {"study.yaml", "inputs/sites.csv"}

    with up(tmp_path / "data") as addresses:
        server = ("--server", addresses["gRPC"])
        remote = damquake("run", path, "--out", tmp_path / "remote", "--no-report", *server)
        assert remote.returncode == 0, remote.stderr
        assert "hazard: " in remote.stderr
        assert files_in(tmp_path / "remote") == expected

        second = damquake("up", "--port", 0, "--http-port", 0, "--data", tmp_path / "data")
        assert second.returncode == 2
        assert "another `damquake up` is using" in second.stderr

        with httpx.Client(base_url=addresses["HTTP"], trust_env=False, timeout=60) as http:
            (job,) = http.get("/v1/jobs").json()["jobs"]
            for foreign in ({"Origin": "http://site.invalid"}, {"Host": "site.invalid"}):
                assert http.get("/v1/jobs", headers=foreign).status_code == 403

    with up(shutil.copytree(tmp_path / "data", tmp_path / "backup")) as addresses:
        server = ("--server", addresses["gRPC"])
        fetched = damquake("jobs", "fetch", job["id"], "--out", tmp_path / "later", *server)
        assert fetched.returncode == 0, fetched.stderr
        assert files_in(tmp_path / "later") == expected


def test_the_jobs_commands(fleet, tmp_path):
    def jobs(*arguments, token=TOKENS["ben"]):
        return damquake(
            "jobs", *arguments, "--server", fleet["gateway"].address, DAMQUAKE_TOKEN=token
        )

    path = write_study(tmp_path, study_data(title="=1+1"))
    job_id = jobs("submit", path, "--no-report").stdout.strip()
    events = [json.loads(line) for line in jobs("watch", job_id, "--after", 1).stdout.splitlines()]
    assert events[0]["sequence"] == 2
    assert json.loads(jobs("get", job_id).stdout) == events[-1]["job"]
    listed = jobs("list", "--limit", 1).stdout.splitlines()[1].split(",")
    assert (listed[0], listed[-1]) == (job_id, "'=1+1")  # A spreadsheet must not run it.
    assert jobs("cancel", job_id).stdout == "succeeded\n"
    refused = jobs("delete", job_id, token="")
    assert (refused.returncode, "DAMQUAKE_TOKEN" in refused.stderr) == (2, True)
    assert jobs("delete", job_id).returncode == 0


def test_a_local_run_loads_no_transport(tmp_path):
    arguments = ["run", write_study(tmp_path), "--out", tmp_path / "out", "--no-report"]
    done = damquake(*arguments, PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "numpy" in loaded
    assert not loaded & {"grpc", "google.protobuf", "nats", "rich", "fastapi"}


def test_a_gateway_that_is_away_is_told_in_one_line(tmp_path):
    with socket.socket() as reserved:  # Bound but not listening, so nothing else can answer.
        reserved.bind(("127.0.0.1", 0))
        server = f"127.0.0.1:{reserved.getsockname()[1]}"
        done = damquake("run", write_study(tmp_path), "--out", tmp_path / "out", "--server", server)
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert line.startswith(f"error: the gateway at {server} is unavailable: nothing listens")
    assert not (tmp_path / "out").exists()


def test_an_unexpected_failure_exits_with_1_and_no_traceback(monkeypatch, capsys):
    monkeypatch.setattr(main, "build_app", lambda: {}["nothing"])
    monkeypatch.setattr(main.os, "environ", {})
    with pytest.raises(SystemExit) as raised:
        main.main()
    assert raised.value.code == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "failed unexpectedly (KeyError: 'nothing')" in line
