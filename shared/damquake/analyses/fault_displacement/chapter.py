"""The report's chapter on fault displacement."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from damquake.analyses.fault_displacement.results import FaultAtSite, FaultDisplacementResults
from damquake.report.chapter import Chapter
from damquake.report.figures import EMPHASIS, plot_curve
from damquake.report.wording import number, years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_LOWEST_RATE = 1e-7


def chapter(results: StudyResults) -> Chapter:
    found = results.fault_displacement
    assert found is not None
    out = Chapter("Fault displacement")
    out.paragraph(
        "This is the principal displacement, along the direction of slip, on faults that are taken "
        "to pass through the dam. The curves use the same magnitudes, rates, rupture lengths and "
        "logic tree as the shaking. Distributed rupture, away from the trace, is not included."
    )
    out.table(
        "Faults that cross a site. The position is the distance from the fault's nearer end, as a "
        "fraction of its length.",
        ["Site", "Fault", "Distance (km)", "Position", "Surface ruptures (1/yr)", "Models"],
        (
            [
                fault.site,
                fault.fault,
                f"{fault.distance_km:.2f}",
                f"{fault.along_fraction:.2f}",
                fault.rupture_rate,
                fault.models,
            ]
            for fault in found.faults
        ),
    )
    out.table(
        "Displacement in metres on the mean curve. It is zero where surface rupture is rarer than "
        "the return period.",
        ["Site", *map(years, found.return_periods_yr)],
        ([site, *row] for site, row in zip(found.sites, found.at_return_period_m, strict=True)),
        file="fault_displacement_return_periods.csv",
    )
    for site in out.detailed(found.sites):
        out.heading(f"Site {site}")
        _site(out, found, site)
    return out


def _site(out: Chapter, found: FaultDisplacementResults, site: str) -> None:
    index, faults = found.sites.index(site), [fault for fault in found.faults if fault.site == site]
    read = list(zip(found.return_periods_yr, found.at_return_period_m[index], strict=True))
    _key_numbers(out, faults, read)
    out.table(
        "Deterministic offsets in metres: the average and the maximum along the rupture.",
        ["Fault", "Magnitude", "Relation", "Average", "84th", "Maximum", "84th"],
        (
            [
                *(fault.fault, f"{offset.mag:.2f} ({offset.earthquake})", offset.relation),
                *(offset.average_m, offset.average_84_m, offset.maximum_m, offset.maximum_84_m),
            ]
            for fault in faults
            for offset in fault.offsets
        ),
        file="fault_offsets.csv",
    )
    caption = f"Hazard curves of fault displacement at site {site}."
    with out.figure(f"fault-displacement-{site}", caption) as canvas:
        axes, levels_m = canvas.hazard_axes("Displacement (m)"), found.displacement_m
        plot_curve(axes, levels_m, found.mean[index], "Mean", **EMPHASIS)
        for fractile, rates in zip(found.fractiles, found.fractile_rates[index], strict=True):
            plot_curve(axes, levels_m, rates, f"Fractile {fractile:g}", linestyle="--", linewidth=1)
        for fault in faults if len(faults) > 1 else ():
            plot_curve(axes, levels_m, fault.mean, fault.fault, linestyle="-")
        if (top := max(found.mean[index, 0], found.fractile_rates[index].max(initial=0))) > 0:
            axes.set_ylim(min(_LOWEST_RATE, top / 1000), top * 2)


def _key_numbers(
    out: Chapter, faults: Sequence[FaultAtSite], at_periods_m: Sequence[tuple[float, float]]
) -> None:
    """Also reports the deterministic offset, since a fault with a zero at these return periods can
    move.
    """
    site, rupture_rate = faults[0].site, sum(fault.rupture_rate for fault in faults)
    moving = [(period, level_m) for period, level_m in sorted(at_periods_m) if level_m != 0]
    for period, level_m in moving[-3:]:
        out.key_number(f"Fault displacement, {years(period)}", level_m, "m", note="mean", site=site)
    if not moving and rupture_rate > 0:
        longest_yr = max((period for period, _ in at_periods_m), default=0)
        out.key_number(
            "Surface rupture at the dam",
            f"Once in {years(float(f'{1 / rupture_rate:.2g}'))}",
            note=f"So the mean displacement is zero up to {years(longest_yr)}",
            site=site,
        )
    if offsets := [(offset, fault.fault) for fault in faults for offset in fault.offsets]:
        offset, fault_name = max(offsets, key=lambda pair: pair[0].average_m)
        out.key_number(
            "Deterministic fault offset",
            offset.average_m,
            "m",
            note=f"Median of the average offset; 84th percentile {number(offset.average_84_m)} m. "
            f"{fault_name}, M {offset.mag:.1f}, {offset.relation}",
            site=site,
        )
