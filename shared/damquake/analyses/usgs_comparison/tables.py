"""The comparison with the USGS national hazard."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.formats.csv_text import csv_text
from damquake.imt import unit

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    compared = results.usgs_comparison
    assert compared is not None
    rows = (
        (
            comparison.site,
            comparison.origin,
            comparison.vs30,
            measure.imt,
            unit(measure.imt),
            *values,
        )
        for comparison in compared.comparisons
        for measure in comparison.measures
        for values in zip(
            compared.return_periods_yr,
            measure.usgs_motion,
            measure.study_motion,
            measure.ratio,
            strict=True,
        )
    )
    header = "site,origin,vs30,imt,unit,return_period_yr,usgs,study,ratio"
    yield "usgs_comparison.csv", csv_text(header, rows)
