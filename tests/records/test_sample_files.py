"""Made-up files that were once misread. The values are scipy's, or those of a plain twin file."""

import csv
import io
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from damquake_services.cli.main import build_app


@pytest.fixture
def command(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "data")
    app = build_app()
    return lambda line: CliRunner().invoke(app, ["record", *line.split()], catch_exceptions=False)


@pytest.mark.parametrize(
    ("arguments", "column", "expected_g"),
    [
        ("pulse.txt --units g --dt 0.005 --periods 4", "psa_g", [0.5725]),
        ("h1.csv --pair h2-starts-later.csv --periods 0.6", "rotd100_g", [1.822]),
        ("with-count.txt --units cm/s2 --periods 0.01,0.05,0.1", "psa_g", [0.1996, 0.2, 0.2043]),
    ],
)
def test_spectra(arguments, column, expected_g, command):
    rows = csv.DictReader(io.StringIO(command(f"spectrum {arguments}").stdout))
    assert [float(row[column]) for row in rows] == pytest.approx(expected_g, rel=3e-4)


@pytest.mark.parametrize("name", ["deepsoil.txt", "rspmatch.acc"])
def test_the_layouts_of_deepsoil_and_rspmatch(name, command):
    found = json.loads(command(f"measures {name} --units g").stdout)
    assert (found["count"], found["dt_s"], round(found["pga_g"], 2)) == (1000, 0.01, 0.2)


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("dt020.txt --units g --dt 0.02 --periods 0.1 --steps-per-period 50", "below the 0.97"),
        ("MADE01.EW2 --pair MADE01.UD2 --periods 0.6", "header reads like a vertical's"),
    ],
)
def test_warnings(arguments, told, command):
    assert told in command(f"spectrum {arguments}").stderr
