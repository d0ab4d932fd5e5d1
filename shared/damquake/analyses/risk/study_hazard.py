"""The hazard of each load on a dam: the curves that it is given, and those of the study itself."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from damquake.analyses.deaggregation.results import MagnitudeRates
from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake.analyses.risk.given_hazard import given_hazard
from damquake.analyses.risk.kept_loads import MOST_KEPT_RATES, KeptLoads, LoadsWanted
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT, LoadHazard, MagnitudesByRate
from damquake.analyses.risk.numerics.magnitudes import (
    levels_for_magnitudes,
    magnitudes_by_rate,
    on_few_magnitudes,
)
from damquake.analyses.risk.portfolio import computed_loads
from damquake.analyses.risk.schema import Dam, RiskSection
from damquake.arrays import Floats
from damquake.errors import InputError
from damquake.geometry.sites import Sites
from damquake.hazard.between_levels import CurveShape
from damquake.hazard.curves import HazardCurves, MeasureCurves
from damquake.notices import Notice

if TYPE_CHECKING:
    from damquake.hazard.convergence import ConvergedHazard
    from damquake.study import StudyResults

_MAGNITUDE_WIDTH = 0.01
"""The bin width of the deaggregation. It is narrow so that binning barely moves a magnitude."""


class HazardCalls(Protocol):
    """What the risk analysis needs from the rest of a running study."""

    def sites(self) -> Sites:
        """The study's sites."""

    def design_hazard(self) -> ConvergedHazard:
        """The hazard of shaking: on soil if the study has a site response, otherwise on rock."""

    def rock_hazard(self) -> ConvergedHazard:
        """The hazard of shaking before any site response."""

    def magnitude_rates(
        self, site: Sites, imt: str, levels: Floats, mag_width: float
    ) -> MagnitudeRates:
        """The mean rock hazard at one site, split by magnitude."""

    def convolve(self, rock: HazardCurves, soil_levels: Floats) -> HazardCurves:
        """Rock curves of one measure, convolved with the soil's amplification."""

    def displacement_hazard(self) -> FaultDisplacementResults:
        """Fault displacement with its end branches, on levels that span all displacements."""

    def notices(self) -> tuple[Notice, ...]:
        """The notices of the run so far, in the order in which they arose."""

    def notify(self, *notices: Notice) -> None:
        """Adds notices to the run."""


def sampled_measures(section: RiskSection) -> set[str]:
    """The measures of shaking whose end-branch curves the epistemic samples draw from."""
    measures = set[str]()
    for dam in section.keyed_dams().values() if section.samples else ():
        mode_loads = {mode.load for case in dam.cases() for mode in case.modes.values()}
        measures |= mode_loads & set(computed_loads(dam))
    return measures - {FAULT_DISPLACEMENT}


class DamHazards:
    """Collects the hazard of each dam in turn.

    Computed curves are taken from `earlier_loads` where those have them. They are also added to
    `results.risk_loads` for later runs, up to `MOST_KEPT_RATES`.
    """

    def __init__(
        self, calls: HazardCalls, results: StudyResults, earlier_loads: Iterable[KeptLoads]
    ) -> None:
        self._calls, self._results = calls, results
        self._known = {kept.wanted: kept for kept in earlier_loads}
        self._rates_left = MOST_KEPT_RATES

    def of(self, dam: Dam, site: str, branch_imts: Collection[str]) -> tuple[LoadHazard, ...]:
        """One hazard for each load of the dam. Those of `branch_imts` have their end branches."""
        given = tuple(given_hazard(dam))
        if not (loads := computed_loads(dam)):
            return given
        deaggregated = {load for _, _, slope, load in dam.sliding_masses() if not slope.mags}
        wanted = LoadsWanted(
            site, tuple(loads), tuple(sorted(branch_imts)), tuple(sorted(deaggregated))
        )
        if (kept := self._known.get(wanted)) is None:
            notices_before = len(self._calls.notices())
            hazards = tuple(self._computed(wanted))
            kept = KeptLoads(wanted, hazards, self._calls.notices()[notices_before:])
        self._calls.notify(*kept.notices)
        is_new = all(stored.wanted != wanted for stored in self._results.risk_loads)
        if is_new and kept.rate_count <= self._rates_left:
            self._known[wanted] = kept
            self._rates_left -= kept.rate_count
            self._results.risk_loads += (kept,)
        return given + kept.hazards

    def _computed(self, wanted: LoadsWanted) -> Iterator[LoadHazard]:
        if FAULT_DISPLACEMENT in wanted.loads:
            yield self._displacement(wanted.site)
        if not (imts := [load for load in wanted.loads if load != FAULT_DISPLACEMENT]):
            return
        index = self._calls.sites().name.index(wanted.site)
        design_hazard = self._calls.design_hazard()
        curves = design_hazard.whole_curves(np.array([index]), imts, wanted.with_branches)
        for measure in curves.measures:
            imt, branches = measure.imt, measure.end_branches[0]
            yield LoadHazard(
                imt,
                measure.levels,
                measure.mean[0],
                branches,
                curves.end_branch_weights if len(branches) else (),
                self._magnitudes(measure, index) if imt in wanted.with_magnitudes else None,
                is_complete=True,
            )

    @cached_property
    def _displacement_curves(self) -> FaultDisplacementResults:
        return self._calls.displacement_hazard()

    def _displacement(self, site: str) -> LoadHazard:
        curves = self._displacement_curves
        if site not in curves.sites:
            raise InputError(f"site {site} has no fault displacement hazard. Add it there.")
        index = curves.sites.index(site)
        rates = curves.mean[index], curves.end_branches[index], curves.end_branch_weights
        return LoadHazard(FAULT_DISPLACEMENT, curves.displacement_m, *rates, is_complete=True)

    def _magnitudes(self, design: MeasureCurves, index: int) -> MagnitudesByRate:
        """The magnitudes behind each level of the design curve at the site with this index."""
        calls, imt, site = self._calls, design.imt, self._calls.sites()[index : index + 1]
        is_on_soil, rock_levels = self._results.site_response is not None, design.levels
        if is_on_soil:
            rock = calls.rock_hazard().whole_curves(np.array([index]), [imt])
            rock_levels = rock.measures[0].levels
        split = calls.magnitude_rates(site, imt, rock_levels, _MAGNITUDE_WIDTH)
        mags, curves = on_few_magnitudes(split.mags, split.annual_rates.T)
        levels = levels_for_magnitudes(design.levels)
        if is_on_soil:
            # The curve of each magnitude is convolved as if it were an end branch.
            empty, total = np.zeros((1, 0, len(rock_levels))), curves.sum(axis=0)[None]
            by_mag = MeasureCurves(
                imt, rock_levels, total, empty, empty, empty, empty, curves[None]
            )
            curves = (
                calls.convolve(HazardCurves(site, (by_mag,)), levels).measures[0].end_branches[0]
            )
        else:
            curves = CurveShape(rock_levels, curves).rates_at(np.log(levels))
        return magnitudes_by_rate(mags, curves, levels)
