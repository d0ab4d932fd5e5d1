"""The CSV files that show how each catalogue became a source."""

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
    section: CatalogueSection, analysis: CatalogueAnalysis
) -> dict[str, list[tuple[object, ...]]]:
    events, fit = analysis.earthquakes, analysis.fit
    years = [f"{year:.9f}" if year >= 0 else year for year in events.year.tolist()]
    flags = (events.mainshock.astype(int), events.fitted.astype(int))
    edges = fit.mag_edges
    return {
        "counts": [(tally.step, tally.removed, tally.remaining) for tally in analysis.tallies],
        "magnitudes": [
            (scale.mag_type, scale.rule, scale.converted, scale.not_converted)
            for scale in analysis.magnitudes
        ],
        "events": list(zip(years, events.lon, events.lat, events.mag, *flags, strict=True)),
        "completeness": [
            (mag, year, analysis.until_year)
            for mag, year in zip(analysis.complete_mags, analysis.complete_from_years, strict=True)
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
                analysis.annual_rate,
            )
        ],
        "branches": list(zip(fit.branch_a_value, fit.branch_b, fit.branch_weight, strict=True)),
        "grid": [
            (kernel.label, *cell)
            for kernel, rates in zip(
                section.smoothing, analysis.cell_share * analysis.annual_rate, strict=True
            )
            for cell in zip(
                analysis.cell_lon, analysis.cell_lat, analysis.cell_area_km2, rates, strict=True
            )
        ],
    }
