"""The study's own hazard, as the risk service takes it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves
from damquake.risk.loads import FAULT_DISPLACEMENT, LoadHazard, MagnitudesByRate
from damquake.study.risk import Dam
from damquake_services.contracts.deaggregation import DeaggregateMagnitudesRequest
from damquake_services.gateway.study_run import StudyRun

_MAGNITUDE_WIDTH = 0.25


def _without_end_branches(curves: HazardCurves | None) -> HazardCurves | None:
    if curves is None:
        return None
    measures = tuple(replace(m, end_branches=m.end_branches[:, :0].copy()) for m in curves.measures)
    return replace(curves, measures=measures, end_branch_weights=())


class ComputedHazard:
    def __init__(self, run: StudyRun) -> None:
        self._run = run

    def of(self, dam: Dam, loads: Iterable[str], site: str) -> Iterator[LoadHazard]:
        deaggregated = {load for _, _, slope, load in dam.sliding_masses() if not slope.mags}
        for load in loads:
            if load == FAULT_DISPLACEMENT:
                yield self._displacement(site)
            elif load in deaggregated:
                yield replace(self._shaking(load, site), deaggregation=self._magnitudes(load, site))
            else:
                yield self._shaking(load, site)

    def release_end_branches(self) -> None:
        """Thousands of curves for each site would otherwise swell the results."""
        run = self._run
        run.end_branch_imts.clear()
        run.results.hazard = _without_end_branches(run.results.hazard)
        run.design_hazard = _without_end_branches(run.design_hazard)

    def _shaking(self, imt: str, site: str) -> LoadHazard:
        curves = self._run.design_hazard
        assert curves is not None
        if site not in curves.sites.name:
            raise InputError(f"the site response leaves out site {site}. Add it there.")
        measure, index = curves.measure(imt), curves.sites.name.index(site)
        branches = measure.end_branches[index]
        weights = curves.end_branch_weights if len(branches) else ()
        return LoadHazard(imt, measure.levels, measure.mean[index], branches, weights)

    def _displacement(self, site: str) -> LoadHazard:
        curves = self._run.results.fault_displacement
        if curves is None or site not in curves.sites:
            raise InputError(f"site {site} has no fault displacement hazard. Add it there.")
        index = curves.sites.index(site)
        branches = curves.end_branches[index]
        weights = curves.end_branch_weights if len(branches) else ()
        mean = curves.mean[index]
        return LoadHazard(FAULT_DISPLACEMENT, curves.displacement_m, mean, branches, weights)

    def _magnitudes(self, imt: str, site: str) -> MagnitudesByRate:
        """Of the rock's curve; a soil's level takes those of the rock's level of the same rate."""
        run = self._run
        index = run.sites.name.index(site)
        problem = replace(run.problem, sites=run.sites[index : index + 1], end_branch_imts=())
        levels = tuple(run.settings.levels_of(imt).tolist())
        request = DeaggregateMagnitudesRequest(problem, imt, levels, _MAGNITUDE_WIDTH)
        (split,) = run.peers.spectra.deaggregate_magnitudes(request)
        return MagnitudesByRate.of(split.mags, split.annual_rates)
