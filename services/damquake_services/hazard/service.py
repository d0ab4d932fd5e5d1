"""The hazard service."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from damquake.hazard.curves import HazardCurves
from damquake_services.contracts.hazard import (
    CombineSourceCurvesRequest,
    ComputeSourceCurvesRequest,
    HazardProblem,
    SiteSourceCurves,
)
from damquake_services.hazard.calculation import Calculation
from damquake_services.hazard.fault_displacement import FaultDisplacementServicer
from damquake_services.site_blocks import SiteBlock, site_blocks

_TASKS_PER_THREAD = 4

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class HazardService(FaultDisplacementServicer):
    def compute_curves(self, request: HazardProblem) -> Iterator[HazardCurves]:
        calculation, sites = Calculation(self.peers, request), request.sites
        tasks = _TASKS_PER_THREAD * self.threads
        blocks = site_blocks(request, tasks)
        if len(sites) < self.threads and not any(block.shared for block in blocks):
            cuts = sorted({calculation.source_count * task // tasks for task in range(tasks + 1)})
            parts = self._each(
                lambda span: list(calculation.source_curves(sites, *span)),
                list(itertools.pairwise(cuts)),
            )
            yield calculation.combined(sites, list(itertools.chain.from_iterable(parts)))
            return

        def curves_of(block: SiteBlock) -> HazardCurves:
            own = sites[block.first : block.end]
            return calculation.shared_curves(own) if block.shared else calculation.curves(own)

        yield from self._each(curves_of, blocks)

    def compute_source_curves(
        self, request: ComputeSourceCurvesRequest
    ) -> Iterator[SiteSourceCurves]:
        calculation = Calculation(self.peers, request.problem)
        sites = request.problem.sites
        return calculation.source_curves(sites, request.first_source, request.end_source)

    def combine_source_curves(self, request: CombineSourceCurvesRequest) -> HazardCurves:
        calculation = Calculation(self.peers, request.problem)
        return calculation.combined(request.problem.sites, request.parts)

    def _each(self, work: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> Iterator[_Result]:
        if self.threads == 1:
            yield from map(work, tasks)
            return
        pool = ThreadPoolExecutor(self.threads)
        try:
            yield from pool.map(work, tasks)
        finally:
            pool.shutdown(cancel_futures=True)
