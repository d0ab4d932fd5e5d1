"""A project's own GMM, given as medians by magnitude and distance."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from damquake.arrays import Floats, Ints
from damquake.errors import InputError
from damquake.gmm.declaration import Declaration, ValidRange
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios

Beyond = Literal["refuse", "hold", "extrapolate"]

_ROUNDING = 1e-9


def interval_of(nodes: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The index of the interval between nodes that holds each value, and the fraction across it.

    Beyond the first or last node, the end interval is used and the fraction is outside 0 to 1.
    """
    index = np.searchsorted(nodes[1:-1], values, side="right").astype(np.int64)
    return index, (values - nodes[index]) / (nodes[index + 1] - nodes[index])


class MedianTableModel(GroundMotionModel):
    """Interpolates ln median and sigma bilinearly, in magnitude and in ln distance.

    If the first distance is 0 km, the first interval is linear in distance itself.
    """

    def __init__(
        self,
        declaration: Declaration,
        distance: str,
        magnitudes: Floats,
        distances_km: Floats,
        ln_median: Floats,
        sigma: Floats,
        beyond: Beyond,
    ) -> None:
        """The arrays are [measure, magnitude, distance], for the declaration's measures."""
        self._distance, self._beyond = distance, beyond
        self._magnitudes, self._distances_km = magnitudes, distances_km
        self._ln_median, self._sigma = ln_median, sigma
        self._extent = tuple(
            ValidRange(name, float(nodes[0]), float(nodes[-1]))
            for name, nodes in (("mag", magnitudes), (distance, distances_km))
        )
        ranges = (*self._extent, *declaration.valid_ranges)
        inputs = tuple(dict.fromkeys(span.input for span in ranges))
        self.declaration = replace(declaration, inputs=inputs, valid_ranges=ranges)
        super().__init__()

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        if self._beyond == "refuse":
            self._refuse_beyond(scenarios)
        row, up = interval_of(self._magnitudes, scenarios.mag)
        column, out = self._distance_interval(getattr(scenarios, self._distance))
        measures = [self.declaration.imts.index(imt) for imt in imts]
        width = len(self._distances_km)
        cell = row * width + column

        def between(table: Floats, up: Floats, out: Floats) -> Floats:
            flat = table[measures].reshape(len(measures), -1)
            lower = flat[:, cell] * (1 - out) + flat[:, cell + 1] * out
            upper = flat[:, cell + width] * (1 - out) + flat[:, cell + width + 1] * out
            return lower + up * (upper - lower)

        held = np.clip(up, 0, 1), np.clip(out, 0, 1)
        place = (up, out) if self._beyond == "extrapolate" else held
        return GroundMotion(between(self._ln_median, *place), between(self._sigma, *held))

    def _distance_interval(self, distance_km: Floats) -> tuple[Ints, Floats]:
        nodes = self._distances_km
        # Motion levels off near the source, where a line in ln distance would grow without bound.
        distance_km = np.maximum(distance_km, nodes[0])
        column, linear = interval_of(nodes, distance_km)
        near, far = nodes[column], nodes[column + 1]
        with np.errstate(all="ignore"):
            return column, np.where(
                near > 0, np.log(distance_km / near) / np.log(far / near), linear
            )

    def _refuse_beyond(self, scenarios: Scenarios) -> None:
        for span in self._extent:
            values = getattr(scenarios, span.input)
            outside = (values < span.lowest - _ROUNDING) | (values > span.highest + _ROUNDING)
            if outside.any():
                scenario = scenarios.describe(int(outside.argmax()), self.declaration.inputs)
                raise InputError(
                    f"the table of {self.declaration.name} covers {span.input} from "
                    f"{span.lowest:g} to {span.highest:g}, and a scenario has {scenario}. Extend "
                    "the table, limit the sources, or set the table's key beyond to hold or "
                    "extrapolate."
                )
