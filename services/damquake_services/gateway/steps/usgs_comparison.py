"""The comparison with the USGS national hazard."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from damquake.analyses.usgs_comparison.results import UsgsComparisonResults, UsgsSiteComparison
from damquake.analyses.usgs_comparison.schema import UsgsComparisonSection
from damquake.errors import InputError, Problem, some_of
from damquake.model.hazard_file import HazardFile
from damquake.notices import caution, note
from damquake_services.contracts.usgs_comparison import CompareWithUsgsRequest
from damquake_services.gateway.reference_hazard import mean_hazard_on
from damquake_services.gateway.study_run import StudyRun

_KEY = "usgs_comparison"
_FERC_IMTS = ("PGA", "SA(0.2)", "SA(1.0)")


@dataclass(frozen=True)
class _Pairing:
    """A site of the study with its USGS curves."""

    site: int
    usgs: HazardFile
    vs30: float
    imts: tuple[str, ...]


def check(run: StudyRun) -> None:
    if run.study.hazard is None or run.is_grid:
        raise InputError("the comparison needs a hazard section, and sites in no grid.", key=_KEY)
    _pairings(run)


def _pairings(run: StudyRun) -> list[_Pairing]:
    section = run.study.usgs_comparison
    assert section is not None
    pairings, problems = [], []
    for index, download in enumerate(section.downloads):
        try:
            places = download.places_for(run.sites)
            for warning in download.distance_warnings(run.sites, places):
                run.notify(caution("hazard-file-place", warning))
            for site, place in places.items():
                pairings.append(_pairing(run, section, site, download.only(place)))
        except InputError as error:
            key = f"{_KEY}.downloads[{index}]"
            problems += [Problem(each.message, each.key or key) for each in error.problems]
    if problems:
        raise InputError(problems)
    paired = {each.site for each in pairings}
    if missing := [name for site, name in enumerate(run.sites.name) if site not in paired]:
        run.notify(
            caution(
                "usgs-curves-missing",
                f"There are no USGS curves to compare with for {some_of(missing)}.",
            )
        )
    return pairings


def _pairing(
    run: StudyRun, section: UsgsComparisonSection, site: int, usgs: HazardFile
) -> _Pairing:
    offered = [each.imt or usgs.imt for each in usgs.curves]
    if None in offered:
        raise InputError("a curve does not say what measure it is of. Add its imt.")
    if not (imts := tuple(imt for imt in run.settings.imts if imt in offered)):
        raise InputError(f"it has only {', '.join(map(str, offered))}. Add one to hazard.imts.")
    curves = [usgs.curve(imt) for imt in imts]
    for curve in curves:
        for years in section.return_periods_yr:
            curve.level_at(years)
    for imt in imts:
        if len(run.settings.levels_of(imt)) < 2:
            raise InputError(f"{imt} has one level, which is no curve. Add more.", key="hazard")
    stated = {each.vs30 for each in curves}
    if len(stated) > 1:
        raise InputError("its curves are for different Vs30. Give each Vs30 its own download.")
    if (vs30 := stated.pop()) is None:
        vs30 = float(run.sites.vs30[site])
        run.notify(
            caution(
                "usgs-vs30-unstated",
                f"{usgs.origin or 'A USGS curve'} does not state its Vs30. It was taken to be each "
                "site's own; if it is not, the comparison is of unlike soils.",
            )
        )
    if left_out := [imt for imt in _FERC_IMTS if imt in offered and imt not in imts]:
        run.notify(
            note(
                "usgs-measure-left-out",
                f"The USGS comparison leaves out {', '.join(left_out)}: add it to hazard.imts.",
            )
        )
    for text in usgs.notes:
        run.notify(caution("input-note", text))
    return _Pairing(site, usgs, vs30, imts)


def run(run: StudyRun) -> None:
    section = run.study.usgs_comparison
    assert section is not None
    pairings, years = _pairings(run), tuple(dict.fromkeys(section.return_periods_yr))
    sites_by_soil: dict[tuple[float, tuple[str, ...]], set[int]] = defaultdict(set)
    for each in pairings:
        sites_by_soil[each.vs30, each.imts].add(each.site)
    own = {
        (site, *soil): hazard
        for soil, sites in sites_by_soil.items()
        for site, hazard in zip(
            sorted(sites), mean_hazard_on(run, sorted(sites), *soil, years), strict=True
        )
    }
    comparisons = tuple(
        run.peers.spectra.compare_with_usgs(
            CompareWithUsgsRequest(own[each.site, each.vs30, each.imts], each.usgs, years)
        )
        for each in pairings
    )
    run.results.usgs_comparison = UsgsComparisonResults(years, comparisons)
    _warn_of_differences(run, section, comparisons, years)


def _warn_of_differences(
    run: StudyRun,
    section: UsgsComparisonSection,
    comparisons: tuple[UsgsSiteComparison, ...],
    return_periods_yr: tuple[float, ...],
) -> None:
    ratios = [
        (float(ratio), f"{one.imt} at {years:,g} years at site {each.site}")
        for each in comparisons
        for one in each.measures
        for years, ratio in zip(return_periods_yr, one.ratio, strict=True)
    ]
    if empty := [where for ratio, where in ratios if np.isnan(ratio)]:
        run.notify(
            caution(
                "usgs-not-compared",
                f"{len(empty):,} value(s) could not be compared with the USGS's, such as "
                f"{empty[0]}: the study's curve does not reach that return period.",
            )
        )
    significant = [each for each in ratios if section.is_significant(each[0])]
    if significant and not section.explanation:
        ratio, where = max(significant, key=lambda each: abs(np.log(each[0])))
        run.notify(
            caution(
                "usgs-difference",
                f"{len(significant):,} of {len(ratios):,} values differ from the USGS's by more "
                f"than {section.significant_percent:g}%, most of all {where} ({ratio - 1:+.0%}). "
                f"FERC asks for the reasons: give them in {_KEY}.explanation.",
            )
        )
