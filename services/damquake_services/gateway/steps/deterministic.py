"""The deterministic analysis of the sources."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from damquake.arrays import Bools
from damquake.errors import InputError, some_of
from damquake.hazard.convergence import ConvergedHazard
from damquake.imt import period_s
from damquake.spectra.deterministic import join_blocks
from damquake.spectra.deterministic_results import DeterministicResults
from damquake.spectra.target import TargetSpectrum
from damquake.study.fault_system import SystemSource
from damquake.study.sources import AlternativeSources
from damquake_services.contracts.deterministic import ComputeDeterministicRequest
from damquake_services.gateway.measures import check_by_calling, check_measures, warn_if_on_rock
from damquake_services.gateway.study_run import StudyRun

_BELOW_SITE_KM = 8.0


def check(run: StudyRun) -> None:
    study, section = run.study, run.study.deterministic
    assert section is not None
    if not study.ground_motion:
        raise InputError("a deterministic analysis needs GMMs. Add them.", key="ground_motion")
    if not (study.sources or study.catalogues or study.fault_files or study.national_model):
        raise InputError("a deterministic analysis needs sources. Add one.", key="sources")
    check_measures(run, section.imts or run.settings.imts, "deterministic.imts")
    check_by_calling(
        run,
        ("deterministic", "sources", "sites"),
        lambda problem: run.peers.spectra.compute_deterministic(
            ComputeDeterministicRequest(problem, section)
        ),
    )


def run(run: StudyRun) -> None:
    section = run.study.deterministic
    assert section is not None
    request = ComputeDeterministicRequest(run.problem, section, controlling_only=run.is_grid)
    blocks, done = [], 0
    for block in run.peers.spectra.compute_deterministic(request):
        blocks.append(block)
        done += len(block.sites)
        run.progress("deterministic", done / len(run.sites))
    results = join_blocks(blocks)
    if not len(results.spectra.site):
        raise InputError(
            "no source is within reach of any site. Check the signs and the order of lon and lat, "
            "the sources' places, and max_distance_km.",
            key="sites",
        )
    if run.results.hazard is not None:
        results = _with_return_periods(results, run.converged.rock)
    run.results.deterministic = results
    for warning in (*results.warnings, *_warnings(results, section.epsilon_without_slip_rate)):
        run.warn(warning)
    named_inside = (SystemSource, AlternativeSources)
    missing = [
        each.name
        for each in run.study.sources
        if each.name not in results.spectra.source
        and not (isinstance(each, named_inside) and getattr(each, "report", "") != "together")
    ]
    if missing and not run.is_grid:
        run.warn(
            f"These sources have no deterministic spectrum: {some_of(missing)}. They are inactive "
            "or beyond max_distance_km; if not, check their coordinates."
        )
    warn_if_on_rock(run, "The deterministic spectra are")
    if not run.is_grid:
        run.add_targets(*_targets(results))


def _with_return_periods(
    results: DeterministicResults, hazard: ConvergedHazard
) -> DeterministicResults:
    years = np.full(results.envelope.shape, np.nan)
    for column, imt in enumerate(results.imts):
        if imt in hazard.imts:
            years[..., column] = hazard.return_periods_yr_of(imt, results.envelope[..., column])
    return replace(results, return_period_yr=years)


def _warnings(results: DeterministicResults, default_epsilon: float) -> Iterator[str]:
    spectra = results.spectra
    rows = results.controlling[:, :, results.percentile_index]
    controls = np.isin(np.arange(len(spectra.site)), rows)

    def named(chosen: Bools) -> str:
        return some_of(sorted({spectra.source[row] for row in np.flatnonzero(chosen)}))

    if len(empty := np.flatnonzero(rows[:, 0, 0] < 0)):
        yield (
            f"{len(empty):,} site(s) have no deterministic spectrum, such as "
            f"{results.sites[empty[0]]}: no source is within reach."
        )
    if names := named(controls & spectra.outside_valid_range):
        yield f"A controlling deterministic earthquake is beyond a GMM's valid range on: {names}."
    below = ~spectra.on_mapped_surface & (spectra.scenarios.repi_km < _BELOW_SITE_KM)
    if names := named(controls & below):
        yield (
            f"A controlling deterministic earthquake is on no mapped fault, and within "
            f"{_BELOW_SITE_KM:g} km of a site: {names}. To keep it farther away, give its "
            "least_epicentral_km in deterministic.earthquakes.sources."
        )
    if results.percentile != "slip_rate":
        return
    if names := named(np.isnan(spectra.slip_rate_mm_yr)):
        yield (
            "These sources state no slip rate, so their deterministic spectra lie "
            f"{default_epsilon:g} standard deviation(s) above the median: {names}."
        )
    grouped = np.array(spectra.source) != np.array(spectra.rupture)
    if names := named(grouped & (spectra.epsilon < 1) & ~np.isnan(spectra.slip_rate_mm_yr)):
        yield (
            f"The deterministic percentile of {names} follows the slip rate of single ruptures. If "
            "they share a fault's slip, give the whole in deterministic.earthquakes.sources."
        )


def _targets(results: DeterministicResults) -> Iterator[TargetSpectrum]:
    """At each site the maximum earthquakes first, each case from the most severe source down."""
    by_period = {
        p: column for column, imt in enumerate(results.imts) if (p := period_s(imt)) is not None
    }
    periods, columns = np.array(sorted(by_period)), [by_period[p] for p in sorted(by_period)]
    if not columns:
        return
    spectra, seen = results.spectra, set[tuple[str, str]]()
    sa_g = spectra.motion[:, results.percentile_index][:, columns]
    for row in np.lexsort((-np.log(sa_g).mean(axis=1), spectra.case, spectra.site)).tolist():
        site, case = results.sites[spectra.site[row]], results.cases[spectra.case[row]]
        name = first = f"Deterministic {spectra.source[row]}" + (
            f" {case}" if spectra.case[row] else ""
        )
        number = 1
        while (site, name) in seen:
            number += 1
            name = f"{first} ({number})"
        seen.add((site, name))
        mag, rrup_km = float(spectra.scenarios.mag[row]), float(spectra.scenarios.rrup_km[row])
        yield TargetSpectrum(
            "deterministic", name, site, periods, sa_g[row], mag=mag, rrup_km=rrup_km
        )
