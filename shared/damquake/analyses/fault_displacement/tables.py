"""The CSV files of fault displacement."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple, fields
from typing import TYPE_CHECKING

from damquake.analyses.fault_displacement.results import DesignOffset
from damquake.formats.csv_text import csv_text

if TYPE_CHECKING:
    from damquake.study import StudyResults


def files(results: StudyResults) -> Iterator[tuple[str, str]]:
    found = results.fault_displacement
    assert found is not None
    statistics = ["mean", *(f"fractile-{fractile:g}" for fractile in found.fractiles)]
    curves = (
        (site, level, statistic, rate)
        for site, mean, fractiles in zip(found.sites, found.mean, found.fractile_rates, strict=True)
        for statistic, rates in zip(statistics, [mean, *fractiles], strict=True)
        for level, rate in zip(found.displacement_m, rates, strict=True)
    )
    yield "fault_displacement.csv", csv_text("site,displacement_m,statistic,annual_rate", curves)
    by_fault = (
        (fault.site, fault.fault, level, rate)
        for fault in found.faults
        for level, rate in zip(found.displacement_m, fault.mean, strict=True)
    )
    header = "site,fault,displacement_m,annual_rate"
    yield "fault_displacement_by_fault.csv", csv_text(header, by_fault)
    read = (
        (site, years, level)
        for site, levels in zip(found.sites, found.at_return_period_m, strict=True)
        for years, level in zip(found.return_periods_yr, levels, strict=True)
    )
    header = "site,return_period_yr,displacement_m"
    yield "fault_displacement_return_periods.csv", csv_text(header, read)
    offsets = (
        (fault.site, fault.fault, *astuple(offset))
        for fault in found.faults
        for offset in fault.offsets
    )
    header = ",".join(["site,fault", *(field.name for field in fields(DesignOffset))])
    yield "fault_offsets.csv", csv_text(header, offsets)
