"""Uniform hazard spectra."""

from dataclasses import replace

from damquake.analyses.uhs import checks
from damquake.analyses.uhs.spectra import interpolated_mean_spectra, study_spectra
from damquake_services.gateway.study_run import StudyRun


def run(study_run: StudyRun) -> None:
    design, rock, results = study_run.converged.design, study_run.converged.rock, study_run.results
    checks.check_levels_reach(study_run.settings, design.reported)
    assert results.hazard is not None
    results.hazard = replace(results.hazard, mean_motions=rock.mean_motions())
    if results.site_response is not None:  # Reused results hold the earlier run's rock spectra.
        results.site_response = replace(results.site_response, rock_uhs=None)
    if (uhs := study_spectra(design, study_run.extra_return_periods_yr)) is None:
        return
    results.uhs = uhs
    study_run.notify(*checks.gap_notices(uhs))
    interpolated = interpolated_mean_spectra(design.reported, uhs.return_periods_yr)
    study_run.notify(*checks.coarse_level_notices(uhs, interpolated))
    if not study_run.is_grid:
        study_run.add_targets(*uhs.targets())
    if results.site_response is not None:
        rock_uhs = study_spectra(rock, study_run.extra_return_periods_yr)
        assert rock_uhs is not None
        study_run.notify(*checks.gap_notices(rock_uhs, below_soil=True))
        results.site_response = replace(results.site_response, rock_uhs=rock_uhs)
        for target in () if study_run.is_grid else rock_uhs.targets():
            results.targets += (replace(target, name=f"{target.name} (rock)"),)
