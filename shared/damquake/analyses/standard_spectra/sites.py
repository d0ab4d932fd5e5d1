"""Splits a study's standard_spectra section into one section for each site."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from damquake.analyses.standard_spectra.checks import KEY, chosen_site_class
from damquake.analyses.standard_spectra.rock_motions import ROCK_IMTS
from damquake.analyses.standard_spectra.schema import StandardSpectraSection
from damquake.analyses.standard_spectra.spectrum import ROCK_VS30
from damquake.error_keys import errors_at
from damquake.errors import InputError, some_of
from damquake.geometry.sites import Sites
from damquake.model.hazard_file import HazardFile
from damquake.notices import Notice, caution

if TYPE_CHECKING:
    from damquake.study import Study

MeanHazard = Callable[[Sequence[int], float, Sequence[str], Sequence[float]], list[HazardFile]]
"""Gives the study's mean hazard at some sites, for a Vs30, measures and return periods."""


def sections_by_site(
    study: Study, sites: Sites | None, mean_hazard: MeanHazard
) -> tuple[list[tuple[str, StandardSpectraSection]], list[Notice]]:
    """Each site's name, with a section that has its class and its rock motions or hazard curves."""
    section = study.standard_spectra
    assert section is not None
    inputs: list[tuple[str, float | None, HazardFile | None]]
    notices: list[Notice] = []
    if sites is None:
        with errors_at(f"{KEY}.hazard"):
            name = section.hazard.at()[0].site if section.hazard else None
        inputs = [(name or "1", None, section.hazard)]
    else:
        by_site, notices = _hazard_by_site(section, sites, mean_hazard)
        inputs = [(sites.name[site], float(sites.vs30[site]), by_site[site]) for site in by_site]
    profile = study.site_response.profile if study.site_response else None
    sections = []
    for name, vs30, hazard in inputs:
        site_class, class_notices = chosen_site_class(section.site_class, name, vs30, profile)
        notices += class_notices
        changes = {"hazard": hazard, "site_class": site_class}
        sections.append((name, section.model_copy(update=changes)))
    return sections, notices


def _hazard_by_site(
    section: StandardSpectraSection, sites: Sites, mean_hazard: MeanHazard
) -> tuple[dict[int, HazardFile | None], list[Notice]]:
    """The curves on firm rock, by the index of the site. They are None if Ss and S1 are given."""
    if section.rock:
        if len(sites) > 1:
            raise InputError(
                f"these values are for one site, and the study has {len(sites):,}. Give hazard "
                "instead.",
                key=f"{KEY}.rock",
            )
        return {0: None}, []
    if section.hazard is None:
        years = section.wanted_return_periods_yr
        return dict(enumerate(mean_hazard(range(len(sites)), ROCK_VS30, ROCK_IMTS, years))), []
    with errors_at(f"{KEY}.hazard"):
        places = section.hazard.places_for(sites)
    warnings = section.hazard.distance_warnings(sites, places)
    notices = [caution("hazard-file-place", warning) for warning in warnings]
    if missing := [name for site, name in enumerate(sites.name) if site not in places]:
        message = (
            f"There are no standard spectra for {some_of(missing)}: {KEY}.hazard has no curves "
            "for them."
        )
        notices.append(caution("standard-curves-missing", message))
    return {site: section.hazard.only(place) for site, place in places.items()}, notices
