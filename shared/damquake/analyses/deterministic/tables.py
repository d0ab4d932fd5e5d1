"""The CSV files of the deterministic analysis."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.deterministic.results import PERCENTILES, DeterministicResults
from damquake.analyses.deterministic.spectra import return_periods_yr
from damquake.formats.csv_text import csv_text
from damquake.hazard.curves import HazardCurves
from damquake.imt import period_s

if TYPE_CHECKING:
    from damquake.study import StudyResults

_ROW = "site,earthquake,source,rupture,mag,rrup_km"
_GEOMETRY = "rjb_km,rx_km,ry0_km,rhyp_km,repi_km,ztor_km,zhyp_km,dip,rake,width_km"
Rows = Iterator[tuple[object, ...]]


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    deterministic = results.deterministic
    assert deterministic is not None
    yield (
        "deterministic.csv",
        csv_text(
            "site,earthquake,percentile,imt,period_s,level,return_period_yr,source,rupture,mag,"
            "rrup_km",
            _envelope(deterministic),
        ),
    )
    yield (
        "deterministic_earthquakes.csv",
        csv_text(
            f"{_ROW},{_GEOMETRY},slip_rate_mm_yr,epsilon,hanging_wall,outside_valid_range,"
            "estimated_return_period_yr",
            _earthquakes(deterministic),
        ),
    )
    if deterministic.spectra.gmm_sigma.size:
        yield (
            "deterministic_spectra.csv",
            csv_text(
                f"{_ROW},imt,period_s,sigma,median,percentile_84,percentile_by_slip_rate,"
                "return_period_yr",
                _spectra(deterministic, results.hazard),
            ),
        )
        yield (
            "deterministic_by_gmm.csv",
            csv_text(f"{_ROW},gmm,weight,imt,period_s,median,sigma", _by_gmm(deterministic)),
        )


def _keys(deterministic: DeterministicResults) -> list[tuple[object, ...]]:
    spectra = deterministic.spectra
    sites = [deterministic.sites[site] for site in spectra.site]
    cases = [deterministic.cases[case] for case in spectra.case]
    numbers = spectra.scenarios.mag.tolist(), spectra.scenarios.rrup_km.tolist()
    return list(zip(sites, cases, spectra.source, spectra.rupture, *numbers, strict=True))


def _envelope(deterministic: DeterministicResults) -> Rows:
    keys, years = _keys(deterministic), deterministic.return_period_yr
    periods = list(map(period_s, deterministic.imts))
    for place, row in np.ndenumerate(deterministic.controlling):
        site, case, percentile, measure = place
        yield (
            deterministic.sites[site],
            deterministic.cases[case],
            PERCENTILES[percentile],
            deterministic.imts[measure],
            periods[measure],
            deterministic.envelope[place],
            None if years is None else years[place],
            *(keys[row][2:] if row >= 0 else [None] * 4),
        )


def _earthquakes(deterministic: DeterministicResults) -> Rows:
    spectra = deterministic.spectra
    columns = [
        *(getattr(spectra.scenarios, name) for name in _GEOMETRY.split(",")),
        spectra.slip_rate_mm_yr,
        spectra.epsilon,
        spectra.hanging_wall,
        spectra.outside_valid_range,
        spectra.estimated_return_period_yr[:, deterministic.percentile_index],
    ]
    for key, *values in zip(
        _keys(deterministic), *(column.tolist() for column in columns), strict=True
    ):
        yield *key, *values


def _spectra(deterministic: DeterministicResults, hazard: HazardCurves | None) -> Rows:
    spectra, motion = deterministic.spectra, deterministic.spectra.motion
    years = np.full(spectra.sigma.shape, math.nan)
    if deterministic.row_return_period_yr is not None:
        years, hazard = deterministic.row_return_period_yr, None
    # Results stored by 0.1.0 have no return periods by row, so these are read off the curves.
    for measure in hazard.measures if hazard else ():
        if measure.imt in deterministic.imts:
            column = deterministic.imts.index(measure.imt)
            design = motion[:, deterministic.percentile_index, column]
            years[:, column] = return_periods_yr(measure.levels, measure.mean[spectra.site], design)
    for row, key in enumerate(_keys(deterministic)):
        for column, imt in enumerate(deterministic.imts):
            values = spectra.sigma[row, column], *motion[row, :, column], years[row, column]
            yield *key, imt, period_s(imt), *values


def _by_gmm(deterministic: DeterministicResults) -> Rows:
    spectra, keys = deterministic.spectra, _keys(deterministic)
    for row, gmm, column in np.argwhere(~np.isnan(spectra.gmm_sigma)).tolist():
        imt, median = deterministic.imts[column], math.exp(spectra.gmm_ln_median[row, gmm, column])
        yield (
            *keys[row],
            deterministic.gmm_names[gmm],
            spectra.gmm_weights[row, gmm],
            imt,
            period_s(imt),
            median,
            spectra.gmm_sigma[row, gmm, column],
        )
