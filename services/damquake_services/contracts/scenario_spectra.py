"""The calls behind the study's scenario_spectra section."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol

from damquake.analyses.deaggregation.schema import DeaggregationBinning
from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults
from damquake.analyses.scenario_spectra.schema import ScenarioSpectraSection
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake_services.contracts.hazard import HazardProblem


@dataclass(frozen=True)
class ComputeScenarioSpectraRequest:
    """Asks for the spectra of single earthquakes that touch uniform hazard spectra."""

    problem: HazardProblem
    """The hazard problem. Its measures and levels are not read."""
    uhs: UniformHazardSpectra
    """The UHS at the problem's sites, whose means give the return periods, periods and levels."""
    analysis: ScenarioSpectraSection
    """The conditioning periods, which must be among the UHS's, and the methods."""
    bins: DeaggregationBinning = field(default_factory=DeaggregationBinning)
    """The deaggregation's bins, in which the largest mode is found."""


class ScenarioSpectraCalls(Protocol):
    """Conditional mean, scaled median and design spectra."""

    def compute_scenario_spectra(
        self, request: ComputeScenarioSpectraRequest
    ) -> Iterator[ScenarioSpectraResults]:
        """Computes the scenario spectra, and returns one result for each site."""
