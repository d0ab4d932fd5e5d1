"""Mistakes in a request for scenario spectra, and what a reviewer should know about the results."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from damquake.analyses.hazard.schema import HazardSettings
from damquake.analyses.scenario_spectra.epsilon_correlation import correlation
from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults
from damquake.analyses.scenario_spectra.schema import ScenarioSpectraSection
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.arrays import Floats
from damquake.error_keys import errors_at
from damquake.errors import InputError, suggest
from damquake.gmm.scenarios import Scenarios
from damquake.imt import period_s, spectral
from damquake.model.sources.names import common_name
from damquake.notices import Notice, caution
from damquake.sources.tree import SourceTree

_KEY = "scenario_spectra"


def _spectral_periods_s(hazard: HazardSettings) -> Floats:
    """The rising periods of the hazard's measures. PGV has none."""
    return np.array(sorted(period for imt in hazard.imts if (period := period_s(imt)) is not None))


def uhs_without_sites(hazard: HazardSettings) -> UniformHazardSpectra:
    """Stands in for the UHS in a request that is only checked."""
    periods_s = _spectral_periods_s(hazard)
    return UniformHazardSpectra((), (), (), periods_s, np.zeros((0, 0, 0, len(periods_s))))


def check_section(section: ScenarioSpectraSection, hazard: HazardSettings | None) -> None:
    if hazard is None:
        raise InputError("scenario spectra need the hazard. Add hazard: {}.", key=_KEY)
    _check_scatter(hazard)
    periods_s = _spectral_periods_s(hazard)
    if len(periods_s) < 2:
        raise InputError("scenario spectra need several periods. Add them.", key="hazard.imts")
    section = section.with_default_periods(hazard.imts)
    for period in section.conditioning_periods_s:
        if period not in periods_s:
            raise InputError(
                f"the hazard has no {spectral(period)}. Add it to hazard.imts.",
                key=f"{_KEY}.{'periods_s' if period in section.periods_s else 'scenarios'}",
            )
        with errors_at(f"{_KEY}.correlation"):
            correlation(section.correlation, periods_s, period)


def check_request(
    section: ScenarioSpectraSection,
    hazard: HazardSettings,
    uhs: UniformHazardSpectra,
    site_names: Sequence[str],
) -> None:
    """For a request that reaches the spectra service with a UHS of its own."""
    if uhs.sites != tuple(site_names):
        raise InputError(
            "the UHS is for other sites than the problem. Give both the same sites.", key="uhs"
        )
    wanted_s = section.conditioning_periods_s
    if not wanted_s or not set(wanted_s) <= set(uhs.period_s.tolist()):
        known = ", ".join(f"{period:g}" for period in uhs.period_s)
        raise InputError(f"give periods of the UHS: {known} s.", key=f"{_KEY}.periods_s")
    _check_scatter(hazard)


def _check_scatter(hazard: HazardSettings) -> None:
    if hazard.truncation == "zero_sigma":
        raise InputError(
            "scenario spectra need scatter in the ground motion. Remove truncation: zero_sigma.",
            key=_KEY,
        )


def check_names(section: ScenarioSpectraSection, tree: SourceTree) -> None:
    """The sources and regions that the study's scenarios name must be in the hazard."""
    source_names = {source.name for source in tree.sources}
    known = {
        "source": source_names | set(map(common_name, source_names)),
        "region": {source.region for source in tree.sources},
    }
    for index, scenario in enumerate(section.scenarios):
        for key, names in known.items():
            if (name := getattr(scenario, key)) not in (None, *names):
                raise InputError(
                    f"the hazard has no {key} '{name}'. {suggest(name, sorted(names))}",
                    key=f"{_KEY}.scenarios[{index}].{key}",
                )


def incomplete_uhs(return_period_yr: float) -> Notice:
    return caution(
        "scenario-uhs-incomplete",
        f"There are no scenario spectra at {return_period_yr:g} years where the UHS is incomplete.",
    )


def empty_exact_spectrum() -> Notice:
    return caution(
        "scenario-exact-spectrum-empty",
        "An exact conditional spectrum is empty, because no earthquake gives its level.",
    )


def unlike_any_rupture(case: str, source: str, rupture: Scenarios) -> Notice:
    return caution(
        "scenario-unlike-any-rupture",
        f"No rupture of the model is like the scenario for {case}. Its geometry and GMMs "
        f"are those of M {rupture.mag[0]:.1f} at {rupture.rrup_km[0]:.0f} km on {source}.",
    )


def changed_shape_notices(
    case: str, source: str, rupture: Scenarios, scenario: Scenarios, given: Mapping[str, float]
) -> Iterator[Notice]:
    """Tells if the scenario needed a dip or a width that neither the model nor the study gave."""
    if any(
        key not in given and getattr(scenario, key)[0] != getattr(rupture, key)[0]
        for key in ("dip", "width_km")
    ):
        yield caution(
            "scenario-shape-changed",
            f"The values given for {case} do not fit the model's rupture on {source}. To keep "
            f"them, the scenario has a dip of {scenario.dip[0]:.0f} degrees and a width of "
            f"{scenario.width_km[0]:.1f} km. Check them, or give dip and width_km too.",
        )


def beyond_gmm_range(case: str, gmm_labels: Sequence[str]) -> Notice:
    return caution(
        "scenario-beyond-gmm-range",
        f"The scenario for {case} is beyond the valid range of {', '.join(gmm_labels)}.",
    )


def result_notices(results: ScenarioSpectraResults, has_site_response: bool) -> Iterator[Notice]:
    yield from results.notices
    if has_site_response:
        yield caution(
            "results-for-rock",
            "The scenario spectra are for rock, below the soil profile: the site response is not "
            "applied.",
        )
