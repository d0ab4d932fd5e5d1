"""The deterministic analysis of the sources."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from damquake.analyses.deterministic import spectra as deterministic
from damquake.analyses.deterministic.results import DeterministicResults, DeterministicSpectra
from damquake.analyses.deterministic.schema import DeterministicSection
from damquake.arrays import Floats
from damquake.notices import Notice, caution, messages, note, with_plain_warnings
from damquake.sources.ruptures import Reach
from damquake_services.contracts.deterministic import ComputeDeterministicRequest
from damquake_services.contracts.ground_motion import EvaluateRequest
from damquake_services.contracts.source_earthquakes import (
    SourceEarthquakeBatch,
    StreamSourceEarthquakesRequest,
    StrongestMotion,
)
from damquake_services.deterministic_motion import gmm_weights, mean_of_branches
from damquake_services.motions import ResolvedRegion, resolve_regions
from damquake_services.peers import Servicer


class DeterministicServicer(Servicer):
    """The deterministic analysis of the sources."""

    def compute_deterministic(
        self, request: ComputeDeterministicRequest
    ) -> Iterator[DeterministicResults]:
        problem, analysis = request.problem, request.analysis
        imts = analysis.imts or problem.settings.imts
        regions = resolve_regions(self.peers, problem.regions, imts)
        default_km = problem.settings.max_distance_km
        reaches = tuple(
            Reach(each.region, each.max_distance_km or default_km, each.max_distance_metric)
            for each in problem.regions
        )
        gmm_names = tuple(
            label if len(regions) == 1 else f"{label} ({region.given.region})"
            for region in regions
            for label in region.tree.gmm_labels
        )
        cases = ("maximum", *(f"{years:g} yr" for years in analysis.earthquakes.recurrence_yr))
        pinned = tuple(region.pinned for region in regions)
        strongest = StrongestMotion(pinned, imts, analysis, request.controlling_only)
        for batch in self.peers.sources.stream_source_earthquakes(
            StreamSourceEarthquakesRequest(
                problem.model, problem.sites, reaches, analysis.earthquakes, strongest
            )
        ):
            spectra, own_notices = self._spectra(batch, regions, imts, analysis)
            notices = (*with_plain_warnings(batch.notices, batch.warnings), *own_notices)
            background = [quake.source for quake in batch.earthquakes if quake.is_model_background]
            group = spectra.site * len(cases) + spectra.case
            if request.controlling_only:
                no_gmms = spectra.gmm_sigma[:, :0]
                spectra = replace(spectra, gmm_ln_median=no_gmms, gmm_sigma=no_gmms)
            else:
                names = {name: rank for rank, name in enumerate(dict.fromkeys(spectra.source))}
                group = group * len(names) + np.array([names[n] for n in spectra.source], np.int64)
            spectra = deterministic.taken(spectra, deterministic.leading_rows(spectra, group))
            yield DeterministicResults(
                problem.sites.name[batch.first_site : batch.first_site + batch.site_count],
                imts,
                cases,
                analysis.percentile,
                gmm_names,
                spectra,
                *deterministic.envelope(spectra, batch.site_count, len(cases)),
                warnings=messages(notices),
                notices=notices,
                background_sources=tuple(dict.fromkeys(background)),
                searched=True,
            )

    def _spectra(
        self,
        batch: SourceEarthquakeBatch,
        regions: Sequence[ResolvedRegion],
        imts: tuple[str, ...],
        analysis: DeterministicSection,
    ) -> tuple[DeterministicSpectra, list[Notice]]:
        earthquakes, number, count = batch.earthquakes, batch.earthquake, len(batch.site)
        firsts = np.cumsum([0, *(len(region.gmms) for region in regions)])
        weights, outside = np.zeros((count, firsts[-1])), np.zeros((count, firsts[-1]), np.bool_)
        ln_median, sigma = np.full((2, count, firsts[-1], len(imts)), np.nan)
        hanging_wall, notices = np.zeros(count, np.bool_), list[Notice]()
        for first, region in zip(firsts, regions, strict=False):
            own = np.array([each.region == region.given.region for each in earthquakes], np.bool_)
            if not len(rows := np.flatnonzero(own[number])):
                continue
            scenarios = deterministic.scenario_rows(batch.scenarios, rows)
            gmms = slice(first, first + len(region.gmms))
            counted = gmm_weights(region, scenarios, analysis)
            hanging_wall[rows], weights[rows, gmms] = counted.hanging_wall, counted.weights
            if counted.hanging_wall.any():
                notices += _hanging_wall_notices(region, analysis)
            for gmm, each in enumerate(region.gmms, first):
                response = self.peers.ground_motion.evaluate(
                    EvaluateRequest(each.gmm, imts, scenarios)
                )
                ln_median[rows, gmm] = mean_of_branches(each, response.motion.ln_median)
                sigma[rows, gmm] = mean_of_branches(each, response.motion.sigma)
                outside[rows, gmm] = response.outside_valid_range

        def weighted(values: Floats) -> Floats:
            counted = np.where(weights[..., None] > 0, values, 0.0)
            return np.asarray(np.einsum("rg,rgm->rm", weights, counted))

        recurrences = (None, *analysis.earthquakes.recurrence_yr)
        case = np.array([recurrences.index(each.recurrence_yr) for each in earthquakes], np.int64)
        slip = np.array([each.slip_rate_mm_yr for each in earthquakes], np.float64)[number]
        mapped = np.array([each.on_mapped_surface for each in earthquakes], np.bool_)
        spectra = DeterministicSpectra(
            site=batch.site,
            case=case[number],
            source=tuple(earthquakes[index].source for index in number.tolist()),
            rupture=tuple(earthquakes[index].rupture for index in number.tolist()),
            scenarios=batch.scenarios,
            slip_rate_mm_yr=slip,
            epsilon=deterministic.design_epsilon(slip, analysis.epsilon_without_slip_rate),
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
            np.where(spectra.case == 0, slip, np.nan)[:, None],
            deterministic.normal_exceedance(spectra.epsilons),
        )
        return replace(spectra, estimated_return_period_yr=estimate), notices


def _hanging_wall_notices(
    region: ResolvedRegion, analysis: DeterministicSection
) -> Iterator[Notice]:
    """For a region in which a site is on a hanging wall."""
    has_term = np.array([gmm.declaration.hanging_wall for gmm in region.gmms])
    if not (others := ", ".join(np.array(region.tree.gmm_labels)[~has_term])):
        return
    if analysis.hanging_wall == "models_with_term" and has_term.any():
        yield note(
            "deterministic-hanging-wall-gmms-left-out",
            f"Where a site is on a hanging wall, the deterministic spectra leave out {others}, "
            "with no hanging-wall term, as FERC (2018) Appendix D requires.",
        )
    else:
        yield caution(
            "deterministic-gmm-without-hanging-wall",
            f"A site is on a hanging wall, and its deterministic spectra use {others}, with "
            "no hanging-wall term. FERC (2018) Appendix D accepts only GMMs that have one.",
        )
