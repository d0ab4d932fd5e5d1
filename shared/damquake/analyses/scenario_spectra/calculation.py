"""From a site's UHS and its scenarios to its scenario spectra."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from damquake.analyses.scenario_spectra import checks
from damquake.analyses.scenario_spectra.earthquake_choice import EarthquakeChoice
from damquake.analyses.scenario_spectra.epsilon_correlation import correlation
from damquake.analyses.scenario_spectra.exact_spectra import ConditioningLevel, exact_spectra
from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults, ScenarioSpectrum
from damquake.analyses.scenario_spectra.schema import ScenarioSpectraSection
from damquake.analyses.scenario_spectra.spectra import Conditioning, scenario_spectra
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.arrays import Floats
from damquake.geometry.sites import Sites
from damquake.hazard.deaggregation import BinEdges
from damquake.hazard.epsilon_tail import RATE
from damquake.model.site_scenarios import ScenarioModel, SiteScenarios
from damquake.notices import Notice, gravest_first, messages


class ScenarioCalculation:
    """The model has the measures of the UHS. `edges` and `distance` are the deaggregation's."""

    def __init__(
        self,
        section: ScenarioSpectraSection,
        uhs: UniformHazardSpectra,
        model: ScenarioModel,
        edges: BinEdges,
        distance: str,
    ) -> None:
        self._section, self._uhs, self._model = section, uhs, model
        self._edges, self._distance = edges, distance
        periods_s = uhs.period_s.tolist()
        self._correlations = {
            periods_s.index(period): correlation(section.correlation, uhs.period_s, period)
            for period in section.conditioning_periods_s
        }
        checks.check_names(section, model.tree)

    def at_site(self, sites: Sites, index: int) -> ScenarioSpectraResults:
        uhs, section, name = self._uhs, self._section, sites.name[index]
        means_g = zip(uhs.return_periods_yr, uhs.sa_g[index, :, 0], strict=True)
        complete_g = {years: uhs_g for years, uhs_g in means_g if (uhs_g > 0).all()}
        notices = [
            checks.incomplete_uhs(years)
            for years in uhs.return_periods_yr
            if years not in complete_g
        ]
        if not complete_g:
            return _results(name, [], notices)
        scenarios = SiteScenarios(self._model, sites[index : index + 1])
        choice = EarthquakeChoice(scenarios, scenarios.groups(self._edges, self._distance), section)
        cases = list(self._levels(scenarios, complete_g))
        all_exact = exact_spectra(scenarios, [level for _, level in cases], section.exact_weights)

        conditionings: dict[float, list[Conditioning]] = {years: [] for years in complete_g}
        for (years, level), exact in zip(cases, all_exact, strict=True):
            period_s = float(uhs.period_s[level.column])
            earthquake = choice.controlling(period_s, years, level.contributions)
            conditionings[years].append(
                Conditioning(level.column, level.correlation, earthquake, exact)
            )
        spectra: list[ScenarioSpectrum] = []
        for years, uhs_g in complete_g.items():
            spectra += scenario_spectra(
                name, years, uhs.period_s, uhs_g, conditionings[years], section.coverage
            )
        notices += choice.notices
        if any(math.isnan(exact.mag) for exact in all_exact):
            notices.append(checks.empty_exact_spectrum())
        return _results(name, spectra, notices)

    def _levels(
        self, scenarios: SiteScenarios, spectra_g: dict[float, Floats]
    ) -> Iterator[tuple[float, ConditioningLevel]]:
        """Every return period at every conditioning period. A period's motions serve them all."""
        ungrouped = np.arange(len(scenarios.rates.source))
        for column, correlations in self._correlations.items():
            contributions = scenarios.contributions(self._model.imts[column])
            for years, uhs_g in spectra_g.items():
                ln_level = math.log(uhs_g[column])
                exceeding = contributions.sums(np.array([ln_level]), ungrouped)[0, :, 0, RATE]
                rates = contributions.rates_at(ln_level)
                level = ConditioningLevel(column, ln_level, correlations, rates, exceeding.copy())
                yield years, level


def _results(
    site: str, spectra: list[ScenarioSpectrum], notices: list[Notice]
) -> ScenarioSpectraResults:
    at_site = gravest_first(replace(notice, site=site) for notice in notices)
    return ScenarioSpectraResults(tuple(spectra), messages(at_site), at_site)
