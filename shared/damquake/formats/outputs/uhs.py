"""Uniform hazard spectra."""

import itertools
from collections.abc import Iterator

from damquake.formats.csv_text import cell
from damquake.study.results import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    uhs = results.uhs
    assert uhs is not None
    axes = (uhs.sites, uhs.return_periods_yr, uhs.statistics, uhs.period_s.tolist())
    keys = itertools.product(*([cell(value) for value in axis] for axis in axes))
    values = uhs.sa_g.ravel().tolist()
    rows = (f"{','.join(key)},{cell(sa_g)}\n" for key, sa_g in zip(keys, values, strict=True))
    yield "uhs.csv", "site,return_period_yr,statistic,period_s,sa_g\n" + "".join(rows)
