"""One request for scenario spectra: from the other services' scenarios and motions to spectra."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.errors import InputError, suggest
from damquake.gmm.scenarios import Scenarios
from damquake.hazard.deaggregation import ScenarioGroups
from damquake.hazard.epsilon_tail import RATE, EpsilonTail
from damquake.imt import spectral
from damquake.spectra import conditional, controlling_earthquake
from damquake.spectra.epsilon_correlation import correlation
from damquake.spectra.scenario_spectra_results import ScenarioSpectraResults, ScenarioSpectrum
from damquake.study.scenario_spectra import ControllingScenario
from damquake_services.contracts.scenario_spectra import ComputeScenarioSpectraRequest
from damquake_services.peers import Peers
from damquake_services.spectra.site_scenarios import (
    SiteScenarios,
    bin_edges,
    evaluate_region,
    motions_for,
)

_KEY = "scenario_spectra"
_NEGLIGIBLE = 1e-6
_NOT_GEOMETRY = {"period_s", "source", "region", "mag", "rrup_km"}


@dataclass(frozen=True)
class _Case:
    """One UHS at one conditioning period, with its controlling earthquake."""

    years: float
    uhs_g: Floats
    column: int
    rates: Floats
    matters: Bools
    source: str
    region: str
    earthquake: Scenarios


def _matters(contributions: Floats) -> Bools:
    """All but the many smallest, which together hold a negligible part of the hazard."""
    rising = np.sort(contributions)
    count = np.count_nonzero(np.cumsum(rising) < _NEGLIGIBLE * rising.sum())
    return contributions >= rising[count : count + 1]


class ScenarioCalculation:
    def __init__(self, peers: Peers, request: ComputeScenarioSpectraRequest) -> None:
        self._peers, self._request, self._analysis = peers, request, request.analysis
        self._period_s = request.uhs.period_s
        self._check_request()
        periods = self._period_s.tolist()
        self._imts = list(map(spectral, periods))
        self._columns = [periods.index(each) for each in self._analysis.conditioning_periods_s]
        self._correlations = {
            column: correlation(self._analysis.correlation, self._period_s, periods[column])
            for column in self._columns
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
        known = {"source": {s.name for s in sources}, "region": {s.region for s in sources}}
        for index, scenario in enumerate(self._analysis.scenarios):
            for key, names in known.items():
                if (name := getattr(scenario, key)) not in (None, *names):
                    raise InputError(
                        f"the hazard has no {key} '{name}'. {suggest(name, sorted(names))}",
                        key=f"{_KEY}.scenarios[{index}].{key}",
                    )

    def at_site(self, site: int) -> ScenarioSpectraResults:
        uhs, name, notes = self._request.uhs, self._request.uhs.sites[site], list[str]()
        levels = zip(uhs.return_periods_yr, uhs.sa_g[site, :, 0], strict=True)
        whole = {years: uhs_g for years, uhs_g in levels if (uhs_g > 0).all()}
        for years in (years for years in uhs.return_periods_yr if years not in whole):
            notes.append(
                f"There are no scenario spectra at {years:g} years where the UHS is incomplete."
            )
        if not whole:
            return ScenarioSpectraResults((), tuple(notes))
        sites = self._request.problem.sites
        scenarios = SiteScenarios(self._peers, self._motions, sites[site : site + 1])
        groups = scenarios.groups(self._edges, self._request.bins.distance)
        by_column = [self._cases(scenarios, groups, whole, each, notes) for each in self._columns]
        cases = [case for same_uhs in zip(*by_column, strict=True) for case in same_uhs]
        exact = self._exact(scenarios, cases)
        spectra: list[ScenarioSpectrum] = []
        for first in range(0, len(cases), len(self._columns)):
            part = slice(first, first + len(self._columns))
            spectra += self._spectra(name, cases[part], exact[part])
        if any(math.isnan(each.exact_mag) for each in spectra):
            notes.append("An exact conditional spectrum is empty: no earthquake gives its level.")
        return ScenarioSpectraResults(tuple(spectra), tuple(dict.fromkeys(notes)))

    def _cases(
        self,
        scenarios: SiteScenarios,
        groups: ScenarioGroups,
        spectra_g: dict[float, Floats],
        column: int,
        notes: list[str],
    ) -> list[_Case]:
        period_s = float(self._period_s[column])
        stated = {each.period_s: each for each in self._analysis.scenarios}
        given = stated.get(period_s) or ControllingScenario(period_s=period_s)
        geometry = given.model_dump(exclude=_NOT_GEOMETRY, exclude_none=True)
        contributions = scenarios.contributions(self._imts[column])
        mags, rrups_km = scenarios.column("mag"), scenarios.column("rrup_km")
        names, source = scenarios.rates.source_names
        cases = []
        for years, uhs_g in spectra_g.items():
            ln_level = math.log(uhs_g[column])
            own = contributions.sums(np.array([ln_level]), np.arange(len(mags)))[0, :, 0, RATE]
            rows = np.flatnonzero(self._candidates(scenarios, groups, own, given, years))
            mag = given.mag or float(np.average(mags[rows], weights=own[rows]))
            rrup_km = given.rrup_km
            if rrup_km is None:
                rrup_km = float(np.average(rrups_km[rows], weights=own[rows]))
            like = controlling_earthquake.most_like(
                mags[rows], rrups_km[rows], own[rows], mag, rrup_km
            )
            region, rupture = scenarios.scenario(rows[like])
            name = names[source[rows[like]]]
            if not controlling_earthquake.is_like(rupture, mag, rrup_km):
                notes.append(
                    f"No rupture of the model is like the scenario for {period_s:g} s at "
                    f"{years:g} years (M {mag:.1f}, {rrup_km:.0f} km). Its geometry and GMMs are "
                    f"those of M {rupture.mag[0]:.1f} at {rupture.rrup_km[0]:.0f} km on {name}."
                )
            earthquake = controlling_earthquake.moved(rupture, mag, rrup_km, geometry)
            rates = contributions.rates_at(ln_level)
            cases.append(
                _Case(years, uhs_g, column, rates, _matters(own), name, region, earthquake)
            )
        return cases

    def _candidates(
        self,
        scenarios: SiteScenarios,
        groups: ScenarioGroups,
        contributions: Floats,
        given: ControllingScenario,
        years: float,
    ) -> Bools:
        """The scenarios that the controlling earthquake is drawn from."""
        allowed = np.array(
            [
                given.source in (None, each.name) and given.region in (None, each.region)
                for each in self._motions.tree.sources
            ]
        )[scenarios.rates.source]
        if given.mag is not None and given.rrup_km is not None and allowed.any():
            return np.asarray(allowed)
        contributions = contributions * allowed
        if not contributions.any():
            raise InputError(
                f"no earthquake of {given.source or given.region or 'the model'} reaches the "
                f"{years:g}-year level at {given.period_s:g} s. Choose another source or region.",
                key=f"{_KEY}.scenarios",
            )
        if self._analysis.controlling == "mean":
            return np.asarray(allowed)
        in_mode, source = groups.in_largest_mode(contributions), scenarios.rates.source_names[1]
        leading = np.bincount(source, contributions * in_mode).argmax()
        return np.asarray(allowed & in_mode & (source == leading))

    def _exact(
        self, scenarios: SiteScenarios, cases: Sequence[_Case]
    ) -> list[tuple[Floats, Floats, float, float]]:
        """For each case: the mean spectrum, its sigma, and the mean magnitude and distance."""
        tail = EpsilonTail(self._request.problem.settings.variability)
        columns = [case.column for case in cases]
        ln_levels = np.log([[case.uhs_g[case.column]] for case in cases])
        mixture = conditional.ConditionalMixture(np.array([self._correlations[c] for c in columns]))
        mags = scenarios.column("mag")
        traits = np.column_stack([np.ones(len(mags)), mags, scenarios.column("rrup_km")])
        sums = np.zeros((len(cases), 3))
        wanted = np.logical_or.reduce([case.matters for case in cases])
        for rows, branch_weights, motion in scenarios.motions(self._imts, wanted):
            rates = np.array([case.rates[rows] for case in cases])
            branches = zip(branch_weights, motion.ln_median, motion.sigma, strict=True)
            for by_measure, ln_median, sigma in branches:
                weight = by_measure[columns, None]
                epsilon = (ln_levels - ln_median[columns]) / sigma[columns]
                if self._analysis.exact_weights == "occurrence":
                    weights = weight * rates * tail.relative_density(epsilon) / sigma[columns]
                else:
                    weights = weight * rates * tail.exceedance(epsilon)
                mixture.add(ln_median, sigma, weights, epsilon)
                sums += weights @ traits[rows]
        with np.errstate(invalid="ignore"):
            means = (sums[:, 1:] / sums[:, :1]).T.tolist()
        return list(zip(*mixture.mean_g_and_sigma(), *means, strict=True))

    def _motion(self, case: _Case) -> tuple[Floats, Floats]:
        """Median and sigma, averaged over the GMMs as in R20's examples."""
        ln_median, sigma = np.zeros((2, len(self._imts)))
        for weights, motion in evaluate_region(
            self._peers, self._motions, case.region, self._imts, case.earthquake
        ):
            ln_median += (weights * motion.ln_median[..., 0]).sum(axis=0)
            sigma += (weights * motion.sigma[..., 0]).sum(axis=0)
        return np.exp(ln_median), sigma

    def _spectra(
        self,
        site: str,
        cases: Sequence[_Case],
        exact: Sequence[tuple[Floats, Floats, float, float]],
    ) -> list[ScenarioSpectrum]:
        """For the cases of one UHS."""
        uhs_g, motions = cases[0].uhs_g, list(map(self._motion, cases))
        epsilons, cms_g = [], np.empty((len(cases), len(uhs_g)))
        for index, (at, (median_g, sigma)) in enumerate(zip(self._columns, motions, strict=True)):
            epsilons.append(conditional.epsilon_to_reach(uhs_g[at], median_g[at], float(sigma[at])))
            rho = self._correlations[at]
            cms_g[index] = conditional.conditional_mean_g(median_g, sigma, rho, epsilons[-1])
        design_g = conditional.broadened(
            self._period_s, uhs_g, cms_g, self._columns, self._analysis.coverage
        )
        return [
            ScenarioSpectrum(
                site=site,
                return_period_yr=case.years,
                conditioning_period_s=float(self._period_s[case.column]),
                source=case.source,
                region=case.region,
                earthquake=case.earthquake,
                epsilon=epsilons[index],
                period_s=self._period_s,
                uhs_g=uhs_g,
                median_g=median_g,
                sigma=sigma,
                correlation=self._correlations[case.column],
                scaled_median_g=median_g * uhs_g[case.column] / median_g[case.column],
                cms_g=cms_g[index],
                cms_sigma=sigma * np.sqrt(1 - self._correlations[case.column] ** 2),
                design_g=design_g[index],
                exact_cms_g=exact[index][0],
                exact_sigma=exact[index][1],
                exact_mag=exact[index][2],
                exact_rrup_km=exact[index][3],
            )
            for index, (case, (median_g, sigma)) in enumerate(zip(cases, motions, strict=True))
        ]
