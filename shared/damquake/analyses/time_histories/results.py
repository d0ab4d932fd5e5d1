"""Results of the study's time_histories section."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from damquake.analyses.time_histories.screening import ScreeningStep, SelectionRules
from damquake.arrays import Floats
from damquake.model.target import TargetSpectrum
from damquake.notices import Notice
from damquake.records.accelerogram import Accelerogram
from damquake.records.measures import RecordMeasures
from damquake.records.recording import Recording, SuiteComponent
from damquake.records.sliding_block import BlockSliding

SuiteMethod = Literal["scale", "match"]


@dataclass(frozen=True)
class SuitePlan:
    """What a suite is fitted to, and how."""

    target: TargetSpectrum
    """The target, with the magnitude and distance by which recordings are screened."""
    method: SuiteMethod
    """Whether records are only scaled, or matched too."""
    component: SuiteComponent
    """The spectrum of a recording that is compared with the target."""
    min_period_s: float
    """The shortest critical period."""
    max_period_s: float
    """The longest critical period."""
    rules: SelectionRules
    """Which recordings qualify."""
    tolerance_percent: float = 5.0
    """The misfit that matching may leave."""
    yield_g: tuple[float, ...] = ()
    """Yield accelerations of a sliding block."""


@dataclass(frozen=True)
class ChosenRecording:
    """A recording that was selected for a suite."""

    recording: Recording
    """The recording, with only the components that the suite uses."""
    scale_factor: float
    """One factor for all its components."""


@dataclass(frozen=True)
class RecordSelection:
    """The recordings of a suite, and what became of the others."""

    chosen: tuple[ChosenRecording, ...]
    """The selected recordings, in the library's order."""
    screening: tuple[ScreeningStep, ...]
    """The rules, in the order applied."""


@dataclass(frozen=True)
class MeasuredComponent:
    """An accelerogram with its measures."""

    record: Accelerogram
    """The motion."""
    measures: RecordMeasures
    """Peaks, intensity and durations."""
    sa_g: Floats
    """Its response spectrum."""
    sliding: tuple[BlockSliding, ...] = ()
    """The displacement of a sliding block, for each yield acceleration."""


@dataclass(frozen=True)
class SuiteMotion:
    """One component, before and after scaling or matching."""

    label: str
    """H1, H2 or V."""
    seed: MeasuredComponent
    """The component as recorded, before it is scaled."""
    result: MeasuredComponent
    """The scaled or matched component, for use in the analysis."""


@dataclass(frozen=True)
class SuiteRecord:
    """One recording of a suite."""

    recording: Recording
    """What is known of it; its components are in `motions`."""
    scale_factor: float
    """One factor for all its components, applied before any matching."""
    motions: tuple[SuiteMotion, ...]
    """Its components."""
    seed_sa_g: Floats
    """The recording's spectrum before scaling, of the kind that is compared with the target."""
    sa_g: Floats
    """The same spectrum of the result."""
    worst_misfit_percent: float
    """The result's greatest difference from the target over the critical periods."""
    failures: tuple[str, ...] = ()
    """Each way in which matching fell short."""
    notes: tuple[str, ...] = ()
    """What else matching did to the seed."""
    notices: tuple[Notice, ...] = ()
    """Notices about its components' start times, and a step too coarse for the critical periods."""


@dataclass(frozen=True)
class RecordSuite:
    """Accelerograms for one target."""

    name: str
    """Its name, which is unique in the study."""
    plan: SuitePlan
    """The target and the rules."""
    screening: tuple[ScreeningStep, ...]
    """What each rule removed."""
    period_s: Floats
    """The periods of every spectrum in the suite. All the spectra are 5%-damped."""
    target_g: Floats
    """The target at each period; NaN outside the critical periods."""
    records: tuple[SuiteRecord, ...]
    """The records."""
    geometric_mean_g: Floats
    """The geometric mean of the records' spectra, which is what selection fits."""
    arithmetic_mean_g: Floats
    """Their arithmetic mean."""

    @property
    def mean_ratio(self) -> Floats:
        """The geometric mean divided by the target, at the critical periods only."""
        ratio: Floats = (self.geometric_mean_g / self.target_g)[np.isfinite(self.target_g)]
        return ratio

    def is_matched(self, motion: SuiteMotion) -> bool:
        """Verticals are only scaled."""
        return self.plan.method == "match" and motion.label != "V"


@dataclass(frozen=True)
class TimeHistoriesResults:
    """Selection, scaling and matching of accelerograms."""

    suites: tuple[RecordSuite, ...]
    """The suites, in the study's order."""
