"""The hazard service."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from damquake.hazard.curves import HazardCurves
from damquake.hazard.site_blocks import SiteBlock, site_blocks
from damquake_services.contracts.hazard import (
    CombineSourceCurvesRequest,
    ComputeSourceCurvesRequest,
    HazardProblem,
    SiteSourceCurves,
)
from damquake_services.hazard.calculation import Calculation
from damquake_services.hazard.fault_displacement import FaultDisplacementServicer
from damquake_services.parallel import can_fork, in_processes, in_threads

# Several tasks for each thread even out tasks of different lengths.
_TASKS_PER_THREAD = 4
# For fewer sites, forking processes is judged to cost more than it saves.
_FEWEST_SITES_FORKING = 8


class HazardService(FaultDisplacementServicer):
    def compute_curves(self, request: HazardProblem) -> Iterator[HazardCurves]:
        calculation, sites = Calculation(self.peers, request), request.sites
        tasks = _TASKS_PER_THREAD * self.threads
        blocks = site_blocks(request.sites, request.settings.sharing, tasks)
        if len(sites) < self.threads and not any(block.shared for block in blocks):
            cuts = sorted({calculation.source_count * task // tasks for task in range(tasks + 1)})
            parts = in_threads(
                lambda span: list(calculation.source_curves(sites, *span)),
                list(itertools.pairwise(cuts)),
                self.threads,
            )
            yield calculation.combined(sites, list(itertools.chain.from_iterable(parts)))
            return

        def curves_of(block: SiteBlock) -> HazardCurves:
            block_sites = sites[block.first : block.end]
            return (
                calculation.shared_curves(block_sites)
                if block.shared
                else calculation.curves(block_sites)
            )

        if len(sites) < _FEWEST_SITES_FORKING or not can_fork():
            yield from in_threads(curves_of, blocks, self.threads)
            return
        if not blocks[0].shared:
            # Computing one site first loads the compiled code and builds the ruptures, which the
            # forked processes then inherit.
            yield curves_of(replace(blocks[0], end=1))
            blocks[:1] = [replace(blocks[0], first=1)] if blocks[0].end > 1 else []
        yield from in_processes(curves_of, blocks, self.threads)

    def compute_source_curves(
        self, request: ComputeSourceCurvesRequest
    ) -> Iterator[SiteSourceCurves]:
        calculation = Calculation(self.peers, request.problem)
        sites = request.problem.sites
        return calculation.source_curves(sites, request.first_source, request.end_source)

    def combine_source_curves(self, request: CombineSourceCurvesRequest) -> HazardCurves:
        calculation = Calculation(self.peers, request.problem)
        return calculation.combined(request.problem.sites, request.parts)
