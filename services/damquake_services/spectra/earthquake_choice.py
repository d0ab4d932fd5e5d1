"""Which earthquake of a site's scenarios controls a level, and what motion it gives."""

import numpy as np

from damquake.analyses.scenario_spectra import controlling_earthquake
from damquake.analyses.scenario_spectra.schema import ControllingScenario, ScenarioSpectraSection
from damquake.analyses.scenario_spectra.spectra import ControllingEarthquake
from damquake.arrays import Bools, Floats
from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake.gmm.scenarios import Scenarios
from damquake.hazard.deaggregation import ScenarioGroups
from damquake.model.sources.names import common_name
from damquake.notices import Notice, caution
from damquake_services.contracts.ground_motion import EvaluateRequest
from damquake_services.motions import Motions
from damquake_services.peers import Peers
from damquake_services.spectra.site_scenarios import SiteScenarios, evaluate_region

_NOT_GEOMETRY = {"period_s", "source", "region", "mag", "rrup_km"}


class EarthquakeChoice:
    """At one site. What a reviewer should know of the choices gathers in `notices`."""

    def __init__(
        self,
        peers: Peers,
        motions: Motions,
        scenarios: SiteScenarios,
        groups: ScenarioGroups,
        analysis: ScenarioSpectraSection,
    ) -> None:
        self._peers, self._motions, self._analysis = peers, motions, analysis
        self._scenarios, self._groups = scenarios, groups
        self._mags, self._rrups_km = scenarios.column("mag"), scenarios.column("rrup_km")
        self.notices: list[Notice] = []

    def controlling(
        self, period_s: float, return_period_yr: float, contributions: Floats
    ) -> ControllingEarthquake:
        """`contributions` is how often each scenario exceeds the level."""
        stated = {each.period_s: each for each in self._analysis.scenarios}
        given = stated.get(period_s) or ControllingScenario(period_s=period_s)
        rows = np.flatnonzero(self._candidates(contributions, given, return_period_yr))
        mags, rrups_km, own = self._mags[rows], self._rrups_km[rows], contributions[rows]
        mag = float(np.average(mags, weights=own)) if given.mag is None else given.mag
        rrup_km = given.rrup_km
        if rrup_km is None:
            rrup_km = float(np.average(rrups_km, weights=own))
        row = rows[controlling_earthquake.most_like(mags, rrups_km, own, mag, rrup_km)]
        region, rupture = self._scenarios.scenario(row)
        names, name_of_row = self._scenarios.rates.source_names
        source = names[name_of_row[row]]

        case = f"{period_s:g} s at {return_period_yr:g} years (M {mag:.1f}, {rrup_km:.0f} km)"
        if not controlling_earthquake.is_like(rupture, mag, rrup_km):
            message = (
                f"No rupture of the model is like the scenario for {case}. Its geometry and GMMs "
                f"are those of M {rupture.mag[0]:.1f} at {rupture.rrup_km[0]:.0f} km on {source}."
            )
            self.notices.append(caution("scenario-unlike-any-rupture", message))
        geometry = given.model_dump(exclude=_NOT_GEOMETRY, exclude_none=True)
        with errors_at("scenario_spectra.scenarios", f"for {case}, "):
            scenario = controlling_earthquake.moved(rupture, mag, rrup_km, geometry)
        if any(
            key not in geometry and getattr(scenario, key)[0] != getattr(rupture, key)[0]
            for key in ("dip", "width_km")
        ):
            message = (
                f"The values given for {case} do not fit the model's rupture on {source}. To keep "
                f"them, the scenario has a dip of {scenario.dip[0]:.0f} degrees and a width of "
                f"{scenario.width_km[0]:.1f} km. Check them, or give dip and width_km too."
            )
            self.notices.append(caution("scenario-shape-changed", message))
        if gmms := ", ".join(self._gmms_out_of_range(region, scenario)):
            message = f"The scenario for {case} is beyond the valid range of {gmms}."
            self.notices.append(caution("scenario-beyond-gmm-range", message))
        return ControllingEarthquake(source, region, scenario, *self._motion(region, scenario))

    def _candidates(
        self, contributions: Floats, given: ControllingScenario, return_period_yr: float
    ) -> Bools:
        """The scenarios that the controlling earthquake is drawn from."""
        rates = self._scenarios.rates
        allowed_sources = [
            given.source in (None, each.name, common_name(each.name))
            and given.region in (None, each.region)
            for each in self._motions.tree.sources
        ]
        allowed: Bools = np.array(allowed_sources)[rates.source]
        if given.mag is not None and given.rrup_km is not None and allowed.any():
            return allowed
        contributions = contributions * allowed
        if not contributions.any():
            raise InputError(
                f"no earthquake of {given.source or given.region or 'the model'} reaches the "
                f"{return_period_yr:g}-year level at {given.period_s:g} s. Choose another source "
                "or region.",
                key="scenario_spectra.scenarios",
            )
        if self._analysis.controlling == "mean":
            return allowed
        in_mode, source = self._groups.in_largest_mode(contributions), rates.source_names[1]
        leading = np.bincount(source, contributions * in_mode).argmax()
        return np.asarray(allowed & in_mode & (source == leading))

    def _motion(self, region: str, scenario: Scenarios) -> tuple[Floats, Floats]:
        """Median and sigma, averaged over the GMMs as in R20's examples."""
        imts = self._motions.problem.settings.imts
        ln_median, sigma = np.zeros((2, len(imts)))
        for weights, motion in evaluate_region(self._peers, self._motions, region, imts, scenario):
            ln_median += (weights * motion.ln_median[..., 0]).sum(axis=0)
            sigma += (weights * motion.sigma[..., 0]).sum(axis=0)
        return np.exp(ln_median), sigma

    def _gmms_out_of_range(self, region: str, scenario: Scenarios) -> list[str]:
        resolved, imts = self._motions.regions[region], self._motions.problem.settings.imts
        evaluate = self._peers.ground_motion.evaluate
        return [
            label
            for label, each in zip(resolved.tree.gmm_labels, resolved.gmms, strict=True)
            if evaluate(EvaluateRequest(each.gmm, imts[:1], scenario)).outside_valid_range.any()
        ]
