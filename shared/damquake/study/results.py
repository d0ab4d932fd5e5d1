"""The results of a study."""

from dataclasses import dataclass, field
from typing import Literal

from damquake.analyses.catalogues.results import CatalogueResults
from damquake.analyses.deaggregation.results import DeaggregationResults
from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake.analyses.fault_files.results import FaultFileResults
from damquake.analyses.maps.results import MapsResults
from damquake.analyses.national_model.results import NationalModelResults
from damquake.analyses.risk.kept_loads import KeptLoads
from damquake.analyses.risk.results import RiskResults
from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults
from damquake.analyses.simulation.results import SimulationResults
from damquake.analyses.site_response.results import SiteResponseResults
from damquake.analyses.standard_spectra.results import StandardSpectraResults
from damquake.analyses.time_histories.results import TimeHistoriesResults
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.analyses.usgs_comparison.results import UsgsComparisonResults
from damquake.hazard.curves import HazardCurves
from damquake.model.target import TargetSpectrum
from damquake.notices import Notice, gravest_first, with_plain_warnings
from damquake.study.study import Study


@dataclass(frozen=True)
class FinishedStep:
    """An analysis that a run finished."""

    name: str
    """The analysis."""
    notices: tuple[Notice, ...] = ()
    """The notices that computing it gave. A run that reuses its results repeats them."""


@dataclass
class StudyResults:
    """Everything that a run produced. A section that was not run is None."""

    study: Study
    """The study as submitted, with every GMM's release pinned."""
    warnings: tuple[str, ...] = ()
    """The message of each notice."""
    component: Literal["horizontal", "vertical"] = "horizontal"
    """The component of every ground motion in the results."""
    hazard: HazardCurves | None = None
    """Hazard curves, for the sites' own Vs30."""
    uhs: UniformHazardSpectra | None = None
    """Uniform hazard spectra."""
    targets: tuple[TargetSpectrum, ...] = ()
    """Every spectrum of the study that records can be fitted to; none for a grid of sites."""
    national_model: NationalModelResults | None = None
    """What was taken from a USGS model."""
    catalogues: CatalogueResults | None = None
    """Earthquake catalogues, each of which becomes a gridded source."""
    fault_files: FaultFileResults | None = None
    """Faults from GeoJSON files, which become sources."""
    simulation: SimulationResults | None = None
    """Point-source stochastic simulation."""
    site_response: SiteResponseResults | None = None
    """The response of a soil profile, and hazard at its surface."""
    fault_displacement: FaultDisplacementResults | None = None
    """Displacement where a fault crosses the dam."""
    risk: RiskResults | None = None
    """Failure modes, consequences and tolerability."""
    deaggregation: DeaggregationResults | None = None
    """The earthquakes behind the mean hazard."""
    scenario_spectra: ScenarioSpectraResults | None = None
    """Conditional mean, scaled median and design spectra."""
    deterministic: DeterministicResults | None = None
    """The deterministic analysis of the sources."""
    standard_spectra: StandardSpectraResults | None = None
    """USACE standard spectra."""
    usgs_comparison: UsgsComparisonResults | None = None
    """The comparison with the USGS national hazard."""
    time_histories: TimeHistoriesResults | None = None
    """Selection, scaling and matching of accelerograms."""
    maps: MapsResults | None = None
    """Maps over a grid of sites."""
    input_sha256: dict[str, str] = field(default_factory=dict)
    """The hash of each file that was read, by its path from the input's folder."""
    notices: tuple[Notice, ...] = ()
    """What a reviewer should know, the gravest first."""
    unfinished: tuple[str, ...] = ()
    """Empty unless the results are partial: the analysis that failed, then those that never ran."""
    finished: tuple[FinishedStep, ...] = ()
    """The analyses that were finished, in order."""
    reused: tuple[str, ...] = ()
    """Those of them that were taken from earlier results."""
    version: str = ""
    """The version of damquake that computed the results."""
    risk_loads: tuple[KeptLoads, ...] = ()
    """For reuse: the hazard behind the risk. A server gives it only as the file risk_loads.json."""

    def all_notices(self) -> tuple[Notice, ...]:
        """The notices, and one for each warning that has none, as in results stored by 0.1.0."""
        return gravest_first(with_plain_warnings(self.notices, self.warnings))
