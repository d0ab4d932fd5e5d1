"""The report as a browser lays it out, on a screen and on paper."""

import math
from pathlib import Path

import numpy as np
import pytest

from damquake.reading.inputs import read_input
from damquake.report.chapter import Chapter
from damquake.report.page import page_files
from damquake.writing.files import result_files
from damquake.writing.results_json import manifest
from damquake.writing.summary import Summary
from damquake_services.client import Client
from tests.paths import ROOT
from tests.report.studies import fault, point_source, run

HERE = Path(__file__).parent
EXAMPLES = sorted((ROOT / "examples").glob("*.yaml"))
ALWAYS_OPENED = ("east-bay", "standard-spectra")
A4_TEXT_WIDTH_PX = 672
HOSTILE = (
    "_</svg></td><script>alert(1)</script><img src=x onerror=alert(2)> $\\frac{a$ {{7*7}} \x07"
)


@pytest.fixture
def opened(browser, tmp_path):
    page = browser.new_page()
    events = []
    page.on("request", lambda request: events.append(request.url))
    page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: events.append(message.text))

    def open_report(html):
        """Alone in its folder, so that it can lean on no other file."""
        path = tmp_path / "report.html"
        path.write_bytes(html if isinstance(html, bytes) else html.encode())
        page.goto(path.as_uri())
        assert [url for url in events if not url.startswith("data:")] == [path.as_uri()]
        return page

    yield open_report
    page.close()


def faults_of(page):
    faults = []
    for media, width in (("screen", 1200), ("print", A4_TEXT_WIDTH_PX)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        faults += page.evaluate((HERE / "layout_faults.js").read_text())
    return list(dict.fromkeys(faults))


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, marks=[] if path.stem in ALWAYS_OPENED else pytest.mark.verification)
        for path in EXAMPLES
    ],
    ids=lambda path: path.stem,
)
def test_every_example_is_laid_out_well(opened, path):
    page = opened(result_files(Client().run(read_input(path).study), {})["report.html"])
    assert page.locator("figure").count() > 0
    assert faults_of(page) == []


@pytest.mark.verification
def test_the_marks_of_vertical_motion_cover_nothing(opened):
    gmms = [{"model": name, "weight": 0.5, "vertical": "GA11"} for name in ("BSSA14", "CY14")]
    results = run(
        sources=[fault()],
        ground_motion={"gmms": gmms},
        hazard={"imts": ["PGA", "SA(1.0)"]},
        deaggregation={},
        deterministic={},
    )
    page = opened(result_files(results, {})["report.html"])
    assert "vertical component" in page.locator("header").text_content()
    assert faults_of(page) == []


@pytest.fixture(scope="module")
def hostile_report():
    long_name = "Juan_de_Fuca_" * 15
    curves = [
        {"imt": imt, "levels_g": [0.01, 0.3, 2], "annual_rates": [0.05, 1e-3, 1e-5], "vs30": 760}
        for imt in ("PGA", "SA(0.2)", "SA(1.0)")
    ]
    results = run(
        title=HOSTILE,
        description=HOSTILE,
        notes=[HOSTILE],
        sites={"name": HOSTILE, "lon": -122.1, "lat": 38.0, "vs30": 760},
        sources=[
            fault(HOSTILE, dip={30: 0.5, 60: 0.5}),
            fault(long_name, -123.9),
            point_source("断层"),
        ],
        ground_motion={
            "gmms": [
                {"model": "BSSA14", "weight": 0.5, "label": HOSTILE},
                {"model": "CY14", "weight": 0.5},
            ]
        },
        hazard={"imts": ["PGA", "SA(0.2)", "SA(1.0)", "PGV"]},
        standard_spectra={"site_class": "C"},
        usgs_comparison={
            "downloads": {"origin": HOSTILE, "curves": curves},
            "explanation": HOSTILE,
        },
    )
    return result_files(results, {HOSTILE: "0" * 64})["report.html"]


def test_text_from_a_study_stays_text(opened, hostile_report):
    page = opened(hostile_report)
    assert faults_of(page) == []
    assert page.locator("h1").text_content() == HOSTILE.replace("\x07", "\ufffd")
    legend = page.locator("[id^=figure-hazard-by-source] .legend").text_content()
    assert "_</svg></td><script>" in legend and "$\\frac{a$ {{7*7}}" in legend


def test_hazard_axes_are_logarithmic_and_return_periods_face_their_rates(opened, hostile_report):
    panel = opened(hostile_report).locator("[id^=figure-hazard-fractiles] .axes_2")

    def ticks(selector):
        found = panel.locator(f"{selector} text").evaluate_all(
            "texts => texts.map(t => [t.textContent, t.getBoundingClientRect().toJSON()])"
        )
        plain = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
        logs = [
            math.log10(float(text.replace(",", "")))
            if text.isascii()
            else int(text[2:].translate(plain))
            for text, _ in found
        ]
        middles = [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for _, box in found]
        return np.array(logs), np.array(middles)

    (levels, across), (rates, up) = ticks("[class^=xtick]"), ticks("[class^=ytick]")
    years, beside = ticks(".return-period")
    assert min(len(levels), len(rates), len(years)) >= 3
    assert np.polyval(np.polyfit(levels, across[:, 0], 1), levels) == pytest.approx(
        across[:, 0], abs=1
    )
    height_of = np.poly1d(np.polyfit(rates, up[:, 1], 1))
    assert height_of(rates) == pytest.approx(up[:, 1], abs=1)
    assert height_of(-years) == pytest.approx(beside[:, 1], abs=3)


def page_of(results, chapters):
    files = page_files(results, manifest(results, {}), chapters, Summary(results, chapters))
    return files["report.html"]


def test_the_checks_see_each_kind_of_fault(opened):
    chapter = Chapter("Faulty")
    with chapter.figure("faulty", "A figure with every fault.") as canvas:
        axes = canvas.axes("Distance", "")
        axes.legend(axes.plot([0, 1], [0, 1]), ["Over the data"])
        canvas.figure.text(0.98, 0.5, "Over the edge")
        for words in ("One text", "Another"):
            axes.text(0.5, 0.5, words)
    chapter.table("Wide.", [f"Heading{n}" for n in range(30)], [["nan"] * 30])
    results = run()
    found = " ".join(faults_of(opened(page_of(results, [chapter]))))
    for fault_text in (
        "clipped",
        "overlaps",
        "covers data",
        "no label",
        "no unit",
        "too wide",
        "'nan'",
    ):
        assert fault_text in found
