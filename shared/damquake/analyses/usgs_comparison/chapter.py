"""The comparison with the USGS national hazard: FERC (2018), section 6.4."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.usgs_comparison.results import UsgsSiteComparison
from damquake.imt import period_s
from damquake.report.chapter import Chapter
from damquake.report.figures import COLOURS, plot_curve
from damquake.report.wording import measure, measure_with_unit, years

if TYPE_CHECKING:
    from damquake.study import StudyResults


def chapter(results: StudyResults) -> Chapter:
    compared, section = results.usgs_comparison, results.study.usgs_comparison
    assert compared is not None and section is not None
    out = Chapter("Comparison with the USGS national hazard")
    out.paragraph(
        "FERC asks for this comparison, and for an explanation of any significant difference, here "
        f"one of more than {section.significant_percent:g}%. Design rests on this study. "
        "Both sides are mean hazard for the same Vs30, which may not be the site's."
    )
    if section.explanation:
        out.paragraph(f"The study's explanation: {section.explanation}")
    if len(compared.comparisons) > 1:
        out.table(
            "The study's ground motion over the USGS's: the range over measures and periods.",
            ["Site", "USGS model", "Ratio"],
            ([each.site, each.origin, _ratio_range(each)] for each in compared.comparisons),
            file="usgs_comparison.csv",
        )
    detailed = out.detailed(list(dict.fromkeys(each.site for each in compared.comparisons)))
    for each in (each for each in compared.comparisons if each.site in detailed):
        out.heading(f"Site {each.site}, against {each.origin}")
        differs = any(section.is_significant(r) for one in each.measures for r in one.ratio)
        out.key_number(
            "Study over USGS",
            _ratio_range(each),
            note="A significant difference" if differs else f"At Vs30 {each.vs30:g} m/s",
            site=each.site,
            alert=differs and not section.explanation,
        )
        out.table(
            f"Ground motion at a Vs30 of {each.vs30:g} m/s.",
            ["Measure", "Return period", "USGS", "This study", "Ratio", "Significant"],
            (
                [
                    *(measure_with_unit(one.imt), years(period), usgs, study, ratio),
                    section.is_significant(ratio) if np.isfinite(ratio) else None,
                ]
                for one in each.measures
                for period, usgs, study, ratio in zip(
                    compared.return_periods_yr,
                    one.usgs_motion,
                    one.study_motion,
                    one.ratio,
                    strict=True,
                )
            ),
            file="usgs_comparison.csv",
        )
        _figure(out, each, compared.return_periods_yr)
    return out


def _ratio_range(comparison: UsgsSiteComparison) -> str | None:
    ratios = np.concatenate([each.ratio for each in comparison.measures])
    known = ratios[np.isfinite(ratios)]
    return f"{known.min():.2f} to {known.max():.2f}" if len(known) else None


def _figure(out: Chapter, comparison: UsgsSiteComparison, periods_yr: tuple[float, ...]) -> None:
    in_g = [each for each in comparison.measures if period_s(each.imt) is not None]
    usual = [each for each in in_g if period_s(each.imt) in (0, 0.2, 1)]
    shown = usual or in_g[:3] or list(comparison.measures)
    caption = f"Mean hazard at site {comparison.site}, by this study and by the USGS."
    with out.figure(f"usgs-comparison-{comparison.site}", caption) as canvas:
        axes = canvas.hazard_axes("Acceleration (g)" if in_g else "PGV (cm/s)")
        for one, colour in zip(shown, COLOURS, strict=False):
            for levels, rates, who, dashes in (
                (one.study_levels, one.study_annual_rates, "this study", "-"),
                (one.usgs_levels, one.usgs_annual_rates, "USGS", "--"),
            ):
                label = f"{measure(one.imt)}, {who}"
                plot_curve(axes, levels, rates, label, color=colour, linestyle=dashes)
        for period in periods_yr:
            label = "Return periods compared"
            axes.axhline(1 / period, color="black", linestyle=":", linewidth=0.8, label=label)
        axes.set_ylim(0.01 / max(periods_yr), 100 / min(periods_yr))
        levels = np.concatenate([each.usgs_levels for each in shown])
        axes.set_xlim(levels.min(), levels.max() * 2)
