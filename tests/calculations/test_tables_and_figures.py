"""What a study's results hand over to a notebook."""

import csv
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import damquake
from damquake_services import Client
from tests.studies import content, point

SITE_NAMES = ["007", '=Dam, "#2"']


@pytest.fixture(scope="module")
def results():
    sites = [{"name": name, "lon": 0.1, "lat": 0, "vs30": 760} for name in SITE_NAMES]
    study = content(point(name="12"), sites=sites, fractiles=[], return_periods_yr=[475])
    study["hazard"]["imts"] = ["PGA", "SA(0.2)", "SA(1.0)"]
    study["ground_motion"] = {"gmms": "BSSA14"}
    study |= {"scenario_spectra": {"periods_s": 0.2}, "deterministic": {}}
    return Client().run(damquake.study_from_dict(study))


@pytest.fixture(scope="module")
def folder(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("results")
    damquake.write_results(results, path)
    return path


def test_every_csv_is_a_table_with_what_pandas_reads_from_it(results, folder):
    tables = damquake.result_tables(results)
    assert set(tables) == {path.stem for path in folder.glob("*.csv")}
    for name, table in tables.items():
        frame = pd.DataFrame(table)
        read = pd.read_csv(folder / f"{name}.csv")
        assert (list(frame), len(frame)) == (list(read), len(read))
        numbers = frame.select_dtypes(["number", "bool"])
        pd.testing.assert_frame_equal(numbers, read[list(numbers)], check_dtype=False, rtol=0)
        with (folder / f"{name}.csv").open(newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        for heading in frame.columns.difference(numbers.columns):
            assert list(table[heading]) == [row[heading].removeprefix("'") for row in rows]


def test_names_stay_text_and_numbers_are_numbers(results):
    tables = damquake.result_tables(results)
    assert list(dict.fromkeys(tables["hazard_curves"]["site"])) == SITE_NAMES
    assert tables["hazard_curves"]["annual_rate"].dtype == np.float64
    earthquakes = tables["deterministic_earthquakes"]
    assert set(earthquakes["source"]) == {"12"}
    assert earthquakes["hanging_wall"].dtype == np.bool_
    with pytest.raises(KeyError, match="Did you mean uhs"):
        tables["uhss"]


def test_the_conditional_mean_spectrum_is_the_study_s(results):
    of_study = results.scenario_spectra.spectra[0]
    spectrum = damquake.conditional_mean_spectrum(
        period_s=of_study.period_s,
        median_g=of_study.median_g,
        sigma=of_study.sigma,
        conditioning_period_s=0.2,
        level_g=of_study.uhs_g[1],
    )
    assert (spectrum.cms_g == of_study.cms_g).all()
    assert (spectrum.cms_sigma == of_study.cms_sigma).all()


def test_every_figure_is_handed_over_and_can_be_shown_restyled_and_saved(folder, tmp_path):
    figures = damquake.result_figures(damquake.read_results(folder))
    assert set(figures) == {path.stem for path in folder.glob("figures/*.svg")}
    assert all(isinstance(figure, Figure) and figure.get_label() for figure in figures.values())
    figure = next(figure for name, figure in figures.items() if name.startswith("uhs"))
    shown = figure._repr_png_()
    assert shown.startswith(b"\x89PNG")
    figure.axes[0].lines[0].set_color("#123456")
    assert figure._repr_png_() != shown
    figure.savefig(tmp_path / "uhs.svg")
    assert "#123456" in (tmp_path / "uhs.svg").read_text(encoding="utf-8")


def test_tables_load_no_pandas_and_no_transport(folder):
    script = (
        "import sys, damquake\n"
        "dict(damquake.result_tables(damquake.read_results(sys.argv[1])))\n"
        "print(*{'pandas', 'grpc', 'damquake_services'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, folder]).split() == []
