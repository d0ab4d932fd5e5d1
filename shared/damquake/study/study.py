"""The study: everything that a run is given."""

from typing import Annotated, Literal

from pydantic import field_validator

from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.analyses.deaggregation.schema import DeaggregationSection
from damquake.analyses.deterministic.schema import DeterministicSection
from damquake.analyses.fault_displacement.schema import FaultDisplacementSection
from damquake.analyses.fault_files.schema import FaultFileSection
from damquake.analyses.hazard.schema import HazardSettings
from damquake.analyses.maps.schema import MapsSection
from damquake.analyses.national_model.schema import NationalModelSection
from damquake.analyses.risk.schema import RiskSection
from damquake.analyses.scenario_spectra.schema import ScenarioSpectraSection
from damquake.analyses.simulation.schema import SimulationSection
from damquake.analyses.site_response.schema import SiteResponseSection
from damquake.analyses.standard_spectra.schema import StandardSpectraSection
from damquake.analyses.time_histories.schema import TimeHistoriesSection
from damquake.analyses.usgs_comparison.schema import UsgsComparisonSection
from damquake.model.ground_motion import RegionGmms
from damquake.model.sites import StudySites
from damquake.model.sources.schema import Source, check_unique_names
from damquake.schema.base import Section, one_or_many


class Study(Section):
    """A seismic hazard and risk study. A section that is absent is not run."""

    format_version: Literal[1] = 1
    """The version of this schema."""
    title: str = "Untitled study"
    """Heads the report."""
    description: str = ""
    """Free text for the report."""
    notes: tuple[str, ...] = ()
    """Warnings to carry into the results, such as what was assumed in translating an input."""
    sites: StudySites | None = None
    """One site, a list, a file or a grid."""
    sources: tuple[Source, ...] = ()
    """The earthquake sources."""
    national_model: NationalModelSection | None = None
    """A USGS model, whose sources and GMMs are added to these."""
    ground_motion: Annotated[tuple[RegionGmms, ...], one_or_many(RegionGmms)] = ()
    """The GMMs, for one tectonic region or a list of them."""
    hazard: HazardSettings | None = None
    """Hazard curves and uniform hazard spectra; write {} for the defaults."""
    catalogues: Annotated[tuple[CatalogueSection, ...], one_or_many(CatalogueSection)] = ()
    """Earthquake catalogues, each of which becomes a gridded source."""
    fault_files: Annotated[tuple[FaultFileSection, ...], one_or_many(FaultFileSection)] = ()
    """Faults from GeoJSON files, which become sources."""
    simulation: SimulationSection | None = None
    """Point-source stochastic simulation."""
    site_response: SiteResponseSection | None = None
    """The response of a soil profile, and hazard at its surface."""
    fault_displacement: FaultDisplacementSection | None = None
    """Displacement where a fault crosses the dam."""
    risk: RiskSection | None = None
    """Failure modes, consequences and tolerability."""
    deaggregation: DeaggregationSection | None = None
    """The earthquakes behind the mean hazard."""
    scenario_spectra: ScenarioSpectraSection | None = None
    """Conditional mean, scaled median and design spectra."""
    deterministic: DeterministicSection | None = None
    """The deterministic analysis of the sources."""
    standard_spectra: StandardSpectraSection | None = None
    """USACE standard spectra."""
    usgs_comparison: UsgsComparisonSection | None = None
    """The comparison with the USGS national hazard."""
    time_histories: TimeHistoriesSection | None = None
    """Selection, scaling and matching of accelerograms."""
    maps: MapsSection | None = None
    """Maps over a grid of sites."""

    @field_validator("sources")
    @classmethod
    def _check_names(cls, sources: tuple[Source, ...]) -> tuple[Source, ...]:
        check_unique_names(sources)
        return sources
