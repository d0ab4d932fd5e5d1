"""Catalogues, and the sources made of them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.analyses.catalogues.results import CatalogueAnalysis
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.formats.csv_text import csv_text

if TYPE_CHECKING:
    from damquake.study import StudyResults

_HEADERS = {
    "counts": "step,removed,remaining",
    "magnitudes": "mag_type,rule,converted,not_converted",
    "events": "year,lon,lat,mag,mainshock,fitted",
    "completeness": "mag,from_year,until_year",
    "bins": "mag_min,mag_max,duration_yr,count,expected_count",
    "recurrence": "a_value,a_value_sigma,b,b_sigma,correlation,min_mag,annual_rate",
    "branches": "a_value,b,weight",
    "grid": "smoothing,lon,lat,area_km2,annual_rate",
}


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    assert results.catalogues is not None
    pairs = list(zip(results.study.catalogues, results.catalogues.analyses, strict=True))
    tables = [(analysis.name, _tables(section, analysis)) for section, analysis in pairs]
    for key, header in _HEADERS.items():
        rows = ((name, *row) for name, table in tables for row in table[key])
        yield f"catalogue_{key}.csv", csv_text(f"catalogue,{header}", rows)


def _tables(
    section: CatalogueSection, one: CatalogueAnalysis
) -> dict[str, list[tuple[object, ...]]]:
    events, fit = one.earthquakes, one.fit
    years = [f"{year:.9f}" if year >= 0 else year for year in events.year.tolist()]
    flags = (events.mainshock.astype(int), events.fitted.astype(int))
    edges = fit.mag_edges
    return {
        "counts": [(each.step, each.removed, each.remaining) for each in one.tallies],
        "magnitudes": [(m.mag_type, m.rule, m.converted, m.not_converted) for m in one.magnitudes],
        "events": list(zip(years, events.lon, events.lat, events.mag, *flags, strict=True)),
        "completeness": [
            (mag, year, one.until_year)
            for mag, year in zip(one.complete_mags, one.complete_from_years, strict=True)
        ],
        "bins": list(
            zip(edges, edges[1:], fit.duration_yr, fit.counts, fit.expected_counts, strict=False)
        ),
        "recurrence": [
            (
                fit.a_value,
                fit.a_value_sigma,
                fit.b,
                fit.b_sigma,
                fit.correlation,
                section.min_mag,
                one.annual_rate,
            )
        ],
        "branches": list(zip(fit.branch_a_value, fit.branch_b, fit.branch_weight, strict=True)),
        "grid": [
            (kernel.label, *cell)
            for kernel, rates in zip(
                section.smoothing, one.cell_share * one.annual_rate, strict=True
            )
            for cell in zip(one.cell_lon, one.cell_lat, one.cell_area_km2, rates, strict=True)
        ],
    }
