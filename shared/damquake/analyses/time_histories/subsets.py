"""The subset of records whose mean fits best."""

import itertools
import math

import numpy as np

from damquake.arrays import Floats, Ints

# Up to this many subsets are all tried. Beyond it, the search starts from each of the _STARTS best
# records, and then from _RESTARTS random changes to the best subset so far. The three are
# judgements that trade time against fit. A test compares the search with trying every subset.
_MOST_ENUMERATED = 300_000
_STARTS = 60
_RESTARTS = 400


def best_subset(residuals: Floats, groups: Ints, count: int, limit: int) -> list[int]:
    """The `count` rows whose sum has the smallest norm, with at most `limit` from any group.

    `residuals` is [record, period], and `groups` [record] numbers each record's earthquake. If
    there are few subsets, all are tried. Otherwise rows are exchanged one at a time, from greedy
    and from seeded random starts. That search is repeatable, but may miss the very best subset. The
    caller has to make sure that at least one subset keeps the limit.
    """
    gram = residuals @ residuals.T
    if math.comb(len(gram), count) <= _MOST_ENUMERATED:
        return _by_enumeration(gram, groups, count, limit)
    starts = np.argsort(np.diag(gram), kind="stable")[:_STARTS]

    def cost(rows: list[int]) -> float:
        return float(gram[np.ix_(rows, rows)].sum())

    best = min((_by_exchange(gram, groups, count, limit, [int(row)]) for row in starts), key=cost)
    random = np.random.RandomState(0)
    for _ in range(_RESTARTS):
        order = random.permutation(len(gram)).astype(float)
        order[random.permutation(best)[: random.randint(count)]] = -1
        best = min(
            best,
            _by_exchange(gram, groups, count, limit, best_singly(order, groups, count, limit)),
            key=cost,
        )
    return sorted(best)


def _by_enumeration(gram: Floats, groups: Ints, count: int, limit: int) -> list[int]:
    subsets = np.array(list(itertools.combinations(range(len(gram)), count)))
    cost, their_groups = np.zeros(len(subsets)), groups[subsets]
    for place in range(count):
        cost += gram[subsets[:, [place]], subsets].sum(axis=1)
        cost[(their_groups == their_groups[:, [place]]).sum(axis=1) > limit] = np.inf
    return [int(row) for row in subsets[cost.argmin()]]


def _by_exchange(gram: Floats, groups: Ints, count: int, limit: int, rows: list[int]) -> list[int]:
    """Fills `rows` greedily up to `count`, then swaps single rows until no swap lowers the cost."""

    def cost_of_adding(rows: list[int]) -> Floats:
        cost: Floats = np.diag(gram) + 2 * gram[rows].sum(axis=0)
        cost[np.bincount(groups[rows], minlength=groups.max() + 1)[groups] >= limit] = np.inf
        cost[rows] = np.inf
        return cost

    while len(rows) < count:
        rows.append(int(cost_of_adding(rows).argmin()))
    improved = True
    while improved:
        improved = False
        for place in range(count):
            cost = cost_of_adding(rows[:place] + rows[place + 1 :])
            if cost.min() < cost[rows[place]] - 1e-12:
                rows[place], improved = int(cost.argmin()), True
    return rows


def best_singly(misfits: Floats, groups: Ints, count: int, limit: int) -> list[int]:
    """The `count` rows of least misfit, with at most `limit` from any group."""
    rows: list[int] = []
    for row in np.argsort(misfits, kind="stable").tolist():
        if len(rows) == count:
            break
        if np.count_nonzero(groups[rows] == groups[row]) < limit:
            rows.append(row)
    return sorted(rows)
