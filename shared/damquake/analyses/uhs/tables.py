"""The CSV files of uniform hazard spectra."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.formats.csv_text import cell

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    assert results.uhs is not None
    yield "uhs.csv", _csv(results.uhs)
    if results.site_response and results.site_response.rock_uhs:
        yield "uhs_rock.csv", _csv(results.site_response.rock_uhs)


def _csv(uhs: UniformHazardSpectra) -> str:
    ordinates = [
        f"{statistic},{cell(period)}"
        for statistic, period in itertools.product(uhs.statistics, uhs.period_s.tolist())
    ]
    rows = ["site,return_period_yr,statistic,period_s,sa_g\n"]
    for spectra in itertools.chain.from_iterable(uhs.by_site().values()):
        key = f"{cell(spectra.site)},{cell(spectra.return_period_yr)}"
        values = zip(ordinates, spectra.sa_g.ravel().tolist(), strict=True)
        rows += (f"{key},{ordinate},{cell(sa_g)}\n" for ordinate, sa_g in values)
    return "".join(rows)
