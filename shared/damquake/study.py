"""A study, its results, and the one table of its analyses."""

from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Literal

from pydantic import field_validator

from damquake.analyses.catalogues.results import CatalogueResults
from damquake.analyses.catalogues.schema import CatalogueSection
from damquake.analyses.deaggregation.results import DeaggregationResults
from damquake.analyses.deaggregation.schema import DeaggregationSection
from damquake.analyses.deterministic.results import DeterministicResults
from damquake.analyses.deterministic.schema import DeterministicSection
from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake.analyses.fault_displacement.schema import FaultDisplacementSection
from damquake.analyses.fault_files.results import FaultFileResults
from damquake.analyses.fault_files.schema import FaultFileSection
from damquake.analyses.hazard.schema import HazardSettings
from damquake.analyses.maps.results import MapsResults
from damquake.analyses.maps.schema import MapsSection
from damquake.analyses.national_model.results import NationalModelResults
from damquake.analyses.national_model.schema import NationalModelSection
from damquake.analyses.risk.kept_loads import KeptLoads
from damquake.analyses.risk.results import RiskResults
from damquake.analyses.risk.schema import RiskSection
from damquake.analyses.scenario_spectra.results import ScenarioSpectraResults
from damquake.analyses.scenario_spectra.schema import ScenarioSpectraSection
from damquake.analyses.simulation.results import SimulationResults
from damquake.analyses.simulation.schema import SimulationSection
from damquake.analyses.site_response.results import SiteResponseResults
from damquake.analyses.site_response.schema import SiteResponseSection
from damquake.analyses.standard_spectra.results import StandardSpectraResults
from damquake.analyses.standard_spectra.schema import StandardSpectraSection
from damquake.analyses.time_histories.results import TimeHistoriesResults
from damquake.analyses.time_histories.schema import TimeHistoriesSection
from damquake.analyses.uhs.results import UniformHazardSpectra
from damquake.analyses.usgs_comparison.results import UsgsComparisonResults
from damquake.analyses.usgs_comparison.schema import UsgsComparisonSection
from damquake.hazard.curves import HazardCurves
from damquake.model.ground_motion import RegionGmms
from damquake.model.sites import StudySites
from damquake.model.sources.schema import Source, check_unique_names
from damquake.model.target import TargetKind, TargetSpectrum
from damquake.notices import Notice, gravest_first, with_plain_warnings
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


_SOURCES = ("sites", "sources", "national_model", "fault_files", "catalogues")
_MODEL = (*_SOURCES, "ground_motion")


@dataclass(frozen=True)
class Analysis:
    """One row of the table of analyses."""

    name: str
    """Names its results, its step, and the section of its notices."""
    section: str
    """The key of the study that asks for it."""
    report_place: int = 0
    """Where its chapter stands in the report, which runs from sources to decision; 0 for none."""
    tables_module: str = ""
    """Has `files(results)`. Like the next, it is imported only when it is needed."""
    chapter_module: str = ""
    """Has `chapter(results)`."""
    needs: tuple[str, ...] = ()
    """The analyses, and the other keys of the study, from which its numbers are computed."""
    target_kinds: tuple[TargetKind, ...] = ()
    """The spectra that it offers as targets for time histories."""
    also_reads: tuple[str, ...] = ()
    """Sections that supply a setting or a side result, so that a change calls for a new run."""
    minds_presence_of: tuple[str, ...] = ()
    """Sections whose mere presence changes its names, its notices or what it keeps."""
    follows_risk_targets: bool = False
    """Whether it adds the return periods of the risk-targeted motions to its own."""
    is_reusable: bool = True
    """False for those that only prepare the sources and GMMs, which every check does anyway."""


