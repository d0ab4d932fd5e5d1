import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from damquake.analyses.time_histories.chapter import chapter
from damquake.analyses.time_histories.figures import motion_figure
from damquake.errors import InputError
from damquake.formats.json_output import json_bytes
from damquake.formats.records.reader import read_record
from damquake.formats.records.writers import at2_text
from damquake.formats.results_folder import write_folder
from damquake.reading.inputs import read_input
from damquake.records.response_spectrum import response_spectrum, rotated_spectra
from damquake.records.synthetic import synthetic_pair
from damquake.report.chapter import Chapter
from damquake.study import Study
from damquake.writing.files import result_files
from damquake_services.cli.main import build_app
from damquake_services.client import Client
from damquake_services.contracts.time_histories import MeasureRecordRequest
from damquake_services.local import LocalServices
from damquake_services.runtime.wire.codec import decode, encode
from tests.paths import EXAMPLES

TARGET = EXAMPLES / "time-histories-target.csv"
PAIR = synthetic_pair("noise", 4, 0.2, 4.0)
KNOWN = {"mag": 6.5, "rrup_km": 10, "vs30": 760}
LIBRARY = [
    {
        "name": f"S{n}",
        "earthquake": f"E{n}",
        **KNOWN,
        "synthetic": {"seed": n, "pga_g": 0.6, "duration_s": 3},
    }
    for n in range(3)
]
HAZARD = {
    "sites": {"name": "dam", "lon": -122.0, "lat": 38.0, "vs30": 760},
    "sources": [
        {"name": "near", "type": "point", "lon": -122.1, "lat": 38.0, "bottom_km": 12,
         "depths": {"depth_km": 6}, "mechanisms": {"rake": 0, "dip": 90},
         "recurrence": {"type": "exponential", "b": 0.9, "max_mag": 7, "annual_rate": 0.05}}
    ],
    "ground_motion": {"gmms": [{"model": "Sadigh97"}]},
    "hazard": {"imts": ["SA(0.2)", "SA(0.5)", "SA(1.0)"], "return_periods_yr": [475, 2475]},
}  # fmt: skip


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def study(**suite):
    usual = {"target": "UHS 475 yr", "mag": 6.5, "rrup_km": 10, "count": 2}
    section = {"library": {"recordings": LIBRARY}, "suites": usual | suite}
    return Study.model_validate(HAZARD | {"time_histories": section})


@pytest.fixture(scope="module")
def example():
    """As shipped, but with a narrow band to match, for speed."""
    content = read_input(EXAMPLES / "time-histories.yaml").study.model_dump()
    content["time_histories"]["suites"][1].update(min_period_s=0.2, max_period_s=0.4)
    return Client().run(Study.model_validate(content))


def test_the_example_gives_suites_that_keep_fercs_rules(example):
    scaled, matched = example.time_histories.suites
    assert len(scaled.records) == len(matched.records) == 7
    assert all(
        record.scale_factor <= 2 and record.recording.vs30 >= 600 for record in scaled.records
    )
    assert all(
        record.worst_misfit_percent <= 5 and not record.failures for record in matched.records
    )
    assert sum("synthetic" in warning for warning in example.warnings) == 2
    assert {notice.severity for notice in example.notices} == {"caution"}


def test_the_files_hold_the_motions_that_the_tables_describe(example, tmp_path):
    write_folder(tmp_path, result_files(example, {}, report=False))
    suite = example.time_histories.suites[0]
    table = [
        row
        for row in rows((tmp_path / "time_histories.csv").read_text())
        if row["suite"] == suite.name
    ]
    spectra = []
    for first, second in zip(table[::2], table[1::2], strict=True):
        assert first["scale_factor"] == second["scale_factor"]
        pair = [read_record(tmp_path / row["file"]) for row in (first, second)]
        assert "SYNTHETIC" in pair[0].description
        columns = read_record((tmp_path / first["file"]).with_suffix(".txt"))
        np.testing.assert_array_equal(columns.acceleration_g, pair[0].acceleration_g)
        spectra.append(rotated_spectra(*pair, [0.2, 1.0]).rotd50_g)
    means = rows((tmp_path / "time_histories_mean.csv").read_text())
    stated = [
        row for row in means if row["suite"] == suite.name and row["period_s"] in ("0.2", "1")
    ]
    assert [float(row["target_g"]) for row in stated] == [0.55, 0.21]
    mean = np.exp(np.log(spectra).mean(axis=0))
    assert mean == pytest.approx([float(row["geometric_mean_g"]) for row in stated], rel=1e-6)
    assert mean == pytest.approx([0.55, 0.21], rel=0.12)


