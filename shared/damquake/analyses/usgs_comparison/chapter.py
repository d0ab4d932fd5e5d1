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
    of_study, section = results.usgs_comparison, results.study.usgs_comparison
    assert of_study is not None and section is not None
    out = Chapter("Comparison with the USGS national hazard")
    out.paragraph(
        "FERC asks for this comparison, and for an explanation of any significant difference. A "
        f"difference of more than {section.significant_percent:g}% counts as significant here. The "
        "design is based on this study's values. Both sides are mean hazard for the same Vs30, "
        "which may not be the site's."
    )
    if section.explanation:
        out.paragraph(f"The study's explanation: {section.explanation}")
    if len(of_study.comparisons) > 1:
        out.table(
            "Ratio of the study's ground motion to the USGS's, over all measures and periods.",
            ["Site", "USGS model", "Ratio"],
            (
                [comparison.site, comparison.origin, _ratio_range(comparison)]
                for comparison in of_study.comparisons
            ),
            file="usgs_comparison.csv",
        )
    detailed = out.detailed(
        list(dict.fromkeys(comparison.site for comparison in of_study.comparisons))
    )
    for comparison in of_study.comparisons:
        if comparison.site not in detailed:
            continue
        out.heading(f"Site {comparison.site}, against {comparison.origin}")
        differs = any(
            section.is_significant(ratio)
            for compared in comparison.measures
            for ratio in compared.ratio
        )
        out.key_number(
            "Study over USGS",
            _ratio_range(comparison),
            note="A significant difference" if differs else f"At Vs30 {comparison.vs30:g} m/s",
            site=comparison.site,
            alert=differs and not section.explanation,
        )
        out.table(
            f"Ground motion at a Vs30 of {comparison.vs30:g} m/s.",
            ["Measure", "Return period", "USGS", "This study", "Ratio", "Significant"],
            (
                [
                    *(measure_with_unit(compared.imt), years(period), usgs, study, ratio),
                    section.is_significant(ratio) if np.isfinite(ratio) else None,
                ]
                for compared in comparison.measures
                for period, usgs, study, ratio in zip(
                    of_study.return_periods_yr,
                    compared.usgs_motion,
                    compared.study_motion,
                    compared.ratio,
                    strict=True,
                )
            ),
            file="usgs_comparison.csv",
        )
        _figure(out, comparison, of_study.return_periods_yr)
    return out


def _ratio_range(comparison: UsgsSiteComparison) -> str | None:
    ratios = np.concatenate([compared.ratio for compared in comparison.measures])
    known = ratios[np.isfinite(ratios)]
    return f"{known.min():.2f} to {known.max():.2f}" if len(known) else None


def _figure(out: Chapter, comparison: UsgsSiteComparison, periods_yr: tuple[float, ...]) -> None:
    in_g = [compared for compared in comparison.measures if period_s(compared.imt) is not None]
    usual = [compared for compared in in_g if period_s(compared.imt) in (0, 0.2, 1)]
    shown = usual or in_g[:3] or list(comparison.measures)
    caption = f"Mean hazard at site {comparison.site}, by this study and by the USGS."
    with out.figure(f"usgs-comparison-{comparison.site}", caption) as canvas:
        axes = canvas.hazard_axes("Acceleration (g)" if in_g else "PGV (cm/s)")
        for compared, colour in zip(shown, COLOURS, strict=False):
            for levels, rates, who, dashes in (
                (compared.study_levels, compared.study_annual_rates, "this study", "-"),
                (compared.usgs_levels, compared.usgs_annual_rates, "USGS", "--"),
            ):
                label = f"{measure(compared.imt)}, {who}"
                plot_curve(axes, levels, rates, label, color=colour, linestyle=dashes)
        for period in periods_yr:
            label = "Return periods compared"
            axes.axhline(1 / period, color="black", linestyle=":", linewidth=0.8, label=label)
        axes.set_ylim(0.01 / max(periods_yr), 100 / min(periods_yr))
        levels = np.concatenate([compared.usgs_levels for compared in shown])
        axes.set_xlim(levels.min(), levels.max() * 2)
