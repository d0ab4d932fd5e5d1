"""How the sites of a study are cut into blocks, each of which is computed in one piece."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from damquake.arrays import Ints
from damquake.geometry.sites import Sites

# The largest block of sites that are computed one by one. It only sets the size of a task.
_MOST_SITES_ALONE = 25
# A block that shares tables of exceedance builds them anew, and is the work of one thread. Sharing
# therefore starts only when there are enough sites for several blocks that each repay the cost of
# their tables. The three numbers are judgements of speed and memory.
_FEWEST_SITES_SHARING, _FEWEST_SHARING_BLOCKS, _MOST_SITES_SHARING = 256, 4, 400


@dataclass(frozen=True)
class SiteBlock:
    """The sites from `first` up to, but not including, `end`."""

    first: int
    end: int
    shared: bool
    """Whether its sites share tables of exceedance."""


def site_blocks(sites: Sites, sharing: str, wanted_count: int) -> list[SiteBlock]:
    """Consecutive blocks that cover the sites. `sharing` is the key hazard.sharing.

    `wanted_count` is how many tasks the caller would like. It affects only the blocks whose sites
    are computed one by one, so the results do not depend on the number of threads or workers.
    """
    size = max(1, min(len(sites) // wanted_count, _MOST_SITES_ALONE))
    blocks, done = [], 0
    for first, end in sites.soil_runs():
        count = math.ceil((end - first) / _MOST_SITES_SHARING)
        if sharing == "auto" and end - first >= _FEWEST_SITES_SHARING:
            count += -count % _FEWEST_SHARING_BLOCKS
        elif sharing != "always":
            continue
        cuts = (first + (end - first) * part // count for part in range(count + 1))
        blocks += _unshared_blocks(done, first, size)
        blocks += [SiteBlock(*span, shared=True) for span in itertools.pairwise(cuts)]
        done = end
    return blocks + _unshared_blocks(done, len(sites), size)


def _unshared_blocks(first: int, end: int, size: int) -> list[SiteBlock]:
    starts = range(first, end, size)
    return [SiteBlock(start, min(start + size, end), shared=False) for start in starts]


def block_numbers(sites: Sites, sharing: str, most_sharing: int, most_alone: int) -> Ints:
    """[site]: the block in which its curves are computed again on closer levels.

    Sites that shared their tables the first time form blocks of up to `most_sharing` sites of one
    soil. All other sites form blocks of up to `most_alone`.
    """
    shared = np.zeros(len(sites), np.bool_)
    for block in site_blocks(sites, sharing, 1):
        shared[block.first : block.end] = block.shared
    soil_starts = {first for first, _ in sites.soil_runs()}
    numbers, number, size = [], 0, 0
    for site, is_shared in enumerate(shared.tolist()):
        is_new_soil = site in soil_starts and (is_shared or shared[site - 1])
        if size and (is_new_soil or size >= (most_sharing if is_shared else most_alone)):
            number, size = number + 1, 0
        numbers.append(number)
        size += 1
    return np.array(numbers, np.int64)
