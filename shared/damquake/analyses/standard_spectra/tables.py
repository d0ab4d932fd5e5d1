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
        (spectrum.site, spectrum.return_period_yr, spectrum.damping_percent, *row)
        for spectrum in spectra
        for row in zip(spectrum.period_s, spectrum.horizontal_g, spectrum.vertical_g, strict=True)
    )
    header = ",".join([*_KEYS, "period_s,horizontal_g,vertical_g"])
    yield "standard_spectra.csv", csv_text(header, ordinates)
    parameters = ([getattr(spectrum, name) for name in _PARAMETERS] for spectrum in spectra)
    yield "standard_spectra_parameters.csv", csv_text(",".join(_PARAMETERS), parameters)
