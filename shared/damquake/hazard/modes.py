"""The separate peaks of a deaggregation."""

import numpy as np

from damquake.arrays import Floats, Ints

# Two peaks are separate only if the saddle between them is below this fraction of the lower peak.
# This is a judgement.
SADDLE_RATIO = 0.5


def peak_of_each_cell(row: Ints, column: Ints, height: Floats) -> Ints:
    """[cell]: the index of the peak that each of some distinct cells of a grid belongs to.

    A cell belongs to the same peak as the highest of its eight neighbours. Two peaks count as one
    unless every path between them falls below half the height of the lower peak.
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
        higher = [done[neighbour] for neighbour in around if neighbour in done]
        done[i, j] = cell
        if not higher:
            continue
        parent[cell] = peak(max(higher, key=height.__getitem__))
        highest, *others = sorted(set(map(peak, higher)), key=lambda top: (-height[top], top))
        for other in others:
            if height[cell] >= SADDLE_RATIO * height[other]:
                parent[other] = highest
    return np.array([peak(cell) for cell in range(len(place))], np.int64)
