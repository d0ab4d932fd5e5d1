"""Displacement where a fault crosses the dam."""

from dataclasses import replace

import numpy as np

from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake.notices import caution, messages
from damquake.schema.uncertain import Names, names_of
from damquake.sources.tree import BranchSet
from damquake.weights import normalised
from damquake_services.contracts.fault_crossings import FindCrossingsRequest
from damquake_services.contracts.fault_displacement import ComputeFaultDisplacementRequest
from damquake_services.peers import Servicer


def _choice(name: str, given: str | Names) -> BranchSet:
    weights = [each.weight for each in given.branches] if isinstance(given, Names) else [1.0]
    return BranchSet(name, tuple(names_of(given)), normalised(weights))


class FaultDisplacementServicer(Servicer):
    def compute_fault_displacement(
        self, request: ComputeFaultDisplacementRequest
    ) -> FaultDisplacementResults:
        from damquake.analyses.fault_displacement.curves import (
            BY_STYLE,
            DisplacementSettings,
            displacement_hazard,
        )

        section, hazard = request.section, request.settings
        found = self.peers.sources.find_crossings(
            FindCrossingsRequest(request.model, request.sites, section.faults, section.within_km)
        )
        settings = DisplacementSettings(
            levels_m=np.array(section.levels_m) if section.levels_m else np.logspace(-3, 2, 51),
            models=_choice("model", section.model or BY_STYLE),
            surface_rupture=_choice("surface_rupture", section.surface_rupture or BY_STYLE),
            return_periods_yr=section.return_periods_yr,
            design_mag=section.mag,
            fractiles=hazard.fractiles,
            fractile_rule=hazard.fractile_rule,
            most_end_branches=hazard.end_branches,
            seed=hazard.seed,
            refinement=request.model.refinement,
        )
        crossed = {each.site for each in found.crossings}
        sites = [name for name in request.sites.name if name in crossed]
        results = displacement_hazard(found.branch_sets, found.crossings, sites, settings)
        if not request.end_branches:
            nothing = results.end_branches[:, :0].copy()
            results = replace(results, end_branches=nothing, end_branch_weights=())
        notices = (
            *(caution("fault-not-counted", text) for text in found.warnings),
            *results.notices,
        )
        return replace(results, warnings=messages(notices), notices=notices)
