"""A hazard worker: computes the blocks that it takes from the work queue."""

import logging
from functools import lru_cache

from damquake import __version__
from damquake.errors import InputError
from damquake.hazard.curves import join_sites
from damquake.hazard.site_blocks import SiteBlock
from damquake_services.contracts.coordination import BlockOutcome, HazardBlock
from damquake_services.contracts.hazard import ComputeSourceCurvesRequest, HazardApi, HazardProblem
from damquake_services.contracts.refusals import ServiceError
from damquake_services.runtime import metrics, subjects
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.job_log import JobLog
from damquake_services.runtime.logs import current_job
from damquake_services.runtime.objects import DamagedError, Objects
from damquake_services.runtime.status import reason_of
from damquake_services.runtime.wire import codec

_log = logging.getLogger(__name__)


class BlockWorker:
    """A block always stores the same outcome under the same name, so it is safe to repeat."""

    def __init__(self, bus: Bus, hazard: HazardApi) -> None:
        self._bus, self._hazard = bus, hazard
        self._jobs, self._scratch = JobLog(bus), Objects(bus, subjects.SCRATCH_BUCKET)
        self._problem = lru_cache(maxsize=4)(self._load)

    def _load(self, name: str) -> HazardProblem:
        return codec.decode(HazardProblem, b"".join(self._scratch.chunks(name)))

    def _is_wanted(self, block: HazardBlock) -> bool:
        job = self._jobs.get(block.client, block.job_id)
        return job is not None and not job.has_ended

    def _is_done(self, block: HazardBlock) -> bool:
        try:
            return self._scratch.get(block.outcome) is not None
        except DamagedError:
            return False

    def handle(self, content: bytes, delivery: int) -> float | None:
        block = codec.decode(HazardBlock, content)
        current_job.set(block.job_id)
        if not self._is_wanted(block) or self._is_done(block):
            return None
        outcome = self._attempt(block, delivery)
        if outcome is None:
            return 0.25 * delivery
        if self._is_wanted(block):
            self._scratch.put(block.outcome, codec.encode(outcome))
            self._bus.announce(f"{subjects.BELLS}.{block.job_id}")
        return None

    def _attempt(self, block: HazardBlock, delivery: int) -> BlockOutcome | None:
        most = self._bus.settings.max_attempts
        what = f"the block of {'sources' if block.of_sources else 'sites'} "
        what += f"{block.first + 1} to {block.end}"
        reason = "its worker died or fell silent. It may need more memory."
        if delivery <= most:
            try:
                with metrics.BLOCK_SECONDS.time():
                    outcome = self._compute(block)
            except InputError as error:
                metrics.BLOCKS.labels("refused").inc()
                return BlockOutcome(__version__, problems=error.problems)
            except Exception as error:
                reason = reason_of(error)
                is_known = isinstance(error, ServiceError)
                _log.warning("%s failed: %s", what, reason, exc_info=not is_known)
            else:
                metrics.BLOCKS.labels("computed").inc()
                _log.info("computed %s", what)
                return outcome
        metrics.BLOCKS.labels("failed").inc()
        if delivery < most:
            return None
        return BlockOutcome(__version__, failure=f"{what} failed {most} times: {reason}")

    def _compute(self, block: HazardBlock) -> BlockOutcome:
        problem = self._problem(block.problem)
        if block.of_sources:
            request = ComputeSourceCurvesRequest(problem, block.first, block.end)
            parts = tuple(self._hazard.compute_source_curves(request))
            return BlockOutcome(__version__, source_curves=parts)
        part = problem.of_block(SiteBlock(block.first, block.end, block.shared))
        return BlockOutcome(
            __version__, curves=(join_sites(list(self._hazard.compute_curves(part))),)
        )
