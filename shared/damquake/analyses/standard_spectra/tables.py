"""USACE standard spectra."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.formats.csv_text import csv_text

if TYPE_CHECKING:
    from damquake.study import StudyResults

_KEYS = ("site", "return_period_yr", "damping_percent")
_PARAMETERS = (
    *_KEYS,
    *("site_class", "distance_km", "ss_g", "s1_g", "fa", "fv", "bs", "b1", "vertical_factor"),
    *("t0_s", "ts_s", "tsv_s", "epga_g"),
)


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    assert results.standard_spectra is not None
    spectra = results.standard_spectra.spectra
    ordinates = (
        (each.site, each.return_period_yr, each.damping_percent, *row)
        for each in spectra
        for row in zip(each.period_s, each.horizontal_g, each.vertical_g, strict=True)
    )
    header = ",".join([*_KEYS, "period_s,horizontal_g,vertical_g"])
    yield "standard_spectra.csv", csv_text(header, ordinates)
    parameters = ([getattr(each, name) for name in _PARAMETERS] for each in spectra)
    yield "standard_spectra_parameters.csv", csv_text(",".join(_PARAMETERS), parameters)
