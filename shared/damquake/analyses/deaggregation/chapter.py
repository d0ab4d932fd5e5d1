"""The report's chapter on the deaggregation: FERC R20.10.2."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from damquake.analyses.deaggregation.figures import (
    LEAST_SHOWN,
    case_label,
    draw_bins,
    draw_trends,
    span,
)
from damquake.analyses.deaggregation.results import DeaggregationResults
from damquake.hazard.shares import Deaggregation
from damquake.imt import unit
from damquake.report.chapter import Cell, Chapter
from damquake.report.wording import measure, number, years

if TYPE_CHECKING:
    from damquake.study import StudyResults

_EPSILON = "\N{GREEK SMALL LETTER EPSILON}"
_MEASURES_DRAWN, _CASES_DRAWN = 3, 4
_LEAST_LISTED = 0.01


def chapter(results: StudyResults) -> Chapter:
    deaggregation = results.deaggregation
    assert deaggregation is not None
    out = Chapter("Deaggregation")
    out.paragraph(
        "The deaggregation shows which earthquakes make up the mean hazard at a level, over every "
        f"branch of the logic tree. {_EPSILON}* is the number of standard deviations from an "
        f"earthquake's median up to the level. {_EPSILON} is the mean number for the motions that "
        "exceed the level. A bin includes its lower edge but not its upper edge. Means are taken "
        "over the earthquakes themselves, not over the centres of the bins. The mean magnitude and "
        "distance may not match any real earthquake, and the modes depend on the bins."
        + (" These results are for rock, below the soil profile." if results.site_response else "")
    )
    by_site = [
        list(cases) for _, cases in itertools.groupby(deaggregation.cases, lambda case: case.site)
    ]
    for cases in out.detailed(by_site):
        out.heading(f"Site {cases[0].site}")
        _site(out, deaggregation, cases)
    return out


def _site(
    out: Chapter, deaggregation: DeaggregationResults, cases: Sequence[Deaggregation]
) -> None:
    site, distance = cases[0].site, deaggregation.distance.capitalize()
    out.table(
        f"Mean and modal earthquakes at site {site}. The mode is the largest bin.",
        [
            *("Measure", "Return period", "Level", "Mean M", f"Mean {distance} (km)"),
            *(f"Mean {_EPSILON}*", f"Mean {_EPSILON}", "Modal M", f"Modal {distance} (km)"),
        ],
        map(_summary, cases),
        file="deaggregation_summary.csv",
    )
    out.table(
        f"Separate modes at site {site}, each with the bins around its peak.",
        ["Measure", "At", "Share", "M", f"{distance} (km)", f"{_EPSILON}*", "Leading source"],
        _modes(cases),
        file="deaggregation_summary.csv",
    )
    by_measure = [
        drawn
        for _, of_measure in itertools.groupby(cases, lambda case: case.imt)
        if (
            drawn := sorted((case for case in of_measure if case.mean), key=lambda case: case.level)
        )
    ]
    if len(by_measure) > _MEASURES_DRAWN or any(
        len(of_measure) > _CASES_DRAWN for of_measure in by_measure
    ):
        out.paragraph(
            f"The figures show up to {_MEASURES_DRAWN} measures, at their {_CASES_DRAWN} highest "
            "levels. deaggregation.csv has them all."
        )
    for of_measure in by_measure[:_MEASURES_DRAWN]:
        _measure(out, deaggregation, of_measure[-_CASES_DRAWN:])
    if trends := [trend for trend in deaggregation.trends if trend.site == site and trend.means]:
        caption = f"Mean magnitude, distance and epsilon against return period at site {site}."
        with out.figure(f"deaggregation-trend-{site}", caption, rows=3, height_in=6.0) as canvas:
            draw_trends(canvas, trends, distance)


def _measure(
    out: Chapter, deaggregation: DeaggregationResults, cases: Sequence[Deaggregation]
) -> None:
    rarest, name = cases[-1], measure(cases[0].imt)
    mode, distance = rarest.modes[0].share, deaggregation.distance.capitalize()
    at = years(rarest.return_period_yr) if rarest.return_period_yr else case_label(rarest)
    out.key_number(
        f"Dominant earthquake, {name}, {at}",
        f"M {mode.mag:.1f} at {number(mode.distance_km, 2)} km",
        note=f"The largest mode: {mode.fraction:.0%} of the hazard. Leading source: {mode.source}",
        site=rarest.site,
    )
    columns = min(len(cases), 2)
    rows = math.ceil(len(cases) / columns)
    with out.figure(
        f"deaggregation-{rarest.site}-{rarest.imt}",
        f"Deaggregation of {name} at site {rarest.site}. Bins are drawn equally wide, and those "
        f"below {LEAST_SHOWN:.1%} are left out.",
        rows=rows,
        columns=columns,
        height_in=4.4 if columns == 1 else 3.0 * rows,
    ) as canvas:
        draw_bins(
            canvas,
            cases,
            distance,
            _EPSILON + "*" * (deaggregation.epsilon == "threshold"),
            deaggregation.epsilon_edges,
        )
    shares = [{share.source: share.fraction for share in case.sources} for case in cases]
    names = dict.fromkeys(
        source
        for fractions in shares[::-1]
        for source, fraction in fractions.items()
        if fraction >= _LEAST_LISTED
    )
    out.table(
        f"Sources with {_LEAST_LISTED:.0%} or more of the {name} hazard at site {rarest.site}.",
        ["Source", *map(case_label, cases)],
        (
            [source, *(f"{fractions.get(source, 0):.1%}" for fractions in shares)]
            for source in names
        ),
        file="deaggregation_by_source.csv",
    )


def _summary(case: Deaggregation) -> list[Cell]:
    period_yr = case.return_period_yr or (1 / case.annual_rate if case.annual_rate else None)
    level = None if math.isnan(case.level) else f"{number(case.level)} {unit(case.imt)}"
    start: list[Cell] = [measure(case.imt), years(period_yr) if period_yr else None, level]
    if (mean := case.mean) is None or (mode := case.modal_bin) is None:
        return [*start, *[None] * 6]
    return [
        *start,
        *(mean.mag, mean.distance_km, f"{mean.eps_threshold:.2f}", f"{mean.eps_exceeding:.2f}"),
        *(span(mode.mag_min, mode.mag_max), span(mode.dist_min_km, mode.dist_max_km)),
    ]


def _modes(cases: Sequence[Deaggregation]) -> Iterator[list[Cell]]:
    for case in cases:
        for share in (mode.share for mode in case.modes):
            yield [
                *(measure(case.imt), case_label(case), f"{share.fraction:.0%}", share.mag),
                *(share.distance_km, f"{share.eps_threshold:.2f}", share.source),
            ]