# In the order of the run.
ANALYSES = (
    Analysis(
        "national_model",
        "national_model",
        report_place=1,
        tables_module="damquake.analyses.national_model.tables",
        chapter_module="damquake.analyses.national_model.chapter",
        is_reusable=False,
    ),
    Analysis("ground_motion", "ground_motion", is_reusable=False),
    Analysis(
        "fault_files",
        "fault_files",
        report_place=2,
        tables_module="damquake.analyses.fault_files.tables",
        chapter_module="damquake.analyses.fault_files.chapter",
        is_reusable=False,
    ),
    Analysis(
        "catalogues",
        "catalogues",
        report_place=3,
        tables_module="damquake.analyses.catalogues.tables",
        chapter_module="damquake.analyses.catalogues.chapter",
        is_reusable=False,
    ),
    Analysis(
        "simulation",
        "simulation",
        report_place=4,
        tables_module="damquake.analyses.simulation.tables",
        chapter_module="damquake.analyses.simulation.chapter",
    ),
    Analysis(
        "hazard",
        "hazard",
        report_place=5,
        tables_module="damquake.analyses.hazard.tables",
        chapter_module="damquake.analyses.hazard.chapter",
        needs=_MODEL,
    ),
    Analysis(
        "site_response",
        "site_response",
        report_place=6,
        tables_module="damquake.analyses.site_response.tables",
        chapter_module="damquake.analyses.site_response.chapter",
        needs=("hazard",),
    ),
    Analysis(
        "fault_displacement",
        "fault_displacement",
        report_place=14,
        tables_module="damquake.analyses.fault_displacement.tables",
        chapter_module="damquake.analyses.fault_displacement.chapter",
        needs=_SOURCES,
        also_reads=("hazard",),
        minds_presence_of=("risk",),
    ),
    Analysis(
        "risk",
        "risk",
        report_place=15,
        tables_module="damquake.analyses.risk.tables",
        chapter_module="damquake.analyses.risk.chapter",
        needs=("hazard", "site_response", "fault_displacement"),
    ),
    Analysis(
        "uhs",
        "hazard",
        report_place=7,
        tables_module="damquake.analyses.uhs.tables",
        chapter_module="damquake.analyses.uhs.chapter",
        needs=("hazard", "site_response"),
        target_kinds=("uhs",),
        follows_risk_targets=True,
    ),
    Analysis(
        "deaggregation",
        "deaggregation",
        report_place=8,
        tables_module="damquake.analyses.deaggregation.tables",
        chapter_module="damquake.analyses.deaggregation.chapter",
        needs=("hazard",),
        minds_presence_of=("site_response",),
        follows_risk_targets=True,
    ),
    Analysis(
        "scenario_spectra",
        "scenario_spectra",
        report_place=9,
        tables_module="damquake.analyses.scenario_spectra.tables",
        chapter_module="damquake.analyses.scenario_spectra.chapter",
        needs=("hazard",),
        target_kinds=("cms", "scaled_median", "design"),
        also_reads=("deaggregation",),
        minds_presence_of=("site_response",),
        follows_risk_targets=True,
    ),
    Analysis(
        "deterministic",
        "deterministic",
        report_place=10,
        tables_module="damquake.analyses.deterministic.tables",
        chapter_module="damquake.analyses.deterministic.chapter",
        needs=_MODEL,
        target_kinds=("deterministic",),
        also_reads=("hazard",),
        minds_presence_of=("site_response",),
    ),
    Analysis(
        "standard_spectra",
        "standard_spectra",
        report_place=11,
        tables_module="damquake.analyses.standard_spectra.tables",
        chapter_module="damquake.analyses.standard_spectra.chapter",
        needs=("hazard",),
        target_kinds=("standard",),
        also_reads=("site_response",),
    ),
    Analysis(
        "usgs_comparison",
        "usgs_comparison",
        report_place=12,
        tables_module="damquake.analyses.usgs_comparison.tables",
        chapter_module="damquake.analyses.usgs_comparison.chapter",
        needs=("hazard",),
    ),
    Analysis(
        "time_histories",
        "time_histories",
        report_place=13,
        tables_module="damquake.analyses.time_histories.tables",
        chapter_module="damquake.analyses.time_histories.chapter",
        also_reads=("deaggregation",),
        minds_presence_of=("site_response",),
    ),
    Analysis(
        "maps",
        "maps",
        report_place=16,
        tables_module="damquake.analyses.maps.tables",
        chapter_module="damquake.analyses.maps.chapter",
        needs=("hazard", "site_response", "deterministic"),
    ),
)
BY_NAME = {analysis.name: analysis for analysis in ANALYSES}


@cache
def basis_of(name: str) -> frozenset[str]:
    """An analysis, and all that its numbers rest on, directly or through other analyses."""
    needs = BY_NAME[name].needs if name in BY_NAME else ()
    return frozenset({name}).union(*map(basis_of, needs))
