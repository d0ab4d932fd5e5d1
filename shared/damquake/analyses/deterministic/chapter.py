"""The report's chapter on the deterministic analysis: FERC (2018), sections 4.1 and 6."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.deterministic.chapter_method import method_paragraphs
from damquake.analyses.deterministic.figures import SiteView, draw_site, earthquake_label
from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.imt import unit
from damquake.report.chapter import DETAILED_SITES, Cell, Chapter
from damquake.report.wording import measure, measure_with_unit, years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_EPSILON = "\N{GREEK SMALL LETTER EPSILON}"
_ROWS_LISTED = 40


def chapter(results: StudyResults) -> Chapter:
    deterministic, sites = results.deterministic, results.study.sites
    assert deterministic is not None and sites is not None
    out = Chapter("Deterministic analysis")
    for text in method_paragraphs(results):
        out.paragraph(text)
    if len(deterministic.sites) > DETAILED_SITES:
        _all_sites(out, deterministic)
    if sites.grid is not None:
        return out
    on_rock = results.site_response.rock_uhs if results.site_response else results.uhs
    for site in out.detailed(range(len(deterministic.sites))):
        out.heading(f"Site {deterministic.sites[site]}")
        if deterministic.controlling[site, 0].max() < 0:
            out.paragraph("No source is within reach.")
        else:
            _site(out, SiteView(deterministic, site), on_rock)
    return out


def _all_sites(out: Chapter, deterministic: DeterministicResults) -> None:
    rows = deterministic.controlling[:, 0, deterministic.percentile_index, 0]
    order = np.argsort(-deterministic.design_motion[:, 0])
    out.table(
        f"The controlling maximum earthquake for {measure(deterministic.imts[0])}, highest motion "
        "first.",
        ["Site", measure_with_unit(deterministic.imts[0]), "Source", "Earthquake"],
        (
            [
                *(deterministic.sites[site], deterministic.design_motion[site, 0]),
                *(
                    deterministic.spectra.source[rows[site]],
                    earthquake_label(deterministic, rows[site]),
                ),
            ]
            for site in order[rows[order] >= 0]
        ),
        file="deterministic.csv",
        most_rows=_ROWS_LISTED,
    )


def _site(out: Chapter, site: SiteView, uhs: UniformHazardSpectra | None) -> None:
    _key_number(out, site)
    for case in range(len(site.results.cases)):
        if len(site.ranked(case)):
            _earthquake_table(out, site, case)
            _controlling_table(out, site, case)
    draw_site(out, site, uhs)


def _key_number(out: Chapter, site: SiteView) -> None:
    deterministic = site.results
    row = deterministic.controlling[site.index, 0, deterministic.percentile_index, 0]
    epsilon = site.spectra.epsilons[row, deterministic.percentile_index]
    percentile = 50 * math.erfc(-epsilon / math.sqrt(2))
    earthquake = earthquake_label(deterministic, row)
    out.key_number(
        f"Deterministic {measure(deterministic.imts[0])}",
        site.design[row, 0],
        unit(deterministic.imts[0]),
        note=f"{site.source(row)}, {earthquake}, percentile {percentile:.0f}",
        site=site.name,
    )


def _earthquake_table(out: Chapter, site: SiteView, case: int) -> None:
    spectra, quakes, at = site.spectra, site.spectra.scenarios, site.results.percentile_index
    headings = ["Source", "M", "Rrup (km)", "Rjb (km)", "Rx (km)", "Rhyp (km)", "Ztor (km)"]
    headings += ["Dip, rake", "Hanging wall", "Slip rate (mm/yr)", _EPSILON]
    headings += [measure_with_unit(site.results.imts[0])]

    def rows() -> Iterator[list[Cell]]:
        for row in site.ranked(case):
            distances = [quakes.rrup_km, quakes.rjb_km, quakes.rx_km]
            distances += [quakes.rhyp_km, quakes.ztor_km]
            yield [
                *(site.source(row), quakes.mag[row], *(f"{km[row]:z.1f}" for km in distances)),
                f"{quakes.dip[row]:.0f}\N{DEGREE SIGN}, {quakes.rake[row]:.0f}\N{DEGREE SIGN}",
                *(spectra.hanging_wall[row], spectra.slip_rate_mm_yr[row]),
                *(f"{spectra.epsilons[row, at]:.2f}", site.design[row, 0]),
            ]

    out.table(
        f"The {site.case(case)}, the most severe first.",
        headings,
        rows(),
        file="deterministic_earthquakes.csv",
        most_rows=_ROWS_LISTED,
    )


def _controlling_table(out: Chapter, site: SiteView, case: int) -> None:
    deterministic, at = site.results, site.results.percentile_index
    rows, on_curve = deterministic.controlling[site.index, case, at], deterministic.return_period_yr
    columns: dict[str, list[Cell]] = {
        "Measure": list(map(measure_with_unit, deterministic.imts)),
        "Controlling source": [site.spectra.source[row] for row in rows],
        "M": site.spectra.scenarios.mag[rows].tolist(),
    }
    motion = site.motion[rows, :, np.arange(len(rows))]
    columns["Median"], columns["84th percentile"] = motion[:, 0].tolist(), motion[:, 1].tolist()
    columns["Design"] = motion[:, at].tolist()
    periods_yr = {"Appendix B": site.spectra.estimated_return_period_yr[rows, at]}
    if on_curve is not None:
        periods_yr = {"Hazard curve": on_curve[site.index, case, at]} | periods_yr
    known = {title: values for title, values in periods_yr.items() if np.isfinite(values).any()}
    for title, values in known.items():
        columns[title] = [years(value) if np.isfinite(value) else None for value in values]
    out.table(
        f"The controlling {site.case(case)}"
        + (", with the design motion's return period." if known else "."),
        list(columns),
        zip(*columns.values(), strict=True),
        file="deterministic.csv",
    )
