"""The study's own hazard, as the risk service takes it."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake.analyses.risk.kept_loads import MOST_KEPT_RATES, KeptLoads, LoadsWanted
from damquake.analyses.risk.numerics.loads import FAULT_DISPLACEMENT, LoadHazard, MagnitudesByRate
from damquake.analyses.risk.numerics.magnitudes import (
    levels_for_magnitudes,
    magnitudes_by_rate,
    on_few_magnitudes,
)
from damquake.analyses.risk.schema import Dam
from damquake.errors import InputError
from damquake.hazard.between_levels import CurveShape
from damquake.hazard.curves import HazardCurves, MeasureCurves
from damquake_services.contracts.deaggregation import DeaggregateMagnitudesRequest
from damquake_services.contracts.site_response import ComputeSoilHazardRequest
from damquake_services.gateway.steps.fault_displacement import whole_curves
from damquake_services.gateway.study_run import StudyRun

_MAGNITUDE_WIDTH = 0.01


class ComputedHazard:
    def __init__(self, run: StudyRun) -> None:
        self._run = run
        earlier = run.earlier.risk_loads() if run.earlier else ()
        self._known = {kept.wanted: kept for kept in earlier}
        self._room = MOST_KEPT_RATES

    def of(self, dam: Dam, loads: Collection[str], site: str) -> tuple[LoadHazard, ...]:
        """Taken from earlier results where they have it, and kept for later runs if it fits."""
        run = self._run
        if not loads:
            return ()
        deaggregated = {load for _, _, slope, load in dam.sliding_masses() if not slope.mags}
        wanted = LoadsWanted(
            site, tuple(loads), tuple(sorted(run.end_branch_imts)), tuple(sorted(deaggregated))
        )
        if (kept := self._known.get(wanted)) is None:
            notices_before = len(run.notices)
            hazards = tuple(self._computed(wanted))
            kept = KeptLoads(wanted, hazards, tuple(run.notices)[notices_before:])
        run.notify(*kept.notices)
        is_new = all(other.wanted != wanted for other in run.results.risk_loads)
        if is_new and kept.rate_count <= self._room:
            self._known[wanted] = kept
            self._room -= kept.rate_count
            run.results.risk_loads += (kept,)
        return kept.hazards

    def _computed(self, wanted: LoadsWanted) -> Iterator[LoadHazard]:
        run = self._run
        if FAULT_DISPLACEMENT in wanted.loads:
            yield self._displacement(wanted.site)
        if not (imts := [load for load in wanted.loads if load != FAULT_DISPLACEMENT]):
            return
        index = run.sites.name.index(wanted.site)
        curves = run.converged.design.whole_curves(np.array([index]), imts, wanted.with_branches)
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
        return whole_curves(self._run)

    def _displacement(self, site: str) -> LoadHazard:
        curves = self._displacement_curves
        if site not in curves.sites:
            raise InputError(f"site {site} has no fault displacement hazard. Add it there.")
        index = curves.sites.index(site)
        rates = curves.mean[index], curves.end_branches[index], curves.end_branch_weights
        return LoadHazard(FAULT_DISPLACEMENT, curves.displacement_m, *rates, is_complete=True)

    def _magnitudes(self, design: MeasureCurves, index: int) -> MagnitudesByRate:
        run, imt, site = self._run, design.imt, self._run.sites[index : index + 1]
        soil, rock_levels = run.results.site_response, design.levels
        if soil is not None:
            rock = run.converged.rock.whole_curves(np.array([index]), [imt])
            rock_levels = rock.measures[0].levels
        problem = replace(run.problem, sites=site, end_branch_imts=())
        request = DeaggregateMagnitudesRequest(
            problem, imt, tuple(rock_levels.tolist()), _MAGNITUDE_WIDTH
        )
        (split,) = run.peers.spectra.deaggregate_magnitudes(request)
        mags, curves = on_few_magnitudes(split.mags, split.annual_rates.T)
        levels = levels_for_magnitudes(design.levels)
        if soil is None:
            curves = CurveShape(rock_levels, curves).rates_at(np.log(levels))
        else:
            # Each magnitude's curve is convolved as an end branch is.
            none, total = np.zeros((1, 0, len(rock_levels))), curves.sum(axis=0)[None]
            by_mag = MeasureCurves(imt, rock_levels, total, none, none, none, none, curves[None])
            convolution = ComputeSoilHazardRequest(
                HazardCurves(site, (by_mag,)), soil.response.measures, soil_levels=(levels,)
            )
            convolved = run.peers.spectra.compute_soil_hazard(convolution).curves
            curves = convolved.measures[0].end_branches[0]
        return magnitudes_by_rate(mags, curves, levels)