def test_the_report_plots_each_motion_with_its_peaks_and_shows_a_failure(example):
    suite = example.time_histories.suites[1]
    failed = replace(suite.records[0], failures=("it missed.",))
    results = replace(
        example,
        time_histories=replace(example.time_histories, suites=(replace(suite, records=(failed,)),)),
    )
    out = chapter(results)
    _, figure = [block for block in out.blocks if block.kind == "figure"]
    panels = figure.canvas.figure.axes
    assert [axes.get_ylabel().split()[0] for axes in panels] == [
        *np.repeat(["Acceleration", "Velocity", "Displacement", "Fourier"], 2),
        "Spectral",
        "Arias",
    ]
    assert np.abs(panels[1].lines[0].get_ydata()).max() == failed.motions[0].result.measures.pga_g
    assert "FAILED" in figure.caption
    assert out.key_numbers[0].alert
    assert any(name.endswith("FAILED-H1.AT2") for name in result_files(results, {}, report=False))


def test_a_scaled_motion_is_plotted_over_its_seed(example):
    suite, out = example.time_histories.suites[0], Chapter("")
    record = suite.records[0]
    motion_figure(out, "scaled", suite, record, record.motions[0])
    panels = out.blocks[0].canvas.figure.axes
    assert len(panels) == 6
    for panel in panels[:3]:
        seed, result = (line.get_ydata() for line in panel.lines)
        np.testing.assert_allclose(result, record.scale_factor * seed, atol=1e-9)


def test_a_suite_is_fitted_to_the_studys_own_spectrum():
    results = Client().run(study())
    (suite,) = results.time_histories.suites
    at = np.isin(suite.period_s, [0.2, 0.5, 1.0])
    np.testing.assert_allclose(suite.target_g[at], results.uhs.sa_g[0, 0, 0])
    assert np.log(suite.mean_ratio).mean() == pytest.approx(0, abs=1e-9)
    assert any("FERC recommends 7" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    ("suite", "call", "told"),
    [
        ({"target": "UHS 100 yr"}, "check", r"suites\[0\].target: .*UHS 475 yr; UHS 2475 yr"),
        ({"target": "uhs"}, "check", "fits several"),
        ({"target": "cms"}, "check", "'cms' is not a spectrum of the study"),
        ({"site": "dan"}, "check", "Did you mean dam"),
        ({"mag": None}, "run", "Add mag and rrup_km"),
        ({"max_period_s": 3}, "run", "beyond the target"),
        ({"exclude": "S11"}, "check", r"exclude: the library has no 'S11'. Did you mean S1"),
        ({"mag": 7.5}, "check", r"\(mag_tolerance\) removed 3"),
    ],
)
def test_mistakes_name_their_key(suite, call, told):
    with pytest.raises(InputError, match=told):
        getattr(Client(), call)(study(**suite))


def test_a_suite_among_several_sites_must_name_one_before_any_computing():
    sites = [HAZARD["sites"], HAZARD["sites"] | {"name": "weir", "lon": -122.2}]
    given = Study.model_validate(study().model_dump(exclude_unset=True) | {"sites": sites})
    with pytest.raises(InputError, match=r"suites\[0\].site: name a site"):
        Client().check(given)


def test_the_kind_cms_means_the_plain_conditional_mean_spectrum():
    section = {"scenario_spectra": {"periods_s": 0.5, "return_periods_yr": 475}}
    given = Study.model_validate(study(target="cms").model_dump(exclude_unset=True) | section)
    (suite,) = Client().run(given).time_histories.suites
    assert suite.plan.target.name == "CMS 0.5 s 475 yr"


def test_suites_cross_the_wire_whole(example):
    sent = example.time_histories
    assert json_bytes(decode(type(sent), encode(sent))) == json_bytes(sent)


def test_the_service_measures_a_pair():
    found = LocalServices().spectra.measure_record(
        MeasureRecordRequest(PAIR, np.array([0.0]), yield_g=(9.0,))
    )
    assert found.rotd100_g == pytest.approx(
        np.hypot(*(record.acceleration_g for record in PAIR)).max(), rel=1e-4
    )
    assert found.components[1].sa_g == np.abs(PAIR[1].acceleration_g).max()
    assert found.components[0].sliding[0].normal_cm == 0


@pytest.fixture
def record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, record in zip(("a.AT2", "b.AT2"), PAIR, strict=True):
        Path(name).write_text(at2_text(record))
    app = build_app()
    return lambda line: CliRunner().invoke(app, ["record", *line.split()], catch_exceptions=False)


def test_record_spectrum_keeps_the_order_of_the_periods(record):
    printed = record("spectrum a.AT2 --periods 1,0.2 --damping 2").stdout
    assert printed.startswith("period_s,psa_g\n1,")
    expected = response_spectrum(PAIR[0], [1, 0.2], 2)
    assert [float(row["psa_g"]) for row in rows(printed)] == pytest.approx(expected, rel=1e-6)
    assert "rotd50_g" in record("spectrum a.AT2 --pair b.AT2 --periods 1").stdout


def test_record_spectrum_tells_of_a_coarse_step(record):
    assert "too coarse for a period of 0.05 s" in record("spectrum a.AT2 --periods 0.05,1").stderr


