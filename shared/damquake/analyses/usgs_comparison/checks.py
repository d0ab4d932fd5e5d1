"""Pairs the study's sites with the USGS's curves, and says where the two cannot agree."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.usgs_comparison.results import UsgsComparisonResults
from damquake.analyses.usgs_comparison.schema import UsgsComparisonSection
from damquake.errors import InputError, Problem, some_of
from damquake.geometry.sites import Sites
from damquake.model.hazard_file import HazardFile
from damquake.notices import Notice, caution, note

if TYPE_CHECKING:
    from damquake.study import Study

_KEY = "usgs_comparison"
# A comparison that leaves out one of these, though the download has it, gets a note.
_FERC_IMTS = ("PGA", "SA(0.2)", "SA(1.0)")


@dataclass(frozen=True)
class Pairing:
    """A site of the study with its USGS curves."""

    site: int
    usgs: HazardFile
    vs30: float
    """The Vs30 at which the two are compared, in m/s."""
    imts: tuple[str, ...]
    """The measures that both have."""


def check_section(study: Study) -> None:
    if study.hazard is None or (study.sites is not None and study.sites.grid is not None):
        message = "the comparison needs a hazard section, and sites that are not a grid."
        raise InputError(message, key=_KEY)


def paired_sites(study: Study, sites: Sites, notify: Callable[[Notice], None]) -> list[Pairing]:
    """By download, then site. The mistakes of all downloads are raised together."""
    assert study.usgs_comparison is not None
    pairings, problems = [], []
    for index, download in enumerate(study.usgs_comparison.downloads):
        try:
            places = download.places_for(sites)
            for warning in download.distance_warnings(sites, places):
                notify(caution("hazard-file-place", warning))
            for site, place in places.items():
                pairings.append(_pairing(study, sites, site, download.only(place), notify))
        except InputError as error:
            key = f"{_KEY}.downloads[{index}]"
            problems += [Problem(problem.message, problem.key or key) for problem in error.problems]
    if problems:
        raise InputError(problems)
    paired = {pairing.site for pairing in pairings}
    if missing := [name for site, name in enumerate(sites.name) if site not in paired]:
        message = f"There are no USGS curves to compare with for {some_of(missing)}."
        notify(caution("usgs-curves-missing", message))
    return pairings


def _pairing(
    study: Study, sites: Sites, site: int, usgs: HazardFile, notify: Callable[[Notice], None]
) -> Pairing:
    assert study.hazard is not None and study.usgs_comparison is not None
    offered = [curve.imt or usgs.imt for curve in usgs.curves]
    if None in offered:
        raise InputError("a curve does not say what measure it is for. Add its imt.")
    if not (imts := tuple(imt for imt in study.hazard.imts if imt in offered)):
        raise InputError(f"it has only {', '.join(map(str, offered))}. Add one to hazard.imts.")
    curves = [usgs.curve(imt) for imt in imts]
    for curve in curves:
        for years in study.usgs_comparison.return_periods_yr:
            curve.level_at(years)  # Raises if the curve does not reach that return period.
    for imt in imts:
        if len(study.hazard.levels_of(imt)) < 2:
            message = f"{imt} has one level, and a curve needs at least two. Add more."
            raise InputError(message, key="hazard")
    stated = {curve.vs30 for curve in curves}
    if len(stated) > 1:
        raise InputError("its curves are for different Vs30. Give each Vs30 its own download.")
    if (vs30 := stated.pop()) is None:
        vs30 = float(sites.vs30[site])
        message = (
            f"{usgs.origin or 'A USGS curve'} does not state its Vs30. It was taken to be each "
            "site's own. If that is wrong, the comparison is between different soils."
        )
        notify(caution("usgs-vs30-unstated", message))
    if left_out := [imt for imt in _FERC_IMTS if imt in offered and imt not in imts]:
        message = f"The USGS comparison leaves out {', '.join(left_out)}: add it to hazard.imts."
        notify(note("usgs-measure-left-out", message))
    for text in usgs.notes:
        notify(caution("input-note", text))
    return Pairing(site, usgs, vs30, imts)


def difference_notices(
    section: UsgsComparisonSection, results: UsgsComparisonResults
) -> Iterator[Notice]:
    """Values that could not be compared, and significant differences that lack an explanation."""
    ratios = [
        (float(ratio), f"{measure.imt} at {years:,g} years at site {comparison.site}")
        for comparison in results.comparisons
        for measure in comparison.measures
        for years, ratio in zip(results.return_periods_yr, measure.ratio, strict=True)
    ]
    if empty := [where for ratio, where in ratios if np.isnan(ratio)]:
        yield caution(
            "usgs-not-compared",
            f"{len(empty):,} value(s) could not be compared with the USGS's, such as "
            f"{empty[0]}: the study's curve does not reach that return period.",
        )
    significant = [(ratio, where) for ratio, where in ratios if section.is_significant(ratio)]
    if significant and not section.explanation:
        ratio, where = max(significant, key=lambda difference: abs(np.log(difference[0])))
        yield caution(
            "usgs-difference",
            f"{len(significant):,} of {len(ratios):,} values differ from the USGS's by more "
            f"than {section.significant_percent:g}%, most of all {where} ({ratio - 1:+.0%}). "
            f"FERC asks for the reasons: give them in {_KEY}.explanation.",
        )
