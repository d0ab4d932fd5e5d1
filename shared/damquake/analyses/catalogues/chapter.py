"""The report's chapter on how each catalogue became a source."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.catalogues import figures
from damquake.analyses.catalogues.completeness import MAG_TOLERANCE
from damquake.analyses.catalogues.results import CatalogueAnalysis
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.report.chapter import Chapter

if TYPE_CHECKING:
    from damquake.study import StudyResults


def chapter(results: StudyResults) -> Chapter:
    assert results.catalogues is not None
    out = Chapter("Earthquake catalogues")
    out.paragraph(
        "Each catalogue is cleaned and converted to moment magnitude. The mainshocks within their "
        "complete periods give a and b by Weichert's (1980) method, and their smoothed epicentres "
        "share the rate among the cells of a gridded source."
    )
    sites = results.study.sites.sites() if results.study.sites else None
    for section, analysis in zip(
        results.study.catalogues, results.catalogues.analyses, strict=True
    ):
        out.heading(analysis.name)
        out.key_number(
            f"{analysis.name}: M {section.min_mag:g} or more",
            analysis.annual_rate,
            "a year",
            note=f"b = {analysis.fit.b:.2f} \N{PLUS-MINUS SIGN} {analysis.fit.b_sigma:.2f}",
        )
        _cleaning_tables(out, section, analysis)
        _completeness(out, section, analysis)
        _recurrence(out, analysis)
        figures.draw_maps(out, section, analysis, sites)
    return out


def _cleaning_tables(out: Chapter, section: CatalogueSection, analysis: CatalogueAnalysis) -> None:
    declustering = (
        "The catalogue was taken as declustered already."
        if section.declustering == "none"
        else "Declustering is by the windows of Gardner and Knopoff (1974)."
    )
    out.table(
        f"The events that each step leaves out before the fit. {declustering}",
        ["Step", "Left out", "Remaining"],
        ([tally.step, tally.removed, tally.remaining] for tally in analysis.tallies),
        file="catalogue_counts.csv",
    )
    out.table(
        "Conversion to moment magnitude.",
        ["Scale", "Rule", "Converted", "Not converted"],
        (
            [scale.mag_type, scale.rule, scale.converted, scale.not_converted]
            for scale in analysis.magnitudes
        ),
        file="catalogue_magnitudes.csv",
    )


def _completeness(out: Chapter, section: CatalogueSection, analysis: CatalogueAnalysis) -> None:
    events, mags, years = analysis.earthquakes, analysis.complete_mags, analysis.complete_from_years
    classes = np.searchsorted(mags, events.mag + MAG_TOLERANCE) - 1
    labels = [f"M {low:g} to {high:g}" for low, high in itertools.pairwise(mags)]
    labels.append(f"M {mags[-1]:g} or more")
    out.table(
        f"Complete periods, {'as given' if section.completeness else 'estimated'}. They end in "
        f"{analysis.until_year:.2f}.",
        ["Magnitudes", "From", "Years", "Mainshocks"],
        (
            [
                label,
                f"{year:g}",
                f"{analysis.until_year - year:.1f}",
                int(events.fitted[classes == index].sum()),
            ]
            for index, (label, year) in enumerate(zip(labels, years, strict=True))
        ),
        file="catalogue_completeness.csv",
    )
    figures.draw_completeness(out, analysis, labels)


def _recurrence(out: Chapter, analysis: CatalogueAnalysis) -> None:
    fit = analysis.fit
    out.paragraph(
        f"The fit is a = {fit.a_value:.3f} with a standard deviation of {fit.a_value_sigma:.3f}, "
        f"and b = {fit.b:.3f} with a standard deviation of {fit.b_sigma:.3f}. Each branch of the "
        "logic tree is a pair of a and b, which preserves their correlation of "
        f"{fit.correlation:.3f}."
    )
    out.table(
        "Branches of the logic tree.",
        ["a", "b", "Weight"],
        (
            [f"{value:.3f}" for value in row]
            for row in zip(fit.branch_a_value, fit.branch_b, fit.branch_weight, strict=True)
        ),
        file="catalogue_branches.csv",
    )
    figures.draw_recurrence(out, analysis)
