"""The CSV files of the scenario spectra."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from damquake.analyses.scenario_spectra.results import ScenarioSpectrum
from damquake.formats.csv_text import csv_text

if TYPE_CHECKING:
    from damquake.study import StudyResults

_CASE = "site,return_period_yr,conditioning_period_s"
_BY_PERIOD = (
    "period_s,uhs_g,median_g,sigma,correlation,scaled_median_g,cms_g,cms_sigma,design_g,"
    "exact_cms_g,exact_sigma"
)
_SUMMARY = "source,region,epsilon,exact_mag,exact_rrup_km"
_EARTHQUAKE = "mag,rrup_km,rjb_km,rx_km,ry0_km,rhyp_km,ztor_km,zhyp_km,dip,rake,width_km"


def _values(owner: object, header: str) -> list[list[float]]:
    return [getattr(owner, name).tolist() for name in header.split(",")]


def _named(spectrum: ScenarioSpectrum, header: str) -> list[object]:
    return [getattr(spectrum, name) for name in header.split(",")]


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    assert results.scenario_spectra is not None
    spectra = results.scenario_spectra.spectra
    by_period = (
        (*_named(spectrum, _CASE), *row)
        for spectrum in spectra
        for row in zip(*_values(spectrum, _BY_PERIOD), strict=True)
    )
    yield "scenario_spectra.csv", csv_text(f"{_CASE},{_BY_PERIOD}", by_period)
    earthquakes = (
        (*_named(spectrum, f"{_CASE},{_SUMMARY}"), *row)
        for spectrum in spectra
        for row in zip(*_values(spectrum.earthquake, _EARTHQUAKE), strict=True)
    )
    yield "scenario_earthquakes.csv", csv_text(f"{_CASE},{_SUMMARY},{_EARTHQUAKE}", earthquakes)
