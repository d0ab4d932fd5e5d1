"""Displacement where a fault crosses the dam."""

from dataclasses import replace

from damquake.analyses.fault_displacement.checks import with_uncounted_faults
from damquake.analyses.fault_displacement.results import FaultDisplacementResults
from damquake_services.contracts.fault_crossings import FindCrossingsRequest
from damquake_services.contracts.fault_displacement import ComputeFaultDisplacementRequest
from damquake_services.peers import Servicer


class FaultDisplacementServicer(Servicer):
    def compute_fault_displacement(
        self, request: ComputeFaultDisplacementRequest
    ) -> FaultDisplacementResults:
        from damquake.analyses.fault_displacement.curves import (
            DisplacementSettings,
            displacement_hazard,
        )

        section = request.section
        found = self.peers.sources.find_crossings(
            FindCrossingsRequest(request.model, request.sites, section.faults, section.within_km)
        )
        settings = DisplacementSettings.of(section, request.settings, request.model.refinement)
        results = displacement_hazard(
            found.branch_sets, found.crossings, request.sites.name, settings
        )
        if not request.end_branches:
            no_branches = results.end_branches[:, :0].copy()
            results = replace(results, end_branches=no_branches, end_branch_weights=())
        return with_uncounted_faults(results, found.warnings)
