"""What the steps of a study share while it runs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from damquake.analyses.hazard.schema import HazardSettings
from damquake.errors import InputError
from damquake.geometry.sites import Sites
from damquake.model.target import TargetSpectrum, name_with_ground
from damquake.notices import Notice, gravest_first, messages, with_plain_warnings
from damquake.reuse import EarlierResults
from damquake.study import Study, StudyResults
from damquake_services.contracts.hazard import HazardProblem
from damquake_services.contracts.source_spec import ModelPart, SourceSpec
from damquake_services.gateway.converged import StudyHazard
from damquake_services.peers import Peers

Progress = Callable[[str, float], None]
"""Told the name of a step, and the fraction of it that is done. It may raise, to cancel the run."""


class StopRunError(Exception):
    """Stops a run from outside, as when it is cancelled. Nothing of it is kept."""


def no_progress(step: str, fraction: float) -> None:
    """For a run that nobody follows."""


@dataclass
class StudyRun:
    """A step reads the study and earlier results, calls the services, and adds its own results."""

    study: Study
    """Early steps replace it by a copy with the sources or GMMs that they derive."""
    peers: Peers
    results: StudyResults
    progress: Progress
    end_branch_imts: set[str] = field(default_factory=set)
    """Measures whose end-branch curves a later step needs; it adds them in its check."""
    extra_return_periods_yr: dict[str, list[float]] = field(default_factory=dict)
    """By site: return periods that the risk step hands on as the level to design for."""
    published: ModelPart | None = None
    """The sources taken from the national model."""
    section: str = ""
    """The section that is being checked or run."""
    notices: dict[Notice, None] = field(default_factory=dict)
    """Each once, in the order in which they arose."""
    earlier: EarlierResults | None = None
    """Results from which unchanged analyses are taken."""
    _model: SourceSpec | None = None

    def notify(self, *notices: Notice) -> None:
        """A notice that names no section is about the one that is being checked or run."""
        for notice in notices:
            self.notices[replace(notice, section=notice.section or self.section)] = None

    def publish_notices(self) -> None:
        self.results.notices = gravest_first(self.notices)
        self.results.warnings = messages(self.results.notices)

    def relay(self, notices: Iterable[Notice], warnings: Iterable[str], start: str = "") -> None:
        """Passes on what a service found. An older service sends only the warnings."""
        self.notify(*(notice.prefixed(start) for notice in with_plain_warnings(notices, warnings)))

    def release_end_branches(self) -> None:
        """Thousands of curves for each site would otherwise swell the results."""
        if self.results.hazard is not None:
            # Built first, so that later steps refine the same curves whether or not risk was
            # reused.
            _ = self.converged
            self.results.hazard = self.results.hazard.with_end_branches_of(())
        self.end_branch_imts.clear()

    def add_targets(self, *targets: TargetSpectrum) -> None:
        if self.study.site_response is not None:
            targets = tuple(
                replace(target, name=name_with_ground(target.kind, target.name))
                for target in targets
            )
        self.results.targets += targets

    @cached_property
    def sites(self) -> Sites:
        if self.study.sites is None:
            raise InputError("the study has no site. Add its lon, lat and vs30.", key="sites")
        return self.study.sites.sites()

    @cached_property
    def converged(self) -> StudyHazard:
        """The way to every number that is read off the study's hazard curves."""
        return StudyHazard(self)

    @property
    def is_grid(self) -> bool:
        return self.study.sites is not None and self.study.sites.grid is not None

    @property
    def settings(self) -> HazardSettings:
        """The hazard section, or its defaults for a study without one."""
        return self.study.hazard or HazardSettings()

    @property
    def model(self) -> SourceSpec:
        if self._model is None or self._model.sources is not self.study.sources:
            self._model = SourceSpec(self.study.sources, self.settings.refinement, self.published)
        return self._model

    @property
    def problem(self) -> HazardProblem:
        imts = tuple(sorted(self.end_branch_imts))
        return HazardProblem(self.sites, self.model, self.study.ground_motion, self.settings, imts)
