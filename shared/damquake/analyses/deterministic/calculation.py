"""From earthquakes in their positions to deterministic spectra and their envelope."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from damquake.analyses.deterministic import spectra as deterministic
from damquake.analyses.deterministic.checks import hanging_wall_notices
from damquake.analyses.deterministic.gmm_motion import gmm_weights, mean_of_branches
from damquake.analyses.deterministic.results import (
    DeterministicResults,
    DeterministicSpectra,
    SourceEarthquakeBatch,
)
from damquake.analyses.deterministic.schema import DeterministicSection
from damquake.arrays import Floats
from damquake.model.resolved_gmms import EvaluateGmm, ResolvedRegion
from damquake.notices import Notice, messages, with_plain_warnings
from damquake.sources.ruptures import Reach


@dataclass(frozen=True)
class DeterministicCalculation:
    """The spectra of a study's earthquakes, for one block of sites at a time."""

    section: DeterministicSection
    regions: Sequence[ResolvedRegion]
    imts: tuple[str, ...]
    evaluate: EvaluateGmm
    controlling_only: bool
    """Whether to keep only the earthquakes that control, and no spectra of single GMMs."""

    def reaches(self, default_km: float) -> tuple[Reach, ...]:
        """How far each region's earthquakes count. Limits by magnitude do not apply."""
        return tuple(
            Reach(given.region, given.max_distance_km or default_km, given.max_distance_metric)
            for given in (region.given for region in self.regions)
        )

    def results(
        self, batch: SourceEarthquakeBatch, site_names: tuple[str, ...]
    ) -> DeterministicResults:
        """Keeps the rows that give a source, or a site, its largest motion at some measure."""
        section, regions = self.section, self.regions
        gmm_names = tuple(
            label if len(regions) == 1 else f"{label} ({region.given.region})"
            for region in regions
            for label in region.tree.gmm_labels
        )
        cases = ("maximum", *(f"{years:g} yr" for years in section.earthquakes.recurrence_yr))
        spectra, gmm_notices = self._spectra(batch)
        notices = (*with_plain_warnings(batch.notices, batch.warnings), *gmm_notices)
        background = [quake.source for quake in batch.earthquakes if quake.is_model_background]
        group = spectra.site * len(cases) + spectra.case
        if self.controlling_only:
            no_gmms = spectra.gmm_sigma[:, :0]
            spectra = replace(spectra, gmm_ln_median=no_gmms, gmm_sigma=no_gmms)
        else:
            numbers = {name: number for number, name in enumerate(dict.fromkeys(spectra.source))}
            source = np.array([numbers[name] for name in spectra.source], np.int64)
            group = group * len(numbers) + source
        spectra = deterministic.taken(spectra, deterministic.leading_rows(spectra, group))
        return DeterministicResults(
            site_names[batch.first_site : batch.first_site + batch.site_count],
            self.imts,
            cases,
            section.percentile,
            gmm_names,
            spectra,
            *deterministic.envelope(spectra, batch.site_count, len(cases)),
            warnings=messages(notices),
            notices=notices,
            background_sources=tuple(dict.fromkeys(background)),
            searched=True,
        )

    def _spectra(self, batch: SourceEarthquakeBatch) -> tuple[DeterministicSpectra, list[Notice]]:
        """Each row's ln median and sigma, which are weighted means over its region's GMMs."""
        section, imts = self.section, self.imts
        earthquakes, number, count = batch.earthquakes, batch.earthquake, len(batch.site)
        firsts = np.cumsum([0, *(len(region.gmms) for region in self.regions)])
        weights, outside = np.zeros((count, firsts[-1])), np.zeros((count, firsts[-1]), np.bool_)
        ln_median, sigma = np.full((2, count, firsts[-1], len(imts)), np.nan)
        hanging_wall, notices = np.zeros(count, np.bool_), list[Notice]()
        for first, region in zip(firsts, self.regions, strict=False):
            in_region = [quake.region == region.given.region for quake in earthquakes]
            if not len(rows := np.flatnonzero(np.array(in_region, np.bool_)[number])):
                continue
            scenarios = deterministic.scenario_rows(batch.scenarios, rows)
            gmms = slice(first, first + len(region.gmms))
            counted = gmm_weights(region, scenarios, section)
            hanging_wall[rows], weights[rows, gmms] = counted.hanging_wall, counted.weights
            if counted.hanging_wall.any():
                notices += hanging_wall_notices(region, section)
            for gmm, model in enumerate(region.gmms, first):
                motion, outside[rows, gmm] = self.evaluate(model.gmm, imts, scenarios)
                ln_median[rows, gmm] = mean_of_branches(model, motion.ln_median)
                sigma[rows, gmm] = mean_of_branches(model, motion.sigma)

        def weighted(values: Floats) -> Floats:
            counted = np.where(weights[..., None] > 0, values, 0.0)
            return np.asarray(np.einsum("rg,rgm->rm", weights, counted))

        recurrences = (None, *section.earthquakes.recurrence_yr)
        case = np.array([recurrences.index(quake.recurrence_yr) for quake in earthquakes], np.int64)
        slip_mm_yr = np.array([quake.slip_rate_mm_yr for quake in earthquakes], np.float64)[number]
        mapped = np.array([quake.on_mapped_surface for quake in earthquakes], np.bool_)
        spectra = DeterministicSpectra(
            site=batch.site,
            case=case[number],
            source=tuple(earthquakes[index].source for index in number.tolist()),
            rupture=tuple(earthquakes[index].rupture for index in number.tolist()),
            scenarios=batch.scenarios,
            slip_rate_mm_yr=slip_mm_yr,
            epsilon=deterministic.design_epsilon(slip_mm_yr, section.epsilon_without_slip_rate),
            on_mapped_surface=mapped[number],
            hanging_wall=hanging_wall,
            outside_valid_range=np.any(outside & (weights > 0), axis=1),
            gmm_weights=weights,
            ln_median=weighted(ln_median),
            sigma=weighted(sigma),
            gmm_ln_median=ln_median,
            gmm_sigma=sigma,
            estimated_return_period_yr=np.zeros(0),
        )
        estimate = deterministic.estimated_return_period_yr(
            batch.scenarios.mag[:, None],
            np.where(spectra.case == 0, slip_mm_yr, np.nan)[:, None],
            deterministic.normal_exceedance(spectra.epsilons),
        )
        return replace(spectra, estimated_return_period_yr=estimate), notices


