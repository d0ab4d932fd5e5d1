"""Builds the maps from a study's hazard curves and deterministic spectra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.hazard.schema import DEFAULT_RETURN_PERIODS_YR
from damquake.analyses.maps.contours import enclosing, round_contours
from damquake.analyses.maps.results import MapLayer, MapsResults
from damquake.analyses.maps.schema import MapsSection
from damquake.errors import InputError
from damquake.geometry.sites import Sites
from damquake.hazard.convergence import ConvergedHazard
from damquake.imt import unit

if TYPE_CHECKING:
    from damquake.study import Study

_USUAL_IMTS = ("PGA", "SA(0.2)", "SA(1.0)")
_NO_CONTOURS = np.zeros(0)


def build_maps(
    study: Study,
    grid: Sites,
    hazard: ConvergedHazard | None,
    deterministic: DeterministicResults | None,
) -> MapsResults:
    """Arranges each motion from [site] to [row, column], and chooses its contours."""
    section = study.maps
    assert section is not None
    by_site: list[MapLayer] = []
    if hazard is not None:
        of_hazard = study.hazard.return_periods_yr if study.hazard else None
        years = section.return_periods_yr or of_hazard or DEFAULT_RETURN_PERIODS_YR
        by_site += _probabilistic(section, hazard, tuple(dict.fromkeys(years)))
    if deterministic is not None:
        assert study.deterministic is not None
        recurrences_yr = study.deterministic.earthquakes.recurrence_yr
        by_site += _deterministic(section, deterministic, recurrences_yr)
    lon, lat = np.unique(grid.lon), np.unique(grid.lat)
    layers = []
    for layer in by_site:
        if section.contours_g and unit(layer.imt) == "g":
            contours = enclosing(np.array(section.contours_g), layer.motion)
        else:
            contours = round_contours(layer.motion)
        motion = layer.motion.reshape(len(lat), len(lon))
        layers.append(replace(layer, motion=motion, contours=contours))
    return MapsResults(lon, lat, tuple(layers))


def _mapped_imts(section: MapsSection, computed: Sequence[str]) -> list[str]:
    wanted = section.imts or _USUAL_IMTS
    found = [imt for imt in wanted if imt in computed]
    return found if found or section.imts else list(computed)


def _probabilistic(
    section: MapsSection, hazard: ConvergedHazard, years: tuple[float, ...]
) -> Iterator[MapLayer]:
    """The motion at which each site's curve has the annual rate 1 / return period."""
    curves, imts = hazard.reported, _mapped_imts(section, hazard.imts)
    rows = {statistic: curves.statistics.index(statistic) for statistic in section.statistics}
    for measure in map(curves.measure, imts):
        # A reader takes a blank on a map for low hazard, so a motion that is above the highest
        # level has to be an error rather than a blank.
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
    section: MapsSection, results: DeterministicResults, recurrences_yr: Sequence[float]
) -> Iterator[MapLayer]:
    """The largest motion of any source, for the maximum earthquake and for each recurrence."""
    for imt in _mapped_imts(section, results.imts):
        for case, years in enumerate((None, *recurrences_yr)):
            motion = results.envelope[:, case, results.percentile_index, results.imts.index(imt)]
            yield MapLayer("deterministic", imt, results.percentile, years, motion, _NO_CONTOURS)
