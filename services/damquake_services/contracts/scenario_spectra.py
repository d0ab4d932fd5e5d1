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
    """The hazard; its measures and levels are not read."""
    uhs: UniformHazardSpectra
    """For the problem's sites. Its means give the return periods, the periods and the levels."""
    analysis: ScenarioSpectraSection
    """The conditioning periods, which must be among the UHS's, and the methods."""
    bins: DeaggregationBinning = field(default_factory=DeaggregationBinning)
    """The bins in which modes are looked for."""


class ScenarioSpectraCalls(Protocol):
    """Conditional mean, scaled median and design spectra."""

    def compute_scenario_spectra(
        self, request: ComputeScenarioSpectraRequest
    ) -> Iterator[ScenarioSpectraResults]:
        """One result for each site."""
