"""Replaces a line of merged scenarios by a few Gauss nodes that give the same hazard.

The scenarios of one line differ only in their distance x, and they add sum(share_i P(x_i)) to the
hazard, where P is the probability of exceedance. P is smooth in x, so a Gaussian quadrature rule
whose weight function is the shares themselves can replace that sum. A rule of n nodes is exact if P
is a polynomial of degree 2n - 1 or less. Its nodes lie within the line and its weights are
positive, so each node is an ordinary scenario with a positive rate.

A long line is cut into pieces of at most 42 merging steps, and each piece gets up to 6 nodes.
Together with merging, the error stays within 1% in rate, down to 1e-7 a year (see the package's
docstring).
"""

import math

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.compiled import compiled, inlined
from damquake.geometry.distances import COLUMN_COUNT

NO_LINE = -1
# The longest piece, in merging steps, that 1, 2, ... 6 nodes may stand for. Longer pieces save GMM
# evaluations and lose accuracy. The values are empirical, and the 1% test checks them.
_SPANS = (0.5, 4.0, 11.0, 20.0, 30.0, 42.0)
_MOST_NODES = len(_SPANS)
# At the kink of truncated scatter, a rule of n nodes is taken to err as if its rate had moved by
# _KINK_SHIFT * span / n^2. The value is empirical. For comparison, with evenly spread rates the
# worst case is 0.125 for one node and 0.09 for two.
_KINK_SHIFT = 0.15
# An error at the kink is also accepted if it is below this fraction of the hazard that the nearer
# pieces give at the same level. This is half of the 1% bound.
_TOLERANCE = 0.005


@inlined
def _node_count(span: float) -> int:
    nodes = 1
    while nodes < _MOST_NODES and span > _SPANS[nodes - 1]:
        nodes += 1
    return nodes


@compiled
def along_lines(
    shape: Ints, line: Ints, place: Floats, share: Floats, distances: Floats, movable: Floats
) -> tuple[Ints, Floats, Floats]:
    """Returns the shape, share and distances of the scenarios that replace the given ones.

    Every argument has one entry for each scenario, in order of shape. `place` is the position along
    the line, in merging steps, and `distances` is [scenario, distance] in km.

    Each line is worked through from its near end. A piece is halved until its estimated error at
    the kink is below `movable`, or is negligible beside the hazard of the nearer pieces.
    """
    count = len(shape)
    out_shape, out_share = np.empty(count, np.int64), np.empty(count)
    out_distances = np.empty((count, COLUMN_COUNT))
    done = np.zeros(count, np.bool_)
    left, members = np.empty(count, np.int64), np.empty(count, np.int64)
    work, rule = np.empty((_MOST_NODES + 2, count)), np.empty((4 + COLUMN_COUNT, _MOST_NODES + 1))
    rows = end = 0
    for row in range(count):
        while end < count and shape[end] == shape[row]:
            end += 1
        if done[row]:
            continue
        remaining, lowest, highest = 0, place[row], place[row]
        for other in range(row, row + 1 if line[row] == NO_LINE else end):
            if line[other] == line[row]:
                left[remaining], done[other] = other, True
                remaining += 1
                lowest, highest = min(lowest, place[other]), max(highest, place[other])

        nearer_share = nearer_moment = 0.0
        while remaining:
            span = (highest - lowest) / max(math.ceil((highest - lowest) / _SPANS[-1]), 1)
            while movable[row] < math.inf and span > 0.01:
                moved = 0.0
                for index in range(remaining):
                    moved += share[left[index]] * (place[left[index]] <= lowest + span + 1e-9)
                nearer = nearer_share * lowest - nearer_moment
                shift = _KINK_SHIFT * span / _node_count(span) ** 2
                if moved * shift <= movable[row] + _TOLERANCE * nearer:
                    break
                span /= 2
            limit, lowest = lowest + span + 1e-9, highest
            size = kept = 0
            for index in range(remaining):
                if place[left[index]] <= limit:
                    members[size] = left[index]
                    size += 1
                    nearer_share += share[left[index]]
                    nearer_moment += share[left[index]] * place[left[index]]
                else:
                    left[kept], lowest = left[index], min(lowest, place[left[index]])
                    kept += 1
            remaining, nodes = kept, _node_count(span)
            if size > nodes:
                nodes = _gauss(
                    members,
                    size,
                    nodes,
                    place,
                    share,
                    distances,
                    work,
                    rule,
                    out_share,
                    out_distances,
                    rows,
                )
            if size <= nodes or not nodes:
                nodes = size
                for index in range(size):
                    out_share[rows + index] = share[members[index]]
                    for column in range(COLUMN_COUNT):
                        out_distances[rows + index, column] = distances[members[index], column]
            for index in range(nodes):
                out_shape[rows + index] = shape[row]
            rows += nodes
    return out_shape[:rows], out_share[:rows], out_distances[:rows]


