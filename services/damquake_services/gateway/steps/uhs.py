"""Uniform hazard spectra."""

from dataclasses import replace

import numpy as np

from damquake.analyses.uhs.results import SiteReturnPeriod, UniformHazardSpectra
from damquake.analyses.uhs.spectra import uniform_hazard_spectra
from damquake.errors import InputError
from damquake.hazard.convergence import ConvergedHazard
from damquake.hazard.curves import HazardCurves
from damquake.imt import period_s
from damquake.notices import caution, note
from damquake_services.gateway.study_run import StudyRun

_NOTABLE_DIFFERENCE = 0.02


def run(run: StudyRun) -> None:
    design, rock, results = run.converged.design, run.converged.rock, run.results
    if run.settings.beyond_levels == "refuse":
        _check_levels_reach(design.reported, max(run.settings.return_periods_yr or (0.0,)))
    assert results.hazard is not None
    results.hazard = replace(results.hazard, mean_motions=rock.mean_motions())
    if results.site_response is not None:  # Reused results hold the earlier run's rock spectra.
        results.site_response = replace(results.site_response, rock_uhs=None)
    common = run.settings.uhs_return_periods_yr
    risk_targeted = tuple(
        SiteReturnPeriod(site, years)
        for site in run.sites.name
        for years in run.extra_return_periods_yr.get(site, ())
        if years not in common
    )
    has_periods = any(period_s(imt) is not None for imt in design.imts)
    if not (has_periods and (common or risk_targeted)):
        return

    def spectra_of(hazard: ConvergedHazard, title: str) -> UniformHazardSpectra:
        uhs = uniform_hazard_spectra(hazard.reported, common, risk_targeted, hazard.motions)
        _tell_of_gaps(run, uhs, title)
        return uhs

    uhs = results.uhs = spectra_of(design, "uniform hazard spectra")
    _tell_of_coarse_levels(run, uhs, design.reported)
    if not run.is_grid:
        run.add_targets(*uhs.targets())
    if results.site_response is not None:
        rock_uhs = spectra_of(rock, "rock's uniform hazard spectra")
        results.site_response = replace(results.site_response, rock_uhs=rock_uhs)
        for target in () if run.is_grid else rock_uhs.targets():
            results.targets += (replace(target, name=f"{target.name} (rock)"),)


def _check_levels_reach(curves: HazardCurves, return_period_yr: float) -> None:
    for measure in curves.measures:
        if period_s(measure.imt) is not None and measure.mean[:, -1].max() * return_period_yr > 1:
            raise InputError(
                f"the highest level of {measure.imt}, {measure.levels[-1]:g} g, is exceeded more "
                f"often than once in {return_period_yr:g} years. Add higher levels.",
                key="hazard.return_periods_yr",
            )


def _tell_of_gaps(run: StudyRun, uhs: UniformHazardSpectra, title: str) -> None:
    sa_g = np.concatenate([uhs.sa_g.ravel(), *(own.sa_g.ravel() for own in uhs.risk_targeted)])
    if missing := int(np.isnan(sa_g).sum()):
        message = (
            f"{missing:,} of {sa_g.size:,} values of the {title} are empty: "
            "their curve has no level at that return period. Widen hazard.levels_g, unless the "
            "earthquakes within reach are rarer than that."
        )
        run.notify(caution("uhs-empty", message))


def _tell_of_coarse_levels(run: StudyRun, uhs: UniformHazardSpectra, curves: HazardCurves) -> None:
    """Whoever checks the spectra against the curves, or against another program, will see this."""
    means = (replace(own, fractiles=own.fractiles[:, :0]) for own in curves.measures)
    read = uniform_hazard_spectra(HazardCurves(curves.sites, tuple(means)), uhs.return_periods_yr)
    largest = np.nan_to_num(np.abs(read.sa_g / uhs.sa_g[:, :, :1] - 1)).max(initial=0.0)
    if largest > _NOTABLE_DIFFERENCE:
        message = (
            "The uniform hazard spectra follow the hazard between its reported levels. Straight "
            "lines in log-log between those levels, as OpenQuake draws them, give mean motions "
            f"that are off by up to {largest:.0%}."
        )
        run.notify(note("uhs-between-levels", message))
