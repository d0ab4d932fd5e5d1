"""The earthquakes behind the mean hazard."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from damquake.analyses.deaggregation.results import (
    DeaggregationResults,
    DeaggregationTrend,
    MagnitudeRates,
)
from damquake.errors import InputError
from damquake.hazard.shares import Deaggregation
from damquake.imt import canonical
from damquake_services.contracts.deaggregation import (
    DeaggregateMagnitudesRequest,
    DeaggregateRequest,
)
from damquake_services.peers import Servicer


def _check_positive(values: Sequence[float], key: str) -> None:
    for value in values:
        if not 0 < value < math.inf:
            raise InputError(f"{value:g} is out of range. Give a value above zero.", key=key)


class DeaggregationServicer(Servicer):
    """The earthquakes behind the mean hazard."""

    def deaggregate(self, request: DeaggregateRequest) -> Iterator[DeaggregationResults]:
        from damquake.hazard.epsilon_tail import EpsilonTail
        from damquake_services.spectra.site_scenarios import SiteScenarios, bin_edges, motions_for

        problem, bins = request.problem, request.bins
        for index, target in enumerate(request.targets):
            for key in ("return_periods_yr", "levels", "trend_return_periods_yr"):
                _check_positive(getattr(target, key), f"targets[{index}].{key}")
        imts = [canonical(target.imt) for target in request.targets]
        edges = bin_edges(bins, problem)
        motions = motions_for(self.peers, problem, imts, edges)
        tail = EpsilonTail(problem.settings.variability, edges.epsilon, bins.epsilon == "exceeding")
        for index, site in enumerate(problem.sites.name):
            scenarios = SiteScenarios(self.peers, motions, problem.sites[index : index + 1])
            groups = scenarios.groups(edges, bins.distance)
            cases, trends = list[Deaggregation](), list[DeaggregationTrend]()
            for imt, target in zip(imts, request.targets, strict=True):
                contributions = scenarios.contributions(imt)
                years = sorted({*target.return_periods_yr, *target.trend_return_periods_yr})
                solved = np.exp(contributions.ln_levels_at(1 / np.array(years, np.float64)))
                wanted: list[tuple[float, float | None]] = [
                    *((solved[years.index(each)], each) for each in target.return_periods_yr),
                    *((level, None) for level in target.levels),
                ]
                ln_levels = np.log([level for level, _ in wanted])
                sums = contributions.sums_by_level(
                    ln_levels, groups.of_scenario, groups.traits, tail
                )
                cases += [
                    groups.deaggregation(own, site, imt, float(level), at, bins.least_mode_fraction)
                    for own, (level, at) in zip(sums, wanted, strict=True)
                ]
                if target.trend_return_periods_yr:
                    sums = contributions.sums_by_level(
                        np.log(solved), groups.of_scenario, groups.traits
                    )
                    means = list(map(groups.mean, sums))
                    found = np.array([mean is not None for mean in means])
                    reached = np.array(years, np.float64)[found], solved[found]
                    trends.append(
                        DeaggregationTrend(site, imt, *reached, tuple(filter(None, means)))
                    )
            yield DeaggregationResults(
                bins.distance, bins.epsilon, bins.epsilon_edges, tuple(cases), tuple(trends)
            )

    def deaggregate_magnitudes(
        self, request: DeaggregateMagnitudesRequest
    ) -> Iterator[MagnitudeRates]:
        from damquake.hazard.deaggregation import bin_of, even_edges
        from damquake.hazard.epsilon_tail import RATE
        from damquake_services.spectra.site_scenarios import SiteScenarios, motions_for

        _check_positive(request.levels, "levels")
        if not 0.01 <= request.mag_width <= 5:
            raise InputError("give a width from 0.01 to 5.", key="mag_width")
        imt, sites = canonical(request.imt), request.problem.sites
        motions = motions_for(self.peers, request.problem, [imt])
        for index, site in enumerate(sites.name):
            scenarios = SiteScenarios(self.peers, motions, sites[index : index + 1])
            mag, rates = scenarios.column("mag"), scenarios.rates.annual_rate
            group = bin_of(even_edges(request.mag_width, mag.max(initial=0)), mag)
            sums = scenarios.contributions(imt).sums(np.log(request.levels), group)
            total = np.bincount(group, rates)
            used = total > 0
            mags = np.bincount(group, rates * mag)[used] / total[used]
            yield MagnitudeRates(site, mags, np.ascontiguousarray(sums[:, used, 0, RATE]))
