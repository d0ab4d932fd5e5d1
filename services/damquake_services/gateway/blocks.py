"""The hazard service as a job sees it: its curves are computed in blocks, by any workers."""

import hashlib
import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from damquake import __version__
from damquake.errors import InputError
from damquake.hazard.curves import HazardCurves
from damquake.hazard.site_blocks import site_blocks
from damquake_services.contracts.coordination import BlockOutcome, HazardBlock
from damquake_services.contracts.gateway import Job
from damquake_services.contracts.hazard import CombineSourceCurvesRequest, HazardProblem
from damquake_services.contracts.refusals import ServiceError, UnavailableError
from damquake_services.contracts.sources import DescribeSourcesRequest
from damquake_services.peers import Peers
from damquake_services.runtime import subjects
from damquake_services.runtime.bus import Bus
from damquake_services.runtime.directory import Directory
from damquake_services.runtime.job_log import Bells
from damquake_services.runtime.objects import DamagedError, Objects
from damquake_services.runtime.wire import codec

_MOST_SOURCE_RANGES = 8
_WANTED_SITE_BLOCKS = 32
_OFFER_AGAIN_S = 10.0


def source_ranges(source_count: int, window: int) -> list[tuple[int, int]]:
    """Makes no more ranges than the workers can use, because each one costs a dozen calls."""
    count = min(source_count, window, _MOST_SOURCE_RANGES)
    return list(itertools.pairwise(source_count * part // count for part in range(count + 1)))


class BlockQueue:
    """The gateway's side of the hazard workers' queue."""

    def __init__(self, bus: Bus, directory: Directory, bells: Bells) -> None:
        self._bus, self._directory, self._bells = bus, directory, bells
        self.scratch = Objects(bus, subjects.SCRATCH_BUCKET)

    def window(self) -> int:
        """A job queues just enough blocks to keep the workers busy, so other jobs get a turn."""
        return 2 * max(sum(advert.threads for advert in self._directory.adverts("hazard")), 1)

    def _offer(self, block: HazardBlock) -> None:
        """Does nothing if the block is on the queue already, as after a takeover."""
        name = hashlib.sha256(block.outcome.encode()).hexdigest()[:32]
        self._bus.append(f"{subjects.BLOCKS}.{block.job_id}.{name}", codec.encode(block), after=0)

    def _outcome(self, block: HazardBlock) -> BlockOutcome | None:
        try:
            content = self.scratch.get(block.outcome)
        except DamagedError:  # Its worker was stopped while writing, and it will be written again.
            return None
        if content is None:
            return None
        outcome = codec.decode(BlockOutcome, content)
        if outcome.version != __version__:
            self.scratch.delete(block.outcome)
            raise UnavailableError(
                f"a hazard worker has version {outcome.version}, and the gateway {__version__}."
            )
        if outcome.problems:
            raise InputError(outcome.problems)
        if outcome.failure:
            raise ServiceError(outcome.failure)
        return outcome

    def outcomes(
        self, blocks: Sequence[HazardBlock], tick: Callable[[float], None]
    ) -> Iterator[BlockOutcome]:
        """Yields the outcomes in order. `tick` gets the progress every second, and may raise."""
        done: dict[int, BlockOutcome] = {}
        offered: dict[int, float] = {}
        begun = handed_on = 0
        with self._bells.of(blocks[0].job_id) as wait:
            while True:
                for index, when in list(offered.items()):
                    if outcome := self._outcome(blocks[index]):
                        done[index] = outcome
                        del offered[index]
                    elif time.monotonic() - when > _OFFER_AGAIN_S:
                        self._offer(blocks[index])
                        offered[index] = time.monotonic()
                while begun < len(blocks) and len(offered) < self.window():
                    if outcome := self._outcome(blocks[begun]):
                        done[begun] = outcome
                    else:
                        self._offer(blocks[begun])
                        offered[begun] = time.monotonic()
                    begun += 1
                tick((begun - len(offered)) / len(blocks))
                while handed_on in done:
                    yield done.pop(handed_on)
                    handed_on += 1
                if handed_on == len(blocks):
                    return
                wait()

    def withdraw(self, job_id: str) -> None:
        self._bus.purge(subjects.BLOCKS_STREAM, f"{subjects.BLOCKS}.{job_id}.*")


class QueuedHazard:
    """Divides the problem into blocks.

    Blocks of sites depend on the problem alone, so that results do not depend on the workers.
    Ranges of sources may depend on the workers, because dividing them changes no number.
    """

    def __init__(
        self, peers: Peers, queue: BlockQueue, job: Job, tick: Callable[[float], None]
    ) -> None:
        self._peers, self._queue, self._job, self._tick = peers, queue, job, tick
        self._stored: list[str] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._peers.hazard, name)

    def compute_curves(self, request: HazardProblem) -> Iterator[HazardCurves]:
        name, job = self._store(request), self._job
        blocks = [
            HazardBlock(job.client, job.id, name, False, block.first, block.end, block.shared)
            for block in site_blocks(request.sites, request.settings.sharing, _WANTED_SITE_BLOCKS)
        ]
        if len(blocks) < _MOST_SOURCE_RANGES and not any(block.shared for block in blocks):
            tree = self._peers.sources.describe_sources(DescribeSourcesRequest(request.model))
            if len(tree.sources) > len(blocks):
                ranges = source_ranges(len(tree.sources), self._queue.window())
                blocks = [HazardBlock(job.client, job.id, name, True, *bounds) for bounds in ranges]
        self._stored += [name, *(block.outcome for block in blocks)]
        outcomes = self._queue.outcomes(blocks, self._tick)
        if blocks[0].of_sources:
            parts = tuple(part for outcome in outcomes for part in outcome.source_curves)
            yield self._peers.hazard.combine_source_curves(
                CombineSourceCurvesRequest(request, parts)
            )
        else:
            yield from (curves for outcome in outcomes for curves in outcome.curves)

    def _store(self, problem: HazardProblem) -> str:
        """The name is a hash of the content, so a gateway that takes over finds finished blocks."""
        content = codec.encode(problem)
        name = f"{self._job.id}/{hashlib.sha256(__version__.encode() + content).hexdigest()}"
        try:
            is_there = self._queue.scratch.get(name) == content
        except DamagedError:
            is_there = False
        if not is_there:
            self._queue.scratch.put(name, content)
        return name

    def clean_up(self) -> None:
        self._queue.withdraw(self._job.id)
        for name in self._stored:
            self._queue.scratch.delete(name)
