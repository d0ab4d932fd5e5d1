"""Checks of a catalogue against the rest of the study. Those of its fit are in fit_checks.py."""

from collections.abc import Iterator, Sequence

import numpy as np

from damquake.analyses.catalogues.results import CatalogueAnalysis
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.errors import Problem, some_of
from damquake.geometry.sphere import EARTH_RADIUS_KM, unit_vectors
from damquake.model.sites import SiteList
from damquake.model.sources.schema import Source
from damquake.notices import Notice, caution

# Every site is compared with every cell, so this bounds the work for a long list of sites.
_MOST_SITES_CHECKED = 1000


def name_problems(
    section: CatalogueSection, present: Sequence[Source | CatalogueSection], key: str
) -> list[Problem]:
    """A catalogue's name must differ from those of the sources that the study already has."""
    if all(source.name != section.name for source in present):
        return []
    message = f"another source is named '{section.name}'. Give this one its own name."
    return [Problem(message, f"{key}.name")]


def site_notices(
    section: CatalogueSection, analysis: CatalogueAnalysis, given_sites: SiteList | None
) -> Iterator[Notice]:
    """Names the listed sites that have no cell with a rate within one spacing of them."""
    if given_sites is None or given_sites.grid is not None:
        return
    has_rate = analysis.cell_share.any(axis=0)
    cells = unit_vectors(analysis.cell_lon[has_rate], analysis.cell_lat[has_rate])
    sites = given_sites.sites()[:_MOST_SITES_CHECKED]
    least_cosine = np.cos(section.spacing_km / EARTH_RADIUS_KM)
    places = zip(sites.name, unit_vectors(sites.lon, sites.lat), strict=True)
    if names := [name for name, place in places if (cells @ place).max() < least_cosine]:
        yield caution(
            "catalogue-misses-site",
            f"It puts no earthquake below {len(names)} site(s), {some_of(names)}: they are "
            "outside the border, or far from every epicentre. Unless another source covers them, "
            "widen the border, or add a uniform kernel under smoothing.",
            site=names[0] if len(names) == 1 else "",
        )
