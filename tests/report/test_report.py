import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from damquake.analyses.hazard.chapter import chapter as hazard_chapter
from damquake.analyses.national_model.results import NationalModelResults
from damquake.geometry.sphere import distance_km
from damquake.hazard.sensitivity import ranked_branch_sets
from damquake.model.sources.outlines import ModelSource
from damquake.report.chapter import Chapter
from damquake.report.figures import plot_curve, plot_spectrum
from damquake.report.footprints import footprints
from damquake.report.source_map import Seismicity, SourceMap
from damquake.report.wording import number
from damquake.study import StudyResults
from damquake.writing.model_chapter import model_chapter
from damquake.writing.report import chapters_of, report_files
from damquake.writing.results_json import manifest
from tests.report.studies import epsilon_at, fault, files_of, point_source, run, sadigh_pga_g, study

EPICENTRAL_KM = distance_km(-122.1, 38, -122, 38)


def table_text(chapter):
    rows = [row for block in chapter.blocks if block.kind == "table" for row in block.rows]
    return " ".join(" ".join(cell for row in rows for cell in row).split())


def figures_of(chapter):
    return [block for block in chapter.blocks if block.kind == "figure"]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.12, "0.120"),
        (2475.0, "2,475"),
        (1.234e-5, "1.23e-5"),
        (0.9996, "1.00"),
        (-0.0, "0"),
        (-12.34, "-12.3"),
        (float("nan"), "\N{EN DASH}"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text


def test_the_summary_opens_with_the_closed_form_motion():
    files = files_of(run(notes=["Mind this."]), report=True)
    summary = files["report.html"].partition('<section id="chapter-1"')[0]
    shown = re.search(r"Mean PGA, 2,475 yr</dt><dd>([\d.]+) g", summary)[1]
    assert float(shown) == pytest.approx(sadigh_pga_g(EPICENTRAL_KM, epsilon_at(2475)), rel=0.01)
    assert "1 caution" in summary and "Mind this." in files["report.html"]
    figures = [text for name, text in files.items() if name.startswith("figures/")]
    assert len(figures) == files["report.html"].count("<figure") > 0
    assert all(ElementTree.fromstring(svg).tag.endswith("svg") for svg in figures)


def test_motion_above_the_highest_level_is_not_shown_as_none():
    assert sadigh_pga_g(EPICENTRAL_KM, epsilon_at(2475)) > 0.3
    results = run(hazard={"imts": "PGA", "levels_g": [0.01, 0.1, 0.3]})
    chapter = hazard_chapter(results)
    assert chapter.key_numbers[1].value == "> 0.300 g"
    assert table_text(chapter).endswith("> 0.300 > 0.300")


def test_an_alternative_above_the_highest_level_ranks_as_the_highest():
    source = point_source(annual_rate={0.002: 0.9, 0.2: 0.1})
    assert sadigh_pga_g(EPICENTRAL_KM, epsilon_at(2475, 0.2)) > 0.7
    hazard = {"imts": "PGA", "levels_g": [0.01, 0.1, 0.3, 0.7]}
    assert table_text(hazard_chapter(run(sources=[source], hazard=hazard))).endswith(
        "> 0.700 (0.2)"
    )


def test_gmms_are_drawn_though_another_region_has_no_source():
    regions = [{"gmms": {"Sadigh97": 0.5, "BSSA14": 0.5}}, {"region": "slab", "gmms": "AG20-slab"}]
    names = [figure.name for figure in figures_of(hazard_chapter(run(ground_motion=regions)))]
    assert "hazard-by-gmm-dam" in names


def test_branches_are_ranked_by_their_closed_form_variation():
    # Equal sources: a rate of 0.01 or 0.03 varies the total of 0.04 by a quarter.
    sources = [
        point_source("Narrow", annual_rate={0.018: 0.5, 0.022: 0.5}),
        point_source("Wide", annual_rate={0.01: 0.5, 0.03: 0.5}),
    ]
    curves = run(sources=sources).hazard
    wide, narrow = ranked_branch_sets(curves.measures[0], curves.branch_sets, 0, 2475)
    assert wide.branch_set.name == "Wide: annual_rate"
    assert (wide.rate_variation, narrow.rate_variation) == pytest.approx((0.25, 0.05))
    expected = sadigh_pga_g(EPICENTRAL_KM, epsilon_at(2475, np.array([0.03, 0.05])))
    assert wide.levels == pytest.approx(expected, rel=0.01)


def test_weights_stand_beside_their_parameters():
    models = [
        {"name": "whole", "weight": 0.7, "sources": [fault("All", dip={30: 0.4, 60: 0.6})]},
        {"name": "none", "weight": 0.3, "sources": [fault("Part", probability_active=0.25)]},
    ]
    chapter = model_chapter(
        StudyResults(study(sources=[{"type": "alternatives", "name": "F", "models": models}]))
    )
    text = table_text(chapter)
    for expected in ("whole (0.7), none (0.3)", "dip: 30 (0.4), 60 (0.6)", "active (0.25)"):
        assert expected in text


@pytest.mark.parametrize("side", ["E", "W"])
def test_the_surface_projection_lies_on_the_side_of_the_dip(side):
    [shape] = footprints(study(sources=[fault(dip_direction=side)]).sources)
    top, bottom = shape.outline[:2], shape.outline[:1:-1]
    assert distance_km(*top.T, *bottom.T) == pytest.approx([12, 12], rel=1e-3)
    assert np.all((bottom[:, 0] > top[:, 0]) == (side == "E"))


@pytest.mark.parametrize(("lon", "lat"), [(179.98, -40), (-179.98, 52), (238, 38), (20, -89.7)])
def test_the_map_holds_its_sources_anywhere_on_the_globe(lon, lat):
    given = study(
        sites={"lon": lon, "lat": lat, "vs30": 760}, sources=[fault(lon=lon - 0.03, lat=lat)]
    )
    [axes] = figures_of(model_chapter(StudyResults(given)))[0].canvas.figure.axes
    drawn = axes.transLimits.transform(axes.collections[0].get_paths()[0].vertices)
    assert drawn.min() > 0 and drawn.max() < 1
    assert np.ptp(drawn, axis=0).min() > 0.15


def test_clusters_systems_and_the_national_model_are_shown():
    member = fault("Member", recurrence={"type": "tabulated", "mags": [7], "annual_rates": [1]})
    section = {"fault": "Piece", "trace": member["trace"], "dip": 60, "top_km": 0, "bottom_km": 9}
    section["dip_azimuth"] = 90
    ruptures = {
        "mag": [7],
        "annual_rate": [1e-3],
        "rake": [0],
        "sections": [0],
        "section_counts": [1],
    }
    sources = [
        {"type": "cluster", "name": "Swarm", "annual_rate": 0.002, "members": [member]},
        {"type": "system", "name": "Network", "sections": [section], "ruptures": ruptures},
    ]
    lon, lat = np.array([[-122.3, -122.3, np.nan, -122.4, -122.4], [38, 38.1, np.nan, 38, 38.1]])
    published = (
        ModelSource("Theirs", "fault", lon, lat),
        ModelSource("G", "grid", lon[:0], lat[:0]),
    )
    results = StudyResults(
        study(sources=sources),
        national_model=NationalModelResults("Model", "0" * 64, (), published),
    )
    chapter, national, *_ = chapters_of(results, manifest(results, {}))
    assert all(f">{name}<" in figures_of(chapter)[0].svg for name in ("Swarm", "Piece", "Theirs"))
    assert "annual_rate: 0.002" in table_text(chapter) and "Swarm: Member" in table_text(chapter)
    assert table_text(national) == "fault 1 grid 1"


def test_the_map_shows_the_earthquakes_within_it():
    given, chapter = study(sources=[fault()]), Chapter("")
    events = Seismicity(*np.array([[-122.05, -122.0, 10.0], [38.0, 38.05, 50.0], [4.0, 6.5, 8.0]]))
    source_map = SourceMap(given.sites.sites(), list(footprints(given.sources)), events)
    source_map.add_figures(chapter, [], 500, is_grid=False)
    assert "Earthquakes, M 4.0 to 6.5" in figures_of(chapter)[0].svg
    assert source_map.distances_km["Fault"] == pytest.approx(EPICENTRAL_KM, rel=1e-3)


def test_a_thousand_sources_make_a_small_map():
    places = np.random.default_rng(1).uniform((-125, 35), (-119, 41), (1000, 2))
    sources = [fault(f"Fault {n}", lon, lat) for n, (lon, lat) in enumerate(places)]
    chapter = model_chapter(StudyResults(study(sources=sources)))
    whole = figures_of(chapter)[0]
    assert re.search(r"\d+ other sources", whole.svg) and len(whole.svg) < 600_000
    assert any("manifest.json has them all" in getattr(b, "caption", "") for b in chapter.blocks)


@pytest.mark.verification
def test_many_sites_are_summarised():
    sites = [
        {"name": f"Dam {n}", "lon": -122.3 + n / 500, "lat": 38, "vs30": 760} for n in range(300)
    ]
    files = files_of(run(sites=sites), report=True)
    assert "first 3 of 300 sites" in files["report.html"] and "Dam 199<" in files["report.html"]
    assert "figures/hazard-mean-dam-2.svg" in files and "figures/hazard-mean-dam-3.svg" not in files
    assert len(files["report.html"]) < 400_000


@pytest.mark.parametrize(
    "hazard",
    [
        {"imts": "PGV"},
        {"imts": "PGA", "levels_g": [0.1]},
        {"imts": ["PGA", "SA(1.0)"], "levels_g": [20, 30], "truncation": "zero_sigma"},
    ],
    ids=["velocity only", "one level", "no hazard"],
)
def test_thin_results_still_make_a_report(hazard):
    html = files_of(run(hazard=hazard, ground_motion={"gmms": "BSSA14"}), report=True)[
        "report.html"
    ]
    assert "figure-hazard-mean-dam" in html and not re.search(r">nan\b", html)


def test_a_failed_chapter_is_told_and_costs_nothing_else():
    results = run()
    results.hazard = replace(results.hazard, gmm_names=("a", "b", "c"))
    with pytest.warns(RuntimeWarning, match="lacks its chapter on hazard"):
        html = report_files(results, manifest(results, {}))["report.html"]
    assert "Chapter missing" in html and "Provenance" in html


@pytest.mark.verification
def test_threads_draw_the_same_report():
    results = run(sources=[fault()], hazard={"imts": "PGA", "by_source": False})
    provenance = manifest(results, {})
    with ThreadPoolExecutor(3) as pool:
        reports = list(pool.map(lambda _: report_files(results, provenance), range(3)))
    assert reports[0] == reports[1] == reports[2]
    assert [chapter.title for chapter in chapters_of(results, provenance)][-1] == "Provenance"


def test_zeros_end_a_curve_and_pga_has_a_place():
    with Chapter("").figure("lines", "") as canvas:
        axes = canvas.spectrum_axes()
        curve = plot_curve(axes, [1, 2, 3], [0.1, 0.01, 0])
        with_pga = plot_spectrum(axes, [0, 0.1], [1, 2])
        with_both = plot_spectrum(axes, [0, 0.005, 0.1], [1, 1.1, 2])
    assert np.isnan(curve.get_ydata()[2]) and "PGA at 0.01 s" in axes.get_xlabel()
    assert (list(with_pga.get_xdata()), list(with_both.get_ydata())) == ([0.01, 0.1], [1.1, 2])
