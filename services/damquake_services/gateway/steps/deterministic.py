"""The deterministic analysis of the sources."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from damquake.analyses.deterministic.checks import (
    coverage_notices,
    slip_rate_notices,
    unmapped_notices,
)
from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.deterministic.schema import EarthquakeRules
from damquake.analyses.deterministic.spectra import join_blocks, rows_by_earthquake
from damquake.errors import InputError, some_of
from damquake.hazard.convergence import ConvergedHazard
from damquake.imt import period_s
from damquake.model.sources.fault_system import SystemSource
from damquake.model.sources.names import SLAB, matching
from damquake.model.sources.schema import AlternativeSources
from damquake.model.target import TargetSpectrum
from damquake.notices import Notice, caution, note
from damquake_services.contracts.deterministic import ComputeDeterministicRequest
from damquake_services.gateway.measures import check_by_calling, check_measures, warn_if_on_rock
from damquake_services.gateway.study_run import StudyRun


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
            "the sources' places, max_distance_km, and deterministic.earthquakes.exclude.",
            key="sites",
        )
    if run.results.hazard is not None:
        results = _with_return_periods(results, run.converged.rock)
    run.results.deterministic = results
    run.relay(results.notices, results.warnings)
    rules = section.earthquakes
    slab = SLAB if run.published and rules.stated_for(SLAB).mag is None else None
    run.notify(
        *unmapped_notices(
            results, lambda name: rules.stated_for(name).least_epicentral_km is not None, slab
        ),
        *coverage_notices(results),
        *slip_rate_notices(results, section.epsilon_without_slip_rate),
        *_absent_sources(run, rules, results),
    )
    warn_if_on_rock(run, "The deterministic spectra are")
    if not run.is_grid:
        run.add_targets(*_targets(results))


def _with_return_periods(
    results: DeterministicResults, hazard: ConvergedHazard
) -> DeterministicResults:
    spectra, site_count = results.spectra, len(results.sites)
    years, by_row = np.full(results.envelope.shape, np.nan), np.full(spectra.sigma.shape, np.nan)
    # Each site's rows stand in one line, after its envelope, so that one curve serves them all.
    width = years[0, ..., 0].size
    places = width + np.arange(len(spectra.site)) - np.searchsorted(spectra.site, spectra.site)
    for column, imt in enumerate(results.imts):
        if imt in hazard.imts:
            motions = np.full((site_count, places.max() + 1), np.nan)
            motions[:, :width] = results.envelope[..., column].reshape(site_count, width)
            motions[spectra.site, places] = spectra.motion[:, results.percentile_index, column]
            found = hazard.return_periods_yr_of(imt, motions)
            years[..., column] = found[:, :width].reshape(years.shape[:-1])
            by_row[:, column] = found[spectra.site, places]
    return replace(results, return_period_yr=years, row_return_period_yr=by_row)


def _absent_sources(
    run: StudyRun, rules: EarthquakeRules, results: DeterministicResults
) -> Iterator[Notice]:
    if rules.exclude:
        yield note(
            "deterministic-sources-excluded",
            f"The deterministic analysis leaves out {some_of(rules.exclude, 20)}, as the study "
            "asks. The other sections keep these sources.",
        )
    if run.is_grid:
        return
    named_inside = (SystemSource, AlternativeSources)
    expected = [
        source.name
        for source in run.study.sources
        if not (isinstance(source, named_inside) and getattr(source, "report", "") != "together")
    ]
    if run.results.national_model:
        published = {source.name for source in run.results.national_model.sources}
        expected += [source.name for source in rules.sources if source.name in published]
    excluded = {name for pattern in rules.exclude for name in matching(pattern, expected)}
    present = excluded.union(results.spectra.source)
    if missing := [name for name in expected if name not in present]:
        yield caution(
            "deterministic-source-without-spectrum",
            f"These sources have no deterministic spectrum: {some_of(missing)}. They are inactive, "
            "beyond max_distance_km, or have too few earthquakes near a site to count; if not, "
            "check their coordinates.",
        )


def _targets(results: DeterministicResults) -> Iterator[TargetSpectrum]:
    """At each site the maximum earthquakes first, each case from the most severe source down.

    An earthquake's target is the envelope of its positions, with the distance of the strongest.
    """
    by_period = {
        p: column for column, imt in enumerate(results.imts) if (p := period_s(imt)) is not None
    }
    periods, columns = np.array(sorted(by_period)), [by_period[p] for p in sorted(by_period)]
    if not columns:
        return
    spectra, seen = results.spectra, set[tuple[str, str]]()
    sa_g = spectra.motion[:, results.percentile_index][:, columns]
    strength = np.log(sa_g).mean(axis=1)
    envelopes = {
        int(rows[strength[rows].argmax()]): sa_g[rows].max(axis=0)
        for rows in rows_by_earthquake(spectra)
    }
    for row in sorted(
        envelopes, key=lambda at: (spectra.site[at], spectra.case[at], -strength[at])
    ):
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
            "deterministic", name, site, periods, envelopes[row], mag=mag, rrup_km=rrup_km
        )
