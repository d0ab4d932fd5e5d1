"""Adds a published model's sources and GMMs to the study's own."""

import numpy as np

from damquake.errors import InputError
from damquake.study.packed_model import ModelFacts
from damquake.study.source_parts import NamedSource
from damquake_services.contracts.national_model import SelectModelRequest
from damquake_services.gateway.study_run import StudyRun

_CALIFORNIA = (
    (-124.4, 42.0), (-120.0, 42.0), (-120.0, 39.0), (-114.6, 35.0), (-114.1, 34.3), (-114.7, 32.7),
    (-117.1, 32.5), (-120.7, 34.4), (-124.5, 40.4),
)  # fmt: skip
_CALIFORNIA_REACH_KM = 300.0


def check(run: StudyRun) -> None:
    study, section = run.study, run.study.national_model
    assert section is not None
    if section.digest is None:
        raise InputError("name the model's folder, or its digest.", key="national_model")
    own = {each.region: each for each in study.ground_motion}
    reach_km = {
        name: each.max_distance_km or run.settings.max_distance_km for name, each in own.items()
    }
    request = SelectModelRequest(
        section.digest, run.sites.lon, run.sites.lat, section.exclude, reach_km
    )
    selected = run.peers.sources.select_model(request)
    if not selected.part.sources and not (study.sources or study.catalogues or study.fault_files):
        raise InputError(
            f"no source of {selected.facts.title} is within reach of the first site (lon "
            f"{run.sites.lon[0]:g}, lat {run.sites.lat[0]:g}) or any other. Has the longitude lost "
            "its minus sign, or are latitude and longitude swapped?",
            key="sites",
        )
    named = {part.region for _, part in study.walk() if isinstance(part, NamedSource)}
    named |= {getattr(each, "region", "") for each in (*study.catalogues, *study.fault_files)}
    wanted = named.union(selected.regions).difference(own)
    added = tuple(each for each in selected.facts.regions if each.region in wanted)
    run.study = study.model_copy(update={"ground_motion": study.ground_motion + added})
    run.published, run.results.national_model = selected.part, selected.summary
    _warn(run, selected.facts)


def _warn(run: StudyRun, facts: ModelFacts) -> None:
    for note in facts.notes:
        run.warn(note)
    hazard = run.study.hazard
    if hazard and (hazard.truncation, hazard.truncation_sigmas) != (
        facts.truncation,
        facts.truncation_sigmas,
    ):
        sigmas = (
            f" and truncation_sigmas: {facts.truncation_sigmas:g}"
            if facts.truncation_sigmas
            else ""
        )
        run.warn(
            f"The hazard will differ from the USGS's, which uses truncation: {facts.truncation}"
            f"{sigmas}. Set that under hazard to match it."
        )
    if hazard and hazard.fractiles:
        run.warn(
            "The national model's fractiles are too narrow. They carry its GMM branches and each "
            "fault's magnitude branches; its deformation models, dips, rupture styles, clusters, "
            "subduction models, smoothing and gridded maximum magnitudes enter as weighted means."
        )
    if facts.lacks_california_faults and (names := _near_california(run)):
        run.warn(
            "This copy of the model lacks California's fault system (Western US/System), so the "
            f"hazard is too low at {len(names)} site(s) within {_CALIFORNIA_REACH_KM:g} km of "
            f"California, such as {', '.join(names[:5])}."
        )


def _near_california(run: StudyRun) -> list[str]:
    from damquake.geometry.polygon import Polygon

    distances_km = Polygon.of(np.array(_CALIFORNIA)).distances_km(run.sites.lon, run.sites.lat)
    return [run.sites.name[site] for site in np.flatnonzero(distances_km <= _CALIFORNIA_REACH_KM)]
