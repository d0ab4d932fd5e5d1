"""The deterministic analysis of the sources."""

from damquake.analyses.deterministic import checks
from damquake.analyses.deterministic.calculation import with_return_periods
from damquake.analyses.deterministic.spectra import design_targets, join_blocks
from damquake_services.contracts.deterministic import ComputeDeterministicRequest
from damquake_services.gateway.measures import check_by_calling, check_measures
from damquake_services.gateway.study_run import StudyRun


def check(study_run: StudyRun) -> None:
    section, compute = study_run.study.deterministic, study_run.peers.spectra.compute_deterministic
    assert section is not None
    checks.check_study(study_run.study)
    check_measures(study_run, section.imts or study_run.settings.imts, "deterministic.imts")
    check_by_calling(
        study_run,
        ("deterministic", "sources", "sites"),
        lambda problem: compute(ComputeDeterministicRequest(problem, section)),
    )


def run(study_run: StudyRun) -> None:
    section, is_grid = study_run.study.deterministic, study_run.is_grid
    assert section is not None
    request = ComputeDeterministicRequest(study_run.problem, section, controlling_only=is_grid)
    blocks, sites_done = [], 0
    for block in study_run.peers.spectra.compute_deterministic(request):
        blocks.append(block)
        sites_done += len(block.sites)
        study_run.progress("deterministic", sites_done / len(study_run.sites))
    results = join_blocks(blocks)
    checks.check_any_source_in_reach(results)
    if study_run.results.hazard is not None:
        rock = study_run.converged.rock
        results = with_return_periods(results, rock.imts, rock.return_periods_yr_of)
    study_run.results.deterministic = results
    study_run.relay(results.notices, results.warnings)
    uses_national_model = study_run.published is not None
    study_run.notify(
        *checks.result_notices(study_run.study, study_run.results, uses_national_model)
    )
    if not is_grid:
        study_run.add_targets(*design_targets(results))
