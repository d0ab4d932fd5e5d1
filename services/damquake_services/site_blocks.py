"""How a hazard problem's sites are cut into blocks, for threads and for workers alike."""

import itertools
import math
from dataclasses import dataclass, replace

from damquake_services.contracts.hazard import HazardProblem

_MOST_SITES_ALONE = 25
# Each block that shares builds its tables anew, and is the work of one thread. So sharing waits
# until there are sites enough for several blocks that each repay their tables.
_FEWEST_SITES_SHARING, _FEWEST_SHARING_BLOCKS, _MOST_SITES_SHARING = 256, 4, 400


@dataclass(frozen=True)
class SiteBlock:
    first: int
    end: int
    shared: bool

    def of(self, problem: HazardProblem) -> HazardProblem:
        """The part of a problem that is this block, and that is computed as it is in the whole."""
        settings = problem.settings.model_copy(
            update={"sharing": "always" if self.shared else "never"}
        )
        return replace(problem, sites=problem.sites[self.first : self.end], settings=settings)


def site_blocks(problem: HazardProblem, wanted_count: int) -> list[SiteBlock]:
    """The blocks that share depend on the problem alone; the others' cut changes no number."""
    sites, sharing = problem.sites, problem.settings.sharing
    size = max(1, min(len(sites) // wanted_count, _MOST_SITES_ALONE))
    blocks, done = [], 0
    for first, end in sites.soil_runs():
        count = math.ceil((end - first) / _MOST_SITES_SHARING)
        if sharing == "auto" and end - first >= _FEWEST_SITES_SHARING:
            count += -count % _FEWEST_SHARING_BLOCKS
        elif sharing != "always":
            continue
        cuts = (first + (end - first) * part // count for part in range(count + 1))
        blocks += _alone(done, first, size)
        blocks += [SiteBlock(*span, shared=True) for span in itertools.pairwise(cuts)]
        done = end
    return blocks + _alone(done, len(sites), size)


def _alone(first: int, end: int, size: int) -> list[SiteBlock]:
    return [SiteBlock(at, min(at + size, end), shared=False) for at in range(first, end, size)]
