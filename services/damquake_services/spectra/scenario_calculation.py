"""One request for scenario spectra: from the other services' scenarios and motions to spectra."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from damquake.analyses.scenario_spectra.epsilon_correlation import correlation
from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults, ScenarioSpectrum
from damquake.analyses.scenario_spectra.spectra import Conditioning, scenario_spectra
from damquake.arrays import Floats
from damquake.errors import InputError, suggest
from damquake.hazard.epsilon_tail import RATE, EpsilonTail
from damquake.imt import spectral
from damquake.model.sources.names import common_name
from damquake.notices import Notice, caution, gravest_first, messages
from damquake_services.contracts.scenario_spectra import ComputeScenarioSpectraRequest
from damquake_services.peers import Peers
from damquake_services.spectra.earthquake_choice import EarthquakeChoice
from damquake_services.spectra.exact_spectra import ConditioningLevel, exact_spectra
from damquake_services.spectra.site_scenarios import SiteScenarios, bin_edges, motions_for

_KEY = "scenario_spectra"


class ScenarioCalculation:
    def __init__(self, peers: Peers, request: ComputeScenarioSpectraRequest) -> None:
        self._peers, self._request, self._analysis = peers, request, request.analysis
        self._period_s = request.uhs.period_s
        self._check_request()
        periods = self._period_s.tolist()
        self._imts = list(map(spectral, periods))
        self._correlations = {
            periods.index(each): correlation(self._analysis.correlation, self._period_s, each)
            for each in self._analysis.conditioning_periods_s
        }
        self._edges = bin_edges(request.bins, request.problem)
        self._motions = motions_for(peers, request.problem, self._imts, self._edges)
        self._check_names()

    def _check_request(self) -> None:
        request, wanted = self._request, self._analysis.conditioning_periods_s
        if request.uhs.sites != request.problem.sites.name:
            raise InputError("it is for other sites than the problem. Match them.", key="uhs")
        if not wanted or not set(wanted) <= set(self._period_s.tolist()):
            known = ", ".join(f"{period:g}" for period in self._period_s)
            raise InputError(f"give periods of the UHS: {known} s.", key=f"{_KEY}.periods_s")
        if request.problem.settings.truncation == "zero_sigma":
            raise InputError("they need scatter. Remove truncation: zero_sigma.", key=_KEY)

    def _check_names(self) -> None:
        sources = self._motions.tree.sources
        known = {
            "source": {name for s in sources for name in (s.name, common_name(s.name))},
            "region": {source.region for source in sources},
        }
        for index, scenario in enumerate(self._analysis.scenarios):
            for key, names in known.items():
                if (name := getattr(scenario, key)) not in (None, *names):
                    raise InputError(
                        f"the hazard has no {key} '{name}'. {suggest(name, sorted(names))}",
                        key=f"{_KEY}.scenarios[{index}].{key}",
                    )

    def at_site(self, site: int) -> ScenarioSpectraResults:
        uhs = self._request.uhs
        means_g = zip(uhs.return_periods_yr, uhs.sa_g[site, :, 0], strict=True)
        whole = {years: uhs_g for years, uhs_g in means_g if (uhs_g > 0).all()}
        notices = [
            caution(
                "scenario-uhs-incomplete",
                f"There are no scenario spectra at {years:g} years where the UHS is incomplete.",
            )
            for years in uhs.return_periods_yr
            if years not in whole
        ]
        if not whole:
            return self._results(site, [], notices)
        problem, analysis = self._request.problem, self._analysis
        scenarios = SiteScenarios(self._peers, self._motions, problem.sites[site : site + 1])
        groups = scenarios.groups(self._edges, self._request.bins.distance)
        choice = EarthquakeChoice(self._peers, self._motions, scenarios, groups, analysis)
        cases = list(self._levels(scenarios, whole))
        tail, levels = EpsilonTail(problem.settings.variability), [level for _, level in cases]
        exact = exact_spectra(scenarios, self._imts, levels, tail, analysis.exact_weights)

        conditionings: dict[float, list[Conditioning]] = {years: [] for years in whole}
        for (years, level), its_exact in zip(cases, exact, strict=True):
            period_s = float(self._period_s[level.column])
            earthquake = choice.controlling(period_s, years, level.contributions)
            conditionings[years].append(
                Conditioning(level.column, level.correlation, earthquake, its_exact)
            )
        spectra: list[ScenarioSpectrum] = []
        for years, own in conditionings.items():
            spectra += scenario_spectra(
                uhs.sites[site], years, self._period_s, whole[years], own, analysis.coverage
            )
        notices += choice.notices
        if any(math.isnan(each.mag) for each in exact):
            message = "An exact conditional spectrum is empty: no earthquake gives its level."
            notices.append(caution("scenario-exact-spectrum-empty", message))
        return self._results(site, spectra, notices)

    def _results(
        self, site: int, spectra: list[ScenarioSpectrum], notices: list[Notice]
    ) -> ScenarioSpectraResults:
        name = self._request.uhs.sites[site]
        placed = gravest_first(replace(notice, site=name) for notice in notices)
        return ScenarioSpectraResults(tuple(spectra), messages(placed), placed)

    def _levels(
        self, scenarios: SiteScenarios, spectra_g: dict[float, Floats]
    ) -> Iterator[tuple[float, ConditioningLevel]]:
        """Each return period at each conditioning period, whose motions are evaluated once."""
        each_alone = np.arange(len(scenarios.rates.source))
        for column, correlations in self._correlations.items():
            contributions = scenarios.contributions(self._imts[column])
            for years, uhs_g in spectra_g.items():
                ln_level = math.log(uhs_g[column])
                own = contributions.sums(np.array([ln_level]), each_alone)[0, :, 0, RATE]
                rates = contributions.rates_at(ln_level)
                yield years, ConditioningLevel(column, ln_level, correlations, rates, own.copy())
