"""Models made from another: a shifted median, another sigma, added epistemic branches."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from damquake.arrays import Bools, Floats
from damquake.gmm.declaration import GmmBranch
from damquake.gmm.model import GroundMotionModel
from damquake.gmm.scenarios import GroundMotion, Scenarios

# Rounding can leave a magnitude just below the class edge that it is meant to lie on.
_MAGNITUDE_ROUNDING = 1e-9


class DerivedModel(GroundMotionModel):
    """A model that adjusts another's motion, after that has been interpolated between periods."""

    def __init__(self, base: GroundMotionModel) -> None:
        self.base = base
        self.declaration, self.branches = base.declaration, base.branches
        self.options, self.defaulted_inputs = base.options, base.defaulted_inputs

    @abstractmethod
    def evaluate(
        self, scenarios: Scenarios, imts: Sequence[str], *, components: bool = True
    ) -> GroundMotion: ...

    def predict(self, scenarios: Scenarios, imts: Sequence[str]) -> GroundMotion:
        return self.evaluate(scenarios, imts)

    def bracket(self, imt: str) -> tuple[str, str, float]:
        return self.base.bracket(imt)

    def branch_weights(self, imts: Sequence[str]) -> Floats:
        return self.base.branch_weights(imts)

    def outside_valid_range(self, scenarios: Scenarios) -> Bools:
        return self.base.outside_valid_range(scenarios)


class Rescaled(DerivedModel):
    """Adds `ln_shift` to ln median, and either replaces sigma or multiplies it by a factor.

    The factor also applies to tau and phi. If sigma is replaced, tau and phi are not given.
    """

    def __init__(
        self, base: GroundMotionModel, ln_shift: float, sigma: float | None, sigma_factor: float
    ) -> None:
        super().__init__(base)
        self._ln_shift, self._sigma, self._factor = ln_shift, sigma, sigma_factor

    def evaluate(
        self, scenarios: Scenarios, imts: Sequence[str], *, components: bool = True
    ) -> GroundMotion:
        motion = self.base.evaluate(scenarios, imts, components=components)
        ln_median = motion.ln_median + self._ln_shift if self._ln_shift else motion.ln_median
        if self._sigma is not None:
            return GroundMotion(ln_median, np.broadcast_to(self._sigma, ln_median.shape))
        tau, phi = (
            None if part is None else part * self._factor for part in (motion.tau, motion.phi)
        )
        return GroundMotion(ln_median, motion.sigma * self._factor, tau, phi)


class WithEpistemicBranches(DerivedModel):
    """Splits each branch into three, with ln median lowered, unchanged and raised by a shift.

    The shift depends on the class of Rjb and of magnitude. A value that is exactly on the edge
    between two classes belongs to the upper one.
    """

    def __init__(
        self,
        base: GroundMotionModel,
        ln_shifts: Floats,
        mag_edges: Sequence[float],
        rjb_edges_km: Sequence[float],
        weights: Sequence[float],
    ) -> None:
        """`ln_shifts` is [distance class, magnitude class]."""
        super().__init__(base)
        self._ln_shifts, self._weights = ln_shifts, np.array(weights)
        self._mag_edges = np.array(mag_edges) - _MAGNITUDE_ROUNDING
        self._rjb_edges_km = np.array(rjb_edges_km)
        self.branches = tuple(
            GmmBranch(f"{branch.label} {side}".strip(), branch.weight * weight)
            for branch in base.branches
            for side, weight in zip(("low", "central", "high"), weights, strict=True)
        )
        declared = base.declaration
        added = ("mag", "rjb_km") if rjb_edges_km else ("mag",)
        self.declaration = replace(
            declared,
            inputs=tuple(dict.fromkeys((*declared.inputs, *added))),
            distance_breaks_km=tuple(sorted({*declared.distance_breaks_km, *rjb_edges_km})),
        )

    def branch_weights(self, imts: Sequence[str]) -> Floats:
        split: Floats = self.base.branch_weights(imts)[:, None] * self._weights[:, None]
        return split.reshape(len(self.branches), len(imts))

    def evaluate(
        self, scenarios: Scenarios, imts: Sequence[str], *, components: bool = True
    ) -> GroundMotion:
        self._check_inputs(scenarios)
        motion = self.base.evaluate(scenarios, imts, components=components)
        shift = self._ln_shifts[
            np.searchsorted(self._rjb_edges_km, scenarios.rjb_km, side="right"),
            np.searchsorted(self._mag_edges, scenarios.mag, side="right"),
        ]
        shape = (len(self.branches), len(imts), len(scenarios))
        shifted = motion.ln_median[:, None] + np.array([-1.0, 0.0, 1.0])[:, None, None] * shift

        def thrice(values: Floats) -> Floats:
            return np.broadcast_to(values, shape) if len(values) == 1 else values.repeat(3, axis=0)

        tau, phi = (None if part is None else thrice(part) for part in (motion.tau, motion.phi))
        return GroundMotion(shifted.reshape(shape), thrice(motion.sigma), tau, phi)
