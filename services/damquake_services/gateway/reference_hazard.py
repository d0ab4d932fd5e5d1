"""The study's mean hazard on a reference soil, such as the firm rock of the national maps."""

from collections.abc import Sequence

from damquake.analyses.hazard.reference_soil import mean_hazard_on_soil
from damquake.model.hazard_file import HazardFile
from damquake_services.gateway.converged import hazard_model
from damquake_services.gateway.study_run import StudyRun


def mean_hazard_on(
    study_run: StudyRun,
    sites: Sequence[int],
    vs30: float,
    imts: Sequence[str],
    return_periods_yr: Sequence[float] = (),
) -> list[HazardFile]:
    """The mean curves of each of `sites`, which are rising indexes into the study's sites."""
    model = hazard_model(study_run.peers, study_run.problem)
    study_hazard = None if study_run.results.hazard is None else study_run.converged.rock
    return mean_hazard_on_soil(
        model, study_hazard, sites, vs30, imts, return_periods_yr, study_run.notify
    )
