"""The deterministic analysis."""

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
    found = results.deterministic
    assert found is not None
    yield (
        "deterministic.csv",
        csv_text(
            "site,earthquake,percentile,imt,period_s,level,return_period_yr,source,rupture,mag,"
            "rrup_km",
            _envelope(found),
        ),
    )
    yield (
        "deterministic_earthquakes.csv",
        csv_text(
            f"{_ROW},{_GEOMETRY},slip_rate_mm_yr,epsilon,hanging_wall,outside_valid_range,"
            "estimated_return_period_yr",
            _earthquakes(found),
        ),
    )
    if found.spectra.gmm_sigma.size:
        yield (
            "deterministic_spectra.csv",
            csv_text(
                f"{_ROW},imt,period_s,sigma,median,percentile_84,percentile_by_slip_rate,"
                "return_period_yr",
                _spectra(found, results.hazard),
            ),
        )
        yield (
            "deterministic_by_gmm.csv",
            csv_text(f"{_ROW},gmm,weight,imt,period_s,median,sigma", _by_gmm(found)),
        )


def _keys(found: DeterministicResults) -> list[tuple[object, ...]]:
    spectra = found.spectra
    sites = [found.sites[site] for site in spectra.site]
    cases = [found.cases[case] for case in spectra.case]
    numbers = spectra.scenarios.mag.tolist(), spectra.scenarios.rrup_km.tolist()
    return list(zip(sites, cases, spectra.source, spectra.rupture, *numbers, strict=True))


def _envelope(found: DeterministicResults) -> Rows:
    keys, years = _keys(found), found.return_period_yr
    periods = list(map(period_s, found.imts))
    for place, row in np.ndenumerate(found.controlling):
        site, case, percentile, measure = place
        yield (
            found.sites[site],
            found.cases[case],
            PERCENTILES[percentile],
            found.imts[measure],
            periods[measure],
            found.envelope[place],
            None if years is None else years[place],
            *(keys[row][2:] if row >= 0 else [None] * 4),
        )


def _earthquakes(found: DeterministicResults) -> Rows:
    spectra = found.spectra
    columns = [
        *(getattr(spectra.scenarios, name) for name in _GEOMETRY.split(",")),
        spectra.slip_rate_mm_yr,
        spectra.epsilon,
        spectra.hanging_wall,
        spectra.outside_valid_range,
        spectra.estimated_return_period_yr[:, found.percentile_index],
    ]
    for key, *values in zip(_keys(found), *(each.tolist() for each in columns), strict=True):
        yield *key, *values


def _spectra(found: DeterministicResults, hazard: HazardCurves | None) -> Rows:
    spectra, motion = found.spectra, found.spectra.motion
    years = np.full(spectra.sigma.shape, math.nan)
    if found.row_return_period_yr is not None:
        years, hazard = found.row_return_period_yr, None
    # Results stored by 0.1.0 lack those, so theirs are read off the curves.
    for measure in hazard.measures if hazard else ():
        if measure.imt in found.imts:
            column = found.imts.index(measure.imt)
            design = motion[:, found.percentile_index, column]
            years[:, column] = return_periods_yr(measure.levels, measure.mean[spectra.site], design)
    for row, key in enumerate(_keys(found)):
        for column, imt in enumerate(found.imts):
            values = spectra.sigma[row, column], *motion[row, :, column], years[row, column]
            yield *key, imt, period_s(imt), *values


def _by_gmm(found: DeterministicResults) -> Rows:
    spectra, keys = found.spectra, _keys(found)
    for row, gmm, column in np.argwhere(~np.isnan(spectra.gmm_sigma)).tolist():
        imt, median = found.imts[column], math.exp(spectra.gmm_ln_median[row, gmm, column])
        yield (
            *keys[row],
            found.gmm_names[gmm],
            spectra.gmm_weights[row, gmm],
            imt,
            period_s(imt),
            median,
            spectra.gmm_sigma[row, gmm, column],
        )
