"""The calls behind the study's time_histories section."""

from dataclasses import dataclass
from typing import Protocol

from damquake.analyses.time_histories.results import (
    ChosenRecording,
    MeasuredComponent,
    RecordSelection,
    SuitePlan,
    SuiteRecord,
)
from damquake.arrays import Floats
from damquake.notices import Notice
from damquake.records.accelerogram import Accelerogram
from damquake.records.match_results import MatchedMotion, MatchGoal
from damquake.records.recording import Recording


@dataclass(frozen=True)
class MeasureRecordRequest:
    """Asks for spectra and other measures."""

    components: tuple[Accelerogram, ...]
    """One component, or two horizontals at right angles."""
    period_s: Floats
    """Periods of the spectra; zero is PGA."""
    damping_percent: float = 5.0
    """Damping of the spectra."""
    yield_g: tuple[float, ...] = ()
    """Yield accelerations of a sliding block."""


@dataclass(frozen=True)
class RecordMeasurement:
    """Spectra and other measures of a component or a pair."""

    components: tuple[MeasuredComponent, ...]
    """The spectrum and measures of each component."""
    rotd50_g: Floats
    """The median over all directions; empty for one component."""
    rotd100_g: Floats
    """The greatest over all directions; empty for one component."""
    notices: tuple[Notice, ...] = ()
    """Notices about a pair's directions and start times, and a step too coarse for the periods."""


@dataclass(frozen=True)
class MatchRecordRequest:
    """Asks for a spectrum-compatible motion."""

    seeds: tuple[Accelerogram, ...]
    """One component, or two horizontals for a RotD target."""
    goal: MatchGoal
    """The target."""
    scale_factor: float | None = None
    """The factor that is applied before matching. The default is the one that fits best."""


@dataclass(frozen=True)
class SelectRecordsRequest:
    """Asks for the recordings of a suite."""

    library: tuple[Recording, ...]
    """The recordings to choose from."""
    plan: SuitePlan
    """The target and the rules."""


@dataclass(frozen=True)
class PrepareRecordRequest:
    """Asks for one record of a suite."""

    chosen: ChosenRecording
    """The recording and its factor."""
    plan: SuitePlan
    """The target and the method."""


class TimeHistoriesCalls(Protocol):
    """Selection, scaling and matching of accelerograms."""

    def measure_record(self, request: MeasureRecordRequest) -> RecordMeasurement:
        """Response spectra, peaks, durations and sliding of an accelerogram or a pair."""

    def match_record(self, request: MatchRecordRequest) -> MatchedMotion:
        """An accelerogram or a pair, matched to a spectrum in the time domain."""

    def select_records(self, request: SelectRecordsRequest) -> RecordSelection:
        """Screens a library, and chooses and scales the suite that fits a target best."""

    def prepare_record(self, request: PrepareRecordRequest) -> SuiteRecord:
        """Scales or matches a chosen recording, and measures it before and after."""