def with_return_periods(
    results: DeterministicResults,
    hazard_imts: Sequence[str],
    return_periods_yr_of: Callable[[str, Floats], Floats],
) -> DeterministicResults:
    """Adds the return period of every motion on its site's mean hazard curve.

    `return_periods_yr_of` takes a measure and motions [site, motion], and keeps that shape.
    """
    spectra, site_count = results.spectra, len(results.sites)
    years, by_row = np.full(results.envelope.shape, np.nan), np.full(spectra.sigma.shape, np.nan)
    # A site's envelope and then its rows go into one line, so that one curve serves them all.
    width = years[0, ..., 0].size
    places = width + np.arange(len(spectra.site)) - np.searchsorted(spectra.site, spectra.site)
    for column, imt in enumerate(results.imts):
        if imt in hazard_imts:
            motions = np.full((site_count, places.max() + 1), np.nan)
            motions[:, :width] = results.envelope[..., column].reshape(site_count, width)
            motions[spectra.site, places] = spectra.motion[:, results.percentile_index, column]
            on_curve_yr = return_periods_yr_of(imt, motions)
            years[..., column] = on_curve_yr[:, :width].reshape(years.shape[:-1])
            by_row[:, column] = on_curve_yr[spectra.site, places]
    return replace(results, return_period_yr=years, row_return_period_yr=by_row)
