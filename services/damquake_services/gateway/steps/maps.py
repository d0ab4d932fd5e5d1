"""Maps over a grid of sites."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR
from damquake.analyses.maps.contours import enclosing, round_contours
from damquake.analyses.maps.results import MapLayer, MapsResults
from damquake.analyses.maps.schema import MapsSection
from damquake.errors import InputError, Problem, suggest
from damquake.hazard.convergence import ConvergedHazard
from damquake.imt import unit
from damquake.notices import caution
from damquake_services.gateway.study_run import StudyRun

_USUAL_IMTS = ("PGA", "SA(0.2)", "SA(1.0)")
_NO_CONTOURS = np.zeros(0)


def check(run: StudyRun) -> None:
    study, section = run.study, run.study.maps
    assert section is not None
    if not run.is_grid or min(len(set(run.sites.lon)), len(set(run.sites.lat))) < 2:
        message = "maps need sites.grid, with two or more rows and columns. Add or widen it."
        raise InputError(message, key="maps")
    if study.hazard is None and study.deterministic is None:
        raise InputError(
            "there is nothing to map. Add hazard: {} or deterministic: {}.", key="maps"
        )
    computed = [*study.hazard.imts] if study.hazard else []
    if study.deterministic is not None:
        computed += study.deterministic.imts or run.settings.imts
    problems = [
        Problem(f"{imt} is not computed. Add it to hazard.imts or deterministic.imts.", "maps.imts")
        for imt in section.imts or ()
        if imt not in computed
    ]
    known = ["mean", *(f"fractile-{fractile:g}" for fractile in run.settings.fractiles)]
    problems += [
        Problem(f"the hazard has no '{name}'. {suggest(name, known)}", "maps.statistics")
        for name in section.statistics
        if name not in known
    ]
    if study.hazard is None and (section.return_periods_yr or section.statistics != ("mean",)):
        problems.append(Problem("return periods and statistics need hazard: {}. Add it.", "maps"))
    if problems:
        raise InputError(problems)


def _chosen(section: MapsSection, computed: Sequence[str]) -> list[str]:
    wanted = section.imts or _USUAL_IMTS
    found = [imt for imt in wanted if imt in computed]
    return found if found or section.imts else list(computed)


def _probabilistic(
    run: StudyRun, section: MapsSection, hazard: ConvergedHazard
) -> Iterator[MapLayer]:
    asked = section.return_periods_yr or run.settings.return_periods_yr or DEFAULT_RETURN_PERIODS_YR
    years, curves, imts = (
        tuple(dict.fromkeys(asked)),
        hazard.reported,
        _chosen(section, hazard.imts),
    )
    rows = {statistic: curves.statistics.index(statistic) for statistic in section.statistics}
    for measure in map(curves.measure, imts):
        # An empty place must never be one whose hazard is off the top of the scale.
        if measure.statistics[:, list(rows.values()), -1].max(initial=0) * max(years) > 1:
            raise InputError(
                f"the highest level of {measure.imt}, {measure.levels[-1]:g}, is exceeded "
                f"more often than once in {max(years):g} years. Add higher levels to hazard.",
                key="maps.return_periods_yr",
            )
    for imt, motions in hazard.motions(years, None, imts, fractiles=any(rows.values())).items():
        for column, period in enumerate(years):
            for statistic, row in rows.items():
                motion = motions[:, row, column]
                yield MapLayer("probabilistic", imt, statistic, period, motion, _NO_CONTOURS)


def _deterministic(
    run: StudyRun, section: MapsSection, found: DeterministicResults
) -> Iterator[MapLayer]:
    assert run.study.deterministic is not None
    recurrences_yr = (None, *run.study.deterministic.earthquakes.recurrence_yr)
    for imt in _chosen(section, found.imts):
        for case, years in enumerate(recurrences_yr):
            motion = found.envelope[:, case, found.percentile_index, found.imts.index(imt)]
            yield MapLayer("deterministic", imt, found.percentile, years, motion, _NO_CONTOURS)


def run(run: StudyRun) -> None:
    section = run.study.maps
    assert section is not None
    by_site: list[MapLayer] = []
    if run.results.hazard is not None:
        by_site += _probabilistic(run, section, run.converged.design)
    if run.results.deterministic is not None:
        by_site += _deterministic(run, section, run.results.deterministic)
    lon, lat = np.unique(run.sites.lon), np.unique(run.sites.lat)
    layers = []
    for layer in by_site:
        if section.contours_g and unit(layer.imt) == "g":
            contours = enclosing(np.array(section.contours_g), layer.motion)
        else:
            contours = round_contours(layer.motion)
        motion = layer.motion.reshape(len(lat), len(lon))
        layers.append(replace(layer, motion=motion, contours=contours))
    if gaps := [layer for layer in layers if np.isnan(layer.motion).any()]:
        message = (
            f"{len(gaps)} map(s) have sites with no value, such as {gaps[0].name} with "
            f"{np.isnan(gaps[0].motion).sum():,}: no source is within reach there, or no level of "
            "the hazard has that return period."
        )
        run.notify(caution("map-has-gaps", message))
    run.results.maps = MapsResults(lon, lat, tuple(layers))
