"""The analyses of a study, in the order in which they run, and what each one rests on."""

from dataclasses import dataclass
from functools import cache

from damquake.model.target import TargetKind

_SOURCES = ("sites", "sources", "national_model", "fault_files", "catalogues")
_MODEL = (*_SOURCES, "ground_motion")


@dataclass(frozen=True)
class Analysis:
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


ANALYSES = (
    Analysis(
        "national_model",
        "national_model",
        1,
        "damquake.analyses.national_model.tables",
        "damquake.analyses.national_model.chapter",
        is_reusable=False,
    ),
    Analysis("ground_motion", "ground_motion", is_reusable=False),
    Analysis(
        "fault_files",
        "fault_files",
        2,
        "damquake.analyses.fault_files.tables",
        "damquake.analyses.fault_files.chapter",
        is_reusable=False,
    ),
    Analysis(
        "catalogues",
        "catalogues",
        3,
        "damquake.analyses.catalogues.tables",
        "damquake.analyses.catalogues.chapter",
        is_reusable=False,
    ),
    Analysis(
        "simulation",
        "simulation",
        4,
        "damquake.analyses.simulation.tables",
        "damquake.analyses.simulation.chapter",
    ),
    Analysis(
        "hazard",
        "hazard",
        5,
        "damquake.analyses.hazard.tables",
        "damquake.analyses.hazard.chapter",
        _MODEL,
    ),
    Analysis(
        "site_response",
        "site_response",
        6,
        "damquake.analyses.site_response.tables",
        "damquake.analyses.site_response.chapter",
        ("hazard",),
    ),
    Analysis(
        "fault_displacement",
        "fault_displacement",
        14,
        "damquake.analyses.fault_displacement.tables",
        "damquake.analyses.fault_displacement.chapter",
        _SOURCES,
        also_reads=("hazard",),
        minds_presence_of=("risk",),
    ),
    Analysis(
        "risk",
        "risk",
        15,
        "damquake.analyses.risk.tables",
        "damquake.analyses.risk.chapter",
        ("hazard", "site_response", "fault_displacement"),
    ),
    Analysis(
        "uhs",
        "hazard",
        7,
        "damquake.analyses.uhs.tables",
        "damquake.analyses.uhs.chapter",
        ("hazard", "site_response"),
        ("uhs",),
        follows_risk_targets=True,
    ),
    Analysis(
        "deaggregation",
        "deaggregation",
        8,
        "damquake.analyses.deaggregation.tables",
        "damquake.analyses.deaggregation.chapter",
        ("hazard",),
        minds_presence_of=("site_response",),
        follows_risk_targets=True,
    ),
    Analysis(
        "scenario_spectra",
        "scenario_spectra",
        9,
        "damquake.analyses.scenario_spectra.tables",
        "damquake.analyses.scenario_spectra.chapter",
        ("hazard",),
        ("cms", "scaled_median", "design"),
        also_reads=("deaggregation",),
        minds_presence_of=("site_response",),
        follows_risk_targets=True,
    ),
    Analysis(
        "deterministic",
        "deterministic",
        10,
        "damquake.analyses.deterministic.tables",
        "damquake.analyses.deterministic.chapter",
        _MODEL,
        ("deterministic",),
        also_reads=("hazard",),
        minds_presence_of=("site_response",),
    ),
    Analysis(
        "standard_spectra",
        "standard_spectra",
        11,
        "damquake.analyses.standard_spectra.tables",
        "damquake.analyses.standard_spectra.chapter",
        ("hazard",),
        ("standard",),
        also_reads=("site_response",),
    ),
    Analysis(
        "usgs_comparison",
        "usgs_comparison",
        12,
        "damquake.analyses.usgs_comparison.tables",
        "damquake.analyses.usgs_comparison.chapter",
        ("hazard",),
    ),
    Analysis(
        "time_histories",
        "time_histories",
        13,
        "damquake.analyses.time_histories.tables",
        "damquake.analyses.time_histories.chapter",
        also_reads=("deaggregation",),
        minds_presence_of=("site_response",),
    ),
    Analysis(
        "maps",
        "maps",
        16,
        "damquake.analyses.maps.tables",
        "damquake.analyses.maps.chapter",
        ("hazard", "site_response", "deterministic"),
    ),
)
BY_NAME = {analysis.name: analysis for analysis in ANALYSES}


@cache
def basis_of(name: str) -> frozenset[str]:
    """An analysis, and all that its numbers rest on, directly or through other analyses."""
    needs = BY_NAME[name].needs if name in BY_NAME else ()
    return frozenset({name}).union(*map(basis_of, needs))
