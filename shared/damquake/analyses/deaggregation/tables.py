"""The CSV files of a deaggregation."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import astuple
from typing import TYPE_CHECKING

from damquake.formats.csv_text import csv_text
from damquake.hazard.shares import Deaggregation, DeaggregationMode, HazardShare

if TYPE_CHECKING:
    from damquake.study import StudyResults

_CASE = "site,imt,level,return_period_yr"
_BIN = "mag_min,mag_max,dist_min_km,dist_max_km"
_MEANS = "mag,distance_km,eps_threshold,eps_exceeding"


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    deaggregation = results.deaggregation
    assert deaggregation is not None
    bins = [
        (*_key(case), *row)
        for case in deaggregation.cases
        for row in zip(*(column.tolist() for column in vars(case.bins).values()), strict=True)
    ]
    header = f"{_CASE},{_BIN},eps_min,eps_max,fraction"
    yield "deaggregation.csv", csv_text(header, (row[:-4] for row in bins))
    yield "deaggregation_bin_means.csv", csv_text(f"{header},{_MEANS}", bins)
    yield (
        "deaggregation_summary.csv",
        csv_text(
            f"{_CASE},annual_rate,statistic,fraction,{_MEANS},leading_source,{_BIN}",
            (row for case in deaggregation.cases for row in _summary(case)),
        ),
    )
    yield (
        "deaggregation_by_source.csv",
        csv_text(
            f"{_CASE},source,fraction,{_MEANS}",
            (
                (*_key(case), share.source, share.fraction, *_means(share))
                for case in deaggregation.cases
                for share in case.sources
            ),
        ),
    )
    if deaggregation.trends:
        rows = (
            (trend.site, trend.imt, level, years, *_means(share))
            for trend in deaggregation.trends
            for level, years, share in zip(
                trend.level, trend.return_period_yr, trend.means, strict=True
            )
        )
        yield "deaggregation_trend.csv", csv_text(f"{_CASE},{_MEANS}", rows)


def _key(case: Deaggregation) -> tuple[object, ...]:
    """A level that the study gave is written with the return period of its rate."""
    of_level_yr = 1 / case.annual_rate if case.annual_rate else math.nan
    return case.site, case.imt, case.level, case.return_period_yr or of_level_yr


def _means(share: HazardShare) -> tuple[float, ...]:
    return share.mag, share.distance_km, share.eps_threshold, share.eps_exceeding


def _summary(case: Deaggregation) -> Iterator[tuple[object, ...]]:
    start = (*_key(case), case.annual_rate)
    if case.mean is None or case.modal_bin is None:
        yield *start, "mean", 0.0, *[None] * 9
        return
    yield *start, "mean", 1.0, *_means(case.mean), case.mean.source, *[None] * 4
    modes: dict[str, DeaggregationMode] = {"modal-bin": case.modal_bin}
    modes |= {f"mode-{number}": mode for number, mode in enumerate(case.modes, 1)}
    for name, mode in modes.items():
        share = mode.share
        yield *start, name, share.fraction, *_means(share), share.source, *astuple(mode)[1:]