def test_record_convert_and_measures(record):
    record("convert a.AT2 --out a.csv --scale 2")
    found = json.loads(record("measures a.csv --yield-g 0.1").stdout)
    assert found["pga_g"] == pytest.approx(2 * np.abs(PAIR[0].acceleration_g).max())
    assert rows(record("measures a.csv --series time").stdout)[-1]["husid"] == "1"
    with pytest.raises(InputError, match="Write to another file"):
        record("convert a.AT2 --out a.AT2")


def test_record_match_writes_the_motion_and_says_when_it_fails(record):
    Path("fair.csv").write_text("period_s,psa_g\n0.2,0.6\n0.5,0.4\n")
    done = record("match a.AT2 --target fair.csv --out m.AT2")
    assert (done.exit_code, json.loads(done.stdout)["matched"]) == (0, True)
    assert response_spectrum(read_record(Path("m.AT2")), [0.2, 0.5]) == pytest.approx(
        [0.6, 0.4], rel=0.05
    )
    Path("cliff.csv").write_text("period_s,psa_g\n0.5,1\n0.51,0.1\n")
    done = record("match a.AT2 --target cliff.csv --out m.AT2")
    assert done.exit_code == 1
    assert "the match failed" in done.stderr
    assert read_record(Path("m.AT2")).description.startswith("FAILED MATCH")


def test_record_select_scales_the_vertical_with_the_horizontals(record):
    Path("table.csv").write_text(
        "earthquake,mag,rrup_km,vs30,file_h1,file_h2,file_vertical\nE,7,20,800,a.AT2,b.AT2,b.AT2\n"
    )
    Path("target.csv").write_text(TARGET.read_text())
    done = record(
        "select table.csv --target target.csv --mag 7 --rrup-km 20 --out suite "
        "--set count=1 --no-report"
    )
    first, _, vertical = rows(done.stdout)
    expected = PAIR[1].acceleration_g * float(first["scale_factor"])
    np.testing.assert_allclose(
        read_record(Path("suite", vertical["file"])).acceleration_g, expected, rtol=1e-6
    )


def test_record_select_keeps_every_setting(record):
    known = "".join(f"{name},{name},7,20,800,a.AT2,b.AT2\n" for name in "ABC")
    Path("table.csv").write_text("name,earthquake,mag,rrup_km,vs30,file_h1,file_h2\n" + known)
    Path("target.csv").write_text(TARGET.read_text())
    line = "select table.csv --target target.csv --mag 7 --rrup-km 20 --out suite --no-report"
    done = record(f"{line} --set count=1 --set exclude=A --set exclude=B")
    assert {row["record"] for row in rows(done.stdout)} == {"C"}
    with pytest.raises(InputError, match="mag is given twice"):
        record(f"{line} --set mag=6")


def test_a_pair_of_files_must_be_two_horizontals(record):
    Path("copy.AT2").write_text(Path("a.AT2").read_text())
    with pytest.raises(InputError, match="the same accelerogram"):
        record("spectrum a.AT2 --pair copy.AT2 --periods 1")
    Path("up.AT2").write_text(at2_text(replace(PAIR[1], description="Big, 1999, Dam, UP")))
    assert "like a vertical's" in record("spectrum a.AT2 --pair up.AT2 --periods 1").stderr
    assert not record("spectrum a.AT2 --pair b.AT2 --periods 1").stderr


def test_a_suite_tells_of_a_vertical_among_its_horizontals():
    h1, h2 = (
        {"dt_s": record.dt_s, "acceleration_g": 3 * record.acceleration_g, "description": direction}
        for record, direction in zip(PAIR, ("Dam, 090", "Dam, DWN"), strict=True)
    )
    content = study(count=1).model_dump(exclude_unset=True)
    recording = {"name": "Dam", **KNOWN, "h1": h1, "h2": h2}
    content["time_histories"]["library"] = {"recordings": [recording]}
    warnings = Client().run(Study.model_validate(content)).warnings
    assert ["Dam H2" in warning for warning in warnings if "like a vertical's" in warning] == [True]


@pytest.mark.parametrize("component", ["rotd50", "rotd100"])
def test_the_strongest_direction_fitted_to_the_gmms_average_is_told(component):
    warnings = Client().run(study(component=component)).warnings
    assert any("weaker than that spectrum" in warning for warning in warnings) == (
        component == "rotd100"
    )


def test_the_check_takes_every_name_that_the_run_gives_and_refuses_another_period():
    sections = {"scenario_spectra": {}, "deterministic": {}}

    def with_target(name):
        return Study.model_validate(study(target=name).model_dump(exclude_unset=True) | sections)

    targets = Client().run(Study.model_validate(HAZARD | sections)).targets
    assert {"uhs", "cms", "design", "deterministic"} <= {target.kind for target in targets}
    for target in targets:
        Client().check(with_target(target.name.upper()))
    with pytest.raises(InputError, match=r"not a spectrum of the study.* CMS 0\.2 s 475 yr;"):
        Client().check(with_target("CMS 0.3 s 475 yr"))
