"""Which earthquake of a site's scenarios controls a level, and what motion it gives."""

import numpy as np

from damquake.analyses.scenario_spectra import checks, controlling_earthquake
from damquake.analyses.scenario_spectra.schema import ControllingScenario, ScenarioSpectraSection
from damquake.analyses.scenario_spectra.spectra import ControllingEarthquake
from damquake.arrays import Bools, Floats
from damquake.error_keys import errors_at
from damquake.errors import InputError
from damquake.gmm.scenarios import Scenarios
from damquake.hazard.deaggregation import ScenarioGroups
from damquake.model.site_scenarios import SiteScenarios
from damquake.model.sources.names import common_name
from damquake.notices import Notice

_NOT_GEOMETRY = {"period_s", "source", "region", "mag", "rrup_km"}


class EarthquakeChoice:
    """Chooses one site's controlling earthquakes, and collects the `notices` about them."""

    def __init__(
        self, scenarios: SiteScenarios, groups: ScenarioGroups, section: ScenarioSpectraSection
    ) -> None:
        self._model, self._section = scenarios.model, section
        self._scenarios, self._groups = scenarios, groups
        self._mags, self._rrups_km = scenarios.column("mag"), scenarios.column("rrup_km")
        self.notices: list[Notice] = []

    def controlling(
        self, period_s: float, return_period_yr: float, contributions: Floats
    ) -> ControllingEarthquake:
        """The earthquake with the mean magnitude and Rrup of the candidates: FERC R20.10.4.

        The means are weighted by `contributions`, the annual rate at which each scenario exceeds
        the level. Values that the study gives replace them.
        """
        stated = {scenario.period_s: scenario for scenario in self._section.scenarios}
        given = stated.get(period_s) or ControllingScenario(period_s=period_s)
        rows = np.flatnonzero(self._candidates(contributions, given, return_period_yr))
        mags, rrups_km, weights = self._mags[rows], self._rrups_km[rows], contributions[rows]
        mag = float(np.average(mags, weights=weights)) if given.mag is None else given.mag
        rrup_km = given.rrup_km
        if rrup_km is None:
            rrup_km = float(np.average(rrups_km, weights=weights))
        row = rows[controlling_earthquake.most_like(mags, rrups_km, weights, mag, rrup_km)]
        region, rupture = self._scenarios.scenario(row)
        names, name_of_row = self._scenarios.rates.source_names
        source = names[name_of_row[row]]

        case = f"{period_s:g} s at {return_period_yr:g} years (M {mag:.1f}, {rrup_km:.0f} km)"
        if not controlling_earthquake.is_like(rupture, mag, rrup_km):
            self.notices.append(checks.unlike_any_rupture(case, source, rupture))
        geometry = given.model_dump(exclude=_NOT_GEOMETRY, exclude_none=True)
        with errors_at("scenario_spectra.scenarios", f"for {case}, "):
            scenario = controlling_earthquake.moved(rupture, mag, rrup_km, geometry)
        self.notices += checks.changed_shape_notices(case, source, rupture, scenario, geometry)
        if gmms := self._gmms_out_of_range(region, scenario):
            self.notices.append(checks.beyond_gmm_range(case, gmms))
        return ControllingEarthquake(source, region, scenario, *self._motion(region, scenario))

    def _candidates(
        self, contributions: Floats, given: ControllingScenario, return_period_yr: float
    ) -> Bools:
        """The scenarios that the controlling earthquake is drawn from."""
        rates = self._scenarios.rates
        allowed_sources = [
            given.source in (None, source.name, common_name(source.name))
            and given.region in (None, source.region)
            for source in self._model.tree.sources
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
        if self._section.controlling == "mean":
            return allowed
        in_mode, source_of_row = self._groups.in_largest_mode(contributions), rates.source_names[1]
        leading = np.bincount(source_of_row, contributions * in_mode).argmax()
        return np.asarray(allowed & in_mode & (source_of_row == leading))

    def _motion(self, region: str, scenario: Scenarios) -> tuple[Floats, Floats]:
        """The median in g and sigma, both [period].

        As in R20's examples, ln median and sigma are weighted means over the region's GMMs.
        """
        imts = self._model.imts
        ln_median, sigma = np.zeros((2, len(imts)))
        for weights, motion in self._model.motions(region, imts, scenario):
            ln_median += (weights * motion.ln_median[..., 0]).sum(axis=0)
            sigma += (weights * motion.sigma[..., 0]).sum(axis=0)
        return np.exp(ln_median), sigma

    def _gmms_out_of_range(self, region: str, scenario: Scenarios) -> list[str]:
        resolved, imts = self._model.regions[region], self._model.imts
        return [
            label
            for label, model in zip(resolved.tree.gmm_labels, resolved.gmms, strict=True)
            if self._model.evaluate(model.gmm, imts[:1], scenario)[1].any()
        ]
