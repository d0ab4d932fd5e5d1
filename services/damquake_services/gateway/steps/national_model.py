"""Adds a published model's sources and GMMs to the study's own."""

import numpy as np

from damquake.errors import InputError, Problem, some_of
from damquake.model.ground_motion import RegionGmms
from damquake.model.sources.packed_model import ModelFacts
from damquake.model.sources.parts import NamedSource
from damquake.notices import caution, critical
from damquake.study import Study
from damquake_services.contracts.national_model import SelectModelRequest, SelectModelResponse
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
    reach_km = {name: each.max_distance_km for name, each in own.items() if each.max_distance_km}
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
    named |= {each.region for each in study.catalogues} | {
        each.region for each in study.fault_files
    }
    published = {each.region: each for each in selected.facts.regions}
    _check_names(study, selected, {*named, *published})
    wanted = named.union(selected.regions).difference(own)
    regions = [_with_limit(each, published.get(each.region)) for each in study.ground_motion]
    regions += [each for each in published.values() if each.region in wanted]
    run.study = study.model_copy(update={"ground_motion": tuple(regions)})
    run.published, run.results.national_model = selected.part, selected.summary
    _warn(run, selected.facts)
    _warn_of_gaps(run, selected)


def _with_limit(own: RegionGmms, published: RegionGmms | None) -> RegionGmms:
    """Other GMMs for one of the model's regions leave its distance limit as it is."""
    if published is None or own.max_distance_km is not None:
        return own
    return published.model_copy(update={"gmms": own.gmms})


def _check_names(study: Study, selected: SelectModelResponse, regions: set[str]) -> None:
    listed = ", ".join(f"'{each.region}'" for each in selected.facts.regions)
    problems = [
        Problem(
            f"no source is in the region '{each.region}', so its GMMs would have no effect. To "
            f"replace the model's, name one of its regions: {listed}.",
            f"ground_motion[{index}]",
        )
        for index, each in enumerate(study.ground_motion)
        if each.region not in regions
    ]
    taken = {each.name for each in selected.summary.sources}
    problems += [
        Problem(
            f"the national model has a source named '{each.name}' too. To replace it, name it "
            "under national_model.exclude; if it is another, rename this one.",
            f"sources[{index}].name",
        )
        for index, each in enumerate(study.sources)
        if each.name in taken
    ]
    if problems:
        raise InputError(problems)


def _warn_of_gaps(run: StudyRun, selected: SelectModelResponse) -> None:
    facts, lon = selected.facts, (run.sites.lon + 180) % 360 - 180
    if len(selected.uncovered_sites):
        run.notify(
            critical(
                "outside-model-grid",
                "The model's gridded seismicity does not reach these sites, so their hazard may be "
                "far too low: "
                f"{some_of(run.sites.name[site] for site in selected.uncovered_sites)}.",
            ).at(run.sites.name[site] for site in selected.uncovered_sites)
        )
    beyond = np.flatnonzero((lon < facts.whole_from_lon) | (lon > facts.whole_to_lon))
    if len(beyond):
        run.notify(
            critical(
                "model-region-missing",
                "This folder holds one of the national model's two regions, and the other adds to "
                f"the hazard at: {some_of(run.sites.name[site] for site in beyond)}. Name the "
                "folder of both.",
            ).at(run.sites.name[site] for site in beyond)
        )


def _warn(run: StudyRun, facts: ModelFacts) -> None:
    for text in facts.notes:
        run.notify(caution("model-note", text))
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
        run.notify(
            caution(
                "truncation-not-usgs",
                f"The hazard will differ from the USGS's, which uses truncation: {facts.truncation}"
                f"{sigmas}. Set that under hazard to match it.",
                section="hazard",
            )
        )
    if hazard and hazard.fractiles:
        run.notify(
            caution(
                "model-fractiles-narrow",
                "The national model's fractiles are too narrow. They carry its GMM branches and "
                "each fault's magnitude branches; its deformation models, dips, rupture styles, "
                "clusters, subduction models, smoothing and gridded maximum magnitudes enter as "
                "weighted means.",
                section="hazard",
            )
        )
    if facts.lacks_california_faults and (names := _near_california(run)):
        run.notify(
            critical(
                "california-faults-missing",
                "This copy of the model lacks California's fault system (Western US/System), so "
                f"the hazard is too low at {len(names)} site(s) within "
                f"{_CALIFORNIA_REACH_KM:g} km of California, such as {', '.join(names[:5])}.",
            ).at(names)
        )


def _near_california(run: StudyRun) -> list[str]:
    from damquake.geometry.polygon import Polygon

    distances_km = Polygon.of(np.array(_CALIFORNIA)).distances_km(run.sites.lon, run.sites.lat)
    return [run.sites.name[site] for site in np.flatnonzero(distances_km <= _CALIFORNIA_REACH_KM)]
