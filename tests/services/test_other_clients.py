"""Clients that share no code with damquake: Node, the guide's curl commands, and a browser."""

import json
import re
import shutil
import subprocess

import pytest

from damquake.study import Study
from damquake.writing.files import result_files
from damquake_services import Client
from tests.paths import ROOT
from tests.services.fleet import TOKENS, plain_environment
from tests.services.studies import assert_same, drill_study, study_data, write_study

NODE_CLIENT = ROOT / "examples" / "node_client"


def guide_block(language, holding):
    blocks = re.findall(rf"(?s)```{language}\n(.*?)```", (ROOT / "docs/integration.md").read_text())
    (block,) = (block for block in blocks if holding in block)
    return block


def test_a_node_client_made_from_the_contracts_runs_a_study(fleet):
    if not (shutil.which("node") and (NODE_CLIENT / "node_modules").is_dir()):
        pytest.skip(
            "install Node, then: npm install --no-package-lock --prefix examples/node_client"
        )
    done = subprocess.run(
        ["node", NODE_CLIENT / "client.js", fleet["gateway"].address],
        env=plain_environment() | {"DAMQUAKE_TOKEN": TOKENS["ana"]},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    assert "STATE_SUCCEEDED" in done.stderr
    recurrence = {"type": "characteristic", "b": 0.9, "char_mag": 6.9}
    fault = {"type": "fault", "name": "Ridge", "trace": [[-122.37, 38], [-121.81, 37.45]]}
    fault |= {"dip": 90, "bottom_km": 12, "rake": 180}
    fault["recurrence"] = recurrence | {"slip_rate_mm_yr": {7: 0.4, 9: 0.6}}
    hazard = {"imts": "PGA", "truncation": "upper", "truncation_sigmas": 4}
    same = study_data(sources=[fault], ground_motion={"gmms": "BSSA14"}, hazard=hazard)
    (pga,) = Client().run(Study.model_validate(same)).hazard.measures
    expected = {"levels_g": pga.levels.tolist(), "annual_rates": pga.mean[0].tolist()}
    assert json.loads(done.stdout) == expected


def test_the_guides_curl_commands_run_its_study(fleet, tmp_path):
    if not shutil.which("curl"):
        pytest.skip("install curl")
    (tmp_path / "study.yaml").write_text(guide_block("yaml", "title"))
    variables = {"URL": f"http://{fleet['gateway'].http}", "DAMQUAKE_TOKEN": TOKENS["ana"]}
    done = subprocess.run(
        ["sh", "-ec", guide_block("sh", "curl")],
        cwd=tmp_path,
        env=plain_environment() | variables,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    assert '"state": "succeeded"' in done.stdout
    expected = result_files(Client().run(tmp_path / "study.yaml"), {}, report=False)
    assert (tmp_path / "hazard_curves.csv").read_bytes() == expected["hazard_curves.csv"]
    assert "Ridge Dam" in (tmp_path / "report.html").read_text()


def test_the_guides_python_runs_its_study(fleet, tmp_path, monkeypatch):
    (tmp_path / "study.yaml").write_text(guide_block("yaml", "title"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DAMQUAKE_TOKEN", TOKENS["ben"])
    names = {}
    exec(
        guide_block("python", "Client").replace("127.0.0.1:50051", fleet["gateway"].address), names
    )
    assert_same(names["results"], Client().run("study.yaml"))


def test_the_web_page(fleet, browser, tmp_path):
    from playwright.sync_api import expect

    expect.set_options(timeout=180_000)
    page, faults = browser.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(f"http://{fleet['gateway'].http}/")
    page.get_by_label("Token").fill(TOKENS["ana"])
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_label("Token")).to_be_hidden()

    def submit(data):
        page.get_by_label("Study file").set_input_files(write_study(tmp_path, data))
        page.get_by_role("button", name="Run").click()

    submit(study_data(ground_motion={"gmms": "ASK41"}))
    expect(page.get_by_role("alert")).to_contain_text("Did you mean ASK14?")

    title = "<b>Dam</b> & page"
    row = page.get_by_role("row").filter(has_text=title)
    data = drill_study(2, held=1).model_dump(mode="json", exclude_unset=True)
    with fleet.holding():
        submit(data | {"title": title})
        expect(row).to_contain_text("hazard 50%")
    row.get_by_role("button", name="Open results").click(timeout=180_000)
    report = page.frame_locator("iframe")
    expect(report.get_by_role("heading", level=1)).to_contain_text(title)
    expect(report.locator("figure").first).to_be_visible()
    page.get_by_text("Files", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="hazard_curves.csv").click()
    assert download.value.path().read_text().startswith("site,lon,lat,imt")

    row.get_by_role("button", name="Delete").click()
    expect(row).to_have_count(0)
    assert not faults