@inlined
def _gauss(
    members: Ints,
    size: int,
    nodes: int,
    place: Floats,
    share: Floats,
    distances: Floats,
    work: Floats,
    rule: Floats,
    out_share: Floats,
    out_distances: Floats,
    first_row: int,
) -> int:
    """Writes the Gauss rule for one piece into the output arrays, starting at `first_row`.

    The polynomials p_k that are orthonormal under the members' shares follow from the recurrence

        beta_(k+1) p_(k+1)(x) = (x - alpha_k) p_k(x) - beta_k p_(k-1)(x).

    The nodes are the roots of p_n, and a node's weight is 1 / sum(p_k(x)^2) over k < n. Its
    distances come from expanding each distance in the same polynomials.

    Returns the number of nodes. Zero means that the weights did not add up to one, and the caller
    then keeps the original scenarios.
    """
    # Rows of `work`: each orthonormal polynomial at the members, then their places and weights.
    at, weight = _MOST_NODES, _MOST_NODES + 1
    # Rows of `rule`: the recurrence's two coefficients, the nodes, the polynomials at one node,
    # and each distance's expansion in the polynomials.
    alpha, beta, root, value, expansion = 0, 1, 2, 3, 4
    total, highest = 0.0, -math.inf
    for index in range(size):
        total += share[members[index]]
    for index in range(size):
        work[at, index] = place[members[index]] - place[members[0]]
        work[weight, index], work[0, index] = share[members[index]] / total, 1.0
        highest = max(highest, work[at, index])

    # Stieltjes's procedure gives alpha and beta. It stops early if the members lie at fewer
    # distinct places than there are nodes.
    rule[beta, 0] = 0.0
    for order in range(nodes):
        mean = 0.0
        for index in range(size):
            mean += work[weight, index] * work[at, index] * work[order, index] ** 2
        rule[alpha, order] = mean
        if order + 1 == nodes:
            break
        norm = 0.0
        for index in range(size):
            following = (work[at, index] - mean) * work[order, index]
            following -= rule[beta, order] * work[max(order - 1, 0), index]
            work[order + 1, index] = following
            norm += work[weight, index] * following * following
        if norm < 1e-9:
            nodes = order + 1
            break
        rule[beta, order + 1] = math.sqrt(norm)
        scale = 1 / math.sqrt(norm)
        for index in range(size):
            work[order + 1, index] *= scale
    for order in range(nodes):
        for column in range(COLUMN_COUNT):
            rule[expansion + column, order] = 0.0
        for index in range(size):
            factor = work[weight, index] * work[order, index]
            for column in range(COLUMN_COUNT):
                rule[expansion + column, order] += factor * distances[members[index], column]

    x, weights = highest + 0.01, 0.0
    for node in range(nodes):
        # Newton's method, started from above, finds the largest root not found so far.
        for _ in range(200):
            before, now, slope_before, slope = 0.0, 1.0, 0.0, 0.0
            for order in range(nodes):
                gap, square = x - rule[alpha, order], rule[beta, order] ** 2
                slope_before, slope = slope, now + gap * slope - square * slope_before
                before, now = now, gap * now - square * before
            for found in range(node):
                slope -= now / (x - rule[root, found])
            x -= now / slope
            if not abs(now / slope) > 1e-6:
                break
        rule[root, node], rule[value, 0], squares = x, 1.0, 1.0
        for order in range(1, nodes):
            following = (x - rule[alpha, order - 1]) * rule[value, order - 1]
            following -= rule[beta, order - 1] * rule[value, max(order - 2, 0)]
            rule[value, order] = following / rule[beta, order]
            squares += rule[value, order] ** 2
        out_share[first_row + node] = total / squares
        weights += 1 / squares
        for column in range(COLUMN_COUNT):
            distance = 0.0
            for order in range(nodes):
                distance += rule[expansion + column, order] * rule[value, order]
            out_distances[first_row + node, column] = distance
        x -= 0.01

    if not abs(weights - 1) < 1e-6:
        return 0
    for column in range(COLUMN_COUNT):
        least, most = math.inf, -math.inf
        for index in range(size):
            distance = distances[members[index], column]
            least, most = min(least, distance), max(most, distance)
        for row in range(first_row, first_row + nodes):
            out_distances[row, column] = min(max(out_distances[row, column], least), most)
    return nodes
