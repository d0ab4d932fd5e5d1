import csv
import json
import re

import numpy as np
import pytest
from typer.testing import CliRunner

from damquake.errors import InputError
from damquake.formats import gmm_listing
from damquake.gmm import registry
from damquake_services.cli.main import build_app
from tests.gmm.calls import evaluate
from tests.gmm.test_own_models import formula
from tests.paths import ROOT

APP = build_app()
MANUAL = ROOT / "docs" / "gmms.md"
HEADER = "mag,rrup_km,rjb_km,rake,vs30"


def run(*arguments):
    return CliRunner().invoke(APP, ["gmm", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def evaluated(tmp_path):
    def call(model, text, *more, imts="PGA,sa(1)"):
        (tmp_path / "in.csv").write_text(text)
        done = run("eval", model, "--scenarios", tmp_path / "in.csv", "--imts", imts, *more)
        return list(csv.DictReader(done.stdout.splitlines())), done.stderr

    return call


def test_the_layout(evaluated):
    rows, warnings = evaluated("Sadigh97", f"{HEADER}\n6,10,10,0,760\n7,20,20,0,760\n")
    assert list(rows[0]) == ["row", "imt", "ln_median", "sigma"]
    assert [row["row"] + row["imt"] for row in rows] == ["0PGA", "0SA(1.0)", "1PGA", "1SA(1.0)"]
    printed = -0.624 + 6 - 2.1 * np.log(10 + np.exp(1.29649 + 0.25 * 6))
    assert float(rows[0]["ln_median"]) == pytest.approx(printed)
    assert float(rows[0]["sigma"]) == pytest.approx(1.39 - 0.14 * 6)
    assert not warnings


def test_the_usgs_s_and_openquake_s_spellings(evaluated):
    common = {"mag": 7, "rjb_km": 1, "rrup_km": 5, "rx_km": 8, "dip": 45, "ztor_km": 2, "rake": 90}
    common |= {"vs30": 300, "vs30_measured": True, "z1_km": 0.6}
    expected = evaluate("CY14", ["SA(1.0)"], **common).motion
    for text in (
        "Mw,rjB,rRup,rX,dip,width,zTop,zHyp,rake,vs30,vsInf,z2p5,z1p0\r7,1,5,8,45,9,2,6,90,300,0,NaN,0.6",
        "mag,rjb,rrup,rx,dip,ztor,rake,vs30,vs30measured,z1pt0\n7,1,5,8,45,2,90,300,True,600",
    ):
        (row,), warnings = evaluated("CY14", text, imts="SA(1.0)")
        assert float(row["ln_median"]) == pytest.approx(expected.ln_median.item())
        assert float(row["sigma"]) == pytest.approx(expected.sigma.item())
        assert not warnings


def test_branches_add_up_to_the_mean(evaluated):
    arguments = ("NGA-East", f"{HEADER}\n6,10,10,0,760\n", "--option", "medians=usgs17")
    means, branches = evaluated(*arguments)[0], evaluated(*arguments, "--branches")[0]
    for mean in means:
        own = [row for row in branches if row["imt"] == mean["imt"]]
        weight, ln_median, sigma = (
            np.array([float(row[key]) for row in own]) for key in ("weight", "ln_median", "sigma")
        )
        assert len(own) == 34
        assert np.log(weight @ np.exp(ln_median)) == pytest.approx(float(mean["ln_median"]))
        assert weight @ sigma == pytest.approx(float(mean["sigma"]))


def test_warnings(evaluated):
    rows, warnings = evaluated("BSSA14", f"{HEADER},depth1\n6,9,9,0,760,1\n9.1,9,9,0,760,1\n")
    assert len(rows) == 4
    assert re.search(r"1 of 2 scenarios are outside .* line 3 \(mag 9.1", warnings)
    assert "were not read: depth1" in warnings


@pytest.mark.parametrize(
    ("text", "more", "message"),
    [
        ("mag,rake,vs30\n6,0,760", (), "no column rjb_km"),
        (f"{HEADER},z1_km\n6,9,9,0,760,350", (), "in.csv:2: z1_km: .* in metres"),
        (f"{HEADER}\n6,9,9,0,0.76", (), "vs30: 0.76 is outside the range"),
        (f"{HEADER}\n6,9,-9,0,760", (), "rjb_km: -9"),
        (f"{HEADER}\n6,9,9,0,760\n6,9,9,NaN,760", (), "in.csv:3: rake: the model needs a value"),
        (f"{HEADER},vsInf\n6,9,9,0,760,2", (), "neither true nor false"),
        (HEADER, (), "no scenarios"),
        (f"{HEADER}\n6,9,9,0,760", ("--option", "region"), "key=value"),
        (f"{HEADER}\n6,9,9,0,760", ("--option", "region=mars"), "no region 'mars'"),
    ],
)
def test_mistakes_are_told(evaluated, text, more, message):
    with pytest.raises(InputError, match=message):
        evaluated("BSSA14", text, *more)


def test_an_option_that_spares_a_missing_column_is_offered(evaluated):
    text = f"{HEADER},rx_km,dip,ztor_km,width_km\n6,9,9,0,760,9,90,0,10"
    with pytest.raises(InputError, match="hanging_wall_taper=rjb it does not need ry0_km"):
        evaluated("ASK14", text)


def test_a_project_s_own_model_from_a_file(evaluated, tmp_path):
    (tmp_path / "own.yaml").write_text(json.dumps(formula()))
    (row,), _ = evaluated(tmp_path / "own.yaml", "mag,rhyp_km\n7,86.29\n", imts="PGA")
    assert np.exp(float(row["ln_median"])) == pytest.approx(0.1365, abs=5e-5)
    (tmp_path / "own.yaml").write_text(json.dumps(formula(sigma="log(s)")))
    with pytest.raises(InputError, match=r"own.yaml.*formula: .*ln or log10"):
        evaluated(tmp_path / "own.yaml", "mag,rhyp_km\n7,86.29\n", imts="PGA")


def test_the_list():
    listed = {line.split()[0] for line in run("list").stdout.splitlines()}
    assert listed >= {model.declaration.name for model in registry.built_in()}
    assert "Option medians: both (default), usgs17" in run("list", "NGA-East").stdout


def test_the_manual_s_tables_are_current():
    declarations = [model.declaration for model in registry.built_in()]
    reference = MANUAL.with_name("gmm-reference.md").read_text("utf-8")
    assert reference.endswith(f"\n\n{gmm_listing.markdown(declarations)}\n"), "Run make generate."
    assert gmm_listing.overview(declarations) in MANUAL.read_text("utf-8"), "Run make generate."


def test_the_overview_gives_a_model_s_own_distance_and_ranges():
    # The range of application of Boore and Atkinson (2008).
    row = gmm_listing.overview([registry.find("BA08").declaration]).splitlines()[-1]
    assert "| active crust | 5 to 8 | Rjb 0 to 200 | 180 to 1300 |" in row


def test_the_manual_s_examples_run(evaluated, tmp_path):
    examples = re.findall(r"```yaml\n(model:.*?)```", MANUAL.read_text(), re.DOTALL)
    assert len(examples) >= 3
    for example in examples:
        (tmp_path / "own.yaml").write_text(example)
        text = f"{HEADER},rhyp_km\n6,20,20,0,760,22\n"
        (row,), _ = evaluated(tmp_path / "own.yaml", text, imts="PGA")
        assert 0.03 < np.exp(float(row["ln_median"])) < 0.5
