"""The study's own hazard, as the risk service takes it."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from damquake.errors import InputError
from damquake.hazard.fault_displacement_results import FaultDisplacementResults
from damquake.risk.loads import FAULT_DISPLACEMENT, LoadHazard, MagnitudesByRate
from damquake.study.risk import Dam
from damquake_services.contracts.deaggregation import DeaggregateMagnitudesRequest
from damquake_services.gateway.steps.fault_displacement import whole_curves
from damquake_services.gateway.study_run import StudyRun

_MAGNITUDE_WIDTH = 0.25


class ComputedHazard:
    def __init__(self, run: StudyRun) -> None:
        self._run = run

    def of(self, dam: Dam, loads: Collection[str], site: str) -> Iterator[LoadHazard]:
        run = self._run
        if FAULT_DISPLACEMENT in loads:
            yield self._displacement(site)
        if not (imts := [load for load in loads if load != FAULT_DISPLACEMENT]):
            return
        deaggregated = {load for _, _, slope, load in dam.sliding_masses() if not slope.mags}
        index = run.sites.name.index(site)
        branch_imts = sorted(run.end_branch_imts)
        curves = run.converged.design.whole_curves(np.array([index]), imts, branch_imts)
        for measure in curves.measures:
            imt, branches = measure.imt, measure.end_branches[0]
            yield LoadHazard(
                imt,
                measure.levels,
                measure.mean[0],
                branches,
                curves.end_branch_weights if len(branches) else (),
                self._magnitudes(imt, index) if imt in deaggregated else None,
                is_complete=True,
            )

    def release_end_branches(self) -> None:
        """Thousands of curves for each site would otherwise swell the results."""
        run = self._run
        run.end_branch_imts.clear()
        if run.results.hazard is not None:
            run.results.hazard = run.results.hazard.with_end_branches_of(())

    @cached_property
    def _displacement_curves(self) -> FaultDisplacementResults:
        return whole_curves(self._run)

    def _displacement(self, site: str) -> LoadHazard:
        curves = self._displacement_curves
        if site not in curves.sites:
            raise InputError(f"site {site} has no fault displacement hazard. Add it there.")
        index = curves.sites.index(site)
        rates = curves.mean[index], curves.end_branches[index], curves.end_branch_weights
        return LoadHazard(FAULT_DISPLACEMENT, curves.displacement_m, *rates, is_complete=True)

    def _magnitudes(self, imt: str, index: int) -> MagnitudesByRate:
        """Of the rock's curve; a soil's level takes those of the rock's level of the same rate."""
        run = self._run
        problem = replace(run.problem, sites=run.sites[index : index + 1], end_branch_imts=())
        levels = run.converged.rock.whole_curves(np.array([index]), [imt]).measures[0].levels
        request = DeaggregateMagnitudesRequest(
            problem, imt, tuple(levels.tolist()), _MAGNITUDE_WIDTH
        )
        (split,) = run.peers.spectra.deaggregate_magnitudes(request)
        return MagnitudesByRate.of(split.mags, split.annual_rates, levels)
