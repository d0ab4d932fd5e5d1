"""Mistakes in how a study uses a national model, and notices about what the model lacks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from damquake.analyses.national_model.results import NationalModelResults
from damquake.analyses.national_model.selection import own_regions
from damquake.errors import InputError, Problem, some_of
from damquake.geometry.sites import Sites
from damquake.model.sources.packed_model import ModelFacts
from damquake.notices import Notice, caution, critical

if TYPE_CHECKING:
    from damquake.study import Study

# A rough outline of the state, as (lon, lat) corners.
_CALIFORNIA = (
    (-124.4, 42.0), (-120.0, 42.0), (-120.0, 39.0), (-114.6, 35.0), (-114.1, 34.3), (-114.7, 32.7),
    (-117.1, 32.5), (-120.7, 34.4), (-124.5, 40.4),
)  # fmt: skip
# Sites this close to the outline are told when the model lacks California's faults.
_CALIFORNIA_REACH_KM = 300.0


def required_digest(study: Study) -> str:
    """The digest of the study's model, which the client fills in when it reads the folder."""
    assert study.national_model is not None
    if study.national_model.digest is None:
        raise InputError("name the model's folder, or its digest.", key="national_model")
    return study.national_model.digest


def check_any_source(study: Study, sites: Sites, title: str, selected_count: int) -> None:
    """Refuses a study that has no source within reach, either the model's or its own."""
    if not (selected_count or study.sources or study.catalogues or study.fault_files):
        raise InputError(
            f"no source of {title} is within reach of the first site (lon {sites.lon[0]:g}, lat "
            f"{sites.lat[0]:g}) or any other. Has the longitude lost its minus sign, or are "
            "latitude and longitude swapped?",
            key="sites",
        )


def check_names(study: Study, facts: ModelFacts, selected: NationalModelResults) -> None:
    """Refuses GMMs for a region without sources, and a source named like one of the model's."""
    model_regions = [published.region for published in facts.regions]
    regions = own_regions(study).union(model_regions)
    listed = ", ".join(f"'{name}'" for name in model_regions)
    problems = [
        Problem(
            f"no source is in the region '{given.region}', so its GMMs would have no effect. To "
            f"replace the model's GMMs, name one of its regions: {listed}.",
            f"ground_motion[{index}]",
        )
        for index, given in enumerate(study.ground_motion)
        if given.region not in regions
    ]
    model_names = {source.name for source in selected.sources}
    problems += [
        Problem(
            f"the national model has a source named '{source.name}' too. To replace it, name it "
            "under national_model.exclude. If the two are different sources, rename this one.",
            f"sources[{index}].name",
        )
        for index, source in enumerate(study.sources)
        if source.name in model_names
    ]
    if problems:
        raise InputError(problems)


def model_notices(
    study: Study, sites: Sites, facts: ModelFacts, uncovered_sites: Sequence[int]
) -> Iterator[Notice]:
    """`uncovered_sites` are the indices of the sites that the model's grid does not reach."""
    yield from (caution("model-note", text) for text in facts.notes)
    yield from _hazard_notices(study, facts)
    if facts.lacks_california_faults and (names := _sites_near_california(sites)):
        yield critical(
            "california-faults-missing",
            "This copy of the model lacks California's fault system (Western US/System), so "
            f"the hazard is too low at {len(names)} site(s) within "
            f"{_CALIFORNIA_REACH_KM:g} km of California, such as {', '.join(names[:5])}.",
        ).at(names)
    if names := [sites.name[site] for site in uncovered_sites]:
        yield critical(
            "outside-model-grid",
            "The model's gridded seismicity does not reach these sites, so their hazard may be "
            f"far too low: {some_of(names)}.",
        ).at(names)
    lon = (sites.lon + 180) % 360 - 180
    needs_other_region = (lon < facts.whole_from_lon) | (lon > facts.whole_to_lon)
    if names := [sites.name[site] for site in np.flatnonzero(needs_other_region)]:
        yield critical(
            "model-region-missing",
            "This folder holds one of the national model's two regions, and the other adds to "
            f"the hazard at: {some_of(names)}. Name the folder that holds both regions.",
        ).at(names)


def _hazard_notices(study: Study, facts: ModelFacts) -> Iterator[Notice]:
    """Settings of the hazard section under which the results differ from the USGS's."""
    if (hazard := study.hazard) is None:
        return
    if (hazard.truncation, hazard.truncation_sigmas) != (facts.truncation, facts.truncation_sigmas):
        sigmas = facts.truncation_sigmas
        and_sigmas = f" and truncation_sigmas: {sigmas:g}" if sigmas else ""
        yield caution(
            "truncation-not-usgs",
            f"The hazard will differ from the USGS's, which uses truncation: {facts.truncation}"
            f"{and_sigmas}. Set that under hazard to match it.",
            section="hazard",
        )
    if hazard.fractiles:
        yield caution(
            "model-fractiles-narrow",
            "The national model's fractiles are too narrow. They include its GMM branches and "
            "each fault's magnitude branches. Its deformation models, dips, rupture styles, "
            "clusters, subduction models, smoothing and gridded maximum magnitudes enter as "
            "weighted means.",
            section="hazard",
        )


def _sites_near_california(sites: Sites) -> list[str]:
    from damquake.geometry.polygon import Polygon

    distances_km = Polygon.of(np.array(_CALIFORNIA)).distances_km(sites.lon, sites.lat)
    return [sites.name[site] for site in np.flatnonzero(distances_km <= _CALIFORNIA_REACH_KM)]
