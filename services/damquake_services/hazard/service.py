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

_MOST_SITES_IN_A_BLOCK = 25
_TASKS_PER_THREAD = 4

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class HazardService(FaultDisplacementServicer):
    def compute_curves(self, request: HazardProblem) -> Iterator[HazardCurves]:
        calculation, sites = Calculation(self.peers, request), request.sites
        tasks = _TASKS_PER_THREAD * self.threads
        if len(sites) < self.threads:
            cuts = sorted({calculation.source_count * task // tasks for task in range(tasks + 1)})
            parts = self._each(
                lambda span: list(calculation.source_curves(sites, *span)),
                list(itertools.pairwise(cuts)),
            )
            yield calculation.combined(sites, list(itertools.chain.from_iterable(parts)))
            return
        size = max(1, min(len(sites) // tasks, _MOST_SITES_IN_A_BLOCK))
        blocks = [sites[first : first + size] for first in range(0, len(sites), size)]
        yield from self._each(calculation.curves, blocks)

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
