"""The separate peaks of a deaggregation."""

import numpy as np

from damquake.arrays import Floats, Ints

SADDLE_RATIO = 0.5


def peak_of_each_cell(row: Ints, column: Ints, height: Floats) -> Ints:
    """For distinct cells of a grid, the index of the peak that each belongs to.

    A cell belongs with its highest neighbour, sides and corners alike. Two peaks are one unless
    every path between them falls below half the height of the lower.
    """
    place = list(zip(row.tolist(), column.tolist(), strict=True))
    parent, done = list(range(len(place))), dict[tuple[int, int], int]()

    def peak(cell: int) -> int:
        while parent[cell] != cell:
            cell = parent[cell]
        return cell

    for cell in np.argsort(-height, kind="stable").tolist():
        i, j = place[cell]
        around = [(i + down, j + across) for down in (-1, 0, 1) for across in (-1, 0, 1)]
        higher = [done[each] for each in around if each in done]
        done[i, j] = cell
        if not higher:
            continue
        parent[cell] = peak(max(higher, key=height.__getitem__))
        highest, *others = sorted(set(map(peak, higher)), key=lambda each: (-height[each], each))
        for other in others:
            if height[cell] >= SADDLE_RATIO * height[other]:
                parent[other] = highest
    return np.array([peak(cell) for cell in range(len(place))], np.int64)
